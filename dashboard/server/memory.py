"""Give a closed page's memory back to the system, without stalling the open ones.

A page is a web of cycles, so only Python's collector frees it. That takes time in proportion to all pages.
"""

import ctypes
import gc
import os
import platform
import sys
import time

from tornado.ioloop import PeriodicCallback

_HAS_GLIBC = platform.libc_ver()[0] == "glibc"
_SECONDS_BETWEEN_LOOKS = 5
_IDLE_SHARE = 0.03  # of one core
_MOST_CLOSED_PAGES = 100
_MOST_PARTIAL_COLLECTIONS = 5000  # between two full ones of Python's own; its default is 10


def restart_with_system_allocator() -> None:
    """Python's own allocator keeps a whole megabyte for one survivor in it, and is chosen only at start."""
    if _HAS_GLIBC and "PYTHONMALLOC" not in os.environ:
        os.execve(
            sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONMALLOC": "malloc"}
        )


def set_aside() -> None:
    """Hide all that is loaded for good from the collector, which also keeps it shared among processes."""
    gc.collect()
    gc.freeze()


class Sweeper:
    """Decides when to collect in full: when nobody would notice, or when it can wait no longer."""

    def __init__(self) -> None:
        self._closed, self._worked = 0, 0.0

    def start(self) -> None:
        gc.set_threshold(*gc.get_threshold()[:2], _MOST_PARTIAL_COLLECTIONS)
        PeriodicCallback(self._look, 1000 * _SECONDS_BETWEEN_LOOKS).start()

    def page_closed(self) -> None:
        self._closed += 1

    def _look(self) -> None:
        idle = time.process_time() - self._worked < _IDLE_SHARE * _SECONDS_BETWEEN_LOOKS
        if self._closed >= (1 if idle else _MOST_CLOSED_PAGES):
            self._closed = 0
            gc.collect()
            if _HAS_GLIBC:  # elsewhere, the memory is only reused
                ctypes.CDLL(None).malloc_trim(0)
        self._worked = time.process_time()
