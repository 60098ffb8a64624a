"""Huber and Sturmfels' start system: random coefficients on the target's own monomials.

Its roots are not known at once. Each mixed cell of a lifting gives a binomial system, and a path from a root of that
raises the other terms from nothing to their full size. With a constant term added to every equation, as Li and Wang
showed, the count also covers the target's roots that have zero coordinates.

Huber and Sturmfels, "A polyhedral method for solving sparse polynomial systems" (1995); Li and Wang, "The BKK root
count in C^n" (1996).
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.program import CLOCK_SLOT, Program, ProgramBuilder
from homsynth.starts.base import Counted, random_phases
from homsynth.starts.cells.binomials import binomial_roots
from homsynth.starts.cells.points import Points
from homsynth.starts.cells.subdivision import MixedSubdivision

Supports = Sequence[Sequence[Exponents]]


def with_constants(supports: Supports) -> list[list[Exponents]]:
    return [list(dict.fromkeys((*support, (0,) * len(supports)))) for support in supports]


class PolyhedralStart(Counted):
    name = "polyhedral"

    def __init__(self, supports: Supports, subdivision: MixedSubdivision, generator: np.random.Generator) -> None:
        self.count = subdivision.volume
        self._supports, self._subdivision = supports, subdivision
        self._coefficients = [random_phases(generator, len(support)) for support in supports]

    def to_arrays(self) -> dict[str, NDArray]:
        return {
            "sizes": np.array(list(map(len, self._supports)), np.int64),
            "exponents": np.array([exponents for support in self._supports for exponents in support], np.int64),
            "coefficients": np.concatenate(self._coefficients),
            "lifting": np.concatenate(self._subdivision.lifting),
            "pairs": self._subdivision.pairs,
            "volumes": self._subdivision.volumes,
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray]) -> "PolyhedralStart":
        exponents, coefficients, lifting = (
            np.split(arrays[name], np.cumsum(arrays["sizes"])[:-1]) for name in ("exponents", "coefficients", "lifting")
        )
        supports, volumes = [list(map(tuple, rows.tolist())) for rows in exponents], arrays["volumes"]
        cells = MixedSubdivision(int(volumes.sum()), volumes, arrays["pairs"], tuple(lifting), Points.of(supports))
        start = cls(supports, cells, np.random.default_rng(0))
        start._coefficients = coefficients
        return start

    def expanded(self) -> list[dict[Exponents, complex]]:
        return [
            {e: c * len(support) ** -0.5 for e, c in zip(support, coefficients.tolist(), strict=True)}
            for support, coefficients in zip(self._supports, self._coefficients, strict=True)
        ]

    def add_to(self, builder: ProgramBuilder) -> None:
        for row, polynomial in zip(builder.rows, self.expanded(), strict=True):
            builder.add_polynomial(row, {exponents: (c, 0j) for exponents, c in polynomial.items()}, CLOCK_SLOT)

    def toric_program(self) -> Program:
        """The start system with an input in place of each coefficient."""
        builder = ProgramBuilder(len(self._supports), sum(map(len, self._supports)), inputs_move=True)
        inputs = iter(builder.inputs)
        for row, support in zip(builder.rows, self._supports, strict=True):
            for exponents in support:
                builder.add_varying_term(row, exponents, next(inputs))
        return builder.build()

    def binomial_starts(self, indices: NDArray[np.int64]) -> tuple[NDArray, NDArray, NDArray]:
        """Roots of binomial systems, the toric homotopy's constants in their cells, and each root's row of those."""
        cells, roots = binomial_roots(self._subdivision, self._supports, self._coefficients, indices)
        distinct, rows = np.unique(cells, return_inverse=True)
        constants = np.broadcast_arrays(self._subdivision.weights(distinct), np.concatenate(self._coefficients))
        return roots, np.hstack(constants), rows
