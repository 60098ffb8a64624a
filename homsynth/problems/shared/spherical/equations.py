"""The polynomial systems of spherical synthesis.

A turn is the quaternion (r0, r) of the coupler's rotation from its first orientation, and axes are taken at that
orientation. A dyad with ground axis G and moving axis W makes the turn when

    (r0, r) = (cos(theta/2), sin(theta/2) G) (cos(phi/2), sin(phi/2) W),

where theta is its link's rotation and phi the deflection at its moving joint. No equation needs a turn of unit length,
so rounding a turn cannot break an identity. An axis whose length does not matter is sought in a plane, its chart.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from homsynth.numerics.arrays import Floats
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.shared.spherical.rotations import product, rotate
from homsynth.problems.shared.torque_fit import TorqueFit

_GROUND_CHART, _MOVING_CHART = (0.3719, -0.2243), (-0.1931, 0.4127)
"""z is 1 plus this times (x, y), so that the axes which a chart misses lie in an unremarkable plane."""
_RATIO_CHART = 0.6173


def dyad_system(turns: Floats) -> System:
    return stated_system(dyad_equations, turns)


def dyad_equations(sp: Algebra, turns: Floats) -> Equations:
    """Burmester's problem on the sphere: G . (R W - W) = 0 for each turn, in the charts of G and W."""
    unknowns = sp.symbols("Gx Gy Wx Wy")
    G, W = _in_chart(sp, unknowns[:2], _GROUND_CHART), _in_chart(sp, unknowns[2:], _MOVING_CHART)
    quaternions = [_exact(sp, turn) for turn in turns]
    return Equations([G @ (rotate(r, W) - (r @ r) * W) for r in quaternions], unknowns)


def dyad_axes(point: Sequence[complex]) -> tuple[Any, Any]:
    """G and W at a root of `dyad_system`, of any length."""
    return _at_chart(point[:2], _GROUND_CHART), _at_chart(point[2:], _MOVING_CHART)


def crank_system(turns: Floats, rotations: Sequence[float]) -> System:
    return stated_system(crank_equations, turns, rotations)


def crank_equations(sp: Algebra, turns: Floats, rotations: Sequence[float]) -> Equations:
    """What is left of each turn once the crank's rotation about G is undone must be about one axis. G comes first."""
    *axis, ratio = unknowns = sp.symbols("Gx Gy Gz ratio")
    G = np.array(axis)
    halves = [_exact(sp, [np.cos(theta / 2), np.sin(theta / 2)]) for theta in rotations]
    first, second = (
        product(np.array([c, *(-s * G)]), _exact(sp, turn))[1:] for (c, s), turn in zip(halves, turns, strict=True)
    )
    weight = 1 + sp.Rational(str(_RATIO_CHART)) * ratio
    return Equations([*(weight * first - ratio * second), G @ G - 1], unknowns)


def rocker_values(
    arc: float, rotations: Floats, deflections: Floats, torques: Floats, fit: TorqueFit
) -> dict[str, Any]:
    """The parameters of `rocker_family` for a crank of this arc. `torques` are spring 1's, over k2."""
    values = {"w": np.sin(arc), "h": np.cos(arc)}
    for j, (theta, phi, torque) in enumerate(zip(rotations, deflections, torques, strict=True), start=1):
        numbers = np.cos(theta / 2), np.sin(theta / 2), np.cos(phi / 2), np.sin(phi / 2), torque
        values |= {f"{name}{j}": number for name, number in zip(("a", "b", "p", "q", "torque"), numbers, strict=True)}
    values |= {f"fit{power}": factor for power, factor in enumerate(fit.coefficients)}
    return {name: float(value) if abs(value) > 1e-15 else 0.0 for name, value in values.items()}


@cache
def rocker_family(terms: int, half_angle: bool) -> System:
    return stated_system(rocker_equations, terms, half_angle)


def rocker_equations(sp: Algebra, terms: int, half_angle: bool) -> Equations:
    """The second dyad, in the crank's frame, where G1 = (0, 0, 1) and W1 = (w, 0, h).

    The loop's velocities, dotted with G1 x G, give the ratio of the two springs' rates, so virtual work reads

        (G1 x G) . R (k1 phi1 W + k2 phi2 W1) = 0.

    As in Su and McCarthy's eq. 15, a harmonic fit stands for phi2. Its sine and cosine are rational in the unknown u,
    which is tan(phi2/2), or tan(phi2/4) for a half-angle fit. Roots come in pairs: (W, u) and (-W, -u) are one dyad.
    """
    unknowns = sp.symbols("Gx Gy Wx Wy Wz u1 u2")
    w, h = parameters = list(sp.symbols("w h"))
    fit = sp.symbols(f"fit0:{terms}")
    G, W = _in_chart(sp, unknowns[:2], _GROUND_CHART), np.array(unknowns[2:5])
    G1, W1 = np.array([0, 0, 1]), np.array([w, 0, h])
    polynomials = [W @ W - 1]
    for j, u in enumerate(unknowns[5:], start=1):
        a, b, p, q, torque1 = own = sp.symbols(f"a{j} b{j} p{j} q{j} torque{j}")
        parameters += own
        turn = product(np.array([a, *(b * G1)]), np.array([p, *(q * W1)]))
        cosine, sine, weight = 1 - u**2, 2 * u, 1 + u**2
        unbend = np.array([cosine, *(-sine * W)] if half_angle else [1, *(-u * W)])
        x, y, z = product(turn, unbend)[1:]  # the rocker's rotation, which must be along G
        size = z - _exact(sp, _GROUND_CHART) @ [x, y]
        torque2 = sine * sum(factor * cosine**k * weight ** (terms - 1 - k) for k, factor in enumerate(fit))
        balance = np.cross(G1, G) @ rotate(turn, torque1 * weight**terms * W + torque2 * W1)
        polynomials += [x - size * G[0], y - size * G[1], balance]
    return Equations(polynomials, unknowns, [*parameters, *fit])


def rocker_unknowns(point: Sequence[complex], half_angle: bool) -> Any:
    """G, W and spring 2's two deflections at a root of `rocker_family`, as one complex vector."""
    G = _at_chart(point[:2], _GROUND_CHART)
    with np.errstate(all="ignore"):  # u = i is no angle
        return np.hstack([G / G[np.abs(G).argmax()], point[2:5], np.arctan(point[5:]) * (4 if half_angle else 2)])


def _in_chart(sp: Algebra, coordinates: Sequence[Any], chart: Sequence[float]) -> Any:
    return np.array([*coordinates, 1 + _exact(sp, chart) @ coordinates])


def _at_chart(coordinates: Sequence[complex], chart: Sequence[float]) -> Any:
    return np.array([*coordinates, 1 + np.dot(chart, coordinates)])


def _exact(sp: Algebra, values: Any) -> Any:
    return np.array([sp.Rational(float(value)) for value in values])
