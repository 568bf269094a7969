"""The farms of the Farm page, solved with the coupled wake and with Niayifar's model for comparison.

Lengths are in D, power is a fraction of a lone turbine's, and intensities are streamwise. A result can be
read without PyWake, and carries the case that it was solved for.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import pdist

from wakecore._arrays import Array
from wakecore.errors import InputError
from wakecore.farm.fatigue import power_mean
from wakecore.farm.scoring import FARM_MODELS, direction_weights, measured_power
from wakecore.farm.sites import REAL_FARMS, MeasuredRow
from wakecore.measured.public.loading import DataUnavailableError
from wakecore.notes import Note
from wakecore.scenario import Scenario

COMPARED = ("coupled", "niayifar")
MAX_TURBINES = 100
SPACINGS = (2, 3, 4, 5, 6, 7, 8.5, 10, 12, 15)
_ALL_DIRECTIONS = np.arange(0.5, 360, 2)
_MAP_POINTS = 50_000
_MAP_SHAPE = 1.25  # width over height


@dataclass(frozen=True)
class FarmCase:
    """`layout` is a key of REAL_FARMS, or None for `rows` west–east rows of `per_row` Vestas V80 turbines.

    The wind comes from `direction` [°] at `speed` [m/s], with the total intensity `ti` [-]. `spacing` is the
    distance between nearest neighbours: a real farm is scaled to it, or with None left as it was built.
    """

    layout: str | None
    rows: int
    per_row: int
    spacing: float | None
    direction: float
    speed: float
    ti: float

    def __post_init__(self) -> None:
        if self.rows * self.per_row > MAX_TURBINES:
            raise InputError(
                f"{self.rows} rows of {self.per_row} are {self.rows * self.per_row} turbines, and the limit "
                f"here is {MAX_TURBINES}. Take fewer, or use wakecore.farm from Python."
            )

    @property
    def ambient(self) -> float:
        """The streamwise intensity I0."""
        return self.ti * Scenario.preset("offshore").anisotropy

    @property
    def lines(self) -> tuple[range, ...]:
        """PyWake's number of each turbine, line by line."""
        if self.layout:
            return REAL_FARMS[self.layout].lines
        return tuple(range(row * self.per_row, (row + 1) * self.per_row) for row in range(self.rows))

    @property
    def line_starts(self) -> list[int]:
        """The index of each line's first turbine, in the order of `positions`."""
        return list(accumulate(map(len, self.lines[:-1]), initial=0))

    @property
    def measured_rows(self) -> list[MeasuredRow]:
        """The rows whose power was measured in exactly this wind."""
        farm = REAL_FARMS.get(self.layout or "")
        if farm is None or not np.allclose((self.speed, self.ti), (farm.speed, farm.ti)):
            return []
        return [row for row in farm.rows if row.direction == self.direction]

    def without_spacing(self) -> "FarmCase":
        """The part of the case on which its curves against spacing depend."""
        return replace(self, spacing=None)

    def positions(self) -> tuple[Array, Any]:
        """East and north of each turbine, line by line and from the south-west corner, and their type."""
        east, north, turbine = REAL_FARMS[self.layout or "horns_rev"].layout()
        if not self.layout:
            row, place = np.divmod(np.arange(self.rows * self.per_row), self.per_row)
            return np.array([place, self.rows - 1 - row]) * (self.spacing or 1.0), turbine
        positions = np.array([east - east.min(), north - north.min()])[:, np.concatenate(self.lines)]
        scale = 1 / turbine.diameter() if self.spacing is None else self.spacing / pdist(positions.T).min()
        return positions * scale, turbine


class FarmMap(NamedTuple):
    east: Array
    north: Array
    speed: Array  # [m/s], shape (len(east), len(north))
    intensity: Array


class LoneTurbine(NamedTuple):
    """One of the farm's turbines in the free stream."""

    ct: float
    power: float  # [W]


@dataclass(frozen=True, eq=False)
class SolvedFarm:
    """A farm in one wind. `power` and `intensity` hold each turbine's value, for each model of COMPARED."""

    case: FarmCase
    lone: LoneTurbine
    positions: Array
    spacing: float
    power: dict[str, Array]
    intensity: dict[str, Array]
    measured: Array | None  # power, NaN for a turbine with none; None if the data have not been fetched
    map: FarmMap
    notes: tuple[Note, ...]


class SpacingPoint(NamedTuple):
    """One model's results at one spacing. For all winds and for I_eff, every direction is equally likely."""

    spacing: float
    model: str
    power_in_this_wind: float  # the mean of the turbines
    power_in_all_winds: float
    effective_turbulence: float  # of the worst turbine


@dataclass(frozen=True, eq=False)
class SpacingCurves:
    """A farm's results against its spacing, with I_eff for the Wöhler exponent `wohler`."""

    case: FarmCase  # its own spacing is None
    lone: LoneTurbine
    wohler: float
    points: tuple[SpacingPoint, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def spacings_solved(self) -> int:
        return len(self.points) // len(COMPARED)

    def column(self, model: str, name: str) -> Array:
        """One field of SpacingPoint for one model, at each spacing."""
        return np.array([getattr(point, name) for point in self.points if point.model == model])


def solve_case(case: FarmCase) -> SolvedFarm:
    """Solve the farm with each model of COMPARED, and map the coupled wake's flow at hub height."""
    positions, turbine = case.positions()
    solved = {model: _in_this_wind(case, model) for model in COMPARED}
    coupled = FARM_MODELS["coupled"](_site(case.ambient), turbine)
    simulation = coupled(*(positions * turbine.diameter()), wd=case.direction, ws=case.speed)
    flow_map = _map(simulation, positions, turbine.diameter(), single_row=len(case.lines) == 1)
    return SolvedFarm(
        case,
        _lone_turbine(case),
        positions,
        spacing=float(pdist(positions.T).min()),
        power={model: values.power for model, values in solved.items()},
        intensity={model: values.intensity for model, values in solved.items()},
        measured=_measured(case),
        map=flow_map,
        notes=tuple(dict.fromkeys(coupled.wake_deficitModel.notes + solved["coupled"].notes)),
    )


def solve_spacings(
    case: FarmCase, wohler: float, preview: Callable[[SpacingCurves], object] = lambda _: None
) -> SpacingCurves:
    """Solve the farm at each of SPACINGS. Before each but the first, `preview` gets the curves so far."""
    curves = SpacingCurves(case.without_spacing(), _lone_turbine(case), wohler)
    for spacing in SPACINGS:
        if curves.points:
            preview(curves)
        spaced = replace(case, spacing=spacing)
        for model in COMPARED:
            power, intensity, notes = _in_all_winds(replace(spaced, direction=0), model)
            point = SpacingPoint(
                spacing,
                model,
                power_in_this_wind=float(_in_this_wind(spaced, model).power.mean()),
                power_in_all_winds=float(power.mean()),
                effective_turbulence=float(power_mean(intensity, np.ones(1), wohler).max()),
            )
            all_notes = tuple(dict.fromkeys(curves.notes + notes))
            curves = replace(curves, points=(*curves.points, point), notes=all_notes)
    return curves


class _TurbineValues(NamedTuple):
    """Arrays of shape (turbines, directions), or (turbines,) once the directions are averaged."""

    power: Array
    intensity: Array
    notes: tuple[Note, ...]


def _lone_turbine(case: FarmCase) -> LoneTurbine:
    _, turbine = case.positions()
    return LoneTurbine(float(turbine.ct(case.speed)), float(turbine.power(case.speed)))


def _simulate(case: FarmCase, model: str, directions: Array) -> _TurbineValues:
    positions, turbine = case.positions()
    farm = FARM_MODELS[model](_site(case.ambient), turbine)
    # PyWake takes longer to label a small farm's results than to solve it.
    _, intensity, power, *_ = farm(
        *(positions * turbine.diameter()), wd=directions, ws=case.speed, return_simulationResult=False
    )
    notes = getattr(farm.wake_deficitModel, "notes", ())
    return _TurbineValues(power[..., 0] / turbine.power(case.speed), intensity[..., 0], notes)


# The next three are cached, because each stays the same while some of the page's controls move.


@lru_cache(maxsize=16)
def _site(ambient: float) -> Any:
    from py_wake.site import UniformSite

    return UniformSite(ti=ambient)


@lru_cache(maxsize=512)
def _in_this_wind(case: FarmCase, model: str) -> _TurbineValues:
    """Each turbine's values. A real farm's are averaged over nearby directions, as its measurements are."""
    offsets, weights = direction_weights(REAL_FARMS[case.layout].spread) if case.layout else ([0], [1])
    power, intensity, notes = _simulate(case, model, case.direction + np.array(offsets))
    return _TurbineValues(power @ weights, intensity @ weights, notes)


@lru_cache(maxsize=100)
def _in_all_winds(case: FarmCase, model: str) -> _TurbineValues:
    return _simulate(case, model, _ALL_DIRECTIONS)


def _measured(case: FarmCase) -> Array | None:
    power = np.full(sum(map(len, case.lines)), np.nan)
    try:
        for row in case.measured_rows:
            power[np.array(row.lines)] = measured_power(row, download=False)
    except DataUnavailableError:
        return None
    return power[np.concatenate(case.lines)]


def _map(simulation: Any, positions: Array, diameter: float, *, single_row: bool) -> FarmMap:
    from py_wake import HorizontalGrid

    extent = np.ptp(positions, axis=1)
    width, height = extent + 2 * max(5, 0.12 * extent.max())
    # A single row is stretched across, or its wakes would be too thin to see.
    width = width if single_row else max(width, _MAP_SHAPE * height)
    height = 8 if single_row else width / _MAP_SHAPE
    counts = np.sqrt(_MAP_POINTS * np.array([_MAP_SHAPE, 1 / _MAP_SHAPE])).astype(int)
    east, north = (
        span / 2 + side * np.linspace(-0.5, 0.5, count)
        for span, side, count in zip(extent, (width, height), counts, strict=True)
    )
    flow = simulation.flow_map(HorizontalGrid(x=diameter * east, y=diameter * north))
    return FarmMap(
        east, north, *(flow[name].squeeze().transpose("x", "y").values for name in ("WS_eff", "TI_eff"))
    )
