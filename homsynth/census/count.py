"""The census of a system: how many isolated roots it has, with which multiplicities, and whether it has others.

The coefficients are taken modulo a random prime near 2^31. That changes the count only if the prime divides one
particular integer that depends on the system. If that integer has b digits, the chance is below b / 1e8.
"""

from collections import Counter
from functools import cached_property

import numpy as np
from flint import fmpq, fmpz, nmod_poly

from homsynth._allowance import Allowance, TooCostlyError
from homsynth.census.groebner import Basis, Residues
from homsynth.census.quotient import has_finitely_many_roots, isolated_values, standard_monomials
from homsynth.polynomials.expansion import Polynomial
from homsynth.polynomials.system import System


class UncountedError(TooCostlyError):
    """There are curves or larger sets of roots, and counting the isolated ones beside them would cost too much."""


class Census:
    """Raises `TooCostlyError` when the `work`, in about nanoseconds, does not suffice."""

    def __init__(self, system: System, generator: np.random.Generator, work: float) -> None:
        self._generator, self._allowance = generator, Allowance(work)
        self.is_exact = not system.irrational
        """Otherwise it is that of rounded coefficients, which can add roots and break curves."""
        self.sees_every_curve = self.is_exact and not system._rounding
        """The user's own rounding may have broken one too, and left nothing of it but paths to infinity."""
        prime, residues = _modulo_a_prime(system, generator)
        if len(system.variables) == 1:
            self._values = _common_divisor(residues, prime)
            self.has_other_components = False
        else:
            self._basis = Basis(residues, prime, generator, self._allowance)
            self.has_other_components = not has_finitely_many_roots(self._basis)
        is_quick = len(system.variables) > 1 and not self.has_other_components
        try:
            self.isolated_roots = len(standard_monomials(self._basis)) if is_quick else self._values.degree()
            """Counted with multiplicity."""
        except TooCostlyError:
            raise UncountedError if self.has_other_components and self.is_exact else TooCostlyError from None

    def allow(self, work: float) -> None:
        """Add to what is left for finding the multiplicities."""
        self._allowance.left += work

    @cached_property
    def multiplicities(self) -> Counter[int] | None:
        """How many isolated roots have each multiplicity, or None when finding that would cost too much."""
        try:
            factors = self._values.factor_squarefree()[1]
        except TooCostlyError:
            return None
        return Counter({multiplicity: factor.degree() for factor, multiplicity in factors})

    @cached_property
    def _values(self) -> nmod_poly:
        return isolated_values(self._basis, self._generator)


def _modulo_a_prime(system: System, generator: np.random.Generator) -> tuple[int, list[Residues]]:
    """The prime is 5 modulo 8, so that 2 is no square, and a power of 2 serves as the imaginary unit."""
    prime = int(generator.integers(2**27, 2**28 - 2**10)) * 8 + 5
    while True:
        prime += 8
        if fmpz(prime).is_prime():
            try:
                residues = [_residues(p, prime, pow(2, prime // 4, prime)) for p in system.polynomials if p]
            except ZeroDivisionError:
                continue
            if all(values.all() for _, values in residues):
                return prime, residues


def _residues(polynomial: Polynomial, prime: int, unit: int) -> Residues:
    def residue(value: fmpq) -> int:
        if not (denominator := int(value.q % prime)):
            raise ZeroDivisionError
        return int(value.p % prime) * pow(denominator, -1, prime)

    values = [(residue(c.real) + (unit * residue(c.imag) if c.imag else 0)) % prime for c in polynomial.values()]
    return np.array(list(polynomial), np.int64), np.array(values, np.int64)


def _common_divisor(residues: list[Residues], prime: int) -> nmod_poly:
    divisor = nmod_poly([], prime)
    for exponents, values in residues:
        coefficients = np.zeros(exponents.max() + 1, np.int64)
        coefficients[exponents[:, 0]] = values
        divisor = divisor.gcd(nmod_poly(coefficients.tolist(), prime))
    return divisor
