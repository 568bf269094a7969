"""What the Learn page keeps: the student's progress in each lesson."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import param

from dashboard.persistence.page_state import Codec, PageState, kept

SKIPPED = -1
LONGEST_RESPONSE = 4000  # characters


@dataclass(frozen=True)
class Attempt:
    """The progress in one step of a lesson."""

    answer: int | None = None  # the index of the prediction, SKIPPED, or None before one is made
    explained: bool = False  # whether the explanation has been opened
    moved: dict[str, Any] = field(default_factory=dict)  # the controls that are not at their starting value
    responses: list[str] = field(default_factory=list)  # what was typed for each homework question


def step_key(lesson: str, index: int) -> str:
    """The name under which a step's progress is kept. That of the first step is the lesson's own."""
    return f"{lesson}/{index + 1}" if index else lesson


def _write(attempts: Mapping[str, Attempt]) -> dict[str, Any]:
    entries = {name: asdict(attempt) for name, attempt in attempts.items()}
    for entry in entries.values():
        if not entry["responses"]:
            del entry["responses"]
    return entries


def _read(stored: Any) -> dict[str, Attempt]:
    return {name: Attempt(**entry) for name, entry in stored.items()}


def _read_steps(stored: Any) -> dict[str, int]:
    return {name: max(0, int(index)) for name, index in stored.items()}


class LearnState(PageState):
    page = "learn"

    # Not in links, so that a lesson opens at its question for whoever is sent one.
    progress = kept(
        param.Parameter({}, doc="An Attempt for each step that was begun, by its `step_key`."),
        called="your answers",
        link=False,
        personal=True,
        codec=Codec(_write, _read),
    )
    open_steps = kept(
        param.Parameter({}, doc="The index of the step that is open, by the lesson's name."),
        called="your answers",
        link=False,
        personal=True,
        codec=Codec(dict, _read_steps),
    )
    student = kept(
        param.String("", doc="The name on saved answers."), called="your answers", link=False, personal=True
    )

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return {"progress": entries["learn"]}
