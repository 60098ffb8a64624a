"""The memory that a kernel works in. It is allocated once for a chunk, and holds one path in each lane."""

from typing import NamedTuple

import numpy as np

from homsynth.polynomials.program import Program
from homsynth.polynomials.taylor import ORDER
from homsynth.tracking.addresses import of_buffers
from homsynth.tracking.lanes import WIDTH, Buffer

EPSILON = 2.0**-52

# `Workspace.times`. A path runs from time +infinity to -infinity, and its clock shows s = e^time.
STEP, CLOCK, POLE = range(3)

# `Workspace.gauges`. Distances are in the weighted maximum norm. The first five are flags, 0 or 1.
(
    ACTIVE,  # The lane holds a path.
    LANDING,  # This step goes straight to s = 0.
    PRECISE,  # Residuals are computed in double-double.
    POLISH,  # The corrector goes on until only rounding is left.
    CONVERGED,
    FIRST_CORRECTION,
    LAST_CORRECTION,
    CONTRACTION,  # Newton's second correction over its first.
    NOISE,  # The correction that rounding alone causes.
    CONDITION,  # How much a relative change of the terms is magnified in the point.
    FASTEST_RATE,
    SPEED,  # The first Taylor coefficient.
    ESCAPE_RATE,  # The power of 1 / s that the coordinate with the worst condition grows by.
    TAIL_SQUARED,  # Of the last Taylor coefficient, with the power laws taken out.
    RADIUS_SQUARED,  # Of convergence of the Taylor series.
    LANDING_TAIL,  # The last term of the series in s.
    GAUGE_COUNT,
) = range(17)


@of_buffers
class Workspace(NamedTuple):
    slots: Buffer
    """The program's slots: one block of `stride` for each Taylor order."""
    wide_slots: Buffer
    """Order 0 in double-double, for residuals."""
    constants: Buffer
    """The homotopy's numbers that differ from path to path."""
    series: Buffer
    """At the last accepted point, coordinate i is e^(rates[i] h) times the sum of series[k n + i] h^k."""
    landing: Buffer
    """The point that the same series predicts for s = 0."""
    point: Buffer
    point_remainder: Buffer
    """What refinement knows of the point beyond a double."""
    expected_slopes: Buffer
    """The tangent that the predictor expects at the point."""
    correction: Buffer
    probe: Buffer
    ordered: Buffer
    """A vector in the order of the Jacobian's rows, and then of its columns."""
    anchor: Buffer
    """Where a Cauchy loop began."""
    loop_sum: Buffer
    """The loop's samples, each less the anchor."""
    loop_alternation: Buffer
    """The same, with alternating signs."""
    times: Buffer
    magnitudes: Buffer
    """The slots, with every term taken by its size."""
    present_powers: Buffer
    lowest_powers: Buffer
    rates: Buffer
    sizes: Buffer
    least_sizes: Buffer
    """Stands in for the size of a coordinate that is zero all along its path."""
    weights: Buffer
    conditions: Buffer
    """The CONDITION of each coordinate."""
    drifts: Buffer
    """How fast each coordinate departs, relative to its size, from a constant or from a power of s."""
    row_weights: Buffer
    pivots: Buffer
    gauges: Buffer
    pattern: Buffer
    """Whole numbers that say which rows the factors swapped, and how far each row reaches."""
    stride: int
    roundoff: float
    """The relative error of one operation on the point."""


def allocate(program: Program, wide: bool = False) -> Workspace:
    """With `wide`, the point and all that follows from it are in double-double."""
    n = program.size
    stride = program.first_jacobian + n * n
    # The vectors in one entry of each buffer, and its entries.
    shapes = dict.fromkeys(Workspace._fields[:-3], (1, n)) | {
        "magnitudes": (1, program.first_jacobian),
        "gauges": (1, GAUGE_COUNT),
    }
    shapes |= dict.fromkeys(("point_remainder", "expected_slopes", "anchor", "loop_sum", "loop_alternation"), (2, n))
    shapes |= {"constants": (2, 2 * program.first_node), "times": (2, 3), "wide_slots": (4, stride + 1)}
    shapes |= dict.fromkeys(("present_powers", "lowest_powers"), shapes["magnitudes"])
    working = dict.fromkeys(("landing", "point", "correction", "probe", "ordered"), n)
    working |= {"slots": (ORDER + 1) * stride, "series": (ORDER + 1) * n}
    shapes |= {name: (4 if wide else 2, entries) for name, entries in working.items()}
    memory = np.zeros((sum(vectors * entries for vectors, entries in shapes.values()) + 1) * WIDTH)
    offset = -memory.ctypes.data % (WIDTH * memory.itemsize) // memory.itemsize  # Whole vectors load fastest.
    buffers = {}
    for name, (vectors, entries) in shapes.items():
        block = memory[offset : offset + vectors * entries * WIDTH]
        buffers[name] = block if vectors == 1 else block.view(complex).reshape((-1,) if vectors == 2 else (entries, -1))
        offset += len(block)
    pattern = np.zeros(2 * n * (WIDTH + 1) + 1, np.int32)
    return Workspace(**buffers, pattern=pattern, stride=stride, roundoff=4 * EPSILON**2 if wide else EPSILON)
