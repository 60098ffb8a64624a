"""Extend a program by the nodes that give the Taylor coefficients of its values along a path.

Order k of a slot lies k strides after it. Outer nodes and values keep no past, so all their orders share one place.
Each order takes two sections. The first sums what is known while that order of the unknowns still counts as zero, which
leaves a linear system for it. The second brings the inner nodes up to date. Terms that are always zero are left out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from homsynth.polynomials.schedule import Nodes

ORDER = 4
"""The highest Taylor coefficient that the predictor uses."""

# The sections of a program's schedule. Order k has those numbered SERIES + 2 (k - 1), and the next.
FIXED, VALUES, JACOBIAN, SERIES = range(4)
SECTION_COUNT = SERIES + 2 * ORDER

Flags = NDArray[np.bool_]


class Dependence(NamedTuple):
    """For each slot."""

    timed: Flags
    """It changes along the path even where the unknowns stand still."""
    varying: Flags
    """It depends on the unknowns."""
    curved: Flags
    """It does so through a product of two slots that each do."""


def with_series(nodes: Nodes, slots: Dependence, first_outer: int, values: slice) -> Nodes:
    """The nodes must fill the last slots of a stride, in order."""
    stride, targets = len(slots.timed), nodes.targets
    steps = np.where(np.arange(stride) < first_outer, stride, 0)
    changing = slots.timed | slots.varying
    # A row for each new section.
    orders, is_update = np.arange(2 * ORDER) // 2 + 1, (np.arange(2 * ORDER) % 2 == 1)[:, None]
    nonzero = np.where(is_update, changing, slots.timed | slots.curved & (orders[:, None] > 1))
    needed = np.where(is_update, slots.varying & (steps > 0) & (orders[:, None] < ORDER), nonzero)
    needed[::2, values], needed[:, values.stop :] = True, False
    needed = needed[:, targets]
    numbers = len(targets) - 1 + np.cumsum(needed).reshape(needed.shape)
    has_order = np.zeros((2 * ORDER, stride, ORDER + 1), bool)
    has_order[:] = changing[:, None] & (np.arange(ORDER + 1) < orders[:, None])[:, None]
    has_order[:, :, 0], has_order[np.arange(2 * ORDER), :, orders] = True, nonzero
    rest = orders[:, None] - np.arange(ORDER + 1)
    has_rest = np.take_along_axis(has_order, rest[:, None], axis=2) & (rest >= 0)[:, None]

    sections, own = np.nonzero(needed)
    scaled_in, scaled = np.nonzero(needed[:, nodes.scaled_owners] & nonzero[:, nodes.operands])
    left, right = nodes.factors.T
    product_in, products, ks = np.nonzero(
        needed[:, nodes.product_owners, None] & has_order[:, left] & has_rest[:, right]
    )
    series = Nodes(
        targets=targets[own] + orders[sections] * steps[targets[own]],
        sections=SERIES + sections,
        levels=nodes.levels[own],
        scaled_owners=numbers[scaled_in, nodes.scaled_owners[scaled]],
        operands=nodes.operands[scaled] + orders[scaled_in] * steps[nodes.operands[scaled]],
        numbers=nodes.numbers[scaled],
        product_owners=numbers[product_in, nodes.product_owners[products]],
        factors=nodes.factors[products] + stride * np.stack([ks, orders[product_in] - ks], axis=1),
    )
    return Nodes._make(map(np.concatenate, zip(nodes, series, strict=True)))
