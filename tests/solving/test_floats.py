"""Floats as people use them: computed, and so off in their last digits."""

import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import homsynth
from tests.roots import assert_roots, solve_text

x, y, z, p = sp.symbols("x y z p")
SEEDS = range(1, 21)


def warns_of_last_digits(result):
    return any("last digits" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("equations", "roots"),
    [
        ([x - 1.1, y - 3, x * y - 1.1 * 3], [(1.1, 3)]),
        ([x**2 + y**2 - 2, x - math.sqrt(2), y], [(math.sqrt(2), 0)]),
        ([x**2 + y**2 - 1, x - math.cos(1), y - math.sin(1)], [(math.cos(1), math.sin(1))]),
        ([x**2 - 1e9 / 3, y - x / 7e4, y**2 - 1 / 14.7], [(s * (1e9 / 3) ** 0.5, s / 14.7**0.5) for s in (1, -1)]),
        ([x - 1.1, y - 3, x * y - 1.1 * 3 - 1e-9], []),
    ],
)
def test_surplus_equations_that_agree_to_rounding(equations, roots):
    for seed in SEEDS:
        result = homsynth.solve(equations, seed=seed)
        assert_roots(result.solutions, roots)
        assert result.real_solutions == result.solutions
        assert not result.warnings


def dyads(poses):
    a, b, c, d = sp.symbols("a b c d")
    lengths = [
        (px + math.cos(t) * a - math.sin(t) * b - c) ** 2 + (py + math.sin(t) * a + math.cos(t) * b - d) ** 2
        for px, py, t in poses
    ]
    return [length - lengths[0] for length in lengths[1:]]


@pytest.mark.parametrize("form", [lambda equation: equation, sp.expand], ids=["as written", "expanded"])
def test_a_root_that_rounding_creates_is_not_counted(form):
    poses = [(0, 0, 0), (1, 0, 0.3), (2, 1, 0.7), (2, 3, 1.2), (0, 4, 2.0)]
    system = homsynth.System.from_sympy(map(form, dyads(poses)))
    for seed in SEEDS:
        result = homsynth.solve(system, seed=seed)
        assert len(result.solutions) == result.paths.nonsingular == 4
        assert not result.warnings
        assert all(max(map(abs, root.point)) > 1e10 for root in result.rounding_roots)


@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_five_poses_have_four_dyads(seed, expanded, right_angle):
    poses = np.random.default_rng(seed).uniform(-3, 3, (5, 3))
    poses[2, 2] = math.pi / 2 if right_angle else poses[2, 2]
    equations = dyads(poses.tolist())
    result = homsynth.solve(list(map(sp.expand, equations)) if expanded else equations, seed=seed)
    assert (len(result.solutions), result.warnings) == (4, ())


@pytest.mark.parametrize(
    "equations",
    [
        [0.1 * x + 0.2 * y - 0.3, 3 * (0.1 * x + 0.2 * y - 0.3)],
        [0.1 * x + 0.2 * y - 0.3, 3 * (0.1 * x + 0.2 * y) - 1],
        [x**2 + y**2 - 0.7**2, y - 0.7],
        [x**2 + y**2 - 1, math.cos(1) * x + math.sin(1) * y - 1],
        [sp.expand((x - math.pi) ** 2)],
        [sp.expand((x - 0.1) ** 3), y - 1],
        [x**2 + 0.1 + 0.2 - 0.3],
        [math.cos(math.pi / 2) * x - 1],
        [sp.expand((x + y - 1 / 3) * (x - math.e)), sp.expand((x + y - 1 / 3) * (y - math.pi))],
    ],
    ids=str,
)
def test_the_last_digits_decide(equations):
    for seed in SEEDS:
        result = homsynth.solve(equations, seed=seed, certify=seed < 4)
        assert warns_of_last_digits(result)
        assert not result.complete


def test_the_last_digits_decide_in_texts_and_parameters():
    assert warns_of_last_digits(solve_text("x^2 + y^2 - 0.48999999999999994; y - 0.7"))
    equations = [x**2 + y**2 - p, y - 0.7]
    assert warns_of_last_digits(homsynth.solve(equations, parameters={p: 0.7**2}))
    assert warns_of_last_digits(homsynth.solve(homsynth.System.from_sympy([x**2 + y**2 - 0.7**2, y - 0.7]), [y, x]))
    near, apart = homsynth.solve_family(equations, [p]).solve_many([[0.7**2], [0.8**2]])
    assert warns_of_last_digits(near)
    assert not apart.warnings


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        ([(x - y) ** 4 - y / 3.0 + 1, (x - y) ** 5 - 3 * x - 2], 5),
        ([(x - y) ** 4 - y / (100 * math.e), (x - y) ** 5 - 100 * math.pi * x - 2], 5),
        ([(math.pi * x - y) ** 3 - y / 30, (math.pi * x - y) ** 4 - 70 * x - 2], 4),
        ([1e-20 / 3 * x**2 - x + 1], 2),
        ([x * y - 1, y * (y - math.pi * 1e-16) * (y - 2)], 2),
        ([(x - math.pi) ** 2, y - x], 1),
        ([x**2 + y**2 - 0.25, y - 0.5], 1),
        ([sp.expand((x - 0.875) ** 5)], 1),
        ([x + y - 1, x + (1 + math.pi * 1e-9) * y - 2], 1),
    ],
    ids=str,
)
def test_roots_that_rounding_cannot_move_are_kept(equations, count):
    for seed in range(1, 4):
        result = homsynth.solve(equations, seed=seed)
        assert (len(result.solutions), result.rounding_roots, result.warnings) == (count, (), ())


@given(st.integers(0, 10**6))
def test_ordinary_floats_get_no_warning(seed):
    generator = np.random.default_rng(seed)
    monomials = sorted(sp.itermonomials([x, y, z], 2), key=str)
    equations = [sum(generator.normal() * 10 ** generator.uniform(-3, 3) * m for m in monomials) for _ in range(3)]
    result = homsynth.solve(equations, certify=True)
    assert (len(result.solutions), result.warnings, result.complete) == (8, (), True)


def test_exact_numbers_keep_every_root():
    tiny = sp.Rational(7071067811865476, 10**31)
    assert_roots(homsynth.solve([x + y - 1, x + (1 + tiny) * y - 2]).solutions, [(1 - 1 / tiny, 1 / tiny)])


def test_a_root_on_an_axis_that_rounding_alone_isolates_gets_the_warning():
    assert warns_of_last_digits(homsynth.solve([x / 3.0 + y - 1, x + 3 * y - 3]))
    assert not homsynth.solve([x / 3.0 + y - 1, x + 2 * y - 2]).warnings


def test_a_firm_far_root_is_kept_beside_many_paths_that_coarse_numbers_blur():
    """In exact numbers, x and y have 5 roots, with a sixth at infinity. u and v have 5, one at u = 19745.6."""
    form = math.pi * x / 3 + math.e * y / 4
    rounded = [
        form * (x / 7 - y) + y / 3 + x / 19 - 2**0.5,
        form * (x**2 / 11 + y**2 / 17) + (x / 23 - y / 13 + 5**0.5) ** 2,
    ]
    text = "".join(
        " + ".join(f"({float(c):.11e})*{m}" for m, c in sp.expand(f).as_coefficients_dict().items()) + ";"
        for f in rounded
    )
    for seed in (1, 2):
        result = homsynth.solve(
            homsynth.parse_system(text + "(u - v)^4 - v/3 + 1; (u - v)^5 - 3*u - 2;"), start="total-degree", seed=seed
        )
        assert len(result.solutions) == 25
        assert sum(abs(root["u"] - 19745.61429) < 1e-4 for root in result.solutions) == 5
        assert warns_of_last_digits(result)
