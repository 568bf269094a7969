"""Profiles that cover one stretch of a station at different points. They may be different runs or heights."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import short_repr
from wakecore.reading.assemble.repeats import choices_by_block, choices_by_value
from wakecore.reading.context import Context
from wakecore.reading.mapped import BLOCK, ROW, DataBlock, distinct
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import TURBULENCE_SOURCES
from wakecore.reading.questions import Choices, rows_question

_AGREEMENT = 0.01  # Of a profile's range, as a root mean square.
_SCATTER = 3.0  # Times the median by which a profile's points miss their own curve.
_FEW = 8  # points; with fewer, chance can hardly be told from a pattern
_MOST_RUNS, _MOST_PAIRS = 12, 200  # that are compared at one station, and in all
_RUN = "_run"


def check_overlaps(frames: list[pd.DataFrame], context: Context) -> None:
    """Ask before files, blocks, or rows that a column tells apart are blended into one profile."""
    if context.blocks[0].mapped.table.exclusive:
        return
    for cause, choices in [*_rival_blocks(frames, context.blocks), *_rival_rows(frames, context.blocks)]:
        if not context.options.average:
            doubt = f"{cause}: which is to be read?"
            raise rows_question(doubt, choices, "Average them, as one profile", select="NAME=VALUE")
        context.warn("averaged", f"{cause}: their points are pooled, so that the fit averages them.")


def _rival_blocks(frames: list[pd.DataFrame], blocks: list[DataBlock]) -> Iterator[tuple[str, Choices]]:
    if len(blocks) < 2:
        return
    points = pd.concat(frames, ignore_index=True)
    if rivals := [pair for pair in _pairs(points.assign(**{_RUN: points[BLOCK]})) if _differ(*pair)]:
        labels = listed(blocks[run[BLOCK].iloc[0]].label for run in rivals[0])
        firsts = pd.concat([run[:1] for pair in rivals for run in pair])
        yield f"{labels} {_cause(rivals[0][0])}", choices_by_block(firsts, blocks)


def _rival_rows(frames: list[pd.DataFrame], blocks: list[DataBlock]) -> Iterator[tuple[str, Choices]]:
    for frame in frames:
        mapped = blocks[frame[BLOCK].iloc[0]].mapped
        for index in mapped.unused:
            codes, values = pd.factorize(cells := mapped.table.cells(index)[frame[ROW]])
            if not 1 < len(values) <= min(len(frame) // MIN_POINTS, _MOST_RUNS * frame["x"].nunique()):
                continue
            # The column may be only a reading such as the temperature, so noise must not count.
            pairs = islice(_pairs(frame.assign(**{_RUN: codes})), _MOST_PAIRS)
            verdicts = [(pair[0], _differ(*pair, beyond_noise=True)) for pair in pairs]
            rivals = [run for run, differ in verdicts if differ]
            if 3 * len(rivals) > sum(differ is not None for _, differ in verdicts):
                key = mapped.column_key(index)
                cause = f"{mapped.table.label}: rows that differ in {short_repr(key)} {_cause(rivals[0])}"
                yield cause, choices_by_value(key, distinct(cells))


def _cause(run: pd.DataFrame) -> str:
    return f"give different profiles over the same range of y at x/D = {run['x'].iloc[0]:g}"


def _pairs(points: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Each two runs at one station. Rows that share a point are left to `merged`."""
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
    """How far points (y, value) lie from a curve through others, but not across a gap or beyond its ends."""
    from scipy.interpolate import CubicSpline

    steps = np.diff(curve[:, 0])
    is_covered = np.concatenate([[False], steps <= 3 * np.median(steps), [False]])
    y, values = points[is_covered[np.searchsorted(curve[:, 0], points[:, 0])]].T
    return np.asarray(CubicSpline(*curve.T)(y) - values)
