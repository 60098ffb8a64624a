"""Turn the names on the command line into systems: generated families, synthesis problems, files and folders."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import homsynth
from benchmarks import corpus, paths
from benchmarks.systems import CASES, cyclic, dense_quadrics, eco, katsura, noon

_CYCLIC_ROOTS = {3: 6, 5: 70, 6: 156, 7: 924, 10: 34940, 11: 184756}
"""The sizes whose roots are all isolated."""
FAMILIES: dict[str, tuple[Callable[[int], list[Any]], Callable[[int], int | None]]] = {
    "katsura": (katsura, lambda n: 2**n),
    "cyclic": (cyclic, _CYCLIC_ROOTS.get),
    "noon": (noon, lambda n: 3**n - 2 * n),
    "eco": (eco, lambda n: 2 ** (n - 2)),
    "quadrics": (dense_quadrics, lambda n: 2**n),
}
_SIZES = range(3, 31)
PROBLEMS = {re.sub(r"\W+", "-", name): row for name, row in paths.ROWS.items()}
_DEFAULT_SIZES = {"katsura": (6, 8, 10), "cyclic": (5, 6, 7), "noon": (4, 5, 6), "eco": (6, 8, 10)}
_SIZED = [f"{family}-{size}" for family, sizes in _DEFAULT_SIZES.items() for size in sizes]
DEFAULT_NAMES = (
    *dict.fromkeys([*_SIZED, "katsura-13", "quadrics-12", *CASES]),
    *("motion-five-poses", "spherical-motion", "equilibria", "rpr-assemblies"),
)


class Subject(NamedTuple):
    name: str
    system: homsynth.System
    known: tuple[int, ...] = ()
    """The right counts of nonsingular roots. There are two where rounded decimals have changed the count."""


def subjects(name: str) -> Iterator[Subject]:
    family, _, size = name.rpartition("-")
    if name in CASES:
        yield Subject(name, homsynth.System.from_sympy(CASES[name].equations()), (CASES[name].roots,))
    elif name in PROBLEMS:
        yield Subject(name, PROBLEMS[name]()[0])
    elif family in FAMILIES and size.isdecimal():
        if int(size) not in _SIZES:
            raise homsynth.InputError(f"The size in {name} must be from {_SIZES[0]} to {_SIZES[-1]}.")
        equations, count = FAMILIES[family]
        roots = count(int(size))
        yield Subject(name, homsynth.System.from_sympy(equations(int(size))), (roots,) if roots else ())
    else:
        yield from map(_from_file, _files(Path(name)))


def _files(path: Path) -> list[Path]:
    if not path.exists():
        raise homsynth.InputError(f"{path} is no file, folder, synthesis problem or family such as katsura-12.")
    if not path.is_dir():
        return [path]
    files = [file for file in sorted(path.iterdir()) if file.is_file() and file.suffix not in (".json", ".md")]
    if not (files := [file for file in files if not file.name.startswith(".")]):
        raise homsynth.InputError(f"{path} holds no systems.")
    return files


def _from_file(file: Path) -> Subject:
    known = corpus.expectations(file.parent).get(file.name, {})
    counts = (known.get(key) for key in ("nonsingular", "nonsingular_if_decimals_exact"))
    return Subject(file.name, homsynth.read_system(file), tuple(count for count in counts if count is not None))
