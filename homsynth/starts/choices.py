"""Count and number the roots of a linear product system, without listing them.

A root sets one factor of each equation to zero. Such a choice has a root exactly when each chosen factor can be
given an unknown of its own. Choices for the first k equations that leave the same problem for the rest are merged
into one state, so the work grows with the number of states and not with the number of roots.
"""

import random
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import accumulate
from operator import or_

import numpy as np
from numpy.typing import NDArray

from homsynth.starts.matching import match

Factors = tuple[tuple[int, ...], ...]
"""For each equation, the unknowns of each factor as a bit mask."""
_State = tuple[int, tuple[int, ...]]
"""The unknowns that the choices so far determine, and what is left of the factors that have not settled on one."""

_DRAWN_STATES = 3
_COUNTLESS = 1e200


class TooManyStatesError(Exception):
    """The count was given up, because it would have cost more than it was allowed."""


class FactorChoices:
    def __init__(self, factors: Factors, state_limit: float = float("inf")) -> None:
        self._factors = factors
        self._order = _narrow_order(factors)
        self._edges: list[list[dict[int, int]]] = []  # For each level and state: {factor's mask: next state}.
        states: dict[_State, int] = {(0, ()): 0}
        for equation, out_of_reach in zip(self._order, _passed_unknowns(factors, self._order), strict=True):
            following: dict[_State, int] = {}
            edges = []
            for state in states:
                steps = {mask: _choose(state, mask, out_of_reach) for mask in dict.fromkeys(factors[equation])}
                edges.append({m: following.setdefault(step, len(following)) for m, step in steps.items() if step})
                state_limit -= 1
                if state_limit < 0:
                    raise TooManyStatesError
            self._edges.append(edges)
            states = following
        self._completions = [[1] * len(states)]
        for equation, edges in zip(reversed(self._order), reversed(self._edges), strict=True):
            copies, later = Counter(factors[equation]), self._completions[0]
            self._completions.insert(0, [sum(copies[m] * later[to] for m, to in edge.items()) for edge in edges])
        self.count: int = self._completions[0][0]
        self._tables: list[tuple[NDArray[np.int64], NDArray[np.int64]]] = []

    def choices(self, indices: NDArray[np.int64]) -> NDArray[np.int64]:
        """For each root's index, the factor that vanishes in each equation."""
        if not self._tables:
            self._tables = [self._table(level) for level in range(len(self._order))]
        chosen = np.empty((len(indices), len(self._order)), np.int64)
        states = np.zeros(len(indices), np.int64)
        for equation, (firsts, targets) in zip(self._order, self._tables, strict=True):
            factor = (firsts[states, 1:] <= indices[:, None]).sum(axis=1)
            chosen[:, equation] = factor
            indices, states = indices - firsts[states, factor], targets[states, factor]
        return chosen

    def _table(self, level: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For each state and factor, the first index that chooses it and the state to which it leads."""
        masks = self._factors[self._order[level]]
        targets = np.array([[edge.get(mask, -1) for mask in masks] for edge in self._edges[level]], np.int64)
        sizes = np.array([*self._completions[level + 1], 0], np.int64)[targets]
        return np.concatenate([np.zeros((len(sizes), 1), np.int64), sizes.cumsum(axis=1)], axis=1), targets


def estimated_count(factors: Factors) -> float:
    """An unbiased guess at `FactorChoices.count`, for which a few drawn states at each level stand for all.

    This is Knuth's estimate of a search tree's size, with resampling. The draws are always the same.
    """
    order, draws = _narrow_order(factors), random.Random(0)
    weights: dict[_State, float] = {(0, ()): 1.0}
    for equation, out_of_reach in zip(order, _passed_unknowns(factors, order), strict=True):
        kept: Iterable[tuple[_State, float]] = weights.items()
        if len(weights) > _DRAWN_STATES:
            totals, states, offset = list(accumulate(weights.values())), list(weights), draws.random()
            share = totals[-1] / _DRAWN_STATES
            kept = [(states[bisect_left(totals, (k + offset) * share)], share) for k in range(_DRAWN_STATES)]
        weights = defaultdict(float)
        copies = Counter(factors[equation]).items()
        for state, weight in kept:
            for mask, count in copies:
                if step := _choose(state, mask, out_of_reach):
                    weights[step] = min(weights[step] + count * weight, _COUNTLESS)
    return sum(weights.values())


def _passed_unknowns(factors: Factors, order: list[int]) -> list[int]:
    """For each equation in this order, the unknowns that no later one has."""
    later = accumulate((reduce(or_, factors[equation], 0) for equation in order[:0:-1]), or_, initial=0)
    return [(1 << len(factors)) - 1 & ~reach for reach in later][::-1][: len(order)]


def _narrow_order(factors: Factors) -> list[int]:
    """Equations that bring in the fewest new unknowns come first, which keeps the states few."""
    reach = {equation: reduce(or_, masks, 0) for equation, masks in enumerate(factors)}
    order, seen = [], 0
    while reach:
        order.append(min(reach, key=lambda equation: (reach[equation] & ~seen).bit_count()))
        seen |= reach.pop(order[-1])
    return order


def _choose(state: _State, mask: int, out_of_reach: int) -> _State | None:
    """The state after one more factor, or None when no root can come of it."""
    determined, pending = state[0], (*state[1], mask & ~state[0])
    owners = match(pending)
    if owners is None or out_of_reach & ~reduce(or_, pending, determined):
        return None
    # A factor is loose when it can move to a free unknown, or to one whose owner is loose. The others are settled.
    available = ~sum(owners)
    settled = dict(owners)
    while loose := [bit for bit, index in settled.items() if pending[index] & available]:
        for bit in loose:
            available |= bit
            del settled[bit]
    remaining = (pending[index] & available for bit, index in owners.items() if bit not in settled)
    return determined | sum(settled), tuple(sorted(remaining))
