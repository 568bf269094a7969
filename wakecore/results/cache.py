"""The caches of recent solves, limited by their size in bytes.

Sheared solves have a cache of their own, so that they cannot evict the round ones.
"""

from threading import Lock

from cachetools import LRUCache, cached

from wakecore._arrays import Array
from wakecore.results.solution import Solution
from wakecore.solvers.field import Field
from wakecore.solvers.problem import finite_number
from wakecore.solvers.sheared import Inflow, ShearedField, solve_sheared
from wakecore.wakes.wake import Wake

ROUND_BYTES, SHEARED_BYTES = 64 * 2**20, 32 * 2**20


def _round_size(solved: Solution) -> int:
    # The axes count twice, as the key holds a copy. The constant stands for the Python objects.
    arrays = (solved.field.coefficients, solved.x, solved.x, solved.r, solved.r, solved.deficit, solved.kw)
    return 2**13 + sum(array.nbytes for array in arrays)


def _sheared_size(field: ShearedField) -> int:
    # The constant stands for the modes and the Python objects.
    return 2**16 + field.remainder.nbytes + field.round.coefficients.nbytes


def _round_key(wake: Wake, x: Array, r: Array, rtol: float) -> object:
    return wake, x.tobytes(), r.tobytes(), finite_number("rtol", rtol)


def _sheared_key(wake: Wake, round_field: Field, inflow: Inflow, rtol: float) -> object:
    # The round field also depends on the stations that it was solved for.
    return wake, hash(round_field.coefficients.tobytes()), inflow, rtol


cached_solution = cached(LRUCache(ROUND_BYTES, _round_size), _round_key, Lock())(Solution.solve)
cached_sheared_field = cached(LRUCache(SHEARED_BYTES, _sheared_size), _sheared_key, Lock())(solve_sheared)
