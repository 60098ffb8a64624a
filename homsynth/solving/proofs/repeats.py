"""Tell which boxes meet, and so may hold the same root, without comparing all pairs."""

from collections.abc import Callable, Collection, Mapping

import numpy as np
from flint import acb
from numpy.typing import NDArray

from homsynth._precision import bits_for, working_bits
from homsynth.solving.proofs.discs import Discs
from homsynth.solving.proofs.krawczyk import Enclosure
from homsynth.solving.proofs.precision import FIRST_DIGITS


def repeats_among(enclosures: Mapping[int, Enclosure], discs: Discs | None = None) -> list[tuple[int, int]]:
    """Each point whose box meets that of an earlier one. A point's enclosure takes the place of its discs."""
    repeats = []
    with working_bits(bits_for(FIRST_DIGITS)):
        for group in _neighbours(enclosures, discs):
            kept: dict[int, list[acb]] = {}
            for index in group:
                boxes = _enclosure(enclosures, discs, index).inner
                met = next((k for k, other in kept.items() if all(map(acb.overlaps, other, boxes))), None)
                if met is None:
                    kept[index] = boxes
                else:
                    repeats.append((index, met))
    return repeats


def sure_repeats(
    discs: Discs, left: Collection[int], enclose_in_balls: Callable[[int], Enclosure | None]
) -> list[tuple[int, int]]:
    """The same, with balls for the points `left`, and for any whose discs meet but are not proved to share a root."""
    enclosures: dict[int, Enclosure] = {}
    while True:
        for k in left:
            discs.radii[k] = np.nan
            if enclosure := enclose_in_balls(k):
                enclosures[k] = enclosure
        repeats = repeats_among(enclosures, discs)
        with working_bits(bits_for(FIRST_DIGITS)):
            pairs = [pair for pair in repeats if not _share_a_root(*(_enclosure(enclosures, discs, k) for k in pair))]
        if not (left := {k for pair in pairs for k in pair if k not in enclosures}):
            return repeats


def _share_a_root(a: Enclosure, b: Enclosure) -> bool:
    return all(map(acb.contains, a.outer, b.inner)) or all(map(acb.contains, b.outer, a.inner))


def _enclosure(enclosures: Mapping[int, Enclosure], discs: Discs | None, index: int) -> Enclosure:
    return enclosures[index] if discs is None or index in enclosures else discs.enclosure(index)


def _neighbours(enclosures: Mapping[int, Enclosure], discs: Discs | None) -> list[list[int]]:
    """Boxes that meet are in one run of overlapping intervals on every axis. Each group is in rising order.

    Rounding never reverses the order of two ends, so intervals that meet still do when their ends are rounded.
    """
    indices, lows, highs = _intervals(enclosures, discs)
    groups = np.zeros(len(indices), np.int64)
    crowded = np.arange(len(indices))
    for low, high in zip(lows.T, highs.T, strict=True):
        if len(crowded) < 2:
            return []
        crowded = crowded[np.argsort(low[crowded])]
        runs = np.cumsum(np.append(0, low[crowded[1:]] > np.maximum.accumulate(high[crowded[:-1]])))
        _, labels, counts = np.unique(groups[crowded] * len(indices) + runs, return_inverse=True, return_counts=True)
        groups[crowded] = labels
        crowded = crowded[counts[labels] > 1]
    members: dict[int, list[int]] = {}
    for index, group in sorted(zip(indices[crowded].tolist(), groups[crowded].tolist(), strict=True)):
        members.setdefault(group, []).append(index)
    return list(members.values())


def _intervals(enclosures: Mapping[int, Enclosure], discs: Discs | None) -> tuple[NDArray, NDArray, NDArray]:
    """The points' indices, and a row for each with the lower and the upper ends of its real and imaginary parts."""
    parts = [[part for box in each.inner for part in (box.real, box.imag)] for each in enclosures.values()]
    indices = np.array(list(enclosures), np.int64)
    width = 2 * discs.centres.shape[1] if discs else max(map(len, parts), default=0)
    lows = np.array([[float(part.lower()) for part in row] for row in parts]).reshape(len(parts), width)
    highs = np.array([[float(part.upper()) for part in row] for row in parts]).reshape(len(parts), width)
    lows, highs = np.nextafter(lows, -np.inf), np.nextafter(highs, np.inf)  # Arb need not round as numpy does.
    if discs is None:
        return indices, lows, highs
    others = discs.are_proved
    others[indices] = False
    centres, radii = discs.centres[others].view(float), discs.radii[others].repeat(2, axis=1)
    all_indices = np.concatenate([indices, np.flatnonzero(others)])
    return all_indices, np.vstack([lows, centres - radii]), np.vstack([highs, centres + radii])
