"""The three-pose problem with the true spring law, in the crank's frame.

Given spring 2's deflections at the two later poses, eq. 12 is linear in the second dyad. Eliminating the velocities
from eqs. 13 and 14 then leaves one equation for each of those poses,

    (k1 phi1 rocker + k2 phi2 crank) x ground = 0,

with the links as vectors. Arrays here have a row for each later pose and a column for each candidate.
"""

import copy
import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from homsynth.numerics.arrays import Floats
from homsynth.numerics.brackets import crossed_cells
from homsynth.numerics.newton import newton, solve_square
from homsynth.problems.bistable.problem import ThreePoseProblem

Complexes = NDArray[np.complex128]

COINCIDENT = 1e-7
"""Pivots closer than this many crank lengths are one point."""

_FARTHEST_PIVOT = 1e8  # crank lengths; beyond it the dyad is a slider
_GRID_CELLS = 120
_MAX_ITERATIONS = 40
_LONGEST_STEP = 0.2
_BALANCED = 1e-9
_SETTLED = 1e-5
_SAME_DEFLECTION = 1e-7
_NEARLY_REAL = 0.3  # the imaginary part of a deflection that the fit's error could account for
_VARIED = np.eye(2)[:, :, None]
_AROUND = 0.01 * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])


class ExactEquations:
    def __init__(self, problem: ThreePoseProblem) -> None:
        self._coupler_turns = np.exp(1j * np.array(problem.coupler_rotations))[:, None]
        self._cranks = np.exp(1j * np.array(problem.crank_rotations))[:, None]
        self._crank_torques = problem.stiffness_ratio * np.array(problem.crank_deflections)[:, None]

    def pivots(self, deflections: Floats) -> tuple[Complexes, Complexes]:
        """The second dyad's ground pivot, and its moving pivot at the first pose."""
        moving, rocker = self._solve_dyad(self._rocker_turns(deflections), self._coupler_turns - self._cranks)
        return moving - rocker, moving

    def refine(self, starts: Floats) -> Floats:
        """The distinct exact solutions that Newton's method reaches from the starts, without degenerate ones."""
        return _distinct(*self._converge(starts))

    @staticmethod
    def refine_many(problems: Sequence[ThreePoseProblem], starts: Sequence[Floats]) -> list[Floats]:
        """`refine` for each problem from its own starts, with all of them in one array."""
        each, counts = [ExactEquations(problem) for problem in problems], [block.shape[1] for block in starts]
        joined = copy.copy(each[0])
        for name in vars(joined):
            setattr(joined, name, np.repeat(np.hstack([getattr(one, name) for one in each]), counts, axis=1))
        parts = (np.split(array, np.cumsum(counts)[:-1], axis=-1) for array in joined._converge(np.hstack(starts)))
        return [_distinct(deflections, errors) for deflections, errors in zip(*parts, strict=True)]

    def grid_starts(self) -> Floats:
        """The centre of each cell of a grid over half a turn either way in which both equations change sign."""
        return self.grid_starts_for([1.0])[0]

    def grid_starts_for(self, factors: Sequence[float]) -> list[Floats]:
        """`grid_starts` with k1 multiplied by each factor. The dyads do not depend on it, and are found once."""
        grid, unbends = _grid()
        with np.errstate(all="ignore"):
            turns = self._coupler_turns * unbends
            moving, rocker = self._solve_dyad(turns, self._coupler_turns - self._cranks)
            ground = moving - rocker
            first = self._crank_torques * cross(turns * rocker, ground)
            second = grid.reshape(2, -1) * cross(self._cranks, ground)
            signs = [(factor * first + second > 0).reshape(grid.shape) for factor in factors]
        starts = []
        for positive in signs:
            rows, columns = np.divmod(np.flatnonzero(crossed_cells(positive)), _GRID_CELLS)
            starts.append(grid[:, rows, columns] + math.pi / _GRID_CELLS)
        return starts

    def _converge(self, starts: Floats) -> tuple[Floats, Floats]:
        """Where Newton's method takes each start, and the error there."""
        deflections = newton(
            lambda points, columns: self._columns(columns)._linearize(points),
            starts.T,
            solve_square,
            args=[np.arange(starts.shape[1])],
            iterations=_MAX_ITERATIONS,
            longest_step=_LONGEST_STEP,
        ).points.T
        with np.errstate(all="ignore"):  # a start that runs into a pivot at infinity ends as NaN and is dropped
            return deflections, np.where(self._settled(deflections), self._errors(deflections), np.inf)

    def _columns(self, columns: NDArray[np.int64]) -> "ExactEquations":
        """The equations of some candidates, when each candidate has a problem of its own."""
        if self._cranks.shape[1] == 1:
            return self
        chosen = copy.copy(self)
        for name, array in vars(self).items():
            setattr(chosen, name, array[:, columns])
        return chosen

    def _rocker_turns(self, deflections: Floats) -> Complexes:
        return self._coupler_turns * np.exp(-1j * deflections)

    def _solve_dyad(self, rocker_turns: Complexes, right: Complexes) -> tuple[Complexes, Complexes]:
        """Solve (exp(i alpha_j) - 1) moving - (exp(i theta_j) - 1) rocker = right_j by Cramer's rule."""
        a, t = self._coupler_turns - 1, rocker_turns - 1
        determinant = a[1] * t[0] - a[0] * t[1]
        return (t[0] * right[1] - t[1] * right[0]) / determinant, (a[0] * right[1] - a[1] * right[0]) / determinant

    def _imbalance(self, deflections: Floats) -> tuple[Floats, Complexes, Complexes, Complexes]:
        """The equations' values, with the moving pivot and the rocker at the first pose, and the rocker's turns."""
        turns = self._rocker_turns(deflections)
        moving, rocker = self._solve_dyad(turns, self._coupler_turns - self._cranks)
        load = self._crank_torques * turns * rocker + deflections * self._cranks
        return cross(load, moving - rocker), moving, rocker, turns

    def _linearize(self, points: Floats) -> tuple[Floats, Floats]:
        """Values and Jacobians, by rows, whose Newton step is that of the equations over |ground| sqrt(1 + |moving|^2).

        The division removes the root at which the dyads coincide, which would capture starts meant for a design beside
        it, and keeps the equations bounded where a pivot goes to infinity.
        """
        deflections = points.T
        values, moving, rocker, turns = self._imbalance(deflections)
        ground = moving - rocker
        load = self._crank_torques * turns * rocker + deflections * self._cranks
        # The derivatives have a middle axis, for the deflection that is varied.
        d_turns = -1j * _VARIED * turns[:, None]
        d_moving, d_rocker = self._solve_dyad(turns, d_turns * rocker)
        d_ground = d_moving - d_rocker
        d_rockers = d_turns * rocker + turns[:, None] * d_rocker
        d_load = self._crank_torques[:, None] * d_rockers + _VARIED * self._cranks[:, None]
        d_log_divisor = (d_ground / ground).real + (moving.conj() * d_moving).real / (1 + np.abs(moving) ** 2)
        slopes = cross(d_load, ground) + cross(load[:, None], d_ground) - values[:, None] * d_log_divisor
        return values.T, slopes.transpose(2, 0, 1)

    def _settled(self, deflections: Floats) -> NDArray[np.bool_]:
        """Whether one more step leaves the pivots in place. On the way to a solution at infinity, each moves them."""
        now = np.array(self.pivots(deflections))
        values, jacobians = self._linearize(deflections.T)
        then = np.array(self.pivots(deflections - solve_square(jacobians, values).T))
        return (np.abs(then - now) <= _SETTLED * (1 + np.abs(now))).all(axis=0)

    def _errors(self, deflections: Floats) -> Floats:
        """The worse imbalance relative to the springs' torques, or infinity where there is no proper four-bar."""
        values, moving, rocker, _ = self._imbalance(deflections)
        ground = np.abs(moving - rocker)
        # Both springs may be relaxed at a pose, so both poses' torques set the scale.
        torques = (np.abs(self._crank_torques) * np.abs(moving) + np.abs(deflections)).max(axis=0)
        errors = np.abs(values).max(axis=0) / (ground * torques)
        proper = (np.minimum(ground, np.abs(moving - 1)) > COINCIDENT) & (ground + np.abs(moving) < _FARTHEST_PIVOT)
        return np.where(proper & (np.abs(deflections).max(axis=0) <= math.pi), errors, np.inf)


def starts_from_roots(cosines: Complexes, sines: Complexes, singular: NDArray[np.bool_], half_angle: bool) -> Floats:
    """Starts for Newton's method from the real and the nearly real roots of the polynomials.

    The fit's error can turn two close real solutions into a complex pair, or into a double root. For a pair a +- ib
    they lie on either side of a along b, and Newton's method finds each from its own side.
    """
    turns, factor = cosines + 1j * sines, 2 if half_angle else 1
    with np.errstate(divide="ignore"):
        real, imaginary = factor * np.angle(turns), -factor * np.log(np.abs(turns))
    near = ((np.abs(imaginary) <= _NEARLY_REAL) & (np.abs(real) <= math.pi + _NEARLY_REAL)).all(axis=0)
    around = real[:, near & singular, None] + _AROUND[:, None]
    return np.hstack([(real + imaginary)[:, near], around.reshape(2, -1)])


@cache
def _grid() -> tuple[Floats, Complexes]:
    ticks = np.linspace(-math.pi, math.pi, _GRID_CELLS + 1)
    grid = np.array(np.meshgrid(ticks, ticks, indexing="ij"))
    return grid, np.exp(-1j * grid.reshape(2, -1))


def _distinct(deflections: Floats, errors: Floats) -> Floats:
    solutions: list[list[float]] = []
    for first, second in deflections.T[np.argsort(errors)[: np.count_nonzero(errors <= _BALANCED)]].tolist():
        if all(max(abs(first - a), abs(second - b)) > _SAME_DEFLECTION * max(abs(a), abs(b)) for a, b in solutions):
            solutions.append([first, second])
    return np.array(solutions).reshape(-1, 2).T


def cross(first: Complexes, second: Complexes) -> Floats:
    return (first.conj() * second).imag
