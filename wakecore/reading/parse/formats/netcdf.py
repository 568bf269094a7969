"""NetCDF 3 and 4, which are read through xarray, and plain HDF5."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.notes import Note
from wakecore.reading.headings import recognise
from wakecore.reading.limits import check_counts
from wakecore.reading.parse.arrays import dataset_tables
from wakecore.reading.parse.hdf5 import arrays_in, checked_hdf5
from wakecore.reading.parse.structs import array_tables
from wakecore.reading.parse.table import Table, refusing_damage
from wakecore.reading.parse.text import DataFile
from wakecore.reading.quantities import POSITIONS

SUFFIXES = (".nc", ".nc4", ".cdf", ".h5", ".hdf5")

_HDF5_STARTS = (0, 512, 1024, 2048)  # A user block may come before the signature.
_FLOAT_FILL = 9.969209968386869e36


def claims(file: DataFile) -> bool:
    is_hdf5 = any(file.content.startswith(b"\x89HDF", start) for start in _HDF5_STARTS)
    return is_hdf5 or file.content.startswith((b"CDF\x01", b"CDF\x02"))


def tables(file: DataFile) -> Iterator[Table]:
    import xarray as xr  # Slow to import, and most files are text.

    stream: Any = io.BytesIO(file.content)
    settings: dict[str, Any] = {"decode_times": False, "decode_timedelta": False}
    with refusing_damage("this NetCDF or HDF5 file is damaged: save it again"), ExitStack() as closing:
        if file.content.startswith(b"CDF"):
            groups = {"/": xr.open_dataset(stream, engine="scipy", **settings)}
        else:
            with checked_hdf5(file.content) as (root, arrays):
                # NetCDF names all axes of an array. Plain HDF5 names none, or only some.
                named = [all(map(len, array.dims)) for array in arrays if "DIMENSION_LIST" in array.attrs]
                if not (named and all(named)):
                    yield from array_tables(file.name, arrays_in(root), "HDF5")
                    return
                # xarray cannot read arrays of references, which hold no numbers of their own.
                references = [a.name.rpartition("/")[2] for a in arrays if "ref" in (a.dtype.metadata or ())]
            groups = xr.open_groups(
                stream, engine="h5netcdf", phony_dims="sort", drop_variables=references, **settings
            )
        for group in groups.values():
            closing.enter_context(group)
        for path, group in groups.items():
            if group.data_vars or len(groups) == 1:
                parents = [groups[str(parent)] for parent in PurePosixPath(path).parents]
                yield from netcdf_tables(
                    file.name, _with_positions(group, parents), "NetCDF", path.strip("/")
                )


def _with_positions(group: Any, parents: list[Any]) -> Any:
    """Add to a group the coordinates and positions that the groups above it have along its axes."""
    inherited = {
        name: variable
        for parent in reversed(parents)
        for name, variable in parent.variables.items()
        if name in group.dims or recognise(name).quantity in POSITIONS
        if variable.dims and variable.sizes.items() <= group.sizes.items() and name not in group.variables
    }
    return group.assign_coords(inherited) if inherited else group


def netcdf_tables(file: str, dataset: Any, form: str, group: str = "") -> list[Table]:
    """Make the tables of an xarray Dataset, without the values that NetCDF's conventions call missing.

    xarray masks only `_FillValue` and `missing_value`. Like the netCDF4 library, this also masks the default
    fill value of a variable's type, and values outside `valid_range`, `valid_min` or `valid_max`.
    """
    check_counts(arrays=len(dataset.variables), cells=sum(each.size for each in dataset.variables.values()))
    masked, counts = {}, []
    for name, variable in dataset.variables.items():
        if variable.dtype.kind in "fiu" and (missing := _missing(variable)).any():
            masked[name] = (variable.dims, np.where(missing, np.nan, variable.values), variable.attrs)
            counts.append(f"{counted(int(missing.sum()), 'value')} of {short_repr(name)}")
    found = dataset_tables(file, dataset.assign(masked) if masked else dataset, form, group)
    if counts:
        text = f"Left out, as they are NetCDF's fill value or outside the valid range: {listed(counts)}."
        for table in found:
            table.notes.append(Note(text, code="left_out.missing"))
    return found


def _missing(variable: Any) -> NDArray[np.bool_]:
    """Mark where a decoded variable has its type's default fill value, or lies outside its valid range."""
    encoding, values = variable.encoding, variable.values
    dtype = np.dtype(encoding.get("dtype", variable.dtype))
    is_packed = "scale_factor" in encoding or "add_offset" in encoding
    stored = values
    if is_packed:
        stored = (values.astype(float) - encoding.get("add_offset", 0)) / (encoding.get("scale_factor") or 1)
        stored = stored if dtype.kind == "f" else np.round(stored)

    # The default fill values are those of netcdf.h.
    if dtype.kind not in "iu":
        is_fill = np.isclose(stored, _FLOAT_FILL, rtol=1e-6, atol=0)
    else:
        fill = np.iinfo(dtype).max if dtype.kind == "u" else np.iinfo(dtype).min + 1
        is_fill = stored == float(fill)
    # Bytes that are not packed are mostly flags, which may use every value.
    missing = is_fill & ("_FillValue" not in encoding and (is_packed or dtype.itemsize > 1))
    low, high = _valid_range(variable)
    outside = (stored < low) | (stored > high)
    if is_packed and outside.mean() > 0.5:  # Against the conventions, some writers give the range unpacked.
        outside = (values < low) | (values > high)
    return np.asarray(missing | outside)


def _valid_range(variable: Any) -> list[float]:
    """Return the lowest and the highest valid value. An attribute that is not a number sets no limit."""
    attributes, limits = variable.attrs, [-np.inf, np.inf]
    both = np.ravel(attributes.get("valid_range", []))
    given = both if both.size == 2 else [attributes.get("valid_min"), attributes.get("valid_max")]
    for side, limit in enumerate(map(np.asarray, given)):
        if limit.size == 1 and limit.dtype.kind in "fiu":
            if limit.dtype.kind == "i" and str(variable.encoding.get("_Unsigned")).lower() == "true":
                limit = limit.astype(f"u{variable.encoding['dtype'].itemsize}")
            limits[side] = limit.item()
    return limits
