"""MATLAB's .mat files: through SciPy up to version 7, and as HDF5 from 7.3 on."""

import gzip
import io
import math
import struct
from collections.abc import Iterator
from contextlib import suppress

from wakecore.errors import InputError
from wakecore.reading.limits import MAX_ARRAYS, MAX_UNPACKED_BYTES, MB, check_counts
from wakecore.reading.parse.hdf5 import arrays_in, checked_hdf5
from wakecore.reading.parse.structs import array_tables
from wakecore.reading.parse.table import Table, refusing_damage
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".mat",)

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CONTAINERS, _OPAQUE = (1, 2, 3), 17  # The classes of cells, structs and objects; and of tables.
_GZIP_HEADER = b"\x1f\x8b\x08" + bytes(7)


def claims(file: DataFile) -> bool:
    is_versioned = file.content.startswith(b"MATLAB") and file.content[126:128] in (b"IM", b"MI")
    return is_versioned or (file.name.lower().endswith(".mat") and 0 in file.content[:4])


def tables(file: DataFile) -> list[Table]:
    from scipy.io import loadmat

    with refusing_damage("this MATLAB file is damaged: save it again"):
        if file.content[512:516] == b"\x89HDF":
            with checked_hdf5(file.content) as (root, _):
                return array_tables(file.name, arrays_in(root, matlab=True), "a MATLAB file")
        if file.content.startswith(b"MATLAB"):
            _check_sizes(file.content)
        stored = loadmat(io.BytesIO(file.content), simplify_cells=True)
        variables = {name: value for name, value in stored.items() if not name.startswith("__")}
        return array_tables(file.name, variables, "a MATLAB file")


def _check_sizes(content: bytes) -> None:
    """Check the sizes that the arrays declare, because SciPy allocates them before it reads any data."""
    order = "<" if content[126:128] == b"IM" else ">"
    arrays = values = unpacked = 0
    for stream, length in _variables(content, order):
        if (unpacked := unpacked + length) > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES / MB:.0f} MB")
        with suppress(EOFError):  # SciPy judges whether a variable that ends early is damaged.
            for size, is_container in _arrays(stream, order, length):
                arrays, values = arrays + 1, values + size
                check_counts(arrays=max(arrays, size if is_container else 0), cells=values)


def _variables(content: bytes, order: str) -> Iterator[tuple[io.BufferedIOBase, int]]:
    """Yield a stream of each variable's bytes, and their number."""
    file = io.BytesIO(content[_HEADER_BYTES:])
    while len(tag := file.read(8)) == 8:
        kind, length = struct.unpack(f"{order}II", tag)
        stream: io.BufferedIOBase = io.BytesIO(data := file.read(length))
        if kind == _COMPRESSED:
            # zlib has no file object that can skip data, but gzip has, and only their headers differ.
            stream = gzip.GzipFile(fileobj=io.BytesIO(_GZIP_HEADER + data[2:]))
            kind, length = struct.unpack(f"{order}II", stream.read(8))
        if kind != _MATRIX:
            raise ValueError("not a variable of a MAT-file")
        yield stream, length


def _arrays(stream: io.BufferedIOBase, order: str, length: int) -> Iterator[tuple[int, bool]]:
    """Yield the size of each array in the next `length` bytes, and whether it holds further arrays."""
    words: list[bytes] = []
    end = stream.tell() + length
    while stream.tell() + 8 <= end and len(tag := stream.read(8)) == 8:
        kind, size = struct.unpack(f"{order}II", tag)
        kind, size, small = (kind & 0xFFFF, 0, tag[4:]) if kind >> 16 else (kind, size, b"")
        if kind == _MATRIX:
            yield from _arrays(stream, order, min(size, end - stream.tell()))
        elif kind not in _NUMBER_TYPES or size > (end - stream.tell() if words[1:] else 8 * MAX_ARRAYS):
            raise ValueError("not an element of a MAT-file")
        elif len(words) < 2:  # An array starts with its class, and then its shape.
            words.append(small or stream.read(size + -size % 8)[:size])
            (flags,) = struct.unpack(f"{order}I", words[0][:4])
            if len(words) == 2 and flags & 0xFF != _OPAQUE:
                shape = struct.unpack(f"{order}{len(words[1]) // 4}I", words[1])
                yield math.prod(shape), flags & 0xFF in _CONTAINERS
        else:
            stream.seek(size + -size % 8, io.SEEK_CUR)
