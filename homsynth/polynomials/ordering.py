"""Order a Jacobian's rows and columns so that elimination fills in few of its zeros.

A linkage has a few unknowns for each position, and a few that all positions share. Taking the shared ones first fills
the whole matrix, and taking them last fills almost none of it.
"""

from collections.abc import Sequence


def elimination_order(columns: Sequence[int]) -> tuple[list[int], list[int]]:
    """The rows and the columns. Each column is given as a bit mask of the rows in which it may be nonzero.

    The column with the fewest rows goes first. Any of those may become its pivot, so each takes in the others' columns,
    as in George and Ng, "Symbolic factorization for sparse Gaussian elimination with partial pivoting" (1987).
    """
    left, free = dict(enumerate(columns)), (1 << len(columns)) - 1
    row_order, column_order = [], []
    while left:
        column = min(left, key=lambda k: left[k].bit_count())
        rows = left.pop(column) or free
        # A total-degree start is diagonal, so its paths begin without a swap.
        row = column if rows >> column & 1 else (rows & -rows).bit_length() - 1
        free &= ~(1 << row)
        left = {k: (own | rows if own & rows else own) & free for k, own in left.items()}
        row_order.append(row)
        column_order.append(column)
    return row_order, column_order
