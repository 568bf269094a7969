"""Horizontal bars with one row for each parameter, the first at the top."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart
from wakecore.plots.core.layers import Boxes, Columns, Line, Paths, Readings, join_with_gaps
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import words
from wakecore.studies.quantities import COMPARED

WHISKER = Style("95 % interval", styles.PINK, width=1.8)
# The empirical models keep their dashes, as thin bars under this model's.
CHART = Chart(
    (
        Line("zero", styles.GUIDE),
        Boxes("bars"),
        Paths("empirical"),
        Line("whiskers", WHISKER),
        Readings("readings"),
    ),
    hover="readings",
    hover_mode="hline",
    zoom=None,
    margin=6,
)
BAR = Style("", styles.BLUE, mark="patch")
_EMPIRICAL_HEIGHTS = dict(zip(COMPARED[1:], (0.28, 0.14), strict=True))


def row_bottoms(names: Sequence[str]) -> np.ndarray:
    """The y at which each parameter's row starts. Every row has a height of 1."""
    return np.arange(len(names))[::-1].astype(float)


def axis(names: Sequence[str]) -> Axis:
    return Axis(0, len(names), tuple(map(words.named, reversed(names))), {})


def boxes(values: np.ndarray, bottoms: np.ndarray, height: float, style: Style) -> list[tuple]:
    drawn = zip(values, bottoms, strict=True)
    return [(min(value, 0), max(value, 0), y, y + height, style) for value, y in drawn if np.isfinite(value)]


def whiskers(ends: Sequence[tuple[float, float]], heights: Sequence[float], cap: float) -> Columns:
    return Line.columns(
        join_with_gaps(np.repeat(pair, 3) for pair in ends),
        join_with_gaps(y + cap * np.array([-1, 1, 0, 0, 1, -1]) for y in heights),
    )


def empirical_bars(values: dict[str, np.ndarray], names: Sequence[str]) -> Columns:
    return Paths.columns(
        [
            (
                join_with_gaps([0, length] for length in lengths),
                join_with_gaps([y + _EMPIRICAL_HEIGHTS[model]] * 2 for y in row_bottoms(names)),
                replace(styles.MODELS[model], width=2.5),
            )
            for model, lengths in values.items()
        ]
    )


def frame_data(names: Sequence[str], **readings: np.ndarray) -> dict[str, Columns]:
    """The line at zero, and the values that each row's tooltip shows."""
    return {
        "zero": Line.columns([0, 0], [0, len(names)]),
        "readings": Readings.columns(np.zeros(len(names)), row_bottoms(names) + 0.5, **readings),
    }
