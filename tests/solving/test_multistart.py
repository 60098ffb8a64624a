"""Newton's method from random points, which "auto" tries where an exact count shows that paths would be wasted."""

import math
from itertools import combinations, product

import numpy as np
import pytest
import sympy as sp

import homsynth
from benchmarks.systems import arm_6r, cyclic, katsura, matrix_polynomial
from homsynth.polynomials.scaling import scale_system
from homsynth.solving.multistart import harvest, shortcut
from homsynth.solving.multistart.descent import descend, tabulated
from homsynth.solving.multistart.surplus import SurplusTest
from homsynth.solving.squaring import square_up, with_manifold_last

x, y, z = sp.symbols("x y z")


@pytest.fixture(scope="module")
def quadratic():
    return homsynth.System.from_sympy(matrix_polynomial(4, 2))


@pytest.fixture(scope="module")
def arm():
    return homsynth.System.from_sympy(arm_6r(3))


@pytest.fixture
def forced(monkeypatch):
    """Even the smallest system gets a census and some rounds of descents."""
    generous = {"_WORTH_A_TRIAL": 0, "_FEWEST_PATHS": 0, "_MOST_ARRIVING": 8, "_PATHS_PER_ROOT": 0.1}
    for name, value in (generous | {"_CENSUS_SHARE": 1e4, "_NEWTON_SHARE": 100}).items():
        monkeypatch.setattr(shortcut, name, value)


def assert_same_points(found, expected, tolerance=1e-8):
    distances = np.abs(np.asarray(found)[:, None] - np.asarray(expected)).max(axis=2)
    assert sorted(distances.argmin(axis=0)) == list(range(len(found)))
    assert (distances.min(axis=0) < tolerance * (1 + np.abs(expected).max(axis=1))).all()


def test_a_matrix_equation_has_a_root_for_each_choice_of_eigenvalues(quadratic):
    result = homsynth.solve(quadratic, record_paths=True)
    assert (result.start, result.warnings, result.other_components) == ("newton", (), "none")
    assert result.paths == homsynth.PathCounts(tracked=70, nonsingular=70)
    assert sorted(record.solution_index for record in result.path_records) == list(range(70))

    def value(matrix):
        terms = [[complex(c.real) * np.prod(matrix.ravel() ** e) for e, c in p.items()] for p in quadratic.polynomials]
        return np.reshape(list(map(sum, terms)), (4, 4))

    b = value(np.zeros((4, 4)))
    a = value(np.eye(4)) - np.eye(4) - b
    values, vectors = np.linalg.eig(np.block([[np.zeros((4, 4)), np.eye(4)], [-b, -a]]))
    chosen = map(list, combinations(range(8), 4))
    expected = [(vectors[:4, k] * values[k] @ np.linalg.inv(vectors[:4, k])).ravel() for k in chosen]
    assert_same_points(result.points, expected)


def test_a_general_arm_has_sixteen_postures(arm):
    result = homsynth.solve(arm)
    assert (result.start, len(result.solutions), result.warnings) == ("newton", 16, ())
    for polynomial in arm.polynomials:
        terms = np.array([complex(c.real) * np.prod(result.points**e, axis=1) for e, c in polynomial.items()])
        assert (np.abs(terms.sum(axis=0)) < 1e-13 * np.abs(terms).sum(axis=0)).all()


def test_the_answer_depends_on_neither_threads_nor_a_checkpoint(quadratic, tmp_path, monkeypatch):
    alone = homsynth.solve(quadratic, threads=1)
    monkeypatch.setattr(harvest, "_CHUNK_COST", 1e6)
    assert homsynth.solve(quadratic, threads=3, checkpoint=tmp_path) == alone
    monkeypatch.setattr(shortcut, "Harvest", None)
    assert homsynth.solve(quadratic, checkpoint=tmp_path) == alone


def test_an_interrupted_search_keeps_its_roots_and_says_so(quadratic):
    def interrupt(done, total):
        if 0 < done < total:
            raise KeyboardInterrupt

    with pytest.raises(homsynth.Interrupted) as stopped:
        homsynth.solve(quadratic, progress=interrupt)
    found = stopped.value.result
    assert 0 < len(found.solutions) == found.paths.tracked < 70
    assert found.warnings == (f"Interrupted after {found.paths.tracked} of 70 paths, so roots may be missing.",)


@pytest.mark.parametrize("equations", [katsura(9), cyclic(7)], ids=["katsura", "cyclic"])
def test_a_system_whose_paths_end_on_roots_gets_no_descent(equations, monkeypatch):
    monkeypatch.setattr(shortcut, "Harvest", None)
    assert not homsynth.solve(equations).paths.diverged


@pytest.mark.usefixtures("forced")
class TestSmallSystems:
    def test_a_proof_of_completeness_does_not_rest_on_the_descents(self):
        full = homsynth.solve([x**2 + y**2 - 5, x * y - 2], certify=True)
        assert (full.start, full.complete) == ("newton", True)
        circles = homsynth.solve([x**2 + y**2 - 5, (x - 1) ** 2 + y**2 - 4], certify=True)
        assert (circles.start, len(circles.solutions), circles.complete) == ("newton", 2, False)

    def test_more_roots_than_max_paths_are_refused(self):
        with pytest.raises(homsynth.InputError, match="limit of 3 paths"):
            homsynth.solve([x**2 - 1, y**2 - 4, x**2 + y**2 - 5], max_paths=3)

    def test_inconsistent_equations_need_no_path(self):
        result = homsynth.solve([x**2 - 1, y**2 - 4, x * y - 3])
        assert (result.start, result.solutions, result.warnings, result.paths.tracked) == ("newton", (), (), 0)

    @pytest.mark.parametrize(
        ("equations", "multiplicities"),
        [
            pytest.param([(x - 1) ** 2 * (x + 2), y - x], [1, 2], id="multiple root"),
            pytest.param([(x - y) ** 4 - y / 3 + 1, (x - y) ** 5 - 3 * x - 2], [1] * 5, id="far root"),
            pytest.param([x * (x - 1), x * (y - 2)], [1], id="curve"),
        ],
    )
    def test_paths_find_what_descents_cannot(self, equations, multiplicities):
        result = homsynth.solve(equations)
        assert result.start != "newton"
        assert sorted(root.multiplicity for root in result.solutions if root.isolated) == multiplicities

    @pytest.mark.parametrize("seed", range(4))
    def test_a_near_miss_does_not_stand_in_for_a_root(self, seed):
        result = homsynth.solve([(x - 1) * (x - 900), y - x, (y - 1 - sp.Rational(1, 10**60)) * (y - 900)], seed=seed)
        assert (result.start, result.points.tolist()) == ("newton", [[900, 900]])

    def test_rounded_surplus_equations_are_not_counted(self):
        result = homsynth.solve([x**2 + y**2 - 2, x - math.sqrt(2), y])
        assert_same_points(result.points, [[math.sqrt(2), 0]])

    def test_a_curve_that_rounding_would_remove_is_found(self):
        result = homsynth.solve([z * (z - 1), x + y - sp.pi, 3 * x + 3 * y - 3 * sp.pi + z * (x**2 - 2)])
        assert (result.other_components, len(result.nonsingular_solutions)) == ("found", 2)

    def test_a_tiny_imaginary_part_is_not_lost(self):
        result = homsynth.solve([(x - 1 - sp.I / 10**50) * (x - 2), y - x])
        assert [root.real for root in result.solutions] == [True, False]


def test_a_descent_ends_on_the_nearest_root_and_not_on_a_local_minimum():
    starts = np.array([[1.2 + 0.1j, 0.7], [-0.9, -1.1j - 1]])
    consistent = tabulated(scale_system(homsynth.parse_system("x^2 - 1; y^2 - 1; x*y - 1;")))
    assert np.allclose(descend(consistent, starts, 0.4, 50)[0], [[1, 1], [-1, -1]], atol=1e-12, rtol=0)
    inconsistent = tabulated(scale_system(homsynth.parse_system("x^2 - 1; y^2 - 1; x*y - 1.1;")))
    assert not len(descend(inconsistent, starts, 0.4, 50)[0])


def test_surplus_equations_must_agree_beyond_their_own_digits():
    system = homsynth.System.from_sympy([x**2 - 2, y**2 - 8, (x * y - 4) * (x * y + 4 + sp.Rational(1, 10**170))])
    scaled = scale_system(system)
    points = scaled.scale(math.sqrt(2) * np.array([[1, 2], [1, -2]], complex))
    assert SurplusTest(system, scaled).passes(points, tabulated(scaled).jacobians(points)).tolist() == [True, False]


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("length", [4, 6])
def test_a_near_miss_from_short_coefficients_is_no_root(length, seed):
    """Where all bits are 1, the last square is 1e-48 or 1e-192."""
    bits, squares = sp.symbols("x0:4"), sp.symbols(f"b0:{length}")
    chain = [square - base**2 for square, base in zip(squares, [z - 1, *squares], strict=False)]
    equations = [*(bit * (bit - 1) for bit in bits), z - 1 - sp.prod(bits) / 1000, *chain, squares[-1]]
    result = homsynth.solve(equations, [z, *squares, *bits], seed=seed)
    assert sorted(map(tuple, result.points[:, -4:].real.round().tolist())) == list(product((0, 1), repeat=4))[:-1]


@pytest.mark.parametrize(
    ("simple", "degrees"),
    [
        pytest.param([x**2 + y**2 - 1, z - 2], [1, 2, 3], id="a circle and a plane"),
        pytest.param([x + y - 1, 2 * x + 2 * y - 2, z - x], [1, 1, 3], id="dependent planes"),
        pytest.param([x**2 + y**2], [3, 3, 3], id="a cone"),
        pytest.param([x**2 + y**2 - 1, y - 1], [1, 3, 3], id="a tangent"),
    ],
)
def test_only_equations_of_a_manifold_keep_their_degree(simple, degrees):
    system = homsynth.System.from_sympy([*simple, x**3 - y, y**3 - z, z**3 - x * y], [x, y, z])
    square = square_up(with_manifold_last(system, scale_system(system)), np.random.default_rng(0))
    assert sorted(square.degrees) == degrees
