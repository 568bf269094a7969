"""Sobol indices with their intervals, the same along x, and the band that the ranges put on the profiles."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Boxes, Paths, Readings, separated
from wakecore.plots.core.row import row_chart, row_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.studies import bars, words
from wakecore.plots.studies.study_view import INDICES, StudyChart, StudyView, visible_radius
from wakecore.results.models import MODEL
from wakecore.results.validity import VALIDATED, is_validated
from wakecore.studies.quantities import COMPARED, QUANTITIES, of_model

_BARS = {
    "first_order": (0.66, Style(INDICES["first_order"], styles.BLUE, alpha=0.35, mark="patch")),
    "total": (0.38, Style(INDICES["total"], styles.BLUE, alpha=0.75, mark="patch")),
}
_BAR_HEIGHT = 0.25
# Seven hues and five dashes: no two parameters share both.
_HUES = (styles.RED, "#3f9fb0", "#8b6fe0", styles.YELLOW, styles.PINK, styles.GREY, "#a5754a")
_DASHES = ((), (2, 3), (9, 3), (9, 3, 2, 3), (4, 2))
_INTERVALS = Style("95 % intervals", styles.GREY, width=3, alpha=0.4)
_TURNS = 5
_MEDIAN = Style("Median", styles.BLUE, (3, 3), 1.4)


def by_total(shown: StudyView) -> list[str]:
    return shown.data.parameter.values[np.argsort(-shown.data.total.values, kind="stable")].tolist()


def indices_frame(shown: StudyView) -> Frame:
    names, others = by_total(shown), shown.models[1:]
    found, floors = shown.data.sel(parameter=names), bars.floors(names)
    empirical = {model: found[of_model("total", model)].values for model in others}
    boxes, heights = [], []
    ends: list[tuple[float, float]] = []
    for index, (bottom, style) in _BARS.items():
        boxes += bars.boxes(found[index].values, floors + bottom, _BAR_HEIGHT, style)
        ends += zip(found[f"{index}_low"].values, found[f"{index}_high"].values, strict=True)
        heights += list(floors + bottom + _BAR_HEIGHT / 2)
    data = bars.frame_data(names, **{index: found[index].values for index in INDICES}, **empirical) | {
        "bars": Boxes.columns(boxes),
        "empirical": bars.empirical(empirical, names),
        "whiskers": bars.whiskers(ends, heights, _BAR_HEIGHT / 4),
    }
    totals = {model: replace(styles.MODELS[model], label=f"Total, {model.title()}") for model in others}
    return Frame(
        f"{shown.title}: what spreads it",
        Axis(1.1 * min(np.min(ends), 0), round_above(ends, *empirical.values()), "Share of the variance"),
        bars.axis(names),
        data,
        legend=[*(style for _, style in _BARS.values()), bars.WHISKER, *totals.values()],
        tooltip=INDICES | {model: style.label for model, style in totals.items()},
    )


def along_frame(shown: StudyView) -> Frame:
    index, names, units = shown.options.index, by_total(shown), shown.units
    found, x = shown.data.sel(parameter=names), shown.data.x.values * units.x.factor
    values, low, high = (found[f"{index}{end}_along_x"].values.T for end in ("", "_low", "_high"))
    curves, y = dict(zip(names, values, strict=True)), (1.1 * min(low.min(), 0), round_above(high))
    looks = {
        name: Style(words.symbol(name), _HUES[count % len(_HUES)], _DASHES[count % len(_DASHES)], 2.2)
        for count, name in enumerate(shown.study.settings["ranges"])
    }
    # Overlapping bands would hide each other, so the curves take turns to show an interval.
    turns = [slice(count % _TURNS, None, _TURNS) for count in range(len(names))]
    whiskers = [
        (
            separated([at] * 2 for at in x[turn]),
            separated(zip(low[count, turn], high[count, turn], strict=True)),
            replace(looks[name], dash=(), width=3, alpha=0.4),
        )
        for count, (name, turn) in enumerate(zip(names, turns, strict=True))
    ]
    beyond = [(VALIDATED[1] * units.x.factor, x[-1], *y, styles.NOT_VALIDATED)]
    beyond = [] if is_validated(found.x.values[-1]) else beyond
    return Frame(
        QUANTITIES[shown.quantity].along_x,
        Axis(x[0] - 0.01 * np.ptp(x), x[-1] + 0.01 * np.ptp(x), units.x.label),
        Axis(*y, f"{INDICES[index]} index"),
        {
            "stretches": Boxes.columns(beyond),
            "intervals": Paths.columns(whiskers),
            "curves": Paths.columns([(x, curve, looks[name]) for name, curve in curves.items()]),
            "readings": Readings.columns(x, values[0], **curves),
        },
        legend=[*(looks[name] for name in names), _INTERVALS, *(box[-1] for box in beyond)],
        tooltip={"x": units.x.label} | {name: words.symbol(name) for name in names},
    )


def band_frame(shown: StudyView) -> Frame:
    found, factor = shown.data, shown.kw.factor
    r = found.r.values * shown.units.r.factor
    seen = r <= visible_radius(r, found.kw_p95.values)
    low, median, high = (found[f"kw_p{level}"].values[:, seen] * factor for level in ("05", "50", "95"))
    looks = {model: styles.MODELS[model] for model in COMPARED if shown.options.empirical}
    looks[MODEL] = replace(styles.MODELS[MODEL], label="The scenario")
    curves = {
        model: (found[of_model("kw", model)].values[:, seen] * factor, looks[model])
        for model in COMPARED
        if model in looks
    }
    return row_frame(
        "What the ranges do to the profiles",
        shown.kw.label,
        found.station.values,
        r[seen],
        curves | {"median": (median, _MEDIAN)},
        band=(low, high, "5–95 %"),
        units=shown.units,
    )


_ALONG = (Boxes("stretches"), Paths("intervals"), Paths("curves"), Readings("readings"))
CHARTS = {
    "sobol-indices": StudyChart(bars.CHART, indices_frame),
    "sobol-along": StudyChart(Chart(_ALONG, hover="readings", hover_mode="vline"), along_frame),
    "sobol-band": StudyChart(row_chart(band=True, radial=False), band_frame),
}
