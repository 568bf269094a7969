"""A sweep of two parameters: a contour map of the quantity for each model."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.interpolate import RegularGridInterpolator

from wakecore.plots.core import maps, styles
from wakecore.plots.core.chart import Colours, Frame
from wakecore.plots.core.row import evenly_chosen
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    Label,
    Tooltip,
    join_with_gaps,
)
from wakecore.plots.core.styles import MAP_GROUND, ON_MAP, Style
from wakecore.plots.core.units import number
from wakecore.plots.studies import wording
from wakecore.plots.studies.study_view import StudyChart, StudyView, swept_scales
from wakecore.results.models import MODEL
from wakecore.studies.cases import is_choice
from wakecore.studies.quantities import COMPARED, variable_name
from wakecore.studies.ranges import value_of

_PIXELS = 161
_READ_POINTS = 41  # along each axis, for the tooltip
_BRIGHT = 0.55  # above this fraction of the colour scale, lines and labels are dark
# How many levels a map has at most, and the share of its width and height that a label takes.
_LARGE, _SMALL = (8, np.array([0.12, 0.05])), (4, np.array([0.28, 0.13]))
_CHART = replace(
    maps.MAP_CHART, layers=("field", "curves", "labels", "dots", "readings"), zoom=None, dark=False, margin=48
)


def map_frame(model: str, view: StudyView) -> Frame | None:
    if model not in view.models:
        return None
    scales = swept_scales(view)
    (first, across), (second, up) = scales.items()
    solved = view.data[variable_name(view.quantity, model)].values * view.measure.factor
    nodes = [scale.place(view.data[name].values) for name, scale in scales.items()]
    x, y = (np.linspace(axis[0], axis[-1], _PIXELS) for axis in nodes)
    image = Image(x, y, RegularGridInterpolator(nodes, solved)(tuple(np.meshgrid(x, y, indexing="ij"))))
    low, high = float(np.nanmin(solved)), float(np.nanmax(solved))
    constant = high - low <= 1e-9 * abs(high)

    read = [evenly_chosen(count, _READ_POINTS) for count in solved.shape]
    # The tooltip reads an invisible line through each column of solved points.
    points = (view.data[name].values[chosen] for name, chosen in zip(scales, read, strict=True))
    at_first, at_second = map(join_with_gaps, np.meshgrid(*points, indexing="ij"))
    readings = {
        "first": (wording.symbol(first), at_first),
        "second": (wording.symbol(second), at_second),
        "value": (view.measure.label, join_with_gaps(solved[np.ix_(*read)])),
    }
    own = {name: value_of(view.study.scenario, name) for name in scales}
    marked, marks = [], []
    if all(scale.low <= own[name] <= scale.high for name, scale in scales.items()):
        marked = [np.array([scale.place(own[name]) for name, scale in scales.items()])]
        dot = styles.dots(styles.RED, 9, "The scenario" if model == MODEL else "")
        marks = [Curve(marked[0][:1], marked[0][1:], style) for style in (dot, styles.dots(ON_MAP, 13))]
    lines, labels = (
        ([], []) if constant else _contours(image, marked, *(_LARGE if model == MODEL else _SMALL))
    )
    title = view.title if model == MODEL else f"{view.title} by {styles.MODELS[model].label}"
    if model == MODEL or not all(map(is_choice, view.case)):  # a choice does not affect the empirical models
        title = view.with_case(title)
    label = wording.parameter_label if model == MODEL else wording.symbol
    return Frame(
        title + (f": {number(high)} throughout" if constant else ""),
        across.axis(label(first)),
        up.axis(label(second)),
        [*marks, *lines],
        labels,
        image,
        Colours("viridis", low, high + (abs(high) or 1) if constant else high, view.measure.label),
        Tooltip(across.place(at_first), up.place(at_second), readings),
    )


def _contours(
    image: Image, marked: list[np.ndarray], levels: int, room: np.ndarray
) -> tuple[list[Curve], list[Label]]:
    """Return contour lines and their labels. Each label is in a gap, as near the centre as there is room."""
    low, high, taken = np.nanmin(image.values), np.nanmax(image.values), list(marked)
    middle, size = np.mean(image[:2], axis=1), np.ptp(image[:2], axis=1)
    lines, labels = [], []
    for level in MaxNLocator(levels, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high):
        if not low < level < high:
            continue
        colour = MAP_GROUND if level > low + _BRIGHT * (high - low) else ON_MAP
        line = maps.contour(image, level, Style("", colour, width=1, alpha=0.7))
        points = np.column_stack([line.x, line.y])
        free = (np.abs(points - middle) < size * (1 - room) / 2).all(axis=1)
        for other in taken:
            free &= (np.abs(points - other) > size * room).any(axis=1)
        if free.any():
            place = points[free][np.hypot(*((points[free] - middle) / size).T).argmin()]
            taken.append(place)
            labels.append(Label(place[0], place[1], number(level, 6), "center", "middle", colour))
            points[(np.abs(points - place) < size * room / 2).all(axis=1)] = np.nan
        lines.append(line._replace(x=points[:, 0], y=points[:, 1]))
    return lines, labels


CHARTS = {
    f"grid-{model}": StudyChart(_CHART, partial(map_frame, model), draws_scenario=model == MODEL)
    for model in COMPARED
}
