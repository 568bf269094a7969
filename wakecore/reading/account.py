"""What was understood, in a form that a page can show and correct."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wakecore.errors import short_repr
from wakecore.notes import as_note
from wakecore.reading.identify.blocks import Piece
from wakecore.reading.identify.columns import Labelled
from wakecore.reading.identify.curves import is_curve
from wakecore.reading.identify.validity import flag_columns
from wakecore.reading.normalise.scales import stated_unit
from wakecore.reading.options import Options
from wakecore.reading.report import ColumnReading, ReadReport, StationReading


def understanding(
    tables: list[Labelled], pieces: list[Piece], options: Options, notes: list[str]
) -> ReadReport:
    set_aside = tuple(dict.fromkeys(note for note in notes if as_note(note).code.startswith("left_out")))
    return ReadReport(
        _columns(tables), tuple(_stations(pieces)), set_aside, options.diameter, options.u0, options.rotor
    )


def _columns(tables: list[Labelled]) -> tuple[ColumnReading, ...]:
    """Each heading once if it means the same in all tables, and else once for each."""
    by_key: dict[str, list[tuple[Labelled, ColumnReading]]] = {}
    for labelled in tables:
        for column in _own_columns(labelled):
            by_key.setdefault(column.key, []).append((labelled, column))
    columns = []
    for key, own in by_key.items():
        meanings = {(column.quantity, column.unit) for _, column in own}
        is_open = own[0][1].quantity is None and is_curve(own[0][0].table)
        if len(own) == 1 or (len(meanings) == 1 and not is_open):
            columns.append(own[0][1])
        else:
            columns += [replace(column, key=f"{each.key}:{key}", source=each.key) for each, column in own]
    return tuple(columns)


def _own_columns(labelled: Labelled) -> Iterator[ColumnReading]:
    table, flags = labelled.table, flag_columns(labelled)
    quantities = {index: quantity for quantity, index in labelled.columns.items()}
    for index, heading in enumerate(table.names):
        column = ColumnReading(
            labelled.column_key(index),
            heading,
            table.label,
            quantities.get(index),
            samples=tuple(map(str, table.cells(index)[:4])),
        )
        if column.quantity is None:
            yield replace(column, reading="a validity flag" if index in flags else "")
        else:
            factor, reading = labelled.scale(column.quantity) or (None, "")
            unit = stated_unit(table, column.quantity, index, labelled.options).rstrip("?")
            yield replace(
                column,
                unit=unit,
                reading=reading,
                scale=factor,
                factor=labelled.options.scales.get(column.quantity, 1.0),
            )


def _stations(pieces: list[Piece]) -> Iterator[StationReading]:
    seen = set()
    for piece in pieces:
        labelled, table = piece.labelled, piece.labelled.table
        if piece.x is not None or "x" not in labelled.columns:
            yield StationReading(piece.key, piece.label, () if piece.x is None else (piece.x,), piece.origin)
        elif labelled not in seen:
            seen.add(labelled)
            index, scale = labelled.columns["x"], labelled.scale("x")
            own = np.unique(table.values[:, index]) - labelled.options.rotor.get("x", 0.0)
            x = tuple((own[np.isfinite(own)] * scale.factor).round(6).tolist()) if scale else ()
            key = labelled.key if len(x) == 1 else None
            yield StationReading(key, table.label, x, f"from the column {short_repr(table.names[index])}")
