"""The HTML of a whole lesson, which live and static pages share. It does not depend on a student's answers.

assets/scripts/worksheet.js brings it to life, by these attributes:

- `data-step="2"` shows an element only in that step, and `data-when="predicted"` only at that stage of it.
- `data-do` names what a button does.
- `data-prompt` marks a question, which the file of answers repeats.
"""

import math

from markupsafe import Markup

from dashboard.pages.learn.experiment import marked_values
from dashboard.pages.learn.handout import choice_letter, handout, step_heading, tolerance_in_words
from dashboard.pages.learn.lessons.lesson import Exercise, Lesson, OpenedStep, Step
from dashboard.pages.learn.state import LONGEST_RESPONSE, SKIPPED
from dashboard.view import PAGES
from dashboard.widgets import controls
from dashboard.widgets.block import Block
from dashboard.widgets.markup import joined, note, slot, tag, typeset


def worksheet_block(name: str, lesson: Lesson, following: str, *, focus: bool = False) -> Block:
    """Build the lesson as a block, whose slots take those of a StepView. `following` names the next lesson.

    With `focus`, its title takes the keyboard focus, because the button that opened the lesson is gone.
    """
    steps = [step.opened() for step in lesson.steps]
    count = len(steps)
    text = tag(
        "article",
        tag("h2", lesson.title, data_reveal=focus, tabindex=-1),
        _step_buttons(lesson) if count > 1 else None,
        *(_question(index, each, count) for index, each in enumerate(steps)),
        cls="learn-prose card",
    )
    verdict = tag("p", data_when="explained", cls="learn-verdict")
    pictures = (
        tag("div", each.step.picture.render(each.start), data_step=index, data_when="unpredicted")
        for index, each in enumerate(steps)
        if each.step.picture
    )
    side = tag(
        "div",
        tag("div", slot("dock"), verdict, data_when="predicted docked", cls="learn-dock card"),
        slot("plots", data_when="predicted plotted"),
        slot("opening", data_when="unpredicted plotted"),
        tag("div", *pictures, cls="learn-prose card beside"),
        cls="learn-side",
    )
    ending = tag(
        "article",
        tag(
            "div",
            _button("explain", "Show the explanation", cls="primary", data_local=True),
            data_when="explainable",
            cls="row",
        ),
        tag("div", _heading("Explanation", "explanation"), slot("explanation"), data_when="explained"),
        *(_ending(index, each, count, following) for index, each in enumerate(steps)),
        data_when="predicted",
        cls="learn-prose card",
    )
    spread = tag("div", text, side, tag("div", ending, _hand_in(), cls="stack"), cls="learn-spread lesson")
    return Block(tag("div", spread, handout(lesson, steps), data_worksheet=name, cls="learn-frame"))


def _button(action: str, *label: object, **attributes: object) -> Markup:
    return tag("button", *label, type="button", data_do=action, **attributes)


def _heading(text: str, place: str) -> Markup:
    """Build a heading to which the script can lead the student."""
    return tag("h3", text, data_place=place, tabindex=-1)


def _step_buttons(lesson: Lesson) -> Markup:
    buttons = (
        _button("step", index + 1, value=index, title=step.title or None, aria_label=f"Step {index + 1}")
        for index, step in enumerate(lesson.steps)
    )
    return tag("nav", tag("span", "Step"), *buttons, aria_label="Steps", cls="row learn-steps")


def _question(index: int, opened: OpenedStep, count: int) -> Markup:
    """Build the HTML of a step, from its heading down to the section "Try it"."""
    step, start, remark = opened
    title = step_heading(index, step)
    reset = tag("div", controls.button("again", "Reset the controls", resets=True), cls="row")
    tasks = tag(
        "div",
        _heading("Try it", "tasks") if step.tasks or step.controls else None,
        step.tasks.render(start),
        reset if step.controls else None,
        data_when="predicted",
    )
    return tag(
        "section",
        tag("h3", title, data_place="step", tabindex=-1, cls="learn-step") if count > 1 else None,
        tag("div", step.picture.render(start), cls="learn-picture") if step.picture else None,
        tag("h3", "Question") if step.answers else None,
        tag("div", step.question.render(start), data_prompt=bool(step.answers)),
        _prediction(opened) if step.answers else None,
        tasks,
        note(remark) if remark else None,
        data_step=index,
        data_plotted=bool(step.plots),
        data_docked=bool(step.plots and (step.controls or step.numbers)),
        data_explanation=bool(step.explanation),
    )


def _prediction(opened: OpenedStep) -> Markup:
    step, start, _ = opened
    choices = (
        _button(
            "predict",
            tag("b", choice_letter(index)),
            tag(
                "span",
                tag("span", answer.text.render(start), cls="learn-choice"),
                tag("small", tag("strong"), " ", answer.remark.render(start), hidden=True),
            ),
            value=index,
            data_right=answer.right,
            cls="learn-answer",
        )
        for index, answer in enumerate(step.answers)
    )
    skip = _button("predict", "Go on without a prediction", value=SKIPPED, cls="quiet")
    fixed = tag("p", "Your first choice counts: it cannot be changed afterwards.", cls="hint")
    return joined(
        [
            tag("h3", "Your prediction"),
            step.lead_in.render(start),
            tag("div", *choices, cls="learn-answers"),
            tag("div", skip, fixed, data_when="unpredicted", cls="row learn-skip"),
        ]
    )


def _ending(index: int, opened: OpenedStep, count: int, following: str) -> Markup:
    """Build what follows a step's explanation: its homework, and the buttons that lead on."""
    step = opened.step
    exercises = (_exercise(number, each, opened) for number, each in enumerate(step.exercises))
    return tag(
        "section",
        joined([tag("h3", "Homework"), tag("ol", *exercises, cls="learn-homework")])
        if step.exercises
        else None,
        tag("div", _onward(index, step, count, following), cls="row"),
        marked_values(step.scenario, in_shear=step.in_shear) if step.plots else None,
        data_step=index,
    )


def _exercise(number: int, exercise: Exercise, opened: OpenedStep) -> Markup:
    prompt = tag("div", exercise.text.render(opened.start), data_prompt=True)
    field = {"data_response": number, "aria_label": f"Your answer to question {number + 1}"}
    if (expected := exercise.expected) is None:
        return tag("li", prompt, tag("textarea", rows=3, maxlength=LONGEST_RESPONSE, **field))
    value, tolerance = opened.right_answer(expected)
    if not math.isfinite(value):
        fault = "This question cannot be checked: its live number does not exist for this case."
        return tag("li", prompt, note(fault, "warning"))
    box = tag(
        "input", type="text", autocomplete="off", maxlength=40, data_expected=repr(float(value)),
        data_tolerance=repr(float(tolerance)), data_unit=expected.unit, **field,
    )  # fmt: skip
    within = tag("span", typeset(tolerance_in_words(expected)), cls="hint")
    return tag(
        "li",
        prompt,
        tag("div", box, tag("span", typeset(expected.unit)), _button("check", "Check"), within, cls="row"),
        tag("p", tag("strong"), " ", tag("span", exercise.remark.render(opened.start)), role="status"),
    )


def _onward(index: int, step: Step, count: int, following: str) -> Markup:
    if index + 1 < count:
        onward = _button("step", "Next step", value=index + 1)
    else:
        label = "Next lesson" if following else "All lessons"
        onward = controls.button("lesson", label, value=following, always=True)
    buttons = [onward]
    if page := step.next_page:
        label = "Open this wake on Data" if page == "data" and step.public_set else f"Go on to {PAGES[page]}"
        buttons.append(controls.button("page", label, always=True, data_live_only=True))
    if step.plots:
        title = "It replaces the scenario there"
        buttons.append(
            controls.button("explore", "Open this case in Explore", title=title, data_live_only=True)
        )
    return joined(buttons)


def _hand_in() -> Markup:
    name = tag("input", type="text", autocomplete="off", maxlength=100, data_student=True)
    return tag(
        "div",
        tag("label", tag("span", "Your name"), name, cls="field"),
        _button("save", "Save my answers"),
        _button(
            "restart", "Start again", title="Clears your answers to this lesson, and resets its controls"
        ),
        _button("undo", "Bring my answers back", hidden=True, cls="quiet"),
        tag(
            "div",
            _button("print", "Print a handout"),
            _button("print", "Print with answers", value="key"),
            cls="row",
        ),
        tag("p", "Nothing is collected. To hand in your answers, save them and send the file.", cls="hint"),
        cls="row card learn-hand-in",
    )
