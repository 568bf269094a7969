"""Open HDF5 safely. It is the container of NetCDF 4, and of MATLAB's files from version 7.3 on."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from wakecore.errors import InputError, short_repr
from wakecore.reading.limits import check_counts

# The HDF Group's numbers for the compression filters that are often met and come as plugins.
_FILTERS = {4: "SZIP", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle", 32015: "Zstandard"}


@contextmanager
def checked_hdf5(content: bytes) -> Iterator[tuple[Any, list[Any]]]:
    """Open the file and list its arrays, unless it is too large, links to others or needs a plugin."""
    import h5py  # Slow to import, and most files are text.

    with h5py.File(io.BytesIO(content), "r") as root:
        groups, arrays, values = [root], [], 0
        for group, name in ((each, name) for each in groups for name in each):  # The list grows meanwhile.
            if isinstance(link := group.get(name, getlink=True), h5py.SoftLink):
                continue  # It is another name for something in this file.
            item = group[name] if isinstance(link, h5py.HardLink) else None
            if item is None or (isinstance(item, h5py.Dataset) and (item.is_virtual or item.external)):
                raise InputError("it links to data elsewhere: save it as one plain file")
            if isinstance(item, h5py.Group):
                groups.append(item)
            elif isinstance(item, h5py.Dataset):
                arrays.append(item)
                # A chunk is unpacked whole, and may be larger than its array.
                values += max(item.size or 0, math.prod(item.chunks or ())) * math.ceil(
                    item.dtype.itemsize / 8
                )
                settings = item.id.get_create_plist()
                filters = [settings.get_filter(index)[0] for index in range(settings.get_nfilters())]
                if missing := [number for number in filters if not h5py.h5z.filter_avail(number)]:
                    raise InputError(
                        f"{short_repr(name)} is compressed with the filter "
                        f"{_FILTERS.get(missing[0], f'number {missing[0]}')}, which is not installed: "
                        "save the file with zlib (gzip) compression, or with none"
                    )
            check_counts(arrays=len(groups) + len(arrays) - 1, cells=values)
        yield root, arrays


def arrays_in(root: Any, *, matlab: bool = False) -> dict[str, Any]:
    """Return the contents. Groups, structs and compound tables become dictionaries, and cells become lists.

    MATLAB stores the items of a cell as references, which are followed. In other files a reference is passed
    over, since the array that it points to is read under its own name. An array's unit is kept in the
    metadata of its dtype, where it survives slicing.
    """
    arrays = values = 0

    def content(item: Any) -> Any:
        nonlocal arrays, values
        # References can name one array many times over.
        arrays, values = arrays + 1, values + (getattr(item, "size", 0) or 0)
        check_counts(arrays=arrays, cells=values)
        if not hasattr(item, "keys") and getattr(item, "shape", None) is None:
            return None  # An empty array, a named type, or a link to nothing.
        kind = bytes(np.bytes_(item.attrs.get("MATLAB_class", b"")))
        if hasattr(item, "keys"):
            return {name: content(each) for name, each in item.items() if not name.startswith("#")}
        if item.attrs.get("MATLAB_empty") or "MATLAB_object_decode" in item.attrs:
            return None
        stored = np.asarray(item[()])
        if stored.dtype == object and matlab:
            return [content(root[each]) for each in stored.ravel()]
        if stored.dtype.kind in "OS":
            return [each.decode(errors="replace") for each in stored.ravel() if isinstance(each, bytes)]
        if stored.dtype.names and not matlab:
            return {name: np.squeeze(stored[name]) for name in stored.dtype.names}
        if kind == b"char":
            return "".join(map(chr, stored.T.ravel()))
        if unit := _unit(item.attrs):
            stored = stored.view(np.dtype(stored.dtype.str, metadata={"unit": unit}))
        return np.squeeze(stored.T if matlab else stored)  # MATLAB stores columns first.

    return dict(content(root))


def _unit(attributes: Any) -> str:
    """Return the text of an array's attribute `units` or `unit`, in any letter case."""
    found = [np.ravel(attributes[key]) for key in attributes if key.lower() in ("units", "unit")]
    text = found[0][0] if found and found[0].size == 1 else ""
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    return str(text) if isinstance(text, str) else ""
