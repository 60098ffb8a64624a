"""The paper's twelve polynomial equations for the second dyad."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.bistable.arguments import ThreePoses
from homsynth.problems.bistable.problem import ThreePoseProblem, three_pose_problem
from homsynth.problems.shared.spring_keys import Rotations, Springs
from homsynth.problems.shared.torque_fit import TorqueFit, fit_torque
from homsynth.starts.structure import ProductStructure
from homsynth.tasks.checks import SAME_ANGLE
from homsynth.tasks.model import checked

if TYPE_CHECKING:
    import sympy

Pair = tuple[Fraction, Fraction]
"""An exact point, or the cosine and sine of a rotation."""

_NO_ROTATION: Pair = (Fraction(1), Fraction(0))

_PIVOTS = "G2x", "G2y", "w2x", "w2y"
_COSINES, _SINES = ("c21", "c22"), ("s21", "s22")
_RATES = ("nu11", "nu21"), ("nu12", "nu22")
_UNKNOWNS = (*_PIVOTS, _COSINES[0], _SINES[0], _COSINES[1], _SINES[1], *_RATES[0], *_RATES[1])


@dataclass(frozen=True)
class BistableEquations:
    """Polynomials that vanish at the second dyad of a compliant four-bar, and the start structure of eq. 17.

    The unknowns are the ground pivot (G2x, G2y), the moving pivot (w2x, w2y), the cosine c2j and sine s2j of spring 2's
    deflection at each later pose j, and the angular velocities nu1j of the coupler and nu2j of the rocker there.
    With a half-angle fit, the cosine and sine are those of half the deflection.

    Attributes:
        polynomials: The paper's twelve, in sympy.
        unknowns: Their symbols, in order.
        structure: To pass to `solve` as `start`.
    """

    polynomials: "tuple[sympy.Expr, ...]"
    unknowns: "tuple[sympy.Symbol, ...]"
    structure: ProductStructure


def bistable_equations(
    poses: Sequence[Sequence[float]],
    *,
    springs: Sequence[float],
    crank_rotations: Sequence[float],
    torque_fit: TorqueFit | None = None,
) -> BistableEquations:
    """Su and McCarthy's equations for three poses (x, y, angle), in the task's own frames. Angles are radians.

    Args:
        poses: The springs are relaxed at the first.
        springs: (k1, k2), at the crank's tip and at the rocker's.
        crank_rotations: From the first pose to the second and to the third.
        torque_fit: The polynomial stand-in for a spring's torque, from `fit_torque`.
    """
    import sympy as sp

    def exact(values: Sequence[float | Fraction]) -> np.ndarray:
        return np.array([sp.Rational(str(value)) for value in values])

    problem = three_pose_problem(
        checked(ThreePoses, poses, "poses"),
        checked(Springs, springs, "springs"),
        checked(Rotations, crank_rotations, "crank_rotations"),
    )
    fit = torque_fit or fit_torque()
    crank = problem.fourbar(0, 1)
    first = _exact_rotation(problem.poses[0].angle)
    turns = [_NO_ROTATION, *_exact_coupler_rotations(problem)]
    polynomials = _polynomials(
        sp,
        origins=[exact(pose[:2]) for pose in problem.poses],
        rotations=[exact(_compose(first, turn)) for turn in turns],
        G1=exact(crank.ground_pivots[0]),
        w1=exact(crank.moving_pivots[0]),
        torques=exact(crank_spring_torques(problem, fit)),
        coefficients=exact(fit.coefficients),
        half_angle=fit.half_angle,
    )
    return BistableEquations(
        polynomials, _symbols(sp, _UNKNOWNS), product_structure(len(fit.coefficients), fit.half_angle)
    )


def crank_frame_system(problem: ThreePoseProblem, fit: TorqueFit) -> System:
    """The equations in the crank's frame, with which the coupler's frame coincides at the first pose."""
    alphas = _exact_coupler_rotations(problem)
    # Choices that make the system special must do so exactly, or a family of roots breaks into ill-conditioned ones.
    first = _exact_rotation(problem.crank_rotations[0], _NO_ROTATION, alphas[0])
    same_deflection = _compose(first, _compose(alphas[1], (alphas[0][0], -alphas[0][1])))
    second = _exact_rotation(problem.crank_rotations[1], _NO_ROTATION, alphas[1], first, same_deflection)
    values = (*alphas[0], *alphas[1], *first, *second, *crank_spring_torques(problem, fit), *fit.coefficients)
    system = _parametric_system(len(fit.coefficients), fit.half_angle)
    return system.substitute(dict(zip(system.parameters, values, strict=True)))


@cache
def product_structure(terms: int, half_angle: bool = False) -> ProductStructure:
    """Eq. 17, for a torque fit of any number of terms."""
    factors: list[list[Sequence[str]]] = []
    for c, s, rates in zip(_COSINES, _SINES, _RATES, strict=True):
        factors += [[*[[c, s]] * (2 if half_angle else 1), _PIVOTS]] * 2  # K
        factors += [[*[[c]] * (terms - 1), [s], rates]]  # Q
        factors += [[_PIVOTS, rates]] * 2  # V
        factors += [[[c, s], [c, s]]]  # P
    return ProductStructure(factors)


def _polynomials(
    sp: Algebra,
    origins: Sequence[np.ndarray],
    rotations: Sequence[np.ndarray],
    G1: np.ndarray,
    w1: np.ndarray,
    torques: np.ndarray,
    coefficients: np.ndarray,
    half_angle: bool,
) -> tuple[Any, ...]:
    """`rotations` holds each pose's cosine and sine, and `torques` spring 1's torque over k2 at the later poses."""
    G2, w2 = np.reshape(_symbols(sp, _PIVOTS), (2, 2))
    R = [_rotation_matrix(*rotation) for rotation in rotations]
    W1, W2 = ([C + R_j @ w for C, R_j in zip(origins, R, strict=True)] for w in (w1, w2))  # eq. 1
    polynomials = []
    for j, (cosine, sine, rates, torque1) in enumerate(zip(_COSINES, _SINES, _RATES, torques, strict=True), start=1):
        c, s, nu1, nu2 = _symbols(sp, (cosine, sine, *rates))
        torque2 = s * sum(coefficient * c**power for power, coefficient in enumerate(coefficients))  # eq. 15
        unbend = np.linalg.matrix_power(_rotation_matrix(c, -s), 2 if half_angle else 1)
        K = W2[j] - G2 - R[j] @ R[0].T @ unbend @ (W2[0] - G2)  # eq. 12
        Q = torque1 * (nu1 - 1) + torque2 * (nu1 - nu2)  # eq. 13
        V = (W1[j] - W2[j]) * nu1 - (W1[j] - G1) + (W2[j] - G2) * nu2  # eq. 14
        P = c**2 + s**2 - 1  # eq. 16
        polynomials += [*K, Q, *V, P]
    return tuple(polynomials)


def crank_frame_equations(sp: Algebra, terms: int, half_angle: bool) -> Equations:
    alphas = [np.array(sp.symbols(f"cos_alpha{j} sin_alpha{j}")) for j in (1, 2)]
    thetas = [np.array(sp.symbols(f"cos_theta{j} sin_theta{j}")) for j in (1, 2)]
    torques, coefficients = np.array(sp.symbols("torque1:3")), np.array(sp.symbols(f"fit1:{terms + 1}"))
    zero, one = np.array([[0, 0], [1, 0]], object)
    # The crank's tip, exp(i theta), is the coupler's point 1, which lies exp(i alpha) from the coupler's origin.
    origins = [zero, *(theta - alpha for theta, alpha in zip(thetas, alphas, strict=True))]
    polynomials = _polynomials(sp, origins, [one, *alphas], zero, one, torques, coefficients, half_angle)
    parameters = (*alphas[0], *alphas[1], *thetas[0], *thetas[1], *torques, *coefficients)
    return Equations(polynomials, _symbols(sp, _UNKNOWNS), parameters)


@cache
def _parametric_system(terms: int, half_angle: bool) -> System:
    return stated_system(crank_frame_equations, terms, half_angle)


def crank_spring_torques(problem: ThreePoseProblem, fit: TorqueFit) -> list[float]:
    """The paper fits this torque too. It is a known number, so beyond the fit's range we use its true value."""
    return [
        problem.stiffness_ratio * (float(fit(angle)) if abs(angle) <= fit.max_deflection else angle)
        for angle in problem.crank_deflections
    ]


def _exact_coupler_rotations(problem: ThreePoseProblem) -> tuple[Pair, Pair]:
    first = _exact_rotation(problem.coupler_rotations[0], _NO_ROTATION)
    return first, _exact_rotation(problem.coupler_rotations[1], _NO_ROTATION, first)


def _exact_rotation(angle: float, *special: Pair) -> Pair:
    """A rational point exactly on the unit circle: the special one that the angle stands for, if there is one."""
    for cosine, sine in (*special, (Fraction(-1), Fraction(0))):
        if abs(complex(cosine, sine) - cmath.rect(1.0, angle)) <= SAME_ANGLE:
            return cosine, sine
    tangent = Fraction(math.tan(angle / 2))
    return (1 - tangent**2) / (1 + tangent**2), 2 * tangent / (1 + tangent**2)


def _compose(first: Pair, second: Pair) -> Pair:
    return first[0] * second[0] - first[1] * second[1], first[0] * second[1] + first[1] * second[0]


def _rotation_matrix(cosine: Any, sine: Any) -> np.ndarray:
    return np.array([[cosine, -sine], [sine, cosine]], object)


def _symbols(sp: Algebra, names: Sequence[str]) -> tuple[Any, ...]:
    return tuple(map(sp.symbols, names))
