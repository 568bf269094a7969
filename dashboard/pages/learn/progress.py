"""How far one visitor has come in each lesson. The browser keeps it, and nothing is collected."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from dashboard.pages.learn.lessons import Lesson
from dashboard.pages.learn.stage import CONTROLS
from dashboard.persistence.page_state import Work
from wakecore.errors import InputError

SKIPPED = -1


@dataclass(frozen=True)
class Attempt:
    answer: int | None = None
    explained: bool = False
    moved: dict[str, Any] = field(default_factory=dict)  # the controls that are not at their start


class Attempts:
    """`restored` is called if the browser's copy arrives after this was made."""

    def __init__(self, work: Work, lessons: Mapping[str, Lesson], restored: Callable[[], object]) -> None:
        self._lessons = lessons
        self._attempts: dict[str, Attempt] = {}
        self._restored: Callable[[], object] = lambda: None
        self._save = work.keep("learn", self._restore)
        self._restored = restored

    def __getitem__(self, name: str) -> Attempt:
        return self._attempts.get(name, Attempt())

    def __setitem__(self, name: str, attempt: Attempt) -> None:
        if attempt != self[name]:
            self._attempts[name] = attempt
            self._save({key: asdict(each) for key, each in self._attempts.items()})

    def _restore(self, kept: Any) -> None:
        attempts = {name: Attempt(**entry) for name, entry in kept.items() if name in self._lessons}
        self._attempts = {name: each for name, each in attempts.items() if _fits(each, self._lessons[name])}
        self._restored()
        if changed := [self._lessons[name].title for name in attempts if name not in self._attempts]:
            raise InputError(f"it no longer fits the lesson “{'” or “'.join(changed)}”")


def _fits(attempt: Attempt, lesson: Lesson) -> bool:
    """A lecturer may have edited the lesson since."""
    if attempt.answer is None:
        return attempt == Attempt()
    if not set(attempt.moved) <= set(lesson.controls):
        return False
    try:
        lesson.moved_to({name: CONTROLS[name].checked(value) for name, value in attempt.moved.items()})
    except InputError:
        return False
    return type(attempt.answer) is int and SKIPPED <= attempt.answer < len(lesson.answers)
