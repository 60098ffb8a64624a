"""Hand a named tuple of arrays to a kernel as one address, which is far cheaper to compile and to pass on.

Each decorator here marks a class of named tuples, and says what a kernel finds in place of its arrays.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, typeof_impl, unbox

from homsynth.polynomials.ordering import Ordering
from homsynth.polynomials.program import Program
from homsynth.polynomials.schedule import Schedule
from homsynth.tracking.double_double import wide_buffer
from homsynth.tracking.lanes import LaneType, complex_buffer, real_buffer, touching

_Class = TypeVar("_Class", bound=type)


class _Address(types.Type):
    def __init__(self, target: Any) -> None:
        super().__init__(f"&{target}")
        self.target = target

    @property
    def key(self) -> Any:
        return self.target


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
    return touching("fields", builder.load(cgutils.gep_inbounds(builder, value, 0, address.target.fields.index(name))))


@unbox(_Address)
def _unbox(address: _Address, group: Any, c: Any) -> NativeValue:
    """Each member's type was checked when the kernel was chosen, and the caller keeps it alive."""
    fields = []
    for k, member in enumerate(address.target):
        given = c.pyapi.tuple_getitem(group, k)
        if isinstance(member, types.CPointer | LaneType):  # A numpy array's data pointer follows its object header.
            pointer = c.context.get_value_type(member).as_pointer()
            fields.append(c.builder.load(cgutils.pointer_add(c.builder, given, object.__basicsize__, pointer)))
        else:
            fields.append(c.unbox(member, given).value)
    return NativeValue(cgutils.alloca_once_value(c.builder, c.context.make_tuple(c.builder, address.target, fields)))


def _passing(stand_in: Callable[[types.Array], Any]) -> Callable[[_Class], _Class]:
    def member_type(member: Any) -> Any:
        given = typeof(member)
        if isinstance(given, types.Array) and not member.flags.c_contiguous:
            raise TypeError("a kernel takes only contiguous arrays")
        return stand_in(given) if isinstance(given, types.Array) else given

    def mark(group_class: _Class) -> _Class:
        @typeof_impl.register(group_class)
        def address_type(group: Any, purpose: Any) -> _Address:
            return _Address(types.NamedTuple([member_type(member) for member in group], group_class))

        return group_class

    return mark


def _buffer_type(array: types.Array) -> Any:
    if isinstance(array.dtype, types.Complex):
        return wide_buffer if array.ndim == 2 else complex_buffer
    return real_buffer if isinstance(array.dtype, types.Float) else types.CPointer(array.dtype)


of_buffers = _passing(_buffer_type)
"""Each array's memory is a `Buffer`: real, complex, or double-double when it is complex with two dimensions.

An array of whole numbers becomes a flat pointer.
"""

of_pointers = _passing(lambda array: types.CPointer(array.dtype))
"""Each array is a flat pointer to its numbers."""

of_arrays = _passing(lambda array: array)
"""Each array keeps its shape."""

# Their own modules know nothing of Numba.
of_pointers(Program)
of_pointers(Schedule)
of_pointers(Ordering)
