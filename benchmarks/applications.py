"""Systems of the kinds that researchers bring: kinematics, vision, statistics and control.

Their data are random numbers with three decimals, taken exactly.
"""

import random
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp


class _Data(random.Random):
    def number(self) -> Any:
        return sp.Rational(self.randint(-1000, 1000), 1000)

    def matrix(self, rows: int, columns: int = 1) -> Any:
        return sp.Matrix(rows, columns, lambda i, j: self.number())


def stewart_gough() -> list[Any]:
    """The 40 poses of a general platform on six legs. Its rotation is the quaternion e, and its shift p is g / e."""
    data = _Data(1)
    e, g = sp.Quaternion(1, *sp.symbols("e1:4")), sp.Quaternion(*sp.symbols("g0:4"))

    def dot(p: Any, q: Any) -> Any:
        return sum(a * b for a, b in zip(p.args, q.args, strict=True))

    equations = [dot(e, g)]
    for _ in range(6):
        base, top = sp.Quaternion(0, *data.matrix(3)), sp.Quaternion(0, *data.matrix(3))
        leg = e * top + g - base * e
        equations.append(dot(leg, leg) - (2 + data.number()) * dot(e, e))
    return equations


def five_point_pose() -> list[Any]:
    """The 10 essential matrices that fit five pairs of image points: ten cubics in three unknowns."""
    data = _Data(2)
    rays = [[sp.Matrix([*data.matrix(2), 1]) for _ in range(2)] for _ in range(5)]
    kernel = sp.Matrix([list(left * right.T) for left, right in rays]).nullspace()
    weights = (*sp.symbols("x y z"), 1)
    essential = sum((w * v for w, v in zip(weights, kernel, strict=True)), sp.zeros(9, 1)).reshape(3, 3)
    square = essential * essential.T
    return [*(2 * square * essential - square.trace() * essential), essential.det(method="berkowitz")]


def triangulation() -> list[Any]:
    """The 47 critical points of the squared reprojection error in three views. Each w is one over a depth."""
    data, point = _Data(3), sp.Matrix([*sp.symbols("x y z"), 1])
    equations, gradient = [], sp.zeros(1, 3)
    for w in sp.symbols("w1:4"):
        camera = data.matrix(3, 4)
        image = camera * point
        equations.append(w * image[2] - 1)
        for k in range(2):
            seen = w * image[k]
            gradient += (seen - data.number()) * w * (camera[k, :3] - seen * camera[2, :3])
    return [*equations, *gradient]


def likelihood(states: int, degree: int) -> list[Any]:
    """The critical points of a likelihood on a general hypersurface of distributions: d + d^2 + ... + d^(n-1)."""
    data, p, (total, multiplier) = _Data(4), sp.symbols(f"p0:{states}"), sp.symbols("l m")
    model = sp.Add(*(data.number() * sp.prod(factors) for factors in combinations_with_replacement(p, degree)))
    scores = [x * (total + multiplier * model.diff(x)) - data.randint(1, 1000) for x in p]
    return [*scores, model, sum(p) - 1]


def gaussian_mixture() -> list[Any]:
    """Pearson's problem: the 18 mixtures of two Gaussians, 9 in either order, that have five given moments."""
    data, weights = _Data(5), sp.symbols("a1:3")
    moments = [[1, mean] for mean in sp.symbols("m1:3")]
    for own, variance in zip(moments, sp.symbols("v1:3"), strict=True):
        for k in range(2, 6):
            own.append(own[1] * own[k - 1] + (k - 1) * variance * own[k - 2])
    given = [1, *data.matrix(5)]
    return [sum(a * own[k] for a, own in zip(weights, moments, strict=True)) - given[k] for k in range(6)]


def riccati(size: int) -> list[Any]:
    """A' X + X A - X B B' X + C' C = 0 for a symmetric X. Each choice of signs of n eigenvalues gives one root."""
    data = _Data(6)
    a, b, c = (data.matrix(size, size) for _ in range(3))
    x = sp.Matrix(size, size, lambda i, j: sp.Symbol(f"x{min(i, j)}_{max(i, j)}"))
    value = a.T * x + x * a - x * (b * b.T) * x + c.T * c
    return [value[i, j] for i in range(size) for j in range(i + 1)]
