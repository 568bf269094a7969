"""The largest input that is read. Anything larger is refused before it is parsed, where its size shows."""

from wakecore.errors import InputError

MB = 2**20
MAX_BYTES = 50 * MB
MAX_UNPACKED_BYTES = 300 * MB
MAX_FILES = 200
MAX_BLOCKS = 2_000
MAX_ARRAYS = 10_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 200
MAX_CELLS = 20_000_000
_LIMITS = {
    "rows": MAX_ROWS,
    "columns": MAX_COLUMNS,
    "cells": MAX_CELLS,
    "arrays": MAX_ARRAYS,
    "zones": MAX_BLOCKS,
    "sheets": MAX_FILES,
}
# Beside the grids that hold known quantities, this many others of this size are kept for the user to name.
SPARE_GRIDS, SPARE_CELLS = 8, 2_000_000
# The answers to a question are tried before they are offered, if that reads no more cells than this in all.
TRIAL_CELLS = 4_000_000

# The header, the delimiter and the decimal mark are found in this many rows, empty ones aside.
SAMPLE_ROWS = 400


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: {size / MB:,.1f} MB is too large; the limit is {MAX_BYTES / MB:.0f} MB")


def check_counts(**counts: int) -> None:
    """Refuse an input that has, or declares, too many of something, as in ``check_counts(rows=n)``."""
    for noun, count in counts.items():
        if count > (limit := _LIMITS[noun]):
            raise InputError(f"it has more than {limit:,} {noun}: keep only the hub plane and its wake")


def check_shape(rows: int, columns: int) -> None:
    check_counts(rows=rows, columns=columns, cells=rows * columns)
