"""Follow the roots of nine points through linear conditions on the coupler curve, in place of the points themselves.

The equation of `equations` for a point is a sum of 15 terms c_jk d^j d_^k, whose coefficients c depend on the linkage
alone. So eight later points say M c = 0 for an 8 by 15 matrix, and only the span of its rows matters. On a short arc
the rows are nearly dependent, as a Vandermonde matrix's are, which makes every root ill-conditioned. An orthonormal
basis of the span, found in many digits, has the same roots without that fault.

The homotopy moves the matrix along a segment. The matrices on the way belong to no points, but they have no more roots
than generic points do. The coupler curves form a variety of nine dimensions, and no curve passes through every point,
so nine generic points meet it as a generic linear space does: in its degree, the 1442 of Wampler, Morgan and Sommese.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from homsynth._precision import working_bits
from homsynth.numerics.arrays import Complexes
from homsynth.polynomials.program import FIRST_UNKNOWN, ONE_SLOT, UNIT, ProgramBuilder, Row, Slot, Sum
from homsynth.problems.path.equations import orbits
from homsynth.problems.path.starts import path_family
from homsynth.solving.families.family import member_paths
from homsynth.solving.families.segments import between, finished_homotopy, moving_inputs
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.lasting_choices import lasting
from homsynth.solving.running.runs import Paths
from homsynth.tracking.homotopy import Ends, Homotopy
from homsynth.tracking.state import DIVERGED, LANDED, Care

_POWERS = [(j, k) for j in range(4) for k in range(4) if j or k]
_UNKNOWNS, _DEFINITIONS = 12, 4
_BITS = 400
_DEPENDENT = 1e-60
"""A row is dependent if this share of it is left. Points in doubles that differ at all leave far more."""
_FINEST_CLUSTER = 1e-32
"""A short arc has simple roots with conditions of 1e15, which must not be taken for multiple ones."""
_WELL_CONDITIONED = 1e14
"""Beyond this, a root's doubles are too coarse to give its cognates."""
_SHORTEST_COUPLER = 1e-9
_BRIEFER = 3
"""The right cognate lands within this fraction of the steps allowed, where a wrong one uses them all."""


class _AnyCognate(Homotopy):
    """A path ends at whichever of its three cognates can be followed best. They all have the same coupler curve.

    Near a degenerate curve their conditions differ by many decades, as when one has a coupler of almost no length.
    """

    def track(self, starts: NDArray, care: Care, members: NDArray | None = None, stop: NDArray | None = None) -> Ends:
        plain, brief = Homotopy(**vars(self)), care._replace(max_steps=care.max_steps // _BRIEFER)
        unlooped = replace(plain, resolution=self.resolution._replace(loops=False))
        ends = unlooped.track(starts, brief, None, stop)
        for cognates in orbits(starts)[1:3]:
            rows = np.flatnonzero((_conditions(ends) > _WELL_CONDITIONED) & (ends.records["status"] != DIVERGED))
            other = unlooped.track(cognates[rows], brief, None, stop)
            is_better = _conditions(other) < _conditions(ends)[rows]
            ends.put(rows[is_better], other.take(is_better))
        rows = np.flatnonzero(~np.isin(ends.records["status"], (LANDED, DIVERGED)))
        ends.put(rows, plain.track(starts[rows], care, None, stop))
        return ends


def _conditions(ends: Ends) -> NDArray[np.float64]:
    """Cognates are divided by the coupler's length, so one too short for doubles counts as a bad condition."""
    x, y = ends.points[:, :2], ends.points[:, 2:4]
    with np.errstate(all="ignore"):
        shortness = _SHORTEST_COUPLER * np.abs(x / (x - y)).max(axis=1)
    conditions = np.fmax(ends.records["condition"], np.minimum(shortness, 1e100) * _WELL_CONDITIONED)
    return np.where(ends.records["status"] == LANDED, conditions, np.inf)


def section_paths(points: Complexes, options: SolverOptions) -> Paths | None:
    """To the later points, each with its partner. None if their conditions are dependent, as eight on a line are."""
    family = path_family(9)
    start, target = _basis(np.array(family.generic_values)), _basis(points)
    if start is None or target is None:
        return None
    # Of all bases of the start's span, the nearest to the target's gives the shortest way between the two spans.
    left, _, right = np.linalg.svd(target[0] @ start[0].conj().T)
    origin = lasting(options, ("basis of the start", points), left @ right @ start[0])
    return member_paths(family, between(_homotopy(), origin.ravel(), *target.reshape(2, -1)), options)


def _basis(points: Complexes) -> Complexes | None:
    """Orthonormal rows for the points' conditions, by Gram and Schmidt, as the nearest doubles and their remainders."""
    rows: list[list[acb]] = []
    with working_bits(_BITS):
        for d, d_ in points.reshape(-1, 2).tolist():
            row = [acb(d) ** j * acb(d_) ** k for j, k in _POWERS]
            size = _inner(row, row).real.sqrt()
            for earlier in rows:
                share = _inner(row, earlier)
                row = [(x - share * y).mid() for x, y in zip(row, earlier, strict=True)]
            if not (length := _inner(row, row).real.sqrt()) > _DEPENDENT * size:
                return None
            rows.append([(x / length).mid() for x in row])
        return np.array([[(complex(x), complex(x - complex(x))) for x in row] for row in rows]).transpose(2, 0, 1)


def _inner(left: Sequence[acb], right: Sequence[acb]) -> acb:
    return sum((x * y.conjugate() for x, y in zip(left, right, strict=True)), acb(0))


class _Quantity(NamedTuple):
    """The slots of a value, and of its derivative by each unknown on which it depends."""

    value: Slot
    slopes: dict[int, Slot]


_Curve = dict[tuple[int, int], _Quantity]
"""A polynomial in d and d_, by their powers."""


@cache
def _homotopy() -> Homotopy:
    """The coefficients are computed once for all rows, from their factors."""
    builder = ProgramBuilder(_UNKNOWNS, 3 * (_UNKNOWNS - _DEFINITIONS) * len(_POWERS))
    matrix = np.reshape(moving_inputs(builder), (-1, len(_POWERS))).tolist()
    one, minus = _Quantity(ONE_SLOT, {}), _Quantity(builder.node(Sum([((-1 + 0j, 0j), ONE_SLOT)])), {})

    def combined(*pairs: tuple[_Curve, _Curve]) -> _Curve:
        """The sum of the pairs' products."""
        terms = defaultdict(list)
        for first, second in pairs:
            for (j, k), a in first.items():
                for (more_j, more_k), b in second.items():
                    terms[j + more_j, k + more_k].append((a, b))
        rows = {powers: _products(own) for powers, own in terms.items()}
        return {
            powers: _Quantity(
                builder.node(row.value), {k: builder.node(s) for k, s in enumerate(row.gradient) if s.operands()}
            )
            for powers, row in rows.items()
        }

    def negated(curve: _Curve) -> _Curve:
        return combined((curve, {(0, 0): minus}))

    unknowns, dyads = [_Quantity(FIRST_UNKNOWN + k, {k: ONE_SLOT}) for k in range(_UNKNOWNS)], []
    for dyad in (0, 2):
        x, x_, u, u_, n, n_ = (unknowns[first + dyad + side] for first in (0, 4, 8) for side in (0, 1))
        less_x, less_x_, less_n, less_n_ = (negated({(0, 0): z})[0, 0] for z in (x, x_, n, n_))
        builder.rows[dyad] = _products([(n, one), (less_x, x_), (x, u_)])
        builder.rows[dyad + 1] = _products([(n_, one), (less_x_, x), (x_, u)])
        dyads.append(({(0, 1): x, (0, 0): less_n}, {(1, 0): x_, (0, 0): less_n_}, {(1, 0): u_, (0, 1): u, (1, 1): one}))
    (p1, q1, r1), (p2, q2, r2) = dyads
    g, g_ = combined((q1, r2), (negated(q2), r1)), combined((r1, p2), (r2, negated(p1)))
    determinant, unit = combined((p1, q2), (negated(p2), q1)), {(0, 0): one}
    curve = combined((g, g_), (combined((g, unit), (g_, unit)), determinant))
    builder.rows[_DEFINITIONS:] = [
        _products([(_Quantity(weight, {}), curve[powers]) for weight, powers in zip(weights, _POWERS, strict=True)])
        for weights in matrix
    ]
    plain = finished_homotopy(builder)
    return _AnyCognate(plain.program, plain.kind, resolution=plain.resolution._replace(of_clusters=_FINEST_CLUSTER))


def _products(pairs: Sequence[tuple[_Quantity, _Quantity]]) -> Row:
    """Their sum, with its gradient."""
    row = Row(Sum(), [Sum() for _ in range(_UNKNOWNS)])

    def add(total: Sum, left: Slot, right: Slot) -> None:
        if ONE_SLOT in (left, right):
            total.scaled.append((UNIT, left + right))
        else:
            total.products.append((left, right))

    for a, b in pairs:
        add(row.value, a.value, b.value)
        for varied, held in ((a, b), (b, a)):
            for unknown, slope in varied.slopes.items():
                add(row.gradient[unknown], slope, held.value)
    return row
