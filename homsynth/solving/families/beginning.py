"""Where the loops of monodromy begin: a generic member, and a root of it that was given or is searched for."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import HomsynthError, InputError
from homsynth.polynomials.containers import ordered_points
from homsynth.polynomials.system import System, member
from homsynth.solving.ends.endpoints import Endpoints, refine_guesses
from homsynth.solving.families.carrying import carry, random_offsets
from homsynth.solving.families.descent import guesses
from homsynth.solving.families.segments import between, segment_homotopy
from homsynth.solving.families.surplus import Surplus
from homsynth.solving.options import SolverOptions
from homsynth.solving.proofs.certification import checked_points
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.solve import solve_system

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_ATTEMPTS_TO_LEAVE = 4
_LEAST_SCALE = 0.3
"""Loops move a small parameter as if it were this share of the median one."""
_DESCENTS = 24
"""If one in four ends on a component, all of them miss it once in a thousand times."""
_MOST_PATHS = 20_000
"""For the last resort, a start system."""

_NO_ROOT = "A generic member has no nonsingular root, so there is none for loops to carry."
_ONLY_SPECIAL = (
    "The surplus equations agree only for special values of the parameters, so no loop keeps a root. "
    "solve_family takes such a family."
)


class Base(NamedTuple):
    base: NDArray[np.complex128]
    scales: NDArray[np.float64]
    """How far loops move each parameter."""
    roots: Endpoints
    others: Iterator[Endpoints] = iter(())
    """Further roots, perhaps of other components. Each is searched for only when it is asked for."""


class Beginning:
    def __init__(self, system: System, surplus: Surplus | None, options: SolverOptions) -> None:
        self._system, self._surplus, self._options = system, surplus, options
        self.homotopy = segment_homotopy(surplus.square if surplus else system)
        self.generator = np.random.default_rng([options.seed, 3])
        self._has_left_the_equations = False

    def from_root(self, root: Any, values: NDArray) -> Base:
        """Move the root to a generic member first, since the given member may be a special one with fewer roots."""
        start = self._refined(checked_points(ordered_points([root], self._system.variables), self._system), values)
        if not len(start):
            raise InputError("The given point is not near a nonsingular root for the given parameters.")
        for attempt in range(_ATTEMPTS_TO_LEAVE):
            base, scales = self._near(values, attempt)
            if len((moved := self._moved(start, values, base)).paths):
                return Base(base, scales, moved)
        if self._has_left_the_equations:
            raise InputError(_ONLY_SPECIAL)
        raise HomsynthError("The given root could not be followed to any other member of the family.")

    def from_search(self, usual: NDArray | None) -> Base:
        """The generic member is near the `usual` values, or else near those of the first root that is found."""
        found = self._roots_of_members()
        for attempt, (points, values) in enumerate(found):
            base, scales = self._near(values if usual is None else usual, attempt)
            if len((moved := self._moved(points, values, base)).paths):
                return Base(base, scales, moved, self._all_moved(found, base))
        return self._from_start_system(np.ones(len(self._system.parameters)) if usual is None else usual)

    def _roots_of_members(self) -> Iterator[tuple[NDArray, NDArray]]:
        for point, values in guesses(self._system, _DESCENTS, self._options):
            if len(points := self._refined(point[None], values)):
                yield points, values

    def _all_moved(self, found: Iterator[tuple[NDArray, NDArray]], base: NDArray) -> Iterator[Endpoints]:
        return (self._moved(points, values, base) for points, values in found)

    def _from_start_system(self, usual: NDArray) -> Base:
        base, scales = self._near(usual, _DESCENTS)
        generic, result = member(self._system, base.tolist(), are_exact=True), None
        with suppress(InputError):
            result = solve_system(generic, replace(self._options, max_paths=_MOST_PATHS), samples_sets=False)
        if result is not None and result.nonsingular_solutions:
            points = np.array([root.point for root in result.nonsingular_solutions])
            if len((roots := refine_guesses(between(self.homotopy, base, base), points)).paths):
                return Base(base, scales, roots)
        elif result is not None and not result.paths.failed:
            raise InputError(_ONLY_SPECIAL if self._surplus and not result.solutions else _NO_ROOT)
        raise HomsynthError("No first root was found. Give one as `root`, with the values of its `parameters`.")

    def _near(self, values: NDArray, attempt: int) -> tuple[NDArray, NDArray]:
        sizes = np.abs(values)
        scales = np.maximum(sizes, _LEAST_SCALE * np.median(sizes[sizes > 0]) if sizes.any() else 1.0)
        return lasting(self._options, ("base", attempt), values + random_offsets(self.generator, scales, 1)[0]), scales

    def _refined(self, points: NDArray, values: NDArray) -> NDArray[np.complex128]:
        return refine_guesses(between(self.homotopy, values, values), points).points

    def _moved(self, points: NDArray, origin: NDArray, base: NDArray) -> Endpoints:
        ends = carry(between(self.homotopy, origin, base), points, np.zeros(len(points), np.int64), self._options)
        if self._surplus is None:
            return ends
        are_roots = self._surplus.are_roots(ends, base.tolist())
        self._has_left_the_equations |= not are_roots.all()
        return ends.take(are_roots)
