"""Maps that take roots to roots of the same member. One path then serves a whole orbit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import InputError
from homsynth.solving.ends.endpoints import Endpoints, refine_guesses
from homsynth.solving.ends.equal_points import cluster
from homsynth.tracking.homotopy import Homotopy

Symmetry = Callable[[Any], Any]
"""Takes a root's coordinates and gives those of another root."""

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_SAME = 1e-7
_IMAGE_ERROR = 1e-11
"""The relative error allowed for a symmetry's own arithmetic."""
_LEAST_SIZE = 1e-5
"""Of a coordinate, relative to its root's largest."""


@dataclass(frozen=True)
class OnRows:
    """A symmetry that also takes many roots at once, as the rows of an array."""

    function: Symmetry

    def __call__(self, roots: Any) -> Any:
        return self.function(roots)


def images(symmetry: Symmetry, points: NDArray) -> NDArray[np.complex128]:
    with np.errstate(all="ignore"):
        mapped = symmetry(points) if isinstance(symmetry, OnRows) else [symmetry(point) for point in points.copy()]
    try:
        return np.array(mapped, complex).reshape(points.shape)
    except (TypeError, ValueError):
        raise InputError(f"A symmetry must return {points.shape[1]} numbers, one for each unknown.") from None


class Orbits:
    """The roots of a generic member, as a few representatives and the symmetries that lead from them to the rest."""

    def __init__(self, roots: NDArray, symmetries: Sequence[Symmetry], loners: NDArray | None = None) -> None:
        """The `loners` are further starts, to which no symmetry applies. They are the last representatives."""
        self._symmetries = symmetries
        count = len(roots)
        permutations = [_permutation(roots, images(symmetry, roots), k) for k, symmetry in enumerate(symmetries)]
        representatives, seen = [], [False] * count
        self._trees: list[list[tuple[int, int]]] = []  # For each other root of an orbit: its parent there, and the map.
        for root in range(count):
            if not seen[root]:
                seen[root], orbit, tree = True, [root], []
                for place, member in enumerate(orbit):
                    for k, permutation in enumerate(permutations):
                        if not seen[image := permutation[member]]:
                            seen[image] = True
                            orbit.append(image)
                            tree.append((place, k))
                representatives.append(root)
                self._trees.append(tree)
        loners = roots[:0] if loners is None else loners
        self._trees += [[] for _ in loners]
        self.representatives = np.concatenate([roots[representatives], loners])

    def complete(self, homotopy: Homotopy, ends: Endpoints) -> Endpoints:
        """The ends of the representatives' paths and all their images, each under the path that it came from."""
        members, orbits = np.divmod(ends.paths, len(self._trees))
        shapes = [tuple(self._trees[orbit]) for orbit in orbits]
        parts = [ends]
        for shape in dict.fromkeys(shapes):
            rows = np.flatnonzero([other == shape for other in shapes])
            orbit = [ends.take(rows)]
            for parent, k in shape:
                orbit.append(_mapped(homotopy, self._symmetries[k], orbit[parent], members[rows]))
            parts += [part.take(np.isfinite(part.points).all(axis=1)) for part in orbit[1:]]
        return Endpoints.join(parts)


def _mapped(homotopy: Homotopy, symmetry: Symmetry, ends: Endpoints, members: NDArray[np.int64]) -> Endpoints:
    """An image that Newton's method cannot improve keeps a cautious error."""
    points = images(symmetry, ends.points)
    errors = _IMAGE_ERROR * np.abs(points) + ends.errors.max(axis=1, keepdims=True)
    regular = np.flatnonzero(~ends.singular & np.isfinite(points).all(axis=1))
    refined = refine_guesses(homotopy, points[regular], members[regular])
    points[regular[refined.paths]], errors[regular[refined.paths]] = refined.points, refined.errors
    return ends._replace(points=points, errors=errors)


def _permutation(roots: NDArray, mapped: NDArray, number: int) -> list[int]:
    both = np.nan_to_num(np.concatenate([roots, mapped]))
    sizes = np.abs(both)
    labels = cluster(both, _SAME * (sizes + _LEAST_SIZE * sizes.max(axis=1, keepdims=True, initial=0)))[len(roots) :]
    if (labels >= len(roots)).any():
        raise InputError(f"Symmetry {number + 1} does not take each of the family's roots to one of its roots.")
    return labels.tolist()
