"""Find a compliant four-bar's equilibria by homotopy, and complete and classify them by a sweep of its energy."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from homsynth._errors import Interrupted
from homsynth.linkages.fourbar_arcs import exact_shape, fourbar_arcs, joint_angles, link_angles
from homsynth.linkages.planar import Pose, wrap
from homsynth.linkages.statics.joined_arcs import JoinedArcs
from homsynth.linkages.statics.landscape import Barrier, Landscape, Rest
from homsynth.linkages.statics.profiles import Loads
from homsynth.linkages.statics.torque_curve import torque_samples
from homsynth.numerics.arrays import Floats, wrapped
from homsynth.problems.equilibria.equations import statics_system
from homsynth.problems.equilibria.refinement import refined_deflections
from homsynth.problems.equilibria.result import CurvePoint, EquilibriaResult, Equilibrium
from homsynth.problems.shared.design_equations import solve_design_equations
from homsynth.problems.shared.sprung_fourbar import StaticsProblem
from homsynth.problems.shared.torque_fit import fit_torque
from homsynth.solving.ends.assembly import NOT_ISOLATED
from homsynth.solving.options import SolverOptions
from homsynth.solving.result import SolveResult

_SAME_EQUILIBRIUM = 1e-6
_NO_DEFLECTION = 1e-12
_NEARLY_A_CHANGE_POINT = 1e-4  # relative to the longest link


def solve_equilibria(problem: StaticsProblem, options: SolverOptions) -> EquilibriaResult:
    system = statics_system(problem, fit_torque())
    try:
        roots = solve_design_equations(system, options)
    except Interrupted as interruption:
        raise Interrupted(_interpret(problem, interruption.result, system.total_degree, options)) from None
    return _interpret(problem, roots, system.total_degree, options)


def _interpret(problem: StaticsProblem, roots: SolveResult, degree: int, options: SolverOptions) -> EquilibriaResult:
    shape, scale = exact_shape(problem.fourbar.lengths), problem.load_scale
    loads = Loads(tuple(stiffness / scale for stiffness in problem.stiffnesses), problem.crank_torque / scale)
    motion = JoinedArcs(fourbar_arcs(shape), joint_angles(problem.free_link_angles))
    landscape = Landscape(motion, loads)
    rests = landscape.rests()
    refined = refined_deflections(roots.real_solutions, shape, motion.free_angles, loads)

    equilibria = [_equilibrium(problem, motion, rest, refined) for rest in rests]
    equilibria.sort(key=lambda e: (not e.reachable, e.circuit, round(abs(e.ground_deflections[0]), 8), e.deflections))
    # Whether the polynomials' roots are isolated says nothing of the true springs; the sweep settles that below.
    warnings = [warning for warning in roots.warnings if warning != NOT_ISOLATED]
    warnings += _change_point_warnings(problem, motion)
    if landscape.has_level_arc:
        warnings.append(
            "The linkage balances all along a part of its motion, where no spring bends. Those poses are not listed."
        )
    else:
        warnings += [
            f"The homotopy finds an equilibrium with the crank at {_crank_degrees(problem, motion.free_angles + bends)}"
            " degrees that the sweep cannot confirm. It is not listed."
            for bends in refined
            if not any(_same(bends, rest.deflections) for rest in rests)
        ]
    if options.certify:
        warnings.append(
            "certify proves the roots of the polynomial equations, but not that the list of exact equilibria is "
            "complete. That rests on the sweep."
        )
    return EquilibriaResult(
        fourbar=problem.fourbar,
        free_pose=problem.free_pose,
        springs=problem.springs,
        ground_springs=problem.ground_springs,
        crank_torque=problem.crank_torque,
        equilibria=tuple(equilibria),
        torque_curve=tuple(_torque_curve(problem, motion, loads)),
        total_degree=degree,
        nonsingular_roots=len(roots.nonsingular_solutions),
        real_roots=len(roots.real_solutions),
        paths=roots.paths,
        seed=roots.seed,
        warnings=tuple(warnings),
    )


def _equilibrium(problem: StaticsProblem, motion: JoinedArcs, rest: Rest, refined: Sequence[Floats]) -> Equilibrium:
    bends = rest.deflections
    match = next((other for other in refined if _same(other, bends)), None)
    if match is not None:
        bends = bends + wrapped(match - bends)
    bends = np.where(np.abs(bends) < _NO_DEFLECTION, 0.0, bends)
    crank, first, second, rocker = bends.tolist()
    return Equilibrium(
        angle=_crank_direction(problem, motion.free_angles + bends),
        pose=_pose(problem, motion.free_angles + bends) if bends.any() else problem.free_pose,
        deflections=(first, second),
        ground_deflections=(crank, rocker),
        energy=float(Loads(problem.stiffnesses).energy(bends)),
        stable=rest.stable,
        reachable=rest.reachable,
        circuit=1 if rest.on_free_circuit else 2,
        barriers=tuple(Barrier(height * problem.load_scale, rotation) for height, rotation in rest.barriers),
        found_by="sweep" if match is None else "homotopy",
    )


def _torque_curve(problem: StaticsProblem, motion: JoinedArcs, loads: Loads) -> Iterator[CurvePoint]:
    samples, torques = torque_samples(motion, loads)
    for bends, energy, torque in zip(samples, loads.energy(samples).tolist(), torques.tolist(), strict=True):
        yield CurvePoint(
            float(bends[0]),
            _pose(problem, motion.free_angles + bends),
            energy * problem.load_scale,
            None if math.isnan(torque) else torque * problem.load_scale,
        )


def _change_point_warnings(problem: StaticsProblem, motion: JoinedArcs) -> Iterator[str]:
    shortest, second, third, longest = sorted(problem.fourbar.lengths.normalized)
    margin = abs(shortest + longest - second - third)
    if points := motion.change_points:
        angles = " and ".join(sorted({_crank_degrees(problem, joints) for joints in points}, key=float))
        yield (
            f"The linkage has a change point, where all four links lie in one line, with the crank at {angles} "
            "degrees. It can go on from there in either of two ways, and both count as reachable."
        )
    elif margin < _NEARLY_A_CHANGE_POINT:
        yield (
            f"The linkage is close to having a change point: its lengths miss one by {margin:.1g} of the longest link. "
            "Clearance or a slight error in a length can change which equilibria exist and are reachable."
        )


def _same(first: Floats, second: Floats) -> bool:
    return bool(np.abs(wrapped(first - second)).max() < _SAME_EQUILIBRIUM)


def _pose(problem: StaticsProblem, joints: Floats) -> Pose:
    x, y, angle = problem.fourbar.pose_at(link_angles(joints))
    return Pose(x, y, wrap(angle))


def _crank_direction(problem: StaticsProblem, joints: Floats) -> float:
    angle = float(problem.ground_direction + joints[0]) % math.tau
    return 0.0 if math.tau - angle < 1e-10 else angle


def _crank_degrees(problem: StaticsProblem, joints: Floats) -> str:
    return f"{round(math.degrees(_crank_direction(problem, joints)), 3):g}"
