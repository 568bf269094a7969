"""Horizontal bars in named rows. Every bar chart is BARS_CHART, and gets its frames from `bars_frame`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import Curve, Label, Tooltip, box, joined
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number

BARS_CHART = Chart(("areas", "curves", "labels", "readings"), hover_mode="hline", zoom=None, margin=6)
_WHISKER = Style("95 % interval", styles.GREY, width=1.8)
_FILLED = 0.8  # the fraction of a row's height that its bars share


class Bars(NamedTuple):
    """One bar for each row."""

    name: str  # of their column in the tooltip
    values: ArrayLike
    style: Style
    thickness: float = 1  # relative to the other bars in the row
    intervals: Sequence[tuple[float, float]] = ()  # drawn as whiskers
    remark: str = ""  # added to their label in the legend


def bars_frame(
    title: str,
    x_axis: Axis | str,
    rows: Sequence[str],
    series: Sequence[Bars],
    *,
    guides: Sequence[Curve] = (),
    numbered: bool = False,
) -> Frame:
    """Lay out the rows, and the series within each, from the top down. Every row has a height of 1.

    Given only its label, the x axis is fitted to the bars. With `numbered`, each has its value beside it.
    """
    if isinstance(x_axis, str):
        x_axis = fitted_axis(x_axis, *(np.multiply(1.15 if numbered else 1, bars.values) for bars in series))
    centres = np.arange(len(rows))[::-1] + 0.5
    tops, unit = centres + _FILLED / 2, _FILLED / sum(bars.thickness for bars in series)
    boxes, whiskers, labels = [], [], []
    for bars in series:
        height, values = unit * bars.thickness, np.asarray(bars.values)
        middles, tops = tops - height / 2, tops - height
        style, half = replace(bars.style, label=bars.style.label + bars.remark, mark="patch"), 0.45 * height
        outlines = (box(0, end, y - half, y + half, style) for end, y in zip(values, middles, strict=True))
        boxes.append(joined((each[:2] for each in outlines if np.isfinite(each.x).all()), style))
        caps = half / 2 * np.array([-1, 1, 0, 0, 1, -1])
        whiskers += [(np.repeat(ends, 3), y + caps) for ends, y in zip(bars.intervals, middles, strict=False)]
        labels += [
            Label(end, y, f" {number(end)}", "left", "middle", styles.GREY)
            for end, y in zip(values, middles, strict=True)
            if numbered and np.isfinite(end)
        ]
    if whiskers:
        boxes.append(joined(whiskers, _WHISKER))
    return Frame(
        title,
        x_axis,
        Axis(0, len(rows), tuple(rows)[::-1], ticks={}),
        [*boxes, *guides, Curve([0, 0], [0, len(rows)], styles.GUIDE)],
        labels,
        tooltip=Tooltip(
            0 * centres, centres, {bars.name: (bars.style.label, bars.values) for bars in series}
        ),
    )
