"""Systems on which a path's first verdict is wrong. Each has a known answer, which it must give for any seed."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Rational as R

import homsynth
from homsynth.solving.settling import inquiry
from tests.roots import assert_roots

x, y, z, p = sp.symbols("x y z p")
SEEDS = range(1, 21)
FEW_SEEDS = range(1, 4)


@pytest.fixture(params=["with a census", "without"])
def either_way(request):
    """Gives the seeds to try."""
    if request.param == "without":
        request.getfixturevalue("no_census")
    return FEW_SEEDS if request.param == "without" else SEEDS


def answers(equations, seeds=SEEDS, **options):
    system = homsynth.System.from_sympy(equations)
    for seed in seeds:
        result = homsynth.solve(system, seed=seed, progress=False, **options)
        assert not result.paths.failed
        assert not any(solution.undecided for solution in result.solutions)
        yield result


def along_the_diagonal(m, a, b):
    """With u = x - y: y = a (u^m + 1), and u^(m + 1) = b x + 2. One root has u near a b."""
    u = sp.Symbol("u")
    with mpmath.workdps(80):
        coefficients = sp.Poly(u ** (m + 1) - b * (a * (u**m + 1) + u) - 2, u).all_coeffs()
        us = mpmath.polyroots(list(map(int, coefficients)), maxsteps=500, extraprec=500)
        roots = [(complex(a * (u**m + 1) + u), complex(a * (u**m + 1))) for u in us]
    return [(x - y) ** m - y / a + 1, (x - y) ** (m + 1) - b * x - 2], roots


@pytest.mark.parametrize(("m", "a", "b"), [(4, 3, 3), (2, 1000, 7), (3, 20, 50), (5, 7, 9), (4, 10**3, 10**3)])
def test_a_root_beside_a_multiple_point_at_infinity(either_way, m, a, b):
    equations, roots = along_the_diagonal(m, a, b)
    for result in answers(equations, either_way if (m, a) == (4, 3) else (1, 2)):
        assert_roots(result.solutions, roots)
        assert not result.warnings


def test_the_same_in_a_curved_valley_and_in_three_unknowns():
    u = y - x**2 + z
    for result in answers([u**3 - x / 4, u**4 - 5 * x - 1, z - x - 1], [1]):
        us = np.roots([1, -20, 0, 0, -1])
        assert_roots(result.solutions, [(4 * u**3, u + 16 * u**6 - 4 * u**3 - 1, 4 * u**3 + 1) for u in us], 1e-10)


@pytest.mark.parametrize("start", ["total-degree", "glp", "polyhedral"])
def test_the_same_from_every_start_and_with_an_irrational_coefficient(start):
    for result in answers([(x - y) ** 4 - y / 300, (x - y) ** 5 - sp.pi * y], FEW_SEEDS, start=start):
        (far,) = result.nonsingular_solutions
        assert far.point[1] == pytest.approx(300 * (300 * math.pi) ** 4)
        assert sorted(solution.multiplicity for solution in result.solutions) == [1, 4]


@pytest.mark.parametrize(("m", "size"), [(4, 1000), (4, 10000), (3, 10**9), (6, 777)])
def test_a_far_multiple_root(either_way, m, size):
    for result in answers([(x - y) ** m, x * (x - y) - x + size], either_way if m == 4 else FEW_SEEDS):
        assert_roots(result.solutions, [(size, size)], rtol=1e-9)
        assert [(s.isolated, s.multiplicity, s.real) for s in result.solutions] == [(True, m, True)]
        assert not result.warnings


@pytest.mark.parametrize(("m", "a", "seeds"), [(4, 5, SEEDS), (3, 100, FEW_SEEDS), (5, 10**4, FEW_SEEDS)])
def test_a_generic_member_loses_no_root(tmp_path, m, a, seeds):
    us = np.exp(2j * np.pi * np.arange(m + 1) / (m + 1))
    for seed in seeds:
        family = homsynth.solve_family([(x - y) ** m - y / a, (x - y) ** (m + 1) - 5 * p * x - 1], [p], seed=seed)
        assert (len(family.roots), family.complete) == (m + 1, True)
        family.save(tmp_path / "family.json")
        result = homsynth.load_family(tmp_path / "family.json").solve([0], seed=seed)
        assert_roots(result.solutions, [(a * u**m + u, a * u**m) for u in us])
        assert not result.warnings


def test_a_member_loses_no_far_root(either_way):
    family = homsynth.solve_family([(x - y) ** 4 - p * y + 1, (x - y) ** 5 - 3 * x - 2], [p])
    _, roots = along_the_diagonal(4, 100, 3)
    result = family.solve([R(1, 100)])
    assert_roots(result.solutions, roots)
    assert not result.warnings


def likelihood_equations(n):
    us, weights = sp.symbols(f"u:{n}"), map(sp.prime, range(1, 99))
    forms = [*us, *(u - 1 for u in us), *(u - v for k, u in enumerate(us) for v in us[:k])]
    weighted = list(zip(forms, weights, strict=False))
    return [sp.numer(sp.together(sum(w * f.diff(u) / f for f, w in weighted))) for u in us]


def test_a_point_of_a_curve_is_not_called_isolated():
    for result in answers(likelihood_equations(4)):
        assert len(result.nonsingular_solutions) == 54
        assert not any(solution.isolated for solution in result.solutions if solution.singular)
        points = np.array([(0, 1, *solution.point) for solution in result.nonsingular_solutions])
        assert sum(len(np.unique(point.round(8))) == 6 for point in points) == 24


@pytest.mark.parametrize(
    ("equations", "isolated"),
    [
        ([x**2 * (x - 1) ** 2, x * y * (y - 2) * (x - 3)], {(1, 0): 2, (1, 2): 2}),  # with an embedded point
        ([(x - y) * (x - 5) ** 3, (x - y) * (y - 7)], {(5, 7): 3}),
        ([x * y * (x - 1), x * y * (y - 1)], {(1, 1): 1}),  # two lines that cross
    ],
)
def test_multiple_roots_are_told_from_special_points_of_curves(either_way, equations, isolated):
    for result in answers(equations, FEW_SEEDS, start="total-degree"):
        found = {tuple(np.real(s.point).round(9)): s.multiplicity for s in result.solutions if s.isolated}
        assert found == isolated
        assert "not isolated" in result.warnings[0]


def test_a_special_member_s_curve_is_sampled_though_every_path_diverges():
    p, q = sp.symbols("p q")
    result = homsynth.solve_family([x**2 - p, q * y - x], parameters=[p, q]).solve([0, 0])
    (sample,) = result.solutions
    assert not sample.isolated
    assert abs(sample.point[0]) < 1e-9
    assert "not isolated" in result.warnings[0]


def test_a_curve_that_attracts_no_path_is_sampled():
    structure = homsynth.ProductStructure([[[x], [y]], [[x], [y]]])
    for result in answers([(x - 1) * (y - 2), (x - 1) * (y - 3)], FEW_SEEDS, start=structure):
        assert result.solutions
        assert all(not s.isolated and s.point[0] == pytest.approx(1) for s in result.solutions)


@pytest.mark.parametrize(("power", "sign"), [(16, 1), (16, -1), (40, 1), (100, -1)])
def test_two_roots_closer_than_doubles_can_tell(power, sign):
    for result in answers([(x - 1) ** 2 - sign * R(1, 100**power)], certify=True):
        assert [(s.real, s.singular) for s in result.solutions] == [(sign > 0, False)] * 2
        with mpmath.workdps(2 * power):
            offsets = [complex((s.precise_point[0] - 1) * 10**power) for s in result.solutions]
        assert offsets[0] == pytest.approx(-offsets[1])
        assert offsets[0] ** 2 == pytest.approx(sign)
        assert result.complete


@pytest.mark.parametrize(
    ("polynomial", "roots"),
    [
        (sp.prod(x - k for k in range(1, 51)), range(1, 51)),
        (sp.chebyshevt(80, x), np.cos((np.arange(80) + 0.5) * np.pi / 80)),
    ],
    ids=["Wilkinson", "Chebyshev"],
)
def test_conditions_past_double_double(polynomial, roots):
    for result in answers([polynomial], (1, 2)):
        assert_roots(result.real_solutions, list(roots), rtol=1e-12)
        assert not result.warnings


def test_a_high_multiplicity(either_way):
    for result in answers([sp.expand((x - 1) ** 20)], (1, 2)):
        assert [(s.point, s.multiplicity, s.isolated) for s in result.solutions] == [
            (pytest.approx((1,), rel=1e-15, abs=0), 20, True)
        ]


def test_a_simple_root_beside_a_double_one(either_way):
    for result in answers([(x - 2) ** 2 * (x - 2 - R(1, 10**20)), y - x**2], FEW_SEEDS):
        assert [solution.multiplicity for solution in result.solutions] == [1, 2]


@pytest.mark.parametrize("power", [15, 30])
def test_exact_surplus_equations_must_agree_exactly(either_way, power):
    for result in answers([x**2 - 2, y - x, x * y - 2 - R(1, 10**power)], FEW_SEEDS):
        assert not result.solutions
    for result in answers([x**2 - 2, y - x, x * y - 2], FEW_SEEDS):
        assert len(result.real_solutions) == 2


@pytest.mark.parametrize("power", [35, 200])
def test_a_tiny_imaginary_part_is_not_lost(power):
    for result in answers([(x - 2) * (x - 1 - sp.I / 10**power), y - x], FEW_SEEDS):
        assert [solution.real for solution in result.solutions] == [True, False]
        assert result.solutions[1].point[1].imag == pytest.approx(10.0**-power, rel=1e-9, abs=0)


def test_a_multiple_root_that_is_its_own_conjugate_is_real():
    u, v, w = 3 * x - y - 10, 4 * x - y + 3 * z - 26, 3 * x + y + 4 * z - 23
    for result in answers([u * v, (x - 3) ** 12 + u * w, 3 * x - 2 * y + z - 17], [1, 2, 22563]):
        assert [(root.real, root.multiplicity) for root in result.solutions] == [(True, 12), (True, 12)]


def test_a_root_that_is_known_to_be_missing_is_reported(no_many_digits):
    result = homsynth.solve(along_the_diagonal(4, 10**3, 10**3)[0])
    assert len(result.solutions) == 4
    assert result.paths.failed
    assert "roots may be missing" in result.warnings[0]
    assert "gives 1 more isolated" in result.warnings[1]


def test_a_path_that_cannot_be_told_from_infinity_has_failed(no_census, no_many_digits):
    result = homsynth.solve(along_the_diagonal(5, 10**3, 10**3)[0])
    assert result.paths.failed
    assert "roots may be missing" in result.warnings[0]


def test_what_is_not_established_is_undecided(no_census, no_many_digits):
    result = homsynth.solve([(x - 1) ** 2, y - x])
    (root,) = result.solutions
    assert (root.singular, root.isolated, root.multiplicity) == (True, False, 2)
    assert root.undecided in result.warnings[0]
    assert root.undecided in str(root)
    assert not homsynth.solve_family([(x - p) ** 2], [p]).complete


def test_a_point_of_a_surface_is_not_called_nonsingular(monkeypatch, either_way):
    """The kernel is made to land on the plane x = y, as rounding lets it do in large systems."""
    from homsynth.solving.running import runs

    def gullible(*arguments, judge=runs.judge):
        tracked = judge(*arguments)
        tracked.summaries["verdict"][tracked.summaries["verdict"] == inquiry.SINGULAR] = inquiry.NONSINGULAR
        ends = tracked.endpoints
        ends.condition[ends.singular], ends.singular[:] = 1e21, False
        return tracked

    monkeypatch.setattr(runs, "judge", gullible)
    for result in answers([(x - y) * (x - 1), (x - y) * (y - 2), (x - y) * (z - 3)], FEW_SEEDS):
        assert_roots(result.nonsingular_solutions, [(1, 2, 3)])


def test_ctrl_c_while_settling_keeps_the_roots(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(inquiry, "Census", interrupt)
    with pytest.raises(homsynth.Interrupted) as caught:
        homsynth.solve(along_the_diagonal(4, 3, 3)[0])
    assert len(caught.value.result.solutions) >= 4
    assert any("may be missing" in warning for warning in caught.value.result.warnings)
