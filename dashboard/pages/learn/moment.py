"""What the texts and plots of this page are drawn from: results, and a cache of what is read from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from wakecore import InputError, MeasuredDeficit, Result, Scenario
from wakecore.files.points import MeasuredPoints
from wakecore.measured.public.scoreboard import published_scoreboard
from wakecore.results import diagnostics
from wakecore.results.origin import Origin
from wakecore.results.result import wake_of

# For each closure, the tolerance that leaves every budget term within a line's width.
_DRAWN_RTOL = {"prescribed": 1e-5, "coupled": 1e-3}

scoreboard = cache(published_scoreboard)


@dataclass(frozen=True, eq=False)
class StationDiagnostics:
    """A result, examined at the station `x` and the radius `r`, with the recipe's step `delta`; all in D."""

    result: Result
    x: float
    r: float
    delta: float = diagnostics.PAPER_DELTA

    @cached_property
    def scenario(self) -> Scenario:
        return self.result.scenario

    @property
    def _rtol(self) -> float:
        return _DRAWN_RTOL[self.scenario.closure]

    @property
    def x0(self) -> float:
        """The x [D] at which k_w starts from zero."""
        return wake_of(self.result).x0

    @cached_property
    def station(self) -> Result:
        return self.scenario.solve([self.x], self.result.r, rtol=self._rtol)

    @cached_property
    def point(self) -> Result:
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
        """None where there is no turbulence to trace."""
        try:
            return self.result.origin(self.x, self.r)
        except InputError:
            return None

    @cached_property
    def recipe(self) -> tuple[Result, np.ndarray]:
        """The station on fewer radii, and k_w there by the paper's recipe."""
        coarse = self.scenario.solve([self.x], self.result.r[::4], rtol=self._rtol)
        return coarse, diagnostics.recipe_kw(coarse, self.delta)

    # These two stay the same while their plot's main control moves.

    @property
    def totals(self) -> dict[str, np.ndarray]:
        return _kept(_totals, tuple(self.scenario.to_dict().items()), self.scenario.measured_deficit, None)

    @property
    def viscosity_response(self) -> tuple[np.ndarray, np.ndarray]:
        others = self.scenario.to_dict()
        del others[diagnostics.MIXING[self.scenario.closure]]
        deficit = self.scenario.measured_deficit
        return _kept(diagnostics.viscosity_response, tuple(others.items()), deficit, (self.x,))


@dataclass(frozen=True, eq=False)
class LessonContext:
    """The case as it is `now`, and as it was at the `start` of its lesson."""

    now: StationDiagnostics
    start: StationDiagnostics
    public_set: str | None = None
    points: MeasuredPoints | None = None

    def preset(self, name: str) -> StationDiagnostics:
        """A preset, at the same point."""
        return _preset(name, self.now.x, self.now.r)


@lru_cache(maxsize=16)
def _preset(name: str, x: float, r: float) -> StationDiagnostics:
    return StationDiagnostics(Scenario.preset(name, x_max=max(x, Scenario.x_max)).solve(), x, r)


@lru_cache(maxsize=128)
def _kept(
    read: Callable[[Result], Any], values: tuple, deficit: MeasuredDeficit | None, x: tuple[float] | None
) -> Any:
    return read(Scenario(**dict(values), measured_deficit=deficit).solve(x))


def _totals(result: Result) -> dict[str, np.ndarray]:
    return result.budget(integrated=True, rtol=_DRAWN_RTOL[result.scenario.closure])


def _numbers(arrays: dict[str, np.ndarray]) -> dict[str, float]:
    return {name: values.item() for name, values in arrays.items()}
