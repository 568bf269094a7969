"""The charts of a Sobol study: its indices, the indices along x, and the percentile band on the profiles."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.bars import BARS_CHART, Bars, bars_frame
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.row import ROW_CHART, row_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    joined,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import wording
from wakecore.plots.studies.study_view import INDICES, StudyChart, StudyView
from wakecore.results.models import MODEL
from wakecore.results.validity import VALIDATED, is_validated
from wakecore.studies.quantities import QUANTITIES, variable_name

_BAR_ALPHAS = {"first_order": 0.3, "total": 0.65}
_INTERVALS = Style("95 % intervals", styles.GREY, width=2, alpha=0.45)
_BAR_EVERY = 5  # stations between the error bars of one curve
_MEDIAN = Style("Median", styles.BLUE, (3, 3), 1.4)
_SCENARIO = replace(styles.MODELS[MODEL], label="The scenario")


def by_total(view: StudyView) -> list[str]:
    """Return the parameters, largest total index first."""
    return _sorted(view, "parameter").tolist()


def _sorted(view: StudyView, name: str) -> np.ndarray:
    """Return a variable whose last axis is the parameter, in the order of `by_total`."""
    return view.data[name].values[..., np.argsort(-view.data["total"].values, kind="stable")]


def indices_frame(view: StudyView) -> Frame:
    names, series = by_total(view), []
    for index, label in INDICES.items():
        style = Style(label, styles.BLUE, alpha=_BAR_ALPHAS[index])
        intervals = list(zip(_sorted(view, f"{index}_low"), _sorted(view, f"{index}_high"), strict=True))
        series.append(Bars(index, _sorted(view, index), style, thickness=2, intervals=intervals))
    ends = np.ravel([bars.intervals for bars in series])
    empirical = {model: _sorted(view, variable_name("total", model)) for model in view.models[1:]}
    for bars in view.bars(empirical):
        series.append(bars._replace(style=replace(bars.style, label=f"Total, {bars.name.title()}")))
    x_axis = Axis(1.1 * ends.min(initial=0), round_above(ends, *empirical.values()), "Share of the variance")
    rows = [wording.named(name) for name in names]
    return bars_frame(view.with_case(f"{view.title}: Sobol indices"), x_axis, rows, series)


def along_frame(view: StudyView) -> Frame:
    index, names, units = view.options.index, by_total(view), view.units
    stations, declared = view.data.x.values, view.data.parameter.values.tolist()
    x = stations * units.x.factor
    values, low, high = (_sorted(view, f"{index}{end}_along_x").T for end in ("", "_low", "_high"))
    curves, intervals = [], [Curve([], [], _INTERVALS)]  # the empty one gives the legend its entry
    for count, name in enumerate(names):
        style = styles.series_style(declared.index(name), wording.symbol(name))
        curves.append(Curve(x, values[count], style, name))
        # Overlapping bands would hide each other, so each curve has error bars at stations of its own.
        at = slice(count % _BAR_EVERY, None, _BAR_EVERY)
        ends = zip(low[count, at], high[count, at], strict=True)
        bar_style = replace(_INTERVALS, label="", colour=style.colour)
        intervals.append(joined(zip(np.column_stack([x[at], x[at]]), ends, strict=True), bar_style))
    not_validated = []
    if not is_validated(stations[-1]):
        not_validated.append((VALIDATED[1] * units.x.factor, x[-1], styles.NOT_VALIDATED))
    return curves_frame(
        view.with_case(f"{QUANTITIES[view.quantity].along_x}: indices along x"),
        units.x.axis(x[0] - 0.01 * np.ptp(x), x[-1] + 0.01 * np.ptp(x)),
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
        model: (found[variable_name("kw", model)].values[:, visible] * factor, style)
        for model, style in (styles.MODELS | {MODEL: _SCENARIO}).items()
        if variable_name("kw", model) in found and (model == MODEL or view.options.empirical)
    }
    least = min(low.min(), *(values.min() for values, _ in curves.values()))
    return row_frame(
        view.with_case("Spread of the profiles, without the model's own error"),
        view.kw.label,
        found.station.values,
        positions[visible],
        curves | {"median": (median, _MEDIAN)},
        band=(low, high, "5–95 % of the samples"),
        bottom=-round_above(least) if view.across == "z" and least < 0 else 0,
        levels=view.blade_tips(),
        r_axis=getattr(view.units, view.across).axis(positions[0], positions[visible][-1]),
        units=view.units,
    )


CHARTS = {
    "sobol-indices": StudyChart(BARS_CHART, indices_frame),
    "sobol-along": StudyChart(Chart(), along_frame),
    "sobol-band": StudyChart(ROW_CHART, band_frame, draws_scenario=True),
}
