"""Newton's method in ball arithmetic, with a test of convergence that does not depend on the coordinates.

Near a multiple point, roots lie in a valley that may be 1e-100 wide, so no length tells whether a point is near one.
The Jacobian does. Within a root's basin, J(x)^-1 J(x') has its eigenvalues near 1 for successive iterates x and x'.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import acb, acb_mat, arb

Linearise = Callable[[Sequence[acb]], tuple[acb_mat, acb_mat]]
"""Gives a system's values and Jacobian at a point."""

BASIN = 0.35
"""The largest swing within a basin. For x^m it is at least 1/2 everywhere, so no singular root passes."""
_NEGLIGIBLE = -1e30


class NeedsDigitsError(Exception):
    """The working precision cannot tell the Jacobian from a singular matrix."""


class Iterate(NamedTuple):
    point: acb_mat
    """A column, after the step."""
    step: acb_mat
    """Its radii are the rounding errors."""
    values: acb_mat
    jacobian: acb_mat
    inverse: acb_mat
    """These three are those before the step."""


def iterate(linearise: Linearise, point: acb_mat) -> Iterate:
    values, jacobian = linearise(point.entries())
    jacobian = jacobian.mid()
    inverse = solved(values, jacobian)
    step = inverse * values
    return Iterate((point - step).mid(), step, values, jacobian, inverse)


def solved(values: acb_mat, jacobian: acb_mat, column: acb_mat | None = None) -> acb_mat:
    """The Jacobian's inverse, or that times a column, without error bounds."""
    # Pivoting needs rows of like size. A value's rounding error measures the size of its terms.
    weights = acb_mat(n := values.nrows(), n)
    for i, value in enumerate(values.entries()):
        weights[i, i] = 1 if (radius := value.rad()).is_zero() else (1 / radius).mid()
    try:
        return (weights * jacobian).solve(weights if column is None else weights * column, algorithm="approx")
    except ZeroDivisionError:
        raise NeedsDigitsError from None


def swing(inverse: acb_mat, jacobian: acb_mat) -> float:
    """About how far the eigenvalues of one Jacobian's inverse times another are from 1."""
    change = inverse * jacobian - _identity(inverse.nrows())
    first, second = complex(change.trace()), complex((change * change).trace())
    return max(abs(first), abs(second) ** 0.5) if cmath.isfinite(first + second) else math.inf


def log_size(number: acb | arb) -> float:
    """The natural logarithm of the midpoint's modulus, also beyond the range of doubles. Finite even for 0."""
    rounded = complex(number)
    if 1e-300 < (size := math.hypot(rounded.real, rounded.imag)) < 1e300:
        return math.log(size)
    if not number.is_finite():
        return -_NEGLIGIBLE
    mantissa, exponent = abs(number.mid()).mid().man_exp()
    return math.log(int(mantissa)) + int(exponent) * math.log(2) if mantissa else _NEGLIGIBLE


def log_length(vector: Sequence[acb | arb], log_sizes: Sequence[float]) -> float:
    """The logarithm of the largest entry, each relative to its size."""
    return max(log_size(entry) - size for entry, size in zip(vector, log_sizes, strict=True))


def widened(centre: acb, radius: arb) -> acb:
    error = arb(0, radius.abs_upper())
    return centre.mid() + acb(error, error)


@cache
def _identity(n: int) -> acb_mat:
    return acb_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])
