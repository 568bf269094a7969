"""The state that the stages of one reading share, and the report that is made from it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from wakecore._wording import counted
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.mapped import DataBlock, MappedTable, Scale
from wakecore.reading.options import Options
from wakecore.reading.report import ColumnReading, ReadReport, StationReading


@dataclass(eq=False)
class Context:
    """The user's options, and the notes, tables and blocks that the reading has found so far."""

    options: Options
    notes: list[Note] = field(default_factory=list)
    tables: list[MappedTable] = field(default_factory=list)  # Also those that are left out.
    blocks: list[DataBlock] = field(default_factory=list)
    hub: dict[str, float] = field(default_factory=dict)  # Its height, if that was found in the file.

    @property
    def name(self) -> str:
        """The name of the file, or of the first of several."""
        first, *others = dict.fromkeys(mapped.table.file for mapped in self.tables)
        return f"{first} and {counted(len(others), 'other file')}" if others else first

    @property
    def cuts(self) -> tuple[float, ...]:
        """Where to cut a plane: the stations that the user lists, unless they are those of the blocks."""
        stations = self.options.stations
        return stations if isinstance(stations, tuple) and all(b.x is None for b in self.blocks) else ()

    def error(self, cause: str) -> InputError:
        """An error that concerns the files as a whole."""
        return InputError(f"{self.name}: {cause}")

    def note(self, code: str, text: str) -> None:
        self.notes.append(Note(text, "info", code))

    def warn(self, code: str, text: str) -> None:
        self.notes.append(Note(text, "warning", code))

    def report(self) -> ReadReport:
        tables = [mapped.table for mapped in self.tables]
        return ReadReport(
            tuple(self._columns()),
            tuple(self._stations()),
            tuple(dict.fromkeys(note for note in self.notes if note.code.startswith("left_out"))),
            self.options.diameter,
            self.options.u0,
            {**self.options.rotor, **self.hub},
            tuple(dict.fromkeys(table.label for table in tables if not table.has_header)),
        )

    def _columns(self) -> Iterator[ColumnReading]:
        """Each heading once if it means the same in all tables, and else once for each."""
        by_key: dict[str, list[tuple[MappedTable, int, str | None]]] = {}
        for mapped in self.tables:
            meanings = {index: name for name, index in mapped.columns.items() if name not in mapped.rivals}
            for index in sorted(set(range(len(mapped.table.names))) - mapped.of_other_series):
                by_key.setdefault(mapped.column_key(index), []).append((mapped, index, meanings.get(index)))
        for key, own in by_key.items():
            kinds = {(quantity, mapped.table.unit(index)) for mapped, index, quantity in own}
            is_open_curve = own[0][2] is None and own[0][0].table.is_curve
            if len(own) == 1 or (len(kinds) == 1 and not is_open_curve):
                yield _column(*own[0])
            else:
                yield from (replace(_column(*c), key=f"{c[0].key}:{key}", source=c[0].key) for c in own)

    def _stations(self) -> Iterator[StationReading]:
        seen = set()
        for block in self.blocks:
            mapped = block.mapped
            if block.x is not None or not mapped.has("x"):
                x: tuple[float, ...] = () if block.x is None else (block.x,)
                yield StationReading(block.key, block.label, x, block.origin)
            elif mapped not in seen:
                seen.add(mapped)
                own = np.unique(mapped.raw("x")) - self.options.rotor.get("x", 0)
                own *= mapped.factor("x") or np.nan
                x = tuple(sorted(own[np.isfinite(own)].round(6).tolist()))
                origin = f"from the column {mapped.heading('x')}"
                yield StationReading(mapped.key if len(x) == 1 else None, mapped.table.label, x, origin)


def _column(mapped: MappedTable, index: int, quantity: str | None) -> ColumnReading:
    table = mapped.table
    scale = mapped.scales.get(quantity or "", Scale(None, "a validity flag" if index in mapped.flags else ""))
    return ColumnReading(
        mapped.column_key(index), table.names[index], table.label, quantity,
        scale.unit, scale.reading, scale.factor, scale.stated, table.samples(index),
    )  # fmt: skip
