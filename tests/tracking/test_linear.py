"""Elimination in lanes, against numpy."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from homsynth._compiling import kernel
from homsynth.polynomials.ordering import elimination_order
from homsynth.polynomials.program import ProgramBuilder
from homsynth.tracking.lanes import WIDTH, spread
from homsynth.tracking.linear import factor, substitute
from homsynth.tracking.workspace import ACTIVE, allocate


@kernel
def solve_each(ordering, work, matrices, vectors):
    n = vectors.shape[1]
    work.gauges[ACTIVE] = spread(1.0)
    for lane in range(WIDTH):
        for i in range(n):
            work.probe[i, lane], work.row_weights[i, lane] = vectors[lane, i], 1.0
            for j in range(n):
                work.slots[i * n + j, lane] = matrices[lane, i, j]
    factor(n, work.slots, ordering, work)
    substitute(n, work.slots, work, work.probe)
    for lane in range(WIDTH):
        for i in range(n):
            vectors[lane, i] = work.probe[i, lane]


def solved(matrices, vectors, pattern):
    ordering = elimination_order([sum(1 << int(i) for i in np.flatnonzero(column)) for column in pattern.T])
    ordered, solutions = matrices[:, ordering.rows][:, :, ordering.columns].copy(), vectors[:, ordering.rows].copy()
    solve_each(ordering, allocate(ProgramBuilder(len(pattern)).build()), ordered, solutions)
    return solutions[:, np.argsort(ordering.columns)]


@given(st.integers(1, 14), st.sampled_from([0.0, 0.1, 0.2, 0.3, 1.0]), st.integers(0, 10**6))
def test_each_lane_solves_its_own_sparse_system_whatever_the_others_hold(n, density, seed):
    generator = np.random.default_rng(seed)
    matrices = generator.normal(size=(WIDTH, n, 2 * n)).view(complex)
    shared = np.eye(n)[generator.permutation(n)] + (generator.random((n, n)) < density)
    matrices *= (shared + (generator.random(matrices.shape) < density / 10)) * generator.lognormal(0, 2, matrices.shape)
    vectors = generator.normal(size=(WIDTH, 2 * n)).view(complex)
    found = solved(matrices, vectors, pattern := matrices.any(axis=0))
    np.testing.assert_allclose(found, np.linalg.solve(matrices, vectors[..., None])[..., 0], rtol=1e-7, atol=1e-9)
    assert (solved(matrices[[0] * WIDTH], vectors[[0] * WIDTH], pattern) == found[0]).all()
