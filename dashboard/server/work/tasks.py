"""A piece of work as it travels to a worker, and the reports that come back."""

import hashlib
import marshal
import pickle
from collections.abc import Callable
from enum import IntEnum
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple
from uuid import uuid4

import cloudpickle

from wakecore import Scenario

Message = tuple[str, Any]
"""("place", number in the queue), or "progress", "preview", "done" or "failed" with a pickle."""

FINAL = ("done", "failed")


class Priority(IntEnum):
    """More urgent work goes first, and interrupts less urgent work at that work's next report."""

    QUICK = 0  # about a second: an export, a small file, farm or study
    NORMAL = 1  # some seconds: a fit, a large file, a real farm at its own spacing
    LONG = 2  # a farm's curves, a large study


class Report:
    """Lets work tell its pages about its progress.

    Each call may pause for more urgent work, and ends the work if no page wants it any more. `executor` is
    for a study's argument of that name: it allows extra processes only if the server had no other work.
    """

    def __init__(self, send: Callable[[str, tuple], object], *, alone: bool = False) -> None:
        self._send = send
        self.executor = None if alone else 1

    def __call__(self, *values: Any) -> None:
        """Pass these values to the job's `progress`."""
        self._send("progress", values)

    def preview(self, *values: Any) -> None:
        """Pass a partial result to the job's `preview`. Only the newest may arrive."""
        self._send("preview", values)


class Task(NamedTuple):
    """Pickled work. Tasks with the same `key` give the same result, so only one of them is run.

    The result is then kept for `keep_seconds`, for equal tasks that come later.
    """

    key: str
    pickled: bytes
    priority: Priority
    keep_seconds: float

    @classmethod
    def of(cls, work: Callable[[Report], object], priority: Priority, keep_seconds: float) -> "Task":
        return cls(fingerprint(work) or uuid4().hex, cloudpickle.dumps(work), priority, keep_seconds)


def fingerprint(work: object) -> str | None:
    """Return a hash of a function and all the values that it holds, or None if those contain a cycle.

    Hashing the pickle itself would not do: it also records which of two equal values are the same object.
    """
    digest = hashlib.sha256()
    pickler = _ValuePickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True  # writes a value out each time that it occurs
    try:
        pickler.dump(work)
    except (pickle.PicklingError, AttributeError, RecursionError, ValueError):
        return None
    return digest.hexdigest()


class _ValuePickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value) is Scenario:  # without its name, in which Param numbers the instances
            return Scenario, (sorted((value.param.values() | {"name": ""}).items()),)
        if isinstance(value, FunctionType) and "<" in value.__qualname__:  # a lambda or a nested function
            code = marshal.dumps(value.__code__, 2)  # later versions also record which objects are the same
            held = [cell.cell_contents for cell in value.__closure__ or ()]
            return tuple, ((code, held, value.__defaults__, value.__kwdefaults__),)
        return NotImplemented
