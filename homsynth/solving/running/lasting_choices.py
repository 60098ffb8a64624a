"""Make each choice that fixes a homotopy only once for a checkpoint, and take it from there ever after.

The seed alone does not fix them. NumPy may change its distributions, the last bits of libm and BLAS differ between
machines and can tip a rounding, and a later search may find another start system.
"""

import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from homsynth.polynomials.scaling import ScaledSystem, scale_system
from homsynth.polynomials.system import System
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.progress import search_reporter
from homsynth.solving.squaring import square_up
from homsynth.solving.start_choice import Start, choose_start
from homsynth.starts.cells.subdivision import Report
from homsynth.starts.linear_product import LinearProductStart
from homsynth.starts.polyhedral import PolyhedralStart
from homsynth.starts.total_degree import TotalDegreeStart

_STARTS: dict[str, type[Start]] = {
    TotalDegreeStart.name: TotalDegreeStart,
    LinearProductStart.name: LinearProductStart,
    PolyhedralStart.name: PolyhedralStart,
}


def lasting(options: SolverOptions, name: Any, value: ArrayLike) -> NDArray:
    """The value, or the one of its shape that the checkpoint already has under this name."""
    array = np.asarray(value)
    if options.checkpoint:
        if stored := options.checkpoint.recall((name, array.shape)):
            return np.asarray(stored["value"])
        options.checkpoint.remember((name, array.shape), {"value": array})
    return array


def lasting_square(system: System, generator: np.random.Generator, options: SolverOptions) -> System:
    return square_up(system, generator, lambda drawn: lasting(options, ("multipliers", system.polynomials), drawn))


def lasting_scaling(system: System, options: SolverOptions, shifts: NDArray[np.int64] | None = None) -> ScaledSystem:
    scaled, n = scale_system(system, shifts), len(system.variables)
    found = np.concatenate([scaled.shifts, scaled.equation_powers])
    stored = lasting(options, ("scaling", system.polynomials, shifts), found)
    return scaled if np.array_equal(stored, found) else scale_system(system, stored[:n], stored[n:].tolist())


def lasting_start(
    square: System,
    choice: object,
    generator: np.random.Generator,
    options: SolverOptions,
    spread: float,
    watch: Report = lambda found: None,
) -> Start:
    """A stored start spares the search. The generator is then put where the search had left it."""
    checkpoint, name = options.checkpoint, ("start", square.polynomials, choice)
    if stored := checkpoint and checkpoint.recall(name):
        start = _STARTS[str(stored["kind"])].from_arrays(stored)
        start.mixed_volume = int(stored.get("mixed volume", 0))
        if start.count <= options.max_paths:
            state = json.loads(str(stored["generator"]))
            if state["bit_generator"] == generator.bit_generator.state["bit_generator"]:
                generator.bit_generator.state = state
            return start
    with search_reporter(options.progress) as show:

        def report(found: int) -> None:
            show(found)
            watch(found)

        start = choose_start(square, choice, generator, options.max_paths, spread, report)
    if checkpoint and not stored:
        state = json.dumps(generator.bit_generator.state)
        facts = {"kind": start.name, "generator": state, "mixed volume": start.mixed_volume}
        checkpoint.remember(name, start.to_arrays() | {key: np.array(value) for key, value in facts.items()})
    return start
