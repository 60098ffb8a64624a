"""Read the points that a user gives, without losing a digit of them."""

import cmath
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpz

from homsynth._errors import InputError
from homsynth._precision import bits_for, working_bits
from homsynth.polynomials.balls import exact_ball
from homsynth.polynomials.gaussian import Gaussian, exact_real
from homsynth.polynomials.system import System
from homsynth.solving.result import Solution

_DOUBLES = frozenset([float, complex, np.float64, np.complex128])


def exact_points(points: Sequence[Any], system: System, digits: int) -> list[list[acb]]:
    """A coordinate that is no binary fraction gets at least `digits` digits."""
    return [_exact_point(point, k, system, digits) for k, point in enumerate(points)]


def doubles_or_starts(
    points: Sequence[Any], system: System, digits: int
) -> tuple[list[list[complex]], list[list[acb] | None]]:
    """The same, but a point in doubles stays so and has no start. Any other has a start, and zeros for its doubles."""
    n, doubles, starts = len(system.variables), [], []
    for k, point in enumerate(points):
        is_plain = isinstance(point, list) and len(point) == n and _DOUBLES.issuperset(map(type, point))
        is_plain = is_plain and all(map(cmath.isfinite, point))
        doubles.append(point if is_plain else [0j] * n)
        starts.append(None if is_plain else _exact_point(point, k, system, digits))
    return doubles, starts


def _exact_point(point: Any, index: int, system: System, digits: int) -> list[acb]:
    try:
        row = [_coordinate(value, digits) for value in (point if isinstance(point, Iterable) else [point])]
    except (TypeError, ValueError, InputError):
        row = []
    if len(row) != len(system.variables) or not all(x.is_finite() for x in row):
        raise wrong_point(index, system)
    return row


def best_point(solution: Solution) -> list[acb]:
    """All the digits that a solution has."""
    if not solution.precise_point:
        return [acb(complex(value)) for value in solution.point]
    return [_coordinate(value, 0) for value in solution.precise_point]


def wrong_point(index: int, system: System) -> InputError:
    names = system.variables
    return InputError(f"Point {index + 1} must be {len(names)} finite numbers, for {', '.join(names)}.")


def _coordinate(value: Any, digits: int) -> acb:
    if isinstance(value, acb | arb | fmpz | int):
        return acb(value).mid()
    if isinstance(value, Fraction | Decimal | fmpq):
        return _rounded(Gaussian(value if isinstance(value, fmpq) else exact_real(value)), digits)
    if getattr(value, "is_number", False):  # Some of sympy's numbers pass for mpmath's too, but rounded.
        from homsynth.polynomials.constants import round_constant  # These import sympy, which is slow.
        from homsynth.polynomials.symbolic import exact_constant

        number = exact_constant("a coordinate", value)
        longest = max((max(abs(r.p), r.q).bit_length() for r in number.atoms() if r.is_Rational), default=0)
        return _rounded(round_constant(number, digits + longest), digits)
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        return acb(*map(_binary, value._mpc_ if hasattr(value, "_mpc_") else [value._mpf_]))
    return acb(complex(value))


def _binary(parts: tuple[Any, ...]) -> arb:
    sign, mantissa, exponent, _ = map(int, parts)
    if exponent and not mantissa:  # So mpmath holds infinity and NaN.
        return arb.nan()
    return arb((-mantissa if sign else mantissa, exponent))


def _rounded(value: Gaussian, digits: int) -> acb:
    with working_bits(bits_for(digits) + 2 * max(value.real.height_bits(), value.imag.height_bits())):
        return exact_ball(value).mid()
