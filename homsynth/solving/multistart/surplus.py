"""Tell in many digits whether a point that nearly satisfies more equations than it has unknowns lies beside a root.

Descents end as readily where the equations miss each other by 1e-20 as where they meet, and such a point must not fill
the place of a root in the count.
"""

import numpy as np
from flint import acb
from numpy.typing import NDArray

from homsynth._precision import bits_for, working_bits
from homsynth.polynomials.balls import BallSystem
from homsynth.polynomials.scaling import ScaledSystem
from homsynth.polynomials.system import System
from homsynth.solving.ends.resolution import most_digits

_FEWEST_DIGITS, _SPARE_DIGITS = 150, 20
"""The equations must agree to the former, and to the latter beyond the longest coefficient.

Short coefficients do not rule out a near miss: four squarings take a thousandth to 1e-48.
"""
MOST_DIGITS = 250
"""The values must stay within the range of doubles."""
_GUARD_DIGITS = 20
_SLOWEST_CONTRACTION = 0.1


class SurplusTest:
    def __init__(self, system: System, scaled: ScaledSystem) -> None:
        self.digits = max(_FEWEST_DIGITS, most_digits(system) + _SPARE_DIGITS)
        self._noise = 10.0 ** (_GUARD_DIGITS - min(self.digits, MOST_DIGITS))
        self._least_seen = self._noise ** (1 / max(system.degrees))
        with working_bits(bits_for(self.digits + _GUARD_DIGITS)):
            self._balls = BallSystem(system, self.digits + _GUARD_DIGITS)
            self._units = [acb(2) ** shift for shift in scaled.shifts.tolist()]
            self._factors = [acb(2) ** power for power in scaled.equation_powers]

    def passes(self, points: NDArray[np.complex128], jacobians: NDArray[np.complex128]) -> NDArray[np.bool_]:
        """Both are scaled. Gauss-Newton steps with the first Jacobian must bring each point onto all hypersurfaces."""
        sizes = np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1.0)
        weights = 1 / (np.linalg.norm(jacobians, axis=2) * sizes + 1e-300)
        inverses = np.linalg.pinv(jacobians * weights[:, :, None], rcond=0.0)
        with working_bits(bits_for(self.digits + _GUARD_DIGITS)):
            return np.array(list(map(self._converges, points, weights, inverses)), bool)

    def _converges(self, start: NDArray, weights: NDArray, inverse: NDArray) -> bool:
        point, before = [unit * x for unit, x in zip(self._units, start.tolist(), strict=True)], np.inf
        while True:
            values = zip(self._factors, self._balls.values(point).entries(), strict=True)
            distances = weights * [complex(factor * value) for factor, value in values]
            if (worst := np.abs(distances).max()) < 10.0**-self.digits:
                return self._shows_every_term(point)
            if not worst < _SLOWEST_CONTRACTION * before:
                return False
            steps = zip(point, self._units, (inverse @ distances).tolist(), strict=True)
            point, before = [(x - unit * step).mid() for x, unit, step in steps], worst

    def _shows_every_term(self, point: list[acb]) -> bool:
        """A power of a tiny coordinate could be a miss that these digits do not show. Paths can look deeper."""
        sizes = (abs(complex(x / unit)) for x, unit in zip(point, self._units, strict=True))
        return not any(self._noise < size < self._least_seen for size in sizes)
