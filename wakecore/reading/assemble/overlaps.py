"""Profiles that cover one stretch of a station at different points. They may be different runs or heights."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import short_repr
from wakecore.notes import Note
from wakecore.reading.assemble.repeats import replies_by_block, replies_by_value
from wakecore.reading.identify.blocks import Piece
from wakecore.reading.identify.validity import distinct, flag_columns
from wakecore.reading.normalise.rows import PIECE, ROW
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import TURBULENCE_SOURCES
from wakecore.reading.questions import AmbiguousFileError, Resolution

_AGREEMENT = 0.01  # Of a profile's range, as a root mean square.
_SCATTER = 3.0  # Times the median by which a profile's points miss their own curve.
_MOST_RUNS, _MOST_PAIRS = 12, 200  # that are compared at one station, and in all
_RUN = "_run"


def check_overlaps(frames: list[pd.DataFrame], pieces: list[Piece], notes: list[str]) -> None:
    """Ask before files, blocks, or rows that a column tells apart are blended into one profile."""
    if pieces[0].labelled.table.exclusive:
        return
    for cause, replies in [*_rival_blocks(frames, pieces), *_rival_rows(frames, pieces)]:
        if not pieces[0].labelled.options.average:
            average = Resolution("Average them, as one profile", {"average": True})
            raise AmbiguousFileError(f"{cause}: which is to be read?", [*replies, average], ["select"])
        notes.append(Note(f"{cause}: their points are pooled, so that the fit averages them.", "warning"))


def _rival_blocks(frames: list[pd.DataFrame], pieces: list[Piece]) -> Iterator[tuple[str, list[Resolution]]]:
    if len(pieces) < 2:
        return
    points = pd.concat(frames, ignore_index=True)
    pairs = _pairs(points.assign(**{_RUN: points[PIECE]}))
    rivals = [pair for pair in pairs if _differ(*pair, scatter=0.0)]
    if rivals:
        labels = listed(pieces[run[PIECE].iloc[0]].label for run in rivals[0])
        replies = replies_by_block(pd.concat([run[:1] for pair in rivals for run in pair]), pieces)
        yield f"{labels} {_cause(rivals[0][0])}", list(replies)


def _rival_rows(frames: list[pd.DataFrame], pieces: list[Piece]) -> Iterator[tuple[str, list[Resolution]]]:
    for frame in frames:
        labelled = pieces[frame[PIECE].iloc[0]].labelled
        table, read = labelled.table, {*labelled.columns.values(), *flag_columns(labelled)}
        for index in sorted(set(range(len(table.names))) - read):
            cells = table.cells(index)[frame[ROW]]
            codes, values = pd.factorize(cells)
            if not 1 < len(values) <= min(len(frame) // MIN_POINTS, _MOST_RUNS * frame["x"].nunique()):
                continue
            # The column may be only a reading such as the temperature, so chance must not count.
            pairs = islice(_pairs(frame.assign(**{_RUN: codes})), _MOST_PAIRS)
            verdicts = [(pair[0], _differ(*pair, scatter=_SCATTER)) for pair in pairs]
            rivals = [run for run, differ in verdicts if differ]
            if 3 * len(rivals) > sum(differ is not None for _, differ in verdicts):
                key = labelled.column_key(index)
                cause = f"{table.label}: rows that differ in {short_repr(key)} {_cause(rivals[0])}"
                yield cause, replies_by_value(key, distinct(cells))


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


def _differ(one: pd.DataFrame, other: pd.DataFrame, *, scatter: float) -> bool | None:
    """Whether two runs lie on different curves. None if they have no quantity over much the same y."""
    verdicts = []
    for name in (name for name in ("deficit", *TURBULENCE_SOURCES) if name in one):
        a, b = (own[np.isfinite(own[:, 1])] for own in (run[["y", name]].to_numpy() for run in (one, other)))
        if min(len(a), len(b)) < MIN_POINTS:
            continue
        overlap = min(a[-1, 0], b[-1, 0]) - max(a[0, 0], b[0, 0])
        misses = [miss for miss in (_misses(a, b), _misses(b, a)) if miss.size >= 3]
        if misses and overlap > 0.5 * min(np.ptp(a[:, 0]), np.ptp(b[:, 0])):
            own = np.concatenate([_misses(run[::2], run[1::2]) for run in (a, b)])
            allowed = _AGREEMENT * np.ptp([*a[:, 1], *b[:, 1]]) + scatter * (
                np.median(own) if own.size else 0
            )
            verdicts.append(min(np.sqrt(np.mean(miss**2)) for miss in misses) > allowed + 1e-9)
    return any(verdicts) if verdicts else None


def _misses(curve: Array, points: Array) -> Array:
    """How far points (y, value) lie from a curve through others, but not across a gap or beyond its ends."""
    from scipy.interpolate import CubicSpline

    steps = np.diff(curve[:, 0])
    is_covered = np.concatenate([[False], steps <= 3 * np.median(steps), [False]])
    y, values = points[is_covered[np.searchsorted(curve[:, 0], points[:, 0])]].T
    return np.asarray(np.abs(CubicSpline(*curve.T)(y) - values))
