"""The cache of recent solves, limited by their size in bytes."""

from threading import Lock

from cachetools import LRUCache
from numpy.typing import ArrayLike

from wakecore.results.solution import Solution, grid_for
from wakecore.solvers.problem import finite_number
from wakecore.wakes.wake import Wake

CACHE_BYTES = 64 * 2**20
_OVERHEAD_BYTES = 8192  # of the Python objects, so that tiny solves cannot pile up without bound


def _size(solved: Solution) -> int:
    # The axes count twice: the key holds a copy.
    arrays = (solved.field.coefficients, solved.x, solved.x, solved.r, solved.r, solved.deficit, solved.kw)
    return _OVERHEAD_BYTES + sum(array.nbytes for array in arrays)


_recent: LRUCache[object, Solution] = LRUCache(CACHE_BYTES, getsizeof=_size)
_recent_lock = Lock()


def solution(
    wake: Wake, x_max: float, x: ArrayLike | None, r: ArrayLike | None, rtol: float, *, cache: bool
) -> Solution:
    stations, radii = grid_for(wake, x_max, x, r)
    if not cache:
        return Solution.solve(wake, stations, radii, rtol)
    key = (wake, finite_number("rtol", rtol), stations.tobytes(), radii.tobytes())
    with _recent_lock:
        solved = _recent.get(key)
    if solved is None:
        solved = Solution.solve(wake, stations, radii, rtol)
        if _size(solved) <= CACHE_BYTES:
            with _recent_lock:
                _recent[key] = solved
    return solved
