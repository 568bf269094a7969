"""The points at which a study stores profiles of k_w: along the radius, or vertically in a sheared inflow."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore.results.models import EmpiricalField, ishihara_centre_plane
from wakecore.results.solution import outer_radius
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario
from wakecore.studies.quantities import COMPARED, TIP_QUANTITIES, VERTICAL_MODELS, Place
from wakecore.wakes import build_wake

_PAPER_STATIONS = (3.0, 5.0, 7.0, 10.0, 12.0, 15.0)
_RADII = 101


class ProfileGrid(NamedTuple):
    """Stations `x` and positions `across` the wake [D]. `axis` is "r", or "z" for heights above the hub."""

    x: Array
    across: Array
    axis: str

    @property
    def models(self) -> tuple[str, ...]:
        return VERTICAL_MODELS if self.axis == "z" else COMPARED

    def empirical_kw(self, model: str, values: Mapping[str, Any]) -> Array:
        if self.axis == "z":
            return ishihara_centre_plane(values, self.x, self.across)
        return EmpiricalField(model, values).kw(self.x, self.across)


def profile_grid(
    stations: Array,
    scenarios: Sequence[Scenario],
    quantities: Sequence[str],
    variants: Iterable[dict[str, float]] = (),
    hub_heights: Iterable[float] = (),
) -> ProfileGrid:
    """Build a grid that covers the wake of each scenario, and of each variant of its parameters.

    A study of the tips alone has vertical profiles. They start at the highest ground of all its samples,
    whose `hub_heights` may differ from the scenario's.
    """
    outer = max(
        outer_radius(build_wake(scenario.to_dict() | changes, scenario.measured_deficit), scenario.x_max)
        for changes in ({}, *variants)
        for scenario in scenarios
    )
    # One wide variant must not coarsen the grid across the rotor, where the narrow ones lie.
    count = min(max(_RADII, math.ceil(outer / 0.04) + 1), 3 * _RADII - 2)
    if set(quantities) <= set(TIP_QUANTITIES):
        depth = min(scenarios[0].to_dict()["hub_height"], *hub_heights, outer)
        return ProfileGrid(stations, np.linspace(-depth, outer, count + _RADII // 2), "z")
    return ProfileGrid(stations, np.linspace(0, outer, count), "r")


def profile_stations(scenario: Scenario, place: Place) -> Array:
    """Return the paper's stations below x_max, x_max itself, and the chosen stations [D]."""
    return np.unique([*(x for x in _PAPER_STATIONS if x < scenario.x_max), scenario.x_max, *place.stations])


def stations_along(scenario: Scenario) -> Array:
    return np.linspace(VALIDATED[0], scenario.x_max, 25)
