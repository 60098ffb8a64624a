"""The forward kinematics of the stage as polynomials: 12 roots for general legs."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.rpr.kinematics import Stage


def assembly_equations(sp: Algebra) -> Equations:
    """|A_i B_i|^2 = l_i^2 (eq. 6), simplified by the two circles, which come last."""
    c, s, ca, sa, p = unknowns = sp.symbols("cos_theta sin_theta cos_alpha sin_alpha p")
    r1, r2, l1, l2, l3 = parameters = sp.symbols("r1 r2 l1 l2 l3")
    first = p**2 + 2 * r1**2 * (1 - c) - 2 * r1 * p * s - l1**2
    second = p**2 + 2 * r2**2 * (1 - ca) + 2 * r2 * p * sa - l2**2
    third = p**2 + 2 * r1**2 * (1 - c) + 2 * r1 * p * s - l3**2
    # The sum and the difference of the mirrored legs have fewer terms, and so fewer paths.
    polynomials = [third + first, third - first, second, c**2 + s**2 - 1, ca**2 + sa**2 - 1]
    return Equations(polynomials, unknowns, parameters)


def assembly_system(stage: Stage, legs: Sequence[float]) -> tuple[System, float]:
    """The system, and the length that is the unit of its p."""
    lengths = (stage.r1, stage.r2, *legs)
    unit = max(lengths)
    values = (Fraction(length) / Fraction(unit) for length in lengths)
    return _family().substitute(dict(zip(_family().parameters, values, strict=True))), unit


@cache
def _family() -> System:
    return stated_system(assembly_equations)
