"""Spare a run its paths in double-double, when those in doubles have found all the roots that the census counts.

Such paths mostly diverge, and each step of theirs costs as much as five others. They also need a kernel of their own.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from homsynth._allowance import TooCostlyError
from homsynth.census.count import Census
from homsynth.solving.ends.endpoints import Endpoints
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.runs import Paths, Run, track_all, track_with_detours
from homsynth.solving.settling.case import TRUSTED_CONDITION, Case
from homsynth.solving.start_choice import path_cost

_BRIEF_RUN = 1e8
"""In about nanoseconds. A run that is not spared repeats some paths, so a longer one must have its census already."""
_CENSUS_WORK = 3e7


def track_sparingly(source: Paths, case: Case, options: SolverOptions, may_count: bool) -> tuple[Run, Case]:
    """`may_count` allows a census to be taken for the purpose. The case that is returned has the one that was met."""
    census, is_met = case.census, False

    def suffice(ends: Endpoints) -> bool:
        nonlocal census, is_met
        if ends.singular.any() or (ends.condition >= TRUSTED_CONDITION).any():
            return False
        with suppress(TooCostlyError):
            census = census or Census(case.system, np.random.default_rng([options.seed, 4]), _CENSUS_WORK)
            is_met = census.is_exact and not census.has_other_components and census.isolated_roots == len(ends.paths)
        return is_met

    is_brief = source.count * path_cost(case.system) < _BRIEF_RUN
    is_hopeful = not census.has_other_components if census else may_count and is_brief
    run = track_all(source, options, suffice if is_hopeful and not case.surplus else None)
    return (run, replace(case, census=census)) if is_met else (track_with_detours(source, options, run), case)
