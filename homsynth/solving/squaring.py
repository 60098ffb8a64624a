"""Make a system square, and tell afterwards which roots of the square system are roots of the given one.

On random combinations of equations see Sommese and Wampler, "The Numerical Solution of Systems of Polynomials Arising
in Engineering and Science" (2005).
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from homsynth._errors import InputError
from homsynth._precision import PRECISION_LOCK
from homsynth.polynomials.gaussian import ZERO, Gaussian
from homsynth.polynomials.scaling import ScaledSystem, scale_system
from homsynth.polynomials.system import System

_MULTIPLIER_STEPS = 2**30
_NUMBERS_AT_ONCE = 2**18
_CLEARLY_SMOOTH = 0.01
"""Beside the largest coefficient: the least constant of a form, and the least new part of a linear equation's slope."""


def without_zero_equations(system: System) -> System:
    """The same equations, less those that say nothing. Too few of them is an error."""
    n, kept = len(system.variables), nonzero_equations(system)
    if len(system) < n:
        raise InputError(
            f"The system has {len(system)} equation{'s' * (len(system) > 1)} in {n} unknowns "
            f"({', '.join(system.variables)}), so no root is isolated. Add equations, or fix some unknowns. "
            "Or use decompose, which describes curves and surfaces of roots."
        )
    if len(kept) < n:
        raise InputError(f"The roots are not isolated, because equation {system.polynomials.index({}) + 1} is zero.")
    return kept


def nonzero_equations(system: System) -> System:
    """The equations that say something, however few, of a system that is ready to be solved."""
    if system.parameters:
        raise InputError(f"No value is given for the parameter {', '.join(system.parameters)}.")
    if not system.variables:
        raise InputError("The system has no unknowns.")
    return equations_at(system, [k for k, polynomial in enumerate(system.polynomials) if polynomial])


def equations_at(system: System, kept: list[int]) -> System:
    irrational = {(kept.index(k), e): value for (k, e), value in system.irrational.items() if k in kept}
    polynomials = tuple(system.polynomials[k] for k in kept)
    may_lack = system._may_lack_equations or len(irrational) < len(system.irrational)
    return replace(system, polynomials=polynomials, irrational=irrational, _may_lack_equations=may_lack)


def square_up(
    system: System, generator: np.random.Generator, settle: Callable[[NDArray], NDArray] = lambda drawn: drawn
) -> System:
    """Add random multiples of the surplus equations, lowest in degree, to the others. No isolated root is lost.

    Each multiplier is two integers and a power of two. `settle` may put those of an earlier run in their place.
    """
    system = without_zero_equations(system)
    return combined(system, len(system.variables), generator, settle)


def with_manifold_last(system: System, scaled: ScaledSystem) -> System:
    """Mark simple equations as definitions, so that squaring neither raises their degree nor spreads their terms.

    These are independent linear ones, and forms set equal to a nonzero number, such as c^2 + s^2 = 1, that share no
    unknown with the rest of them. By Euler's identity a form's gradient is not 0 there, so they define a manifold.
    """
    n = len(system.variables)
    if len(system) == n or system._definitions:
        return system
    inexact, kept = {row for row, _ in system.irrational}, []
    is_taken, across = np.zeros(n, bool), np.eye(n, dtype=complex)
    for row in sorted(set(range(len(system))) - inexact, key=system.degrees.__getitem__):
        exponents = np.array(list(scaled.polynomials[row]))
        values, degrees = np.array([value for value, _ in scaled.polynomials[row].values()]), exponents.sum(axis=1)
        if system.degrees[row] == 1:
            rest = values @ exponents @ across
            if (length := np.linalg.norm(rest)) < _CLEARLY_SMOOTH:
                continue
            across -= np.outer(rest.conj(), rest) / length**2
        elif (
            exponents[:, is_taken].any()
            or not np.isin(degrees, (0, system.degrees[row])).all()
            or np.abs(values[degrees == 0]).sum() < _CLEARLY_SMOOTH
        ):
            continue
        is_taken |= exponents.any(axis=0)
        kept.append(row)
    order = [row for row in range(len(system)) if row not in kept] + kept
    return replace(equations_at(system, order), _definitions=len(kept)) if kept else system


def combined(
    system: System, n: int, generator: np.random.Generator, settle: Callable[[NDArray], NDArray] = lambda drawn: drawn
) -> System:
    """n such combinations of nonzero equations. They keep each component whose codimension is at most n."""
    return system if len(system) == n else combined_by(system, settle(drawn_multipliers(system, n, generator)))


def drawn_multipliers(system: System, n: int, generator: np.random.Generator) -> NDArray[np.int64]:
    """For each of n equations and each surplus one, two integers and a power of two."""
    order, powers = _by_degree(system), scale_system(system).equation_powers
    drawn = [
        [(*generator.integers(-_MULTIPLIER_STEPS, _MULTIPLIER_STEPS, 2), powers[j] - powers[k]) for j in order[n:]]
        for k in order[:n]
    ]
    multipliers = np.array(drawn, np.int64).reshape(n, len(system) - n, 3)
    if system._definitions <= n:  # They keep their few terms. It is enough to combine the others on their manifold.
        multipliers[: system._definitions] = 0
    return multipliers


def _by_degree(system: System) -> list[int]:
    """Definitions come first, so that none is among the surplus equations."""
    return sorted(range(len(system)), key=lambda k: (k < len(system) - system._definitions, -system.degrees[k]))


def combined_by(system: System, drawn: NDArray[np.int64]) -> System:
    n, order = len(drawn), _by_degree(system)
    polynomials = []
    multipliers: list[list[Gaussian]] = []
    for k, draws in zip(order[:n], drawn.tolist(), strict=True):
        polynomial = dict(system.polynomials[k])
        multipliers.append([])
        for surplus, (real, imag, power) in zip(order[n:], draws, strict=True):
            unit = fmpq(2) ** power / _MULTIPLIER_STEPS
            multipliers[-1].append(multiplier := Gaussian(real * unit, imag * unit))
            for exponents, coefficient in system.polynomials[surplus].items():
                polynomial[exponents] = polynomial.get(exponents, ZERO) + multiplier * coefficient
        polynomials.append({exponents: value for exponents, value in polynomial.items() if value})
    if not system.irrational:
        return System(system.variables, tuple(polynomials), system.parameters)
    from homsynth.polynomials.symbolic import to_sympy

    expressions = system.to_sympy()
    surpluses = [expressions[k] for k in order[n:]]
    with PRECISION_LOCK:
        sums = [
            expressions[k] + sum(to_sympy(m) * surplus for m, surplus in zip(row, surpluses, strict=True))
            for k, row in zip(order, multipliers, strict=False)
        ]
    return System.from_sympy(sums, system.variables, system.parameters)


def satisfies_all(scaled: ScaledSystem, points: NDArray, errors: NDArray, rounding: float = 1e-14) -> NDArray[np.bool_]:
    """Whether each point makes every equation as small as its own errors and rounding allow."""
    verdicts = np.ones(len(points), bool)
    step = _NUMBERS_AT_ONCE // max(map(len, scaled.polynomials), default=1) + 1
    for polynomial in scaled.polynomials:
        exponents = np.array(list(polynomial), np.int64).reshape(len(polynomial), points.shape[1])
        coefficients = np.array([coefficient for coefficient, _ in polynomial.values()], complex)
        for rows in (slice(first, first + step) for first in range(0, len(points), step)):
            with np.errstate(over="ignore", invalid="ignore"):
                terms = coefficients * _monomials(points[rows], exponents)
                widest = np.abs(coefficients) * _monomials(np.abs(points[rows]) + 4 * errors[rows], exponents)
                magnitudes, reach = np.abs(terms).sum(axis=1), widest.sum(axis=1)
                verdicts[rows] &= np.abs(terms.sum(axis=1)) <= reach - magnitudes + rounding * magnitudes
    return verdicts


def _monomials(points: NDArray, exponents: NDArray[np.int64]) -> NDArray:
    """A row for each point."""
    values = np.ones((len(points), len(exponents)), points.dtype)
    for k in np.flatnonzero(exponents.any(axis=0)):
        values *= points[:, k, None] ** exponents[:, k]
    return values
