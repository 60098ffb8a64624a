import json
import math
import tomllib
from collections import Counter

import numpy as np
import pytest
from scipy.spatial import cKDTree

import homsynth
from homsynth.problems.path import roots
from homsynth.problems.path.equations import isotropic, nine_point_pivots
from homsynth.problems.path.sections import section_paths
from homsynth.problems.path.starts import find_family, path_family
from homsynth.reports.answers import answer_json, answer_text
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.checkpoints import Checkpoint
from homsynth.tasks.shipped import example_text
from tests.planted_fourbars import Planted, worst_length_error

FIVE, NINE = (tomllib.loads(example_text(name)) for name in ("path", "path_nine"))
ANGLES = (20, 80, 150, 220, 300)


@pytest.mark.parametrize(("count", "published"), [(5, 36), (9, 8652)])
def test_the_shipped_roots_are_all_there_and_close_the_loops(count, published):
    family = path_family(count)
    values = np.array(family.generic_values)
    if count == 5:
        pivots = np.hstack([family.roots, np.tile(values[8:], (len(family.roots), 1))])
    else:
        pivots = nine_point_pivots(family.roots)
    assert len(pivots) == published
    assert not cKDTree(np.hstack([pivots.real, pivots.imag])).query_pairs(1e-6)
    x, x_, a, a_ = (pivots[:, [k, k + 2]] for k in (0, 1, 4, 5))
    for d, d_ in values[: 2 * count - 2].reshape(-1, 2):
        # (d + r x - a)(d_ + r_ x_ - a_) = (x - a)(x_ - a_) for both dyads, and r r_ = 1 for a rigid coupler.
        matrices = np.stack([x * (d_ - a_), x_ * (d - a)], axis=-1)
        sides = (x - a) * (x_ - a_) - x * x_ - (d - a) * (d_ - a_)
        assert np.abs(np.linalg.solve(matrices, sides[..., None]).prod(axis=1) - 1).max() < 1e-6


def test_monodromy_finds_the_five_point_roots_again():
    family = find_family(5, seed=2, threads=1)
    shipped = path_family(5).solve(family.generic_values, threads=1)
    assert family.complete
    for solution in shipped.solutions:
        assert np.abs(family.roots - solution.point).max(axis=1).min() < 1e-8


@pytest.mark.parametrize(("factor", "shift"), [(1, 0), (1e-6, 0), (1e6j, 0), (0.6 + 0.8j, 1e5 - 2e5j)])
def test_five_points_give_the_crank_rocker_in_any_frame(factor, shift):
    def moved(points):
        return [[z.real, z.imag] for z in (complex(*point) * factor + shift for point in points)]

    result = homsynth.run({**FIVE, **{key: moved(FIVE[key]) for key in ("points", "ground_pivots")}}, threads=1)
    assert (result.nonsingular_roots, len(result.designs)) == (36, 22)
    (design,) = result.usable_designs
    assert np.array(design.lengths) / abs(factor) == pytest.approx([4, 1, 4, 3], rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_a_linkage_planted_in_five_points_comes_back(seed):
    planted = Planted.random(seed)
    result = homsynth.run(planted.path(ANGLES), threads=1, seed=seed)
    assert [design.defects for design in planted.among(result)] == [()]
    assert max(map(worst_length_error, result.designs)) < 1e-7


def test_the_second_pivot_drives_when_only_it_can():
    result = homsynth.run({**FIVE, "ground_pivots": FIVE["ground_pivots"][::-1]}, threads=1)
    assert result.usable_designs[0].lengths == pytest.approx((4, 1, 4, 3))


def test_real_roots_are_certified_and_another_backend_is_declined():
    result = homsynth.run(FIVE, certify=True, backend="phcpy", threads=1)
    assert (result.certified_roots, result.complete) == (22, False)
    assert any("native backend ran" in warning for warning in result.warnings)


def test_a_linkage_planted_in_nine_points_comes_back_with_its_cognates():
    planted = Planted.random(3)
    result = homsynth.run(planted.path(np.linspace(10, 190, 9)), threads=1)
    assert (result.paths.tracked, result.paths.failed, result.nonsingular_roots) == (1442, 0, 8652)
    (design,) = planted.among(result)
    assert design.usable
    assert 2 * len(result.designs) == result.real_roots
    assert set(Counter(other.cognate_group for other in result.designs).values()) == {3}
    assert max(map(worst_length_error, result.designs)) < 1e-7
    assert len(answer_text(result).splitlines()) < 120
    assert len(json.loads(answer_json(result))["designs"]) == len(result.designs) > 100


def test_nine_points_on_a_short_arc_give_every_root_and_the_planted_linkage(monkeypatch):
    runs, track = [], roots.track_with_detours
    monkeypatch.setattr(roots, "track_with_detours", lambda *given: runs.append(track(*given)) or runs[-1])
    planted = Planted.random(3)
    result = homsynth.run(planted.path(np.linspace(40, 70, 9)), threads=1)
    assert (result.paths.nonsingular, result.nonsingular_roots) == (1442, 8652)
    assert planted.among(result, tolerance=1e-3)
    assert max(map(worst_length_error, result.designs)) < 1e-7
    # The roots of real points are distinct, and each one's mirror image is among them.
    pivots = runs[0].endpoints.points[:, :8]
    mirrored = pivots[:, [1, 0, 3, 2, 5, 4, 7, 6]].conj()
    tree = cKDTree(np.arcsinh(np.hstack([pivots.real, pivots.imag])))
    assert not tree.query_pairs(1e-6)
    assert tree.query(np.arcsinh(np.hstack([mirrored.real, mirrored.imag])))[0].max() < 1e-6


def test_dependent_conditions_have_no_basis():
    in_line = isotropic([1, 2, 3, 4, 5, 6, 7, 2j])
    assert section_paths(in_line, SolverOptions()) is None


def test_ctrl_c_gives_a_path_result():
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(homsynth.Interrupted) as caught:
        homsynth.run(NINE, threads=1, progress=interrupt)
    assert "Interrupted" in str(caught.value.result)
    assert caught.value.result.kind == "path"


@pytest.mark.parametrize(
    ("task", "message"),
    [
        ({**NINE, "points": NINE["points"][:1]}, "points must hold from 2 to 1000 rows"),
        ({**NINE, "points": [[0, 0], [1, 1], [1, 1], [2, 0]]}, "point 2 and point 3 are the same"),
        ({**FIVE, "crank_rotations": [10, 20]}, "crank_rotations must hold 4 numbers"),
        ({**FIVE, "crank_rotations": [40, 20, 60, 50]}, "the crank must turn one way"),
        ({**FIVE, "topology": "slider-crank"}, "only the crank's pivot"),
        ({**FIVE, "topology": "slider"}, "Did you mean 'slider-crank'"),
        ({**FIVE, "tolerance": {"angle": 1}}, "angle does not apply"),
        ({**NINE, "points": [*NINE["points"][:8], NINE["points"][2]]}, "point 3 and point 9 are the same"),
        ({**NINE, "points": [[k, 2 * k] for k in range(9)]}, "one circle or line"),
        ({**FIVE, "points": [[4 + math.cos(k), math.sin(k)] for k in range(5)]}, "about ground pivot 2"),
        ({**FIVE, "points": [*FIVE["points"][:4], [1, math.nan]]}, "point 5: y must be a finite number"),
    ],
)
def test_bad_tasks_are_explained(task, message):
    with pytest.raises(homsynth.InputError, match=message):
        homsynth.run(task)


def test_a_checkpoint_with_earlier_logs_keeps_the_route_that_wrote_them(tmp_path, monkeypatch):
    class Chosen(Exception):
        pass

    def choose(*arguments):
        raise Chosen

    monkeypatch.setattr(roots, "track_member", choose)
    with monkeypatch.context() as earlier:
        earlier.setattr(Checkpoint, "has_unread_logs", True)
        with pytest.raises(Chosen):
            homsynth.run(NINE, checkpoint=tmp_path / "run")
    with pytest.raises(Chosen):
        homsynth.run(NINE, checkpoint=tmp_path / "run")
