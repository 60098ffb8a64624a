"""What the start systems share.

Each has a `name`, the `count` of its roots, and `add_to`, which adds the clock times its equations to a program.
Roots are made by index, so that none need be stored. `to_arrays` gives all that `from_arrays` needs to make the same
start again, with no search and whatever the random generator has become.
"""

import numpy as np
from numpy.typing import NDArray


class Counted:
    count: int
    mixed_volume = 0
    """With constant terms added, if a search has found it. It bounds the isolated roots, and may be below `count`."""


def random_phases(generator: np.random.Generator, shape: int | tuple[int, ...]) -> NDArray[np.complex128]:
    """Random numbers of modulus 1. They keep every path clear of singular points before its end."""
    return np.exp(2j * np.pi * generator.random(shape))
