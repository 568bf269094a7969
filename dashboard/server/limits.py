"""How much a server does at once, counted over all of its processes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from threading import Event, Lock

from dashboard.server import siblings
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
                if place not in self._taken and siblings.try_lock(self.what, place):
                    self._taken.add(place)
                    return place
        raise ServerBusy(
            f"The server is busy with {self.at_once} {self.what}, which is its limit. Try again in a moment."
        )

    def give_back(self, place: int) -> None:
        with _lock:
            self._taken.discard(place)
            siblings.unlock(self.what, place)

    def has_room(self) -> bool:
        try:
            self.give_back(self.take())
        except ServerBusy:
            return False
        return True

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


# Each kind has places of its own, so that long work cannot shut out quick work.
QUICK_STUDIES = Limit("quick studies", 3, patience=30)
LONG_STUDIES = Limit("long studies", 3)
FITS = Limit("fits", 2, patience=30)
FARMS = Limit("wind farms", 2, patience=30)
READINGS = Limit("files to read", 2, patience=30)
EXPORTS = Limit("exports", 2, patience=60)
PAGES = Limit("open pages", int(os.environ.get("WAKECORE_MAX_PAGES", 120)))
