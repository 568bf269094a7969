"""Splits a study's results into series: one for each case and station that it holds side by side."""

from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

from wakecore.studies.cases import is_choice
from wakecore.studies.quantities import STATIONS_DIMENSION

if TYPE_CHECKING:
    import xarray as xr

Selection = dict[str, Any]  # a value for each of some dimensions, as `Dataset.sel` takes them


def swept_axes(data: "xr.Dataset", settings: Mapping[str, Any]) -> list[str]:
    """Return the numeric parameters to which a sweep gives two or more values."""
    names = settings["ranges"] if settings["study"] == "sweep" else ()
    return [name for name in names if not is_choice(name) and data.sizes[name] > 1]


def series_of(data: "xr.Dataset", settings: Mapping[str, Any], *, stations: bool = False) -> list[Selection]:
    """Return a selection for each case and listed station. A study with neither has one empty selection."""
    axes = swept_axes(data, settings)
    names = [name for name in settings.get("ranges", ()) if name in data.dims and name not in axes]
    values = {name: data[name].values.tolist() for name in names}
    if stations and isinstance(settings["x"], tuple):
        values[STATIONS_DIMENSION] = list(settings["x"])
    return [dict(zip(values, each, strict=True)) for each in product(*values.values())]


def selected(data: "xr.Dataset", selection: Selection) -> "xr.Dataset":
    """Return the data of one series. A peak is the same at every station, so the first is taken."""
    data = data.sel(selection) if selection else data
    return data.isel({STATIONS_DIMENSION: 0}) if STATIONS_DIMENSION in data.dims else data
