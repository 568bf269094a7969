"""Horizontal bars with one row for each parameter or case, the first at the top."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart
from wakecore.plots.core.layers import Boxes, Columns, Line, Readings, join_with_gaps
from wakecore.plots.core.styles import Style
from wakecore.results.models import MODEL

WHISKER = Style("95 % interval", styles.GREY, width=1.8)
CHART = Chart(
    (
        Line("zero", styles.GUIDE),
        Boxes("bars"),
        Boxes("empirical"),
        Line("whiskers", WHISKER),
        Readings("readings"),
    ),
    hover="readings",
    hover_mode="hline",
    zoom=None,
    margin=6,
)
_THIN = 0.11  # the height of an empirical model's bar, in rows


def row_bottoms(rows: int) -> np.ndarray:
    """The y at which each row starts. Every row has a height of 1."""
    return np.arange(rows)[::-1].astype(float)


def axis(labels: Iterable[str]) -> Axis:
    ascending = tuple(labels)[::-1]
    return Axis(0, len(ascending), ascending, {})


def style_of(model: str) -> Style:
    line = styles.MODELS[model]
    return Style(line.label, line.colour, alpha=1 if model == MODEL else 0.6, mark="patch")


def boxes(values: np.ndarray, bottoms: np.ndarray, height: float, style: Style) -> list[tuple]:
    drawn = zip(values, bottoms, strict=True)
    return [(min(value, 0), max(value, 0), y, y + height, style) for value, y in drawn if np.isfinite(value)]


def whiskers(ends: Sequence[tuple[float, float]], heights: Sequence[float], cap: float) -> Columns:
    return Line.columns(
        join_with_gaps(np.repeat(pair, 3) for pair in ends),
        join_with_gaps(y + cap * np.array([-1, 1, 0, 0, 1, -1]) for y in heights),
    )


def empirical_bars(values: Mapping[str, np.ndarray]) -> Columns:
    """Thin bars under this model's. They are solid, since a dashed line would be read as a threshold."""
    drawn = []
    for count, (model, lengths) in enumerate(values.items()):
        drawn += boxes(lengths, row_bottoms(lengths.size) + 0.24 - 0.13 * count, _THIN, style_of(model))
    return Boxes.columns(drawn)


def frame_data(**readings: np.ndarray) -> dict[str, Columns]:
    """The line at zero, and the values that each row's tooltip shows."""
    rows = len(next(iter(readings.values())))
    return {
        "zero": Line.columns([0, 0], [0, rows]),
        "readings": Readings.columns(np.zeros(rows), row_bottoms(rows) + 0.5, **readings),
    }


def of_models(values: Mapping[str, np.ndarray], own_label: str) -> tuple[dict[str, Columns], list[Style]]:
    """The data and the legend of a bar for this model in each row, above the empirical models' bars."""
    own, others = style_of(MODEL), {model: each for model, each in values.items() if model != MODEL}
    bottom = 0.38 if others else 0.25
    data = frame_data(**values) | {
        "bars": Boxes.columns(boxes(values[MODEL], row_bottoms(values[MODEL].size) + bottom, 0.5, own)),
        "empirical": empirical_bars(others),
    }
    return data, [replace(own, label=own_label), *map(style_of, others)]
