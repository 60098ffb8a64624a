"""Benchmark systems, generated from their definitions."""

import math
import random
from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import sympy as sp

import homsynth
from benchmarks import applications


def katsura(n: int) -> list[Any]:
    """n + 1 unknowns and 2^n roots."""
    x = sp.symbols(f"x0:{n + 1}")

    def u(k: int) -> Any:
        return x[abs(k)] if abs(k) <= n else 0

    spins = range(-n, n + 1)
    return [*(sum(u(k) * u(m - k) for k in spins) - x[m] for m in range(n)), sum(map(u, spins)) - 1]


def cyclic(n: int) -> list[Any]:
    x = sp.symbols(f"x0:{n}")
    sums = [sum(sp.prod(x[(i + j) % n] for j in range(k)) for i in range(n)) for k in range(1, n)]
    return [*sums, sp.prod(x) - 1]


def dense_quadrics(n: int) -> list[Any]:
    """Random coefficients with three decimals, and 2^n roots."""
    draw = random.Random(n).randint
    monomials = [a * b for a, b in combinations_with_replacement((1, *sp.symbols(f"x0:{n}")), 2)]
    return [sp.Add(*(sp.Rational(draw(-1000, 1000), 1000) * m for m in monomials)) for _ in range(n)]


def adjacent_minors(columns: int) -> list[Any]:
    """The 2 by 2 minors of neighbouring columns, in a matrix of unknowns with two rows."""
    a, b = sp.symbols(f"a0:{columns}"), sp.symbols(f"b0:{columns}")
    return [a[k] * b[k + 1] - a[k + 1] * b[k] for k in range(columns - 1)]


def noon(n: int) -> list[Any]:
    """Noonburg's neural network, with 3^n - 2n roots."""
    x = sp.symbols(f"x0:{n}")
    return [10 * x[i] * sum(x[j] ** 2 for j in range(n) if j != i) - 11 * x[i] + 10 for i in range(n)]


def eco(n: int) -> list[Any]:
    """Morgan's economic model, with 2^(n - 2) roots."""
    *x, last = sp.symbols(f"x0:{n}")
    sums = [(x[k] + sum(x[i] * x[i + k + 1] for i in range(n - k - 2))) * last - (k + 1) for k in range(n - 1)]
    return [*sums, sum(x) + 1]


def mostly_diverging(roots: int, degrees: list[int]) -> list[Any]:
    """Only the last equation has several roots, though the total degree is `roots` times the product of `degrees`."""
    x, *others, last = sp.symbols(f"x0:{len(degrees) + 2}")
    return [x - 2, *(x ** (d - 1) * others[k] - (k + 1) for k, d in enumerate(degrees)), last**roots - 2]


def matrix_polynomial(size: int, degree: int) -> list[Any]:
    """X^d + A X^(d-1) + ... = 0 with random matrices. Each choice of n of its d n eigenvalues gives one root."""
    draw = random.Random(1).randint
    unknown, value = sp.Matrix(size, size, sp.symbols(f"x0:{size**2}")), sp.eye(size)
    for _ in range(degree):
        value = value * unknown + sp.Matrix(size, size, lambda i, j: sp.Rational(draw(-1000, 1000), 1000))
    return list(value.expand())


def arm_6r(seed: int = 1) -> list[Any]:
    """The inverse kinematics of a general 6R arm, A1 A2 A3 = T A6^-1 A5^-1 A4^-1: 18 equations in 12, with 16 roots.

    The equations agree only if the rotations are exact, so twists and the hand's attitude come from Cayley's formula.
    """
    draw = random.Random(seed).randint

    def number() -> Any:
        return sp.Rational(draw(-1000, 1000), 1000)

    def displacement(rotation: Any, shift: Any) -> Any:
        return rotation.row_join(shift).col_join(sp.Matrix([[0, 0, 0, 1]]))

    cosines, sines = sp.symbols("c1:7"), sp.symbols("s1:7")
    links, inverses = [], []
    for c, s in zip(cosines, sines, strict=True):
        t, length, offset = number(), number(), number()
        along, across = (1 - t**2) / (1 + t**2), 2 * t / (1 + t**2)
        rotation = sp.Matrix([[c, -s * along, s * across], [s, c * along, -c * across], [0, across, along]])
        links.append(displacement(rotation, sp.Matrix([length * c, length * s, offset])))
        inverses.append(displacement(rotation.T, -sp.Matrix([length, offset * across, offset * along])))
    u, v, w = number(), number(), number()
    skew = sp.Matrix([[0, -w, v], [w, 0, -u], [-v, u, 0]])
    hand = displacement((sp.eye(3) - skew).inv() * (sp.eye(3) + skew), sp.Matrix([number() for _ in range(3)]))
    closure = links[0] * links[1] * links[2] - hand * inverses[5] * inverses[4] * inverses[3]
    return [*closure[:3, :].expand(), *(c**2 + s**2 - 1 for c, s in zip(cosines, sines, strict=True))]


def bistable() -> list[Any]:
    """Su and McCarthy's twelve equations, with lengths divided by 100 and coefficients rounded to doubles."""
    poses = [(1.50156, 2.67895, -12.4275), (3.16887, 0.556, -56.297), (2.98923, -0.771482, -86.892)]
    equations = homsynth.bistable_equations(
        [(x, y, math.radians(angle)) for x, y, angle in poses],
        springs=(29250, 5824.29),
        crank_rotations=(math.radians(-53.185), math.radians(-75.444)),
    )
    return [sp.expand(polynomial).evalf(15) for polynomial in equations.polynomials]


class Case(NamedTuple):
    equations: Callable[[], list[Any]]
    roots: int


CASES = {
    "bistable": Case(bistable, 64),
    "katsura-10": Case(lambda: katsura(10), 1024),
    "cyclic-7": Case(lambda: cyclic(7), 924),
    "noon-6": Case(lambda: noon(6), 717),
    "eco-10": Case(lambda: eco(10), 256),
    "stewart-gough": Case(applications.stewart_gough, 40),
    "five-point-pose": Case(applications.five_point_pose, 10),
    "triangulation": Case(applications.triangulation, 47),
    "likelihood": Case(lambda: applications.likelihood(5, 3), 120),
    "gaussian-mixture": Case(applications.gaussian_mixture, 18),
    "riccati": Case(lambda: applications.riccati(4), 16),
    "matrix-cubic": Case(lambda: matrix_polynomial(3, 3), 84),
    "matrix-quadratic": Case(lambda: matrix_polynomial(4, 2), 70),
    "arm-6r": Case(arm_6r, 16),
}
