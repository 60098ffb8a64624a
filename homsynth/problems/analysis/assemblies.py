"""Every way to assemble a linkage with its driver held, from the solver's roots of the loop equations."""

from typing import Any, NamedTuple

import numpy as np

from homsynth.linkages.loops import LoopEquations
from homsynth.polynomials.stating import Algebra, Equations, stated_system
from homsynth.problems.shared.design_equations import solve_design_equations
from homsynth.solving.options import SolverOptions
from homsynth.solving.result import PathCounts

_SAME_ASSEMBLY = 1e-6
"""At a dead point two assemblies are one, and rounded dimensions part them by about the root of the rounding."""
_FAR = 1e3
"""A cosine, or a travel in the linkage's size. A root beyond it is ill-conditioned by its size alone."""
_DELICATE = (
    "Some assemblies are at a dead point or can all but move with the driver held, so a slight change of a length may "
    "change their number."
)


class Assemblies(NamedTuple):
    """`number` is None where it could not be established."""

    number: int | None
    paths: PathCounts
    warnings: tuple[str, ...]


def assembly_equations(sp: Algebra, equations: LoopEquations) -> Equations:
    """The equations of `loops` in the cosine and sine of each rotation, and in each travel.

    The numbers are exact, so that terms which cancel round a loop leave no rounding that would add far roots.
    """
    unknowns, polynomials, parts = [], [], {0: (int(equations.is_angle[0]), 0)}
    for index in range(1, len(equations.is_angle)):
        if equations.is_angle[index]:
            cosine, sine = parts[index] = sp.symbols(f"c{index} s{index}")
            unknowns += [cosine, sine]
            polynomials.append(cosine**2 + sine**2 - 1)
        else:
            unknowns.append(sp.symbols(f"t{index}"))
            parts[index] = unknowns[-1], 0

    def gaps(i: Any) -> list[Any]:
        """How far each loop is from closing. With -i in place of the imaginary unit, these are the conjugates."""
        terms = {index: real + i * imaginary for index, (real, imaginary) in parts.items()}
        shifts = []
        for joint in equations.joints:
            first, second = (terms.get(equations.turn_index.get(link, -1), 1) for link in joint.ends)
            vector = joint.direction if joint.slides else joint.point
            exact = sp.Rational(vector.real) + i * sp.Rational(vector.imag)
            if joint.slides:
                shifts.append(terms[equations.slide_index[joint.name]] * first * exact)
            else:
                shifts.append((first - second) * exact / sp.Rational(equations.size))
        return list(equations.cycles.astype(int) @ np.array(shifts))

    for gap, conjugate in zip(gaps(sp.I), gaps(-sp.I), strict=True):
        polynomials += [(gap + conjugate) / 2, sp.I * (conjugate - gap) / 2]
    return Equations(polynomials, unknowns)


def count_assemblies(equations: LoopEquations, options: SolverOptions) -> Assemblies:
    roots = solve_design_equations(stated_system(assembly_equations, equations), options)
    real: list[np.ndarray] = []
    for point in (np.array(root.point) for root in roots.solutions):
        if np.abs(point.imag).max() <= _SAME_ASSEMBLY and all(
            np.abs(point - seen).max() > _SAME_ASSEMBLY for seen in real
        ):
            real.append(point)
    if real and not roots.paths.failed and all(root.isolated for root in roots.solutions):
        near = (root for root in roots.solutions if max(map(abs, root.point)) < _FAR)
        delicate = any(root.singular or root.condition > 1 / _SAME_ASSEMBLY for root in near)
        return Assemblies(len(real), roots.paths, (*roots.warnings, *[_DELICATE] * delicate))
    warning = "The assemblies could not be counted. With the driver held here, a part of the linkage may still move."
    return Assemblies(None, roots.paths, (*roots.warnings, warning))
