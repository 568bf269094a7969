"""Open HDF5 safely. It is the container of NetCDF 4, and of MATLAB's files from version 7.3 on."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from wakecore.errors import InputError, short_repr
from wakecore.reading.limits import check_arrays

# The HDF Group's numbers for the compression filters that are often met and come as plugins.
_FILTERS = {4: "SZIP", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle", 32015: "Zstandard"}


@contextmanager
def checked_hdf5(content: bytes) -> Iterator[Any]:
    """Open the file, unless it is too large, refers to other files or needs a filter that is missing."""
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
                    _check_filters(item)
                    # A chunk is unpacked whole, and may be larger than its array.
                    size = max(item.size or 0, math.prod(item.chunks or ()))
                    values += size * math.ceil(item.dtype.itemsize / 8)
                arrays += 1
                check_arrays(arrays, values)
        yield root


def _check_filters(array: Any) -> None:
    from h5py import h5z

    settings = array.id.get_create_plist()
    for index in range(settings.get_nfilters()):
        number = settings.get_filter(index)[0]
        if not h5z.filter_avail(number):
            raise InputError(
                f"{short_repr(array.name.lstrip('/'))} is compressed with the filter "
                f"{_FILTERS.get(number, f'number {number}')}, which is not installed: "
                "save the file with zlib (gzip) compression, or with none"
            )


def reference_arrays(root: Any) -> list[str]:
    """The names of the arrays that hold references to other arrays, and no numbers of their own."""
    from h5py import check_ref_dtype

    names = []

    def visit(path: str, item: Any) -> None:
        if hasattr(item, "dtype") and check_ref_dtype(item.dtype):
            names.append(path.rpartition("/")[2])

    root.visititems(visit)
    return names


def has_dimensions(root: Any) -> bool:
    """Whether the file's arrays name their axes, as NetCDF's do."""
    return bool(root.visititems(lambda _, item: "DIMENSION_LIST" in item.attrs or None))


def arrays_in(root: Any, *, matlab: bool = False) -> dict[str, Any]:
    """The file's contents. Groups, structs and compound tables become dictionaries, and cells become lists.

    MATLAB stores the items of a cell as references, which are followed. In other files a reference is passed
    over, since the array that it points to is read under its own name.
    """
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
        if stored.dtype == object and matlab:
            return [content(root[each]) for each in stored.ravel()]
        if stored.dtype == object:
            return [each.decode(errors="replace") for each in stored.ravel() if isinstance(each, bytes)]
        if stored.dtype.names and not matlab:
            return {name: np.squeeze(stored[name]) for name in stored.dtype.names}
        if kind == b"char":
            return "".join(map(chr, stored.T.ravel()))
        return np.squeeze(stored.T if matlab else stored)  # MATLAB stores columns first.

    return dict(content(root))
