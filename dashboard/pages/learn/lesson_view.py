"""One lesson: a question, a prediction, an experiment, and only then the explanation."""

import re
from dataclasses import replace

from markupsafe import Markup

from dashboard.pages.learn.experiment import Experiment, marked_values
from dashboard.pages.learn.lessons import Answer, Lesson
from dashboard.pages.learn.progress import Progress
from dashboard.pages.learn.state import SKIPPED, LearnState
from dashboard.persistence.provenance import public_wake
from dashboard.state import State
from dashboard.view import PAGES, View
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_scenario
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import joined, note, part, slot, tag
from wakecore import InputError, Scenario, WakecoreError, measured
from wakecore.files.points import MeasuredPoints
from wakecore.plots.lessons.context import LessonContext
from wakecore.scenario import PARAMETERS
from wakecore.scenario.station import StationDiagnostics
from wakecore.wakes import CLOSURES


class LessonView:
    """Shows one lesson. It has its own scenario, so that it neither follows nor changes the sidebar's.

    With `focus`, its title takes the keyboard focus, because the button that opened the lesson is gone.
    """

    def __init__(
        self, state: State, name: str, lesson: Lesson, progress: Progress, following: str, *, focus: bool
    ) -> None:
        scenario, points, remark = _with_data(lesson)
        self._lesson = lesson = replace(lesson, scenario=scenario)
        self._page_state, self._name, self._progress, self._following = state, name, progress, following
        start = StationDiagnostics(scenario.solve(), *lesson.point.values())
        self._start = LessonContext(start, start, lesson.public_set, points)
        scenario, point = lesson.moved_to(progress[name].moved)
        self._delta = point.pop("delta")
        self._own = State(scenario, View(**point))

        numbers = tag("div", lesson.numbers.template(), cls="learn-numbers")
        readout = tag("div", numbers, part("verdict"), cls="learn-readout")
        page = state.page_state(LearnState)
        self.experiment = Experiment(page, name, lesson.controls, self._move, readout)
        bind_scenario(self.experiment.dock, self._own, set(lesson.controls) & set(PARAMETERS))
        # A block of its own, so that a slider's step sends only numbers, and no text or picture.
        self.explanation = Block(
            tag(
                "article", part("heading"),
                tag("div", lesson.explanation.template(), cls="learn-explanation"),
                part("ending", cls="row"), marked_values(lesson.scenario), cls="learn-prose card",
            )
        )  # fmt: skip
        self.block = Block(
            _layout(lesson, self._start, remark, focus=focus),
            slots={
                "dock": self.experiment.dock,
                "plots": self.experiment.block,
                "explanation": self.explanation,
            },
        )
        self.block.on("answer", do=self._answer)
        self.block.on("again", do=lambda _: self._start_again())
        self.explanation.on("explain", do=self._explain)
        self.explanation.on("explore", do=lambda _: self._explore())
        self.explanation.on("lesson", do=lambda chosen: state.set_view(lesson=chosen.value))
        self.explanation.on("page", do=lambda _: state.set_view(page=lesson.next_page))
        self._set_plots()
        self._show_steps()
        self._own.follow(self._show_numbers)

    def _set_plots(self) -> None:
        """Show the lesson's plots, or before the prediction only its picture or the map of the deficit."""
        if self._progress[self._name].answer is not None:
            self.experiment.show_plots(self._lesson.plots)
        elif picture := self._lesson.picture.render(self._start):
            self.experiment.block.place(plots=Block(tag("div", picture, cls="learn-prose card beside")))
        else:
            self.experiment.show_plots(["wake"])

    def _show_numbers(self) -> None:
        own, lesson, attempt = self._own, self._lesson, self._progress[self._name]
        context = replace(
            self._start, now=StationDiagnostics(own.result, own.view.station, own.view.radius, self._delta)
        )
        self.experiment.draw(context, dragging=own.dragging)
        if attempt.answer is not None:
            self.experiment.dock.show(**lesson.numbers.numbers(context))
        if attempt.explained:
            self.explanation.show(**lesson.explanation.numbers(context))
        if not own.dragging:
            self._progress[self._name] = replace(attempt, moved=self._moved(context.now))

    def _moved(self, case: StationDiagnostics) -> dict[str, object]:
        lesson = self._lesson
        now = case.scenario.to_dict() | {"station": case.x, "radius": case.r, "delta": case.delta}
        start = lesson.scenario.to_dict() | lesson.point
        return {name: now[name] for name in lesson.controls if now[name] != start[name]}

    def _show_steps(self, *, reveal: str = "") -> None:
        def heading(text: str, step: str) -> Markup:
            return tag("h3", text, data_reveal=step == reveal, tabindex=-1)

        attempt = self._progress[self._name]
        again = tag("div", controls.button("again", "Reset the controls", resets=True), cls="row")
        tasks = [heading("3. Try it", "tasks"), self._lesson.tasks.render(self._start), again]
        self.block.show(
            answers=self._answers(), experiment=joined(tasks) if attempt.answer is not None else ""
        )
        if attempt.explained:
            self.explanation.show(heading=heading("4. Explanation", "explanation"), ending=self._ending())
            self.experiment.dock.show(verdict=self._verdict())
        elif attempt.answer is not None:
            self.explanation.show(ending=controls.button("explain", "Show the explanation", kind="primary"))

    def _move(self, *, dragging: bool, **point: float) -> None:
        self._delta = point.pop("delta", self._delta)
        self._own.set_view(dragging=dragging, **point)

    def _answer(self, chosen: Input) -> None:
        if chosen.value not in map(str, range(SKIPPED, len(self._lesson.answers))):
            raise InputError("this lesson has no such prediction")
        before = self._progress[self._name]
        self._progress[self._name] = replace(before, answer=int(chosen.value))
        self._show_steps(reveal="tasks")
        if before.answer is None:
            self._set_plots()
            self._show_numbers()

    def _explain(self, _: Input) -> None:
        self._progress[self._name] = replace(self._progress[self._name], explained=True)
        self._show_steps(reveal="explanation")
        self._show_numbers()

    def _start_again(self) -> None:
        self._own.load(self._lesson.scenario)
        self._move(dragging=False, **self._lesson.point)
        self.experiment.unzoom()

    def _explore(self) -> None:
        self._page_state.load(self._own.scenario, page="explore", points=self._start.points)
        self._page_state.set_view(station=self._own.view.station)

    def _answers(self) -> Markup:
        choices = joined(self._choice(index, answer) for index, answer in enumerate(self._lesson.answers))
        if self._progress[self._name].answer is not None:
            return choices
        return choices + controls.button(
            "answer", "Go on without a prediction", value=str(SKIPPED), kind="quiet"
        )

    def _choice(self, index: int, answer: Answer) -> Markup:
        attempt = self._progress[self._name]
        chosen, text = index == attempt.answer, answer.text.render(self._start)
        letter = tag("b", _letter(index))
        if not attempt.explained:
            return tag(
                "button", letter, tag("span", text), type="button", data_name="answer", value=index,
                aria_pressed=str(chosen).lower(), cls="learn-answer",
            )  # fmt: skip
        verdict = ("✓ Right" if answer.right else "✗ Not so") + (": your prediction." if chosen else ".")
        remark = tag("small", tag("strong", verdict), " ", answer.remark.render(self._start))
        shown = remark if chosen or answer.right else None
        kind = "right" if answer.right else "wrong" if chosen else "idle"
        return tag("div", letter, tag("span", text, shown), cls=f"learn-answer {kind}")

    def _verdict(self) -> Markup:
        """The line beside the controls that says whether the prediction was right."""
        chosen, answers = self._progress[self._name].answer, self._lesson.answers
        right = [index for index, answer in enumerate(answers) if answer.right]
        index = chosen if chosen in right else right[0]
        if chosen is None or chosen == SKIPPED:
            words, kind = "The answer is", ""
        else:
            words, kind = (
                ("✓ Yes,", "right") if chosen == index else (f"✗ Not {_letter(chosen)}, but", "wrong")
            )
        text = Markup(re.sub("<img [^>]*>", "", answers[index].text.render(self._start)))
        return tag("p", tag("strong", f"{words} {_letter(index)}:"), " ", text, cls=f"learn-verdict {kind}")

    def _ending(self) -> Markup:
        page, following = self._lesson.next_page, self._following
        onward = controls.button(
            "lesson", "Next lesson" if following else "All lessons", value=following, always=True,
            kind="" if page else "primary",
        )  # fmt: skip
        explore = controls.button(
            "explore", "Open this case in Explore", title="It replaces the scenario there"
        )
        other_page = (
            controls.button("page", f"Go on to {PAGES[page]}", kind="primary", always=True) if page else None
        )
        return joined([other_page, onward, explore])


def _letter(index: int) -> str:
    return chr(ord("A") + index % 26)


def _with_data(lesson: Lesson) -> tuple[Scenario, MeasuredPoints | None, Markup]:
    """Load the lesson's public set. Returns the scenario, the measured points, and a note on their source."""
    scenario = lesson.scenario
    if lesson.public_set is None:
        return scenario, None, Markup()
    try:
        deficit, points = public_wake(lesson.public_set)
    except WakecoreError:
        remark = (
            "The measurements could not be read from this computer, so the deficit follows "
            "from the thrust. The scores are the published ones. The Data page can fetch the sets."
        )
        return scenario, None, note(remark)
    source, taken = measured.PUBLIC_SETS[lesson.public_set], "points"
    if CLOSURES[scenario.closure].takes_measured:
        scenario, taken = scenario.replace(measured_deficit=deficit), "points and deficit"
    return scenario, points, note(f"Measured {taken}: {source.title}. {source.credit}.")


def _layout(lesson: Lesson, start: LessonContext, remark: Markup, *, focus: bool) -> Markup:
    picture = lesson.picture.render(start)
    text = tag(
        "article", tag("h2", lesson.title, data_reveal=focus, tabindex=-1),
        tag("div", picture, cls="learn-picture") if picture else None,
        tag("h3", "1. Question"), lesson.question.render(start),
        tag("h3", "2. Your prediction"), lesson.lead_in.render(start), part("answers", cls="learn-answers"),
        part("experiment"), remark, cls="learn-prose card",
    )  # fmt: skip
    side = tag("div", slot("dock"), slot("plots"), cls="learn-side")
    return tag(
        "div", tag("div", text, side, slot("explanation"), cls="learn-spread lesson"), cls="learn-frame"
    )
