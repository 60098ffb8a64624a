"""The kernel that refines endpoints by Newton's method in double-double, and measures what accuracy each attains."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth._compiling import kernel, routine
from homsynth.polynomials.program import Program
from homsynth.tracking.addresses import of_pointers
from homsynth.tracking.clock import set_clock
from homsynth.tracking.double_double import narrow, widen
from homsynth.tracking.lanes import WIDTH, bits, larger, modulus, spread, where
from homsynth.tracking.newton import estimate_condition, find_correction, weigh_terms
from homsynth.tracking.tracker import Batch
from homsynth.tracking.workspace import ACTIVE, CLOCK, CONDITION, EPSILON, Workspace

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_MAX_ITERATIONS = 24
_GOOD_ENOUGH = 1e-22
_SLOWEST_CONTRACTION = 0.3
"""Refinement stops at a correction that is more than this share of the one before."""
_JACOBIAN_MARGIN = 1e3
_RESIDUAL_MARGIN = 1e2
"""Safety factors on the two parts of a root's estimated error."""


@of_pointers
class Refinement(NamedTuple):
    """One row for each point. Norms are relative to the `sizes` of the batch."""

    points: NDArray[np.complex128]
    errors: NDArray[np.float64]
    """A bound for each coordinate, before it is rounded to a double."""
    first_correction: NDArray[np.float64]
    last_correction: NDArray[np.float64]
    condition: NDArray[np.float64]
    residual: NDArray[np.float64]
    """At the point as it was given, relative to the sizes of the terms."""


@kernel
def refine_batch(program: Program, batch: Batch, work: Workspace, refinement: Refinement) -> None:
    for first in range(0, batch.path_count, WIDTH):
        _refine(program, batch, first, work, refinement)


@routine
def _refine(program: Program, batch: Batch, first: int, work: Workspace, refinement: Refinement) -> None:
    n, lows = program.size, work.point_remainder
    for lane in range(WIDTH):
        path = min(first + lane, batch.path_count - 1)
        for i in range(n):
            work.point[i, lane], work.sizes[i, lane] = batch.points[path * n + i], batch.sizes[path * n + i]
        for j in range(batch.constant_count):
            work.constants[j, lane] = batch.constants[batch.members[path] * batch.constant_count + j]
    for i in range(n):
        lows[i] = spread(0j)
    work.times[CLOCK], work.gauges[ACTIVE] = spread(0j), spread(1.0)
    everywhere = work.gauges[ACTIVE] > 0.0
    set_clock(program, batch.kind, work)
    weigh_terms(program, work)

    initial = last = find_correction(program, work, True, everywhere)
    residual = spread(0.0)
    for row in range(program.first_value, program.first_value + n):
        residual = larger(residual, modulus(work.slots[row]) / (work.magnitudes[row] + 1e-300))  # Terms may underflow.
    moving = last > _GOOD_ENOUGH
    for _ in range(_MAX_ITERATIONS):
        if not bits(moving):
            break
        for i in range(n):
            moved = widen(work.point[i], lows[i]) - work.correction[i]
            high, low = narrow(moved), narrow(moved - narrow(moved))
            work.point[i], lows[i] = where(moving, high, work.point[i]), where(moving, low, lows[i])
        previous, last = last, find_correction(program, work, True, everywhere)
        moving &= (last > _GOOD_ENOUGH) & (last < _SLOWEST_CONTRACTION * previous)

    for i in range(n):
        work.point[i] += lows[i] - work.correction[i]
    estimate_condition(program, work)
    for lane in range(min(WIDTH, batch.path_count - first)):
        path = first + lane
        for i in range(n):
            # The last correction is itself off by the errors of the Jacobian, and by those of the residual.
            inherited = last[lane] * min(1.0, _JACOBIAN_MARGIN * (EPSILON + last[lane]) * work.gauges[CONDITION, lane])
            error = (inherited + _RESIDUAL_MARGIN * EPSILON**2 * work.conditions[i, lane]) * work.sizes[i, lane]
            refinement.points[path * n + i], refinement.errors[path * n + i] = work.point[i, lane], error
        refinement.first_correction[path], refinement.last_correction[path] = initial[lane], last[lane]
        refinement.condition[path], refinement.residual[path] = work.gauges[CONDITION, lane], residual[lane]
