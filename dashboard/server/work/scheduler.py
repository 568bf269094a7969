"""The queue: which task runs on which worker, who is waiting for it, and the recent results."""

import os
import pickle
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import partial
from queue import Empty, SimpleQueue
from threading import Lock, Thread
from typing import NamedTuple

from cachetools import TLRUCache

from dashboard.server.work.process import WorkerProcess
from dashboard.server.work.tasks import FINAL, Message, Task
from wakecore.errors import WakecoreError

# A worker holds up to 500 MB, and a class is to be served within 2 GB.
DEFAULT_WORKERS = int(os.environ.get("WAKECORE_WORKERS", 2))
POLL_SECONDS = 0.1
_RESULT_BYTES = 64 * 2**20
_IDLE_SECONDS = 300
_SECONDS_TO_STOP = 20  # if unwanted work makes no report for this long, its worker is killed
_ATTEMPTS = 2


class _Result(NamedTuple):
    pickled: bytes
    keep_seconds: float


@dataclass(eq=False)
class _Entry:
    """A task that is waiting, running or paused, with an inbox for each follower that wants its result."""

    task: Task
    inboxes: list[SimpleQueue[Message]] = field(default_factory=list)
    newest: dict[str, object] = field(default_factory=dict)  # by kind of message, for later followers
    worker: "_Worker | None" = None
    attempts: int = 0

    @property
    def running(self) -> bool:
        return self.worker is not None and self.worker.busy and self.worker.stack[-1] is self

    def notify(self, kind: str, value: object) -> None:
        self.newest[kind] = value
        for inbox in self.inboxes:
            inbox.put((kind, value))


class _Worker:
    """The scheduler's record of one worker process.

    `stack` holds the entries that it has begun. It is `busy` with the last one; the others are paused.
    """

    def __init__(self, on_message: Callable[["_Worker", Message], object]) -> None:
        self.stack: list[_Entry] = []
        self.busy = self.pausing = False
        self.last_wanted = time.monotonic()
        self.process = WorkerProcess(partial(on_message, self))

    def order(self, order: str, value: object = None) -> None:
        self.busy, self.last_wanted = True, time.monotonic()
        self.process.send(order, value)

    def pause(self) -> None:
        if not self.pausing:
            self.pausing = True
            self.process.send("pause")


class Scheduler:
    """Runs tasks by priority and then in order of arrival, and equal tasks only once. Any thread may use it.

    Workers start when they are needed, and end when they have been idle for some minutes.
    """

    def __init__(self, most_workers: int = DEFAULT_WORKERS) -> None:
        self.most_workers = most_workers
        self._lock = Lock()
        self._entries: dict[str, _Entry] = {}  # by key, in order of arrival
        self._workers: list[_Worker] = []
        self._results: TLRUCache[str, _Result] = TLRUCache(
            _RESULT_BYTES,
            lambda _, result, now: now + result.keep_seconds,
            getsizeof=lambda result: len(result.pickled),
        )
        self._cleaner: Thread | None = None

    def follow(self, task: Task, cancelled: Callable[[], bool]) -> Generator[Message, None, None]:
        """Queue the task, and yield its messages until the final one, or until `cancelled()` is true."""
        inbox: SimpleQueue[Message] = SimpleQueue()
        entry = self._join(task, inbox)
        try:
            while not cancelled():
                try:
                    message = inbox.get(timeout=POLL_SECONDS)
                except Empty:
                    continue
                yield message
                if message[0] in FINAL:
                    return
        finally:
            if entry is not None:
                self._leave(entry, inbox)

    def _join(self, task: Task, inbox: SimpleQueue[Message]) -> _Entry | None:
        with self._lock:
            if (result := self._results.get(task.key)) is not None:
                inbox.put(("done", result.pickled))
                return None
            entry = self._entries.setdefault(task.key, _Entry(task))
            entry.inboxes.append(inbox)
            for message in entry.newest.items():
                inbox.put(message)
            self._dispatch()
            return entry

    def _leave(self, entry: _Entry, inbox: SimpleQueue[Message]) -> None:
        with self._lock:
            entry.inboxes.remove(inbox)
            self._dispatch()

    def _on_message(self, worker: _Worker, message: Message) -> None:
        kind, value = message
        with self._lock:
            if kind in ("progress", "preview"):
                worker.stack[-1].notify(kind, value)
                return
            if kind == "ended":
                self._recover_from_loss_of(worker)
            elif kind in FINAL:
                self._finish(worker.stack.pop(), kind, value)
            worker.busy = worker.pausing = False
            worker.last_wanted = time.monotonic()
            self._dispatch()

    def _finish(self, entry: _Entry, kind: str, value: bytes) -> None:
        entry.notify(kind, value)
        self._forget(entry)
        if kind == "done" and len(value) <= _RESULT_BYTES / 4:
            self._results[entry.task.key] = _Result(value, entry.task.keep_seconds)

    def _fail(self, entry: _Entry, cause: str) -> None:
        self._finish(entry, "failed", pickle.dumps(WakecoreError(cause)))

    def _forget(self, entry: _Entry) -> None:
        if self._entries.get(entry.task.key) is entry:
            del self._entries[entry.task.key]

    def _recover_from_loss_of(self, worker: _Worker) -> None:
        """Restart a dead worker's tasks on another, except a task that has now killed two workers."""
        if worker in self._workers:
            self._workers.remove(worker)
        for entry in worker.stack:
            if entry.running:
                entry.attempts += 1
            entry.worker = None
            if entry.attempts == _ATTEMPTS:
                self._fail(entry, "the process that did this work ended, perhaps for lack of memory")

    def _dispatch(self) -> None:
        """Assign waiting tasks to workers, and update each one's place in the queue, after every change."""
        self._drop_unwanted()
        waiting: list[_Entry] = []
        for entry in sorted(self._entries.values(), key=lambda entry: entry.task.priority):
            if not entry.inboxes:
                continue
            try:
                running = entry.running or self._start(entry)
            except OSError as error:
                self._fail(entry, f"the server could not start a process for this work: {error}")
                continue
            if not running:
                waiting.append(entry)
            if (place := 0 if running else len(waiting)) != entry.newest.get("place", 0):
                entry.notify("place", place)
        # Interrupt whatever is less urgent than the first task that has not begun.
        if first := next((entry for entry in waiting if entry.worker is None), None):
            for worker in self._workers:
                if worker.busy and worker.stack[-1].task.priority > first.task.priority:
                    worker.pause()

    def _drop_unwanted(self) -> None:
        """Remove the tasks that nobody waits for. One that has begun is first paused, and then stopped."""
        for entry in [entry for entry in self._entries.values() if not entry.inboxes]:
            if entry.worker is None:
                self._forget(entry)
            elif entry.running:
                entry.worker.pause()
            elif entry.worker.stack[-1] is entry:
                self._forget(entry)
                entry.worker.order("stop")

    def _start(self, entry: _Entry) -> bool:
        """Start or resume an entry if a worker is free for it, and return whether one was."""
        if entry.worker is not None:
            if on_top := entry.worker.stack[-1] is entry:
                entry.worker.order("resume")
            return on_top
        if (worker := self._free_worker()) is None:
            return False
        entry.worker = worker
        worker.stack.append(entry)
        alone = not any(other.inboxes for other in self._entries.values() if other is not entry)
        worker.order("run", (entry.task.pickled, alone))
        return True

    def _free_worker(self) -> _Worker | None:
        """Return an idle worker, or else a new one, or else a paused one. Return None if all are busy.

        The one used last comes first, since it is the likeliest to have the imports that the work needs.
        """
        free = [worker for worker in self._workers if not worker.busy]
        if all(worker.stack for worker in free) and len(self._workers) < self.most_workers:
            self._workers.append(_Worker(self._on_message))
            if self._cleaner is None:
                self._cleaner = Thread(target=self._clean_up_regularly, daemon=True)
                self._cleaner.start()
            return self._workers[-1]
        return max(free, key=lambda worker: (not worker.stack, worker.last_wanted), default=None)

    def _clean_up_regularly(self) -> None:
        """End the workers that are idle, or stuck in unwanted work, and drop old results."""
        while True:
            time.sleep(1)
            with self._lock:
                self._results.expire()
                for worker in list(self._workers):
                    if worker.stack and worker.stack[-1].inboxes:
                        worker.last_wanted = time.monotonic()
                    limit = _SECONDS_TO_STOP if worker.stack else _IDLE_SECONDS
                    if time.monotonic() - worker.last_wanted > limit:
                        self._workers.remove(worker)
                        worker.process.kill()
