"""Sort the witness points of one dimension and multiplicity into irreducible components.

A component is a set of points that passes the trace test and has no part that does. Few points are searched for such
sets directly. Among many, the hyperplanes first go round loops, and a point that comes back as another is joined to it.

Sommese, Verschelde and Wampler, "Using monodromy to decompose solution sets of polynomial systems into irreducible
components" (2001).
"""

from collections.abc import Sequence
from itertools import combinations, pairwise
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.solving.components.slices import Slice, size_of
from homsynth.solving.components.witnesses import Witness, by_chart, slack
from homsynth.solving.ends.equal_points import cluster, has_twin
from homsynth.solving.families.carrying import carry, random_offsets
from homsynth.solving.families.segments import between
from homsynth.solving.options import SolverOptions

Group = list[int]

# Rules of thumb, tried on the cyclic systems and on the unions of `python -m benchmarks components`.
_MOST_SUBSETS = 15_000
"""Of one size. All those of 16 groups fit."""
_PATIENCE = 8
_LOOPS_PER_ROUND = 3
_LEAST_REACH, _REACH, _REACH_GROWTH = -0.3, 0.7, 0.25
"""A loop's size in decades: the least, the greatest, and the gain of that for each fruitless round."""
_SAME_POINT = 1e-12


class Grouping(NamedTuple):
    components: list[Group]
    """Points that could not be confirmed are in none."""
    hangs_on_last_digits: bool


def grouped(
    cut: Slice, witnesses: Sequence[Witness], generator: np.random.Generator, options: SolverOptions
) -> Grouping:
    components, groups, fruitless = list[Group](), [[k] for k in range(len(witnesses))], 0
    while True:
        found, groups, is_exhaustive = _least_whole_sets(witnesses, groups, len(witnesses))
        components += found
        if is_exhaustive or fruitless > _PATIENCE:
            break
        joined = _joined_by_loops(cut, witnesses, groups, _REACH + _REACH_GROWTH * fruitless, generator, options)
        groups, fruitless = joined, fruitless + 1 if len(joined) == len(groups) else 0
    hangs = False
    if cut.rounding:
        # Rounding breaks what surplus equations have in common, and it joins components that were meant to be apart.
        tolerance = 10**cut.digits // round(1 / slack(cut))
        singles = ([[k] for k in component] for component in components)
        hangs = any(len(_least_whole_sets(witnesses, parts, tolerance)[0]) > 1 for parts in singles)
        components += _least_whole_sets(witnesses, groups, tolerance)[0]
    return Grouping(components, hangs)


def is_whole(cut: Slice, witnesses: Sequence[Witness]) -> bool:
    """The trace test."""
    tolerance = 10**cut.digits // round(1 / slack(cut)) if cut.rounding else 2 * len(witnesses)
    return bool(_least_whole_sets(witnesses, [list(range(len(witnesses)))], tolerance)[0])


def _least_whole_sets(
    witnesses: Sequence[Witness], groups: list[Group], tolerance: int
) -> tuple[list[Group], list[Group], bool]:
    """The least unions of groups that pass the trace test, the other groups, and whether all unions were tried."""
    real, imag = ([sum(witnesses[k].bend[part] for k in group) for group in groups] for part in (0, 1))
    found, left, size = list[Group](), set(range(len(groups))), 1
    while size <= len(left) and (size == 1 or comb(len(left), size) <= _MOST_SUBSETS):
        for chosen in combinations(sorted(left), size):
            is_straight = all(abs(sum(map(part.__getitem__, chosen))) <= tolerance for part in (real, imag))
            if is_straight and left.issuperset(chosen):
                found.append(sorted(k for j in chosen for k in groups[j]))
                left.difference_update(chosen)
        size += 1
    return found, [groups[j] for j in sorted(left)], size > len(left)


def _joined_by_loops(
    cut: Slice,
    witnesses: Sequence[Witness],
    groups: list[Group],
    reach: float,
    generator: np.random.Generator,
    options: SolverOptions,
) -> list[Group]:
    members = [k for group in groups for k in group]
    labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    travellers = [witnesses[k] for k in members]
    home = np.array([witness.point[: len(cut.shifts)] for witness in travellers])
    sizes = np.median(size_of(home)) * 10 ** generator.uniform(_LEAST_REACH, reach, (_LOOPS_PER_ROUND, 1))
    corners = [cut.offsets + sizes * random_offsets(generator, np.ones(cut.dimension), len(sizes)) for _ in range(2)]
    starts, loops, ends = _round_trips(travellers, [cut.offsets, *corners, cut.offsets], options)
    for loop in range(_LOOPS_PER_ROUND):
        points = np.concatenate([home, ends[loops == loop, : home.shape[1]]])
        places = cluster(points, np.broadcast_to(_SAME_POINT * size_of(points), points.shape))
        arrivals = places[len(home) :]
        # Two paths with one end, or an end that is no witness point, show a jump. It could join two components.
        if has_twin(places[: len(home)]).any() or has_twin(arrivals).any() or (arrivals >= len(home)).any():
            continue
        for start, arrival in zip(starts[loops == loop], arrivals, strict=True):
            labels[labels == labels[arrival]] = labels[start]
    return [[members[k] for k in np.flatnonzero(labels == label)] for label in np.unique(labels)]


def _round_trips(
    witnesses: Sequence[Witness], stops: list[NDArray], options: SolverOptions
) -> tuple[NDArray, NDArray, NDArray]:
    """For each path that came back: its witness, its loop, and its end in the scaled unknowns."""
    parts = []
    for chart, rows, points in by_chart(witnesses):
        loops = np.repeat(np.arange(_LOOPS_PER_ROUND), len(rows))
        rows, points = np.tile(rows, _LOOPS_PER_ROUND), np.tile(points, (_LOOPS_PER_ROUND, 1))
        for origin, target in pairwise(stops):
            ends = carry(between(chart.homotopy, origin, target), points, loops, options)
            rows, loops, points = rows[ends.paths], loops[ends.paths], ends.points
        parts.append((rows, loops, points[:, : len(chart.cut.shifts)]))
    starts, loops, points = map(np.concatenate, zip(*parts, strict=True))
    return starts, loops, points
