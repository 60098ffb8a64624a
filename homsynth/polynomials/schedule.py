"""Lay out a program's nodes in the order that the processor runs fastest.

Nodes that do not depend on each other, and have about as many terms, form a block. Its sums are taken side by side, so
none waits for its own last term, and they share the cost of the loops. Short nodes are padded with zeros, and a short
block repeats its last node. Real coefficients take half the work of complex ones, so they have a loop of their own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BLOCK = 4

Indices = NDArray[np.int64]


class Nodes(NamedTuple):
    """Nodes, and their two kinds of term in the order of the nodes that own them."""

    targets: Indices
    """The slot that each node fills."""
    sections: Indices
    levels: Indices
    """Within a section, a node reads only from nodes of lower levels."""
    scaled_owners: Indices
    operands: Indices
    numbers: Indices
    """The row of each scaled term's coefficient."""
    product_owners: Indices
    factors: Indices


class Schedule(NamedTuple):
    """The terms of a block's nodes take turns."""

    sections: NDArray[np.int32]
    """The first block of each section, and the end of the last."""
    bounds: NDArray[np.int32]
    """For each block, where its real, its complex and its product terms begin."""
    targets: NDArray[np.int32]
    operands: NDArray[np.int32]
    coefficients: NDArray[np.complex128]
    remainders: NDArray[np.complex128]
    factors: NDArray[np.int32]


def scheduled(nodes: Nodes, section_count: int, numbers: NDArray[np.complex128], zero_slot: int) -> Schedule:
    """`numbers` has a row for each coefficient: its double and its remainder."""
    count, is_complex = len(nodes.targets), np.any(numbers[nodes.numbers].imag, axis=1)
    kinds = np.flatnonzero(~is_complex), np.flatnonzero(is_complex)
    owners = *(nodes.scaled_owners[terms] for terms in kinds), nodes.product_owners
    lengths = np.stack([np.bincount(each, minlength=count) for each in owners], axis=1)
    members = _blocks(nodes, lengths)
    room = BLOCK * lengths[members].max(axis=1)
    bounds = np.zeros((len(members) + 1, 3), np.int64)
    bounds[1:, 0], bounds[1:, 2] = np.cumsum(room[:, 0] + room[:, 1]), np.cumsum(room[:, 2])
    bounds[:-1, 1] = bounds[:-1, 0] + room[:, 0]

    def placed(kind: int) -> tuple[Indices, Indices]:
        """The place of each term, and its number among those of its kind."""
        own = lengths[:, kind]
        seats = own[members].ravel()
        rank = np.arange(seats.sum()) - np.repeat(np.cumsum(seats) - seats, seats)
        firsts = (bounds[:-1, kind, None] + np.arange(BLOCK)).ravel()
        return np.repeat(firsts, seats) + BLOCK * rank, np.repeat((np.cumsum(own) - own)[members].ravel(), seats) + rank

    operands, values = np.full(bounds[-1, 0], zero_slot, np.int32), np.zeros((2, bounds[-1, 0]), complex)
    for kind, terms in enumerate(kinds):
        places, chosen = placed(kind)
        operands[places], values[:, places] = nodes.operands[terms[chosen]], numbers[nodes.numbers[terms[chosen]]].T
    factors = np.full((bounds[-1, 2], 2), zero_slot, np.int32)
    places, chosen = placed(2)
    factors[places] = nodes.factors[chosen]
    sections = np.searchsorted(nodes.sections[members[:, 0]], np.arange(section_count + 1))
    tables = (table.astype(np.int32) for table in (sections, bounds, nodes.targets[members]))
    return Schedule._make((*tables, operands, *values, factors))


def _blocks(nodes: Nodes, lengths: Indices) -> Indices:
    """A row of nodes for each block."""
    order = np.lexsort((*lengths.T, nodes.levels, nodes.sections))
    stage = (nodes.sections * (nodes.levels.max() + 1) + nodes.levels)[order]
    firsts, lasts = np.searchsorted(stage, stage), np.searchsorted(stage, stage, "right") - 1
    leaders = np.flatnonzero((np.arange(len(order)) - firsts) % BLOCK == 0)
    return order[np.minimum(leaders[:, None] + np.arange(BLOCK), lasts[leaders, None])]
