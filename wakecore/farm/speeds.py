"""The Farm page's comparison with Frandsen's method, which is solved a few wind speeds at a time."""

from collections.abc import Callable

import numpy as np

from wakecore._arrays import Array
from wakecore.farm.cases import ALL_DIRECTIONS, FarmCase
from wakecore.farm.catalogue import load_site
from wakecore.farm.comparison import SpeedCurves, compare_with_frandsen
from wakecore.farm.frandsen import normal_mean
from wakecore.farm.scoring import FARM_MODELS

SPEEDS = np.arange(4.0, 26)
# Turbines squared times speeds. It bounds the memory, and the time for which more urgent work must wait.
_PAIRS_AT_ONCE = 26_000


def matching_i_ref(case: FarmCase) -> float:
    """Return the I_ref for which the normal turbulence model's mean is the case's ambient intensity."""
    return case.ambient / float(normal_mean(1, case.speed))


def solve_speeds(
    case: FarmCase, i_ref: float, preview: Callable[[SpeedCurves], object] = lambda _: None
) -> SpeedCurves:
    """Solve the farm at SPEEDS, in the normal turbulence of `i_ref`. `preview` gets the curves so far."""
    positions, turbine = case.positions()
    model = FARM_MODELS["coupled"](load_site(case.rose), turbine)

    def solve(speeds: Array) -> SpeedCurves:
        mean = normal_mean(i_ref, speeds)[None, None]
        simulation = model(*(positions * turbine.diameter()), wd=ALL_DIRECTIONS, ws=speeds, TI=mean)
        return compare_with_frandsen(simulation, case.wohler, "mean")

    at_once = max(_PAIRS_AT_ONCE // positions.shape[1] ** 2, 1)
    first, *others = np.split(SPEEDS, range(at_once, SPEEDS.size, at_once))
    curves = solve(first)
    for speeds in others:
        preview(curves)
        curves = curves.followed_by(solve(speeds))
    return curves
