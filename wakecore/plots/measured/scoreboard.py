"""The scoreboard as charts: each model's error on each public wake, and the ratios behind the error band."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wakecore.evidence.summary import evidence_from
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.public.scoreboard import TABLES, Standing, as_stored, bias_note, mean_errors
from wakecore.plots.core import styles
from wakecore.plots.core.bars import Bars, bars_frame
from wakecore.plots.core.captions import Caption, caption_of
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.shapes import (
    Curve,
    box,
)
from wakecore.plots.core.styles import Style
from wakecore.results.error_band import BAND_LABEL

Board = Mapping[str, Standing]

RATIOS_CHART = Chart(zoom=None)
# The rows that are drawn for each table. None of them saw any of the wake's own data.
BLIND_ROWS = {
    "kw": ("site_left_out", "ishihara", "inflow"),
    "rotor": ("site_left_out", "ishihara", "crespo"),
    "deficit": ("site_left_out", "ishihara", "niayifar"),
}
ROW_COLOURS = {
    "paper": styles.GREY,
    "left_out": styles.PINK,
    "site_left_out": styles.BLUE,
    "ishihara": styles.ORANGE,
    "crespo": styles.GREEN,
    "niayifar": styles.PINK,
    "inflow": styles.GREY,
    "sheared": styles.BLUE,
    "round": styles.GREEN,
}
_BEHIND_MEAN = Style("", styles.GREY, alpha=0.12, mark="patch")


def errors_frame(board: Board, field: str) -> Frame:
    """Plot the errors in one of TABLES, for the models that saw none of a wake's data."""
    table, errors, rows = TABLES[field], mean_errors(board, field), BLIND_ROWS[field]
    wakes = [PUBLIC_SETS[name].short_title for name in errors[rows[0]][0]]
    by_row = {row: (table.rows[row].label, list(errors[row][0].values())) for row in rows}
    return error_bars_frame(table.title, "intensity" if field == "rotor" else "peak", wakes, by_row)


def error_bars_frame(
    title: str, measured: str, wakes: list[str], errors: Mapping[str, tuple[str, list[float]]]
) -> Frame:
    """Plot each model's mean error above its errors on the wakes.

    `errors` has a label and the errors, as fractions of what was `measured`, for some keys of ROW_COLOURS.
    """
    series = []
    for row, (label, values) in errors.items():
        percent, style = 100 * np.array([np.mean(values), *values]), Style(label, ROW_COLOURS[row], alpha=0.9)
        series.append(Bars(row, percent, style, remark=f": mean {percent[0]:.1f} %"))
    frame = bars_frame(title, f"error [% of the measured {measured}]", ["Mean", *wakes], series)
    return replace(
        frame, curves=[*frame.curves, box(0, frame.x.high, len(wakes), frame.y.high, _BEHIND_MEAN)]
    )


def ratios_frame(board: Board) -> Frame:
    """Plot the ratio of measured to predicted rotor intensity along each wake, over the error band."""
    evidence = evidence_from(as_stored(board))
    (low, high), (first, last) = evidence.factors["rotor_intensity"], evidence.x
    scores = {name: entry.scores["coupled"] for name, entry in board.items() if entry.scores}
    curves = []
    for index, (name, score) in enumerate(scores.items()):
        style = styles.series_style(index, PUBLIC_SETS[name].short_title)
        curves.append(Curve(np.array(score.x), 1 / np.array(score.rotor_ratios), style, name, dot_size=6))
    return curves_frame(
        "Added intensity on a rotor",
        Axis(first - 0.5, last + 0.5, "x/D"),
        Axis(low - 0.15, high + 0.15, "measured / predicted"),
        curves,
        guides=[box(first, last, low, high, replace(styles.BAND, label=BAND_LABEL, alpha=0.1))],
        horizontal=[(1, Style("", styles.GREY, width=1.5))],
    )


def scoreboard_caption(board: Board, *remarks: str) -> Caption:
    """Build the caption of either chart: the remarks, the model's bias, and the authors of the data."""
    authors = "; ".join(dict.fromkeys(PUBLIC_SETS[name].credit for name in board))
    return caption_of(None, *remarks, bias_note(board), f"Data: {authors}.")
