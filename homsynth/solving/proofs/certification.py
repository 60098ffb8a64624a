"""Prove, on the exact coefficients, that points stand for distinct roots, and whether each is real."""

import cmath
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import ArrayLike

from homsynth._precision import bits_for, working_bits
from homsynth.polynomials.balls import exact_ball
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.gaussian import Gaussian
from homsynth.polynomials.system import System, specialize
from homsynth.solving.proofs.discs import Discs, discs_near
from homsynth.solving.proofs.given_points import doubles_or_starts, wrong_point
from homsynth.solving.proofs.krawczyk import Enclosure
from homsynth.solving.proofs.precision import FIRST_DIGITS, NEAR, Ladder, Starts, generous_sizes, starting_points
from homsynth.solving.proofs.repeats import sure_repeats
from homsynth.solving.squaring import square_up, without_zero_equations

NO_ROOT_NEAR = "no nonsingular root could be proved near it"
DIGITS_TO_DECIDE = 300
"""A root that is proved to exist gets at least so many digits to show whether it is real, or rational."""


@dataclass(frozen=True)
class Certificate:
    """What was proved about one point.

    Attributes:
        certified: A nonsingular root lies at the point, it is not the root of any earlier point, and `real` is decided.
        real: Whether the root is real, if that was proved either way.
        reason: Why the point is not certified.
    """

    certified: bool
    real: bool | None = None
    reason: str = ""


def certify_given_points(system: System, points: Sequence[Any]) -> tuple[Certificate, ...]:
    system = without_zero_equations(system)
    square = square_up(system, np.random.default_rng(0))
    digits = DIGITS_TO_DECIDE + 2 * Ladder(square, FIRST_DIGITS).digits_at_stake()
    return certify_points(system, square, *doubles_or_starts(points, system, digits))


def checked_points(points: Sequence[Any], system: System) -> np.ndarray:
    """Points that a user gave, as the rows of a complex array."""
    n = len(system.variables)
    rows = np.empty((len(points), n), complex)
    for k, point in enumerate(points):
        try:
            values = [complex(value) for value in (point if isinstance(point, Iterable) else [point])]
        except (TypeError, ValueError, OverflowError):
            values = []
        if len(values) != n or not all(map(cmath.isfinite, values)):
            raise wrong_point(k, system)
        rows[k] = values
    return rows


def certify_points(
    system: System, square: System, points: ArrayLike, starts: Starts | None = None
) -> tuple[Certificate, ...]:
    """`square` has all the roots of `system`, and is the same unless that has more equations than unknowns."""
    doubles = np.array(points, complex, order="C").reshape(-1, len(system.variables))
    if system._may_lack_equations:
        reason = "an equation seems to be zero and was left out, but that could not be proved"
        return (Certificate(False, reason=reason),) * len(doubles)
    prover, precise = _Prover(system, square), starts or [None] * len(doubles)
    discs = discs_near(prover.ladder, doubles, precise)
    certificates = prover.judge_discs(discs)

    def enclose_in_balls(k: int) -> Enclosure | None:
        certificates[k], enclosure = prover.prove(*starting_points([doubles[k].tolist()], [precise[k]]))
        return enclosure

    left = [k for k, certificate in enumerate(certificates) if not certificate.certified]
    for later, earlier in sure_repeats(discs, left, enclose_in_balls):
        certificates[later] = Certificate(False, reason=f"it may be the same root as point {earlier + 1}")
    return tuple(certificates)


class _Prover:
    def __init__(self, system: System, square: System) -> None:
        self._system, self._is_square = system, len(system) == len(square)
        self.ladder = Ladder(square, FIRST_DIGITS)
        self._is_real: dict[int, bool] = {}

    def judge_discs(self, discs: Discs) -> list[Certificate]:
        """What the discs show of each point by itself. Balls may yet prove those that are not certified."""
        unproved, real, not_real = Certificate(False), Certificate(True, real=True), Certificate(True, real=False)
        certificates = [unproved] * len(discs.centres)
        are_off_axis, is_real_system = discs.avoid_the_reals.tolist(), self._is_real_system(FIRST_DIGITS)
        for k in np.flatnonzero(discs.are_proved).tolist():
            if self._is_square and (are_off_axis[k] or is_real_system):
                certificates[k] = not_real if are_off_axis[k] else real
            else:
                with working_bits(bits_for(FIRST_DIGITS)):
                    certificates[k] = self._judge(discs.enclosure(k), is_real_system)
        return certificates

    def _is_real_system(self, digits: int) -> bool:
        if digits not in self._is_real:
            balls = self.ladder.balls(digits).coefficients if self._system.irrational else []
            self._is_real[digits] = self._is_square and _has_real_equations(self._system, balls)
        return self._is_real[digits]

    def prove(self, start: list[acb]) -> tuple[Certificate, Enclosure | None]:
        """What holds of one point by itself, with its root's box if it is certified."""
        certificate = Certificate(False, reason=NO_ROOT_NEAR)
        if unproved := self.ladder.balls(FIRST_DIGITS).unproved:
            return Certificate(False, reason=unproved), None
        enough = DIGITS_TO_DECIDE + 2 * self.ladder.digits_at_stake(start)
        for digits, enclosure in self.ladder.enclosures(start):
            balls = self.ladder.balls(digits)
            with working_bits(bits_for(digits)):
                places = zip(enclosure.inner, start, generous_sizes(start), strict=True)
                distances = [abs(box - x) / size for box, x, size in places]
                if balls.unproved or any(distance > NEAR for distance in distances):
                    break
                if not all(distance < NEAR for distance in distances):
                    continue
                certificate = self._judge(enclosure, self._is_real_system(digits))
            if certificate.certified:
                return certificate, enclosure
            if digits >= enough:
                break
        return certificate, None

    def _judge(self, enclosure: Enclosure, is_real_system: bool) -> Certificate:
        if self._is_square and enclosure.avoids_the_reals():
            return Certificate(True, real=False)
        if is_real_system and enclosure.holds_its_conjugate():
            return Certificate(True, real=True)
        # No ball proves an equality, so a further equation, or a real root of a complex system, needs the exact root.
        if root := exact_root(self._system, enclosure):
            return Certificate(True, real=not any(x.imag for x in root))
        if self._is_square:
            return Certificate(False, reason="a root exists there, but whether it is real could not be decided")
        needed = "rational root of rational equations" if self._system.irrational else "rational root"
        return Certificate(False, reason=f"with more equations than unknowns, only a {needed} can be proved")


def _has_real_equations(system: System, balls: Sequence[Mapping[Exponents, acb]]) -> bool:
    """Whether each equation is proved to be a multiple of one with real coefficients."""
    inexact = {equation for equation, _ in system.irrational}
    for k, polynomial in enumerate(system.polynomials):
        if k in inexact:
            row = balls[k].values()
            if not (all(c.imag.is_zero() for c in row) or all(c.real.is_zero() for c in row)):
                return False
        elif any(c.imag for c in polynomial.values()) and any(
            a.real * b.imag != a.imag * b.real for a, b in pairwise(polynomial.values())
        ):
            return False
    return True


def exact_root(system: System, enclosure: Enclosure) -> list[Gaussian] | None:
    """The enclosed root, if it is a complex rational with a short denominator."""
    if system.irrational:
        return None
    guess = [Gaussian(_simplest(box.real), _simplest(box.imag)) for box in enclosure.outer]
    if not all(box.contains(exact_ball(x)) for box, x in zip(enclosure.outer, guess, strict=True)):
        return None
    as_constants = specialize(System((), system.polynomials, system.variables), guess)
    return None if any(as_constants.polynomials) else guess


def _simplest(ball: arb) -> fmpq:
    if ball.contains(0):
        return fmpq(0)
    mantissa, exponent = map(int, ball.mid().man_exp())
    # Fractions with denominators up to q lie 1/q^2 apart, so only one can be in a ball much narrower than that.
    width, scale = map(int, ball.rad().man_exp())
    bits = max(0, -(scale + width.bit_length())) * 9 // 20
    nearest = (mantissa * Fraction(2) ** exponent).limit_denominator(1 << bits)
    return fmpq(nearest.numerator, nearest.denominator)
