"""The cards of the Data page, from top to bottom."""

from dashboard.pages.data.cards.checks import CheckCard
from dashboard.pages.data.cards.fit import FitCard
from dashboard.pages.data.cards.plots import PlotsCard
from dashboard.pages.data.cards.scoreboard import scoreboard_card
from dashboard.pages.data.cards.scores import scores_card
from dashboard.pages.data.cards.source import SourceCard
from dashboard.pages.data.controller import DataController
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.markup import part, slot, tag


class DataPage:
    def __init__(self, state: State) -> None:
        self.data = data = DataController(state)
        self.source, self.checks = SourceCard(data), CheckCard(data)
        self.fit, self.plots = FitCard(data), PlotsCard(data)
        cards = {
            "source": self.source.block,
            "checks": self.checks.block,
            "fit": self.fit.block,
            "plots": self.plots.block,
        }
        # The style sheet hides the steps while the part "opened" is empty.
        steps = tag("div", slot("checks"), slot("fit"), slot("plots"), part("scores"), cls="steps stack")
        self.block = Block(
            tag(
                "div", slot("source"), part("opened", hidden=True), steps, scoreboard_card(), cls="data stack"
            ),
            slots=cards,
        )
        data.follow(self._redraw)
        data.restore()

    def _redraw(self) -> None:
        data = self.data
        self.block.show(
            opened="yes" if data.dataset else "",
            scores=scores_card(data.fit, data.fit_inputs()) if data.fit else "",
        )
