"""The tornado chart of elasticities, and the map of where one parameter acts."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Boxes, Image, Paths, mirrored
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import bars, words
from wakecore.plots.studies.study_view import StudyChart, StudyView, contours, visible_radius
from wakecore.results.models import MODEL, ROTOR_RADIUS
from wakecore.results.validity import VALIDATED
from wakecore.scenario import PARAMETERS
from wakecore.studies.local import FAINTEST, can_be_zero
from wakecore.studies.quantities import of_model

_OUTLINE = Style("k_w at 10 % of its peak", "#aab2bf", (5, 3), 1.2)
_ZERO = Style("No effect", "#aab2bf", width=1)
_ROTOR = Style("", styles.GREY, width=4)
_LIMIT = Style("Validated: {:g} to {:g} D".format(*VALIDATED), styles.GREY, (1, 4), width=1.5)
# At the wake's edge a tiny k_w changes by large factors, which would leave no colours for the rest.
_COLOURED_PERCENTILE = 90


def by_size(view: StudyView) -> list[str]:
    """The parameters, largest elasticity first."""
    found = view.data.elasticity.sel(quantity=view.quantity)
    order = np.argsort(-np.abs(np.nan_to_num(found.values)).round(6), kind="stable")
    return found.parameter.values[order].tolist()


def mapped_parameter(view: StudyView) -> str:
    """The parameter to map: the chosen one if the study has it, or else the one that sets the mixing."""
    names = view.study.settings["parameters"]
    return next(name for name in (view.options.mapped, "nu_plateau", "ti", *names) if name in names)


def tornado_frame(view: StudyView) -> Frame:
    names = by_size(view)
    found = view.data.sel(quantity=view.quantity, parameter=names)
    values = {model: found[of_model("elasticity", model)].values for model in view.models}
    reach = round_above(*values.values())
    data = bars.frame_data(names, **values) | {
        "bars": Boxes.columns(bars.boxes(values[MODEL], bars.row_bottoms(names) + 0.4, 0.45, bars.BAR)),
        "empirical": bars.empirical_bars({model: values[model] for model in view.models[1:]}, names),
    }
    return Frame(
        f"{view.title}: what moves it",
        Axis(-reach, reach, "Elasticity [% per %]"),
        bars.axis(names),
        data,
        legend=[
            replace(bars.BAR, label=view.style(MODEL).label),
            *(styles.MODELS[model] for model in view.models[1:]),
        ],
        tooltip={model: styles.MODELS[model].label for model in values},
    )


def map_frame(view: StudyView) -> Frame:
    name, units, found = mapped_parameter(view), view.units, view.data
    x, r, kw = found.x.values * units.x.factor, found.r.values * units.r.factor, found.kw.values
    edge = visible_radius(r, np.where(kw > FAINTEST * kw.max(), 1.0, 0.0))
    axes = view.length_axis("x", x[0] - 0.015 * (x[-1] - x[0]), x[-1]), view.length_axis("r", -edge, edge)
    symbol = words.symbol(name)
    if found.kw_derivative.sel(parameter=name).isnull().any():
        return Frame(f"A solve that {symbol} needs has failed", *axes, {})
    bracketed = f"({symbol})" if "/" in symbol else symbol
    if view.options.change == "plain":
        values = found.kw_derivative.sel(parameter=name).values * view.kw.factor
        label, top = f"∂k_w/∂{bracketed}", round_above(values)
    else:
        values = found.kw_sensitivity.sel(parameter=name).values
        label = f"∂ln k_w/∂{'' if can_be_zero(PARAMETERS[name]) else 'ln '}{bracketed}"
        top = round_above(np.nanpercentile(np.abs(values), _COLOURED_PERCENTILE))
    largest, both_sides = np.nanmax(np.abs(values)), mirrored(r, -1)
    remark = "" if largest else ": zero everywhere"
    if largest > top:
        remark = f" (colours stop at ±{number(top)}; values reach {number(largest, 2)})"
    blades = np.array([-1, 1]) * ROTOR_RADIUS * units.r.factor
    marks: list[tuple] = [([0, 0], blades, _ROTOR)] + [
        ([at * units.x.factor] * 2, [-edge, edge], _LIMIT) for at in VALIDATED
    ]
    marks += [(*line.T, _OUTLINE) for line in contours(x, both_sides, mirrored(kw), 0.1 * kw.max())]
    if largest:
        faint = np.isnan(found.kw_sensitivity.sel(parameter=name).values)
        turning = contours(x, both_sides, mirrored(np.where(faint, np.nan, values)), 0)
        marks += [(*line.T, _ZERO) for line in turning]
    return Frame(
        f"Where {symbol} acts: {label}{remark}",
        *axes,
        {"field": Image.columns(x, both_sides, mirrored(values)), "marks": Paths.columns(marks)},
        legend=[_OUTLINE, _ZERO, _LIMIT],
        tooltip={"$x": units.x.label, "$y": units.r.label, "image": label},
        colours=Colours(styles.DIFFERENCE_COLOURS, -top, top),
    )


CHARTS = {
    "local-tornado": StudyChart(bars.CHART, tornado_frame),
    "local-map": StudyChart(Chart((Image("field"), Paths("marks")), hover="field", radial="y"), map_frame),
}
