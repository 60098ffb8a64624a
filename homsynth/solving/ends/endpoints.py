"""Turn the tracker's ends into refined endpoints, each with a verdict and the accuracy that it attained."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.tracking import state
from homsynth.tracking.homotopy import Ends, Homotopy
from homsynth.tracking.refiner import Refinement
from homsynth.tracking.workspace import EPSILON

NONSINGULAR, SINGULAR, DIVERGED, FAILED, UNFINISHED, DISTANT = range(6)
"""A DISTANT path seems to diverge, but to a multiple point at infinity, beside which a root may hide."""

PATH_SUMMARY = np.dtype(
    [
        ("path", np.int64),
        ("verdict", np.int8),
        ("fingerprints", np.complex128, len(state.CHECKPOINTS)),
        ("fingerprint_errors", np.float64, len(state.CHECKPOINTS)),
    ]
)

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_CONVERGED = 1e-19
_LOOP_ACCURACY = 1e-13
_NEAR = 1e-2
_SINGULAR_GUESS = 1e14
_SIMPLE_ESCAPE, _SIMPLE_CONDITION = 0.9, 100.0
"""Towards a simple point at infinity a path grows like 1 / s or faster, and its condition no faster than it does."""
_SAFE_REACH = 1e15
_LANDING_ERROR = 1e-2
"""The largest first correction of a regular end."""
_LOOP_RESIDUAL = 1e-9
_LOOP_NOISE = 1e-6
"""A loop's mean is a singular root only within this residual and this noise."""
_LEAST_SIZE = 1e-6
"""Of a guess's coordinate, relative to its largest."""
_GUESSED_ZERO = 1e-12
"""A guess this small stands for zero."""
_FINEST_COORDINATE = 1e-18
"""Over the squared spread of the coefficients, the least size that is told from zero."""
_CLOSER_SIZE = 1e6
"""A closer look measures a tiny coordinate against this many of its errors."""
_CLOSER_GAIN = 1e-3
"""It is kept if an error shrinks by this factor, and its last correction is below it."""


class Endpoints(NamedTuple):
    """The finite ends of some paths, one row for each, in the scaled unknowns."""

    paths: NDArray[np.int64]
    points: NDArray[np.complex128]
    errors: NDArray[np.float64]
    """Of each coordinate, before it is rounded to a double."""
    singular: NDArray[np.bool_]
    condition: NDArray[np.float64]

    def take(self, rows: Any) -> "Endpoints":
        if isinstance(rows, np.ndarray) and rows.ndim == 1:  # For short rows, `take` is far quicker than indexing.
            places = np.flatnonzero(rows) if rows.dtype == bool else rows
            return Endpoints._make(column.take(places, axis=0) for column in self)
        return Endpoints._make(column[rows] for column in self)

    @staticmethod
    def none(n: int) -> "Endpoints":
        return Endpoints(
            np.zeros(0, np.int64), np.zeros((0, n), complex), np.zeros((0, n)), np.zeros(0, bool), np.zeros(0)
        )

    @staticmethod
    def stack(parts: Sequence["Endpoints"]) -> "Endpoints":
        return Endpoints._make(map(np.concatenate, zip(*parts, strict=True)))

    @staticmethod
    def join(parts: Sequence["Endpoints"]) -> "Endpoints":
        """All rows, in the order of their paths."""
        joined = Endpoints.stack(parts)
        return joined.take(np.argsort(joined.paths, kind="stable"))

    @property
    def tolerances(self) -> NDArray[np.float64]:
        """How far each coordinate, as stored, may be from the root."""
        return self.errors + 2 * EPSILON * np.abs(self.points)


class Tracked(NamedTuple):
    summaries: NDArray
    endpoints: Endpoints
    steps: int


def judge(homotopy: Homotopy, paths: NDArray[np.int64], members: NDArray[np.int64], ends: Ends) -> Tracked:
    """Check each end against the target itself. One that does not hold up counts as a failed path."""
    status = ends.records["status"]
    reach = ends.records["reach"]
    is_simple = (ends.records["escape_rate"] > _SIMPLE_ESCAPE) & (ends.records["condition"] < _SIMPLE_CONDITION * reach)
    is_safe = is_simple | (reach > _SAFE_REACH)
    verdicts = np.where(status == state.DIVERGED, np.where(is_safe, DIVERGED, DISTANT), FAILED)
    finite = np.flatnonzero((status == state.LANDED) | (status == state.CIRCLED))
    circled = status[finite] == state.CIRCLED
    points, sizes = ends.points[finite], ends.sizes[finite]
    refined = _refine_deeply(homotopy, points, sizes, members[finite])

    # A path that landed in double-double is refined already, and may be too ill-conditioned to restart from doubles.
    records = ends.records[finite]
    as_tracked = circled | records["wide"]
    regular = ~circled & (
        records["wide"] | (refined.last_correction < _CONVERGED) & (refined.first_correction < _LANDING_ERROR)
    )
    singular = circled & (refined.residual < _LOOP_RESIDUAL) & (records["noise"] < _LOOP_NOISE)
    verdicts[finite[regular]], verdicts[finite[singular]] = NONSINGULAR, SINGULAR
    points = np.where(as_tracked[:, None], points, refined.points)
    tracked_errors = (10 * records["noise"] + _LOOP_ACCURACY * circled)[:, None] * sizes
    errors = np.where(as_tracked[:, None], tracked_errors, refined.errors)
    condition = np.where(circled, np.inf, np.where(as_tracked, records["condition"], refined.condition))
    endpoints = Endpoints(paths[finite], points, errors, circled, condition)
    endpoints = endpoints.take(regular | singular)
    snap_to_zero(endpoints)

    summaries = np.zeros(len(paths), PATH_SUMMARY)
    summaries["path"], summaries["verdict"] = paths, verdicts
    for name in ("fingerprints", "fingerprint_errors"):
        summaries[name] = ends.records[name]
    finished = status != state.GOING_ON
    return Tracked(summaries[finished], endpoints, int(ends.records["steps"].sum()))


def last_points(paths: NDArray[np.int64], ends: Ends) -> Endpoints:
    """Where the paths that did not arrive were last seen."""
    everywhere = Endpoints(paths, ends.points, ends.sizes, np.zeros(len(paths), bool), ends.records["condition"])
    is_under_way = np.isin(ends.records["status"], (state.DIVERGED, state.FAILED, state.LOOP_FAILED))
    return everywhere.take(is_under_way & np.isfinite(ends.points).all(axis=1))


def refine_guesses(homotopy: Homotopy, points: NDArray, members: NDArray[np.int64] | None = None) -> Endpoints:
    """The nonsingular roots of the target that lie near points from elsewhere. `paths` holds their points' rows."""
    members = np.zeros(len(points), np.int64) if members is None else members
    largest = np.abs(points).max(axis=1, keepdims=True, initial=0)
    sizes = np.abs(points) + _LEAST_SIZE * np.where(largest > _GUESSED_ZERO, np.minimum(largest, 1.0), 1.0)
    refined = _refine_deeply(homotopy, points, sizes, members)
    near = (np.abs(refined.points - points) <= _NEAR * (np.abs(points) + np.minimum(largest, 1.0)) + _GUESSED_ZERO).all(
        axis=1
    )
    regular = near & (refined.last_correction < _CONVERGED) & (refined.condition < _SINGULAR_GUESS)
    rows = np.arange(len(points))
    found = Endpoints(rows, refined.points, refined.errors, np.zeros(len(rows), bool), refined.condition).take(regular)
    snap_to_zero(found)
    return found


def _refine_deeply(homotopy: Homotopy, points: NDArray, sizes: NDArray, members: NDArray[np.int64]) -> Refinement:
    """Refine, and look closer at a tiny coordinate for as long as the coefficients' spread could explain its size."""
    refined = homotopy.refine(points, sizes, members)
    smallest = max(homotopy.resolution.spread, 1.0) ** -2.0 * _FINEST_COORDINATE
    rows = np.flatnonzero(refined.last_correction < _CONVERGED)
    while True:
        blurred = refined.errors[rows] > np.maximum(EPSILON * np.abs(refined.points[rows]), smallest)
        rows = rows[blurred.any(axis=1)]
        if not len(rows):
            return refined
        closer_sizes = np.abs(refined.points[rows]) + _CLOSER_SIZE * refined.errors[rows]
        closer = homotopy.refine(refined.points[rows], closer_sizes, members[rows])
        better = (closer.errors < _CLOSER_GAIN * refined.errors[rows]).any(axis=1) & (
            closer.last_correction < _CLOSER_GAIN
        )
        rows = rows[better]
        refined.points[rows], refined.errors[rows] = closer.points[better], closer.errors[better]


def snap_to_zero(endpoints: Endpoints) -> None:
    for part in (endpoints.points.real, endpoints.points.imag):
        part[np.abs(part) <= endpoints.errors] = 0.0
