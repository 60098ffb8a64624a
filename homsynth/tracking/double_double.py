"""Complex lanes in double-double: about 32 digits, held as a double and what it leaves over.

The type takes the same operators as plain complex lanes, and narrower operands widen by themselves. So the tracker
is written once, and runs in the precision of the buffers that it is given.

The arithmetic follows Dekker, "A floating-point technique for extending the available precision" (1971).
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import lower_cast

from homsynth.tracking import lanes
from homsynth.tracking.lanes import (
    PAIR,
    VECTOR,
    LaneType,
    call_llvm,
    compiled_only,
    complex_buffer,
    complex_type,
    define,
    each_part,
    mask_type,
    pack,
    parts_of,
    place_type,
    real_type,
)

Number: TypeAlias = Any
"""Complex lanes of either precision."""

_WIDE = ir.LiteralStructType([PAIR, PAIR])
wide_type = LaneType("DoubleDoubles", _WIDE, holds=(complex_type, real_type))
wide_buffer = LaneType("DoubleDoubleBuffer", _WIDE.as_pointer())
lanes.ACCEPTS[wide_type] = (types.Number,)

widen = compiled_only("widen(high, low): their sum in double-double.")
narrow = compiled_only("narrow(z): the nearest plain complex lanes.")
like = compiled_only("like(buffer, z): z in the precision of the buffer.")
add_multiple = compiled_only("add_multiple(c, high, low, z): c + (high + low) z for a real factor, in z's precision.")
is_wide = compiled_only("is_wide(buffer): whether it holds double-doubles. The answer is known when compiling.")

_add, _subtract, _negate, _select = map(each_part, ("fadd", "fsub", "fneg", "select"))


def _two_sum(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """a + b as its rounded value and the exact error of that (Knuth)."""
    total = _add(builder, a, b)
    from_b = _subtract(builder, total, a)
    from_a = _subtract(builder, total, from_b)
    return total, _add(builder, _subtract(builder, a, from_a), _subtract(builder, b, from_b))


def _normalised(builder: Any, high: Any, low: Any) -> Any:
    """Dekker's shorter sum. If cancellation has left `high` the smaller, it errs by a rounding of `low`, as before."""
    total = _add(builder, high, low)
    return pack(builder, total, _subtract(builder, low, _subtract(builder, total, high)))


def _two_product(builder: Any, factor: Any, parts: list[Any]) -> tuple[Any, Any]:
    """A real factor times a complex number, as its rounded value and the exact error of that."""
    products = [builder.fmul(factor, part) for part in parts]
    errors = [call_llvm(builder, "fma", factor, x, builder.fneg(p)) for x, p in zip(parts, products, strict=True)]
    return pack(builder, *products), pack(builder, *errors)


def _raw_product(builder: Any, left: Any, right: Any) -> Any:
    (a, a_low), (b, b_low) = parts_of(builder, left), parts_of(builder, right)
    (a_real, a_imag), (b_real, b_imag) = parts_of(builder, a), parts_of(builder, b)
    first, first_error = _two_product(builder, a_real, [b_real, b_imag])
    second, second_error = _two_product(builder, a_imag, [builder.fneg(b_imag), b_real])
    high, error = _two_sum(builder, first, second)
    low = _add(builder, _add(builder, first_error, second_error), error)
    return pack(builder, high, lanes.complex_product(builder, a, b_low, lanes.complex_product(builder, a_low, b, low)))


def _product(builder: Any, left: Any, right: Any) -> Any:
    return _normalised(builder, *parts_of(builder, _raw_product(builder, left, right)))


def _sum(builder: Any, left: Any, right: Any) -> Any:
    (a, a_low), (b, b_low) = parts_of(builder, left), parts_of(builder, right)
    high, error = _two_sum(builder, a, b)
    return _normalised(builder, high, _add(builder, error, _add(builder, a_low, b_low)))


def _add_multiple(builder: Any, addend: Any, factor: Any, factor_low: Any, value: Any) -> Any:
    high, low = parts_of(builder, value)
    product, error = _two_product(builder, factor, parts_of(builder, high))
    error = lanes.add_scaled(builder, lanes.add_scaled(builder, error, factor, low), factor_low, high)
    return _sum(builder, addend, pack(builder, product, error))


def _negative(builder: Any, value: Any) -> Any:
    return pack(builder, *(_negate(builder, part) for part in parts_of(builder, value)))


def _choose(builder: Any, mask: Any, left: Any, right: Any) -> Any:
    pairs = zip(parts_of(builder, left), parts_of(builder, right), strict=True)
    return pack(builder, *(_select(builder, mask, a, b) for a, b in pairs))


def _high(builder: Any, value: Any) -> Any:
    return builder.extract_value(value, 0)


def _store_lane(builder: Any, buffer: Any, place: Any, value: Any) -> None:
    lanes.store_lane(builder, buffer, place, value)
    lows = builder.bitcast(builder.gep(builder.bitcast(buffer, PAIR.as_pointer()), [ir.IntType(32)(1)]), buffer.type)
    lanes.store_lane(builder, lows, place, ir.Constant(value.type, None))


@lower_cast(LaneType, LaneType)
def _widen_lanes(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    high = pack(builder, value, ir.Constant(VECTOR, None)) if source == real_type else value
    return pack(builder, high, ir.Constant(PAIR, None))


def _define_operations() -> None:
    wide = wide_type
    define((operator.add, operator.iadd), wide, wide, wide, emit=_sum)
    define((operator.sub, operator.isub), wide, wide, wide, emit=lambda b, x, y: _sum(b, x, _negative(b, y)))
    define((operator.mul, operator.imul), wide, wide, wide, emit=_product)
    define(operator.neg, wide, wide, emit=_negative)
    define(lanes.add_product, wide, wide, wide, wide, emit=lambda b, c, x, y: _sum(b, c, _raw_product(b, x, y)))
    plain, scale = complex_type, lanes.add_scaled
    define(add_multiple, plain, plain, real_type, real_type, plain, emit=lambda b, c, x, low, z: scale(b, c, x, z))
    define(add_multiple, wide, wide, real_type, real_type, wide, emit=_add_multiple)
    define(lanes.where, wide, mask_type, wide, wide, emit=_choose)
    define(lanes.modulus, real_type, wide, emit=lambda b, z: lanes.emit_modulus(b, _high(b, z)))
    define(widen, wide, complex_type, complex_type, emit=pack)
    define(narrow, complex_type, complex_type, emit=lambda b, z: z)
    define(narrow, complex_type, wide, emit=_high)
    define(like, complex_type, complex_buffer, wide, emit=lambda b, buffer, z: _high(b, z))
    define(like, wide, wide_buffer, wide, emit=lambda b, buffer, z: z)
    define(is_wide, types.boolean, complex_buffer, emit=lambda b, buffer: ir.IntType(1)(0))
    define(is_wide, types.boolean, wide_buffer, emit=lambda b, buffer: ir.IntType(1)(1))
    lanes.define_buffer(wide_buffer, wide)
    define(operator.getitem, types.complex128, wide_buffer, place_type, emit=lanes.load_complex_lane)
    define(operator.setitem, types.none, wide_buffer, place_type, types.complex128, emit=_store_lane)


_define_operations()
