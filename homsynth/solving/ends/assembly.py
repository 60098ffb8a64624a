"""From the findings about a run to a result: distinct solutions, the account of the paths, and warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.scaling import shifted
from homsynth.solving.ends.endpoints import DISTANT, DIVERGED, FAILED, NONSINGULAR, SINGULAR, UNFINISHED, Endpoints
from homsynth.solving.ends.path_records import path_records, paths_of_roots
from homsynth.solving.options import SolverOptions
from homsynth.solving.proofs.precision import to_mpmath
from homsynth.solving.result import PathCounts, Solution, SolveResult
from homsynth.solving.root_table import RootTable
from homsynth.solving.running.runs import Run
from homsynth.solving.settling.case import Findings
from homsynth.solving.settling.tally import Balls, nearest_double
from homsynth.solving.unknowns import Unknowns

_SORTED_PARTS = 12
_NEEDS_MORE_THAN_DOUBLES = 1e12
"""A root with such a condition keeps the digits that it was found with, since a double may not tell it from another."""

NOT_ISOLATED = (
    "Some roots are not isolated: they fill a curve or a larger set. "
    "The solutions marked as not isolated are only samples of it."
)
LAST_DIGITS = (
    "The last digits of the rounded coefficients decide this answer: within their rounding, roots could appear, "
    "vanish, merge or turn real. Give exact numbers to settle it."
)
UNCOUNTED = (
    "Regeneration dropped paths before its last equation, and no exact count confirms that they led to no root, "
    "so roots may be missing. Another start system can check it."
)
_UNEXAMINED = "whether it is isolated, and its multiplicity"
_UNVERIFIED = "whether it is a nonsingular root"


def assembled(
    findings: Findings,
    run: Run,
    unknowns: Unknowns,
    shifts: NDArray[np.int64],
    start: str,
    options: SolverOptions,
) -> SolveResult:
    paths, variables = count_paths(findings.tally.verdicts), unknowns.names
    solutions = _distinct_solutions(findings, shifts, unknowns, options.record_paths)
    warnings = (*path_warnings(paths, run.planned), *_finding_warnings(findings, solutions), *findings.warnings)
    steps, records = run.steps + findings.steps, path_records(findings, shifts) if options.record_paths else None
    return SolveResult(
        variables, solutions, paths, start, options.seed, warnings, steps=steps, _unknowns=unknowns, _records=records
    )


def _distinct_solutions(
    findings: Findings, shifts: NDArray[np.int64], unknowns: Unknowns, with_paths: bool
) -> tuple[Solution, ...]:
    """Each root once, real ones first and then nonsingular ones."""
    tally, groups, natures = findings.tally, findings.groups, findings.natures
    rows = np.concatenate([groups.regular, np.array([rows[0] for rows in groups.singular], np.int64)])
    roots, count = tally.ends.take(rows), len(groups.regular)
    singular, undecided = roots.singular.copy(), np.full(len(rows), None)
    isolated, multiplicities = np.ones(len(rows), bool), np.ones(len(rows), np.int64)
    isolated[count:], multiplicities[count:] = [n.isolated for n in natures], [n.multiplicity for n in natures]
    undecided[count:] = [None if nature.is_established else _UNEXAMINED for nature in natures]
    if len(findings.unverified):
        doubted = np.isin(rows, findings.unverified)
        singular[doubted], isolated[doubted], undecided[doubted] = True, False, _UNVERIFIED

    others = {"singular": singular, "multiplicity": multiplicities, "isolated": isolated, "undecided": undecided}
    table = root_table(roots, shifts, unknowns, **others)
    solutions, real = list(table.solutions), table.real.copy()
    for k in np.flatnonzero(np.isin(roots.paths, list(tally.precise))) if tally.precise else ():
        solutions[k] = _from_balls(solutions[k], tally.precise[roots.paths[k]])
        real[k] = solutions[k].real
    if with_paths:
        pairs = zip(solutions, paths_of_roots(findings, rows), strict=True)
        solutions = [replace(solution, _paths=paths) for solution, paths in pairs]
    return tuple([solutions[k] for k in root_order(roots.points, (~isolated, singular, ~real)).tolist()])


def root_table(roots: Endpoints, shifts: NDArray[np.int64], unknowns: Unknowns, **others: NDArray) -> RootTable:
    sizes, real = np.abs(roots.points), np.asarray(~roots.points.imag.any(axis=1))
    accuracy = np.divide(roots.tolerances, sizes, out=np.zeros_like(sizes), where=sizes > 0).max(axis=1, initial=0)
    return RootTable(unknowns, shifted(roots.points, shifts), real, accuracy, roots.condition, others)


def root_order(points: NDArray, kinds: Sequence[NDArray] = ()) -> NDArray[np.int64]:
    """By their `kinds`, the last of which counts most, or else real ones first. A first axis may hold members."""
    # Single precision keeps the last digits from deciding the order of conjugate roots.
    keys = np.moveaxis(np.arcsinh(points.view(float)[..., :_SORTED_PARTS]).astype(np.float32), -1, 0)[::-1]
    return np.asarray(np.lexsort((*keys, *(kinds or [np.asarray(points.imag.any(axis=-1))]))))


def _from_balls(solution: Solution, balls: Balls) -> Solution:
    real = all(x.imag.contains(0) for x in balls)
    needs_digits = not solution.singular and solution.condition > _NEEDS_MORE_THAN_DOUBLES
    precise = tuple(to_mpmath(x, real) for x in balls) if needs_digits else None
    return replace(solution, point=tuple(map(nearest_double, balls)), real=real, precise_point=precise)


def _finding_warnings(findings: Findings, solutions: Sequence[Solution]) -> Iterator[str]:
    if findings.interrupted and not (findings.tally.verdicts == UNFINISHED).any():
        yield "Interrupted before all ends were checked, so roots may be missing."
    if findings.missing > 0:
        yield f"An exact count gives {findings.missing} more isolated roots than were established, with multiplicity."
    if findings.hangs_on_last_digits:
        yield LAST_DIGITS
    if findings.tally.is_beyond_doubles():
        yield "Some coordinates are beyond the range of floating point, and show as 0 or infinite."
    if any(nature.is_established and not nature.isolated for nature in findings.natures):
        yield NOT_ISOLATED
    yield from undecided_warnings(solutions)


def undecided_warnings(solutions: Sequence[Solution]) -> Iterator[str]:
    undecided = [solution.undecided for solution in solutions if solution.undecided]
    for question in dict.fromkeys(undecided):
        yield f"For {undecided.count(question)} of the solutions it is undecided {question}, so roots may be missing."


def count_paths(verdicts: NDArray) -> PathCounts:
    counts = [int(np.count_nonzero(verdicts == verdict)) for verdict in range(DISTANT + 1)]
    ends = counts[NONSINGULAR], counts[SINGULAR], counts[DIVERGED] + counts[DISTANT], counts[FAILED]
    return PathCounts(sum(ends), *ends)


def path_warnings(paths: PathCounts, planned: int) -> list[str]:
    warnings = []
    if paths.tracked < planned:
        warnings.append(f"Interrupted after {paths.tracked} of {planned} paths, so roots may be missing.")
    if paths.failed:
        warnings.append(
            f"{paths.failed} of {paths.tracked} paths failed, so roots may be missing. "
            "Another seed or start system may reach them."
        )
    return warnings
