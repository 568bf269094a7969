"""Turn the rows of a text file or a sheet into tables of numbers."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from wakecore._wording import counted, listed
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.limits import MAX_BLOCKS, MAX_COLUMNS, MAX_FILES, SAMPLE_ROWS, check_counts, check_shape
from wakecore.reading.names import station_tokens
from wakecore.reading.parse.cells import Row, is_data, is_number, parse_column
from wakecore.reading.parse.header import Header, filled_width, find_header
from wakecore.reading.parse.table import Section, Table, stacked, table_of
from wakecore.reading.parse.text import DELIMITERS, SPACES, DataFile
from wakecore.reading.profiles import MIN_POINTS

_ROWS_AT_ONCE = 2_000  # Rows are converted in chunks, so that the cells of a file are never all held as text.
_PLAIN_NUMBER = re.compile(r"\s*[+-]?\d+(?:[.,]\d*)?(?:[eE][+-]?\d{1,3})?\s*", re.ASCII)
_TITLE_WORD = re.compile(r"(?:zone|station|block|plane|line|run|case|profile|x|z)(?![a-z])", re.IGNORECASE)


def text_tables(file: DataFile) -> Iterator[Table]:
    """Yield the tables of delimited text."""
    form = f"{file.encoding.upper()} text separated by {DELIMITERS[file.delimiter]}"
    return tables_from_rows(file.name, file.rows(), form, spaced=file.delimiter == SPACES)


def tables_from_rows(
    file: str, rows: Iterator[Row], form: str, *, spaced: bool = False, sheet: str | None = None
) -> Iterator[Table]:
    """Yield a table for each header among the rows. Blocks under the same names are sections of one table."""
    for _ in range(MAX_FILES):
        sample = list(islice(rows, SAMPLE_ROWS))
        check_counts(columns=max((filled_width(cells) for _, cells in sample[-5:]), default=0))
        header = find_header([(number, cells[: MAX_COLUMNS + 1]) for number, cells in sample], spaced=spaced)
        table, rest = _read_body(file, header, chain(sample[header.start :], rows), sheet)
        yield whole_table([table], form, header.decimal)
        if rest is None:
            return
        rows = rest
    raise InputError(f"it has more than {MAX_FILES} tables")


def read_block(file: DataFile, names: list[str], start: int, end: int | None, titles: list[str]) -> Table:
    """Read a range of lines, for a format that states the names of their columns elsewhere."""
    above = [(0, [title]) for title in titles]
    header = Header(names, [""] * len(names), file.delimiter == SPACES, file.decimal, above)
    table, rest = _read_body(file.name, header, file.rows(start, end), None)
    if rest:
        raise InputError(f"the block that starts in row {start + 1} holds another header")
    return table


def whole_table(blocks: list[Table], form: str, decimal: str) -> Table:
    """Join blocks into one table, check it against the limits, and note how it was read."""
    if not (filled := [block for block in blocks if block.rows.size]):
        raise InputError("it holds no rows of numbers")
    check_shape(sum(block.rows.size for block in filled), len(filled[0].names))
    table = stacked(filled)
    if len(table.sections) > MAX_BLOCKS:
        if "x" not in map(table.quantity, range(len(table.names))):
            raise InputError(f"it has more than {MAX_BLOCKS:,} blocks: keep fewer, or give x in a column")
        table = replace(table, sections=[Section()])
    form += ", with decimal commas" if decimal == "," else ""
    note = Note(f"{table.label}: {counted(table.rows.size, 'row')}, read as {form}.", code="format")
    return replace(table, notes=[note, *(note for block in blocks for note in block.notes)])


def _read_body(
    file: str, header: Header, rows: Iterator[Row], sheet: str | None
) -> tuple[Table, Iterator[Row] | None]:
    """Read the rows below a header. If another table follows, also return the rows from its titles on."""
    chunks: list[Table] = []
    kept: list[Row] = []
    words: list[Row] = []  # The rows without values since the last row with values.
    skipped = [number for number, _ in header.titles if number]
    sections = {0: _lines(header.titles)}  # The titles, by the index of the section's first row.
    rest, size, start, last, step = None, 0, 0, 0, math.inf
    for row in rows:
        number, cells = row
        if not (_PLAIN_NUMBER.fullmatch(cells[0]) or (_holds_values(cells) and not header.is_repeat(cells))):
            words.append(row)
            continue
        if words and header.is_replaced_by(words, cells):
            rest, words = chain(words, [row], rows), []
            break
        # An empty line ends a block too, unless one follows every row.
        if words or (number - last > step and size - start >= MIN_POINTS):
            if len(sections) <= MAX_BLOCKS:
                start = size
                sections[size] = sections.get(size, ()) + _lines(w for w in words if header.is_title(w[1]))
            skipped += [at for at, _ in words]
        step = number - last if last and not words else math.inf
        words, last, size = [], number, size + 1
        kept.append(row if len(cells) == len(header.names) else _fit_to_header(row, header, sheet))
        if len(kept) == _ROWS_AT_ONCE:
            check_shape(size, len(header.names))
            chunks.append(_convert(file, header, kept))
            kept = []
    table = stacked([*chunks, _convert(file, header, kept)])
    if skipped := skipped + [number for number, _ in words]:
        numbers = f"{'row' if len(skipped) == 1 else 'rows'} {listed(skipped)}"
        table.notes.append(Note(f"Left out as titles or comments: {numbers}.", code="left_out.titles"))
    blocks = list(map(Section, sections.values(), sections))
    return replace(table, units=header.units, sheet=sheet, sections=blocks, banner=header.banner), rest


def _convert(file: str, header: Header, rows: list[Row]) -> Table:
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    per_cent = {i for i, own in enumerate(columns) if any(c.rstrip().endswith("%") for c in own[:MIN_POINTS])}
    numbers = np.array([number for number, _ in rows], dtype=np.int64)
    parsed = (parse_column(column, header.decimal) for column in columns)
    return table_of(file, header.names, numbers, parsed, per_cent_cells=frozenset(per_cent))


def _fit_to_header(row: Row, header: Header, sheet: str | None) -> Row:
    """Pad or trim a row to the header's width. Only a sheet may have remarks to the right of its table."""
    (number, cells), width = row, len(header.names)
    counts = f"row {number} has {counted(len(cells), 'cell')} for {counted(width, 'column')}"
    if sheet is None and any(map(str.strip, cells[width:])):
        raise InputError(f"{counts}: is a heading missing, or is the delimiter also the decimal mark?")
    if header.spaced:
        raise InputError(f"{counts}, and spaces cannot show which is missing: write NaN there")
    return number, (cells + [""] * width)[:width]


def _holds_values(cells: list[str]) -> bool:
    """Tell whether a row belongs to the table. A row such as 'x/D = 5' has a number, but is a title."""
    if not any(map(is_number, cells)):
        return False
    line = _lines([(0, cells)])[0]
    return is_data(cells) or not (_TITLE_WORD.match(line) or station_tokens(line))


def _lines(rows: Iterable[Row]) -> tuple[str, ...]:
    return tuple(" ".join(" ".join(cells).lstrip("# ").split())[:300] for _, cells in rows)
