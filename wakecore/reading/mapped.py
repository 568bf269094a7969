"""Tables whose columns have a meaning, and their blocks: what `identify` hands to the later stages."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import short_repr
from wakecore.reading.names import station_tokens, stem
from wakecore.reading.parse.cells import parse_number
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import QUANTITIES

Mask = NDArray[np.bool_]
GIVEN = "given"  # The origin of a station that the user states.
BLOCK, ROW = "_block", "_row"  # For each point, its index in `Context.blocks` and in its table.


class Scale(NamedTuple):
    """The `factor` that takes a column to units of D and U0, and its `reading` in words.

    `stated` is the part of it that the user or the heading's sign gives. While the factor is open, it is
    None, `reading` says why, and `needs` names the arguments that can settle it.
    """

    factor: float | None
    reading: str
    unit: str = ""
    stated: float = 1.0
    needs: tuple[str, ...] = ()
    is_given: bool = False  # Whether the user states its unit or its factor.


@dataclass(eq=False)
class MappedTable:
    """A table with the index and the scale of each quantity's column."""

    table: Table
    key: str  # Its name in the arguments, which no other table has.
    columns: dict[str, int] = field(default_factory=dict)
    scales: dict[str, Scale] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)  # Columns that could each be a quantity.
    flags: list[int] = field(default_factory=list)  # Columns that mark rows as valid or not.
    selected: dict[int, str] = field(default_factory=dict)  # Columns that `select` names, with its key.
    of_other_series: set[int] = field(default_factory=set)
    along: tuple[str, ...] = ("y", "r")  # As Options.along.

    @property
    def lateral(self) -> str | None:
        """The coordinate along which its profiles run."""
        return next((name for name in self.along if name in self.columns), None)

    @property
    def unused(self) -> list[int]:
        """The columns that have no meaning."""
        taken = {*self.columns.values(), *self.flags, *self.of_other_series}
        return [index for index in range(len(self.table.names)) if index not in taken]

    def has(self, *quantities: str) -> bool:
        """Whether it has any of these quantities."""
        return not self.columns.keys().isdisjoint(quantities)

    def raw(self, quantity: str) -> Array:
        return self.table.values[:, self.columns[quantity]]

    def factor(self, quantity: str) -> float | None:
        return self.scales[quantity].factor if quantity in self.scales else None

    def heading(self, quantity: str) -> str:
        """Return the heading of a quantity's column, quoted for a message."""
        return short_repr(self.table.names[self.columns[quantity]])

    def column_key(self, index: int) -> str:
        """Return a column's name in the arguments: its heading, or its number if that is not unique."""
        name = self.table.names[index]
        return name if self.table.names.count(name) == 1 else str(index + 1)

    def key_of(self, quantity: str) -> str:
        return self.column_key(self.columns[quantity])

    def key_in(self, given: Mapping[str, Any], quantity: str) -> str:
        """Return the most specific key of `units` or `scales` that holds for a quantity's column."""
        own = (key for key in given if key not in QUANTITIES and self.find(key) == self.columns[quantity])
        return max(own, key=len, default=quantity)

    def is_called(self, name: str) -> bool:
        """Whether a name, in which * stands for any text, is that of its file, sheet or only block."""
        table = self.table
        return _matches(name, (self.key, table.file, stem(table.file), table.sheet or "", table.title))

    def find(self, key: str) -> int | None:
        """Return the column with this heading or number. 'FILE:HEADING' is found only in that table."""
        table, wanted = self.table, " ".join(key.split())
        scoped = [wanted[m.end() :] for m in re.finditer(":", wanted) if self.is_called(wanted[: m.start()])]
        for name in (wanted, *scoped):
            for fold in (str, str.lower):
                found = [index for index, heading in enumerate(table.names) if fold(heading) == fold(name)]
                if len(found) > 1:
                    raise table.error(f"several columns are called {short_repr(name)}: choose one by number")
                if found:
                    return found[0]
            if name.isdecimal() and 1 <= int(name[:9]) <= len(table.names):
                return int(name[:9]) - 1
        return next((i for i, name in enumerate(table.wide_names) if name.lower() == wanted.lower()), None)

    def rows_with(self, index: int, values: Iterable[object]) -> Mask:
        """Return a mask of the rows in which a column holds one of these numbers or words."""
        table, found = self.table, np.zeros(self.table.rows.size, dtype=bool)
        for value in values:
            number = float(value) if isinstance(value, Real) else parse_number(str(value), ".")
            if number is not None:
                found |= np.isclose(table.values[:, index], number, rtol=1e-6, atol=1e-12, equal_nan=True)
            if index in table.texts:
                found |= pd.Series(table.texts[index]).str.lower().eq(str(value).lower()).to_numpy()
        return found


@dataclass(eq=False)
class DataBlock:
    """A table, or the rows of it under these `lines` of text. `x` is its station [D], unless a column is."""

    mapped: MappedTable
    lines: tuple[str, ...]
    rows: slice
    key: str = ""
    label: str = ""
    x: float | None = None
    origin: str = ""

    @property
    def title(self) -> str:
        """The line above it that names a station, or else the last."""
        return next((line for line in reversed(self.lines) if station_tokens(line)), "".join(self.lines[-1:]))

    def is_called(self, name: str) -> bool:
        return _matches(name, (self.key, *self.lines)) or self.mapped.is_called(name)


def unique_names(candidates: list[list[str]]) -> list[str]:
    """Return for each thing the first of its names that no other thing has, or else its number."""
    counts = Counter(name for names in candidates for name in {name.lower() for name in names})
    return [
        next((name for name in names if name and counts[name.lower()] == 1 and "*" not in name), f"#{number}")
        for number, names in enumerate(candidates, start=1)
    ]


def distinct(cells: NDArray[np.generic]) -> list[object]:
    """Return a column's different values, as `select` takes them."""
    values = pd.Series(cells).dropna().unique().tolist()
    return [int(value) if isinstance(value, float) and value.is_integer() else value for value in values]


def _matches(pattern: str, names: Iterable[str]) -> bool:
    wanted, own = " ".join(pattern.lower().split()), [name.lower() for name in names if name]
    return wanted in own or ("*" in wanted and any(fnmatchcase(name, wanted) for name in own))
