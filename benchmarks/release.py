"""The library beside another version of it: `WAKECORE_RELEASE=FOLDER python -m benchmarks.release [WORD...]`.

FOLDER is a checkout of that version. Each version runs in a process of its own, and the two take turns at
the same public calls, so that both meet the same machine. Words pick the calls whose names contain them.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import wakecore
from benchmarks import reading, studies
from benchmarks.timing import Work, at_most

LEAST_ROUNDS = 7
LEAST_SECONDS = 2  # of each call, in each version
_FIRST_SOLVE = "import wakecore; wakecore.Scenario.preset('offshore').solve()"


def solving(preset: str, name: str, low: float, high: float) -> Work:
    scenario, generator = wakecore.Scenario.preset(preset), np.random.default_rng(0)
    return lambda: scenario.replace(**{name: generator.uniform(low, high)}).solve(cache=False)


def fitting(**options: object) -> Work:
    from wakecore.measured import load_public

    return partial(wakecore.calibrate, load_public("exawind_les"), **options)


def sampling(preset: str, ranges: dict) -> Work:
    from wakecore.studies import sobol

    return partial(sobol, wakecore.Scenario.preset(preset), ranges, samples=64, executor=1)


def annual_energy() -> Work:
    from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site, wt_x, wt_y

    from wakecore.farm import wind_farm_model

    model = wind_farm_model(Hornsrev1Site(), V80())
    return lambda: model(wt_x, wt_y, wd=np.arange(0, 360, 10)).aep()


def reading_of(source: Callable, scratch: str) -> Work:
    files = source(reading.wake(reading.SIZES[-1]), Path(tempfile.mkdtemp(dir=scratch)))
    return partial(wakecore.read_profiles, files)


def calls(scratch: str) -> dict[str, Callable[[], Work]]:
    """Return, for each call, the function that prepares it."""
    return {
        "import, and the first solve": lambda: partial(subprocess.run, [sys.executable, "-c", _FIRST_SOLVE]),
        "solve": partial(solving, "bl", "ct", 0.3, 0.8),
        "coupled solve, new C_T": partial(solving, "offshore", "ct", 0.05, 0.95),
        "coupled solve, new TI": partial(solving, "offshore", "ti", 0.03, 0.13),
        "fit": fitting,
        "fit with x_plateau and x0": partial(fitting, also=("x_plateau", "x0")),
        "coupled fit": partial(fitting, closure="coupled"),
        "Sobol study": partial(sampling, "bl", studies.TYPICAL),
        "coupled Sobol study": partial(sampling, "offshore", studies.COUPLED),
        "annual energy of Horns Rev, 36 directions": annual_energy,
    } | {f"reading: {name}": partial(reading_of, each, scratch) for name, each in reading.SOURCES.items()}


def cpu_seconds() -> float:
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def answer(scratch: str) -> None:
    """Make each call that is named on standard input, and print its CPU time."""
    warnings.simplefilter("ignore")
    prepared: dict[str, Work] = {}
    for name in map(str.strip, sys.stdin):
        if name not in prepared:
            prepared[name] = calls(scratch)[name]()
            prepared[name]()
        start = cpu_seconds()
        prepared[name]()
        print(cpu_seconds() - start, flush=True)


def start(checkout: Path, scratch: str) -> subprocess.Popen:
    return subprocess.Popen(
        [sys.executable, "-P", __file__, "--answer", scratch],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def timed(process: subprocess.Popen, name: str) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(words: list[str]) -> bool:
    if "WAKECORE_RELEASE" not in os.environ:
        print("Not measured: set WAKECORE_RELEASE to a checkout of the version to compare with.")
        return True
    met = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        start(Path(__file__).parents[1], scratch) as this,
        start(Path(os.environ["WAKECORE_RELEASE"]).resolve(), scratch) as other,
    ):
        for name in calls(scratch):
            if words and not any(word in name for word in words):
                continue
            ours, theirs = [], []
            while len(ours) < LEAST_ROUNDS or sum(ours) < LEAST_SECONDS:
                ours.append(timed(this, name))
                theirs.append(timed(other, name))
            ratio = median(np.divide(ours, theirs))
            met.append(at_most(f"{name} ({1e3 * median(ours):.4g} ms)", ratio, 1.1))
    return all(met)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--answer"]:
        answer(sys.argv[2])
    else:
        sys.exit(not main(sys.argv[1:]))
