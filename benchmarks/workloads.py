"""The calls that `waits` times. A baseline's process runs them too, so they use only names of every release."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import homsynth
from benchmarks import family_work
from benchmarks.processes import capped, own_seconds
from benchmarks.systems import dense_quadrics, katsura

Work = Callable[[], int]
"""What is timed. It gives the number of roots that it found."""


class Workload(NamedTuple):
    setup: Callable[[], Work]
    """It also does some work of the same kind, which loads the kernels."""
    roots: int


def _solving(family: Callable[[int], list[Any]], size: int, certify: bool = False) -> Work:
    def solve(system: homsynth.System) -> int:
        result = homsynth.solve(replace(system), certify=certify, threads=1, progress=False)
        return sum(bool(root.certified) or not certify for root in result.nonsingular_solutions)

    solve(homsynth.System.from_sympy(family(min(size, 8))))
    return partial(solve, homsynth.System.from_sympy(family(size)))


def _after(rehearsal: Work, work: Work | None = None) -> Work:
    rehearsal()
    return work or rehearsal


_LONG_ARC = partial(family_work.nine_points, 320)
WORKLOADS = {
    "katsura-6": Workload(partial(_solving, katsura, 6), 2**6),
    "quadrics-12": Workload(partial(_solving, dense_quadrics, 12), 2**12),
    "katsura-13": Workload(partial(_solving, katsura, 13), 2**13),
    "certify-katsura-10": Workload(partial(_solving, katsura, 10, certify=True), 2**10),
    "sweep": Workload(partial(_after, partial(family_work.sweep, 100), family_work.sweep), 40_000),
    "watt-monodromy": Workload(partial(_after, family_work.watt_monodromy), 953),
    "cyclic-monodromy": Workload(partial(_after, family_work.cyclic_monodromy), 924),
    "oscillator-monodromy": Workload(partial(_after, family_work.oscillator_monodromy), 924),
    "nine-points": Workload(partial(_after, _LONG_ARC), 8652),
    "nine-points-short-arc": Workload(partial(_after, _LONG_ARC, family_work.nine_points), 8652),
}
_prepared: dict[str, Work] = {}


def prepare(name: str) -> None:
    _prepared[name] = WORKLOADS[name].setup()


def timed(name: str, limit: float) -> tuple[float, int]:
    began = own_seconds()
    with capped(limit):
        roots = _prepared[name]()
    return own_seconds() - began, roots
