"""Curves whose columns say only X and Y, or nothing, as WebPlotDigitizer saves them."""

from dataclasses import replace

import numpy as np

from wakecore._arrays import Array
from wakecore.reading.identify.series import VALUE
from wakecore.reading.names import quantity_heading, stem
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import POSITIONS, QUANTITIES


def by_quantity(table: Table) -> list[Table]:
    """Split a table by quantity, if only the titles of the blocks say what their numbers are."""
    if any(table.quantity(index) not in (None, *POSITIONS) for index in range(len(table.names))):
        return [table]
    named = [quantity_heading(" ".join(section.lines[-1:])) for section in table.sections]
    if None in named or not 1 < len(set(named)) <= len(QUANTITIES):
        return [table]
    return [table.with_sections([name == own for name in named]) for own in dict.fromkeys(named)]


def with_curve_headings(table: Table, options: Options) -> Table:
    """Return a curve with y as the heading of its positions, and its title's quantity as the other."""
    if table.is_curve and not table.aliases:
        keys = (key for name in options.along for key in options.columns.get(name, ()))
        across = {key.rpartition(":")[2].lower() for key in keys}
        given = [i for i, name in enumerate(table.names) if name.lower() in across or str(i + 1) in across]
        position = given[0] if len(given) == 1 else _position_column(table.values)
        if position is None:
            return replace(table, aliases={0: "", 1: ""})
        return replace(table, aliases={position: "y", 1 - position: _named_quantity(table)})
    if VALUE in table.names and (heading := _named_quantity(table)):
        return replace(table, aliases={**table.aliases, table.names.index(VALUE): heading})
    return table


def _named_quantity(table: Table) -> str:
    """Return the quantity in the nearest name that has one, unless the blocks name different quantities."""
    own = {quantity_heading(" ".join(section.lines[-1:])) for section in table.sections} - {None}
    names = (*table.sections[0].lines, *table.titles, table.sheet or "", stem(table.file))
    found = own or list(filter(None, map(quantity_heading, names)))[:1]
    return next(iter(found)) or "" if len(found) == 1 else ""


def _position_column(values: Array) -> int | None:
    """Find which of two columns is the position, since profiles are often plotted sideways.

    In the order of its positions a profile is smooth. In the order of its values it jumps between flanks.
    """
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < 2 or not np.ptp(values, axis=0).all():
        return 0 if len(values) and np.ptp(values[:, 0]) else None
    # Of the quantities that can be plotted, none is as far below zero as above it.
    is_signed = values.min(axis=0) < -0.3 * np.abs(values.max(axis=0))
    is_signed &= values.max(axis=0) > -0.3 * values.min(axis=0)
    if is_signed.sum() == 1:
        return int(is_signed.argmax())
    travel = [
        np.abs(np.diff(values[np.argsort(values[:, by]), 1 - by])).sum() / np.ptp(values[:, 1 - by])
        for by in (0, 1)
    ]
    if max(travel) > 2 * min(travel):
        return int(np.argmin(travel))
    # Half a profile is smooth either way. Its radius starts at the axis, and a speed stays well above zero.
    reach = values.min(axis=0) / np.abs(values).max(axis=0)
    return int(reach.argmin()) if abs(reach.min()) < 0.05 and reach.max() > 0.2 else None
