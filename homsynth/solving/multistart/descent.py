"""The damped Gauss-Newton method from many points at once, on all the equations as they stand.

Each equation is divided by the length of its gradient, so that its value is the distance to its hypersurface. The
least-squares step comes from the modified Gram-Schmidt process. With no surplus equation it is Newton's step, and
short ones follow the path on which all values shrink in proportion. Over the complex numbers, few descents stop short
of a root.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth._compiling import kernel, routine
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.scaling import ScaledSystem
from homsynth.tracking.addresses import of_buffers, of_pointers
from homsynth.tracking.functions import conjugate, smaller, squared_length
from homsynth.tracking.lanes import WIDTH, Buffer, add_product, spread, sqrt

Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

_ON_ALL = 1e-13
"""A point has arrived when it is this near to every hypersurface, relative to its size."""
_AT_REST = 1e-9
"""So it has when its step is this short. It is then a root or a local minimum."""
_NEAR_ALL = 1e-7
_LEAST_SIZE = 0.1
"""Is added to a point's size, so that steps can cross the origin."""
_LARGEST_SIZE = 1e9
_SQUARED_SIZE, _SQUARED_STEP, _SQUARED_DISTANCE = range(3)
_STEP_OVERHEAD, _PRODUCT_COST = 40, 0.25
"""In nanoseconds, fitted to matrix equations and arms with 7 to 16 unknowns."""


@of_pointers
class Table(NamedTuple):
    """The Jacobian, with the values as a last column. Entry (i, j) sums the terms from bounds[j * rows + i] on.

    The monomials are the unknowns, 1, and then each an earlier one times an unknown.
    """

    unknowns: int
    rows: int
    monomial_count: int
    parents: Integers
    factors: Integers
    bounds: Integers
    monomials: Integers
    coefficients: Complexes

    @property
    def step_cost(self) -> float:
        products = self.monomial_count + len(self.monomials) + self.rows * self.unknowns * (self.unknowns + 2)
        return _STEP_OVERHEAD + _PRODUCT_COST * products

    def jacobians(self, points: Complexes) -> Complexes:
        n = self.unknowns
        values = np.ones((self.monomial_count, len(points)), complex)
        values[:n] = points.T
        for k in range(n + 1, self.monomial_count):
            values[k] = values[self.parents[k]] * values[self.factors[k]]
        entries = np.zeros((len(self.bounds) - 1, len(points)), complex)
        filled = np.flatnonzero(np.diff(self.bounds))
        entries[filled] = np.add.reduceat(self.coefficients[:, None] * values[self.monomials], self.bounds[filled])
        return entries.reshape(n + 1, self.rows, -1)[:n].T


def tabulated(scaled: ScaledSystem) -> Table:
    n, rows = len(scaled.shifts), len(scaled.polynomials)
    places = {tuple(exponents): k for k, exponents in enumerate(np.eye(n + 1, n, dtype=int).tolist())}
    recipes = [(0, 0)] * (n + 1)

    def place(exponents: Exponents) -> int:
        chain = []
        while exponents not in places:
            k = next(k for k, power in enumerate(exponents) if power)
            chain.append((exponents, k))
            exponents = _lowered(exponents, k)
        found = places[exponents]
        for multiple, k in reversed(chain):
            recipes.append((found, k))
            found = places[multiple] = len(places)
        return found

    terms = []
    for i, polynomial in enumerate(scaled.polynomials):
        for exponents, (value, _) in polynomial.items():
            terms.append((n * rows + i, place(exponents), value))
            terms += [(k * rows + i, place(_lowered(exponents, k)), e * value) for k, e in enumerate(exponents) if e]
    entries, monomials, coefficients = map(np.array, zip(*terms, strict=True))
    order = np.argsort(entries, kind="stable")
    bounds = np.searchsorted(entries[order], np.arange((n + 1) * rows + 1))
    parents, factors = map(np.array, zip(*recipes, strict=True))
    return Table(n, rows, len(recipes), parents, factors, bounds, monomials[order], coefficients[order].astype(complex))


def _lowered(exponents: Exponents, k: int) -> Exponents:
    return (*exponents[:k], exponents[k] - 1, *exponents[k + 1 :])


@of_buffers
class _Work(NamedTuple):
    monomials: Buffer
    matrix: Buffer
    multipliers: Buffer
    step: Buffer
    gauges: Buffer


@of_pointers
class _Batch(NamedTuple):
    point_count: int
    stride: float
    most_steps: int
    points: Complexes
    arrived: Integers
    owners: Integers
    """The point that each lane holds, or -1."""
    ages: Integers


def descend(table: Table, starts: Complexes, stride: float, most_steps: int) -> tuple[Complexes, int]:
    """The ends that seem to be roots, and the steps taken. No step is longer than `stride` times its point's size."""
    n, points, arrived = table.unknowns, np.array(starts, complex, order="C"), np.zeros(len(starts), np.int64)
    sizes = table.monomial_count, (n + 1) * table.rows, (n + 1) * n, n
    work = _Work._make([*(np.zeros(size * WIDTH, complex) for size in sizes), np.zeros(3 * WIDTH)])
    batch = _Batch(len(points), float(stride), most_steps, points, arrived, np.full(WIDTH, -1), np.full(WIDTH, 0))
    steps = _descend_batch(table, batch, work)
    return points[arrived > 0], steps


@kernel
def _descend_batch(table: Table, batch: _Batch, work: _Work) -> int:
    n, queued, busy, steps = table.unknowns, 0, 0, 0
    work.monomials[n] = spread(1 + 0j)
    while busy or queued < batch.point_count:
        for lane in range(WIDTH):
            if batch.owners[lane] < 0 and queued < batch.point_count:
                batch.owners[lane], batch.ages[lane] = queued, 0
                for j in range(n):
                    work.monomials[j, lane] = batch.points[queued * n + j]
                queued, busy = queued + 1, busy + 1
        _linearise(table, work)
        _orthogonalise(n, table.rows, work)
        _take_step(n, batch.stride, work)
        steps += busy
        for lane in range(WIDTH):
            owner, size = batch.owners[lane], work.gauges[_SQUARED_SIZE, lane]
            distance, step = work.gauges[_SQUARED_DISTANCE, lane] / size, work.gauges[_SQUARED_STEP, lane] / size
            batch.ages[lane] += 1
            is_moving = distance > _ON_ALL**2 and step > _AT_REST**2
            if owner >= 0 and not (is_moving and size < _LARGEST_SIZE**2 and batch.ages[lane] < batch.most_steps):
                for j in range(n):
                    batch.points[owner * n + j] = work.monomials[j, lane]
                batch.arrived[owner] = not is_moving and distance < _NEAR_ALL**2 and step < 1.0
                batch.owners[lane], busy = -1, busy - 1
    return steps


@routine
def _linearise(table: Table, work: _Work) -> None:
    n, rows, monomials, matrix = table.unknowns, table.rows, work.monomials, work.matrix
    for k in range(n + 1, table.monomial_count):
        monomials[k] = monomials[table.parents[k]] * monomials[table.factors[k]]
    for entry in range((n + 1) * rows):
        total = spread(0j)
        for term in range(table.bounds[entry], table.bounds[entry + 1]):
            total = add_product(total, spread(table.coefficients[term]), monomials[table.monomials[term]])
        matrix[entry] = total
    distance = spread(0.0)
    for i in range(rows):
        slope = spread(1e-300)
        for j in range(n):
            slope += squared_length(matrix[j * rows + i])
        weight = 1.0 / sqrt(slope)
        for j in range(n + 1):
            matrix[j * rows + i] = matrix[j * rows + i] * weight
        distance += squared_length(matrix[n * rows + i])
    work.gauges[_SQUARED_DISTANCE] = distance


@routine
def _orthogonalise(n: int, rows: int, work: _Work) -> None:
    """Take each column out of the later ones, and keep the negated multiples."""
    for j in range(n):
        column, length = work.matrix + j * rows, spread(1e-300)
        for i in range(rows):
            length += squared_length(column[i])
        inverse = -1.0 / length
        for k in range(j + 1, n + 1):
            later, overlap = work.matrix + k * rows, spread(0j)
            for i in range(rows):
                overlap += conjugate(column[i]) * later[i]
            overlap = overlap * inverse
            work.multipliers[k * n + j] = overlap
            for i in range(rows):
                later[i] = add_product(later[i], overlap, column[i])


@routine
def _take_step(n: int, stride: float, work: _Work) -> None:
    size, length = spread(_LEAST_SIZE**2), spread(0.0)
    for j in range(n - 1, -1, -1):
        step = work.multipliers[n * n + j]
        for k in range(j + 1, n):
            step = add_product(step, work.multipliers[k * n + j], work.step[k])
        work.step[j] = step
        size, length = size + squared_length(work.monomials[j]), length + squared_length(step)
    share = smaller(stride * sqrt(size / (length + 1e-300)), spread(1.0))
    for j in range(n):
        work.monomials[j] = add_product(work.monomials[j], share, work.step[j])
    work.gauges[_SQUARED_SIZE], work.gauges[_SQUARED_STEP] = size, length
