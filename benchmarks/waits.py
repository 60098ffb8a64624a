"""What a user waits for, from the first command to a large family, turn about with a baseline."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import homsynth
from benchmarks import workloads
from benchmarks.baseline import ROOT, user_environment, worker_in
from benchmarks.processes import NoMeasurementError, run_command
from homsynth.tasks.shipped import example_text

Trial = Callable[[], tuple[float, int]]
"""Does the work once, and gives its processor seconds and the roots that it found."""

_COLD, _WARM = "first-command", "warm-command"
_ROOTS = {_COLD: 64, _WARM: 64} | {name: work.roots for name, work in workloads.WORKLOADS.items()}
NAMES = tuple(_ROOTS)
_ENOUGH_SECONDS = 20.0
"""After so much work by both sides, a turn is long enough to need no repeat."""


def check(names: Sequence[str], baseline: Path | None, repeats: int, limit: float) -> bool:
    """Print the least time of each side, and say whether this checkout always found the right number of roots."""
    if unknown := [name for name in names if name not in NAMES]:
        raise homsynth.InputError(f"{unknown[0]} is no workload. They are {', '.join(NAMES)}.")
    compared = f"{'baseline':>10}{'roots':>8}{'as fast':>9}" if baseline else ""
    print(f"{'work':24}{'known':>8}{'CPU s':>10}{'roots':>8}{compared}", flush=True)
    checkouts = [ROOT, baseline] if baseline else [ROOT]
    verdicts = [_check_one(name, checkouts, repeats, limit) for name in names or NAMES]
    return all(verdicts)


def _check_one(name: str, checkouts: Sequence[Path], repeats: int, limit: float) -> bool:
    known, sides = _ROOTS[name], [list[tuple[float, int]]() for _ in checkouts]
    note = ""
    try:
        with ExitStack() as stack:
            trials = [stack.enter_context(_trial(name, checkout, limit)) for checkout in checkouts]
            while len(sides[0]) < repeats and sum(seconds for side in sides for seconds, _ in side) < _ENOUGH_SECONDS:
                for side, trial in zip(sides, trials, strict=True):
                    side.append(trial())
    except NoMeasurementError as reason:
        note = f"  {reason}"
    times = [min(seconds for seconds, _ in side) for side in sides if side]
    counts = [next((roots for _, roots in side if roots != known), known) for side in sides if side]
    cells = "".join(f"{seconds:10.3f}{roots:8}" for seconds, roots in zip(times, counts, strict=True))
    if counts and counts[0] != known:
        note = "  wrong root count"
    elif len(times) > 1:
        cells += f"{times[1] / times[0]:9.2f}"
    print(f"{name:24}{known:8}{cells}{note}", flush=True)
    return counts[:1] == [known]


@contextmanager
def _trial(name: str, checkout: Path, limit: float) -> Iterator[Trial]:
    if name in (_COLD, _WARM):
        if name == _WARM:
            _command(checkout, False, limit)
        yield partial(_command, checkout, name == _COLD, limit)
    else:
        with worker_in(checkout, limit) as call:
            call(workloads.prepare, name)
            yield partial(call, workloads.timed, name, limit)


def _command(checkout: Path, is_cold: bool, limit: float) -> tuple[float, int]:
    """`homsynth run` on the bistable example, from the start of Python to its exit."""
    environment = user_environment(checkout)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "task.toml").write_text(example_text("bistable"))
        if is_cold:
            environment["HOMSYNTH_CACHE_DIR"] = str(folder / "cache")
        command = [sys.executable, "-m", "homsynth.cli", "run", "task.toml", "--json"]
        run = run_command(command, folder, limit, environment)
    if run.status:
        raise NoMeasurementError(f"homsynth run of {checkout} failed: {run.output.strip()}")
    answer, _ = json.JSONDecoder().raw_decode(run.output, run.output.index("{"))  # A notice of compiling comes first.
    return run.seconds, answer["paths"]["nonsingular"]
