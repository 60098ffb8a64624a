"""The ways into bistable synthesis. Input is checked before Numba loads."""

import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from homsynth._errors import InputError, Interrupted, refusal
from homsynth.linkages.planar import Pose
from homsynth.problems.bistable.arguments import BistableArguments, ThreePoses
from homsynth.problems.bistable.choices import FreeChoices
from homsynth.problems.bistable.exploration_result import BistableExploration
from homsynth.problems.bistable.problem import three_pose_problem
from homsynth.problems.bistable.requirements import Requirements, best_first
from homsynth.problems.bistable.result import BistableResult
from homsynth.problems.bistable.sizing import FlexureSizing
from homsynth.problems.shared.torque_fit import DEFAULT_MAX_DEFLECTION, TorqueFit
from homsynth.solving.options import DEFAULT_SEED, Progress, SolverOptions
from homsynth.solving.result import PathCounts
from homsynth.tasks.model import checked, unused_options

_Answer = TypeVar("_Answer", BistableResult, BistableExploration)


def synthesize_bistable(
    poses: Sequence[Sequence[float]],
    *,
    springs: Sequence[float] | None = None,
    crank_rotations: Sequence[float] | None = None,
    stability: Sequence[str] | None = None,
    max_deflection: float = DEFAULT_MAX_DEFLECTION,
    bounds: Mapping[str, Any] | None = None,
    snap_torque: float | None = None,
    snap_force: float | None = None,
    pins: Sequence[Sequence[float]] | None = None,
    flexures: FlexureSizing | None = None,
    torque_fit: TorqueFit | None = None,
    certify: bool = False,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    backend: str = "native",
    progress: Progress | bool | None = None,
) -> BistableResult:
    """Find every four-bar with springs at its moving pivots that balances at three or four poses. Angles are radians.

    Two poses are two rests. They leave a family of linkages, of which a search gives the best.

    Args:
        poses: Each (x, y, angle). The springs are relaxed at the first. Two or four poses take no `crank_rotations`,
            and four no `springs`.
        springs: (k1, k2) in torque per radian, at the crank's tip and at the rocker's.
        crank_rotations: From the first pose to the second and to the third.
        stability: "stable" or "unstable" for each pose. By default they alternate, from "stable".
        max_deflection: The most that a usable design bends a spring, up to half a turn.
        bounds: The keys of a task's table `[bounds]`.
        snap_torque: Scale each design's springs so that this crank torque snaps it over.
        snap_force: The least push at the body's origin, in newtons, that snaps the part over in either direction.
        pins: With two poses, the two ground pivots, each (x, y).
        flexures: Make parts of the best designs.
        torque_fit: The polynomial stand-in for a spring's torque, from `fit_torque`.
        certify: With three poses, search the exact equations to prove that no design is missing.
        seed: Of the solver's random choices. The same seed gives the same answer.
        threads: How many to use. None takes one for each processor. The answer does not depend on it.
        backend: Who tracks the paths: "native" or "phcpy".
        progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once a
            run gets long.

    Returns:
        Every design. Those that miss `stability`, `max_deflection` or `bounds` are listed too, with their defects.

    Examples:
        >>> poses = [(150.156, 267.895, -0.2169), (316.887, 55.6, -0.9826), (298.923, -77.1482, -1.5166)]
        >>> result = homsynth.synthesize_bistable(poses, springs=(5.022, 1), crank_rotations=(-0.9283, -1.3167))
        >>> result.usable_designs[0].stability
        ('stable', 'unstable', 'stable')
    """
    options = SolverOptions(seed=seed, threads=threads, progress=progress, backend=backend, certify=certify)
    arguments = BistableArguments.from_arguments(
        poses=poses,
        springs=springs,
        crank_rotations=crank_rotations,
        stability=stability,
        max_deflection=max_deflection,
        bounds={} if bounds is None else bounds,
        snap_torque=snap_torque,
        snap_force=snap_force,
        pins=pins,
    )
    requirements, free = arguments.requirements(_sizing(flexures)), arguments.choices()
    if _is_explored(arguments.poses, free, requirements):
        raise refusal(
            "springs",
            "and crank_rotations must each be two numbers for three poses. "
            "To leave one out or give a range, call explore_bistable.",
        )
    return _synthesized(arguments.poses, free, requirements, options, torque_fit)


def explore_bistable(
    poses: Sequence[Sequence[float]],
    *,
    springs: Any = None,
    crank_rotations: Any = None,
    samples: int | None = None,
    stability: Sequence[str] | None = None,
    max_deflection: float = DEFAULT_MAX_DEFLECTION,
    bounds: Mapping[str, Any] | None = None,
    snap_torque: float | None = None,
    snap_force: float | None = None,
    flexures: FlexureSizing | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | bool | None = None,
) -> BistableExploration:
    """Map the free choices of three poses, and short-list unlike designs. Angles are radians.

    Args:
        poses: Three, each (x, y, angle). The springs are relaxed at the first.
        springs: k1 and k2, each a number or a range (low, high). By default k1/k2 runs from 0.1 to 10.
        crank_rotations: To the second pose and to the third, each a number or a range. By default, all that bend spring
            1 by less than `max_deflection`.
        samples: How many values to try along each range.
        stability: "stable" or "unstable" for each pose. By default they alternate, from "stable".
        max_deflection: The most that a usable design bends a spring, up to half a turn.
        bounds: The keys of a task's table `[bounds]`.
        snap_torque: Scale each design's springs so that this crank torque snaps it over.
        snap_force: The least push at the body's origin, in newtons, that snaps the part over in either direction.
        flexures: Make parts of the best designs.
        seed: Of the solver's random choices. The same seed gives the same answer.
        threads: How many to use. None takes one for each processor. The answer does not depend on it.
        progress: Whether to show progress, or a function to call with the paths done and in all. None shows it once a
            run gets long.

    Examples:
        >>> poses = [(150.156, 267.895, -0.2169), (316.887, 55.6, -0.9826), (298.923, -77.1482, -1.5166)]
        >>> survey = homsynth.explore_bistable(poses, springs=[(2, 8), 1], crank_rotations=(-0.93, -1.32), samples=5)
        >>> survey.designs[0].usable
        True
    """
    options = SolverOptions(seed=seed, threads=threads, progress=progress)
    arguments = BistableArguments.from_arguments(
        poses=checked(ThreePoses, poses, "poses"),
        springs=springs,
        crank_rotations=crank_rotations,
        samples=samples,
        stability=stability,
        max_deflection=max_deflection,
        bounds={} if bounds is None else bounds,
        snap_torque=snap_torque,
        snap_force=snap_force,
    )
    requirements, free = arguments.requirements(_sizing(flexures)), arguments.choices()
    if requirements.is_one_piece:
        raise refusal("mount", 'is "one-piece", whose four springs have no map. Call synthesize_bistable.')
    if free.fixed:
        raise refusal("springs", "and crank_rotations are both fixed, so nothing is left to explore.")
    return _explored(arguments.poses, free, requirements, options)


def solve_bistable(
    poses: Sequence[Pose], free: FreeChoices, requirements: Requirements, options: SolverOptions
) -> BistableResult | BistableExploration:
    solve = _explored if _is_explored(poses, free, requirements) else _synthesized
    return solve(poses, free, requirements, options)


def _is_explored(poses: Sequence[Pose], free: FreeChoices, requirements: Requirements) -> bool:
    return len(poses) == 3 and not free.fixed and not requirements.is_one_piece


def _explored(
    poses: Sequence[Pose], free: FreeChoices, requirements: Requirements, options: SolverOptions
) -> BistableExploration:
    from homsynth.problems.bistable.exploration import NONE_USABLE, explore, score

    result = _finished(explore(poses, free, requirements, options), free, requirements, options)
    warnings = tuple(text for text in result.warnings if text != NONE_USABLE or not result.usable_designs)
    return replace(result, scores=tuple(map(score, result.designs)), warnings=warnings)


def _synthesized(
    poses: Sequence[Pose],
    free: FreeChoices,
    requirements: Requirements,
    options: SolverOptions,
    torque_fit: TorqueFit | None = None,
) -> BistableResult:
    if len(poses) == 2 or requirements.is_one_piece:  # Springs are left to choose, so the designs form a family.
        warnings = (*unused_options(options), *requirements.warnings)
        none = BistableResult(
            tuple(poses), (), 0, 0, 0, PathCounts(), options.seed, None, warnings, None, requirements.sizing
        )
        return _finished(none, free, requirements, options)
    if len(poses) == 4:
        from homsynth.problems.bistable.four_pose_problem import four_pose_problem
        from homsynth.problems.bistable.four_poses import solve_four_poses

        result = solve_four_poses(four_pose_problem(poses), requirements, options, torque_fit)
        return _finished(result, None, requirements, options)
    rotations = [allowed.low for allowed in free.rotations if allowed]
    problem = three_pose_problem(poses, [allowed.low for allowed in free.springs], rotations)

    from homsynth.problems.bistable.three_poses import solve_three_poses, turn_warnings

    result = _finished(solve_three_poses(problem, requirements, options, torque_fit), None, requirements, options)
    return replace(result, warnings=(*result.warnings, *turn_warnings(result.designs, rotations)))


def _finished(result: _Answer, free: FreeChoices | None, requirements: Requirements, options: SolverOptions) -> _Answer:
    """With its parts, and its designs in their order. With `free`, better designs are sought within those choices."""
    sizing = requirements.sizing
    if result.torque_fit and not (sizing and sizing.parts != 0 and requirements.has_second_rest):
        return replace(result, designs=best_first(result.designs))

    from homsynth.problems.bistable.cutting import cut

    designs, advice, interrupted = cut(result.designs, result.poses, free, requirements, options)
    result = replace(result, designs=designs, advice=advice)
    if interrupted:
        raise Interrupted(result._warned("Interrupted while parts were drawn, so better ones may exist."))
    return result


def _sizing(flexures: object) -> FlexureSizing | None:
    if flexures is not None and not isinstance(flexures, FlexureSizing):
        raise InputError(f"flexures must be a FlexureSizing, but it is {reprlib.repr(flexures)}.")
    return flexures
