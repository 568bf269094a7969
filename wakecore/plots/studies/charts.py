"""A study's charts as HoloViews objects, and their caption."""

from collections.abc import Iterable
from typing import Any

import holoviews as hv

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.plots.core.captions import Caption, caption_of
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.render.overlay import to_holoviews, to_layout
from wakecore.plots.studies import case_sweep, grid, local, sobol, sweep, wording
from wakecore.plots.studies.study_view import StudyChart, StudyOptions, StudyView
from wakecore.studies import Study
from wakecore.studies.quantities import STATIONS_DIMENSION
from wakecore.studies.series import Selection, series_of
from wakecore.studies.study import quantity_of, study_metadata

_SIZE = (620, 300)


def study_chart(study: Study, name: str, *, quantity: str | None = None, **options: Any) -> hv.Overlay:
    """Plot one of the charts that `study.plot()` shows.

    Parameters
    ----------
    study : Study
    name : str
        For a sweep of one parameter, "quantity" or "profiles"; of two, "model", "ishihara" or "crespo". For a
        local study, "tornado" or "map". For a Sobol study, "indices", "along" or "band".
    quantity : str, optional
        One of `study.quantities`, by default the first.
    **options
        `family`, the model whose profiles show; `mapped`, the parameter of the map, and `change`,
        "relative" or "plain"; `index`, "total" or "first_order", along x; `empirical`, to add those models to
        the band. `x`, `closure` and `profile` choose a station or a case, by default the first.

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
    """Lay out a study's charts, with a caption under the last. Cases and stations stand side by side."""
    first, charts = _checked_view(study, quantity, {}), dict[str, dict[str, tuple[Chart, Frame]]]()
    for selection in series_of(study.dataset, study.settings, stations=True):
        view = StudyView(study, first.quantity, first.options, selection=selection)
        for name, (each, frame) in _frames(view).items():
            # A chart that does not depend on the selection keeps its title, and so is drawn once.
            charts.setdefault(name, {}).setdefault(frame.title, (each.chart, frame))
    *others, last = [each for versions in charts.values() for each in versions.values()]
    caption = study_caption(first, _charts_of(first).values())
    plots = [
        *(to_holoviews(*each, size=_SIZE) for each in others),
        to_holoviews(*last, notes=caption.lines, size=_SIZE),
    ]
    return to_layout(plots, columns=2 if len(plots) > len(charts) else 1)


def study_caption(view: StudyView, charts: Iterable[StudyChart], *more: str) -> Caption:
    """Build the caption of these charts. Varied parameters get a value only if one draws the base case."""
    study, varied = view.study, tuple(view.study.settings.get("ranges", ()))
    # A caption credits the scenario's model and, if nothing is varied, says whether it extrapolates.
    left_out = ["pitfall."]
    if "closure" not in varied:
        left_out.append("model.own" if varied else "model.")
    draws_scenario = any(chart.draws_scenario for chart in charts)
    if not draws_scenario:
        left_out.append("band.")
    notes = (wording.in_symbols(note) for note in view.notes if not note.code.startswith(tuple(left_out)))
    remarks = [
        *more,
        view.finding,
        wording.method(study),
        *notes,
        wording.other_cases(study),
        view.units.remark,
    ]
    if draws_scenario:
        remarks.append(wording.base_case(study))
    return caption_of(
        study.scenario, *remarks, varied=varied, in_shear=view.in_shear, **study_metadata(study)
    )


def _charts_of(view: StudyView) -> dict[str, StudyChart]:
    if (kind := view.study.settings["study"]) != "sweep":
        return {"local": local.CHARTS, "sobol": sobol.CHARTS}[kind]
    if (count := len(view.axes)) > 2:
        raise InputError(
            f"a sweep of {count} parameters has no chart: select from its dataset, and plot that"
        )
    return (case_sweep.CHARTS, sweep.CHARTS, grid.CHARTS)[count]


def _checked_view(study: Study, quantity: str | None, options: dict[str, Any]) -> StudyView:
    if not isinstance(study, Study):
        raise InputError(f"study must be a Study, got {short_repr(study)}")
    selection = _take_selection(study, options)
    return StudyView(
        study, quantity_of(study, quantity), _checked_options(study, options), selection=selection
    )


def _take_selection(study: Study, options: dict[str, Any]) -> Selection:
    """Remove from `options` those that choose a case or a station, and check them."""
    series, selection = series_of(study.dataset, study.settings, stations=True), {}
    for dimension in series[0]:
        if (name := "x" if dimension == STATIONS_DIMENSION else dimension) in options:
            value, known = options.pop(name), dict.fromkeys(each[dimension] for each in series)
            if value not in list(known):
                raise InputError(f"this study has no {name} = {short_repr(value)}: it has {listed(known)}")
            selection[dimension] = value
    return selection


def _frames(view: StudyView) -> dict[str, tuple[StudyChart, Frame]]:
    """Return each chart that has something to show, with its frame, by its short name."""
    frames = {name: (each, each.frame(view)) for name, each in _charts_of(view).items()}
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
