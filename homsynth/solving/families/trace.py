"""The trace test, which shows that the known roots are all those of their components.

Over a random line of parameters, the roots form a curve. A random hyperplane meets it in finitely many points, whose
sum moves linearly with the hyperplane exactly when they are all the points of whole components (Sommese, Verschelde
and Wampler). Turning that hyperplane back to the generic member then gives every root of those components.

Sommese, Verschelde and Wampler, "Symmetric functions applied to decomposing solution sets of polynomial systems"
(2002).
"""

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from homsynth.polynomials.symbolic import exact_constant
from homsynth.polynomials.system import System
from homsynth.solving.ends.endpoints import Endpoints
from homsynth.solving.families.carrying import carry, random_offsets
from homsynth.solving.families.graph import GraphSearch
from homsynth.solving.families.segments import between, segment_homotopy
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.runs import Paths, track_with_detours
from homsynth.tracking.homotopy import Homotopy

_STRAIGHT = 1e-11


def roots_of_components(
    system: System, base: NDArray, scales: NDArray, roots: NDArray, patience: int, options: SolverOptions
) -> Endpoints | None:
    """All roots at `base` of the components that hold the given ones, or None when the test never passed."""
    generator = np.random.default_rng([options.seed, 4])
    direction = lasting(options, "direction of the line", random_offsets(generator, scales, 1)[0])
    curve = _sliced_curve(system, base, direction)
    homotopy = segment_homotopy(curve)
    sizes = np.median(np.abs(roots), axis=0)
    slice_scales = np.append(1 / np.where(sizes > 0, sizes, 1.0) / len(sizes) ** 0.5, 1.0)
    upright = np.zeros(len(slice_scales), complex)
    tilted = lasting(options, "hyperplane", random_offsets(generator, slice_scales, 1)[0])
    search = GraphSearch(curve, homotopy, tilted, slice_scales, (), generator, options)
    points = np.column_stack([roots, np.zeros(len(roots))])
    search.add(carry(between(homotopy, upright, tilted), points, np.zeros(len(points), np.int64), options))
    while search.count and search.fruitless_rounds <= patience:
        hyperplane, points = search.richest.values, search.richest.roots
        if _sum_moves_linearly(homotopy, hyperplane, points, options):
            return _turned_back(between(homotopy, hyperplane, upright), points, direction, options)
        search.run_round()
    return None


def _turned_back(back: Homotopy, points: NDArray, direction: NDArray, options: SolverOptions) -> Endpoints | None:
    run = track_with_detours(Paths(back, len(points), lambda k, *_: points[k], lambda: (direction, points)), options)
    if run.interrupted:
        raise KeyboardInterrupt
    ends = run.endpoints.take(~run.endpoints.singular)
    return None if run.failures else ends._replace(points=ends.points[:, :-1], errors=ends.errors[:, :-1])


def _sliced_curve(system: System, base: NDArray, direction: NDArray) -> System:
    """The system at base + t direction, with the hyperplane t + a.x = c, whose coefficients are the new parameters."""
    n = len(system.variables)
    t, c, *normal = (sp.Symbol(f"{max(system.variables, key=len)} {k}") for k in range(n + 2))  # No name is as long.
    line = {
        sp.Symbol(name): exact_constant(name, origin) + t * exact_constant(name, step)
        for name, origin, step in zip(system.parameters, base.tolist(), direction.tolist(), strict=True)
    }
    unknowns = [sp.Symbol(name) for name in system.variables]
    hyperplane = t + sum(a * x for a, x in zip(normal, unknowns, strict=True)) - c
    return System.from_sympy([*(f.xreplace(line) for f in system.to_sympy()), hyperplane], [*unknowns, t], [*normal, c])


def _sum_moves_linearly(homotopy: Homotopy, hyperplane: NDArray, points: NDArray, options: SolverOptions) -> bool:
    shift = np.eye(len(hyperplane))[-1] * (0.8 + 0.6j)
    parallel = between(homotopy, hyperplane, np.array([hyperplane + shift, hyperplane - shift]))
    ends = carry(parallel, np.tile(points, (2, 1)), np.repeat([0, 1], len(points)), options)
    bend = ends.points.sum(axis=0) - 2 * points.sum(axis=0)
    is_straight = (np.abs(bend) <= _STRAIGHT * np.abs(ends.points).sum(axis=0)).all()
    return len(ends.paths) == 2 * len(points) and bool(is_straight)
