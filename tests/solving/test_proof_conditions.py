"""Each condition of a proof, with a case that only that condition stops."""

import pytest
import sympy as sp
from flint import acb, arb

import homsynth
from homsynth._precision import working_bits
from homsynth.polynomials.balls import BallSystem
from homsynth.solving.options import SolverOptions
from homsynth.solving.proofs.certification import _Prover, exact_root
from homsynth.solving.proofs.finishing import finish
from homsynth.solving.proofs.krawczyk import Enclosure, enclose
from homsynth.solving.proofs.repeats import repeats_among
from homsynth.solving.result import PathCounts, Solution, SolveResult
from homsynth.solving.squaring import without_zero_equations

x, y = sp.symbols("x y")
R = sp.Rational


@pytest.fixture(autouse=True)
def _precision():
    with working_bits(150):
        yield


def tried(equations, point, radius):
    balls = BallSystem(homsynth.System.from_sympy(equations), 45)
    return enclose(balls, [acb(value) for value in point], [arb(radius)] * len(point))


def box(centre, radius):
    return acb(arb(complex(centre).real, radius), arb(complex(centre).imag, radius))


def test_krawczyks_image_holds_the_root():
    (inner,) = tried([x**2 - 2], [1.4], 0.1).inner
    assert inner.contains(acb(2).sqrt())


def test_a_box_without_a_root_fails():
    assert tried([x - 1], [0], 0.9) is None
    assert tried([x - sp.I], [0], 0.9) is None
    assert tried([x, y - 1], [0, 0], 0.9) is None


def test_a_box_with_two_roots_or_a_double_one_fails():
    assert tried([x * (x - R(1, 10))], [0], 0.2) is None
    assert tried([x - 2 * y**3, y - 2 * x**3], [0, 0], 0.8) is None
    assert tried([x**2], [1e-9], 1e-8) is None


def test_the_map_must_contract_by_the_margin_for_complex_boxes():
    assert tried([x**2 - 1], [1], 0.46)
    assert tried([x**2 - 1], [1], 0.49) is None


def test_the_rounding_of_the_values_counts():
    assert tried([x - R(1, 3)], [(acb(1) / 3).mid()], 1e-60) is None


def test_real_means_that_the_whole_conjugate_box_is_inside_in_every_coordinate():
    real, outer = box(1, 0.1), box(1, 1)
    assert Enclosure([real, real], [outer, outer]).holds_its_conjugate()
    assert not Enclosure([real, box(0.4j, 0.3)], [outer, box(0.4j, 1)]).holds_its_conjugate()


def test_a_box_that_only_meets_the_axis_decides_nothing():
    system = homsynth.System.from_sympy([x**2 - 2])
    enclosure = Enclosure([box(2**0.5 + 0.04j, 0.05)], [box(2**0.5 + 0.04j, 0.06)])
    assert not _Prover(system, system)._judge(enclosure, is_real_system=True).certified


def test_not_real_means_that_a_whole_box_is_off_the_axis():
    assert Enclosure([box(1, 0.1), box(0.2j, 0.1)], []).avoids_the_reals()
    assert not Enclosure([box(1, 0.1), box(0.05j, 0.1)], []).avoids_the_reals()


@pytest.mark.parametrize("power", [20, 60, 500])
def test_a_root_just_off_the_axis_is_not_called_real(power):
    shift = sp.I / R(10) ** power
    assert homsynth.certify([x**2 - 2 - shift], [2**0.5])[0].real is False
    assert homsynth.certify([y - 1, x**2 - sp.pi - shift], [(float(sp.sqrt(sp.pi)), 1)])[0].real is False
    assert homsynth.certify([x - 1 - shift, x**2 - (1 + shift) ** 2], [1])[0].real is False


@pytest.mark.parametrize(
    ("equations", "point"),
    [
        ([x**2 + 2, x**2 + 2 + R(1, 10**30)], 2**0.5 * 1j),
        ([x**2 - 2, x**2 - 2 + R(1, 10**300)], 2**0.5),
        ([x - 1, x - 1 + R(1, 10**300)], 1),
        ([x - 1, x - sp.cos(R(1, 10**200))], 1),
    ],
)
def test_surplus_equations_must_all_hold_exactly(equations, point):
    assert not homsynth.certify(equations, [point])[0].certified


def test_an_exact_root_counts_only_inside_the_box():
    system = homsynth.System.from_sympy([(x - 1) * (x**2 - 2)])
    assert exact_root(system, Enclosure([], [box(1.1, 0.2)]))
    assert exact_root(system, Enclosure([], [box(1.41, 0.3)])) is None


def test_boxes_that_meet_may_hold_one_root():
    def repeats(*centres):
        return repeats_among({k: Enclosure([box(c, r), box(5, 0.1)], []) for k, (c, r) in enumerate(centres)})

    assert repeats((0, 1), (3, 1)) == []
    assert repeats((0, 1), (3, 1), (4.9 + 1.9j, 1)) == [(2, 1)]
    assert repeats((0, 100), (-50, 1), (50, 1)) == [(1, 0), (2, 0)]


def test_a_point_must_be_within_a_millionth_in_every_coordinate():
    certificates = homsynth.certify([x - 1, y - 1], [(1, 1 + 2e-6), (1, 1 + 5e-7)])
    assert [certificate.certified for certificate in certificates] == [False, True]


def test_a_wide_box_does_not_show_that_a_point_is_near():
    for power in range(38, 45):
        equations = [x + y - R(2, 3), x + y - R(2, 3) + (y - R(1, 3)) / 10**power]
        assert not homsynth.certify(equations, [(R(1, 3) + R(1, 10**6), R(1, 3) - R(1, 10**6))])[0].certified


def finished(equations, points, bound, singular=False):
    system = homsynth.System.from_sympy(equations)
    solutions = tuple(Solution((complex(point),), False, singular, 1) for point in points)
    result = SolveResult(system.variables, solutions, PathCounts(), "total-degree", 1)
    return finish(result, system, system, SolverOptions(certify=True), None, bound)


def test_complete_needs_as_many_distinct_proved_roots_as_the_bound():
    assert finished([x**2 - 1], [1, -1], 2).complete
    assert not finished([x**2 - 1], [1], 2).complete
    assert not finished([x**2 - 1], [1, 1], 2).complete
    assert not finished([x**2 - 1], [1, 3], 2).complete
    assert not finished([x**2 - 1], [1, -1], 2, singular=True).complete


def test_an_equation_that_was_left_out_could_make_a_root_isolated():
    system = without_zero_equations(homsynth.System.from_sympy([x - 1, 2 * x - 2, (sp.exp(sp.exp(-(10**5))) - 1) * y]))
    result = SolveResult(system.variables, (), PathCounts(), "total-degree", 1)
    assert not finish(result, system, system, SolverOptions(certify=True), None, 0).complete


def test_the_bound_counts_roots_with_a_zero_coordinate():
    assert not finished([x**3 - x], [1, -1], 3).complete


def test_the_proof_overrules_the_guess_of_what_is_real():
    assert [solution.real for solution in finished([x**3 + x], [1j, 0, -1j], 3).solutions] == [True, False, False]


def test_neither_a_users_start_nor_a_familys_count_is_a_bound():
    start = homsynth.StartSystem([x**2 - 1], roots=[(1,)])
    assert not homsynth.solve([x**2 - 2], start=start, certify=True).complete
    family = homsynth.solve_family([x**2 - y], [y], start=start)
    assert not family.solve([2], certify=True).complete
