"""The position of each valid row of a table, in rotor diameters from the hub."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.reading.context import Context
from wakecore.reading.identify.axes import along_z_question
from wakecore.reading.mapped import BLOCK, ROW, DataBlock, MappedTable
from wakecore.reading.names import station_tokens
from wakecore.reading.normalise.rows import valid_rows
from wakecore.reading.normalise.scales import Rows, check_values, scaled
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import ask

_SAME_PLACE_DIGITS = 6  # D
_CENTRE_PLANE = 0.05  # D; how far beside the hub a vertical profile may lie


def valid_points(mapped: MappedTable, blocks: dict[int, DataBlock], context: Context) -> pd.DataFrame | None:
    """Return the points of the valid rows in these numbered blocks of a table, or None if there are none."""
    table, lateral = mapped.table, mapped.lateral or "y"
    numbers, stations = np.full(table.rows.size, -1), np.full(table.rows.size, np.nan)
    for number, block in blocks.items():
        numbers[block.rows], stations[block.rows] = number, np.nan if block.x is None else block.x
    rows = np.flatnonzero(valid_rows(mapped, numbers >= 0, context))
    if not rows.size:
        return None
    if lateral == "z" and mapped.has("y"):
        rows = _on_centre_plane(mapped, rows, context)
    heights = _count(mapped, "z", rows) if lateral != "z" else 0
    if heights > 1 and lateral == "y" and _count(mapped, "y", rows) == 1:
        raise along_z_question(mapped, context)

    positions = {"x": stations[rows]}
    if (is_open := np.isnan(positions["x"])).any():
        positions["x"][is_open] = _x_column(mapped, rows[is_open], context)
    positions["y"] = _position(mapped, lateral, rows, context)
    for axis, quantity in (("x", "x"), ("y", lateral)):
        if (empty := np.isnan(positions[axis])).mean() > 0.5:
            cause = f"most rows have no {quantity}: fill it in on every row"
            raise table.error(cause, row=table.rows[rows[empty][0]], column=mapped.columns[quantity])
    # The unit of a single height does not matter.
    if (heights > 1 or (heights and mapped.factor("z"))) and np.isfinite(mapped.raw("z")[rows]).any():
        positions["z"] = _position(mapped, "z", rows, context)

    rounded = {axis: values.round(_SAME_PLACE_DIGITS) + 0.0 for axis, values in positions.items()}
    points = pd.DataFrame(rounded | {BLOCK: numbers[rows], ROW: rows})
    if (lost := np.isnan(positions["x"] + positions["y"])).all():
        raise table.error(f"no row has both an x and a {lateral}")
    if lost.any():
        where = f"{counted(int(lost.sum()), 'row')} ({listed(table.rows[rows[lost]].tolist())})"
        context.warn("left_out.no_position", f"Left out, with no position: {where}.")
    return points[~lost] if lost.any() else points


def _position(mapped: MappedTable, axis: str, rows: Rows, context: Context) -> Array:
    values = scaled(mapped, axis, rows, context)
    check_values(mapped, axis, rows, values, context)
    return values


def _count(mapped: MappedTable, axis: str, rows: Rows) -> int:
    """Count the different positions of these rows along an axis."""
    return np.unique(mapped.raw(axis)[rows].round(9)).size if mapped.has(axis) else 0


def _on_centre_plane(mapped: MappedTable, rows: Rows, context: Context) -> Rows:
    """Return the rows of the vertical profiles that pass through the hub."""
    label, key = mapped.table.label, mapped.key_of("y")
    if _count(mapped, "z", rows) == 1 < _count(mapped, "y", rows) and "z" not in context.options.columns:
        doubt = f"{label}: its profiles run along {mapped.heading('y')}. Is that the height?"
        raise ask("columns", doubt, {f"Read {key} as the height z": {"columns": {"z": key}}})
    y = np.nan_to_num(scaled(mapped, "y", rows, context))
    if abs(nearest := y[np.abs(y).argmin()]) > _CENTRE_PLANE:
        own = np.unique(mapped.raw("y")[rows]).tolist()
        doubt = f"{label}: its nearest profile lies {abs(nearest):.2g} D beside the hub: where is the hub?"
        choices = {f"At y = {own[0]:g}": {"rotor": {"y": own[0]}}} if len(own) == 1 else {}
        raise ask("rotor", doubt, choices, rotor="y=VALUE")
    # The y of a probe scatters about the plane, and that of a grid does not.
    is_grid = _count(mapped, "y", rows) * MIN_POINTS <= rows.size and (y == nearest).sum() >= MIN_POINTS
    is_kept = y == nearest if is_grid and np.ptp(y) > _CENTRE_PLANE else np.abs(y) <= _CENTRE_PLANE
    if others := int((~is_kept).sum()):
        text = f"Left out, as not on the vertical plane through the hub: {counted(others, 'row')}."
        context.warn("left_out.off_centre", text)
    return rows[is_kept]


def _x_column(mapped: MappedTable, rows: Rows, context: Context) -> Array:
    """Read x/D from a column of numbers, or of words such as '5D' if each of them is one clear station."""
    heading = mapped.heading("x")
    if (texts := mapped.table.texts.get(mapped.columns["x"])) is not None:
        codes, words = pd.factorize(texts[rows])
        found = [station_tokens(word) for word in words[:1_000]]
        clear = [t[0].values[0] for t in found if len(t) == 1 and t[0].unit == "d" and not t[0].unsure]
        if len(clear) == len(words) and (codes >= 0).all():
            context.note("column", f"{heading} names the station.")
            return np.array(clear)[codes]
    x = _position(mapped, "x", rows, context)
    if mapped.scales["x"].unit or context.options.diameter:
        return x
    own = np.unique(x) if "station" in heading.lower() else x[:0]
    if own.size > 1 and (own == np.arange(own.size) + 1).all():
        context.warn("assumed.x", f"Assumed: {heading} is x/D, and does not merely number the profiles.")
    elif mapped.factor(mapped.lateral or "y") == 0.5:
        context.warn("assumed.x", f"Assumed: {heading} is in rotor diameters, although y is in radii.")
    return x
