"""One Newton correction at `work.point`, and how far rounding errors can move that point."""

from homsynth._compiling import inlined, routine
from homsynth.polynomials.program import FIRST_UNKNOWN, Program
from homsynth.polynomials.taylor import FIXED, JACOBIAN, SERIES, VALUES
from homsynth.tracking.double_double import like
from homsynth.tracking.evaluation import evaluate, evaluate_magnitudes
from homsynth.tracking.functions import length
from homsynth.tracking.lanes import Buffer, Mask, Reals, bits, larger, modulus, spread, where
from homsynth.tracking.linear import factor, substitute
from homsynth.tracking.workspace import CONDITION, Workspace

_TURN = complex(-0.7373688780783197, 0.6754902942615238)
"""A turn by the golden angle. Its powers stand in for the unknown directions of rounding errors."""
_LENGTHS = (0.6, 1.9, 1.1)
"""Unequal, since equations often come in pairs, such as x and y, whose equal errors could cancel in the estimate."""


@routine
def weighted_norm(n: int, vector: Buffer, weights: Buffer) -> Reals:
    """The largest weighted coordinate, or NaN when any is not finite."""
    largest, poison = spread(0.0), spread(0.0)
    for i in range(n):
        size = modulus(vector[i]) * weights[i]
        largest, poison = larger(size, largest), poison + size * 0.0
    return largest + poison


@routine
def weigh_terms(program: Program, work: Workspace) -> None:
    """From `work.sizes`, set the weights of the unknowns and the magnitude of each equation's terms."""
    for slot in range(program.first_node):
        work.magnitudes[slot] = length(work.slots[slot])
    for i in range(program.size):
        work.magnitudes[FIRST_UNKNOWN + i] = work.sizes[i]
        work.weights[i] = 1.0 / work.sizes[i]
    evaluate_magnitudes(program, work.magnitudes)


@routine
def solve_into(program: Program, work: Workspace, right_side: Buffer, solution: Buffer) -> None:
    """Apply the inverse of the Jacobian that was last factored. The two buffers may be the same."""
    for i in range(program.size):
        work.ordered[i] = right_side[program.ordering.rows[i]]
    substitute(program.size, work.slots + program.first_jacobian, work, work.ordered)
    for i in range(program.size):
        solution[program.ordering.columns[i]] = work.ordered[i]


@inlined
def _sharpen_values(program: Program, work: Workspace, lanes: Mask) -> None:
    """In the given lanes, replace the equations' values by ones computed in double-double."""
    slots, wide = work.slots, work.wide_slots
    for slot in range(program.first_node):
        wide[slot] = slots[slot]
    for i in range(program.size):
        wide[FIRST_UNKNOWN + i] += work.point_remainder[i]
    evaluate(program, wide, FIXED, JACOBIAN)
    for slot in range(program.first_value, program.first_value + program.size):
        slots[slot] = where(lanes, like(slots, wide[slot]), slots[slot])


@routine
def find_correction(program: Program, work: Workspace, new_jacobian: bool, precise: Mask) -> Reals:
    """Put Newton's correction, which is to be subtracted, in `work.correction`, and return its norm."""
    n, slots = program.size, work.slots
    for i in range(n):
        slots[FIRST_UNKNOWN + i] = work.point[i]
    evaluate(program, slots, VALUES, SERIES if new_jacobian else JACOBIAN)
    if new_jacobian:
        for i in range(n):
            work.row_weights[i] = 1.0 / work.magnitudes[program.first_value + program.ordering.rows[i]]
        factor(n, slots + program.first_jacobian, program.ordering, work)
    if bits(precise):
        _sharpen_values(program, work, precise)
    solve_into(program, work, slots + program.first_value, work.correction)
    return weighted_norm(n, work.correction, work.weights)


@routine
def estimate_condition(program: Program, work: Workspace) -> None:
    """Find how the point moves when each equation is off by its magnitude, from the last factored Jacobian."""
    direction = spread(1 + 0j)
    for i in range(program.size):
        direction *= _TURN
        work.probe[i] = direction * (_LENGTHS[i % 3] * work.magnitudes[program.first_value + i])
    solve_into(program, work, work.probe, work.probe)
    condition = spread(1.0)
    for i in range(program.size):
        work.conditions[i] = modulus(work.probe[i]) * work.weights[i]
        condition = larger(condition, work.conditions[i])
    work.gauges[CONDITION] = condition
