"""A study's charts as HoloViews objects, and their caption."""

from collections.abc import Iterable
from typing import Any

import holoviews as hv

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.plots.core.captions import Caption, caption_of
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.rendering import to_holoviews, to_layout
from wakecore.plots.studies import grid, local, sobol, sweep, words
from wakecore.plots.studies.study_view import StudyChart, StudyOptions, StudyView
from wakecore.studies import Study
from wakecore.studies.quantities import checked_quantity

_SIZE = (620, 300)


def study_chart(study: Study, name: str, *, quantity: str | None = None, **options: Any) -> hv.Overlay:
    """One of the charts that `study.plot()` shows.

    Parameters
    ----------
    study : Study
    name : str
        For a sweep of one parameter, "quantity" or "profiles"; of two, "model", "ishihara" or "crespo". For a
        local study, "tornado" or "map". For a Sobol study, "indices", "along" or "band".
    quantity : str, optional
        By default "peak_kw", or the one that a Sobol study was run for.
    **options
        `family`, the model whose profiles show; `mapped`, the parameter of the map, and `change`,
        "relative" or "plain"; `index`, "total" or "first_order", along x; `empirical`, to add those models to
        the band.

    Returns
    -------
    holoviews.Overlay
        With lengths in D, and k_w in U0².
    """
    view = _checked_view(study, quantity, options)
    frames = _frames(view)
    if name not in frames:
        raise unknown_name("chart", name, frames)
    each, frame = frames[name]
    return to_holoviews(each.chart, frame, notes=study_caption(view, [each]).lines, size=_SIZE)


def study_layout(study: Study, quantity: str | None = None) -> hv.Layout:
    """All of a study's charts, with one caption under the last."""
    view = _checked_view(study, quantity, {})
    *others, last = [(each.chart, frame) for each, frame in _frames(view).values()]
    caption = study_caption(view, _charts_of(study).values())
    plots = [to_holoviews(*each, size=_SIZE) for each in others]
    return to_layout([*plots, to_holoviews(*last, notes=caption.lines, size=_SIZE)])


def study_caption(view: StudyView, charts: Iterable[StudyChart], *more: str) -> Caption:
    """The caption of these charts. It gives varied parameters a value only if a chart draws the base case."""
    study = view.study
    about = {**study.settings, "solves": study.solves, "failed": study.failed, "notes": study.notes}
    remarks = [*more, *words.remarks(study), view.units.remark]
    if any(chart.draws_scenario for chart in charts):
        remarks.append(words.base_case(study))
    return caption_of(study.scenario, *remarks, varied=tuple(study.settings.get("ranges", ())), **about)


def _charts_of(study: Study) -> dict[str, StudyChart]:
    if study.settings["study"] != "sweep":
        return {"local": local.CHARTS, "sobol": sobol.CHARTS}[study.settings["study"]]
    if (count := len(study.settings["ranges"])) > 2:
        raise InputError(
            f"a sweep of {count} parameters has no chart: select from its dataset, and plot that"
        )
    return sweep.CHARTS if count == 1 else grid.CHARTS


def _checked_view(study: Study, quantity: str | None, options: dict[str, Any]) -> StudyView:
    if not isinstance(study, Study):
        raise InputError(f"study must be a Study, got {short_repr(study)}")
    asked = checked_quantity(study.settings.get("quantity", "peak_kw") if quantity is None else quantity)
    view = StudyView(study, asked, _checked_options(study, options))
    if view.quantity != asked:
        raise InputError(f"this Sobol study is of {view.quantity}: run another with quantity={asked!r}")
    return view


def _frames(view: StudyView) -> dict[str, tuple[StudyChart, Frame]]:
    """Each chart that has something to show, with its frame, by its short name."""
    frames = {name: (each, each.frame(view)) for name, each in _charts_of(view.study).items()}
    return {name.partition("-")[2]: (each, frame) for name, (each, frame) in frames.items() if frame}


def _checked_options(study: Study, options: dict[str, Any]) -> StudyOptions:
    known = {
        name: getattr(spec, "objects", (False, True)) for name, spec in StudyOptions.param.objects().items()
    }
    known["mapped"] = study.settings.get("parameters", ())
    del known["name"]
    for name, value in options.items():
        if name not in known:
            raise unknown_name("option", name, known)
        if value not in known[name]:
            raise unknown_name(f"value of {name},", value, map(str, known[name]))
    return StudyOptions(**options)
