"""The server's side of a worker process: starting it, and the pipes to and from it."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any

from dashboard.server.work.tasks import Message
from wakecore.studies.pools import ONE_THREAD_ENVIRONMENT, usable_cores

_MOST_CORES_FOR_A_STUDY = 8

# In a process group of its own, a worker does not get the terminal's Ctrl+C.
if sys.platform == "win32":
    _DETACHED = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    }
else:
    _DETACHED: dict[str, Any] = {"process_group": 0}


class WorkerProcess:
    """Runs `worker.py`. A thread passes each answer to `on_message`, and finally ("ended", None)."""

    def __init__(self, on_message: Callable[[Message], object]) -> None:
        environment = os.environ | ONE_THREAD_ENVIRONMENT
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        environment["LOKY_MAX_CPU_COUNT"] = str(min(usable_cores(), _MOST_CORES_FOR_A_STUDY))
        command = [sys.executable, "-P", "-m", "dashboard.server.work.worker"]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **_DETACHED
        )
        self._orders: SimpleQueue[Message | None] = SimpleQueue()
        Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        Thread(target=self._read, args=(self._process.stdout, on_message), daemon=True).start()

    def send(self, order: str, value: object = None) -> None:
        """Send an order to the worker. This never blocks, however large the value is."""
        self._orders.put((order, value))

    def kill(self) -> None:
        self._process.kill()

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (order := self._orders.get()) is not None:
                pickle.dump(order, pipe)
                pipe.flush()

    def _read(self, pipe: IO[bytes], on_message: Callable[[Message], object]) -> None:
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
                while True:
                    on_message(pickle.load(pipe))
        finally:  # after an unexpected error too, or the worker's tasks would wait for ever
            self._orders.put(None)
            self.kill()
            self._process.wait()
            on_message(("ended", None))
