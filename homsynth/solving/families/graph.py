"""Monodromy on a graph of members, which keeps the roots of each and follows no path twice.

An edge pairs the roots of its two members, so a root that arrives along it need not go back, and each further edge
closes a new loop for one path a root. See Duff, Hill, Jensen, Lee, Leykin and Sommars, "Solving polynomial systems via
homotopy continuation and monodromy" (2019).

Here each new member is joined to a hub by three arcs, which meet at equal angles. They cut the complex line through
the two members into three lenses, so every branch point on it lies inside a loop. The pairings show how many roots a
loop moves, and that sets the next member's distance. Probes seek the roots that hardly any loop moves.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.system import System
from homsynth.solving.ends.endpoints import Endpoints
from homsynth.solving.families.carrying import care_for, carry
from homsynth.solving.families.members import Member
from homsynth.solving.families.probes import Prober
from homsynth.solving.families.segments import between
from homsynth.solving.families.surplus import Surplus
from homsynth.solving.families.symmetry import Symmetry
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.lasting_choices import lasting
from homsynth.starts.base import random_phases
from homsynth.tracking.homotopy import Homotopy

_TURNS = (0.0, math.tau / 3, -math.tau / 3)
_PATHS_AT_ONCE = 8192
# These are tuned on the families of benchmarks/family_work.py, and on hidden roots like those of the tests.
_PROBES, _PROBES_WITH_FEW, _FEW_LEADERS = 64, 192, 16
"""For each round. A loop that has few roots to move tries little, and its paths are cheap."""
_SPREAD, _SPREAD_GROWTH, _MOST_SPREAD = 0.15, 0.05, 0.55
"""In decades, how far a parameter may be from its usual size, and how much further for each fruitless round."""
_AIMED_UNMOVED, _MOST_UNMOVED = 0.05, 0.1
"""The share of the roots that a loop leaves in place. A shortened loop that leaves more does not count."""
_LEAST_STRIDE = 0.3


@dataclass(eq=False)
class _Way:
    """One direction of an edge. The leaders that it has paired, in either direction, need not travel."""

    origin: Member
    goal: Member
    turn: float
    pairs: dict[int, int]
    pairs_back: dict[int, int]
    looked_at: int = 0

    def next_roots(self, most: int) -> list[int]:
        leaders, chosen = self.origin.leaders, list[int]()
        while more := leaders[self.looked_at : self.looked_at + most - len(chosen)]:
            chosen += [leader for leader in more if leader not in self.pairs]
            self.looked_at += len(more)
        return chosen


class GraphSearch:
    """`homotopy` is that of the square `system`, and `scales` holds the usual size of each parameter."""

    def __init__(
        self,
        system: System,
        homotopy: Homotopy,
        base: NDArray,
        scales: NDArray,
        symmetries: Sequence[Symmetry],
        generator: np.random.Generator,
        options: SolverOptions,
        surplus: Surplus | None = None,
    ) -> None:
        self._system, self._homotopy, self._scales = system, homotopy, scales
        self._symmetries, self._surplus, self._generator, self._options = symmetries, surplus, generator, options
        self._members = [Member(homotopy, base, symmetries, surplus)]
        self._edges: list[tuple[_Way, _Way]] = []
        self._stride = 1.0
        """The share of the way from the hub to a random member at which the newest one lies."""
        self.fruitless_rounds = 0
        """Since a root was last found. Each took every root round a new loop, and sent out probes."""

    @property
    def richest(self) -> Member:
        """The base, unless a root is too ill-conditioned there and is known at another member."""
        return max(self._members, key=lambda member: len(member.roots))

    @property
    def count(self) -> int:
        return len(self.richest.roots)

    def add(self, found: Endpoints, member: Member | None = None) -> None:
        """Take in roots of a member, by default the base, with their orbits."""
        member = member or self._members[0]
        known = len(member.roots)
        member.take_in(found, checks_symmetries=not known)
        if len(member.roots) > known:
            self.fruitless_rounds = 0

    def run_round(self, goal: float = math.inf, report: Callable[[int], None] = lambda count: None) -> None:
        """Add a loop, and follow every root along every edge until none is new or `goal` are known."""
        known = self.count
        # One loop alone hands on one root at a time, which would leave the lanes empty.
        for _ in range(1 if self._edges else 2):
            self._add_loop()
        self._follow(goal, report)
        if self.count == known:
            hub = self.richest
            hub.take_in(self._prober.new_roots(hub, _PROBES if len(hub.leaders) > _FEW_LEADERS else _PROBES_WITH_FEW))
            self._follow(goal, report)
        counts = self._stride == 1 or self._unmoved() <= _MOST_UNMOVED
        self.fruitless_rounds = 0 if self.count > known else self.fruitless_rounds + counts

    @cached_property
    def _prober(self) -> Prober:
        return Prober(self._system, self._homotopy, self._scales, self._generator, self._options)

    def _add_loop(self) -> None:
        if not len(self._edges) % len(_TURNS):
            self._join(self.richest, self._new_member())
        self._join(self._edges[-1][0].origin, self._members[-1])

    def _new_member(self) -> Member:
        if self._edges:  # The logarithm of the unmoved share is about proportional to the stride.
            strength = max(math.log(self._unmoved()) / math.log(_AIMED_UNMOVED), _LEAST_STRIDE)
            self._stride = min(max(self._stride / strength, _LEAST_STRIDE), 1.0)
        spread, count = min(_SPREAD + _SPREAD_GROWTH * self.fruitless_rounds, _MOST_SPREAD), len(self._scales)
        sizes, hub = self._scales * 10 ** self._generator.uniform(-spread, spread, count), self.richest.values
        drawn = hub + self._stride * (sizes * random_phases(self._generator, count) - hub)
        values = lasting(self._options, ("member", self._members[0].values, len(self._members)), drawn)
        self._members.append(Member(self._homotopy, values, self._symmetries, self._surplus))
        return self._members[-1]

    def _join(self, hub: Member, member: Member) -> None:
        turn, there, back = _TURNS[len(self._edges) % len(_TURNS)], dict[int, int](), dict[int, int]()
        self._edges.append((_Way(hub, member, turn, there, back), _Way(member, hub, -turn, back, there)))

    def _unmoved(self) -> float:
        """The share of the hub's leaders that the newest loop was not seen to move, with one more for caution."""
        newest, straight = self._edges[-1][0], self._edges[(len(self._edges) - 1) // len(_TURNS) * len(_TURNS)][0]
        moved = sum(straight.pairs.get(leader, end) != end for leader, end in newest.pairs.items())
        return 1 - moved / (len(newest.origin.leaders) + 1)

    def _follow(self, goal: float, report: Callable[[int], None]) -> None:
        while self.count < goal and (trips := self._trips()):
            arrivals: dict[Member, list[tuple[_Way, Endpoints]]] = {}
            for way, ends in self._travelled(trips):
                arrivals.setdefault(way.goal, []).append((way, ends))
            for member, parts in arrivals.items():
                leaders = iter(member.take_in(Endpoints.stack([ends for _, ends in parts])).tolist())
                for way, ends in parts:
                    for start, end in zip(ends.paths.tolist(), leaders, strict=False):
                        if end >= 0:
                            way.pairs[start], way.pairs_back[end] = end, start
            report(self.count)

    def _trips(self) -> list[tuple[_Way, list[int]]]:
        """Along each edge in one direction only, or the same path might be followed from both ends."""
        room, trips = _PATHS_AT_ONCE, []
        for edge in self._edges:
            ways = sorted(edge, key=lambda way: -len(way.origin.roots))
            if trip := next(((way, roots) for way in ways if (roots := way.next_roots(room))), None):
                trips.append(trip)
                room -= len(trip[1])
        return trips

    def _travelled(self, trips: list[tuple[_Way, list[int]]]) -> Iterator[tuple[_Way, Endpoints]]:
        """The ends along each way, whose `paths` are their starts. A batch has one turn for all its paths."""
        care = care_for(sum(len(roots) for _, roots in trips))
        for turn in _TURNS:
            if not (batch := [(way, roots) for way, roots in trips if way.turn == turn]):
                continue
            sizes, leaders = [len(roots) for _, roots in batch], np.concatenate([roots for _, roots in batch])
            origins, goals = np.swapaxes([(way.origin.values, way.goal.values) for way, _ in batch], 0, 1)
            starts = np.concatenate([way.origin.roots[roots] for way, roots in batch])
            homotopy = between(self._homotopy, origins, goals, turn=turn)
            ends = carry(homotopy, starts, np.repeat(np.arange(len(batch)), sizes), self._options, care)
            bounds = np.searchsorted(ends.paths, np.cumsum([0, *sizes])).tolist()
            ends = ends._replace(paths=leaders[ends.paths])
            yield from ((way, ends.take(slice(*bounds[k : k + 2]))) for k, (way, _) in enumerate(batch))
