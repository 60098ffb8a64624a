"""Sweep a spherical Young mechanism's energy for its equilibria, barriers, torques and stresses."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from homsynth._errors import refusal_in
from homsynth.linkages.spherical.fourbar import Axis, SphericalFourBar, as_axis, chain_axes
from homsynth.linkages.statics.landscape import Landscape, Rest
from homsynth.linkages.statics.torque_curve import largest_deflection, peak_torque, torque_samples
from homsynth.numerics.arrays import Floats
from homsynth.problems.spherical.measures import BeamLoad, Snap, SphericalCurvePoint, SphericalEquilibrium
from homsynth.problems.spherical.models import SprungMotion, sprung_motion
from homsynth.problems.spherical.problem import YoungMechanism
from homsynth.problems.spherical.result import SphericalYoungResult
from homsynth.problems.spherical.tolerance import is_overbent, tolerance_report, tolerance_warnings

_NO_DEFLECTION = 1e-11
_ONE_SPRING_RANGE = math.radians(60)


def analyse(mechanism: YoungMechanism, tolerance: float) -> SphericalYoungResult:
    """`tolerance` is the error in each link's length. With 0, there is no report on it."""
    if (model := sprung_motion(mechanism)) is None:
        raise refusal_in("free_angle", "the links cannot be assembled with the input at this angle.")

    def order(rest: Rest) -> tuple[bool, bool, bool, float]:
        bent = bool(np.abs(rest.deflections).max() > 1e-7)
        return bent, is_overbent(rest), _branch(model, rest.deflections) != mechanism.branch, abs(rest.deflections[0])

    rests = sorted(Landscape(*model).reachable_rests(), key=order)
    equilibria = tuple(_equilibrium(mechanism, model, rest) for rest in rests)
    report = tolerance_report(mechanism, rests, tolerance) if tolerance else None
    loads = tuple(_beam_loads(mechanism, equilibria))
    return SphericalYoungResult(
        model=mechanism.model,
        radius=mechanism.radius,
        fourbar=SphericalFourBar.of_arcs(mechanism.arcs),
        free_angle=mechanism.free_angle,
        branch=mechanism.branch,
        springs=mechanism.springs,
        input_limits=mechanism.circuit.crank_limits,
        dead_point_margin=mechanism.dead_point_margin,
        equilibria=equilibria,
        torque_curve=tuple(_curve(mechanism, model)),
        beam_loads=loads,
        tolerance=report,
        planar_equilibria=None,
        warnings=(*_warnings(mechanism, loads), *(tolerance_warnings(report) if report else ())),
    )


def _equilibrium(mechanism: YoungMechanism, model: SprungMotion, rest: Rest) -> SphericalEquilibrium:
    bends = np.where(np.abs(rest.deflections) < _NO_DEFLECTION, 0.0, rest.deflections)
    first, second = bends[model.spring_joints].tolist()
    angle = _input_angle(mechanism, bends[0])
    return SphericalEquilibrium(
        angle=angle,
        branch=_branch(model, bends) if bends.any() else mechanism.branch,
        energy=float(model.loads.energy(bends)) * max(mechanism.springs),
        stable=rest.stable,
        deflections=(first, second),
        overbent=is_overbent(rest),
        stresses=_stresses(mechanism, (first, second)),
        moving_axes=_moving_axes(mechanism, model, bends[None])[0],
        barriers=tuple(_snaps(mechanism, model, rest)),
    )


def _snaps(mechanism: YoungMechanism, model: SprungMotion, rest: Rest) -> Iterator[Snap]:
    scale = max(mechanism.springs)
    for barrier, legs in zip(rest.barriers, rest.climbs, strict=True):
        peak = peak_torque(*model, legs)
        first, second = (largest_deflection(*model, legs, joint) for joint in model.spring_joints)
        yield Snap(
            height=barrier.height * scale,
            summit_angle=_input_angle(mechanism, rest.deflections[0] + barrier.crank_rotation),
            peak_torque=peak[0] * scale if peak else None,
            peak_angle=_input_angle(mechanism, peak[1]) if peak else None,
            largest_deflections=(first, second),
        )


def _curve(mechanism: YoungMechanism, model: SprungMotion) -> Iterator[SphericalCurvePoint]:
    scale = max(mechanism.springs)
    samples, torques = torque_samples(*model, limit=math.tau)
    for bends, torque, axes in zip(samples, torques, _moving_axes(mechanism, model, samples), strict=True):
        first, second = bends[model.spring_joints].tolist()
        yield SphericalCurvePoint(
            mechanism.free_angle + float(bends[0]),
            _branch(model, bends),
            float(model.loads.energy(bends)) * scale,
            None if math.isnan(torque) else float(torque) * scale,
            (first, second),
            axes,
        )


def _beam_loads(mechanism: YoungMechanism, equilibria: Sequence[SphericalEquilibrium]) -> Iterator[BeamLoad]:
    """Over the easiest way out of each stable equilibrium."""
    wells = [each for each in equilibria if each.stable and each.barriers and not each.overbent]
    if mechanism.beams is None or len(wells) < 2:
        return
    largest = np.max([well.barriers[0].largest_deflections for well in wells], axis=0).tolist()
    for beam, length, bend in zip(mechanism.beams, mechanism.beam_lengths, largest, strict=True):
        yield BeamLoad(bend, beam.root_moment(length, bend), beam.stress(length, bend))


def _stresses(mechanism: YoungMechanism, bends: tuple[float, float]) -> tuple[float, float] | None:
    if mechanism.beams is None:
        return None
    first, second = (
        beam.stress(length, bend)
        for beam, length, bend in zip(mechanism.beams, mechanism.beam_lengths, bends, strict=True)
    )
    return None if first is None or second is None else (first, second)


def _warnings(mechanism: YoungMechanism, loads: Sequence[BeamLoad]) -> Iterator[str]:
    if mechanism.model == "paper":
        yield (
            'model "paper" repeats the published formulas, which do not measure how far the joints turn. '
            'For a mechanism that you will build, use "dihedral".'
        )
    if mechanism.arcs.has_change_point:
        yield (
            "The linkage has a change point, where all four links lie on one great circle. It can go on from there "
            "in either of two ways, and both count as reachable."
        )
    for index, beam in enumerate(mechanism.beams or ()):
        name = ("input", "output")[index]
        if beam.width and beam.thickness and beam.thickness < beam.width:
            yield f"The {name} beam is wider than it is thick, so it bends most easily out of the sphere."
        if loads and loads[index].deflection > _ONE_SPRING_RANGE:
            yield (
                f"The {name} beam bends by {math.degrees(loads[index].deflection):.0f} degrees. Beyond "
                f"{math.degrees(_ONE_SPRING_RANGE):.0f}, one spring is only a rough model of it."
            )
        if loads and (stress := loads[index].stress) is not None:
            yield from (f"The {name} beam: {warning}" for warning in beam.material.warnings(stress))


def _input_angle(mechanism: YoungMechanism, turned: float) -> float:
    angle = float(mechanism.free_angle + turned) % math.tau
    return 0.0 if math.tau - angle < 1e-10 else angle


def _branch(model: SprungMotion, bends: Floats) -> int:
    """A dead point lies on both branches, and is given to the first."""
    return 1 if math.sin(model.motion.free_angles[2] + bends[2]) <= _NO_DEFLECTION else -1


def _moving_axes(mechanism: YoungMechanism, model: SprungMotion, bends: Floats) -> list[tuple[Axis, Axis]]:
    """For each row of `bends`."""
    _, first, second, _ = chain_axes(mechanism.arcs, np.cumsum((model.motion.free_angles + bends).T[:2], axis=0))
    return list(zip(map(as_axis, first), map(as_axis, second), strict=True))
