"""A problem's targets as numbers for its parameters, and its roots as linkages that stand at the first of them."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, Self

import numpy as np
import sympy as sp

from homsynth._checks import checked_list, checked_numbers
from homsynth._errors import InputError
from homsynth.linkages.concerns import spread
from homsynth.linkages.joints import Joint
from homsynth.linkages.kinematics import Kinematics
from homsynth.linkages.linkage import Linkage
from homsynth.linkages.planar import Pose, as_point
from homsynth.linkages.targets import COLUMNS, read_targets
from homsynth.numerics.arrays import Complexes, Floats, wrapped
from homsynth.problems.shared.formulating.equations import Equations
from homsynth.problems.shared.formulating.evaluation import columns

_SAME_PIVOT = 1e-7
"""In the task's size. A link of no length is a multiple root, whose rounding can part its pivots by about 1e-8."""


@dataclass(frozen=True, eq=False)
class Member:
    """One task of a problem. Its equations are measured from `centre`, in units of `size`."""

    equations: Equations
    rows: Floats
    """A row for each target. Pairs count from the first."""
    crank_rotations: Floats | None
    centre: complex = 0j
    size: float = 1.0
    stiffness: float = 1.0

    @classmethod
    def read(cls, equations: Equations, targets: object, crank_rotations: object) -> Self:
        statement = equations.layout.statement
        listed = checked_list("targets", targets, statement.count, f"{statement.noun}s")
        names = COLUMNS[statement.kind]
        rows = np.array([checked_numbers(f"{statement.noun} {k}", row, names) for k, row in enumerate(listed, start=1)])
        if statement.timed != (crank_rotations is not None):
            raise InputError(
                "crank_rotations must be given if the problem was formulated with timed=True, and only then."
            )
        rotations = None
        if statement.timed:
            later = [f"the rotation to {statement.noun} {k}" for k in range(2, statement.count + 1)]
            rotations = np.array(checked_numbers("crank_rotations", crank_rotations, later))
        member = cls(equations, rows - rows[0] * (statement.kind == "angles"), rotations)
        read_targets(Kinematics(statement.linkage), {statement.kind: rows}, rotations, None)
        member._require_distinct()
        return member

    @property
    def for_the_judge(self) -> dict[str, Any]:
        return {self.equations.layout.statement.kind: self.rows, "crank_rotations": self.crank_rotations}

    def scaled(self) -> Self:
        """To the size of the generic member, whose roots then have less far to go."""
        statement, symbols = self.equations.layout.statement, self.equations.symbols
        linkage, known = statement.linkage, statement.given | {name for name, _ in statement.coordinates}
        points = [joint.point for joint in linkage.joints if joint.name in known and not joint.slides]
        points += [complex(x, y) for x, y in self.rows[:, :2]] * (statement.kind != "angles")
        lengths = [abs(linkage.joint(a).point - linkage.joint(b).point) for a, b in symbols.squares]
        lengths += [np.ptp([0, *travels]) for travels in self._prescribed[1].values()]
        size = max([spread(points * 2) if points else 0.0, *lengths]) or Kinematics(linkage).equations.size
        sized = replace(self, centre=complex(np.mean(points or [0])), size=size / 2)
        return replace(sized, stiffness=max(map(abs, sized._stiffnesses().values()), default=1.0))

    @cached_property
    def values(self) -> dict[sp.Symbol, complex]:
        """Of the parameters, in their order."""
        layout, symbols = self.equations.layout, self.equations.symbols
        linkage, (rotations, travels) = layout.statement.linkage, self._prescribed
        pairs = {symbols.places[j.name]: j.direction if j.slides else self._local(j.point) for j in linkage.joints}
        found: dict[sp.Symbol, complex] = dict(self._stiffnesses())
        for (name, axis), symbol in symbols.coordinates.items():
            found[symbol] = as_point(pairs[symbols.places[name]])[axis]
        for (first, second), symbol in symbols.squares.items():
            found[symbol] = abs(pairs[symbols.places[first]] - pairs[symbols.places[second]]) ** 2
        for origin, row in zip((symbols.origin, *(each.origin for each in symbols.stances)), self.rows, strict=True):
            pairs |= {origin: self._local(complex(*row[:2]))} if origin else {}
        for k, stance in enumerate(symbols.stances):
            pairs |= {stance.turns[layout.leaders[link]]: cmath.rect(1, each[k]) for link, each in rotations.items()}
            found |= {stance.travels[name]: float(each[k]) / self.size for name, each in travels.items()}
        for (first, second), value in pairs.items():
            found |= {first: value, second: value.conjugate()}
        return {symbol: found[symbol] for symbol in symbols.parameters}

    def linkage(self, state: Complexes) -> Linkage:
        """A slide's point, and the frame of a body that only turns, go with any pivot at which they stood."""
        statement, sketch = self.equations.layout.statement, self.equations.layout.statement.linkage
        found = {}
        for name, pair in self.equations.symbols.places.items():
            first, second = state[columns(self.equations, pair)]
            found[name] = complex(first + second.conjugate()) / 2
        pivots = {j: self.centre + self.size * found[j.name] for j in sketch.joints if not j.slides}
        for a, b in combinations(pivots, 2):
            if {*a.links} & {*b.links} and abs(pivots[a] - pivots[b]) < _SAME_PIVOT * self.size:
                pivots[b] = pivots[a]
        pivots |= {joint: joint.point for joint in pivots if joint.name in statement.given}

        def carried(point: complex, links: Sequence[str]) -> complex:
            return next((at for j, at in pivots.items() if j.point == point and {*links} & {*j.links}), point)

        def moved(joint: Joint) -> Joint:
            if not joint.slides:
                return replace(joint, at=as_point(pivots[joint]))
            angle = joint.angle if joint.name in statement.given else cmath.phase(found[joint.name])
            return replace(joint, at=as_point(carried(joint.point, joint.links)), angle=angle)

        frame = [*as_point(carried(sketch.frame.origin, [sketch.body])), sketch.frame.angle]
        if statement.kind != "angles":
            frame[: self.rows.shape[1]] = self.rows[0].tolist()
        return replace(sketch, joints=tuple(map(moved, sketch.joints)), frame=Pose(*frame))

    @cached_property
    def _prescribed(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """For each later target, the rotations by link and the travels by slide."""
        statement = self.equations.layout.statement
        driver = self.rows[1:, 0] if self.crank_rotations is None else self.crank_rotations
        body = self.rows[1:, -1] - self.rows[0, -1]
        return (
            {
                link: body if link == statement.linkage.body and statement.kind != "points" else driver
                for link in statement.turned_links
            },
            {joint.name: driver if joint == statement.driver else body for joint in statement.pushed_slides},
        )

    def _require_distinct(self) -> None:
        """A target that repeats another is no condition, which leaves endlessly many linkages."""
        statement, (rotations, travels) = self.equations.layout.statement, self._prescribed
        places = [] if statement.kind == "angles" else list((self.rows[1:, :2] - self.rows[0, :2]).T)
        rows = np.insert(np.column_stack([*rotations.values(), *travels.values(), *places]), 0, 0, axis=0)
        gaps = rows[:, None] - rows
        gaps[..., : len(rotations)] = np.round(wrapped(gaps[..., : len(rotations)]), 10)
        for first, second in np.argwhere(np.triu(~gaps.any(axis=2), 1))[:1] + 1:
            raise InputError(f"{statement.noun} {first} and {statement.noun} {second} are the same. Change one.")

    def _stiffnesses(self) -> dict[sp.Symbol, float]:
        joint = self.equations.layout.statement.linkage.joint
        return {
            symbol: (joint(name).spring or 0.0) * (self.size**2 if joint(name).slides else 1) / self.stiffness
            for name, symbol in self.equations.symbols.stiffnesses.items()
        }

    def _local(self, point: complex) -> complex:
        return (point - self.centre) / self.size
