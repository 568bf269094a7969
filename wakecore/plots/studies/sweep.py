"""A sweep of one parameter: the quantity against it, and a family of profiles."""

from dataclasses import replace

import matplotlib
import numpy as np
from matplotlib.colors import to_hex

from wakecore.plots.core import styles
from wakecore.plots.core.captions import stated
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Dots, Line, Paths, Readings
from wakecore.plots.core.row import evenly_chosen
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import words
from wakecore.plots.studies.study_view import AxisScale, StudyChart, StudyView, swept_scales, visible_radius
from wakecore.results.models import MODEL
from wakecore.scenario import value_marks
from wakecore.studies.quantities import COMPARED, of_model
from wakecore.studies.ranges import value_of

SCENARIO = replace(styles.STATION, label="The scenario")
_MEMBERS = 6
_DASHES = [(2, 2), (4, 3), (8, 3), (9, 3, 2, 3), (16, 3), ()]
_LOG_RATIOS = (12, 1e5)  # between these, the smaller values can be read only on a logarithmic axis


def quantity_frame(shown: StudyView) -> Frame:
    ((name, across),) = swept_scales(shown).items()
    values, value = shown.data[name].values, value_of(shown.study.scenario, name)
    curves = {
        model: shown.data[of_model(shown.quantity, model)].values * shown.measure.factor
        for model in shown.models
    }
    least, most = np.nanmin(list(curves.values())), np.nanmax(list(curves.values()))
    if _LOG_RATIOS[0] * least < most < _LOG_RATIOS[1] * least:
        up, label = AxisScale(least / 1.3, most * 1.3, True), f"{shown.measure.label}, logarithmic"
    else:
        up, label = AxisScale(0, round_above(1.02 * most), False), shown.measure.label
    x, y_axis = across.place(values), up.axis(label)
    data = {model: Line.columns(x, up.place(curve)) for model, curve in curves.items()}
    data["solved"] = data[MODEL]
    data["readings"] = Readings.columns(x, up.place(curves[MODEL]), value=values, **curves)
    legend = [shown.style(model) for model in curves]
    if across.low <= value <= across.high:
        data["scenario"] = Line.columns(across.place([value] * 2), y_axis[:2])
        legend.append(replace(SCENARIO, label=stated(name, value, value_marks(shown.study.scenario))))
    return Frame(
        shown.title,
        across.axis(words.parameter_label(name)),
        y_axis,
        data,
        legend=legend,
        tooltip={"value": words.symbol(name)} | {model: styles.MODELS[model].label for model in curves},
    )


def profiles_frame(shown: StudyView) -> Frame | None:
    if "profiles" not in shown.study.tables:
        return None
    (name,), model, units = swept_scales(shown), shown.options.family, shown.units
    station, values = shown.study.settings["x"], shown.data[name].values
    chosen = evenly_chosen(values.size, _MEMBERS)
    family = shown.data[of_model("kw", model)].sel(station=station).values[chosen] * shown.kw.factor
    r = shown.data.r.values * units.r.factor
    members = [
        # The middle of the colour map stands out on both a light and a dark page.
        Style(number(values[index], 3), to_hex(matplotlib.colormaps["plasma"](0.36 + 0.44 * share)), dash)
        for index, share, dash in zip(chosen, np.linspace(0, 1, chosen.size), _DASHES, strict=False)
    ]
    readings = {f"member{count}": profile for count, profile in enumerate(family)}
    named = [f"{words.symbol(name)} = {member.label}" for member in members]
    credit = "" if model == MODEL else f", {styles.MODELS[model].label}"
    return Frame(
        f"Profiles at x = {units.x.text(station, 4)}{credit}",
        Axis(0, visible_radius(r, family), units.r.label),
        Axis(0, round_above(1.02 * family), shown.kw.label),
        {
            "family": Paths.columns([(r, kw, style) for kw, style in zip(family, members, strict=True)]),
            "readings": Readings.columns(r, np.nan_to_num(family).max(axis=0), **readings),
        },
        legend=[replace(members[0], label=named[0]), *members[1:]],
        tooltip={"x": units.r.label}
        | {column: f"{label}:" for column, label in zip(readings, named, strict=True)},
    )


CHARTS = {
    "sweep-quantity": StudyChart(
        Chart(
            (
                Line("scenario", SCENARIO),
                *(Line(model, styles.MODELS[model]) for model in reversed(COMPARED)),
                Dots("solved", Style("", styles.BLUE, width=6, mark="dot")),
                Readings("readings"),
            ),
            hover="readings",
            hover_mode="vline",
            zoom=None,
            margin=52,
        ),
        quantity_frame,
    ),
    "sweep-profiles": StudyChart(
        Chart((Paths("family"), Readings("readings")), hover="readings", hover_mode="vline", margin=52),
        profiles_frame,
    ),
}
