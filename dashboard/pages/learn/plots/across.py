"""Profiles across the chosen station."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.pages.learn.moment import LessonContext, StationDiagnostics, scoreboard
from dashboard.pages.learn.plots.curves import AT_START, KW, LIVE, curves_frame
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.scales import number
from wakecore.plots.core.styles import Style
from wakecore.results import diagnostics
from wakecore.results.models import MODEL, SHOWN_OVERLAYS

_SHOWN = 0.7  # of the radius that holds the far wake
_SECOND = Style("", styles.RED, (9, 4), 2.2)
_SAME_STATION = 0.051  # half a step of the slider


def profile(moment: LessonContext) -> Frame:
    return _frame("Turbulence", moment.now, _now_and_at_start(moment))


def shear(moment: LessonContext) -> Frame:
    cut = moment.now
    curves = {
        LIVE: cut.station.kw[0],
        replace(_SECOND, label="Production"): diagnostics.squared_shear(cut.station)[0],
        Style("Deficit ΔU", styles.GREY, (2, 3), 2.2): cut.station.deficit[0],
    }
    shares = {style: values / (values.max() or 1) for style, values in curves.items()}
    return _frame("Three profiles", cut, shares, label="share of its own peak")


def budget(moment: LessonContext) -> Frame:
    cut = moment.now
    curves = {style: cut.budget[name][0] for name, style in styles.TERMS.items()}
    return _frame("The budget", cut, curves, label="gain of k_w [U_0³/D]", mark=cut.r)


def equilibrium(moment: LessonContext) -> Frame:
    balance = {replace(_SECOND, label="Local balance"): diagnostics.equilibrium_kw(moment.now.station)[0]}
    return _frame("Turbulence", moment.now, _now_and_at_start(moment) | balance)


def models(moment: LessonContext) -> Frame:
    curves = {styles.MODELS[name]: moment.now.station.kw_of(name)[0] for name in (MODEL, *SHOWN_OVERLAYS)}
    return _frame("Your case", moment.now, curves)


def recipe(moment: LessonContext) -> Frame:
    cut = moment.now
    coarse, kw = cut.recipe
    dots = (replace(styles.MEASURED, label="The paper's recipe"), coarse.r, kw[0])
    return _frame("Turbulence", cut, {replace(LIVE, label="Exact"): cut.station.kw[0]}, dots=dots)


def measured(moment: LessonContext) -> Frame:
    cut, points, dots = moment.now, moment.points, None
    curves = {replace(LIVE, label="Your case"): cut.station.kw[0]}
    if moment.public_set is not None:
        fitted = cut.scenario.replace(closure="prescribed", **scoreboard()[moment.public_set].fitted)
        curves[Style("Fitted to this wake", styles.GREY, (9, 4))] = fitted.solve([cut.x], cut.result.r).kw[0]
    if points is not None:
        here = (np.abs(points.x - cut.x) < _SAME_STATION) & np.isfinite(points.kw)
        dots = (styles.MEASURED, np.abs(points.r[here]), points.kw[here])
    return _frame("Turbulence", cut, curves, dots=dots)


def _now_and_at_start(moment: LessonContext) -> dict[Style, np.ndarray]:
    now = moment.now.station
    return {LIVE: now.kw[0], AT_START: moment.start.station.kw_of(MODEL, r=now.r)[0]}


def _frame(
    subject: str, cut: StationDiagnostics, curves: Mapping[Style, np.ndarray], label: str = KW, **more: Any
) -> Frame:
    x_axis = Axis(0, max(_SHOWN * cut.result.r[-1], more.get("mark", 0)), "r/D")
    return curves_frame(
        f"{subject} at x = {number(cut.x)} D", cut.result.r, curves, x_axis=x_axis, label=label, **more
    )
