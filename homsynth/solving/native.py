"""Our own backend: the homotopy from a start system to a target, and its paths."""

from dataclasses import replace

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from homsynth._collector import collector_paused
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.gaussian import Gaussian
from homsynth.polynomials.program import ProgramBuilder
from homsynth.polynomials.scaling import ScaledSystem
from homsynth.polynomials.system import System
from homsynth.solving.running.runs import Indices, Paths
from homsynth.solving.settling.precise_homotopy import Route
from homsynth.solving.start_choice import Start
from homsynth.starts.polyhedral import PolyhedralStart
from homsynth.tracking.clock import TORIC
from homsynth.tracking.homotopy import Homotopy
from homsynth.tracking.state import LANDED, Care, Resolution

_TORIC_TAKE_OFF = 1.8


def target_builder(scaled: ScaledSystem) -> ProgramBuilder:
    builder = ProgramBuilder(len(scaled.shifts))
    for row, polynomial in zip(builder.rows, scaled.polynomials, strict=True):
        builder.add_polynomial(row, polynomial)
    return builder


def straight_route(square: System, scaled: ScaledSystem, start: Start) -> Route:
    """The homotopy of `straight_paths`, with the scaling moved from the target to the start system."""

    def unscaled(value: complex, exponents: Exponents, equation_power: int) -> Gaussian:
        factor = fmpq(2) ** -(equation_power + int(scaled.shifts @ exponents))
        return Gaussian(*(fmpq(*part.as_integer_ratio()) * factor for part in (value.real, value.imag)))

    pairs = zip(start.expanded(), scaled.equation_powers, strict=True)
    return Route.line(square, [{e: unscaled(c, e, power) for e, c in terms.items()} for terms, power in pairs])


@collector_paused()
def straight_paths(scaled: ScaledSystem, start: Start, resolution: Resolution) -> Paths:
    """The paths of F + s G."""
    builder = target_builder(scaled)
    start.add_to(builder)
    homotopy = Homotopy(builder.build(), resolution=resolution)

    def identity() -> tuple[object, ...]:
        return scaled.polynomials, start.name, start.to_arrays()

    if not isinstance(start, PolyhedralStart):
        return Paths(homotopy, start.count, lambda indices, care, stop: start.roots(indices), identity)
    toric = Homotopy(start.toric_program(), TORIC, _TORIC_TAKE_OFF)

    def roots(indices: Indices, care: Care, stop: Indices) -> NDArray[np.complex128]:
        points, constants, rows = start.binomial_starts(indices)
        homotopy = replace(toric, constants=constants)
        ends = homotopy.track(points, care, rows, stop)
        # A start that was not reached makes its path fail, and so be tried again with more care.
        return np.where((ends.records["status"] == LANDED)[:, None], ends.points, np.nan)

    return Paths(homotopy, start.count, roots, identity)
