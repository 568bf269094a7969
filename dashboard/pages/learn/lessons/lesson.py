"""What a lesson consists of: steps, each with its own case, texts and questions. library.py reads them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from dashboard.pages.learn.lessons.controls import CONTROLS, POINT, station_range
from dashboard.pages.learn.lessons.live_numbers import Expression
from dashboard.pages.learn.lessons.live_text import LiveText
from dashboard.pages.learn.lessons.pictures import Pictures
from dashboard.persistence.provenance import public_wake
from dashboard.view import check_station
from wakecore import Scenario, WakecoreError, measured
from wakecore.notes import Note
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.scenario.parameters import Quantity
from wakecore.scenario.station import StationDiagnostics
from wakecore.wakes import WAKE_KINDS


class Answer(NamedTuple):
    """One of the choices of a prediction."""

    text: LiveText
    right: bool
    remark: LiveText


class Expected(NamedTuple):
    """The right answer to a numeric question: a live number, with the controls at the values in `at`."""

    number: Expression | float
    at: dict[str, Any]
    unit: str
    tolerance: float  # in the unit, or as a fraction of the answer if `is_relative`
    is_relative: bool


class Exercise(NamedTuple):
    """A homework question. Without an `expected` number, it takes free text."""

    text: LiveText
    remark: LiveText
    expected: Expected | None


@dataclass(frozen=True, eq=False)
class Step:
    """One screen of a lesson. Without `plots`, it is text alone."""

    title: str
    source: str  # its Markdown
    scenario: Scenario
    point: dict[str, float]  # a value for each of POINT
    public_set: str | None
    controls: tuple[str, ...]
    narrowed: dict[str, tuple[float, float]]  # the sliders that have less than their parameter's range
    stops: dict[str, tuple[Any, ...]]  # the positions of a control on a static page
    plots: tuple[str, ...]
    next_page: str | None
    picture: LiveText
    question: LiveText
    lead_in: LiveText
    answers: tuple[Answer, ...]
    tasks: LiveText
    numbers: LiveText
    explanation: LiveText
    exercises: tuple[Exercise, ...]

    @property
    def start(self) -> dict[str, Any]:
        """The value of each control at the start."""
        values = self.scenario.to_dict() | self.point
        return {name: values[name] for name in self.controls}

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The two ends of each slider."""
        whole = {
            name: station_range(self.scenario) if name == "station" else spec.bounds
            for name in self.controls
            if isinstance(spec := CONTROLS[name], Quantity)
        }
        return whole | self.narrowed

    @property
    def named(self) -> dict[str, tuple[Any, ...]]:
        """The values of each control that the homework asks for."""
        settings = [each.expected.at for each in self.exercises if each.expected]
        return {name: tuple(at[name] for at in settings if name in at) for name in self.controls}

    @property
    def in_shear(self) -> bool:
        """Whether the step shows the wake in a sheared inflow."""
        return any(PLOTS[name].in_shear for name in self.plots)

    def moved_to(self, values: Mapping[str, Any]) -> tuple[Scenario, dict[str, float]]:
        """Return the step's scenario and point, with these controls set to other values."""
        scenario = self.scenario.replace(**{name: values[name] for name in values if name not in POINT})
        point = {name: values.get(name, start) for name, start in self.point.items()}
        check_station(point["station"], scenario)
        return scenario, point

    def case_at(self, values: Mapping[str, Any]) -> StationDiagnostics:
        """Solve the step's case, with these controls set to other values."""
        scenario, point = self.moved_to(values)
        return StationDiagnostics(scenario.solve(), *point.values())

    def opened(self) -> "OpenedStep":
        """Solve the step's case at its start, with the measurements of its public set if they are on disk."""
        step, points, remark = self, None, Note("")
        if self.public_set is not None and self.plots:
            takes_measured = WAKE_KINDS[self.scenario.closure].takes_measured
            try:
                deficit, points = public_wake(self.public_set, with_offset=not takes_measured)
            except WakecoreError:
                remark = Note(_WITHOUT_DATA, code="lesson.without_data")
            else:
                source, taken = measured.PUBLIC_SETS[self.public_set], "points"
                if takes_measured:
                    step = replace(self, scenario=self.scenario.replace(measured_deficit=deficit))
                    taken = "points and deficit"
                remark = Note(f"Measured {taken}: {source.title}. {source.credit}.")
        start = step.case_at({})
        return OpenedStep(step, LessonContext(start, start, self.public_set, points), remark)


_WITHOUT_DATA = (
    "The measured points are not shown, because this public set has not been downloaded. "
    "The deficit follows from the thrust, and any scores are the published ones."
)


class OpenedStep(NamedTuple):
    step: Step  # its scenario has the public set's deficit, if there is one
    start: LessonContext
    remark: Note  # on the source of the measurements

    def right_answer(self, expected: Expected) -> tuple[float, float]:
        """Return the right answer to a numeric question and its tolerance, both in the question's unit."""
        if isinstance(expected.number, Expression):
            value = expected.number.value(replace(self.start, now=self.step.case_at(expected.at)))
            if expected.number.percent:
                value *= 100
        else:
            value = expected.number
        return value, expected.tolerance * abs(value) if expected.is_relative else expected.tolerance


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str
    group: str  # its heading in the list of lessons
    steps: tuple[Step, ...]
    pictures: Pictures
