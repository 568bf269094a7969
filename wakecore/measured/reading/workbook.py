"""The rows of each sheet of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wakecore.errors import InputError
from wakecore.measured.reading.cells import Row
from wakecore.measured.reading.limits import MAX_COLUMNS, MAX_FILES, MAX_ROWS, MAX_UNPACKED_BYTES, MB

# Real sheets of numbers unpack to 3 to 15 times their size.
_MAX_PACKING_RATIO = 100
_HARMLESS_BYTES = 10 * MB


def workbook_rows(content: bytes) -> dict[str, Iterator[Row]]:
    """The rows that are not empty, by sheet name. Formulas give their last saved values."""
    from openpyxl import load_workbook  # Slow to import, and most files are text.

    with _as_input_error():
        _check_archive(content)
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions.
            sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
    if len(sheets) > MAX_FILES:
        raise InputError(f"it has more than {MAX_FILES} sheets")
    return {sheet.title: _rows(sheet) for sheet in sheets}


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        is_workbook = "xl/workbook.xml" in archive.namelist()
    limit = min(MAX_UNPACKED_BYTES, max(_MAX_PACKING_RATIO * len(content), _HARMLESS_BYTES))
    if unpacked > limit:
        raise InputError(
            f"it unpacks to {unpacked / MB:,.0f} MB, and the limit for a workbook of its size is "
            f"{limit / MB:,.0f} MB: save the table as CSV"
        )
    if not is_workbook:
        raise InputError("this archive is not an xlsx workbook: unpack it, or save the table as xlsx or CSV")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers declare a wrong size.
    with _as_input_error():
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            if number > MAX_ROWS:
                raise InputError(f"it has more than {MAX_ROWS:,} rows")
            cells = [_as_text(value) for value in values[: MAX_COLUMNS + 1]]
            if any(map(str.strip, cells)):
                yield number, cells


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.17e}"  # Exact, and clear whichever decimal mark the sheet's text cells use.
    return "" if value is None else str(value)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each fail in many ways of their own.
        raise InputError("this workbook is damaged: save it again as xlsx or CSV") from error
