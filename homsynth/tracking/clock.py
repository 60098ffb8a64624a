"""Turn a path's time into the clock and input slots of its program, with their Taylor series in time."""

from homsynth._compiling import routine
from homsynth.polynomials.program import CLOCK_SLOT, FIRST_UNKNOWN, ONE_SLOT, Program
from homsynth.polynomials.taylor import FIXED, VALUES
from homsynth.tracking.double_double import narrow
from homsynth.tracking.evaluation import evaluate
from homsynth.tracking.functions import exp, reciprocal
from homsynth.tracking.lanes import add_product, modulus, real, spread, where
from homsynth.tracking.workspace import CLOCK, Workspace

# The kinds of homotopy. In each, s = e^time falls from infinity at the start system to 0 at the target.
LINE = 0
"""The clock slot holds s, as in F + s G."""
SEGMENT = 1
"""Each parameter is target + (origin - target) s / (1 + s).

The constants are four blocks: the targets, their remainders in double-double, the differences and the origins. The
inputs are the first three. While |s| > 1, the origins stand in for the targets and the clock slot shows 1 less, so
that each parameter is measured from the nearer end and loses no digits to the other.
"""
TORIC = 2
"""The constants are two blocks, weights w and coefficients c. Input j is c e^(-w s), which rises from 0 to c."""


@routine
def set_clock(program: Program, kind: int, work: Workspace) -> None:
    """Set order 0 for the time in `work.times`, and all nodes that follow from it alone."""
    s = work.times[CLOCK]
    work.slots[ONE_SLOT] = spread(1 + 0j)
    work.slots[CLOCK_SLOT] = s
    inputs, count = work.slots + (FIRST_UNKNOWN + program.size), program.first_node - FIRST_UNKNOWN - program.size
    for j in range(count):
        constant = work.constants[j]
        inputs[j] = work.constants[count + j] * exp(-real(constant) * real(s)) if kind == TORIC else constant
    if kind == SEGMENT:
        early, m = modulus(s) > 1.0, count // 3
        work.slots[CLOCK_SLOT] = where(early, spread(-1 + 0j), s) * reciprocal(s + (1 + 0j))
        for j in range(m):
            inputs[j] = where(early, work.constants[3 * m + j], work.constants[j])
            inputs[m + j] = where(early, spread(0j), work.constants[m + j])
    evaluate(program, work.slots, FIXED, VALUES)


@routine
def set_clock_order(program: Program, kind: int, work: Workspace, order: int) -> None:
    """Set one higher order of the clock and the inputs, from the differential equation of each."""
    slots, stride = work.slots, work.stride
    clock = slots + CLOCK_SLOT
    slope = clock[(order - 1) * stride]  # s' = s
    if kind == SEGMENT:  # c' = c - c^2, and c' = -c - c^2 for the clock that shows 1 less.
        slope = where(modulus(work.times[CLOCK]) > 1.0, -slope, slope)
        for k in range(order):
            slope -= clock[k * stride] * clock[(order - 1 - k) * stride]
    clock[order * stride] = slope * spread(1 / order)
    if kind == TORIC:  # e' = -w s e
        first_input = FIRST_UNKNOWN + program.size
        for slot in range(first_input, program.first_node):
            total = spread(0j)
            for k in range(order):
                earlier = narrow(slots[slot + (order - 1 - k) * stride])
                total = add_product(total, real(narrow(clock[k * stride])), earlier)
            slots[slot + order * stride] = total * (real(work.constants[slot - first_input]) * (-1 / order))
