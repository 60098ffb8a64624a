"""Carry roots from one member of a family to another, for searches that can afford to lose a path."""

import numpy as np
from numpy.typing import NDArray

from homsynth.solving.ends.endpoints import Endpoints, Tracked, judge
from homsynth.solving.families.segments import segment_identity
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.chunks import track_in_chunks
from homsynth.solving.running.salvage import Target
from homsynth.solving.running.warm_up import load_kernels
from homsynth.tracking.homotopy import Homotopy
from homsynth.tracking.state import CARE_LEVELS, Care

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_FEW_PATHS = 256
_TRUSTED_CONDITION = 1e12


def care_for(paths: int) -> Care:
    """A jump could bring in a root of another component. Caution against that is free while the paths are few."""
    return CARE_LEVELS[1 if paths <= _FEW_PATHS else 0]


def carry(
    homotopy: Homotopy, points: NDArray, members: NDArray[np.int64], options: SolverOptions, care: Care | None = None
) -> Endpoints:
    """The nonsingular ends of the points' paths. Other paths are dropped, since later loops make up for them."""
    care = care or care_for(len(points))

    def work(rows: NDArray[np.int64], stop: NDArray[np.int64]) -> Tracked:
        return judge(homotopy, rows, members[rows], homotopy.track(points[rows], care, members[rows], stop))

    if not len(points):
        return Endpoints.none(homotopy.program.size)
    load_kernels(homotopy)
    parts = list[Tracked]()
    identity = segment_identity(homotopy), homotopy.first_time, points, members
    target = Target(homotopy, members.__getitem__)
    if track_in_chunks(work, range(len(points)), options, lambda: identity, parts.append, target=target):
        raise KeyboardInterrupt
    ends = Endpoints.join([part.endpoints for part in parts])
    return ends.take(ends.condition < _TRUSTED_CONDITION)


def random_offsets(generator: np.random.Generator, scales: NDArray, count: int) -> NDArray[np.complex128]:
    shape = (count, len(scales))
    return (generator.normal(size=shape) + 1j * generator.normal(size=shape)) * scales * 0.5**0.5
