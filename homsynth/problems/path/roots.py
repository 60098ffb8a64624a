"""Track the shipped start solutions to a path task, and pick out the roots that can be built."""

from typing import NamedTuple

import numpy as np

from homsynth.numerics.arrays import Complexes
from homsynth.problems.path.sections import section_paths
from homsynth.problems.path.starts import path_family
from homsynth.solving.ends.assembly import count_paths, path_warnings
from homsynth.solving.families.family import track_member
from homsynth.solving.options import SolverOptions
from homsynth.solving.result import PathCounts
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.runs import track_with_detours

SAME_ROOT = 1e-8
_SAME_SINGULAR_ROOT = 1e-6
_FORMS = 6
"""Of a nine-point root: three cognates, each with its dyads in either order."""


class PathRoots(NamedTuple):
    real: list[Complexes]
    """Each root whose partners are conjugates, once."""
    nonsingular: int
    paths: PathCounts
    warnings: list[str]
    interrupted: bool


def _is_fresh(parameters: Complexes, options: SolverOptions) -> bool:
    """Logs with no such choice on record are of a run that moved the points themselves, and it goes on that way."""
    has_logs = options.checkpoint and options.checkpoint.has_unread_logs
    return bool(lasting(options, ("follows sections", parameters), not has_logs))


def path_roots(point_count: int, parameters: Complexes, options: SolverOptions) -> PathRoots:
    source = section_paths(parameters, options) if point_count == 9 and _is_fresh(parameters, options) else None
    run = track_with_detours(source, options) if source else track_member(path_family(point_count), parameters, options)

    points, singular = run.endpoints.points, run.endpoints.singular
    tolerances = np.where(singular, _SAME_SINGULAR_ROOT, SAME_ROOT) * np.abs(points).max(axis=1)
    is_real = np.abs(points[:, 1::2] - points[:, ::2].conj()).max(axis=1) <= tolerances
    real = list(points[is_real & ~singular])
    for point, tolerance in zip(points[is_real & singular], tolerances[is_real & singular], strict=True):
        if not real or np.abs(np.array(real) - point).max(axis=1).min() > tolerance:
            real.append(point)

    paths = count_paths(run.verdicts)
    warnings = path_warnings(paths, run.planned)
    if paths.singular:
        warnings.append(
            f"The points are special: {paths.singular} of the paths ended at singular roots. The real ones are listed, "
            "but if endlessly many linkages fit, the list holds at most samples of them."
        )
    if point_count == 9 and (lacking := _FORMS * paths.nonsingular - int(np.count_nonzero(~singular))):
        warnings.append(
            f"{lacking} roots are not counted. They are cognates of roots whose coupler has no length in doubles, "
            "and none is a linkage."
        )
    return PathRoots(real, int(np.count_nonzero(~singular)), paths, warnings, run.interrupted)
