"""Choose each lane's next step, from the last one's error and from the radius of the new series."""

import math

from homsynth._compiling import inlined, routine
from homsynth.polynomials.taylor import ORDER
from homsynth.tracking.double_double import is_wide
from homsynth.tracking.functions import LARGEST_GROWTH
from homsynth.tracking.state import CHECKPOINTS, CIRCLING, DESCENDING, Care, Lane
from homsynth.tracking.workspace import (
    CLOCK,
    CONDITION,
    CONTRACTION,
    EPSILON,
    ESCAPE_RATE,
    FASTEST_RATE,
    FIRST_CORRECTION,
    LANDING,
    LANDING_TAIL,
    POLISH,
    PRECISE,
    RADIUS_SQUARED,
    SPEED,
    STEP,
    TAIL_SQUARED,
    Workspace,
)

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
SAMPLES_PER_LOOP = 4
_FASTEST_GROWTH = 2.5
"""Of the step, from one to the next."""
_INDISTINCT = 1e14
"""Past this condition a singular end can pass for a regular one, so a path may land only once its condition settles."""
_NOISE_TO_SPACING = 1e-4
"""Residuals need double-double once rounding is this share of the least distance between paths."""
_NOISE_TO_ESCAPE = 1e-6
"""On the way to infinity, rounding must also pass this share of the rate of escape."""
_SUSPECT_NOISE = 1e-13
"""Above this, rounding may be why steps keep being rejected."""
_SETTLED_RISE = 0.05
"""A condition has settled when it grows more slowly than this power of 1 / s."""
_JUST_LATER = 1e-9
"""In log s: enough to put a landing off until after the next step."""
_LEAST_RADIUS_RATIO = 0.4
_GREATEST_RADIUS_RATIO = 1.5
"""A step follows the trend of the series' radius, between these two factors."""
_MILDEST_CUT = 0.6
_HARSHEST_CUT = 0.25
"""A rejected step is multiplied by a factor between these two."""
_SERIES_ROUNDINGS = 50
"""How many roundings may add up in one Taylor coefficient."""


@inlined
def series_noise(state: Lane, work: Workspace, lane: int) -> float:
    """The size up to which a Taylor coefficient may be rounding error."""
    return _SERIES_ROUNDINGS * work.roundoff * (1 + state.condition * work.gauges[SPEED, lane])


@routine
def plan_step(state: Lane, work: Workspace, lane: int, care: Care) -> None:
    """Set the lane's step, clock and flags."""
    gauges = work.gauges
    landing, state.at_goal = False, False
    state.next_time, closing = state.time, False
    if state.phase == DESCENDING:
        ends_soon = gauges[LANDING_TAIL, lane] < 0.5 * care.error * gauges[SPEED, lane] + series_noise(
            state, work, lane
        )
        landing = ends_soon and state.time.real <= state.land_after
        state.next_time -= state.step
        if state.checkpoint < len(CHECKPOINTS) and state.next_time.real <= CHECKPOINTS[state.checkpoint]:
            state.next_time, state.at_goal = complex(CHECKPOINTS[state.checkpoint], state.time.imag), True
    elif state.phase == CIRCLING:
        turn = (state.samples - 1) % SAMPLES_PER_LOOP + 1 if state.samples else 0
        goal = state.loop_time + complex(0.0, math.tau / SAMPLES_PER_LOOP * turn)
        state.at_goal = goal.imag <= state.time.imag + state.step
        state.next_time = goal if state.at_goal else state.time + complex(0.0, state.step)
        closing = state.at_goal and turn == SAMPLES_PER_LOOP  # The clock must then be the anchor's to the last bit.
    work.times[STEP, lane] = state.next_time - state.time
    time = state.loop_time if closing else state.next_time
    s = math.exp(time.real)
    work.times[CLOCK, lane] = 0j if landing else complex(s * math.cos(time.imag), s * math.sin(time.imag))
    gauges[LANDING, lane] = 1.0 if landing else 0.0
    sampling = state.phase == CIRCLING and state.at_goal
    wide = is_wide(work.slots)
    gauges[POLISH, lane] = 1.0 if sampling or (wide and (landing or state.at_goal)) else 0.0

    # Rounding must stay well below the distance to other paths. That is at least 1 / condition, and it is far more
    # when the poor condition is only that of a coordinate on its way to infinity.
    noise = 8 * EPSILON * state.condition
    too_noisy = noise * state.condition > _NOISE_TO_SPACING and (
        landing or noise > _NOISE_TO_ESCAPE * gauges[ESCAPE_RATE, lane]
    )
    struggling = state.rejections > 1 and noise > _SUSPECT_NOISE
    gauges[PRECISE, lane] = 1.0 if (too_noisy or struggling or sampling) and not wide else 0.0


@inlined
def _step_length(state: Lane) -> float:
    """A step goes along one of the two axes."""
    step = state.next_time - state.time
    return abs(step.real) + abs(step.imag)


@inlined
def _error_factor(work: Workspace, lane: int, care: Care) -> float:
    """By how much the step just tried should have been multiplied."""
    excess = max(work.gauges[FIRST_CORRECTION, lane] / care.error, work.gauges[CONTRACTION, lane] / care.contraction)
    return (excess + 1e-30) ** (-1 / (ORDER + 1))


@routine
def accept_step(state: Lane, work: Workspace, lane: int, care: Care) -> None:
    gauges = work.gauges
    taken = _step_length(state)
    state.time, state.rejections = state.next_time, 0
    if gauges[CONDITION, lane] > max(_INDISTINCT, state.condition * math.exp(_SETTLED_RISE * taken)):
        state.land_after = min(state.land_after, state.time.real - _JUST_LATER)
    state.condition = gauges[CONDITION, lane]
    if not state.at_goal:  # A step that a goal cut short says little about a full one.
        state.step = taken * min(_error_factor(work, lane, care), _FASTEST_GROWTH) if taken else 1.0
    radius = math.inf
    if math.sqrt(gauges[TAIL_SQUARED, lane]) > series_noise(state, work, lane):
        radius = math.sqrt(gauges[RADIUS_SQUARED, lane])
        if state.radius < math.inf:
            state.step *= min(max(radius / state.radius, _LEAST_RADIUS_RATIO), _GREATEST_RADIUS_RATIO)
    state.radius = radius
    state.step = min(state.step, care.trust * radius, LARGEST_GROWTH / max(gauges[FASTEST_RATE, lane], 0.5))


@routine
def reject_step(state: Lane, work: Workspace, lane: int, care: Care) -> None:
    factor = _error_factor(work, lane, care)
    state.step = _step_length(state) * (min(factor, _MILDEST_CUT) if factor > _HARSHEST_CUT else _HARSHEST_CUT)
    state.rejections += 1
