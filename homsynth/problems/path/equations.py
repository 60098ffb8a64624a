"""The equations of path synthesis, after Wampler, Morgan and Sommese, and their symmetries.

The origin is the first point, and d is a later one. With the coupler point at the origin, the moving pivots are at x
and y, and the ground pivots at a and b. These are isotropic coordinates: a vector is a complex number z together with
a partner z_, which is its conjugate in a real linkage. Every list of unknowns or parameters here alternates the two.

If the coupler has turned by the factor 1 + g on reaching d, the first dyad keeps its length when

    (d_ x - n) g + (d x_ - n_) g_ + d u_ + d_ u + d d_ = 0,    with the link u = x - a and n = x a_.

The second dyad does the same with y, v = y - b and m = y b_. Cramer's rule gives g and g_ from the two, and
(1 + g)(1 + g_) = 1 is then one quartic for each point.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from homsynth.numerics.arrays import Complexes
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.solving.families.symmetry import OnRows

Pair = tuple[Any, Any]


@cache
def path_system(point_count: int, cartesian: bool = False) -> System:
    return stated_system(path_equations, point_count, cartesian)


def path_equations(sp: Algebra, point_count: int, cartesian: bool) -> Equations:
    """The family for five or nine points. With `cartesian`, each pair holds a vector's x and y instead.

    Five points have the unknowns x, y and the parameters d, a, b. Nine have the unknowns x, y, u, v, n, m and the
    parameters d: keeping n and m as unknowns holds the degree to 4 rather than 7.
    """
    later = [f"d{j}" for j in range(1, point_count)]
    unknowns, parameters = ("xy", [*later, "a", "b"]) if point_count == 5 else ("xyuvnm", later)
    symbols = {name: sp.symbols(f"{name} {name}_") for name in (*unknowns, *parameters)}
    vectors = {name: (p + sp.I * q, p - sp.I * q) if cartesian else (p, q) for name, (p, q) in symbols.items()}
    dyads, definitions = [], []
    for pivot, ground, link, product in ("xaun", "ybvm"):
        x, x_ = vectors[pivot]
        if point_count == 5:
            a, a_ = vectors[ground]
            dyads.append(((x, x_), (x - a, x_ - a_), (x * a_, x_ * a)))
        else:
            (u, u_), (n, n_) = vectors[link], vectors[product]
            dyads.append(((x, x_), (u, u_), (n, n_)))
            p, q = n - x * (x_ - u_), n_ - x_ * (x - u)
            definitions += [p + q, sp.I * (p - q)] if cartesian else [p, q]
    return Equations(
        [*definitions, *(_reaches(vectors[name], dyads) for name in later)],
        *([symbol for name in names for symbol in symbols[name]] for names in (unknowns, parameters)),
    )


def _reaches(point: Pair, dyads: Sequence[tuple[Pair, Pair, Pair]]) -> Any:
    d, d_ = point
    (p1, q1, r1), (p2, q2, r2) = (
        (d_ * x - n, d * x_ - n_, d * u_ + d_ * u + d * d_) for (x, x_), (u, u_), (n, n_) in dyads
    )
    g, g_, determinant = q1 * r2 - q2 * r1, r1 * p2 - r2 * p1, p1 * q2 - p2 * q1
    return g * g_ + (g + g_) * determinant


def isotropic(vectors: Sequence[complex] | Complexes) -> Complexes:
    """Each real vector, followed by its partner."""
    return np.column_stack([vectors, np.conj(vectors)]).ravel()


def nine_point_root(pivots: Complexes) -> Complexes:
    """All twelve unknowns, from x, y, a and b with their partners. The last axis holds the coordinates."""
    moving, ground = pivots[..., :4], pivots[..., 4:]
    return np.concatenate([moving, moving - ground, moving * ground[..., [1, 0, 3, 2]]], axis=-1)


def nine_point_pivots(root: Complexes) -> Complexes:
    """The inverse of `nine_point_root`."""
    return np.concatenate([root[..., :4], root[..., :4] - root[..., 4:8]], axis=-1)


def exchange_dyads(root: Complexes) -> Complexes:
    return root[..., [2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9]]


def next_cognate(root: Complexes) -> Complexes:
    """Roberts' construction of another four-bar with the same coupler curve. Three steps lead back to the first."""
    pivots = nine_point_pivots(root)
    x, y, a, b = (pivots[..., k : k + 2] for k in (0, 2, 4, 6))
    return nine_point_root(np.concatenate([(x - a) * y / (x - y), a - x, (b * x - a * y) / (x - y), a], axis=-1))


def previous_cognate(root: Complexes) -> Complexes:
    """The same as two steps, without the digits that are lost if the one between has a very short coupler."""
    return exchange_dyads(next_cognate(exchange_dyads(root)))


def orbits(roots: Complexes) -> Complexes:
    """The six forms of each nine-point root, on a new first axis: three cognates, and each with its dyads exchanged."""
    cognates = np.stack([roots, next_cognate(roots), previous_cognate(roots)])
    return np.concatenate([cognates, exchange_dyads(cognates)])


def symmetries(point_count: int) -> tuple[Callable[[Complexes], Complexes], ...]:
    """Given ground pivots tell the dyads apart and rule out the cognates."""
    return (OnRows(next_cognate), OnRows(previous_cognate), OnRows(exchange_dyads)) if point_count == 9 else ()
