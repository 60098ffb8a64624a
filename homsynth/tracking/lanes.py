"""The vector types of the kernels: WIDTH numbers, one for each path, that one instruction works on.

Numba does not vectorise across paths by itself. These types are LLVM's own vectors, which it lowers to whatever the
processor has. In compiled code they take the usual operators, and a plain number stands for itself in every lane.
No operation mixes lanes or is reassociated, so a path's result does not depend on its neighbours.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

WIDTH = 8

# For readers and annotations: values of these types exist only inside compiled code.
Reals: TypeAlias = Any
Complexes: TypeAlias = Any
Mask: TypeAlias = Any
Buffer: TypeAlias = Any
"""A pointer to vectors. `b[k]` is a vector, `b[k, lane]` is a number, and `b + k` is the buffer from k on."""

VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
PAIR = ir.LiteralStructType([VECTOR, VECTOR])
_INDEX = ir.IntType(32)


class LaneType(types.Type):
    def __init__(self, name: str, llvm_type: ir.Type, holds: tuple["LaneType", ...] = ()) -> None:
        super().__init__(name)
        self.llvm_type = llvm_type
        self.holds = holds  # The narrower types that convert to this one without loss.

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if other in self.holds else None


@register_model(LaneType)
class _LaneModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: LaneType) -> None:
        super().__init__(manager, numba_type, numba_type.llvm_type)


real_type = LaneType("Reals", VECTOR)
complex_type = LaneType("Complexes", PAIR)
mask_type = LaneType("Mask", ir.VectorType(ir.IntType(1), WIDTH))
real_buffer = LaneType("RealBuffer", VECTOR.as_pointer())
complex_buffer = LaneType("ComplexBuffer", PAIR.as_pointer())
place_type = types.UniTuple(types.intp, 2)

# What each declared argument type accepts besides itself.
ACCEPTS = {
    real_type: (types.Float, types.Integer),
    complex_type: (types.Complex,),
    types.intp: (types.Integer,),
    types.float64: (types.Float, types.Integer),
    types.complex128: (types.Number,),
    place_type: (types.BaseTuple,),
}
_signatures: dict[Any, list[Any]] = {}


def define(functions: Any, result: Any, *arguments: Any, emit: Callable[..., Any]) -> None:
    """Teach Numba one signature of a function or of several. `emit(builder, *values)` writes its instructions."""
    for function in functions if isinstance(functions, tuple) else (functions,):
        if function not in _signatures:
            _signatures[function] = []
            typing = type("Typing", (_Typing,), {"key": function, "cases": _signatures[function]})
            infer_global(function, types.Function(typing))
        _signatures[function].append(result(*arguments))
        lower_builtin(function, *arguments)(lambda context, builder, signature, values: emit(builder, *values))


class _Typing(AbstractTemplate):
    cases: list[Any]

    def generic(self, given: tuple[Any, ...], keywords: Any) -> Any:
        if any(isinstance(actual, LaneType) for actual in given) or self.cases is _signatures[spread]:
            for case in self.cases:
                if len(given) == len(case.args) and all(map(_fits, given, case.args)):
                    return case
        return None


def _fits(actual: Any, declared: Any) -> bool:
    return (
        actual == declared or isinstance(actual, ACCEPTS.get(declared, ())) or actual in getattr(declared, "holds", ())
    )


def compiled_only(description: str) -> Any:
    def function(*arguments: Any) -> None:
        raise TypeError("this function exists only inside a kernel")

    function.__doc__ = description
    return function


spread = compiled_only("spread(number): the number in every lane.")
join = compiled_only("join(real, imag): complex lanes.")
real = compiled_only("real(z)")
imag = compiled_only("imag(z)")
modulus = compiled_only("modulus(z): |real| + |imag|, which is cheap, cannot overflow, and is within 42 % of |z|.")
where = compiled_only("where(mask, a, b)")
larger = compiled_only("larger(a, b): b where a > b is false, so a NaN in b is kept.")
bits = compiled_only("bits(mask): an integer with one bit for each lane; 0 when no lane is set.")
first_lane = compiled_only("first_lane(mask): the lowest lane that is set.")
add_product = compiled_only("add_product(c, a, b): c + a b, fused where the processor can.")
sqrt = compiled_only("sqrt(x)")
nearest = compiled_only("nearest(x): the nearest whole number.")
two_to = compiled_only("two_to(k): 2^k for whole k from -1023, which gives 0, to 1023.")


def call_llvm(builder: Any, name: str, *values: Any) -> Any:
    signature = ir.FunctionType(VECTOR, [VECTOR] * len(values))
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64"), values)


def _splat(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.Constant(VECTOR, None), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, WIDTH), None))


def pack(builder: Any, *parts: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, parts)


def parts_of(builder: Any, pair: Any) -> list[Any]:
    return [builder.extract_value(pair, k) for k in (0, 1)]


def each_part(name: str) -> Callable[..., Any]:
    """The instruction on real and imaginary parts alike; an operand that is not a pair serves both."""

    def emit(builder: Any, *values: Any) -> Any:
        columns = [parts_of(builder, value) if value.type == PAIR else (value, value) for value in values]
        return pack(builder, *(getattr(builder, name)(*operands) for operands in zip(*columns, strict=True)))

    return emit


def complex_product(builder: Any, left: Any, right: Any, addend: Any = None) -> Any:
    (a, b), (c, d) = parts_of(builder, left), parts_of(builder, right)
    if addend is None:
        first = [builder.fmul(a, c), builder.fmul(a, d)]
    else:
        first = [call_llvm(builder, "fmuladd", a, x, y) for x, y in zip((c, d), parts_of(builder, addend), strict=True)]
    re = call_llvm(builder, "fmuladd", builder.fneg(b), d, first[0])
    return pack(builder, re, call_llvm(builder, "fmuladd", b, c, first[1]))


def add_scaled(builder: Any, addend: Any, factor: Any, value: Any) -> Any:
    pairs = zip(parts_of(builder, value), parts_of(builder, addend), strict=True)
    return pack(builder, *(call_llvm(builder, "fmuladd", factor, x, y) for x, y in pairs))


def emit_modulus(builder: Any, value: Any) -> Any:
    return builder.fadd(*(call_llvm(builder, "fabs", part) for part in parts_of(builder, value)))


def _two_to(builder: Any, exponent: Any) -> Any:
    # Adding 2^52 leaves the biased exponent in the low bits, from where a shift puts it in place.
    integers = ir.VectorType(ir.IntType(64), WIDTH)
    biased = builder.bitcast(builder.fadd(exponent, ir.Constant(VECTOR, [2.0**52 + 1023] * WIDTH)), integers)
    return builder.bitcast(builder.shl(biased, ir.Constant(integers, [52] * WIDTH)), VECTOR)


def _bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64))


@lower_cast(types.Number, LaneType)
def _spread_number(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    if target == real_type:
        return _splat(builder, context.cast(builder, value, source, types.float64))
    number = context.cast(builder, value, source, types.complex128)
    spread_number = pack(builder, *(_splat(builder, part) for part in parts_of(builder, number)))
    return context.cast(builder, spread_number, complex_type, target)


def _define_arithmetic() -> None:
    add, subtract = (operator.add, operator.iadd), (operator.sub, operator.isub)
    multiply, divide = (operator.mul, operator.imul), (operator.truediv, operator.itruediv)
    for functions, name in ((add, "fadd"), (subtract, "fsub"), (multiply, "fmul"), (divide, "fdiv")):
        define(functions, real_type, real_type, real_type, emit=getattr(ir.IRBuilder, name))
    define(add, complex_type, complex_type, complex_type, emit=each_part("fadd"))
    define(subtract, complex_type, complex_type, complex_type, emit=each_part("fsub"))
    define(multiply, complex_type, complex_type, real_type, emit=each_part("fmul"))
    define(multiply, complex_type, real_type, complex_type, emit=each_part("fmul"))
    define(multiply, complex_type, complex_type, complex_type, emit=complex_product)
    define(operator.neg, real_type, real_type, emit=ir.IRBuilder.fneg)
    define(operator.neg, complex_type, complex_type, emit=each_part("fneg"))
    define(
        add_product,
        real_type,
        real_type,
        real_type,
        real_type,
        emit=lambda b, c, x, y: call_llvm(b, "fmuladd", x, y, c),
    )
    define(add_product, complex_type, complex_type, real_type, complex_type, emit=add_scaled)
    define(
        add_product,
        complex_type,
        complex_type,
        complex_type,
        complex_type,
        emit=lambda b, c, x, y: complex_product(b, x, y, c),
    )
    define(abs, real_type, real_type, emit=lambda b, x: call_llvm(b, "fabs", x))
    define(modulus, real_type, complex_type, emit=emit_modulus)
    define(sqrt, real_type, real_type, emit=lambda b, x: call_llvm(b, "sqrt", x))
    define(nearest, real_type, real_type, emit=lambda b, x: call_llvm(b, "rint", x))
    define(two_to, real_type, real_type, emit=_two_to)
    define(spread, real_type, real_type, emit=lambda b, x: x)
    define(spread, complex_type, complex_type, emit=lambda b, z: z)
    define(join, complex_type, real_type, real_type, emit=pack)
    define(real, real_type, complex_type, emit=lambda b, z: b.extract_value(z, 0))
    define(imag, real_type, complex_type, emit=lambda b, z: b.extract_value(z, 1))


def _define_masks() -> None:
    for function, symbol in ((operator.gt, ">"), (operator.lt, "<"), (operator.le, "<="), (operator.eq, "==")):
        define(
            function, mask_type, real_type, real_type, emit=lambda b, x, y, symbol=symbol: b.fcmp_ordered(symbol, x, y)
        )
    define((operator.and_, operator.iand), mask_type, mask_type, mask_type, emit=ir.IRBuilder.and_)
    define((operator.or_, operator.ior), mask_type, mask_type, mask_type, emit=ir.IRBuilder.or_)
    define(operator.invert, mask_type, mask_type, emit=lambda b, m: b.xor(m, ir.Constant(m.type, [1] * WIDTH)))
    define(where, real_type, mask_type, real_type, real_type, emit=ir.IRBuilder.select)
    define(where, complex_type, mask_type, complex_type, complex_type, emit=each_part("select"))
    define(larger, real_type, real_type, real_type, emit=lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
    define(bits, types.intp, mask_type, emit=_bits)
    define(first_lane, types.intp, mask_type, emit=lambda b, m: b.cttz(_bits(b, m), cgutils.false_bit))


def _lane_addresses(builder: Any, buffer: Any, place: Any) -> list[Any]:
    index, lane = parts_of(builder, place)
    first = builder.gep(builder.bitcast(builder.gep(buffer, [index]), ir.DoubleType().as_pointer()), [lane])
    return [first, builder.gep(first, [_INDEX(WIDTH)])]


def touching(kind: str, access: Any) -> Any:
    """Tell LLVM that loads and stores of different kinds never meet, so that it may keep addresses in registers."""
    describe, offset = access.module.add_metadata, ir.IntType(64)(0)
    memory = describe([kind, describe(["kernels"]), offset])
    access.set_metadata("tbaa", describe([memory, memory, offset]))
    return access


def _store_vector(builder: Any, buffer: Any, index: Any, value: Any) -> None:
    touching("lanes", builder.store(value, builder.gep(buffer, [index]), align=8))


def store_lane(builder: Any, buffer: Any, place: Any, value: Any) -> None:
    parts = [value] if value.type == ir.DoubleType() else parts_of(builder, value)
    for part, address in zip(parts, _lane_addresses(builder, buffer, place), strict=False):
        touching("lanes", builder.store(part, address))


def load_complex_lane(builder: Any, buffer: Any, place: Any) -> Any:
    return pack(builder, *map(builder.load, _lane_addresses(builder, buffer, place)))


def define_buffer(buffer: LaneType, vector: LaneType) -> None:
    define(operator.add, buffer, buffer, types.intp, emit=lambda b, p, k: b.gep(p, [k]))
    define(operator.getitem, vector, buffer, types.intp, emit=lambda b, p, k: b.load(b.gep(p, [k]), align=8))
    define(operator.setitem, types.none, buffer, types.intp, vector, emit=_store_vector)


def _define_access() -> None:
    get, put = operator.getitem, operator.setitem
    define_buffer(real_buffer, real_type)
    define_buffer(complex_buffer, complex_type)
    define(get, types.float64, real_buffer, place_type, emit=lambda b, p, k: b.load(_lane_addresses(b, p, k)[0]))
    define(get, types.complex128, complex_buffer, place_type, emit=load_complex_lane)
    define(put, types.none, real_buffer, place_type, types.float64, emit=store_lane)
    define(put, types.none, complex_buffer, place_type, types.complex128, emit=store_lane)
    define(get, types.float64, real_type, types.intp, emit=ir.IRBuilder.extract_element)


_define_arithmetic()
_define_masks()
_define_access()
