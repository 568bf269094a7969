"""A sweep of two parameters: a contour map of the quantity for each model."""

from functools import partial

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.interpolate import RegularGridInterpolator

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Chart, Colours, Frame
from wakecore.plots.core.layers import Columns, Dots, Image, Labels, Paths, Readings, join_with_gaps
from wakecore.plots.core.row import evenly_chosen
from wakecore.plots.core.styles import MAP_GROUND, ON_MAP, Style
from wakecore.plots.core.units import number
from wakecore.plots.studies import wording
from wakecore.plots.studies.study_view import StudyChart, StudyView, contours, swept_scales
from wakecore.results.models import MODEL
from wakecore.studies.cases import is_choice
from wakecore.studies.quantities import COMPARED, of_model
from wakecore.studies.ranges import value_of

_PIXELS = 161
_READ_POINTS = 41  # along each axis, for the tooltip
_LINE_COLOURS = {"on_dark": ON_MAP, "on_bright": MAP_GROUND}
_BRIGHT = 0.55  # of the way up the colours
# How many levels a map has at most, and the share of its width and height that a label takes.
_LARGE, _SMALL = (8, np.array([0.12, 0.05])), (4, np.array([0.28, 0.13]))
_SCENARIO = Style("The scenario", styles.RED, width=9, mark="dot")
_CHART = Chart(
    (
        Image("field"),
        Paths("contours"),
        *(
            Labels(name, colour=colour, align="center", baseline="middle")
            for name, colour in _LINE_COLOURS.items()
        ),
        Dots("ring", Style("", ON_MAP, width=13, mark="dot")),
        Dots("scenario", _SCENARIO),
        Readings("readings"),
    ),
    hover="readings",
    zoom=None,
    margin=48,
)


def map_frame(model: str, view: StudyView) -> Frame | None:
    if model not in view.models:
        return None
    scales = swept_scales(view)
    (first, across), (second, up) = scales.items()
    solved = view.data[of_model(view.quantity, model)].values * view.measure.factor
    nodes = [scale.place(view.data[name].values) for name, scale in scales.items()]
    x, y = (np.linspace(axis[0], axis[-1], _PIXELS) for axis in nodes)
    field = RegularGridInterpolator(nodes, solved)(tuple(np.meshgrid(x, y, indexing="ij")))
    low, high = float(np.nanmin(solved)), float(np.nanmax(solved))
    constant = high - low <= 1e-9 * abs(high)

    read = [evenly_chosen(count, _READ_POINTS) for count in solved.shape]
    # The tooltip reads an invisible line through each column of solved points.
    points = (view.data[name].values[chosen] for name, chosen in zip(scales, read, strict=True))
    at_first, at_second = map(join_with_gaps, np.meshgrid(*points, indexing="ij"))
    values = {"first": at_first, "second": at_second, "value": join_with_gaps(solved[np.ix_(*read)])}
    data = {
        "field": Image.columns(x, y, field),
        "readings": Readings.columns(across.place(at_first), up.place(at_second), **values),
    }
    own = {name: value_of(view.study.scenario, name) for name in scales}
    marked = []
    if all(scale.low <= own[name] <= scale.high for name, scale in scales.items()):
        marked = [np.array([scale.place(own[name]) for name, scale in scales.items()])]
        data["ring"] = data["scenario"] = Dots.columns(*marked[0][:, None])
    if not constant:
        data |= _labelled_contours(x, y, field, marked, *(_LARGE if model == MODEL else _SMALL))
    title = view.with_case(view.title) if model == MODEL else f"{view.title} by {styles.MODELS[model].label}"
    if not all(map(is_choice, view.case)) and model != MODEL:  # only a choice leaves these models alone
        title = view.with_case(title)
    label = wording.parameter_label if model == MODEL else wording.symbol
    return Frame(
        title + (f": {number(high)} throughout" if constant else ""),
        across.axis(label(first)),
        up.axis(label(second)),
        data,
        legend=[_SCENARIO] if marked and model == MODEL else [],
        tooltip={
            "first": wording.symbol(first),
            "second": wording.symbol(second),
            "value": view.measure.label,
        },
        colours=Colours("viridis", low, high + (abs(high) or 1) if constant else high, view.measure.label),
    )


def _labelled_contours(
    x: np.ndarray, y: np.ndarray, field: np.ndarray, marked: list[np.ndarray], levels: int, room: np.ndarray
) -> dict[str, Columns]:
    """Contour lines, each with a gap for its label, as near the centre as other labels and marks allow."""
    low, high, taken = np.nanmin(field), np.nanmax(field), list(marked)
    middle, size = np.array([x.mean(), y.mean()]), np.array([np.ptp(x), np.ptp(y)])
    lines = []
    labels: dict[str, list] = {name: [] for name in _LINE_COLOURS}
    for level in MaxNLocator(levels, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high):
        found = contours(x, y, field, level) if low < level < high else []
        points = np.concatenate([np.empty((0, 2)), *(np.vstack([line, [np.nan] * 2]) for line in found)])
        free = (np.abs(points - middle) < size * (1 - room) / 2).all(axis=1)
        for other in taken:
            free &= (np.abs(points - other) > size * room).any(axis=1)
        ground = "on_bright" if level > low + _BRIGHT * (high - low) else "on_dark"
        if free.any():
            taken.append(points[free][np.hypot(*((points[free] - middle) / size).T).argmin()])
            labels[ground].append((*taken[-1], number(level, 6)))
            points[(np.abs(points - taken[-1]) < size * room / 2).all(axis=1)] = np.nan
        lines.append((points[:, 0], points[:, 1], Style("", _LINE_COLOURS[ground], width=1, alpha=0.7)))
    return {"contours": Paths.columns(lines)} | {
        name: Labels.columns(placed) for name, placed in labels.items()
    }


CHARTS = {
    f"grid-{model}": StudyChart(_CHART, partial(map_frame, model), draws_scenario=model == MODEL)
    for model in COMPARED
}
