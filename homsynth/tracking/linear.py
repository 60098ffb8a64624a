"""Gaussian elimination on one matrix in each lane, each with its own pivots."""

from homsynth._compiling import inlined, routine
from homsynth.polynomials.ordering import Ordering
from homsynth.tracking.functions import precise_reciprocal
from homsynth.tracking.lanes import Buffer, Mask, Reals, add_product, bits, first_lane, larger, modulus, spread, where
from homsynth.tracking.workspace import ACTIVE, Workspace

_RELUCTANCE = 8.0
"""A row becomes the pivot only when it is this much better, since lanes that disagree must each pay for a swap."""


@inlined
def _swap(buffer: Buffer, first: int, second: int, lanes: Mask) -> None:
    a, b = buffer[first], buffer[second]
    buffer[first], buffer[second] = where(lanes, b, a), where(lanes, a, b)


@inlined
def _is_used(size: Reals, active: Mask) -> int:
    return bits(active & ~(size == 0.0))


@routine
def _choose_pivot(n: int, k: int, matrix: Buffer, ordering: Ordering, work: Workspace, swap: int) -> int:
    """Bring the best row to place k, invert its pivot and note its pattern. Returns where the next swap is noted."""
    row, weights, pattern, active = matrix + k * n, work.row_weights, work.pattern, work.gauges[ACTIVE] > 0.0
    choice, best = spread(k), modulus(row[k]) * weights[k] * _RELUCTANCE
    for place in range(ordering.bounds[k], ordering.bounds[k + 1]):
        i = ordering.candidates[place]
        size = modulus(matrix[i * n + k]) * weights[i]
        choice, best = where(size > best, spread(i), choice), larger(size, best)
    work.pivots[k] = choice
    waiting = active & (choice > k)
    while bits(waiting):
        i = int(choice[first_lane(waiting)])
        lanes = choice == i
        waiting &= ~lanes
        pattern[swap], pattern[swap + 1] = k, i
        swap += 2
        _swap(weights, k, i, lanes)
        for j in range(n):
            _swap(matrix, k * n + j, i * n + j, lanes)
    row[k] = precise_reciprocal(matrix, row[k])
    first, last = 0, n - 1
    while first < k and not _is_used(modulus(row[first]), active):
        first += 1
    while last > k and not _is_used(modulus(row[last]), active):
        last -= 1
    pattern[2 * k], pattern[2 * k + 1] = first, last
    return swap


@routine
def factor(n: int, matrix: Buffer, ordering: Ordering, work: Workspace) -> None:
    """Overwrite the matrix with its factors: negated multipliers, inverse pivots and U. The row weights are used up.

    Columns go in pairs, so that the rest of the matrix is read and written half as often. `work.pattern` gets two
    numbers for each row. One is the first column that it uses. The other is the first, or in an odd row the last,
    that its pair uses beyond the diagonal. The pairs of rows that some lanes swapped follow, and then -1.
    """
    pattern, active, swap = work.pattern, work.gauges[ACTIVE] > 0.0, 2 * n
    for k in range(n):
        swap = _choose_pivot(n, k, matrix, ordering, work, swap)
        own = matrix + k * n
        inverse = -own[k]
        if k % 2 == 0:
            for place in range(ordering.bounds[k], ordering.bounds[k + 1]):
                row = matrix + ordering.candidates[place] * n
                multiplier = row[k] = row[k] * inverse
                row[k + 1] = add_product(row[k + 1], multiplier, own[k + 1])
            continue
        above = matrix + (k - 1) * n
        near, last = k + 1, max(pattern[2 * k - 1], pattern[2 * k + 1])
        while near < last and not _is_used(modulus(own[near]) + modulus(above[near]), active):
            near += 1
        pattern[2 * k - 1], pattern[2 * k + 1] = near, last
        for j in range(near, last + 1):
            own[j] = add_product(own[j], own[k - 1], above[j])
        for place in range(ordering.bounds[k], ordering.bounds[k + 1]):
            row = matrix + ordering.candidates[place] * n
            a, b = row[k - 1], row[k] * inverse
            row[k] = b
            if _is_used(modulus(a) + modulus(b), active):
                for j in range(near, last + 1):
                    row[j] = add_product(add_product(row[j], a, above[j]), b, own[j])
    pattern[swap] = -1


@routine
def substitute(n: int, factors: Buffer, work: Workspace, vector: Buffer) -> None:
    """Overwrite a right-hand side with the solution. Rows go in pairs, whose sums need not wait for each other."""
    pivots, pattern, swap = work.pivots, work.pattern, 2 * n
    while pattern[swap] >= 0:
        _swap(vector, pattern[swap], pattern[swap + 1], pivots[pattern[swap]] == pattern[swap + 1])
        swap += 2
    for i in range(n % 2, n, 2):
        upper, lower, a, b = factors + i * n, factors + (i + 1) * n, vector[i], vector[i + 1]
        for k in range(min(pattern[2 * i], pattern[2 * i + 2]), i):
            a, b = add_product(a, upper[k], vector[k]), add_product(b, lower[k], vector[k])
        vector[i], vector[i + 1] = a, add_product(b, lower[i], a)
    if n % 2:
        vector[n - 1] *= factors[n * n - 1]
    for i in range(n - 2 - n % 2, -1, -2):
        upper, lower, a, b = factors + i * n, factors + (i + 1) * n, -vector[i], -vector[i + 1]
        for k in range(pattern[2 * i + 3], pattern[2 * i + 1] - 1, -1):
            a, b = add_product(a, upper[k], vector[k]), add_product(b, lower[k], vector[k])
        b *= -lower[i + 1]
        vector[i], vector[i + 1] = add_product(a, upper[i + 1], b) * -upper[i], b
