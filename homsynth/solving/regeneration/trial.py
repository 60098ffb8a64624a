"""Let "auto" try regeneration where nearly all the paths of its best start system would be wasted.

Nothing tells in advance how many paths regeneration needs. So it gets one quick ascent, which is given up once it
would be no cheaper than the start system, and whose answer is kept only if the census confirms it.
"""

from contextlib import suppress
from dataclasses import replace

from homsynth.solving.options import SolverOptions
from homsynth.solving.regeneration.ascent import Problem, TooManyPathsError
from homsynth.solving.regeneration.search import QUICK, Attempt
from homsynth.solving.running.runs import Run
from homsynth.solving.settling.case import Findings
from homsynth.solving.start_choice import Start, path_cost, path_factor

# Tuned on matrix polynomials, Riccati equations, square roots of matrices, a Stewart-Gough platform and eco-8 in random
# coordinates. Regeneration won on these, at 22 to 152 paths to a root, and lost on a filter design at 11.
_PATHS_PER_ROOT = 20
_WORTH_A_TRIAL = 2e8
"""The least cost of the rival's paths, in about nanoseconds. Below it, a trial could save only tenths of a second."""
_TRIAL_SHARE = 0.75
_SHARE_WITHOUT_SAVINGS = 0.15
"""Of the rival's cost. While no path is dropped, each level has at least as many as the one before."""


def regenerate_if_cheaper(problem: Problem, rival: Start, options: SolverOptions) -> tuple[Run, Findings] | None:
    """The problem's case brings the census."""
    census = problem.case.census
    if not census or census.has_other_components or census.isolated_roots * _PATHS_PER_ROOT > rival.count:
        return None
    if problem.case.surplus or rival.count * path_cost(problem.square) < _WORTH_A_TRIAL:
        return None
    cost = rival.count * path_factor(rival)
    limited = replace(options, max_paths=min(int(_TRIAL_SHARE * cost), options.max_paths))
    with suppress(TooManyPathsError):
        trial = Attempt(problem, QUICK, limited, census, patience=_SHARE_WITHOUT_SAVINGS * cost)
        if trial.findings.is_confirmed or trial.findings.interrupted:
            return trial.outcome()
    return None
