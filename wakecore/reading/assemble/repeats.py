"""Rows that share a point. They are merged if they agree, and averaged only if the user asks."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.notes import Note
from wakecore.reading.assemble.planes import quantities_in
from wakecore.reading.identify.blocks import BLOCK, Piece
from wakecore.reading.identify.names import without_station
from wakecore.reading.identify.validity import distinct
from wakecore.reading.normalise.rows import PIECE, ROW
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, Resolution

_ROUNDING = 1e-6
_MOST_CHOICES = 12


def merged(points: pd.DataFrame, pieces: list[Piece], notes: list[str]) -> pd.DataFrame:
    """One row for each point, in order."""
    place, names = [axis for axis in "xzy" if axis in points], quantities_in(points)
    points = points.sort_values(place, kind="stable", ignore_index=True)
    is_new = np.append(True, np.diff(points[place].to_numpy(), axis=0).any(axis=1))
    if is_new.all():
        return points
    starts, point, values = np.flatnonzero(is_new), np.cumsum(is_new) - 1, points[names].to_numpy()
    low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    differs = high - low > _ROUNDING * np.maximum(np.abs(high), 1e-6)
    in_conflict = (differs[point] & np.isfinite(values)).any(axis=1)
    if in_conflict.any() and not pieces[0].labelled.options.average:
        raise _question(points[in_conflict].assign(point=point[in_conflict]), pieces)
    if in_conflict.any() and any(pieces[n].labelled.table.exclusive for n in points[PIECE].unique()):
        raise _question(points[in_conflict].assign(point=point[in_conflict]), pieces)

    is_copy = points.duplicated([*place, *names]).to_numpy()
    if is_copy.any():
        notes.append(
            Note(
                f"Left out as exact copies of other rows: {counted(int(is_copy.sum()), 'row')}.",
                code="left_out",
            )
        )
    if averaged := int((in_conflict & ~is_copy).sum() - differs.any(axis=1).sum()):
        notes.append(
            Note(f"Averaged with another row at the same place: {counted(averaged, 'row')}.", "warning")
        )
    means = points.loc[~is_copy, names].groupby(point[~is_copy]).mean()
    return points[is_new].assign(**{name: means[name].to_numpy() for name in names})


def _question(conflicts: pd.DataFrame, pieces: list[Piece]) -> AmbiguousFileError:
    first = conflicts[conflicts["point"] == conflicts["point"].iloc[0]]
    own = [pieces[number] for number in first[PIECE].unique()]
    x, y, size = first["x"].iloc[0], first["y"].iloc[0], conflicts["point"].nunique()
    table = own[0].labelled.table
    if len(own) > 1 and table.exclusive:
        question = f"{table.label}: its arrays are as long one way as another: in which order are their axes?"
        return AmbiguousFileError(question, replies_by_block(conflicts, pieces))
    average = Resolution("Average them", {"average": True})
    if len(own) > 1:
        labels = listed(piece.label for piece in own)
        question = f"{labels} hold the same points at x/D = {x:g}, with other values: which is to be read?"
        needs = ["stations"] if own[0].x is not None else []
        hint = " If they are different stations, give each its own." if needs else ""
        return AmbiguousFileError(question + hint, [*replies_by_block(conflicts, pieces), average], needs)
    rows = listed(table.rows[first[ROW]].tolist())
    shared = f"rows {rows} share the point x/D = {x:g}, y/D = {y:g}"
    shared += f", as do others at {counted(size - 1, 'point')}" if size > 1 else ""
    if column := _telling_column(conflicts[conflicts[PIECE] == first[PIECE].iloc[0]], own[0]):
        key, values = column
        question = f"{own[0].label}: {shared}, and differ in {short_repr(key)}: which are to be read?"
        return AmbiguousFileError(question, [*replies_by_value(key, values), average], ["select"])
    hint = "map the column that has x" if own[0].x is not None else "tell them apart by a column"
    question = f"{own[0].label}: {shared}, with other values. Unless they are repeated readings, {hint}."
    needs = ["columns"] if own[0].x is not None else []
    return AmbiguousFileError(question, [average], needs, "--column x=HEADING")


def _telling_column(conflicts: pd.DataFrame, piece: Piece) -> tuple[str, list[object]] | None:
    """The column with fewest values that tells the rows at a point apart, such as a run or a time."""
    labelled, table = piece.labelled, piece.labelled.table
    read = {index for name, index in labelled.columns.items() if name not in ("x", "z")}
    sample = conflicts.iloc[:20_000]
    found = []
    for index in set(range(len(table.names))) - read:
        cells = table.cells(index)
        codes = pd.Series(pd.factorize(cells[sample[ROW]])[0])
        if (codes.groupby(sample["point"].to_numpy()).nunique() > 1).mean() > 0.5:
            values = distinct(cells[piece.rows])
            if len(values) * MIN_POINTS <= len(cells[piece.rows]):
                found.append((labelled.column_key(index), values))
    return min(found, key=lambda column: len(column[1]), default=None)


def replies_by_value(key: str, values: list[object]) -> list[Resolution]:
    return [Resolution(f"Only {key} = {value}", {"select": {key: value}}) for value in values[:_MOST_CHOICES]]


def replies_by_block(conflicts: pd.DataFrame, pieces: list[Piece]) -> Iterator[Resolution]:
    """A reply for each run. It keeps that run's block at every station, and all that have no rival."""
    rivals: dict[object, list[Piece]] = {}
    for number, x in conflicts.groupby(PIECE)["x"].min().items():
        piece = pieces[number]
        rivals.setdefault(
            (x, "U" in piece.labelled.columns or "deficit" in piece.labelled.columns), []
        ).append(piece)
    runs: dict[Piece, object] = {}
    groups = [group for group in rivals.values() if len(group) > 1] or [list(chain(*rivals.values()))]
    for group in groups:
        names = [
            (without_station(piece.labelled.table.label), without_station(piece.title)) for piece in group
        ]
        runs |= zip(group, names if len(set(names)) == len(names) else range(len(group)), strict=True)
    folders = [piece.labelled.table.file.split("/")[-2:-1] for piece in groups[0]]
    if all(folders) and len({name for (name,) in folders}) == len(folders):  # As for OpenFOAM's times.
        above = "*/" if groups[0][0].labelled.table.file.count("/") > 1 else ""
        choices = [f"{above}{name}/*" for (name,) in folders[:_MOST_CHOICES]]
        if all(any(piece.is_called(name) for name in choices) for piece in pieces):
            yield from (Resolution(f"Only {name}", {"select": {BLOCK: name}}) for name in choices)
            return
    for piece in groups[0][:_MOST_CHOICES]:
        settled = [group for group in groups if runs[piece] in map(runs.get, group)]
        others = {other for group in settled for other in group if runs[other] != runs[piece]}
        keys = [each.key for each in pieces if each not in others]
        like = f", and its like at {counted(len(settled) - 1, 'other station')}" if len(settled) > 1 else ""
        titles = f" ({', '.join(piece.lines[-2:])})" if piece.key[0] == "#" and piece.lines else ""
        yield Resolution(
            f"Only {piece.key}{titles}{like}", {"select": {BLOCK: keys if len(keys) > 1 else keys[0]}}
        )
