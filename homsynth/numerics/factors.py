"""The null space of a Jacobian, and its factors, dense or sparse, when it is made square by one more row.

scipy is imported where it is used, since it takes longer to load than most tasks take to solve.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from homsynth.numerics.arrays import Floats

if TYPE_CHECKING:
    from scipy.sparse import csc_array


class SparseJacobian(NamedTuple):
    """That of a large structure in equilibrium, whose last unknown is its load."""

    stiffness: "csc_array"
    """The derivatives by the other unknowns, which are symmetric."""
    by_load: Floats


class Factors(NamedTuple):
    """Of a singular matrix, `solve` gives what is not finite."""

    solve: Callable[[Floats], Floats]
    pivots: Floats
    """Their product is the determinant."""
    unstable_modes: int = 0
    """How many negative eigenvalues a `SparseJacobian`'s stiffness has."""


def null_space(matrix: Floats, cutoff: float) -> Floats:
    """An orthonormal basis, in columns. Singular values up to `cutoff` times the largest count as zero."""
    _, values, rows = np.linalg.svd(matrix)
    return rows[np.count_nonzero(values > cutoff * values.max(initial=0)) :].T


def factorize(jacobian: Floats | SparseJacobian, row: Floats) -> Factors:
    if isinstance(jacobian, SparseJacobian):
        return _by_blocks(jacobian, row)
    from scipy.linalg.lapack import dgetrf, dgetrs

    lu, swaps, _ = dgetrf(np.concatenate([jacobian, row[None]]))
    pivots = np.where(swaps == np.arange(len(swaps)), lu.diagonal(), -lu.diagonal())
    return Factors(lambda right: dgetrs(lu, swaps, right)[0], pivots)


def _by_blocks(jacobian: SparseJacobian, row: Floats) -> Factors:
    """Keller's bordering algorithm, which keeps the full row and column out of the sparse factors."""
    from scipy.sparse.linalg import splu

    try:
        lu = splu(jacobian.stiffness, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return Factors(lambda right: right * np.nan, np.zeros(len(row)))
    free = np.append(-lu.solve(jacobian.by_load), 1)
    last_pivot = row @ free

    def solve(right: Floats) -> Floats:
        held = np.append(lu.solve(right[:-1]), 0)
        return held + free * ((right[-1] - row @ held) / last_pivot)

    # With symmetric pivoting, the pivots have the signs of the eigenvalues (Sylvester's law of inertia).
    pivots = lu.U.diagonal()
    return Factors(solve, np.append(pivots, last_pivot), int(np.count_nonzero(pivots < 0)))
