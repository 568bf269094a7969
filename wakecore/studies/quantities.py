"""The output quantities of a study, and how they are read from a solved or an empirical field."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.results.models import (
    MODEL,
    MODELS,
    ROTOR_RADIUS,
    SHOWN_OVERLAYS,
    EmpiricalField,
    added_intensity,
    ishihara_centre_plane,
)
from wakecore.results.validity import VALIDATED
from wakecore.scenario import SHEAR_PARAMETERS, Scenario
from wakecore.solvers.field import Field
from wakecore.solvers.problem import finite_number

COMPARED = (MODEL, *SHOWN_OVERLAYS)
VERTICAL_MODELS = (MODEL, "ishihara")  # the models in which the top of a wake differs from its bottom
_RADIAL_MODELS = tuple(model for model in COMPARED if MODELS[model].radial)
_X_DIGITS = 10
DEFAULT_STATION = 7.0
DEFAULT_RADIUS = ROTOR_RADIUS
MAX_STATIONS = 200
STATIONS_DIMENSION = "at_x"  # "x" and "station" are the axes of a study's maps and profiles


class Output(NamedTuple):
    """One quantity. `along_x` labels it as a function of x, and `models` lists those that predict it."""

    label: str
    unit: str
    along_x: str
    models: tuple[str, ...] = COMPARED

    @property
    def is_intensity(self) -> bool:
        return self.unit == "1"


_ACROSS = "Largest k_w across the wake"
_TOP, _BOTTOM = "Added intensity at the top tip", "Added intensity at the bottom tip"
QUANTITIES = {
    "peak_kw": Output("Peak k_w", "U0^2", _ACROSS),
    "peak_x": Output("Distance of the peak", "D", _ACROSS),
    "peak_r": Output("Radius of the peak", "D", "Radius of the largest k_w across the wake", _RADIAL_MODELS),
    "point_kw": Output("k_w at the point", "U0^2", "k_w at the point's radius", _RADIAL_MODELS),
    "rotor_intensity": Output("Rotor-averaged added intensity", "1", "Rotor-averaged added intensity"),
    "top_tip_intensity": Output(_TOP, "1", _TOP, VERTICAL_MODELS),
    "bottom_tip_intensity": Output(_BOTTOM, "1", _BOTTOM, VERTICAL_MODELS),
}
PEAK_QUANTITIES = ("peak_kw", "peak_x", "peak_r")
# The quantities of the wake in a sheared inflow, each with its height [D] above the hub.
TIP_QUANTITIES = {"top_tip_intensity": ROTOR_RADIUS, "bottom_tip_intensity": -ROTOR_RADIUS}
ROUND_QUANTITIES = tuple(name for name in QUANTITIES if name not in TIP_QUANTITIES)


class Place(NamedTuple):
    """The station or stations x [D] of the second rotor and of the point, and the point's radius r [D]."""

    x: float | tuple[float, ...]
    r: float

    @property
    def stations(self) -> Array:
        return np.array(self.x, ndmin=1)

    @property
    def is_listed(self) -> bool:
        """Whether the stations were given as a list, so that the results have a dimension for them."""
        return isinstance(self.x, tuple)


def name_list(given: Any) -> list[Any]:
    """Return an argument that is one name or several as a list."""
    return list(given) if np.iterable(given) and not isinstance(given, str) else [given]


def checked_quantity(name: object) -> str:
    if not isinstance(name, str) or name not in QUANTITIES:
        raise unknown_name("quantity", name, QUANTITIES)
    return str(name)


def checked_quantities(asked: Any, varied: Iterable[Any]) -> tuple[str, ...]:
    """Return the quantities to work out. By default they are all that the varied parameters can change."""
    if asked is None:
        return tuple(TIP_QUANTITIES) if any(name in SHEAR_PARAMETERS for name in varied) else ROUND_QUANTITIES
    if not (quantities := tuple(dict.fromkeys(map(checked_quantity, name_list(asked))))):
        raise InputError("quantity is an empty list: name at least one")
    return quantities


def in_shear(quantities: Iterable[str]) -> bool:
    """Return whether any of these quantities needs the wake in a sheared inflow."""
    return any(name in TIP_QUANTITIES for name in quantities)


def checked_place(scenario: Scenario, x: Any, r: float) -> Place:
    if x is None:
        x = min(DEFAULT_STATION, float(scenario.x_max))
    elif isinstance(x, list | tuple | range) or getattr(x, "ndim", 0) == 1:
        x = tuple(finite_number("each station in x", station) for station in x)
        if not 0 < len(x) == len(set(x)) <= MAX_STATIONS:
            raise InputError(f"x must list 1 to {MAX_STATIONS} different stations, got {short_repr(x)}")
    else:
        x = finite_number("x", x)
    place = Place(x, finite_number("r", r))
    for station in place.stations:
        if not 0 < station <= scenario.x_max:
            raise InputError(f"x must be above 0 and at most x_max = {scenario.x_max:g}, got {station:g}")
    if place.r < 0:
        raise InputError(f"r must not be negative, got {place.r:g}")
    return place


def columns(quantities: tuple[str, ...]) -> list[tuple[str, str]]:
    """Return the (quantity, model) pair of each column of `Samples.quantities`."""
    return [(name, model) for name in quantities for model in QUANTITIES[name].models]


def variable_name(name: str, model: str) -> str:
    """Return the name of a variable for one model. An empirical model's name is added as a suffix."""
    return name if model == MODEL else f"{name}_{model}"


def read_round(
    names: tuple[str, ...], fields: Sequence[Field], place: Place, x_max: float, along_x: Array
) -> Array:
    """Read quantities of round wakes that share their radial mesh, with one row for each field.

    A row holds each quantity at each of the place's stations, and then the first quantity at each of
    `along_x`. The caller multiplies an intensity by α.
    """
    joined, shifts = Field.joined(fields)
    stations, found = np.add.outer(shifts, place.stations), {}
    if set(names) & set(PEAK_QUANTITIES):
        kw, x, r = joined.peaks(shifts + VALIDATED[0], shifts + x_max).T
        # Remove the shift's rounding error, so that a peak at either end has the same x in every sample.
        found = {"peak_kw": kw, "peak_x": (x - shifts).round(_X_DIGITS), "peak_r": r}
    at_place = [
        np.broadcast_to(found[name][:, None], stations.shape)
        if name in found
        else _quantity_at(name, joined, stations.ravel(), place.r).reshape(stations.shape)
        for name in names
    ]
    stations = np.add.outer(shifts, along_x).ravel()
    if names[0] in PEAK_QUANTITIES:
        along = joined.peak_across(stations)[names[0] == "peak_r"]
    else:
        along = _quantity_at(names[0], joined, stations, place.r)
    return np.hstack([*at_place, along.reshape(len(fields), along_x.size)])


def read_empirical(names: tuple[str, ...], field: EmpiricalField, place: Place) -> dict[str, Array]:
    """Read the quantities that an empirical model predicts, in the shape (cases, stations).

    A peak has only one column. The caller multiplies an intensity by α.
    """
    found = {}
    if set(names) & set(PEAK_QUANTITIES):
        peaks = field.peaks(VALIDATED[0], field.values["x_max"])
        found = dict(zip(PEAK_QUANTITIES, peaks.T[..., None], strict=True))
    return {
        name: found[name] if name in found else _quantity_at(name, field, place.stations, place.r)
        for name in names
        if field.model in QUANTITIES[name].models
    }


def _quantity_at(name: str, field: Any, x: Array, r: float) -> Array:
    if name == "point_kw":
        return field.kw(x, np.array([r]))[..., 0]
    if name in TIP_QUANTITIES:  # only an empirical field comes here
        z = np.array([TIP_QUANTITIES[name]])
        return added_intensity(ishihara_centre_plane(field.values, x, z)[..., 0], 1)
    return added_intensity(field.disc_mean(x, ROTOR_RADIUS), 1)
