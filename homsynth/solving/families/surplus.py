"""A family with more equations than unknowns, whose paths are those of a square family made from it.

The square family has extraneous roots too. A special member can have more roots than a generic one: x^2 - 1 and
(x - 1)(x + p) gain one at p = 1. Such a root is the end of an extraneous root's path, so those paths are followed as
well, and each end is held to all the equations.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.rounding import DOUBT_OF_DOUBLES, value_doubts
from homsynth.polynomials.scaling import scale_system
from homsynth.polynomials.system import System, member, nudged
from homsynth.solving.ends.endpoints import Endpoints
from homsynth.solving.ends.last_digits import blurred_errors, roots_within
from homsynth.solving.families.segments import exact_value, require_family
from homsynth.solving.families.terms import Terms
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.runs import Run
from homsynth.solving.settling.case import Case, Findings
from homsynth.solving.settling.inquiry import settle
from homsynth.solving.squaring import combined_by, drawn_multipliers, equations_at

_EVALUATION_ERROR = 1e-13
"""Of a sum of thousands of terms in doubles, relative to the sum of their moduli."""


@dataclass(frozen=True, eq=False)
class Surplus:
    system: System
    multipliers: NDArray[np.int64]
    """As `drawn_multipliers` gives them."""
    doubt: float
    """How far the family's numbers were rounded, and so how far its equations may disagree. A file keeps it."""
    extraneous: NDArray[np.complex128]
    """The generic member's roots of the square system alone, where they are known."""

    @cached_property
    def square(self) -> System:
        return _squared(self.system, _nonzero(self.system), self.multipliers)

    def are_roots(self, ends: Endpoints, values: Sequence[Any]) -> NDArray[np.bool_]:
        """Whether the ends meet all the equations, as far as doubles can tell."""
        return self._meet(values, ends.points, ends.tolerances + blurred_errors(ends, self.doubt), self.doubt)

    def are_told_apart(
        self, ends: Endpoints, are_true: NDArray[np.bool_], doubles: NDArray, members: NDArray[np.int64]
    ) -> NDArray[np.bool_]:
        """Whether each end is what its start was. Then no exact check is needed.

        The equations hold along the whole path of a true root. An extraneous end must miss them by more than rounded
        numbers could explain at the worst condition, or it may be a root that its member has gained. `members` holds
        each end's row of `doubles`, the parameters' values, none of which may be a residue of rounding.
        """
        if self.doubt:
            return np.zeros(len(members), bool)
        worst = ends._replace(condition=np.full(len(ends.paths), np.inf))
        errors = np.where(are_true[:, None], ends.tolerances, blurred_errors(worst, DOUBT_OF_DOUBLES))
        excess = self._excess(doubles, DOUBT_OF_DOUBLES, members, ends.points, errors, 0.0)
        return np.where(are_true, excess <= 0, excess > 0)

    def settled(self, run: Run, case: Case, values: Sequence[Any], options: SolverOptions) -> Findings:
        """The findings about a member, whose `case` holds all its equations, as `solve` would have them."""
        own = case.system
        if doubt := max(self.doubt, own._rounding.size if own._rounding else 0.0):
            findings = settle(run, replace(case, system=member(self.square, values)), options)
            return roots_within(findings, partial(self._meet, values), doubt)
        return settle(run, replace(case, surplus=scale_system(equations_at(own, _nonzero(own)), case.shifts)), options)

    def _meet(self, values: Sequence[Any], points: NDArray, errors: NDArray, rounding: float) -> NDArray[np.bool_]:
        doubles = np.array([[exact_value(value).to_doubles()[0] for value in values]])
        doubts = np.max(value_doubts(values), axis=1)
        return self._excess(doubles, doubts, np.zeros(1, np.int64), points, errors, rounding) <= 0

    def _excess(
        self,
        doubles: NDArray,
        doubts: NDArray | float,
        members: NDArray,
        points: NDArray,
        errors: NDArray,
        rounding: float,
    ) -> NDArray[np.float64]:
        """For each point, the most by which an equation is larger than the errors allow.

        The terms in the parameters count one by one. So c^2 + s^2 - 1 holds for a cosine and a sine in doubles, though
        the member's own equation is then a constant that is not zero.
        """
        in_parameters, in_unknowns = self._terms
        with np.errstate(all="ignore"):
            residuals = np.abs(in_unknowns.values(points, in_parameters.values(doubles)[members]))
            sizes = in_unknowns.values(np.abs(points), in_parameters.sizes(doubles)[members])
            reach = in_unknowns.values(
                np.abs(points) + 4 * errors, in_parameters.sizes(doubles * (1 + doubts))[members]
            )
            return np.max(residuals - (reach - sizes) - max(rounding, _EVALUATION_ERROR) * sizes, axis=1)

    @cached_property
    def _terms(self) -> tuple[Terms, Terms]:
        """Each coefficient as a polynomial in the parameters, and the equations' monomials in the same order."""
        n, system = len(self.system.variables), equations_at(self.system, _nonzero(self.system))
        coefficients: list[dict[Exponents, complex]] = []
        for polynomial in scale_system(system, np.zeros(n, np.int64)).polynomials:
            by_monomial: dict[Exponents, dict[Exponents, complex]] = {}
            for exponents, (value, _) in polynomial.items():
                by_monomial.setdefault(exponents[:n], {})[exponents[n:]] = value
            coefficients += by_monomial.values()
        return Terms.of(coefficients), Terms.of([dict.fromkeys(support, 1.0) for support in system.supports])


def surplus_of(system: System, options: SolverOptions) -> Surplus | None:
    """None for a square family. What is no family is refused."""
    require_family(system)
    n = len(system.variables)
    if len(system) == n:
        return None
    kept = equations_at(system, _nonzero(system))
    drawn = drawn_multipliers(kept, n, np.random.default_rng([options.seed, 5]))
    multipliers = lasting(options, ("multipliers", system.polynomials), drawn)
    return Surplus(system, multipliers, system._rounding.size if system._rounding else 0.0, np.zeros((0, n), complex))


def _nonzero(system: System) -> list[int]:
    return [k for k, polynomial in enumerate(system.polynomials) if polynomial]


def _squared(system: System, kept: list[int], multipliers: NDArray[np.int64], draw: int = 0) -> System:
    square = combined_by(equations_at(nudged(system, draw) if draw else system, kept), multipliers)
    rounding = system._rounding and system._rounding._replace(nudged=partial(_squared, system, kept, multipliers))
    return replace(square, _rounding=rounding)
