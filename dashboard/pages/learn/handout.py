"""A lesson as a printed handout. What has the class "key" is printed only in the version with answers."""

from collections.abc import Sequence

from markupsafe import Markup

from dashboard.pages.learn.experiment import marked_values, notes_on_model
from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.lesson import Exercise, Expected, Lesson, OpenedStep, Step
from dashboard.paths import ASSETS
from dashboard.widgets.markup import joined, tag, typeset
from wakecore.plots.core.captions import choice_label
from wakecore.plots.core.units import number


def handout(lesson: Lesson, steps: Sequence[OpenedStep]) -> Markup:
    """Build the handout as a <template>, which the worksheet's script shows while the page is printed."""
    style = tag("style", Markup((ASSETS / "lessons" / "handout.css").read_text(encoding="utf-8")))
    blanks = tag("p", tag("span", "Name"), tag("span", "Date"), cls="blanks unanswered")
    title = tag("h1", lesson.title, tag("small", "With answers", cls="key"))
    sections = (
        tag("section", tag("h2", step_heading(index, each.step)) if len(steps) > 1 else None, _step(each))
        for index, each in enumerate(steps)
    )
    return tag("template", style, tag("article", title, blanks, *sections))


def step_heading(index: int, step: Step) -> str:
    return f"Step {index + 1}: {step.title}" if step.title else f"Step {index + 1}"


def choice_letter(index: int) -> str:
    return chr(ord("A") + index % 26)


def tolerance_in_words(expected: Expected) -> str:
    if expected.is_relative:
        return f"to within {100 * expected.tolerance:g} % of the value"
    unit = "percentage points" if expected.unit == "%" else expected.unit
    return f"to within ±{expected.tolerance:g} {unit}".strip()


def _step(opened: OpenedStep) -> Markup:
    step, start, remark = opened
    pieces = [step.picture.render(start)]
    if step.answers:
        choices = (
            tag(
                "li",
                tag("span", tag("span", "✓", cls="key") if answer.right else None, cls="box"),
                tag(
                    "div", tag("b", choice_letter(index)), " ", answer.text.render(start),
                    tag("div", answer.remark.render(start), cls="key remark"),
                ),
            )
            for index, answer in enumerate(step.answers)
        )  # fmt: skip
        pieces += [tag("h3", "Question"), step.question.render(start), tag("h3", "Your prediction")]
        pieces += [step.lead_in.render(start), tag("ul", *choices, cls="choices")]
    else:
        pieces.append(step.question.render(start))
    if step.tasks:
        pieces += [tag("h3", "Try it"), step.tasks.render(start)]
    if step.controls:
        settings = ", ".join(_setting(name, value) for name, value in step.start.items())
        pieces.append(tag("p", typeset(f"The controls start at: {settings}."), cls="hint"))
    if step.explanation:
        at_start = "Highlighted numbers are those at the start, before any control is moved."
        text = step.explanation.render(start)
        hint = (
            tag("p", at_start, cls="hint") if step.controls and text != step.explanation.template() else None
        )
        pieces.append(tag("div", tag("h3", "Explanation"), text, hint, cls="key explanation"))
    if step.exercises:
        exercises = (_exercise(each, opened) for each in step.exercises)
        pieces += [tag("h3", "Homework"), tag("ol", *exercises, cls="homework")]
    if step.plots:
        notes = [*notes_on_model(start.now, in_shear=step.in_shear), remark]
        pieces.append(tag("p", typeset(" ".join(notes).strip()), cls="hint"))
        pieces.append(marked_values(step.scenario, in_shear=step.in_shear))
    return joined(pieces)


def _setting(name: str, value: object) -> str:
    spec = CONTROLS[name]
    if isinstance(value, str):
        return choice_label(value)
    return f"{spec.symbol} = {'automatic' if value is None else f'{value:g} {spec.unit}'}".strip()


def _exercise(exercise: Exercise, opened: OpenedStep) -> Markup:
    remark = tag("div", exercise.remark.render(opened.start), cls="key remark")
    if (expected := exercise.expected) is None:
        space = tag("div", tag("div"), tag("div"), tag("div"), cls="lines unanswered")
    else:
        value = tag("b", number(opened.right_answer(expected)[0]), cls="key")
        within = tag("span", typeset(tolerance_in_words(expected)), cls="hint")
        space = tag("p", tag("span", value, cls="blank"), " ", typeset(expected.unit), " ", within)
    return tag("li", exercise.text.render(opened.start), space, remark)
