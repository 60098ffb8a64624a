"""A general linear product (GLP) start system: each equation is a product of random linear factors.

See Verschelde and Haegemans, "The GBQ-algorithm for constructing start systems of homotopies for polynomial systems"
(1993).
"""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.program import CLOCK_SLOT, FIRST_UNKNOWN, ONE_SLOT, ProgramBuilder, Row, Sum
from homsynth.starts.base import Counted, random_phases
from homsynth.starts.choices import FactorChoices, Factors
from homsynth.starts.matching import elements


class LinearProductStart(Counted):
    name = "glp"

    def __init__(self, factors: Factors, choices: FactorChoices, generator: np.random.Generator) -> None:
        n = len(factors)
        self.count = choices.count
        self._choices = choices
        self._forms = []  # For each equation, one row for each factor: its coefficients, then its constant.
        for masks in factors:
            present = np.zeros((len(masks), n + 1))
            for row, mask in zip(present, masks, strict=True):
                row[[*elements(mask), n]] = (mask.bit_count() + 1) ** -0.5
            self._forms.append(present * random_phases(generator, present.shape))

    def to_arrays(self) -> dict[str, NDArray]:
        return {"sizes": np.array(list(map(len, self._forms)), np.int64), "forms": np.concatenate(self._forms)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray]) -> "LinearProductStart":
        forms = np.split(arrays["forms"], np.cumsum(arrays["sizes"])[:-1])
        factors = tuple(tuple(sum(1 << k for k, c in enumerate(form[:-1]) if c) for form in rows) for rows in forms)
        start = cls(factors, FactorChoices(factors), np.random.default_rng(0))
        start._forms = forms
        return start

    def expanded(self) -> list[dict[Exponents, complex]]:
        return [reduce(_times_form, forms.tolist(), {(0,) * len(self._forms): 1 + 0j}) for forms in self._forms]

    def add_to(self, builder: ProgramBuilder) -> None:
        for row, forms in zip(builder.rows, self._forms, strict=True):
            _add_product(builder, row, forms.tolist())

    def roots(self, indices: NDArray[np.int64]) -> NDArray[np.complex128]:
        chosen = self._choices.choices(indices)
        rows = np.stack([forms[chosen[:, i]] for i, forms in enumerate(self._forms)], axis=1)
        return np.asarray(np.linalg.solve(rows[:, :, :-1], -rows[:, :, -1:])[:, :, 0], complex)


def _times_form(polynomial: dict[Exponents, complex], form: list[complex]) -> dict[Exponents, complex]:
    product: dict[Exponents, complex] = {}
    for unknown, coefficient in enumerate(form):
        for exponents, value in polynomial.items() if coefficient else ():
            raised = tuple(e + (k == unknown) for k, e in enumerate(exponents))
            product[raised] = product.get(raised, 0) + coefficient * value
    return product


def _add_product(builder: ProgramBuilder, row: Row, forms: list[list[complex]]) -> None:
    """The product stays factored. Its gradient needs, for each factor, the products before and after it."""
    operands = [*range(FIRST_UNKNOWN, FIRST_UNKNOWN + builder.size), ONE_SLOT]
    factors = [builder.node(Sum([((c, 0j), x) for c, x in zip(form, operands, strict=True) if c])) for form in forms]
    before = [CLOCK_SLOT]
    for factor in factors[:-1]:
        before.append(builder.product(before[-1], factor))
    row.value.products.append((before[-1], factors[-1]))
    after = ONE_SLOT
    for k in reversed(range(len(factors))):
        cofactor = builder.product(before[k], after)
        for entry, coefficient in zip(row.gradient, forms[k], strict=False):
            if coefficient:
                entry.scaled.append(((coefficient, 0j), cofactor))
        if k:
            after = builder.product(after, factors[k])
