"""Add to a list of roots the digits and the proofs that were asked for."""

from dataclasses import replace

from homsynth._errors import Interrupted
from homsynth._precision import bits_for, working_bits
from homsynth.polynomials.balls import BallSystem
from homsynth.polynomials.system import System, with_doubtful_terms
from homsynth.solving.ends.assembly import LAST_DIGITS
from homsynth.solving.options import SolverOptions
from homsynth.solving.proofs.certification import certify_points
from homsynth.solving.proofs.given_points import best_point
from homsynth.solving.proofs.precision import Starts, with_digits
from homsynth.solving.result import Solution, SolveResult
from homsynth.solving.start_choice import reaches_a_bound

SINGULAR_ROOT = "Krawczyk's test does not apply to a singular root"
_DOUBTFUL = "A coefficient could not be told from zero. If it is not zero, there may be more roots."
_ROUGH_DIGITS = 20


def finish(
    result: SolveResult,
    system: System,
    square: System,
    options: SolverOptions,
    digits: int | None,
    bound: int,
) -> SolveResult:
    """`bound` is a proven bound on the isolated roots for the monomials of `square`."""
    if digits is None and not options.certify:
        return result
    try:
        starts = [best_point(root) if root.precise_point or digits else None for root in result.solutions]
        if options.certify:
            result = _certified(result, system, square, bound, starts)
        if digits is not None:
            bare = [replace(solution, precise_point=None) for solution in result.solutions]
            solutions = with_digits(square, bare, digits, starts, keep_real=len(system) > len(square))
            result = replace(
                result, solutions=solutions, warnings=(*result.warnings, *rough_warnings(solutions, digits))
            )
    except KeyboardInterrupt:
        warning = "Interrupted while refining or certifying the roots."
        raise Interrupted(replace(result, warnings=(*result.warnings, warning))) from None
    # More digits can overturn the verdict on whether a root is real, and the real ones come first.
    return replace(result, solutions=tuple(sorted(result.solutions, key=lambda solution: not solution.real)))


def proves_no_root(system: System) -> bool:
    """Whether an equation is proved to say that a nonzero number is zero."""
    with working_bits(bits_for(_ROUGH_DIGITS)):
        balls = BallSystem(system, _ROUGH_DIGITS)
    constants = (row for row in balls.coefficients if not any(map(any, row)))
    return not balls.unproved and any(not value.contains(0) for row in constants for value in row.values())


def unproved_warnings(reasons: list[str]) -> list[str]:
    return [f"{reasons.count(r)} of the roots could not be certified: {r}." for r in dict.fromkeys(reasons)]


def rough_warnings(solutions: tuple[Solution, ...], digits: int) -> list[str]:
    rough = [solution.singular for solution in solutions if solution.precise_point is None]
    warnings = []
    if singular := sum(rough):
        warnings.append(f"{singular} roots are singular, so Newton's method cannot give them {digits} digits.")
    if others := len(rough) - singular:
        warnings.append(
            f"{others} roots could not be given {digits} digits. They may be singular, or a coefficient is not known "
            "that well, as in a saved family."
        )
    return warnings


def _certified(result: SolveResult, system: System, square: System, bound: int, starts: Starts) -> SolveResult:
    regular = [(s.point, start) for s, start in zip(result.solutions, starts, strict=True) if not s.singular]
    certificates = iter(certify_points(system, square, [point for point, _ in regular], [s for _, s in regular]))
    solutions, reasons = [], []
    for solution in result.solutions:
        certificate = None if solution.singular else next(certificates)
        if certificate and certificate.certified:
            solutions.append(_proved(solution, bool(certificate.real)))
        else:
            solutions.append(replace(solution, certified=False))
            reasons.append(certificate.reason if certificate else SINGULAR_ROOT)
    warnings = unproved_warnings(reasons)
    widest = with_doubtful_terms(square)
    if widest is not square:
        bound = widest.total_degree
    # An equation that was left out could cut isolated roots from a curve of the others.
    is_all_proved = not (
        reasons or system._may_lack_equations or result.rounding_roots or LAST_DIGITS in result.warnings
    )
    complete = is_all_proved and reaches_a_bound(widest, len(solutions), bound)
    if not reasons and not complete and (widest is not square or system._may_lack_equations):
        warnings.append(_DOUBTFUL)
    return replace(result, solutions=tuple(solutions), warnings=(*result.warnings, *warnings), complete=complete)


def _proved(solution: Solution, real: bool) -> Solution:
    """`replace` would take longer than the proof."""
    point = tuple([complex(x.real) for x in solution.point]) if real else solution.point
    proved = object.__new__(Solution)
    vars(proved).update(vars(solution), point=point, certified=True, real=real)
    return proved
