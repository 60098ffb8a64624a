"""Count the equations that keep a term on each coordinate subspace. A subspace is the mask of its unknowns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.expansion import Exponents

_BITS = 32


def surviving_equations(supports: Sequence[Sequence[Exponents]], n: int) -> NDArray[np.int64]:
    """For each of the 2^n subspaces, how many supports have a monomial in its unknowns alone."""
    counts, bits = np.zeros(1 << n, np.int64), 1 << np.arange(n)
    for first in range(0, len(supports), _BITS):
        survivors = np.zeros(1 << n, np.uint32)
        for k, support in enumerate(supports[first : first + _BITS]):
            survivors[(np.array(support, np.int64).reshape(-1, n) > 0) @ bits] |= np.uint32(1 << k)
        for unknown in range(n):
            halves = survivors.reshape(-1, 2, 1 << unknown)
            halves[:, 1] |= halves[:, 0]
        counts += np.bitwise_count(survivors)
    return counts


def is_total_degree_sharp(supports: Sequence[Sequence[Exponents]]) -> bool:
    """Whether, with random coefficients and constant terms, these monomials have as many roots as the total degree.

    They do unless the terms of top degree share a zero. Random ones share none where just k unknowns are not zero, if
    at least k of the equations keep a term there.
    """
    tops = [[e for e in support if sum(e) == degree] for support in supports for degree in [max(map(sum, support))]]
    n = len(supports)
    return bool((surviving_equations(tops, n) >= np.bitwise_count(np.arange(1 << n))).all())
