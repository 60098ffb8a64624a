"""A homotopy as the kernels take it, and the calls that run them on arrays of points."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.program import Program
from homsynth.tracking.clock import LINE
from homsynth.tracking.lanes import WIDTH
from homsynth.tracking.refiner import Refinement, refine_batch
from homsynth.tracking.state import (
    CIRCLED,
    GOING_ON,
    LANE_STATE,
    LOOP_FAILED,
    NEEDS_PRECISION,
    PATH_RECORD,
    Care,
    Resolution,
)
from homsynth.tracking.tracker import Batch, track_batch
from homsynth.tracking.workspace import allocate

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_SHARP = 1e-13
"""A loop with less noise is not tried again."""
_SHALLOWER = (1e19, 1e15, 1e11, 1e6)
"""The conditions at which ever wider loops begin."""
_BLUR_PER_NOISE = 300
"""How far a loop's mean may be off, in units of its noise."""


class Ends(NamedTuple):
    """Where paths ended: a row of `points` and of `sizes`, and a `PATH_RECORD`, for each."""

    points: NDArray[np.complex128]
    sizes: NDArray[np.float64]
    records: NDArray

    def take(self, rows: NDArray) -> "Ends":
        return Ends(self.points[rows], self.sizes[rows], self.records[rows])

    def put(self, rows: NDArray, other: "Ends") -> None:
        self.points[rows], self.sizes[rows], self.records[rows] = other


def _unfollowed(starts: NDArray) -> Ends:
    return Ends(np.array(starts, complex, order="C"), np.ones(starts.shape), np.zeros(len(starts), PATH_RECORD))


def new_stop_flag() -> NDArray[np.int64]:
    """Set its one entry to 1, from any thread, to make the kernels that were given it return."""
    return np.zeros(1, np.int64)


@dataclass(frozen=True)
class Homotopy:
    """A program whose roots move with its clock. Paths that belong to different `members` use different constants."""

    program: Program
    kind: int = LINE
    first_time: complex = 4 + 0j
    """Where paths try to take off. Its imaginary part turns the whole route in the complex plane."""
    constants: NDArray[np.complex128] = field(default_factory=lambda: np.zeros((1, 0), complex))
    resolution: Resolution = field(default_factory=Resolution)
    may_widen: bool = True
    """Whether a path goes on in double-double when it needs to. Otherwise it stops with NEEDS_PRECISION."""

    def track(
        self, starts: NDArray, care: Care, members: NDArray | None = None, stop: NDArray[np.int64] | None = None
    ) -> Ends:
        """Follow each start to the target. A path that `stop` cut off keeps the status GOING_ON."""
        members = np.zeros(len(starts), np.int64) if members is None else members
        handed = _unfollowed(starts)
        self._run(handed, care, members, stop, resuming=False)
        ends = self._widened(handed, care, members, stop)
        self._redo_deep_loops(starts, handed, ends, care, members, stop)
        return ends

    def approach(self, starts: NDArray, care: Care) -> Ends:
        """Follow each start in doubles alone, and stop where it would need more, or a loop round its end."""
        ends = _unfollowed(starts)
        unlooped = replace(self, resolution=self.resolution._replace(loops=False))
        unlooped._run(ends, care, np.zeros(len(starts), np.int64), None, resuming=False)
        return ends

    def refine(self, points: NDArray, sizes: NDArray, members: NDArray | None = None) -> Refinement:
        """Newton's method on the target, with errors measured against `sizes`."""
        points, sizes = np.ascontiguousarray(points, complex), np.ascontiguousarray(sizes, float)
        refinement = Refinement(np.empty_like(points), np.empty_like(sizes), *np.empty((4, len(points))))
        members = np.zeros(len(points), np.int64) if members is None else members
        refine_batch(self.program, self._batch(points, sizes, members), allocate(self.program), refinement)
        return refinement

    def _redo_deep_loops(
        self, starts: NDArray, handed: Ends, ends: Ends, care: Care, members: NDArray, stop: NDArray | None
    ) -> None:
        """Telling a high multiplicity from a cluster takes a path so deep that rounding blurs or breaks its loop.

        A wider loop stands for the deep one if it is sharper and agrees with it. `handed` is where doubles left each
        path, which is on the way to any loop at a condition that they did not reach.
        """
        for worst_condition in _SHALLOWER:
            status, noise = ends.records["status"], ends.records["noise"]
            blurred = (status == CIRCLED) & (noise > _SHARP)
            if not len(rows := np.flatnonzero((status == LOOP_FAILED) | blurred)):
                return
            shallow = replace(self, resolution=self.resolution._replace(worst_condition=worst_condition))
            origins = handed.take(rows)
            is_on_way = (origins.records["status"] == NEEDS_PRECISION) & (
                origins.records["condition"] < worst_condition
            )
            if len(again := np.flatnonzero(~is_on_way)):
                fresh = _unfollowed(starts[rows[again]])
                shallow._run(fresh, care, members[rows[again]], stop, resuming=False)
                origins.put(again, fresh)
            deep, wider = ends.take(rows), shallow._widened(origins, care, members[rows], stop)
            # A blurred loop may also have closed too early, which moves its mean by many times its noise.
            blur = sum(_BLUR_PER_NOISE * loop.records["noise"][:, None] * loop.sizes for loop in (deep, wider))
            agrees = (np.abs(wider.points - deep.points) <= blur + _SHARP * wider.sizes).all(axis=1)
            better = agrees & (wider.records["noise"] < noise[rows])
            same = ((status[rows] == LOOP_FAILED) | better) & (wider.records["status"] == CIRCLED)
            ends.put(rows[same], wider.take(same))

    def _widened(self, handed: Ends, care: Care, members: NDArray, stop: NDArray | None) -> Ends:
        hard = np.flatnonzero(handed.records["status"] == NEEDS_PRECISION)
        if not (len(hard) and self.may_widen):
            return handed
        ends, rest = handed.take(np.arange(len(members))), handed.take(hard)
        self._run(rest, care._replace(wide=True), members[hard], stop, resuming=True)
        ends.put(hard, rest)
        return ends

    def _run(self, ends: Ends, care: Care, members: NDArray, stop: NDArray | None, resuming: bool) -> None:
        ends.records["status"], ends.records["wide"] = GOING_ON, care.wide
        batch = self._batch(ends.points, ends.sizes, members, stop, resuming)
        lanes = np.zeros(WIDTH, LANE_STATE)
        track_batch(self.program, batch, care, allocate(self.program, care.wide), lanes, ends.records)

    def _batch(
        self, points: NDArray, sizes: NDArray, members: NDArray, stop: NDArray | None = None, resuming: bool = False
    ) -> Batch:
        return Batch(
            path_count=len(points),
            kind=self.kind,
            first_time=complex(self.first_time),
            resuming=resuming,
            resolution=self.resolution,
            constants=np.ascontiguousarray(self.constants, complex),
            constant_count=self.constants.shape[1],
            members=np.ascontiguousarray(members, np.int64),
            points=points,
            sizes=sizes,
            stop=new_stop_flag() if stop is None else stop,
        )
