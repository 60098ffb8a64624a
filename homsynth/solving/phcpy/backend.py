"""Let PHCpack track the paths. Its ends are then refined and judged here, like our own."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import BackendError, InputError
from homsynth.polynomials.expansion import Exponents
from homsynth.polynomials.scaling import ScaledSystem
from homsynth.polynomials.system import System
from homsynth.polynomials.text import format_monomial
from homsynth.solving.ends.endpoints import DIVERGED, FAILED, NONSINGULAR, SINGULAR, Endpoints, refine_guesses
from homsynth.solving.ends.equal_points import cluster
from homsynth.solving.native import target_builder
from homsynth.solving.options import SolverOptions
from homsynth.solving.own_start import StartSystem
from homsynth.solving.phcpy.process import ask_phcpy
from homsynth.solving.running.progress import search_reporter
from homsynth.solving.running.runs import Run
from homsynth.solving.start_choice import REGENERATION, choose_start
from homsynth.starts.polyhedral import PolyhedralStart
from homsynth.tracking.homotopy import Homotopy

# Take the thresholds and factors here as rules of thumb: what they were tuned on is not on record.
_FAR = 30.0
_SINGULAR_ACCURACY = 1e-5
_ARRIVED = 0.99
_NEARLY_ARRIVED = 0.8
"""Values of PHCpack's t."""
_LEAST_SIZE = 0.1
"""Of a singular end's coordinate."""
_SINGULAR_RESIDUAL = 1e-8


def run_phcpy(
    system: System, scaled: ScaledSystem, choice: object, options: SolverOptions, generator: np.random.Generator
) -> tuple[Run, str]:
    """ "auto" and "polyhedral" use PHCpack's black box. The other choices have it track from our start system."""
    if isinstance(choice, StartSystem):
        raise InputError("The phcpy backend cannot track from a StartSystem. Use the native backend.")
    if choice == REGENERATION:
        raise InputError("The phcpy backend cannot solve by regeneration. Use the native backend.")
    # PHCpack misreads names that begin with e or i.
    names = tuple(f"x{k + 1}" for k in range(len(system)))
    target = [{exponents: high for exponents, (high, _) in polynomial.items()} for polynomial in scaled.polynomials]
    request = {"names": names, "seed": options.seed % 2**31, "target": _texts(target, names)}
    name = "phcpy"
    if choice not in ("auto", "polyhedral"):
        with search_reporter(options.progress) as report:
            start = choose_start(system, choice, generator, options.max_paths, report=report)
        assert not isinstance(start, PolyhedralStart)
        roots = start.roots(np.arange(start.count))
        request |= {"start": _texts(start.expanded(), names), "roots": np.dstack([roots.real, roots.imag]).tolist()}
        name = start.name
    homotopy = Homotopy(target_builder(scaled).build())
    try:
        ends = ask_phcpy(request)
    except KeyboardInterrupt:
        return _judge(homotopy, [], interrupted=True), name
    if "roots" in request and len(ends) != len(roots):
        raise BackendError(f"phcpy returned {len(ends)} ends for {len(roots)} paths.")
    return _judge(homotopy, ends if "roots" in request else _one_for_each_path(ends), interrupted=False), name


def _texts(polynomials: list[dict[Exponents, complex]], names: tuple[str, ...]) -> list[str]:
    """PHCpack numbers unknowns by first appearance, in each system anew, so each begins by naming them in order."""
    texts = [_text(polynomial, names) for polynomial in polynomials]
    texts[0] = "".join(f"{name} - {name} + " for name in names) + texts[0]
    return texts


def _text(polynomial: Mapping[Exponents, complex], names: tuple[str, ...]) -> str:
    terms = (
        f"({c.real:.17E}{c.imag:+.17E}*i)" + (f"*{format_monomial(e, names)}" if any(e) else "")
        for e, c in polynomial.items()
    )
    return " + ".join(terms) + ";"


def _one_for_each_path(ends: list[dict]) -> list[dict]:
    """The black box lists a multiple root once."""
    return [{**end, "t": 1.0} for end in ends for _ in range(max(end["multiplicity"], 1))]


def _judge(homotopy: Homotopy, ends: list[dict], interrupted: bool) -> Run:
    paths = np.arange(len(ends))
    parts = np.array([end["point"] for end in ends], float).reshape(len(ends), homotopy.program.size, 2)
    finite = np.isfinite(parts).all(axis=(1, 2))
    points = np.where(finite[:, None, None], parts, 0.0).view(complex)[..., 0]
    progress = np.array([end["t"] for end in ends], float)
    arrived, size = finite & (progress > _ARRIVED), np.abs(points).max(axis=1, initial=0)
    far = size > _FAR
    # PHCpack gives a path up once it is large, which may be well before its end.
    verdicts = np.where((arrived & far) | ((progress > _NEARLY_ARRIVED) & (size > _FAR**2)), DIVERGED, FAILED)

    regular = refine_guesses(homotopy, points)
    regular = regular.take(arrived[regular.paths])
    labels = cluster(regular.points, regular.tolerances)
    verdicts[regular.paths] = np.where(labels == np.arange(len(labels)), NONSINGULAR, FAILED)
    singular = _singular_ends(homotopy, points, np.setdiff1d(paths[arrived & ~far], regular.paths))
    verdicts[singular.paths] = SINGULAR
    endpoints = Endpoints.join([regular.take(verdicts[regular.paths] == NONSINGULAR), singular])
    return Run(verdicts.astype(np.int8), endpoints, 0, interrupted)


def _singular_ends(homotopy: Homotopy, points: NDArray, rows: NDArray[np.int64]) -> Endpoints:
    sizes = np.abs(points[rows]) + _LEAST_SIZE
    rows = rows[homotopy.refine(points[rows], sizes).residual < _SINGULAR_RESIDUAL]
    points = points[rows]
    errors = _SINGULAR_ACCURACY * (np.abs(points) + _LEAST_SIZE)
    for part in (points.real, points.imag):
        part[np.abs(part) <= errors] = 0.0
    return Endpoints(rows, points, errors, np.ones(len(rows), bool), np.full(len(rows), np.inf))
