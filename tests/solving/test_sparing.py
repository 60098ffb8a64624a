"""Paths in double-double are left out only when the census shows that they hide no root."""

import pytest
import sympy as sp

import homsynth
from homsynth.solving.settling import sparing
from homsynth.tasks.shipped import example_text
from homsynth.tracking import homotopy

x, y = sp.symbols("x y")


@pytest.fixture
def widened(monkeypatch):
    counts, track = [], homotopy.track_batch

    def counting(program, batch, care, *rest):
        counts.append(batch.path_count * care.wide)
        track(program, batch, care, *rest)

    monkeypatch.setattr(homotopy, "track_batch", counting)
    return counts


def test_the_bistable_example_needs_only_doubles(widened, tmp_path):
    (task := tmp_path / "task.toml").write_text(example_text("bistable"))
    paths = homsynth.run(task, threads=1).paths
    assert (paths.nonsingular, paths.diverged, paths.failed, sum(widened)) == (64, 132, 0, 0)


@pytest.mark.parametrize("start", ["total-degree", "polyhedral"])
def test_roots_that_need_more_precision_get_it(widened, start):
    result = homsynth.solve([sp.prod(x - k for k in range(1, 21)), x * y - 1], start=start, threads=1)
    assert sorted(solution.point[0].real for solution in result.solutions) == pytest.approx(range(1, 21), rel=1e-12)
    assert sum(widened)
    assert not result.paths.failed


def test_ctrl_c_in_the_census_keeps_the_roots(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(sparing, "Census", interrupt)
    with pytest.raises(KeyboardInterrupt) as stopped:
        homsynth.solve([sp.prod(x - k for k in range(1, 21)), x * y - 1], start="total-degree", threads=1)
    assert isinstance(stopped.value, homsynth.Interrupted)
    assert 0 < len(stopped.value.result.solutions) < 20
    assert stopped.value.result.warnings[0].startswith("Interrupted after")
