"""What the Learn page keeps: the student's progress in each lesson."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import param

from dashboard.persistence.page_state import Codec, PageState, kept

SKIPPED = -1


@dataclass(frozen=True)
class Attempt:
    """The progress in one lesson."""

    answer: int | None = None  # the index of the prediction, SKIPPED, or None before one is made
    explained: bool = False  # whether the explanation has been opened
    moved: dict[str, Any] = field(default_factory=dict)  # the controls that are not at their starting value


def _write(attempts: Mapping[str, Attempt]) -> dict[str, Any]:
    return {name: asdict(attempt) for name, attempt in attempts.items()}


def _read(stored: Any) -> dict[str, Attempt]:
    return {name: Attempt(**entry) for name, entry in stored.items()}


class LearnState(PageState):
    page = "learn"

    # Not in links, so that a lesson opens at its question for whoever is sent one.
    progress = kept(
        param.Parameter({}, doc="An Attempt for each lesson that was begun, by its name in links."),
        called="your answers",
        link=False,
        personal=True,
        codec=Codec(_write, _read),
    )

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return {"progress": entries["learn"]}
