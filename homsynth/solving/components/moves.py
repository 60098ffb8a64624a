"""Move a component's witness points with their hyperplanes: to a random place, or through a given point.

A point lies on the component exactly when one of them arrives there (Sommese and Wampler, 2005). Their sum moves
linearly, so it is known in advance. Any path that is lost, or jumps to another component, shows in that sum.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.solving.components.slices import size_of
from homsynth.solving.components.witnesses import Witness, by_chart, slack
from homsynth.solving.ends.endpoints import judge
from homsynth.solving.families.carrying import random_offsets
from homsynth.solving.families.segments import between
from homsynth.tracking.state import CARE_LEVELS, DIVERGED, Care


class _Route(NamedTuple):
    turn: float
    care: Care
    mixes: bool
    """Whether the charts take in their spare equations."""


_ROUTES = (
    _Route(0.3, CARE_LEVELS[1], False),
    _Route(-0.8, CARE_LEVELS[2], True),
    _Route(1.1, CARE_LEVELS[2]._replace(error=1e-8, contraction=1e-4, trust=0.02), False),
    _Route(-0.4, CARE_LEVELS[2]._replace(error=1e-12, contraction=1e-5, trust=0.004, max_steps=30_000), False),
)
"""Tried in turn. The last two were tuned on concentric circles 1e-2 to 1e-10 apart."""
_STRAIGHT = 1e-11
"""How far the sum may be off, relative to the points. It is a hundredth of the default tolerance of `contains`."""
_ROUNDING_OF_AN_OFFSET = 1e-13
"""Rounding a point's largest coordinate moves the hyperplanes, and with them all its others."""
_POLE = 1e3
"""A path that diverges, with a reciprocal this much larger than its other unknowns, ends on a pole. A rule of thumb."""
_PATHS_AT_ONCE = 2048
"""Ctrl-C is heard between such batches."""


class _Move(NamedTuple):
    """A row for each place of the hyperplanes."""

    ends: NDArray[np.complex128]
    """The last point of each path, in the hyperplanes' unknowns."""
    is_straight: NDArray[np.bool_]
    is_regular: NDArray[np.bool_]
    meets_pole: NDArray[np.bool_]
    """Random hyperplanes miss a component's poles, unless they are put through one."""


def random_point(witnesses: Sequence[Witness], generator: np.random.Generator) -> NDArray[np.complex128] | None:
    """In the hyperplanes' unknowns."""
    for route in _routes(witnesses):
        cut, chosen = witnesses[0].chart.cut, int(generator.integers(len(witnesses)))
        move = _move(witnesses, cut.offsets + random_offsets(generator, np.ones(cut.dimension), 1), route)
        if move.is_straight[0] and move.is_regular[0]:
            return np.asarray(move.ends[0, chosen])
    return None


def is_reached(ends: NDArray, goals: NDArray, tolerance: float) -> NDArray[np.bool_]:
    """For each goal, whether it is one of its row of ends."""
    reach = tolerance * np.maximum(np.abs(goals), 1.0) + _ROUNDING_OF_AN_OFFSET * size_of(goals)
    return np.asarray((np.abs(ends - goals[:, None]) <= reach[:, None]).all(axis=2).any(axis=1))


def moved_to(
    witnesses: Sequence[Witness], goals: NDArray, tolerance: float
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each scaled goal, whether a witness point reaches it, and whether that is established."""
    is_on, is_decided = np.zeros((2, len(goals)), bool)
    for route in _routes(witnesses):
        rows, step = np.flatnonzero(~is_decided), max(_PATHS_AT_ONCE // len(witnesses), 1)
        for first in range(0, len(rows), step):
            part = rows[first : first + step]
            move = _move(witnesses, goals[part] @ witnesses[0].chart.cut.normals.T, route)
            # At a singular point some paths may end too blurred for the sum, while one has plainly arrived.
            is_trusted = (move.is_straight | ~move.is_regular) & ~move.meets_pole
            is_on[part] = is_reached(move.ends, goals[part], tolerance) & is_trusted
            is_decided[part] = is_on[part] | move.is_straight | move.meets_pole
    return is_on, is_decided


def _routes(witnesses: Sequence[Witness]) -> Sequence[_Route]:
    """Concentric circles have the same sum, so a prediction must not reach a component that runs alongside."""
    if not witnesses:
        return ()
    gap = min(witness.gap for witness in witnesses)
    return [route for route in _ROUTES if route.care.error < gap] or _ROUTES[-1:]


def _move(witnesses: Sequence[Witness], offsets: NDArray, route: _Route) -> _Move:
    cut, count = witnesses[0].chart.cut, len(offsets)
    n = len(cut.shifts)
    ends, is_regular = np.zeros((count, len(witnesses), n), complex), np.ones(count, bool)
    has_diverged = np.zeros((count, len(witnesses), 1), bool)
    for chart, columns, points in by_chart(witnesses):
        homotopy = between((chart.mixed if route.mixes else chart).homotopy, cut.offsets, offsets, turn=route.turn)
        members = np.arange(count).repeat(len(points))
        part = homotopy.track(np.tile(points, (count, 1)), route.care, members)
        refined = judge(homotopy, np.arange(len(members)), members, part).endpoints
        part.points[refined.paths] = refined.points
        ends[:, columns] = part.points[:, :n].reshape(count, -1, n)
        has_diverged[:, columns] = (part.records["status"] == DIVERGED).reshape(count, -1, 1)
        is_regular &= np.bincount(members[refined.paths[~refined.singular]], minlength=count) == len(points)
    ends, reciprocals = ends[..., : cut.width], ends[..., cut.width :]
    home = np.array([witness.point[: cut.width] for witness in witnesses])
    expected = home.sum(axis=0) + (offsets - cut.offsets) @ sum(witness.slopes for witness in witnesses)
    sizes = np.maximum(size_of(ends).max(axis=1), size_of(home).max())
    is_straight = np.abs(ends.sum(axis=1) - expected) <= max(_STRAIGHT, slack(cut)) * sizes
    meets_pole = np.asarray((has_diverged & (np.abs(reciprocals) > _POLE * size_of(ends))).any(axis=(1, 2)))
    return _Move(ends, np.asarray(is_straight.all(axis=1)), is_regular, meets_pole)
