"""Take a run's doubtful ends through ever dearer checks, and stop at the first that settles them.

Roots that reach a known bound need none of these.

1. The census counts the roots exactly. If the paths found just those, nothing is left to do.
2. The kernel follows the paths that seemed to diverge as far as double-double arithmetic can.
3. The doubtful paths are followed in many digits: ever deeper until the census is met, or to one depth without it.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import compress

import numpy as np

from homsynth._allowance import Allowance, TooCostlyError
from homsynth.census.count import Census, UncountedError
from homsynth.polynomials.scaling import scale_system, shifted
from homsynth.polynomials.system import System
from homsynth.solving.ends.endpoints import DISTANT, DIVERGED, FAILED, NONSINGULAR, SINGULAR, Endpoints, Tracked
from homsynth.solving.ends.resolution import most_digits
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.progress import progress_reporter
from homsynth.solving.running.runs import Paths, Run, look_closer
from homsynth.solving.settling.case import (
    TRUSTED_CONDITION,
    Case,
    Findings,
    Section,
    as_tracked,
    is_beyond_doubt,
    is_real,
    reaches_bound,
)
from homsynth.solving.settling.deep_paths import DeepPaths, unscaled
from homsynth.solving.settling.natures import Examiner, Nature
from homsynth.solving.settling.nudging import PLAINLY_INFINITE, Probe
from homsynth.solving.settling.tally import Indices
from homsynth.solving.squaring import satisfies_all
from homsynth.solving.start_choice import step_cost

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
# Allowances, each as a fixed part and a multiple of what the tracking cost.
_CENSUS_AS_A_CHECK = (3e7, 0.25)
_CENSUS_OF_ROUNDED_NUMBERS = (4e6, 0.0)
"""It mostly counts roots that rounding made, so it is a check only where it is almost free."""
_CENSUS_IN_DOUBT = (2e8, 2.0)
CENSUS_BEFORE_MANY_DIGITS = (1e10, 30.0)
_MANY_DIGITS_FOR_MISSING_ROOTS = (6e10, 10.0)
_MANY_DIGITS_AS_A_CHECK = (3e10, 10.0)

_DEPTHS = (24, 60, 150, 400, 1000)
_DEPTHS_WITHOUT_CENSUS = 40, 150
"""The least and the greatest. Between them, the depth goes with the digits of the longest coefficient."""
_SAMPLE_FOR_A_FORECAST = 10
_SHALLOWEST_LOOK = 1e20
_FEW_PATHS = 50
"""The deepest look at so many takes under a tenth of a second, and lists the roots that rounding made."""
_SHARP, _SHARP_SAMPLE = 1e-11, 1e-8


def settle(run: Run, case: Case, options: SolverOptions) -> Findings:
    if reaches_bound(run, case) and not len(case.doubtfully_real(run.endpoints)):
        return as_tracked(run, case)._replace(reached_bound=case.most_roots)
    is_plain = is_beyond_doubt(run) and not case.surplus and not case.census
    if run.interrupted or (is_plain and not len(case.doubtfully_real(run.endpoints))):
        return as_tracked(run, case)
    inquiry = _Inquiry(run, case, options)
    try:
        with suppress(TooCostlyError):
            if not is_plain:
                inquiry.hold()
            inquiry.sharpen_roots()
        return inquiry.findings()
    except KeyboardInterrupt:
        return as_tracked(Run(inquiry.tally.verdicts, inquiry.tally.ends, 0, interrupted=True), case)


class _Inquiry:
    def __init__(self, run: Run, case: Case, options: SolverOptions) -> None:
        self.tally, self._run, self._case, self._options = case.tally(run), run, case, options
        self._tracking_cost = max(run.steps, run.planned) * step_cost(case.system)
        self._allowance = Allowance(self._work(_MANY_DIGITS_FOR_MISSING_ROOTS))
        self._examiner = Examiner(case.system, case.shifts, self._allowance)
        self._generator = np.random.default_rng([options.seed, 4])
        self._census: Census | None = case.census
        self._confirmed: list[Nature] | None = None
        self._steps, self._is_blurred = 0, False
        self._made_by_rounding: set[int] = set()
        self._on_larger_sets: set[int] = set()
        self._has_uncounted_sets = False

    def hold(self) -> None:
        rounding = self._case.rounding
        check = _CENSUS_OF_ROUNDED_NUMBERS if rounding else _CENSUS_AS_A_CHECK
        if not self._census:
            self._take_census(_CENSUS_IN_DOUBT if any(self._suspects()) else check)
        if self._is_confirmed() or self._case.source is None:
            return
        for up_to in self._depths_of_closer_looks():
            last_points = self._look_closer(self._case.source, up_to)
            if self._is_confirmed():
                return
            if len(last_points.paths) and self._probe:
                self._excuse_blurred(self._probe, last_points)
        if not any(self._suspects()):
            return
        self._take_census(CENSUS_BEFORE_MANY_DIGITS)  # If there was one, another prime now checks it.
        if self._is_confirmed():
            return
        if self._case.section and self.tally.groups().singular:
            self._note_larger_sets(self._case.section)
            if self._examine_multiple_roots():
                return
        self._follow_suspects()

    def sharpen_roots(self) -> None:
        """A count shows neither whether a root is real, nor how blurred the kernel's loops left a multiple one."""
        if self._case.source is None:
            return
        for path in self._case.doubtfully_real(self.tally.ends).tolist():
            self._examine(path, self._depth_without_census() + self._case.longest_digits)
        if not self._confirmed:
            return
        groups, ends = self.tally.groups(), self.tally.ends
        marked = self._are_doubtful(ends.take([rows[0] for rows in groups.singular]), self._confirmed)
        doubtful = [ends.paths[rows].tolist() for rows in compress(groups.singular, marked)]
        if all(self.tally.sharpen(paths[0], self._deep.follow(paths[0], _DEPTHS[0])) for paths in doubtful):
            return
        self._confirmed = None  # The count was met by ends that are not where the kernel left them.
        for path in (path for paths in doubtful for path in paths):
            self._examine(path, _DEPTHS[0])
        if not self._is_confirmed():
            self._follow_suspects()

    def _are_doubtful(self, ends: Endpoints, natures: Sequence[Nature]) -> np.ndarray:
        """A loop round several ends gives their mean, which is no root, and a blurred end may be far from its root.

        A coordinate that was lost in its error stands as 0, and is measured against the others as they are given.
        """
        system, shifts = self._case.system, self._case.shifts
        sizes, errors = (np.abs(shifted(each + 0j, shifts)) for each in (ends.points, ends.errors))
        sizes = np.where(sizes > 0, sizes, sizes.max(axis=1, keepdims=True, initial=1.0))
        is_blunt = (errors > np.array([[_SHARP if each.isolated else _SHARP_SAMPLE] for each in natures]) * sizes).any(
            1
        )
        scaled = scale_system(System(system.variables, tuple(filter(None, system.polynomials))), shifts)
        is_false = ~satisfies_all(scaled, ends.points, ends.tolerances)
        return np.asarray((is_blunt | is_false) & ~np.isin(ends.paths, list(self.tally.precise)))

    def findings(self) -> Findings:
        tally, groups, census = self.tally, self.tally.groups(), self._trusted_census
        natures, missing = self._confirmed, 0
        if natures and is_real(self._case.system):
            multiple = [rows[0] for rows, nature in zip(groups.singular, natures, strict=True) if nature.isolated]
            tally.make_self_conjugates_real(np.append(groups.regular, np.array(multiple, np.int64)))
        if natures is None:
            natures = [
                Nature(False, len(rows), True)
                if self._is_on_larger_set(rows)
                else self._examiner.examined(tally, rows, self._all_paths, census)
                for rows in groups.singular
            ]
        unverified = np.intersect1d(groups.regular, self._ill_conditioned() if self._confirmed is None else [])
        verdicts, paths = tally.verdicts, tally.ends.paths
        verdicts[paths[groups.false]] = DIVERGED
        seen = verdicts.copy()
        for rows in groups.jumped:
            verdicts[paths[rows[1:]]] = FAILED
        # When the census is met, no path can have lost a root.
        verdicts[(verdicts == FAILED) | (verdicts == DISTANT)] = FAILED if self._confirmed is None else DIVERGED
        if self._confirmed is None and census and self._seeks_missing_roots:
            missing = census.isolated_roots - len(groups.regular) - sum(n.multiplicity for n in natures if n.isolated)
            natures = [Nature(False, len(rows), False) for rows in groups.singular]
            unverified = groups.regular if missing < 0 and not natures else unverified
            self._blame(max(missing, 1))
        rounding = self._case.rounding
        hangs = bool(self._is_blurred and rounding and (rounding.is_coarse or not len(paths)))
        findings = Findings(tally, groups, natures, unverified, census, missing, self._steps, hangs, False, seen)
        return findings._replace(has_uncounted_sets=self._has_uncounted_sets, is_confirmed=self._confirmed is not None)

    def _blame(self, count: int) -> None:
        """The census shows that so many paths went wrong, though not which."""
        verdicts = self.tally.verdicts
        likeliest = np.concatenate([np.flatnonzero(verdicts == v) for v in (FAILED, DIVERGED, SINGULAR, NONSINGULAR)])
        verdicts[likeliest[: min(count, max(np.count_nonzero(verdicts != NONSINGULAR), 1))]] = FAILED

    @property
    def _trusted_census(self) -> Census | None:
        """Any other only bounds the count."""
        return self._census if self._census and self._census.is_exact else None

    @property
    def _seeks_missing_roots(self) -> bool:
        return self._trusted_census is not None and self._case.is_bound and not self._is_blurred

    @property
    def _all_paths(self) -> bool:
        verdicts = self.tally.verdicts
        return self._case.is_bound and not ((verdicts == FAILED) | (verdicts == DISTANT)).any()

    @cached_property
    def _deep(self) -> DeepPaths:
        return DeepPaths(self._case, self._run.detour, self._allowance)

    @cached_property
    def _probe(self) -> Probe | None:
        return Probe(self._case.as_read, self._case.shifts) if self._case.as_read and self._case.rounding else None

    def _work(self, allowance: tuple[float, float]) -> float:
        return allowance[0] + allowance[1] * self._tracking_cost

    def _take_census(self, allowance: tuple[float, float]) -> None:
        if any(self._case.system.polynomials):
            try:
                self._census = Census(self._case.system, self._generator, self._work(allowance))
            except TooCostlyError as error:
                self._has_uncounted_sets |= isinstance(error, UncountedError)

    def _note_larger_sets(self, section: Section) -> None:
        """Most singular ends lie on such sets. A decomposition tells that far sooner than many digits can."""
        singular, ends = self.tally.groups().singular, self.tally.ends
        points = shifted(ends.points[[rows[0] for rows in singular]], self._case.shifts)
        for k in np.flatnonzero(section.lie_on_larger_sets(points)):
            self._on_larger_sets.update(ends.paths[singular[k]].tolist())

    def _examine_multiple_roots(self) -> bool:
        """The other singular ends go as deep as their dual spaces need. Says whether the census is then met."""
        tally, decades = self.tally, 2 * round(math.log10(self._case.spread))
        for depth in _DEPTHS[:3] if self._seeks_missing_roots else [self._depth_without_census(), _DEPTHS[2]]:
            unsettled = [
                tally.ends.paths[rows].tolist()
                for rows in sorted(tally.groups().singular, key=len, reverse=True)
                if len(rows) > 1 and not self._is_on_larger_set(rows)
                if not self._examiner.examined(tally, rows, self._all_paths, self._trusted_census).is_established
            ]
            for paths in unsettled:
                for path in paths:
                    self._examine(path, depth + decades)
                if self._is_confirmed():
                    return True
        return False

    def _is_on_larger_set(self, rows: Indices) -> bool:
        return self._on_larger_sets.issuperset(self.tally.ends.paths[rows].tolist())

    def _is_confirmed(self) -> bool:
        """Whether the roots are just those of the census, once the ill-conditioned ones have been verified."""
        if self._case.source:
            self._verify(self.tally.ends.take(self._ill_conditioned()))
        if self._census:
            groups = self.tally.groups()
            if self._trusted_census or not groups.singular:
                self._confirmed = self._examiner.confirmed(self.tally, groups, self._census, self._all_paths)
        return self._confirmed is not None

    def _verify(self, ends: Endpoints) -> None:
        for path, point, condition in zip(ends.paths.tolist(), ends.points, ends.condition, strict=True):
            is_far = np.abs(point).max() > PLAINLY_INFINITE
            if is_far and self._probe and self._probe.is_loose(unscaled(point, self._case.shifts), condition):
                self._made_by_rounding.add(path)
            elif not self._deep.was_followed(path):
                self._examine(path, _DEPTHS[0])

    def _ill_conditioned(self) -> Indices:
        """Rows of the ends."""
        ends = self.tally.ends
        rows = np.flatnonzero(~ends.singular & (ends.condition > TRUSTED_CONDITION))
        known = self._made_by_rounding.union(self.tally.precise)
        return rows[~np.isin(ends.paths[rows], list(known))] if len(rows) else rows

    def _depths_of_closer_looks(self) -> list[float | None]:
        """Near the limit of double-double, paths crawl. Coarse numbers have mostly blurred them well before that.

        At a condition of one over their doubt squared, even the doubt's second-order effects are as large as the point.
        If the blur shows there, the answer warns of it, and only the paths that it does not excuse go on.
        """
        rounding, distant = self._case.rounding, np.count_nonzero(self.tally.verdicts == DISTANT)
        if rounding and rounding.is_coarse and distant > _FEW_PATHS:
            return [max(rounding.size**-2, _SHALLOWEST_LOOK), None]
        return [None]

    def _look_closer(self, source: Paths, up_to: float | None) -> Endpoints:
        """Returns the last points of the paths that still seem to diverge."""
        kinds = (DISTANT, DIVERGED) if self._seeks_missing_roots else (DISTANT,)
        if not len(paths := np.flatnonzero(np.isin(self.tally.verdicts, kinds))):
            return self.tally.ends.take(slice(0))
        part = look_closer(source.turned(self._run.detour), paths, self._options, up_to)
        self._steps += part.steps
        summaries, verdicts = part.summaries, part.summaries["verdict"]
        is_last = np.isin(part.endpoints.paths, summaries["path"][(verdicts != NONSINGULAR) & (verdicts != SINGULAR)])
        # A path that was seen far out keeps that verdict if it fails here.
        self.tally.take_in(Tracked(summaries[verdicts != FAILED], part.endpoints.take(~is_last), 0))
        return part.endpoints.take(is_last)

    def _excuse_blurred(self, probe: Probe, last: Endpoints) -> None:
        """A path that a nudge of the rounded numbers moves out here can end only on a root that rounding made.

        Once one is found, rounding has broken the structure at infinity, and that excuses all that are plainly there.
        """
        verdicts, sizes = self.tally.verdicts, np.abs(last.points).max(axis=1)
        plain = (verdicts[last.paths] == DIVERGED) | (sizes > PLAINLY_INFINITE)
        # The nearer ones must be probed in any case, and are the likeliest to show the blur.
        for row in np.lexsort((sizes, plain)).tolist():
            if self._is_blurred and plain[row]:
                break
            if probe.is_loose(unscaled(last.points[row], self._case.shifts), last.condition[row]):
                verdicts[last.paths[row]], self._is_blurred = DIVERGED, True
        if self._is_blurred:
            verdicts[last.paths[plain]] = DIVERGED

    def _suspects(self) -> Iterator[list[int]]:
        """Sets of paths that are best examined together, the likeliest to hide a root first."""
        groups, paths, verdicts = self.tally.groups(), self.tally.ends.paths, self.tally.verdicts.copy()

        def singly(chosen: Indices) -> Iterator[list[int]]:
            return ([path] for path in chosen.tolist())

        if self._case.surplus and len(groups.regular):
            yield paths[groups.regular].tolist()
        yield from singly(np.flatnonzero(verdicts == FAILED))
        yield from singly(np.array(self._run.borrowed))
        yield from (paths[rows].tolist() for rows in groups.jumped)
        yield from (paths[rows].tolist() for rows in groups.singular if not self._is_on_larger_set(rows))
        yield from singly(np.flatnonzero(verdicts == DISTANT))
        if self._seeks_missing_roots:
            yield from (paths[rows].tolist() for rows in groups.singular if self._is_on_larger_set(rows))
            yield from singly(np.flatnonzero(verdicts == DIVERGED))
            yield from singly(paths[groups.false])
            yield paths[groups.regular].tolist()

    def _follow_suspects(self) -> None:
        if not self._seeks_missing_roots:
            self._allowance.left = min(self._allowance.left, self._work(_MANY_DIGITS_AS_A_CHECK))
        shown = False if callable(self._options.progress) else self._options.progress  # A caller's counts paths.
        with progress_reporter(shown, "doubtful ends examined in many digits") as show:
            for depth in _DEPTHS if self._seeks_missing_roots else [self._depth_without_census()]:
                depth += 2 * round(math.log10(self._case.spread))
                suspects, at_first = list(self._suspects()), self._allowance.left
                shared = (self.tally.ends.paths[rows].tolist() for rows in self.tally.groups().jumped)
                strays = {path for path in self._run.borrowed if not self._deep.was_followed(path)}.union(*shared)
                for done, paths in enumerate(suspects, start=1):
                    news = [self._examine(path, depth, path in strays) for path in paths]
                    show(done, len(suspects))
                    if any(news) and self._is_confirmed():
                        return
                    forecast = (at_first - self._allowance.left) / done * (len(suspects) - done)
                    if done >= _SAMPLE_FOR_A_FORECAST and forecast > self._allowance.left and not self._census:
                        return

    def _depth_without_census(self) -> int:
        system, (least, most) = self._case.system, _DEPTHS_WITHOUT_CENSUS
        digits = 0 if system.irrational or self._case.rounding else most_digits(system)
        return min(max(least, digits + least // 2), most)

    def _examine(self, path: int, depth: float, may_have_strayed: bool = False) -> bool:
        """Sharpen a nonsingular end, or else follow its path. Says whether that can have changed the list of roots."""
        tally, end = self.tally, None
        before = tally.verdicts[path]
        if may_have_strayed:
            end = self._deep.follow_again(path, depth)
        elif before == NONSINGULAR:
            row = int(np.searchsorted(tally.ends.paths, path))
            point = tally.precise.get(path) or unscaled(tally.ends.points[row], self._case.shifts)
            end = self._deep.sharpen(point, tally.ends.condition[row], depth)
        end = end or self._deep.follow(path, depth)
        if end.verdict != FAILED:
            tally.record(path, end)
        return end.verdict != FAILED and not before == end.verdict == DIVERGED
