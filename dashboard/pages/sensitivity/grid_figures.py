"""A sweep of two parameters: a contour map of the quantity for each model."""

from functools import partial

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.interpolate import RegularGridInterpolator

from dashboard.pages.sensitivity import words
from dashboard.pages.sensitivity.reading import Figure, Reading, contours
from dashboard.pages.sensitivity.sweep_figures import scenario_value, swept_scales
from dashboard.plots import styles
from dashboard.plots.chart import Chart, Colours, Frame
from dashboard.plots.layers import Dots, Image, Labels, Paths, Readings
from dashboard.plots.scales import number
from dashboard.plots.styles import ON_MAP, Style
from wakecore.comparison import MODEL
from wakecore.studies.quantities import MODELS, of_model

_PIXELS = 161
_READ_POINTS = 41  # along each axis, for the tooltip
_CONTOUR = Style("", ON_MAP, width=1, alpha=0.7)
_SCENARIO = Style("The scenario", styles.RED, width=9, mark="dot")
_CHART = Chart(
    (
        Image("field"),
        Paths("contours"),
        Labels("levels", colour=ON_MAP, align="center", baseline="middle"),
        Dots("ring", Style("", ON_MAP, width=13, mark="dot")),
        Dots("scenario", _SCENARIO),
        Readings("readings"),
    ),
    hover="readings",
    zoom=None,
    margin=48,
)


def map_frame(model: str, reading: Reading) -> Frame | None:
    if model not in reading.models:
        return None
    scales = swept_scales(reading)
    (first, across), (second, up) = scales.items()
    solved = reading.data[of_model(reading.quantity, model)].values * reading.measure.factor
    nodes = [scale.place(reading.data[name].values) for name, scale in scales.items()]
    x, y = (np.linspace(axis[0], axis[-1], _PIXELS) for axis in nodes)
    field = RegularGridInterpolator(nodes, solved)(tuple(np.meshgrid(x, y, indexing="ij")))
    low, high = float(np.nanmin(solved)), float(np.nanmax(solved))
    constant = high - low <= 1e-9 * high
    lines = []
    labels: list[tuple[float, float, str]] = []
    for level in () if constant else MaxNLocator(7 if model == MODEL else 4).tick_values(low, high):
        found = contours(nodes[0], nodes[1], solved, level) if low < level < high else []
        lines += [(line[:, 0], line[:, 1], _CONTOUR) for line in found]
        if found and (place := _label_place(found, x, y, labels)) is not None:
            labels.append((*place, number(level, 6)))

    step = -(-len(solved) // _READ_POINTS)
    grid = np.meshgrid(reading.data[first].values[::step], reading.data[second].values[::step], indexing="ij")
    data = {
        "field": Image.columns(x, y, field),
        "contours": Paths.columns(lines),
        "levels": Labels.columns(labels),
        "readings": Readings.columns(
            across.place(grid[0].ravel()),
            up.place(grid[1].ravel()),
            first=grid[0].ravel(),
            second=grid[1].ravel(),
            value=solved[::step, ::step].ravel(),
        ),
    }
    own = [scenario_value(reading, name) for name in scales]
    if inside := all(
        scale.low <= value <= scale.high for scale, value in zip(scales.values(), own, strict=True)
    ):
        data["ring"] = data["scenario"] = Dots.columns(across.place(own[:1]), up.place(own[1:]))
    title = reading.title if model == MODEL else styles.MODELS[model].label
    label = words.parameter_label if model == MODEL else words.symbol
    return Frame(
        title + (f": {number(high)} throughout" if constant else ""),
        across.axis(label(first)),
        up.axis(label(second)),
        data,
        legend=[_SCENARIO] if inside and model == MODEL else [],
        tooltip={
            "first": words.symbol(first),
            "second": words.symbol(second),
            "value": reading.measure.label,
        },
        colours=Colours("viridis", low, high + constant * (high or 1), reading.measure.label),
    )


def _label_place(
    lines: list[np.ndarray], x: np.ndarray, y: np.ndarray, taken: list[tuple[float, float, str]]
) -> tuple[float, float] | None:
    """The most central point of these lines at which a label meets neither the edge nor another label."""
    corner, size = np.array([x[0], y[0]]), np.array([x[-1] - x[0], y[-1] - y[0]])
    points = np.concatenate(lines)
    shares, room = (points - corner) / size, np.array([0.16, 0.08])
    free = (np.abs(shares - 0.5) < 0.5 - room / 2).all(axis=1)
    for *other, _ in taken:
        free &= (np.abs(points - other) / size > room).any(axis=1)
    if not free.any():
        return None
    at_x, at_y = points[free][np.hypot(*(shares[free] - 0.5).T).argmin()]
    return at_x, at_y


FIGURES = {
    f"grid-{model}": Figure(styles.MODELS[model].label, _CHART, partial(map_frame, model)) for model in MODELS
}
