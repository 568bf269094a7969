"""One scheduler for all the processes of a server.

The first process that has work takes a lock and hosts the scheduler. The others reach it through a Unix
socket in the server's private folder, with one connection for each task. If the host dies, the system frees
the lock, another process takes it, and each task is queued again. A lone process needs none of this.
"""

import logging
import socket
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from multiprocessing.connection import Client, Connection
from pathlib import Path
from threading import Event, Lock, Thread

from dashboard.server import siblings
from dashboard.server.work.scheduler import POLL_SECONDS, Scheduler
from dashboard.server.work.tasks import FINAL, Message, Task

SCHEDULER = Scheduler()
"""This process's own scheduler, which stays unused while another process is the host."""

_CONNECTION_ATTEMPTS = 100
_log = logging.getLogger(__name__)
_election, _hosting = Lock(), Event()


def follow(task: Task, cancelled: Callable[[], bool]) -> Generator[Message, None, None]:
    """Do as `Scheduler.follow` does, with the scheduler of whichever process is the host."""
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
    """Return whether this process runs the scheduler. If none does yet, this one starts it."""
    if not siblings.exist():
        return True
    with _election:
        if not _hosting.is_set() and siblings.try_lock("scheduler"):
            _hosting.set()
            Thread(target=_accept_tasks, daemon=True).start()
    return _hosting.is_set()


def _accept_tasks() -> None:
    Path(_address()).unlink(missing_ok=True)  # that of a host that has died
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(_address())
        listener.listen()
        while True:
            connection, _ = listener.accept()
            Thread(target=_relay, args=(Connection(connection.detach()),), daemon=True).start()


def _relay(sibling: Connection) -> None:
    """Run the task that another process sends, and pass its messages back.

    That process sends nothing after its task, so its connection becomes readable only when it is closed.
    """
    with (
        suppress(EOFError, OSError),
        sibling,
        closing(SCHEDULER.follow(sibling.recv(), sibling.poll)) as messages,
    ):
        for message in messages:
            sibling.send(message)


def _address() -> str:
    return str(siblings.private_folder() / "queue")
