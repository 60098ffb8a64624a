"""Solve the generic member of a synthesis problem, once, by the cheapest way that serves."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import HomsynthError
from homsynth.numerics.arrays import Complexes
from homsynth.polynomials.system import member
from homsynth.problems.shared.formulating.equations import Equations
from homsynth.problems.shared.formulating.evaluation import columns, is_degenerate, states_of
from homsynth.problems.shared.formulating.planting import Exchange
from homsynth.problems.shared.formulating.statement import Statement
from homsynth.problems.shared.formulating.stored import Generic
from homsynth.problems.shared.formulating.structure import MOST_COUNTED, product_structure
from homsynth.solving.ends.endpoints import refine_guesses
from homsynth.solving.families.carrying import carry
from homsynth.solving.families.family import Family, track_member
from homsynth.solving.families.graph import GraphSearch
from homsynth.solving.families.segments import between, segment_homotopy
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.progress import search_reporter
from homsynth.solving.solve import solve_system
from homsynth.starts.base import random_phases

_MOST_DIRECT_PATHS = 200
"""Up to here a start system is about as quick as monodromy, and it shows that no root is missing."""
_FEW_ROOTS, _PATIENCE_WITH_FEW, _PATIENCE = 2000, 8, 4
"""The rounds in a row that must bring no new root. A root that only its own loop reaches is as likely in a large
family as in a small one, but there each round costs minutes."""
_ATTEMPTS_TO_LEAVE = 6


def solve_generic(equations: Equations, state: Complexes, group: Sequence[Exchange], options: SolverOptions) -> Generic:
    """`state` is a planted root, and `group` holds every symmetry but the identity."""
    generator = np.random.default_rng([options.seed, 7])
    if len(equations.unknowns) <= MOST_COUNTED and (found := _by_start_system(equations, generator, options)):
        return found
    published = _published_count(equations.layout.statement)
    values, roots = _by_monodromy(equations, state, group, published or math.inf, generator, options)
    failed = 0
    if equations.symbols.loads:
        values, roots, failed = _unloaded(equations, values, roots, options)
        roots = _sound(equations, values, roots)
    return Generic(values, roots, "published" if len(roots) == published else "monodromy", failed)


def _by_start_system(equations: Equations, generator: np.random.Generator, options: SolverOptions) -> Generic | None:
    system, structure = equations.system, product_structure(equations)
    if structure.bound(system) > _MOST_DIRECT_PATHS:
        return None
    values = lasting(options, "generic member", _drawn(generator, len(system.parameters)))
    result = solve_system(member(system, values.tolist(), are_exact=True), options, structure)
    if result.paths.failed or any(solution.undecided for solution in result.solutions):
        return None
    roots = np.array([each.point for each in result.nonsingular_solutions], complex).reshape(-1, len(system.variables))
    return Generic(values, _sound(equations, values, roots), "proved", 0)


def _by_monodromy(
    equations: Equations,
    state: Complexes,
    group: Sequence[Exchange],
    goal: float,
    generator: np.random.Generator,
    options: SolverOptions,
) -> tuple[Complexes, Complexes]:
    """Any linkage in any stances meets some targets under some loads, so loops lead from one root to all others."""
    homotopy, symbols = segment_homotopy(equations.loaded_system), equations.symbols
    given = lasting(options, "planted member", state[columns(equations, [*symbols.parameters, *symbols.loads])])
    guess = lasting(options, "planted root", state[columns(equations, equations.unknowns)])
    root = refine_guesses(between(homotopy, given, given), guess[None]).points
    for attempt in range(_ATTEMPTS_TO_LEAVE):
        base = lasting(options, ("base", attempt), _drawn(generator, len(given)))
        if len((first := carry(between(homotopy, given, base), root, np.zeros(len(root), np.int64), options)).paths):
            break
    else:
        raise HomsynthError("The planted linkage could not be followed to any other targets.")
    search = GraphSearch(equations.loaded_system, homotopy, base, np.ones(len(base)), group, generator, options)
    search.add(first)
    with search_reporter(options.progress) as report:
        while search.count < goal and search.fruitless_rounds < _patience(search.count):
            search.run_round(goal, report)
    return search.richest.values, search.richest.roots


def _patience(count: int) -> int:
    return _PATIENCE if count > _FEW_ROOTS else _PATIENCE_WITH_FEW


def _unloaded(
    equations: Equations, values: Complexes, roots: Complexes, options: SolverOptions
) -> tuple[Complexes, Complexes, int]:
    """Without loads there are fewer roots, and they may fall into parts that no loop joins."""
    count = len(equations.symbols.parameters)
    family = Family(equations.loaded_system, tuple(values.tolist()), roots, False, "")
    run = track_member(family, np.append(values[:count], np.zeros(len(values) - count)), options)
    if run.interrupted:
        raise KeyboardInterrupt
    return values[:count], run.endpoints.points[~run.endpoints.singular], run.failures


def _sound(equations: Equations, values: Complexes, roots: Complexes) -> Complexes:
    return roots[~is_degenerate(equations, states_of(equations, roots, values))]


def _drawn(generator: np.random.Generator, count: int) -> NDArray[np.complex128]:
    return random_phases(generator, count) * generator.uniform(0.7, 1.4, count)


def _published_count(statement: Statement) -> int | None:
    """Nine points of a four-bar's coupler: Wampler, Morgan and Sommese (1992) count 1442 curves, each of six roots."""
    linkage = statement.linkage
    is_four_bar = len(linkage.joints) == 4 and not any(joint.slides for joint in linkage.joints)
    return 8652 if is_four_bar and (statement.kind, statement.count) == ("points", 9) else None
