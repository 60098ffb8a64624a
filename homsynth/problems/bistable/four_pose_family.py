"""The polynomial four-pose problem as a family, whose generic roots ship with the package.

The unknowns of each dyad are x and y of `four_pose_problem`, their conjugates X and Y as unknowns of their own, and the
cosine and sine of its spring's deflection at each later pose. The last unknown is k1/k2. These 21 equations are the
paper's 27 without the velocities.
"""

from functools import cache
from pathlib import Path

import numpy as np

from homsynth.numerics.arrays import Floats
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.bistable.four_pose_problem import FourPoseProblem
from homsynth.problems.bistable.four_pose_refinement import ExactFourPoses, dyads_of
from homsynth.problems.bistable.refinement import Complexes
from homsynth.problems.shared.torque_fit import TorqueFit
from homsynth.solving.families.family import Family, load_family, track_member
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.runs import Run

FAMILY_FILE = Path(__file__).with_name("four_pose_family.json")
_PER_DYAD = 10


@cache
def shipped_family() -> Family:
    return load_family(FAMILY_FILE, [exchange_dyads])


def track_family(values: list[complex], options: SolverOptions) -> Run:
    """One path for each pair of roots that exchange the dyads."""
    return track_member(shipped_family(), values, options)


def exchange_dyads(root: Complexes) -> Complexes:
    return np.concatenate([root[_PER_DYAD:-1], root[:_PER_DYAD], 1 / root[-1:]])


def four_pose_system() -> System:
    return stated_system(four_pose_equations)


def four_pose_equations(sp: Algebra) -> Equations:
    """The parameters are, for each later pose, the turn a, the shift d and e = a conj(d); and the torque's fit."""
    dyads = [sp.symbols(f"x{i} y{i} X{i} Y{i} c{i}(1:4) s{i}(1:4)") for i in (1, 2)]
    ratio, fit = sp.symbols("ratio"), sp.symbols("fit1:4")
    turns, shifts, conjugates = (sp.symbols(f"{name}1:4") for name in "ade")
    (x1, y1, X1, Y1), (x2, y2, X2, Y2) = (dyad[:4] for dyad in dyads)
    h, H = y2 * x1 - y1 * x2, Y2 * X1 - Y1 * X2
    polynomials = []
    for j, (a, d, e) in enumerate(zip(turns, shifts, conjugates, strict=True)):
        torques, bends = [], []
        for x, y, X, Y, *angles in dyads:
            c, s = angles[j], angles[3 + j]
            u, U = c + sp.I * s, c - sp.I * s  # the link turns by a U
            # A conjugate equation is multiplied by a, since conj(a) = 1/a.
            polynomials += [a + d * x + (a - 1) * y - a * U, 1 + e * X + (1 - a) * Y - u, c**2 + s**2 - 1]
            torques.append(s * (fit[0] + fit[1] * c + fit[2] * c**2))  # eq. 15
            bends.append((u, a**2 * U))
        (u1, v1), (u2, v2) = bends
        polynomials.append(ratio * torques[0] * (u2 * X1 * h - v2 * x1 * H) + torques[1] * (u1 * X2 * h - v1 * x2 * H))
    return Equations(polynomials, [*dyads[0], *dyads[1], ratio], [*turns, *shifts, *conjugates, *fit])


def parameter_values(problem: FourPoseProblem, fit: TorqueFit) -> list[complex]:
    conjugates = problem.turns * problem.shifts.conj()
    return [*problem.turns.tolist(), *problem.shifts.tolist(), *conjugates.tolist(), *fit.coefficients]


def root_deflections(roots: Complexes) -> Complexes:
    """For roots in rows, the complex deflections, indexed by spring, later pose and root."""
    dyads = roots[:, :-1].T.reshape(2, _PER_DYAD, -1)
    with np.errstate(all="ignore"):
        return -1j * np.log(dyads[:, 4:7] + 1j * dyads[:, 7:])


def as_root(problem: FourPoseProblem, candidate: Floats) -> Complexes:
    """The polynomials' unknowns for one real candidate."""
    angles = ExactFourPoses(problem).deflections(candidate[:, None])[..., 0]
    dyads = dyads_of(candidate).reshape(2, 2)
    return np.append(np.hstack([dyads, dyads.conj(), np.cos(angles), np.sin(angles)]), np.tan(candidate[8]))
