"""The tracking kernel's floating-point rate, as a share of what this processor reaches on bare multiply-adds."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

import homsynth
from benchmarks.systems import katsura
from homsynth.polynomials.program import Program
from homsynth.polynomials.scaling import scale_system
from homsynth.polynomials.taylor import JACOBIAN, ORDER, SECTION_COUNT, SERIES, VALUES
from homsynth.solving.ends.resolution import resolution_for
from homsynth.solving.native import straight_paths
from homsynth.solving.options import DEFAULT_MAX_PATHS, DEFAULT_SEED
from homsynth.solving.start_choice import choose_start
from homsynth.tracking.addresses import of_buffers
from homsynth.tracking.homotopy import new_stop_flag
from homsynth.tracking.lanes import WIDTH, add_product, spread
from homsynth.tracking.state import CARE_LEVELS

_KATSURA_SIZE = 10
_MULTIPLY_ADD = 8
"""Real operations in a complex c + a b."""
_PRODUCT = 6
_ROUNDS = 3_000_000


def step_operations(program: Program) -> int:
    """The real operations of one path's step, in `correct` and `expand`, for a dense Jacobian.

    Only evaluation and linear algebra count. Prediction, norms, step control and extra Newton iterations do not.
    """
    n, plan = program.size, program.schedule

    def operations(first: int, stop: int) -> int:
        """Less the terms that only pad a block. A real coefficient takes half the work."""
        (scaled, _, products), (scaled_end, _, products_end) = plan.bounds[plan.sections[[first, stop]]]
        numbers, factors = plan.coefficients[scaled:scaled_end], plan.factors[products:products_end, 0]
        halves = np.count_nonzero(numbers) + np.count_nonzero(numbers.imag)
        return _MULTIPLY_ADD * (int(halves) // 2 + int(np.count_nonzero(factors != program.first_jacobian + n * n)))

    evaluation = 3 * operations(VALUES, JACOBIAN) + 2 * operations(JACOBIAN, SERIES) + operations(SERIES, SECTION_COUNT)
    magnitudes = 2 * int((program.bounds[program.first_value + n] - program.bounds[program.first_node]).sum())
    factoring = sum(_MULTIPLY_ADD * k * k + _PRODUCT * k for k in range(n))
    substitution = _MULTIPLY_ADD * n * (n - 1) + _PRODUCT * n
    solves = 3 + 1 + ORDER  # Newton's corrections, the condition estimate, and the orders of the series.
    return evaluation + magnitudes + 2 * factoring + solves * substitution


@of_buffers
class _Sums(NamedTuple):
    values: NDArray[np.complex128]


def _multiply_add_loop(chains: int) -> Any:
    """Three complex chains fill AVX2's registers, and six hide the latency of AVX-512."""

    @numba.njit
    def loop(sums: _Sums, factor: float, rounds: int) -> None:
        values, scale = sums.values, spread(factor)
        a, b, c, d, e, f = values[0], values[1], values[2], values[3], values[4], values[5]
        for _ in range(rounds):
            a, b, c = add_product(a, scale, a), add_product(b, scale, b), add_product(c, scale, c)
            if chains == 6:
                d, e, f = add_product(d, scale, d), add_product(e, scale, e), add_product(f, scale, f)
        values[0], values[1], values[2], values[3], values[4], values[5] = a, b, c, d, e, f

    return loop


def _least_seconds(function: Callable[..., Any], *arguments: Any) -> float:
    times = []
    for _ in range(6):  # The first may compile.
        began = time.process_time()
        function(*arguments)
        times.append(time.process_time() - began)
    return min(times)


def peak_rate() -> float:
    """Operations in a second on one core. A real times a complex, added on, is four in each lane."""
    sums = _Sums(np.full(6 * WIDTH, 1 + 2j))
    return max(
        4 * WIDTH * chains * _ROUNDS / _least_seconds(_multiply_add_loop(chains), sums, 1e-12, _ROUNDS)
        for chains in (3, 6)
    )


def report() -> str:
    system = homsynth.System.from_sympy(katsura(_KATSURA_SIZE))
    scaled, care = scale_system(system), CARE_LEVELS[0]
    resolution = resolution_for(system, scaled)
    generator = np.random.default_rng(DEFAULT_SEED)
    start = choose_start(system, "total-degree", generator, DEFAULT_MAX_PATHS, resolution.spread)
    paths = straight_paths(scaled, start, resolution)
    starts = paths.roots(np.arange(paths.count), care, new_stop_flag())
    steps = int(paths.homotopy.track(starts, care).records["steps"].sum())
    operations = step_operations(paths.homotopy.program)
    rate, peak = operations * steps / _least_seconds(paths.homotopy.track, starts, care), peak_rate()
    return (
        f"Kernel on katsura-{_KATSURA_SIZE}: {operations} operations in a step, {rate / 1e9:.1f} GFLOP/s, "
        f"which is {rate / peak:.0%} of this core's measured peak of {peak / 1e9:.1f} GFLOP/s."
    )
