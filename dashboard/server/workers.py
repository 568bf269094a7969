"""Processes for heavy work. At their low priority, they take neither the GIL nor a core from a slider.

Each of them imports this file, which must therefore not import Panel.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from concurrent.futures import BrokenExecutor, Executor
from multiprocessing import Pipe
from threading import Event
from typing import Any, TypeVar

from wakecore.errors import WakecoreError
from wakecore.studies.pools import LocalPool, usable_cores

T = TypeVar("T")
Send = Callable[[str, tuple], object]

_NICENESS = 10
_POLL_SECONDS = 0.02
_SECONDS_TO_STOP = 5  # after which a cancelled worker is ended, at the price of starting another

POOL: Executor = LocalPool(min(usable_cores(), 8), niceness=_NICENESS)
"""For work that comes in many small tasks, as a study's does. All pages share it."""
_named: dict[Hashable, Executor] = defaultdict(lambda: LocalPool(1, niceness=_NICENESS))
_busy: set[Hashable] = set()


class JobCancelled(WakecoreError):
    """Raised inside work that is no longer wanted."""


class Report:
    """How work speaks to its page. Each call raises if the job has been cancelled, and so ends the work."""

    def __init__(self, send: Send, cancelled: Callable[[], bool]) -> None:
        self._send, self._cancelled = send, cancelled

    def __call__(self, *values: Any) -> None:
        """Pass these to the job's `progress`."""
        self._pass("progress", values)

    def preview(self, *values: Any) -> None:
        """Pass a partial result to the job's `preview`."""
        self._pass("preview", values)

    def _pass(self, kind: str, values: tuple) -> None:
        if self._cancelled():
            raise JobCancelled("cancelled")
        self._send(kind, values)


def in_worker(name: Hashable, work: Callable[[Report], T], send: Send, cancelled: Event) -> T:
    """Do `work` in the process of this name, which keeps its imports and caches for the next."""
    worker, (here, there) = _named[name], Pipe()
    with here, there:
        future, deadline = worker.submit(_work_there, work, there), None
        _busy.add(name)
        future.add_done_callback(lambda _: _busy.discard(name))
        while not future.done():
            if here.poll(_POLL_SECONDS):
                send(*here.recv())
            if cancelled.is_set() and deadline is None:
                here.send("stop")
                deadline = time.monotonic() + _SECONDS_TO_STOP
            if deadline is not None and time.monotonic() > deadline:
                worker.shutdown(cancel_futures=True)
                raise JobCancelled("cancelled")
    try:
        return future.result()
    except BrokenExecutor as error:
        raise WakecoreError("the process that did this work ended, perhaps for lack of memory") from error


def stop_workers() -> None:
    """Python would wait for their work before it ends. Idle ones get the time to clean up."""
    POOL.shutdown(cancel_futures=True)
    for name, worker in list(_named.items()):
        worker.shutdown(cancel_futures=name in _busy)


def _work_there(work: Callable[[Report], T], pipe: Any) -> T:
    with pipe:
        return work(Report(lambda *message: pipe.send(message), pipe.poll))
