"""Comparisons of peaks: over eddy viscosities, over the paper's cases, and against real wakes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wakecore.measured.public.scoreboard import ROWS
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import Curve, curves_frame
from wakecore.plots.core.layers import Boxes, Labels, Paths
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext, scoreboard
from wakecore.plots.lessons.styles import DOTS, KW, LIVE, MARGIN
from wakecore.plots.studies.wording import parameter_label
from wakecore.plots.wake.case_comparison import PAPER_CASES
from wakecore.results.models import MODEL, SHOWN_OVERLAYS
from wakecore.scenario import kind_of
from wakecore.scenario.presets import PRESETS

BARS = Chart(
    (Paths("guides"), Boxes("bars"), Labels("values", align="center", baseline="bottom")),
    hover="bars",
    zoom=None,
    margin=MARGIN,
)
_SHORT_NAMES = {
    "exawind_les": "LES",
    "mycek_flume_ti03": "Flume",
    "baungaard_rans_kefp": "RANS",
    "nibe_field": "Field",
    "nrel5mw_les_ti13": "LES\nhigh\nTI",
    "nrel5mw_rans_kefp_ti13": "RANS\nhigh\nTI",
}
_MOST_LABELS = 12  # more would overprint on a phone
_FILLED = 0.84  # of each group's width
_ROW_COLOURS = {
    "paper": styles.GREY,
    "left_out": styles.PINK,
    "site_left_out": styles.BLUE,
    "ishihara": styles.ORANGE,
    "crespo": styles.GREEN,
}


def viscosity(context: LessonContext) -> Frame:
    case, mixing = context.now, kind_of(context.now.scenario).mixing
    if not mixing:
        return curves_frame("No single parameter scales ν_t in this kind of wake", Axis(0.1, 1), KW, [])
    (values, peaks), yours = case.viscosity_response, getattr(case.scenario, mixing)
    return curves_frame(
        f"Peak k_w at x = {number(case.x)} D",
        Axis(values[0], values[-1], parameter_label(mixing)),
        KW,
        [
            Curve(values, peaks[:, 0], replace(LIVE, label="For each value")),
            Curve([yours], case.station.max_across(), replace(DOTS, label="Your value")),
        ],
        vertical=[(yours, styles.STATION)],
    )


def cases(context: LessonContext) -> Frame:
    compared = {PRESETS[name].label: context.preset(name) for name in PAPER_CASES} | {
        "Your case": context.now
    }
    peaks = {
        styles.MODELS[model]: [1000 * case.station.max_across(model).item() for case in compared.values()]
        for model in (MODEL, *SHOWN_OVERLAYS)
    }
    return _bars(f"Peak k_w at x = {number(context.now.x)} D", list(compared), peaks, f"1000 {KW}")


def real_wakes(_: LessonContext) -> Frame:
    board = scoreboard()
    ratios = {
        Style(ROWS[row].label, colour): [entry.scores[row].peak_ratio for entry in board.values()]
        for row, colour in _ROW_COLOURS.items()
    }
    names = [_SHORT_NAMES.get(name, name) for name in board]
    return _bars("Predicted peak ÷ measured peak", names, ratios, "mean over the stations", ideal=1)


def _bars(
    title: str, groups: Sequence[str], series: Mapping[Style, Sequence[float]], label: str, ideal: float = 0
) -> Frame:
    """Draw groups of bars. Within each group, they stand in the order of the legend."""
    width, bars = _FILLED / len(series), []
    legend = [replace(style, mark="patch", alpha=0.9) for style in series]
    for place, (style, heights) in enumerate(zip(legend, series.values(), strict=True)):
        lefts = np.arange(len(groups)) + (1 - _FILLED) / 2 + place * width
        bars += [
            (left + 0.01, left + width - 0.01, 0.0, top, style)
            for left, top in zip(lefts, heights, strict=True)
        ]
    high = round_above([1.15 * bar[3] for bar in bars])
    values = [((left + right) / 2, top + 0.02 * high, number(top, 2)) for left, right, _, top, _ in bars]
    data = {
        "bars": Boxes.columns(bars, model=[bar[4].label for bar in bars]),
        "guides": Paths.columns([([0, len(groups)], [ideal] * 2, styles.GUIDE)]),
        "values": Labels.columns(values if len(bars) <= _MOST_LABELS else []),
    }
    x_axis = Axis(0, len(groups), ticks={place + 0.5: name for place, name in enumerate(groups)})
    return Frame(title, x_axis, Axis(0, high, label), data, legend, {"model": "Model", "top": label})
