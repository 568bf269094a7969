"""The part of a step that follows its controls: the sliders, the plots and the explanation's live numbers."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dashboard.pages.learn.experiment import POINT, Experiment, narrowed_control
from dashboard.pages.learn.lesson import Lesson
from dashboard.pages.learn.state import step_key
from dashboard.persistence.page_state import PageState
from dashboard.state import State
from dashboard.view import View
from dashboard.widgets.binding import bind_scenario
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import tag
from wakecore.scenario.station import StationDiagnostics


class StepView:
    """The blocks of one step, in `slots`. The worksheet hides those that the student should not see yet.

    The step has its own `state`, so that it neither follows nor changes the sidebar's scenario. The plots'
    zoom is kept in `page_state`. `moved` sets the controls that do not begin at their starting values.
    """

    def __init__(
        self,
        name: str,
        lesson: Lesson,
        index: int,
        page_state: PageState | None = None,
        moved: Mapping[str, Any] | None = None,
    ) -> None:
        self.step, self.start, _ = lesson.steps[index].opened()
        step = self.step
        scenario, point = step.moved_to(moved or {})
        self._delta = point.pop("delta")
        self.state = State(scenario, self._view(point))
        numbers = tag("div", step.numbers.template(), cls="learn-numbers")
        self.experiment = Experiment(
            step.controls, step.plots, self._move_point, numbers, ranges=step.narrowed, in_shear=step.in_shear
        )
        if page_state is not None:
            self.experiment.keep_zoom(page_state, step_key(name, index))
        parameters = [name for name in step.controls if name not in POINT]
        bind_scenario(self.experiment.dock, self.state, parameters)
        self.experiment.dock.on(
            *(narrowed_control(name, step.narrowed) for name in parameters), do=self._change
        )
        # A block of its own, so that a slider's step sends only numbers, and no text or picture.
        self.explanation = Block(tag("div", step.explanation.template(), cls="learn-prose bare"))
        self.slots = {
            "dock": self.experiment.dock,
            "plots": self.experiment.block,
            "opening": self._opening_map(),
            "explanation": self.explanation,
        }
        self.state.follow(self._draw)

    @property
    def moved(self) -> dict[str, Any]:
        """The controls that are not at their starting values."""
        view = self.state.view
        point = {"station": view.station, "radius": view.radius, "delta": self._delta}
        now = self.state.scenario.to_dict() | point
        return {name: now[name] for name, start in self.step.start.items() if now[name] != start}

    def move_to(self, values: Mapping[str, Any]) -> None:
        """Set these controls, and return the others to their start. Raises InputError for a bad value."""
        scenario, point = self.step.moved_to(values)
        result, self._delta = scenario.solve(), point.pop("delta")
        self.state.param.update(scenario=scenario, result=result, view=self._view(point), dragging=False)

    def on_release(self, do: Callable[[dict[str, Any]], object]) -> None:
        """Call `do(moved)` after each change of the controls, but not while a slider is dragged."""
        self.state.follow(lambda: self.state.dragging or do(self.moved))

    def _view(self, point: Mapping[str, float]) -> View:
        return View(**point, seen_from="side" if self.step.in_shear else "above")

    def _opening_map(self) -> Block:
        """The map of the deficit, which stands in for the plots until the prediction is made."""
        if self.step.picture or not (self.step.answers and self.step.plots):
            return Block()
        opening = Experiment((), ["wake"], lambda **_: None)
        opening.draw(self.start, dragging=False)
        return opening.block

    def _draw(self) -> None:
        state, step = self.state, self.step
        case = StationDiagnostics(state.result, state.view.station, state.view.radius, self._delta)
        context = replace(self.start, now=case)
        self.experiment.draw(context, dragging=state.dragging)
        self.experiment.dock.show(**step.numbers.numbers(context))
        self.explanation.show(**step.explanation.numbers(context))

    def _change(self, moved: Input) -> None:
        self.state.change(dragging=moved.dragging, **{moved.name: moved.value})

    def _move_point(self, *, dragging: bool, **point: float) -> None:
        self._delta = point.pop("delta", self._delta)
        self.state.set_view(dragging=dragging, **point)
