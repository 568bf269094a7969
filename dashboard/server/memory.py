"""Give a closed page's memory back to the system, without stalling the open ones.

A page is full of reference cycles, so only a full garbage collection frees it. Such a collection takes time
in proportion to the number of open pages.
"""

import ctypes
import gc
import os
import platform
import sys
import sysconfig
import time
from collections.abc import Callable

from tornado.ioloop import PeriodicCallback

_HAS_GLIBC = platform.libc_ver()[0] == "glibc"
_SECONDS_BETWEEN_CHECKS = 5
_IDLE_SHARE = 0.03  # a fraction of one core
_FEWEST_CLOSED_PAGES = 10  # for which a busy process is stalled
_MOST_PARTIAL_COLLECTIONS = 5000  # between two full ones of Python's own; its default is 10


def restart_with_system_allocator() -> None:
    """Start this program again with glibc's allocator, which can only be chosen when Python starts.

    Python's own allocator keeps a block of a megabyte for as long as one object in it is alive. Free-threaded
    Python has another allocator, and refuses to start with glibc's.

    All threads share one arena (a pool of memory). Otherwise each job's thread keeps what it has freed.
    """
    if _HAS_GLIBC and "PYTHONMALLOC" not in os.environ and not sysconfig.get_config_var("Py_GIL_DISABLED"):
        environment = {"PYTHONMALLOC": "malloc", "MALLOC_ARENA_MAX": "1", **os.environ}
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


def freeze_loaded_objects() -> None:
    """Exclude everything loaded so far from garbage collection, so that forked processes keep sharing it."""
    gc.collect()
    gc.freeze()


def release_memory() -> None:
    """Collect all garbage. With glibc its memory returns to the system; elsewhere it is only reused."""
    gc.collect()
    if _HAS_GLIBC:
        ctypes.CDLL(None).malloc_trim(0)


class GarbageCollector:
    """Collects closed pages once the process is idle, or once there are as many of them as open ones.

    So closed pages hold about as much memory as the open ones at most, and a large class is seldom stalled.
    """

    def __init__(self, open_pages: Callable[[], int]) -> None:
        self._open_pages = open_pages
        self._closed, self._cpu_seconds = 0, 0.0
        gc.set_threshold(*gc.get_threshold()[:2], _MOST_PARTIAL_COLLECTIONS)
        PeriodicCallback(self._check, 1000 * _SECONDS_BETWEEN_CHECKS).start()

    def page_closed(self) -> None:
        self._closed += 1

    def _check(self) -> None:
        idle = time.process_time() - self._cpu_seconds < _IDLE_SHARE * _SECONDS_BETWEEN_CHECKS
        if self._closed >= (1 if idle else max(self._open_pages(), _FEWEST_CLOSED_PAGES)):
            self._closed = 0
            release_memory()
        self._cpu_seconds = time.process_time()
