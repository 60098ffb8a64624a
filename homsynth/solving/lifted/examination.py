"""Decide in balls whether a nonsingular root of a lifted system is a root of the given equations, and prove it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import acb

from homsynth._precision import bits_for, working_bits
from homsynth.algebraic.lifting import BRANCH_POINT, Lifting, Standing
from homsynth.polynomials.balls import BallSystem, exact_ball
from homsynth.polynomials.system import System
from homsynth.solving.proofs.certification import (
    DIGITS_TO_DECIDE,
    NO_ROOT_NEAR,
    Certificate,
    exact_root,
)
from homsynth.solving.proofs.given_points import exact_points
from homsynth.solving.proofs.krawczyk import Enclosure
from homsynth.solving.proofs.precision import FIRST_DIGITS, NEAR, Ladder, centre_of, generous_sizes
from homsynth.solving.proofs.repeats import repeats_among
from homsynth.solving.squaring import square_up, without_zero_equations


class Finding(NamedTuple):
    standing: Standing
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

    def digits_to_decide(self, start: Sequence[acb] = ()) -> int:
        return DIGITS_TO_DECIDE + 2 * self._ladder.digits_at_stake(start)

    def examine(self, start: Sequence[acb], wants_proof: bool) -> Finding | None:
        """None if Newton's method finds no simple root from there."""
        finding = None
        for digits, enclosure in self._ladder.enclosures(start):
            with working_bits(bits_for(digits)):
                finding = self._finding(enclosure, self._ladder.balls(digits))
            is_decided = finding.is_settled if wants_proof else finding.standing.is_certain
            if is_decided or digits >= self.digits_to_decide(start):
                break
        return finding

    def _finding(self, enclosure: Enclosure, balls: BallSystem) -> Finding:
        is_square = len(self.system) == len(self.square)
        exact = exact_root(self.system, enclosure)
        boxes = list(map(exact_ball, exact)) if exact else enclosure.inner
        if is_square and not exact:
            boxes = _on_axes(enclosure, balls)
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
        return Finding(standing, list(map(centre_of, boxes)), enclosure, certificate, is_settled)


def without_repeats(findings: list[Finding | None]) -> list[Finding | None]:
    """Only the first finding at a root keeps its proof."""
    distinct = list(findings)
    for later, earlier in repeats_among({k: f.enclosure for k, f in enumerate(findings) if f and f.is_settled}):
        if finding := findings[later]:
            reason = finding.certificate.reason or f"it may be the same root as point {earlier + 1}"
            distinct[later] = finding._replace(certificate=Certificate(False, reason=reason), is_settled=False)
    return distinct


def certify_given(system: System, lifting: Lifting, points: Sequence[Any]) -> tuple[Certificate, ...]:
    """The points are in the given unknowns."""
    examiner = Examiner(lifting, system)
    findings = []
    for point in exact_points(points, lifting.given, examiner.digits_to_decide()):
        bits = bits_for(FIRST_DIGITS) + max(x.bits() for x in point)
        with working_bits(bits):
            start = lifting.lifted(point)
        finding = examiner.examine(start, wants_proof=True)
        with working_bits(bits):
            findings.append(finding if finding and _is_near(lifting, finding.centre, point) else None)
    return tuple(f.certificate if f else Certificate(False, reason=NO_ROOT_NEAR) for f in without_repeats(findings))


def _is_near(lifting: Lifting, lifted: list[acb], point: list[acb]) -> bool:
    pairs = zip(lifting.misses(lifted, point), generous_sizes(point), strict=True)
    return all(abs(miss) < NEAR * size for miss, size in pairs)


def _on_axes(enclosure: Enclosure, balls: BallSystem) -> list[acb]:
    """The root's box, with exact zeros where a reflection proves them.

    Reflect each coordinate in the real or the imaginary axis. If that takes roots to roots, and the inner box into the
    outer one, it fixes the root. A coordinate near 0 is tried on both axes.
    """
    boxes = list(enclosure.inner)
    off_real = [not x.imag.contains(0) for x in boxes]
    for is_imaginary in (off_real, [x.real.contains(0) for x in boxes]):
        places = zip(enclosure.inner, enclosure.outer, is_imaginary, strict=True)
        if all(outer.contains(-x.conjugate() if turned else x.conjugate()) for x, outer, turned in places) and all(
            _keeps_its_roots(row, is_imaginary) for row in balls.coefficients
        ):
            boxes = [acb(0, x.imag) if turned else acb(x.real) for x, turned in zip(boxes, is_imaginary, strict=True)]
    return boxes


def _keeps_its_roots(polynomial: dict[tuple[int, ...], acb], is_imaginary: list[bool]) -> bool:
    """Whether it is real, or imaginary, at all points on those axes."""
    terms = [
        c * 1j if sum(e for e, turned in zip(exponents, is_imaginary, strict=True) if turned) % 2 else c
        for exponents, c in polynomial.items()
    ]
    return all(c.imag.is_zero() for c in terms) or all(c.real.is_zero() for c in terms)
