"""The scoreboard as charts: each model's error on each public wake, and the ratios behind the error band."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wakecore.evidence.summary import evidence_from
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.public.scoreboard import TABLES, Standing, as_stored, bias_note, mean_errors
from wakecore.plots.core import styles
from wakecore.plots.core.captions import Caption, caption_of
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import Curve, curves_chart, curves_frame
from wakecore.plots.core.layers import Boxes
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.results.error_band import BAND_LABEL

Board = Mapping[str, Standing]

ERRORS_CHART = Chart((Boxes("behind"), Boxes("bars")), hover="bars", zoom=None, margin=6)
RATIOS_CHART = curves_chart(zoom=None)
# The rows that are drawn for each table. None of them saw any of the wake's own data.
BLIND_ROWS = {
    "kw": ("site_left_out", "ishihara", "inflow"),
    "rotor": ("site_left_out", "ishihara", "crespo"),
    "deficit": ("site_left_out", "ishihara", "niayifar"),
}
ROW_COLOURS = {
    "site_left_out": styles.BLUE,
    "ishihara": styles.ORANGE,
    "crespo": styles.GREEN,
    "niayifar": styles.PINK,
    "inflow": styles.GREY,
}
_FILLED = 0.78  # of each wake's row
_BEHIND_MEAN = Style("", styles.GREY, alpha=0.12)
_WAKE_LINES = (
    (styles.BLUE, ()),
    (styles.GREEN, (7, 3)),
    (styles.PINK, (2, 3)),
    (styles.GREY, (10, 3, 2, 3)),
    (styles.YELLOW, (4, 2)),
    (styles.RED, ()),
)


def errors_frame(board: Board, field: str) -> Frame:
    """Bars of the errors in one of TABLES, for the models that saw none of a wake's data."""
    table, errors, rows = TABLES[field], mean_errors(board, field), BLIND_ROWS[field]
    wakes = [PUBLIC_SETS[name].short_title for name in errors[rows[0]][0]]
    by_model = {Style(table.rows[row].label, ROW_COLOURS[row]): list(errors[row][0].values()) for row in rows}
    label = f"error [% of the measured {'intensity' if field == 'rotor' else 'peak'}]"
    return bars_frame(table.title, label, wakes, by_model)


def bars_frame(title: str, label: str, wakes: list[str], errors: Mapping[Style, list[float]]) -> Frame:
    """Bars of each model's errors, given as fractions: the mean at the top, then a group for each wake."""
    groups = ["Mean", *wakes]
    height, legend, bars, models = _FILLED / len(errors), [], [], []
    for place, (model, by_wake) in enumerate(errors.items()):
        mean = float(np.mean(by_wake))
        style = Style(f"{model.label}: mean {100 * mean:.1f} %", model.colour, alpha=0.9, mark="patch")
        legend.append(style)
        models += [model.label] * len(groups)
        for group, error in enumerate([mean, *by_wake]):
            top = len(groups) - group - (1 - _FILLED) / 2 - place * height
            bars.append((0.0, 100 * error, top - 0.9 * height, top, style))
    end = round_above([bar[1] for bar in bars])
    data = {
        "behind": Boxes.columns([(0, end, len(groups) - 1, len(groups), _BEHIND_MEAN)]),
        "bars": Boxes.columns(bars, model=models, wake=groups * len(errors)),
    }
    y_axis = Axis(0, len(groups), tuple(reversed(groups)), {})
    tooltip = {"wake": "Wake", "model": "Model", "right": "Error [%]"}
    return Frame(title, Axis(0, end, label), y_axis, data, legend, tooltip)


def ratios_frame(board: Board) -> Frame:
    """The measured over the predicted intensity on a rotor along each wake, over the band that they span."""
    evidence = evidence_from(as_stored(board))
    (low, high), (first, last) = evidence.factors["rotor_intensity"], evidence.x
    scores = {name: entry.scores["coupled"] for name, entry in board.items() if entry.scores}
    curves = []
    for index, (name, score) in enumerate(scores.items()):
        style = Style(PUBLIC_SETS[name].short_title, *_WAKE_LINES[index % len(_WAKE_LINES)])
        curves.append(Curve(np.array(score.x), 1 / np.array(score.rotor_ratios), style, name, dot_size=6))
    frame = curves_frame(
        "Added intensity on a rotor",
        Axis(first - 0.5, last + 0.5, "x/D"),
        Axis(low - 0.15, high + 0.15, "measured / predicted"),
        curves,
        horizontal=[(1, Style("", styles.GREY, width=1.5))],
    )
    band = Style(BAND_LABEL, styles.BLUE, alpha=0.1, mark="patch")
    data = {**frame.data, "stretches": Boxes.columns([(first, last, low, high, band)])}
    return replace(frame, data=data, legend=[*frame.legend, band])


def scoreboard_caption(board: Board, *remarks: str) -> Caption:
    """The caption of either chart: the remarks, the model's bias, and the authors of the data."""
    authors = "; ".join(dict.fromkeys(PUBLIC_SETS[name].credit for name in board))
    return caption_of(None, *remarks, bias_note(board), f"Data: {authors}.")
