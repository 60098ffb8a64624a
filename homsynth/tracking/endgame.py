"""Tell how a path ends when it cannot land: at infinity, or at a singular point that Cauchy's integral then finds.

A large root looks like infinity, and a cluster like one multiple root, until the path is very near its end. Both
differ from the ideal case by some small relative change d of the coefficients. That change displaces the path by
about d times its condition number, and the displacement grows as the path goes on. So a path that drifts less than that
from a pure power of s, or from a constant, rules the change out. No verdict is made before then, nor while a
small term is still gaining on the others. Near a multiple point a far smaller change can hide a root, so these verdicts
are only first ones.

The Cauchy endgame is that of Morgan, Sommese and Wampler, "Computing singular solutions to nonlinear analytic systems"
(1991). Reading divergence from the powers of s follows Huber and Verschelde, "Polyhedral end games for polynomial
continuation" (1998).
"""

import math

from homsynth._compiling import inlined, routine
from homsynth.polynomials.program import Program
from homsynth.tracking.double_double import is_wide
from homsynth.tracking.functions import length
from homsynth.tracking.state import CIRCLING, DIVERGED, FAILED, GOING_ON, NEEDS_PRECISION, Lane, Resolution
from homsynth.tracking.step_control import SAMPLES_PER_LOOP
from homsynth.tracking.valuations import has_rising_term
from homsynth.tracking.workspace import EPSILON, FIRST_CORRECTION, NOISE, Workspace

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_FIRST_VERDICT = -2.0
"""In log s."""
_LAST_TIME = -650.0
"""In log s. A double underflows near -708."""
_SMALLEST_COORDINATE = 1e-150
_SMALLEST_TERM = 1e-250
_LARGE_TERM = 1e50
_FAR = 1e25
"""A growing coordinate of this size has escaped, whatever its drift."""
_SLOWEST_RISE = 0.002
_SETTLED = 0.01
"""The drift below which a coordinate counts as a pure power of s."""
_SLOWEST_DIVERGENCE = -0.002
"""A coordinate grows if it goes like s to a power below this."""
_REGULAR = 1e3
"""A coordinate with a lower condition shows no singularity."""
_LIMIT_OF_DOUBLES = 1e11
"""Past this condition a path goes on in double-double."""
_STALLED_SHARE = 0.02
_LONGEST_RADIUS = 5.0
"""A stalled step is below that share of the series' radius, which counts up to this length."""
_STALLING_NOISE = 1e-6
"""The series' error over the distance to another path, from which rounding is blamed for short steps."""
_SHORTEST_LOOP_STEP = 0.1
"""In radians, at the start of a loop."""
_RISE_PER_DRIFT = 30
"""A term's rate is taken as uncertain by this many times the coordinates' drift."""


@routine
def review(program: Program, state: Lane, work: Workspace, lane: int, resolution: Resolution) -> int:
    """After an accepted step: end the path, start a Cauchy loop, or go on."""
    wide, stalled = is_wide(work.slots), has_stalled(state, work)
    state.unbending = False
    if state.time.real < _FIRST_VERDICT:
        growing, escaped, resolved = False, False, state.condition > 10 * _REGULAR
        out_of_range, near_overflow, most_drift = state.time.real < _LAST_TIME, False, 0.0
        for i in range(program.size):
            size, drift, condition = work.sizes[i, lane], work.drifts[i, lane], work.conditions[i, lane]
            magnitude = work.magnitudes[program.first_value + i, lane]
            if work.rates[i, lane] < _SLOWEST_DIVERGENCE:
                growing = True
                escaped |= size > _FAR or (drift < resolution.at_infinity * condition and condition > _REGULAR)
            resolved &= drift < resolution.of_clusters * condition or condition < _REGULAR
            most_drift = max(most_drift, drift)
            near_overflow |= magnitude > _LARGE_TERM
            out_of_range |= size < _SMALLEST_COORDINATE or magnitude < _SMALLEST_TERM
        due = escaped if growing else resolved
        if state.condition > resolution.worst_condition or (wide and stalled and most_drift < _SETTLED):
            return DIVERGED if growing else _begin_loop(state)  # Nothing more can be seen in this precision.
        if due or near_overflow or out_of_range:
            rising = has_rising_term(program, work, lane, _SLOWEST_RISE + _RISE_PER_DRIFT * most_drift)
            state.unbending = most_drift < _SETTLED and not rising
            if state.unbending and (due or out_of_range):
                return DIVERGED if growing else _begin_loop(state)
            if out_of_range:
                return FAILED if growing or rising else _begin_loop(state)
    return NEEDS_PRECISION if (stalled or state.condition > _LIMIT_OF_DOUBLES) and not wide else GOING_ON


@routine
def escape(n: int, work: Workspace, lane: int) -> tuple[float, float]:
    """How large a root the path may still hide, and its fastest rate of growth.

    A hidden turn shows as a drift that grows like 1 / s. So none comes before s has shrunk by the present drift.
    """
    reach, fastest = 0.0, 0.0
    for i in range(n):
        rate = 0.0 - work.rates[i, lane]
        if rate > 0:
            reach = max(reach, work.sizes[i, lane] * min(max(work.drifts[i, lane], EPSILON), 1.0) ** -rate)
            fastest = max(fastest, rate)
    return reach, fastest


@inlined
def has_stalled(state: Lane, work: Workspace) -> bool:
    """Whether rounding, and not the path's shape, keeps the steps short.

    The series is off by roundoff times the condition, and another path may be as near as one over the condition.
    """
    return (
        state.step < _STALLED_SHARE * min(state.radius, _LONGEST_RADIUS)
        and work.roundoff * state.condition**2 > _STALLING_NOISE
    )


@routine
def has_overflowed_on_its_way_out(n: int, state: Lane, work: Workspace, lane: int) -> bool:
    """Terms of high degree overflow long before the coordinates are far out."""
    growing = False
    for i in range(n):
        growing |= work.rates[i, lane] < _SLOWEST_DIVERGENCE
    overflowed = not math.isfinite(work.gauges[FIRST_CORRECTION, lane]) and state.rejections > 0
    return overflowed and growing and state.unbending


@inlined
def _begin_loop(state: Lane) -> int:
    state.phase, state.samples, state.rejections = CIRCLING, 0, 0
    state.loop_time = state.time
    state.step = max(min(state.step, 1.0), _SHORTEST_LOOP_STEP)
    return GOING_ON


@routine
def take_sample(n: int, state: Lane, work: Workspace, lane: int) -> bool:
    """Add the lane's point to Cauchy's integral. True when the loop has closed."""
    distance = 0.0
    for i in range(n):
        point = work.series[i, lane]
        if state.samples == 0:
            work.anchor[i, lane], work.loop_sum[i, lane], work.loop_alternation[i, lane] = point, 0j, 0j
        offset = point - work.anchor[i, lane]
        work.loop_sum[i, lane] += offset
        work.loop_alternation[i, lane] += offset if state.samples % 2 else -offset
        distance = max(distance, math.hypot(offset.real, offset.imag) * work.weights[i, lane])
    if state.samples and state.samples % SAMPLES_PER_LOOP == 0:
        state.time = state.loop_time
        if distance <= 8 * (work.gauges[NOISE, lane] + EPSILON):
            return True
    state.samples += 1
    return False


@inlined
def _vanishes(i: int, work: Workspace, lane: int) -> bool:
    """A positive power of s ends at zero. The loop's mean would miss that for s^4, which all its samples share."""
    return work.drifts[i, lane] < _SETTLED * work.rates[i, lane]


@inlined
def loop_mean(i: int, state: Lane, work: Workspace, lane: int) -> complex:
    total = work.loop_sum[i, lane]
    mean = work.anchor[i, lane] + complex(total.real / state.samples, total.imag / state.samples)
    return 0j if _vanishes(i, work, lane) else mean


@routine
def quadrature_error(n: int, state: Lane, work: Workspace, lane: int) -> float:
    """The mean of four samples a loop takes in the series' term in s^4. Their alternating sum shows the term in s^2."""
    second_order, excursion = 0.0, 0.0
    for i in range(n):
        weight = 0.0 if _vanishes(i, work, lane) else work.weights[i, lane] / state.samples
        second_order = max(second_order, length(work.loop_alternation[i])[lane] * weight)
        excursion = max(excursion, length(work.loop_sum[i])[lane] * weight)
    return second_order**2 / (excursion + second_order + EPSILON)
