"""Find the roots that hang on the last digits of rounded numbers, by nudging those numbers.

A root that the nudge moves by a good part of its size could as well be at infinity. If it is far out, rounding has made
it, and it is set apart. A root whose Jacobian the nudge changes could as well be multiple, or not real.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from homsynth.polynomials.gaussian import ZERO, Gaussian
from homsynth.polynomials.rounding import value_doubts
from homsynth.polynomials.scaling import ScaledSystem, scale_system
from homsynth.polynomials.system import System, nudged
from homsynth.solving.ends.assembly import LAST_DIGITS
from homsynth.solving.ends.endpoints import DIVERGED, Endpoints, snap_to_zero
from homsynth.solving.proofs.given_points import best_point
from homsynth.solving.result import PathCounts, Solution, SolveResult
from homsynth.solving.settling.case import Findings
from homsynth.solving.settling.nudging import PLAINLY_INFINITE, Probe
from homsynth.solving.squaring import satisfies_all

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_SAFE_MARGIN = 1e-3
_TINY_COEFFICIENT = 1e-9
_FAR = 1e3
_MOST_MAGNIFIED = 1e6
_SLACK = 8
_MINUS_ONE = Gaussian(fmpq(-1))
_LONG_BITS = 40


def may_be_rounded(system: System) -> bool:
    """A saved family no longer knows how it was read, so its long coefficients count too."""
    parts = (part for polynomial in system.polynomials for c in polynomial.values() for part in (c.real, c.imag))
    return system._rounding is not None or any(part.q > 1 and part.height_bits() > _LONG_BITS for part in parts)


def may_hang_on_last_digits(result: SolveResult, family: System, values: Sequence[Any]) -> bool:
    """A quick look, which spares most members of a family the making of their own equations."""
    doubt = max(family._rounding.size if family._rounding else 0.0, *map(max, value_doubts(values)))
    return doubt > 0 and any(_is_exposed(solution, doubt) for solution in result.solutions)


def exposed_condition(doubt: float) -> float:
    """A pair of roots merges when the coefficients change by about one over their condition squared."""
    return float((_SAFE_MARGIN / doubt) ** 0.5)


def _is_exposed(solution: Solution, doubt: float) -> bool:
    return not solution.singular and solution.condition > exposed_condition(doubt)


def _masked(solutions: Sequence[Solution], system: System, shifts: NDArray[np.int64], doubt: float) -> list[Solution]:
    """The condition leaves out a coordinate that is exactly 0, however nearly singular the Jacobian is in it."""
    if not (found := [s for s in solutions if not (s.singular or _is_exposed(s, doubt)) and 0 in s.point]):
        return []
    scaled = scale_system(System(system.variables, tuple(filter(None, system.polynomials))), shifts)
    points = scaled.scale(np.array([solution.point for solution in found], complex))
    jacobians = np.zeros((len(found), len(scaled.polynomials), len(shifts)), complex)
    with np.errstate(all="ignore"):
        for row, polynomial in enumerate(scaled.polynomials):
            exponents, coefficients = np.array(list(polynomial)), np.array([c for c, _ in polynomial.values()])
            for column, unit in enumerate(np.eye(len(shifts), dtype=int)):
                has = exponents[:, column] > 0
                terms = np.prod(points[:, None] ** (exponents[has] - unit), axis=2)
                jacobians[:, row, column] = terms @ (coefficients * exponents[:, column])[has]
        jacobians *= np.where(points == 0, 1, abs(points))[:, None]
        jacobians = np.nan_to_num(jacobians / abs(jacobians).max(axis=2, keepdims=True), posinf=0, neginf=0)
    return list(compress(found, np.linalg.svd(jacobians, compute_uv=False)[:, -1] < (doubt / _SAFE_MARGIN) ** 0.5))


def screened(result: SolveResult, system: System, shifts: NDArray[np.int64]) -> SolveResult:
    """`system` is the one that was read, with any zero equations."""
    if system._rounding is None:
        return result
    doubt = _doubt_of_coefficients(system, system._rounding.size)
    suspects = [s for s in result.solutions if _is_exposed(s, doubt)] + _masked(result.solutions, system, shifts, doubt)
    if system._rounding.is_coarse:
        suspects = [s for s in suspects if np.ldexp(np.abs(s.point), -shifts).max() > PLAINLY_INFINITE]
    if not suspects:
        return result
    probe = Probe(system, shifts)
    responses = {id(solution): probe.response(best_point(solution), solution.condition) for solution in suspects}
    loose = {key for key, response in responses.items() if response.is_loose}
    # A tiny coefficient skews the scaling, so the firm roots have a say in what is far.
    firm = np.abs([s.point for s in result.solutions if id(s) not in loose]).reshape(-1, len(shifts)).max(0, initial=0)
    usual = np.minimum(np.ldexp(1.0, shifts), np.where(firm > 0, firm, np.inf))
    sizes = {id(solution): (np.abs(solution.point) / usual).max() for solution in suspects}
    far = {key for key in loose if sizes[key] > _FAR}
    is_decided = any(sizes[key] < PLAINLY_INFINITE for key in loose)
    is_decided |= any(response.may_merge for key, response in responses.items() if key not in loose)
    is_decided |= bool(far) and system._rounding.is_coarse
    made = [solution for solution in result.solutions if id(solution) in far]
    kept = tuple(solution for solution in result.solutions if id(solution) not in far)
    moved = min(len(made), result.paths.nonsingular)
    paths = result.paths + PathCounts(nonsingular=-moved, diverged=moved)
    warnings = (
        (*result.warnings, LAST_DIGITS)
        if (is_decided or not kept) and LAST_DIGITS not in result.warnings
        else result.warnings
    )
    return replace(result, solutions=kept, rounding_roots=tuple(made), paths=paths, warnings=warnings)


def within_rounding(findings: Findings, scaled: ScaledSystem, doubt: float) -> Findings:
    """Of the roots of a squared-up system, those that meet all the equations as well as these agree with each other."""
    return roots_within(findings, partial(satisfies_all, scaled), doubt)


def roots_within(findings: Findings, satisfies: Callable[[NDArray, NDArray, float], NDArray], doubt: float) -> Findings:
    """The same, by a test that takes the points, their errors and the rounding of the coefficients."""
    tally, ends = findings.tally, findings.tally.ends
    tally.ends, tally.precise = ends._replace(points=ends.points.copy(), errors=blurred_errors(ends, doubt)), {}
    true = satisfies(ends.points, tally.ends.tolerances, max(1e-14, _SLACK * doubt))
    snap_to_zero(tally.ends)
    return only_true(findings, true)


def blurred_errors(ends: Endpoints, doubt: float) -> NDArray[np.float64]:
    """How far the ends may be from the roots of the equations that were meant before their numbers were rounded."""
    sizes, blur = np.abs(ends.points), _SLACK * doubt * np.minimum(ends.condition, _MOST_MAGNIFIED)[:, None]
    # A coordinate that should be 0 is off by the rounding of the others.
    return ends.errors + blur * np.maximum(sizes, np.minimum(sizes.max(axis=1, keepdims=True, initial=0), 1.0))


def only_true(findings: Findings, true: NDArray[np.bool_]) -> Findings:
    """Keep these rows of the ends. The paths to the others count as diverged."""
    tally, groups = findings.tally, findings.groups
    tally.verdicts[tally.ends.paths[~true]] = DIVERGED
    kept = [k for k, rows in enumerate(groups.singular) if true[rows[0]]]
    groups = groups._replace(regular=groups.regular[true[groups.regular]], singular=[groups.singular[k] for k in kept])
    natures = [findings.natures[k] for k in kept]
    return findings._replace(groups=groups, natures=natures, census=None, has_uncounted_sets=False)


def _doubt_of_coefficients(system: System, doubt: float) -> float:
    """A tiny coefficient may be what is left of a difference, and then far more doubtful than the numbers in it."""
    sizes = [[coefficient.log2_size() for coefficient in polynomial.values()] for polynomial in system.polynomials]
    if all(min(row) - max(*row, 0.0) > np.log2(_TINY_COEFFICIENT) for row in sizes if row):
        return doubt
    for own, moved in zip(system.polynomials, nudged(system, 1).polynomials, strict=True):
        for exponents, coefficient in own.items():
            if change := moved.get(exponents, ZERO) + coefficient * _MINUS_ONE:
                doubt = max(doubt, 2.0 ** min(change.log2_size() - coefficient.log2_size(), 0.0))
    return doubt
