"""The three-pose problem as a family over its free choices, in as few unknowns as keep the polynomials short.

In the crank's frame the unknowns are the second dyad's ground pivot g and rocker r, their conjugates G and R as
unknowns of their own, and the cosine and sine of spring 2's deflection at each later pose. The velocities are
eliminated as in `refinement`. The parameters are the crank's turns t and spring 1's torques.
"""

import cmath
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from homsynth.numerics.arrays import Floats
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.problems.bistable.equations import crank_spring_torques
from homsynth.problems.bistable.problem import ThreePoseProblem
from homsynth.problems.bistable.refinement import ExactEquations, starts_from_roots
from homsynth.problems.shared.torque_fit import TorqueFit
from homsynth.solving.families.family import Family
from homsynth.solving.families.generic_member import solve_family
from homsynth.solving.options import SolverOptions
from homsynth.solving.result import SolveResult
from homsynth.tasks.checks import same_angle


def choice_family(coupler_rotations: Sequence[float], fit: TorqueFit, options: SolverOptions) -> Family:
    first, second = (0.0 if same_angle(alpha, 0) else alpha for alpha in coupler_rotations)
    turns = cmath.rect(1.0, first), cmath.rect(1.0, first if same_angle(first, second) else second)
    system = stated_system(choice_equations, turns, fit)
    return solve_family(system, start="glp", seed=options.seed, threads=options.threads, progress=False)


def choice_values(problem: ThreePoseProblem, fit: TorqueFit) -> list[complex]:
    return [*(cmath.rect(1.0, theta) for theta in problem.crank_rotations), *crank_spring_torques(problem, fit)]


def exact_solutions(problems: Sequence[ThreePoseProblem], roots: Sequence[SolveResult], fit: TorqueFit) -> list[Floats]:
    """Spring 2's deflections in each problem's exact designs, from the same starts as a task of its own would use."""
    grids = []
    for _, group in groupby(problems, key=lambda problem: problem.crank_rotations):
        same = list(group)
        grids += ExactEquations(same[0]).grid_starts_for([p.stiffness_ratio / same[0].stiffness_ratio for p in same])
    starts = []
    for result, grid in zip(roots, grids, strict=True):
        angles = np.array([root.point[4:] for root in result.solutions], complex).reshape(-1, 4).T
        singular = np.array([root.singular for root in result.solutions], bool)
        starts.append(np.hstack([starts_from_roots(angles[:2], angles[2:], singular, fit.half_angle), grid]))
    return ExactEquations.refine_many(problems, starts)


def choice_equations(sp: Algebra, coupler_turns: Sequence[complex], fit: TorqueFit) -> Equations:
    alphas = [sp.Rational(a.real) + sp.I * sp.Rational(a.imag) for a in coupler_turns]
    g, r, G, R = pivots = sp.symbols("g r G R")
    cosines, sines, turns, torques = (sp.symbols(f"{name}1:3") for name in ("c", "s", "t", "torque"))
    polynomials = []
    for c, s, a, t, torque1 in zip(cosines, sines, alphas, turns, torques, strict=True):
        u, U = ((c + sign * sp.I * s) ** (2 if fit.half_angle else 1) for sign in (1, -1))  # the rocker turns by a U
        torque2 = s * sum(sp.Rational(factor) * c**power for power, factor in enumerate(fit.coefficients))
        # Conjugates are multiplied by a t, since conj(a) = 1/a and conj(t) = 1/t.
        polynomials += [
            (a - 1) * g + a * (1 - U) * r - (a - t),
            t * ((1 - a) * G + (1 - u) * R) - (t - a),
            c**2 + s**2 - 1,
            torque1 * t * (u * R * g - a**2 * U * r * G) + torque2 * a * (g - t**2 * G),
        ]
    return Equations(polynomials, [*pivots, *cosines, *sines], [*turns, *torques])
