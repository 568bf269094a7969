"""HDF5, which lies under NetCDF 4 and under MATLAB's files from version 7.3 on."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from wakecore.errors import InputError
from wakecore.reading.limits import check_arrays


@contextmanager
def checked_hdf5(content: bytes) -> Iterator[Any]:
    """The open file, if its arrays are within the limits and it refers to no other file."""
    import h5py  # Slow to import, and most files are text.

    with h5py.File(io.BytesIO(content), "r") as root:
        groups, arrays, values = [root], 0, 0
        for group in groups:
            for name in group:
                item = group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None
                if item is None or (isinstance(item, h5py.Dataset) and (item.is_virtual or item.external)):
                    raise InputError("it links to data elsewhere: save it as one plain file")
                if isinstance(item, h5py.Group):
                    groups.append(item)
                elif isinstance(item, h5py.Dataset):
                    # A chunk is unpacked whole, and may be larger than its array.
                    size = max(item.size or 0, math.prod(item.chunks or ()))
                    values += size * math.ceil(item.dtype.itemsize / 8)
                arrays += 1
                check_arrays(arrays, values)
        yield root


def has_dimensions(root: Any) -> bool:
    """Whether its arrays name their axes, as NetCDF's do."""
    return bool(root.visititems(lambda _, item: "DIMENSION_LIST" in item.attrs or None))


def arrays_in(root: Any, *, matlab: bool = False) -> dict[str, Any]:
    """Groups and structs as dictionaries, and cells and struct arrays as lists."""
    arrays = values = 0

    def content(item: Any) -> Any:
        nonlocal arrays, values
        # References can name one array many times over.
        arrays, values = arrays + 1, values + (getattr(item, "size", 0) or 0)
        check_arrays(arrays, values)
        kind = bytes(np.bytes_(item.attrs.get("MATLAB_class", b"")))
        if hasattr(item, "keys"):
            return {name: content(each) for name, each in item.items() if not name.startswith("#")}
        if item.attrs.get("MATLAB_empty") or "MATLAB_object_decode" in item.attrs or item.shape is None:
            return None
        stored = np.asarray(item[()])
        if stored.dtype == object:
            return [content(root[each]) if matlab else each.decode() for each in stored.ravel()]
        if kind == b"char":
            return "".join(map(chr, stored.T.ravel()))
        return np.squeeze(stored.T if matlab else stored)  # MATLAB stores columns first.

    return dict(content(root))
