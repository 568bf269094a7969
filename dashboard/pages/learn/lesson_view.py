"""A lesson on the live page: its worksheet, the step that is open, and the keeping of a student's work."""

import json
from dataclasses import replace
from typing import Any

from dashboard.pages.learn.lessons.lesson import Lesson
from dashboard.pages.learn.progress import Progress, fits
from dashboard.pages.learn.state import Attempt, LearnState
from dashboard.pages.learn.step_view import StepView
from dashboard.pages.learn.worksheet import worksheet_block
from dashboard.persistence.page_state import PageState
from dashboard.state import State
from dashboard.widgets.block import Input
from wakecore import InputError


class LessonView:
    """One lesson on the live page. `following` and `focus` are as for `worksheet_block`."""

    def __init__(
        self, state: State, name: str, lesson: Lesson, progress: Progress, following: str, *, focus: bool
    ) -> None:
        self._state, self._name, self._lesson, self._progress = state, name, lesson, progress
        self._page = state.page_state(LearnState)
        self.block = worksheet_block(name, lesson, following, focus=focus)
        self.block.on("attempt", do=self._take_attempt)
        self.block.on("again", do=lambda _: self._reset_controls())
        self.block.on("restart", do=lambda _: self._restart())
        self.block.on("explore", do=lambda _: self._explore())
        self.block.on("lesson", do=lambda chosen: state.set_view(lesson=chosen.value))
        self.block.on("page", do=lambda _: self._open_next_page())
        index = self._page.open_steps.get(name, 0)
        self._open_step(index if index < len(lesson.steps) else 0)
        self._send_attempt()

    def _open_step(self, index: int) -> None:
        moved = self._progress.attempts(self._name)[index].moved
        self.step_view = StepView(self._name, self._lesson, index, self._page, moved)
        self._index = index
        self.step_view.on_release(lambda moved: self._progress.update(self._name, index, moved=moved))
        self.block.place(**self.step_view.slots)

    def _send_attempt(self) -> None:
        steps = [
            {"answer": each.answer, "explained": each.explained, "responses": each.responses}
            for each in self._progress.attempts(self._name)
        ]
        self.block.set_values(
            {"attempt": {"step": self._index, "student": self._page.student, "steps": steps}}
        )

    def _take_attempt(self, sent: Input) -> None:
        index, student, attempts = self._read_attempt(sent.value)
        for step, attempt in enumerate(attempts):
            self._progress.update(
                self._name,
                step,
                answer=attempt.answer,
                explained=attempt.explained,
                responses=attempt.responses,
            )
        self._page.student = student
        if index != self._index:
            self._page.open_steps = self._page.open_steps | {self._name: index}
            self._open_step(index)
        self._send_attempt()

    def _read_attempt(self, text: str) -> tuple[int, str, list[Attempt]]:
        """Read what the script sent: the open step, the student's name and each step's answers."""
        steps = self._lesson.steps
        try:
            sent: Any = json.loads(text)
            index, student = range(len(steps)).index(sent["step"]), sent["student"][:100] + ""
            attempts = [replace(Attempt(**each), moved={}) for each in sent["steps"]]
            if all(fits(attempt, step) for attempt, step in zip(attempts, steps, strict=True)):
                return index, student, attempts
        except (ValueError, TypeError, KeyError):
            pass
        raise InputError("these answers do not belong to this lesson: reload the page")

    def _reset_controls(self) -> None:
        self.step_view.move_to({})
        self.step_view.experiment.unzoom()

    def _restart(self) -> None:
        for index in range(len(self._lesson.steps)):
            self._progress.update(self._name, index, moved={})
        self._reset_controls()

    def _explore(self) -> None:
        scenario, view = self.step_view.state.scenario, self.step_view.state.view
        points = self.step_view.start.points
        self._state.load(scenario, points, page="explore", station=view.station, seen_from=view.seen_from)

    def _open_next_page(self) -> None:
        step = self.step_view.step
        if step.next_page == "data" and step.public_set is not None:
            _choose_public_set(self._state.page_state_named("data"), step.public_set)
        self._state.set_view(page=step.next_page)


def _choose_public_set(data: PageState, name: str) -> None:
    """Have the Data page open a public set, as a link would. A user's own files are never replaced."""
    wake, upload = data.fields["data.wake"], data.fields["data.upload"]
    if upload.value is None and wake.value != name:
        for field in data.fields.values():
            if field.kept.replaced_with == "wake":
                field.set(field.default)
        wake.set(name)
        data.param.trigger("restored")
