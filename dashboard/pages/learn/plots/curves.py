"""One chart for any few curves over a common axis."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Band, Columns, Dots, Paths, Readings
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style

SHADE = Style("", styles.BLUE, alpha=0.4, mark="patch")
CURVES = Chart(
    (
        Band("shade", SHADE), Paths("guides"), Paths("curves"),
        Dots("dots", replace(styles.MEASURED, width=7)), Readings("readings"),
    ),
    hover="readings", hover_mode="vline", margin=58,
)  # fmt: skip
LOG_CURVES = replace(CURVES, log="x")

KW = "k_w/U_0²"
LIVE = replace(styles.MODELS["model"], label="k_w", width=3)
AT_START = Style("At the start", styles.GREY, width=1.5)


def curves_frame(
    title: str,
    x: np.ndarray,
    curves: Mapping[Style, np.ndarray],
    *,
    x_axis: Axis,
    label: str,
    mark: float | None = None,
    dots: tuple[Style, np.ndarray, np.ndarray] | None = None,
    shade: tuple[str, np.ndarray, np.ndarray] | None = None,
) -> Frame:
    """The first curve is drawn in front. `mark` is the x of an upright line; `shade` fills under a curve."""
    values = np.concatenate([*curves.values(), dots[2] if dots else []])
    low, high = (
        -round_above(values[values < 0]) * bool((values < 0).any()),
        round_above(1.02 * values[values > 0]),
    )
    guides: list[tuple[ArrayLike, ArrayLike, Style]] = [(x_axis[:2], [0, 0], styles.GUIDE)]
    if mark is not None:
        # Far longer than the axis, which holds still during a drag while the values do not.
        guides.append(([mark, mark], [-30 * high, 30 * high], styles.STATION))
    legend = list(curves)
    data: dict[str, Columns] = {
        "guides": Paths.columns(guides),
        "curves": Paths.columns([(x, y, style) for style, y in reversed(list(curves.items()))]),
        "readings": Readings.columns(
            x, next(iter(curves.values())), **{f"c{n}": y for n, y in enumerate(curves.values())}
        ),
    }
    if dots:
        legend.append(dots[0])
        data["dots"] = Dots.columns(*dots[1:])
    if shade:
        name, under, height = shade
        legend.append(replace(SHADE, label=name))
        data["shade"] = Band.columns([under[0], *under, under[-1]], [0, *height, 0])
    tooltip = {"x": str(x_axis.label)} | {f"c{n}": style.label for n, style in enumerate(curves)}
    return Frame(title, x_axis, Axis(low, high, label), data, legend, tooltip)
