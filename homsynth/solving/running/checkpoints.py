"""Keep finished chunks on disk, so that a run that was killed can go on.

The folder holds `checkpoint.json`, which says what the run is, a log of the choices that fix its homotopies, and a log
for each round of paths. With those choices a run repeats itself on any machine, so going on is running again and
finding most of the work done. The files of version 1 are only ever read.
"""

import hashlib
import json
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import IO, Any

import numpy as np

from homsynth._errors import HomsynthError, InputError
from homsynth._files import FilePath, read_text, write_text
from homsynth.solving.ends.endpoints import PATH_SUMMARY, Endpoints, Tracked, refine_guesses
from homsynth.solving.ends.equal_points import cluster
from homsynth.solving.running.record_logs import Record, append_record, whole_records, whole_version_1_records
from homsynth.solving.running.salvage import Indices, OldLog, Target, salvage
from homsynth.tracking.homotopy import Homotopy

FORMAT = "homsynth-checkpoint"
VERSION = 2

_TRACKER_EDITION = 1
"""Raise it when released verdicts can no longer be trusted, or when their codes or the numbering of paths change.

Earlier logs then get no round's name, and only their roots are kept. A change of the columns has the same effect.
"""

_LOG_NAME = re.compile(r"[0-9a-f]{32}\.(round|log)")
_VERSION_1_SUFFIX = ".log"
_CHOICES = "choices.records"

_BY_ROOTS_IN_VERSION_1 = ("family", "start system")
"""Their hashes took in the last bits of computed roots, so only the logs can tell if they are the same."""


def digest(*parts: Any) -> str:
    """A name for arrays, numbers, text and nests of them, which changes when any of them does."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(repr(part.shape).encode() + part.tobytes())
        elif isinstance(part, Mapping):
            hasher.update(digest(*sorted(digest(*item) for item in part.items())).encode())
        else:
            hasher.update((digest(*part) if isinstance(part, tuple | list) else repr(part)).encode() + b";")
    return hasher.hexdigest()[:32]


def round_name(identity: Any) -> str:
    return f"{digest(_TRACKER_EDITION, PATH_SUMMARY.names, Endpoints._fields, identity)}.round"


class Checkpoint:
    """`identity` names each thing that decides the answer. A folder with the work of another run is only read."""

    def __init__(self, folder: FilePath, identity: Mapping[str, Any]) -> None:
        self._folder, self._run = Path(folder), digest(identity)
        self._header = self._folder / "checkpoint.json"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"The checkpoint {folder} cannot be made: {error.strerror}.") from None
        with self._reading():
            self._unused = {path.name for path in self._folder.iterdir() if _LOG_NAME.fullmatch(path.name)}
        self._old_logs: dict[str, OldLog] = {}
        self._untold: Counter[str] = Counter()
        self._has_told = False
        self._is_new = not self._header.exists() or not self._is_same_run(identity)
        if self._is_new:
            content = {"format": FORMAT, "version": VERSION, "run": identity}
            write_text(self._header, json.dumps(content, indent=2) + "\n")
        self._choices: dict[str, Record] = {}
        for record in self._records(_CHOICES):
            self._choices.setdefault(str(record["name"]), record)

    def _is_same_run(self, identity: Mapping[str, Any]) -> bool:
        """Another run is refused, unless it left no work."""
        try:
            content = json.loads(read_text(self._header))
            name, version, stored = content["format"], content["version"], dict(content.get("run", {}))
        except (ValueError, KeyError, TypeError, RecursionError):
            name = None
        if name != FORMAT:
            raise InputError(f"{self._header} is not a homsynth checkpoint.")
        if version not in (1, VERSION):
            raise InputError(
                f"The checkpoint {self._folder} has version {version!r}; this homsynth reads up to {VERSION}."
            )
        unchecked = _BY_ROOTS_IN_VERSION_1 if version == 1 else ()
        differing = [key for key, value in identity.items() if stored.get(key) != value and key not in unchecked]
        if differing and self._unused:
            raise InputError(
                f"The checkpoint {self._folder} belongs to a run with another {differing[0]}. Name another folder."
            )
        return not differing

    def __enter__(self) -> "Checkpoint":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        if isinstance(error, InputError) and self._is_new:
            # The mended input is another run. It may take the folder over, since a log's name says what it holds.
            with suppress(OSError):
                self._header.unlink()
        self._tell()
        if error is None and self._unused:
            _say(
                f"{len(self._unused)} of the logs in the checkpoint {self._folder} could not be used. They are of "
                "another homotopy or hold no verified root that was needed, so the answer does not rest on them."
            )

    @property
    def has_unread_logs(self) -> bool:
        """Whether an earlier run left work that this one has not yet come to."""
        return bool(self._unused)

    def recall(self, name: Any) -> Record | None:
        """The choice that this run has made under this name, if it has."""
        return self._choices.get(digest(self._run, name))

    def remember(self, name: Any, choice: Record) -> None:
        key = digest(self._run, name)
        self._choices[key] = choice
        self._append(_CHOICES, {**choice, "name": np.array(key)})

    def load(
        self, name: str, count: int, target: Target | None, track: Callable[[Indices], Tracked]
    ) -> Iterator[Tracked]:
        """The finished chunks of a round of `count` paths. Only a first round has a `target`, and looks in old logs."""
        self._unused.discard(name)
        recovered = np.zeros(count if target else 0, bool)
        for record in self._records(name):
            self._unused.difference_update(record.get("sources", ()))
            if target:
                recovered[record["summaries.path"]] = True
            yield _decode(record)
        self._untold["recovered"] += int(np.count_nonzero(recovered))
        if target and not recovered.any() and (found := salvage(self._unused_logs(), target, count, track)):
            part, sources = found
            self._append(name, {**_encode(part), "sources": np.array(sources)})
            self._unused.difference_update(sources)
            recorded = np.unique(np.concatenate([self._old_logs.pop(source).recorded for source in sources]))
            self._untold.update(verified=len(part.summaries), doubted=len(recorded) - len(part.summaries))
            yield part

    def inherited_roots(self, homotopy: Homotopy) -> Endpoints:
        """The roots of the homotopy's target that an earlier method of search left in logs of its own.

        Their points are verified one by one, whatever paths led to them. Logs of the same width that hold none were
        that search's steps on the way, and count as read.
        """
        name, size = ("inherited roots", homotopy.constants), homotopy.program.size
        if not (stored := self.recall(name)):
            logs = {source: log for source, log in self._unused_logs().items() if log.points.shape[1] == size}
            found = refine_guesses(homotopy, np.vstack([np.zeros((0, size)), *(log.points for log in logs.values())]))
            self._untold["verified"] += len(found.paths)
            is_first = cluster(found.points, found.tolerances) == np.arange(len(found.paths))
            stored = {"points": found.points[is_first], "sources": np.array([*logs] if is_first.any() else [], str)}
            self.remember(name, stored)
        self._unused.difference_update(stored["sources"].tolist())
        return refine_guesses(homotopy, stored["points"])

    def append(self, name: str, part: Tracked) -> None:
        self._append(name, _encode(part))

    def tell_once(self) -> None:
        """Say what was recovered, before new work begins. A run of many rounds says the rest at its end."""
        if not self._has_told:
            self._tell()

    def _tell(self) -> None:
        counts, more = self._untold, " more" if self._has_told else ""
        if counts["recovered"]:
            _say(f"recovered {counts['recovered']}{more} paths from the checkpoint {self._folder}.")
        if counts["verified"]:
            rest = f" The other {counts['doubted']} that it records are tracked again." if counts["doubted"] else ""
            _say(
                f"recovered {counts['verified']}{more} paths from the checkpoint {self._folder} by verifying their "
                f"roots, since they come from an earlier tracker or from numbers with other last digits.{rest}"
            )
        self._has_told |= bool(counts.total())
        counts.clear()

    def _unused_logs(self) -> dict[str, OldLog]:
        for name in self._unused - self._old_logs.keys():
            read = whole_version_1_records if name.endswith(_VERSION_1_SUFFIX) else whole_records
            with self._reading(), (self._folder / name).open("rb") as file:
                self._old_logs[name] = OldLog.of(read(file))
                _report_rest(file)
        return {name: self._old_logs[name] for name in sorted(self._unused)}

    def _records(self, name: str) -> Iterator[Record]:
        """A torn record, and all after it, are cut off, so that new ones can follow."""
        with self._reading(), suppress(FileNotFoundError), (self._folder / name).open("rb") as file:
            yield from whole_records(file)
            if _report_rest(file):
                os.truncate(file.name, file.tell())

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise HomsynthError(f"The checkpoint {self._folder} cannot be read: {error.strerror}.") from None

    def _append(self, name: str, record: Record) -> None:
        try:
            append_record(self._folder / name, record)
        except OSError as error:
            raise HomsynthError(
                f"The checkpoint {self._folder} cannot be written: {error.strerror}. "
                "What it holds is safe; the same command goes on from there."
            ) from None


def _report_rest(file: IO[bytes]) -> bool:
    """Whether anything follows the whole records."""
    if lost := os.fstat(file.fileno()).st_size - file.tell():
        _say(f"the last {lost} bytes of {file.name} are torn or damaged, so that work is done again.")
    return bool(lost)


def _say(news: str) -> None:
    print(f"homsynth: {news}", file=sys.stderr, flush=True)


def _encode(part: Tracked) -> Record:
    summaries = {f"summaries.{name}": part.summaries[name] for name in PATH_SUMMARY.names or ()}
    ends = {f"ends.{name}": column for name, column in part.endpoints._asdict().items()}
    return {"steps": np.array(part.steps), **summaries, **ends}


def _decode(record: Record) -> Tracked:
    summaries = np.zeros(len(record["summaries.path"]), PATH_SUMMARY)
    for name in PATH_SUMMARY.names or ():
        summaries[name] = record[f"summaries.{name}"]
    ends = Endpoints._make(record[f"ends.{name}"] for name in Endpoints._fields)
    return Tracked(summaries, ends, int(record["steps"]))
