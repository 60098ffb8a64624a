"""Order a Jacobian's rows and columns so that elimination fills in few of its zeros.

A linkage has a few unknowns for each position, and a few that all positions share. Taking the shared ones first fills
the whole matrix, and taking them last fills almost none of it.
"""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Ordering(NamedTuple):
    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    """The equations and the unknowns, as the Jacobian has them."""
    bounds: NDArray[np.int32]
    candidates: NDArray[np.int32]
    """From bounds[k] to bounds[k + 1], the rows below row k that may be nonzero in column k or in its partner.

    Elimination takes columns 0 and 1 as partners, then 2 and 3, and so on.
    """


def elimination_order(columns: Sequence[int]) -> Ordering:
    """Each column is given as a bit mask of the rows in which it may be nonzero.

    The column with the fewest rows goes first. Any of those may become its pivot, so each takes in the others' columns,
    as in George and Ng, "Symbolic factorization for sparse Gaussian elimination with partial pivoting" (1987).
    """
    n = len(columns)
    left, free = dict(enumerate(columns)), (1 << n) - 1
    row_order, column_order, touched = [], [], []
    while left:
        column = min(left, key=lambda k: left[k].bit_count())
        rows = left.pop(column) or free
        # A total-degree start is diagonal, so its paths begin without a swap.
        row = column if rows >> column & 1 else (rows & -rows).bit_length() - 1
        free &= ~(1 << row)
        left = {k: (own | rows if own & rows else own) & free for k, own in left.items()}
        row_order.append(row)
        column_order.append(column)
        touched.append(rows)
    pairs = ((touched[k], touched[min(k ^ 1, n - 1)]) for k in range(n))
    below = [[i for i in range(k + 1, n) if (a | b) >> row_order[i] & 1] for k, (a, b) in enumerate(pairs)]
    tables = row_order, column_order, accumulate(map(len, below), initial=0), chain.from_iterable(below)
    return Ordering._make(np.fromiter(table, np.int32) for table in tables)
