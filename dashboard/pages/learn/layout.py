"""The page itself: its tabs, the list of lessons, and whichever view the link key `lesson` names."""

from collections import defaultdict

from markupsafe import Markup

from dashboard import controls
from dashboard.block import Block, Input
from dashboard.markup import part, slot, tag
from dashboard.pages.learn.lesson_view import LessonView, Progress
from dashboard.pages.learn.lessons import load_library
from dashboard.pages.learn.mathml import MathFont
from dashboard.pages.learn.tools import TOOLS, ToolView
from dashboard.state import State
from wakecore.errors import unknown_name

_INTRODUCTION = (
    "Each takes about five minutes. Make a prediction, test it on the live model, and then read why the wake "
    "behaves as it does."
)


class Learn:
    def __init__(self, state: State) -> None:
        self._state, self._library = state, load_library()
        self._progress: defaultdict[str, Progress] = defaultdict(Progress)
        self._opened: str | None = None
        self.view: LessonView | ToolView | None = None
        self._body = Block(slot("view"))
        tabs = controls.segmented(
            "tab", "Learn", {"": "Lessons"} | {name: tool.label for name, tool in TOOLS.items()}
        )
        bar = tag("div", tabs, part("aside", cls="row"), cls="row learn-bar")
        self.block = Block(
            tag("div", bar, part("contents"), slot("body"), slot("font"), cls="learn"),
            slots={"body": self._body, "font": MathFont()},
        )
        self.block.on("tab", "lesson", do=self._go)
        state.follow(self._redraw, page="learn")

    def _go(self, chosen: Input) -> None:
        self._state.look(lesson=chosen.value)

    def _redraw(self) -> None:
        name = self._state.view.lesson.lower()
        if name != self._opened:
            self._opened = name
            self._open(name)
        if isinstance(self.view, ToolView):
            self.view.redraw()
            converted = self._state.view.units == "si" or self._state.view.turbulence != "kw"
            self.block.show(
                aside=tag("span", "This page always uses normalised units.", cls="hint") if converted else ""
            )
        self._state.hide_sidebar("learn", name in self._library.lessons)

    def _open(self, name: str) -> None:
        lessons = self._library.lessons
        if name in lessons:
            order = [*lessons, ""]
            self.view = LessonView(
                self._state, lessons[name], self._progress[name], order[order.index(name) + 1]
            )
            titles = {
                key: f"{count}. {lesson.title}" for count, (key, lesson) in enumerate(lessons.items(), 1)
            }
            self.block.show(aside=controls.select("lesson", "Lesson", titles))
        else:
            self.view = ToolView(self._state, name) if name in TOOLS else None
            self.block.show(aside="")
        self.block.show(contents="" if self.view else self._contents(name))
        # No tab is marked within a lesson, so that "Lessons" leads back to the list.
        self.block.set_values({"tab": name if self.view else "", "lesson": name})
        self._body.place(view=self.view.block if self.view else Block())

    def _contents(self, asked: str) -> Markup:
        lessons, faults = self._library
        warnings = [f"Not loaded: {fault}" for fault in faults]
        if asked:
            warnings.insert(0, f"This link has an {unknown_name('lesson', asked, [*lessons, *TOOLS])}")
        cards = (
            tag(
                "button", tag("b", count), tag("span", lesson.title),
                tag("small", "✓ Done") if self._progress[name].explained else None,
                type="button", data_name="lesson", value=name, cls="learn-answer",
            )
            for count, (name, lesson) in enumerate(lessons.items(), 1)
        )  # fmt: skip
        return tag(
            "article", tag("h2", "Lessons"), tag("p", _INTRODUCTION),
            *(tag("p", warning, cls="note warning") for warning in warnings),
            tag("div", *cards, cls="learn-contents"), cls="learn-prose card",
        )  # fmt: skip
