"""The charts of a Sobol study: its indices, the indices along x, and the percentile band on the profiles."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import Curve, curves_chart, curves_frame
from wakecore.plots.core.layers import Boxes, join_with_gaps
from wakecore.plots.core.row import row_chart, row_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import bars, wording
from wakecore.plots.studies.study_view import BLADE_TIPS, INDICES, StudyChart, StudyView, series_style
from wakecore.results.models import MODEL
from wakecore.results.validity import VALIDATED, is_validated
from wakecore.studies.quantities import OF_THE_TIPS, QUANTITIES, of_model

_BARS = {
    "first_order": (0.66, Style(INDICES["first_order"], styles.BLUE, alpha=0.3, mark="patch")),
    "total": (0.38, Style(INDICES["total"], styles.BLUE, alpha=0.65, mark="patch")),
}
_BAR_HEIGHT = 0.25
_INTERVALS = Style("95 % intervals", styles.GREY, width=2, alpha=0.45)
_BAR_EVERY = 5  # stations between the error bars of one curve
_MEDIAN = Style("Median", styles.BLUE, (3, 3), 1.4)
_SCENARIO = replace(styles.MODELS[MODEL], label="The scenario")


def by_total(view: StudyView) -> list[str]:
    """The parameters, largest total index first."""
    return view.data.parameter.values[np.argsort(-view.data.total.values, kind="stable")].tolist()


def indices_frame(view: StudyView) -> Frame:
    names, others = by_total(view), view.models[1:]
    found, bottoms = view.data.sel(parameter=names), bars.row_bottoms(len(names))
    empirical = {model: found[of_model("total", model)].values for model in others}
    boxes, heights = [], []
    ends: list[tuple[float, float]] = []
    for index, (bottom, style) in _BARS.items():
        boxes += bars.boxes(found[index].values, bottoms + bottom, _BAR_HEIGHT, style)
        ends += zip(found[f"{index}_low"].values, found[f"{index}_high"].values, strict=True)
        heights += list(bottoms + bottom + _BAR_HEIGHT / 2)
    data = bars.frame_data(**{index: found[index].values for index in INDICES}, **empirical) | {
        "bars": Boxes.columns(boxes),
        "empirical": bars.empirical_bars(empirical),
        "whiskers": bars.whiskers(ends, heights, _BAR_HEIGHT / 4),
    }
    totals = {model: replace(bars.style_of(model), label=f"Total, {model.title()}") for model in others}
    return Frame(
        view.with_case(f"{view.title}: Sobol indices"),
        Axis(1.1 * min(np.min(ends), 0), round_above(ends, *empirical.values()), "Share of the variance"),
        bars.axis(map(wording.named, names)),
        data,
        legend=[*(style for _, style in _BARS.values()), bars.WHISKER, *totals.values()],
        tooltip=INDICES | {model: style.label for model, style in totals.items()},
    )


def along_frame(view: StudyView) -> Frame:
    index, names, units = view.options.index, by_total(view), view.units
    found, x = view.data.sel(parameter=names), view.data.x.values * units.x.factor
    values, low, high = (found[f"{index}{end}_along_x"].values.T for end in ("", "_low", "_high"))
    parameter_styles = {
        name: series_style(count, wording.symbol(name))
        for count, name in enumerate(view.data.parameter.values.tolist())
    }
    curves, intervals = [], [Curve([], [], _INTERVALS)]  # the empty one gives the legend its entry
    for count, name in enumerate(names):
        style = parameter_styles[name]
        curves.append(Curve(x, values[count], style, name))
        # Overlapping bands would hide each other, so each curve has error bars at stations of its own.
        at = slice(count % _BAR_EVERY, None, _BAR_EVERY)
        ends = zip(low[count, at], high[count, at], strict=True)
        bar_style = replace(_INTERVALS, label="", colour=style.colour)
        intervals.append(Curve(join_with_gaps([each] * 2 for each in x[at]), join_with_gaps(ends), bar_style))
    not_validated = []
    if not is_validated(found.x.values[-1]):
        not_validated.append((VALIDATED[1] * units.x.factor, x[-1], styles.NOT_VALIDATED))
    return curves_frame(
        view.with_case(f"{QUANTITIES[view.quantity].along_x}: indices along x"),
        view.length_axis("x", x[0] - 0.01 * np.ptp(x), x[-1] + 0.01 * np.ptp(x)),
        Axis(1.1 * min(low.min(), 0), round_above(high), f"{INDICES[index]} index"),
        curves,
        guides=intervals,
        stretches=not_validated,
    )


def band_frame(view: StudyView) -> Frame:
    found, factor = view.data, view.kw.factor
    positions = found[view.across].values * view.units.r.factor
    visible = positions <= view.across_axis(positions, found.kw_p95.values).high
    low, median, high = (found[f"kw_p{level}"].values[:, visible] * factor for level in ("05", "50", "95"))
    curves = {
        model: (found[of_model("kw", model)].values[:, visible] * factor, style)
        for model, style in (styles.MODELS | {MODEL: _SCENARIO}).items()
        if of_model("kw", model) in found and (model == MODEL or view.options.empirical)
    }
    least = min(low.min(), *(values.min() for values, _ in curves.values()))
    is_upright = view.across == "z"
    return row_frame(
        view.with_case("Spread of the profiles, without the model's own error"),
        view.kw.label,
        found.station.values,
        positions[visible],
        curves | {"median": (median, _MEDIAN)},
        band=(low, high, "5–95 % of the samples"),
        bottom=-round_above(least) if is_upright and least < 0 else 0,
        levels=[(z * view.units.r.factor, BLADE_TIPS) for z in OF_THE_TIPS.values()] if is_upright else (),
        r_axis=view.length_axis(view.across, float(positions[0]), float(positions[visible][-1])),
        units=view.units,
    )


CHARTS = {
    "sobol-indices": StudyChart(bars.CHART, indices_frame),
    "sobol-along": StudyChart(curves_chart(), along_frame),
    "sobol-band": StudyChart(row_chart(band=True, radial=False), band_frame, draws_scenario=True),
}
