"""Timing and reporting for the benchmarks."""

import time
import tracemalloc
from collections.abc import Callable, Mapping
from statistics import median

Work = Callable[[], object]


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(works: Mapping[str, Work], *, rounds: int = 15, calls: int = 5) -> dict[str, float]:
    """The median time of one warm call of each. They take turns, so a busy machine slows all alike."""
    times: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(rounds):
        for name, work in works.items():
            work()
            times[name] += [seconds(work) for _ in range(calls)]
    return {name: median(values) for name, values in times.items()}


def peak_bytes(work: Work) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def at_most(name: str, ratio: float, limit: float) -> bool:
    """Print a ratio beside its target, and say whether it meets it."""
    met = ratio <= limit
    print(f"{name:<58}{ratio:8.3g}   at most {limit:<6g}{'met' if met else 'MISSED'}")
    return met
