"""What the Learn page keeps: the student's progress in each lesson."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any
from urllib.parse import quote

import param

from dashboard.pages.learn.lessons.library import TOOLS, load_library
from dashboard.persistence.page_state import Codec, PageState, both_axes, kept
from wakecore.plots.lessons.catalogue import PLOTS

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
    """Return the name under which a step's progress is kept. That of the first step is the lesson's own."""
    return f"{lesson}/{index + 1}" if index else lesson


def zoom_key(place: str, plot: str) -> str:
    """Return the name under which a plot's zoom is kept. `place` is a `step_key`, or a tool's name."""
    return f"{quote(place)}.{plot}"


def _personal(parameter: param.Parameter, codec: Codec | None = None) -> Any:
    """Declare a value that links leave out, so that a lesson opens at its question for their readers."""
    return kept(parameter, called="your progress", link=False, personal=True, codec=codec)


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

    progress = _personal(
        param.Parameter({}, doc="An Attempt for each step that was begun, by its `step_key`."),
        Codec(_write, _read),
    )
    open_steps = _personal(
        param.Parameter({}, doc="The index of the step that is open, by the lesson's name."),
        Codec(dict, _read_steps),
    )
    student = _personal(param.String("", doc="The name on saved answers."))

    def zoom_axes(self) -> list[str]:
        plots = {name: tool.plots for name, tool in TOOLS.items()}
        for name, lesson in load_library().lessons.items():
            plots |= {step_key(name, index): step.plots for index, step in enumerate(lesson.steps)}
        return both_axes(
            *(zoom_key(at, name) for at in plots for name in plots[at] if PLOTS[name].chart.zoom)
        )

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        return {"progress": entries["learn"]}
