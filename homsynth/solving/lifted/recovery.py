"""From the result for a lifted system to the result for the given equations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import Literal

import numpy as np
from flint import acb

from homsynth._errors import Interrupted
from homsynth._precision import bits_for, working_bits
from homsynth.algebraic.lifting import BRANCH_POINT, CUT, DOUBLE_SLACK, GUARD_BITS, Lifting, blurred
from homsynth.polynomials.system import System, nudged, with_doubtful_terms
from homsynth.solving.ends.assembly import LAST_DIGITS, NOT_ISOLATED
from homsynth.solving.ends.equal_points import cluster
from homsynth.solving.ends.misreadings import with_misreadings
from homsynth.solving.lifted.examination import Examiner, Finding
from homsynth.solving.lifted.sets import Solve, survey
from homsynth.solving.options import SolverOptions, require_integer
from homsynth.solving.proofs.certification import NO_ROOT_NEAR
from homsynth.solving.proofs.finishing import SINGULAR_ROOT, proves_no_root, rough_warnings, unproved_warnings
from homsynth.solving.proofs.given_points import best_point
from homsynth.solving.proofs.precision import MAX_DIGITS, to_mpmath, with_digits
from homsynth.solving.result import PathCounts, Solution, SolveResult
from homsynth.solving.start_choice import reaches_a_bound

# Take the thresholds and factors here as rules of thumb.
_ERROR_FACTOR = 100
"""Doubles decide a branch only if it holds for so much more than their estimated error."""
_SMALL_RADICAL = 1e-6
_NUDGES = 6
_SAME = 1e-12
_SAME_SINGULAR = 1e-7

_WHICH_SIDE = "on which side of a branch cut it lies, and so whether it is a root"
_WHETHER_ISOLATED = "whether it is isolated"
_COMPLEX_SET = (
    "The equations in the real and imaginary parts have a curve or larger set of complex roots. No real curve was "
    "found on it, but roots that lie on it may be missing."
)


@dataclass
class _Candidate:
    """A root of the lifted system."""

    solution: Solution
    is_root: bool = True
    finding: Finding | None = None
    doubt: str | None = None
    hangs_on_last_digits: bool = False


def recovered(
    find: Callable[[], SolveResult],
    lifting: Lifting,
    system: Callable[[], System],
    solve: Callable[[System, SolverOptions], SolveResult],
    options: SolverOptions,
    digits: int | None,
) -> SolveResult:
    """`find` solves the lifted system, without proofs. A family's member is seldom needed, so `system` makes it."""
    if digits is not None:
        require_integer("digits", digits, least=1, most=MAX_DIGITS)
    try:
        result = find()
    except Interrupted as interruption:
        raise Interrupted(_Recovery(lifting, system).of(interruption.result)) from None
    try:
        quiet = replace(options, progress=False, certify=False, record_paths=False)
        return _Recovery(lifting, system, options.certify, digits).of(result, lambda part: solve(part, quiet))
    except KeyboardInterrupt:
        result = replace(result, warnings=(*result.warnings, "Interrupted while checking the roots."))
        raise Interrupted(_Recovery(lifting, system).of(result)) from None


class _Recovery:
    def __init__(
        self, lifting: Lifting, system: Callable[[], System], certify: bool = False, digits: int | None = None
    ) -> None:
        self._lifting, self._make_system, self._certify, self._digits = lifting, system, certify, digits
        self._examiners: dict[int, Examiner] = {}

    @cached_property
    def _system(self) -> System:
        return self._make_system()

    @cached_property
    def _has_surplus(self) -> bool:
        return sum(map(bool, self._system.polynomials)) > len(self._system.variables)

    def of(self, result: SolveResult, solve: Solve | None = None) -> SolveResult:
        """Without `solve`, the curves and surfaces are not looked into."""
        candidates = list(map(self._judged, result.solutions, self._proofs(result.solutions)))
        kept = [candidate for candidate in candidates if candidate.is_root]
        has_sets = NOT_ISOLATED in result.warnings
        if has_sets and self._lifting.has_false_roots:
            kept, result = self._with_true_sets(kept, result, solve)
        distinct = self._once_for_a_turn(kept)
        solutions = sorted(map(self._given, distinct), key=_order)
        warnings = [*result.warnings, *self._warnings(candidates, distinct, solutions, result)]
        complete = None
        if self._certify:  # No ball proves that two roots are whole turns apart.
            is_clean = not (has_sets or result.rounding_roots or LAST_DIGITS in warnings) and len(distinct) == len(kept)
            complete = is_clean and self._reach_a_bound(candidates)
        far = (self._judged(root, is_far=True) for root in result.rounding_roots)
        listed = set(map(id, distinct))
        answer = replace(
            result,
            variables=self._lifting.given.variables,
            solutions=tuple(solutions),
            paths=_without(result.paths, [c.solution for c in candidates if id(c) not in listed]),
            warnings=tuple(warnings),
            complete=complete,
            rounding_roots=tuple(self._projected(c.solution) for c in far if c.is_root),
        )
        return with_misreadings(answer, self._lifting.given, lambda: self._system)

    def _examiner(self, draw: int = 0) -> Examiner:
        if draw not in self._examiners:
            self._examiners[draw] = Examiner(self._lifting, nudged(self._system, draw) if draw else self._system)
        return self._examiners[draw]

    def _is_sharp(self, solution: Solution) -> bool:
        """Surplus equations that agree only to rounding have no root to refine."""
        return not (solution.singular or (self._has_surplus and self._system._rounding))

    def _proofs(self, solutions: Sequence[Solution]) -> list[Finding | None]:
        starts = [best_point(root) if self._certify and self._is_sharp(root) else None for root in solutions]
        return self._examiner().prove_all(starts) if any(starts) else [None] * len(starts)

    def _judged(self, solution: Solution, proof: Finding | None = None, is_far: bool = False) -> _Candidate:
        if not (self._lifting.has_false_roots or self._certify):
            return _Candidate(solution)
        if proof and not self._system._rounding:
            return _Candidate(replace(solution, point=tuple(map(complex, proof.centre))), proof.standing.is_root, proof)
        start = best_point(solution)
        with working_bits(GUARD_BITS):
            rough = self._lifting.standing(blurred(start, DOUBLE_SLACK + _ERROR_FACTOR * solution.accuracy))
            is_small = any(abs(r) < _SMALL_RADICAL for r in self._lifting.radical_values(start))
            own, parts = self._lifting.standing(start), self._lifting.imaginary_parts(start)
        candidate = _Candidate(solution, rough.is_root)
        is_close = rough.edge is not None or not rough.is_certain
        if not (is_close or is_small or self._certify):
            return candidate
        is_sharp = not is_far and self._is_sharp(solution)
        if self._certify:
            candidate.finding = proof
        elif is_sharp and is_close:
            candidate.finding = self._examiner().examine(start, wants_proof=False)
        if finding := candidate.finding:
            candidate.is_root = finding.standing.is_root
            candidate.solution = replace(solution, point=tuple(map(complex, finding.centre)))
        elif rough.edge == BRANCH_POINT and own.edge != BRANCH_POINT:
            candidate.doubt = _WHICH_SIDE
        elif rough.edge == CUT and not all(part.is_zero() for part in parts):
            # A real root is on the cut as surely as it is real. Of any other, doubles say nothing.
            candidate.is_root, candidate.doubt = True, _WHICH_SIDE
        elif self._lifting.is_real and not rough.is_certain:
            candidate.is_root = rough.is_root and (solution.real or own.is_root)
        if is_sharp and self._system._rounding and (is_close or is_small):
            others = (self._examiner(draw).examine(start, False) for draw in range(1, _NUDGES + 1))
            candidate.hangs_on_last_digits = any(f and f.standing.is_root != candidate.is_root for f in others)
        return candidate

    def _with_true_sets(
        self, kept: list[_Candidate], result: SolveResult, solve: Solve | None
    ) -> tuple[list[_Candidate], SolveResult]:
        """Put samples of the given equations' sets in place of those of the lifted system's."""
        if solve is None:
            return kept, result
        seen = [root for root in result.solutions if _is_sample(root)]
        found = survey(self._lifting, self._system, seen, result.seed, solve)
        points = [c for c in kept if not _is_sample(c.solution)]
        # Paths like to end at special points of a set, which may be the only ones that count.
        ends = [c.solution for c in kept if _is_sample(c.solution) and not found.sample]
        for root in (*found.branch_points, *ends):
            if not _is_among(root, points):
                points.append(_Candidate(_as_sample(root), doubt=_WHETHER_ISOLATED))
        if found.sample:
            samples = [c for c in kept if _is_sample(c.solution) and not _is_among(c.solution, points)]
            return [*points, *(samples or [_Candidate(_as_sample(found.sample))])], result
        warnings = [warning for warning in result.warnings if warning != NOT_ISOLATED]
        if self._lifting.is_real and not found.is_ruled_out:
            warnings.append(_COMPLEX_SET)
        verdict: Literal["none", "not searched"] = "none" if found.is_ruled_out else "not searched"
        return points, replace(result, warnings=tuple(warnings), other_components=verdict)

    def _once_for_a_turn(self, kept: list[_Candidate]) -> list[_Candidate]:
        """With half angles, roots may differ by whole turns alone. Those nearest to 0 stay."""
        readings = self._lifting.readings
        if not (kept and any(reading.turns > 1 for reading in readings)):
            return kept
        halved = np.array([reading.turns > 1 or bool(reading.ties) for reading in readings])
        points = np.array([self._projected(c.solution).point for c in kept])
        keys = points.copy()
        keys[:, halved] = np.exp(1j * points[:, halved])
        errors = np.array([_SAME + _ERROR_FACTOR * c.solution.accuracy for c in kept])[:, None]
        labels = cluster(keys, errors * np.abs(keys) + np.finfo(float).tiny)
        angles = points[:, halved].real
        best: dict[int, int] = {}
        for k in np.argsort(np.abs(angles - _SAME_SINGULAR).sum(axis=1)):  # So pi comes before -pi.
            best.setdefault(labels[k], k)
        return [c for k, c in enumerate(kept) if np.abs(angles[k] - angles[best[labels[k]]]).max() < np.pi]

    def _given(self, candidate: _Candidate) -> Solution:
        solution, finding = candidate.solution, candidate.finding
        if self._digits is not None and not solution.singular:
            bare, starts = replace(solution, precise_point=None), [finding.centre if finding else best_point(solution)]
            (solution,) = with_digits(self._examiner().square, [bare], self._digits, starts, self._has_surplus)
        if solution.singular and solution.isolated:
            # The lifted multiplicity adds up the branches that meet here. One's share is the order of vanishing.
            share = ceil(solution.multiplicity / self._lifting.branches_at(best_point(solution)))
            solution = replace(solution, multiplicity=share)
        solution = self._projected(solution)
        if candidate.doubt:
            solution = replace(solution, isolated=False, undecided=candidate.doubt)
        if self._certify and finding and finding.certificate.certified:
            return replace(solution, certified=True, real=bool(finding.certificate.real))
        return replace(solution, certified=False if self._certify else None)

    def _projected(self, solution: Solution) -> Solution:
        lifted = best_point(solution)
        with working_bits(GUARD_BITS + max(bits_for(self._digits or 0), *(x.bits() for x in lifted))):
            # The random combination of surplus equations is complex, and leaves traces in the parts that are 0.
            if solution.precise_point and self._has_surplus:
                pairs = zip(lifted, solution.point, strict=True)
                lifted = [acb(x.real if z.real else 0, x.imag if z.imag else 0) for x, z in pairs]
            point = self._lifting.point(lifted)
            real = all(part.is_zero() for part in self._lifting.imaginary_parts(lifted))
            precise = solution.precise_point and tuple(to_mpmath(x, real) for x in point)
        return replace(solution, point=tuple(map(complex, point)), real=real, precise_point=precise)

    def _warnings(
        self, candidates: list[_Candidate], listed: list[_Candidate], solutions: list[Solution], result: SolveResult
    ) -> list[str]:
        doubts = [c.doubt for c in listed if c.doubt]
        warnings = [f"For {doubts.count(d)} of the solutions it is undecided {d}." for d in dict.fromkeys(doubts)]
        if any(c.hangs_on_last_digits for c in candidates) and LAST_DIGITS not in result.warnings:
            warnings.append(LAST_DIGITS)
        if self._certify:
            warnings += unproved_warnings([reason for c in listed if (reason := self._why_unproved(c))])
        if self._digits is not None:
            warnings += rough_warnings(tuple(solutions), self._digits)
        return warnings

    def _why_unproved(self, candidate: _Candidate) -> str:
        if candidate.finding:
            return candidate.finding.certificate.reason
        if candidate.solution.singular:
            return SINGULAR_ROOT
        return "the surplus equations agree only to rounding" if self._has_surplus else NO_ROOT_NEAR

    def _reach_a_bound(self, candidates: list[_Candidate]) -> bool:
        """Whether all the lifted system's isolated roots are here, each proved to count or proved not to."""
        if not candidates and proves_no_root(self._system):
            return True
        if not all(c.finding and c.finding.is_settled for c in candidates):
            return False
        if any(p and not degree for p, degree in zip(self._system.polynomials, self._system.degrees, strict=True)):
            return False
        examiner = self._examiner()
        widest = with_doubtful_terms(examiner.square)
        return not examiner.system._may_lack_equations and reaches_a_bound(widest, len(candidates), widest.total_degree)


def _is_sample(solution: Solution) -> bool:
    return not (solution.isolated or solution.undecided)


def _is_among(root: Solution, candidates: list[_Candidate]) -> bool:
    return any(np.allclose(root.point, c.solution.point, _SAME_SINGULAR, _SAME) for c in candidates)


def _as_sample(root: Solution) -> Solution:
    return replace(root, singular=True, multiplicity=1, isolated=False, condition=np.inf, undecided=None)


def _without(paths: PathCounts, dropped: Sequence[Solution]) -> PathCounts:
    """A path to a point that is not listed counts as diverged."""
    regular = min(paths.nonsingular, sum(not root.singular for root in dropped))
    singular = min(paths.singular, sum(root.multiplicity for root in dropped if root.singular))
    return paths + PathCounts(nonsingular=-regular, singular=-singular, diverged=regular + singular)


def _order(solution: Solution) -> tuple[object, ...]:
    """Single precision keeps the last digits from deciding the order of conjugate roots."""
    parts = np.arcsinh(np.array(solution.point).view(float)).astype(np.float32).tolist()
    return not solution.real, solution.singular, not solution.isolated, parts
