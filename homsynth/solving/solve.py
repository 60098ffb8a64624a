"""Find every isolated root of a polynomial system."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from homsynth._errors import InputError, Interrupted
from homsynth._files import FilePath
from homsynth.algebraic.reading import read_equations
from homsynth.census.count import Census
from homsynth.polynomials.scaling import ScaledSystem
from homsynth.polynomials.system import System
from homsynth.solving.ends.assembly import assembled
from homsynth.solving.ends.hidden_sets import with_hidden_set, with_verdict_on_sets
from homsynth.solving.ends.last_digits import screened, within_rounding
from homsynth.solving.ends.misreadings import with_misreadings
from homsynth.solving.ends.resolution import resolution_for
from homsynth.solving.multistart.shortcut import NEWTON, Answered, Shortcut
from homsynth.solving.native import straight_paths, straight_route
from homsynth.solving.options import DEFAULT_MAX_PATHS, DEFAULT_SEED, Progress, SolverOptions, require_integer
from homsynth.solving.own_start import StartSystem, own_paths
from homsynth.solving.proofs.finishing import finish, proves_no_root
from homsynth.solving.proofs.precision import MAX_DIGITS
from homsynth.solving.regeneration.ascent import Problem
from homsynth.solving.regeneration.search import regenerate
from homsynth.solving.regeneration.trial import regenerate_if_cheaper
from homsynth.solving.result import PathCounts, SolveResult
from homsynth.solving.running.lasting_choices import lasting, lasting_scaling, lasting_square, lasting_start
from homsynth.solving.running.memory import require_memory
from homsynth.solving.running.resources import with_resources
from homsynth.solving.running.runs import Paths, Run, track_with_detours
from homsynth.solving.settling.case import Case, Findings, Section, is_beyond_doubt
from homsynth.solving.settling.inquiry import settle
from homsynth.solving.settling.sparing import track_sparingly
from homsynth.solving.squaring import with_manifold_last, without_zero_equations
from homsynth.solving.start_choice import REGENERATION, Start
from homsynth.solving.unknowns import Unknowns
from homsynth.starts.structure import ProductStructure

if TYPE_CHECKING:
    from homsynth.algebraic.lifting import Lifting

_BLACK_BOX_WARNING = "PHCpack's black box does not report the paths that it drops, so roots may be missing."
_MOST_PATHS_TO_FALL_BACK_ON = 100_000

StartChoice = str | ProductStructure | StartSystem


def solve(
    equations: System | Iterable[Any],
    variables: Sequence[Any] | None = None,
    *,
    parameters: Mapping[Any, Any] | None = None,
    start: StartChoice = "auto",
    certify: bool = False,
    digits: int | None = None,
    record_paths: bool = False,
    backend: str = "native",
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    max_paths: int = DEFAULT_MAX_PATHS,
    progress: Progress | bool | None = None,
    checkpoint: FilePath | None = None,
    scheduler: Any = None,
) -> SolveResult:
    """Find all isolated roots of polynomial or other algebraic equations.

    Besides polynomials, they may hold quotients, roots, sines and other circular functions, conjugates, absolute values
    and matrices. No root is at a pole or on a wrong branch, and an angle comes once for a whole turn.

    Coefficients are exact. A float counts as the shortest decimal that prints it, so 0.1 is a tenth, and constants such
    as `sp.pi` keep their true values. Values and points are sequences, or mappings by symbol or name, and never sets.
    Assumptions such as `positive` do not limit the search: a warning says how many roots break them, and the others
    are the result's `admissible_solutions`. `rational` and `irrational` are checked only as `real`.

    Args:
        equations: A `System`, or sympy expressions or equations in any iterable but a dict. Fewer than the unknowns are
            refused. Random multiples of surplus ones are added to the others, and a path to a root of only that square
            system counts as diverged.
        variables: The unknowns, in order. By default, all symbols without a value. Those, and a set, are sorted by
            name, with x2 before x10.
        parameters: A value for each other symbol. For many values, see `solve_family`.
        start: "total-degree"; "glp", a general linear product found by a heuristic; "polyhedral", with constant terms
            added so that it covers zero coordinates; "regeneration", which goes equation by equation; a
            `ProductStructure`; or a `StartSystem`. "auto" takes the cheapest of the first three, counting the work of
            finding it, and "polyhedral" whenever the scaled coefficients span more than five decades. Where an exact
            count shows that most of those paths would be wasted, it first seeks that many roots by Newton's method
            from random points, and then by regeneration.
        certify: Prove the roots, and whether they are all.
        digits: Refine the nonsingular roots to this many digits, in `Solution.precise_point`.
        record_paths: Keep a record of how each path ended and why, in `SolveResult.path_records`.
        backend: Who tracks the paths: "native" or "phcpy".
        seed: Of the solver's random choices. The same seed gives the same answer.
        threads: How many to use. None takes one for each processor. The answer does not depend on it.
        max_paths: Refuse a system that needs more paths.
        progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once a
            run gets long.
        checkpoint: A folder that records progress, from which a stopped run can go on.
        scheduler: The address of a Dask cluster that you trust, or its client.

    Raises:
        InputError: An argument is unusable.
        Interrupted: Ctrl-C. It holds the roots found so far.

    Examples:
        >>> x, y = sp.symbols("x y")
        >>> result = homsynth.solve([x**2 + y**2 - 5, x * y - 2], certify=True)
        >>> len(result.real_solutions), result.complete
        (4, True)
    """
    if parameters is not None and not isinstance(parameters, Mapping):
        raise InputError("parameters must map each parameter to its value. For many values, use solve_family.")
    system, lifting = read_equations(equations, variables, values=parameters)
    options = SolverOptions(seed, threads, progress, backend, certify, max_paths, record_paths=record_paths)
    return solve_with_resources(system, options, start, digits, checkpoint, scheduler, lifting)


def solve_with_resources(
    system: System,
    options: SolverOptions,
    start: StartChoice,
    digits: int | None,
    checkpoint: FilePath | None,
    scheduler: Any,
    lifting: "Lifting | None" = None,
) -> SolveResult:
    # The roots of a user's start are left out, since their last bits change with the machine that found them.
    named_start = {"start system": start.equations} if isinstance(start, StartSystem) else {"start": start}
    identity = {"system": (system.variables, system.polynomials), **named_start}
    with with_resources(options, checkpoint, scheduler, identity) as options:
        if lifting:
            from homsynth.solving.lifted.recovery import recovered  # It imports sympy, which is slow.

            require_start_by_name(start, lifting)
            find = partial(solve_system, system, replace(options, certify=False), start)
            return recovered(find, lifting, lambda: system, solve_system, options, digits)
        try:
            return with_misreadings(solve_system(system, options, start, digits), system)
        except Interrupted as interruption:
            raise Interrupted(with_misreadings(interruption.result, system)) from None


def require_start_by_name(start: StartChoice, lifting: "Lifting | None") -> None:
    if lifting and not (isinstance(start, str) or lifting.keeps_unknowns):
        raise InputError("A start of your own needs equations that are polynomials in the unknowns.")


def solve_system(
    system: System,
    options: SolverOptions,
    start: StartChoice = "auto",
    digits: int | None = None,
    *,
    section: Section | None = None,
    samples_sets: bool = True,
) -> SolveResult:
    if digits is not None:
        require_integer("digits", digits, least=1, most=MAX_DIGITS)
    if _is_contradictory(system):
        complete = proves_no_root(system) if options.certify else None
        empty = SolveResult(system.variables, (), PathCounts(), "total-degree", options.seed, complete=complete)
        return replace(empty, other_components="none", _records=() if options.record_paths else None)
    given, system = system, without_zero_equations(system)
    require_memory(system)
    generator = np.random.default_rng(options.seed)
    scaled = lasting_scaling(system, options)
    square = section.square if section else _squared(system, scaled, start, generator, options)
    problem = _problem(given, system, square, scaled, section, options)
    run, start_name, findings = _run_backend(problem, start, options, generator)
    if len(system) > len(square) and system._rounding:
        findings = within_rounding(findings, scaled, system._rounding.size)
    seeks_all_roots = options.backend == "native" and not isinstance(start, StartSystem)
    result = assembled(findings, run, Unknowns(given.variables, given._symbols), scaled.shifts, start_name, options)
    if start_name == "phcpy":
        result = replace(result, warnings=(*result.warnings, _BLACK_BOX_WARNING))
    if findings.interrupted:
        raise Interrupted(with_verdict_on_sets(result, findings, 0))
    try:
        result = screened(result, given, scaled.shifts)
        if seeks_all_roots and samples_sets:
            result = with_other_components(result, system, findings.census, generator, options)
    except KeyboardInterrupt:
        raise Interrupted(
            replace(result, warnings=(*result.warnings, "Interrupted while checking the roots."))
        ) from None
    bound = run.planned if seeks_all_roots and start_name not in (REGENERATION, NEWTON) else square.total_degree
    bound = findings.reached_bound or bound
    result = with_verdict_on_sets(result, findings, bound, len(run.endpoints.paths) * is_beyond_doubt(run))
    return finish(result, system, square, options, digits, bound)


def with_other_components(
    result: SolveResult, system: System, census: Census | None, generator: np.random.Generator, options: SolverOptions
) -> SolveResult:
    """Add a sample of a curve or surface of roots, if there is one and no path ended on it."""
    if result.paths.failed or not all(solution.isolated for solution in result.solutions):
        return result
    quiet = replace(options, progress=False, certify=False)
    return with_hidden_set(result, system, census, generator, lambda part: solve_system(part, quiet))


def _is_contradictory(system: System) -> bool:
    """Whether an equation says that a nonzero number is zero."""
    return not system.parameters and any(p and not d for p, d in zip(system.polynomials, system.degrees, strict=True))


def _squared(
    system: System, scaled: ScaledSystem, start: StartChoice, generator: np.random.Generator, options: SolverOptions
) -> System:
    """A start that the user chose may be made for the plain combination, and so are the logs of earlier releases."""
    if start == "auto" and (marked := with_manifold_last(system, scaled)) is not system:
        is_fresh = not (options.checkpoint and options.checkpoint.has_unread_logs)
        system = marked if lasting(options, ("keeps a manifold", system.polynomials), is_fresh) else system
    return lasting_square(system, generator, options)


def _problem(
    given: System, system: System, square: System, scaled: ScaledSystem, section: Section | None, options: SolverOptions
) -> Problem:
    scaled_square = scaled if len(system) == len(square) else lasting_scaling(square, options, scaled.shifts)
    resolution = resolution_for(system, scaled)
    case = Case(square, scaled.shifts, is_bound=False, spread=resolution.spread, as_read=given, section=section)
    if len(system) > len(square) and not system._rounding:  # Taken exactly, rounded ones would have no root in common.
        case = replace(case, system=system, surplus=scaled)
    return Problem(square, scaled_square, resolution, case)


def _run_backend(
    problem: Problem, start: StartChoice, options: SolverOptions, generator: np.random.Generator
) -> tuple[Run, str, Findings]:
    square, scaled, resolution, case = problem
    if options.backend == "phcpy":
        from homsynth.solving.phcpy.backend import run_phcpy

        run, name = run_phcpy(square, scaled, start, options, generator)
    elif isinstance(start, StartSystem):
        turn = float(lasting(options, "turn from a start", generator.uniform(0.3, math.pi - 0.3)))
        source, route = own_paths(square, start, scaled.shifts, resolution, turn)
        run, name, case = track_with_detours(source, options), "user", replace(case, source=source, route=lambda: route)
    elif start == REGENERATION:
        return _regenerated(problem, options, generator)
    elif start == "auto":
        return _cheapest_way(problem, options, generator)
    else:
        chosen = lasting_start(square, start, generator, options, resolution.spread)
        return _from_start(problem, chosen, straight_paths(scaled, chosen, resolution), options, may_count=True)
    return run, name, settle(run, case, options)


def _from_start(
    problem: Problem, start: Start, source: Paths, options: SolverOptions, may_count: bool
) -> tuple[Run, str, Findings]:
    route = partial(straight_route, problem.square, problem.scaled, start)
    run, case = track_sparingly(source, problem.case, options, may_count)
    case = replace(case, is_bound=True, source=source, route=route, most_roots=start.mixed_volume)
    return run, start.name, settle(run, case, options)


def _cheapest_way(
    problem: Problem, options: SolverOptions, generator: np.random.Generator
) -> tuple[Run, str, Findings]:
    """Where most paths would be wasted, Newton's method is tried first, and then regeneration."""
    shortcut, resolution = Shortcut(problem, options), problem.resolution
    try:
        shortcut.before_search()
        chosen = lasting_start(problem.square, "auto", generator, options, resolution.spread, shortcut.during_search)
        source = straight_paths(problem.scaled, chosen, resolution)
        shortcut.after_search(chosen, source)
    except Answered as answer:
        return answer.run, NEWTON, answer.findings
    problem = problem._replace(case=replace(problem.case, census=shortcut.census))
    if found := regenerate_if_cheaper(problem, chosen, options):
        return found[0], REGENERATION, found[1]
    return _from_start(problem, chosen, source, options, may_count=False)  # The shortcut has weighed a census.


def _regenerated(problem: Problem, options: SolverOptions, generator: np.random.Generator) -> tuple[Run, str, Findings]:
    """Witness points are handed on in doubles, which loses the worst conditioned. A start system has none to lose."""
    run, findings = regenerate(problem, options)
    is_small = problem.square.total_degree <= min(options.max_paths, _MOST_PATHS_TO_FALL_BACK_ON)
    if is_small and findings.shortfall and not findings.interrupted:
        other_run, name, other = _run_backend(problem, "auto", options, generator)
        if other.interrupted or other.shortfall < findings.shortfall:
            return replace(other_run, steps=other_run.steps + run.steps + findings.steps), name, other
    return run, REGENERATION, findings
