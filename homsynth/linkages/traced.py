"""The motion of any linkage, by arc-length continuation of its loop equations."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from homsynth.linkages.fourbar import NEGLIGIBLE_LENGTH
from homsynth.linkages.kinematics import Kinematics
from homsynth.linkages.loops import LoopEquations
from homsynth.linkages.motion import SAME_CONFIGURATION, DegenerateError, LinkageMotion
from homsynth.linkages.planar import wrap
from homsynth.numerics.arrays import Floats
from homsynth.numerics.factors import null_space
from homsynth.numerics.newton import by_differences, newton, solve_least_squares, solve_square
from homsynth.numerics.tracer import FOLD, SingularStartError, Tracer

_FAR = 1e5
"""In the linkage's size. A slide that travels farther is taken to run off for ever."""
_LONGEST_STEP, _LARGEST_TURN, _MOST_STEPS = 0.5, 0.4, 3000
"""Long, for speed: a loop takes about twenty steps. They were checked on random four-bars, near change points too."""
_SAMPLES_IN_A_STEP = 8
_SUSPECT = 0.05
"""At the sample nearest to a change point, the least singular value is under half a sample's spacing."""
_SINGULAR = math.sqrt(NEGLIGIBLE_LENGTH)
"""The least singular value within which a configuration cannot be told from a change point."""
_ROUNDING = 1e-14
_AROUND = 0.02
"""The reach of a change point: its equations are mended within this distance, and its other curves sought at it."""
_MOST_MENDS = 6
"""A rhombus has three change points, which is the most for one loop."""


class _Saddle(NamedTuple):
    """A point at which the Jacobian loses rank, and the equations' values there. Where they are zero, curves cross."""

    point: Floats
    values: Floats


class TracedMotion(LinkageMotion):
    """The curve through a configuration that is not a change point. It goes straight on through those that it meets.

    The tracer's points hold the inverse hyperbolic sine of each travel, so a slide that runs off takes few steps.
    """

    def __init__(self, kinematics: Kinematics, configuration: Floats) -> None:
        self.kinematics, self._equations = kinematics, kinematics.equations
        self._mended: list[_Saddle] = []
        for _ in range(_MOST_MENDS):
            self._trace(np.where(self._equations.is_angle, configuration, np.arcsinh(configuration)))
            crossings = self._crossings()
            # Rounded dimensions blur a crossing into two sharp corners. Mend the equations there, and trace again.
            errors = [(np.linalg.norm(saddle.values), saddle) for saddle in crossings.values()]
            if not (blurred := [saddle for error, saddle in errors if _ROUNDING < error <= NEGLIGIBLE_LENGTH]):
                break
            self._mended.append(blurred[0])
        self.change_points = tuple(crossings)

    @classmethod
    def standing(cls, kinematics: Kinematics) -> "TracedMotion":
        """The curve on which the linkage stands. Of curves that cross there, the one that turns the driver most."""
        equations = kinematics.equations
        here = np.zeros(len(equations.is_angle))
        if _least_singular_values(equations.evaluate(here)[1]) > _SINGULAR:
            return cls(kinematics, here)
        if len(seeds := _points_around(equations, here)):
            motion = cls(kinematics, max(seeds, key=lambda seed: abs(seed[0]) / math.hypot(*seed)))
            if motion.change_points:
                motion.start = min(motion._nearest_change_points(), key=lambda phase: abs(phase - motion.start))
                return motion
        raise DegenerateError("it is locked as it stands, or can move in two ways at once")

    def coordinates(self, phases: ArrayLike) -> Floats:
        guesses, normals = self._interpolate(phases)

        def in_plane(points: Floats, normals: Floats) -> tuple[Floats, Floats]:
            values, jacobians = self._evaluate(points)
            return np.hstack([values, np.zeros((len(points), 1))]), np.hstack([jacobians, normals[:, None]])

        outcome = newton(in_plane, guesses, solve_square, args=[normals], tolerance=1e-8, iterations=5, contraction=0.5)
        # Right at a change point Newton's method has no one curve to go to, and the nodes are close enough without it.
        return self._unstretched(np.where(outcome.converged[:, None], outcome.points, guesses)).T

    @property
    def samples(self) -> Floats:
        return self._samples

    def other_circuits(self, seed: Callable[[], Floats | None]) -> Sequence[LinkageMotion]:
        configuration = seed()
        try:
            return [] if configuration is None else [TracedMotion(self.kinematics, configuration)]
        except DegenerateError:
            return []

    @cached_property
    def circuit(self) -> tuple[LinkageMotion, ...]:
        motions = [self]
        for motion in motions:
            for crossing in motion.coordinates(motion._nearest_change_points()).T:
                for seed in _points_around(self._equations, crossing):
                    if all(known.phase_of(seed) is None for known in motions):
                        with suppress(DegenerateError):
                            motions.append(TracedMotion(self.kinematics, seed))
        return tuple(motions)

    def _nearest_change_points(self) -> list[float]:
        return [self.start + wrap(phase - self.start) for phase in self.change_points]

    def _interpolate(self, phases: ArrayLike) -> tuple[Floats, Floats]:
        """Points near the curve, and their rates."""
        phases = np.asarray(phases, float)
        laps = np.floor(phases / math.tau) * self.closed
        within = phases - math.tau * laps
        return self._spline(within) + laps[..., None] * self._lap, self._spline(within, 1)

    def _unstretched(self, points: Floats) -> Floats:
        return np.sinh(points, out=points.copy(), where=~self._equations.is_angle)

    def _evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        if self._equations.slide_index:
            values, jacobians = self._equations.evaluate(self._unstretched(points))
            jacobians *= np.cosh(points * ~self._equations.is_angle)[..., None, :]
        else:
            values, jacobians = self._equations.evaluate(points)
        for point, error in self._mended:
            gaps = self._equations.difference((points - point).T, 0.0).T
            # The error is so small that the slope of this bump does not matter to the Jacobian.
            values = values - error * np.exp(-(gaps**2).sum(axis=-1, keepdims=True) / _AROUND**2)
        return values, jacobians

    def _trace(self, start: Floats) -> None:
        from scipy.interpolate import CubicHermiteSpline  # Slow to import, and closed forms do without.

        is_angle = self._equations.is_angle
        reach = self._reach if len(self._equations.cycles) > 1 else None
        tracer = Tracer(
            self._evaluate, 0, math.tau * is_angle, _LONGEST_STEP, _LARGEST_TURN, most_steps=_MOST_STEPS, reach=reach
        )
        far = {"far": lambda point, _: np.abs(point[~is_angle]).max() - math.asinh(_FAR)} if not is_angle.all() else {}
        try:
            curves = [tracer.trace(start, None, far, far)]
            if curves[0].end != "closed":
                curves.append(tracer.trace(start, -curves[0].nodes[0].tangent, far, far))
        except SingularStartError:
            raise DegenerateError("it can move in two ways at once") from None

        places, points, tangents = curves[0].places, curves[0].points, curves[0].tangents
        for back in curves[1:]:
            places = np.concatenate([-back.places[:0:-1], places])
            points, tangents = np.vstack([back.points[:0:-1], points]), np.vstack([-back.tangents[:0:-1], tangents])
        if len(places) == 1:
            raise DegenerateError("it is locked as it stands")
        self.closed = len(curves) == 1
        self.lost = any(curve.end in ("stuck", "too long") for curve in curves)
        scale = (math.tau if self.closed else math.pi) / (places[-1] - places[0])
        phases, distinct = np.unique((places - places[0]) * scale, return_index=True)
        self.start, self._lap = float(-places[0] * scale), points[-1] - points[0]
        self._spline = CubicHermiteSpline(phases, points[distinct], tangents[distinct] / scale)
        steps = np.linspace(0, len(phases) - 1, (len(phases) - 1) * _SAMPLES_IN_A_STEP + 1)
        self._samples = np.interp(steps, np.arange(len(phases)), phases)

        ways = zip(curves, (scale, -scale), strict=False)
        events = [(event, self.start + way * event.place) for curve, way in ways for event in curve.events]
        folds = [self._phase_nearest(event.point, phase) for event, phase in events if event.name == FOLD]
        if np.ptp(points[:, 0]) <= SAME_CONFIGURATION:  # the driver stands still all along, as in a folded kite
            folds = [self.start]
        self.folds = tuple(folds if self.closed else (0.0, *folds, math.pi))

    def _reach(self, point: Floats) -> float:
        """The tracer sees a jump to another curve by a change of sign, so two loops must not jump in one step.

        Both would need two singular values near zero on the way, and none changes faster than the coordinates do.
        """
        return max(float(np.linalg.svd(self._evaluate(point)[1], compute_uv=False)[-2]), _SINGULAR)

    def _crossings(self) -> dict[float, _Saddle]:
        """By their phases. The tracer's own test would miss two loops that change at once, and a blurred crossing."""
        points = self._spline(self._samples)
        least = np.pad(_least_singular_values(self._evaluate(points)[1]), 1, constant_values=np.inf)
        found: dict[float, _Saddle] = {}
        for index in np.flatnonzero((least[1:-1] < np.minimum(least[:-2], _SUSPECT)) & (least[1:-1] <= least[2:])):
            if (saddle := self._saddle(points[index])) is None:
                continue
            phase = self._phase_nearest(saddle.point, self._samples[index])
            error, distance = np.linalg.norm(saddle.values), np.linalg.norm(self._interpolate(phase)[0] - saddle.point)
            # A curve keeps about the root of the error away. If it is much nearer, the tracer has gone straight across.
            crosses = distance < _AROUND if error <= NEGLIGIBLE_LENGTH else distance**2 < error / 10
            if crosses and all(abs(wrap(phase - known)) > _SINGULAR for known in found):
                found[phase] = saddle
        return found

    def _phase_nearest(self, point: Floats, phase: float) -> float:
        """From a phase close to it."""
        for _ in range(4):
            near, rate = self._interpolate(phase)
            phase += float((point - near) @ rate / (rate @ rate))
        return float(phase)

    def _saddle(self, near: Floats) -> _Saddle | None:
        """Solve J^T y = 0, F = e y and |y| = 1 for the point, y and e."""
        count = len(near)

        def conditions(unknowns: Floats) -> Floats:
            points, left, error = np.split(unknowns, [count, -1], axis=1)
            values, jacobians = self._evaluate(points)
            length = (left**2).sum(axis=1, keepdims=True)
            return np.hstack([(left[:, None] @ jacobians)[:, 0], values - error * left, length - 1])

        start = np.concatenate([near, np.linalg.svd(self._evaluate(near)[1]).U[:, -1], [0.0]])
        solve = partial(solve_least_squares, cutoff=1e-9)
        outcome = newton(by_differences(conditions, 1e-7), start[None], solve, iterations=15, longest_step=0.2)
        if not np.abs(conditions(outcome.points)).max() <= NEGLIGIBLE_LENGTH:
            return None
        return _Saddle(outcome.points[0, :count], self._evaluate(outcome.points[0, :count])[0])


def _least_singular_values(jacobians: Floats) -> Floats:
    return np.asarray(np.linalg.svd(jacobians, compute_uv=False)[..., -1], float)


def _points_around(equations: LoopEquations, centre: Floats) -> Floats:
    """Configurations (rows) at the distance `_AROUND` from a change point: one on each way out of it."""

    def on_sphere(points: Floats) -> tuple[Floats, Floats]:
        values, jacobians = equations.evaluate(points)
        offsets = points - centre
        beyond = ((offsets**2).sum(axis=1, keepdims=True) - _AROUND**2) / 2
        return np.hstack([values, beyond]), np.hstack([jacobians, offsets[:, None]])

    tangent_space = null_space(equations.evaluate(centre)[1], _AROUND / 10)
    ways = np.random.default_rng(0).normal(size=(8 * 2 ** tangent_space.shape[1], tangent_space.shape[1]))
    starts = centre + _AROUND * (ways / np.linalg.norm(ways, axis=1, keepdims=True)) @ tangent_space.T
    outcome = newton(on_sphere, starts, solve_square, tolerance=1e-10, longest_step=_AROUND / 2)
    points = outcome.points[outcome.converged]
    repeats = np.triu(np.linalg.norm(points[:, None] - points, axis=2) <= SAME_CONFIGURATION, 1).any(axis=0)
    return points[~repeats]
