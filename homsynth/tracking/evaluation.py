"""Run a program on all lanes: its nodes, and the sizes of its terms."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from homsynth._compiling import inlined, routine
from homsynth.polynomials.program import Program
from homsynth.polynomials.schedule import BLOCK, Schedule
from homsynth.tracking.double_double import Number, add_multiple, is_wide, like, widen
from homsynth.tracking.lanes import Buffer, add_product, spread


@inlined
def _plus_real(total: Number, plan: Schedule, term: int, slots: Buffer) -> Number:
    return add_multiple(total, plan.coefficients[term].real, plan.remainders[term].real, slots[plan.operands[term]])


@inlined
def _plus_complex(total: Number, plan: Schedule, term: int, slots: Buffer) -> Number:
    coefficient = like(slots, widen(spread(plan.coefficients[term]), spread(plan.remainders[term])))
    return add_product(total, coefficient, slots[plan.operands[term]])


@inlined
def _plus_product(total: Number, plan: Schedule, term: int, slots: Buffer) -> Number:
    return add_product(total, slots[plan.factors[2 * term]], slots[plan.factors[2 * term + 1]])


@intrinsic
def _has_room_for_four(typing: Any) -> Any:
    """Whether four complex sums fit the registers. Where they would spill, two keep the processor busy."""

    def emit(context: Any, *unused: Any) -> Any:
        return context.get_constant(types.boolean, "+avx512f" in context.codegen().magic_tuple()[2])

    return types.boolean(), emit


@routine
def evaluate(program: Program, slots: Buffer, first: int, stop: int) -> None:
    """Run the schedule's sections from `first` up to `stop`. This is written for a `BLOCK` of four."""
    plan, by_fours = program.schedule, _has_room_for_four() and not is_wide(slots)
    bounds, targets = plan.bounds, plan.targets
    for node in range(BLOCK * plan.sections[first], BLOCK * plan.sections[stop], 4 if by_fours else 2):
        own, seat = 3 * (node >> 2), node & 3
        a = b = c = d = like(slots, 0.0)
        term = bounds[own] + seat
        while term < bounds[own + 1]:
            a, b = _plus_real(a, plan, term, slots), _plus_real(b, plan, term + 1, slots)
            if by_fours:
                c, d = _plus_real(c, plan, term + 2, slots), _plus_real(d, plan, term + 3, slots)
            term += BLOCK
        while term < bounds[own + 3]:
            a, b = _plus_complex(a, plan, term, slots), _plus_complex(b, plan, term + 1, slots)
            if by_fours:
                c, d = _plus_complex(c, plan, term + 2, slots), _plus_complex(d, plan, term + 3, slots)
            term += BLOCK
        term = bounds[own + 2] + seat
        while term < bounds[own + 5]:
            a, b = _plus_product(a, plan, term, slots), _plus_product(b, plan, term + 1, slots)
            if by_fours:
                c, d = _plus_product(c, plan, term + 2, slots), _plus_product(d, plan, term + 3, slots)
            term += BLOCK
        slots[targets[node]], slots[targets[node + 1]] = a, b
        if by_fours:
            slots[targets[node + 2]], slots[targets[node + 3]] = c, d


@routine
def evaluate_magnitudes(program: Program, magnitudes: Buffer) -> None:
    """Add up the sizes of the terms without cancellation, which bounds the rounding error of each value."""
    bounds, factors = program.bounds, program.factors
    for node in range(program.first_node, program.first_value + program.size):
        total = spread(0.0)
        for term in range(bounds[2 * node], bounds[2 * node + 2]):
            total = add_product(total, spread(program.moduli[term]), magnitudes[program.operands[term]])
        for term in range(bounds[2 * node + 1], bounds[2 * node + 3]):
            total = add_product(total, magnitudes[factors[2 * term]], magnitudes[factors[2 * term + 1]])
        magnitudes[node] = total
