"""Tell numbers that were rounded from those that were typed, and nudge the former by as much as they may be off.

A system remembers how to read itself again with nudged numbers. The nudge comes before the expansion, and equal numbers
move alike, so that (a x - y)^4 stays a fourth power. What then changes in the answer is decided by the last digits.
"""

import math
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

_SLACK_BITS = 3
"""A computed float may be off by several roundings."""
_DOUBLE_BITS = 53
DOUBT_OF_DOUBLES = 2.0 ** (_SLACK_BITS - _DOUBLE_BITS)
_SHORTER_BY_LUCK = 3
"""One rounded number in a thousand prints with so many fewer digits than it holds."""
_RESIDUE_BITS = 10
_RESIDUE_SIZE = 2.0**-44
_QUARTER_TURN_RESIDUE = math.cos(math.pi / 2)
_IRREGULAR_DIGITS = 6
_FEWEST_CUT_DIGITS = 10
_FEWEST_CUT_NUMBERS = 12
_COARSE = 1e-13


class NoBounds(Exception):
    """A coefficient cannot be enclosed, so nothing can be proved. The message says why."""


class Rounding(NamedTuple):
    """How a system's numbers were rounded."""

    size: float
    """The largest relative doubt about a number, leaving aside those that may be 0."""
    nudged: Callable[[int], Any]
    """The system with all its rounded numbers nudged, in one way for each draw."""

    @property
    def is_coarse(self) -> bool:
        """Whether the numbers have fewer digits than doubles. They may then just as well be meant exactly."""
        return self.size > _COARSE

    @classmethod
    def of(cls, doubts: list[float], nudged: Callable[[int], Any]) -> "Rounding | None":
        return cls(max((doubt for doubt in doubts if doubt < 1), default=2.0**-50), nudged) if any(doubts) else None


def float_doubt(value: float, largest: float = 1.0) -> float:
    """The relative doubt about a double, where `largest` is the size of the numbers around it."""
    if not value or not math.isfinite(value) or not binary_doubt(repr(value), _DOUBLE_BITS):
        return 0.0
    if Decimal(repr(value)) == value:  # Such as 0.875**5, which no rounding has touched.
        return 0.0
    return 1.0 if _is_residue(abs(value), max(largest, 1.0)) else DOUBT_OF_DOUBLES


def value_doubts(numbers: Sequence[Any]) -> list[tuple[float, float]]:
    """The doubts about both parts of each of some numbers of any type."""
    doubles = [complex(number) if _is_double(number) else 0j for number in numbers]
    largest = max((max(abs(z.real), abs(z.imag)) for z in doubles), default=0.0)
    return [(float_doubt(z.real, largest), float_doubt(z.imag, largest)) for z in doubles]


def may_be_residues(rows: NDArray[np.complex128]) -> NDArray[np.bool_]:
    """For each row of numbers, whether `value_doubts` could exceed `DOUBT_OF_DOUBLES`."""
    sizes = np.abs(np.hstack([rows.real, rows.imag]))
    return np.asarray(
        ((sizes > 0) & (sizes <= _RESIDUE_SIZE * sizes.max(axis=1, keepdims=True, initial=1))).any(axis=1)
    )


def _is_double(number: Any) -> bool:
    is_sympy_float = getattr(number, "is_Float", False) and number._prec <= _DOUBLE_BITS
    return is_sympy_float or isinstance(number, float | complex | np.inexact)


def binary_doubt(printed: str, bits: int) -> float:
    """A float that prints short, such as 0.7, is the number that its author typed."""
    is_long = len(_digits(printed)) >= round(bits * math.log10(2)) - _SHORTER_BY_LUCK
    return 2.0 ** max(_SLACK_BITS - bits, -1000) if is_long else 0.0


def decimal_doubts(numbers: Iterable[str]) -> dict[str, float]:
    """Decimals are exact, unless they look like doubles, or most of the long ones stop at the same digit."""
    digits = {printed: _digits(printed) for printed in numbers if not printed.isdecimal()}
    lengths = Counter(map(len, set(digits.values())))
    longest = max(lengths, default=0)
    nearly_as_long = sum(lengths[longest - k] for k in range(4))
    if _FEWEST_CUT_DIGITS <= longest < 14 and lengths[longest] >= max(_FEWEST_CUT_NUMBERS, 0.75 * nearly_as_long):
        return {text: 1 / int(d.ljust(longest, "0")) for text, d in digits.items() if len(d) > longest - 3}
    return {printed: doubt for printed in digits if (doubt := _double_doubt(printed))}


def _double_doubt(printed: str) -> float:
    digits = _digits(printed)
    if not 14 <= len(digits) <= 21 or not 1e-300 < (value := float(printed)) < 1e300:
        return 0.0
    if value.is_integer() and "e" not in printed.lower():
        return 0.0
    if not int(digits) % 5**5 or not int(digits) % 2**11:  # The expansion of a short fraction.
        return 0.0
    if len(digits) < 16:
        is_irregular = len(digits) - digits.count("0") - digits.count("9") > _IRREGULAR_DIGITS
        return max(1 / int(digits), float_doubt(value)) if is_irregular else 0.0
    is_double = Decimal(printed) in (Decimal(repr(value)), Decimal(f"{value:.{len(digits) - 1}e}"))
    return float_doubt(value) if is_double else 0.0


def nudge(value: fmpq, doubt: float, draw: int) -> fmpq:
    """The number, changed by between a half and the whole of its doubt."""
    if not doubt:
        return value
    code = zlib.crc32(f"{draw} {abs(value)} {draw}".encode()) * 2654435761 % 2**32 >> 12
    share = (-1) ** code * (0.5 + code / 2**21)
    return value * (1 + fmpq(*(share * doubt).as_integer_ratio()))


def _is_residue(value: float, largest: float) -> bool:
    """Whether it is what rounding left of a zero: the few bits of a difference, or the cosine of a right angle."""
    if value > _RESIDUE_SIZE * largest:
        return False
    turns = value / _QUARTER_TURN_RESIDUE
    is_cosine = turns < 100 and abs(turns - round(turns)) < 1e-12 * turns
    return is_cosine or math.ldexp(math.frexp(value)[0], _RESIDUE_BITS).is_integer()


def _digits(printed: str) -> str:
    return printed.lower().partition("e")[0].replace(".", "").lstrip("-").strip("0")
