"""The three inner loops of Faugere's F4 algorithm, modulo a prime below 2^31.

A monomial is a row of exponents with their sum in front. Its key is a random linear form in them, so that the key of a
product is the sum of the keys. Two of a million monomials share a key with a chance of about 1e-7.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth._compiling import inlined, kernel, routine
from homsynth.tracking.addresses import of_arrays

Integers = NDArray[np.int64]
Shorts = NDArray[np.int32]

NO_ROW = -1
_MASK_BITS = 62


@of_arrays
class Store(NamedTuple):
    """Monic polynomials. Polynomial k has the terms from starts[k] to starts[k + 1], the leading one first."""

    starts: Integers
    places: Shorts
    """Each term's row in `monomials`."""
    coefficients: Shorts
    monomials: Shorts
    keys: Integers
    leads: Shorts
    masks: Integers
    reducers: Integers
    """The polynomials whose leading monomial no other's divides."""


@of_arrays
class Matrix(NamedTuple):
    """Row r is a monomial times the stored polynomial sources[r], with its terms from starts[r] to starts[r + 1]."""

    starts: Integers
    sources: Integers
    entries: Shorts
    """Each term's column."""
    monomials: Shorts
    keys: Integers
    pivots: Integers
    """For each column, the row that leads with it, or NO_ROW."""
    table: Shorts
    """Open addressing from a key to its column plus one. Its length is a power of two."""


@inlined
def _mask(monomial: Shorts) -> int:
    """A divisor's bits are among its multiple's."""
    n = len(monomial) - 1
    width, mask = max(_MASK_BITS // n, 1), 0
    for k in range(n):
        mask |= ((1 << min(monomial[k + 1], width)) - 1) << (k * width % _MASK_BITS)
    return mask


@inlined
def _divides(divisor: Shorts, multiple: Shorts) -> bool:
    k = 0
    while k < len(divisor) and divisor[k] <= multiple[k]:
        k += 1
    return k == len(divisor)


@routine
def _add_row(store: Store, matrix: Matrix, row: int, source: int, target: Shorts, key: int, columns: int) -> int:
    """Add the multiple of a polynomial that leads with `target`. Returns the count of columns, or -1 when full."""
    first, count, at = store.starts[source], store.starts[source + 1] - store.starts[source], matrix.starts[row]
    if row >= len(matrix.sources) or at + count > len(matrix.entries) or columns + count > len(matrix.keys):
        return -1
    matrix.sources[row], matrix.starts[row + 1] = source, at + count
    shift, wrap = key - store.keys[store.places[first]], len(matrix.table) - 1
    for term in range(count):
        place = store.places[first + term]
        product = store.keys[place] + shift
        slot = (product >> 24) & wrap
        while matrix.table[slot] and matrix.keys[matrix.table[slot] - 1] != product:
            slot = (slot + 1) & wrap
        if not matrix.table[slot]:
            for k in range(len(target)):
                matrix.monomials[columns, k] = store.monomials[place, k] + target[k] - store.leads[source, k]
            matrix.keys[columns] = product
            columns += 1
            matrix.table[slot] = columns
        matrix.entries[at + term] = matrix.table[slot] - 1
    return columns


@kernel
def gather(store: Store, sources: Integers, targets: Shorts, keys: Integers, matrix: Matrix) -> tuple[int, int]:
    """Enter the given multiples, then a reducer for each column that has one. Returns the counts of rows and columns.

    The latter is -1 when the matrix is too small.
    """
    rows, columns, column = 0, 0, 0
    matrix.starts[0] = 0
    while rows < len(sources) and columns >= 0:
        columns = _add_row(store, matrix, rows, sources[rows], targets[rows], keys[rows], columns)
        rows += 1
    while column < columns:
        monomial = matrix.monomials[column]
        lacking = ~_mask(monomial)
        matrix.pivots[column] = NO_ROW
        for source in store.reducers:
            if not store.masks[source] & lacking and _divides(store.leads[source], monomial):
                matrix.pivots[column] = rows
                columns = _add_row(store, matrix, rows, source, monomial, matrix.keys[column], columns)
                rows += 1
                break
        column += 1
    return rows, columns


@inlined
def _subtract_row(store: Store, matrix: Matrix, row: int, factor: int, square: int, dense: Integers) -> int:
    """Entries stay between 0 and the prime's square, which saves a division for each. Returns the terms."""
    first, stop = matrix.starts[row], matrix.starts[row + 1]
    entries, coefficients = matrix.entries[first:stop], store.coefficients[store.starts[matrix.sources[row]] :]
    for term in range(len(entries)):
        column = np.uint32(entries[term])
        value = dense[column] - factor * coefficients[term]
        dense[column] = value + (square & (value >> 63))
    return stop - first


@routine
def _subtract_dense(row: Integers, other: Integers, factor: int, square: int) -> None:
    for k in range(len(row)):
        value = row[k] - np.int64(np.int32(factor)) * np.int64(np.int32(other[k]))
        row[k] = value + (square & (value >> 63))


@routine
def _take_residues(row: Integers, factor: int, prime: int) -> None:
    for k in range(len(row)):
        if row[k]:
            row[k] = np.uint64(row[k]) % np.uint64(prime) * np.uint64(factor) % np.uint64(prime)


@routine
def _inverse(value: int, prime: int) -> int:
    a, b, x, y = value, prime, 1, 0
    while b:
        a, b, x, y = b, a % b, y, x - a // b * y
    return x % prime


@kernel
def eliminate(
    store: Store,
    matrix: Matrix,
    given: int,
    bound: Integers,
    free: Integers,
    prime: int,
    seed: int,
    work_limit: int,
    dense: Integers,
    block: Integers,
    leaders: Integers,
) -> tuple[int, int]:
    """Reduce the first `given` rows by the rest, into `block`, whose columns are the `free` ones.

    `bound` and `free` list the columns with and without a pivot, from the greatest monomial down. With a `seed`, the
    block gets a reduced echelon basis of the remainders, and `leaders` its leading columns. Most rows reduce to zero,
    so random combinations of all are reduced until one does. With the seed 0, the block gets each row's remainder.
    Returns the rows filled and the work done.
    """
    square, rank, work, state = prime * prime, 0, 0, seed
    while rank < len(block) and work <= work_limit:
        for row in range(0 if seed else rank, given if seed else rank + 1):
            state = state * 6364136223846793005 + 1442695040888963407  # Knuth's linear congruential generator.
            factor = ((state >> 32) & 0xFFFFFFFF) % prime if seed else prime - 1
            work += _subtract_row(store, matrix, row, factor, square, dense)
        for column in bound:
            if dense[column]:
                factor = int(np.int64(np.uint64(dense[column]) % np.uint64(prime)))
                work += _subtract_row(store, matrix, matrix.pivots[column], factor, square, dense)
                dense[column] = 0
        remainder = block[rank]
        for k in range(len(free)):
            remainder[k], dense[free[k]] = dense[free[k]], 0
        for earlier in range(rank if seed else 0):
            _subtract_dense(remainder, block[earlier], remainder[leaders[earlier]] % prime, square)
        work += len(bound) + len(free) * (4 + (rank // 2 if seed else 0))
        leader = 0
        while leader < len(free) and remainder[leader] % prime == 0:
            leader += 1
        if seed and leader == len(free):
            break
        _take_residues(remainder, _inverse(remainder[leader] % prime, prime) if seed else 1, prime)
        leaders[rank] = leader
        rank += 1
    for row in range(rank - 2 if seed else -1, -1, -1):
        for later in range(row + 1, rank):
            _subtract_dense(block[row], block[later], block[row, leaders[later]] % prime, square)
        _take_residues(block[row], 1, prime)
    return rank, work


@kernel
def admit(
    leads: Shorts, masks: Integers, needed: NDArray[np.bool_], first: int, pairs: Shorts, count: int, lcms: Shorts
) -> tuple[int, int]:
    """Pair the polynomials from `first` on with the earlier ones, less the pairs that Gebauer and Moeller rule out.

    A pair is a row of two indices and their least common multiple. `lcms` is scratch with two more columns than a
    monomial. Returns the first polynomial for which `pairs` has no room, and the count of pairs.
    """
    size = leads.shape[1]
    order, kept = size, size + 1
    for new in range(first, len(leads)):
        if count + new > len(pairs):
            return new, count
        masks[new] = _mask(leads[new])
        least, most = 1 << 30, 0
        for old in range(new):
            degree = 0
            for k in range(1, size):
                lcms[old, k] = max(leads[old, k], leads[new, k])
                degree += lcms[old, k]
            # Of equal multiples, one of coprime monomials comes first, since it rules out the others and itself.
            lcms[old, 0], lcms[old, order] = degree, 2 * degree + (degree < leads[old, 0] + leads[new, 0])
            if needed[old]:
                least, most = min(least, lcms[old, order]), max(most, lcms[old, order])
        survivors = 0
        for pair in pairs[:count]:
            if max(lcms[pair[0], 0], lcms[pair[1], 0]) >= pair[2] or not _divides(leads[new], pair[2:]):
                for k in range(size + 2):
                    pairs[survivors, k] = pair[k]
                survivors += 1
        count, minimal = survivors, 0
        for turn in range(least, most + 1):
            for old in range(new):
                if needed[old] and lcms[old, order] == turn:
                    k = 0
                    while k < minimal and not _divides(lcms[lcms[k, kept], :size], lcms[old]):
                        k += 1
                    if k == minimal:
                        lcms[minimal, kept] = old
                        minimal += 1
                        pairs[count, 0], pairs[count, 1] = old, new
                        for j in range(size):
                            pairs[count, 2 + j] = lcms[old, j]
                        count += turn % 2
        for old in range(new):
            needed[old] &= lcms[old, 0] > leads[old, 0]
    return len(leads), count
