"""Swap a named tuple of arrays for one address, which compiled code passes and indexes more cheaply.

Behind it each array is a bare pointer. It is valid until the function that made it returns.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model

from homsynth.tracking.double_double import wide_buffer
from homsynth.tracking.lanes import complex_buffer, real_buffer


class _Address(types.Type):
    def __init__(self, target: Any) -> None:
        super().__init__(f"&{target}")
        self.target = target


@register_model(_Address)
class _AddressModel(models.PrimitiveModel):
    def __init__(self, manager: Any, address: _Address) -> None:
        super().__init__(manager, address, manager.lookup(address.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Address

    def generic_resolve(self, address: _Address, name: str) -> Any:
        return dict(zip(address.target.fields, address.target, strict=True)).get(name)


@lower_getattr_generic(_Address)
def _load_field(context: Any, builder: Any, address: _Address, value: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, value, 0, address.target.fields.index(name)))


def _address_intrinsic(pointer_type: Callable[[Any], Any]) -> Any:
    @intrinsic
    def convert(typing: Any, group: Any) -> Any:
        members = [pointer_type(member) if isinstance(member, types.Array) else member for member in group]
        target = types.NamedTuple(members, group.instance_class)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            fields = cgutils.unpack_tuple(builder, values[0])
            for k, member in enumerate(group):
                if isinstance(member, types.Array):
                    data = builder.extract_value(
                        fields[k], context.data_model_manager[member].get_field_position("data")
                    )
                    fields[k] = builder.bitcast(data, context.get_value_type(members[k]))
            return cgutils.alloca_once_value(builder, context.make_tuple(builder, target, fields))

        return _Address(target)(group), emit

    return convert


def _buffer_type(array: Any) -> Any:
    if isinstance(array.dtype, types.Complex):
        return wide_buffer if array.ndim == 2 else complex_buffer
    return real_buffer


as_buffers = _address_intrinsic(_buffer_type)
"""Takes each array's memory as a `Buffer`: real, complex, or double-double when it is complex with two dimensions."""

as_pointers = _address_intrinsic(lambda array: types.CPointer(array.dtype))
"""Takes each array as a flat pointer to its numbers."""
