"""Make a family by solving one generic member from a start system."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth.algebraic.reading import read_equations
from homsynth.polynomials.system import System, member
from homsynth.solving.ends.assembly import LAST_DIGITS, UNCOUNTED
from homsynth.solving.families.family import Family
from homsynth.solving.families.surplus import surplus_of
from homsynth.solving.multistart.shortcut import NEWTON
from homsynth.solving.options import DEFAULT_SEED, Progress, SolverOptions
from homsynth.solving.result import SolveResult
from homsynth.solving.solve import StartChoice, require_start_by_name, solve_system
from homsynth.starts.base import random_phases


def solve_family(
    equations: System | Iterable[Any],
    parameters: Sequence[Any] = (),
    variables: Sequence[Any] | None = None,
    *,
    start: StartChoice = "auto",
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | bool | None = None,
) -> Family:
    """Solve a member with random complex parameters, which has as many nonsingular roots as any member has.

    Args:
        equations: As in `solve`.
        parameters: The symbols that vary from member to member. There must be at least as many equations as
            other symbols.
        variables: The unknowns, in order. By default, all other symbols, sorted by name.
        start: The start system for the generic member, as in `solve`.
        seed: Of the solver's random choices. The same seed gives the same answer.
        threads: How many to use. None takes one for each processor. The answer does not depend on it.
        progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once a
            run gets long.

    Examples:
        >>> x, p = sp.symbols("x p")
        >>> family = homsynth.solve_family([x**2 - p], parameters=[p])
        >>> [len(member.real_solutions) for member in family.solve_many([[4], [-4]])]
        [2, 0]
    """
    options = SolverOptions(seed, threads, progress)
    system, lifting = read_equations(equations, variables, parameters)
    require_start_by_name(start, lifting)
    surplus = surplus_of(system, options)
    generator = np.random.default_rng([seed, 1])
    drawn = random_phases(generator, len(system.parameters)) * generator.uniform(0.7, 1.4, len(system.parameters))
    values = tuple(drawn.tolist())
    result = solve_system(member(system, values, are_exact=True), options, start)
    roots, (complete, reason) = _followed(result), _claim(result)
    if surplus:
        of_square = solve_system(member(surplus.square, values, are_exact=True), options, start)
        surplus = replace(surplus, extraneous=_extraneous(_followed(of_square), roots))
        if complete and not _claim(of_square)[0]:
            complete, reason = _claim(of_square)
        elif complete and not len(roots):
            reason += " It has no root, but special members may."
    return Family(system, values, roots, complete, reason, _surplus=surplus, _lifting=lifting)


def _followed(result: SolveResult) -> NDArray[np.complex128]:
    return result.points[[not solution.singular for solution in result.solutions]]


def _claim(result: SolveResult) -> tuple[bool, str]:
    """Whether a generic member's nonsingular roots lead to all isolated roots of any other, and why."""
    if result.paths.failed:
        return False, f"{result.paths.failed} of the paths to a generic member failed."
    if UNCOUNTED in result.warnings:
        return False, "No exact count confirms that regeneration reached every root of a generic member."
    if any(solution.undecided for solution in result.solutions):
        return False, "Some ends of the paths to a generic member could not be decided."
    if LAST_DIGITS in result.warnings:
        return False, "The last digits of the rounded coefficients decide how many roots there are."
    if any(solution.singular and solution.isolated for solution in result.solutions):
        return False, "Some roots are multiple in every member, and those cannot be followed."
    if result.start == NEWTON:
        return True, f"All {result.paths.tracked} roots of an exact count were found for a generic member."
    curves = " Every member also has roots that are not isolated, which are left out." if result.paths.singular else ""
    return result.start != "user", f"All {result.paths.tracked} paths to a generic member were followed.{curves}"


def _extraneous(of_square: NDArray, roots: NDArray) -> NDArray[np.complex128]:
    """Each true root is one of the square system too. Taking the nearest needs no tolerance."""
    if not len(of_square):
        return of_square
    return np.delete(of_square, [np.abs(of_square - root).max(axis=1).argmin() for root in roots], axis=0)
