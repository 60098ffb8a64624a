"""Put a result in its author's terms, and warn when the roots suggest that the equations say something else."""

from collections.abc import Callable
from dataclasses import replace

from homsynth.polynomials.system import System
from homsynth.solving.ends.assumptions import with_assumptions
from homsynth.solving.result import SolveResult
from homsynth.solving.unknowns import Unknowns


def with_misreadings(result: SolveResult, system: System, solved: Callable[[], System] | None = None) -> SolveResult:
    """If `system` is a family, `solved` makes the member, which is seldom needed."""
    result = with_assumptions(result, system._assumptions, solved or (lambda: system))
    doubts = [system._unit_doubt] if system._unit_doubt and not result.solutions else []
    unknowns = Unknowns(result.variables, system._symbols)
    if unknowns == result._unknowns:  # Each root would be copied for another object.
        unknowns = result._unknowns
    return replace(result, warnings=(*result.warnings, *system._notes, *doubts), _unknowns=unknowns)
