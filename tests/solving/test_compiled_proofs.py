"""The kernel's proofs, held to exact roots and to the proofs in balls."""

import numpy as np
import pytest
import sympy as sp
from flint import acb, arb, fmpq

import homsynth
from benchmarks import proofs
from benchmarks.systems import cyclic, katsura
from homsynth._precision import working_bits
from homsynth.polynomials.gaussian import ONE, Gaussian
from homsynth.solving.proofs.discs import Discs, discs_near, enclose_in_discs
from homsynth.solving.proofs.krawczyk import Enclosure
from homsynth.solving.proofs.precision import FIRST_DIGITS, Ladder
from homsynth.solving.proofs.repeats import repeats_among, sure_repeats
from homsynth.solving.proofs.terms import terms_of

x, y = sp.symbols("x y")
R = sp.Rational
NEARLY_ONE = 1 + R(9, 10 * 2**53)
"""It rounds to 1, but its square does not."""
System = homsynth.System.from_sympy


def tried(equations, *points):
    centres = np.array(points, complex).reshape(len(points), -1)
    return enclose_in_discs(terms_of(System(equations).polynomials), centres, np.ones(centres.shape))


@pytest.fixture
def without_balls(monkeypatch):
    monkeypatch.setattr(Ladder, "enclosures", lambda *_: pytest.fail("A root was left to the balls."))


@pytest.mark.parametrize(
    "equations",
    [
        katsura(4),
        cyclic(5),
        [x**3 - sp.pi * y, y**2 + sp.sqrt(2) * x - 1],
        [(x - 2) * (x**2 - sp.I), x * y - R(1, 3)],
        [x**2 + y**2 - 5, x * y - 2, (x - y) ** 2 - 1],
        [x * y, (x + y) ** 2 - 2 * 10**40 + x],
        [x**2 - 2 * x + 1 + R(1, 10**14), y**70 - x],
    ],
    ids=["katsura", "cyclic", "irrational", "complex", "surplus", "zero coordinates", "nearly real"],
)
def test_the_kernel_proves_and_refuses_what_the_balls_do(equations):
    roots = homsynth.solve(equations).nonsingular_solutions[:30]
    found = proofs.compare(System(equations), list(roots), copies=20)
    assert found.faults == []
    assert (found.compiled, found.refused) == (len(roots), 20)


def test_no_discs_are_false_to_planted_roots():
    proved, faults = zip(*map(proofs.attack, range(400)), strict=True)
    assert not any(faults)
    assert sum(proved) > 1000


@pytest.mark.usefixtures("without_balls")
def test_plain_roots_need_no_balls():
    assert homsynth.solve(katsura(4), certify=True).complete
    assert homsynth.solve([sp.cos(x) + y - 2, sp.sqrt(y + 3) - 3 * sp.sin(x)], certify=True).complete
    assert homsynth.solve_family([x**3 - y * x - 1], [y]).solve([sp.pi], certify=True).complete
    certificates = homsynth.certify([x**2 - 2], [1.41421356, R(99999999, 70710678), -(2**0.5) + 1e-9j])
    assert [(each.certified, each.real) for each in certificates] == [(True, True), (False, None), (True, True)]


@pytest.mark.parametrize("point", [np.nan, np.inf, complex(1, np.nan), 1e200, 0.0, 1.3])
def test_a_false_point_fails_and_leaves_its_neighbours_alone(point):
    alone, together = tried([x**2 - 2], 2**0.5), tried([x**2 - 2], point, 2**0.5)
    assert together.are_proved.tolist() == [False, True]
    assert together.errors[1] == alone.errors[0]


@pytest.mark.parametrize(
    ("equations", "point"),
    [
        ([x**2], 0),
        ([x**2], 1e-170),
        ([x**5 + R(1, 10**400)], 1e-70),
        ([x * (x - R(1, 10**400))], 0),
        ([(x - 1) * (x - 1 - R(1, 10**17))], 1),
        ([(x - 1) ** 2 + R(1, 10**34)], 1),
        ([x + y - 1, x + y - 1 + R(1, 10**40)], (0.5, 0.5)),
        ([x + NEARLY_ONE * y, NEARLY_ONE * x + NEARLY_ONE**2 * y], (0, 0)),
        ([x * 10**400 - 1], 0),
    ],
    ids=str,
)
def test_what_underflows_overflows_or_rounds_away_proves_nothing(equations, point):
    assert not tried(equations, point).are_proved.any()


@pytest.mark.parametrize("point", [(1, 1.414), (1.414, 1)])
def test_the_error_of_newtons_step_counts_every_factor_of_a_term(point):
    exact, squared = (x, y) if point[0] == 1 else (y, x)
    found = tried([exact - 1, exact * squared**2 - 2], point)
    assert found.are_proved.all()
    assert 1e-8 < abs(found.centres - found.steps).max() - 2**0.5 < found.errors.max()


def test_a_degree_beyond_the_bounds_is_left_to_the_balls():
    system = homsynth.System(("x",), ({(10**30,): ONE, (0,): Gaussian(fmpq(-1))},))
    assert terms_of(system.polynomials) is None


def test_a_coefficient_that_underflows_still_counts():
    found = tried([x - R(1, 10**400)], 0)
    assert found.are_proved.all()
    assert found.errors[0, 0] > 0


@pytest.mark.parametrize("power", [-400, -310, -200, 200, 400])
def test_the_balls_take_over_beyond_the_range_of_doubles(power):
    unit = R(10) ** power
    points = [unit * R(141421356, 10**8), unit * R(15, 10), unit * R(-141421356, 10**8)]
    assert [each.real for each in homsynth.certify([x**2 - 2 * unit**2], points)] == [True, None, True]


def test_a_start_that_underflows_is_not_measured_as_zero():
    assert not homsynth.certify([x], [R(1, 10**400)])[0].certified
    assert not homsynth.certify([x], [1e-320])[0].certified


def test_the_boxes_of_discs_hold_the_root_and_stay_where_it_is_alone():
    found = discs_near(Ladder(System([x**2 - sp.pi]), FIRST_DIGITS), np.array([[1.7724538 + 0j]]), [])
    with working_bits(200):
        (inner,), (outer,) = found.enclosure(0)
        assert inner.contains(acb.pi().sqrt())
        assert inner.rel_accuracy_bits() > 80
        assert abs(outer - found.centres[0, 0]) < 8 * found.radii[0, 0]


def test_a_proof_keeps_a_part_that_is_far_below_the_discs():
    (root,) = homsynth.solve([sp.sqrt(x) - 3, y - sp.sqrt(x) + 3 - sp.pi / 10**33], certify=True).solutions
    assert root.certified
    assert root.point[1] == pytest.approx(np.pi * 1e-33, rel=1e-6, abs=0)


def discs_at(centres, radii):
    centres, radii = np.array(centres, complex), np.array(radii, float)
    return Discs(centres, radii, np.zeros_like(centres), radii.copy())


def test_the_repeats_are_those_that_comparing_all_pairs_finds():
    generator = np.random.default_rng(0)
    centres = generator.integers(-3, 4, (300, 4)).astype(float).view(complex) * [1, 1e200]
    found = discs_at(centres, generator.choice([0.1, 0.3, 0.6], (300, 2)) * [1, 1e200])
    expected, kept = [], []
    for k, (centre, radii) in enumerate(zip(centres.view(float), found.radii.repeat(2, axis=1), strict=True)):
        met = [j for j, other, reach in kept if (abs(centre - other) <= radii + reach).all()]
        expected += [(k, j) for j in met[:1]]
        kept += [] if met else [(k, centre, radii)]
    assert len(expected) > 20
    assert sorted(repeats_among({k: found.enclosure(k) for k in range(0, 300, 3)}, found)) == expected


def test_discs_that_cross_give_way_to_balls():
    found = discs_at([[0, 0], [0.5, 0.5]], [[1, 0.01], [0.01, 1]])
    assert repeats_among({}, found) == [(1, 0)]
    assert sure_repeats(found, [], lambda k: Enclosure([acb(arb(k / 2, 1e-9))] * 2, [])) == []
