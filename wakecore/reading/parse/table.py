"""A file's tables as numbers under headings, before any column has a meaning."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import accumulate, compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.headings import PER_CENT, Heading, arithmetic_in, parse_unit, recognise, with_unit
from wakecore.reading.limits import MAX_BLOCKS, MAX_CELLS
from wakecore.reading.names import station_tokens
from wakecore.reading.parse.cells import Column, is_number


class Section(NamedTuple):
    """A block or zone: the lines of text above it, and the index of its first row."""

    lines: tuple[str, ...] = ()
    start: int = 0


@dataclass(frozen=True, eq=False)
class Table:
    """Numbers under headings, as a format yields them. Only the first five fields are required."""

    file: str
    names: list[str]
    units: list[str]
    rows: NDArray[np.int64]  # The number of each row in its file.
    values: Array  # NaN wherever a cell holds no number.
    sheet: str | None = None
    notes: list[Note] = field(default_factory=list)
    titles: tuple[str, ...] = ()  # Lines that hold for every section.
    sections: Sequence[Section] = (Section(),)
    banner: Sequence[list[str]] = ()  # The cells of the rows that stand above or below the names.
    texts: Mapping[int, NDArray[np.object_]] = field(default_factory=dict)  # Cells that are no numbers.
    aliases: Mapping[int, str] = field(default_factory=dict)  # Plain headings for names that need context.
    wide_names: Sequence[str] = ()  # The headings that a series had in its wide table, such as U_5D.
    constants: Mapping[str, float] = field(default_factory=dict)
    file_number: int = 0  # Two files may have one name.
    exclusive: bool = False  # The sections are rival readings of the same numbers.
    spare: bool = False  # A grid that is read only if the user names one of its variables.
    per_cent_cells: frozenset[int] = frozenset()  # Columns of cells such as '5 %', which hold fractions here.

    @property
    def label(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {short_repr(self.sheet)}"

    @property
    def origin(self) -> tuple[int, str | None]:
        """A key that all tables of one file or sheet share."""
        return self.file_number, self.sheet

    @property
    def title(self) -> str:
        """The last line above it, if it has only one section."""
        return "".join(self.sections[0].lines[-1:]) if len(self.sections) == 1 else ""

    @property
    def has_header(self) -> bool:
        return self.names != unnamed(len(self.names))

    @property
    def is_curve(self) -> bool:
        """Whether it has two columns that are called X and Y, or nothing, as a digitiser saves them."""
        return [name.lower() for name in self.names] in (["x", "y"], ["y", "x"], unnamed(2))

    def heading(self, index: int) -> str:
        return self.aliases.get(index, self.names[index])

    def quantity(self, index: int) -> str | None:
        """Return the quantity that a column's heading names."""
        return recognise(self.heading(index)).quantity

    def parsed(self, index: int) -> Heading:
        """Read a heading with its cell in the row of units. x/D stays normalised whichever unit is below."""
        heading, below = recognise(self.heading(index) or self.names[index]), self.units[index]
        if not (heading.quantity or heading.unread or heading.sign < 0 or self._names_station(index)):
            heading = heading._replace(unread=arithmetic_in(self.names[index]))
        if not below or (heading.unit and parse_unit(below) not in (None, PER_CENT)):
            return heading
        cell = recognise(f"_ [{below.strip('[]')}]")
        unit = cell.unit if cell.unread else below
        return with_unit(heading._replace(unread=heading.unread or cell.unread), unit)

    def _names_station(self, index: int) -> bool:
        """Tell a heading with a station, such as 'U x5', from one with a factor, such as 'k x 50'.

        Beside a column of x, 'k_x10' is more likely to have a factor.
        """
        name = self.names[index]
        if "x10" in name.lower() and "x" in map(self.quantity, range(len(self.names))):
            return False
        return bool(station_tokens(name)) and " x " not in name and "^2 x" not in name

    def unit(self, index: int) -> str:
        return self.parsed(index).unit

    def samples(self, index: int) -> tuple[str, ...]:
        """Return up to four different values from all over a column, as text."""
        rows = np.linspace(0, self.rows.size - 1, 12).astype(int)
        words = self.texts[index][rows] if index in self.texts else [None] * rows.size
        numbers = self.values[rows, index] + 0.0  # This turns −0 into 0.
        cells = [word or f"{number:.4g}" for word, number in zip(words, numbers, strict=True)]
        different = [cell[:40] for cell in dict.fromkeys(cells) if cell != "nan"]
        return tuple(different[:: math.ceil(len(different) / 4) or 1])

    def varies(self, index: int) -> bool:
        return bool(np.fmax.reduce(self.values[:, index]) > np.fmin.reduce(self.values[:, index]))

    def is_empty(self, index: int) -> bool:
        return index not in self.texts and bool(np.isnan(self.values[:, index]).all())

    def column(self, index: int, kept: NDArray[np.intp] | slice = slice(None)) -> Array:
        """Return the column's numbers in these rows, if every cell is a number or empty."""
        if index in self.texts and (faults := np.flatnonzero(self.texts[index][kept])).size:
            cell = self.texts[index][kept][faults[0]]
            cause = "could have a decimal mark or a thousands mark" if is_number(cell) else "is not a number"
            raise self.error(f"{short_repr(cell)} {cause}", row=self.rows[kept][faults[0]], column=index)
        return self.values[kept, index]

    def cells(self, index: int) -> NDArray[Any]:
        """Return the column's numbers, with its text where it has any."""
        if index not in self.texts:
            return self.values[:, index]
        return np.where(self.texts[index].astype(bool), self.texts[index], self.values[:, index])

    def with_columns(self, indices: list[int], **changes: Any) -> "Table":
        kept: dict[str, Any] = {
            "names": [self.names[index] for index in indices],
            "units": [self.units[index] for index in indices],
            "values": self.values[:, indices],
            "texts": {new: self.texts[old] for new, old in enumerate(indices) if old in self.texts},
            "aliases": {new: self.aliases[old] for new, old in enumerate(indices) if old in self.aliases},
            "per_cent_cells": frozenset(new for new, old in enumerate(indices) if old in self.per_cent_cells),
            "banner": (),
        }
        return replace(self, **(kept | changes))

    def with_sections(self, kept: list[bool]) -> "Table":
        sizes = np.diff([*(section.start for section in self.sections), self.rows.size])
        rows, starts = np.repeat(kept, sizes), np.cumsum([0, *sizes[kept]]).tolist()
        lines = (section.lines for section in compress(self.sections, kept))
        sections = list(map(Section, lines, starts))
        texts = {index: cells[rows] for index, cells in self.texts.items()}
        return replace(self, rows=self.rows[rows], values=self.values[rows], sections=sections, texts=texts)

    def place(self, *, row: int | None = None, column: int | None = None) -> str:
        place = self.label + ("" if row is None else f", row {row}")
        if column is None:
            return place
        return f"{place}, column {short_repr(self.names[column]) if self.has_header else column + 1}"

    def error(self, cause: str, *, row: int | None = None, column: int | None = None) -> InputError:
        return InputError(f"{self.place(row=row, column=column)}: {cause}")


def unnamed(width: int) -> list[str]:
    """Return names for columns that have none."""
    return [f"column {number}" for number in range(1, width + 1)]


def table_of(
    file: str, names: list[str], rows: NDArray[np.int64], columns: Iterable[Column], **more: Any
) -> Table:
    """Make a table from its columns. `more` holds further fields of the table."""
    values, texts = np.empty((rows.size, len(names))), {}
    for index, (numbers, words) in enumerate(columns):
        values[:, index] = numbers
        if words is not None:
            texts[index] = words
    return replace(Table(file, names, [""] * len(names), rows, values, texts=texts), **more)


def stacked(tables: list[Table]) -> Table:
    """Put tables with the same columns one below another. The result has the first one's notes."""
    if len(tables) == 1:
        return tables[0]
    starts = list(accumulate((table.rows.size for table in tables), initial=0))
    texts = {index: np.full(starts[-1], None) for index in sorted({i for each in tables for i in each.texts})}
    sections: list[Section] = []
    for table, start in zip(tables, starts, strict=False):
        sections += [Section(lines, start + first) for lines, first in table.sections]
        for index, words in table.texts.items():
            texts[index][start : start + words.size] = words
    return replace(
        tables[0],
        rows=np.concatenate([table.rows for table in tables]),
        values=np.concatenate([table.values for table in tables]),
        sections=sections,
        texts=texts,
        per_cent_cells=frozenset(index for table in tables for index in table.per_cent_cells),
    )


@contextmanager
def naming_errors(place: str) -> Iterator[None]:
    """Start the message of any InputError with the name of a file or a sheet."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """Turn the many ways in which a library fails on a damaged file into one InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(message) from error


def within_limits(tables: Iterable[Table]) -> list[Table]:
    """Collect tables as they are made, and stop as soon as they add up to too much."""
    found, cells = [], 0
    for table in tables:
        found.append(table)
        cells += table.values.size
        if cells > MAX_CELLS or len(found) > MAX_BLOCKS:
            raise InputError(f"together there are more than {MAX_CELLS:,} cells or {MAX_BLOCKS:,} tables")
    return found
