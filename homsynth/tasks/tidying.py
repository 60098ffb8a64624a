"""Bring a task, as a person typed it, into the one form that the kinds expect."""

import math
import re
import reprlib
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from homsynth._errors import InputError, Refusal, within
from homsynth._files import plain_signs
from homsynth.tasks.checks import TWO_POINTS, spans

MAX_TASK_CHARACTERS = 2_000_000

_FILE_KEYS = {
    "poses": None,
    "crank_rotations": "path",
    "points": None,
    "rotations": None,
    "angles": "function",
    "table": None,
}
"""The keys that may name a file, and the only kind of task in which they may, if there is one."""
_OWN_TEXT = ("title", "columns", "linkage", "function", *_FILE_KEYS)
"""Keys whose text is the user's own, in which letter case matters."""
_MOST_STRETCH = 0.03
"""Of the distance between a pose's two points. It allows for coordinates that were read off a drawing."""

_DEEPEST = 20
_PIECE = re.compile(
    r"""(?P<kept>\#.*|"{3}[\s\S]*?"{3}|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*')"""
    r"""|[\u201c\u201d\u201e](?P<quoted>[^\u201c\u201d"\\\n]*)[\u201c\u201d]|(?P<plain>[^\#"'\u201c\u201d\u201e]+)"""
)


def parse_task(text: str) -> dict[str, Any]:
    if len(text) > MAX_TASK_CHARACTERS:
        raise InputError(f"the task has more than {MAX_TASK_CHARACTERS} characters, which is the limit.")
    if re.search(rf"^[ \t\[]*(?:[\w\"' -]+\.){{{_DEEPEST}}}", text, re.MULTILINE):  # tomllib takes quadratic time.
        raise InputError("not valid TOML: its keys are nested too deeply.")
    try:
        return tomllib.loads(_PIECE.sub(_as_toml, text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}.") from None
    except RecursionError:
        raise InputError("not valid TOML: its brackets are nested too deeply.") from None
    except ValueError:
        raise InputError("not valid TOML: a whole number has too many digits.") from None


def _as_toml(piece: re.Match[str]) -> str:
    """Undo what word processors do, outside strings and comments. Columns stay where they were, for the messages."""
    if piece["quoted"] is not None:
        return f'"{piece["quoted"]}"'
    if piece["kept"]:
        return piece[0]
    text = re.sub(r"(?<=[0-9])( ?)\N{DEGREE SIGN}", r"\1 ", plain_signs(piece[0]))
    return re.sub(r"\b(true|false)\b", lambda word: word[0].lower(), text, flags=re.IGNORECASE)


def tidy(task: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Keys and words in lower case, and tables read from their files, which lie in `folder`."""
    tidied = _lowered(task, 0, own_text=False)
    files = {key: folder / name for key, name in named_files(task).items()}
    for key in files:
        with within(key):
            tidied[key] = _from_file(key, files, _has_slider(tidied))
    return tidied


def named_files(task: Mapping[str, Any]) -> dict[str, Path]:
    """The files that a task names, as it was written, by their keys."""
    named = {str(key).strip().lower(): value for key, value in task.items() if isinstance(value, str | Path)}
    return {key: Path(named[key]) for key in _keys_of(named.get("kind")) if key in named}


def _keys_of(kind: object) -> list[str]:
    return [key for key, only in _FILE_KEYS.items() if only in (None, str(kind).strip().lower())]


def _has_slider(task: Mapping[str, Any]) -> bool:
    return isinstance(topology := task.get("topology"), str) and topology == "slider-crank"


def _from_file(key: str, files: Mapping[str, Path], has_slider: bool) -> object:
    from homsynth.tasks.columns import read_columns, read_poses, read_slider_pairs, read_timed_points, read_timing

    path = files[key]
    if key == "table":  # Its task chooses the columns.
        return path
    if key == "poses":
        return read_poses(path)
    if key in ("rotations", "angles"):
        return read_slider_pairs(path) if has_slider else read_columns(path, ("crank", "rocker"))
    if _points_are_timed(files):
        return [row[:2] if key == "points" else row[2] for row in read_timed_points(path)]
    return read_columns(path, ("x", "y")) if key == "points" else read_timing(path)


def _points_are_timed(files: Mapping[str, Path]) -> bool:
    try:
        return files["points"].samefile(files["crank_rotations"])
    except (KeyError, OSError, ValueError):  # Reading a file that is not there gives the message.
        return False


def _lowered(value: Any, depth: int, own_text: bool) -> Any:
    if depth > _DEEPEST:
        raise InputError("the task's lists and tables are nested too deeply.")
    if isinstance(value, str):
        return value if own_text else value.strip().lower()
    if type(value) in (list, tuple):
        return [_lowered(item, depth + 1, own_text) for item in value]
    if not isinstance(value, Mapping):
        return value
    lowered = {}
    for key, item in value.items():
        name = key.strip().lower() if isinstance(key, str) else key
        if name in lowered:
            raise Refusal(f"{reprlib.repr(key)} is given twice, in different letter case.", name)
        lowered[name] = _lowered(item, depth + 1, own_text or name in _OWN_TEXT)
    return lowered


def radian_warnings(task: Mapping[str, Any]) -> Iterator[str]:
    """For a task that was found valid. Degrees this small, and not whole, are rare."""
    for key in _keys_of(task.get("kind")):
        angles = [float(angle) for angle in _angles(task, key)]
        if angles and max(map(abs, angles)) <= math.tau + 0.01 and not all(angle.is_integer() for angle in angles):
            yield f"The angles in {key} are all within 6.3, so they look like radians. They were read as degrees."


def _angles(task: Mapping[str, Any], key: str) -> list[Any]:
    if key in ("points", "table") or task.get(key) is None:
        return []
    if key == "crank_rotations":
        return list(task[key])
    rows = [list(row) for row in task[key]]
    if key == "poses":
        return [row[2] for row in rows if len(row) == 3]
    return [angle for row in rows for angle in (row[:1] if _has_slider(task) else row)]


def rigidity_warnings(task: Mapping[str, Any]) -> Iterator[str]:
    """For a task that was found valid, and whose poses may be pairs of points."""
    poses = [] if task.get("poses") is None else [[float(number) for number in pose] for pose in task["poses"]]
    lengths = spans([pose for pose in poses if len(pose) == len(TWO_POINTS)])
    if lengths and (most := max(lengths)) > (1 + _MOST_STRETCH) * (least := min(lengths)):
        yield (
            f"The two points are {least:.4g} apart in pose {lengths.index(least) + 1} but {most:.4g} in pose "
            f"{lengths.index(most) + 1}, which no rigid body allows. Each pose was read as [x1, y1, x2, y2], "
            "and its second point gave only a direction."
        )
