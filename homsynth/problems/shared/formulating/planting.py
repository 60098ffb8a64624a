"""A first root, from the linkage's own motion, and the symmetries that lead from one root to others."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from homsynth._errors import InputError
from homsynth.linkages.kinematics import Kinematics
from homsynth.numerics.arrays import Complexes
from homsynth.problems.shared.formulating.equations import Equations
from homsynth.problems.shared.formulating.evaluation import columns, evaluator, is_stalled, settled
from homsynth.problems.shared.formulating.layout import Layout
from homsynth.problems.shared.formulating.symbols import Symbols
from homsynth.solving.families.carrying import random_offsets

_ATTEMPTS, _VERDICTS = 60, (3, 12)
"""For each target; and the singular states after which a problem is refused, with loads and without. Without them the
balances are of several sorts, and one that is not singular will do."""
_SHAKE, _STRIDE = 0.4, 0.7
"""How far the joints are moved, in the linkage's size, so that no special shape remains; and how far it is driven."""
_SINGULAR = 1e-11
"""A gap in the singular values of a Jacobian. A true freedom leaves about 1e-16, and a random linkage over 1e-8."""


@dataclass(frozen=True, eq=False)
class Exchange:
    """A symmetry that permutes the unknowns and changes some of their signs."""

    order: np.ndarray
    signs: np.ndarray

    def __call__(self, root: Complexes) -> Complexes:
        return self.signs * root[..., self.order]


def planted(equations: Equations) -> Complexes:
    """A nonsingular state: the linkage with its joints moved at random into the complex plane, driven to some targets.

    Raises:
        InputError: The targets cannot fix the joints that are left free.
    """
    if equations.symbols.loads:  # A load can tie joints together that the springs alone leave free.
        _planted(equations, equations.symbols.loads)
    return _planted(equations, [])


def _planted(equations: Equations, zeros: Sequence[sp.Symbol]) -> Complexes:
    symbols, generator, loose = equations.symbols, np.random.default_rng(0), list[str]()
    values = evaluator([*equations.fitted, *(_unit(equations, *pair) for pair in symbols.units)])
    pivots = [symbols.places[joint.name] for joint in equations.layout.joints if not joint.slides]
    held = {*sum(pivots, ()), *symbols.stiffnesses.values(), *(symbols.origin or ()), *symbols.bends, *zeros}
    free, undecided = columns(equations, [each for each in symbols.every if each not in held]), _undecided(equations)
    state, redrawn, verdicts = _guess(equations, generator), list(range(len(equations.column))), 0
    for _ in range(_ATTEMPTS * len(symbols.stances)):
        guess = state.copy()
        guess[redrawn], guess[columns(equations, zeros)] = _guess(equations, generator)[redrawn], 0
        (found,), (is_found,) = settled(values, guess[None], free)
        if not is_found:
            continue
        state = found
        if redrawn := columns(equations, list(_unfit(equations, state))):
            continue
        if not (joints := undecided(state)):
            return np.asarray(state)
        loose, redrawn, verdicts = min(loose or joints, joints, key=len), list(range(len(state))), verdicts + 1
        if verdicts == _VERDICTS[bool(zeros)]:
            break
    statement = equations.layout.statement
    if not loose:
        what = "equilibria" if zeros else f"such {statement.noun}s"
        raise InputError(
            f"No linkage of this topology was found that its driver takes through {statement.count} {what}."
        )
    raise InputError(
        f"The counts agree, but the {statement.noun}s do not fix {', '.join(loose)}, and ask too much of the rest. "
        "Give one of these, and free another joint."
    )


def _unfit(equations: Equations, state: Complexes) -> Iterator[sp.Symbol]:
    """The symbols of each stance that repeats an earlier one, or that the driver could not take the linkage to."""
    stances = equations.symbols.stances
    seen = [np.array([1] * 2 * len(stances[0].turns) + [0] * len(stances[0].travels))]
    for stance in stances:
        here = state[columns(equations, stance.coordinates[: len(seen[0])])]
        if any(abs(here - other).max() < 1e-3 for other in seen) or is_stalled(equations, state, stance):
            yield from (*stance.coordinates, *stance.reactions)
        seen.append(here)


def symmetries(equations: Equations, others: Sequence[Layout], state: Complexes) -> tuple[Exchange, ...]:
    """Links that take each other's places, and slides that point the other way. Each is tried on the state."""
    values, unknown = evaluator(equations.fitted), columns(equations, equations.unknowns)

    def holds(exchange: Exchange) -> bool:
        image = state.copy()
        image[unknown] = exchange(state[unknown])
        return bool(abs(values(image[None])).max() < 1e-6 and abs(image - state).max() > 1e-6)

    return tuple(filter(holds, _exchanges(equations, others)))


def _exchanges(equations: Equations, others: Sequence[Layout]) -> Iterator[Exchange]:
    symbols, unknowns = equations.symbols, equations.unknowns
    for other in map(Symbols, others):
        if other.parameters == symbols.parameters and sorted(map(str, other.unknowns)) == sorted(map(str, unknowns)):
            yield Exchange(np.array(list(map(unknowns.index, other.unknowns))), np.ones(len(unknowns)))
    for name in symbols.stances[0].travels:
        reversed_ = {*symbols.places[name], *(stance.travels[name] for stance in symbols.stances)}
        yield Exchange(np.arange(len(unknowns)), np.array([-1 if each in reversed_ else 1 for each in unknowns]))


def _unit(equations: Equations, first: sp.Symbol, second: sp.Symbol) -> object:
    return equations.ring(first) * equations.ring(second) - 1


def _guess(equations: Equations, generator: np.random.Generator) -> Complexes:
    symbols, linkage = equations.symbols, equations.layout.statement.linkage
    loops, sketch = Kinematics(linkage).equations, {}
    for joint in linkage.joints:
        sketch[symbols.places[joint.name]] = (
            joint.direction if joint.slides else (joint.point - loops.centre) / loops.size
        )
    state = random_offsets(generator, np.full(len(equations.column), _SHAKE), 1)[0]
    for pair, place in sketch.items():
        state[columns(equations, pair)] += place, place.conjugate()
    for stance in symbols.stances:
        for pair in stance.turns.values():
            turn = np.exp(2j * _STRIDE * generator.normal())
            state[columns(equations, pair)] += turn, 1 / turn
    state[columns(equations, list(symbols.stiffnesses.values()))] += 1
    return state


def _undecided(equations: Equations) -> Callable[[Complexes], list[str]]:
    """From a state to the joints that can move there, to first order, while every equation holds."""
    ring, unknowns, places = equations.ring, equations.unknowns, equations.symbols.places
    slopes = evaluator([each.diff(ring.gens[k]) for each in equations.fitted for k in columns(equations, unknowns)])

    def joints(state: Complexes) -> list[str]:
        jacobian = slopes(state[None]).reshape(-1, len(unknowns))
        _, sizes, directions = np.linalg.svd(jacobian / np.maximum(abs(jacobian).max(axis=1, keepdims=True), 1e-3))
        if not (free := sizes < _SINGULAR * sizes[0]).any():
            return []
        moved = {
            symbol for symbol, size in zip(unknowns, abs(directions[free]).max(axis=0), strict=True) if size > 1e-6
        }
        return sorted(name for name, pair in places.items() if moved.intersection(pair)) or ["its motion"]

    return joints
