"""Profiles across the chosen station."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext, scoreboard
from wakecore.plots.lessons.styles import AT_START, DASHED, DOTS, KW, LIVE
from wakecore.plots.wake.scene import SAME_STATION
from wakecore.results import diagnostics
from wakecore.results.models import MODEL, SHOWN_OVERLAYS
from wakecore.scenario.station import StationDiagnostics

_SHOWN = 0.7  # the fraction of the solved radius that is in view
_SECOND = Style("", styles.RED, (9, 4), 2.2)


def profile(context: LessonContext) -> Frame:
    return _frame("Added turbulence", context.now, _now_and_at_start(context))


def shear(context: LessonContext) -> Frame:
    case = context.now
    curves = {
        LIVE: case.station.kw[0],
        replace(_SECOND, label="Production"): diagnostics.squared_shear(case.station)[0],
        Style("Deficit ΔU", styles.GREY, (2, 3), 2.2): case.station.deficit[0],
    }
    shares = {style: values / (values.max() or 1) for style, values in curves.items()}
    return _frame("Turbulence, production and deficit", case, shares, label="share of its own peak")


def budget(context: LessonContext) -> Frame:
    case = context.now
    curves = {style: case.budget[name][0] for name, style in styles.TERMS.items()}
    return _frame("The budget", case, curves, label="gain of k_w [U_0³/D]", marked_radius=case.r)


def equilibrium(context: LessonContext) -> Frame:
    balance = {replace(_SECOND, label="Local balance"): diagnostics.equilibrium_kw(context.now.station)[0]}
    return _frame("Added turbulence", context.now, _now_and_at_start(context) | balance)


def models(context: LessonContext) -> Frame:
    curves = {styles.MODELS[name]: context.now.station.kw_of(name)[0] for name in (MODEL, *SHOWN_OVERLAYS)}
    return _frame("Your case by three models", context.now, curves)


def recipe(context: LessonContext) -> Frame:
    case = context.now
    coarse, kw = case.recipe
    dots = [Curve(coarse.r, kw[0], replace(DOTS, label="The paper's recipe"))]
    return _frame("Added turbulence", case, {replace(LIVE, label="Exact"): case.station.kw[0]}, dots=dots)


def measured(context: LessonContext) -> Frame:
    case, points, dots = context.now, context.points, []
    curves = {replace(LIVE, label="Your case"): case.station.kw[0]}
    if context.public_set is not None:
        fitted = case.scenario.replace(closure="prescribed", **scoreboard()[context.public_set].fitted)
        curves[replace(DASHED, label="Fitted to this wake")] = fitted.solve([case.x], case.result.r).kw[0]
    if points is not None:
        here = (np.abs(points.x - case.x) < SAME_STATION) & np.isfinite(points.kw)
        dots = [Curve(np.abs(points.r[here]), points.kw[here], DOTS)]
    return _frame("Added turbulence", case, curves, dots=dots)


def _now_and_at_start(context: LessonContext) -> dict[Style, np.ndarray]:
    now = context.now.station
    return {LIVE: now.kw[0], AT_START: context.start.station.kw_of(MODEL, r=now.r)[0]}


def _frame(
    subject: str,
    case: StationDiagnostics,
    profiles: Mapping[Style, np.ndarray],
    label: str = KW,
    marked_radius: float | None = None,
    dots: Sequence[Curve] = (),
) -> Frame:
    r = case.result.r
    return curves_frame(
        f"{subject} at x = {number(case.x)} D",
        Axis(0, max(_SHOWN * r[-1], marked_radius or 0), "r/D"),
        label,
        [*(Curve(r, values, style) for style, values in profiles.items()), *dots],
        vertical=[] if marked_radius is None else [(marked_radius, styles.STATION)],
    )
