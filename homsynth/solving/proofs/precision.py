"""Newton's method to any precision, on the exact coefficients, with as many working digits as each root needs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import acb, arb

from homsynth._precision import bits_for, working_bits
from homsynth.polynomials.balls import BallSystem
from homsynth.polynomials.system import System
from homsynth.solving.proofs.krawczyk import Enclosure, enclose_tightly
from homsynth.solving.result import Solution

MAX_DIGITS = 100_000
FIRST_DIGITS = 45
NEAR = 1e-6
_SPARE_DIGITS = 30
_ITERATIONS = 60
_DEEPEST_SEARCH = 3_000
"""A root needs about twice the digits of its condition. At least this many are spent before it is called singular."""

Starts = Sequence[Sequence[acb] | None]
"""For each root, a point with more digits than a double has, or None. Only the balls' midpoints are used."""


def sharpen(balls: BallSystem, point: Sequence[acb], sizes: Sequence[arb], digits: int) -> list[acb] | None:
    """The point after Newton's steps fall below `digits` digits of the `sizes`, or None if they do not.

    It stops early where rounding would decide the next step, which could otherwise jump to a neighbouring root.
    """
    goal = arb(10) ** -digits
    for _ in range(_ITERATIONS):
        try:
            steps = balls.jacobian(point).solve(balls.values(point), algorithm="lu").entries()
        except ZeroDivisionError:
            return list(point)
        length = max((abs(step.mid()) / size).mid() for step, size in zip(steps, sizes, strict=True))
        if not all(8 * step.rad() < length * size for step, size in zip(steps, sizes, strict=True)):
            return list(point)
        point = [(x - step).mid() for x, step in zip(point, steps, strict=True)]
        if length < goal:
            return point
    return None


def coordinate_sizes(point: Sequence[complex] | Sequence[acb]) -> list[arb]:
    """A zero coordinate is measured against the smallest of the others."""
    sizes = [abs(acb(x)).mid() for x in point]
    smallest = min((size for size in sizes if not size.is_zero()), default=arb(1))
    return [smallest if size.is_zero() else size for size in sizes]


def generous_sizes(point: Sequence[acb]) -> list[arb]:
    """Sizes in which a coordinate that is only the rounding error of the others does not look small."""
    sizes = coordinate_sizes(point)
    least = (NEAR * max(sizes)).mid()
    return [max(size, least) for size in sizes]


def starting_points(points: Sequence[Sequence[complex]], starts: Starts | None) -> list[list[acb]]:
    pairs = zip(points, starts or [None] * len(points), strict=True)
    return [[acb(x).mid() for x in (point if start is None else start)] for point, start in pairs]


class Ladder:
    """A square system at rising precisions. It takes its turn at FLINT's precision for one attempt at a time."""

    def __init__(self, square: System, lowest: int) -> None:
        self.square, self._lowest = square, lowest
        self._rungs: dict[int, BallSystem] = {}

    @cached_property
    def _coefficient_bits(self) -> int:
        parts = (part for row in self.square.polynomials for c in row.values() for part in (c.real, c.imag))
        return max((part.height_bits() for part in parts), default=0)

    def balls(self, digits: int) -> BallSystem:
        if digits not in self._rungs:
            with working_bits(bits_for(digits)):
                self._rungs[digits] = BallSystem(self.square, digits)
        return self._rungs[digits]

    def digits_at_stake(self, start: Sequence[acb] = ()) -> int:
        """How fine a distinction the coefficients and this point can be expected to make."""
        return int(self._coefficient_bits + max((x.bits() for x in start), default=0)) * 3 // 10

    def enclosures(self, start: Sequence[acb], wanted: int = 0) -> Iterator[tuple[int, Enclosure]]:
        """Ever tighter boxes round the root to which Newton's method goes, each with its working digits.

        They end early when the method is too slow for a simple root. It goes on to at least `wanted` digits.
        """
        most = self._lowest + _DEEPEST_SEARCH + 4 * self.digits_at_stake(start)
        digits = self._lowest
        while all(x.is_finite() for x in start):
            balls = self.balls(digits)
            with working_bits(bits_for(digits)):
                own, generous = coordinate_sizes(start), generous_sizes(start)
                centre = sharpen(balls, start, own, max(wanted, digits // 3))
                if centre is None:
                    return
                enclosure = enclose_tightly(balls, centre, [generous] if own == generous else [generous, own])
            if enclosure:
                yield digits, enclosure
            if digits >= most:
                return
            digits += 2 * (digits - wanted)


def with_digits(
    square: System, solutions: Sequence[Solution], digits: int, starts: Starts | None = None, keep_real: bool = False
) -> tuple[Solution, ...]:
    """Give each nonsingular solution its `precise_point`, if a box that narrow can be proved round its root.

    Those digits may show that a root is not real after all. `keep_real` forbids that, for a `square` that mixes
    equations which agree only to rounding.
    """
    ladder = Ladder(square, digits + _SPARE_DIGITS)
    points = starting_points([solution.point for solution in solutions], starts)
    return tuple(
        solution if solution.singular else _with_digits(ladder, solution, start, digits, keep_real)
        for solution, start in zip(solutions, points, strict=True)
    )


def _with_digits(ladder: Ladder, solution: Solution, start: list[acb], digits: int, keep_real: bool) -> Solution:
    for working, enclosure in ladder.enclosures(start, digits + 3):
        with working_bits(bits_for(working)):
            sizes = zip(enclosure.inner, coordinate_sizes(start), strict=True)
            unit = arb(10) ** -(digits + 3)
            if not all(box.rad() < unit * (size if box.contains(0) else abs(box)) for box, size in sizes):
                continue
        if solution.real and not keep_real and enclosure.avoids_the_reals():
            solution = replace(solution, real=False, point=tuple(map(complex, map(centre_of, enclosure.inner))))
        return replace(solution, precise_point=tuple(to_mpmath(box, solution.real) for box in enclosure.inner))
    return solution


def centre_of(box: acb) -> acb:
    """A part that may be 0 is given as 0."""
    return acb(*(0 if part.contains(0) else part.mid() for part in (box.real, box.imag)))


def to_mpmath(box: acb, is_real: bool) -> Any:
    """mpmath's constructors would round to its global precision, which is the caller's."""
    from mpmath import libmp, mp

    centre = centre_of(box)
    real, imag = (libmp.from_man_exp(*map(int, part.man_exp())) for part in (centre.real, centre.imag))
    return mp.make_mpf(real) if is_real else mp.make_mpc((real, imag))
