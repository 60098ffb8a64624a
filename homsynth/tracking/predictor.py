"""Predict the next point from the Taylor series of the path in its time, log s.

Three things make the series reach far. The tail is summed as a geometric series, which is a Pade approximant with one
pole for all coordinates. A coordinate that behaves like a power of s has that power taken out and put back exactly,
so a path to infinity or to zero crosses decades in a step. And the series is also rewritten in s itself, which
predicts the end of a regular path in one last step.

On Pade predictors see Telen, Van Barel and Verschelde, "A robust numerical path tracking algorithm for polynomial
homotopy continuation" (2020).
"""

import numpy as np

from homsynth._compiling import inlined, routine
from homsynth.polynomials.program import FIRST_UNKNOWN, Program
from homsynth.polynomials.taylor import ORDER, SERIES
from homsynth.tracking.clock import set_clock_order
from homsynth.tracking.double_double import like, narrow
from homsynth.tracking.evaluation import evaluate
from homsynth.tracking.functions import conjugate, growth, inverse_of, length, reciprocal, squared_length
from homsynth.tracking.lanes import Mask, add_product, bits, imag, larger, modulus, real, spread, where
from homsynth.tracking.newton import solve_into, weighted_norm
from homsynth.tracking.workspace import (
    CONDITION,
    CONTRACTION,
    CONVERGED,
    ESCAPE_RATE,
    FASTEST_RATE,
    FIRST_CORRECTION,
    LANDING,
    LANDING_TAIL,
    POLE,
    RADIUS_SQUARED,
    SPEED,
    STEP,
    TAIL_SQUARED,
    Workspace,
)


def _landing_table() -> np.ndarray:
    """Entry [k, j] is the coefficient of v^j in log(1 - v)^k. The clock is s (1 - v), so the path ends at v = 1."""
    logarithm = [0.0] + [-1 / j for j in range(1, ORDER + 1)]
    rows = [np.eye(ORDER + 1)[0]]
    for _ in range(ORDER):
        rows.append(np.convolve(rows[-1], logarithm)[: ORDER + 1])
    return np.array(rows)


# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_REACH = 0.25
_LANDING_SUM = tuple(_landing_table().sum(axis=1))
_LANDING_LAST = tuple(_landing_table()[:, ORDER])
_LARGEST_SQUARED_RATIO = 0.8
"""Nearer to its pole than this, the tail is not summed."""
_CHANGE_SHARE = 0.1
"""A coordinate's size includes this share of its change, so that one which passes zero keeps a size."""


@routine
def predict(n: int, work: Workspace) -> None:
    """Set `work.point` one step on, with the sizes that measure errors there."""
    step, series = work.times[STEP], work.series
    landing = work.gauges[LANDING] > 0.0
    ratio = step * work.times[POLE]
    geometric = where(squared_length(ratio) < _LARGEST_SQUARED_RATIO, reciprocal((1 + 0j) - ratio), spread(1 + 0j))
    for i in range(n):
        change = series[ORDER * n + i] * geometric
        slope = narrow(change) * geometric * work.times[POLE]
        for k in range(ORDER - 1, 0, -1):
            slope = add_product(narrow(change), slope, step)
            change = add_product(series[k * n + i], change, step)
        slope = add_product(narrow(change), slope, step)
        change *= step
        point, rate = series[i] + change, work.rates[i]
        size = length(point) + _CHANGE_SHARE * modulus(change)
        if bits(abs(rate) > 0.0):
            factor = growth(series, rate, step)
            slope = add_product(slope, rate, narrow(point)) * narrow(factor)
            point, size = point * factor, size * length(factor)
        work.expected_slopes[i] = slope
        work.point[i] = where(landing, work.landing[i], point)
        size = where(landing, larger(length(series[i]), length(work.landing[i])), size)
        work.sizes[i] = size + work.least_sizes[i]


@routine
def _solve_orders(program: Program, kind: int, work: Workspace) -> None:
    """Each order of the path enters the same order of the equations linearly, through the one factored Jacobian."""
    values = work.slots + program.first_value
    for order in range(1, ORDER + 1):
        unknowns, section = work.slots + (order * work.stride + FIRST_UNKNOWN), SERIES + 2 * (order - 1)
        set_clock_order(program, kind, work, order)
        evaluate(program, work.slots, section, section + 1)
        solve_into(program, work, values, unknowns)
        for i in range(program.size):
            unknowns[i] = -unknowns[i]
        evaluate(program, work.slots, section + 1, section + 2)


@inlined
def _has_swerved(n: int, work: Workspace) -> Mask:
    """A prediction can land by luck close to a path that crosses ours. Only the tangent there gives that away.

    On our own path, the tangent's error times the step is about ORDER + 1 times the point's. So it gives a second
    estimate of the prediction's error, which must be within Newton's reach as well.
    """
    tangents, gauges = work.slots + (work.stride + FIRST_UNKNOWN), work.gauges
    mismatch = spread(0.0)
    for i in range(n):
        mismatch = larger(mismatch, modulus(narrow(tangents[i]) - work.expected_slopes[i]) * work.weights[i])
    error = mismatch * modulus(work.times[STEP]) * (1 / (ORDER + 1))
    return error * gauges[CONTRACTION] > _REACH * gauges[FIRST_CORRECTION]


@routine
def expand(program: Program, kind: int, work: Workspace) -> None:
    """Where the step holds, make the corrected point the centre of a new series, and set the predictor's gauges."""
    n, stride, gauges = program.size, work.stride, work.gauges
    _solve_orders(program, kind, work)
    stepping = gauges[LANDING] < 1.0
    gauges[CONVERGED] = where(stepping & _has_swerved(n, work), spread(0.0), gauges[CONVERGED])
    accepted = stepping & (gauges[CONVERGED] > 0.0)
    speed = weighted_norm(n, work.slots + (stride + FIRST_UNKNOWN), work.weights)
    landing_tail, lower, upper, overlap = spread(0.0), spread(0.0), spread(0.0), spread(0j)
    fastest, escape = spread(0.0), spread(0.0)
    for i in range(n):
        taylor, weight = work.slots + (FIRST_UNKNOWN + i), work.weights[i]
        end, last_term = taylor[0] - work.correction[i], like(taylor, 0.0)
        for k in range(1, ORDER + 1):
            end = add_product(end, spread(_LANDING_SUM[k]), taylor[k * stride])
            last_term = add_product(last_term, spread(_LANDING_LAST[k]), taylor[k * stride])
        work.landing[i] = where(accepted, end, work.landing[i])
        landing_tail = larger(landing_tail, modulus(last_term) * weight)

        _store_series(n, work, i, accepted)
        escape = where(work.conditions[i] == gauges[CONDITION], -work.rates[i], escape)
        # A rate is a rounded double, so what it leaves in the first order is no sign of a departure.
        slope = where(abs(work.rates[i]) > 0.0, spread(0.0), modulus(work.series[n + i]))
        work.drifts[i] = (slope + modulus(work.series[2 * n + i])) * weight
        fastest = larger(fastest, abs(work.rates[i]))
        before, last = narrow(work.series[(ORDER - 1) * n + i]) * weight, narrow(work.series[ORDER * n + i]) * weight
        lower, upper = lower + squared_length(before), upper + squared_length(last)
        overlap = add_product(overlap, conjugate(before), last)
    work.times[POLE] = where(accepted, overlap * (1.0 / (lower + 1e-300)), work.times[POLE])
    for gauge, value in (
        (SPEED, speed),
        (TAIL_SQUARED, upper),
        (RADIUS_SQUARED, lower / upper),
        (LANDING_TAIL, landing_tail),
    ):
        gauges[gauge] = where(accepted, value, gauges[gauge])
    gauges[ESCAPE_RATE] = where(accepted, escape, gauges[ESCAPE_RATE])
    gauges[FASTEST_RATE] = fastest


@inlined
def _store_series(n: int, work: Workspace, i: int, accepted: Mask) -> None:
    """Keep coordinate i's series, divided by e^(rate h) where that makes it end sooner."""
    taylor, stride, series = work.slots + (FIRST_UNKNOWN + i), work.stride, work.series + i
    inverse = reciprocal(narrow(taylor[0]))
    slope = narrow(taylor[stride]) * inverse
    bend = spread(2.0) * narrow(taylor[2 * stride]) * inverse - slope * slope
    power_law = modulus(bend) + abs(imag(slope) * real(slope)) < 0.5 * real(slope) * real(slope)
    rate = where(power_law, real(slope), spread(0.0))
    work.rates[i] = where(accepted, rate, work.rates[i])
    for k in range(ORDER + 1):
        total = taylor[0]
        for j in range(1, k + 1):  # Horner's rule for the product with e^(-rate h).
            total = add_product(taylor[j * stride], inverse_of(taylor, k + 1 - j) * -rate, total)
        series[k * n] = where(accepted, total if k else total - work.correction[i], series[k * n])
