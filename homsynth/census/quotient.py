"""Read the isolated roots and their multiplicities off a Groebner basis.

Multiplication by a polynomial f is a linear map of the quotient ring. By Stickelberger's theorem its eigenvalues are
the values of f at the roots, each as often as the root's multiplicity. Beside a curve the ring is infinite, but it has
a largest finite ideal. An f from that ideal vanishes on every curve and surface, and a random one nowhere else.

For the theorem see Cox, Little and O'Shea, "Using Algebraic Geometry", chapters 2 and 4.
"""

import numpy as np
from flint import fmpz_mat, nmod_mat, nmod_poly

from homsynth.census.groebner import Basis, Residues, with_degrees
from homsynth.census.kernels import Integers, Shorts

_COMPARISONS_AT_ONCE = 2**22


def has_finitely_many_roots(basis: Basis) -> bool:
    """That is so when a power of each unknown is a leading monomial."""
    return bool((basis.leads[:, 1:] == basis.leads[:, :1]).any(axis=0).all())


def standard_monomials(basis: Basis, top_degree: float = np.inf, bounds: Shorts | None = None) -> Integers:
    """The monomials that no leading one divides, up to a degree or below `bounds`. They are a basis of the ring."""
    leads = basis.leads[:, 1:]
    n = leads.shape[1]
    found = np.zeros((int(basis.leads[:, 0].all()), n), np.int64)
    for k in range(n):  # Each monomial in the earlier unknowns has room for so many powers of this one.
        own = leads[~leads[:, k + 1 :].any(axis=1)]
        room = np.minimum(top_degree + 1 - found.sum(axis=1), np.inf if bounds is None else max(bounds[k], 1))
        basis.allowance.spend(len(found) * own.size)
        step = _COMPARISONS_AT_ONCE // (own.size + 1) + 1
        for first in range(0, len(found), step):
            part = slice(first, first + step)
            divides = (found[part, None, :k] >= own[:, :k]).all(axis=2)
            room[part] = np.minimum(room[part], np.where(divides, own[:, k], np.inf).min(axis=1, initial=np.inf))
        basis.allowance.spend(20 * n * room.sum())
        counts = room.astype(np.int64)
        found = found.repeat(counts, axis=0)
        found[:, k] = np.arange(len(found)) - (counts.cumsum() - counts).repeat(counts)
    return found


def isolated_values(basis: Basis, generator: np.random.Generator) -> nmod_poly:
    """A polynomial with one root for each isolated root of the system, of the same multiplicity."""
    n, prime = basis.leads.shape[1] - 1, basis.prime
    linear = np.eye(n + 1, n, dtype=np.int64), generator.integers(1, prime, n + 1)
    is_finite = has_finitely_many_roots(basis)
    monomials = standard_monomials(basis) if is_finite else _span_of_finite_ideal(basis)
    factor = linear if is_finite else _random_element_of_finite_ideal(basis, monomials, linear, generator)
    if factor is None or not len(monomials):
        return nmod_poly([1], prime)
    basis.allowance.spend(len(monomials) ** 3)
    coefficients = _matrix(_multiplication(basis, factor, monomials)[0], prime).charpoly().coeffs()
    return nmod_poly(coefficients[next(k for k, c in enumerate(coefficients) if c) :], prime)


def _span_of_finite_ideal(basis: Basis) -> Integers:
    """An element of a finite ideal leads with a monomial that has only finitely many standard multiples."""
    leads = basis.leads[:, 1:]
    candidates = standard_monomials(basis, bounds=leads.max(axis=0))
    basis.allowance.spend(4 * len(candidates) * leads.size)
    top_degree, step = -1, _COMPARISONS_AT_ONCE // leads.size + 1
    for first in range(0, len(candidates), step):
        part = candidates[first : first + step]
        lacking = part[:, None] < leads
        is_enclosed = (lacking & (lacking.sum(axis=2, keepdims=True) == 1)).any(axis=1).all(axis=1)
        top_degree = part[is_enclosed].sum(axis=1).max(initial=top_degree)
    return standard_monomials(basis, top_degree)


def _random_element_of_finite_ideal(
    basis: Basis, monomials: Integers, linear: Residues, generator: np.random.Generator
) -> Residues | None:
    """The ideal holds the combinations that no power of a random linear form takes out of the monomials' span."""
    size, prime = len(monomials), basis.prime
    if not size:
        return None
    basis.allowance.spend(size**3 * size.bit_length())

    def mixed(columns: Integers) -> Integers:
        return _product(columns, generator.integers(0, prime, (columns.shape[1], size)), prime)

    power, beyond = _multiplication(basis, linear, monomials)
    leaks = mixed(beyond)
    for _ in range((size - 1).bit_length()):  # Each turn doubles the number of powers whose leaks the columns span.
        leaks, power = (leaks + mixed(_product(power, leaks, prime))) % prime, _product(power, power, prime)
    kernel, dimension = _matrix(leaks.T, prime).nullspace()
    if not dimension:
        return None
    element = np.array([int(c) for c in (kernel * _matrix(generator.integers(0, prime, (size, 1)), prime)).entries()])
    return monomials[element != 0], element[element != 0]


def _multiplication(basis: Basis, factor: Residues, monomials: Integers) -> tuple[Integers, Integers]:
    """A row for each monomial times the factor: its coefficients on these monomials, and on all others."""
    found, rows = basis.normal_forms(factor, with_degrees(monomials))
    index = {tuple(exponents): k for k, exponents in enumerate(monomials.tolist())}
    columns = np.array([index.get(tuple(exponents), -1) for exponents in found[:, 1:].tolist()], np.int64)
    within = np.zeros((len(monomials), len(monomials)), np.int64)
    within[:, columns[columns >= 0]] = rows[:, columns >= 0]
    return within, rows[:, columns < 0]


def _product(left: Integers, right: Integers, prime: int) -> Integers:
    """Of residues below 2^31, in halves whose sums of products doubles hold exactly for up to 2^20 terms."""
    (a, b), (c, d) = ([(each >> 16).astype(float), (each & 0xFFFF).astype(float)] for each in (left, right))
    total = (a @ c).astype(np.int64) % prime
    for part in (a @ d + b @ c, b @ d):
        total = ((total << 16) + part.astype(np.int64)) % prime
    return total


def _matrix(entries: Integers, prime: int) -> nmod_mat:
    return nmod_mat(fmpz_mat(*entries.shape, entries.ravel().tolist()), prime)  # Quicker than from the list itself.
