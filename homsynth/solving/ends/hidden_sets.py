"""Say whether there are curves or surfaces of roots, and find a sample of one that no path reached.

A start system is built to reach the isolated roots. Paths often end on larger sets too, but a set can attract none.
A census tells whether there is one. Without it, the usual case is searched for: setting k unknowns to zero makes more
than k equations vanish.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from flint import fmpq

from homsynth.census.count import Census
from homsynth.polynomials.expansion import Polynomial
from homsynth.polynomials.gaussian import ONE, Gaussian
from homsynth.polynomials.system import System
from homsynth.solving.ends.assembly import LAST_DIGITS, NOT_ISOLATED
from homsynth.solving.result import Solution, SolveResult
from homsynth.solving.settling.case import Findings
from homsynth.starts.matching import elements
from homsynth.starts.subspaces import surviving_equations

_MOST_UNKNOWNS = 16
_MOST_SUBSPACES = 8


def with_verdict_on_sets(result: SolveResult, findings: Findings, bound: int, square_roots: int = 0) -> SolveResult:
    """Set `other_components` from what the run has already shown.

    `bound` holds for the isolated roots of all systems with the square system's monomials and any constant terms, and
    `square_roots` of those are known. Roots that reach it leave no room for a curve. For the constants can be chosen so
    that nearby systems have a simple root near any given point of the curve, and they keep the isolated ones too.
    """
    if NOT_ISOLATED in result.warnings:
        return replace(result, other_components="found")
    census = findings.census if findings.census and findings.census.is_exact else None
    if findings.has_uncounted_sets or (census and census.has_other_components):
        return replace(result, other_components="found", warnings=(*result.warnings, NOT_ISOLATED))
    isolated = sum(root.multiplicity for root in result.solutions if root.isolated)
    is_full = 0 < bound == max(isolated, square_roots) and not (result.rounding_roots or LAST_DIGITS in result.warnings)
    is_ruled_out = is_full or (census and census.sees_every_curve) or (isolated and len(result.variables) == 1)
    return replace(result, other_components="none") if is_ruled_out else result


def with_hidden_set(
    result: SolveResult,
    system: System,
    census: Census | None,
    generator: np.random.Generator,
    solve: Callable[[System], SolveResult],
) -> SolveResult:
    if census and not census.has_other_components:
        return result
    parts = _slices(system, generator, everywhere=census is not None)
    root = next((root for part in parts for root in solve(part).solutions), None)
    if root is None:
        return replace(result, warnings=(*result.warnings, NOT_ISOLATED)) if census else result
    sample = Solution(root.point, root.real, True, 1, isolated=False, accuracy=root.accuracy, condition=np.inf)
    return replace(result, solutions=(*result.solutions, sample), warnings=(*result.warnings, NOT_ISOLATED))


def _slices(system: System, generator: np.random.Generator, everywhere: bool) -> Iterator[System]:
    """Systems whose roots all lie on curves or larger sets, which random hyperplanes cut down to points."""
    n = len(system.variables)
    units = [tuple(int(j == k) for j in range(n)) for k in range(n + 1)]

    def hyperplane() -> Polynomial:
        numbers = generator.integers(1, 10**6, (n + 1, 2)).tolist()
        return {e: Gaussian(fmpq(a), fmpq(-b)) for e, (a, b) in zip(units, numbers, strict=True)}

    for zeros in _deficient_subspaces(system):
        fixed = list(elements(zeros))
        left = [{e: c for e, c in p.items() if not any(e[k] for k in fixed)} for p in system.polynomials]
        equations = [*filter(None, left), *({units[k]: ONE} for k in fixed)]
        yield System(system.variables, (*equations, *(hyperplane() for _ in range(n - len(equations)))))
    if everywhere:
        yield System(system.variables, (*system.polynomials, hyperplane()))


def _deficient_subspaces(system: System) -> Iterator[int]:
    """Sets of unknowns, as masks, that cancel more equations than they have members and leave no bare constant."""
    n, surplus = len(system.variables), len(system) - len(system.variables)
    without_constant = [support for support in system.supports if all(map(any, support))]
    if n > _MOST_UNKNOWNS or len(without_constant) < 2 + surplus:
        return
    others = [[e for e in support if any(e)] for support in system.supports if not all(map(any, support))]
    # Reversed, the counts go by the unknowns that are zero, and not by those that are left.
    cancelled, bare = (len(part) - surviving_equations(part, n)[::-1] for part in (without_constant, others))
    excess = cancelled - len(system) * bare - np.bitwise_count(np.arange(1 << n)) - surplus
    candidates = np.flatnonzero(excess > 0)
    yield from candidates[np.argsort(-np.bitwise_count(candidates).astype(int))][:_MOST_SUBSPACES].tolist()
