"""From rows of text cells to tables of numbers."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.headings import recognise
from wakecore.reading.limits import MAX_BLOCKS, MAX_COLUMNS, MAX_FILES, SAMPLE_ROWS, check_shape
from wakecore.reading.names import station_tokens
from wakecore.reading.parse.cells import Row, decimal_mark, is_data, is_number, parse_number
from wakecore.reading.parse.header import Header, find_header, is_unit_row, names_in, without_corner
from wakecore.reading.parse.table import Section, Table
from wakecore.reading.parse.text import DELIMITERS, SPACES, DataFile, find_delimiter, split_rows
from wakecore.reading.profiles import MIN_POINTS

_ROWS_AT_ONCE = 2_000
_PLAIN_NUMBER = re.compile(r"\s*[+-]?\d+(?:[.,]\d*)?(?:[eE][+-]?\d{1,3})?\s*", re.ASCII)
_TITLE_WORD = re.compile(r"(?:zone|station|block|plane|line|run|case|profile|x|z)(?![a-z])", re.IGNORECASE)


def text_tables(file: DataFile) -> list[Table]:
    """The tables in delimited text."""
    lines, encoding = file.lines()
    delimiter = find_delimiter(lines)
    form = f"{encoding} text separated by {DELIMITERS[delimiter]}"
    return tables_from_rows(file.name, split_rows(lines, delimiter), form, spaced=delimiter == SPACES)


def tables_from_rows(
    file: str, rows: Iterator[Row], form: str, *, spaced: bool = False, sheet: str | None = None
) -> list[Table]:
    """A table for each header among the rows. Blocks under the same names are sections of one table."""
    tables: list[Table] = []
    while len(tables) < MAX_FILES:
        sample = list(islice(rows, SAMPLE_ROWS))
        if any(cell.strip() for _, cells in sample[-5:] for cell in cells[MAX_COLUMNS:]):
            raise InputError(f"it has more than {MAX_COLUMNS} columns")
        header = find_header([(number, cells[: MAX_COLUMNS + 1]) for number, cells in sample], spaced=spaced)
        body = Body(header, spaced=spaced, in_sheet=sheet is not None)
        rest = body.add(chain(sample[header.start :], rows))
        tables.append(body.table(file, form, sheet=sheet))
        if rest is None:
            return tables
        rows = rest
    raise InputError(f"it has more than {MAX_FILES} tables")


def parse_column(cells: Iterable[str], decimal: str) -> tuple[Array, NDArray[np.object_] | None]:
    """The cells as numbers and, if some are no numbers, the text of those."""
    cells = list(cells)
    joined = "\n".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        try:
            plain = joined.replace(decimal, ".").split("\n")
            values = np.array([cell or "nan" for cell in plain], dtype=float)
            if values.size == len(cells) and not np.isinf(values).any():
                return values, None
        except ValueError:
            pass  # Some cell needs the slower, more tolerant reading below.

    @cache
    def parsed(cell: str) -> tuple[float, str | None]:
        value = parse_number(cell, decimal)
        return (math.nan, cell.strip()) if value is None else (value, None)

    texts = np.array([parsed(cell)[1] for cell in cells], dtype=object)
    return np.array([parsed(cell)[0] for cell in cells]), texts if texts.any() else None


class Body:
    """Gathers the rows below a header as numbers, a chunk at a time, so that the text is never all held."""

    def __init__(self, header: Header, *, spaced: bool, in_sheet: bool = False) -> None:
        self.header, self.spaced, self.in_sheet = header, spaced, in_sheet
        self.decimal: str | None = None
        self.size = 0
        self.sections = [Section(_lines(header.titles))]
        self._numbers: list[NDArray[np.int64]] = []
        self._chunks: list[Array] = []
        self._texts: dict[int, list[tuple[int, NDArray[np.object_]]]] = {}
        self._per_cent: set[int] = set()
        self._text_rows = [number for number, _ in header.titles]

    def open_section(self, lines: Iterable[str], ahead: int = 0) -> None:
        start, lines = self.size + ahead, tuple(lines)
        if self.sections[-1].start == start:
            self.sections[-1] = Section((*self.sections[-1].lines, *lines), start)
        elif len(self.sections) <= MAX_BLOCKS:
            self.sections.append(Section(lines, start))

    def add(self, rows: Iterator[Row]) -> Iterator[Row] | None:
        """Take rows until they end, or until another table begins. Then its rows are returned."""
        kept: list[Row] = []
        words: list[Row] = []
        last, step, width = 0, math.inf, len(self.header.names)
        for row in rows:
            number, cells = row
            if not (
                _PLAIN_NUMBER.fullmatch(cells[0]) or (_holds_values(cells) and not self._is_header(cells))
            ):
                words.append(row)
                continue
            if words:
                if self._has_other_header(words, cells):
                    self._parse(kept)
                    return chain(words, [row], rows)
                self.open_section(_lines(filter(self._is_title, words)), len(kept))
                self._text_rows += [number for number, _ in words]
                words, step = [], math.inf
            elif last:
                # An empty line ends a block, unless one follows every row.
                if number - last > step and self.size + len(kept) - self.sections[-1].start >= MIN_POINTS:
                    self.open_section((), len(kept))
                step = number - last
            last = number
            kept.append(row if len(cells) == width else self._squared(row))
            if len(kept) == _ROWS_AT_ONCE:
                self._parse(kept)
                kept = []
        self._parse(kept)
        self._text_rows += [number for number, _ in words]
        return None

    def add_values(self, values: Array, numbers: NDArray[np.int64]) -> None:
        check_shape(self.size + len(values), len(self.header.names))
        self._chunks.append(values)
        self._numbers.append(numbers)
        self.size += len(values)

    def values_from(self, start: int) -> Array:
        """The rows that were added since it had `start` of them."""
        first, size = len(self._chunks), self.size
        while size > start:
            first -= 1
            size -= len(self._chunks[first])
        return np.concatenate([np.empty((0, len(self.header.names))), *self._chunks[first:]])

    def table(self, file: str, form: str, **more: Any) -> Table:
        if not self.size:
            raise InputError("it holds no rows of numbers")
        texts = {index: np.full(self.size, None, dtype=object) for index in self._texts}
        for index, chunks in self._texts.items():
            for start, cells in chunks:
                texts[index][start : start + cells.size] = cells
        sections = [section for section in self.sections if section.start < self.size]
        if len(sections) > MAX_BLOCKS:
            if not any(recognise(name).quantity == "x" for name in self.header.names):
                raise InputError(f"it has more than {MAX_BLOCKS:,} blocks: keep fewer, or give x in a column")
            sections = [Section()]
        table = Table(
            file, self.header.names, self.header.units, np.concatenate(self._numbers),
            np.concatenate(self._chunks), sections=sections, banner=self.header.banner, texts=texts,
            per_cent_cells=frozenset(self._per_cent), **more,
        )  # fmt: skip
        form += ", with decimal commas" if self.decimal == "," else ""
        form = f"{counted(self.size, 'row')}, read as {form}"
        table.notes.append(Note(f"{table.label}: {form}.", code="format"))
        if skipped := self._text_rows:
            rows = f"{'row' if len(skipped) == 1 else 'rows'} {listed(skipped)}"
            table.notes.append(Note(f"Left out as titles or comments: {rows}.", code="left_out.titles"))
        return table

    def _is_header(self, cells: list[str]) -> bool:
        names = self.header.names
        return cells[0].strip().startswith(names[0]) and without_corner([*map(str.strip, cells)], []) == names

    def _is_title(self, row: Row) -> bool:
        is_units = is_unit_row(row[1]) and not station_tokens(" ".join(row[1]))
        is_names = self._is_header(row[1]) or names_in(row[1], len(self.header.names), spaced=self.spaced)
        return not (is_units or is_names)

    def _has_other_header(self, words: list[Row], cells: list[str]) -> bool:
        """Whether these rows of words name other columns or units than this table has."""
        width = len(cells) if self.spaced else max(n + 1 for n, cell in enumerate(cells) if cell.strip())
        if not any(names_in(row, width, spaced=self.spaced) for _, row in words[-5:]):
            return False
        other = find_header([*words[-5:], (0, ["0"] * width)], spaced=self.spaced)
        if [name.lower() for name in other.names] != [name.lower() for name in self.header.names]:
            return True
        return any(other.units) and other.units != self.header.units

    def _squared(self, row: Row) -> Row:
        (number, cells), width = row, len(self.header.names)
        counts = f"row {number} has {counted(len(cells), 'cell')} for {counted(width, 'column')}"
        if not self.in_sheet and any(map(str.strip, cells[width:])):
            raise InputError(f"{counts}: is a heading missing, or is the delimiter also the decimal mark?")
        if self.spaced:
            raise InputError(f"{counts}, and spaces cannot show which is missing: write NaN there")
        return number, (cells + [""] * width)[:width]

    def _parse(self, rows: list[Row]) -> None:
        if not rows:
            return
        self.decimal = self.decimal or decimal_mark(cell for _, cells in rows[:SAMPLE_ROWS] for cell in cells)
        values = np.empty((len(rows), len(self.header.names)))
        for index, column in enumerate(zip(*(cells for _, cells in rows), strict=True)):
            values[:, index], texts = parse_column(column, self.decimal)
            if any(cell.rstrip().endswith("%") for cell in column[:MIN_POINTS]):
                self._per_cent.add(index)
            if texts is not None:
                self._texts.setdefault(index, []).append((self.size, texts))
        self.add_values(values, np.array([number for number, _ in rows], dtype=np.int64))


def _holds_values(cells: list[str]) -> bool:
    """Whether a row belongs to the table. One such as 'x/D = 5' has a number, and is a title all the same."""
    if not any(map(is_number, cells)):
        return False
    line = _lines([(0, cells)])[0]
    return is_data(cells) or not (_TITLE_WORD.match(line) or station_tokens(line))


def _lines(rows: Iterable[Row]) -> tuple[str, ...]:
    return tuple(" ".join(" ".join(cells).lstrip("# ").split())[:300] for _, cells in rows)
