"""Several runs at one station: rows that share a point, and profiles that overlap at different points.

They are merged if they agree. Otherwise the user chooses one, or asks for their average.
"""

from collections.abc import Iterator
from itertools import chain, combinations, islice
from typing import Any

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import short_repr
from wakecore.reading.assemble.planes import quantities_in
from wakecore.reading.context import Context
from wakecore.reading.mapped import BLOCK, ROW, DataBlock, distinct
from wakecore.reading.names import without_station
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import TURBULENCE_SOURCES
from wakecore.reading.questions import MOST_CHOICES, AmbiguousFileError, ask

_ROUNDING = 1e-6
_AGREEMENT = 0.01  # Of a profile's range, as a root mean square.
_SCATTER = 3.0  # Times the median by which a profile's points miss their own curve.
_FEW = 8  # points; with fewer, chance can hardly be told from a pattern
_MOST_RUNS, _MOST_PAIRS = 12, 200  # that are compared at one station, and in all
_RUN = "_run"
_Selections = dict[str, dict[str, object]]  # What `select` is to be, by the label of the choice.


def merged(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Return one row for each point, in order."""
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
        raise _shared_point_question(points[in_conflict].assign(point=point[in_conflict]), context)

    is_copy = points.duplicated([*place, *names]).to_numpy()
    if copies := int(is_copy.sum()):
        context.note("left_out.copies", f"Left out as exact copies of other rows: {counted(copies, 'row')}.")
    if averaged := int((in_conflict & ~is_copy).sum() - differs.any(axis=1).sum()):
        context.warn("averaged", f"Averaged with another row at the same place: {counted(averaged, 'row')}.")
    means = points.loc[~is_copy, names].groupby(point[~is_copy]).mean()
    return points[is_new].assign(**{name: means[name].to_numpy() for name in names})


def _which_run(doubt: str, selections: _Selections, average: str, **needs: str) -> AmbiguousFileError:
    """Ask which rows or blocks to read. `average` labels the choice to average them, if there is one."""
    choices: dict[str, Any] = {label: {"select": select} for label, select in selections.items()}
    return ask("rows", doubt, choices | ({average: {"average": True}} if average else {}), **needs)


def _shared_point_question(conflicts: pd.DataFrame, context: Context) -> AmbiguousFileError:
    first = conflicts[conflicts["point"] == conflicts["point"].iloc[0]]
    own = [context.blocks[number] for number in first[BLOCK].unique()]
    x, y, size = first["x"].iloc[0], first["y"].iloc[0], conflicts["point"].nunique()
    block, table, average = own[0], own[0].mapped.table, "Average them"
    if len(own) > 1 and table.exclusive:
        doubt = f"{table.label}: its arrays are as long one way as another: in which order are their axes?"
        return _which_run(doubt, _by_block(conflicts, context.blocks), "")
    if len(own) > 1:
        doubt = f"{listed(each.label for each in own)} hold the same points at x/D = {x:g}, with other values"
        hint = "" if block.x is None else " If they are different stations, give each its own."
        selections, needs = _by_block(conflicts, context.blocks), {"stations": "NAME=X"} if hint else {}
        return _which_run(f"{doubt}: which is to be read?{hint}", selections, average, **needs)
    rows = listed(table.rows[first[ROW]].tolist())
    doubt = f"{block.label}: rows {rows} share the point x/D = {x:g}, {block.mapped.along[0]}/D = {y:g}"
    doubt += f", as do others at {counted(size - 1, 'point')}" if size > 1 else ""
    if column := _telling_column(conflicts[conflicts[BLOCK] == first[BLOCK].iloc[0]], block):
        doubt += f", and differ in {short_repr(column[0])}: which are to be read?"
        return _which_run(doubt, _by_value(*column), average, select="NAME=VALUE")
    hint = "tell them apart by a column" if block.x is None else "map the column that has x"
    doubt += f", with other values. Unless they are repeated readings, {hint}."
    return _which_run(doubt, {}, average, **({} if block.x is None else {"columns": "x=HEADING"}))


def _telling_column(conflicts: pd.DataFrame, block: DataBlock) -> tuple[str, list[object]] | None:
    """Find the column with fewest values that tells the rows at a point apart, such as a run or a time."""
    mapped, table = block.mapped, block.mapped.table
    read = {index for name, index in mapped.columns.items() if name not in ("x", "z")}
    sample, found = conflicts.iloc[:20_000], []
    for index in sorted(set(range(len(table.names))) - read - mapped.of_other_series):
        cells = table.cells(index)
        codes = pd.Series(pd.factorize(cells[sample[ROW]])[0])
        if (codes.groupby(sample["point"].to_numpy()).nunique() > 1).mean() > 0.5:
            values = distinct(cells[block.rows])
            if len(values) * MIN_POINTS <= len(cells[block.rows]):
                found.append((mapped.column_key(index), values))
    return min(found, key=lambda column: len(column[1]), default=None)


def _by_value(key: str, values: list[object]) -> _Selections:
    return {f"Only {key} = {value}": {key: value} for value in values[:MOST_CHOICES]}


def _by_block(conflicts: pd.DataFrame, blocks: list[DataBlock]) -> _Selections:
    """Return a choice for each run: it keeps that run's blocks, and all blocks without a rival."""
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
    choices: _Selections = {}
    for block in groups[0][:MOST_CHOICES]:
        settled = [group for group in groups if runs[block] in map(runs.get, group)]
        others = {other for group in settled for other in group if runs[other] != runs[block]}
        keys = [each.key for each in blocks if each not in others]
        like = f", and its like at {counted(len(settled) - 1, 'other station')}" if len(settled) > 1 else ""
        titles = f" ({', '.join(block.lines[-2:])})" if block.key[0] == "#" and block.lines else ""
        choices[f"Only {block.key}{titles}{like}"] = {"block": keys if len(keys) > 1 else keys[0]}
    return choices


def check_overlaps(frames: list[pd.DataFrame], context: Context) -> None:
    """Ask before files, blocks, or rows that a column tells apart are blended into one profile."""
    for subject, run, selections in _rivals(frames, context):
        cause = f"{subject} give different profiles over the same range of y at x/D = {run['x'].iloc[0]:g}"
        if not context.options.average:
            doubt = f"{cause}: which is to be read?"
            raise _which_run(doubt, selections, "Average them, as one profile", select="NAME=VALUE")
        context.warn("averaged", f"{cause}: their points are pooled, so that the fit averages them.")


def _rivals(frames: list[pd.DataFrame], context: Context) -> Iterator[tuple[str, pd.DataFrame, _Selections]]:
    """Yield each set of runs that differ: its name, the points of one run, and how to choose among them."""
    blocks = context.blocks
    if blocks[0].mapped.table.exclusive:
        return
    if len(blocks) > 1:
        points = pd.concat(frames, ignore_index=True)
        if pairs := [pair for pair in _pairs(points.assign(**{_RUN: points[BLOCK]})) if _differ(*pair)]:
            labels = listed(blocks[run[BLOCK].iloc[0]].label for run in pairs[0])
            yield labels, pairs[0][0], _by_block(pd.concat([run[:1] for run in chain(*pairs)]), blocks)
    for frame in frames:
        mapped = context.table_of(frame)
        for index in mapped.unused:
            codes, values = pd.factorize(cells := mapped.table.cells(index)[frame[ROW]])
            if not 1 < len(values) <= min(len(frame) // MIN_POINTS, _MOST_RUNS * frame["x"].nunique()):
                continue
            # The column may be only a reading such as the temperature, so noise must not count.
            pairs = list(islice(_pairs(frame.assign(**{_RUN: codes})), _MOST_PAIRS))
            verdicts = [_differ(*pair, beyond_noise=True) for pair in pairs]
            if 3 * verdicts.count(True) > len(verdicts) - verdicts.count(None):
                key = mapped.column_key(index)
                subject = f"{mapped.table.label}: rows that differ in {short_repr(key)}"
                yield subject, pairs[verdicts.index(True)][0], _by_value(key, distinct(cells))


def _pairs(points: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield each two runs at one station. Rows that share a point are left to `merged`."""
    points = points.drop_duplicates(["x", _RUN, "y"])
    points = points[points.groupby(["x", _RUN])["y"].transform("size") >= MIN_POINTS]
    points = points[points.groupby("x")[_RUN].transform("nunique") > 1]
    for _, station in points.groupby("x"):
        runs = [run.sort_values("y") for _, run in islice(station.groupby(_RUN), _MOST_RUNS)]
        for one, other in combinations(runs, 2):
            shared = np.isin(one["y"], other["y"]).sum()
            if 2 * shared <= min(len(one), len(other)):
                yield one, other


def _differ(one: pd.DataFrame, other: pd.DataFrame, *, beyond_noise: bool = False) -> bool | None:
    """Whether two runs lie on different curves. None if they have no quantity over much the same y."""
    verdicts = []
    for name in (name for name in ("deficit", *TURBULENCE_SOURCES) if name in one):
        a, b = sorted((run[["y", name]].dropna().to_numpy() for run in (one, other)), key=len, reverse=True)
        if len(b) < MIN_POINTS or (misses := _misses(a, b)).size < 3:
            continue
        if min(a[-1, 0], b[-1, 0]) - max(a[0, 0], b[0, 0]) <= 0.5 * min(np.ptp(a[:, 0]), np.ptp(b[:, 0])):
            continue
        allowed = _AGREEMENT * np.ptp([*a[:, 1], *b[:, 1]]) + 1e-9
        if beyond_noise:
            own = np.abs(_misses(a[::2], a[1::2]))
            allowed += _SCATTER * (np.median(own) if own.size else 0)
            # Another run misses the curve to the same side at neighbouring points, and noise does not.
            if misses.size < _FEW or np.mean(misses[1:] * misses[:-1]) < 0.6 * _rms(misses) ** 2:
                allowed *= 3
        verdicts.append(all(_rms(each) > allowed for each in (misses, _misses(b, a)) if each.size >= 3))
    return any(verdicts) if verdicts else None


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _misses(curve: Array, points: Array) -> Array:
    """Return how far points (y, value) lie from a curve, except across its gaps and beyond its ends."""
    from scipy.interpolate import CubicSpline

    steps = np.diff(curve[:, 0])
    is_covered = np.concatenate([[False], steps <= 3 * np.median(steps), [False]])
    y, values = points[is_covered[np.searchsorted(curve[:, 0], points[:, 0])]].T
    return np.asarray(CubicSpline(*curve.T)(y) - values)
