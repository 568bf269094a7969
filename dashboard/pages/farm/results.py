"""The Farm page's four results: what each is solved for, how urgent it is, and the text of its status.

The farm at its own spacing is solved first, because it is quick. The others follow, and each is kept for as
long as the settings on which it depends stay the same.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from markupsafe import Markup

from dashboard.computation import Computation, Inputs, Value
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


class FarmComputation(Computation[Inputs, Value]):
    """A computation that also holds the inputs that the settings call for, or None if it is not needed."""

    wanted: Inputs | None = None

    def want(self, inputs: Inputs | None) -> None:
        """Record the wanted inputs, and cancel any run that has others."""
        self.wanted = inputs
        if self.requested != inputs:
            self.abandon()

    def inputs_to_run(self) -> Inputs | None:
        """Return the wanted inputs if a run has yet to start for them."""
        return self.wanted if self.wanted is not None and self.needs_run(self.wanted) else None

    def value_so_far(self) -> Value | None:
        """Return the newest value for the wanted inputs, which may be incomplete."""
        return self.result.value if self.result and self.result.inputs == self.wanted else None


class FarmResults:
    """The Farm page's background computations. `changed` is called whenever one of them has news."""

    def __init__(self, changed: Callable[[], object]) -> None:
        self.farm = FarmComputation[FarmCase, SolvedFarm](changed)
        self.search = FarmComputation[SearchInputs, list[FoundSpacing]](changed)
        self.curves = FarmComputation[FarmCase, SpacingCurves](changed)
        self.speeds = FarmComputation[SpeedInputs, SpeedCurves](changed)
        self.by_name: dict[str, FarmComputation[Any, Any]] = {
            "farm": self.farm,
            "search": self.search,
            "curves": self.curves,
            "speeds": self.speeds,
        }

    def solve(self, case: FarmCase | None, settings: FarmState) -> None:
        """Cancel the work that the settings do not need, and start the work that they do.

        `case` is None if the settings describe no valid farm.
        """
        goals = settings.goals()
        if not goals:
            self.search.clear()
        if case is None:
            for computation in self.by_name.values():
                computation.want(None)
            return
        self.farm.want(case)
        self.search.want(SearchInputs(case.without_spacing(), goals) if goals else None)
        self.curves.want(case.without_spacing())
        self.speeds.want(SpeedInputs(case.without_wind(), settings.i_ref or matching_i_ref(case)))

        is_small = sum(map(len, case.lines)) <= _SMALL_FARM
        if self.farm.needs_run(case):
            priority = Priority.QUICK if is_small else Priority.NORMAL
            self.farm.start(case, lambda _: solve_case(case), priority=priority)
        elif self.farm.is_finished(case):
            self._start_the_others(search_priority=Priority.NORMAL if is_small else Priority.LONG)

    def is_pending(self, name: str) -> bool:
        """Return whether a result is being solved, or is waiting for the farm to be solved first."""
        computation = self.by_name[name]
        return computation.running or (self.farm.running and computation.inputs_to_run() is not None)

    def marked_spacing(self) -> float | None:
        """Return the spacing of the farm on show, if the curves on show belong to that farm."""
        farm, curves = self.farm.result, self.curves.result
        if farm and curves and farm.inputs.without_spacing() == curves.inputs:
            return farm.value.spacing
        return None

    def status(self, name: str) -> Markup:
        """Describe one result's progress or error. The class "stale" makes the style sheet dim its plots."""
        computation, shown = self.by_name[name], []
        if error := computation.error_for(computation.wanted):
            shown += [error_note(error), controls.button("again", "Try again", value=name)]
        if computation.is_out_of_date(computation.wanted):
            shown.append(tag("b", "Out of date.", cls="stale"))
        elif computation.result and not computation.result.complete:
            shown.append(tag("b", "Incomplete."))
        if computation.running:
            if place := computation.job.place:
                shown.append(tag("span", queue_text(place)))
            else:
                shown += [tag("span", self._activity(name)), tag("progress", aria_label="Progress")]
            if computation is not self.farm:
                shown.append(controls.button("stop", "Stop", value=name, kind="chip", always=True))
        elif self.is_pending(name):
            shown.append(tag("span", "Waiting for the farm…"))
        elif computation.requested is not None and not (error or computation.is_finished(computation.wanted)):
            restart = controls.button("again", "Start again", value=name, kind="chip")
            shown += [tag("span", "Stopped."), restart]
        return joined(shown)

    def _start_the_others(self, search_priority: Priority) -> None:
        # Each piece of work holds plain values only, so that equal work on other pages shares one run.
        if search := self.search.inputs_to_run():
            self.search.start(
                search,
                lambda report: [find_spacing(search.case, goal, report) for goal in search.goals],
                priority=search_priority,
            )
        if case := self.curves.inputs_to_run():
            self.curves.start(
                case, lambda report: solve_spacings(case, report.preview), priority=Priority.LONG
            )
        if site := self.speeds.inputs_to_run():
            self.speeds.start(
                site,
                lambda report: solve_speeds(site.case, site.i_ref, report.preview),
                priority=Priority.LONG,
            )

    def _activity(self, name: str) -> str:
        if name == "curves":
            curves = self.curves.value_so_far()
            return f"Solving spacing {curves.spacings_solved + 1 if curves else 1} of {len(SPACINGS)}…"
        if name == "speeds":
            speeds = self.speeds.value_so_far()
            return f"Solving wind speed {speeds.speed.size + 1 if speeds else 1} of {SPEEDS.size}…"
        return "Solving the farm…" if name == "farm" else "Searching…"


def error_note(problem: str) -> Markup:
    return tag("span", problem[:1].upper() + problem[1:], cls="note error")
