"""The Data page: a switch between its views, and the steps of a fit from top to bottom."""

from typing import Any

from dashboard.pages.data.cards.checks import CheckCard
from dashboard.pages.data.cards.fit import FitCard
from dashboard.pages.data.cards.opening import OpeningPicture
from dashboard.pages.data.cards.plots import PlotsCard
from dashboard.pages.data.cards.scoreboard import ScoreboardView
from dashboard.pages.data.cards.scores import scores_card
from dashboard.pages.data.cards.source import SourceCard
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.vertical.view import VerticalView
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.controls import segmented
from dashboard.widgets.markup import part, slot, tag

# Shown in place of the steps, by the value of DataState.view. Each takes the controller, and has a `block`.
_OTHER_VIEWS = {"scoreboard": ScoreboardView, "vertical": VerticalView}


class DataPage:
    """The Data page. `views` holds the opening picture and the other views, each built when first shown."""

    def __init__(self, state: State) -> None:
        self.data = data = DataController(state)
        self.source, self.checks = SourceCard(data), CheckCard(data)
        self.fit, self.plots = FitCard(data), PlotsCard(data)
        self.views: dict[str, Any] = {}
        self._placed = ""
        self._holder = Block(slot("view"), slots={"view": Block()})
        slots = {
            "source": self.source.block,
            "checks": self.checks.block,
            "fit": self.fit.block,
            "plots": self.plots.block,
            "view": self._holder,
        }
        content = (
            tag("div", segmented(data.stored.param.view), cls="switch"),
            part("showing", hidden=True),  # tells the style sheet which view to show
            slot("source"),
            tag("div", slot("checks"), slot("fit"), slot("plots"), part("scores"), cls="steps stack"),
            slot("view"),
        )
        self.block = Block(tag("div", *content, cls="data stack"), slots=slots)
        self.block.bind(data.stored, "view")
        data.stored.param.watch(lambda _: self._redraw(), "view")
        data.restore()
        data.follow(self._redraw)

    def _redraw(self) -> None:
        data, showing = self.data, self.data.stored.view
        if showing not in _OTHER_VIEWS:
            showing = "steps" if data.dataset else "opening"
        if showing not in ("steps", self._placed):
            if showing not in self.views:
                self.views[showing] = (
                    OpeningPicture() if showing == "opening" else _OTHER_VIEWS[showing](data)
                )
            self._placed = showing
            self._holder.place(view=self.views[showing].block)
        data.stored.hides_sidebar = showing != "steps"
        self.block.show(
            showing=tag("span", cls=f"shows-{showing}"),
            scores=scores_card(data.fit, data.fit_inputs()) if data.fit else "",
        )
