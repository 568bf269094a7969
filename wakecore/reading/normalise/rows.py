"""A table's rows as points, in units of D and U0 from the rotor."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.identify.blocks import Piece
from wakecore.reading.identify.columns import Labelled
from wakecore.reading.identify.names import mentions
from wakecore.reading.identify.validity import (
    flag_columns,
    selected_columns,
    selected_rows,
    unflagged_rows,
    unmasked_rows,
)
from wakecore.reading.normalise.fields import deficit_and_stresses
from wakecore.reading.normalise.scales import check_range, normalising, reference_question, stated_unit
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import POSITIONS, QUANTITIES
from wakecore.reading.questions import AmbiguousFileError, Resolution

# Columns of a frame of points that say where each came from: an index of the pieces, and of their table.
PIECE, ROW = "_piece", "_row"
_SAME_PLACE_DIGITS = 6  # D


@dataclass(frozen=True, eq=False)
class Placed:
    """The rows of a table that have a position, as x, y, PIECE, ROW and, if it has heights, z."""

    labelled: Labelled
    points: pd.DataFrame

    def only(self, kept: NDArray[np.bool_]) -> "Placed":
        return replace(self, points=self.points[kept])

    def normalised(self, quantity: str, notes: list[str]) -> Array:
        return _normalised(self.labelled, quantity, self.points[ROW].to_numpy(), notes)


def placed_rows(labelled: Labelled, pieces: dict[int, Piece], notes: list[str]) -> Placed | None:
    """The rows of these pieces of a table, by their numbers; None if the user selects none of them."""
    table, columns = labelled.table, labelled.columns
    number, x = np.full(table.rows.size, -1), np.full(table.rows.size, np.nan)
    for index, piece in pieces.items():
        number[piece.rows], x[piece.rows] = index, np.nan if piece.x is None else piece.x
    kept = selected_rows(labelled, number >= 0, notes)
    if not kept.any():
        return None
    kept = unflagged_rows(labelled, kept, notes)
    rows = np.flatnonzero(unmasked_rows(labelled, kept, notes))
    if not rows.size:
        return None
    _check_direction(labelled, rows)

    positions = {"x": x[rows]}
    if (is_open := np.isnan(positions["x"])).any():
        positions["x"][is_open] = _normalised(labelled, "x", rows[is_open], notes)
        _doubt_x(labelled, positions["x"], notes)
    positions["y"] = _normalised(labelled, labelled.lateral or "y", rows, notes)
    for axis, quantity in (("x", "x"), ("y", labelled.lateral or "y")):
        if (empty := np.isnan(positions[axis])).mean() > 0.5:
            cause = f"most rows have no {axis}: fill it in on every row"
            raise table.error(cause, row=table.rows[rows[empty][0]], column=columns[quantity])
    if "z" in columns and (labelled.scale("z") or np.unique(table.values[rows, columns["z"]]).size > 1):
        positions["z"] = _normalised(labelled, "z", rows, notes)

    rounded = {axis: values.round(_SAME_PLACE_DIGITS) + 0.0 for axis, values in positions.items()}
    points = pd.DataFrame(rounded | {PIECE: number[rows], ROW: rows})
    if (lost := points[["x", "y"]].isna().any(axis=1).to_numpy()).any():
        numbers = table.rows[rows[lost]].tolist()
        notes.append(
            Note(
                f"Left out, with no position: {counted(len(numbers), 'row')} ({listed(numbers)}).",
                "warning",
                "left_out",
            )
        )
    if lost.all():
        raise table.error("no row has both an x and a y")
    return Placed(labelled, points[~lost])


def _check_direction(labelled: Labelled, rows: NDArray[np.intp]) -> None:
    table, columns = labelled.table, labelled.columns
    counts = [
        np.unique(table.values[rows, columns[axis]].round(9)).size
        for axis in "yz"
        if axis in columns and "z" in columns
    ]
    if len(counts) == 2 and counts[0] == 1 and counts[1] >= MIN_POINTS:
        raise along_z_question(labelled)


def along_z_question(labelled: Labelled) -> AmbiguousFileError:
    key = labelled.column_key(labelled.columns["z"])
    return AmbiguousFileError(
        f"{labelled.table.label}: its profiles run along {short_repr(key)}, and not along y. A "
        f"vertical profile "
        "carries the shear of the inflow, which the model has not. Is this the position across the wake?",
        [Resolution(f"Read {key} as y", {"columns": {"y": key}})],
    )


def with_quantities(placed: Placed, notes: list[str]) -> pd.DataFrame:
    """The points with the deficit and every other quantity that the table has."""
    labelled, table = placed.labelled, placed.labelled.table
    names = [name for name in labelled.columns if name not in POSITIONS]
    columns = {name: placed.normalised(name, notes) for name in names}
    used = {*labelled.columns.values(), *flag_columns(labelled), *selected_columns(labelled)}
    if unused := [short_repr(name) for index, name in enumerate(table.names) if index not in used]:
        notes.append(Note(f"Columns left out: {listed(unused, most=20)}.", code="left_out"))
    own = placed.points[ROW].to_numpy()
    for name, values in columns.items():
        empty = table.rows[own[np.isnan(values) & np.isnan(table.values[own, labelled.columns[name]])]]
        if empty.size == values.size:
            raise table.error("it holds no numbers", column=labelled.columns[name])
        if empty.size:
            heading, rows = short_repr(table.names[labelled.columns[name]]), listed(empty.tolist())
            notes.append(
                Note(
                    f"Left out as empty: {heading} in {counted(empty.size, 'row')} ({rows}).",
                    "warning",
                    "left_out",
                )
            )
    try:
        return placed.points.assign(**deficit_and_stresses(columns, notes))
    except InputError as error:
        raise reference_question(f"{table.label}: {error}", table, labelled.options) from error


def _normalised(labelled: Labelled, quantity: str, rows: NDArray[np.intp], notes: list[str]) -> Array:
    """A column in units of D and U0, from the rotor, and checked against what a wake can hold."""
    table, index, options = labelled.table, labelled.columns[quantity], labelled.options
    if quantity == "x" and (named := _named_stations(labelled, rows)) is not None:
        notes.append(f"{short_repr(table.names[index])} names the station.")
        return named
    raw = table.column(index, rows)
    if quantity not in POSITIONS:
        raw = _without_fill(raw, table.names[index], notes)
    scale = normalising(table, quantity, index, raw, options)
    values = (raw - options.rotor.get("y" if quantity == "r" else quantity, 0.0)) * scale.factor
    if quantity != "z":  # Heights are only compared with each other.
        check_range(table, quantity, index, rows, values, scale, options)
    notes.append(f"{short_repr(table.names[index])} is the {QUANTITIES[quantity].label}, {scale.reading}.")
    return values


def _without_fill(raw: Array, heading: str, notes: list[str]) -> Array:
    """NaN for a number such as −999 or 1e30, if it stands far off all the others."""
    sizes = np.abs(np.nan_to_num(raw))
    is_fill = sizes == (size := sizes.max())
    rest = sizes[~is_fill].max(initial=0)
    if not (0 < 5 * rest < size and (size > 1e8 or re.fullmatch(r"9\.?99[9.]*|99", f"{size:.8g}"))):
        return raw
    fill, rows = raw[is_fill][0], counted(int(is_fill.sum()), "row")
    notes.append(
        Note(
            f"Left out as masked, being the fill value {fill:g}: {short_repr(heading)} in {rows}.",
            "warning",
            "left_out",
        )
    )
    return np.where(is_fill, np.nan, raw)


def _doubt_x(labelled: Labelled, x: Array, notes: list[str]) -> None:
    """Say so where an x without a unit may well not be in diameters."""
    table, index = labelled.table, labelled.columns["x"]
    if stated_unit(table, "x", index, labelled.options) or labelled.options.diameter:
        return
    own, across = np.unique(x), labelled.scale(labelled.lateral or "y")
    heading = short_repr(table.names[index])
    if "station" in heading.lower() and own.size > 1 and np.array_equal(own, np.arange(own.size) + 1):
        notes.append(Note(f"Assumed: {heading} is x/D, and does not merely number the profiles.", "warning"))
    elif across and across.factor == 0.5:
        notes.append(Note(f"Assumed: {heading} is in rotor diameters, although y is in radii.", "warning"))


def _named_stations(labelled: Labelled, rows: NDArray[np.intp]) -> Array | None:
    """An x column of words such as '5D', if each of them is one clear station."""
    if (texts := labelled.table.texts.get(labelled.columns["x"])) is None:
        return None
    codes, words = pd.factorize(texts[rows])
    found = [mentions(word) for word in words[:1_000]]
    are_clear = all(len(own) == 1 and own[0].unit == "d" and not own[0].unsure for own in found)
    if not are_clear or (codes < 0).any() or len(found) < len(words):
        return None
    return np.array([own[0].values[0] for own in found])[codes]
