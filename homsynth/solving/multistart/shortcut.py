"""Decide when "auto" takes a census before it tracks, and spends a share of its paths' cost on Newton's method.

Once the census counts N isolated roots and no curve, any N distinct nonsingular roots are all of them, however they
were found. If they are not found, the run goes on as it would have, and has its census already.
"""

from dataclasses import replace

import numpy as np

from homsynth._allowance import TooCostlyError
from homsynth.census.count import Census, UncountedError
from homsynth.solving.ends.endpoints import NONSINGULAR, UNFINISHED, Endpoints
from homsynth.solving.multistart.harvest import Harvest
from homsynth.solving.options import SolverOptions
from homsynth.solving.regeneration.ascent import Problem
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.progress import progress_reporter
from homsynth.solving.running.runs import Paths, Run
from homsynth.solving.settling.case import Findings, as_tracked
from homsynth.solving.settling.inquiry import settle
from homsynth.solving.start_choice import Start, path_cost, path_factor
from homsynth.tracking.homotopy import new_stop_flag
from homsynth.tracking.lanes import WIDTH
from homsynth.tracking.state import CARE_LEVELS, LANDED

NEWTON = "newton"

# Tuned on PHCpack's demonstrations and on the systems of benchmarks/systems.py. Costs are in about nanoseconds.
_WORTH_A_TRIAL = 2e7
"""The least cost of the paths. Below it there is little to save."""
_PATHS_PER_ROOT = 4
"""Newton's method costs as much as one to three paths for each root."""
_NEWTON_SHARE = 0.5
_CENSUS_SHARE, _BLIND_CENSUS_SHARE = 0.25, 0.07
"""Of the paths' cost: when they are known to be wasted, and of those counted so far when nothing is known."""
_LONG_CENSUS, _LONG_CENSUS_SHARE = 1e9, 0.1
"""Past this work, a census gets only this share. One that runs out is pure loss."""
_CENSUS_GROWTH = 3
"""A census that ran out begins again only with so many times its allowance."""
_CENSUS_OF_SURPLUS, _PATHS_PER_ROOT_OF_SURPLUS = 3e8, 40
"""What is spent before any start is sought. The run would need that census in any case."""
_FOR_MULTIPLICITIES = 2e8
_FEWEST_PATHS, _MOST_ARRIVING = 400, 3
"""A sample of one path for each lane adds 2% to so many. If a tenth end on roots, 99% of samples have no more."""


class Answered(Exception):
    """Ends the search for a start system."""

    def __init__(self, run: Run, findings: Findings) -> None:
        self.run, self.findings = run, findings


class Shortcut:
    """Is told of the paths that it could save, as they become known. Each method may raise `Answered`."""

    def __init__(self, problem: Problem, options: SolverOptions) -> None:
        self._problem, self._options, self._path_cost = problem, options, path_cost(problem.square)
        self._census: Census | None = None
        self._harvest: Harvest | None = None
        self._census_work, self._name = 0.0, (NEWTON, problem.square.polynomials)
        case = problem.case
        has_surplus = sum(map(bool, (case.as_read or case.system).polynomials)) > len(problem.square)
        # Taken exactly, rounded surplus equations have no root in common. A census must round irrational numbers, which
        # can turn a curve into nothing at all, and then only paths show it.
        self._is_countable = not (case.system.irrational or (has_surplus and case.rounding))
        # Logs with no such choice on record are of a release that began with the paths, and the run goes on with them.
        self._is_open = not (options.checkpoint and options.checkpoint.has_unread_logs)

    @property
    def census(self) -> Census | None:
        """For the run that follows. That of rounded numbers would send it after the roots that rounding made."""
        return None if self._problem.doubt else self._census

    def before_search(self) -> None:
        if stored := self._options.checkpoint and self._options.checkpoint.recall(self._name):
            self._take_census(np.inf)
            self._answer(Endpoints._make(stored[name] for name in Endpoints._fields), int(stored["steps"]))
        paths = min(self._problem.square.total_degree, self._options.max_paths)
        if self._problem.case.surplus and paths * self._path_cost >= _WORTH_A_TRIAL:
            self._take_census(min(_CENSUS_SHARE * paths * self._path_cost, _CENSUS_OF_SURPLUS))
            if self._census:
                self._try(min(paths, _PATHS_PER_ROOT_OF_SURPLUS * max(self._census.isolated_roots, 1)))

    def during_search(self, paths: int) -> None:
        """No start system has fewer paths than the mixed cells that were found so far."""
        if paths * self._path_cost >= _WORTH_A_TRIAL:
            self._take_census(_BLIND_CENSUS_SHARE * paths * self._path_cost)
            self._try(paths)

    def after_search(self, start: Start, source: Paths) -> None:
        paths = start.count * path_factor(start)
        if not self._is_countable or paths * self._path_cost < _WORTH_A_TRIAL or start.count < _FEWEST_PATHS:
            return
        is_wasteful = self._is_open and bool(self._census or self._mostly_diverges(source))
        if lasting(self._options, ("is wasteful", self._problem.square.polynomials), is_wasteful):
            cost = paths * self._path_cost
            self._take_census(min(_CENSUS_SHARE * cost, _LONG_CENSUS + _LONG_CENSUS_SHARE * cost), growth=1)
            self._try(paths)

    def _mostly_diverges(self, source: Paths) -> bool:
        picks = np.random.default_rng([self._options.seed, 7]).integers(source.count, size=WIDTH)
        ends = source.homotopy.approach(source.roots(picks, CARE_LEVELS[0], new_stop_flag()), CARE_LEVELS[0])
        return int(np.count_nonzero(ends.records["status"] == LANDED)) <= _MOST_ARRIVING

    def _take_census(self, work: float, growth: float = _CENSUS_GROWTH) -> None:
        if self._census or not self._is_countable or work < growth * self._census_work:
            return
        self._census_work = work
        try:
            self._census = Census(self._problem.case.system, np.random.default_rng([self._options.seed, 5]), work)
        except TooCostlyError as error:
            self._is_countable = not isinstance(error, UncountedError)
        else:
            self._census.allow(_FOR_MULTIPLICITIES)

    def _try(self, paths: float) -> None:
        census, options = self._census, self._options
        if not (self._is_open and census) or census.has_other_components:
            return
        # Without a root, only the paths can show whether the last digits of rounded numbers decided that.
        if not bool(self._problem.doubt) <= census.isolated_roots <= min(paths / _PATHS_PER_ROOT, options.max_paths):
            return
        harvest = self._harvest = self._harvest or Harvest(self._problem, census, options)
        try:
            with progress_reporter(options.progress, "roots found") as show:
                harvest.go_on(_NEWTON_SHARE * paths * self._path_cost, show)
        except KeyboardInterrupt:
            run = _as_run(harvest.roots, max(harvest.missing, 0), harvest.steps, interrupted=True)
            raise Answered(run, as_tracked(run, self._problem.case)) from None
        # Only a path can be followed far enough to tell whether a root of a complex system is exactly real.
        if not harvest.missing and not len(self._problem.case.doubtfully_real(harvest.roots)):
            self._answer(harvest.roots, harvest.steps)

    def _answer(self, roots: Endpoints, steps: int) -> None:
        run, checkpoint = _as_run(roots, 0, steps, interrupted=False), self._options.checkpoint
        findings = settle(run, replace(self._problem.case, census=self._census), self._options)
        if findings.is_confirmed and checkpoint and not checkpoint.recall(self._name):
            checkpoint.remember(self._name, {**roots._asdict(), "steps": np.array(steps)})
        if findings.is_confirmed or findings.interrupted:
            raise Answered(run, findings)


def _as_run(roots: Endpoints, missing: int, steps: int, interrupted: bool) -> Run:
    """The first descent to reach a root is its path."""
    verdicts = np.repeat(np.array([NONSINGULAR, UNFINISHED], np.int8), [len(roots.paths), missing])
    return Run(verdicts, roots, steps, interrupted)
