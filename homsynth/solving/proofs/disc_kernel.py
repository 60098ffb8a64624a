"""The kernel of Krawczyk's test on discs, in doubles, for one point in each lane.

Let X be the points within r of x in each coordinate, Y any matrix, and B >= |1 - Y F'(z)| for all z in X, entry by
entry. If |Y F(x)| + B r < r, then z - Y F(z) contracts X into itself. So X holds exactly one root, which is
nonsingular and within B r of x - Y F(x).

All operations round to nearest, and their errors are bounded in advance. docs/method/proofs.md derives the bounds from
the very operations that are written here, so one cannot change without the other. Nothing may be reassociated.
"""

from math import nan
from typing import Any, NamedTuple

from homsynth._compiling import kernel, routine
from homsynth.solving.proofs.terms import FLOOR, Terms
from homsynth.tracking.addresses import of_buffers
from homsynth.tracking.lanes import (
    Buffer,
    Complexes,
    add_product,
    bits,
    call_llvm,
    compiled_only,
    complex_type,
    define,
    imag,
    join,
    modulus,
    pack,
    parts_of,
    real,
    real_type,
    spread,
    sqrt,
    where,
)

CLEARANCE = 8.0
"""A root that is proved to be within some radii of a point is the only one within so many times those radii."""
_UPWARD = 1 + 2.0**-20
"""More than a sum of products of positive numbers can lose in 2^32 roundings."""
_INFLATIONS = 6
"""How many radii are tried. This and the factor below bear only on how often the test succeeds."""
_INFLATION = 2 * CLEARANCE


@of_buffers
class Work(NamedTuple):
    """The first five have n entries for each group of points. The others serve one group at a time."""

    points: Buffer
    scales: Buffer
    """Rough sizes of the coordinates, which guide the pivots."""
    steps: Buffer
    """Y F(x), as computed."""
    errors: Buffer
    """The root is within these of x less the step."""
    radii: Buffer
    """The root is within these of x. They are NaN where the test failed."""
    high: Buffer
    low: Buffer
    """Each monomial at x is the sum of its `high` and `low`."""
    sizes: Buffer
    """Bounds on the monomials at x."""
    changes: Buffer
    """Bounds on how far the monomials move within X."""
    entries: Buffer
    """F(x), and then F'(x) by rows."""
    tableau: Buffer
    """n rows of 2 n. The right half ends as the transpose of Y."""
    defects: Buffer
    """Bounds on 1 - Y F'(x), for F'(x) as computed."""
    value_errors: Buffer
    row_errors: Buffer
    """The `value_errors`, and what the errors and changes of F' do to r."""
    outer: Buffer
    """r."""


def _emit_product_error(builder: Any, factor: Any, z: Any, product: Any) -> Any:
    pairs = zip(parts_of(builder, z), parts_of(builder, product), strict=True)
    return pack(builder, *(call_llvm(builder, "fma", factor, part, builder.fneg(rounded)) for part, rounded in pairs))


_product_error = compiled_only("_product_error(factor, z, product): factor z - product, fused on every processor.")
define(_product_error, complex_type, real_type, complex_type, complex_type, emit=_emit_product_error)


@kernel
def enclose_groups(terms: Terms, work: Work, groups: int) -> None:
    for group in range(groups):
        first = group * terms.size
        _evaluate(terms, work, first)
        _invert(terms.size, work.entries + terms.size, work.scales + first, work.tableau)
        _test(terms, work, first)


@routine
def _add_compensated(
    high: Complexes, low: Complexes, a: Complexes, a_low: Complexes, b: Complexes, b_low: Complexes
) -> tuple[Complexes, Complexes]:
    """high + low + (a + a_low) (b + b_low). The low part takes the exact rounding errors of the high one."""
    turned = join(-imag(b), real(b))
    first, second = real(a) * b, imag(a) * turned
    low = low + _product_error(real(a), b, first) + _product_error(imag(a), turned, second)
    product = first + second
    share = product - first
    low += (first - (product - share)) + (second - share)  # Knuth's error of a sum, as below.
    total = high + product
    share = total - high
    low += (high - (total - share)) + (product - share)
    return total, add_product(add_product(low, a, b_low), a_low, b)


@routine
def _evaluate(terms: Terms, work: Work, first: int) -> None:
    n, high, low, sizes, zero = terms.size, work.high, work.low, work.sizes, spread(0j)
    high[0], sizes[0] = spread(1 + 0j), spread(1.0)
    for k in range(n):
        x = work.points[first + k]
        high[k + 1], sizes[k + 1] = x, sqrt(real(x) * real(x) + imag(x) * imag(x) + FLOOR)
    for m in range(n + 1, terms.monomial_count):
        a, b = terms.factors[2 * m], terms.factors[2 * m + 1]
        high[m], low[m] = _add_compensated(zero, zero, high[a], low[a], high[b], low[b])
        sizes[m] = sizes[a] * sizes[b] + FLOOR
    for i in range(n):
        value, rest, error = zero, zero, spread(FLOOR)
        for t in range(terms.firsts[i], terms.firsts[i + 1]):
            m = terms.monomials[t]
            value, rest = _add_compensated(value, rest, spread(terms.high[t]), spread(terms.low[t]), high[m], low[m])
            error += terms.doubts[t] * sizes[m]
        value += rest
        work.entries[i], work.value_errors[i] = value, error + terms.roundoff * modulus(value)
    for entry in range(n, n + n * n):
        slope = zero
        for t in range(terms.firsts[entry], terms.firsts[entry + 1]):
            slope = add_product(slope, spread(terms.high[t]), high[terms.monomials[t]])
        work.entries[entry] = slope


@routine
def _invert(n: int, matrix: Buffer, scales: Buffer, tableau: Buffer) -> None:
    """Gauss-Jordan elimination on the transpose, which favours a left inverse. The proof does not rest on it."""
    width = 2 * n
    for k in range(n):
        for i in range(n):
            tableau[k * width + i], tableau[k * width + n + i] = matrix[i * n + k] * scales[k], spread(0j)
        tableau[k * width + n + k] = join(scales[k], spread(0.0))
    for k in range(n):
        top = tableau + k * width
        for i in range(k + 1, n):
            row = tableau + i * width
            better = modulus(row[k]) > modulus(top[k])
            if bits(better):
                for j in range(k, width):
                    top[j], row[j] = where(better, row[j], top[j]), where(better, top[j], row[j])
        shrink = 1.0 / modulus(top[k])
        unit = top[k] * shrink
        inverse = join(real(unit), -imag(unit)) * (shrink / (real(unit) * real(unit) + imag(unit) * imag(unit)))
        for j in range(k, width):
            top[j] = top[j] * inverse
        for i in range(n):
            row = tableau + i * width
            multiplier = -row[k]
            if i != k:
                for j in range(k + 1, width):
                    row[j] = add_product(row[j], multiplier, top[j])


@routine
def _test(terms: Terms, work: Work, first: int) -> None:
    n, outer, changes, sizes = terms.size, work.outer, work.changes, work.sizes
    steps, errors, radii = work.steps + first, work.errors + first, work.radii + first
    for k in range(n):
        inverse = work.tableau + (n + k)  # Row k of Y is a column of the tableau.
        step, error = spread(0j), spread(FLOOR)
        for i in range(n):
            step = add_product(step, inverse[2 * n * i], work.entries[i])
            error += modulus(inverse[2 * n * i]) * work.value_errors[i]
        steps[k], outer[k] = step, _INFLATION * (modulus(step) + error)
        for j in range(n):
            defect = spread(-1 + 0j) if j == k else spread(0j)
            for i in range(n):
                defect = add_product(defect, inverse[2 * n * i], work.entries[n + i * n + j])
            work.defects[k * n + j] = modulus(defect) + FLOOR
    for _ in range(_INFLATIONS):
        for k in range(n):
            changes[k + 1] = outer[k]
        for m in range(n + 1, terms.monomial_count):
            a, b = terms.factors[2 * m], terms.factors[2 * m + 1]
            changes[m] = changes[a] * (sizes[b] + changes[b]) + sizes[a] * changes[b] + FLOOR
        for i in range(n):
            error = work.value_errors[i]
            for k in range(n):
                entry, slope_error = n + i * n + k, spread(FLOOR)
                for t in range(terms.firsts[entry], terms.firsts[entry + 1]):
                    m = terms.monomials[t]
                    slope_error += terms.doubts[t] * sizes[m] + terms.sizes[t] * changes[m]
                error += slope_error * outer[k]
            work.row_errors[i] = error
        is_proved = spread(1.0) > 0.0
        for k in range(n):
            inverse, error = work.tableau + (n + k), terms.roundoff * outer[k] + FLOOR
            for i in range(n):
                error += modulus(inverse[2 * n * i]) * work.row_errors[i] + work.defects[k * n + i] * outer[i]
            errors[k], radii[k] = _UPWARD * error, _UPWARD * (modulus(steps[k]) + _UPWARD * error)
            is_proved &= CLEARANCE * radii[k] < outer[k]  # It is false for a NaN or an infinity in the radius.
        for k in range(n):  # A lane that is done repeats its result, which so does not depend on the other lanes.
            outer[k] = where(is_proved, outer[k], _INFLATION * radii[k])
            radii[k] = where(is_proved, radii[k], spread(nan))
        if not bits(~is_proved):
            break
