"""Curves along the wake."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.shapes import (
    Curve,
    between,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.lessons.context import LessonContext
from wakecore.plots.lessons.styles import AT_START, DASHED, KW, LIVE, x_axis
from wakecore.results import diagnostics
from wakecore.results.result import Result
from wakecore.scenario.station import StationDiagnostics

_AREA = replace(styles.BAND, alpha=0.4)


def peak_and_axis(context: LessonContext) -> Frame:
    result = context.now.result
    curves = [
        Curve(result.x, result.max_across(), replace(LIVE, label="Peak across the wake")),
        Curve(result.x, result.kw[:, 0], Style("On the axis", styles.PINK, (9, 4), 2.2)),
    ]
    return _frame("Added turbulence along the wake", context.now, KW, curves)


def peak(context: LessonContext) -> Frame:
    return _compared("Added turbulence: its peak across the wake", context, Result.max_across, KW)


def recovery(context: LessonContext) -> Frame:
    return _compared("The deficit on the axis", context, lambda result: result.deficit[:, 0], "ΔU/U_0")


def power(context: LessonContext) -> Frame:
    title = "A second turbine's power, as a share of the first's"
    return _compared(title, context, lambda result: 100 * diagnostics.rotor_power(result), "power [%]", 100)


def rotor(context: LessonContext) -> Frame:
    def intensity(result: Result) -> np.ndarray:
        return 100 * diagnostics.total_rotor_intensity(result)

    ambient = 100 * diagnostics.ambient_intensity(context.now.result)
    return _compared("Turbulence intensity at a second turbine", context, intensity, "intensity [%]", ambient)


def _compared(
    title: str,
    context: LessonContext,
    read: Callable[[Result], np.ndarray],
    label: str,
    free: float | None = None,
) -> Frame:
    """Compare one quantity now and at the start of the lesson. `free` is its value outside the wake."""
    now, start = context.now.result, context.start.result
    curves = [Curve(now.x, read(now), replace(LIVE, label="Now")), Curve(start.x, read(start), AT_START)]
    if free is not None:
        curves.append(Curve(now.x, np.full(now.x.size, free), replace(DASHED, label="In free wind")))
    return _frame(title, context.now, label, curves)


def totals(context: LessonContext) -> Frame:
    case, values = context.now, context.now.totals
    curves = [Curve(case.result.x, values[name], style) for name, style in styles.TERMS.items()]
    return _frame("The budget of each whole cross-section", case, "gain [U_0³ D]", curves)


def _frame(title: str, case: StationDiagnostics, label: str, curves: list[Curve]) -> Frame:
    return curves_frame(title, x_axis(case), label, curves, vertical=[(case.x, styles.STATION)])


def history(context: LessonContext) -> Frame:
    origin = context.now.origin
    distance = origin.half_distance if origin else 0.0
    return _sources(context.now, distance, "The nearer half")


def strip(context: LessonContext) -> Frame:
    frame = _sources(context.now, context.now.delta, "Left out")
    return replace(frame, x=frame.x._replace(high=context.now.x + 0.2))


def _sources(case: StationDiagnostics, shaded: float, name: str) -> Frame:
    """Plot each upstream station's share of k_w at the point, and fill the last `shaded` diameters."""
    axis, label, style = x_axis(case, "X/D"), "share of k_w per D [%]", replace(LIVE, label="Share of k_w")
    if case.origin is None:
        return curves_frame("No turbulence reaches this point", axis, label, [Curve(axis[:2], [0, 0], style)])
    upstream, share = case.origin.upstream, 100 * case.origin.share_per_length
    under = np.linspace(max(case.x - shaded, case.x0), case.x, 100)
    return curves_frame(
        f"Where k_w at x = {number(case.x)} D, r = {number(case.r)} D arose",
        axis,
        label,
        [Curve(upstream, share, style)],
        vertical=[(case.x, styles.STATION)],
        guides=[between(under, 0 * under, np.interp(under, upstream, share), replace(_AREA, label=name))],
    )
