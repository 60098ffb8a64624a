"""Find a linear product structure with few roots. The search is a heuristic; its result always covers the system."""

from collections.abc import Sequence
from functools import reduce
from math import inf
from operator import or_

import numpy as np

from homsynth.polynomials.expansion import Exponents
from homsynth.starts.choices import FactorChoices, Factors, TooManyStatesError, estimated_count
from homsynth.starts.matching import elements
from homsynth.starts.structure import is_covered

Supports = Sequence[Sequence[Exponents]]

_ALLOWED_OVERESTIMATE = 1.3
"""A structure that is left out for its estimate may have won, but hardly by much."""


def find_structure(
    supports: Supports, state_limit: float = 20_000, least: int = 0, most: float = inf
) -> tuple[Factors, FactorChoices]:
    """The best of a few candidates. `state_limit` bounds the work of counting each.

    The search ends at `least` roots, and does not count a candidate that seems to have more than `most`.
    """
    n, groups = len(supports), _groups(supports)
    dense = tuple(((1 << n) - 1,) * max(map(sum, support)) for support in supports)
    best = dense, FactorChoices(dense)

    def is_hopeful(factors: Factors) -> bool:
        return most == inf or estimated_count(factors) <= _ALLOWED_OVERESTIMATE * most

    def count(factors: Factors) -> bool:
        """False if it has too many states."""
        nonlocal best
        try:
            choices = None if factors == dense else FactorChoices(factors, state_limit)
        except TooManyStatesError:
            return False
        if choices and choices.count < best[1].count:
            best = factors, choices
        return True

    fitted = tuple(_fit(support, groups) for support in supports)
    if not is_hopeful(fitted):  # The others are coarser, and seldom better.
        return best
    is_counted = count(fitted)
    # Whole groups have no fewer roots, but make fewer states.
    whole = tuple(tuple(reduce(or_, (g for g in groups if g & mask)) for mask in row) for row in fitted)
    if not is_counted and whole != fitted and is_hopeful(whole):
        count(whole)
    if best[1].count > least:
        by_group = tuple(_by_group(support, groups) for support in supports)
        if by_group != fitted and is_hopeful(by_group):
            count(by_group)
    return best


def _groups(supports: Supports) -> list[int]:
    """Partition the unknowns so that no two of a group multiply each other, and those with like partners meet."""
    n = len(supports)
    partners = [0] * n
    for present in {sum(1 << k for k, e in enumerate(exponents) if e) for exponents in set().union(*supports)}:
        for unknown in elements(present):
            partners[unknown] |= present & ~(1 << unknown)
    groups: dict[int, int] = {}  # A group's members, and their partners.
    waiting = set(range(n))
    while waiting:  # The unknown with the fewest groups open to it goes first, as in Brelaz's graph colouring.
        unknown = max(waiting, key=lambda k: (sum(bool(g & partners[k]) for g in groups), partners[k].bit_count(), -k))
        waiting.remove(unknown)
        own = partners[unknown]
        home = max((g for g in groups if not g & own), key=lambda g: (groups[g] & own).bit_count(), default=0)
        groups[home | 1 << unknown] = groups.pop(home, 0) | own
    return list(groups)


def _fit(support: Sequence[Exponents], groups: list[int]) -> tuple[int, ...]:
    """As many factors as the degree. Each monomial that is not yet covered adds its unknowns where they fit best."""
    masks = [0] * max(map(sum, support))
    homes = [0] * len(support[0])
    group_of = {unknown: group for group in groups for unknown in elements(group)}
    for exponents in sorted(support, key=sum, reverse=True):
        if is_covered(exponents, homes):
            continue
        free = set(range(len(masks)))
        needed = {unknown: exponent for unknown, exponent in enumerate(exponents) if exponent}
        for closeness in range(3):  # A factor that has the unknown; one that has its group; any.
            for unknown in [unknown for unknown, copies in needed.items() if copies]:
                kin = (1 << unknown, group_of[unknown], -1)[closeness]
                fitting = [k for k in free if masks[k] & kin or closeness == 2]
                fitting.sort(key=lambda k: ((masks[k] & ~group_of[unknown]).bit_count(), k))
                for k in fitting[: needed[unknown]]:
                    free.remove(k)
                    masks[k] |= 1 << unknown
                    homes[unknown] |= 1 << k
                    needed[unknown] -= 1
    return tuple(masks)


def _by_group(support: Sequence[Exponents], groups: list[int]) -> tuple[int, ...]:
    """The multihomogeneous structure: for each group, as many factors as the equation's degree in it."""
    members = [[group >> k & 1 for group in groups] for k in range(len(support[0]))]
    degrees = (np.array(support) @ members).max(axis=0).tolist()
    return tuple(group for group, degree in zip(groups, degrees, strict=True) for _ in range(degree))
