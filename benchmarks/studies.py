"""What a Sobol study of seven parameters costs: per sample, on two cores, and at ten times the size."""

import time
from typing import NamedTuple

import psutil
from threadpoolctl import threadpool_limits

from benchmarks.timing import at_most
from wakecore import Scenario
from wakecore.scenario import PARAMETERS
from wakecore.studies import sobol
from wakecore.studies.pools import usable_cores

SAMPLES = 1024
TYPICAL = {
    "ct": (0.3, 0.8),
    "sigma_growth": (0.01, 0.05),
    "nu_plateau": (0.002, 0.03, "log"),
    "x_plateau": (4, 10),
    "psi_intercept": (0.003, 0.03, "log"),
    "psi_slope": (0.001, 0.01, "log"),
    "x0": (-1, 1),
}
# From bound to bound, most wakes are far harder to solve than the default one.
WIDEST = {
    name: (
        PARAMETERS[name].low,
        PARAMETERS[name].high,
        "log" if PARAMETERS[name].scale == "log" else "linear",
    )
    for name in TYPICAL
}
_SOLVES_PER_PAUSE = 6


class Cost(NamedTuple):
    solves: int
    in_default_solves: float
    default_seconds: float
    peak_bytes: int


def cost(ranges: dict, samples: int) -> Cost:
    """CPU time on one core. Default solves are timed between the chunks, so both meet the same machine."""
    scenario, process = Scenario(), psutil.Process()
    paused, timed, sizes = [], [], []

    def pause(done: int, total: int) -> None:
        started = time.process_time()
        sizes.append(process.memory_info().rss)
        scenario.solve(cache=False)  # warms the processor's caches, as a run of solves would
        warm = time.process_time()
        for _ in range(_SOLVES_PER_PAUSE):
            scenario.solve(cache=False)
        timed.append((time.process_time() - warm) / _SOLVES_PER_PAUSE)
        paused.append(time.process_time() - started)

    started = time.process_time()
    study = sobol(scenario, ranges, samples=samples, executor=1, progress=pause)
    seconds, default = time.process_time() - started - sum(paused), sum(timed) / len(timed)
    return Cost(study.solves, seconds / default, default, max(sizes))


def wall_seconds(processes: int) -> float:
    """From the call to the result, the start of the second process included."""
    started = time.perf_counter()
    sobol(Scenario(), TYPICAL, samples=SAMPLES, executor=processes)
    return time.perf_counter() - started


def main() -> bool:
    sobol(Scenario(), TYPICAL, samples=8)  # imports
    with threadpool_limits(1, "blas"):
        typical, tenfold, widest = cost(TYPICAL, SAMPLES), cost(TYPICAL, 10 * SAMPLES), cost(WIDEST, SAMPLES)
    growth = (tenfold.peak_bytes - typical.peak_bytes) / (tenfold.solves - typical.solves)
    print(f"One default solve: {typical.default_seconds * 1e3:.2f} ms")
    print(f"Memory per further sample: {growth:,.0f} bytes; one field: {Scenario().solve().kw.nbytes:,}")
    print(f"One sample from bound to bound: {widest.in_default_solves / widest.solves:.2f} default solves")
    met = [
        at_most("One sample / one default solve", typical.in_default_solves / typical.solves, 0.7),
        at_most("Time for ten times the samples", tenfold.in_default_solves / typical.in_default_solves, 11),
    ]
    if usable_cores() < 2:
        print("Two cores: not measured, since this machine has one")
        return all(met)
    one, two = map(min, zip(*[(wall_seconds(1), wall_seconds(2)) for _ in range(2)], strict=True))
    print(f"One core: {one:.1f} s; two cores: {two:.1f} s, or {one / two:.2f} times the speed")
    return at_most("Time on two cores / time on one", two / one, 1 / 1.6) and all(met)


if __name__ == "__main__":
    raise SystemExit(not main())
