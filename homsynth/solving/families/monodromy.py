"""Find a family's roots from one of them, with no start system.

See Duff, Hill, Jensen, Lee, Leykin and Sommars, "Solving polynomial systems via homotopy continuation and monodromy"
(2019).
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from homsynth._errors import InputError, Interrupted
from homsynth._files import FilePath
from homsynth.algebraic.reading import read_equations
from homsynth.polynomials.containers import as_list, ordered_points
from homsynth.polynomials.system import System, parameter_values
from homsynth.solving.families.beginning import Beginning
from homsynth.solving.families.family import Family, require_plain_symmetries
from homsynth.solving.families.graph import GraphSearch
from homsynth.solving.families.segments import between, exact_value
from homsynth.solving.families.surplus import surplus_of
from homsynth.solving.families.symmetry import Symmetry
from homsynth.solving.options import DEFAULT_SEED, Progress, SolverOptions, require_integer
from homsynth.solving.proofs.certification import checked_points
from homsynth.solving.running.progress import progress_reporter
from homsynth.solving.running.resources import with_resources
from homsynth.solving.start_choice import reaches_a_bound

if TYPE_CHECKING:
    from homsynth.algebraic.lifting import Lifting

_BOUND_EFFORT = 3e8
"""For a bound that would prove the family complete, in the rough nanoseconds of `start_choice`. A rule of thumb."""
_WORTH_A_BOUND = 200
"""With fewer roots, another round is cheaper than asking whether they reach a bound."""


def monodromy(
    equations: System | Iterable[Any],
    root: Mapping[Any, Any] | Sequence[Any] | None = None,
    parameters: Mapping[Any, Any] | Sequence[Any] = (),
    variables: Sequence[Any] | None = None,
    *,
    symmetries: Sequence[Symmetry] = (),
    known_count: int | None = None,
    trace_test: bool = False,
    patience: int = 6,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | bool | None = None,
    checkpoint: FilePath | None = None,
    scheduler: Any = None,
) -> Family:
    """Grow a family from one nonsingular root, by loops in parameter space.

    Loops reach only the components of the roots that they start from. So the family is `complete` only if its roots
    reach `known_count` or one of the bounds of `count`.

    Args:
        equations: As in `solve`. Surplus ones must agree for all parameters.
        root: A root of one member. Without it, several are searched for, which may lie on different components.
        parameters: That member's value of each parameter. Without a root, a list of the parameters will do, and values
            only say how large they usually are.
        variables: The unknowns, in order. By default, all other symbols, sorted by name.
        symmetries: Functions that take an array of a root's coordinates to another root of the same member. One path
            then serves a whole orbit.
        known_count: Stop at this many roots. It is not used if the polynomial form can have more, as with radicals,
            conjugates, half angles or functions of the parameters.
        trace_test: Go on until the trace test shows that the root's whole component is found.
        patience: Stop after this many rounds without a new root. Each takes every root round a new loop, and probes for
            the roots that loops seldom move.
        seed: Of the solver's random choices. The same seed gives the same answer.
        threads: How many to use. None takes one for each processor. The answer does not depend on it.
        progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once a
            run gets long.
        checkpoint: A folder that records progress, from which a stopped run can go on.
        scheduler: The address of a Dask cluster that you trust, or its client.

    Examples:
        >>> x, p, q = sp.symbols("x p q")
        >>> family = homsynth.monodromy([x**5 + p * x + q], parameters=[p, q])
        >>> len(family.roots), family.complete
        (5, True)
    """
    options = SolverOptions(seed, threads, progress)
    require_integer("patience", patience, least=1)
    if known_count is not None:
        require_integer("known_count", known_count, least=1)
    if root is not None and not isinstance(parameters, Mapping):
        raise InputError(
            "parameters must map each parameter to its value at the given root. "
            "If you know no root, call monodromy(equations, parameters=[...])."
        )
    system, lifting = read_equations(equations, variables, parameters)
    given = lifting.given if lifting else system
    values = parameter_values(given, parameters) if isinstance(parameters, Mapping) else None
    symmetries = as_list(symmetries, "symmetries")
    require_plain_symmetries(symmetries, lifting)
    identity = {
        "system": system.polynomials,
        "root": (getattr(root, "point", root), values),
        "number of symmetries": len(symmetries),
    }
    if lifting:
        root, values = (None, None) if values is None else _lifted(lifting, root, values)
        known_count = known_count if lifting.keeps_count else None
    with with_resources(options, checkpoint, scheduler, identity) as options:
        try:
            family = _grow(system, root, values, symmetries, known_count, trace_test, patience, options)
        except Interrupted as interruption:
            found = interruption.result
            raise Interrupted(replace(found, _lifting=lifting) if isinstance(found, Family) else found) from None
    return replace(family, _lifting=lifting)


def _lifted(lifting: "Lifting", root: Any, values: list[Any]) -> tuple[Any, list[Any]]:
    values = lifting.values_for(values)
    if root is None:
        return None, values
    (point,) = checked_points(ordered_points([root], lifting.given.variables), lifting.given)
    return lifting.lifted_doubles(point, [exact_value(value).to_doubles()[0] for value in values]), values


def _grow(
    system: System,
    root: Any,
    values: Sequence[Any] | None,
    symmetries: Sequence[Symmetry],
    known_count: int | None,
    trace_test: bool,
    patience: int,
    options: SolverOptions,
) -> Family:
    surplus = surplus_of(system, options)
    square = surplus.square if surplus else system
    beginning = Beginning(system, surplus, options)
    given = None if values is None else checked_points([values], System(system.parameters, ()))[0]
    first = beginning.from_search(given) if root is None or given is None else beginning.from_root(root, given)
    base, scales, goal = first.base, first.scales, known_count or square.total_degree
    search = GraphSearch(square, beginning.homotopy, base, scales, symmetries, beginning.generator, options, surplus)
    search.add(first.roots)
    is_all = partial(reaches_a_bound, square, known=square.total_degree, effort=_BOUND_EFFORT)

    def family(complete: bool, reason: str) -> Family:
        values, roots = tuple(search.richest.values.tolist()), search.richest.roots
        return Family(system, values, roots, complete, reason, tuple(symmetries), _surplus=surplus)

    def is_short() -> bool:
        return search.count < goal and not is_all(search.count)

    try:
        if options.checkpoint:
            search.add(options.checkpoint.inherited_roots(between(beginning.homotopy, base, base)))
        _search(search, goal, is_all, patience, options)
        # Each further component is searched to its end, so that a part of it cannot make up a known count.
        while is_short() and (other := next(first.others, None)) is not None:
            search.add(other)
            _search(search, square.total_degree, is_all, patience, options)
        traced = None
        if trace_test and is_short():
            from homsynth.solving.families.trace import roots_of_components

            richest = search.richest
            traced = roots_of_components(square, richest.values, scales, richest.roots, patience, options)
            if traced is not None:
                search.add(traced, richest)
    except KeyboardInterrupt:
        raise Interrupted(family(False, "Interrupted.")) from None
    found = search.count
    if known_count is not None and found == known_count:
        return family(True, f"The known count of {known_count} was reached.")
    if is_all(found):
        return family(True, f"The bound of {found} was reached.")
    if known_count is not None and found > known_count:
        return family(False, f"More roots were found than the known count of {known_count}, so that count is wrong.")
    if traced is not None:
        return family(False, "The trace test shows that this component is complete; other components may have more.")
    failed = ", and the trace test did not pass" if trace_test else ""
    return family(False, f"The last {patience} rounds of loops found no new root{failed}.")


def _search(
    search: GraphSearch, goal: int, is_all: Callable[[int], bool], patience: int, options: SolverOptions
) -> None:
    with progress_reporter(options.progress, "roots found") as report:
        while search.count < goal and search.fruitless_rounds < patience:
            search.run_round(goal, lambda found: report(found, goal))
            if (
                search.count < goal
                and (search.fruitless_rounds or search.count > _WORTH_A_BOUND)
                and is_all(search.count)
            ):
                return
