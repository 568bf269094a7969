"""The state that the stages of one reading share, and the report that is made from it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wakecore._wording import counted
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.mapped import BLOCK, DataBlock, MappedTable, Scale
from wakecore.reading.options import Options, quantity_or_column
from wakecore.reading.quantities import QUANTITIES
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

    def table_of(self, points: pd.DataFrame) -> MappedTable:
        """Return the table that the first of these points came from."""
        return self.blocks[points[BLOCK].iloc[0]].mapped

    def keys_for(self, mapped: MappedTable, quantity: str, *, like_size: bool = False) -> list[str]:
        """Return the keys of `units` or `scales` that reach this column and all that are read like it.

        With `like_size`, a column counts only if its numbers are of the same order of magnitude.
        """
        holders = [each for each in self.tables if each.has(quantity)]
        alike = [each for each in holders if each.scales[quantity] == mapped.scales[quantity]]
        if like_size:
            sizes = {each: np.fmax.reduce(np.abs(each.raw(quantity))) for each in alike}
            size = sizes[mapped] or 1
            alike = [each for each in alike if each is mapped or 1 / 30 < sizes[each] / size < 30]
        if alike == holders and all(self._scale_key(each, quantity) == quantity for each in alike):
            return [quantity]
        return [f"{each.key}:{each.key_of(quantity)}" for each in alike]

    def error(self, cause: str) -> InputError:
        """Return an error that concerns the files as a whole."""
        return InputError(f"{self.name}: {cause}")

    def note(self, code: str, text: str) -> None:
        self.notes.append(Note(text, "info", code))

    def warn(self, code: str, text: str) -> None:
        self.notes.append(Note(text, "warning", code))

    def report(self) -> ReadReport:
        columns = list(self._columns())
        counts = Counter(column.quantity for column in columns)
        for number, column in enumerate(columns):
            if column.scale_key == column.quantity and counts[column.quantity] > 1:
                # A heading such as 'k' would be taken for the quantity. '*:k' is that heading in any file.
                scope = "*:" if quantity_or_column(column.key) in QUANTITIES else ""
                columns[number] = replace(column, scale_key=scope + column.key)
        return ReadReport(
            tuple(columns),
            tuple(self._stations()),
            tuple(dict.fromkeys(note for note in self.notes if note.code.startswith("left_out"))),
            self.options.diameter,
            self.options.u0,
            {**self.options.rotor, **self.hub},
            tuple(dict.fromkeys(each.table.label for each in self.tables if not each.table.has_header)),
        )

    def _scale_key(self, mapped: MappedTable, quantity: str | None) -> str:
        return mapped.key_in({**self.options.units, **self.options.scales}, quantity) if quantity else ""

    def _columns(self) -> Iterator[ColumnReading]:
        """Yield each heading once if it is read alike in all tables, and else once for each table."""
        by_key: dict[str, list[tuple[MappedTable, int, str | None]]] = {}
        for mapped in self.tables:
            meanings = {index: name for name, index in mapped.columns.items() if name not in mapped.rivals}
            for index in sorted(set(range(len(mapped.table.names))) - mapped.of_other_series):
                by_key.setdefault(mapped.column_key(index), []).append((mapped, index, meanings.get(index)))
        for key, own in by_key.items():
            kinds = {(name, mapped.table.unit(i), self._scale_key(mapped, name)) for mapped, i, name in own}
            is_open_curve = own[0][2] is None and own[0][0].table.is_curve
            is_shared = len(own) == 1 or (len(kinds) == 1 and not is_open_curve)
            for mapped, index, quantity in own[:1] if is_shared else own:
                table, flag = mapped.table, "a validity flag" if index in mapped.flags else ""
                scale = mapped.scales.get(quantity or "", Scale(None, flag))
                column = ColumnReading(
                    key, table.names[index], table.label, quantity, scale.unit, scale.reading, scale.factor,
                    scale.stated, table.samples(index), self._scale_key(mapped, quantity),
                    tuple(each.key for each, _, _ in own) if is_shared else (mapped.key,),
                )  # fmt: skip
                yield column if is_shared else replace(column, key=f"{mapped.key}:{key}", source=mapped.key)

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
