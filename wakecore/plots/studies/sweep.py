"""The charts of a sweep of one parameter: the quantity against it, and a family of profiles."""

from dataclasses import replace

import matplotlib
import numpy as np
from matplotlib.colors import to_hex

from wakecore.plots.core import styles
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import Curve, Tooltip, curves_chart, curves_frame
from wakecore.plots.core.row import evenly_chosen
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import words
from wakecore.plots.studies.study_view import AxisScale, StudyChart, StudyView, swept_scales, visible_radius
from wakecore.results.models import MODEL
from wakecore.scenario import value_marks
from wakecore.studies.quantities import of_model
from wakecore.studies.ranges import value_of

_MEMBERS = 6
_DASHES = [(2, 2), (4, 3), (8, 3), (9, 3, 2, 3), (16, 3), ()]
_LOG_RATIOS = (12, 1e5)  # between these, the smaller values can be read only on a logarithmic axis


def quantity_frame(view: StudyView) -> Frame:
    ((name, across),) = swept_scales(view).items()
    values, value = view.data[name].values, value_of(view.study.scenario, name)
    curves = {
        model: view.data[of_model(view.quantity, model)].values * view.measure.factor for model in view.models
    }
    least, most = np.nanmin(list(curves.values())), np.nanmax(list(curves.values()))
    if _LOG_RATIOS[0] * least < most < _LOG_RATIOS[1] * least:
        up, label = AxisScale(least / 1.3, most * 1.3, True), f"{view.measure.label}, logarithmic"
    else:
        up, label = AxisScale(0, round_above(1.02 * most), False), view.measure.label
    x, marks = across.place(values), []
    if across.low <= value <= across.high:
        marked = replace(
            styles.STATION, label=format_parameter(name, value, value_marks(view.study.scenario))
        )
        marks.append((float(across.place(value)), marked))
    lines = [
        Curve(x, up.place(curve), view.style(model), dot_size=6 if model == MODEL else 0)
        for model, curve in curves.items()
    ]
    rows = {"value": (words.symbol(name), values)}
    rows |= {model: (styles.MODELS[model].label, curve) for model, curve in curves.items()}
    return curves_frame(
        view.title,
        across.axis(words.parameter_label(name)),
        up.axis(label),
        lines,
        vertical=marks,
        tooltip=Tooltip(x, rows, shows_x=False),
    )


def profiles_frame(view: StudyView) -> Frame | None:
    if "profiles" not in view.study.tables:
        return None
    (name,), model, units = swept_scales(view), view.options.family, view.units
    station, values = view.study.settings["x"], view.data[name].values
    chosen = evenly_chosen(values.size, _MEMBERS)
    family = view.data[of_model("kw", model)].sel(station=station).values[chosen] * view.kw.factor
    r = view.data.r.values * units.r.factor
    members = [
        # The middle of the colour map stands out on both a light and a dark page.
        Style(number(values[index], 3), to_hex(matplotlib.colormaps["plasma"](0.36 + 0.44 * share)), dash)
        for index, share, dash in zip(chosen, np.linspace(0, 1, chosen.size), _DASHES, strict=False)
    ]
    labels = [f"{words.symbol(name)} = {member.label}" for member in members]
    members[0] = replace(members[0], label=labels[0])  # the legend names the parameter only once
    rows = {f"member{count}": (f"{labels[count]}:", profile) for count, profile in enumerate(family)}
    credit = "" if model == MODEL else f", {styles.MODELS[model].label}"
    return curves_frame(
        f"Profiles at x = {units.x.text(station, 4)}{credit}",
        view.length_axis("r", 0, visible_radius(r, family)),
        Axis(0, round_above(1.02 * family), view.kw.label, factor=view.kw.factor, quantity="kw"),
        [Curve(r, kw, style) for kw, style in zip(family, members, strict=True)],
        tooltip=Tooltip(r, rows),
    )


CHARTS = {
    "sweep-quantity": StudyChart(curves_chart(zoom=None, margin=52), quantity_frame),
    "sweep-profiles": StudyChart(curves_chart(margin=52), profiles_frame),
}
