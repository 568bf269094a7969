"""The output quantities of a study, and how they are read from a solved or an empirical field."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError, unknown_name
from wakecore.results.models import (
    MODEL,
    MODELS,
    ROTOR_RADIUS,
    SHOWN_OVERLAYS,
    EmpiricalField,
    added_intensity,
)
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario
from wakecore.solvers.field import Field
from wakecore.solvers.problem import finite_number

COMPARED = (MODEL, *SHOWN_OVERLAYS)
_RADIAL = tuple(model for model in COMPARED if MODELS[model].radial)
_X_DIGITS = 10
DEFAULT_STATION = 7.0
DEFAULT_RADIUS = ROTOR_RADIUS


class Output(NamedTuple):
    """A quantity. `along_x` labels its version as a function of x, and `models` lists who predicts it."""

    label: str
    unit: str
    along_x: str
    models: tuple[str, ...] = COMPARED


_ACROSS = "Largest k_w across the wake"
QUANTITIES = {
    "peak_kw": Output("Peak k_w", "U0^2", _ACROSS),
    "peak_x": Output("Distance of the peak", "D", _ACROSS),
    "peak_r": Output("Radius of the peak", "D", "Radius of the largest k_w across the wake", _RADIAL),
    "point_kw": Output("k_w at the point", "U0^2", "k_w at the point's radius", _RADIAL),
    "rotor_intensity": Output("Rotor-averaged added intensity", "1", "Rotor-averaged added intensity"),
}
OF_THE_PEAK = ("peak_kw", "peak_x", "peak_r")


class Place(NamedTuple):
    """The station x [D] of the second rotor and of the point, and the point's radius r [D]."""

    x: float
    r: float


def checked_quantity(name: object) -> str:
    if not isinstance(name, str) or name not in QUANTITIES:
        raise unknown_name("quantity", name, QUANTITIES)
    return str(name)


def checked_place(scenario: Scenario, x: float | None, r: float) -> Place:
    place = Place(
        min(DEFAULT_STATION, float(scenario.x_max)) if x is None else finite_number("x", x),
        finite_number("r", r),
    )
    if not 0 < place.x <= scenario.x_max:
        raise InputError(f"x must be above 0 and at most x_max = {scenario.x_max:g}, got {place.x:g}")
    if place.r < 0:
        raise InputError(f"r must not be negative, got {place.r:g}")
    return place


def columns(quantities: tuple[str, ...]) -> list[tuple[str, str]]:
    """The (quantity, model) pair of each column of `Samples.quantities`."""
    return [(name, model) for name in quantities for model in QUANTITIES[name].models]


def of_model(name: str, model: str) -> str:
    """The name of a variable or column for one model. An empirical model's name is added as a suffix."""
    return name if model == MODEL else f"{name}_{model}"


def read_own(
    names: tuple[str, ...], fields: Sequence[Field], place: Place, x_max: float, along_x: Array
) -> Array:
    """Read this model's quantities, followed by the first quantity at each of `along_x`: one row per field.

    The fields must share their radial mesh. The caller multiplies an intensity by α.
    """
    joined, shifts = Field.joined(fields)
    found = {}
    if set(names) & set(OF_THE_PEAK):
        kw, x, r = joined.peaks(shifts + VALIDATED[0], shifts + x_max).T
        # Remove the shift's rounding error, so that a peak at either end has the same x in every sample.
        found = {"peak_kw": kw, "peak_x": (x - shifts).round(_X_DIGITS), "peak_r": r}
    at_place = [
        found[name] if name in found else _at(name, joined, shifts + place.x, place.r) for name in names
    ]
    stations = np.add.outer(shifts, along_x).ravel()
    if names[0] in OF_THE_PEAK:
        along = joined.peak_across(stations)[names[0] == "peak_r"]
    else:
        along = _at(names[0], joined, stations, place.r)
    return np.column_stack([*at_place, along.reshape(len(fields), along_x.size)])


def read_empirical(names: tuple[str, ...], field: EmpiricalField, place: Place) -> dict[str, Array]:
    """Read the quantities that an empirical model predicts. The caller multiplies an intensity by α."""
    found = {}
    if set(names) & set(OF_THE_PEAK):
        found = dict(zip(OF_THE_PEAK, field.peaks(VALIDATED[0], field.values["x_max"]).T, strict=True))
    return {
        name: found[name] if name in found else _at(name, field, np.array([place.x]), place.r)[:, 0]
        for name in names
        if field.model in QUANTITIES[name].models
    }


def _at(name: str, field: Field | EmpiricalField, x: Array, r: float) -> Array:
    if name == "point_kw":
        return field.kw(x, np.array([r]))[..., 0]
    return added_intensity(field.disc_mean(x, ROTOR_RADIUS), 1)
