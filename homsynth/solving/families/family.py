"""A solved family, from which any member's roots cost one path each.

The method is that of Morgan and Sommese, "Coefficient-parameter polynomial continuation" (1989).
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import InputError, Interrupted
from homsynth._files import FilePath
from homsynth.polynomials.containers import listed_rows
from homsynth.polynomials.rounding import may_be_residues
from homsynth.polynomials.system import System, member
from homsynth.solving.ends.assembly import assembled
from homsynth.solving.ends.assumptions import need_only_signs
from homsynth.solving.ends.hidden_sets import with_verdict_on_sets
from homsynth.solving.ends.last_digits import may_be_rounded, may_hang_on_last_digits, only_true, screened
from homsynth.solving.ends.misreadings import with_misreadings
from homsynth.solving.families.plain_members import Outline, plain_results
from homsynth.solving.families.segments import between, segment_homotopy, segment_route
from homsynth.solving.families.storage import SavedFamily, check_roots, opened_family, save_family
from homsynth.solving.families.surplus import Surplus
from homsynth.solving.families.symmetry import Orbits, Symmetry
from homsynth.solving.families.values import Values, double_doubles, ordered_members
from homsynth.solving.options import DEFAULT_SEED, Progress, SolverOptions
from homsynth.solving.proofs.finishing import finish
from homsynth.solving.result import SolveResult
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.resources import with_resources
from homsynth.solving.running.runs import Paths, Run, track_all, track_with_detours
from homsynth.solving.settling.case import Case, Findings, as_tracked, is_beyond_doubt
from homsynth.solving.settling.inquiry import settle
from homsynth.solving.solve import solve_system, with_other_components
from homsynth.solving.unknowns import Unknowns
from homsynth.tracking.homotopy import Homotopy

if TYPE_CHECKING:
    from homsynth.algebraic.lifting import Lifting

_MOST_FRESH_PATHS = 5_000


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """A system with parameters, and the nonsingular roots of one generic member.

    Make one with `solve_family`, `monodromy` or `load_family`. If the equations are no polynomials, `system`,
    `generic_values` and `roots` are those of their polynomial form. Members are still in the given symbols.

    Attributes:
        system: The equations, with their parameters.
        generic_values: The generic member's parameters.
        roots: One row for each root of the generic member.
        complete: Whether these are all of them, by a bound or by a count that the user gave. If not, each member's
            result warns that roots may be missing.
        reason: Why the search for them stopped.
        symmetries: As in `monodromy`.
    """

    system: System
    generic_values: tuple[complex, ...]
    roots: NDArray[np.complex128]
    complete: bool
    reason: str
    symmetries: tuple[Symmetry, ...] = ()
    _surplus: Surplus | None = field(default=None, kw_only=True)
    _lifting: "Lifting | None" = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        claim = "all" if self.complete else "perhaps not all"
        return f"<Family in {', '.join(self._given.parameters)}: {len(self.roots)} roots, {claim}. {self.reason}>"

    def solve(
        self,
        values: Values,
        *,
        certify: bool = False,
        digits: int | None = None,
        record_paths: bool = False,
        seed: int = DEFAULT_SEED,
        threads: int | None = None,
        progress: Progress | bool | None = None,
    ) -> SolveResult:
        """The roots of one member.

        Args:
            values: Of the parameters, as a mapping or in their order.
            certify: Prove the roots, and whether they are all.
            digits: Refine the nonsingular roots to this many digits, in `Solution.precise_point`.
            record_paths: Keep a record of how each path ended and why, in `SolveResult.path_records`.
            seed: Of the solver's random choices. The same seed gives the same answer.
            threads: How many to use. None takes one for each processor. The answer does not depend on it.
            progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once
                a run gets long.
        """
        options = SolverOptions(seed, threads, progress, certify=certify, record_paths=record_paths)
        try:
            return solve_members(self, [values], options, digits)[0]
        except Interrupted as interruption:
            raise Interrupted(interruption.result[0]) from None

    def solve_many(
        self,
        targets: Iterable[Values],
        *,
        record_paths: bool = False,
        seed: int = DEFAULT_SEED,
        threads: int | None = None,
        progress: Progress | bool | None = None,
        checkpoint: FilePath | None = None,
        scheduler: Any = None,
    ) -> list[SolveResult]:
        """The roots of many members. Their paths share lanes and threads, which is much faster than one by one.

        Args:
            targets: For each member, the values of the parameters. It gets the answer that `solve` gives.
            record_paths: Keep a record of how each path ended and why, in `SolveResult.path_records`.
            seed: Of the solver's random choices. The same seed gives the same answer.
            threads: How many to use. None takes one for each processor. The answer does not depend on it.
            progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once
                a run gets long.
            checkpoint: A folder that records progress, from which a stopped run can go on.
            scheduler: The address of a Dask cluster that you trust, or its client.
        """
        members = ordered_members(self._given, listed_rows(targets, "targets"))
        identity = {"family": self.system.polynomials, "list of targets": members}
        options = SolverOptions(seed, threads, progress, record_paths=record_paths)
        with with_resources(options, checkpoint, scheduler, identity) as options:
            return solve_members(self, members, options)

    def save(self, path: FilePath) -> None:
        """Write a file for `load_family`. Symmetries are code and are not saved.

        Args:
            path: The file.
        """
        fields = self.system, self.generic_values, self.roots, self.complete, self.reason
        save_family(SavedFamily(*fields, self._surplus, self._lifting), path)

    @property
    def _given(self) -> System:
        """It has the names that the user knows."""
        return self._lifting.given if self._lifting else self.system

    @property
    def _square(self) -> System:
        return self._surplus.square if self._surplus else self.system

    @property
    def _extraneous(self) -> NDArray[np.complex128]:
        return self._surplus.extraneous if self._surplus else self.roots[:0]

    @property
    def _warnings(self) -> tuple[str, ...]:
        """Those of every member."""
        warning = f"The family's {len(self.roots)} roots may not be all, so roots may be missing."
        return () if self.complete else (warning,)

    @cached_property
    def _homotopy(self) -> Homotopy:
        return segment_homotopy(self._square)

    @cached_property
    def _orbits(self) -> Orbits:
        return Orbits(self.roots, self.symmetries, self._extraneous)


def load_family(path: FilePath, symmetries: Sequence[Symmetry] = ()) -> Family:
    """Read what `Family.save` wrote, and check that its roots are roots.

    Args:
        path: The file.
        symmetries: Those of the family, if they are to be used. A file does not hold them.
    """
    with opened_family(path) as saved:
        family = Family(*saved[:-2], tuple(symmetries), _surplus=saved.surplus, _lifting=saved.lifting)
        check_roots(saved, family._homotopy)
    require_plain_symmetries(family.symmetries, saved.lifting)
    return family


def require_plain_symmetries(symmetries: Sequence[Symmetry], lifting: "Lifting | None") -> None:
    if symmetries and lifting and not lifting.keeps_unknowns:
        raise InputError("Symmetries need equations that are polynomials in the unknowns.")


def solve_members(
    family: Family, targets: Iterable[Values], options: SolverOptions, digits: int | None = None
) -> list[SolveResult]:
    members = ordered_members(family._given, targets)
    members = list(map(family._lifting.values_for, members)) if family._lifting else members
    if not members:
        return []
    parts = double_doubles(members)
    source = _paths_to(family, parts[..., 0], parts[..., 1], options)
    whole = track_all(source, options)
    is_final = need_only_signs(family.system._assumptions) and not (family._lifting or options.certify)
    is_final &= digits is None
    outline = Outline(family.system, family._surplus, len(family.roots), family._warnings)
    plain = {} if options.record_paths else plain_results(outline, parts[..., 0], whole, options.seed, is_final)
    results, interrupted = [], whole.interrupted

    def found(k: int) -> SolveResult:
        if k in plain:
            return plain[k]
        run = replace(_share(whole, k, source.root_count), interrupted=interrupted)
        return _member_result(family, members[k], parts[k], run, options)

    for k, values in enumerate(members):
        try:
            is_ready = is_final and k in plain
            results.append(plain[k] if is_ready else _member_answer(family, values, partial(found, k), options, digits))
        except Interrupted as interruption:
            results.append(interruption.result)
            interrupted = True
    if interrupted:
        raise Interrupted(results)
    return results


def _member_answer(
    family: Family, values: list[Any], find: Callable[[], SolveResult], options: SolverOptions, digits: int | None
) -> SolveResult:
    """In the given unknowns, with the proofs and digits that were asked for."""
    own = partial(member, family.system, values)
    if family._lifting:
        from homsynth.solving.lifted.recovery import recovered  # It imports sympy, which is slow.

        return recovered(find, family._lifting, own, solve_system, options, digits)
    try:
        result = find()
        if options.certify or digits is not None:
            system = own()
            square = member(family._square, values) if family._surplus else system
            result = finish(result, system, square, options, digits, square.total_degree)
    except Interrupted as interruption:
        raise Interrupted(with_misreadings(interruption.result, family.system, own)) from None
    return with_misreadings(result, family.system, own)


def track_member(family: Family, values: NDArray | Sequence[complex], options: SolverOptions) -> Run:
    """One member's path ends as they are. Special members have many singular ones, whose multiplicities are costly."""
    return track_with_detours(_paths_to(family, np.asarray(values), 0j, options), options)


def _paths_to(family: Family, targets: NDArray, remainders: NDArray | complex, options: SolverOptions) -> Paths:
    return member_paths(family, between(family._homotopy, family.generic_values, targets, remainders), options)


def member_paths(family: Family, segment: Homotopy, options: SolverOptions) -> Paths:
    """The `segment` begins at the generic member, perhaps in other parameters than the family's own."""
    turn = float(lasting(options, "turn to a member", np.random.default_rng([options.seed, 2]).uniform(-0.5, 0.5)))
    homotopy = replace(segment, first_time=segment.first_time + 1j * turn)
    starts = family._orbits.representatives
    orbits = family._orbits.complete if family.symmetries else None
    identity = family.system.polynomials, starts, len(family.symmetries)
    return Paths(homotopy, len(starts), lambda indices, care, stop: starts[indices], lambda: identity, orbits)


def _share(run: Run, member: int, count: int) -> Run:
    """One member's part of a run, with its paths numbered from 0."""
    bounds = [member * count, (member + 1) * count]
    ends = run.endpoints.take(slice(*np.searchsorted(run.endpoints.paths, bounds)))
    steps = run.steps * count // max(run.planned, 1)
    return Run(run.verdicts[slice(*bounds)], ends._replace(paths=ends.paths - bounds[0]), steps, run.interrupted)


def _member_findings(
    family: Family, values: list[Any], parts: NDArray, run: Run, options: SolverOptions
) -> tuple[Findings, Run]:
    system, surplus, shifts = family.system, family._surplus, np.zeros(len(family.system.variables), np.int64)
    are_true = run.endpoints.paths < run.planned - len(family._extraneous)
    if run.interrupted or (is_beyond_doubt(run) and _are_told_apart(surplus, run, are_true, parts[None, :, 0])):
        findings = as_tracked(run, Case(system, shifts, is_bound=False))
        if surplus:
            findings = only_true(findings, surplus.are_roots(run.endpoints, values) if run.interrupted else are_true)
        return findings, run
    # An end is settled by its own path, which the image under a symmetry lacks.
    plain = replace(family, symmetries=()) if family.symmetries else family
    source = _paths_to(plain, parts[:, 0], parts[:, 1], options)
    run = track_with_detours(source, options, None if family.symmetries else run)
    route = partial(segment_route, family._square, family.generic_values, values)
    # The generic member of a rounded family may have had roots that were set apart, and that a census would count.
    is_bound = family.complete and not may_be_rounded(system)
    own = member(system, values)
    case = Case(own, shifts, is_bound, source, route, as_read=own)
    return surplus.settled(run, case, values, options) if surplus else settle(run, case, options), run


def _are_told_apart(surplus: Surplus | None, run: Run, are_true: NDArray[np.bool_], doubles: NDArray) -> bool:
    if surplus is None:
        return True
    members = np.zeros(len(are_true), np.int64)
    return not may_be_residues(doubles)[0] and all(surplus.are_told_apart(run.endpoints, are_true, doubles, members))


def _member_result(family: Family, values: list[Any], parts: NDArray, run: Run, options: SolverOptions) -> SolveResult:
    """`parts` are the values in double-double."""
    system, shifts = family.system, np.zeros(len(family.system.variables), np.int64)
    findings, run = _member_findings(family, values, parts, run, options)
    result = assembled(findings, run, Unknowns(system.variables), shifts, "parameter", options)
    if findings.census and findings.census.has_other_components and not findings.interrupted:
        generator = np.random.default_rng([options.seed, 3])
        result = with_other_components(result, member(system, values), findings.census, generator, options)
    if not findings.interrupted and result.paths.failed and family.complete:
        result = _solved_afresh(member(system, values), result, options)
    elif not findings.interrupted and may_hang_on_last_digits(result, system, values):
        result = screened(result, member(system, values), shifts)
    result = with_verdict_on_sets(result, findings, family._square.total_degree)
    if not family.complete:
        result = replace(result, warnings=(*result.warnings, *family._warnings))
    if findings.interrupted:
        raise Interrupted(result)
    return result


def _solved_afresh(system: System, failed: SolveResult, options: SolverOptions) -> SolveResult:
    """A generic root may be so ill-conditioned that its doubles do not lead to it. A start system needs none."""
    with suppress(InputError):
        fresh = solve_system(system, replace(options, certify=False, max_paths=_MOST_FRESH_PATHS))
        if not fresh.paths.failed:
            return fresh
    return screened(failed, system, np.zeros(len(system.variables), np.int64))
