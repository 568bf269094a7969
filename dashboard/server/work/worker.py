"""The program of a worker process. It reads orders from its standard input, and answers on its output.

It is told to "run" a task, and answers with the task's reports and then "done" or "failed". Told to "pause",
it answers "paused" at the task's next report. It may then be given other tasks to run, until it is told to
"resume" or to "stop" the paused one.
"""

import os
import pickle
import traceback
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any

import cloudpickle
import psutil

from dashboard.server.memory import release_memory
from dashboard.server.work.tasks import Message, Report
from wakecore.errors import WakecoreError

_NICENESS = 5
_GARBAGE_BYTES = 30 * 2**20


class _Stopped(BaseException):
    """Ends work that no page wants. It is not an Exception, so that the work's own handlers let it pass."""


class Worker:
    def __init__(self, orders: IO[bytes], answers: IO[bytes]) -> None:
        self._answers = answers
        self._orders: SimpleQueue[Message] = SimpleQueue()
        self._memory_after_collection = 0
        Thread(target=self._receive, args=(orders,), daemon=True).start()

    def serve(self) -> None:
        """Run tasks. This returns only when it was called by a paused task, which is to resume."""
        while True:
            order, value = self._orders.get()
            if order == "run":
                self._answer(*self._run(*value))
                self._collect_garbage()
            elif order == "resume":
                return
            elif order == "stop":
                raise _Stopped
            # Otherwise it was "pause", for a task that has ended in the meantime.

    def _run(self, pickled: bytes, alone: bool) -> Message:
        try:
            return "done", cloudpickle.dumps(pickle.loads(pickled)(Report(self._report, alone=alone)))
        except (Exception, _Stopped) as error:
            return "failed", _pickled_error(error)

    def _report(self, kind: str, values: tuple) -> None:
        self._answer(kind, cloudpickle.dumps(values))
        if not self._orders.empty():
            self._orders.get()  # "pause", the only order that a busy worker gets
            self._answer("paused", None)
            self.serve()

    def _answer(self, kind: str, value: Any) -> None:
        try:
            pickle.dump((kind, value), self._answers)
            self._answers.flush()
        except OSError:  # the server has ended
            os._exit(0)

    def _receive(self, orders: IO[bytes]) -> None:
        """Read the server's orders from the pipe.

        However the server ends, its end of the pipe closes. The worker then ends too, even in mid-task.
        """
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._orders.put(pickle.load(orders))
        os._exit(0)

    def _collect_garbage(self) -> None:
        """Free memory if the process has grown.

        Python schedules its own collections by the number of objects, and so overlooks a few large ones. A
        Matplotlib figure, for example, is a reference cycle that holds 11 MB of pixels.
        """
        process = psutil.Process()
        if process.memory_info().rss > self._memory_after_collection + _GARBAGE_BYTES:
            release_memory()
            self._memory_after_collection = process.memory_info().rss


def _pickled_error(error: BaseException) -> bytes:
    """Return the error in a form that the server can unpickle, whatever arguments its class takes."""
    if isinstance(error, WakecoreError):
        return pickle.dumps(WakecoreError(str(error)))
    trace = "".join(traceback.format_exception(error))
    with suppress(Exception):
        copy = pickle.loads(pickle.dumps(error))
        copy.add_note(trace)
        return pickle.dumps(copy)
    return pickle.dumps(RuntimeError(trace))


def main() -> None:
    if hasattr(os, "nice"):  # on Windows, the server sets the priority
        os.nice(_NICENESS)
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Keep the pipes away from libraries that print or read.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    Worker(orders, answers).serve()


if __name__ == "__main__":
    main()
