"""The stations and radii at which a study stores profiles of k_w."""

import math

import numpy as np

from wakecore._arrays import Array
from wakecore.results.solution import outer_radius
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario
from wakecore.wakes import build_wake

_PAPER_STATIONS = (3.0, 5.0, 7.0, 10.0, 12.0, 15.0)
_RADII = 101


def profile_stations(scenario: Scenario, station: float) -> Array:
    """The paper's stations below x_max, x_max itself, and the chosen station [D]."""
    return np.unique([*(x for x in _PAPER_STATIONS if x < scenario.x_max), scenario.x_max, station])


def profile_radii(scenario: Scenario, *variants: dict[str, float]) -> Array:
    """Radii [D] that cover the scenario's wake, and the wake of each variant of its parameters."""
    values, measured = scenario.to_dict(), scenario.measured_deficit
    wakes = (build_wake(values | changes, measured) for changes in ({}, *variants))
    outer = max(outer_radius(wake, scenario.x_max) for wake in wakes)
    # One wide variant must not coarsen the grid across the rotor, where the narrow ones lie.
    return np.linspace(0, outer, min(max(_RADII, math.ceil(outer / 0.04) + 1), 3 * _RADII - 2))


def stations_along(scenario: Scenario) -> Array:
    return np.linspace(VALIDATED[0], scenario.x_max, 25)
