"""Choose a start system, and count the roots that each kind allows."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from homsynth._errors import HomsynthError, InputError
from homsynth.algebraic.reading import read_equations
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.system import System
from homsynth.solving.result import RootBounds
from homsynth.solving.running.progress import search_reporter
from homsynth.solving.squaring import square_up
from homsynth.starts.cells.subdivision import Report, mixed_subdivision, mixed_volume, volume_up_to
from homsynth.starts.choices import FactorChoices
from homsynth.starts.linear_product import LinearProductStart
from homsynth.starts.polyhedral import PolyhedralStart, with_constants
from homsynth.starts.structure import ProductStructure, checked_factors
from homsynth.starts.structure_search import find_structure
from homsynth.starts.subspaces import is_total_degree_sharp
from homsynth.starts.total_degree import TotalDegreeStart

Start = TotalDegreeStart | LinearProductStart | PolyhedralStart

START_NAMES = ("auto", "total-degree", "glp", "polyhedral", "regeneration")
REGENERATION = START_NAMES[-1]

# Costs are in about nanoseconds. They are counted and not timed, so that a seed always gives the same choice.
# These were fitted on one core of a Zen 5, to the times of all three starts on PHCpack's demonstrations and on the
# systems of the benchmarks, 59 in all. Single systems depart from them by a factor of two.
_PATH_FACTORS = {TotalDegreeStart: 1.0, LinearProductStart: 1.55, PolyhedralStart: 2.5}
_TYPICAL_SHARE = 0.5
"""Of `path_cost`, for a path from the total-degree start."""
_IDLE_LANES = 8
"""The last paths of a run leave lanes empty, which costs as much as this many more."""
_POLYHEDRAL_SETUP, _POLYHEDRAL_SETUP_PER_TERM = 1.5e6, 4e4
"""Its second program, and the roots of its binomial systems."""
_DIVERGING_SURCHARGE = 1.0
"""On each path beyond the mixed volume, and on all while that is not known."""
_SPARED_CENSUS = 3e6
"""A run whose roots reach the mixed volume needs no census, which costs at least this."""
_CELL_SEARCH_SETUP, _CELL_WORK_COST = 6e5, 2.0
_STRUCTURE_SETUP_PER_TERM, _STRUCTURE_SETUP_PER_EQUATION, _STATE_COST = 1e4, 1e5, 2e4
_SEARCH_SHARE = 0.35
"""Of what a search could save at best. About so many of the searches for a linear product found one that won."""

# These are rules of thumb.
_MOST_STATES = 20_000
_LONGEST_SEARCH = 1e12
_CAUTIOUS_SEARCH = 10**9
_WILD_SPREAD = 1e5
_LEAST_EFFORT = 1e9
_MOST_UNKNOWNS_FOR_SUBSPACES = 22
_STEPS_PER_PATH = 45
_STEP_OVERHEAD = 400
_ELIMINATION_COST = 0.6
_PRODUCT_COST = 3


def count(
    equations: System | Iterable[Any], variables: Sequence[Any] | None = None, *, parameters: Iterable[Any] = ()
) -> RootBounds:
    """The three root bounds, for generic `parameters`. Surplus equations are squared up first.

    Args:
        equations: As in `solve`. If they are no polynomials, the bounds are those of their polynomial form, and the
            mixed volume covers zero coordinates too.
        variables: The unknowns, in order. By default, all other symbols, sorted by name.
        parameters: The symbols that are not unknowns.

    Examples:
        >>> x, y = sp.symbols("x y")
        >>> bounds = homsynth.count([x * y - 2, x * y + x - 3])
        >>> bounds.total_degree, bounds.glp, bounds.mixed_volume
        (4, 2, 1)
    """
    system, lifting = read_equations(equations, variables, parameters)
    square = system if system.parameters else square_up(system, np.random.default_rng(0))
    if len(square) != len(square.variables) or not all(square.polynomials):
        raise InputError("A system with parameters needs one nonzero equation for each unknown.")
    with search_reporter(None) as report:
        volume = mixed_volume(with_constants(square.supports) if lifting else square.supports, report)
    return RootBounds(square.total_degree, find_structure(square.supports)[1].count, volume)


def choose_start(
    system: System,
    choice: object,
    generator: np.random.Generator,
    max_paths: int,
    spread: float = 1.0,
    report: Report | None = None,
) -> Start:
    """A start for a square system, of the kind asked for. `spread` is that of its scaled coefficients.

    A search for mixed cells tells `report` now and then how many start roots it has found, and ends if that raises.
    """
    start: Start | None
    if system.total_degree > max_paths and _log_least_paths(system) > math.log(max_paths) + 1e-6:
        raise InputError(too_many("more", max_paths))
    if isinstance(choice, ProductStructure):
        factors = checked_factors(choice, system)
        start = LinearProductStart(factors, FactorChoices(factors), generator)
    elif choice == "total-degree":
        start = TotalDegreeStart(system.degrees, generator)
    elif choice == "glp":
        start = LinearProductStart(*find_structure(system.supports), generator)
    elif choice == "polyhedral":
        start = _polyhedral(system, generator, None, max_paths, report)
    elif choice == "auto":
        # Wildly different coefficients put roots very far out, where each needless path to infinity is a risk.
        start = _polyhedral(system, generator, _CAUTIOUS_SEARCH, max_paths, report) if spread > _WILD_SPREAD else None
        start = start or _cheapest(system, generator, max_paths, report)
    else:
        raise InputError(f"start must be one of {', '.join(START_NAMES)}, or a structure, but it is {choice!r}.")
    if start is not None and start.count == 0:
        # No root is isolated, but there may be curves of them, which only the total degree's paths can show.
        fallback = TotalDegreeStart(system.degrees, generator)
        return fallback if fallback.count <= min(max_paths, 100_000) else start
    if start is None or start.count > max_paths:
        raise InputError(too_many("more" if start is None else f"{start.count} paths, which is more", max_paths))
    return start


def too_many(needed: str, max_paths: int) -> str:
    return f"The system needs {needed} than the limit of {max_paths} paths. Raise it with --max-paths or max_paths."


def _log_least_paths(system: System) -> float:
    """Any one monomial of each equation gives a determinant of exponents that no start system can go below."""
    across, total = np.eye(len(system)), 0.0  # Projects out the exponents chosen so far.
    for support in system.supports:
        rests = np.array(support) @ across
        longest = rests[np.argmax((rests**2).sum(axis=1))]
        if (length := float(np.linalg.norm(longest))) < 1e-6:
            return 0.0
        across -= np.outer(longest, longest) / length**2
        total += math.log(length)
    return total


def reaches_a_bound(system: System, found: int, known: int, effort: float | None = None) -> bool:
    """Whether so many isolated roots are all, by the `known` bound or by a lower one that this effort can find.

    The effort is by default that of `known` paths.
    """
    if found == known:
        return True
    return _reaches_a_bound(system.supports, found, effort or max(known * path_cost(system), _LEAST_EFFORT))


@lru_cache(maxsize=32)
def _reaches_a_bound(supports: tuple[tuple[Exponents, ...], ...], found: int, effort: float) -> bool:
    """The members of a family ask alike. No linear product is below the mixed volume, so that settles it either way."""
    with suppress(HomsynthError):  # The exponents are too large for exact cells.
        if (volume := volume_up_to(with_constants(supports), found, effort)) is not None:
            return volume == found
    return find_structure(supports, min(effort / _STATE_COST, _MOST_STATES))[1].count == found


def step_cost(system: System) -> float:
    """On the generous side, since the allowances for checking a run are multiples of it."""
    products = sum(sum(map(sum, support)) for support in system.supports)
    return _STEP_OVERHEAD + _ELIMINATION_COST * len(system) ** 3 + _PRODUCT_COST * products


def path_cost(system: System) -> float:
    return _STEPS_PER_PATH * step_cost(system)


def path_factor(start: Start) -> float:
    """The cost of one of its paths, over that of a path from the total-degree start."""
    return _PATH_FACTORS[type(start)]


def _cheapest(system: System, generator: np.random.Generator, max_paths: int, report: Report | None) -> Start:
    """Each search for fewer paths may spend a share of what it could save, and is left out if that is too little."""
    each, terms = _TYPICAL_SHARE * path_cost(system), sum(map(len, system.supports))
    fewest = 0  # The mixed volume, once it is known. No linear product has fewer roots.

    def cost(kind: type[Start], paths: int) -> float:
        if paths > max_paths:
            return math.inf
        setup = _POLYHEDRAL_SETUP + _POLYHEDRAL_SETUP_PER_TERM * terms if kind is PolyhedralStart else 0.0
        needless = _DIVERGING_SURCHARGE * (paths - fewest)
        return setup + (paths + needless + _IDLE_LANES) * each * _PATH_FACTORS[kind]

    def cost_of(start: Start) -> float:
        return cost(type(start), start.count)

    best: Start = TotalDegreeStart(system.degrees, generator)
    budget = _SEARCH_SHARE * (cost_of(best) + _SPARED_CENSUS - cost(PolyhedralStart, 0)) - _CELL_SEARCH_SETUP
    if budget < 0 or _has_no_paths_to_spare(system, budget):
        return best
    work_limit = int(min(budget / _CELL_WORK_COST, _LONGEST_SEARCH))
    if polyhedral := _polyhedral(system, generator, work_limit, max_paths, report):
        fewest = polyhedral.count
        best = min(best, polyhedral, key=cost_of)
    saving = cost_of(best) - cost(LinearProductStart, fewest)
    if _SEARCH_SHARE * saving > _STRUCTURE_SETUP_PER_TERM * terms + _STRUCTURE_SETUP_PER_EQUATION * len(system):
        spare = saving / (each * _PATH_FACTORS[LinearProductStart] * (1 + _DIVERGING_SURCHARGE))
        states = min(_SEARCH_SHARE * saving / _STATE_COST, _MOST_STATES)
        factors, choices = find_structure(system.supports, states, fewest, fewest + spare)
        if cost(LinearProductStart, choices.count) < cost_of(best):
            best = LinearProductStart(factors, choices, generator)
    best.mixed_volume = fewest
    return best


def _has_no_paths_to_spare(system: System, budget: float) -> bool:
    """Whether the mixed volume is the total degree, if that can be told for less than a search may cost."""
    n = len(system)
    return n <= _MOST_UNKNOWNS_FOR_SUBSPACES and 2 * n * 2**n < budget and is_total_degree_sharp(system.supports)


def _polyhedral(
    system: System,
    generator: np.random.Generator,
    work_limit: int | None,
    path_limit: int,
    report: Report | None = None,
) -> PolyhedralStart | None:
    supports = with_constants(system.supports)
    try:
        subdivision = mixed_subdivision(supports, generator, work_limit, path_limit, report)
    except HomsynthError:  # The exponents are too large for exact cells. A search can do without them.
        if work_limit is None:
            raise
        return None
    return None if subdivision is None else PolyhedralStart(supports, subdivision, generator)
