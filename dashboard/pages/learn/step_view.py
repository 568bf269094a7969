"""The part of a step that follows its controls: the sliders, the plots and the explanation's live numbers."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dashboard.pages.learn.experiment import Experiment
from dashboard.pages.learn.lessons.controls import POINT, StepSettings
from dashboard.pages.learn.lessons.lesson import Lesson
from dashboard.pages.learn.state import LearnState, step_key
from dashboard.state import State
from dashboard.widgets.block import Block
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
        page_state: LearnState | None = None,
        moved: Mapping[str, Any] | None = None,
    ) -> None:
        self.step, self.start, _ = lesson.steps[index].opened()
        step = self.step
        scenario, point = step.moved_to(moved or {})
        self.state = State(scenario, StepSettings(**point, seen_from="side" if step.in_shear else "above"))
        numbers = tag("div", step.numbers.template(), cls="learn-numbers")
        self.experiment = Experiment(
            self.state, step.controls, step.plots, numbers, ranges=step.narrowed, in_shear=step.in_shear
        )
        if page_state is not None:
            self.experiment.keep_zoom(page_state, step_key(name, index))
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
        now = self.state.scenario.to_dict() | self.state.view.to_dict()
        return {name: now[name] for name, start in self.step.start.items() if now[name] != start}

    def move_to(self, values: Mapping[str, Any]) -> None:
        """Set these controls, and return the others to their start. Raises InputError for a bad value."""
        scenario, point = self.step.moved_to(values)
        self.state.load(scenario, None, **point)

    def on_release(self, do: Callable[[dict[str, Any]], object]) -> None:
        """Call `do(moved)` after each change of the controls, but not while a slider is dragged."""
        self.state.follow(lambda: self.state.dragging or do(self.moved))

    def _opening_map(self) -> Block:
        """Build the map of the deficit, which stands in for the plots until the prediction is made."""
        if self.step.picture or not (self.step.answers and self.step.plots):
            return Block()
        opening = Experiment(self.state, (), ["wake"])
        opening.draw(self.start)
        return opening.block

    def _draw(self) -> None:
        state, step = self.state, self.step
        case = StationDiagnostics(state.result, *(getattr(state.view, name) for name in POINT))
        context = replace(self.start, now=case)
        self.experiment.draw(context)
        self.experiment.dock.show(**step.numbers.numbers(context))
        self.explanation.show(**step.explanation.numbers(context))
