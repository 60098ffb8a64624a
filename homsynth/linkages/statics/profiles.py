"""Where the potential stops rising or falling along one pass of an arc."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from homsynth.linkages.statics.arcs import Piece
from homsynth.linkages.statics.joined_arcs import JoinedArcs, Pass
from homsynth.numerics.arrays import Floats
from homsynth.numerics.zeros import crossing_places

_NEARLY_REAL = 0.05
_ZOOMS_TO_ROUNDING = 11
"""Each gains five bits, and places lie between 0 and 1."""


@dataclass(frozen=True)
class Loads:
    """A stiffness for each joint, zero where it has no spring, and a constant torque on the first joint."""

    stiffnesses: tuple[float, ...]
    torque: float = 0.0

    @property
    def sprung(self) -> list[bool]:
        return [stiffness > 0 for stiffness in self.stiffnesses]

    def energy(self, deflections: Floats) -> Floats:
        return deflections**2 @ self.stiffnesses / 2

    def potential(self, deflections: Floats) -> Floats:
        """The springs' energy less the torque's work."""
        return self.energy(deflections) - self.torque * deflections[..., 0]

    def moments(self, deflections: Floats) -> Floats:
        """The potential's derivative by each joint's angle."""
        moments = deflections * self.stiffnesses
        moments[..., 0] -= self.torque
        return moments


class Stationary(NamedTuple):
    place: float
    before: int
    after: int
    """The signs of the potential's slope on either side."""


class Profile(NamedTuple):
    inside: tuple[Stationary, ...]
    inward_signs: tuple[int, int]
    """For each end, 1 if the potential rises on moving in from it, -1 if it falls, and 0 if it is level throughout."""
    level_ends: tuple[bool, bool]


def profile(motion: JoinedArcs, loads: Loads, along: Pass) -> Profile:
    """The slope is monotonic between the roots of its derivative, so its signs there reveal even close pairs."""
    arc = motion.arcs[along.arc]

    def slope(places: ArrayLike) -> Floats:
        return (loads.moments(motion.deflections(along, places)) * arc.rates(places)).sum(axis=-1)

    offsets = 2 * np.pi * np.array(along.turns) - motion.free_angles
    places = np.unique(np.concatenate([_slope_extremes(piece, offsets, loads) for piece in arc.pieces]))
    slopes, (angle_errors, rate_errors) = slope(places), arc.errors(places)
    moment_errors = angle_errors * loads.stiffnesses
    moments = np.abs(loads.moments(motion.deflections(along, places))) + moment_errors
    noise = (moments * rate_errors + moment_errors * np.abs(arc.rates(places))).sum(axis=-1)
    signs = np.where(np.abs(slopes) > noise, np.sign(slopes), 0).astype(int).tolist()
    sure = np.flatnonzero(signs).tolist()
    if not sure:
        return Profile((), (0, 0), (True, True))

    crossings = {}
    if brackets := [(i, j) for i, j in pairwise(sure) if signs[i] != signs[j]]:
        lows, highs = np.array(brackets).T
        rows, before = np.zeros_like(lows), np.sign(slopes[lows])
        found = crossing_places(slope, rows, before, places[lows], places[highs], _ZOOMS_TO_ROUNDING)
        crossings = dict(zip(brackets, found.tolist(), strict=True))

    inside = []
    for i, j in pairwise(sure):
        if signs[i] != signs[j]:
            inside.append(Stationary(crossings[i, j], signs[i], signs[j]))
        elif j > i + 1:  # the slope touches zero
            inside.append(Stationary(float(places[i + 1 + np.abs(slopes[i + 1 : j]).argmin()]), signs[i], signs[j]))
    return Profile(tuple(inside), (signs[sure[0]], -signs[sure[-1]]), (not signs[0], not signs[-1]))


def _slope_extremes(piece: Piece, offsets: Floats, loads: Loads) -> Floats:
    """The piece's ends and middle, and every place in it where the potential's second derivative may vanish."""
    deflections = piece.series.copy()
    deflections[0] += offsets
    potential: np.ndarray = -loads.torque * deflections[:, 0]
    for stiffness, series in zip(loads.stiffnesses, deflections.T, strict=True):
        potential = chebyshev.chebadd(potential, stiffness / 2 * chebyshev.chebmul(series, series))
    curvature = chebyshev.chebder(potential, 2)
    roots = chebyshev.chebroots(chebyshev.chebtrim(curvature, 1e-13 * np.abs(curvature).max()))
    inner = roots.real[(np.abs(roots.imag) < _NEARLY_REAL) & (np.abs(roots.real) < 1)]
    return piece.places(np.concatenate([[-1.0, 0.0, 1.0], inner]))
