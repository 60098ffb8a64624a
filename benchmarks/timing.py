"""Time whichever homsynth is loaded. A baseline's process runs this too, so it uses only names of every release."""

import json
import statistics
import sys
import time
from contextlib import redirect_stdout
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

import homsynth
from benchmarks.processes import capped, own_seconds, peak_megabytes

_MOST_REPEATS = 5
_ENOUGH_SECONDS = 2.0


class Measurement(NamedTuple):
    seconds: float
    roots: int
    """Distinct, finite and nonsingular. pypolsys and msolve do not tell singular roots apart, and count them too."""
    paths: int | None
    megabytes: float
    """The peak of the whole process, with Python and its libraries where the solver needs them."""
    steps: int | None = None


def warm_up() -> None:
    """Load the kernels, or compile them into the cache."""
    system = homsynth.parse_system("2\nx^2*y + y - 3;\nx*y^2 + x - 5;")
    for start in ("total-degree", "polyhedral"):
        homsynth.solve(system, start=start, threads=1, progress=False)


def measure(system: homsynth.System | str, limit: float) -> Measurement:
    """The median of warm runs. Each starts from a fresh copy, so it builds its own start system."""
    system = homsynth.parse_system(system) if isinstance(system, str) else system
    warm_up()
    times: list[float] = []
    # The first run may have to load or compile a kernel that only such systems need, so there are always two.
    while len(times) < 2 or (len(times) < _MOST_REPEATS and sum(times[1:]) < _ENOUGH_SECONDS):
        began = own_seconds()
        with capped(limit):
            result = homsynth.solve(replace(system), threads=1, progress=False)
        times.append(own_seconds() - began)
        if len(times) == 1:
            megabytes = peak_megabytes()
    roots = len(result.nonsingular_solutions)
    return Measurement(statistics.median_low(times), roots, result.paths.tracked, megabytes, result.steps)


def timed_solve(system: homsynth.System, seed: int, start: str = "auto") -> tuple[float, homsynth.SolveResult]:
    began = time.process_time()
    result = homsynth.solve(system, start=start, seed=seed, threads=1, progress=False)
    return time.process_time() - began, result


def seconds_and_warnings(path: str, seed: int) -> tuple[float, tuple[str, ...]]:
    seconds, result = timed_solve(homsynth.read_system(path), seed)
    return seconds, result.warnings


def serve() -> None:
    """Answer the calls of `baseline.worker_in`, one to a line."""
    for request in sys.stdin:
        module, name, arguments = json.loads(request)
        try:
            with redirect_stdout(sys.stderr):
                reply = [None, getattr(import_module(module), name)(*arguments)]
        except Exception as error:  # One commit's refusal of one system must not end the whole benchmark.
            reply = [f"{type(error).__name__}: {error}", None]
        print(json.dumps(reply), flush=True)
