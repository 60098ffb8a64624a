"""Decide in balls whether a nonsingular root of a lifted system is a root of the given equations, and prove it."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
from flint import acb

from homsynth._precision import bits_for, working_bits
from homsynth.algebraic.lifting import BRANCH_POINT, Lifting, Standing
from homsynth.polynomials.balls import exact_ball
from homsynth.polynomials.gaussian import Gaussian
from homsynth.polynomials.system import System
from homsynth.solving.proofs.certification import (
    DIGITS_TO_DECIDE,
    NO_ROOT_NEAR,
    Certificate,
    exact_root,
)
from homsynth.solving.proofs.discs import Discs, discs_near
from homsynth.solving.proofs.given_points import exact_points
from homsynth.solving.proofs.krawczyk import Enclosure
from homsynth.solving.proofs.precision import FIRST_DIGITS, NEAR, Ladder, Starts, centre_of, generous_sizes
from homsynth.solving.proofs.repeats import sure_repeats
from homsynth.solving.squaring import square_up, without_zero_equations

_DOUBLE_BITS = 53


class Finding(NamedTuple):
    standing: Standing
    boxes: list[acb]
    centre: list[acb]
    """The lifted root. A part that may be 0 is 0."""
    enclosure: Enclosure
    certificate: Certificate
    is_settled: bool
    """Whether it is proved to be a root of the given equations, or proved to be none."""


class Examiner:
    def __init__(self, lifting: Lifting, system: System) -> None:
        self._lifting = lifting
        self.system = without_zero_equations(system)
        self.square = square_up(self.system, np.random.default_rng(0))
        self._ladder = Ladder(self.square, FIRST_DIGITS)
        self._reflections: dict[tuple[int, tuple[bool, ...]], bool] = {}

    def digits_to_decide(self, start: Sequence[acb] = ()) -> int:
        return DIGITS_TO_DECIDE + 2 * self._ladder.digits_at_stake(start)

    def examine(self, start: Sequence[acb], wants_proof: bool) -> Finding | None:
        """None if Newton's method finds no simple root from there."""
        finding = None
        for digits, enclosure in self._ladder.enclosures(start):
            with working_bits(bits_for(digits)):
                finding = self._finding(enclosure, digits, exact_root(self.system, enclosure))
            is_decided = finding.is_settled if wants_proof else finding.standing.is_certain
            if is_decided or digits >= self.digits_to_decide(start):
                break
        return finding

    def prove_all(self, starts: Starts, fits: Callable[[int, Finding], bool] = lambda *_: True) -> list[Finding | None]:
        """A start that is None has no finding, nor has one that its finding does not fit.

        Only the first finding at a root keeps its proof.
        """
        discs = discs_near(self._ladder, np.full((len(starts), len(self.square)), np.nan, complex), starts)
        findings: list[Finding | None] = [None] * len(starts)
        for k in np.flatnonzero(discs.are_proved).tolist():
            if (finding := self._from_discs(discs, k)) and fits(k, finding):
                findings[k] = finding

        def enclose_in_balls(k: int) -> Enclosure | None:
            found = None if (start := starts[k]) is None else self.examine(start, wants_proof=True)
            found = findings[k] = found if found and fits(k, found) else None
            return found.enclosure if found and found.is_settled else None

        left = [k for k, finding in enumerate(findings) if finding is None]
        for later, earlier in sure_repeats(discs, left, enclose_in_balls):
            if finding := findings[later]:
                reason = finding.certificate.reason or f"it may be the same root as point {earlier + 1}"
                findings[later] = finding._replace(certificate=Certificate(False, reason=reason), is_settled=False)
        return findings

    def _from_discs(self, discs: Discs, index: int) -> Finding | None:
        """Only a finding that is settled, and whose centre is as good in doubles as one from balls."""
        with working_bits(bits_for(FIRST_DIGITS)):
            enclosure = discs.enclosure(index)
            exact = None if len(self.system) == len(self.square) else exact_root(self.system, enclosure)
            finding = self._finding(enclosure, FIRST_DIGITS, exact)
            places = zip(finding.boxes, finding.centre, discs.centres[index].tolist(), strict=True)
            return finding if finding.is_settled and all(starmap(_is_sharp, places)) else None

    def _finding(self, enclosure: Enclosure, digits: int, exact: list[Gaussian] | None) -> Finding:
        is_square, balls = len(self.system) == len(self.square), self._ladder.balls(digits)
        boxes = list(map(exact_ball, exact)) if exact else enclosure.inner
        if is_square and not exact:
            boxes = _on_axes(enclosure, partial(self._keeps_its_roots, digits))
        standing, parts = self._lifting.standing(boxes), self._lifting.imaginary_parts(boxes)
        real = True if all(x.is_zero() for x in parts) else None if all(x.contains(0) for x in parts) else False
        is_sound = not (balls.unproved or self.system._may_lack_equations)
        if not is_sound:
            reason = balls.unproved or "an equation seems to be zero and was left out, but that could not be proved"
        elif standing.is_certain and not standing.is_root:
            reason = "the nearby root of the polynomial form is no root of the equations as given"
        elif not (is_square or exact):
            reason = "with more equations than unknowns, only a rational root of their polynomial form can be proved"
        elif standing.edge == BRANCH_POINT:
            reason = "it lies at a branch point, where the equations have no derivative"
        elif not standing.is_certain:
            reason = f"it cannot be told from {standing.edge or 'a point at which the conjugates do not match'}"
        else:
            reason = "a root exists there, but whether it is real could not be decided" if real is None else ""
        certificate = Certificate(False, reason=reason) if reason else Certificate(True, real)
        is_settled = not reason or (is_sound and standing.is_certain and not standing.is_root)
        return Finding(standing, boxes, list(map(centre_of, boxes)), enclosure, certificate, is_settled)

    def _keeps_its_roots(self, digits: int, is_imaginary: tuple[bool, ...]) -> bool:
        if (key := (digits, is_imaginary)) not in self._reflections:
            rows = self._ladder.balls(digits).coefficients
            self._reflections[key] = all(_is_on_an_axis(row, is_imaginary) for row in rows)
        return self._reflections[key]


def _is_sharp(box: acb, centre: acb, double: complex) -> bool:
    """Whether a box fixes its coordinate to a double's digits, and loses no part that the double has."""
    if box.rel_accuracy_bits() < _DOUBLE_BITS:
        return False
    parts = (box.real, centre.real, double.real), (box.imag, centre.imag, double.imag)
    return all(ball.rel_accuracy_bits() >= _DOUBLE_BITS or (middle.is_zero() and not x) for ball, middle, x in parts)


def certify_given(system: System, lifting: Lifting, points: Sequence[Any]) -> tuple[Certificate, ...]:
    """The points are in the given unknowns."""
    examiner = Examiner(lifting, system)
    given, starts = exact_points(points, lifting.given, examiner.digits_to_decide()), []
    bits = [bits_for(FIRST_DIGITS) + max(x.bits() for x in point) for point in given]
    for point, enough in zip(given, bits, strict=True):
        with working_bits(enough):
            starts.append(lifting.lifted(point))

    def fits(k: int, finding: Finding) -> bool:
        with working_bits(bits[k]):
            return _is_near(lifting, finding.centre, given[k])

    findings = examiner.prove_all(starts, fits)
    return tuple(f.certificate if f else Certificate(False, reason=NO_ROOT_NEAR) for f in findings)


def _is_near(lifting: Lifting, lifted: list[acb], point: list[acb]) -> bool:
    pairs = zip(lifting.misses(lifted, point), generous_sizes(point), strict=True)
    return all(abs(miss) < NEAR * size for miss, size in pairs)


def _on_axes(enclosure: Enclosure, keeps_roots: Callable[[tuple[bool, ...]], bool]) -> list[acb]:
    """The root's box, with exact zeros where a reflection proves them.

    Reflect each coordinate in the real or the imaginary axis. If that takes roots to roots, and the inner box into the
    outer one, it fixes the root. A coordinate near 0 is tried on both axes.
    """
    boxes = list(enclosure.inner)
    off_real = tuple(not x.imag.contains(0) for x in boxes)
    for is_imaginary in dict.fromkeys((off_real, tuple(x.real.contains(0) for x in boxes))):
        places = zip(enclosure.inner, enclosure.outer, is_imaginary, strict=True)
        is_inside = all(outer.contains(-x.conjugate() if turned else x.conjugate()) for x, outer, turned in places)
        if is_inside and keeps_roots(is_imaginary):
            boxes = [acb(0, x.imag) if turned else acb(x.real) for x, turned in zip(boxes, is_imaginary, strict=True)]
    return boxes


def _is_on_an_axis(polynomial: dict[tuple[int, ...], acb], is_imaginary: tuple[bool, ...]) -> bool:
    """Whether it is real, or imaginary, at all points on those axes."""
    terms = [
        c * 1j if sum(e for e, turned in zip(exponents, is_imaginary, strict=True) if turned) % 2 else c
        for exponents, c in polynomial.items()
    ]
    return all(c.imag.is_zero() for c in terms) or all(c.real.is_zero() for c in terms)
