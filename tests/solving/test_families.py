import copy
import dataclasses
import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import homsynth
from benchmarks.systems import cyclic
from homsynth.solving.families.values import decimal_remainders
from tests.roots import assert_roots

x, y, p, q = sp.symbols("x y p q")
SEEDS = range(1, 6)


@pytest.fixture(scope="module")
def crossing():
    """A circle and a hyperbola, which cross where (x + y)^2 = p + 2q and (x - y)^2 = p - 2q."""
    return homsynth.solve_family([x**2 + y**2 - p, x * y - q], [p, q])


def crossings(p, q):
    plus, minus = np.sqrt(complex(p + 2 * q)), np.sqrt(complex(p - 2 * q))
    return [((a + b) / 2, (a - b) / 2) for a in (plus, -plus) for b in (minus, -minus)]


def test_many_targets_equal_the_closed_form_and_single_solves(crossing):
    targets = [(5, 2), (1, 3), (2 + 1j, -0.7), (5e12, 2e12), (5e-14, 2e-14), (1e20, 3e19)]
    results = crossing.solve_many(targets, threads=2)
    assert crossing.complete
    for values, result in zip(targets, results, strict=True):
        assert_roots(result.solutions, crossings(*values))
        assert result == crossing.solve({p: values[0], "q": values[1]}, threads=1)


def fields_of(result):
    """Those that equality leaves out, too."""
    own = [getattr(result, field.name) for field in dataclasses.fields(result)]
    return own, [vars(solution) for solution in result.solutions], result.points.tolist(), repr(result)


@pytest.mark.parametrize("assumed", [{}, {"real": True}, {"positive": True}, {"negative": True}, {"integer": True}])
@pytest.mark.parametrize("surplus", [False, True])
def test_members_answered_together_are_as_if_settled_one_by_one(monkeypatch, assumed, surplus):
    u = sp.Symbol("u", **assumed)
    equations = [u**2 + y**2 - p, u * y - q, *[(u**2 + y**2 - p) * u + (u * y - q) * y] * surplus]
    family = homsynth.solve_family(equations, [p, q])
    targets = [(5, 2), {p: 1, q: 3}, {p: 0.3, q: 0.1}, {q: 1j, p: 4}, (2, 1), (4, 0), (1 / 3, 1 / 6 + 1e-15)]
    targets += [(1, math.cos(math.pi / 2)), (sp.pi, Fraction(1, 3)), *np.random.default_rng(0).normal(size=(9, 2))]
    together = family.solve_many(targets)
    assert "integer" in assumed or sum("solutions" not in vars(result) for result in together) >= 13
    monkeypatch.setattr("homsynth.solving.families.family.plain_results", lambda *arguments: {})
    assert list(map(fields_of, together)) == list(map(fields_of, family.solve_many(targets)))


@pytest.mark.parametrize(
    "copied",
    [copy.copy, copy.deepcopy, dataclasses.replace, lambda result: pickle.loads(pickle.dumps(result))],  # noqa: S301
)
def test_an_unread_member_of_a_sweep_is_an_ordinary_result(crossing, copied):
    unread = crossing.solve_many([(5, k / 10) for k in range(300)])[20]
    unread.points[:] = 0
    result = copied(unread)
    assert (type(result), type(result.solutions), result) == (homsynth.SolveResult, tuple, crossing.solve([5, 2]))
    assert sorted(solution[x] for solution in result.solutions) == [-2, -1, 1, 2]
    assert dataclasses.replace(unread, solutions=unread.solutions[:1]).points.tolist() == [[-2, -1]]
    assert len(pickle.dumps(unread)) < 3000


def test_a_float_counts_as_the_decimal_that_prints_it():
    generator = np.random.default_rng(0)
    long = generator.normal(size=3000) * 10 ** generator.uniform(-8, 17, 3000)
    edges = np.concatenate([2.0 ** np.arange(-25, 55), 10.0 ** np.arange(-8, 17)])
    short = [float(f"{value:.{1 + k % 16}g}") for k, value in enumerate(long)]
    doubles = np.concatenate([long, short, edges, np.nextafter(edges, 0), np.nextafter(edges, np.inf), [0]])
    remainders = decimal_remainders(doubles)
    is_known = ~np.isnan(remainders)
    exact = [float(Fraction(repr(value)) - Fraction(value)) for value in doubles[is_known].tolist()]
    assert remainders[is_known] == pytest.approx(exact, rel=1e-14, abs=0)
    assert is_known[(abs(doubles) > 1e-4) & (abs(doubles) < 1e10)].mean() > 0.97


def test_special_members(crossing):
    tangent = crossing.solve([0.2, 0.1])
    assert_roots(tangent.solutions, [(0.1**0.5,) * 2, (-(0.1**0.5),) * 2], rtol=1e-11)
    assert [solution.multiplicity for solution in tangent.solutions] == [2, 2]
    assert [(s.point, s.multiplicity) for s in crossing.solve([0, 0]).solutions] == [((0, 0), 4)]
    assert crossing.solve([5, 2], certify=True).complete


@pytest.mark.parametrize("seed", SEEDS)
def test_a_zero_root_in_a_sweep(seed):
    family = homsynth.solve_family([x * (x**2 - p)], [p], seed=seed)
    assert_roots(family.solve([4], seed=seed).solutions, [0, 2, -2])
    own = homsynth.StartSystem([x * (x**2 - 1)], [0, 1, -1])
    assert_roots(homsynth.solve([x * (x**2 - 4)], start=own, seed=seed).solutions, [0, 2, -2])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("gap", [1e-8, 1e-14])
def test_a_path_that_swings_far_out(seed, gap):
    family = homsynth.monodromy([(p**2 + gap) * x - 1], [1], {p: -1}, seed=seed)
    for value, result in zip((1, 0), family.solve_many([1, 0], seed=seed), strict=True):
        assert_roots(result.solutions, [1 / (value + gap)])


def test_a_member_whose_equation_vanishes_is_not_passed_over():
    assert "not isolated" in homsynth.solve_family([p * x - q], [p, q]).solve([0, 0]).warnings[0]


@pytest.mark.parametrize("power", [2, 4, 8])
def test_roots_that_meet_as_a_high_power_of_the_parameter(power):
    result = homsynth.solve_family([x * (x - p**power)], [p]).solve([0])
    assert [(solution.point, solution.multiplicity) for solution in result.solutions] == [((0,), 2)]


def test_a_member_that_loses_a_root():
    result = homsynth.solve_family([p * x**2 + x - 2], [p]).solve([0])
    assert_roots(result.solutions, [2])
    assert (result.paths.diverged, result.paths.failed) == (1, 0)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("trace_test", [False, True])
def test_monodromy_claims_no_more_than_one_component(seed, trace_test):
    family = homsynth.monodromy([(x**2 - p) * (x - 1)], {x: math.sqrt(2)}, {p: 2}, trace_test=trace_test, seed=seed)
    assert not family.complete
    assert ("this component is complete" if trace_test else "found no new root") in family.reason
    result = family.solve([9])
    assert_roots(result.solutions, [3, -3])
    assert "may be missing" in result.warnings[0]


@given(st.integers(0, 10**6))
def test_monodromy_stops_at_a_bound(seed):
    family = homsynth.monodromy([x**2 + y**2 - p, x * y - q], [2, 1], {p: 5, q: 2}, seed=seed)
    assert family.complete
    assert "bound of 4" in family.reason


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "polynomial",
    [x**9 + (1000 + p) * x + q, (p + 1) * x**8 + x**9 / 1000 + q * x + 1, q * x**9 + (100 * q + p) * x + 1],
)
def test_a_root_that_keeps_to_itself_is_found(polynomial, seed):
    """It is tiny or huge, and meets the others only for distant parameters or in one small spot."""
    roots = np.roots(np.array(sp.Poly(polynomial.subs({p: 1, q: 1}), x).all_coeffs(), float))
    usual = sorted(roots, key=abs)[4]
    assert len(homsynth.monodromy([polynomial], [usual], {p: 1, q: 1}, seed=seed).roots) == 9


@pytest.mark.parametrize("seed", SEEDS)
def test_probes_keep_to_their_component_where_another_runs_close(seed):
    family = homsynth.monodromy([(x**3 + p * x + q) * (x**3 + p * x + q + 1)], [1], {p: 1, q: -2}, seed=seed)
    cubic = np.polyval([1, 0, *family.generic_values], family.roots)
    assert cubic == pytest.approx(np.zeros((3, 1)), abs=1e-12)


def test_monodromy_takes_few_paths_for_each_root(tracked):
    constants = sp.symbols("c0:6")
    family = homsynth.monodromy([f - c for c, f in zip(constants, cyclic(6), strict=True)], parameters=constants)
    assert (len(family.roots), family.complete) == (156, True)
    assert sum(tracked) < 15 * 156


def test_the_trace_test_finds_what_the_loops_missed(monkeypatch):
    monkeypatch.setattr("homsynth.solving.families.monodromy._search", lambda *arguments: None)
    for seed in SEEDS:
        family = homsynth.monodromy([(x**7 + p * x + q) * (x - 5)], [1], {p: 1, q: -2}, trace_test=True, seed=seed)
        assert (len(family.roots), family.complete) == (7, False)
        assert "this component is complete" in family.reason


def test_symmetries_save_paths():
    constants = sp.symbols("c0:5")
    point = dict(zip(sp.symbols("x0:5"), [0.3 + 1j, -1.2, 0.8j, 1.1 - 0.4j, 0.7], strict=True))
    values = {c: complex(f.subs(point)) for c, f in zip(constants, cyclic(5), strict=True)}
    equations = [f - c for c, f in zip(constants, cyclic(5), strict=True)]
    symmetries = [lambda root: np.roll(root, 1), lambda root: root[::-1]]
    family = homsynth.monodromy(equations, point, values, symmetries=symmetries, known_count=70)
    assert family.complete
    result = family.solve([0] * 5)
    assert result.paths.tracked == 7
    assert_roots(result.solutions, [solution.point for solution in homsynth.solve(cyclic(5)).solutions])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"root": [7, 1]}, "not near a nonsingular root"),
        ({"root": [2]}, "must be 2 finite numbers"),
        ({"symmetries": [lambda root: 2 * root]}, "Symmetry 1 does not take a root to a root"),
        ({"symmetries": [lambda root: root[:1]]}, "must return 2 numbers"),
        ({"parameters": {p: math.nan, q: 2}}, "finite"),
    ],
)
def test_bad_input_to_monodromy(arguments, message):
    with pytest.raises(homsynth.InputError, match=message):
        homsynth.monodromy([x**2 + y**2 - p, x * y - q], **{"root": [2, 1], "parameters": {p: 5, q: 2}, **arguments})


@pytest.mark.parametrize(
    ("roots", "message"), [([1, 5], "Point 2 is not near"), ([1, 1.0001], "Points 1 and 2 are the same root")]
)
def test_a_wrong_start_system_is_refused(roots, message):
    with pytest.raises(homsynth.InputError, match=message):
        homsynth.solve([x**2 - 2], start=homsynth.StartSystem([x**2 - 1], roots))


def test_a_saved_family_solves_the_same(crossing, tmp_path):
    crossing.save(tmp_path / "family.json")
    loaded = homsynth.load_family(tmp_path / "family.json")
    assert (loaded.system, loaded.complete) == (crossing.system, True)
    assert loaded.solve([5, 2]) == crossing.solve([5, 2])


def test_version_1_keeps_opening():
    family = homsynth.load_family(Path(__file__).with_name("family_version_1.json"))
    assert_roots(family.solve([5, 2]).solutions, crossings(5, 2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2"),
        ({"format": "other"}, "not a saved family"),
        ({"roots": [[[9, 9], [9, 9]]]}, "not near a nonsingular root"),
        ({"roots": [[1, 2]]}, "damaged"),
        ({"polynomials": [[[[1], "1", "0"]]]}, "damaged"),
        ({"variables": 3}, "damaged"),
    ],
)
def test_a_damaged_family_is_refused(crossing, tmp_path, change, message):
    path = tmp_path / "family.json"
    crossing.save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(homsynth.InputError, match=message):
        homsynth.load_family(path)
