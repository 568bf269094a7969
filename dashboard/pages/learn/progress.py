"""A student's progress, checked against the lessons, which a lecturer may have edited since it was kept."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.lesson import Lesson, Step
from dashboard.pages.learn.state import LONGEST_RESPONSE, SKIPPED, Attempt, LearnState, step_key
from dashboard.state import State
from wakecore.errors import InputError
from wakecore.notes import Note


class Progress:
    """Reads and sets the Attempt of each step. One that no longer fits is discarded, with a warning."""

    def __init__(self, state: State, lessons: Mapping[str, Lesson]) -> None:
        self._state, self._page, self._lessons = state, state.page_state(LearnState), lessons
        self._checked: dict[str, Attempt] = {}

    def attempts(self, name: str) -> list[Attempt]:
        """Return the progress in each step of a lesson."""
        if self._page.progress is not self._checked:  # it has come from the browser or from a file
            self._discard_misfits()
        count = len(self._lessons[name].steps)
        return [self._checked.get(step_key(name, index), Attempt()) for index in range(count)]

    def update(self, name: str, index: int, **changes: Any) -> None:
        before = self.attempts(name)[index]
        if (attempt := replace(before, **changes)) != before:
            self._page.progress = self._checked = self._checked | {step_key(name, index): attempt}

    def is_done(self, name: str) -> bool:
        """Return whether the student has read all of a lesson's explanations."""
        pairs = zip(self.attempts(name), self._lessons[name].steps, strict=True)
        read = [attempt.explained for attempt, step in pairs if step.explanation]
        return bool(read) and all(read)

    def _discard_misfits(self) -> None:
        """Discard the attempts that no step of their lesson fits. Those at other servers' lessons stay."""
        attempts, misfits = self._page.progress, {}
        for key, attempt in attempts.items():
            if lesson := self._lessons.get(name := key.partition("/")[0]):
                steps = {step_key(name, index): step for index, step in enumerate(lesson.steps)}
                if key not in steps or not fits(attempt, steps[key]):
                    misfits[key] = lesson.title
        self._checked = {key: attempt for key, attempt in attempts.items() if key not in misfits}
        self._page.progress = self._checked
        for title in dict.fromkeys(misfits.values()):
            text = f"Your answers to “{title}” could not be restored: the lesson has changed."
            self._state.warn(Note(text, "warning", "lesson.changed"))


def fits(attempt: Attempt, step: Step) -> bool:
    """Return whether a student could have made this attempt at this step."""
    if attempt.answer is None:
        if step.answers:
            return attempt == Attempt()
    elif type(attempt.answer) is not int or not SKIPPED <= attempt.answer < len(step.answers):
        return False
    if not isinstance(attempt.moved, dict) or not set(attempt.moved) <= set(step.controls):
        return False
    try:
        step.moved_to({name: CONTROLS[name].checked(value) for name, value in attempt.moved.items()})
    except InputError:
        return False
    responses = attempt.responses
    return (
        isinstance(attempt.explained, bool)
        and isinstance(responses, list)
        and len(responses) <= len(step.exercises)
        and all(isinstance(text, str) and len(text) <= LONGEST_RESPONSE for text in responses)
    )
