"""Prove many roots at once in doubles. A point that fails here is not refused, but left to the balls."""

from collections.abc import Sequence
from math import nan
from typing import NamedTuple

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from homsynth.solving.proofs.disc_kernel import CLEARANCE, Work, enclose_groups
from homsynth.solving.proofs.krawczyk import Enclosure
from homsynth.solving.proofs.precision import FIRST_DIGITS, NEAR, Ladder, Starts
from homsynth.solving.proofs.terms import Terms, terms_of
from homsynth.tracking.lanes import WIDTH

_NEWTON_STEPS = 6
"""From a millionth, two are enough for a well-conditioned root."""
_CONVERGED = 2.0**-50
_SURELY_NEAR = 0.999 * NEAR
"""The margin is far more than the rounding of a start, its sizes and its distance."""
_LEAST_START = 2.0**-1000
_WORK_PER_CALL = 50_000_000
"""Products in one call of the kernel, roughly. Python sees Ctrl-C only between calls."""


class Discs(NamedTuple):
    """A row for each point. One nonsingular root is within the `radii`, and no other within `CLEARANCE` times those."""

    centres: NDArray[np.complex128]
    radii: NDArray[np.float64]
    """NaN where nothing is proved."""
    steps: NDArray[np.complex128]
    errors: NDArray[np.float64]
    """The root is within these, which are much smaller, of the exact difference of the centre and the step."""

    @property
    def are_proved(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.radii[:, 0])

    @property
    def avoid_the_reals(self) -> NDArray[np.bool_]:
        """Otherwise the root's conjugate is within three radii, so that a real system's root is real."""
        return np.asarray((np.abs(self.centres.imag) > self.radii).any(axis=1))

    def enclosure(self, index: int) -> Enclosure:
        """At FLINT's present precision. The inner box is round its disc, and the outer box is inside its own."""
        inner, outer = [], []
        for x, radius, step, error in zip(*(rows[index].tolist() for rows in self), strict=True):
            inner.append(_box(x, error) - step)
            outer.append(_box(x, CLEARANCE / 2 * radius))
        return Enclosure(inner, outer)


def _box(centre: complex, radius: float) -> acb:
    return acb(arb(centre.real, radius), arb(centre.imag, radius))


def discs_near(ladder: Ladder, points: NDArray[np.complex128], starts: Starts) -> Discs:
    """Discs round the roots that are within a millionth of the points, or of the `starts` that stand in for them."""
    points = points.copy()
    for k, start in enumerate(starts):
        if start is not None:
            points[k] = _in_doubles(start)
    discs = Discs(points.copy(), np.full(points.shape, nan), np.zeros_like(points), np.zeros(points.shape))
    if not len(points) or not (terms := _terms(ladder)):
        return discs
    with np.errstate(all="ignore"):
        sizes, pending = _generous_sizes(points), np.arange(len(points))
        centres = points
        for _ in range(_NEWTON_STEPS):
            found = enclose_in_discs(terms, centres, sizes[pending])
            distances, limits = np.abs(centres - points[pending]), _SURELY_NEAR * sizes[pending]
            is_proved = ((distances + found.radii < limits) & np.isfinite(limits)).all(axis=1)
            for rows, new in zip(discs, found, strict=True):
                rows[pending[is_proved]] = new[is_proved]
            is_done = is_proved & (np.abs(found.steps) < _CONVERGED * sizes[pending]).all(axis=1)
            goes_on = ~is_done & (distances < 2 * limits).all(axis=1)
            if not goes_on.any():
                break
            centres, pending = (centres - found.steps)[goes_on], pending[goes_on]
    return discs


def _terms(ladder: Ladder) -> Terms | None:
    if not ladder.square.irrational:
        return terms_of(ladder.square.polynomials)
    balls = ladder.balls(FIRST_DIGITS)
    return None if balls.unproved else terms_of(balls.coefficients)


def _in_doubles(start: Sequence[acb]) -> list[complex]:
    """A coordinate that underflows would be measured as if it were 0."""
    return [z if abs((z := complex(x)).real) + abs(z.imag) > _LEAST_START or x.is_zero() else nan for x in start]


def _generous_sizes(points: NDArray[np.complex128]) -> NDArray[np.float64]:
    """As `generous_sizes` has them."""
    sizes = np.abs(points)
    smallest = sizes.min(axis=1, where=sizes > 0, initial=np.inf, keepdims=True)
    sizes = np.where(sizes == 0, np.where(sizes.any(axis=1, keepdims=True), smallest, 1.0), sizes)
    return np.asarray(np.maximum(sizes, NEAR * sizes.max(axis=1, keepdims=True)))


def enclose_in_discs(terms: Terms, centres: NDArray[np.complex128], scales: NDArray[np.float64]) -> Discs:
    """One test at each of the centres. The steps are Newton's, also where it fails."""
    count, n = centres.shape
    groups = -(-count // WIDTH)
    places = np.minimum(np.arange(groups * WIDTH), count - 1).reshape(groups, WIDTH)
    # In a buffer, a complex number is a vector of real parts and then one of imaginary parts.
    points = np.ascontiguousarray(centres).view(float)[places].transpose(0, 2, 1).copy()
    lane_scales = scales[places].transpose(0, 2, 1).copy()
    steps, errors, radii = np.zeros_like(points), np.zeros_like(lane_scales), np.full_like(lane_scales, nan)
    scratch = scratch_for(terms)
    each = max(1, _WORK_PER_CALL // (WIDTH * (len(terms.monomials) + n**3)))
    for first in range(0, groups, each):
        x, sizes, step, error, radius = (
            rows[first : first + each].reshape(-1) for rows in (points, lane_scales, steps, errors, radii)
        )
        work = Work(x.view(complex), sizes, step.view(complex), error, radius, **scratch)
        enclose_groups(terms, work, min(each, groups - first))

    def by_point(lanes: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.ascontiguousarray(lanes.transpose(0, 2, 1)).reshape(groups * WIDTH, -1)[:count]

    return Discs(centres, by_point(radii), by_point(steps).view(complex), by_point(errors))


def scratch_for(terms: Terms) -> dict[str, NDArray]:
    n, monomials = terms.size, terms.monomial_count
    complexes = {"high": monomials, "low": monomials, "entries": n + n * n, "tableau": 2 * n * n}
    reals = {"sizes": monomials, "changes": monomials, "defects": n * n, "value_errors": n, "row_errors": n, "outer": n}
    return {
        name: np.zeros(entries * WIDTH, complex if name in complexes else float)
        for name, entries in (complexes | reals).items()
    }
