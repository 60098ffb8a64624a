"""The kernel that follows a chunk of paths. Each lane has its own time and step, and refills when its path ends."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth._compiling import kernel, routine
from homsynth.polynomials.program import Program
from homsynth.polynomials.taylor import ORDER
from homsynth.tracking.addresses import of_pointers
from homsynth.tracking.clock import set_clock
from homsynth.tracking.corrector import correct
from homsynth.tracking.double_double import is_wide, narrow
from homsynth.tracking.endgame import (
    escape,
    has_overflowed_on_its_way_out,
    has_stalled,
    loop_mean,
    quadrature_error,
    review,
    take_sample,
)
from homsynth.tracking.functions import length, reciprocal
from homsynth.tracking.lanes import WIDTH, add_product, imag, join, real, spread
from homsynth.tracking.predictor import expand, predict
from homsynth.tracking.state import (
    CHECKPOINTS,
    CIRCLED,
    CIRCLING,
    DESCENDING,
    DIVERGED,
    FAILED,
    GOING_ON,
    IDLE,
    LANDED,
    LOOP_FAILED,
    NEEDS_PRECISION,
    RESUMING,
    TAKING_OFF,
    Care,
    Lane,
    Resolution,
)
from homsynth.tracking.step_control import accept_step, plan_step, reject_step
from homsynth.tracking.workspace import (
    ACTIVE,
    CONDITION,
    CONTRACTION,
    CONVERGED,
    ESCAPE_RATE,
    FIRST_CORRECTION,
    LANDING,
    LAST_CORRECTION,
    NOISE,
    POLE,
    SPEED,
    Workspace,
)

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_LATEST_TAKE_OFF = 400.0
_SHORTEST_STEP = 1e-12
_ZERO_SIZE = 1e-6
"""The size against which errors are measured in a coordinate that starts at zero."""
_LANDING_JUMP = 5
"""The most that the condition may grow in the step that lands."""
_LANDING_DELAY = 2
_LANDING_DELAY_SHARE = 0.25
"""After a failed landing, the next waits for that much of log s, and this share of the way so far."""
_LONGEST_RETREAT = 10.0
"""In log s, for the error of one failed take-off."""


@of_pointers
class Batch(NamedTuple):
    """The paths of one chunk. Path k has the constants in row members[k]."""

    path_count: int
    kind: int
    first_time: complex
    resuming: bool
    """Whether the starts lie part of the way along, at the times in their records."""
    resolution: Resolution
    constants: NDArray[np.complex128]
    constant_count: int
    members: NDArray[np.int64]
    points: NDArray[np.complex128]
    """The starts, which the ends replace."""
    sizes: NDArray[np.float64]
    """The size of each coordinate near the end, against which its errors there are measured."""
    stop: NDArray[np.int64]
    """Another thread sets this to make the kernel return at once."""


@kernel
def track_batch(program: Program, batch: Batch, care: Care, work: Workspace, lanes: NDArray, records: NDArray) -> None:
    queued = 0
    while not batch.stop[0]:
        busy = False
        for lane in range(WIDTH):
            state = lanes[lane]
            if state.phase == IDLE and queued < batch.path_count:
                _begin_path(program.size, batch, queued, state, work, lane, records[queued])
                queued += 1
            if state.phase != IDLE:
                busy = True
                plan_step(state, work, lane, care)
        if not busy:
            return
        predict(program.size, work)
        set_clock(program, batch.kind, work)
        correct(program, work, care.error, care.contraction)
        expand(program, batch.kind, work)
        for lane in range(WIDTH):
            state = lanes[lane]
            if state.phase != IDLE:
                status = _advance(program, state, work, lane, care, batch.resolution, records[state.path])
                if status != GOING_ON:
                    _end_path(program.size, batch, status, state, work, lane, records[state.path])


@routine
def _begin_path(n: int, batch: Batch, path: int, state: Lane, work: Workspace, lane: int, record: Lane) -> None:
    """The start root is where the path is at infinite time, so it is the prediction for a time that is late enough."""
    for i in range(n):
        start = batch.points[path * n + i]
        for k in range(ORDER + 1):
            work.series[k * n + i, lane] = 0j if k else start
        work.rates[i, lane] = 0.0
        work.least_sizes[i, lane] = _ZERO_SIZE if start == 0 else 0.0
    for j in range(batch.constant_count):
        work.constants[j, lane] = batch.constants[batch.members[path] * batch.constant_count + j]
    work.times[POLE, lane] = 0j
    work.gauges[ACTIVE, lane], work.gauges[SPEED, lane], work.gauges[ESCAPE_RATE, lane] = 1.0, 0.0, 0.0
    state.phase, state.path, state.time = TAKING_OFF, path, batch.first_time
    state.steps, state.rejections, state.checkpoint, state.samples = 0, 0, 0, 0
    state.step, state.radius, state.land_after = 0.0, math.inf, math.inf
    state.condition, state.unbending = 1.0, False
    if batch.resuming:
        state.phase, state.steps, state.time = RESUMING, record.steps, complex(record.time, batch.first_time.imag)
        while state.checkpoint < len(CHECKPOINTS) and record.time <= CHECKPOINTS[state.checkpoint]:
            state.checkpoint += 1


@routine
def _advance(
    program: Program, state: Lane, work: Workspace, lane: int, care: Care, resolution: Resolution, record: Lane
) -> int:
    """Act on the step just tried. Returns the path's status, or GOING_ON."""
    n, gauges = program.size, work.gauges
    converged = gauges[CONVERGED, lane] > 0
    state.steps += 1
    if state.steps > care.max_steps:
        return FAILED
    if gauges[LANDING, lane]:
        # The Jacobian of a regular end differs little from the one just before it; a singular one differs a lot.
        if converged and gauges[CONDITION, lane] < _LANDING_JUMP * state.condition:
            state.condition = gauges[CONDITION, lane]
            return LANDED
        state.land_after = state.time.real - _LANDING_DELAY - _LANDING_DELAY_SHARE * abs(state.time.real)
        return GOING_ON
    if state.phase == TAKING_OFF:
        return _take_off(state, work, lane, care, converged)
    if state.phase == RESUMING:
        state.phase = DESCENDING
        if not converged:
            return FAILED
    if not converged:
        if state.phase == DESCENDING and has_overflowed_on_its_way_out(n, state, work, lane):
            return DIVERGED
        reject_step(state, work, lane, care)
        if state.phase == DESCENDING and has_stalled(state, work):
            status = review(program, state, work, lane, resolution) if is_wide(work.slots) else NEEDS_PRECISION
            if status != GOING_ON:
                return status
        return GOING_ON if state.step > _SHORTEST_STEP else FAILED
    accept_step(state, work, lane, care)
    if state.phase == CIRCLING:
        return CIRCLED if state.at_goal and take_sample(n, state, work, lane) else GOING_ON
    if state.at_goal:
        _leave_fingerprint(n, state, work, lane, record)
    status = review(program, state, work, lane, resolution)
    return NEEDS_PRECISION if state.phase == CIRCLING and not resolution.loops else status


@routine
def _take_off(state: Lane, work: Workspace, lane: int, care: Care, converged: bool) -> int:
    gauges = work.gauges
    if converged:
        accept_step(state, work, lane, care)
        state.phase = DESCENDING
        return GOING_ON
    state.rejections += 1
    state.condition = gauges[CONDITION, lane]
    excess = max(gauges[FIRST_CORRECTION, lane] / care.error, gauges[CONTRACTION, lane] / care.contraction)
    state.time += min(math.log(excess), _LONGEST_RETREAT) + 0.5 * state.rejections if excess > 1 else state.rejections
    return GOING_ON if state.time.real < _LATEST_TAKE_OFF else FAILED


@routine
def _leave_fingerprint(n: int, state: Lane, work: Workspace, lane: int, record: Lane) -> None:
    """A sum over the coordinates that is equally sensitive to a relative change of each."""
    gauges = work.gauges
    fingerprint = spread(0j)
    for i in range(n):
        value = narrow(work.series[i])
        size = length(value) + work.least_sizes[i]
        share = (value + join(0.3 * math.log(size[lane]) * length(value), spread(0.0))) * (1.0 / size)
        fingerprint = add_product(fingerprint, share, reciprocal(spread(complex(1.3, 0.1 + 0.37 * i))))
    last = gauges[LAST_CORRECTION, lane]
    shrinkage = 4 * last * gauges[CONTRACTION, lane] / (gauges[FIRST_CORRECTION, lane] + 1e-300)
    record.fingerprints[state.checkpoint] = complex(real(fingerprint)[lane], imag(fingerprint)[lane])
    record.fingerprint_errors[state.checkpoint] = 10 * (last * min(1.0, max(shrinkage, last)) + gauges[NOISE, lane])
    state.checkpoint += 1


@routine
def _end_path(n: int, batch: Batch, status: int, state: Lane, work: Workspace, lane: int, record: Lane) -> None:
    for i in range(n):
        end, size = work.series[i, lane], work.sizes[i, lane]
        if status == LANDED:
            end = work.point[i, lane] - work.correction[i, lane]
        elif status == CIRCLED:
            end = loop_mean(i, state, work, lane)
        batch.points[state.path * n + i], batch.sizes[state.path * n + i] = end, size
    if status == DIVERGED:
        record.reach, record.escape_rate = escape(n, work, lane)
    if status == FAILED and state.phase == CIRCLING:
        status = LOOP_FAILED
    record.status, record.steps, record.time = status, state.steps, state.time.real
    record.noise = work.gauges[NOISE, lane] + (quadrature_error(n, state, work, lane) if status == CIRCLED else 0.0)
    record.condition = state.condition
    state.phase = IDLE
    work.gauges[ACTIVE, lane] = 0.0
