"""What the tracker is told, what it remembers about each lane, and what it records about each path."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

# How a path ended.
GOING_ON = -1
LANDED = 0
"""Newton's method converged at the target, with a regular Jacobian."""
CIRCLED = 1
"""The Jacobian became singular, and loops round the end of the path gave its limit."""
DIVERGED = 2
FAILED = 3
NEEDS_PRECISION = 4
"""The Jacobian is too near to singular for doubles, and no verdict is due yet. The path goes on in double-double."""
LOOP_FAILED = 5
"""The end is known to be finite and singular, but the loop round it could not be followed."""

# What a lane is doing.
IDLE, TAKING_OFF, RESUMING, DESCENDING, CIRCLING = range(5)

CHECKPOINTS = (-6.0, -16.0)
"""Times at which every path leaves a fingerprint. Two equal ones show a jump, even onto a path that later diverges."""


class Care(NamedTuple):
    """How cautiously paths are followed."""

    error: float
    """The relative error that a prediction aims at."""
    contraction: float
    """The ratio of Newton's second correction to its first that a step aims at."""
    trust: float
    """The share of the series' radius of convergence that a step may use."""
    max_steps: int
    wide: bool = False
    """Whether the whole path is followed in double-double."""


class Resolution(NamedTuple):
    """The smallest relative changes of the coefficients whose effects on the roots must still be seen."""

    at_infinity: float = 1e-14
    """A change this small would bring a root in from infinity."""
    of_clusters: float = 1e-20
    """A change this small would split a singular root."""
    spread: float = 1e3
    """The ratio of the largest to the smallest coefficient in an equation. Roots may well be this large."""
    worst_condition: float = 1e27
    """Past this, a path gets its verdict whatever is left unseen. Double-double arithmetic can go little further."""
    loops: bool = True
    """Without loops, a path stops with NEEDS_PRECISION where it would begin one."""


CARE_LEVELS = (
    Care(error=6e-2, contraction=4e-2, trust=0.8, max_steps=1_500),
    Care(error=1e-3, contraction=3e-3, trust=0.4, max_steps=4_000),
    Care(error=1e-4, contraction=1e-3, trust=0.25, max_steps=6_000, wide=True),
)
"""Every path starts at the first level. One that fails, or meets another, is tracked again at the next.

The first level's error and trust take near the fewest steps on katsura-13, cyclic-7, dense quadrics and five linkage
systems, with no more jumps than half that error has. The other values are rules of thumb, as are the defaults of
`Resolution`.
"""

PATH_RECORD = np.dtype(
    [
        ("status", np.int32),
        ("steps", np.int32),
        ("time", np.float64),  # The last one reached.
        ("condition", np.float64),
        ("reach", np.float64),  # For a path that diverged: any root that it still hides is at least this large.
        ("escape_rate", np.float64),  # The power of 1 / s in its fastest coordinate.
        ("noise", np.float64),  # The relative error of the end.
        ("wide", np.bool_),  # Whether the path ended in double-double.
        ("fingerprints", np.complex128, len(CHECKPOINTS)),
        ("fingerprint_errors", np.float64, len(CHECKPOINTS)),  # Zero where the path ended before the checkpoint.
    ],
    align=True,
)

LANE_STATE = np.dtype(
    [
        ("phase", np.int64),
        ("path", np.int64),
        ("steps", np.int64),
        ("rejections", np.int64),  # In a row.
        ("checkpoint", np.int64),  # The next one.
        ("samples", np.int64),  # Taken on the Cauchy loop.
        ("at_goal", np.bool_),  # This step ends on a checkpoint or a sample.
        ("unbending", np.bool_),  # Each coordinate has settled on a power of s, and no term is rising to change that.
        ("time", np.complex128),
        ("next_time", np.complex128),
        ("loop_time", np.complex128),
        ("step", np.float64),
        ("radius", np.float64),
        ("condition", np.float64),
        ("land_after", np.float64),
    ],
    align=True,
)

Lane: TypeAlias = Any
"""One `LANE_STATE` record."""
