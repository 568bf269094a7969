"""Excel workbooks, with a table or more on each sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.limits import MAX_COLUMNS, MAX_UNPACKED_BYTES, MB, check_counts
from wakecore.reading.parse.body import tables_from_rows
from wakecore.reading.parse.cells import Row, as_text
from wakecore.reading.parse.header import NoTableError
from wakecore.reading.parse.table import Table, naming_errors, refusing_damage
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".xlsx",)
_DAMAGED = "this workbook is damaged: save it again as xlsx or CSV"
# Real sheets of numbers unpack to 3 to 15 times their size.
_MAX_PACKING_RATIO = 100
_HARMLESS_BYTES = 10 * MB
# Strict Open XML has its own namespaces, under which openpyxl finds no sheets. These are the usual ones.
_STRICT_NAMESPACES = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}
_STRICT_UNREADABLE = "this Strict Open XML workbook cannot be read: save it as a plain xlsx workbook or CSV"
_OTHER_ARCHIVES = {"xl/workbook.bin": "a binary (xlsb) workbook", "content.xml": "an OpenDocument file"}


def claims(file: DataFile) -> bool:
    return file.content.startswith(b"PK\x03\x04")


def tables(file: DataFile) -> list[Table]:
    with refusing_damage(_DAMAGED), zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        _check_archive(archive, len(file.content))
        is_strict = any(namespace in archive.read("xl/workbook.xml") for namespace in _STRICT_NAMESPACES)
        with refusing_damage(_STRICT_UNREADABLE if is_strict else _DAMAGED):
            sheets = _sheets(_from_strict(archive) if is_strict else io.BytesIO(file.content))
    check_counts(sheets=len(sheets))
    found: list[Table] = []
    for sheet in sheets:
        with naming_errors(f"sheet {short_repr(sheet.title)}"), suppress(NoTableError):
            found += tables_from_rows(file.name, _rows(sheet), "a workbook sheet", sheet=sheet.title)
    if not found:
        raise InputError("no sheet holds rows of numbers")
    if skipped := [short_repr(s.title) for s in sheets if all(table.sheet != s.title for table in found)]:
        text = f"Left out, as they hold no table: sheets {listed(skipped)}."
        found[0].notes.append(Note(text, code="left_out.sheets"))
    return found


def _check_archive(archive: zipfile.ZipFile, size: int) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > (limit := min(MAX_UNPACKED_BYTES, max(_MAX_PACKING_RATIO * size, _HARMLESS_BYTES))):
        raise InputError(
            f"it unpacks to {unpacked / MB:,.0f} MB, and the limit for a workbook of its size is "
            f"{limit / MB:,.0f} MB: save the table as CSV"
        )
    if "xl/workbook.xml" not in (members := archive.namelist()):
        kind = next((kind for member, kind in _OTHER_ARCHIVES.items() if member in members), "a zip archive")
        raise InputError(f"this is {kind}, not an xlsx workbook: save the table as xlsx or CSV")


def _from_strict(archive: zipfile.ZipFile) -> io.BytesIO:
    """Convert a Strict Open XML workbook to the usual namespaces."""
    with zipfile.ZipFile(converted := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            member = archive.read(name)
            for strict, usual in _STRICT_NAMESPACES.items():
                member = member.replace(strict, usual)
            copy.writestr(name, member)
    return converted


def _sheets(stream: io.BytesIO) -> list[Any]:
    """Open the worksheets. A cell with a formula gives its last saved value."""
    from openpyxl import load_workbook  # Slow to import, and most files are text.

    # openpyxl warns about styles. `catch_warnings` would silence that too, but is not safe in threads.
    filters: Any = warnings.filters
    filters.insert(0, about_styles := ("ignore", None, UserWarning, re.compile(r"openpyxl\."), 0))
    try:
        return list(load_workbook(stream, read_only=True, data_only=True).worksheets)
    finally:
        with suppress(ValueError):  # Another thread has reset the filters.
            filters.remove(about_styles)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers declare a wrong size.
    with refusing_damage(_DAMAGED):
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            check_counts(rows=number)
            cells = [as_text(value) for value in values[: MAX_COLUMNS + 1]]
            if any(map(str.strip, cells)):
                yield number, cells
