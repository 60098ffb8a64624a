"""A square system and its Jacobian as flat arrays of doubles, with the bounds that make a proof from them rigorous."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from homsynth._precision import working_bits
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.gaussian import Gaussian
from homsynth.tracking.addresses import of_pointers

FLOOR = 2.0**-800
"""Every bound is at least this, so that what an underflow loses is far below its relative error."""
_UNIT = 2.0**-53
_LONGEST = 2**20
"""The bounds hold while the degree, the terms of an equation and the unknowns add up to no more."""
_BITS_TO_SPLIT = 128

Coefficients = Sequence[Mapping[Exponents, Gaussian | acb]]


@of_pointers
class Terms(NamedTuple):
    """The entries are the n equations, and then the Jacobian by rows. Each is a sum of coefficients times monomials."""

    size: int
    monomial_count: int
    factors: NDArray[np.int64]
    """Monomial 0 is 1, and the unknowns follow. A later monomial m is the product of those at 2 m and 2 m + 1 here."""
    firsts: NDArray[np.int64]
    """The first term of each entry, and the end of the last."""
    monomials: NDArray[np.int64]
    high: NDArray[np.complex128]
    low: NDArray[np.complex128]
    """What `high` leaves over of a coefficient. Only the equations use it."""
    sizes: NDArray[np.float64]
    """Bounds on the true coefficients."""
    doubts: NDArray[np.float64]
    """Times the bound on its monomial, each bounds a term's share in the error of its entry."""
    roundoff: float


class _Layout(NamedTuple):
    factors: NDArray[np.int64]
    firsts: NDArray[np.int64]
    monomials: NDArray[np.int64]
    sources: NDArray[np.int64]
    multiples: NDArray[np.float64]
    """Each term's coefficient is this multiple of the system's coefficient at its place in `sources`."""
    length: int


def terms_of(coefficients: Coefficients) -> Terms | None:
    """None for a system that is too large for the bounds. A coefficient that is too large makes every test fail."""
    n, layout = len(coefficients), _layout(tuple(map(tuple, coefficients)))
    if layout is None:
        return None
    with working_bits(_BITS_TO_SPLIT):
        parts = np.array([_split(c) for row in coefficients for c in row.values()], complex).reshape(-1, 3)
    roundoff = 8 * layout.length * _UNIT
    shares = np.full(len(layout.sources), roundoff)
    shares[: layout.firsts[n]] = roundoff**2
    with np.errstate(all="ignore"):
        high, low, radii = (parts[layout.sources, k] * layout.multiples for k in range(3))
        sizes = np.abs(high.real) + np.abs(high.imag) + radii.real + FLOOR
        doubts = radii.real + shares * sizes
    places = layout.factors, layout.firsts, layout.monomials
    return Terms(n, len(layout.factors) // 2, *places, high, low, sizes, doubts, roundoff)


def _split(value: Gaussian | acb) -> tuple[complex, complex, float]:
    """The nearest double, the nearest to the rest, and how far a ball reaches from their sum."""
    if isinstance(value, Gaussian):
        try:
            return *value.to_doubles(), 0.0
        except OverflowError:
            return np.nan, np.nan, np.nan
    high = complex(value)
    low = complex(value - high)
    return high, low, float((value - high - low).abs_upper())


@lru_cache(maxsize=8)
def _layout(supports: tuple[tuple[Exponents, ...], ...]) -> _Layout | None:
    """The members of a family share it."""
    n = len(supports)
    length = max(max(map(sum, support), default=0) for support in supports) + max(map(len, supports)) + n + 1
    if length > _LONGEST:
        return None
    places = {tuple(int(j == k) for j in range(n)): k + 1 for k in range(-1, n)}
    factors = [0, 0] * (n + 1)

    def place(exponents: Exponents) -> int:
        if exponents not in places:
            k = max(k for k, e in enumerate(exponents) if e)
            taken = exponents[k] if any(exponents[:k]) else exponents[k] // 2
            rest, power = (*exponents[:k], exponents[k] - taken, *exponents[k + 1 :]), (0,) * k + (taken,)
            factors.extend((place(rest), place(power + exponents[k + 1 :])))
            places[exponents] = len(places)
        return places[exponents]

    entries: list[list[int]] = [[] for _ in range(n + n * n)]
    terms = ((i, exponents) for i, support in enumerate(supports) for exponents in support)
    for source, (i, exponents) in enumerate(terms):
        entries[i] += place(exponents), source, 1
        for k, e in enumerate(exponents):
            if e:
                entries[n + i * n + k] += place((*exponents[:k], e - 1, *exponents[k + 1 :])), source, e
    monomials, sources, multiples = np.array([x for entry in entries for x in entry], np.int64).reshape(-1, 3).T.copy()
    firsts = np.cumsum([0, *(len(entry) // 3 for entry in entries)], dtype=np.int64)
    return _Layout(np.array(factors, np.int64), firsts, monomials, sources, multiples.astype(float), length)
