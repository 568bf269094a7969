"""Comparisons of peaks: over eddy viscosities, over the paper's cases, and against real wakes."""

from dataclasses import replace

from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.public.scoreboard import ROWS
from wakecore.plots.core import styles
from wakecore.plots.core.bars import Bars, bars_frame
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.shapes import Curve
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext, scoreboard
from wakecore.plots.lessons.styles import DASHED, DOTS, KW, LIVE
from wakecore.plots.measured.scoreboard import ROW_COLOURS
from wakecore.plots.studies.wording import parameter_label
from wakecore.plots.wake.case_comparison import PAPER_CASES
from wakecore.results.models import MODEL, SHOWN_OVERLAYS
from wakecore.scenario import kind_of
from wakecore.scenario.presets import PRESETS

_ROWS = ("paper", "left_out", "site_left_out", "ishihara", "crespo")  # of the scoreboard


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
            Curve([yours], case.station.max_across(), replace(DOTS, label="Your value", width=11, alpha=1)),
        ],
        vertical=[(yours, styles.STATION)],
    )


def cases(context: LessonContext) -> Frame:
    compared = {PRESETS[name].label: context.preset(name) for name in PAPER_CASES}
    compared["Your case"] = context.now
    series = [
        Bars(
            model, [case.station.max_across(model).item() for case in compared.values()], styles.MODELS[model]
        )
        for model in (MODEL, *SHOWN_OVERLAYS)
    ]
    title = f"Peak k_w at x = {number(context.now.x)} D"
    return bars_frame(title, KW, list(compared), series, numbered=True)


def real_wakes(_: LessonContext) -> Frame:
    board, series = scoreboard(), []
    for row in _ROWS:
        ratios = [entry.scores[row].peak_ratio for entry in board.values()]
        series.append(Bars(row, ratios, Style(ROWS[row].label, ROW_COLOURS[row], alpha=0.9)))
    wakes = [PUBLIC_SETS[name].short_title for name in board]
    perfect = Curve([1, 1], [0, len(wakes)], replace(DASHED, label="Perfect", width=1.5))
    return bars_frame(
        "Predicted peak ÷ measured peak", "mean over the stations", wakes, series, guides=[perfect]
    )
