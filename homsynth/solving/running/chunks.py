"""Share out chunks of paths. Threads, clusters, checkpoints, progress and Ctrl-C all act here."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from homsynth._errors import HomsynthError
from homsynth.solving.ends.endpoints import Tracked
from homsynth.solving.options import SolverOptions
from homsynth.solving.running.checkpoints import round_name
from homsynth.solving.running.cluster import ThreadCount, remote_submitter
from homsynth.solving.running.salvage import Target
from homsynth.tracking.homotopy import new_stop_flag

Indices = NDArray[np.int64]
Work = Callable[[Indices, Indices], Tracked]
"""Tracks a chunk's paths, unless the stop flag is set."""

_SMALLEST_CHUNK = 32
_LARGEST_CHUNK = 512
_LARGEST_EASY_CHUNK, _TERMS_IN_A_CHUNK, _FEWEST_EASY_CHUNKS = 4096, 500_000, 8
"""A chunk costs a millisecond besides its paths, which is as much as 300 paths of a small family take."""
_HEARTBEAT_SECONDS = 0.2


def track_in_chunks(
    work: Work,
    paths: range | Indices,
    options: SolverOptions,
    identity: Callable[[], Any],
    collect: Callable[[Tracked], None],
    report: Callable[[int], None] = lambda done: None,
    target: Target | None = None,
    is_brief: bool = False,
) -> bool:
    """`collect` each outcome, in any order, and say whether Ctrl-C came first.

    `identity` names this work, by values that are the same on every machine. A round that follows all paths of a
    homotopy gives its `target`, so that the roots in a checkpoint's old logs can be verified and kept. Work that
    `is_brief` needs no thread of its own for Ctrl-C to be seen in time.
    """
    checkpoint = options.checkpoint
    name = round_name((identity(), paths)) if checkpoint else ""
    recorded = np.zeros(paths[-1] + 1 if checkpoint and len(paths) else 0, bool)
    parts = checkpoint.load(name, len(paths), target, lambda few: work(few, new_stop_flag())) if checkpoint else ()
    for part in parts:
        if not recorded[part.summaries["path"]].any():  # Two runs that shared the folder may both have recorded it.
            recorded[part.summaries["path"]] = True
            collect(part)
    done = int(np.count_nonzero(recorded))
    if done == len(paths):
        return False
    if checkpoint:
        checkpoint.tell_once()
    stop = new_stop_flag()
    running: set[Future[Tracked]] = set()
    stays_here = is_brief and (options.thread_count == 1 or len(paths) <= _SMALLEST_CHUNK)
    try:
        with _submitter(work, options, stop, stays_here) as (submit, threads):
            chunks = _split(paths, threads(), target)
            if done:
                chunks = filter(len, (chunk[~recorded[chunk]] for chunk in chunks))
            while True:
                running.update(map(submit, islice(chunks, max(2 * threads() - len(running), 0))))
                if not running:
                    return False
                for future in wait(running, _HEARTBEAT_SECONDS, FIRST_COMPLETED).done:
                    running.remove(future)
                    part = _outcome(future, options)
                    if checkpoint:
                        checkpoint.append(name, part)
                    collect(part)
                    done += len(part.summaries)
                report(done)
    except KeyboardInterrupt:
        # What the stopped chunks found is shown but not recorded, since their second looks at a path were cut off.
        for future in running:
            if future.done() and not future.cancelled() and not future.exception():
                collect(future.result())
        return True


def _split(paths: range | Indices, threads: int, target: Target | None) -> Iterator[Indices]:
    """Chunks large enough to keep the lanes full, and small enough to share out evenly."""
    share = len(paths) if threads == 1 else -(-len(paths) // (3 * threads))
    size = min(max(share, _SMALLEST_CHUNK), _LARGEST_CHUNK)
    if target and len(target.homotopy.constants) > 1:
        terms = len(target.homotopy.program.operands) + len(target.homotopy.program.factors)
        size = max(size, min(_TERMS_IN_A_CHUNK // terms, share // _FEWEST_EASY_CHUNKS, _LARGEST_EASY_CHUNK))
    for first in range(0, len(paths), size):
        yield np.asarray(paths[first : first + size], np.int64)


@contextmanager
def _submitter(
    work: Work, options: SolverOptions, stop: Indices, stays_here: bool
) -> Iterator[tuple[Callable[[Indices], Future], Callable[[], int]]]:
    """A function that starts a chunk, and one that says how many can run at once just now."""
    if options.cluster is not None:
        with remote_submitter(options.cluster, work) as submit:
            yield submit, ThreadCount(options.cluster)
        return
    if stays_here:
        yield lambda chunk: _finished(work(chunk, stop)), lambda: 1
        return
    pool = ThreadPoolExecutor(options.thread_count, thread_name_prefix="homsynth")
    try:
        yield lambda chunk: pool.submit(work, chunk, stop), lambda: options.thread_count
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)


def _finished(part: Tracked) -> Future[Tracked]:
    future = Future[Tracked]()
    future.set_result(part)
    return future


def _outcome(future: Future[Tracked], options: SolverOptions) -> Tracked:
    try:
        return future.result()
    except (Exception, CancelledError) as error:
        if options.cluster is None or isinstance(error, HomsynthError):
            raise
        raise HomsynthError(f"The cluster could not track a chunk: {type(error).__name__}: {error}") from error
