"""One station of a solved scenario in detail: its profile, its budget and the origin of its turbulence."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError
from wakecore.results import diagnostics
from wakecore.results.origin import Origin
from wakecore.results.result import Result, wake_of
from wakecore.scenario.scenario import Scenario, declaration, kind_of
from wakecore.wakes.measured import MeasuredDeficit


@dataclass(frozen=True, eq=False)
class StationDiagnostics:
    """The diagnostics of a result at the station `x` and the radius `r` [D], each computed on first use.

    `delta` [D] is the step of the paper's numerical recipe. The tolerance is fine enough for plots.
    """

    result: Result
    x: float
    r: float
    delta: float = diagnostics.PAPER_DELTA

    @cached_property
    def scenario(self) -> Scenario:
        return self.result.scenario

    @property
    def _rtol(self) -> float:
        return kind_of(self.scenario).drawing_rtol

    @property
    def x0(self) -> float:
        """The x [D] at which k_w starts from zero."""
        return wake_of(self.result).x0

    @cached_property
    def station(self) -> Result:
        """The solution across this station."""
        return self.scenario.solve([self.x], self.result.r, rtol=self._rtol)

    @cached_property
    def point(self) -> Result:
        """The solution at this station and radius."""
        return self.scenario.solve([self.x], [self.r], rtol=self._rtol)

    @cached_property
    def inputs(self) -> dict[str, float]:
        return _numbers(self.result.inputs([self.x]))

    @cached_property
    def budget(self) -> dict[str, np.ndarray]:
        return self.station.budget(rtol=self._rtol)

    @cached_property
    def point_budget(self) -> dict[str, float]:
        return _numbers(self.point.budget(rtol=self._rtol))

    @cached_property
    def station_totals(self) -> dict[str, float]:
        return _numbers(_totals(self.station))

    @cached_property
    def origin(self) -> Origin | None:
        """Where the turbulence at this point was produced, or None if there is none to trace."""
        try:
            return self.result.origin(self.x, self.r)
        except InputError:
            return None

    @cached_property
    def recipe(self) -> tuple[Result, np.ndarray]:
        """The station on fewer radii, and k_w there by the paper's recipe."""
        coarse = self.scenario.solve([self.x], self.result.r[::4], rtol=self._rtol)
        return coarse, diagnostics.recipe_kw(coarse, self.delta)

    # The next two are cached across instances, because their plot's main control does not change them.

    @property
    def totals(self) -> dict[str, np.ndarray]:
        """Each term of the budget, integrated over the cross-section, at all of the result's stations."""
        return _cached(_totals, tuple(self.scenario.to_dict().items()), self.scenario.measured_deficit, None)

    @property
    def viscosity_response(self) -> tuple[Array, Array]:
        """The function `viscosity_response`, at this station."""
        mixing = kind_of(self.scenario).mixing
        others = tuple(item for item in self.scenario.to_dict().items() if item[0] != mixing)
        return _cached(viscosity_response, others, self.scenario.measured_deficit, (self.x,))


def viscosity_response(result: Result) -> tuple[Array, Array]:
    """Vary the parameter that scales ν_t over its range. The scenario's kind of wake must have one.

    Returns its values, and for each of them the maximum k_w [U0²] across each of the result's stations.
    """
    scenario = result.scenario
    declared = declaration(kind_of(scenario).mixing)
    low, high = declared.bounds
    values = np.geomspace(low, high, 25)
    variants = (scenario.replace(**{declared.name: value}) for value in values)
    return values, np.array([variant.solve(result.x, [], cache=False).max_across() for variant in variants])


@lru_cache(maxsize=128)
def _cached(
    read: Callable[[Result], Any], values: tuple, deficit: MeasuredDeficit | None, x: tuple[float] | None
) -> Any:
    return read(Scenario(**dict(values), measured_deficit=deficit).solve(x))


def _totals(result: Result) -> dict[str, np.ndarray]:
    return result.budget(integrated=True, rtol=kind_of(result.scenario).drawing_rtol)


def _numbers(arrays: dict[str, np.ndarray]) -> dict[str, float]:
    return {name: values.item() for name, values in arrays.items()}
