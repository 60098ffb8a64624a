"""Gaussian elimination on one matrix in each lane, each with its own pivots."""

from homsynth._compiling import inlined, routine
from homsynth.tracking.double_double import Number
from homsynth.tracking.functions import precise_reciprocal
from homsynth.tracking.lanes import Buffer, Mask, add_product, bits, first_lane, larger, modulus, spread, where

_RELUCTANCE = 8.0
"""A row becomes the pivot only when it is this much better, since lanes that disagree must each pay for a swap."""


@inlined
def _swap(buffer: Buffer, first: int, second: int, lanes: Mask) -> None:
    a, b = buffer[first], buffer[second]
    buffer[first], buffer[second] = where(lanes, b, a), where(lanes, a, b)


@inlined
def _is_used(entry: Number, active: Mask) -> int:
    return bits(active & ~(modulus(entry) == 0.0))


@inlined
def _eliminate(pivot_row: Buffer, k: int, last: int, upper: Buffer, lower: Buffer) -> None:
    """Clear column k from two rows, which share the loads and the loop. They may be the same row."""
    a, b = -(upper[k] * pivot_row[k]), -(lower[k] * pivot_row[k])
    upper[k], lower[k] = a, b
    for j in range(k + 1, last + 1):
        entry = pivot_row[j]
        upper[j], lower[j] = add_product(upper[j], a, entry), add_product(lower[j], b, entry)


@routine
def factor(n: int, matrix: Buffer, row_weights: Buffer, pivots: Buffer, pattern: Buffer, active: Mask) -> None:
    """Overwrite the matrix with its factors: negated multipliers, inverse pivots and U. `row_weights` is used up.

    `pattern` gets the first and the last column that each row uses, then the pairs of rows that some lanes swapped,
    and then -1.
    """
    swap = 2 * n
    for k in range(n):
        best = modulus(matrix[k * n + k]) * row_weights[k] * _RELUCTANCE
        choice = spread(k)
        for i in range(k + 1, n):
            size = modulus(matrix[i * n + k]) * row_weights[i]
            choice, best = where(size > best, spread(i), choice), larger(size, best)
        pivots[k] = choice
        waiting = active & (choice > k)
        while bits(waiting):
            i = int(choice[first_lane(waiting)])
            lanes = choice == i
            waiting &= ~lanes
            pattern[swap], pattern[swap + 1] = k, i
            swap += 2
            _swap(row_weights, k, i, lanes)
            for j in range(n):
                _swap(matrix, k * n + j, i * n + j, lanes)
        pivot_row = matrix + k * n
        pivot_row[k] = precise_reciprocal(matrix, pivot_row[k])
        first, last = 0, n - 1
        while first < k and not _is_used(pivot_row[first], active):
            first += 1
        while last > k and not _is_used(pivot_row[last], active):
            last -= 1
        pattern[2 * k], pattern[2 * k + 1] = first, last
        held = 0
        for i in range(k + 1, n):
            if _is_used(matrix[i * n + k], active):
                if held:
                    _eliminate(pivot_row, k, last, matrix + held * n, matrix + i * n)
                held = 0 if held else i
        if held:
            _eliminate(pivot_row, k, last, matrix + held * n, matrix + held * n)
    pattern[swap] = -1


@routine
def substitute(n: int, factors: Buffer, pivots: Buffer, pattern: Buffer, vector: Buffer) -> None:
    """Overwrite a right-hand side with the solution. Each row takes the newest entry last, so that rows overlap."""
    swap = 2 * n
    while pattern[swap] >= 0:
        _swap(vector, pattern[swap], pattern[swap + 1], pivots[pattern[swap]] == pattern[swap + 1])
        swap += 2
    newest = vector[0]
    for i in range(1, n):
        row, total = factors + i * n, vector[i]
        for k in range(pattern[2 * i], i - 1):
            total = add_product(total, row[k], vector[k])
        newest = vector[i] = add_product(total, row[i - 1], newest)
    newest = vector[n - 1] = newest * factors[n * n - 1]
    for i in range(n - 2, -1, -1):
        row, total = factors + i * n, -vector[i]
        for k in range(pattern[2 * i + 1], i + 1, -1):
            total = add_product(total, row[k], vector[k])
        newest = vector[i] = add_product(total, row[i + 1], newest) * -row[i]
