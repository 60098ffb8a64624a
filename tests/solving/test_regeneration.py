"""Solving equation by equation, and what is said when that cannot be trusted."""

import math
import os
import signal
import time
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import homsynth
from benchmarks.systems import cyclic, eco, katsura, matrix_polynomial
from homsynth._allowance import TooCostlyError
from homsynth.solving import solve as solve_module
from homsynth.solving.ends.assembly import UNCOUNTED
from homsynth.solving.multistart import shortcut
from homsynth.solving.regeneration import ascent, search, trial
from tests.roots import assert_roots
from tests.solving.test_checkpoints import in_a_child, move_to_another_machine

x, y, z, p = sp.symbols("x y z p")
CYCLIC = homsynth.System.from_sympy(cyclic(5))
DOUBLE_PLANE = [(x - y) ** 2, y**3 - y * z**2 + x - 2, z**3 - 27]
"""Every root lies on the first equation's double plane, on which no point is nonsingular."""


def regenerated(equations, **options):
    result = homsynth.solve(equations, start="regeneration", **options)
    assert result.start == "regeneration"
    return result


@pytest.fixture(scope="module")
def cubic():
    return homsynth.System.from_sympy(matrix_polynomial(3, 3))


@pytest.fixture
def no_count(monkeypatch, no_census):
    def give_up(*arguments):
        raise TooCostlyError

    monkeypatch.setattr(search, "Census", give_up)


@pytest.fixture
def no_fallback(monkeypatch):
    monkeypatch.setattr(solve_module, "_MOST_PATHS_TO_FALL_BACK_ON", 0)


@pytest.mark.parametrize(("size", "degree", "mixed_volume"), [(3, 3, 3363), (4, 2, 7350)])
def test_matrix_equations_need_fewer_paths_than_the_mixed_volume(size, degree, mixed_volume):
    """A root is fixed by its eigenvalues, which are any `size` of the equation's `size * degree`."""
    result = regenerated(matrix_polynomial(size, degree), variables=sp.symbols(f"x0:{size**2}"))
    spectra = np.linalg.eigvals(result.points.reshape(-1, size, size)).round(5)
    assert len({frozenset(row) for row in spectra.tolist()}) == len(spectra) == math.comb(size * degree, size)
    assert len(set(spectra.ravel().tolist())) == size * degree
    assert result.paths.tracked < 0.7 * mixed_volume
    assert (result.warnings, result.other_components) == ((), "none")


@given(
    st.lists(st.integers(-4, 4), min_size=1, max_size=3),
    st.lists(st.integers(-4, 4), min_size=1, max_size=3),
    st.integers(-2, 2),
    st.integers(0, 10**6),
)
def test_planted_roots_come_with_their_multiplicities(us, vs, shear, seed):
    u, v = x - shear * y, y
    result = regenerated([sp.prod(u - r for r in us), sp.prod(v - r for r in vs)], variables=[x, y], seed=seed)
    planted = Counter((a + shear * b, b) for a in us for b in vs)
    assert {tuple(np.round(root.point, 8).tolist()): root.multiplicity for root in result.solutions} == planted
    assert not result.warnings


def test_roots_on_a_double_plane_are_found_without_a_count(no_count):
    result = regenerated(DOUBLE_PLANE)
    zs = 3 * np.exp(2j * np.pi * np.arange(3) / 3)
    assert_roots(result.solutions, [(r, r, c) for c in zs for r in np.roots([1, 0, 1 - c * c, -2])], rtol=1e-8)
    assert {(root.multiplicity, root.isolated) for root in result.solutions} == {(2, True)}


def test_a_simple_root_whose_coordinates_vanish_unevenly_needs_no_count(no_count, no_many_digits):
    result = regenerated(katsura(8))
    assert (len(result.nonsingular_solutions), result.warnings) == (256, ())


def test_a_point_beside_a_surface_is_found_and_the_surface_is_sampled():
    sphere = x**2 + y**2 + z**2 - 1
    result = regenerated([sphere * (x - 2), sphere * (y - 3), sphere * (z - 4)], record_paths=True)
    assert_roots([root for root in result.solutions if root.isolated], [(2, 3, 4)])
    samples = np.array([root.point for root in result.solutions if not root.isolated])
    assert np.allclose((samples**2).sum(axis=1), 1)
    assert (result.other_components, result.paths.failed) == ("found", 0)
    assert sum(record.outcome == "singular" for record in result.path_records) == result.paths.singular


@pytest.mark.parametrize(
    ("equations", "roots"),
    [
        ([x**2 - 1, x * y - 2, y**2 - 4, x + y - 3], [(1, 2)]),
        ([x - 1.1, y - 3, x * y - 1.1 * 3], [(1.1, 3)]),
        ([x * y - sp.pi, x * y + x - 2 * sp.pi], [(math.pi, 1)]),
        ([1 / x + sp.sqrt(y) - 3, x * y - 4], [(1, 4)]),
        ([x + y - 1, x + y - 2, x * y * z - 1], []),
        ([x**400 - 1], [(np.exp(2j * np.pi * k / 400),) for k in range(400)]),
    ],
    ids=["surplus", "rounded", "irrational", "algebraic", "no root", "one unknown"],
)
def test_other_kinds_of_system(equations, roots):
    result = regenerated(equations)
    assert_roots(result.solutions, roots, rtol=1e-9)
    assert not result.paths.failed


def test_every_path_has_a_record():
    result = regenerated(CYCLIC, record_paths=True)
    assert result == regenerated(CYCLIC)
    assert [record.index for record in result.path_records] == list(range(result.paths.tracked))
    witnesses = np.array([record.point for record in result.path_records if record.reason == "not a root"])
    assert len(witnesses) > 10
    assert np.allclose(witnesses.sum(axis=1), 0)  # The linear equation comes first, and holds at every level.
    assert sorted(r.solution_index for r in result.path_records if r.reason == "simple") == list(range(70))


def test_dropped_paths_without_a_count_are_named(no_count):
    assert regenerated(eco(6)).warnings == (UNCOUNTED,)
    family = homsynth.solve_family([x * y - p, x * y + x - 3, z**2 - x], [p], start="regeneration")
    assert (len(family.roots), family.complete) == (2, False)


def lose_a_witness_point(monkeypatch):
    """As if its path had been taken to diverge."""
    honest = ascent.Ascent._witness_points

    def careless(self, run):
        points = honest(self, run)
        self.dropped += len(points) > 2
        return points[1:] if len(points) > 2 else points

    monkeypatch.setattr(ascent.Ascent, "_witness_points", careless)


def test_a_lost_witness_point_is_reported(monkeypatch, no_fallback, no_many_digits):
    lose_a_witness_point(monkeypatch)
    result = regenerated(katsura(3))
    assert result.paths.failed
    assert any(f"gives {8 - len(result.solutions)} more isolated roots" in warning for warning in result.warnings)


def test_a_small_system_that_loses_roots_goes_to_a_start_system(monkeypatch, no_many_digits):
    lose_a_witness_point(monkeypatch)
    result = homsynth.solve(katsura(3), start="regeneration")
    assert (result.start, len(result.solutions), result.warnings) == ("total-degree", 8, ())


def test_a_proof_of_completeness_does_not_rest_on_the_paths():
    assert regenerated([x**2 + y**2 - 5, x * y - 2], certify=True).complete
    # These circles meet twice, but no bound on their monomials is below four.
    circles = regenerated([x**2 + y**2 - 5, (x - 1) ** 2 + y**2 - 4, z - Fraction(1, 3)], certify=True)
    assert [root.certified for root in circles.solutions] == [True, True]
    assert not circles.complete


def test_refusals():
    with pytest.raises(homsynth.InputError, match="limit of 50 paths"):
        regenerated(CYCLIC, max_paths=50)
    with pytest.raises(homsynth.InputError, match="phcpy backend cannot solve by regeneration"):
        regenerated(CYCLIC, backend="phcpy")


def test_progress_counts_through_all_levels():
    calls = []
    result = regenerated(CYCLIC, progress=lambda done, total: calls.append((done, total)))
    assert calls == sorted(calls)
    assert calls[-1] == (result.paths.tracked,) * 2


@pytest.mark.parametrize("after", [3, 40])
def test_ctrl_c_at_any_level_says_so_and_the_run_goes_on(tmp_path, after):
    def interrupt(done, total):
        if done >= after:
            raise KeyboardInterrupt

    with pytest.raises(homsynth.Interrupted) as interruption:
        regenerated(CYCLIC, progress=interrupt, checkpoint=tmp_path, threads=2)
    assert "Interrupted" in interruption.value.result.warnings[0]
    assert not interruption.value.result.paths.failed
    assert regenerated(CYCLIC, checkpoint=tmp_path) == regenerated(CYCLIC)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("equations", [cyclic(6), DOUBLE_PLANE], ids=["one ascent", "two ascents"])
def test_runs_killed_at_random_points_resume_to_the_same_answer(tmp_path, tracked, equations):
    system, generator, calls = homsynth.System.from_sympy(equations), np.random.default_rng(0), []
    unbroken = regenerated(system, threads=4, progress=lambda *counts: calls.append(counts))
    for k, after in enumerate(generator.integers(0, len(calls), 6)):
        folder, left = tmp_path / str(k), iter(range(after))

        def die(done, total, left=left):
            if next(left, None) is None:
                os.kill(os.getpid(), signal.SIGKILL)

        child = in_a_child(
            lambda folder=folder, die=die: not regenerated(system, threads=4, checkpoint=folder, progress=die)
        )
        if k % 2:  # Every other run is killed from outside, wherever it happens to be.
            time.sleep(generator.uniform(0, 0.04))
            os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        resumed = regenerated(system, threads=1, checkpoint=folder)
        assert (resumed, resumed.steps) == (unbroken, unbroken.steps)
    tracked.clear()
    assert regenerated(system, checkpoint=folder) == unbroken
    assert not sum(tracked)


def test_another_machine_goes_on_with_the_same_hyperplanes(tmp_path, monkeypatch, tracked):
    first = regenerated(CYCLIC, checkpoint=tmp_path)
    move_to_another_machine(monkeypatch)
    tracked.clear()
    assert regenerated(CYCLIC, checkpoint=tmp_path) == first
    assert not sum(tracked)


def test_auto_regenerates_where_newton_falls_short_and_resumes_so(cubic, tmp_path, tracked, monkeypatch):
    monkeypatch.setattr(shortcut, "_NEWTON_SHARE", 0)
    result = homsynth.solve(cubic, checkpoint=tmp_path)
    assert (result.start, len(result.solutions), result.warnings) == ("regeneration", 84, ())
    tracked.clear()
    assert homsynth.solve(cubic, checkpoint=tmp_path) == result
    assert not sum(tracked)


def test_auto_leaves_a_system_whose_paths_end_on_roots(monkeypatch):
    monkeypatch.setattr(trial, "_WORTH_A_TRIAL", 0)
    monkeypatch.setattr(shortcut, "Census", None)
    assert homsynth.solve(katsura(10)).start == "total-degree"


@pytest.fixture
def wasteful(monkeypatch):
    """625 paths lead to 25 roots, in coordinates that hide it from every start system."""
    monkeypatch.setattr(trial, "_WORTH_A_TRIAL", 0)
    monkeypatch.setattr(shortcut, "_WORTH_A_TRIAL", 0)
    monkeypatch.setattr(shortcut, "_NEWTON_SHARE", 0)
    w = sp.Symbol("w")
    a, b, c, d = x + y + z + w, x - y + 2 * z + 3 * w, x + 2 * y - z + 2 * w, 2 * x + y + 3 * z - w
    return homsynth.System.from_sympy([a**5 - b, a**5 + b - 2, a**5 + c - 3, d**5 - c])


def test_auto_keeps_only_an_answer_that_the_count_confirms(wasteful, monkeypatch):
    assert homsynth.solve(wasteful).start == "regeneration"
    lose_a_witness_point(monkeypatch)
    result = homsynth.solve(wasteful)
    assert (result.start != "regeneration", len(result.solutions), result.warnings) == (True, 25, ())


def test_a_checkpoint_that_began_with_a_start_system_goes_on_with_it(wasteful, monkeypatch, tmp_path):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(shortcut, "_WORTH_A_TRIAL", math.inf)
        first = homsynth.solve(wasteful, checkpoint=tmp_path)
    assert first.start != "regeneration"
    assert homsynth.solve(wasteful, checkpoint=tmp_path) == first
