"""Hold the compiled proofs to those in python-flint's balls, on true, perturbed and repeated points."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from flint import acb

import homsynth
from benchmarks.corpus import expectations
from homsynth._precision import bits_for, working_bits
from homsynth.solving.proofs import discs
from homsynth.solving.proofs.precision import FIRST_DIGITS, Ladder
from homsynth.solving.squaring import square_up

_COPIES = 40
_SHIFTS = (0.0, 1e-15, 1e-12, 1e-9, 5e-7, 0.99e-6, 1.01e-6, 2e-6, 1e-4, 1e-1)


class Comparison(NamedTuple):
    points: int
    compiled: int
    """How many of the solver's roots the kernel enclosed."""
    refused: int
    faults: list[str]


@contextmanager
def balls_only() -> Iterator[None]:
    with patch.object(discs, "terms_of", lambda coefficients: None):
        yield


def misplaced_discs(system: homsynth.System, found: discs.Discs) -> list[int]:
    """The discs that do not hold the root that balls, many digits narrower, find from their centre."""
    ladder, wrong = Ladder(system, 2 * FIRST_DIGITS), []
    for k in np.flatnonzero(found.are_proved).tolist():
        rows = [rows[k].tolist() for rows in found]
        for digits, enclosure in ladder.enclosures(list(map(acb, rows[0]))):
            with working_bits(bits_for(digits)):
                places = list(zip(enclosure.inner, *rows, strict=True))
                if all(abs(z - x) < r and abs(z - x + step) < error for z, x, r, step, error in places):
                    break
        else:
            wrong.append(k)
    return wrong


def compare(system: homsynth.System, roots: list[Any], seed: int = 1, copies: int = _COPIES) -> Comparison:
    """Moved copies come both before the roots, so that they may take the proof, and after them."""
    generator, exact = np.random.default_rng(seed), np.array([root.point for root in roots], complex)
    chosen = exact[generator.integers(len(roots), size=copies)]
    turns = np.exp(1j * np.pi * generator.choice([0, 0.5, 1, 0.3], chosen.shape))
    sizes = np.maximum(np.abs(chosen), 1e-6 * np.abs(chosen).max(axis=1, keepdims=True))
    moved = (chosen + np.resize(_SHIFTS, (copies, 1)) * sizes * turns).tolist()
    points = [*moved[: copies // 2], *roots, *moved[copies // 2 :]]
    ours = homsynth.certify(system, points)
    with balls_only():
        theirs = homsynth.certify(system, points)
    faults = [f"point {k + 1}: {a} against {b}" for k, (a, b) in enumerate(zip(ours, theirs, strict=True)) if a != b]
    square = square_up(system, np.random.default_rng(0))
    found = discs.discs_near(Ladder(square, FIRST_DIGITS), exact, [])
    faults += [f"the discs of root {k + 1} miss it" for k in misplaced_discs(square, found)]
    return Comparison(len(points), int(found.are_proved.sum()), sum(not each.certified for each in ours), faults)


def check(folder: Path, seed: int) -> bool:
    """Print a line for each system, and say whether all agree."""
    if not (names := list(expectations(folder))):
        raise homsynth.InputError(f"{folder} has no expected.json.")
    homsynth.solve(homsynth.parse_system("x^2 - 2;"), certify=True, start="polyhedral")
    print(f"{'system':16}{'roots':>7}{'kernel':>8}{'points':>8}{'refused':>9}{'solve s':>9}{'proved s':>10}  verdict")
    totals, agreeing = np.zeros(4, int), 0
    for name in names:
        system, seconds = homsynth.read_system(folder / name), []
        for certify in (False, True):
            began = time.process_time()
            result = homsynth.solve(system, certify=certify, seed=seed, threads=1, progress=False)
            seconds.append(time.process_time() - began)
        roots = list(result.nonsingular_solutions)
        found = compare(system, roots, seed) if roots else Comparison(0, 0, 0, [])
        totals += (len(roots), found.compiled, found.points, found.refused)
        agreeing += not found.faults
        figures = (
            f"{len(roots):7}{found.compiled:8}{found.points:8}{found.refused:9}{seconds[0]:9.3f}{seconds[1]:10.3f}"
        )
        print(f"{name:16}{figures}  {'; '.join(found.faults[:3]) or 'agree'}", flush=True)
    print(f"{'all':16}{totals[0]:7}{totals[1]:8}{totals[2]:8}{totals[3]:9}")
    print(f"The proofs agree on {agreeing} of {len(names)} systems.")
    return agreeing == len(names)
