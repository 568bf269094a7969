"""The budget, the origin and the equations of the scenario in the sidebar."""

from functools import cache
from typing import NamedTuple

from markupsafe import Markup

from dashboard.pages.learn.moment import LessonContext, StationDiagnostics
from dashboard.pages.learn.prose import Prose, sections
from dashboard.pages.learn.stage import Stage, marked_values
from dashboard.paths import ASSETS
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.markup import joined, note, part, slot, tag
from wakecore.scenario import model_notes

# The manual's own words, so that the two cannot differ.
_FROM_MANUAL = (
    "The exact solution", "Glossary", "Assumptions", "Assumed values", "Corrections to the paper", "Limits",
)  # fmt: skip


class Tool(NamedTuple):
    label: str
    plots: tuple[str, ...]


# By their names in links, which are also those of their texts in assets/model.
TOOLS = {
    "budget": Tool("Budget", ("budget", "totals")),
    "origin": Tool("Where did it come from?", ("map", "origin", "history")),
    "model": Tool("The model", ()),
}


class ToolView:
    def __init__(self, state: State, name: str) -> None:
        self._state, self._name = state, name
        self._resets = state.resets
        self.stage = Stage(("station", "radius"), state.set_view)
        slots = {"dock": self.stage.dock}
        if TOOLS[name].plots:
            self.stage.show_plots(TOOLS[name].plots)
            slots["plots"] = self.stage.block
        # A block of its own, so that a slider's step does not send the reference again.
        look = "learn-prose card " + ("wide" if name == "model" else "compact")
        self.text = Block(tag("article", part("live"), cls=look))
        reference = tag("article", _reference(), cls=look) if name == "model" else None
        side = tag("div", *map(slot, slots), cls="learn-side")
        spread = tag("div", side, slot("text"), reference, cls=f"learn-spread tool {name}")
        self.block = Block(tag("div", spread, cls="learn-frame"), slots=slots | {"text": self.text})

    def redraw(self) -> None:
        state = self._state
        cut = StationDiagnostics(state.result, state.view.station, state.view.radius)
        moment = LessonContext(cut, cut, points=state.points)
        self.stage.draw(moment, dragging=state.dragging)
        if self._name == "model":
            self.text.show(live=_equations(moment))
        else:
            self.text.show(live=_text(self._name).filled(moment))
        if state.resets != self._resets:
            self._resets = state.resets
            self.stage.unzoom()


def _equations(moment: LessonContext) -> Markup:
    scenario = moment.now.scenario
    texts = [f"closures/{scenario.closure}"]
    if scenario.measured_deficit is not None:
        texts += ["deficits/measured"]
    elif scenario.closure == "prescribed":
        texts += [f"deficits/{scenario.profile}", "thrust"]
    notes = (note(sentence, "warning") for sentence in model_notes(scenario))
    return joined(
        [_text("model").filled(moment), *notes, _text(*texts).filled(moment), marked_values(scenario)]
    )


@cache
def _text(*names: str) -> Prose:
    return Prose("\n".join((ASSETS / "model" / f"{name}.md").read_text(encoding="utf-8") for name in names))


@cache
def _reference() -> Markup:
    manual = sections((ASSETS.parent / "docs" / "model.md").read_text(encoding="utf-8"))
    return Prose("".join(f"## {heading}\n{manual[heading]}" for heading in _FROM_MANUAL)).blank()
