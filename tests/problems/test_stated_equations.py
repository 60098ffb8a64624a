"""Each kind's equations give the same system with sympy as with the stand-in that a run uses."""

import numpy as np
import pytest
import sympy

from homsynth.linkages.kinematics import Kinematics
from homsynth.linkages.linkage import Linkage
from homsynth.polynomials.stating import Equations, stated_system
from homsynth.polynomials.system import System
from homsynth.problems.analysis import assemblies
from homsynth.problems.bistable.choice_family import choice_equations
from homsynth.problems.bistable.equations import crank_frame_equations
from homsynth.problems.bistable.four_pose_family import four_pose_equations
from homsynth.problems.equilibria.equations import statics_equations
from homsynth.problems.path.equations import path_equations
from homsynth.problems.rpr import equations as rpr
from homsynth.problems.shared.rigid import dyads
from homsynth.problems.shared.spherical import equations as spherical
from homsynth.problems.shared.sprung_fourbar import statics_problem
from homsynth.problems.shared.torque_fit import fit_torque
from tests.planted_linkages import slider_crank

TURNS = np.random.default_rng(0).normal(size=(4, 4))
SPRUNG = statics_problem([(0, 0), (100, 0)], [(-113, -45), (113, -45)], (150, 268, -0.2), (5, 1))
SLIDER = Linkage.from_dict(slider_crank(1, 3, 0.4, 0.7))
STATEMENTS = {
    "three poses": (crank_frame_equations, 3, False),
    "three poses, half angles": (crank_frame_equations, 4, True),
    "free choices": (choice_equations, [0.6 + 0.8j, 1 + 0j], fit_torque()),
    "four poses": (four_pose_equations,),
    "equilibria": (statics_equations, SPRUNG, fit_torque()),
    "five points": (path_equations, 5, True),
    "nine points": (path_equations, 9, False),
    "stage": (rpr.assembly_equations,),
    "assemblies": (assemblies.assembly_equations, Kinematics(SLIDER).equations),
    "dyads, four poses": (dyads.dyad_equations, 4),
    "dyads, five poses": (dyads.dyad_equations, 5),
    "spherical dyads": (spherical.dyad_equations, TURNS),
    "spherical crank": (spherical.crank_equations, TURNS[:2], [0.3, 0.7]),
    "spherical rocker": (spherical.rocker_equations, 1, False),
}


@pytest.mark.parametrize("name", STATEMENTS)
def test_the_stand_in_gives_sympys_system_term_for_term(name):
    statement, *arguments = STATEMENTS[name]
    ours, theirs = stated_system(statement, *arguments), System.from_sympy(*statement(sympy, *arguments))
    assert ours == theirs
    assert [list(terms) for terms in ours.polynomials] == [list(terms) for terms in theirs.polynomials]


def test_the_stand_in_expands_as_sympy_does_by_itself():
    def statement(sp):
        (x, y), (a,) = sp.symbols("x1(1:3)"), sp.symbols("a0:1")
        return Equations([(1 - x / 3 + sp.I * a * y) ** 3 - sp.Rational("0.1") * -sp.symbols("a0"), 2], [x, y], [a])

    assert stated_system(statement).to_sympy() == [sympy.expand(p) for p in statement(sympy).polynomials]


def test_a_float_or_an_unlisted_symbol_is_refused():
    with pytest.raises(TypeError, match="float"):
        stated_system(lambda sp: Equations([sp.symbols("x") - 0.1], [sp.symbols("x")]))
    with pytest.raises(ValueError, match="y is in the equations"):
        stated_system(lambda sp: Equations([sp.symbols("x") - sp.symbols("y")], [sp.symbols("x")]))
