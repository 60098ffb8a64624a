"""All zeros of a few smooth functions of one variable, from samples that resolve their shape. Calls are batched."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from homsynth.numerics.arrays import Floats

Functions = Callable[[Floats], Floats]
"""From places to a row of values for each function."""

_FRACTIONS = np.linspace(0, 1, 33)
_ZOOMS = 3
"""Each narrows a bracket 32 times. Linear interpolation then squares what is left, which is 1e-9 of a spacing."""


class Zero(NamedTuple):
    """`before` and `after` are the function's signs on either side. They are equal where it only touches zero."""

    place: float
    row: int
    before: int
    after: int


def zeros(functions: Functions, samples: Floats, noise: float) -> list[Zero]:
    """In rising order, pairs between two samples included. A value within `noise` of zero has no sign."""
    values = functions(samples)
    if len(dips := _dips(functions, samples, values)):
        samples = np.union1d(samples, dips)
        values = functions(samples)
    signs = np.where(np.abs(values) > noise, np.sign(values), 0).astype(int)
    crossings, found = [], []
    for row, sign in enumerate(signs.tolist()):
        for i, j in pairwise(np.flatnonzero(sign).tolist()):
            if sign[i] != sign[j]:
                crossings.append((row, i, j))
            elif j > i + 1:
                found.append(Zero(float(samples[i + np.abs(values[row, i:j]).argmin()]), row, sign[i], sign[j]))
    if crossings:
        rows, lows, highs = np.array(crossings).T
        before = signs[rows, lows]
        places = crossing_places(functions, rows, before, samples[lows], samples[highs])
        found += map(Zero, places.tolist(), rows.tolist(), before.tolist(), (-before).tolist())
    return sorted(found)


def _zoom(functions: Functions, rows: np.ndarray, lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
    """Even places across each bracket, and the values of that bracket's own function there."""
    places = lows[:, None] + (highs - lows)[:, None] * _FRACTIONS
    return places, functions(places.ravel()).reshape(-1, *places.shape)[rows, np.arange(len(rows))]


def crossing_places(
    functions: Functions, rows: np.ndarray, before: np.ndarray, lows: Floats, highs: Floats, zooms: int = _ZOOMS
) -> Floats:
    """In each bracket, where the function of its row leaves the sign `before`."""
    each = np.arange(len(rows))
    for _ in range(zooms):
        places, values = _zoom(functions, rows, lows, highs)
        crossed = values[:, 1:] * before[:, None] <= 0
        crossed[:, -1] = True
        index = crossed.argmax(axis=1)
        lows, highs = places[each, index], places[each, index + 1]
    first, second = np.abs(values[each, index]), np.abs(values[each, index + 1])
    return lows + (highs - lows) * first / np.maximum(first + second, np.finfo(float).tiny)


def _dips(functions: Functions, samples: Floats, values: Floats) -> Floats:
    """The bottom of each dip that may reach zero between samples of one sign."""
    sign = np.sign(values[:, 1:-1])
    left, middle, right = values[:, :-2] * sign, values[:, 1:-1] * sign, values[:, 2:] * sign
    # A parabola that touches zero between even samples is nine times as high at the farther neighbour, or more.
    rows, index = np.nonzero((middle < left) & (middle <= right) & (2 * middle < np.maximum(left, right)))
    if not len(rows):
        return np.zeros(0)
    each, lows, highs = np.arange(len(rows)), samples[index], samples[index + 2]
    for _ in range(_ZOOMS + 1):
        places, zoomed = _zoom(functions, rows, lows, highs)
        lowest = (zoomed * sign[rows, index, None])[:, 1:-1].argmin(axis=1) + 1
        lows, highs = places[each, lowest - 1], places[each, lowest + 1]
    return places[each, lowest]
