"""The roots that monodromy knows at one member of a family, and their orbits under its symmetries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import InputError
from homsynth.solving.ends.endpoints import Endpoints, refine_guesses
from homsynth.solving.ends.equal_points import cluster
from homsynth.solving.families.segments import between
from homsynth.solving.families.surplus import Surplus
from homsynth.solving.families.symmetry import Symmetry, images
from homsynth.tracking.homotopy import Homotopy

Indices = NDArray[np.int64]

_LARGEST_ORBIT = 10_000


class Member:
    """The first root of each orbit is its leader, and only leaders travel."""

    def __init__(
        self, homotopy: Homotopy, values: NDArray, symmetries: Sequence[Symmetry], surplus: Surplus | None
    ) -> None:
        self.values, self._homotopy, self._symmetries, self._surplus = values, homotopy, symmetries, surplus
        n = homotopy.program.size
        self.roots, self._tolerances = np.zeros((0, n), complex), np.zeros((0, n))
        self.leaders: list[int] = []
        self._leader_of = np.zeros(0, np.int64)
        self._mix = np.exp(1j * np.arange(1, n + 1) ** 2)
        self._keys, self._widths = np.zeros(0), np.zeros(0)

    def take_in(self, found: Endpoints, checks_symmetries: bool = False) -> Indices:
        """Add the roots that are new, with their images. Gives the leader of each, or -1 for one that is no root."""
        known = len(self.roots)
        places = self._placed(found)
        if len(self.roots) > known:
            labels = self._orbits(known, checks_symmetries) if self._symmetries else np.arange(known, len(self.roots))
            self._leader_of = np.append(self._leader_of, labels)
            self.leaders += (known + np.flatnonzero(labels == np.arange(known, len(self.roots)))).tolist()
        return np.append(self._leader_of, -1)[places]

    def knows(self, found: Endpoints) -> NDArray[np.bool_]:
        """A quick look, which may take a known root for a new one."""
        return self._matched(found, self._projected(found.points, found.tolerances)[0]) >= 0

    def _matched(self, found: Endpoints, keys: NDArray) -> Indices:
        """The row of the root with the nearest key if it is the same, or else -1."""
        if not len(self.roots):
            return np.full(len(keys), -1)
        nearest = _nearest(self._keys, keys)
        gaps = np.abs(self.roots[nearest] - found.points)
        return np.where((gaps <= self._tolerances[nearest] + found.tolerances).all(axis=1), nearest, -1)

    def _placed(self, found: Endpoints) -> Indices:
        """Each one's row among the roots, after the new ones are added. Most are known, so those are sought first."""
        points, tolerances = found.points, found.tolerances
        keys, widths = self._projected(points, tolerances)
        places = self._matched(found, keys)
        rest = np.flatnonzero(places < 0)
        if self._surplus and len(rest):  # A path may have jumped to a root of the square system alone.
            rest = rest[self._surplus.are_roots(found.take(rest), self.values.tolist())]
        if not len(rest):
            return places
        gaps = np.abs(keys[rest][_nearest(keys[rest], self._keys)] - self._keys)
        close = np.flatnonzero(gaps <= self._widths + widths[rest].max())
        labels = cluster(
            np.vstack([self.roots[close], points[rest]]), np.vstack([self._tolerances[close], tolerances[rest]])
        )
        labels = labels[len(close) :]
        is_new = labels == len(close) + np.arange(len(rest))
        places[rest] = np.append(close, len(self.roots) + np.cumsum(is_new) - 1)[labels]
        new = rest[is_new]
        self.roots, self._tolerances = (
            np.vstack([self.roots, points[new]]),
            np.vstack([self._tolerances, tolerances[new]]),
        )
        self._keys, self._widths = np.append(self._keys, keys[new]), np.append(self._widths, widths[new])
        return places

    def _projected(self, points: NDArray, tolerances: NDArray) -> tuple[NDArray, NDArray]:
        """One number for each point, and how far its tolerances and the sum's rounding can move that."""
        return (points * self._mix).real.sum(axis=1), (1 + 2 * points.shape[1]) * tolerances.sum(axis=1)

    def _orbits(self, known: int, checks_symmetries: bool) -> Indices:
        """Add the images of the roots from row `known` on, and theirs. Gives the leaders of all these."""
        here, first, seeds = between(self._homotopy, self.values, self.values), known, len(self.roots) - known
        links = []
        while len(newest := self.roots[first:]):
            parents, first = np.tile(np.arange(first, len(self.roots)), len(self._symmetries)), len(self.roots)
            mapped = np.concatenate([images(symmetry, newest) for symmetry in self._symmetries])
            refined = refine_guesses(here, np.nan_to_num(mapped))
            if checks_symmetries and len(refined.paths) < len(mapped):
                number = np.setdiff1d(np.arange(len(mapped)), refined.paths)[0] // len(newest) + 1
                raise InputError(f"Symmetry {number} does not take a root to a root.")
            places = self._placed(refined)
            links.append(np.column_stack([parents[refined.paths], places])[places >= 0])
            if len(self.roots) - known > _LARGEST_ORBIT * seeds:
                raise InputError(f"The symmetries give one root more than {_LARGEST_ORBIT} images.")
        pairs, labels = np.vstack(links), np.append(self._leader_of, np.arange(known, len(self.roots)))
        while True:
            before = labels.copy()
            np.minimum.at(labels, pairs, labels[pairs[:, ::-1]])
            labels = labels[labels]
            if np.array_equal(labels, before):
                return labels[known:]


def _nearest(keys: NDArray, sought: NDArray) -> Indices:
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    return order[np.searchsorted((ordered[:-1] + ordered[1:]) / 2, sought)]
