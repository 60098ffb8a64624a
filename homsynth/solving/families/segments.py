"""The homotopy that moves a system's parameters along a segment from one member to another."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from flint import acb, ctx
from numpy.typing import NDArray

from homsynth._errors import InputError
from homsynth.polynomials.balls import exact_ball
from homsynth.polynomials.gaussian import Gaussian, exact_number, is_plain_number
from homsynth.polynomials.program import CLOCK_SLOT, UNIT, ProgramBuilder, Slot, Sum
from homsynth.polynomials.scaling import scale_system
from homsynth.polynomials.system import System
from homsynth.solving.settling.precise_homotopy import Route
from homsynth.tracking.clock import SEGMENT
from homsynth.tracking.homotopy import Homotopy
from homsynth.tracking.state import Resolution

_RESOLUTION = Resolution(at_infinity=1e-13, of_clusters=1e-24, spread=1e6)
"""One for all members, so that a member's answer does not depend on which others are solved with it."""


def require_family(system: System) -> None:
    n = len(system.variables)
    if not system.parameters:
        raise InputError("A family needs at least one parameter.")
    if not n:
        raise InputError("The system has no unknowns.")
    if sum(map(bool, system.degrees)) < n:
        raise InputError(f"A family in {n} unknowns needs {n} equations or more, each with some unknown in it.")


def segment_homotopy(system: System) -> Homotopy:
    """The homotopy of a square family without its ends, which `between` sets."""
    require_family(system)
    n, m = len(system.variables), len(system.parameters)
    builder = ProgramBuilder(n, 3 * m)
    parameters = moving_inputs(builder)
    for row, polynomial in zip(builder.rows, scale_system(system, np.zeros(n, np.int64)).polynomials, strict=True):
        builder.add_parametric_polynomial(row, polynomial, parameters)
    return finished_homotopy(builder)


def moving_inputs(builder: ProgramBuilder) -> list[Slot]:
    """The parameters on their segment. The builder has three inputs for each."""
    m = len(builder.inputs) // 3
    ends, remainders, differences = (builder.inputs[k * m : (k + 1) * m] for k in range(3))
    return [
        builder.node(Sum([(UNIT, end), (UNIT, remainder)], [(difference, CLOCK_SLOT)]))
        for end, remainder, difference in zip(ends, remainders, differences, strict=True)
    ]


def finished_homotopy(builder: ProgramBuilder) -> Homotopy:
    return Homotopy(builder.build(), SEGMENT, resolution=_RESOLUTION)


def between(
    homotopy: Homotopy,
    origins: NDArray | Sequence[complex],
    targets: NDArray | Sequence[complex],
    remainders: NDArray | complex = 0j,
    turn: float = 0.0,
) -> Homotopy:
    """One member for each row of parameter values. A `turn` bends each segment into an arc."""
    origins, targets, remainders = np.broadcast_arrays(*np.atleast_2d(origins, targets, remainders))
    constants = np.hstack([targets, remainders, origins - targets, origins]).astype(complex)
    return replace(homotopy, constants=constants, first_time=complex(4, turn))


def segment_route(system: System, origin: Sequence[complex], target: Sequence[Any]) -> Route:
    """The same homotopy for one member, on the exact values of its parameters."""

    @cache
    def target_at(digits: int) -> list[acb]:
        return [exact_ball(exact_value(value, digits)) for value in target]

    def parameters(s: acb) -> list[acb]:
        clock = (s / (1 + s)).mid()
        return [end + (start - end) * clock for start, end in zip(origin, target_at(ctx.dps), strict=True)]

    return Route(system, parameters)


def exact_value(value: Any, digits: int = 0) -> Gaussian:
    """A parameter's value. An irrational one gets at least these digits."""
    if is_plain_number(value):
        return exact_number(value)
    from homsynth.polynomials.constants import round_constant  # These import sympy, which is slow.
    from homsynth.polynomials.symbolic import exact_constant

    return round_constant(exact_constant("a parameter", value), digits)


def segment_identity(homotopy: Homotopy) -> tuple[object, ...]:
    """What fixes the paths, for a checkpoint. The program's moduli are left out, since they depend on the machine."""
    program = homotopy.program
    return program.operands, program.factors, program.coefficients, program.remainders, homotopy.constants
