"""The Learn page: its tabs, the list of lessons, and the lesson or tool that the link key `lesson` names."""

from itertools import pairwise

from markupsafe import Markup

from dashboard.pages.learn.contents import contents_html
from dashboard.pages.learn.lesson_view import LessonView
from dashboard.pages.learn.lessons.library import TOOLS, load_library, unnumbered
from dashboard.pages.learn.lessons.mathml import math_font
from dashboard.pages.learn.progress import Progress
from dashboard.pages.learn.state import LearnState
from dashboard.pages.learn.tools import ToolView
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import part, slot, tag
from wakecore.errors import unknown_name


class Learn:
    def __init__(self, state: State) -> None:
        self._state, self._page, self._library = state, state.page_state(LearnState), load_library()
        self._tools: dict[str, ToolView] = {}  # each is built when it is first opened
        self._opened: str | None = None
        self._keeps_focus = False  # whether the control that changes the view will still exist afterwards
        self.view: LessonView | ToolView | None = None
        tabs = controls.segmented(
            "tab", "Learn", {"": "Lessons"} | {name: tool.label for name, tool in TOOLS.items()}
        )
        bar = tag("div", tabs, part("aside", cls="row"), cls="row learn-bar")
        self.block = Block(tag("div", bar, part("contents"), slot("body"), cls="learn"))
        self.block.fonts = {"wakecore math": math_font()}  # so only those who open this page wait for it
        self.block.on("tab", "menu", "lesson", do=self._go)
        self._progress = Progress(state, self._library.lessons)
        self._page.param.watch(self._reopen, "restored")
        state.follow(self._redraw, page="learn")

    def _go(self, chosen: Input) -> None:
        self._keeps_focus = chosen.name != "lesson"
        try:
            self._state.set_view(lesson=chosen.value)
        finally:
            self._keeps_focus = False

    def _reopen(self, *_: object) -> None:
        if self._opened is not None and self._opened not in TOOLS:
            self._open(self._opened)

    def _redraw(self) -> None:
        name = self._state.view.lesson.lower()
        if name not in self._library.lessons and unnumbered(name) in self._library.lessons:
            name = unnumbered(name)
        if name != self._opened:
            self._opened = name
            self._open(name)
        if isinstance(self.view, ToolView):
            self.view.redraw()
            converted = self._state.view.units == "si" or self._state.view.turbulence != "kw"
            self.block.show(
                aside=tag("span", "This page always uses normalised units.", cls="hint") if converted else ""
            )
        self._page.hides_sidebar = name not in TOOLS

    def _open(self, name: str) -> None:
        lessons, focus = self._library.lessons, not self._keeps_focus
        if name in lessons:
            following = dict(pairwise([*lessons, ""]))[name]
            self.view = LessonView(self._state, name, lessons[name], self._progress, following, focus=focus)
            titles = {
                key: f"{count}. {lesson.title}" for count, (key, lesson) in enumerate(lessons.items(), 1)
            }
            self.block.show(aside=controls.select("menu", "Lesson", titles))
        else:
            if name in TOOLS and name not in self._tools:
                self._tools[name] = ToolView(self._state, name)
            self.view = self._tools.get(name)
            self.block.show(aside="")
        self.block.show(contents="" if self.view else self._contents(name, focus=focus))
        # No tab is marked within a lesson, so that "Lessons" leads back to the list.
        self.block.set_values({"tab": name if self.view else "", "menu": name})
        self.block.place(body=self.view.block if self.view else Block())

    def _contents(self, asked: str, *, focus: bool) -> Markup:
        lessons, faults = self._library
        warnings = [f"Not loaded: {fault}" for fault in faults]
        if asked:
            warnings.insert(0, f"This link has an {unknown_name('lesson', asked, [*lessons, *TOOLS])}")
        marks = {f"done-{name}": "✓ Done" if self._progress.is_done(name) else "" for name in lessons}
        self.block.show(**marks)
        return contents_html(lessons, warnings, focus=focus)
