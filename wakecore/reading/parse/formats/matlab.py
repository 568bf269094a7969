"""MATLAB's .mat files: through SciPy up to version 7, and as HDF5 from 7.3 on."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from wakecore.errors import InputError
from wakecore.reading.limits import MAX_ARRAYS, MAX_UNPACKED_BYTES, MB, check_arrays
from wakecore.reading.parse.hdf5 import arrays_in, checked_hdf5
from wakecore.reading.parse.structs import array_tables
from wakecore.reading.parse.table import Table, refusing_damage
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".mat",)

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CONTAINERS, _OPAQUE = (1, 2, 3), 17  # The classes of cells, structs and objects; and of tables.
_PIECE = 2**16


def claims(file: DataFile) -> bool:
    is_versioned = file.content.startswith(b"MATLAB") and file.content[126:128] in (b"IM", b"MI")
    return is_versioned or (file.name.lower().endswith(".mat") and 0 in file.content[:4])


def tables(file: DataFile) -> list[Table]:
    from scipy.io import loadmat

    with refusing_damage("this MATLAB file is damaged: save it again"):
        if file.content[512:516] == b"\x89HDF":
            with checked_hdf5(file.content) as root:
                return array_tables(file.name, arrays_in(root, matlab=True), "a MATLAB file")
        if file.content.startswith(b"MATLAB"):
            _check_sizes(file.content)
        stored = loadmat(io.BytesIO(file.content), simplify_cells=True)
        variables = {name: _plain(value) for name, value in stored.items() if not name.startswith("__")}
        return array_tables(file.name, variables, "a MATLAB file")


def _plain(value: Any) -> Any:
    """Turn cell arrays into lists, which is how SciPy already returns struct arrays."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.ravel())
    return [_plain(each) for each in value] if isinstance(value, list) else value


def _check_sizes(content: bytes) -> None:
    """Check the sizes that the arrays declare, because SciPy allocates them before it reads any data."""
    order = "<" if content[126:128] == b"IM" else ">"
    stream, arrays, values = _Stream(content, _HEADER_BYTES), 0, 0
    for size, is_container in _arrays(stream, order, len(content) - _HEADER_BYTES):
        arrays, values = arrays + 1, values + size
        check_arrays(max(arrays, size if is_container else 0), values)


class _Stream:
    """A stream of bytes that is decompressed a piece at a time, so that skipping data costs no memory."""

    def __init__(self, content: bytes, start: int = 0, parent: "_Stream | None" = None) -> None:
        self._content, self._piece = memoryview(content)[start:], b""
        self._unpacker = None if parent is None else zlib.decompressobj()
        self._root: _Stream = parent or self
        self.unpacked = 0

    def read(self, size: int, *, keep: bool = True) -> bytes:
        if self._unpacker is None:
            found, self._content = self._content[:size], self._content[size:]
            return bytes(found) if keep else b""
        self._root.unpacked += size
        if self._root.unpacked > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES / MB:.0f} MB")
        pieces = []
        while size and not self._unpacker.eof:
            if not self._piece:
                self._piece, self._content = bytes(self._content[:_PIECE]), self._content[_PIECE:]
            piece = self._unpacker.decompress(self._piece, min(size, MB))
            if not piece and not self._piece:
                break
            self._piece, size = self._unpacker.unconsumed_tail, size - len(piece)
            if keep:
                pieces.append(piece)
        return b"".join(pieces)


def _arrays(stream: _Stream, order: str, length: float) -> Iterator[tuple[int, bool]]:
    """The size of each array within the next `length` bytes, and whether it holds further arrays."""
    words: list[bytes] = []
    while length >= 8 and len(tag := stream.read(8)) == 8:
        kind, size = struct.unpack(f"{order}II", tag)
        kind, size, small = (kind & 0xFFFF, 0, tag[4:]) if kind >> 16 else (kind, size, b"")
        padded = size if kind == _COMPRESSED else size + -size % 8
        length -= 8 + padded
        if kind == _COMPRESSED:
            yield from _arrays(_Stream(stream.read(size), parent=stream), order, math.inf)
        elif kind == _MATRIX:
            yield from _arrays(stream, order, size)
        elif kind not in _NUMBER_TYPES or (len(words) < 2 and size > 8 * MAX_ARRAYS):
            raise ValueError("not an element of a MAT-file")
        elif len(words) < 2:  # An array starts with its class, and then its shape.
            words.append(small or stream.read(padded)[:size])
            (flags,) = struct.unpack(f"{order}I", words[0][:4])
            if len(words) == 2 and flags & 0xFF != _OPAQUE:
                shape = struct.unpack(f"{order}{len(words[1]) // 4}I", words[1])
                yield math.prod(shape), flags & 0xFF in _CONTAINERS
        else:
            stream.read(padded, keep=False)
