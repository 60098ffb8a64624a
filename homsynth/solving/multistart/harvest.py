"""Collect distinct nonsingular roots from rounds of descents, until there are as many as the census counts.

Each way of drawing starts leaves some roots rare, so a round mixes several. Those made from the roots in hand have the
right size in each coordinate, and keep what linear structure the roots share. Those from far out reach the large roots.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from homsynth.census.count import Census
from homsynth.solving.ends.endpoints import Endpoints, refine_guesses
from homsynth.solving.ends.equal_points import cluster
from homsynth.solving.multistart.descent import Complexes, descend, tabulated
from homsynth.solving.multistart.surplus import MOST_DIGITS, SurplusTest
from homsynth.solving.native import target_builder
from homsynth.solving.options import Progress, SolverOptions
from homsynth.solving.regeneration.ascent import Problem
from homsynth.solving.settling.case import is_real
from homsynth.tracking.homotopy import Homotopy

# Tuned on random 6R arms, matrix polynomials, Riccati equations, Stewart-Gough platforms and likelihood equations.
_STRIDE, _MOST_STEPS = 0.4, 100
_STARTS_PER_ROOT, _FEWEST_STARTS, _GROWTH = 3, 64, 0.4
"""A round has so many starts, or this share of all earlier ones."""
_NEAR, _FAR = (1.0, 10.0), (10.0, 1000.0)
_ALONG_LINES, _ALONG_RAYS, _ALONG_AXES = (0.5, 10.0), (3.0, 100.0), (1.0, 30.0)
"""The ranges of the random factors in each kind of start."""
_NOISE = 0.05
"""Lets a start leave a subspace that holds all the roots in hand."""
_PATIENCE, _FREE_STARTS = 40, 1000
"""The search ends when the starts since the last new root, times the roots missing, are so many times those before."""

_RESOLUTION = 1e-6
"""Ends that agree this closely are refined only once."""
_ROUND_COST = 5e5
_STEPS_PER_START, _CHUNK_COST = 30, 2e7
"""Threads and Ctrl-C act on chunks of this cost, in about nanoseconds."""


class Harvest:
    def __init__(self, problem: Problem, census: Census, options: SolverOptions) -> None:
        case, n = problem.case, len(problem.square)
        self.roots = Endpoints.none(n)
        self.steps = 0
        self._census, self._threads = census, options.thread_count
        self._table = tabulated(case.surplus or problem.scaled)
        self._target = Homotopy(target_builder(problem.scaled).build(), resolution=problem.resolution)
        self._surplus = SurplusTest(case.system, case.surplus) if case.surplus else None
        self._is_real = is_real(case.system)
        self._generator = np.random.default_rng([options.seed, 8])
        self._projection = self._generator.normal(size=(n, 2))
        self._seen: set[complex] = set()
        self._starts = self._fruitful_starts = self._rounds = 0

    @property
    def missing(self) -> int:
        return self._census.isolated_roots - len(self.roots.paths)

    @property
    def is_hopeless(self) -> bool:
        barren = self._starts - self._fruitful_starts
        if self.missing < 0 or (self._surplus and self._surplus.digits > MOST_DIGITS):
            return True
        if barren * self.missing > _PATIENCE * (self._fruitful_starts + _FREE_STARTS):
            return True
        return barren > self._fruitful_starts and max(self._census.multiplicities or [1]) > 1

    def go_on(self, work: float, show: Progress) -> None:
        """Until the roots are complete, or the work of all calls together reaches this."""
        count = self._census.isolated_roots
        while self.missing and self._work < work and not self.is_hopeless:
            show(count - self.missing, count)
            starts = self._drawn(max(_STARTS_PER_ROOT * count, _FEWEST_STARTS, int(_GROWTH * self._starts)))
            self._starts, self._rounds, before = self._starts + len(starts), self._rounds + 1, self.missing
            self._take_in(self._unseen(self._descended(starts)))
            if self.missing < before:
                self._fruitful_starts = self._starts
        if not self.missing:
            show(count, count)

    @property
    def _work(self) -> float:
        return self.steps * self._table.step_cost + self._rounds * _ROUND_COST

    def _drawn(self, count: int) -> Complexes:
        generator, known = self._generator, self.roots.points

        def normal(*shape: int) -> Complexes:
            return generator.normal(scale=0.5**0.5, size=(*shape, 2)).view(complex)[..., 0]

        def factors(sizes: tuple[float, float], columns: int) -> Complexes:
            return normal(count, columns) * np.exp(generator.uniform(np.log(sizes[0]), np.log(sizes[1]), (count, 1)))

        count, n = -(-count // (4 if len(known) > 1 else 2)), known.shape[1]
        far = factors(_FAR, n)
        if len(known) < 2:
            return np.concatenate([far, factors(_NEAR, n) * generator.lognormal(size=(count, n))])
        first, second = known[generator.integers(len(known), size=(2, count))]
        on_lines, on_rays = first + (second - first) * factors(_ALONG_LINES, 1), first * factors(_ALONG_RAYS, 1)
        blurred = np.concatenate([on_lines, on_rays]) * (1 + _NOISE * normal(2 * count, n))
        return np.concatenate([far, blurred, second * factors(_ALONG_AXES, n)])

    def _descended(self, starts: Complexes) -> Complexes:
        chunks = np.array_split(starts, 1 + int(len(starts) * _STEPS_PER_START * self._table.step_cost / _CHUNK_COST))
        work = partial(descend, self._table, stride=_STRIDE, most_steps=_MOST_STEPS)
        if self._threads == 1 or len(chunks) == 1:
            parts = list(map(work, chunks))
        else:
            work(starts[:0])  # Ctrl-C can reach the compiler only in this thread.
            with ThreadPoolExecutor(self._threads, thread_name_prefix="homsynth") as pool:
                parts = list(pool.map(work, chunks))
        self.steps += sum(steps for _, steps in parts)
        return np.concatenate([ends for ends, _ in parts])

    def _unseen(self, ends: Complexes) -> Complexes:
        """In a real system an end stands for its conjugate too."""
        across, along = ends.real @ self._projection[:, 0], ends.imag @ self._projection[:, 1]
        keys = np.round(np.arcsinh([across, np.abs(along) if self._is_real else along]) / _RESOLUTION)
        rows = {key: row for row, key in enumerate((keys[0] + 1j * keys[1]).tolist()) if key not in self._seen}
        self._seen.update(rows)
        return ends[list(rows.values())]

    def _take_in(self, guesses: Complexes) -> None:
        if not len(guesses):
            return
        found = self._new(refine_guesses(self._target, guesses))
        if self._surplus and len(found.paths):
            found = found.take(self._surplus.passes(found.points, self._table.jacobians(found.points)))
        if self._is_real:
            found = self._new(Endpoints.stack([found, found._replace(points=found.points.conj() + 0.0)]))
        roots = Endpoints.stack([self.roots, found])
        self.roots = roots._replace(paths=np.arange(len(roots.paths)))

    def _new(self, found: Endpoints) -> Endpoints:
        both, known = Endpoints.stack([self.roots, found]), len(self.roots.paths)
        return found.take(cluster(both.points, both.tolerances)[known:] == np.arange(known, len(both.paths)))
