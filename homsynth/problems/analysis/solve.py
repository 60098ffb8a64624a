"""Measure a linkage over all that its driver can take it through."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from homsynth._errors import InputError
from homsynth.linkages.balances import has_level_curve
from homsynth.linkages.defects import gravity
from homsynth.linkages.joints import GROUND, Joint
from homsynth.linkages.judging import judge
from homsynth.linkages.linkage import Linkage
from homsynth.linkages.motion import SAME_CONFIGURATION, LinkageMotion
from homsynth.linkages.planar import Pose, wrap
from homsynth.linkages.topologies.single_loop import ClosedFormMotion
from homsynth.numerics.arrays import Floats
from homsynth.problems.analysis.result import AnalysisResult, Output, amount
from homsynth.solving.options import SolverOptions
from homsynth.solving.result import PathCounts
from homsynth.tasks.model import unused_options

_NEARLY_SINGULAR = 0.02
"""A four-bar's links then lie within a degree or two of one line."""
_TIE = 1e-9


def analyse(
    assemblies: Sequence[Linkage],
    poses: Sequence[Pose] | None,
    tolerance: Mapping[str, float] | None,
    options: SolverOptions,
) -> AnalysisResult:
    """Of several ways to assemble one linkage, it takes the first that suits the poses best."""
    designs = (judge(linkage, poses, tolerance=tolerance) for linkage in assemblies)
    design = min(designs, key=lambda design: gravity(design.defect_details))
    if (motion := design.motion) is None:
        raise InputError(f"linkage: {design.defect_details[0].message}.")
    count: int | None
    if isinstance(motion, ClosedFormMotion):
        count, paths, notes = 1 if _stands_at(motion, motion.folds) else 2, PathCounts(), unused_options(options)
    else:
        # Imported here so that a closed form does not wait for Numba.
        from homsynth.problems.analysis.assemblies import count_assemblies

        count, paths, notes = count_assemblies(motion.kinematics.equations, options)

    ends = motion.between(motion.folds)
    low, high = ends or motion.whole
    crank_range = np.sort(motion.driver_values(motion.coordinates([low, high]))).tolist()
    output = _output(design.linkage)
    swing, time_ratio = _swing(motion, output, low, high)
    return AnalysisResult(
        design=design,
        poses=None if poses is None else tuple(poses),
        assemblies=count,
        crank_range=(crank_range[0], crank_range[1]) if ends else None,
        output=output,
        output_swing=swing,
        time_ratio=None if ends else time_ratio,
        transmission_angles=_transmission_range(motion, low, high),
        paths=paths,
        seed=options.seed if paths.tracked else None,
        warnings=(*_warnings(motion, low, high), *notes),
    )


def _stands_at(motion: LinkageMotion, phases: Sequence[float]) -> bool:
    return any(abs(wrap(phase - motion.start)) <= SAME_CONFIGURATION for phase in phases)


def _output(linkage: Linkage) -> Output:
    """The body. In a single loop, whatever the body, it is the other link on the ground: the rocker or the slider."""
    grounded: dict[str, Joint] = {j.other(GROUND): j for j in linkage.joints if GROUND in j.links}
    others = [link for link, joint in grounded.items() if joint.name != linkage.driver]
    link = others[0] if len(linkage.joints) == len(linkage.links) else linkage.body
    return Output(link, grounded[link] if link in grounded and grounded[link].slides else None)


def _extremes(motion: LinkageMotion, measures: Callable[[Floats], Floats], low: float, high: float) -> Floats:
    """The coordinates at the two ends, and then wherever a measure turns back."""
    return motion.coordinates([low, high, *(zero.place for zero in motion.turns(measures, low, high))])


def _swing(motion: LinkageMotion, output: Output, low: float, high: float) -> tuple[float | None, float | None]:
    """The output's swing, and the ratio of the driver's motion on the slow stroke to that on the quick one."""
    unit = motion.kinematics.equations.size if output.slide else 1.0
    extremes = _extremes(motion, lambda at: output.values(motion.kinematics, at)[None] / unit, low, high)
    values = output.values(motion.kinematics, extremes) / unit
    if output.slide and _runs_off(motion, low, high):
        return None, None
    if not output.slide and np.ptp(values) >= math.tau - _TIE:
        return math.tau, None
    turns = values[2:]
    ends = [extremes[0, 2:][np.abs(turns - extreme) <= _TIE] for extreme in (values.min(), values.max())]
    if not all(len(end) == 1 for end in ends):  # it stands still, or makes several equal strokes in a cycle
        return float(unit * np.ptp(values)), None
    one_way = abs(ends[0][0] - ends[1][0])
    other_way = abs(extremes[0, 1] - extremes[0, 0]) - one_way
    return float(unit * np.ptp(values)), float(max(one_way, other_way) / max(min(one_way, other_way), _TIE))


def _transmission_range(motion: LinkageMotion, low: float, high: float) -> tuple[float, float] | None:
    if not (dyads := motion.kinematics.dyads):
        return None
    extremes = _extremes(motion, lambda at: np.cos(motion.transmission_angles(at)), low, high)
    readings = []
    for dyad, angles in zip(dyads, motion.transmission_angles(extremes), strict=True):
        # A slide has two normals. Measure from the one that makes the least angle the worst.
        mirrored = any(joint.slides for joint in dyad) and angles.min() + angles.max() > math.pi
        readings.append(math.pi - angles if mirrored else angles)
    return float(np.min(readings)), float(np.max(readings))


def _runs_off(motion: LinkageMotion, low: float, high: float) -> bool:
    return not motion.closed and min(abs(low), abs(high - math.pi)) <= SAME_CONFIGURATION


def _least_singular_value(motion: LinkageMotion, low: float, high: float) -> float:
    """Of the loop equations. Their columns are scaled to one length, so only the links' directions count."""
    jacobians = motion.kinematics.equations.evaluate(motion.coordinates(motion.samples_between(low, high)).T)[1]
    lengths = np.linalg.norm(jacobians, axis=1, keepdims=True).max(axis=0)
    return float(np.linalg.svd(jacobians / np.maximum(lengths, _TIE), compute_uv=False).min())


def _warnings(motion: LinkageMotion, low: float, high: float) -> Iterator[str]:
    kinematics = motion.kinematics
    crossings = [low + (phase - low) % math.tau for phase in motion.change_points]
    if met := [phase for phase in crossings if phase <= high + SAME_CONFIGURATION]:
        values = np.sort(motion.driver_values(motion.coordinates(met))).tolist()
        places = " and at ".join(dict.fromkeys(amount(value, kinematics.driver.slides) for value in values))
        yield (
            f"The linkage has a change point with the driver at {places}"
            ", which it can leave in more than one way. The figures hold if it goes straight on, but the driver alone "
            "cannot make it do so."
        )
    elif motion.closed and _least_singular_value(motion, low, high) < _NEARLY_SINGULAR:
        yield "The linkage passes close to a change point. Clearance or a slight error can change how it moves."
    if _stands_at(motion, motion.folds):
        yield "The linkage stands at a dead point, which it can leave in two ways. The figures are for one of them."
    if motion.lost:
        yield "The motion could not be followed to its end, so the linkage may go farther than the figures say."
    elif _runs_off(motion, low, high):
        yield "A slide runs off without limit at an end of the driver's range."
    elif not motion.folds and (turns := round(np.ptp(motion.coordinates([low, high])[0]) / math.tau)) > 1:
        yield f"The linkage returns to where it stands only after {turns} turns of the driver."
    if has_level_curve(motion):
        yield "The linkage balances all along a part of its motion, where no spring bends. Those poses are not listed."
