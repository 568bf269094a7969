"""Describes the variables of a study's dataset: their dimensions, values, meanings and units."""

from typing import Any

from wakecore.results.models import MODEL
from wakecore.scenario import PARAMETERS
from wakecore.studies.cases import Variables
from wakecore.studies.grids import ProfileGrid
from wakecore.studies.quantities import QUANTITIES, STATIONS_DIMENSION, Place, variable_name

_MEANINGS = {"r": "distance from the wake's axis", "z": "height above the hub"}


def parameter_variable(name: str, dimension: str, values: Any) -> Variables:
    declared = PARAMETERS[name]
    return {
        name: ((dimension,), values, declared.label, declared.unit.replace("_", "").replace("²", "^2") or "1")
    }


def quantity_variable(name: str, model: str, dimensions: tuple[str, ...], values: Any) -> Variables:
    declared = QUANTITIES[name]
    return {
        variable_name(name, model): (
            dimensions,
            values,
            with_model_name(declared.label, model),
            declared.unit,
        )
    }


def axis_variable(name: str, values: Any) -> Variables:
    return {name: ((name,), values, _MEANINGS.get(name, "distance downstream of the rotor"), "D")}


def grid_variables(stations: str, grid: ProfileGrid) -> Variables:
    """Return the two axes of a study's profiles. `stations` is the name for the one along x."""
    return axis_variable(stations, grid.x) | axis_variable(grid.axis, grid.across)


def at_stations(variables: Variables, place: Place, *, varies: bool = True) -> Variables:
    """Name the last axis of these variables' values, which runs over the place's stations.

    That axis is dropped unless the stations were given as a list and the values vary with them.
    """
    if not (place.is_listed and varies):
        return {
            name: (dimensions, values[..., 0], meaning, unit)
            for name, (dimensions, values, meaning, unit) in variables.items()
        }
    return axis_variable(STATIONS_DIMENSION, place.stations) | {
        name: ((*dimensions, STATIONS_DIMENSION), values, meaning, unit)
        for name, (dimensions, values, meaning, unit) in variables.items()
    }


def data_names(variables: Variables) -> list[str]:
    """Return the names of the variables that are not axes."""
    return [name for name, (dimensions, *_) in variables.items() if dimensions != (name,)]


def with_model_name(meaning: str, model: str) -> str:
    """Return a variable's description, which names its model if that is an empirical one."""
    return meaning if model == MODEL else f"{meaning}, {model.title()}'s model"
