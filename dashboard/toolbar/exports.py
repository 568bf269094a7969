"""The Export menu's fields and Python code. Its pictures come from the plots themselves."""

from functools import partial

from dashboard.server.jobs import Job, preload, start_download
from dashboard.state import State
from dashboard.toolbar.layout import field_buttons
from dashboard.widgets.block import Block, Input
from wakecore import Scenario
from wakecore.files import export
from wakecore.files.sheared_export import sheared_bytes


class ExportMenu:
    def __init__(self, state: State, block: Block) -> None:
        self._state, self._block = state, block
        self.job = Job()
        block.on("python", do=lambda _: self._open())
        block.on("field", "rotor_plane", do=self._export_field)

    def show(self) -> None:
        # The code is written when the menu opens, and not at every change.
        self._block.show(fields=field_buttons(self._state.in_shear), python="")

    def _open(self) -> None:
        state = self._state
        if state.open_page.python:
            label, write = state.open_page.python
            self._block.show(python_label=label, python=write())
        else:
            code = export.python_lines(state.exported_case.scenario, in_shear=state.in_shear)
            self._block.show(python_label="Python code that solves it", python=code)
        preload("wakecore.plots.core.render.slide")

    def _export_field(self, chosen: Input) -> None:
        suffix = export.checked_output(f"wake.{chosen.value}")
        scenario, view = self._state.exported_case.scenario, self._state.view
        if not self._state.in_shear:
            name, write = "wake", partial(_field_bytes, scenario, suffix, view.models)
        elif chosen.name == "rotor_plane":
            name, write = "wake-rotor-plane", partial(_plane_bytes, scenario, suffix, view.station)
        else:
            name, write = "wake-vertical-plane", partial(_plane_bytes, scenario, suffix)
        self.job = Job()  # a new one, so that a second export does not cancel the first
        start_download(self.job, self._block, name + suffix, lambda _: write())


def _field_bytes(scenario: Scenario, suffix: str, models: list[str]) -> bytes:
    return export.field_bytes(scenario.solve(), suffix, models)


def _plane_bytes(scenario: Scenario, suffix: str, station: float | None = None) -> bytes:
    """Export the sheared wake's vertical plane through the hub, or its cross-section at a station."""
    sheared = scenario.solve().in_shear()
    if station is None:
        return sheared_bytes(sheared, suffix)
    return sheared_bytes(sheared, suffix, x=[station], y=sheared.y)
