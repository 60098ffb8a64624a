"""Decide which roots meet the assumptions of their sympy symbols."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from homsynth.polynomials.system import System
from homsynth.solving.proofs.given_points import best_point
from homsynth.solving.proofs.precision import NEAR, Ladder, with_digits
from homsynth.solving.result import Solution, SolveResult
from homsynth.solving.squaring import square_up

Facts = Mapping[str, bool]

_ROUNDING = 1e-14
"""How far, relatively, coefficients that are floats may move a root that is meant to be whole."""
_SHARP = 1e-3
"""With a larger error, being within it of a whole number is too often chance."""
_LEAST_DIGITS = 40


class _Coordinate(NamedTuple):
    """The solver sets a part that is zero within its error to exactly 0, so only whole numbers need the error."""

    value: Any
    error: float | Fraction

    def is_whole(self, condition: Callable[[int], Any] = lambda _: True) -> bool | None:
        if self.value.imag:
            return False
        if not self.error < _SHARP:
            return None
        exact = _fraction(self.value.real)
        return abs(exact - round(exact)) <= self.error and bool(condition(round(exact)))


# These are sympy's meanings, in which "nonzero" also says "real".
_HOLDS: dict[str, Callable[[Any, _Coordinate], bool | None]] = {
    "positive": lambda z, _: not z.imag and z.real > 0,
    "negative": lambda z, _: not z.imag and z.real < 0,
    "nonnegative": lambda z, _: not z.imag and z.real >= 0,
    "nonpositive": lambda z, _: not z.imag and z.real <= 0,
    "integer": lambda _, x: x.is_whole(),
    "imaginary": lambda z, _: not z.real and z.imag != 0,
    "real": lambda z, _: not z.imag,
    "nonzero": lambda z, _: not z.imag and z.real != 0,
    "zero": lambda z, _: not z,
    "even": lambda _, x: x.is_whole(lambda k: k % 2 == 0),
    "odd": lambda _, x: x.is_whole(lambda k: k % 2 == 1),
    "prime": lambda z, x: z.real > 1 and x.is_whole(lambda k: fmpz(k).is_probable_prime()),
    "composite": lambda z, x: z.real > 3 and x.is_whole(lambda k: not fmpz(k).is_probable_prime()),
}


def with_assumptions(
    result: SolveResult, assumptions: Mapping[str, Facts], solved: Callable[[], System]
) -> SolveResult:
    """Set each root's `admissible`, and warn of those that are not."""
    assumed = [assumptions.get(name, {}) for name in result.variables]
    if not any(assumed):
        return result
    roots = result.solutions
    points = [_coordinates(root) for root in roots]
    if close := [k for k, root in enumerate(roots) if not root.singular and _may_be_whole(points[k], assumed)]:
        for k, point in zip(close, _sharpened([roots[k] for k in close], result.variables, solved()), strict=True):
            points[k] = point or points[k]
    solutions, broken, undecided = [], [], []
    for root, point in zip(roots, points, strict=True):
        wrong, doubtful = _claims(result.variables, point, assumed)
        admissible = False if wrong else None if doubtful else True
        solutions.append(root if root.admissible is admissible else replace(root, admissible=admissible))
        # A sample of a curve is an arbitrary point of it, which says nothing about the others.
        if wrong and (root.isolated or not root.singular):
            broken.append(wrong)
        elif admissible is None:
            undecided.append(doubtful)
    warnings = [*result.warnings, *_broken_warnings(broken, len(roots))]
    if undecided:
        warnings.append(
            f"For {len(undecided)} of the {len(roots)} roots, too few digits are known to tell whether "
            f"{_listed(undecided)}. They are left out of admissible_solutions."
        )
    return replace(result, solutions=tuple(solutions), warnings=tuple(warnings))


def need_only_signs(assumptions: Mapping[str, Facts]) -> bool:
    """To sympy, a symbol that is not positive is no prime either, which adds nothing."""
    return not any(
        facts.keys() & {"integer", "even", "odd"}
        or (facts.keys() & {"prime", "composite"} and facts.get("positive") is not False)
        for facts in assumptions.values()
    )


def judged_by_signs(
    points: NDArray, names: Sequence[str], assumptions: Mapping[str, Facts]
) -> tuple[NDArray[np.bool_], list[tuple[str, ...]]]:
    """Which nonsingular roots are admissible, and each member's warnings. The axes are member, root and unknown."""
    signs = (np.sign(points.real) + 1j * (points.imag != 0)).astype(np.complex64).reshape(-1, len(names))
    _, firsts, kinds = np.unique(signs.view(f"V{signs[0].nbytes}").ravel(), return_index=True, return_inverse=True)
    assumed = [assumptions.get(name, {}) for name in names]
    wrong = [_claims(names, [_Coordinate(z, 0.0) for z in point], assumed)[0] for point in signs[firsts].tolist()]
    members = [roots.tolist() for roots in kinds.reshape(points.shape[:2])]
    warnings = [_broken_warnings([wrong[kind] for kind in roots if wrong[kind]], len(roots)) for roots in members]
    return np.array([not claims for claims in wrong])[kinds], warnings


def _broken_warnings(broken: list[list[str]], count: int) -> tuple[str, ...]:
    if not broken:
        return ()
    return (
        f"{len(broken)} of the {count} roots {'breaks' if len(broken) == 1 else 'break'} the symbols' "
        f"assumptions that {_listed(broken)}. Assumptions do not limit the search, so all roots are listed. "
        "Those that meet them are in admissible_solutions.",
    )


def _listed(claims: list[list[str]]) -> str:
    return ", ".join(dict.fromkeys(claim for of_root in claims for claim in of_root))


def _coordinates(root: Solution) -> list[_Coordinate]:
    """A `precise_point` keeps the signs of parts that are too small for a double."""
    pairs = zip(root.precise_point or root.point, root.point, strict=True)
    return [_Coordinate(value, (4 * root.accuracy + _ROUNDING) * abs(double)) for value, double in pairs]


def _may_be_whole(point: list[_Coordinate], assumed: list[Facts]) -> bool:
    pairs = zip(point, assumed, strict=True)
    return any(
        "integer" in facts and facts.get("real") is not False and x.is_whole() is not False for x, facts in pairs
    )


def _sharpened(roots: list[Solution], names: tuple[str, ...], system: System) -> list[list[_Coordinate] | None]:
    """Doubles cannot tell the square root of 10^20 + 1 from a whole number. Rounded numbers have no more to say."""
    if system._rounding or system.variables != names:
        return [None] * len(roots)
    square = square_up(system, np.random.default_rng(0))
    digits = _LEAST_DIGITS + 2 * Ladder(square, _LEAST_DIGITS).digits_at_stake()
    bare = [replace(root, precise_point=None) for root in roots]
    refined = with_digits(square, bare, digits, list(map(best_point, roots)), keep_real=len(system) > len(square))
    return [
        [_Coordinate(x, abs(_fraction(x.real)) / 10**digits) for x in sharp.precise_point]
        if sharp.precise_point and np.allclose(list(map(complex, sharp.precise_point)), root.point, rtol=NEAR)
        else None
        for root, sharp in zip(roots, refined, strict=True)
    ]


def _fraction(value: Any) -> Fraction:
    """Of a float or an mpmath number, whose own arithmetic would round to the caller's precision."""
    if isinstance(value, float):
        return Fraction(value)
    sign, mantissa, exponent, _ = value._mpf_
    return int(-mantissa if sign else mantissa) * Fraction(2) ** int(exponent)


def _claims(names: Sequence[str], point: list[_Coordinate], assumed: list[Facts]) -> tuple[list[str], list[str]]:
    """For each coordinate, the first assumption that it breaks, and the first that cannot be checked."""
    wrong: list[str] = []
    doubtful: list[str] = []
    for name, x, facts in zip(names, point, assumed, strict=True):
        found = {fact: holds(x.value, x) for fact, holds in _HOLDS.items() if fact in facts}
        failing = [fact for fact, truth in found.items() if truth is not None and truth != facts[fact]]
        for claims, chosen in (wrong, failing), (doubtful, [fact for fact in found if found[fact] is None]):
            if chosen:
                fact = min(chosen, key=lambda fact: not facts[fact])  # "x is positive" says more than "x is not zero".
                claims.append(f"{name} is {'' if facts[fact] else 'not '}{fact}")
    return wrong, doubtful
