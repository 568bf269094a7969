"""The Sensitivity page: the choice of study and of quantity, above the pane of the chosen study."""

from dashboard.pages.sensitivity.layout import page_html
from dashboard.pages.sensitivity.local import LocalPane
from dashboard.pages.sensitivity.pane import Pane
from dashboard.pages.sensitivity.sobol import SobolPane
from dashboard.pages.sensitivity.state import SensitivityState
from dashboard.pages.sensitivity.sweeps import OneParameter, TwoParameters
from dashboard.state import State
from dashboard.widgets.binding import bind_state
from dashboard.widgets.block import Block
from dashboard.widgets.markup import slot

_PANES = {pane.kind: pane for pane in (OneParameter, TwoParameters, LocalPane, SobolPane)}


class Sensitivity:
    def __init__(self, state: State) -> None:
        self._state = state
        self.panes: dict[str, Pane] = {}  # each is built when it is first chosen
        # With a block for each pane, placing one does not make the browser lay out the others again.
        self._places = {kind: Block(slot("pane")) for kind in _PANES}
        self.block = Block(page_html(), slots=self._places)
        bind_state(self.block, state, "study", "quantity", "station", "radius")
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
        study = self._state.view.study
        self._enable_station()
        if study not in self.panes:
            self.panes[study] = _PANES[study](self._state)
            self._places[study].place(pane=self.panes[study].block)
        self.panes[study].redraw()
