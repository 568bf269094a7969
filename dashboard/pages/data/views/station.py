"""One station in detail: the TKE budget, the normal stresses, and the dissipation that a probe measured."""

from functools import partial

import numpy as np

from dashboard.pages.data.controller import DataController
from dashboard.pages.data.views.comparison import shared_legend
from dashboard.pages.data.views.probe import ProbeForm
from dashboard.widgets.block import Block
from dashboard.widgets.controls import select
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag
from wakecore.plots.core.units import number
from wakecore.plots.measured.comparison import Comparison
from wakecore.plots.measured.station import STATION_CHART, STATION_PLOTS, station_frames


class StationView:
    def __init__(self, data: DataController) -> None:
        self._data, self._choice = data, data.stored.station
        self.plots = {name: LivePlot(STATION_CHART, f"data_{name}") for name in STATION_PLOTS}
        self.probe = ProbeForm(data)
        content = (
            part("choices", cls="row"),
            part("legend", cls="legend"),
            tag("div", *map(slot, self.plots), tag("div", slot("probe")), cls="grid"),
            part("notes"),
        )
        self.block = Block(
            tag("div", *content, cls="data-station stack"), slots={**self.plots, "probe": self.probe.block}
        )
        self.block.bind(self._choice, prefix="budget_")
        self._choice.param.watch(lambda *_: data.changed(), ["x", "case"])

    def draw(self, comparison: Comparison, *, dragging: bool) -> None:
        if dragging:  # The model's budget is too slow to follow a drag, so it waits for the release.
            return
        assert self._data.analysis is not None
        wake, budget = comparison.wake, self._data.analysis.derivation.budget
        index = int(np.abs(wake.x - self._choice.x).argmin())
        case = self._choice.case if self._choice.case in comparison.cases else "in_use"
        frames = station_frames(wake, budget, index, comparison.cases[case][0], self.probe.point())
        listed, legend = shared_legend([frames["model_budget"], frames["budget"]])
        for name, frame in frames.items():
            caption = comparison.data_caption if name == "budget" else partial(comparison.caption, case)
            self.plots[name].draw(frame, caption=caption, listed=listed)

        stations = {repr(x): f"{number(x, 4)} D" for x in wake.x.tolist()}
        models = {name: style.label for name, (_, style) in comparison.cases.items()}
        menus = [
            select(self._choice.param.x, options=stations, prefix="budget_"),
            select(self._choice.param.case, options=models, prefix="budget_"),
        ]
        self.block.show(legend=legend, choices=joined(menus), notes=joined(map(note, budget.notes)))
        self.block.set_values({"budget_x": list(stations)[index], "budget_case": case})
