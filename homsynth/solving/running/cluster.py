"""Send chunks to a Dask cluster. The workers run the same function on them as threads here would."""

import asyncio
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any
from weakref import WeakSet

import numpy as np

from homsynth._errors import HomsynthError, InputError
from homsynth.tracking.homotopy import new_stop_flag

_SECONDS_TO_CONNECT = 3
_SECONDS_FOR_A_WORKER = 30
_SECONDS_BETWEEN_COUNTS = 0.5


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """The caller's own client, which stays open, or a new one for an address."""
    try:
        import distributed
    except ImportError:
        raise InputError("A scheduler needs the extra `cluster`: pip install 'homsynth[cluster]'.") from None
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler:
        raise InputError(f"scheduler must be an address or a distributed.Client, but it is {scheduler!r}.")
    try:
        client = distributed.Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"The scheduler {scheduler} cannot be reached: {str(error).rstrip('.')}.") from None
    with client:
        yield client


class ThreadCount:
    """Counts the threads of a cluster whose workers come and go. While it has none, a call waits for one."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._count, self._due = 0, time.monotonic()

    def __call__(self) -> int:
        if time.monotonic() < self._due:
            return self._count
        deadline = time.monotonic() + _SECONDS_FOR_A_WORKER
        while not (count := self._ask()):
            if time.monotonic() > deadline:
                raise HomsynthError(f"The cluster has had no worker for {_SECONDS_FOR_A_WORKER} seconds.")
            time.sleep(_SECONDS_BETWEEN_COUNTS)
        self._count, self._due = count, time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return count

    def _ask(self) -> int:
        with _scheduler_needed():
            return sum(self._client.nthreads().values())


@contextmanager
def _scheduler_needed() -> Iterator[None]:
    """What a client raises once its scheduler is gone depends on the moment and on Dask's version."""
    try:
        yield
    except Exception as error:
        raise HomsynthError(f"The cluster's scheduler no longer answers: {type(error).__name__}: {error}") from error


@contextmanager
def remote_submitter(client: Any, work: Callable[..., Any]) -> Iterator[Callable[[Any], Future]]:
    import cloudpickle

    # As the result of a task, and not as scattered data, the work is made again when the worker that held it dies.
    # As plain bytes, its arrays arrive writable, and so match the kernels that were compiled.
    packed = cloudpickle.dumps(work, protocol=4)
    with _scheduler_needed():
        shared = client.submit(bytes, packed, pure=False)
    futures = WeakSet[Future]()

    def submit(chunk: Any) -> Future:
        with _scheduler_needed():
            remote = client.submit(_run, shared, chunk, pure=False)
            futures.add(future := asyncio.run_coroutine_threadsafe(_awaited(remote), client.loop.asyncio_loop))
        return future

    try:
        yield submit
    finally:
        with suppress(HomsynthError), _scheduler_needed():  # With no scheduler, nothing is left to cancel.
            for future in list(futures):
                future.cancel()


async def _awaited(remote: Any) -> Any:
    """Dask's own executor mistakes a result for an error if its worker is lost just after handing it over."""
    try:
        return await remote
    finally:
        remote.release()


def _run(work: bytes, chunk: Any) -> Any:
    return _unpacked(work)(np.array(chunk), new_stop_flag())


@lru_cache(maxsize=2)
def _unpacked(work: bytes) -> Callable[..., Any]:
    return pickle.loads(work)  # noqa: S301 - it comes from the client, which Dask trusts to send code
