"""The charts of a sweep over cases alone: a bar and a profile for each."""

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.bars import BARS_CHART, bars_frame
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.studies.study_view import StudyChart, StudyView
from wakecore.plots.studies.sweep import family_frame
from wakecore.studies.quantities import variable_name
from wakecore.studies.series import selected, series_of


def quantity_frame(view: StudyView) -> Frame:
    rows = [selected(view.whole, selection) for selection in view.series]
    values = {}
    for model in view.models:
        name = variable_name(view.quantity, model)
        values[model] = [view.measure.factor * row[name].item() for row in rows]
    names = [view.wording.selection(each) for each in view.series]
    return bars_frame(view.title_of_all, view.measure.label, names, view.bars(values))


def profiles_frame(view: StudyView) -> Frame | None:
    if "profiles" not in view.study.tables:
        return None
    cases = series_of(view.whole, view.study.settings)
    labels = [view.wording.selection(case) for case in cases]
    found = view.whole[variable_name("kw", view.family)].sel(station=view.station)
    family = np.array([found.sel(case).values for case in cases])
    members = [styles.series_style(count, label) for count, label in enumerate(labels)]
    return family_frame(view, view.profiles_title, found[view.across].values, family, members, labels)


CHARTS = {
    "cases-quantity": StudyChart(BARS_CHART, quantity_frame),
    "cases-profiles": StudyChart(Chart(margin=52), profiles_frame),
}
