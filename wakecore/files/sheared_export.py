"""CSV and NetCDF files of a wake in a sheared inflow: a vertical plane, a rotor plane or a volume."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from wakecore.files.export import attributes, csv_bytes, metadata, netcdf_bytes, table_of, with_descriptions
from wakecore.results.models import added_intensity
from wakecore.results.sheared import ShearedResult
from wakecore.solvers.problem import checked_volume

# NetCDF name: CSV column, meaning, unit
_VARIABLES = {
    "x": ("x_D", "distance downstream of the rotor", "D"),
    "y": ("y_D", "distance to the side of the hub", "D"),
    "z": ("z_D", "height above the hub", "D"),
    "inflow": ("inflow_U0", "undisturbed wind speed", "U0"),
    "speed": ("speed_U0", "mean wind speed", "U0"),
    "kw": ("kw_U02", "wake-added turbulent kinetic energy", "U0^2"),
    "added_intensity": ("added_intensity", "added streamwise turbulence intensity, signed as k_w", "1"),
}


def sheared_dataset(
    result: ShearedResult, x: ArrayLike | None = None, y: ArrayLike | None = None, z: ArrayLike | None = None
) -> xr.Dataset:
    """Return the fields on a grid, by default the result's stations and heights on the plane y = 0."""
    x, y, z = checked_volume(
        result.x if x is None else x, 0 if y is None else y, result.z if z is None else z
    )
    kw = result.kw(x, y, z)
    fields = {
        "speed": result.speed(x, y, z),
        "kw": kw,
        "added_intensity": added_intensity(kw, result.scenario.alpha),
    }
    dataset = xr.Dataset(
        {name: (("x", "y", "z"), np.array(values)) for name, values in fields.items()}
        | {"inflow": (("z",), result.inflow(z).copy())},
        coords={"x": x, "y": y, "z": z},
        attrs=attributes(_metadata(result)),
    )
    return with_descriptions(dataset, _VARIABLES)


def sheared_bytes(
    result: ShearedResult,
    suffix: str,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    z: ArrayLike | None = None,
) -> bytes:
    """Return the content of a ".csv" or ".nc" file of `sheared_dataset`."""
    dataset = sheared_dataset(result, x, y, z)
    if suffix == ".nc":
        return netcdf_bytes(dataset)
    return csv_bytes(table_of(dataset, _VARIABLES), _metadata(result))


def _metadata(result: ShearedResult) -> dict[str, Any]:
    about = metadata(result.scenario, in_shear=True, sigma_held=result.round.held)
    return about | {"model": [*result.notes, *about.get("model", [])]}
