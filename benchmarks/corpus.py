"""Check root counts and bounds on a folder of systems that has an `expected.json`."""

import json
import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import homsynth
from benchmarks.baseline import worker_in
from benchmarks.timing import seconds_and_warnings, timed_solve
from homsynth.solving.ends.assembly import UNCOUNTED


def expectations(folder: Path) -> dict[str, dict[str, Any]]:
    path = folder / "expected.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def check(folder: Path, seeds: int, checkout: Path | None = None, start: str = "auto") -> bool:
    """Print a line for each system, and say whether all were right. Another `checkout` gives times to compare with."""
    expected = expectations(folder)
    if not expected:
        raise homsynth.InputError(f"{folder} has no expected.json.")
    print(f"{'system':16}{'start':14}{'paths':>7}{'roots':>7}{'real':>6}{'CPU s':>8}{'ratio':>7}  verdict")
    with worker_in(checkout) if checkout else nullcontext() as baseline:
        rows = [_check_system(folder / name, known, seeds, baseline, start) for name, known in expected.items()]
    right = sum(is_right for is_right, _ in rows)
    print(f"{right} of {len(expected)} systems are right.")
    if checkout:
        print(f"In the geometric mean they take {geometric_mean(r for _, r in rows):.2f} times the baseline's time.")
    return right == len(expected)


def _check_system(
    path: Path, known: dict[str, Any], seeds: int, baseline: Callable[..., Any] | None, start: str
) -> tuple[bool, float]:
    """Whether it was right, and the ratio of its time to the baseline's."""
    counted = asdict(homsynth.count(homsynth.read_system(path)))
    faults = [f"{key} is {value}" for key, value in counted.items() if known.get(key, value) != value]
    may_warn = known.get("has_singular") or "nonsingular_if_decimals_exact" in known
    times = []
    for seed in (1, *range(1, seeds + 1)):  # The first turn warms both up.
        seconds, result = timed_solve(system := homsynth.read_system(path), seed, start)
        before, warned = baseline(seconds_and_warnings, str(path), seed) if baseline else (math.nan, [])
        times.append((seconds, before))
        # Rounding can add far roots, so that an exact count confirms nothing, and regeneration must say so.
        excused = [*warned, *([UNCOUNTED] if system._rounding else [])]
        new = [] if may_warn else [f"warns: {warning}" for warning in result.warnings if warning not in excused]
        faults += [f"seed {seed}: {fault}" for fault in (*_faults(result, known), *new)]
    ours, theirs = map(sum, zip(*times[1:], strict=True))
    roots, real = _counts(result)
    verdict = "; ".join(dict.fromkeys(faults)) or f"right for {seeds} seeds"
    verdict += ", but warns that no count confirms it" if UNCOUNTED in result.warnings else ""
    figures = f"{result.paths.tracked:7}{roots:7}{real:6}{ours / seeds:8.3f}" + (
        f"{ours / theirs:7.2f}" if baseline else " " * 7
    )
    print(f"{path.name:16}{result.start:14}{figures}  {verdict}", flush=True)
    return not faults, ours / theirs


def _counts(result: homsynth.SolveResult) -> tuple[int, int]:
    return len(result.nonsingular_solutions), sum(solution.real for solution in result.nonsingular_solutions)


def _faults(result: homsynth.SolveResult, known: dict[str, Any]) -> list[str]:
    faults = [f"{result.paths.failed} failed paths"] if result.paths.failed else []
    roots, real = _counts(result)
    if roots == known.get("nonsingular_if_decimals_exact"):  # The other expectations are for the unrounded system.
        return faults
    found = {
        "nonsingular": roots,
        "real": real,
        "has_singular": any(solution.singular for solution in result.solutions),
        "positive_dimensional": not all(solution.isolated for solution in result.solutions),
    }
    return faults + [f"{key} is {value}" for key, value in found.items() if known.get(key, value) != value]
