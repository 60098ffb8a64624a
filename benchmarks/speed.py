"""Paths, roots, processor time, steps and memory, beside the peers."""

import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import homsynth
from benchmarks.peers import (
    run_baseline,
    run_bertini2,
    run_homsynth,
    run_macaulay2,
    run_msolve,
    run_phc,
    run_pypolsys,
)
from benchmarks.processes import NoMeasurementError, OverLimitError
from benchmarks.selection import Subject
from benchmarks.timing import Measurement, warm_up

PEERS = {
    "phc": run_phc,
    "pypolsys": run_pypolsys,
    "bertini2": run_bertini2,
    "msolve": run_msolve,
    "macaulay2": run_macaulay2,
}
BASELINE = "baseline"
_DELIVERS = {
    "homsynth": "all isolated complex roots in doubles, with error bounds and multiplicities; a warm call",
    BASELINE: "the same, from another commit",
    "phc": "all isolated complex roots in doubles, as regular or singular; the whole process",
    "pypolsys": "each path's end in doubles, of which the finite roots count, singular or not; the call",
    "bertini2": "all isolated complex roots in adaptive precision, as nonsingular or singular; the call",
    "msolve": "the count of distinct complex roots, and exact intervals for only the real ones; the whole process",
    "macaulay2": "all isolated complex roots in doubles, as regular or singular; the call of solveSystem",
}
_COUNT_SINGULAR_ROOTS = ("pypolsys", "msolve")
_SLOW_SECONDS = 1.0


class Comparison(NamedTuple):
    name: str
    known: tuple[int, ...]
    limit: float
    outcomes: dict[str, Measurement | NoMeasurementError]

    def seconds(self, solver: str) -> float | None:
        """A solver that reached the cap counts as the cap."""
        outcome = self.outcomes.get(solver)
        if isinstance(outcome, Measurement):
            return outcome.seconds
        return self.limit if self.is_capped(solver) else None

    def is_capped(self, solver: str) -> bool:
        return isinstance(self.outcomes.get(solver), OverLimitError)

    def has_all_roots(self, solver: str) -> bool:
        """Where the count is not known, whether no solver that tells singular roots apart found more."""
        run = self.outcomes.get(solver)
        if not isinstance(run, Measurement):
            return False
        if self.known:
            return run.roots in self.known
        others = (other for name, other in self.outcomes.items() if name not in _COUNT_SINGULAR_ROOTS)
        return all(run.roots >= other.roots for other in others if isinstance(other, Measurement))

    def ratio(self, peer: str) -> float | None:
        """The peer's time over ours. There is none unless we found every root."""
        ours, theirs = self.seconds("homsynth"), self.seconds(peer)
        return theirs / ours if ours and theirs and self.has_all_roots("homsynth") else None


def compare(
    subjects: Iterable[Subject], peers: Sequence[str], limit: float, baseline: Path | None = None
) -> list[Comparison]:
    solvers: dict[str, Callable[[homsynth.System, float], Measurement]] = {"homsynth": run_homsynth}
    solvers |= {BASELINE: partial(run_baseline, baseline)} if baseline else {}
    solvers |= {peer: PEERS[peer] for peer in peers}
    warm_up()  # So that no measured process has to compile.
    counts = f"{'paths':>8}{'roots':>8}{'known':>8}"
    print(f"{'system':28}{'solver':10}{counts}{'CPU s':>10}{'steps/path':>12}{'peak MB':>9}{'ratio':>10}", flush=True)
    comparisons = []
    for name, system, known in subjects:
        comparison = Comparison(name, known, limit, {})
        for solver, run in solvers.items():
            try:
                comparison.outcomes[solver] = run(system, limit)
            except NoMeasurementError as reason:
                comparison.outcomes[solver] = reason
        for solver in comparison.outcomes:
            print(f"{name if solver == 'homsynth' else '':28}{solver:10}{_cells(comparison, solver)}", flush=True)
        comparisons.append(comparison)
    return comparisons


def _cells(comparison: Comparison, solver: str) -> str:
    run = comparison.outcomes[solver]
    ratio = None if solver == "homsynth" else comparison.ratio(solver)
    if not isinstance(run, Measurement):
        return f"  {run!s:53}{f'>{ratio:.1f}':>10}" if ratio else f"  {run}"
    known = run.roots if run.roots in comparison.known else next(iter(comparison.known), None)
    counts = "".join(f"{'?' if count is None else count:>8}" for count in (run.paths, run.roots, known))
    steps = f"{run.steps / run.paths:.1f}" if run.steps and run.paths else "-"
    note = "" if comparison.has_all_roots(solver) else "  wrong root count" if comparison.known else "  fewer roots"
    if note and solver in _COUNT_SINGULAR_ROOTS and comparison.known and run.roots > max(comparison.known):
        note = "  more roots, perhaps singular"
    shown_ratio = f"{ratio:.1f}" if ratio else ""
    return f"{counts}{run.seconds:10.4f}{steps:>12}{run.megabytes:9.0f}{shown_ratio:>10}{note}".rstrip()


def deliveries(solvers: Iterable[str]) -> Iterator[str]:
    yield "What each solver delivers, and what is timed:"
    yield from (f"  {solver}: {_DELIVERS[solver]}." for solver in solvers)


def summary(comparisons: Sequence[Comparison], peers: Sequence[str]) -> Iterator[str]:
    """On the quickest systems, phc's time is that of starting it."""
    if "phc" in peers:
        comparisons = [each for each in comparisons if (each.seconds("phc") or 0) >= _SLOW_SECONDS]
        if not comparisons:
            yield "No mean ratio: phc was not seen to take a second or more on any system."
            return
    if peers:
        which = " on which phc takes a second or more" if "phc" in peers else ""
        yield f"Systems{which}: {len(comparisons)}. Each peer's time over homsynth's:"
    if lost := [each.name for each in comparisons if not each.has_all_roots("homsynth")]:
        yield f"  Left out, because homsynth did not find the right roots: {', '.join(lost)}."
    for peer in peers:
        yield f"  {peer}: {_peer_summary(comparisons, peer)}"


def _peer_summary(comparisons: Sequence[Comparison], peer: str) -> str:
    rated = [(ratio, each) for each in comparisons if (ratio := each.ratio(peer))]
    if not rated:
        return "no ratios."
    least, closest = min(rated, key=lambda pair: pair[0])
    capped = sum(each.is_capped(peer) for _, each in rated)
    wrong = sum(not each.has_all_roots(peer) for _, each in rated) - capped
    mean = statistics.geometric_mean(ratio for ratio, _ in rated)
    return (
        f"geometric mean {'>' if capped else ''}{mean:.1f} over {len(rated)}, "
        f"least {'>' if closest.is_capped(peer) else ''}{least:.1f} ({closest.name})."
        + (f" It reached the cap on {capped}, so > marks a lower bound." if capped else "")
        + (f" Its root count was off on {wrong}." if wrong else "")
    )
