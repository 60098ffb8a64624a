"""Answer together the members of a sweep about which there is nothing to settle, and leave their roots in arrays.

A member is plain if each path ended on a nonsingular root that no rounding of its numbers could put in doubt. Its
result is the one that the full settling would give. Every other member is left to that.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth._collector import collector_paused
from homsynth.polynomials.rounding import DOUBT_OF_DOUBLES, may_be_residues
from homsynth.polynomials.system import System
from homsynth.solving.ends.assembly import root_order, root_table
from homsynth.solving.ends.assumptions import judged_by_signs
from homsynth.solving.ends.endpoints import NONSINGULAR
from homsynth.solving.ends.last_digits import exposed_condition
from homsynth.solving.families.surplus import Surplus
from homsynth.solving.result import PathCounts, SolveResult
from homsynth.solving.running.runs import Run
from homsynth.solving.settling.case import TRUSTED_CONDITION
from homsynth.solving.unknowns import Unknowns

Indices = NDArray[np.int64]

_ROOTS_IN_A_TABLE = 4096
"""A result keeps its whole table alive, and reading one makes the objects of all."""


class Outline(NamedTuple):
    """What all plain members of a family have in common."""

    system: System
    surplus: Surplus | None
    root_count: int
    warnings: tuple[str, ...]

    @property
    def extraneous_count(self) -> int:
        return len(self.surplus.extraneous) if self.surplus else 0


def plain_results(family: Outline, doubles: NDArray, run: Run, seed: int, is_final: bool) -> dict[int, SolveResult]:
    """By the member's place. `doubles` has a row of parameter values for each.

    A final result has been held to its symbols' assumptions, which must need only signs, and has the system's notes.
    """
    count, system = family.root_count, family.system
    if run.interrupted or not count:
        return {}
    paths, extraneous = run.planned // len(doubles), family.extraneous_count
    unknowns, shifts = Unknowns(system.variables, system._symbols), np.zeros(len(system.variables), np.int64)
    leaves_no_room = (
        count == (family.surplus.square if family.surplus else system).total_degree or len(system.variables) == 1
    )
    model = SolveResult(
        system.variables,
        (),
        PathCounts(paths, paths - extraneous, 0, extraneous, 0),
        "parameter",
        seed,
        family.warnings,
        steps=run.steps * paths // run.planned,
        other_components="none" if leaves_no_room else "not searched",
        _unknowns=unknowns,
    )
    results = {}
    for members, rows in _plain_blocks(family, doubles, run):
        order = root_order(run.endpoints.points[rows])
        roots = run.endpoints.take(np.take_along_axis(rows, order, axis=1).ravel())
        columns, remarks = {}, [tuple[str, ...]()] * len(members)
        if is_final and system._assumptions:
            points = roots.points.reshape(*rows.shape, -1)
            columns["admissible"], remarks = judged_by_signs(points, system.variables, system._assumptions)
        table, notes = root_table(roots, shifts, unknowns, **columns), tuple(system._notes) * is_final
        with collector_paused():
            for k, member in enumerate(members.tolist()):
                own = slice(k * count, (k + 1) * count)
                results[member] = model._with_rows(table, own, model.warnings + remarks[k] + notes)
    return results


def _plain_blocks(family: Outline, doubles: NDArray, run: Run) -> Iterator[tuple[Indices, Indices]]:
    """Some plain members, and for each the rows of its roots among the run's ends."""
    ends, paths, count = run.endpoints, run.planned // len(doubles), family.root_count
    owners, is_true = ends.paths // paths, ends.paths % paths < paths - family.extraneous_count
    doubt = max(family.system._rounding.size if family.system._rounding else 0.0, DOUBT_OF_DOUBLES)
    is_firm = ends.condition < np.where(is_true, exposed_condition(doubt), TRUSTED_CONDITION)
    is_plain = (run.verdicts.reshape(-1, paths) == NONSINGULAR).all(axis=1) & ~may_be_residues(doubles)
    is_plain &= np.bincount(owners[is_true], minlength=len(doubles)) == count
    is_plain[owners[~is_firm | ends.singular | ~np.isfinite(ends.points).all(axis=1)]] = False
    size = max(_ROOTS_IN_A_TABLE // count, 1)
    for first in range(0, len(doubles), size):
        rows = np.arange(*np.searchsorted(owners, [first, first + size]))
        rows = rows[is_plain[owners[rows]]]
        if family.surplus and len(rows):
            members, places = np.unique(owners[rows], return_inverse=True)
            are_clear = family.surplus.are_told_apart(ends.take(rows), is_true[rows], doubles[members], places)
            is_plain[owners[rows[~are_clear]]] = False
            rows = rows[is_plain[owners[rows]] & is_true[rows]]
        if len(rows):
            yield owners[rows[::count]], rows.reshape(-1, count)
