"""The charts of a sweep of one parameter: the quantity against it, and a family of profiles."""

from dataclasses import replace

import matplotlib
import numpy as np
from matplotlib.colors import to_hex

from wakecore.plots.core import styles
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.curves import Curve, Tooltip, curves_chart, curves_frame, fitted_axis
from wakecore.plots.core.row import evenly_chosen
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import number
from wakecore.plots.studies import wording
from wakecore.plots.studies.study_view import (
    BLADE_TIPS,
    AxisScale,
    StudyChart,
    StudyView,
    series_style,
    swept_scales,
)
from wakecore.results.models import MODEL
from wakecore.scenario import value_marks
from wakecore.studies.cases import is_choice
from wakecore.studies.quantities import OF_THE_TIPS, of_model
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
        Curve(x, up.place(curve), style, dot_size=5 if key.startswith(MODEL) else 0)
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
        tooltip=Tooltip(x, rows, shows_x=False),
    )


def nearest_series(view: StudyView, x: float, y: float) -> Selection:
    """The series whose curve passes nearest to this point of the quantity's chart."""
    ((name, across),) = swept_scales(view).items()
    curves, at = _quantity_curves(view), across.place(view.data[name].values)
    up = _quantity_scale(view, curves)
    heights = [np.interp(x, at, up.place(curve)) for curve, _ in curves.values()][: len(view.series)]
    return view.series[np.nan_to_num(np.abs(np.array(heights) - y), nan=np.inf).argmin()]


def _quantity_curves(view: StudyView) -> dict[str, tuple[np.ndarray, Style]]:
    """This model's curve for each series, and then the empirical models' if all series share them."""
    curves, factor = {}, view.measure.factor
    for count, selection in enumerate(view.series):
        style = view.style(MODEL)
        if len(view.series) > 1:
            style = series_style(count, view.wording.selection(selection))
        curves[f"{MODEL}{count or ''}"] = (
            selected(view.whole, selection)[view.quantity].values * factor,
            style,
        )
    if len(view.series) == 1 or all(map(is_choice, view.series[0])):
        for model in view.models[1:]:
            curves[model] = (view.data[of_model(view.quantity, model)].values * factor, view.style(model))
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
    members = [
        # The middle of the colour map stands out on both a light and a dark page.
        Style(text, to_hex(matplotlib.colormaps["plasma"](0.3 + 0.5 * share)), dash)
        for text, share, dash in zip(
            texts, np.linspace(0, 1, len(texts)), _DASHES[-len(texts) :], strict=True
        )
    ]
    labels = [f"{wording.symbol(name)} = {text}" for text in texts]
    members[0] = replace(members[0], label=labels[0])  # the legend names the parameter only once
    family = found[of_model("kw", model)].sel(station=view.station).values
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
    """Profiles of k_w [U0²] at these positions [D] across the wake, each with a style and a full label."""
    across, family = positions * view.units.r.factor, kw * view.kw.factor
    rows = {f"member{count}": (f"{labels[count]}:", profile) for count, profile in enumerate(family)}
    tips = [(z * view.units.r.factor, BLADE_TIPS) for z in OF_THE_TIPS.values()] if view.across == "z" else []
    return curves_frame(
        title,
        view.across_axis(across, family),
        fitted_axis(view.kw.label, np.where(np.abs(family) < 1e-3 * np.nanmax(family), 0, family))._replace(
            factor=view.kw.factor, quantity="kw"
        ),
        [Curve(across, profile, style) for profile, style in zip(family, members, strict=True)],
        vertical=tips,
        tooltip=Tooltip(across, rows),
    )


CHARTS = {
    "sweep-quantity": StudyChart(curves_chart(zoom=None, margin=52), quantity_frame),
    "sweep-profiles": StudyChart(curves_chart(margin=52), profiles_frame),
}
