"""How much a server does at once, counted over all of its processes."""

import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from pathlib import Path
from threading import Event, Lock, Timer
from typing import IO

from tornado.process import task_id

from wakecore.errors import WakecoreError

_POLL_SECONDS = 0.05
_lock = Lock()


class ServerBusy(WakecoreError):
    """The server is at one of its limits."""


@dataclass(eq=False)
class Limit:
    """At most `at_once` of `what`. One more waits `patience` seconds for a place, and is then refused."""

    what: str
    at_once: int
    patience: float = 0
    _taken: set[int] = field(default_factory=set, init=False)

    def take(self) -> int:
        """The number of a free place, to be given back. Raises ServerBusy at once if there is none."""
        with _lock:
            for place in range(self.at_once):
                if place not in self._taken and _claim(self.what, place, True):
                    self._taken.add(place)
                    return place
        raise ServerBusy(
            f"The server is busy with {self.at_once} {self.what}, which is its limit. Try again in a moment."
        )

    def give_back(self, place: int) -> None:
        with _lock:
            self._taken.discard(place)
            _claim(self.what, place, False)

    def has_room(self) -> bool:
        try:
            self.give_back(self.take())
        except ServerBusy:
            return False
        return True

    def lease(self, seconds: float = 60) -> "Lease":
        """A place for work that may never say that it has ended. Raises as `take` does."""
        return Lease(self, seconds)

    @contextmanager
    def place(self, given_up: Event) -> Iterator[int]:
        """Wait for a place, and keep it meanwhile. It blocks, so it is not for a page's own thread."""
        for tries in count():
            try:
                place = self.take()
                break
            except ServerBusy:
                if tries * _POLL_SECONDS >= self.patience or given_up.wait(_POLL_SECONDS):
                    raise
        try:
            yield place
        finally:
            self.give_back(place)


class Lease:
    """A place that is given back at `end`, or after so many seconds without `renew`."""

    def __init__(self, limit: Limit, seconds: float) -> None:
        self._limit, self._seconds = limit, seconds
        self._places = [limit.take()]
        self._timer = Timer(0, self.end)
        self.renew()

    def renew(self) -> None:
        """If it has lapsed, this takes a place again, and may raise."""
        self._timer.cancel()
        self._places = self._places or [self._limit.take()]
        self._timer = Timer(self._seconds, self.end)
        self._timer.daemon = True
        self._timer.start()

    def end(self) -> None:
        self._timer.cancel()
        with suppress(IndexError):  # it has ended already
            self._limit.give_back(self._places.pop())


# Each kind has places of its own, so that long work cannot shut out quick work.
QUICK_STUDIES = Limit("quick studies", 3, patience=30)
LONG_STUDIES = Limit("long studies", 3)
FITS = Limit("fits", 2, patience=30)
FARMS = Limit("wind farms", 2, patience=30)
READINGS = Limit("files to read", 2, patience=30)
EXPORTS = Limit("exports", 2, patience=60)
UPLOADS = Limit("uploads", 8)
PAGES = Limit("open pages", int(os.environ.get("WAKECORE_MAX_PAGES", 120)))


def _claim(what: str, place: int, wanted: bool) -> bool:
    """Lock or unlock a place against sibling processes. The system unlocks those of one that dies."""
    if task_id() is None:
        return True
    import fcntl  # which exists wherever a server can fork

    byte = (zlib.crc32(what.encode()) << 24) + place
    try:
        fcntl.lockf(shared_file(), fcntl.LOCK_EX | fcntl.LOCK_NB if wanted else fcntl.LOCK_UN, 1, byte)
    except (BlockingIOError, PermissionError):
        return False
    return True


@cache
def shared_file() -> IO[bytes]:
    """The empty file that siblings lock. A parent that asks for it before it forks hands it down."""
    if task_id() is None:
        return tempfile.TemporaryFile()
    # `panel serve` forks before any code of ours runs, so its processes find the file by their parent.
    path = Path(tempfile.gettempdir(), f"wakecore-{os.getuid()}-{os.getppid()}.lock")
    return os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600), "r+b")
