"""Find the points that are equal within their own errors, by sorting and not by comparing all pairs."""

import numpy as np
from numpy.typing import NDArray


def cluster(points: NDArray, errors: NDArray, members: NDArray | None = None) -> NDArray[np.int64]:
    """For each point, the index of the first one of its cluster.

    Two points are joined when each coordinate agrees within the sum of its two `errors`, and their `members` are equal.
    """
    count, n = points.shape
    labels = np.arange(count)
    if count < 2:
        return labels
    if members is not None:
        points, errors = np.column_stack([points, members]), np.column_stack([errors, np.zeros(count)])
    # asinh keeps huge coordinates from drowning the others; its slope turns errors into the width of a window.
    mix = np.sin(np.arange(1, 2 * points.shape[1] + 1) ** 2).reshape(2, -1)
    keys, widths = np.zeros(count), np.zeros(count)
    for parts, weights in zip((points.real, points.imag), mix, strict=True):
        sizes = np.abs(parts)
        squeezed = np.arcsinh(sizes)
        keys += np.copysign(squeezed, parts) @ weights
        reach = (errors + 1e-15 * sizes) / np.maximum(sizes - errors, 1)  # The slope is at most one over this.
        widths += (reach + 2e-15 * n * squeezed) @ np.ones(points.shape[1])
    order = np.argsort(keys - widths)
    ends = np.searchsorted((keys - widths)[order], (keys + widths)[order], side="right")
    if not len(crowded := np.flatnonzero(ends > np.arange(1, count + 1))):
        return labels
    joined = np.zeros(count, bool)
    for position in crowded:
        first = order[position]
        others = order[position + 1 : ends[position]]
        if joined[first]:
            others = others[~joined[others]]
        same = others[(np.abs(points[others] - points[first]) <= errors[others] + errors[first]).all(axis=1)]
        labels[same], joined[same] = labels[first], True
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return firsts[inverse]


def has_twin(labels: NDArray[np.int64]) -> NDArray[np.bool_]:
    return np.bincount(labels, minlength=len(labels))[labels] > 1
