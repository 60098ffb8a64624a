"""Linear product structures: which unknowns share each linear factor of each start equation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from homsynth._errors import InputError
from homsynth.polynomials.containers import symbol_name
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.system import System
from homsynth.polynomials.text import format_monomial
from homsynth.starts.choices import FactorChoices, Factors
from homsynth.starts.matching import can_share, elements


@dataclass(frozen=True, init=False)
class ProductStructure:
    """For each equation, a list of linear factors, each given by its unknowns. Every factor has a constant term too.

    `ProductStructure([[[x], [y]], [[x, y], [x, y]]])` says that the first equation has only monomials of
    (x + 1)(y + 1), and the second only those of (x + y + 1)^2.

    Args:
        factors: By equation and factor, the unknowns as symbols or names. A structure that misses a monomial is
            refused.
    """

    factors: tuple[tuple[tuple[str, ...], ...], ...]

    def __init__(self, factors: Iterable[Iterable[Iterable[Any]]]) -> None:
        try:
            names = tuple(tuple(_factor_names(factor) for factor in equation) for equation in factors)
        except TypeError:
            raise InputError("A structure lists, for each equation, factors that are lists of unknowns.") from None
        object.__setattr__(self, "factors", names)

    def bound(self, system: System) -> int:
        """The number of paths from this structure, which bounds the system's isolated roots.

        Args:
            system: The system that the structure is for.
        """
        return FactorChoices(checked_factors(self, system)).count


def _factor_names(factor: Any) -> tuple[str, ...]:
    is_single = isinstance(factor, str) or not isinstance(factor, Iterable)
    return tuple(map(symbol_name, [factor] if is_single else factor))


def checked_factors(structure: ProductStructure, system: System) -> Factors:
    """The structure as masks. One that misses a monomial would lose roots without a sign, so it is refused."""
    if len(structure.factors) != len(system):
        raise InputError(f"The structure has {len(structure.factors)} equations, but the system has {len(system)}.")
    bits = {name: 1 << k for k, name in enumerate(system.variables)}
    result = []
    for number, (equation, support) in enumerate(zip(structure.factors, system.supports, strict=True), start=1):
        if strangers := [name for factor in equation for name in factor if name not in bits]:
            raise InputError(f"The structure of equation {number} names {strangers[0]}, which is not an unknown.")
        if not all(equation):
            raise InputError(f"The structure of equation {number} has a factor with no unknowns.")
        masks = tuple(sum(bits[name] for name in set(factor)) for factor in equation)
        homes = factors_by_unknown(masks, len(bits))
        for exponents in support:
            if not is_covered(exponents, homes):
                monomial = format_monomial(exponents, system.variables)
                raise InputError(f"The structure of equation {number} does not cover its monomial {monomial}.")
        result.append(masks)
    return tuple(result)


def factors_by_unknown(masks: Sequence[int], size: int) -> list[int]:
    """For each unknown, the factors that hold it, as a bit mask."""
    homes = [0] * size
    for k, mask in enumerate(masks):
        for unknown in elements(mask):
            homes[unknown] |= 1 << k
    return homes


def is_covered(exponents: Exponents, homes: Sequence[int]) -> bool:
    """Whether each unknown of the monomial, as often as it occurs, can come from a factor of its own."""
    taken = 0
    for home, exponent in zip(homes, exponents, strict=True):  # Mostly the first free factor will do.
        if exponent:
            if exponent > 1 or not (free := home & ~taken):
                break
            taken |= free & -free
    else:
        return True
    return can_share([(home, exponent) for home, exponent in zip(homes, exponents, strict=True) if exponent])
