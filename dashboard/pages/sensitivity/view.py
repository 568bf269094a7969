"""The Sensitivity page: the choice of study and of quantity, above the pane of the chosen study."""

from markupsafe import Markup

from dashboard.pages.sensitivity.local import LocalPane
from dashboard.pages.sensitivity.pane import Pane
from dashboard.pages.sensitivity.sobol import SobolPane
from dashboard.pages.sensitivity.state import SensitivityState
from dashboard.pages.sensitivity.sweeps import OneParameter, TwoParameters
from dashboard.state import State
from dashboard.view import VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_state
from dashboard.widgets.block import Block
from dashboard.widgets.markup import slot, tag
from wakecore.studies.quantities import QUANTITIES

_PANES: dict[str, tuple[str, type[Pane]]] = {
    "sweep": ("Sweep one", OneParameter),
    "grid": ("Sweep two", TwoParameters),
    "local": ("Local sensitivity", LocalPane),
    "sobol": ("Sobol and uncertainty", SobolPane),
}
_SETTINGS = ("study", "quantity", "station", "radius")


class Sensitivity:
    def __init__(self, state: State) -> None:
        self._state = state
        self.panes: dict[str, Pane] = {}
        self._places = {name: Block(slot("pane")) for name in _PANES}
        self.block = Block(_layout(), slots=self._places)
        bind_state(self.block, state, *_SETTINGS)
        page_state = state.page_state(SensitivityState)
        self._sweep_form = page_state.sweep
        self._sweep_form.param.watch(lambda _: self._enable_station(), "compare")
        page_state.python = ("Python that repeats the study", self._python)
        state.follow(self._redraw, page="sensitivity")

    def _python(self) -> str:
        result = self.panes[self._state.view.study].run.result
        return result.value.to_python() if result else "# There is no result yet: run the study first."

    def _enable_station(self) -> None:
        is_replaced = self._state.view.study == "sweep" and self._sweep_form.compare == "stations"
        self.block.disabled = {"station": "The list below takes its place."} if is_replaced else {}

    def _redraw(self) -> None:
        view = self._state.view
        self._enable_station()
        if view.study not in self.panes:
            self.panes[view.study] = _PANES[view.study][1](self._state)
            self._places[view.study].place(pane=self.panes[view.study].block)
        self.panes[view.study].redraw()


def _layout() -> Markup:
    # A menu cannot typeset k_w.
    quantities = {name: quantity.label for name, quantity in QUANTITIES.items()}
    quantities |= {"peak_kw": "Peak added turbulence", "point_kw": "Added turbulence at the point"}
    top = tag(
        "div",
        controls.segmented(VIEW_KEYS["study"], "Study", {name: label for name, (label, _) in _PANES.items()}),
        controls.select(VIEW_KEYS["quantity"], "Quantity", quantities),
        *(tag("div", controls.number(VIEW_KEYS[name]), cls=name) for name in ("station", "radius")),
        cls="card row top",
    )
    return tag("div", top, *(slot(name) for name in _PANES), cls="sensitivity stack")
