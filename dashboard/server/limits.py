"""The limit on open pages, counted over all the processes of a server."""

import os
from threading import Lock

from dashboard.server import siblings


class PageLimit:
    """Limits the open pages to `at_once`. Each open page holds one of that many numbered places."""

    def __init__(self, at_once: int) -> None:
        self.at_once = at_once
        self._taken: set[int] = set()  # by this process, whose own locks do not shut it out
        self._lock = Lock()

    def take(self) -> int | None:
        """Take a free place, to be given back later, and return its number. Return None if there is none."""
        with self._lock:
            for place in range(self.at_once):
                if place not in self._taken and siblings.try_lock("page", place):
                    self._taken.add(place)
                    return place
        return None

    def give_back(self, place: int) -> None:
        with self._lock:
            self._taken.discard(place)
            siblings.unlock("page", place)

    def has_room(self) -> bool:
        if (place := self.take()) is not None:
            self.give_back(place)
        return place is not None


PAGES = PageLimit(int(os.environ.get("WAKECORE_MAX_PAGES", 120)))
