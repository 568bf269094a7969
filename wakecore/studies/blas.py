"""One BLAS thread while samples are solved: on such small matrices, more only fight for the cores."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock

from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)
# The limit holds for the whole process, so the first thread in sets it and the last one out lifts it.
_limit, _inside, _lock = ExitStack(), set[object](), Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    visit = object()
    with _lock:
        if not _inside:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _inside.add(visit)
    try:
        yield
    finally:
        with _lock:
            _inside.remove(visit)
            if not _inside:
                _limit.close()
