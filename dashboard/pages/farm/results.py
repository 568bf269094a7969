"""The Farm page's four results: what each is solved for, how urgent it is, and the text of its status.

The farm at its own spacing is solved first, because it is quick. The others follow, and each is kept for as
long as the settings on which it depends stay the same.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from markupsafe import Markup

from dashboard.computation import Computation
from dashboard.pages.farm.state import FarmState
from dashboard.server.jobs import Priority, queue_text
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag
from wakecore.farm.cases import FarmCase
from wakecore.farm.comparison import SpeedCurves
from wakecore.farm.snapshot import SolvedFarm, solve_case
from wakecore.farm.spacing import SPACINGS, FoundSpacing, Goal, SpacingCurves, find_spacing, solve_spacings
from wakecore.farm.speeds import SPEEDS, matching_i_ref, solve_speeds

_SMALL_FARM = 30  # turbines, which take well under a second


class SearchInputs(NamedTuple):
    case: FarmCase  # without its spacing
    goals: tuple[Goal, ...]


class SpeedInputs(NamedTuple):
    case: FarmCase  # without its wind
    i_ref: float


class FarmResults:
    """The Farm page's four background computations.

    `wanted` holds the inputs that each should have for the current settings, or None if it is not needed.
    """

    def __init__(self, changed: Callable[[], object]) -> None:
        self.farm = Computation[FarmCase, SolvedFarm](changed)
        self.search = Computation[SearchInputs, list[FoundSpacing]](changed)
        self.curves = Computation[FarmCase, SpacingCurves](changed)
        self.speeds = Computation[SpeedInputs, SpeedCurves](changed)
        self.by_name: dict[str, Computation[Any, Any]] = {
            "farm": self.farm,
            "search": self.search,
            "curves": self.curves,
            "speeds": self.speeds,
        }
        self.wanted: dict[str, Any] = dict.fromkeys(self.by_name)

    def solve(self, case: FarmCase | None, settings: FarmState) -> None:
        """Cancel the work that the settings do not need, and start the work that they do."""
        self.wanted = dict.fromkeys(self.by_name)
        if case is not None:
            unspaced, goals = case.without_spacing(), settings.goals()
            self.wanted = {
                "farm": case,
                "search": SearchInputs(unspaced, goals) if goals else None,
                "curves": unspaced,
                "speeds": SpeedInputs(case.without_wind(), settings.i_ref or matching_i_ref(case)),
            }
        for name, computation in self.by_name.items():
            if computation.requested != self.wanted[name]:
                computation.abandon()
        if not settings.goals():
            self.search.clear()
        if case is None:
            return
        is_small = sum(map(len, case.lines)) <= _SMALL_FARM
        if self.farm.needs_run(case):
            priority = Priority.QUICK if is_small else Priority.NORMAL
            self.farm.start(case, lambda _: solve_case(case), priority=priority)
        elif self.farm.is_finished(case):
            self._start_the_others(search_priority=Priority.NORMAL if is_small else Priority.LONG)

    def is_pending(self, name: str) -> bool:
        """Whether this result is being solved, or is waiting for the farm to be solved first."""
        computation, inputs = self.by_name[name], self.wanted[name]
        return computation.running or (
            self.farm.running and inputs is not None and computation.needs_run(inputs)
        )

    def status(self, name: str) -> Markup:
        """Describe one result's progress or error. The class "stale" makes the style sheet dim its plots."""
        computation, inputs = self.by_name[name], self.wanted[name]
        result, shown = computation.result, []
        if error := computation.error_for(inputs):
            shown += [error_note(error), controls.button("again", "Try again", value=name)]
        if computation.is_out_of_date(inputs):
            shown.append(tag("b", "Out of date.", cls="stale"))
        elif result is not None and not result.complete:
            shown.append(tag("b", "Incomplete."))
        if computation.running:
            if place := computation.job.place:
                shown.append(tag("span", queue_text(place)))
            else:
                shown += [tag("span", self._activity(name)), tag("progress", aria_label="Progress")]
            if computation is not self.farm:
                shown.append(controls.button("stop", "Stop", value=name, kind="chip", always=True))
        elif computation.requested is not None and not (error or computation.is_finished(inputs)):
            shown += [
                tag("span", "Stopped."),
                controls.button("again", "Start again", value=name, kind="chip"),
            ]
        return joined(shown)

    def _start_the_others(self, search_priority: Priority) -> None:
        search, unspaced, speeds = (self.wanted[name] for name in ("search", "curves", "speeds"))
        # Each piece of work holds plain values only, so that equal work on other pages shares one run.
        if search is not None and self.search.needs_run(search):
            goals = search.goals
            self.search.start(
                search,
                lambda report: [find_spacing(unspaced, goal, report) for goal in goals],
                priority=search_priority,
            )
        if self.curves.needs_run(unspaced):
            self.curves.start(
                unspaced, lambda report: solve_spacings(unspaced, report.preview), priority=Priority.LONG
            )
        if self.speeds.needs_run(speeds):
            windless, i_ref = speeds
            self.speeds.start(
                speeds, lambda report: solve_speeds(windless, i_ref, report.preview), priority=Priority.LONG
            )

    def _activity(self, name: str) -> str:
        result = self.by_name[name].result
        so_far = result.value if result and result.inputs == self.wanted[name] else None
        if name == "curves":
            return f"Solving spacing {so_far.spacings_solved + 1 if so_far else 1} of {len(SPACINGS)}…"
        if name == "speeds":
            return f"Solving wind speed {so_far.speed.size + 1 if so_far else 1} of {SPEEDS.size}…"
        return "Solving the farm…" if name == "farm" else "Searching…"


def error_note(problem: str) -> Markup:
    return tag("span", problem[:1].upper() + problem[1:], cls="note error")
