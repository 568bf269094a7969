"""A farm at one spacing and one wind speed: its turbines' values, its measured rows and a map of its flow."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import pdist

from wakecore._arrays import Array
from wakecore.farm.cases import (
    COMPARED,
    FarmCase,
    LoneTurbine,
    in_all_winds,
    in_this_wind,
    lone_turbine,
    worst_by_frandsen,
)
from wakecore.farm.catalogue import load_site
from wakecore.farm.scoring import FARM_MODELS, measured_power
from wakecore.measured.public.loading import DataUnavailableError
from wakecore.notes import Note

MAP_SHAPE, STRIP_SHAPE = 1.25, 6.5  # width over height of the map of a farm, and of a single row
_MAP_POINTS = 50_000
_WIDEST_STRIP = 12.0  # [D]: the wakes of a longer row would be too thin to see at their true scale
_MAP_GIGABYTES = 0.02


class FarmMap(NamedTuple):
    east: Array
    north: Array
    speed: Array  # [m/s], shape (len(east), len(north))
    intensity: Array
    is_stretched: bool


@dataclass(frozen=True, eq=False)
class SolvedFarm:
    """`power` and `intensity` hold each turbine's value in this wind, for each model of COMPARED."""

    case: FarmCase
    lone: LoneTurbine
    positions: Array
    spacing: float  # for a real farm, that of its nearest neighbours, to 0.1 D
    power: dict[str, Array]
    intensity: dict[str, Array]
    measured: Array | None  # power, NaN for a turbine with none; None if the data have not been fetched
    map: FarmMap
    power_in_all_winds: float  # the mean of the turbines, by the coupled wake
    effective_turbulence: float  # of the worst turbine, by the coupled wake
    frandsen_turbulence: float
    notes: tuple[Note, ...]

    @property
    def has_measurements(self) -> bool:
        return self.measured is not None and bool(self.case.measured_rows)


def solve_case(case: FarmCase) -> SolvedFarm:
    """Solve the farm with each model of COMPARED, and map the coupled wake's flow at hub height."""
    positions, _ = case.positions()
    solved = {model: in_this_wind(case, model) for model in COMPARED}
    around = in_all_winds(case, "coupled")
    flow_map, map_notes = _map(case)
    return SolvedFarm(
        case,
        lone_turbine(case),
        positions,
        spacing=case.spacing or round(float(pdist(positions.T).min()), 1),
        power={model: values.power for model, values in solved.items()},
        intensity={model: values.intensity for model, values in solved.items()},
        measured=_measured(case),
        map=flow_map,
        power_in_all_winds=float(around.power.mean()),
        effective_turbulence=float(around.intensity.max()),
        frandsen_turbulence=worst_by_frandsen(case),
        notes=tuple(dict.fromkeys(map_notes + solved["coupled"].notes + around.notes)),
    )


def _measured(case: FarmCase) -> Array | None:
    power = np.full(sum(map(len, case.lines)), np.nan)
    try:
        for row in case.measured_rows:
            power[np.array(row.lines)] = measured_power(row, download=False)
    except DataUnavailableError:
        return None
    return power[np.concatenate(case.lines)]


def _map(case: FarmCase) -> tuple[FarmMap, tuple[Note, ...]]:
    from py_wake import HorizontalGrid

    positions, turbine = case.positions()
    extent, is_row = np.ptp(positions, axis=1), len(case.lines) == 1
    shape, margin = STRIP_SHAPE if is_row else MAP_SHAPE, max(7, 0.12 * extent.max())
    width = extent[0] + 2 * margin
    width = max(width, shape * (5 if is_row else extent[1] + 2 * margin))
    is_stretched = is_row and width / shape > _WIDEST_STRIP
    height = _WIDEST_STRIP if is_stretched else width / shape
    # The map leans downwind, where the last wakes are.
    angle = np.radians(case.direction)
    centre = extent / 2 - 0.4 * np.array([margin * np.sin(angle), min(margin, height / 2) * np.cos(angle)])
    counts = np.sqrt(_MAP_POINTS * np.array([shape, 1 / shape])).astype(int)
    east, north = (
        middle + side * np.linspace(-0.5, 0.5, count)
        for middle, side, count in zip(centre, (width, height), counts, strict=True)
    )
    model, diameter = FARM_MODELS["coupled"](load_site("uniform"), turbine), turbine.diameter()
    model.verbose = False
    simulation = model(*(positions * diameter), wd=case.direction, ws=case.speed, TI=case.ambient)
    flow = simulation.flow_map(
        HorizontalGrid(x=diameter * east, y=diameter * north), memory_GB=_MAP_GIGABYTES
    )
    speed, intensity = (flow[name].squeeze().transpose("x", "y").values for name in ("WS_eff", "TI_eff"))
    return FarmMap(east, north, speed, intensity, bool(is_stretched)), model.wake_deficitModel.notes
