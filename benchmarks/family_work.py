"""Work on families: a sweep, monodromy, and nine points on a short arc.

Each function runs on one thread and returns the number of roots that it found. They use only names of the first
release, so that any commit can serve as a baseline. Equations are built once, by the first call.
"""

import cmath
import math
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

import homsynth

Planted = tuple[homsynth.System, list[complex], dict[str, complex]]
"""A family, one root, and the member that has it."""


@cache
def _ten_root_family() -> homsynth.Family:
    x, y, a, b, c, d = sp.symbols("x y a b c d")
    quintic, conic = x**5 + y**5 + a * x**2 * y + b * x * y - 1, x**2 + c * y**2 + d * x + y - 2
    return homsynth.solve_family([quintic, conic], [a, b, c, d], threads=1, progress=False)


def sweep(members: int = 4000) -> int:
    """Where a quintic meets a conic: ten roots for each member, all of which are read."""
    targets = np.random.default_rng(1).uniform(-2, 2, (members, 4)).tolist()
    found = 0
    for result in _ten_root_family().solve_many(targets, threads=1, progress=False):
        points = [solution.point for solution in result.solutions]
        found += len(points) * (len(result.real_solutions) % 2 == 0)  # The others come in conjugate pairs.
    return found


def _planted(equations: list[Any], root: dict[Any, complex], values: dict[Any, complex]) -> Planted:
    system = homsynth.System.from_sympy(equations, list(root), list(values))
    return system, list(root.values()), {symbol.name: value for symbol, value in values.items()}


def _monodromy(planted: Planted, seed: int) -> int:
    return len(homsynth.monodromy(*planted, seed=seed, threads=1, progress=False).roots)


def _elbow(centre: complex, radius: float, other: complex, other_radius: float) -> complex:
    """Where two circles cross."""
    gap, direction = cmath.polar(other - centre)
    opening = math.acos((radius**2 + gap**2 - other_radius**2) / (2 * radius * gap))
    return centre + cmath.rect(radius, direction + opening)


@cache
def _watt(pairs: int = 7) -> Planted:
    """The input's arm a and the grounds g and h are given. A name that ends in _ stands for the conjugate."""
    a, a_, g, g_, h, h_, c, c_, d, d_, f, f_ = sp.symbols("a a_ g g_ h h_ c c_ d d_ f f_")
    arm, first_ground, second_ground = 0.3 + 0.6j, -2.0 + 0.2j, -2.2 - 0.5j
    first, second = (_elbow(first_ground + arm, 2.3, 0, 1.4), 0.5 + 0.7j)
    output = _elbow(second_ground + second, 2.4, 0, 1.6)
    values = {a: arm, g: first_ground, h: second_ground}
    root = {c: first, d: second, f: output}
    values |= {partner: values[z].conjugate() for z, partner in ((a, a_), (g, g_), (h, h_))}
    root |= {partner: root[z].conjugate() for z, partner in ((c, c_), (d, d_), (f, f_))}
    equations = []
    for j in range(1, pairs):
        q, t, r, r_ = sp.symbols(f"q{j} t{j} r{j} r{j}_")
        values[q] = cmath.rect(1, 0.8 * j)
        root[r] = _elbow(first_ground + arm * values[q], 2.3, 0, 1.4) / first
        root[r_] = root[r].conjugate()
        values[t] = _elbow(second_ground + second * root[r], 2.4, 0, 1.6) / output
        couplers = (
            q * ((g + a * q - c * r) * (g_ + a_ / q - c_ * r_) - (g + a - c) * (g_ + a_ - c_)),
            t * ((h + d * r - f * t) * (h_ + d_ * r_ - f_ / t) - (h + d - f) * (h_ + d_ - f_)),
        )
        equations += [*(sp.expand(coupler).subs(r * r_, 1) for coupler in couplers), r * r_ - 1]
    return _planted(equations, root, values)


def watt_monodromy(seed: int = 1) -> int:
    """The 953 Watt II six-bars that meet seven pairs of angles."""
    return _monodromy(_watt(), seed)


def _random_point(unknowns: Any) -> dict[Any, complex]:
    parts = np.random.default_rng(2).normal(size=(len(unknowns), 2))
    return dict(zip(unknowns, (parts @ [1, 1j]).tolist(), strict=True))


def _with_free_constants(polynomials: list[Any], unknowns: Any) -> Planted:
    root, constants = _random_point(unknowns), sp.symbols(f"c0:{len(polynomials)}")
    values = {c: complex(f.subs(root)) for c, f in zip(constants, polynomials, strict=True)}
    return _planted([f - c for c, f in zip(constants, polynomials, strict=True)], root, values)


@cache
def _cyclic(n: int = 7) -> Planted:
    x = sp.symbols(f"x0:{n}")
    sums = [sum(sp.prod(x[(i + j) % n] for j in range(k)) for i in range(n)) for k in range(1, n)]
    return _with_free_constants([*sums, sp.prod(x)], x)


def cyclic_monodromy(seed: int = 1) -> int:
    """The 924 roots of cyclic-7 with free constant terms."""
    return _monodromy(_cyclic(), seed)


@cache
def _oscillators(n: int = 7) -> Planted:
    """Kuramoto's, all coupled. Oscillator k has the phase factor z_k, whose inverse is w_k, and the last is at rest."""
    z, w = ([*sp.symbols(f"{name}0:{n - 1}"), 1] for name in "zw")
    root = _random_point(z[:-1])
    root |= {inverse: 1 / root[factor] for factor, inverse in zip(z[:-1], w, strict=False)}
    couplings = {(i, j): sp.Symbol(f"k{i}{j}") for i in range(n) for j in range(i)}
    values, equations = _random_point(list(couplings.values())), []
    for i, rate in enumerate(sp.symbols(f"omega0:{n - 1}")):
        pull: Any = sum(couplings[max(i, j), min(i, j)] * (z[i] * w[j] - z[j] * w[i]) for j in range(n) if j != i)
        values[rate] = complex(pull.subs(root | values))
        equations += [pull - rate, z[i] * w[i] - 1]
    return _planted(equations, root, values)


def oscillator_monodromy(seed: int = 1) -> int:
    """The 924 steady states of seven coupled oscillators."""
    return _monodromy(_oscillators(), seed)


def arc_task(degrees: float, seed: int) -> tuple[dict[str, Any], list[float]]:
    """Nine points of a random crank-rocker's coupler, over so much of its crank's turn, and its four lengths."""
    generator = np.random.default_rng(seed)
    while True:
        ground, coupler, rocker = generator.uniform(1.5, 5, 3).tolist()
        if abs(coupler - rocker) + 1.3 < ground < coupler + rocker - 1.3:
            break
    offset, first = complex(*generator.uniform(-3, 3, 2)), generator.uniform(0, 360)
    tips = [cmath.rect(1, angle) for angle in np.radians(first + np.linspace(0, degrees, 9))]
    points = [tip + offset * (_elbow(tip, coupler, ground, rocker) - tip) / coupler for tip in tips]
    return {"kind": "path", "points": [[z.real, z.imag] for z in points]}, [ground, 1.0, coupler, rocker]


def nine_points(degrees: float = 30, seed: int = 1) -> int:
    """The 8652 roots of Alt's problem. Over 320 degrees, it takes as long as the shipped example."""
    task, _ = arc_task(degrees, seed)
    return int(homsynth.run(task, threads=1, progress=False).nonsingular_roots)
