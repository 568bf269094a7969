"""Excel workbooks, with a table or more on each sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.limits import MAX_COLUMNS, MAX_FILES, MAX_ROWS, MAX_UNPACKED_BYTES, MB
from wakecore.reading.parse.body import tables_from_rows
from wakecore.reading.parse.cells import Row
from wakecore.reading.parse.header import NoTableError
from wakecore.reading.parse.table import Table, refusing_damage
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


def claims(file: DataFile) -> bool:
    return file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def tables(file: DataFile) -> list[Table]:
    if not file.content.startswith(b"PK"):
        raise InputError("this is an old or password-protected workbook: save it as plain xlsx or CSV")
    found, skipped = [], []
    for sheet in _sheets(file.content):
        try:
            found += tables_from_rows(file.name, _rows(sheet), "a workbook sheet", sheet=sheet.title)
        except NoTableError:
            skipped.append(short_repr(sheet.title))
        except InputError as error:
            raise InputError(f"sheet {short_repr(sheet.title)}: {error}") from error
    if not found:
        raise InputError("no sheet holds rows of numbers")
    if skipped:
        found[0].notes.append(
            Note(f"Left out, as they hold no table: sheets {listed(skipped)}.", code="left_out.sheets")
        )
    return found


def _sheets(content: bytes) -> list[Any]:
    """Open the worksheets. A cell with a formula gives its last saved value."""
    from openpyxl import load_workbook  # Slow to import, and most files are text.

    with refusing_damage(_DAMAGED):
        _check_archive(content)
        converted = _from_strict(content)
    with refusing_damage(_STRICT_UNREADABLE if converted else _DAMAGED), _without_style_warnings():
        content = converted or content
        sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
    if len(sheets) > MAX_FILES:
        raise InputError(f"it has more than {MAX_FILES} sheets")
    return list(sheets)


def _from_strict(content: bytes) -> bytes | None:
    """Convert a Strict Open XML workbook to the usual namespaces. Return None for any other workbook."""
    converted = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not any(namespace in archive.read("xl/workbook.xml") for namespace in _STRICT_NAMESPACES):
            return None
        with zipfile.ZipFile(converted, "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                member = archive.read(name)
                for strict, usual in _STRICT_NAMESPACES.items():
                    member = member.replace(strict, usual)
                copy.writestr(name, member)
    return converted.getvalue()


@contextmanager
def _without_style_warnings() -> Iterator[None]:
    """Silence openpyxl's warnings. `catch_warnings` is not used, because it is not safe in threads."""
    about_styles = ("ignore", None, UserWarning, re.compile(r"openpyxl\."), 0)
    filters: Any = warnings.filters
    filters.insert(0, about_styles)
    try:
        yield
    finally:
        with suppress(ValueError):  # Another thread has reset the filters.
            filters.remove(about_styles)


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        names = archive.namelist()
    limit = min(MAX_UNPACKED_BYTES, max(_MAX_PACKING_RATIO * len(content), _HARMLESS_BYTES))
    if unpacked > limit:
        raise InputError(
            f"it unpacks to {unpacked / MB:,.0f} MB, and the limit for a workbook of its size is "
            f"{limit / MB:,.0f} MB: save the table as CSV"
        )
    for member, kind in (("xl/workbook.bin", "a binary (xlsb)"), ("content.xml", "an OpenDocument")):
        if member in names and "xl/workbook.xml" not in names:
            raise InputError(f"this is {kind} file, not an xlsx workbook: save the table as xlsx or CSV")
    if "xl/workbook.xml" not in names:
        raise InputError("this archive is not an xlsx workbook: unpack it, or save the table as xlsx or CSV")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers declare a wrong size.
    with refusing_damage(_DAMAGED):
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
