"""Curves along the wake."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dashboard.pages.learn.moment import LessonContext, StationDiagnostics
from dashboard.pages.learn.plots.curves import AT_START, KW, LIVE, curves_frame
from wakecore import Result
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.scales import number
from wakecore.plots.core.styles import Style
from wakecore.results import diagnostics


def x_axis(cut: StationDiagnostics, label: str = "x/D") -> Axis:
    return Axis(float(cut.result.x[0]), cut.scenario.x_max, label)


def peak_and_axis(moment: LessonContext) -> Frame:
    cut, result = moment.now, moment.now.result
    curves = {
        replace(LIVE, label="Peak across the wake"): result.max_across(),
        Style("On the axis", styles.PINK, (9, 4), 2.2): result.kw[:, 0],
    }
    return curves_frame("Along the wake", result.x, curves, x_axis=x_axis(cut), label=KW, mark=cut.x)


def peak(moment: LessonContext) -> Frame:
    return _compared("Added turbulence: its peak across the wake", moment, Result.max_across, KW)


def recovery(moment: LessonContext) -> Frame:
    return _compared("The deficit on the axis", moment, lambda result: result.deficit[:, 0], "ΔU/U_0")


def power(moment: LessonContext) -> Frame:
    return _compared(
        "A second turbine's power, over the first's", moment,
        lambda result: 100 * diagnostics.rotor_power(result), "power [%]",
        level=("In free wind", 100),
    )  # fmt: skip


def rotor(moment: LessonContext) -> Frame:
    return _compared(
        "Turbulence at a second turbine", moment,
        lambda result: 100 * diagnostics.total_rotor_intensity(result), "intensity [%]",
        level=("In free wind", 100 * diagnostics.ambient_intensity(moment.now.result)),
    )  # fmt: skip


def _compared(
    title: str,
    moment: LessonContext,
    read: Callable[[Result], np.ndarray],
    label: str,
    level: tuple[str, float] | None = None,
) -> Frame:
    """One curve, now and at the start, and maybe a level line."""
    cut, start = moment.now, moment.start.result
    x = cut.result.x
    curves = {
        replace(LIVE, label="Now"): read(cut.result),
        AT_START: np.interp(x, start.x, read(start), left=np.nan, right=np.nan),
    }
    if level:
        curves[Style(level[0], styles.GREY, (9, 4))] = np.full(x.size, level[1])
    return curves_frame(title, x, curves, x_axis=x_axis(cut), label=label, mark=cut.x)


def totals(moment: LessonContext) -> Frame:
    cut = moment.now
    values = cut.totals
    curves = {style: values[name] for name, style in styles.TERMS.items()}
    return curves_frame(
        "The budget of each whole cross-section", cut.result.x, curves, x_axis=x_axis(cut),
        label="gain [U_0³ D]", mark=cut.x,
    )  # fmt: skip


def history(moment: LessonContext) -> Frame:
    origin = moment.now.origin
    distance = origin.half_distance if origin else 0.0
    return _sources(moment.now, distance, "The nearer half")


def strip(moment: LessonContext) -> Frame:
    frame = _sources(moment.now, moment.now.delta, "Left out")
    return replace(frame, x=frame.x._replace(high=moment.now.x + 0.2))


def _sources(cut: StationDiagnostics, shaded: float, name: str) -> Frame:
    """What each X gives to the point, with the last `shaded` diameters filled."""
    axis, label, style = x_axis(cut, "X/D"), "share per D [%]", replace(LIVE, label="Share of k_w")
    if cut.origin is None:
        nothing = {style: np.zeros(2)}
        return curves_frame(
            "No turbulence reaches this point", np.array(axis[:2]), nothing, x_axis=axis, label=label
        )
    upstream, share = cut.origin.upstream, 100 * cut.origin.share_per_length
    under = np.linspace(max(cut.x - shaded, cut.x0), cut.x, 100)
    return curves_frame(
        f"Where k_w at x = {number(cut.x)} D, r = {number(cut.r)} D arose", upstream, {style: share},
        x_axis=axis, label=label, mark=cut.x, shade=(name, under, np.interp(under, upstream, share)),
    )  # fmt: skip
