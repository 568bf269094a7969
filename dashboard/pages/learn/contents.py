"""The list of lessons, in groups and with a small picture of each, and a route for one class."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from markupsafe import Markup

from dashboard.pages.learn.lessons.lesson import Lesson
from dashboard.widgets import controls
from dashboard.widgets.markup import part, tag
from wakecore import WakecoreError
from wakecore.plots.core.render.thumbnail import thumbnail
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext

_INTRODUCTION = (
    "Make a prediction, test it on the model, and then read why the wake behaves as it does. "
    "Most lessons take five to ten minutes, and their homework about as long again."
)
# The minutes of each lesson, with a vote on its prediction and a short discussion.
ROUTE = {"wake": 10, "edge": 8, "axis": 8, "ambient": 10, "spacing": 9}
_CLASS_MINUTES = 50


def contents_html(
    lessons: Mapping[str, Lesson], warnings: Sequence[str] = (), *, focus: bool = False
) -> Markup:
    """Build the list. Each lesson is a button named "lesson", with a part "done-NAME" for a mark."""
    groups: dict[str, list[Markup]] = {}
    for count, (name, lesson) in enumerate(lessons.items(), 1):
        groups.setdefault(lesson.group, []).append(_card(count, name, lesson))
    return tag(
        "article",
        tag("h2", "Lessons", data_reveal=focus, tabindex=-1),
        tag("p", _INTRODUCTION),
        *(tag("p", warning, cls="note warning") for warning in warnings),
        *(tag("h3", group) + tag("div", *cards, cls="learn-contents") for group, cards in groups.items()),
        _route(lessons) if ROUTE.keys() <= lessons.keys() else None,
        cls="learn-prose card",
    )


def _card(count: int, name: str, lesson: Lesson) -> Markup:
    facts = [f"{len(lesson.steps)} steps"] if len(lesson.steps) > 1 else []
    if any(step.exercises for step in lesson.steps):
        facts.append("with homework")
    words = tag(
        "span", tag("b", count), " ", lesson.title, tag("small", ", ".join(facts).capitalize()),
        part(f"done-{name}", "small", cls="done"),
    )  # fmt: skip
    return tag(
        "button", tag("span", _picture(lesson), cls="learn-thumbnail"), words, type="button",
        data_name="lesson", data_always=True, value=name, cls="learn-answer",
    )  # fmt: skip


@lru_cache(maxsize=256)
def _picture(lesson: Lesson) -> Markup:
    """Sketch the lesson's first plot at its start, or a page of text if it has no plot."""
    step = next((step for step in lesson.steps if step.plots), None)
    if step is None:
        return Markup(thumbnail(None))
    try:
        start = step.case_at({})
        return Markup(thumbnail(PLOTS[step.plots[0]].frame(LessonContext(start, start, step.public_set))))
    except WakecoreError:  # opening the lesson will show the cause, and the list must still work
        return Markup(thumbnail(None))


def _route(lessons: Mapping[str, Lesson]) -> Markup:
    stages = [
        tag(
            "li",
            tag("small", f"{minutes} min"),
            controls.button("lesson", lessons[name].title, value=name, kind="quiet", always=True),
        )
        for name, minutes in ROUTE.items()
    ]
    rest = tag("small", f"{_CLASS_MINUTES - sum(ROUTE.values())} min")
    stages.append(tag("li", rest, tag("span", "Take questions, and set these lessons’ homework.")))
    return tag("h3", f"A route for a class of {_CLASS_MINUTES} minutes") + tag(
        "ol", *stages, cls="learn-route"
    )
