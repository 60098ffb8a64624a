"""Logs whose verdicts are not trusted: those of version 1, and those that an earlier tracker wrote."""

import json
import re
import shutil

import numpy as np
import pytest

import homsynth
from benchmarks.systems import katsura
from homsynth.solving.ends.endpoints import DIVERGED
from homsynth.solving.running import checkpoints
from homsynth.solving.running.record_logs import append_record, whole_records
from tests.released_runs import MIXED, RELEASED, RUNS

ROOTS = json.loads((RELEASED / "roots.json").read_text())
KATSURA = homsynth.System.from_sympy(katsura(6))


def copy_of(name, tmp_path):
    return shutil.copytree(RELEASED / "checkpoints" / name, tmp_path / name)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_same_points(found, expected):
    assert len(found) == len(expected)
    distances = np.abs(np.array(found)[:, None] - np.array(expected)).max(axis=2)
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-9


def assert_released_roots(name, answers):
    for found, expected in zip(answers, ROOTS[name], strict=True):
        assert_same_points(found, np.array(expected) @ [1, 1j])


def counts(message):
    """The roots that were kept, and the paths that are tracked again."""
    patterns = r"recovered (\d+).* by verifying their roots", r"The other (\d+) that it records are tracked again"
    return tuple(sum(map(int, re.findall(pattern, message))) for pattern in patterns)


@pytest.mark.parametrize(
    ("name", "kept", "again"),
    [
        ("auto", 8, 19),
        ("total-degree", 8, 19),
        ("glp", 8, 5),
        ("polyhedral", 8, 3),
        ("structure", 3, 0),
        ("own-start", 3, 0),
        ("surplus", 9, 0),
        ("task", 6, 0),
        ("sweep", 17, 3),
        ("monodromy", 65, 0),
        ("symmetric-monodromy", 65, 0),
    ],
)
def test_version_1_keeps_its_roots_and_its_files(tmp_path, capsys, name, kept, again):
    before = contents(folder := copy_of(name, tmp_path))
    assert_released_roots(name, RUNS[name](folder))
    message = capsys.readouterr().err
    assert counts(message) == (kept, again)
    assert "could not be used" not in message
    assert before.items() <= (after := contents(folder)).items()

    assert_released_roots(name, RUNS[name](folder))
    assert contents(folder) == after
    assert re.fullmatch(r"homsynth: recovered \d+ paths from the checkpoint \S+\n", capsys.readouterr().err)


@pytest.mark.parametrize("damage", [lambda log: log[:-50], lambda log: b"", lambda log: log[:200] + b"x" + log[201:]])
def test_a_damaged_log_of_version_1_is_reported_and_left_alone(tmp_path, capsys, damage):
    (log,) = (folder := copy_of("glp", tmp_path)).glob("*.log")
    log.write_bytes(damaged := damage(log.read_bytes()))
    assert_released_roots("glp", RUNS["glp"](folder))
    assert "1 of the logs in the checkpoint" in capsys.readouterr().err
    assert log.read_bytes() == damaged


@pytest.mark.parametrize("stranger", ["total-degree", "task", "own-start"])
def test_a_log_of_another_homotopy_is_not_used(tmp_path, capsys, stranger):
    (log,) = (folder := copy_of("polyhedral", tmp_path)).glob("*.log")
    shutil.copyfile(next((RELEASED / "checkpoints" / stranger).glob("*.log")), log)
    assert_released_roots("polyhedral", RUNS["polyhedral"](folder))
    message = capsys.readouterr().err
    assert "could not be used" in message
    assert "recovered" not in message


def test_version_1_still_refuses_another_run(tmp_path):
    before = contents(folder := copy_of("auto", tmp_path))
    with pytest.raises(homsynth.InputError, match="another seed"):
        homsynth.solve(MIXED, seed=2, checkpoint=folder)
    assert contents(folder) == before


def called_diverged(record):
    record["summaries.verdict"][1:3] = DIVERGED
    record.update({name: np.delete(column, [1, 2], axis=0) for name, column in record.items() if "ends." in name})


def called_singular(record):
    record["ends.singular"][1:3] = True


def no_roots(record):
    record["ends.points"][1:3] += 0.3j


def jumped(record):
    record["ends.points"][1] = record["ends.points"][2]


@pytest.mark.parametrize("mistake", [called_diverged, called_singular, no_roots, jumped])
def test_an_earlier_trackers_mistakes_are_tracked_again(tmp_path, monkeypatch, capsys, tracked, mistake):
    unbroken = homsynth.solve(KATSURA, start="total-degree", threads=1, checkpoint=tmp_path)
    (log,) = tmp_path.glob("*.round")
    with log.open("rb") as file:
        (record,) = whole_records(file)
    mistake(record)
    log.unlink()
    append_record(log, record)
    monkeypatch.setattr(checkpoints, "_TRACKER_EDITION", checkpoints._TRACKER_EDITION + 1)
    tracked.clear()
    resumed = homsynth.solve(KATSURA, start="total-degree", checkpoint=tmp_path)
    assert resumed.paths == unbroken.paths
    assert_same_points(*([solution.point for solution in result.solutions] for result in (resumed, unbroken)))
    assert counts(capsys.readouterr().err) == (unbroken.paths.tracked - 2, 2)
    assert sum(tracked) == 8 + 2  # A sample, to recognise the log.
