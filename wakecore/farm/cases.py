"""A farm and its wind as the Farm page describes them, and its turbines' power and turbulence.

Lengths are in D, power is a fraction of a lone turbine's, and intensities are streamwise. PyWake is imported
only to solve a case.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import pdist

from wakecore._arrays import Array
from wakecore.errors import InputError
from wakecore.farm.catalogue import load_site, load_turbine
from wakecore.farm.fatigue import DEFAULT_WOHLER, power_mean
from wakecore.farm.frandsen import DIRECTIONS, frandsen_from_layout
from wakecore.farm.scoring import FARM_MODELS, direction_average
from wakecore.farm.sites import REAL_FARMS, MeasuredRow
from wakecore.notes import Note
from wakecore.scenario import Scenario

COMPARED = ("coupled", "niayifar")
MAX_TURBINES = 100
ALL_DIRECTIONS = np.arange(0.5, 360, 2)
_ANISOTROPY = Scenario.preset("offshore").anisotropy
_PAIRS_AT_ONCE = 1_200_000  # turbines squared times directions, which keeps PyWake's arrays to some 30 MB


@dataclass(frozen=True)
class FarmCase:
    """A farm and its wind, as plain values.

    `layout` is a key of REAL_FARMS, or None for `rows` west–east rows of `per_row` turbines.

    The wind comes from `direction` [°] at `speed` [m/s], with the total intensity `ti` [-]. `spacing` is the
    distance between nearest neighbours: a real farm is scaled to it, or with None left as it was built.
    `turbine` is a key of TURBINES, or None for a real farm. Results over all directions use `rose`, a key of
    ROSES, and the Wöhler exponent `wohler`.
    """

    layout: str | None
    rows: int
    per_row: int
    spacing: float | None
    direction: float
    speed: float
    ti: float
    turbine: str | None = "v80"
    rose: str = "uniform"
    wohler: float = DEFAULT_WOHLER

    def __post_init__(self) -> None:
        if self.rows * self.per_row > MAX_TURBINES:
            raise InputError(
                f"{self.rows} rows of {self.per_row} are {self.rows * self.per_row} turbines, and the limit "
                f"here is {MAX_TURBINES}. Take fewer, or use wakecore.farm from Python."
            )

    @property
    def ambient(self) -> float:
        """The streamwise intensity I0."""
        return self.ti * _ANISOTROPY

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
        """Return the part of the case on which its results against spacing depend."""
        return replace(self, spacing=None)

    def without_wind(self) -> "FarmCase":
        """Return the part of the case on which its results against wind speed depend."""
        return replace(self, direction=0.0, speed=0.0, ti=0.0)

    def positions(self) -> tuple[Array, Any]:
        """Return the turbines' positions east and north [D], line by line, and their PyWake turbine."""
        if not self.layout:
            row, place = np.divmod(np.arange(self.rows * self.per_row), self.per_row)
            return np.array([place, self.rows - 1 - row]) * (self.spacing or 1.0), load_turbine(self.turbine)
        east, north, turbine = REAL_FARMS[self.layout].layout()
        positions = np.array([east - east.min(), north - north.min()])[:, np.concatenate(self.lines)]
        scale = 1 / turbine.diameter() if self.spacing is None else self.spacing / pdist(positions.T).min()
        return positions * scale, turbine


class LoneTurbine(NamedTuple):
    """One of the farm's turbines in the free stream."""

    ct: float
    power: float  # [W]


class TurbineValues(NamedTuple):
    """A value for each turbine. Before the directions are averaged, they are a second axis."""

    power: Array
    intensity: Array
    notes: tuple[Note, ...]


def lone_turbine(case: FarmCase) -> LoneTurbine:
    _, turbine = case.positions()
    return LoneTurbine(float(turbine.ct(case.speed)), float(turbine.power(case.speed)))


def in_this_wind(case: FarmCase, model: str) -> TurbineValues:
    """Solve for each turbine's values in the case's wind."""
    directions, weights = _averaged_directions(case)
    power, intensity, notes = _simulate(_flow_of(case), model, tuple(directions))
    return TurbineValues(power @ weights, intensity @ weights, notes)


def power_at_spacings(case: FarmCase, model: str, spacings: Sequence[float]) -> Array:
    """Return the turbines' mean power in the case's wind, at each of these spacings.

    They are solved in one run, with a layout for each flow case, because PyWake's loop over the turbines
    takes longer than so few directions do.
    """
    directions, weights = _averaged_directions(case)
    positions, turbine = replace(case, spacing=1).positions()
    layouts = positions[..., None, None] * np.repeat(spacings, directions.size)[:, None]
    power = _run_pywake(case, model, layouts, turbine, np.tile(directions, len(spacings))).power
    return power.mean(axis=0).reshape(len(spacings), -1) @ weights


def in_all_winds(case: FarmCase, model: str) -> TurbineValues:
    """Calculate each turbine's mean power and I_eff over the wind rose, at the case's speed."""
    if case.layout:
        power, intensity, notes = _simulate(_flow_of(case), model, tuple(ALL_DIRECTIONS))
    else:
        # In the opposite wind, the turbines of a row or a grid have the same values in reverse order.
        *half, notes = _simulate(_flow_of(case), model, tuple(ALL_DIRECTIONS[ALL_DIRECTIONS < 180]))
        power, intensity = (np.hstack([values, values[::-1]]) for values in half)
    weights = _probabilities(case, ALL_DIRECTIONS)
    return TurbineValues(power @ weights, power_mean(intensity, weights, case.wohler), notes)


def worst_by_frandsen(case: FarmCase) -> float:
    """Return the highest effective turbulence by Frandsen's method, in the case's ambient intensity."""
    weights = _probabilities(case, DIRECTIONS)[None, :, None]
    positions, _ = case.positions()
    ct = lone_turbine(case).ct
    return float(frandsen_from_layout(positions, 1, ct, case.ambient, weights, case.wohler).max())


def _averaged_directions(case: FarmCase) -> tuple[Array, Array]:
    """Return the directions [°] that make up the case's wind, and their weights.

    A real farm is averaged over nearby directions, as its measurements are.
    """
    if not case.layout:
        return np.array([case.direction]), np.ones(1)
    offsets, weights = direction_average(REAL_FARMS[case.layout].spread)
    return (case.direction + offsets) % 360, weights


def _probabilities(case: FarmCase, directions: Array) -> Array:
    """Return the probability of each of these evenly spaced directions, at the case's speed."""
    found = load_site(case.rose).local_wind(x=[0], y=[0], h=[0], wd=directions, ws=case.speed).P_ilk
    found = np.broadcast_to(found.ravel(), directions.shape)
    return found / found.sum()


def _flow_of(case: FarmCase) -> FarmCase:
    """Reset the settings that only choose and weigh directions, so that such cases share one solve."""
    return replace(case, direction=0.0, rose="uniform", wohler=DEFAULT_WOHLER)


@lru_cache(maxsize=120)
def _simulate(case: FarmCase, model: str, directions: tuple[float, ...]) -> TurbineValues:
    return _run_pywake(case, model, *case.positions(), np.array(directions))


def _run_pywake(
    case: FarmCase, model: str, positions: Array, turbine: Any, directions: Array
) -> TurbineValues:
    if not (alone := turbine.power(case.speed)) > 0:
        raise InputError(f"this turbine makes no power at {case.speed:g} m/s. Choose a higher wind speed.")
    farm = FARM_MODELS[model](load_site("uniform"), turbine)
    chunks = positions.shape[1] ** 2 * len(directions) // _PAIRS_AT_ONCE
    _, intensity, power, *_ = farm(
        *(positions * turbine.diameter()),
        wd=directions,
        ws=case.speed,
        TI=case.ambient,
        wd_chunks=chunks + 1 if chunks else None,
        return_simulationResult=False,  # PyWake takes longer to label a small farm's results than to solve it
    )
    notes = getattr(farm.wake_deficitModel, "notes", ())
    return TurbineValues(power[..., 0] / alone, intensity[..., 0], notes)
