"""A file's tables as numbers under headings, before any column has a meaning."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, shown
from wakecore.measured._wording import counted, listed
from wakecore.measured.reading.cells import Row, decimal_mark, is_number, parse_number
from wakecore.measured.reading.header import NoTableError, find_header
from wakecore.measured.reading.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MB, SAMPLE_ROWS
from wakecore.measured.reading.text import DELIMITERS, SPACES, text_rows
from wakecore.measured.reading.workbook import workbook_rows

_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Table:
    """`values` is NaN wherever a cell holds no number; `faults` has each column's first unreadable cell."""

    file: str
    sheet: str | None
    names: list[str]
    units: list[str]
    titles: list[str]
    rows: NDArray[np.int64]
    values: Array
    faults: dict[int, tuple[int, str]]
    notes: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return _label(self.file, self.sheet)

    def column(self, index: int) -> Array:
        """The column's numbers, if every cell is a number or empty."""
        if index in self.faults:
            row, cell = self.faults[index]
            cause = "could have a decimal mark or a thousands mark" if is_number(cell) else "is not a number"
            raise self.error(f"{shown(cell)} {cause}", row=row, column=index)
        return self.values[:, index]

    def error(self, cause: str, *, row: int | None = None, column: int | None = None) -> InputError:
        place = self.label
        place += "" if row is None else f", row {row}"
        place += "" if column is None else f", column {shown(self.names[column])}"
        return InputError(f"{place}: {cause}")


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: {size / MB:,.1f} MB is too large; the limit is {MAX_BYTES / MB:.0f} MB")


def read_tables(name: str, content: bytes) -> list[Table]:
    """The table in a text file, or in each sheet of a workbook. The content tells which, not the name."""
    check_size(name, len(content))
    try:
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("this is an old or password-protected workbook: save it as plain xlsx or CSV")
        if content.startswith(b"PK\x03\x04"):
            return _sheet_tables(name, content)
        rows, delimiter, encoding = text_rows(content)
        form = f"{encoding.upper()} text separated by {DELIMITERS[delimiter]}"
        return [_table(name, None, rows, form, spaced=delimiter == SPACES)]
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _label(file: str, sheet: str | None) -> str:
    return file if sheet is None else f"{file}, sheet {shown(sheet)}"


def _sheet_tables(name: str, content: bytes) -> list[Table]:
    tables, skipped = [], []
    for sheet, rows in workbook_rows(content).items():
        try:
            tables.append(_table(name, sheet, rows, "a workbook sheet", spaced=False))
        except NoTableError:
            skipped.append(shown(sheet))
        except InputError as error:
            raise InputError(f"sheet {shown(sheet)}: {error}") from error
    if not tables:
        raise InputError("no sheet holds rows of numbers")
    if skipped:
        tables[0].notes.append(f"Left out, as they hold no table: sheets {listed(skipped)}.")
    return tables


def _table(file: str, sheet: str | None, rows: Iterator[Row], form: str, *, spaced: bool) -> Table:
    sample = list(islice(rows, SAMPLE_ROWS))
    if any(cell.strip() for _, cells in sample[-5:] for cell in cells[MAX_COLUMNS:]):
        raise InputError(f"it has more than {MAX_COLUMNS} columns")
    sample = [(number, cells[: MAX_COLUMNS + 1]) for number, cells in sample]
    header = find_header(sample, spaced=spaced)
    decimal = decimal_mark(cell for _, cells in sample[header.start :] for cell in cells)
    body = _Body(header.names, decimal, spaced=spaced, in_sheet=sheet is not None)
    remaining = chain(sample[header.start :], rows)
    while chunk := list(islice(remaining, _ROWS_AT_ONCE)):
        body.add(chunk)

    numbers = np.array(body.numbers, dtype=np.int64)
    form += ", with decimal commas" if decimal == "," else ""
    notes = [f"{_label(file, sheet)}: {counted(numbers.size, 'row')}, read as {form}."]
    if skipped := [number for number, _ in header.titles] + body.text_rows:
        notes.append(
            f"Left out as titles or comments: {'row' if len(skipped) == 1 else 'rows'} {listed(skipped)}."
        )
    titles = [" ".join(cells) for _, cells in header.titles]
    values = np.concatenate(body.blocks)
    return Table(file, sheet, header.names, header.units, titles, numbers, values, body.faults, notes)


class _Body:
    """Gathers the rows below the header as numbers, a chunk at a time, so that the text is never all held."""

    def __init__(self, names: list[str], decimal: str, *, spaced: bool, in_sheet: bool) -> None:
        self.names, self.decimal, self.spaced, self.in_sheet = names, decimal, spaced, in_sheet
        self.numbers: list[int] = []
        self.blocks: list[Array] = []
        self.text_rows: list[int] = []
        self.faults: dict[int, tuple[int, str]] = {}

    def add(self, chunk: list[Row]) -> None:
        kept = []
        for number, cells in chunk:
            if cells[0].lstrip("-").replace(".", "", 1).isdigit() or any(map(is_number, cells)):
                kept.append(cells if len(cells) == len(self.names) else self._squared(number, cells))
                self.numbers.append(number)
            else:
                self._skip(number, cells)
        if len(self.numbers) * len(self.names) > MAX_CELLS:
            raise InputError(f"it has more than {MAX_CELLS:,} cells")
        block = np.empty((len(kept), len(self.names)))
        for index, column in enumerate(zip(*kept, strict=True)):
            block[:, index] = self._column(index, column)
        self.blocks.append(block)

    def _skip(self, number: int, cells: list[str]) -> None:
        """Pass over a row of words, unless it starts a table with other columns."""
        words = [cell.strip().lower() for cell in cells if cell.strip()]
        names = [name.lower() for name in self.names]
        if words != names and sorted(words) == sorted(names):
            raise InputError(
                f"row {number} repeats the header in another order: give each table its own file"
            )
        self.text_rows.append(number)

    def _squared(self, number: int, cells: list[str]) -> list[str]:
        width = len(self.names)
        counts = f"row {number} has {counted(len(cells), 'cell')} for {counted(width, 'column')}"
        if not self.in_sheet and any(map(str.strip, cells[width:])):
            raise InputError(f"{counts}: is a heading missing, or is the delimiter also the decimal mark?")
        if self.spaced:
            raise InputError(f"{counts}, and spaces cannot show which is missing: write NaN there")
        return (cells + [""] * width)[:width]

    def _column(self, index: int, cells: tuple[str, ...]) -> Array:
        joined = "\n".join(cells)
        if "_" not in joined and (self.decimal == "." or "." not in joined):
            try:
                plain = joined.replace(self.decimal, ".").split("\n")
                values = np.array([cell or "nan" for cell in plain], dtype=float)
                if values.size == len(cells) and not np.isinf(values).any():
                    return values
            except ValueError:
                pass  # Some cell needs the slower, more tolerant reading below.
        parsed = [parse_number(cell, self.decimal) for cell in cells]
        if None in parsed:
            first = parsed.index(None)
            self.faults.setdefault(index, (self.numbers[first - len(cells)], cells[first].strip()))
        return np.array([math.nan if value is None else value for value in parsed])
