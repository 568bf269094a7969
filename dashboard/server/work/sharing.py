"""One scheduler for all the processes of a server.

The first process that has work takes a lock and hosts the scheduler. The others reach it through a Unix
socket in the server's private folder, with one connection for each job. If the host dies, the system frees
the lock, another process takes it, and each job queues its task again. A lone process needs none of this.
"""

import logging
import pickle
import socket
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from multiprocessing.connection import Client, Connection
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Any

from dashboard.server import siblings
from dashboard.server.work.scheduler import POLL_SECONDS, Scheduler
from dashboard.server.work.tasks import FINAL, Message, Priority, Report, Task

SCHEDULER = Scheduler()
"""This process's own. It stays unused while another process is the host."""

_CONNECTION_ATTEMPTS = 100
_log = logging.getLogger(__name__)
_election, _hosting = Lock(), Event()


def run_in_worker(
    work: Callable[[Report], object],
    send: Callable[[str, tuple], object],
    cancelled: Event,
    *,
    priority: Priority,
    keep_seconds: float,
) -> Any:
    """Wait for the result of `work`, or raise its error. If it is cancelled first, the result is None.

    `send` gets the work's reports, and ("place", (number,)) whenever its place in the queue changes.
    """
    with closing(_follow(Task.of(work, priority, keep_seconds), cancelled.is_set)) as messages:
        for kind, value in messages:
            if kind == "done":
                return pickle.loads(value)
            if kind == "failed":
                raise pickle.loads(value)
            send(kind, (value,) if kind == "place" else pickle.loads(value))
    return None


def _follow(task: Task, cancelled: Callable[[], bool]) -> Generator[Message, None, None]:
    for _ in range(_CONNECTION_ATTEMPTS):
        if _is_host():
            break
        try:
            with Client(_address(), "AF_UNIX") as host:
                host.send(task)
                while not cancelled():
                    if host.poll(POLL_SECONDS):
                        yield (message := host.recv())
                        if message[0] in FINAL:
                            break
            return
        except (EOFError, OSError):  # the host has died, or is not listening yet
            yield "place", 0
            time.sleep(POLL_SECONDS)
    else:
        _log.warning("Cannot reach the shared queue at %s, so this process runs its own.", _address())
        _hosting.set()
    yield from SCHEDULER.follow(task, cancelled)


def _is_host() -> bool:
    """Whether this process runs the scheduler. If no process does yet, this one starts it."""
    if not siblings.exist():
        return True
    with _election:
        if not _hosting.is_set() and siblings.try_lock("scheduler"):
            _hosting.set()
            Thread(target=_accept_jobs, daemon=True).start()
    return _hosting.is_set()


def _accept_jobs() -> None:
    Path(_address()).unlink(missing_ok=True)  # that of a host that has died
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(_address())
        listener.listen()
        while True:
            connection, _ = listener.accept()
            Thread(target=_relay, args=(Connection(connection.detach()),), daemon=True).start()


def _relay(job: Connection) -> None:
    """Run the task that another process sends, and pass its messages back.

    A job sends nothing after its task, so its connection becomes readable only when it is closed.
    """
    with suppress(EOFError, OSError), job, closing(SCHEDULER.follow(job.recv(), job.poll)) as messages:
        for message in messages:
            job.send(message)


def _address() -> str:
    return str(siblings.private_folder() / "queue")
