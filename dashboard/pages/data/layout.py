"""The cards of the Data page, and the choice of plots."""

from dashboard.pages.data.checking import CheckCard
from dashboard.pages.data.closures_view import ClosuresView
from dashboard.pages.data.drawing import Comparison
from dashboard.pages.data.fitting import FitCard
from dashboard.pages.data.keeping import Keeping
from dashboard.pages.data.pieces import heading
from dashboard.pages.data.profiles_view import ProfilesView
from dashboard.pages.data.scores import scoreboard_card, wake_card
from dashboard.pages.data.source import SourceCard
from dashboard.pages.data.station_view import StationView
from dashboard.pages.data.workbench import Workbench
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.controls import segmented
from dashboard.widgets.markup import note, part, slot, tag, typeset
from wakecore import WakecoreError

Plots = ProfilesView | ClosuresView | StationView


class DataPage:
    def __init__(self, state: State) -> None:
        self.bench = bench = Workbench(state)
        self.source, self.checking, self.fitting = SourceCard(bench), CheckCard(bench), FitCard(bench)
        self.views: dict[str, Plots] = {}
        self._placed = ""
        self._holder = Block(slot("view"), slots={"view": Block()})
        top = tag(
            "div", heading(4, "Look"), segmented(bench.param.look), part("remark", cls="grow"), cls="row"
        )
        plots = tag("section", top, slot("view"), cls="card stack", aria_label="Plots of the data")
        cards = {"source": self.source.block, "check": self.checking.block, "fit": self.fitting.block}
        self.block = Block(
            tag("div", *map(slot, cards), plots, part("scores"), scoreboard_card(), cls="data stack"),
            slots=cards | {"view": self._holder},
        )
        self.block.bind(bench, "look")
        bench.follow(self._redraw)
        self._keeping = Keeping(bench)

    def _new_view(self) -> Plots:
        if self.bench.look == "station":
            return StationView(self.bench.state.work, self._redraw)
        return ProfilesView() if self.bench.look == "profiles" else ClosuresView()

    def _redraw(self) -> None:
        bench = self.bench
        self.block.disabled = {} if bench.analysis else {"look": "Read some data first."}
        self.block.show(scores=wake_card(bench.fit.scores) if bench.fit else "")
        if bench.analysis is None:
            self.block.show(remark=tag("p", "The data show here, beside the sidebar’s model.", cls="hint"))
            return
        if bench.look not in self.views:  # each is built when it is first chosen
            self.views[bench.look] = self._new_view()
        view = self.views[bench.look]
        try:
            comparison = Comparison.of(bench)
            view.draw(comparison)
        except WakecoreError as error:
            self.block.show(remark=note(f"The plots are out of date: {error}", "error"))
        else:
            self.block.show(remark=tag("p", typeset(comparison.remark()), cls="hint"))
        if self._placed != bench.look:
            self._placed = bench.look
            self._holder.place(view=view.block)
