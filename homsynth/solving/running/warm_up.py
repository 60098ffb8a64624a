"""Load the kernels that every run needs."""

import threading

import numpy as np

from homsynth.tracking.homotopy import Homotopy
from homsynth.tracking.state import CARE_LEVELS

_LOADED = threading.Event()


def load_kernels(homotopy: Homotopy) -> None:
    """Here, and not in a run's threads, so that Ctrl-C can reach the compiler."""
    if _LOADED.is_set():
        return
    nothing = np.zeros((0, homotopy.program.size), complex)
    homotopy.track(nothing, CARE_LEVELS[0])
    homotopy.refine(nothing, nothing.real)
    _LOADED.set()
