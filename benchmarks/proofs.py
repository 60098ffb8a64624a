"""Hold the compiled proofs to those in python-flint's balls, and to roots that are planted in hostile systems."""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from flint import acb, arb, fmpq

import homsynth
from benchmarks.corpus import expectations
from homsynth._precision import bits_for, working_bits
from homsynth.polynomials.balls import exact_ball
from homsynth.polynomials.expansion import Polynomial
from homsynth.polynomials.gaussian import ONE, ZERO, Gaussian
from homsynth.solving.proofs import discs
from homsynth.solving.proofs.disc_kernel import CLEARANCE
from homsynth.solving.proofs.precision import FIRST_DIGITS, Ladder
from homsynth.solving.proofs.terms import terms_of
from homsynth.solving.squaring import square_up

_COPIES = 40
_SHIFTS = (0.0, 1e-15, 1e-12, 1e-9, 5e-7, 0.99e-6, 1.01e-6, 2e-6, 1e-4, 1e-1)
_MISSES = (0.0, 1e-16, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1.0)
_POWERS = (0, 0, 0, 0, 0, 0, 30, -30, 130, -130, 260, -260, -390, 510, -530, 1015, -1000, -1060)
"""Of two, by which unknowns and equations are scaled. The last ones lead to overflow and to subnormal numbers."""
_MINUS = Gaussian(fmpq(-1))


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


class Planted(NamedTuple):
    system: homsynth.System
    roots: list[list[Gaussian]]
    is_real: bool


def planted(generator: random.Random) -> Planted:
    """Two exact roots, which may be close or conjugate and may have zero coordinates, in a system of any scale."""
    n, is_real, degree = generator.randint(1, 4), generator.random() < 0.6, generator.choice([1, 2, 2, 3, 5, 12, 40])
    are_conjugate, gap = is_real and generator.random() < 0.5, fmpq(1, 10 ** generator.choice([0, 0, *range(18)]))

    def number(is_complex: bool = not is_real) -> Gaussian:
        real, imag = (fmpq(generator.choice([-1, 1]) * generator.randint(1, 1500), 997) for _ in range(2))
        return Gaussian(real, imag * int(is_complex))

    def scale() -> Gaussian:
        return Gaussian(fmpq(2) ** generator.choice(_POWERS if is_scaled else [0]))

    middle = [ZERO if k and generator.random() < 0.2 else number() for k in range(n)]
    half = [number() * (Gaussian(fmpq(0), gap) if are_conjugate else Gaussian(gap)) if x else ZERO for x in middle]
    a, b = ([x + sign * h for x, h in zip(middle, half, strict=True)] for sign in (ONE, _MINUS))
    is_scaled, constant, linear = generator.random() < 0.5, (0,) * n, (1,) + (0,) * (n - 1)
    units, polynomials = [scale() for _ in range(n)], []
    for _ in range(n):
        drawn = [
            generator.choices(range(n), k=generator.randint(1, degree + 1)) for _ in range(generator.randint(2, 12))
        ]
        terms = {tuple(map(unknowns.count, range(n))): number() for unknowns in drawn}
        slope = (_value(terms, b) + _MINUS * _value(terms, a)) * (a[0] + _MINUS * b[0]).reciprocal()
        terms[linear] = terms.get(linear, ZERO) + slope
        terms[constant] = _MINUS * _value(terms, a)
        factor, inverses = scale(), [unit.reciprocal() for unit in units]
        polynomials.append({e: factor * _value({e: c}, inverses) for e, c in terms.items() if c})
    system = homsynth.System(tuple(f"x{k}" for k in range(n)), tuple(polynomials))
    return Planted(system, [[x * unit for x, unit in zip(root, units, strict=True)] for root in (a, b)], is_real)


def _value(polynomial: Polynomial, point: list[Gaussian]) -> Gaussian:
    powers = ([x for x, e in zip(point, exponents, strict=True) for _ in range(e)] for exponents in polynomial)
    return sum((prod(factors, start=c) for factors, c in zip(powers, polynomial.values(), strict=True)), ZERO)


def _is_within(root: list[Gaussian], radii: Any, *summands: Any) -> bool:
    """Exactly."""

    def exact(x: float) -> fmpq:
        return fmpq(*x.as_integer_ratio())

    return all(
        (z.real - sum(exact(x.real) for x in parts)) ** 2 + (z.imag - sum(exact(x.imag) for x in parts)) ** 2
        <= exact(radius) ** 2
        for z, radius, *parts in zip(root, radii.tolist(), *(each.tolist() for each in summands), strict=True)
    )


def attack(seed: int) -> tuple[int, list[str]]:
    """How many tests succeed at points near and far from one system's planted roots, and what they claim falsely.

    Some systems are given as balls, with the true coefficients near their edge.
    """
    generator = random.Random(seed)
    system, roots, is_real = planted(generator)
    blur = generator.choice([0, 0, 0, 1e-40, 1e-20, 1e-12])
    with working_bits(200):
        exact = [{e: exact_ball(c) for e, c in row.items()} for row in system.polynomials]
        balls = [{e: c + abs(c) * blur * arb(0.99, 1) for e, c in row.items()} for row in exact]
        doubles = np.array([[complex(exact_ball(x)) for x in root] for root in roots]).repeat(len(_MISSES), axis=0)
    terms = terms_of(balls if blur else system.polynomials)
    assert terms
    with np.errstate(all="ignore"):
        turns = np.array([generator.choice([1, -1, 1j, 0.6 + 0.8j]) for _ in range(doubles.size)])
        centres = doubles * (1 + np.resize(_MISSES, (len(doubles), 1)) * turns.reshape(doubles.shape))
        found = discs.enclose_in_discs(terms, centres, np.where(centres == 0, 1.0, np.abs(centres)))
    faults, proved = [], np.flatnonzero(found.are_proved).tolist()
    for k in proved:
        x, radii, step, errors = (rows[k] for rows in found)
        inside = [root for root in roots if _is_within(root, CLEARANCE * radii, x)]
        if not all(_is_within(root, radii, x) and _is_within(root, errors, x, -step) for root in inside):
            faults.append(f"seed {seed}: the discs of point {k} miss their root, or hold two")
        if is_real and any(found.avoid_the_reals[k] != any(z.imag for z in root) for root in inside):
            faults.append(f"seed {seed}: the discs of point {k} are wrong on whether its root is real")
        if inside:
            found.radii[k] = np.nan
    faults += [f"seed {seed}: the discs of point {k} hold no root" for k in misplaced_discs(system, found)]
    return len(proved), faults


def check_planted(count: int, seed: int) -> bool:
    proved, faults = zip(*map(attack, range(seed * count, (seed + 1) * count)), strict=True)
    wrong = [fault for each in faults for fault in each]
    print(*wrong[:20], sep="\n")
    print(f"Near planted roots, {sum(proved)} of {2 * len(_MISSES) * count} tests succeed, {len(wrong)} falsely.")
    return not wrong


def check_corpus(folder: Path, seed: int) -> bool:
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
