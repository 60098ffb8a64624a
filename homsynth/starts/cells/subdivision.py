"""The mixed cells of a random lifting (Huber and Sturmfels). Their volumes add up to the mixed volume."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from homsynth._errors import HomsynthError
from homsynth.starts.cells.inverses import cells_per_batch, scaled_inverses
from homsynth.starts.cells.points import Points, Supports, mark_midpoints
from homsynth.starts.cells.stages import Stages, draw_lifting, lay_out
from homsynth.starts.cells.walk import FINISHED, OVERFLOW, STACK_FULL, TIE, Stack, walk

Report = Callable[[int], None]
"""Called now and then with the volume of the cells found so far."""

_LIFTINGS_TO_TRY = 8
_WORK_PER_CALL = 10_000_000  # Ctrl-C and reports come only between calls of a kernel.
_CELLS_PER_CALL = 1024
_TOO_LARGE = (
    "The mixed cells cannot be found exactly, because the exponents lead to determinants of about 10^14 or more. "
    "Lower the degrees by a substitution, or use another start system."
)


@dataclass(frozen=True, eq=False)
class MixedSubdivision:
    volume: int
    volumes: NDArray[np.int64]
    pairs: NDArray[np.int32]
    """For each cell and support, the indices of the two points of its edge."""
    lifting: tuple[NDArray[np.int64], ...]
    points: Points

    @cached_property
    def first_roots(self) -> NDArray[np.int64]:
        """The index of each cell's first root."""
        return np.cumsum(self.volumes) - self.volumes

    def ends(self, cells: NDArray[np.int64]) -> NDArray[np.int64]:
        """The cells' pairs, as indices among the points of all supports."""
        return self.pairs[cells] + self.points.firsts[:-1, None]

    def inverses(self, cells: NDArray[np.int64]) -> NDArray[np.int64]:
        """D V^-1 for each cell. D is its volume, and row i of V leads from the first point of pair i to the second."""
        corners = self.points.coordinates[self.ends(cells)]
        return scaled_inverses(corners[:, :, 1] - corners[:, :, 0], self.volumes[cells])

    def weights(self, cell_indices: ArrayLike) -> NDArray[np.float64]:
        """For each cell, the heights of all points above its lower face, in units of the least positive one."""
        cells, places = np.unique(np.asarray(cell_indices, np.int64), return_inverse=True)
        heights = np.empty((len(cells), len(self.points.owners)))
        batch = cells_per_batch(len(self.lifting))
        for begin in range(0, len(cells), batch):
            heights[begin : begin + batch] = self._heights(cells[begin : begin + batch])
        return (heights / heights.min(axis=1, where=heights > 0, initial=inf, keepdims=True))[places]

    def _heights(self, cells: NDArray[np.int64]) -> NDArray[np.float64]:
        """D times the heights. These integers come from sums that cancel, and may need more than 64 bits.

        Integer arithmetic gives them modulo 2^64, and doubles are accurate enough to tell the missing multiple.
        """
        lifting, ends, inverses = np.concatenate(self.lifting), self.ends(cells), self.inverses(cells)
        drops = lifting[ends[:, :, :1]] - lifting[ends[:, :, 1:]]

        def heights_in(kind: type) -> NDArray[np.float64]:
            normals: NDArray[np.float64] = (inverses.astype(kind) @ drops.astype(kind))[:, :, 0]
            lifted = normals @ self.points.coordinates.T.astype(kind) + self.volumes[cells, None].astype(kind) * lifting
            faces = np.take_along_axis(lifted, ends[:, :, 0], axis=1)
            return (lifted - faces[:, self.points.owners]).astype(np.float64)

        wrapped = heights_in(np.int64)
        return wrapped + 2.0**64 * np.rint((heights_in(np.float64) - wrapped) / 2.0**64)


def mixed_subdivision(
    supports: Supports,
    generator: np.random.Generator,
    work_limit: float | None = None,
    volume_limit: int | None = None,
    report: Report | None = None,
) -> MixedSubdivision | None:
    """The cells, or None once the work passes `work_limit` or the volume passes `volume_limit`.

    Work is counted and not timed, so that the answer can be repeated. One unit takes roughly a nanosecond.
    """
    search = _Search(supports, inf if work_limit is None else work_limit, inf if volume_limit is None else volume_limit)
    if not search.run(generator, keeps_cells=True, report=report):
        return None
    if search.volume >= 2**63:
        raise HomsynthError(f"The mixed volume is {search.volume}, which is too many roots to number.")
    lifting = tuple(np.split(search.lifting, search.points.firsts[1:-1]))
    volumes, pairs = np.concatenate(search.volumes), np.concatenate(search.pairs)
    return MixedSubdivision(search.volume, volumes, pairs, lifting, search.points)


def mixed_volume(supports: Supports, report: Report | None = None) -> int:
    """Bernstein's bound on the isolated roots that have no zero coordinate."""
    search = _Search(supports, inf, inf)
    search.run(np.random.default_rng(0), keeps_cells=False, report=report)
    return search.volume


def volume_up_to(supports: Supports, most: int, work_limit: float) -> int | None:
    """The mixed volume, or any number above `most` once that is passed. None if the work passes its limit first."""
    search = _Search(supports, work_limit, most)
    is_finished = search.run(np.random.default_rng(0), keeps_cells=False, report=None)
    return search.volume if is_finished or search.volume > most else None


class _Search:
    """Tries liftings until the walk gets through one. The work of those that fail counts too."""

    def __init__(self, supports: Supports, work_limit: float, volume_limit: float) -> None:
        self.points = Points.of(supports)
        self.lifting = np.zeros(len(self.points.owners), np.int64)
        self._work_left = work_limit - 50 * self.points.coordinates.size
        self._volume_limit = volume_limit
        self._forget_cells()

    def run(self, generator: np.random.Generator, keeps_cells: bool, report: Report | None) -> bool:
        """False when a limit was passed."""
        if np.diff(self.points.firsts).min() < 2:
            return self._volume_limit >= 0
        if self.points.coordinates.sum(axis=1).max() >= 2**32:
            raise HomsynthError(_TOO_LARGE)
        is_midpoint = np.zeros(len(self.points.owners), np.bool_)
        for work in mark_midpoints(self.points, generator, is_midpoint):
            self._work_left -= work
            if self._work_left < 0:
                return False
        stages = lay_out(self.points, ~is_midpoint)
        for _ in range(_LIFTINGS_TO_TRY):
            self.lifting, lifts = draw_lifting(~is_midpoint, stages, generator)
            status = self._follow(stages, lifts, keeps_cells, report)
            if status not in (TIE, OVERFLOW):
                return status == FINISHED
            self._forget_cells()
        raise HomsynthError(_TOO_LARGE)

    def _forget_cells(self) -> None:
        self.volume = 0
        self.volumes = [np.empty(0, np.int64)]
        self.pairs = [np.empty((0, len(self.points.firsts) - 1, 2), np.int32)]

    def _follow(
        self, stages: Stages, lifts: NDArray[np.float64], keeps_cells: bool, report: Report | None
    ) -> int | None:
        """The status with which the walk ended, or None when it passed a limit."""
        n = len(stages.blocks)
        problem = stages.blocks, stages.degrees, stages.tree, stages.nodes, lifts
        scratch = np.empty((3, n)), np.zeros((len(stages.tree), 2))
        pairs, volumes = np.empty((_CELLS_PER_CALL, n, 2), np.int64), np.empty(_CELLS_PER_CALL, np.int64)
        stack, depth = Stack.at_start(stages), 1
        while True:
            limits = int(min(self._work_left, _WORK_PER_CALL)), int(min(self._volume_limit - self.volume, 2**62))
            status, depth, found, work = walk(*problem, *stack, depth, *scratch, pairs, volumes, *limits)
            self._work_left -= work
            self.volume += int(volumes[:found].sum())
            if self._work_left < 0 or self.volume > self._volume_limit:
                return None
            if keeps_cells and found:
                ends = stages.sources[pairs[:found, np.argsort(stages.equations)]]
                self.pairs.append((ends - self.points.firsts[:-1, None]).astype(np.int32))
                self.volumes.append(volumes[:found].copy())
            if status == STACK_FULL:
                stack = stack.grown()
            elif status in (FINISHED, TIE, OVERFLOW):
                return status
            elif report:
                report(self.volume)
