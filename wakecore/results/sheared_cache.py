"""The cache of recent sheared solves. It is apart from the round wake's, which it therefore cannot evict."""

from threading import Lock

from cachetools import LRUCache

from wakecore.results.solution import Solution
from wakecore.solvers.field import Field
from wakecore.solvers.sheared import Inflow, ShearedField, solve_sheared

CACHE_BYTES = 32 * 2**20
_OVERHEAD_BYTES = 2**16  # for the modes and the Python objects


def _size(field: ShearedField) -> int:
    return _OVERHEAD_BYTES + field.remainder.nbytes + field.round.coefficients.nbytes


_recent: LRUCache[object, ShearedField] = LRUCache(CACHE_BYTES, getsizeof=_size)
_recent_lock = Lock()


def sheared_field(solved: Solution, round_field: Field, inflow: Inflow, *, cache: bool) -> ShearedField:
    """Solve for the sheared wake on one of the solution's round fields, or take it from the cache."""
    if not cache:
        return solve_sheared(solved.wake, round_field, inflow, solved.rtol)
    # The round field also depends on the stations that it was solved for.
    key = (solved.wake, solved.rtol, inflow, hash(round_field.coefficients.tobytes()))
    with _recent_lock:
        field = _recent.get(key)
    if field is None:
        field = solve_sheared(solved.wake, round_field, inflow, solved.rtol)
        if _size(field) <= CACHE_BYTES:
            with _recent_lock:
                _recent[key] = field
    return field
