"""Gives work to the queue, and waits for its result.

Jobs of one process that have equal work wait together, so that each report and the result are received and
unpickled once. With a copy of a large export for each page of a class, sliders would stall for half a second.
"""

import pickle
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import closing
from threading import Event, Lock, Thread
from typing import Any

from dashboard.server.work.scheduler import POLL_SECONDS
from dashboard.server.work.sharing import follow
from dashboard.server.work.tasks import Priority, Report, Task

Listener = Callable[[str, tuple], object]

_lock = Lock()
_requests: dict[str, "_Request"] = {}  # by their task's key, while they are under way and wanted


def run_in_worker(
    work: Callable[[Report], object],
    send: Listener,
    cancelled: Event,
    *,
    priority: Priority,
    keep_seconds: float,
) -> Any:
    """Wait for the result of `work`, or raise its error. If it is cancelled first, the result is None.

    `send` gets the work's reports, and ("place", (number,)) whenever its place in the queue changes.
    """
    task = Task.of(work, priority, keep_seconds)
    with _lock:
        if task.key not in _requests:
            _requests[task.key] = _Request(task)
        request = _requests[task.key]
        request.listeners.append(send)
        for report in request.newest.items():
            send(*report)
    while not (cancelled.is_set() or request.outcome.done()):
        wait([request.outcome], POLL_SECONDS)
    request.leave(send)
    return None if cancelled.is_set() else request.outcome.result()


class _Request:
    """A task that this process has queued, and the jobs that wait for it."""

    def __init__(self, task: Task) -> None:
        self.listeners: list[Listener] = []
        self.newest: dict[str, tuple] = {}  # by kind of report, for jobs that join later
        self.outcome: Future[Any] = Future()
        self._task, self._closed = task, Event()
        Thread(target=self._settle, daemon=True).start()

    def leave(self, listener: Listener) -> None:
        """Stop reporting to a job. If it was the last, return once the task has been taken off the queue."""
        with _lock:
            self.listeners.remove(listener)
            if self.listeners:
                return
            self._close()
        wait([self.outcome])

    def _close(self) -> None:
        """Let no more jobs join. The caller must hold the lock."""
        if not self._closed.is_set():
            self._closed.set()
            del _requests[self._task.key]

    def _settle(self) -> None:
        try:
            self.outcome.set_result(self._receive())
        except BaseException as error:  # whatever went wrong, no job may be left waiting
            self.outcome.set_exception(error)
        with _lock:
            self._close()

    def _receive(self) -> Any:
        with closing(follow(self._task, self._closed.is_set)) as messages:
            for kind, value in messages:
                if kind == "done":
                    return pickle.loads(value)
                if kind == "failed":
                    raise pickle.loads(value)
                values = (value,) if kind == "place" else pickle.loads(value)
                with _lock:
                    self.newest[kind] = values
                    for send in self.listeners:
                        send(kind, values)
        return None
