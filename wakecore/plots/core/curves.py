"""Curves on a pair of axes. Every line chart is a `curves_chart`, and gets its frames from `curves_frame`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Band, Boxes, Markers, Paths, Readings
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style

AREA = Style("", styles.BLUE, alpha=0.4, mark="patch")
BAND = replace(AREA, alpha=0.22)
# A page holds its axes still during a drag, so a vertical line must reach far beyond its own frame's axis.
_OVERSHOOT = 30


class Curve(NamedTuple):
    """A line, or separate dots if the style's mark is "dot". NaN leaves a gap.

    `name` names the curve's column in the tooltip's data. `dot_size` [px] also marks each point of a line.
    """

    x: ArrayLike
    y: ArrayLike
    style: Style
    name: str = ""
    dot_size: float = 0


class Tooltip(NamedTuple):
    """The values to show at each of the positions `x`: a label and an array, by the name of their column.

    The first row is x itself, unless `shows_x` is False.
    """

    x: ArrayLike
    rows: Mapping[str, tuple[str, ArrayLike]]
    shows_x: bool = True


def curves_chart(*, area: bool = False, band: bool = False, **options: Any) -> Chart:
    """The chart for `curves_frame`. `area` and `band` add layers for those; `options` are Chart's."""
    filled = [Band("area", AREA)] if area else []
    if band:
        filled.append(Band("band", BAND))
    layers = (Boxes("stretches"), *filled, Paths("curves"), Markers("dots"), Readings("readings"))
    return Chart(layers, hover="readings", hover_mode="vline", **options)


def curves_frame(
    title: str,
    x_axis: Axis,
    y_axis: Axis | str,
    curves: Sequence[Curve],
    *,
    vertical: Sequence[tuple[float, Style]] = (),
    horizontal: Sequence[tuple[float, Style]] = (),
    guides: Sequence[Curve] = (),
    stretches: Sequence[tuple[float, float, Style]] = (),
    area: tuple[ArrayLike, ArrayLike, str] | None = None,
    band: tuple[ArrayLike, ArrayLike, ArrayLike, str] | None = None,
    tooltip: Tooltip | None = None,
) -> Frame:
    """Lay out curves with their legend and tooltip.

    The legend lists every style that has a label, and marks a curve that leaves the y axis as off scale.

    Parameters
    ----------
    title : str
    x_axis : Axis
    y_axis : Axis or str
        Given only its label, the axis is fitted to the curves by `fitted_axis`.
    curves : list of Curve
        The first line is drawn in front. The tooltip reads every line at the x of the first curve, and dots
        only if they have that same x.
    vertical, horizontal : list of (position, Style)
        Straight lines across the whole plot. The line y = 0 is added where a plain axis crosses it.
    guides : list of Curve
        Other lines that go behind the curves and are not in the tooltip, such as error bars.
    stretches : list of (start, end, Style)
        Shaded intervals of x.
    area : (x, y, label), optional
        A region to fill between zero and y.
    band : (x, low, high, label), optional
        A region to fill between two curves. The tooltip reads both.
    tooltip : Tooltip, optional
        Replaces the usual one, where a position on the plot is not the value itself.
    """
    if isinstance(y_axis, str):
        y_axis = fitted_axis(y_axis, *(curve.y for curve in curves))
    low, high = y_axis[:2]
    reach = _OVERSHOOT * (high - low)
    zero = [(0.0, styles.GUIDE)] if low < 0 < high and y_axis.ticks is None else []
    behind = [
        *guides,
        *(Curve([at, at], [low - reach, high + reach], style) for at, style in vertical),
        *(Curve(x_axis[:2], [at, at], style) for at, style in [*horizontal, *zero]),
    ]
    lines = [curve for curve in curves if curve.style.mark != "dot"]
    dots = [curve[:3] for curve in curves if curve.style.mark == "dot"]
    dots += [
        (x, y, Style("", style.colour, width=size, mark="dot")) for x, y, style, _, size in lines if size
    ]
    data = {
        "stretches": Boxes.columns([(start, end, low, high, style) for start, end, style in stretches]),
        "curves": Paths.columns([curve[:3] for curve in [*behind, *reversed(lines)]]),
    }
    if dots:
        data["dots"] = Markers.columns(dots[::-1])

    legend = [_legend_entry(curve, y_axis) for curve in curves if not _is_absent(curve)]
    legend += [curve.style for curve in behind] + [style for *_, style in stretches]
    if area:
        x, y, label = area
        ends = np.asarray(x)[[-1, 0]]
        data["area"] = Band.columns(np.append(x, ends), np.append(y, [0, 0]))
        legend.append(replace(AREA, label=label))
    edges = []
    if band:
        x, lower, upper, label = band
        data["band"] = Band.columns(np.append(x, np.flip(x)), np.append(lower, np.flip(upper)))
        legend.append(_legend_entry(Curve(x, upper, replace(BAND, label=label)), y_axis))
        edges = [
            Curve(x, lower, replace(BAND, label=f"{label}, from"), "low"),
            Curve(x, upper, replace(BAND, label="to"), "high"),
        ]

    labels = {}
    if curves:
        at, rows, shows_x = tooltip or _tooltip_of([*curves, *edges])
        labels = {"x": str(x_axis.label)} if shows_x else {}
        labels |= {name: label for name, (label, _) in rows.items()}
        # It points at the first curve, and stays inside the plot where that is off scale or NaN.
        heights = curves[0].y if at is curves[0].x else np.full(np.shape(at), (low + high) / 2)
        columns = {name: values for name, (_, values) in rows.items()}
        data["readings"] = Readings.columns(at, np.fmin(np.fmax(heights, low), high), **columns)
    labelled = list(dict.fromkeys(style for style in legend if style.label))
    return Frame(title, x_axis, y_axis, data, labelled, labels)


def fitted_axis(label: str, *values: ArrayLike) -> Axis:
    """An axis with round ends that holds zero and all of these values."""
    known = np.concatenate([np.zeros(1), *map(np.ravel, values)])
    least, most = np.nanmin(known), np.nanmax(known)
    low = -round_above(least) if least < 0 else 0
    return Axis(low, round_above(1.02 * most) if most > 0 or low == 0 else 0, label)


def _is_absent(curve: Curve) -> bool:
    """Whether the curve is a set of dots that has none to draw."""
    return curve.style.mark == "dot" and not np.isfinite(curve.y).any()


def _legend_entry(curve: Curve, axis: Axis) -> Style:
    y = np.asarray(curve.y)
    lowest = axis.low - 0.01 * (axis.high - axis.low)  # a solve may dip below zero within its tolerance
    outside = ((y > axis.high) | (y < lowest)).any()
    return styles.off_scale(curve.style) if outside and curve.style.label else curve.style


def _tooltip_of(curves: Sequence[Curve]) -> Tooltip:
    at, rows = curves[0].x, {}
    for index, curve in enumerate(curves):
        if _is_absent(curve):
            continue
        if curve.x is at or np.array_equal(curve.x, at, equal_nan=True):
            values = curve.y
        elif curve.style.mark != "dot" and np.size(curve.x):
            values = np.interp(at, curve.x, curve.y, left=np.nan, right=np.nan)  # type: ignore[arg-type]
        else:
            continue
        rows[curve.name or f"curve{index}"] = (curve.style.label, values)
    return Tooltip(at, rows)
