"""Keep roots in arrays, and make `Solution`s of them in bulk when they are asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from homsynth._collector import collector_paused
from homsynth.solving.result import Solution
from homsynth.solving.unknowns import Unknowns


@dataclass(frozen=True, eq=False)
class RootTable:
    """One row for each root. The members of a sweep share a table."""

    unknowns: Unknowns
    points: NDArray[np.complex128]
    real: NDArray[np.bool_]
    accuracy: NDArray[np.float64]
    condition: NDArray[np.float64]
    others: Mapping[str, NDArray]
    """Further fields of `Solution`. Those that are left out are as for a nonsingular root."""

    @cached_property
    def solutions(self) -> tuple[Solution, ...]:
        """A frozen dataclass sets its fields one by one, which takes longer than an easy path does."""
        usual = vars(Solution((), real=False, singular=False, multiplicity=1)) | {"_unknowns": self.unknowns}
        points = zip(*self.points.T.tolist(), strict=True) if self.points.shape[1] else [()] * len(self.points)
        columns = points, self.real.tolist(), self.accuracy.tolist(), self.condition.tolist()
        solutions = []
        with collector_paused():
            for point, real, accuracy, condition in zip(*columns, strict=True):
                solution, fields = object.__new__(Solution), usual.copy()
                fields["point"], fields["real"] = point, real
                fields["accuracy"], fields["condition"] = accuracy, condition
                object.__setattr__(solution, "__dict__", fields)
                solutions.append(solution)
        for name, column in self.others.items():
            rows = np.flatnonzero(column != usual[name])
            for row, value in zip(rows.tolist(), column[rows].tolist(), strict=True):
                vars(solutions[row])[name] = value
        return tuple(solutions)
