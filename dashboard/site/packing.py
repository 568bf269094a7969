"""Packs recorded values compactly. assets/site/recording.js unpacks them."""

import base64
import hashlib
import json
import math
import zlib
from typing import Any

import numpy as np

# How many of a float32's 23 binary digits are kept. The relative error is at most 2**-(digits + 1).
_CURVE_DIGITS, _MAP_DIGITS = 16, 12
_MAP_FLOOR = 1e-6  # of a map's largest value. Below it lies the solver's noise, which does not compress.


class Pool:
    """Stores each different value once. Most of a page does not change with most of its controls."""

    def __init__(self) -> None:
        self._indices: dict[str, int] = {}  # by the value's JSON
        self._arrays: dict[tuple, dict[str, Any]] = {}  # by shape and digest
        self._bytes = bytearray()

    def add(self, value: Any) -> int:
        """Store JSON-like data, which may hold NumPy arrays, and return its index."""
        text = json.dumps(self._plain(value), separators=(",", ":"))
        return self._indices.setdefault(text, len(self._indices))

    def script(self, **header: Any) -> bytes:
        """Return the pool and `header` as a script, the only kind of file that a page on a disk may load."""
        text = f'{{"header":{json.dumps(header)},"pool":[{",".join(self._indices)}]}}'
        values, arrays = base64.b64encode(zlib.compress(text.encode())), base64.b64encode(self._bytes)
        return b'document.currentScript.packed = {values: "%b", arrays: "%b"}\n' % (values, arrays)

    def _plain(self, value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.dtype.kind == "f":
            return self._array(value.astype(np.float32, copy=False))
        if isinstance(value, np.ndarray | np.generic):
            return self._plain(value.tolist())
        if isinstance(value, dict):
            return {key: self._plain(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [self._plain(each) for each in value]
        if isinstance(value, float) and not math.isfinite(value):
            return {"$number": json.dumps(value)}
        return value

    def _array(self, values: np.ndarray) -> dict[str, Any]:
        key = (values.shape, hashlib.sha1(values.tobytes()).digest())
        if key not in self._arrays:
            is_mirrored = values.ndim == 2 and np.array_equal(values, values[::-1])
            digits = _MAP_DIGITS if values.ndim == 2 else _CURVE_DIGITS
            if values.ndim == 2:
                sizes = np.abs(values)
                floor = _MAP_FLOOR * sizes.max(initial=0, where=np.isfinite(sizes))
                values = np.where(sizes < floor, np.float32(0), values)
            packed = _packed(values[: (len(values) + 1) // 2] if is_mirrored else values, digits)
            place = [len(self._bytes), len(packed)]
            self._arrays[key] = {"$array": [*place, values.shape, digits]}
            self._bytes += packed
        return self._arrays[key]


def _packed(values: np.ndarray, digits: int) -> bytes:
    """Round the numbers, and compress the second differences of their bit patterns.

    For a smooth curve those are small integers. Their sign goes into the lowest bit, and their bytes are
    grouped by significance, so that most of the input to zlib is runs of zeros.
    """
    dropped = 23 - digits
    rounded = (values.ravel().view(np.uint32) + np.uint32(1 << (dropped - 1))) >> np.uint32(dropped)
    differences = np.diff(rounded.astype(np.int32), 2, prepend=[0, 0]).astype(np.int32)
    unsigned = ((differences << 1) ^ (differences >> 31)).astype("<u4")
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    return compressor.compress(unsigned.view(np.uint8).reshape(-1, 4).T.tobytes()) + compressor.flush()
