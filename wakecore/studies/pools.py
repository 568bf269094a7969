"""Executors for studies: processes on this machine, or a Dask cluster."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from threading import Lock, Thread
from typing import Any

import loky

from wakecore.errors import InputError, WakecoreError, short_repr

_IDLE_SECONDS = 300
# A worker uses one BLAS thread, and should not pay for starting one per core.
ONE_THREAD_ENVIRONMENT = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def usable_cores() -> int:
    """Return the cores that this process may use, within its affinity and its container's quota."""
    return loky.cpu_count()


class LocalPool(Executor):
    """Worker processes that start on first use, exit when idle, and are replaced if one dies.

    They neither fork nor import `__main__`, so threaded servers and scripts without a guard may use them.
    """

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._pool: loky.ProcessPoolExecutor | None = None
        self._lock = Lock()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future:
        with self._lock:
            if self._pool is not None:
                try:
                    return self._pool.submit(task, *arguments, **keywords)
                except BrokenExecutor:
                    self._pool.shutdown(wait=False)
            self._pool = loky.ProcessPoolExecutor(
                self.workers,
                timeout=_IDLE_SECONDS,
                initializer=_prepare_worker,
                initargs=(os.getpid(),),
                env=ONE_THREAD_ENVIRONMENT,
            )
            return self._pool.submit(task, *arguments, **keywords)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(wait=wait, kill_workers=cancel_futures)


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to the Dask scheduler at this address, such as "tcp://node:8786", and yield an executor.

    The scheduler and its workers need the same version of wakecore. Dask repeats a lost worker's tasks.

    Parameters
    ----------
    address : str

    Yields
    ------
    concurrent.futures.Executor
        For any study's `executor`, until the `with` block ends.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('a cluster needs Dask: run pip install ".[dask]" in wakecore\'s folder') from None
    # Without an address, Dask would quietly start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler's address must look like tcp://HOST:PORT, got {short_repr(address)}")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {short_repr(address)}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise WakecoreError("the cluster's workers keep dying: see their logs") from None


def _prepare_worker(parent: int) -> None:
    # Ctrl-C reaches every process of a terminal; only the study's own process should handle it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    """End this worker when its parent has gone, since a parent that is killed cannot shut it down."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
