"""A file's tables as numbers under headings, before any column has a meaning."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr
from wakecore.reading.limits import MAX_BLOCKS, MAX_CELLS
from wakecore.reading.parse.cells import is_number
from wakecore.reading.quantities import PER_CENT, parse_unit, recognise


class Section(NamedTuple):
    """A block or zone: the lines of text above it, and the index of its first row."""

    lines: tuple[str, ...] = ()
    start: int = 0


@dataclass(frozen=True, eq=False)
class Table:
    """What a format yields. Only the first five are needed."""

    file: str
    names: list[str]
    units: list[str]
    rows: NDArray[np.int64]  # The number of each row in its file.
    values: Array  # NaN wherever a cell holds no number.
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    titles: tuple[str, ...] = ()  # Lines that hold for every section.
    sections: Sequence[Section] = (Section(),)
    banner: Sequence[list[str]] = ()  # The cells of the rows that stand above or below the names.
    texts: Mapping[int, NDArray[np.object_]] = field(default_factory=dict)  # Cells that are no numbers.
    aliases: Mapping[int, str] = field(default_factory=dict)  # Plain headings for names that need context.
    constants: Mapping[str, float] = field(default_factory=dict)
    file_number: int = 0  # Two files may have one name.
    exclusive: bool = False  # The sections are rival readings of the same numbers.

    @property
    def label(self) -> str:
        return self.file if self.sheet is None else f"{self.file}, sheet {short_repr(self.sheet)}"

    @property
    def origin(self) -> tuple[int, str | None]:
        """The same for all tables of one file or sheet."""
        return self.file_number, self.sheet

    def heading(self, index: int) -> str:
        return self.aliases.get(index, self.names[index])

    def quantity(self, index: int) -> str | None:
        """What the column's heading names."""
        return recognise(self.heading(index))[0]

    def unit(self, index: int) -> str:
        """The heading's unit, else that of the unit row. x/D stays normalised whatever stands below it."""
        own, below = recognise(self.heading(index) or self.names[index])[1], self.units[index]
        return below if not own or parse_unit(below) == PER_CENT else own

    def is_empty(self, index: int) -> bool:
        return index not in self.texts and bool(np.isnan(self.values[:, index]).all())

    def column(self, index: int, kept: NDArray[np.intp] | slice = slice(None)) -> Array:
        """The column's numbers in these rows, if every cell is a number or empty."""
        if index in self.texts and (faults := np.flatnonzero(self.texts[index][kept])).size:
            cell = self.texts[index][kept][faults[0]]
            cause = "could have a decimal mark or a thousands mark" if is_number(cell) else "is not a number"
            raise self.error(f"{short_repr(cell)} {cause}", row=self.rows[kept][faults[0]], column=index)
        return self.values[kept, index]

    def cells(self, index: int) -> NDArray[Any]:
        """The column's numbers, with its text where it has any."""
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
            "banner": (),
        }
        return replace(self, **(kept | changes))

    def with_sections(self, kept: list[bool]) -> "Table":
        sizes = np.diff([*(section.start for section in self.sections), self.rows.size])
        rows, starts = np.repeat(kept, sizes), np.cumsum([0, *sizes[kept]]).tolist()
        sections = [
            Section(own.lines, start)
            for own, start in zip(compress(self.sections, kept), starts, strict=False)
        ]
        texts = {index: cells[rows] for index, cells in self.texts.items()}
        return replace(self, rows=self.rows[rows], values=self.values[rows], sections=sections, texts=texts)

    def place(self, *, row: int | None = None, column: int | None = None) -> str:
        place = self.label + ("" if row is None else f", row {row}")
        return place + ("" if column is None else f", column {short_repr(self.names[column])}")

    def error(self, cause: str, *, row: int | None = None, column: int | None = None) -> InputError:
        return InputError(f"{self.place(row=row, column=column)}: {cause}")


def unnamed(width: int) -> list[str]:
    """The names of columns that have none."""
    return [f"column {number}" for number in range(1, width + 1)]


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """Libraries that read a binary format each fail in many ways of their own."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(message) from error


def within_limits(tables: Iterable[Table]) -> list[Table]:
    """The tables, made one by one, so that many small packed ones cannot add up to too much."""
    found, cells = [], 0
    for table in tables:
        found.append(table)
        cells += table.values.size
        if cells > MAX_CELLS or len(found) > MAX_BLOCKS:
            raise InputError(f"together there are more than {MAX_CELLS:,} cells or {MAX_BLOCKS:,} tables")
    return found
