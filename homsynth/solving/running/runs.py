"""Track all paths of one homotopy, and again, more carefully, those that failed or met another."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth.solving.ends.endpoints import (
    DISTANT,
    DIVERGED,
    FAILED,
    NONSINGULAR,
    UNFINISHED,
    Endpoints,
    Tracked,
    judge,
    last_points,
)
from homsynth.solving.ends.equal_points import cluster
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.chunks import Indices, track_in_chunks
from homsynth.solving.running.ledger import Ledger
from homsynth.solving.running.progress import progress_reporter
from homsynth.solving.running.salvage import Target
from homsynth.solving.running.warm_up import load_kernels
from homsynth.tracking.homotopy import Homotopy
from homsynth.tracking.state import CARE_LEVELS, Care

_DETOURS = (0.9, -0.7)
_MOST_PATHS_FOR_DETOURS = 50_000
_BRIEF_ROUND = 1_000_000
"""Paths times terms. Such a round takes some tens of milliseconds, and a new thread would add one or two."""


@dataclass(frozen=True)
class Paths:
    """A homotopy with `root_count` start roots. Each is followed once for each row of the homotopy's constants."""

    homotopy: Homotopy
    root_count: int
    roots: Callable[[Indices, Care, Indices], NDArray[np.complex128]]
    """Gives start roots by index. One that must track paths to find them obeys the care and the stop flag."""
    identity: Callable[[], Any]
    """What fixes the program and the start roots, in values that are the same on every machine. It names the logs."""
    orbits: Callable[[Homotopy, Endpoints], Endpoints] | None = None
    """Adds the images of endpoints under the system's symmetries."""
    keeps_last_points: bool = False
    """Whether a path that did not arrive has an endpoint too: the last point that it reached."""

    @property
    def count(self) -> int:
        return self.root_count * len(self.homotopy.constants)

    def member(self, paths: Indices) -> Indices:
        return paths // max(self.root_count, 1)

    def in_doubles(self) -> "Paths":
        """The same paths, of which one that needs more precision fails."""
        homotopy = replace(self.homotopy, may_widen=False)
        return replace(self, homotopy=homotopy, identity=lambda: (self.identity(), "in doubles"))

    def turned(self, detour: float) -> "Paths":
        """The same starts on another route through the complex plane, which may lead each to another root."""
        return replace(self, homotopy=replace(self.homotopy, first_time=self.homotopy.first_time + 1j * detour))


@dataclass(frozen=True)
class Run:
    """The verdict on each path, by its index, and the finite ends."""

    verdicts: NDArray[np.int8]
    endpoints: Endpoints
    steps: int
    interrupted: bool
    detour: float = 0.0
    borrowed: tuple[int, ...] = ()
    """The paths that stand for a root which only another route found."""

    @property
    def planned(self) -> int:
        return len(self.verdicts)

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.verdicts == FAILED))


def track_with_detours(source: Paths, options: SolverOptions, first: Run | None = None) -> Run:
    """If paths fail even with the most care, follow them all again along another route, which avoids other spots."""
    best = first or track_all(source, options)
    for turn in _DETOURS if source.count <= _MOST_PATHS_FOR_DETOURS else ():
        if best.interrupted or not best.failures:
            break
        other = replace(track_all(source.turned(turn), options), detour=turn)
        best = _combine(best, other) if other.interrupted or other.failures >= best.failures else _combine(other, best)
        if other.interrupted:
            return replace(best, interrupted=True)
    return best


def _combine(main: Run, other: Run) -> Run:
    """The main run, with the nonsingular roots that only the other one found, each in place of a path without one."""
    extra = other.endpoints.take(~other.endpoints.singular)
    own = len(main.endpoints.paths)
    both = Endpoints.stack([main.endpoints, extra])
    extra = extra.take(cluster(both.points, both.tolerances)[own:] >= own)
    vacant = np.concatenate([np.flatnonzero(main.verdicts == verdict) for verdict in (FAILED, DISTANT, DIVERGED)])
    finders, rank = np.unique(extra.paths, return_inverse=True)
    verdicts = main.verdicts.copy()
    verdicts[vacant[: len(finders)]] = NONSINGULAR
    extra = extra.take(rank < len(vacant))._replace(paths=vacant[rank[rank < len(vacant)]])
    endpoints = Endpoints.join([main.endpoints, extra])
    borrowed = (*main.borrowed, *vacant[: len(finders)].tolist())
    return replace(main, verdicts=verdicts, endpoints=endpoints, steps=main.steps + other.steps, borrowed=borrowed)


def track_all(source: Paths, options: SolverOptions, suffice: Callable[[Endpoints], bool] | None = None) -> Run:
    """With `suffice`, a round in doubles alone comes first. If its distinct ends suffice, no other follows."""
    load_kernels(source.homotopy)
    pending: range | Indices = range(source.count)
    with Ledger(source.count, source.member, Endpoints.none(source.homotopy.program.size)) as ledger:
        for attempt in range(-bool(suffice), len(CARE_LEVELS)):
            own = source if attempt >= 0 else source.in_doubles()
            interrupted = _track_round(own, pending, max(attempt, 0), options, partial(ledger.add, attempt))
            jumped, surplus = ledger.meetings()
            pending = np.union1d(jumped, ledger.failed())
            if interrupted or not len(pending):
                break
            try:
                if attempt < 0 and suffice and not len(jumped) and suffice(ledger.endpoints()):
                    break
            except KeyboardInterrupt:
                interrupted = True
                break
    # After Ctrl-C, a path that still had tries left has not failed.
    ledger.verdicts[np.union1d(surplus, ledger.failed())] = UNFINISHED if interrupted else FAILED
    endpoints = ledger.endpoints()
    return Run(ledger.verdicts, endpoints.take(~np.isin(endpoints.paths, surplus)), ledger.steps, interrupted)


def look_closer(source: Paths, paths: Indices, options: SolverOptions, up_to: float | None = None) -> Tracked:
    """Follow paths again, and give none up as divergent while double-double arithmetic can still follow it.

    `up_to` is a condition at which to stop sooner. That is too soon to call an end singular, so such a path fails.
    """
    resolution = source.homotopy.resolution._replace(at_infinity=0.0)
    if up_to:
        resolution = resolution._replace(worst_condition=up_to, loops=False)
    closer = replace(
        source,
        homotopy=replace(source.homotopy, resolution=resolution),
        identity=lambda: (source.identity(), f"closer, to {up_to:.0e}" if up_to else "closer"),
    )
    closer, parts = replace(closer, keeps_last_points=True), list[Tracked]()
    if _track_round(closer, paths, 0, options, parts.append):
        raise KeyboardInterrupt
    summaries, endpoints, steps = zip(*parts, strict=True)
    return Tracked(np.concatenate(summaries), Endpoints.join(endpoints), sum(steps))


def _track_chunk(source: Paths, care: Care, paths: Indices, stop: Indices) -> Tracked:
    members = source.member(paths)
    starts = source.roots(paths - members * source.root_count, care, stop)
    ends = source.homotopy.track(starts, care, members, stop)
    tracked = judge(source.homotopy, paths, members, ends)
    if source.keeps_last_points:
        tracked = tracked._replace(endpoints=Endpoints.join([tracked.endpoints, last_points(paths, ends)]))
    return tracked._replace(endpoints=source.orbits(source.homotopy, tracked.endpoints)) if source.orbits else tracked


def _track_round(
    source: Paths, paths: range | Indices, attempt: int, options: SolverOptions, collect: Callable[[Tracked], None]
) -> bool:
    """True when Ctrl-C cut the round short."""

    def identity() -> tuple[Any, ...]:
        return source.identity(), source.homotopy.first_time, source.homotopy.constants, attempt

    before, work = source.count - len(paths), partial(_track_chunk, source, CARE_LEVELS[attempt])
    target = Target(source.homotopy, source.member) if isinstance(paths, range) else None
    program = source.homotopy.program
    terms = len(program.operands) + len(program.factors) + program.size**3 // 3
    is_brief = len(paths) * terms < _BRIEF_ROUND and not CARE_LEVELS[attempt].wide
    with progress_reporter(options.progress) as show:
        return track_in_chunks(
            work, paths, options, identity, collect, lambda done: show(before + done, source.count), target, is_brief
        )
