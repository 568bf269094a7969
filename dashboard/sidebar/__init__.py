"""The scenario's controls, which all pages share. The main ones are in view, and the rest fold away."""

from markupsafe import Markup

from dashboard.server.jobs import Job, Priority, queue_text
from dashboard.sidebar import layout, notes
from dashboard.sidebar.presets import nearest_preset
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_state
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import joined, tag, typeset
from wakecore import InputError, Scenario
from wakecore.scenario import PARAMETERS, kind_of, without_effect_on_kw
from wakecore.scenario.nearest import NearestPrescribed, nearest_prescribed
from wakecore.wakes import WAKE_KINDS


class Sidebar:
    def __init__(self, state: State) -> None:
        self._state = state
        self.job = Job()  # the search for the hand-set values that come nearest to a prediction
        self._nearest: NearestPrescribed | None = None
        self.block = block = Block(layout.layout())
        bind_state(block, state, *PARAMETERS)
        block.on(PARAMETERS["closure"], do=self._choose_kind)
        block.on("preset", do=lambda chosen: state.load(Scenario.preset(chosen.value)))
        block.on("reset", do=lambda _: state.reset())
        block.on("drop_measured", do=self._drop_measured)
        block.on("by_hand", do=lambda _: self._find_nearest())
        # A job that finished after a change of the scenario would overwrite that change.
        state.param.watch(lambda _: self.job.cancel(), "scenario")
        state.follow(self._show)

    def _choose_kind(self, chosen: Input) -> None:
        state = self._state
        if state.scenario.measured_deficit and not WAKE_KINDS[chosen.value].takes_measured:
            raise InputError(
                "a prediction makes its own deficit, and this case has a measured one. Pin the case if you "
                "want it back, and then remove the measured wake among the controls, or keep only its points."
            )
        state.load(state.scenario.replace(closure=chosen.value), state.points)

    def _drop_measured(self, chosen: Input) -> None:
        points = self._state.points if chosen.value == "deficit" else None
        self._state.load(self._state.scenario.replace(measured_deficit=None), points)

    def _find_nearest(self) -> None:
        def take(nearest: NearestPrescribed) -> None:
            self._nearest = nearest
            self._state.load(nearest.scenario, self._state.points)

        def fail(text: str) -> None:
            self._show()
            self.block.notify(text, "error")

        predicted = self._state.scenario
        self.job.start(
            lambda _: nearest_prescribed(predicted),
            then=take,
            failed=fail,
            waiting=lambda _: self._show(),
            priority=Priority.NORMAL,
        )
        self._show()

    def _show(self) -> None:
        # A note that came or went during a drag would move the slider under the pointer.
        if self._state.dragging:
            return
        scenario = self._state.scenario
        preset, changed = nearest_preset(scenario)
        self.block.set_values({"preset": "" if changed or scenario.measured_deficit else preset})
        self.block.show(
            closure=self._on_prediction(),
            **notes.parts(self._state),
            **layout.movable_controls(without_effect_on_kw(scenario)),
        )

    def _on_prediction(self) -> Markup:
        """Offer to set a prediction by hand or, once that is done, say how near it came."""
        scenario = self._state.scenario
        if self._nearest is not None and not scenario.changes(self._nearest.scenario):
            return tag("p", typeset(str(self._nearest)), cls="note info", role="status")
        if not kind_of(scenario).predicts:
            return Markup()
        action = controls.button(
            "by_hand",
            "Finding the nearest values…" if self.job.running else "Set by hand from this prediction",
            title="Gives the hand-set controls the values that come nearest to this prediction",
        )
        queue = tag("p", queue_text(self.job.place), cls="hint", role="status") if self.job.place else None
        return joined([notes.tested_ranges(scenario), action, queue])
