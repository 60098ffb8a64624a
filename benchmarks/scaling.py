"""How the cost scales: down to one whole command, across two threads, and up to a million paths."""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import homsynth
from benchmarks.baseline import ROOT, user_environment
from benchmarks.peers import run_phc
from benchmarks.processes import NoMeasurementError, in_own_process, peak_megabytes, run_command
from benchmarks.systems import bistable, katsura, mostly_diverging
from benchmarks.timing import warm_up
from homsynth.tasks.shipped import example_text

PARTS = ("command", "threads", "paths")


def whole_command(repeats: int, limit: float) -> None:
    command = [sys.executable, "-m", "homsynth.cli", "run", "task.toml"]
    environment = user_environment(ROOT)
    warm_up()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "task.toml").write_text(example_text("bistable"))
        first = run_command([*command, "--json"], folder, limit, environment)
        runs = [run_command(command, folder, limit, environment) for _ in range(repeats)]
    if failures := [run.output for run in (first, *runs) if run.status]:
        raise NoMeasurementError(f"homsynth run failed: {failures[0]}")
    roots = json.loads(first.output)["paths"]["nonsingular"]
    seconds, wall = statistics.median(run.seconds for run in runs), statistics.median(run.wall_seconds for run in runs)
    print(f"homsynth run, bistable example: {roots} roots, {seconds:.2f} s of CPU, {wall:.2f} s of wall time.")
    try:
        phc = run_phc(homsynth.System.from_sympy(bistable()), limit)
    except NoMeasurementError as reason:
        print(f"phc: {reason}")
    else:
        share = seconds / phc.seconds
        print(f"phc: {phc.roots} roots, {phc.seconds:.2f} s of CPU. The command takes {share:.3f} of that.")


def two_threads(size: int, repeats: int) -> None:
    """The least wall time of each, taken in turns, since other work on the machine can only add to it."""
    system = homsynth.System.from_sympy(katsura(size))
    warm_up()
    runs: dict[int, list[tuple[float, int]]] = {1: [], 2: []}
    for threads in (1, 2) * repeats:
        began = time.perf_counter()
        result = homsynth.solve(system, threads=threads, progress=False)
        runs[threads].append((time.perf_counter() - began, len(result.nonsingular_solutions)))
    (one, roots_of_one), (two, roots_of_two) = min(runs[1]), min(runs[2])
    print(f"katsura-{size}, one thread:  {roots_of_one} of {2**size} roots, {one:.3f} s of wall time.")
    print(f"katsura-{size}, two threads: {roots_of_two} of {2**size} roots, {two:.3f} s of wall time.")
    print(f"Two threads are {one / two:.2f} times as fast as one.")


class _LongRun(NamedTuple):
    paths: int
    roots: int
    failed: int
    steps: int
    seconds: float
    peak: float
    working: float
    """The megabytes that the run added to the peak of a warm process. Its few roots take no measurable part."""


def _long_run(system: homsynth.System) -> _LongRun:
    warm_up()
    before, began = peak_megabytes(), time.process_time()
    result = homsynth.solve(system, start="total-degree", threads=1, progress=False)
    seconds, peak = time.process_time() - began, peak_megabytes()
    counts = result.paths.tracked, len(result.nonsingular_solutions), result.paths.failed, result.steps
    return _LongRun(*counts, seconds, peak, peak - before)


def many_paths(power: int) -> None:
    """10^power paths against a tenth as many. Only one degree differs, so the paths of both are alike."""
    warm_up()
    counts = f"{'paths':>9}{'roots':>7}{'known':>7}{'failed':>8}{'steps/path':>12}"
    print(f"{counts}{'CPU s':>9}{'us/path':>9}{'peak MB':>9}{'working MB':>12}", flush=True)
    runs = []
    for roots in (2, 20):
        system = homsynth.System.from_sympy(mostly_diverging(roots, [5] + [10] * (power - 2)))
        runs.append(run := in_own_process(_long_run, system))
        counts = f"{run.paths:9}{run.roots:7}{roots:7}{run.failed:8}{run.steps / run.paths:12.1f}"
        costs = f"{run.seconds:9.2f}{run.seconds / run.paths * 1e6:9.1f}{run.peak:9.0f}{run.working:12.1f}"
        print(counts + costs, flush=True)
    tenth, whole = runs
    slowing = (whole.seconds / whole.paths) / (tenth.seconds / tenth.paths)
    growth = (whole.working - tenth.working) * 1e6 / (whole.paths - tenth.paths)
    print(f"A path of the long run takes {slowing:.2f} times as long. Each further path adds {growth:.0f} bytes.")
