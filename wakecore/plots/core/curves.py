"""Curves on a pair of axes. Every line chart gets its frames from `curves_frame`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import Curve, Readings, Tooltip, between, box
from wakecore.plots.core.styles import Style

# A page holds its axes still during a drag, so a vertical line must reach far beyond its own frame's axis.
_OVERSHOOT = 30


def curves_frame(
    title: str,
    x_axis: Axis,
    y_axis: Axis | str,
    curves: Sequence[Curve],
    *,
    guides: Sequence[Curve] = (),
    vertical: Sequence[tuple[float, Style]] = (),
    horizontal: Sequence[tuple[float, Style]] = (),
    stretches: Sequence[tuple[float, float, Style]] = (),
    band: tuple[ArrayLike, ArrayLike, ArrayLike, str] | None = None,
    readings: Readings | None = None,
) -> Frame:
    """Lay out curves with their tooltip. The legend marks a curve that leaves the y axis as off scale.

    Parameters
    ----------
    title : str
    x_axis : Axis
    y_axis : Axis or str
        Given only its label, the axis is fitted to the curves.
    curves : list of Curve
        Lines and sets of dots, the first in front. The tooltip reads every line at the x of the first curve,
        and dots only if they have that same x.
    guides : list of Curve
        Lines and filled areas that go behind the curves and are not in the tooltip, such as error bars.
    vertical, horizontal : list of (position, Style)
        Straight lines across the whole plot. The line y = 0 is added where a plain axis crosses it.
    stretches : list of (start, end, Style)
        Shaded intervals of x.
    band : (x, low, high, label), optional
        A region to fill between two curves. The tooltip reads both.
    readings : dict, optional
        The tooltip's rows at the first curve's points, in place of x and each curve's y.
    """
    if isinstance(y_axis, str):
        y_axis = fitted_axis(y_axis, *(curve.y for curve in curves))
    low, high = y_axis[:2]
    reach = _OVERSHOOT * (high - low)
    zero = [(0.0, styles.GUIDE)] if low < 0 < high and y_axis.ticks is None else []
    read = [curve for curve in curves if curve.style.mark != "dot" or np.isfinite(curve.y).any()]
    drawn = [
        *(_marked_if_off_scale(curve, y_axis) for curve in read),
        *(Curve(x, y, styles.dots(style.colour, size)) for x, y, style, _, size in read if size),
        *guides,
        *(Curve([at, at], [low - reach, high + reach], style) for at, style in vertical),
        *(Curve(x_axis[:2], [at, at], style) for at, style in [*horizontal, *zero]),
    ]
    if band:
        x, lower, upper, label = band
        drawn.append(
            _marked_if_off_scale(between(x, lower, upper, replace(styles.BAND, label=label)), y_axis)
        )
        read += [
            Curve(x, lower, Style(f"{label}, from", ""), "low"),
            Curve(x, upper, Style("to", ""), "high"),
        ]
    drawn += [box(start, end, low, high, style) for start, end, style in stretches]

    tooltip = None
    if curves:
        at = curves[0].x
        # It points at the first curve, and stays inside the plot where that is off scale or NaN.
        heights = np.fmin(np.fmax(curves[0].y, low), high)
        tooltip = Tooltip(at, heights, readings or {"x": (str(x_axis.label), at), **readings_of(read, at)})
    return Frame(title, x_axis, y_axis, drawn, tooltip=tooltip)


def readings_of(curves: Sequence[Curve], at: ArrayLike) -> Readings:
    """Return a tooltip's row for each curve, at the positions `at`. Lines are interpolated, but not dots."""
    rows = {}
    for index, curve in enumerate(curves):
        if curve.x is at or np.array_equal(curve.x, at, equal_nan=True):
            values = curve.y
        elif curve.style.mark != "dot" and np.size(curve.x):
            values = np.interp(at, curve.x, curve.y, left=np.nan, right=np.nan)  # type: ignore[arg-type]
        else:
            continue
        rows[curve.name or f"curve{index}"] = (curve.style.label, values)
    return rows


def _marked_if_off_scale(curve: Curve, axis: Axis) -> Curve:
    y = np.asarray(curve.y)
    lowest = axis.low - 0.01 * (axis.high - axis.low)  # a solve may dip below zero within its tolerance
    outside = ((y > axis.high) | (y < lowest)).any()
    return curve._replace(style=styles.off_scale(curve.style)) if outside and curve.style.label else curve
