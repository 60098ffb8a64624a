"""Run any commit or checkout of homsynth in a process of its own, to time it turn about with this one.

The process takes homsynth from that checkout and the benchmarks from this one. So the modules whose functions it calls
may use only names that every release has.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import homsynth
from benchmarks.processes import NoMeasurementError, OverLimitError

ROOT = Path(__file__).resolve().parents[1]
_KEPT = ROOT / ".baselines"
"""A commit stays unpacked here, since older ones compile their kernels again for each new path."""
_SERVER = """
import sys
sys.path.insert(0, sys.argv[1])
import homsynth
sys.path[0] = sys.argv[2]
from benchmarks.timing import serve
serve()
"""


def checkout_of(name: str) -> Path:
    """A folder as it is, or else the package of a commit of this repository."""
    folder = Path(name).resolve() if Path(name).is_dir() else _unpacked(name)
    if not (folder / "homsynth" / "__init__.py").is_file():
        raise homsynth.InputError(f"{name} is not a checkout of homsynth.")
    return folder


def _unpacked(name: str) -> Path:
    def git(*arguments: str) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run(["git", "-C", str(ROOT), *arguments], capture_output=True)

    if not shutil.which("git"):
        raise homsynth.InputError(f"{name} is no folder, and a commit as the baseline needs git.")
    commit = git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}").stdout.decode().strip()
    if not re.fullmatch("[0-9a-f]+", commit):
        raise homsynth.InputError(f"{name} is neither a folder nor a commit of this repository.")
    if not (folder := _KEPT / commit[:12]).is_dir():
        if (archive := git("archive", commit, "homsynth")).returncode:
            raise homsynth.InputError(f"The commit {name} has no package homsynth.")
        _KEPT.mkdir(exist_ok=True)
        unfinished = Path(tempfile.mkdtemp(dir=_KEPT))
        subprocess.run(["tar", "-x", "-C", str(unfinished)], input=archive.stdout, check=True)
        unfinished.rename(folder)
    return folder


@contextmanager
def worker_in(checkout: Path, limit: float = 0.0) -> Iterator[Callable[..., Any]]:
    """A function that calls a function of the benchmarks there, with arguments and an answer that JSON can hold.

    `limit` only names the cap, which the called function sets itself.
    """
    command = [sys.executable, "-P", "-c", _SERVER, str(checkout), str(ROOT)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as worker:

        def call(function: Callable[..., Any], *arguments: Any) -> Any:
            print(json.dumps([function.__module__, function.__name__, arguments]), file=worker.stdin, flush=True)
            if not (line := worker.stdout and worker.stdout.readline()):
                if worker.wait() == -signal.SIGPROF:
                    raise OverLimitError(limit)
                raise NoMeasurementError(f"{checkout} crashed with status {worker.returncode}")
            failure, answer = json.loads(line)
            if failure:
                raise NoMeasurementError(f"{checkout} failed: {failure}")
            return answer

        try:
            yield call
        finally:
            worker.kill()


def user_environment(checkout: Path) -> dict[str, str]:
    """For that checkout's command. It must cope with BLAS threads by itself, and keep its bytecode, as for a user."""
    unset = ("OPENBLAS_NUM_THREADS", "PYTHONDONTWRITEBYTECODE")
    return {name: value for name, value in os.environ.items() if name not in unset} | {"PYTHONPATH": str(checkout)}
