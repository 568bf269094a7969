"""The sheared wake: its cost in round solves, and its error against a finer solve over the whole ranges."""

import itertools
import sys
from collections.abc import Callable, Iterator

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import Work, at_most, side_by_side
from wakecore import MeasuredDeficit, Result, Scenario
from wakecore.scenario import PARAMETERS, unused_parameters
from wakecore.scenario.parameters import Choice
from wakecore.solvers.sheared import FINEST_RTOL

X, R = np.linspace(0, 15, 301), np.linspace(0, 2, 201)
CASES = 60  # of each kind: inside the ranges and at their corners, for each kind of wake
MEASURED = MeasuredDeficit("Thin edge", (1, 4, 9), (0.6, 0.5, 0.2), (0.45, 0.4, 0.55), (0, 0.1, 0), (8, 3, 2))


def vertical_plane(result: Result) -> None:
    result.in_shear().kw(X, 0, R * (1 + Scenario.hub_height / 2) - Scenario.hub_height)


def side_view(result: Result) -> None:
    """All that one step of the page's side view reads."""
    sheared = result.in_shear()
    sheared.centre_plane()
    sheared.speed(X[50::50], 0, sheared.z)
    sheared.kw(7, np.linspace(-1, 1, 61), np.linspace(-0.7, 1.3, 61))
    _ = sheared.tip_intensities(7), sheared.rotor_intensity(7), sheared.peak, sheared.notes


def with_new_thrust(preset: str, read: Callable[[Result], object]) -> Work:
    """Work that solves at a C_T that it has not met, so that no cache of results can help."""
    scenario, thrusts = Scenario.preset(preset), itertools.count()

    def work() -> None:
        scenario.ct = 0.45 + 0.35 * (next(thrusts) * 0.618034 % 1)
        read(scenario.solve(X, R, cache=False))

    return work


def speed(preset: str) -> bool:
    reads = {"round": lambda _: None, "plane": vertical_plane, "side view": side_view}
    times = side_by_side({name: with_new_thrust(preset, read) for name, read in reads.items()})
    print(f"{preset}: " + ", ".join(f"{name} {1e3 * time:.2f} ms" for name, time in times.items()))
    return at_most(
        f"{preset}: vertical plane / round solve (the aim is 5)", times["plane"] / times["round"], 15
    )


def scenarios(base: Scenario, *, corners: bool, count: int) -> Iterator[Scenario]:
    """Seeded scenarios with every parameter anywhere in its range, or at one of its ends."""
    rng, left_out = np.random.default_rng(0), {"closure", *unused_parameters(base, in_shear=True)}
    for _ in range(count):
        values: dict[str, object] = {}
        for name, spec in PARAMETERS.items():
            if name in left_out:
                continue
            share = rng.integers(2) if corners else rng.random()
            if isinstance(spec, Choice):
                values[name] = rng.choice(spec.choices)
            elif spec.scale == "log":
                values[name] = spec.low * (spec.high / spec.low) ** share
            else:
                values[name] = spec.low + (spec.high - spec.low) * share ** (
                    3 if spec.scale == "cubic" else 1
                )
        yield base.replace(**values)


def error(scenario: Scenario) -> float:
    """The largest error at the default tolerance, over the largest |k_w|, from the ground up."""
    coarse, fine = (scenario.solve(rtol=rtol, cache=False).in_shear() for rtol in (1e-3, FINEST_RTOL))
    x, y = coarse.x[::6], np.array([0, 0.2, 0.35, 0.5, 0.7, 1.5])
    heights = np.append(np.geomspace(1e-3, 0.1, 9), np.linspace(0, scenario.hub_height + 1.5, 120))
    own, exact = (each.kw(x, y, heights - scenario.hub_height) for each in (coarse, fine))
    return float(np.abs(own - exact).max() / np.abs(exact).max())


def accuracy(count: int) -> bool:
    bases = {
        "prescribed": Scenario(),
        "coupled": Scenario(closure="coupled"),
        "measured deficit": Scenario(measured_deficit=MEASURED),
    }
    met = []
    for (name, base), corners in itertools.product(bases.items(), (False, True)):
        errors = [error(scenario) for scenario in scenarios(base, corners=corners, count=count)]
        where = "corners" if corners else "inside"
        met.append(
            at_most(f"{name}, {where}: worst error (median {np.median(errors):.0e})", max(errors), 5e-3)
        )
    return all(met)


if __name__ == "__main__":
    threadpool_limits(1)
    results = [speed("bl"), speed("offshore"), accuracy(int(sys.argv[1]) if sys.argv[1:] else CASES)]
    sys.exit(not all(results))
