"""NetCDF 3 and 4, through xarray, and plain HDF5."""

import io
from typing import Any

from wakecore.errors import InputError
from wakecore.reading.parse.arrays import array_tables, dataset_tables
from wakecore.reading.parse.hdf5 import arrays_in, checked_hdf5, has_dimensions
from wakecore.reading.parse.table import Table, refusing_damage, within_limits
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".nc", ".nc4", ".cdf", ".h5", ".hdf5")


def claims(file: DataFile) -> bool:
    return file.content.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


def tables(file: DataFile) -> list[Table]:
    import xarray as xr  # Slow to import, and most files are text.

    if file.content.startswith(b"CDF\x05"):
        raise InputError("this is NetCDF's CDF-5 format: save it as NetCDF 4 or classic")
    plain = {"decode_times": False, "decode_timedelta": False}
    with refusing_damage("this NetCDF file is damaged: save it again"):
        if file.content.startswith(b"CDF"):
            with xr.open_dataset(io.BytesIO(file.content), engine="scipy", **plain) as dataset:  # type: ignore[arg-type]
                return dataset_tables(file.name, dataset, "NetCDF")
        with checked_hdf5(file.content) as root:
            if not has_dimensions(root):
                return array_tables(file.name, arrays_in(root), "HDF5")
        groups = xr.open_groups(io.BytesIO(file.content), engine="h5netcdf", phony_dims="sort", **plain)  # type: ignore[arg-type]
        try:
            return within_limits(
                table
                for path, group in groups.items()
                if group.data_vars
                for table in dataset_tables(
                    file.name, _with_coordinates(group, groups["/"]), "NetCDF", path.strip("/")
                )
            )
        finally:
            for group in groups.values():
                group.close()


def _with_coordinates(group: Any, root: Any) -> Any:
    """A group with the coordinates that it inherits."""
    names = [name for name in group.dims if name in root.coords and name not in group.coords]
    return group.assign_coords({name: root[name] for name in names})
