"""Seek the roots that loops seldom reach, by steering an unknown and letting the parameters follow.

Such a root keeps to a region of its own, as one that is far larger than the others does, and it meets them only for
rare parameters. A loop finds it by passing there by chance, at the price of a path for every root. A probe goes there
on purpose. It frees the parameters along a line, moves one coordinate of one root to a value of another size, and then
takes the parameters home. Its two paths stay on the root's component.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.program import FIRST_UNKNOWN, UNIT, ProgramBuilder, Sum
from homsynth.polynomials.scaling import scale_system
from homsynth.polynomials.system import System
from homsynth.solving.ends.endpoints import Endpoints
from homsynth.solving.families.carrying import carry, random_offsets
from homsynth.solving.families.members import Member
from homsynth.solving.families.segments import between, finished_homotopy, moving_inputs
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.lasting_choices import lasting
from homsynth.starts.base import random_phases
from homsynth.tracking.homotopy import Homotopy
from homsynth.tracking.state import CARE_LEVELS

_REACH = 2.0
"""In decades, the most by which a coordinate is made larger or smaller."""
_TURNS_HOME = (1.6, -1.6, 0.8, -0.8)
"""The way home is an arc, so that it crosses the cuts that point at the hub, as those of real equations do."""
_SAFE_CONDITION = 1e6
"""Past this another component may run too close, so a probe is dropped unless most are as bad."""
_WARY = CARE_LEVELS[-1]._replace(wide=False)
"""With the same care, a path that jumped often jumps back."""
_RETURNED = 1e-8


class _Plans(NamedTuple):
    """One row for each probe: its start, and the constants of the steering homotopy at both ends."""

    starts: NDArray[np.complex128]
    origins: NDArray[np.complex128]
    goals: NDArray[np.complex128]


class Prober:
    def __init__(
        self,
        system: System,
        homotopy: Homotopy,
        scales: NDArray,
        generator: np.random.Generator,
        options: SolverOptions,
    ) -> None:
        # One probe in double-double costs as much as many others.
        self._homotopy, self._steering = (
            replace(each, may_widen=False) for each in (homotopy, _steering_homotopy(system))
        )
        self._scales, self._generator, self._options = scales, generator, options
        self._batches = 0

    def new_roots(self, hub: Member, count: int) -> Endpoints:
        """Probes go where paths jump more easily, perhaps to another component. So a find must also lead back."""
        plans, m, options = self._plans(hub, count), len(hub.values), self._options
        out = carry(between(self._steering, plans.origins, plans.goals), plans.starts, np.arange(count), options)
        if not len(out.paths):
            return Endpoints.none(hub.roots.shape[1])
        out = out.take(out.condition <= max(_SAFE_CONDITION, np.median(out.condition)))
        turn, away = (
            _TURNS_HOME[self._batches % len(_TURNS_HOME)],
            hub.values + out.points[:, -1:] * plans.goals[out.paths, m : 2 * m],
        )
        home = carry(
            between(self._homotopy, away, hub.values, turn=turn), out.points[:, :-1], np.arange(len(away)), options
        )
        found = home.take(~hub.knows(home))
        back = carry(between(self._homotopy, hub.values, away, turn=-turn), found.points, found.paths, options, _WARY)
        rows = found.paths[back.paths]
        points, probes = np.column_stack([back.points, out.points[rows, -1]]), out.paths[rows]
        ends = carry(between(self._steering, plans.goals, plans.origins), points, probes, options, _WARY)
        starts = plans.starts[probes[ends.paths]]
        has_returned = np.abs(ends.points - starts).max(axis=1) <= _RETURNED * (1 + np.abs(starts).max(axis=1))
        return found.take(back.paths[ends.paths[has_returned]])

    def _plans(self, hub: Member, count: int) -> _Plans:
        generator, n, m = self._generator, hub.roots.shape[1], len(hub.values)

        def kept(what: str, drawn: NDArray) -> NDArray:
            return lasting(self._options, ("probes", what, hub.values, self._batches), drawn)

        self._batches += 1
        roots = hub.roots[(kept("roots", generator.random(count)) * len(hub.roots)).astype(np.int64)]
        steered = np.eye(n)[kept("unknowns", generator.integers(n, size=count))]
        factors = kept("factors", random_phases(generator, count) * 10 ** generator.uniform(-_REACH, _REACH, count))
        # A line moves one parameter, or all of them, or any share in between.
        ranks = generator.random((count, m)).argsort(axis=1)
        are_free = ranks < np.rint(m ** generator.uniform(-0.3, 1, (count, 1))).clip(1)
        directions = kept("lines", random_offsets(generator, self._scales, count) * are_free)
        fixed = np.hstack([np.tile(hub.values, (count, 1)), directions, steered])
        values = (roots * steered).sum(axis=1)
        origins, goals = (np.column_stack([fixed, value]) for value in (values, values * factors))
        return _Plans(np.column_stack([roots, np.zeros(count)]), origins, goals)


def _steering_homotopy(system: System) -> Homotopy:
    """The family at p + t v, with t as a last unknown and the equation a.x = c. Its constants are p, v, a and c."""
    n, m = len(system.variables), len(system.parameters)
    builder = ProgramBuilder(n + 1, 3 * (2 * m + n + 1))
    inputs, value = builder.inputs, moving_inputs(builder)[-1]  # The others are the same at both ends.
    centre, direction, normal = inputs[:m], inputs[m : 2 * m], inputs[2 * m : 2 * m + n]
    parameters = [
        builder.node(Sum([(UNIT, p)], [(v, FIRST_UNKNOWN + n)])) for p, v in zip(centre, direction, strict=True)
    ]
    for row, polynomial in zip(builder.rows, scale_system(system, np.zeros(n, np.int64)).polynomials, strict=False):
        builder.add_parametric_polynomial(row, {(*e[:n], 0, *e[n:]): c for e, c in polynomial.items()}, parameters)
        for exponents, (high, _) in polynomial.items():
            monomial, powers = builder.monomial((*exponents[:n], 0)), exponents[n:]
            for j in np.flatnonzero(powers).tolist():
                rest = builder.power_product(parameters, (*powers[:j], powers[j] - 1, *powers[j + 1 :]))
                slope = builder.product(builder.product(rest, direction[j]), monomial)
                row.gradient[n].scaled.append(((powers[j] * high, 0j), slope))
    for k, weight in enumerate(normal):
        builder.add_varying_term(builder.rows[n], tuple(int(j == k) for j in range(n + 1)), weight)
    builder.rows[n].value.scaled.append(((-1 + 0j, 0j), value))
    return finished_homotopy(builder)
