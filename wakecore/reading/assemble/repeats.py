"""Rows that share a point. They are merged if they agree, and averaged only if the user asks."""

from itertools import chain

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.reading.assemble.planes import quantities_in
from wakecore.reading.context import Context
from wakecore.reading.mapped import BLOCK, ROW, DataBlock, distinct
from wakecore.reading.names import without_station
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import MOST_CHOICES, AmbiguousFileError, Choices, rows_question

_ROUNDING = 1e-6


def merged(points: pd.DataFrame, context: Context) -> pd.DataFrame:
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
    may_average = context.options.average and not any(b.mapped.table.exclusive for b in context.blocks)
    if in_conflict.any() and not may_average:
        raise _question(points[in_conflict].assign(point=point[in_conflict]), context)

    is_copy = points.duplicated([*place, *names]).to_numpy()
    if copies := int(is_copy.sum()):
        context.note("left_out.copies", f"Left out as exact copies of other rows: {counted(copies, 'row')}.")
    if averaged := int((in_conflict & ~is_copy).sum() - differs.any(axis=1).sum()):
        context.warn("averaged", f"Averaged with another row at the same place: {counted(averaged, 'row')}.")
    means = points.loc[~is_copy, names].groupby(point[~is_copy]).mean()
    return points[is_new].assign(**{name: means[name].to_numpy() for name in names})


def _question(conflicts: pd.DataFrame, context: Context) -> AmbiguousFileError:
    first = conflicts[conflicts["point"] == conflicts["point"].iloc[0]]
    own = [context.blocks[number] for number in first[BLOCK].unique()]
    x, y, size = first["x"].iloc[0], first["y"].iloc[0], conflicts["point"].nunique()
    block, table, average = own[0], own[0].mapped.table, "Average them"
    if len(own) > 1 and table.exclusive:
        doubt = f"{table.label}: its arrays are as long one way as another: in which order are their axes?"
        return rows_question(doubt, choices_by_block(conflicts, context.blocks))
    if len(own) > 1:
        doubt = f"{listed(each.label for each in own)} hold the same points at x/D = {x:g}, with other values"
        hint = "" if block.x is None else " If they are different stations, give each its own."
        choices, needs = choices_by_block(conflicts, context.blocks), {"stations": "NAME=X"} if hint else {}
        return rows_question(f"{doubt}: which is to be read?{hint}", choices, average, **needs)
    rows = listed(table.rows[first[ROW]].tolist())
    doubt = f"{block.label}: rows {rows} share the point x/D = {x:g}, {block.mapped.along[0]}/D = {y:g}"
    doubt += f", as do others at {counted(size - 1, 'point')}" if size > 1 else ""
    if column := _telling_column(conflicts[conflicts[BLOCK] == first[BLOCK].iloc[0]], block):
        doubt += f", and differ in {short_repr(column[0])}: which are to be read?"
        return rows_question(doubt, choices_by_value(*column), average, select="NAME=VALUE")
    hint = "tell them apart by a column" if block.x is None else "map the column that has x"
    doubt += f", with other values. Unless they are repeated readings, {hint}."
    return rows_question(doubt, {}, average, **({} if block.x is None else {"columns": "x=HEADING"}))


def _telling_column(conflicts: pd.DataFrame, block: DataBlock) -> tuple[str, list[object]] | None:
    """The column with fewest values that tells the rows at a point apart, such as a run or a time."""
    mapped, table = block.mapped, block.mapped.table
    read = {index for name, index in mapped.columns.items() if name not in ("x", "z")}
    sample = conflicts.iloc[:20_000]
    found = []
    for index in sorted(set(range(len(table.names))) - read - mapped.of_other_series):
        cells = table.cells(index)
        codes = pd.Series(pd.factorize(cells[sample[ROW]])[0])
        if (codes.groupby(sample["point"].to_numpy()).nunique() > 1).mean() > 0.5:
            values = distinct(cells[block.rows])
            if len(values) * MIN_POINTS <= len(cells[block.rows]):
                found.append((mapped.column_key(index), values))
    return min(found, key=lambda column: len(column[1]), default=None)


def choices_by_value(key: str, values: list[object]) -> Choices:
    return {f"Only {key} = {value}": {key: value} for value in values[:MOST_CHOICES]}


def choices_by_block(conflicts: pd.DataFrame, blocks: list[DataBlock]) -> Choices:
    """A choice for each run. It keeps that run's block at every station, and all blocks without a rival."""
    rivals: dict[object, list[DataBlock]] = {}
    for number, x in conflicts.groupby(BLOCK)["x"].min().items():
        rivals.setdefault((x, blocks[number].mapped.has("U", "deficit")), []).append(blocks[number])
    groups = [group for group in rivals.values() if len(group) > 1] or [list(chain(*rivals.values()))]
    files = [block.mapped.table.file.split("/") for block in groups[0]]
    folders = dict.fromkeys(
        f"{'*/' if len(parts) > 2 else ''}{parts[-2]}/*" for parts in files if len(parts) > 1
    )
    if len(folders) == len(files) and all(any(map(block.is_called, folders)) for block in blocks):
        return {f"Only {name}": {"block": name} for name in list(folders)[:MOST_CHOICES]}  # OpenFOAM's times
    runs: dict[DataBlock, object] = {}
    for group in groups:
        names = [(without_station(block.mapped.table.label), without_station(block.title)) for block in group]
        runs |= zip(group, names if len(set(names)) == len(names) else range(len(group)), strict=True)
    choices = {}
    for block in groups[0][:MOST_CHOICES]:
        settled = [group for group in groups if runs[block] in map(runs.get, group)]
        others = {other for group in settled for other in group if runs[other] != runs[block]}
        keys = [each.key for each in blocks if each not in others]
        like = f", and its like at {counted(len(settled) - 1, 'other station')}" if len(settled) > 1 else ""
        titles = f" ({', '.join(block.lines[-2:])})" if block.key[0] == "#" and block.lines else ""
        choices[f"Only {block.key}{titles}{like}"] = {"block": keys if len(keys) > 1 else keys[0]}
    return choices
