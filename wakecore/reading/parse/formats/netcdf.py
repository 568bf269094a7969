"""NetCDF 3 and 4, which are read through xarray, and plain HDF5."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.limits import check_arrays
from wakecore.reading.parse.arrays import dataset_tables
from wakecore.reading.parse.hdf5 import arrays_in, checked_hdf5, has_dimensions, reference_arrays
from wakecore.reading.parse.structs import array_tables
from wakecore.reading.parse.table import Table, refusing_damage, within_limits
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".nc", ".nc4", ".cdf", ".h5", ".hdf5")

_HDF5_STARTS = (0, 512, 1024, 2048)  # A user block may come before the signature.
# What the NetCDF library writes where a variable without a _FillValue was given no value (netcdf.h).
_DEFAULT_FILL = {
    "i1": -127,
    "u1": 255,
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}


def claims(file: DataFile) -> bool:
    is_hdf5 = any(file.content.startswith(b"\x89HDF", start) for start in _HDF5_STARTS)
    return is_hdf5 or file.content.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05"))


def tables(file: DataFile) -> list[Table]:
    import xarray as xr  # Slow to import, and most files are text.

    if file.content.startswith(b"CDF\x05"):
        raise InputError("this is NetCDF's CDF-5 format: save it as NetCDF 4 or classic")
    stream: Any = io.BytesIO(file.content)
    settings: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}
    with refusing_damage("this NetCDF or HDF5 file is damaged: save it again"):
        if file.content.startswith(b"CDF"):
            with xr.open_dataset(stream, engine="scipy", **settings) as dataset:
                return netcdf_tables(file.name, dataset, "NetCDF")
        with checked_hdf5(file.content) as root:
            if not has_dimensions(root):
                return array_tables(file.name, arrays_in(root), "HDF5")
            settings["drop_variables"] = reference_arrays(root)
        groups = xr.open_groups(stream, engine="h5netcdf", phony_dims="sort", **settings)
        try:
            return within_limits(
                table
                for path, group in groups.items()
                if group.data_vars
                for table in netcdf_tables(
                    file.name, _with_coordinates(group, groups["/"]), "NetCDF", path.strip("/")
                )
            )
        finally:
            for group in groups.values():
                group.close()


def netcdf_tables(file: str, dataset: Any, form: str, group: str = "") -> list[Table]:
    """The tables of an xarray Dataset, without the values that NetCDF's conventions call missing.

    xarray masks only `_FillValue` and `missing_value`. Like the netCDF4 library, this also masks the default
    fill value of a variable's type, and values outside `valid_range`, `valid_min` or `valid_max`.
    """
    check_arrays(len(dataset.variables), sum(variable.size for variable in dataset.variables.values()))
    masked, counts = {}, []
    for name, variable in dataset.variables.items():
        if variable.dtype.kind in "fiu" and (missing := _missing(variable)).any():
            masked[name] = (variable.dims, np.where(missing, np.nan, variable.values), variable.attrs)
            counts.append(f"{counted(int(missing.sum()), 'value')} of {short_repr(name)}")
    found = dataset_tables(file, dataset.assign(masked), form, group)
    if counts:
        text = f"Left out, as they are NetCDF's fill value or outside the valid range: {listed(counts)}."
        for table in found:
            table.notes.append(Note(text, code="left_out.missing"))
    return found


def _missing(variable: Any) -> NDArray[np.bool_]:
    """Where a decoded variable has its type's default fill value, or lies outside its valid range."""
    encoding, values = variable.encoding, variable.values
    dtype = np.dtype(encoding.get("dtype", variable.dtype))
    is_packed = "scale_factor" in encoding or "add_offset" in encoding
    stored = values
    if is_packed:
        stored = (values.astype(float) - encoding.get("add_offset", 0)) / (encoding.get("scale_factor") or 1)
        stored = stored if dtype.kind == "f" else np.round(stored)

    missing = np.zeros(values.shape, dtype=bool)
    # Bytes that are not packed are mostly flags, which may use every value.
    if "_FillValue" not in encoding and (is_packed or dtype.itemsize > 1):
        fill = float(_DEFAULT_FILL.get(dtype.str[1:], np.nan))
        missing |= np.isclose(stored, fill, rtol=1e-6, atol=0) if dtype.kind == "f" else stored == fill

    low, high = _valid_range(variable)
    outside = (stored < low) | (stored > high)
    if is_packed and outside.mean() > 0.5:  # Against the conventions, some writers give the range unpacked.
        outside = (values < low) | (values > high)
    return np.asarray(missing | outside)


def _valid_range(variable: Any) -> list[float]:
    """The lowest and the highest valid value. An attribute that is not a number sets no limit."""
    attributes, limits = variable.attrs, [-np.inf, np.inf]
    both = np.ravel(attributes.get("valid_range", []))
    given = both if both.size == 2 else [attributes.get("valid_min"), attributes.get("valid_max")]
    for side, limit in enumerate(map(np.asarray, given)):
        if limit.size == 1 and limit.dtype.kind in "fiu":
            if limit.dtype.kind == "i" and str(variable.encoding.get("_Unsigned")).lower() == "true":
                limit = limit.astype(f"u{variable.encoding['dtype'].itemsize}")
            limits[side] = limit.item()
    return limits


def _with_coordinates(group: Any, root: Any) -> Any:
    """Add to a group the coordinates that it inherits from the root."""
    names = [name for name in group.dims if name in root.coords and name not in group.coords]
    return group.assign_coords({name: root[name] for name in names})
