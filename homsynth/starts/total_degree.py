"""The start system x_i^d_i = r_i, with as many roots as Bezout's theorem allows."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.program import CLOCK_SLOT, ProgramBuilder
from homsynth.starts.base import Counted, random_phases


class TotalDegreeStart(Counted):
    name = "total-degree"

    def __init__(self, degrees: Sequence[int], generator: np.random.Generator) -> None:
        self.count = prod(degrees)
        self._degrees = degrees
        self._gammas = random_phases(generator, len(degrees))
        self._turns = generator.random(len(degrees))

    def to_arrays(self) -> dict[str, NDArray]:
        return {"degrees": np.array(self._degrees, np.int64), "gammas": self._gammas, "turns": self._turns}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray]) -> "TotalDegreeStart":
        start = cls(arrays["degrees"].tolist(), np.random.default_rng(0))
        start._gammas, start._turns = arrays["gammas"], arrays["turns"]
        return start

    def expanded(self) -> list[dict[Exponents, complex]]:
        n = len(self._degrees)
        constants = -self._gammas * np.exp(2j * np.pi * self._turns)
        return [
            {tuple(degree * (j == i) for j in range(n)): complex(self._gammas[i]), (0,) * n: complex(constants[i])}
            for i, degree in enumerate(self._degrees)
        ]

    def add_to(self, builder: ProgramBuilder) -> None:
        for row, polynomial in zip(builder.rows, self.expanded(), strict=True):
            builder.add_polynomial(row, {exponents: (c, 0j) for exponents, c in polynomial.items()}, CLOCK_SLOT)

    def roots(self, indices: NDArray[np.int64]) -> NDArray[np.complex128]:
        digits = np.empty((len(indices), len(self._degrees)))
        for i, degree in enumerate(self._degrees):
            indices, digits[:, i] = np.divmod(indices, degree)
        return np.exp(2j * np.pi * (digits + self._turns) / self._degrees)
