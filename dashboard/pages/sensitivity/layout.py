"""The page itself: the choice of study and of quantity, over the pane of that study."""

from functools import partial

from markupsafe import Markup

from dashboard import controls
from dashboard.binding import change_view
from dashboard.block import Block
from dashboard.markup import joined, note, slot, tag
from dashboard.pages.sensitivity.local import Local
from dashboard.pages.sensitivity.pane import ALWAYS_SAID, Pane
from dashboard.pages.sensitivity.sobol import Sobol
from dashboard.pages.sensitivity.sweeps import OneParameter, TwoParameters
from dashboard.pages.sensitivity.words import in_symbols
from dashboard.state import State
from dashboard.view import VIEW_KEYS
from wakecore.studies.quantities import QUANTITIES

_PANES: dict[str, tuple[str, type[Pane]]] = {
    "sweep": ("Sweep one", OneParameter),
    "grid": ("Sweep two", TwoParameters),
    "local": ("Local", Local),
    "sobol": ("Global and uncertainty", Sobol),
}
_SETTINGS = ("study", "quantity", "station", "radius")


class Sensitivity:
    def __init__(self, state: State) -> None:
        self._state = state
        self.panes: dict[str, Pane] = {}
        self._places = {name: Block(slot("pane")) for name in _PANES}
        self.block = Block(_layout(), slots=self._places)
        self.block.on(*_SETTINGS, do=partial(change_view, state))
        state.follow(self._redraw, page="sensitivity")

    def _redraw(self) -> None:
        view = self._state.view
        self.block.set_values({name: getattr(view, name) for name in _SETTINGS})
        if view.study not in self.panes:
            self.panes[view.study] = _PANES[view.study][1](self._state)
            self._places[view.study].place(pane=self.panes[view.study].block)
        self.panes[view.study].redraw()


def _layout() -> Markup:
    # A menu cannot typeset k_w.
    quantities = {name: quantity.label for name, quantity in QUANTITIES.items()}
    quantities |= {"peak_kw": "Peak added TKE", "point_kw": "Added TKE at the point"}
    top = tag(
        "div",
        controls.segmented("study", "Study", {name: label for name, (label, _) in _PANES.items()}),
        controls.select("quantity", "Quantity", quantities),
        tag("div", *(controls.number(VIEW_KEYS[name]) for name in ("station", "radius")), cls="row"),
        cls="card row top",
    )
    cautions = joined(note(in_symbols(text)) for text in ALWAYS_SAID)
    return tag(
        "div",
        top,
        *(slot(name) for name in _PANES),
        tag("div", tag("h3", "Easy to misread"), cautions, cls="card"),
        cls="sensitivity stack",
    )
