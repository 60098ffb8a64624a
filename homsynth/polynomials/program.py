"""Compile polynomials to a straight-line program for their values and Jacobian.

A program is data, so one kernel runs them all. It fills numbered slots, in this order:

    1, the clock, the unknowns, the inputs | fixed nodes | inner nodes | outer nodes, values | helper nodes, Jacobian

The clock and the inputs say where on its path a point is. Each node is a sum of terms "number times slot" and
"slot times slot". Fixed nodes do not depend on the unknowns. Inner nodes feed a product, so their Taylor series must
be brought up to date once an order is solved for; outer nodes feed only sums. Helpers serve the Jacobian alone.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.ordering import Ordering, elimination_order
from homsynth.polynomials.scaling import DoubleDouble, NumericPolynomial
from homsynth.polynomials.schedule import Nodes, Schedule, scheduled
from homsynth.polynomials.taylor import SECTION_COUNT, Dependence, with_series

Slot = int
ONE_SLOT = 0
CLOCK_SLOT = 1
FIRST_UNKNOWN = 2
UNIT: DoubleDouble = (1 + 0j, 0j)
_NUMBER, _SLOT = itemgetter(0), itemgetter(1)


class Program(NamedTuple):
    """Slot s sums the scaled terms from bounds[s, 0] to bounds[s + 1, 0], and likewise the products in column 1."""

    size: int
    first_node: int
    first_inner: int
    first_outer: int
    first_value: int
    first_jacobian: int
    bounds: NDArray[np.int32]
    operands: NDArray[np.int32]
    coefficients: NDArray[np.complex128]
    remainders: NDArray[np.complex128]
    moduli: NDArray[np.float64]
    factors: NDArray[np.int32]
    ordering: Ordering
    schedule: Schedule
    """The same nodes, and those of their Taylor series, as the kernel runs them."""


@dataclass(slots=True)
class Sum:
    scaled: list[tuple[DoubleDouble, Slot]] = field(default_factory=list)
    products: list[tuple[Slot, Slot]] = field(default_factory=list)

    def operands(self) -> list[Slot]:
        return [*map(_SLOT, self.scaled), *chain.from_iterable(self.products)]


@dataclass
class Row:
    """One equation under construction: its value and its derivative by each unknown."""

    value: Sum
    gradient: list[Sum]


def _times(count: int, value: DoubleDouble) -> DoubleDouble:
    """Dekker's split into two halves, whose multiples are exact, gives the rounding error of the product."""
    high, low = value
    spread = high * (2**27 + 1)
    head = spread - (spread - high)
    return count * high, (count * head - count * high) + count * (high - head) + count * low


class ProgramBuilder:
    """Collects nodes in any order, shares equal products, and sorts them into a `Program`."""

    def __init__(self, size: int, input_count: int = 0, *, inputs_move: bool = False) -> None:
        """The inputs are constant along each path, unless `inputs_move`."""
        self.size, self._inputs_move = size, inputs_move
        self.inputs = range(FIRST_UNKNOWN + size, FIRST_UNKNOWN + size + input_count)
        self.rows = [Row(Sum(), [Sum() for _ in range(size)]) for _ in range(size)]
        self._nodes = [Sum() for _ in range(self.inputs.stop)]
        self._products: dict[tuple[Slot, Slot], Slot] = {}
        self._multiples: dict[tuple[int, Slot], Slot] = {}
        self._monomials: dict[Exponents, Slot] = {}
        self._gradients: dict[Exponents, list[tuple[int, int, Slot]]] = {}

    def node(self, terms: Sum) -> Slot:
        self._nodes.append(terms)
        return len(self._nodes) - 1

    def product(self, left: Slot, right: Slot) -> Slot:
        pair = (left, right) if left < right else (right, left)
        if pair[0] == ONE_SLOT:
            return pair[1]
        if pair not in self._products:
            self._products[pair] = self.node(Sum([], [pair]))
        return self._products[pair]

    def power(self, base: Slot, exponent: int) -> Slot:
        if exponent < 2:
            return base if exponent else ONE_SLOT
        if exponent % 2:
            return self.product(self.power(base, exponent - 1), base)
        half = self.power(base, exponent // 2)
        return self.product(half, half)

    def power_product(self, bases: Iterable[Slot], exponents: Exponents) -> Slot:
        slot = ONE_SLOT
        for base, exponent in compress(zip(bases, exponents, strict=True), exponents):
            slot = self.product(slot, base if exponent == 1 else self.power(base, exponent))
        return slot

    def monomial(self, exponents: Exponents) -> Slot:
        if exponents not in self._monomials:
            self._monomials[exponents] = self.power_product(range(FIRST_UNKNOWN, self.inputs.start), exponents)
        return self._monomials[exponents]

    def add_polynomial(self, row: Row, polynomial: NumericPolynomial, factor: Slot = ONE_SLOT) -> None:
        """Add a polynomial with constant coefficients, times a slot that does not depend on the unknowns."""
        terms = [(coefficient, self.monomial(exponents)) for exponents, coefficient in polynomial.items()]
        if factor == ONE_SLOT:
            row.value.scaled += terms
        else:
            row.value.products.append((factor, self.node(Sum(terms))))
        for exponents, coefficient in polynomial.items():
            for unknown, exponent, slot in self._derivatives(exponents):
                slope = coefficient if exponent == 1 else _times(exponent, coefficient)
                row.gradient[unknown].scaled.append((slope, slot if factor == ONE_SLOT else self.product(factor, slot)))

    def add_varying_term(self, row: Row, exponents: Exponents, coefficient: Slot) -> None:
        """Add a monomial times a slot that does not depend on the unknowns."""
        row.value.products.append((coefficient, self.monomial(exponents)))
        for unknown, exponent, slot in self._derivatives(exponents):
            row.gradient[unknown].products.append((coefficient, self._multiple(exponent, slot)))

    def add_parametric_polynomial(self, row: Row, polynomial: NumericPolynomial, parameters: Sequence[Slot]) -> None:
        """Add a polynomial whose exponents go on, after the unknowns', with those of the `parameters`."""
        by_monomial: dict[Exponents, list[tuple[DoubleDouble, Slot]]] = {}
        for exponents, coefficient in polynomial.items():
            slot = self.power_product(parameters, exponents[self.size :])
            by_monomial.setdefault(exponents[: self.size], []).append((coefficient, slot))
        for exponents, terms in by_monomial.items():
            if len(terms) == 1 and terms[0][1] == ONE_SLOT:
                self.add_polynomial(row, {exponents: terms[0][0]})
            else:
                self.add_varying_term(row, exponents, self.node(Sum(terms)))

    def _derivatives(self, exponents: Exponents) -> list[tuple[int, int, Slot]]:
        if exponents not in self._gradients:
            self._gradients[exponents] = [
                (k, exponent, self.monomial((*exponents[:k], exponent - 1, *exponents[k + 1 :])))
                for k, exponent in compress(enumerate(exponents), exponents)
            ]
        return self._gradients[exponents]

    def _multiple(self, count: int, slot: Slot) -> Slot:
        if count > 1 and (count, slot) not in self._multiples:
            self._multiples[count, slot] = self.node(Sum([((complex(count), 0j), slot)]))
        return self._multiples.get((count, slot), slot)

    def build(self) -> Program:
        first_node = self.inputs.stop
        operands = {slot: self._nodes[slot].operands() for slot in range(first_node, len(self._nodes))}
        dependence = self._dependence(operands)
        fixed, inner, outer, helpers = self._sections(operands, dependence[1])
        first_inner, first_outer, first_value = first_node + np.cumsum([len(fixed), len(inner), len(outer)])
        first_helper = first_value + self.size
        places = np.arange(len(self._nodes))
        places[fixed + inner + outer] = range(first_node, first_value)
        places[helpers] = range(first_helper, first_helper + len(helpers))
        sums = [self._nodes[slot] for slot in (*fixed, *inner, *outer)]
        sums += [row.value for row in self.rows] + [self._nodes[slot] for slot in helpers]
        ordering = elimination_order(self._column_patterns())
        rows, columns = ordering.rows.tolist(), ordering.columns.tolist()
        sums += [self.rows[i].gradient[j] for i in rows for j in columns]
        stride = first_node + len(sums)
        counts = np.array([[len(each.scaled) for each in sums], [len(each.products) for each in sums]]).T
        scaled = [term for each in sums for term in each.scaled]
        numbers = np.fromiter(chain.from_iterable(map(_NUMBER, scaled)), complex).reshape(-1, 2)
        targets, levels, flags = np.arange(first_node, stride), np.full(stride, stride), np.zeros((3, stride), bool)
        levels[places] = self._levels(operands)
        for row, members in zip(flags, dependence, strict=True):
            row[places[list(members)]] = True
        nodes = Nodes(
            targets=targets,
            sections=np.searchsorted([first_inner, first_helper], targets, "right"),
            levels=levels[first_node:],
            scaled_owners=np.repeat(targets - first_node, counts[:, 0]),
            operands=places[np.fromiter(map(_SLOT, scaled), int)],
            numbers=np.arange(len(scaled)),
            product_owners=np.repeat(targets - first_node, counts[:, 1]),
            factors=places[[slot for each in sums for pair in each.products for slot in pair]].reshape(-1, 2),
        )
        every = with_series(nodes, Dependence(*flags), first_outer, slice(first_value, first_helper))
        return Program(
            size=self.size,
            first_node=first_node,
            first_inner=int(first_inner),
            first_outer=int(first_outer),
            first_value=int(first_value),
            first_jacobian=int(first_helper) + len(helpers),
            bounds=np.cumsum(np.vstack([np.zeros((first_node + 1, 2), int), counts]), axis=0, dtype=np.int32),
            operands=nodes.operands.astype(np.int32),
            coefficients=numbers[:, 0].copy(),
            remainders=numbers[:, 1].copy(),
            moduli=np.abs(numbers[:, 0]),
            factors=nodes.factors.astype(np.int32),
            ordering=ordering,
            schedule=scheduled(every, SECTION_COUNT, numbers, zero_slot=stride + ONE_SLOT),  # The slope of 1.
        )

    def _column_patterns(self) -> list[int]:
        columns = zip(*(row.gradient for row in self.rows), strict=True)
        return [sum(1 << i for i, entry in enumerate(column) if entry.scaled or entry.products) for column in columns]

    def _levels(self, operands: dict[Slot, list[Slot]]) -> list[int]:
        levels = [0] * self.inputs.stop
        for used in operands.values():
            levels.append(1 + max(map(levels.__getitem__, used), default=0))
        return levels

    def _dependence(self, operands: dict[Slot, list[Slot]]) -> tuple[set[Slot], set[Slot], set[Slot]]:
        """The slots that are timed, varying and curved, as in `Dependence`."""
        timed = {CLOCK_SLOT, *(self.inputs if self._inputs_move else ())}
        varying, curved = set(range(FIRST_UNKNOWN, self.inputs.start)), set[Slot]()
        for slot, used in operands.items():
            if not timed.isdisjoint(used):
                timed.add(slot)
            if not varying.isdisjoint(used):
                varying.add(slot)
                if not curved.isdisjoint(used) or any(map(varying.issuperset, self._nodes[slot].products)):
                    curved.add(slot)
        return timed, varying, curved

    def _sections(self, operands: dict[Slot, list[Slot]], varying: set[Slot]) -> tuple[list[Slot], ...]:
        """The fixed, inner, outer and helper nodes. Operands are made before their node, so one sweep each way does."""
        slots = range(self.inputs.stop, len(self._nodes))
        in_values = {slot for row in self.rows for slot in row.value.operands()}
        in_products = {slot for row in self.rows for pair in row.value.products for slot in pair}
        for slot in reversed(slots):
            if slot in in_values:
                in_values.update(operands[slot])
                if slot in in_products or self._nodes[slot].products:
                    in_products.update(operands[slot])
        fixed = [slot for slot in slots if slot not in varying]
        inner = [slot for slot in slots if slot in varying and slot in in_products]
        outer = [slot for slot in slots if slot in varying and slot in in_values and slot not in in_products]
        return fixed, inner, outer, [slot for slot in slots if slot in varying and slot not in in_values]
