"""The charts of a sweep of one parameter: the quantity against it, and a family of profiles."""

from dataclasses import replace

import matplotlib
import numpy as np
from matplotlib.colors import to_hex

from wakecore.plots.core import styles
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.row import evenly_chosen
from wakecore.plots.core.scales import fitted_axis
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.studies import wording
from wakecore.plots.studies.study_view import AxisScale, StudyChart, StudyView, swept_scales
from wakecore.results.models import MODEL
from wakecore.scenario import value_marks
from wakecore.studies.cases import is_choice
from wakecore.studies.quantities import variable_name
from wakecore.studies.ranges import value_of
from wakecore.studies.round_values import MOST_VALUES, at_round_values
from wakecore.studies.series import Selection, selected

_DASHES = [(2, 2), (4, 3), (8, 3), (9, 3, 2, 3), (16, 3), ()]
_LOG_RATIOS = (12, 1e5)  # between these, the smaller values can be read only on a logarithmic axis


def quantity_frame(view: StudyView) -> Frame:
    ((name, across),) = swept_scales(view).items()
    values, value = view.data[name].values, value_of(view.study.scenario, name)
    curves = _quantity_curves(view)
    up = _quantity_scale(view, curves)
    x, marks = across.place(values), []
    if across.low <= value <= across.high:
        label = format_parameter(name, value, value_marks(view.study.scenario, in_shear=view.in_shear))
        marks.append((float(across.place(value)), replace(styles.STATION, label=label)))
    lines = [
        Curve(x, up.place(curve), style, dot_size=6 if key.startswith(MODEL) else 0)
        for key, (curve, style) in curves.items()
    ]
    rows = {"value": (wording.symbol(name), values)}
    rows |= {key: (style.label, curve) for key, (curve, style) in curves.items()}
    return curves_frame(
        view.title_of_all,
        across.axis(wording.parameter_label(name)),
        up.axis(f"{view.measure.label}, logarithmic" if up.log else view.measure.label),
        lines,
        vertical=marks,
        horizontal=[(0, styles.GUIDE)] if up.low < 0 < up.high else [],
        readings=rows,
    )


def nearest_series(view: StudyView, x: float, y: float) -> Selection:
    """Return the series whose curve passes nearest to this point of the quantity's chart."""
    ((name, across),) = swept_scales(view).items()
    curves, at = _quantity_curves(view), across.place(view.data[name].values)
    up = _quantity_scale(view, curves)
    heights = [np.interp(x, at, up.place(curve)) for curve, _ in curves.values()][: len(view.series)]
    return view.series[np.nan_to_num(np.abs(np.array(heights) - y), nan=np.inf).argmin()]


def _quantity_curves(view: StudyView) -> dict[str, tuple[np.ndarray, Style]]:
    """Return this model's curve for each series, and the empirical models' if all series share them."""
    curves, factor = {}, view.measure.factor
    for count, selection in enumerate(view.series):
        style = view.style(MODEL)
        if len(view.series) > 1:
            style = styles.series_style(count, view.wording.selection(selection))
        values = selected(view.whole, selection)[view.quantity].values
        curves[f"{MODEL}{count or ''}"] = (values * factor, style)
    if len(view.series) == 1 or all(map(is_choice, view.series[0])):
        for model in view.models[1:]:
            curves[model] = (
                view.data[variable_name(view.quantity, model)].values * factor,
                view.style(model),
            )
    return curves


def _quantity_scale(view: StudyView, curves: dict[str, tuple[np.ndarray, Style]]) -> AxisScale:
    values = np.array([curve for curve, _ in curves.values()])
    least, most = np.nanmin(values), np.nanmax(values)
    if view.measure.unit != "%" and _LOG_RATIOS[0] * least < most < _LOG_RATIOS[1] * least:
        return AxisScale(least / 1.3, most * 1.3, True)
    return AxisScale(*fitted_axis(view.measure.label, values)[:2], False)


def profiles_frame(view: StudyView) -> Frame | None:
    if "profiles" not in view.study.tables:
        return None
    (name,), model = swept_scales(view), view.family
    found = selected(at_round_values(view.study).dataset, view.case).sortby(name)
    found = found.isel({name: evenly_chosen(found.sizes[name], MOST_VALUES)})
    texts = [number(value, 9) for value in found[name].values]
    # The middle of the colour map stands out on both a light and a dark page.
    colours = map(to_hex, matplotlib.colormaps["plasma"](np.linspace(0.3, 0.8, len(texts))))
    members = list(map(Style, texts, colours, _DASHES[-len(texts) :]))
    labels = [f"{wording.symbol(name)} = {text}" for text in texts]
    members[0] = replace(members[0], label=labels[0])  # the legend names the parameter only once
    family = found[variable_name("kw", model)].sel(station=view.station).values
    title = view.with_case(view.profiles_title)
    return family_frame(view, title, found[view.across].values, family, members, labels)


def family_frame(
    view: StudyView,
    title: str,
    positions: np.ndarray,
    kw: np.ndarray,
    members: list[Style],
    labels: list[str],
) -> Frame:
    """Plot profiles of k_w [U0²] at these positions [D], each with a style and a label for the tooltip."""
    across, family = positions * view.units.r.factor, kw * view.kw.factor
    x_axis = view.across_axis(across, family)
    fitted = fitted_axis("", np.where(np.abs(family) < 1e-3 * np.nanmax(family), 0, family))  # without noise
    rows = {f"member{count}": (f"{labels[count]}:", profile) for count, profile in enumerate(family)}
    return curves_frame(
        title,
        x_axis,
        view.kw.axis(fitted.low, fitted.high),
        [Curve(across, profile, style) for profile, style in zip(family, members, strict=True)],
        vertical=view.blade_tips(),
        readings={"x": (str(x_axis.label), across), **rows},
    )


CHARTS = {
    "sweep-quantity": StudyChart(Chart(zoom=None, margin=52), quantity_frame),
    "sweep-profiles": StudyChart(Chart(margin=52), profiles_frame),
}
