"""What an inquiry into a run is told, and what it finds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.census.count import Census
from homsynth.polynomials.rounding import Rounding
from homsynth.polynomials.scaling import ScaledSystem
from homsynth.polynomials.system import System
from homsynth.solving.ends.endpoints import FAILED, NONSINGULAR, Endpoints
from homsynth.solving.running.runs import Paths, Run
from homsynth.solving.settling.natures import Nature
from homsynth.solving.settling.precise_homotopy import Route
from homsynth.solving.settling.tally import Groups, Indices, Tally

TRUSTED_CONDITION = 1e17
"""Past this, double-double leaves a root fewer than 13 digits, and a point of a curve can pass for a root."""


class Section(NamedTuple):
    """What a decomposition knows about a system that it has cut with hyperplanes."""

    square: System
    """A combination of the equations that leaves the hyperplanes as they are."""
    lie_on_larger_sets: Callable[[NDArray[np.complex128]], NDArray[np.bool_]]
    """For points that are not scaled. Its first call finds those sets."""


@dataclass(frozen=True)
class Case:
    """What the paths of a run were to find."""

    system: System
    shifts: Indices
    is_bound: bool
    """Whether each isolated root has as many paths as its multiplicity."""
    source: Paths | None = None
    route: Callable[[], Route] | None = None
    """These two let a path be followed again."""
    spread: float = 1.0
    surplus: ScaledSystem | None = None
    """The system once more, if it has surplus equations."""
    as_read: System | None = None
    """The system before it was made square, which knows how its numbers were rounded."""
    section: Section | None = None
    census: Census | None = None
    """One that was taken already. The roots are held against it even if every path ended well."""
    most_roots: int = 0
    """A proven bound on the isolated roots, if one below the count of paths is known."""

    @property
    def rounding(self) -> Rounding | None:
        return None if self.as_read is None else self.as_read._rounding

    @property
    def longest_digits(self) -> int:
        """Those of the longest numerator or denominator in a coefficient."""
        coefficients = (c for polynomial in self.system.polynomials for c in polynomial.values())
        return max(max(c.real.height_bits(), c.imag.height_bits()) for c in coefficients) * 3 // 10

    def doubtfully_real(self, ends: Endpoints) -> Indices:
        """The paths to roots that look real. With complex coefficients, an imaginary part can be tiny by any amount."""
        paths = ends.paths[~ends.singular & ~ends.points.imag.any(axis=1)]
        is_complex = len(paths) and not is_real(self.as_read or self.system)
        return paths if is_complex and not self.rounding else paths[:0]

    def tally(self, run: Run) -> Tally:
        return Tally(run, self.shifts, (self.system, self.surplus) if self.surplus else None)


class Findings(NamedTuple):
    tally: Tally
    groups: Groups
    natures: list[Nature]
    """Of the singular groups."""
    unverified: Indices
    """The rows of `groups.regular` that could not be shown to be nonsingular roots."""
    census: Census | None = None
    missing: int = 0
    """How many more roots the census has than were found."""
    steps: int = 0
    hangs_on_last_digits: bool = False
    interrupted: bool = False
    verdicts_before_count: NDArray[np.int8] | None = None
    """What following the paths showed, where the census may since have excused or blamed some."""
    has_uncounted_sets: bool = False
    """Whether a census showed a curve or a larger set before it was given up."""
    is_confirmed: bool = False
    """Whether the roots are just those of the census."""
    warnings: tuple[str, ...] = ()
    reached_bound: int = 0
    """The case's `most_roots`, if there are that many."""

    @property
    def shortfall(self) -> int:
        """By how many roots the census is missed, or else how many paths failed."""
        return abs(self.missing) or int(np.count_nonzero(self.tally.verdicts == FAILED))


def is_real(system: System) -> bool:
    return not any(c.imag for polynomial in system.polynomials for c in polynomial.values())


def is_beyond_doubt(run: Run) -> bool:
    return bool((run.verdicts == NONSINGULAR).all() and (run.endpoints.condition < TRUSTED_CONDITION).all())


def reaches_bound(run: Run, case: Case) -> bool:
    """Whether there are as many well-conditioned roots as there can be, so that the other paths do diverge."""
    ends = run.endpoints
    if case.surplus or case.census or not 0 < case.most_roots == len(ends.paths) or run.failures:
        return False
    return not (run.interrupted or ends.singular.any()) and bool((ends.condition < TRUSTED_CONDITION).all())


def as_tracked(run: Run, case: Case) -> Findings:
    """The kernel's own ends, with nothing established about the singular ones."""
    tally, none = case.tally(run), np.zeros(0, np.int64)
    is_plain = not case.surplus and not run.endpoints.singular.any()  # The run has seen to it that these differ.
    groups = Groups(np.arange(len(run.endpoints.paths)), [], [], none) if is_plain else tally.groups()
    natures = [Nature(False, len(rows), False) for rows in groups.singular]
    return Findings(tally, groups, natures, none, interrupted=run.interrupted)
