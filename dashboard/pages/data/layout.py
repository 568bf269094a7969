"""The cards of the Data page, and the choice of plots."""

from collections.abc import Callable

import panel as pn

from dashboard.block import Block, Input
from dashboard.controls import segmented
from dashboard.markup import note, part, slot, tag
from dashboard.pages.data.closures_view import ClosuresView
from dashboard.pages.data.drawing import Scene
from dashboard.pages.data.fitting import FitCard
from dashboard.pages.data.pieces import heading
from dashboard.pages.data.profiles_view import ProfilesView
from dashboard.pages.data.scores import scoreboard_card
from dashboard.pages.data.session import Session
from dashboard.pages.data.source import SourceCard
from dashboard.pages.data.station_view import StationView
from dashboard.state import State
from wakecore.errors import WakecoreError, unknown_name

View = ProfilesView | ClosuresView | StationView
_VIEWS = {"profiles": "Profiles", "closures": "Closures along x", "station": "Budget and stresses"}


class DataPage:
    def __init__(self, state: State) -> None:
        self.session = session = Session(state)
        self.source, self.fitting = SourceCard(session), FitCard(session)
        self.views: dict[str, View] = {}
        self._chosen, self._placed = "profiles", ""
        self._holder = Block(slot("view"), slots={"view": Block()})
        top = tag(
            "div",
            heading(3, "Look"),
            segmented("look", "Plots", _VIEWS),
            part("remark", cls="grow"),
            cls="row",
        )
        plots = tag("section", top, slot("view"), cls="card stack", aria_label="Plots of the data")
        self.block = Block(
            tag("div", slot("source"), slot("fit"), plots, scoreboard_card(), cls="data stack"),
            slots={"source": self.source.block, "fit": self.fitting.block, "view": self._holder},
        )
        self.block.on("look", do=self._choose)
        session.follow(self._redraw)
        if pn.state.curdoc is not None and pn.state.curdoc.session_context is not None:
            pn.state.on_session_destroyed(lambda _: session.abandon())

    def _choose(self, got: Input) -> None:
        if got.value not in _VIEWS:
            raise unknown_name("view", got.value, _VIEWS)
        self._chosen = got.value
        self._redraw()

    def _redraw(self) -> None:
        session = self.session
        self.block.set_values({"look": self._chosen})
        self.block.disabled = {} if session.analysis else {"look": "Read some data first."}
        if session.analysis is None:
            self.block.show(
                remark=tag("p", "The data show here, beside the closures in the sidebar.", cls="hint")
            )
            return
        view = self._view()
        try:
            view.draw(Scene.of(session))
        except WakecoreError as error:
            self.block.show(remark=note(f"The plots are out of date: {error}", "error"))
        else:
            self.block.show(remark=tag("p", "The model's curves use the measured deficit.", cls="hint"))
        if self._placed != self._chosen:
            self._placed = self._chosen
            self._holder.place(view=view.block)

    def _view(self) -> View:
        """Each is built when it is first chosen."""
        makers: dict[str, Callable[[], View]] = {
            "profiles": ProfilesView,
            "closures": ClosuresView,
            "station": lambda: StationView(self._redraw),
        }
        if self._chosen not in self.views:
            self.views[self._chosen] = makers[self._chosen]()
        return self.views[self._chosen]
