"""A student's progress, checked against the lessons, which a lecturer may have edited since it was kept."""

from collections.abc import Mapping

from dashboard.pages.learn.experiment import CONTROLS
from dashboard.pages.learn.lessons import Lesson
from dashboard.pages.learn.state import SKIPPED, Attempt, LearnState
from dashboard.state import State
from wakecore.errors import InputError
from wakecore.notes import Note


class Progress:
    """Reads and sets the Attempt of each lesson. One that no longer fits is discarded, with a warning."""

    def __init__(self, state: State, lessons: Mapping[str, Lesson]) -> None:
        self._state, self._page, self._lessons = state, state.page_state(LearnState), lessons
        self._checked: dict[str, Attempt] = {}

    def __getitem__(self, name: str) -> Attempt:
        if self._page.progress is not self._checked:  # it has come from the browser or from a file
            self._discard_misfits()
        return self._checked.get(name, Attempt())

    def __setitem__(self, name: str, attempt: Attempt) -> None:
        if attempt != self[name]:
            self._page.progress = self._checked = self._checked | {name: attempt}

    def _discard_misfits(self) -> None:
        attempts, lessons = self._page.progress, self._lessons
        misfits = [name for name in attempts if name in lessons and not _fits(attempts[name], lessons[name])]
        self._checked = {name: attempt for name, attempt in attempts.items() if name not in misfits}
        self._page.progress = self._checked
        for name in misfits:
            text = f"Your answers to “{lessons[name].title}” could not be restored: the lesson has changed."
            self._state.warn(Note(text, "warning", "lesson.changed"))


def _fits(attempt: Attempt, lesson: Lesson) -> bool:
    if attempt.answer is None:
        return attempt == Attempt()
    if not isinstance(attempt.moved, dict) or not set(attempt.moved) <= set(lesson.controls):
        return False
    try:
        lesson.moved_to({name: CONTROLS[name].checked(value) for name, value in attempt.moved.items()})
    except InputError:
        return False
    return type(attempt.answer) is int and SKIPPED <= attempt.answer < len(lesson.answers)
