"""Burmester's equations: the dyads that keep their length while a body takes some poses.

With the body at d and turned by R, the ground pivot G and the moving pivot w stay equally far apart when
|d|^2 + 2 (d - G).Rw - 2 d.G is the same at every pose. Both pivots get homogeneous coordinates, so that a slider is
an ordinary root rather than a path that diverges.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth.linkages.planar import Pose, as_point
from homsynth.numerics.arrays import Complexes
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.shared.rigid.results import Dyad, Slider
from homsynth.solving.options import SolverOptions
from homsynth.solving.result import SolveResult

STRAIGHT = 1e-6
"""A link that turns less than this, in radians, against the ground or the body is as good as a straight slot."""

_NEARLY_REAL = 1e-6
_INFINITE = 1e-9
_UNDECIDED = 1e12
_CHART = (0.3719, -0.2243), (-0.1931, 0.4127)
"""The weight of each pivot is 1 plus this times its other coordinates, which makes an unremarkable line infinite."""

Homogeneous = tuple[complex, float]
"""A point times a weight, and the weight, which is 0 at infinity."""


@dataclass(frozen=True)
class Guidance:
    """Poses, and the same poses in frames and a unit that keep the equations well scaled.

    The new body frame sits at the body point that moves least. At the first pose it is also the new fixed frame.
    """

    poses: tuple[Pose, ...]
    anchor: complex
    unit: float
    shifts: Complexes
    turns: Complexes

    @staticmethod
    def of(poses: Sequence[Pose]) -> "Guidance":
        moves, swings = _moves_and_swings(poses)
        # The small term keeps the anchor near when the body hardly turns.
        anchor = -np.vdot(swings, moves) / (np.vdot(swings, swings).real + 1e-6)
        shifts = (moves + swings * anchor) * cmath.rect(1.0, -poses[0].angle)
        unit = float(np.abs(shifts).max()) or 1.0
        turns = np.exp(1j * np.array([pose.angle - poses[0].angle for pose in poses]))
        return Guidance(tuple(poses), complex(anchor), unit, shifts / unit, turns)

    @property
    def length_forms(self) -> NDArray[np.float64]:
        """The `length_form` of each later pose."""
        later = zip(self.shifts[1:], self.turns[1:], strict=True)
        return np.array([length_form(*as_point(shift), *as_point(turn)) for shift, turn in later])

    def joint(self, ground: Homogeneous, moving: Homogeneous) -> Dyad | Slider | None:
        """The dyad with these normalised pivots, in the task's frames. None if both pivots are at infinity."""
        (g, g0), (w, w0) = ground, moving
        if all(abs(weight) <= _INFINITE * abs(point) for point, weight in (ground, moving)):
            return None
        links = g0 * (w0 * self.shifts + self.turns * w) - w0 * g
        across = float(np.angle(links[0])) + math.pi / 2
        if links[0] and abs(g0 * w) < abs(w0 * g) and _hardly_turns(links):
            pin = self._in_body(w / w0)
            slot = self.poses[0].to_fixed(pin)
            return Slider(None, as_point(pin), as_point(slot), (across + self.poses[0].angle) % math.pi)
        if links[0] and abs(g0 * w) > abs(w0 * g) and _hardly_turns(links / self.turns):
            slot = self._in_body(g / g0)
            return Slider(as_point(self.poses[0].to_fixed(slot)), None, as_point(slot), across % math.pi)
        if not g0 * w0:
            return None
        pivots = self.poses[0].to_fixed(self._in_body(g / g0)), self._in_body(w / w0)
        return Dyad(as_point(pivots[0]), as_point(pivots[1]), float(self.unit * abs(links[0] / (g0 * w0))))

    def normalized(self, body_point: complex) -> complex:
        return (body_point - self.anchor) / self.unit

    def _in_body(self, point: complex) -> complex:
        return self.anchor + self.unit * point


def _hardly_turns(links: Complexes) -> bool:
    return bool(np.abs(links - links[0]).max() <= STRAIGHT * abs(links[0]))


def _moves_and_swings(poses: Sequence[Pose]) -> tuple[Complexes, Complexes]:
    """From the first pose, the body point w is displaced by move + swing w."""
    origins, turns = np.array([(pose.origin, cmath.rect(1.0, pose.angle)) for pose in poses]).T
    return origins - origins[0], turns - turns[0]


def fixed_point(poses: Sequence[Pose]) -> complex | None:
    """The point of the fixed frame about which the body only turns, if there is one. The body must turn."""
    moves, swings = _moves_and_swings(poses)
    pole = complex(-np.vdot(swings, moves) / np.vdot(swings, swings))
    rounding = 1e-9 * np.abs(moves).max() + 1e-15 * abs(poses[0].origin)
    return poses[0].to_fixed(pole) if np.abs(moves + swings * pole).max() <= rounding else None


def length_form(dx: Any, dy: Any, c: Any, s: Any) -> list[list[Any]]:
    """M such that (Gx, Gy, 1) M (wx, wy, 1) is half the growth of the link's squared length since the null pose."""
    return [[1 - c, s, -dx], [-s, 1 - c, -dy], [dx * c + dy * s, dy * c - dx * s, (dx * dx + dy * dy) / 2]]


def dyad_system(guidance: Guidance, ground_direction: complex | None = None) -> System:
    """For five poses; or for four, if the ground pivot lies in this direction from the fixed frame's origin."""
    later = zip(guidance.shifts[1:], guidance.turns[1:], strict=True)
    values = [part for shift, turn in later for part in (*as_point(shift), *as_point(turn))]
    if ground_direction is not None:
        first = guidance.poses[0]
        origin = guidance.normalized(first.to_moving(0j))
        values += [*as_point(origin), *as_point(ground_direction * cmath.rect(1.0, -first.angle))]
    family = _dyad_family(len(guidance.poses))
    return family.substitute(dict(zip(family.parameters, values, strict=True)))


@cache
def _dyad_family(pose_count: int) -> System:
    return stated_system(dyad_equations, pose_count)


def dyad_equations(sp: Algebra, pose_count: int) -> Equations:
    unknowns = sp.symbols("Gx Gy wx wy")
    ground, moving = (
        np.array([x, y, 1 + sp.Rational(str(p)) * x + sp.Rational(str(q)) * y])
        for (x, y), (p, q) in zip((unknowns[:2], unknowns[2:]), _CHART, strict=True)
    )
    poses = [sp.symbols(f"dx{j} dy{j} c{j} s{j}") for j in range(1, pose_count)]
    equations = [ground @ np.array(length_form(*pose)) @ moving for pose in poses]
    parameters = [symbol for pose in poses for symbol in pose]
    if pose_count == 4:
        ox, oy, ex, ey = line = sp.symbols("ox oy ex ey")
        equations.append((ground[0] - ox * ground[2]) * ey - (ground[1] - oy * ground[2]) * ex)
        parameters += line
    return Equations(equations, unknowns, parameters)


def solve_dyads(guidance: Guidance, options: SolverOptions, ground_direction: complex | None = None) -> SolveResult:
    from homsynth.problems.shared.design_equations import solve_design_equations

    system = dyad_system(guidance, ground_direction)
    # Five poses give 6 paths. Two end at the circular points at infinity, which are roots for all poses.
    return solve_design_equations(system, options, start="glp")


def real_joints(guidance: Guidance, roots: SolveResult) -> list[Dyad | Slider]:
    """The dyads and sliders among the roots. Rounding can split a double root into a complex pair, which counts."""
    kept: list[NDArray[np.float64]] = []
    for solution in roots.solutions:
        point = np.array(solution.point)
        near = _NEARLY_REAL * (1 + np.abs(point).max())
        is_new = solution.real or all(np.abs(point - other).max() > 2 * near for other in kept)
        if np.abs(point.imag).max() <= near and is_new:
            kept.append(point.real)
    joints = (guidance.joint(*_pivots(point)) for point in kept)
    return [joint for joint in joints if joint]


def _pivots(point: NDArray[np.float64]) -> list[Homogeneous]:
    pivots = zip(point.reshape(2, 2), _CHART, strict=True)
    return [(complex(*pivot), float(1 + pivot @ chart)) for pivot, chart in pivots]


def root_warnings(roots: SolveResult) -> list[str]:
    """Rounding breaks a curve of dyads into ordinary roots, which only their condition gives away."""
    from homsynth.solving.ends.assembly import NOT_ISOLATED

    warnings = [warning for warning in roots.warnings if warning != NOT_ISOLATED]
    loose = [root.point for root in roots.solutions if not root.isolated or _UNDECIDED < root.condition < math.inf]
    weights = 1 + (np.reshape(loose, (-1, 2, 2)) * _CHART).sum(axis=2)
    # With only two different angles, a curve of roots has both pivots at infinity, and holds no dyad.
    if np.abs(weights).max(initial=0) > _NEARLY_REAL:
        warnings.append(
            "The task does not pin down all its solutions: there are endlessly many, or very nearly so, and the "
            "list may hold only samples of them. Leave a pose or a pair out to explore them."
        )
    return warnings


def root_account(roots: SolveResult) -> dict[str, Any]:
    """The fields of a result that come straight from the solver."""
    certified = sum(bool(solution.certified) for solution in roots.real_solutions)
    return {
        "seed": roots.seed,
        "paths": roots.paths,
        "nonsingular_roots": len(roots.nonsingular_solutions),
        "real_roots": len(roots.real_solutions),
        "certified_roots": None if roots.complete is None else certified,
        "complete": roots.complete,
    }


def complete_dyad(guidance: Guidance, pivot: complex, on_ground: bool) -> tuple[bool, Dyad | Slider | None]:
    """For three poses: whether one normalised pivot decides the other, and the dyad that they make."""
    forms, known = guidance.length_forms, np.array([*as_point(pivot), 1.0])
    lines = known @ forms if on_ground else forms @ known
    x, y, weight = meet = np.cross(*lines)
    # A chosen pivot at the pole of two poses makes the two lines one, or makes one of them vanish.
    if np.linalg.norm(meet) <= 1e-9 * (1 + abs(pivot)) * np.abs(lines).max():
        return False, None
    chosen, found = (pivot, 1.0), (complex(x, y), float(weight))
    return True, guidance.joint(chosen, found) if on_ground else guidance.joint(found, chosen)


def closed_form_warnings(options: SolverOptions, how: str = "in closed form, with no paths") -> list[str]:
    asked = [name for name, used in (("certify", options.certify), ("backend", options.backend != "native")) if used]
    return [f"This task is solved {how}, so {name} has no effect." for name in asked]
