"""The cost of one fit of the LES set, in default solves. The target is at most 200.

A fit is all of `calibrate`: folding, the deficit's shapes, the search, the intervals and the refits with each
station left out. Run with WAKECORE_DATA set, or the set is fetched.
"""

import statistics
import sys
import time
from collections.abc import Callable

from threadpoolctl import threadpool_limits

import wakecore
from wakecore.measured import load_public

TARGET = 200
ROUNDS, SOLVES_PER_ROUND = 9, 40


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> int:
    profiles, scenario = load_public("exawind_les"), wakecore.Scenario()
    solves, fits, wider = [], [], []
    with threadpool_limits(1):
        for _ in range(ROUNDS):  # In turn, so that both meet the same load.
            solves += [seconds(lambda: scenario.solve(cache=False)) for _ in range(SOLVES_PER_ROUND)]
            fits.append(seconds(lambda: wakecore.calibrate(profiles)))
            wider.append(seconds(lambda: wakecore.calibrate(profiles, also=("x_plateau", "x0"))))
    solve, fit, wide = map(statistics.median, (solves, fits, wider))
    print(f"default solve, 301 x 201   {1e3 * solve:7.2f} ms")
    print(f"fit of the LES set         {1e3 * fit:7.0f} ms = {fit / solve:4.0f} solves (target: {TARGET})")
    print(f"with x_plateau and x0 too  {1e3 * wide:7.0f} ms = {wide / solve:4.0f} solves (no target)")
    return int(fit / solve > TARGET)


if __name__ == "__main__":
    sys.exit(main())
