"""Measure how a point of a system answers to a nudge of the numbers that were rounded."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb
from numpy.typing import NDArray

from homsynth._precision import working_bits
from homsynth.polynomials.balls import BallSystem
from homsynth.polynomials.scaling import scale_system
from homsynth.polynomials.system import System, nudged
from homsynth.solving.settling.follower import bits_to_see
from homsynth.solving.settling.newton import NeedsDigitsError, log_length, solved, swing

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
PLAINLY_INFINITE = 1e8
"""Roots that rounding brings in from a simple or double point at infinity lie beyond this, once they are scaled."""
_DRAWS = (1, 2)
"""One nudge may by chance leave a root in place."""
_LARGE_MOVE = 0.01
_LARGE_SWING = 0.1


class Response(NamedTuple):
    is_loose: bool
    """It moves by a good part of its size, so it could as well be at infinity."""
    may_merge: bool
    """Its Jacobian changes by a good part, so it could as well be multiple, or not real. A loose one is not asked."""


class Probe:
    def __init__(self, system: System, shifts: NDArray[np.int64]) -> None:
        """`system` is the one that was read, with any zero equations."""
        self._systems = {0: system}
        self._balls: dict[tuple[int, int], BallSystem] = {}
        self._log_units = (shifts * np.log(2)).tolist()
        # Surplus equations are mixed in at random. A zero equation gets no weight, whatever a nudge makes of it.
        n, kept = len(system.variables), [k for k, polynomial in enumerate(system.polynomials) if polynomial]
        self._mixing = None if len(system) == len(kept) == n else acb_mat(n, len(system))
        if self._mixing is not None:
            nonzero = System(system.variables, tuple(filter(None, system.polynomials)))
            powers = scale_system(nonzero, shifts).equation_powers
            weights = np.eye(n, len(kept))
            weights[:, n:] = np.random.default_rng(0).uniform(0.5, 1.5, (n, len(kept) - n))
            with working_bits(64):
                for i, j in zip(*weights.nonzero(), strict=True):
                    self._mixing[int(i), kept[j]] = acb(weights[i, j]) * arb(2) ** powers[j]

    def is_loose(self, point: Sequence[acb], condition: float) -> bool:
        return self.response(point, condition, asks_of_merging=False).is_loose

    def response(self, point: Sequence[acb], condition: float, asks_of_merging: bool = True) -> Response:
        with working_bits(bits := bits_to_see(condition, 0)), suppress(NeedsDigitsError):
            values, jacobian = self._linearised(0, bits, point)
            jacobian, steps = jacobian.mid(), {}
            log_extent = max(0.0, log_length(point, self._log_units))
            for draw in _DRAWS:
                steps[draw] = solved(values, jacobian, self._mixed(self._at(draw, bits).values(point)) - values)
                if log_length(steps[draw].entries(), self._log_units) - log_extent > math.log(_LARGE_MOVE):
                    return Response(True, False)
            if not asks_of_merging:
                return Response(False, False)
            inverse, column = solved(values, jacobian), acb_mat(len(point), 1, point)
            moved = (self._linearised(draw, bits, (column - step).mid().entries())[1] for draw, step in steps.items())
            return Response(False, any(swing(inverse, other) > _LARGE_SWING for other in moved))
        return Response(False, True)

    def _linearised(self, draw: int, bits: int, point: Sequence[acb]) -> tuple[acb_mat, acb_mat]:
        values, jacobian = self._at(draw, bits).linearisation(point)
        return self._mixed(values), self._mixed(jacobian)

    def _mixed(self, rows: acb_mat) -> acb_mat:
        return rows if self._mixing is None else self._mixing * rows

    def _at(self, draw: int, bits: int) -> BallSystem:
        if draw not in self._systems:
            self._systems[draw] = nudged(self._systems[0], draw)
        if (draw, bits) not in self._balls:
            self._balls[draw, bits] = BallSystem(self._systems[draw], bits * 3 // 10)
        return self._balls[draw, bits]
