"""The benchmark commands run and count the right roots. Nothing here depends on how long they take."""

import subprocess
import sys
from pathlib import Path

import pytest

import homsynth
from benchmarks import waits
from benchmarks.baseline import checkout_of, worker_in
from benchmarks.processes import NoMeasurementError, OverLimitError
from benchmarks.speed import Comparison, summary
from benchmarks.timing import Measurement, seconds_and_warnings

BASELINE_THAT_FINDS_NOTHING = """
from dataclasses import make_dataclass
from types import SimpleNamespace

System = make_dataclass("System", [], namespace={"from_sympy": classmethod(lambda cls, equations: cls())})
SolveResult = Family = SimpleNamespace
solve = lambda system, **options: SolveResult(nonsingular_solutions=())
"""


def benchmark(*arguments):
    command = [sys.executable, "-m", "benchmarks", *map(str, arguments)]
    run = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_the_commands_run(tmp_path):
    output = benchmark("speed", "katsura-3", "--plot", tmp_path / "speed.svg")
    rows = [line.split() for line in output.splitlines()[1:7]]
    assert rows[0][:5] == ["katsura-3", "homsynth", "8", "8", "8"]
    assert all(row[1] == "missing:" or row[2] == "8" for row in rows[1:])
    assert "msolve: the count of distinct complex roots" in output
    assert "measured peak" in output
    assert "katsura-3" in (tmp_path / "speed.svg").read_text()

    output = benchmark("scaling", "--only", "threads", "paths", "--katsura", 3, "--power", 3, "--repeats", 1)
    assert "two threads: 8 of 8 roots" in output
    assert [line.split()[:3] for line in output.splitlines()[4:6]] == [["100", "2", "2"], ["1000", "20", "20"]]


def test_a_baseline_is_loaded_from_its_own_folder_and_its_lost_roots_show(tmp_path, capsys):
    (tmp_path / "homsynth").mkdir()
    (tmp_path / "homsynth" / "__init__.py").write_text(BASELINE_THAT_FINDS_NOTHING)
    assert waits.check(["katsura-6"], checkout_of(str(tmp_path)), repeats=1, limit=200)
    name, known, _, ours, _, theirs, _ = capsys.readouterr().out.splitlines()[1].split()
    assert (name, known, ours, theirs) == ("katsura-6", "64", "64", "0")
    with worker_in(tmp_path) as call, pytest.raises(NoMeasurementError, match="read_system"):
        call(seconds_and_warnings, "system", 1)


def test_an_unknown_baseline_or_workload_is_refused(tmp_path):
    for name in ("no-such-commit", "--help", str(tmp_path)):
        with pytest.raises(homsynth.InputError, match=name):
            checkout_of(name)
    with pytest.raises(homsynth.InputError, match="katsura-13"):
        waits.check(["katsura"], None, 1, 1.0)


def test_the_mean_counts_the_cap_and_leaves_out_quick_systems_and_lost_roots():
    def comparison(name, our_roots, phc):
        return Comparison(name, (8,), 16.0, {"homsynth": Measurement(1.0, our_roots, 8, 1.0), "phc": phc})

    comparisons = [
        comparison("plain", 8, Measurement(4.0, 8, 8, 1.0)),
        comparison("capped", 8, OverLimitError(16.0)),
        comparison("quick", 8, Measurement(0.5, 8, 8, 1.0)),
        comparison("lossy", 7, Measurement(9.0, 8, 8, 1.0)),
    ]
    text = "\n".join(summary(comparisons, ["phc"]))
    assert "geometric mean >8.0 over 2, least 4.0 (plain)" in text
    assert "right roots: lossy" in text
