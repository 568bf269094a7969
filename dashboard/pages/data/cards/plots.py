"""Step 4, Plots: one of three sets of plots, with the fit and the sidebar's model over the data."""

from markupsafe import Markup

from dashboard.pages.data.cards.parts import data_label, heading
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.views.closures import ClosuresView
from dashboard.pages.data.views.comparison import comparison_of
from dashboard.pages.data.views.profiles import ProfilesView
from dashboard.pages.data.views.station import StationView
from dashboard.widgets.block import Block
from dashboard.widgets.controls import segmented
from dashboard.widgets.markup import note, part, slot, tag, typeset
from wakecore import WakecoreError
from wakecore.plots.measured.comparison import Comparison
from wakecore.scenario import model_notes

View = ProfilesView | ClosuresView | StationView
_VIEWS: dict[str, type[View]] = {"profiles": ProfilesView, "closures": ClosuresView, "station": StationView}


class PlotsCard:
    def __init__(self, data: DataController) -> None:
        self._data = data
        self.views: dict[str, View] = {}  # each is built when it is first chosen
        self._placed: View | None = None
        self._holder = Block(slot("view"), slots={"view": Block()})
        choice = segmented(data.stored.param.look)
        top = tag("div", heading(4, "Plots"), choice, part("remark", cls="grow"), cls="row")
        self.block = Block(
            tag("section", top, slot("view"), cls="card stack data-plots", aria_label="Plots of the data"),
            slots={"view": self._holder},
        )
        self.block.bind(data.stored, "look")
        data.stored.param.watch(lambda _: self._redraw(), "look")
        data.follow(self._redraw, drags=True)

    def _redraw(self) -> None:
        data, look = self._data, self._data.stored.look
        self.block.disabled = {} if data.analysis else {"look": "Read some data first."}
        if data.analysis is None:
            self.block.show(remark=tag("p", "The data show here, beside the sidebar’s model.", cls="hint"))
            return
        if look not in self.views:
            self.views[look] = _VIEWS[look](data)
            for plot in self.views[look].plots.values():
                plot.keep_zoom(data.stored)
        view = self.views[look]
        try:
            comparison = comparison_of(data.analysis, data.drawn_fit, data.state.scenario)
            view.draw(comparison, dragging=data.state.dragging)
        except WakecoreError as error:
            self.block.show(remark=note(f"The plots are out of date: {error}", "error"))
        else:
            self.block.show(remark=self._remark(comparison))
        if view is not self._placed:
            self._placed = view
            self._holder.place(view=view.block)

    def _remark(self, comparison: Comparison) -> Markup:
        data, cases = self._data, [case for case, _ in comparison.cases.values()]
        sentences: list[str] = list(dict.fromkeys(text for case in cases for text in model_notes(case)))
        if any(case.measured_deficit for case in cases):
            sentences.insert(0, "The paper’s model finds k_w from the measured deficit.")
        if data.fit is not data.drawn_fit:
            sentences.insert(0, "The fit is not drawn, because the data have changed since.")
        return tag("p", data_label(data), typeset(" ".join(sentences)), cls="hint")
