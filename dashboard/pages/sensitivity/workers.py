"""The worker processes that all pages of a server share, and how much may be asked of them at once.

Solves run there, at a low priority, so that they take neither the GIL nor a core from anybody's sliders.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from threading import BoundedSemaphore
from typing import TypeVar

from dashboard.background import in_background
from wakecore import InputError, WakecoreError
from wakecore.studies.pools import LocalPool, usable_cores

T = TypeVar("T")

MAX_SOLVES = 40_000
QUICK_SOLVES = 250
AT_ONCE = 3  # of each size, so that long studies cannot shut out quick ones

_pool: Executor = LocalPool(min(usable_cores(), 8), niceness=5)
_places = {size: BoundedSemaphore(AT_ONCE) for size in ("quick", "long")}


def check_size(solves: int) -> None:
    if solves > MAX_SOLVES:
        raise InputError(
            f"This study needs {solves:,} solves, and the server allows {MAX_SOLVES:,}. Make it smaller, "
            "or use the commands wakecore sweep and wakecore sobol, which take larger ones."
        )


def with_workers(
    work: Callable[[Executor], T],
    solves: int,
    *,
    then: Callable[[T], object],
    failed: Callable[[str], object],
) -> None:
    """As `in_background`, for work that hands its load to an executor. Raises if the server is full."""
    check_size(solves)
    size = "quick" if solves <= QUICK_SOLVES else "long"
    places = _places[size]
    if not places.acquire(blocking=False):
        raise WakecoreError(
            f"The server is busy with {AT_ONCE} {size} studies, which is its limit. Try again in a moment."
        )

    def run() -> T:
        try:
            return work(_pool)
        finally:
            places.release()

    in_background(run, then=then, failed=failed)
