"""Limits BLAS to one thread inside the solver, whatever the user has set outside it.

BLAS rounds a product differently for each number of threads, so a cached result would depend on the setting
that was in force when it was computed. On matrices this small, more threads are also no faster.
"""

import os
from contextlib import ContextDecorator
from functools import cached_property
from threading import Lock

from threadpoolctl import LibController, ThreadpoolController


class _OneThread(ContextDecorator):
    """The limit is process-wide, so the first thread to enter sets it and the last to leave lifts it."""

    def __init__(self) -> None:
        self._lock, self._inside = Lock(), 0
        self._limited: list[tuple[LibController, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                # Not ThreadpoolController.limit, which takes several times as long.
                self._limited = [(blas, n) for blas in self._libraries if (n := blas.num_threads or 1) > 1]
                for blas, _ in self._limited:
                    _set_threads(blas, 1)
            self._inside += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                for blas, threads in self._limited:
                    _set_threads(blas, threads)

    @cached_property
    def _libraries(self) -> list[LibController]:
        return ThreadpoolController().select(user_api="blas").lib_controllers


def _set_threads(blas: LibController, threads: int) -> None:
    blas.set_num_threads(threads)
    # From threadpoolctl 3.8 on, OpenBLAS would otherwise ignore every other thread for as long as this lives.
    if hasattr(blas, "clear_controlling_thread"):
        blas.clear_controlling_thread()


one_blas_thread = _OneThread()

if hasattr(os, "register_at_fork"):
    # A child that was forked while another thread had the lock would wait for it for ever.
    _lock = one_blas_thread._lock
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)
