"""Virtual work of a compliant four-bar as four polynomials, with the harmonic stand-in for each spring's torque.

The unknowns are the cosines and sines of the crank's and the rocker's angles from the ground line. Loop closure makes
the cosine and sine of each moving pivot's angle bilinear in them. The rates are those of `link_rates`, which stay
finite at dead points.
"""

import math

from homsynth.linkages.fourbar_arcs import exact_shape, joint_angles
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.shared.sprung_fourbar import StaticsProblem
from homsynth.problems.shared.torque_fit import TorqueFit


def statics_system(problem: StaticsProblem, fit: TorqueFit) -> System:
    return stated_system(statics_equations, problem, fit)


def statics_equations(sp: Algebra, problem: StaticsProblem, fit: TorqueFit) -> Equations:
    g, a, b, c = map(sp.Rational, exact_shape(problem.fourbar.lengths))
    c1, s1, c2, s2 = unknowns = sp.symbols("cos_crank sin_crank cos_rocker sin_rocker")
    cosine, sine = c1 * c2 + s1 * s2, c1 * s2 - s1 * c2  # of the angle from the crank to the rocker
    joints = [
        (c1, s1),
        ((g * c1 + c * cosine - a) / b, (c * sine - g * s1) / b),
        ((g * c2 - a * cosine + c) / b, (a * sine - g * s2) / b),
        (c2, s2),
    ]
    rates = [c * (g * s2 - a * sine), -g * c * s2, -g * a * s1, a * (g * s1 - c * sine)]

    work = -sp.Rational(problem.crank_torque / problem.load_scale) * rates[0]
    free_angles = joint_angles(problem.free_link_angles)
    for (x, y), rate, stiffness, free in zip(joints, rates, problem.stiffnesses, free_angles, strict=True):
        free_x, free_y = sp.Rational(math.cos(free)), sp.Rational(math.sin(free))
        factor = sum(sp.Rational(term) * (x * free_x + y * free_y) ** k for k, term in enumerate(fit.coefficients))
        work += sp.Rational(stiffness / problem.load_scale) * (y * free_x - x * free_y) * factor * rate
    closure = g**2 + a**2 + c**2 - b**2 + 2 * (g * c * c2 - g * a * c1 - a * c * cosine)
    return Equations([c1**2 + s1**2 - 1, c2**2 + s2**2 - 1, closure, work], unknowns)
