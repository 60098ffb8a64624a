"""Compile kernels with Numba, once: the disk cache is keyed on their sources and lives outside the install."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from homsynth._kernel_files import KernelCache
from homsynth._pipeline import KernelCompiler, RoutineCompiler
from homsynth._version import __version__

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^from (homsynth[\w.]*) import (\([^)]*\)|.*)", re.M)
_OPTIONS = {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True, "_nrt": False, "no_rewrites": True}
_ROUTINE_OPTIONS = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": RoutineCompiler}


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls. It is cached with all that it calls, releases the GIL, and cannot allocate."""
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **_OPTIONS)(function)
    if folder := cache_folder():
        shared_setting = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)  # Numba reads this while it makes a cache; other packages keep their own.
        try:
            dispatcher._cache = KernelCache(function, _source_key(Path(function.__code__.co_filename)))
        finally:
            numba.config.CACHE_DIR = shared_setting
    _announcer.kernels.add(dispatcher)
    return dispatcher


def routine(function: Callable[..., Any]) -> Any:
    """A function that only compiled code calls."""
    return numba.njit(**_ROUTINE_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A `routine` that is too small to be worth a call."""
    return numba.njit(forceinline=True, **_ROUTINE_OPTIONS)(function)


@cache
def cache_folder() -> Path | None:
    """The first usable cache folder, or None when nothing can be written."""
    key = f"{__version__}-numba-{numba.__version__}"
    user = os.getuid() if hasattr(os, "getuid") else None
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    roots = [Path(os.environ[name]) for name in ("HOMSYNTH_CACHE_DIR", "NUMBA_CACHE_DIR") if os.environ.get(name)]
    for root in (*roots, Path(user_cache, "homsynth")):
        if _can_write(root / key):
            return root / key
    try:
        private = Path(tempfile.gettempdir(), f"homsynth-{user}")
        private.mkdir(mode=0o700, exist_ok=True)
        # Cached kernels are code, so a folder that another user made must not be trusted.
        is_ours = user is None or (private.lstat().st_uid == user and not private.lstat().st_mode & 0o022)
    except OSError:
        return None
    return private / key if is_ours and _can_write(private / key) else None


@cache
def _source_key(file: Path, package: Path = _PACKAGE) -> str:
    """Numba notices a change only in a kernel's own file, but freezes the routines and constants of all it imports."""
    sources, pending = {}, [file]
    while pending:
        if (path := pending.pop()) in sources or not path.is_file():
            continue
        sources[path] = path.read_bytes()
        for module, names in _IMPORT.findall(sources[path]):
            home = package.joinpath(*module.decode().split(".")[1:])
            members = re.findall(rb"\w+", names) if home.is_dir() else ()
            pending += [home.with_suffix(".py"), *(home / f"{name.decode()}.py" for name in members)]
    return hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class _Announcer(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    def __init__(self) -> None:
        self.kernels: set[Any] = set()
        self.has_spoken = False

    def on_start(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"] in self.kernels and not self.has_spoken:
            self.has_spoken = True
            later = "Later runs load them from the cache." if cache_folder() else "Set HOMSYNTH_CACHE_DIR to keep them."
            print(f"homsynth: compiling the kernels, which takes some seconds. {later}", file=sys.stderr, flush=True)

    def on_end(self, compilation: event.Event) -> None:
        pass


_announcer = _Announcer()
event.register("numba:compile", _announcer)
