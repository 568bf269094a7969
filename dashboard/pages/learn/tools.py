"""The Learn page's tools, which show the sidebar's scenario: its budget, its origin map and its equations."""

from functools import cache

from markupsafe import Markup

from dashboard.pages.learn.experiment import Experiment, marked_values
from dashboard.pages.learn.lessons.library import TOOLS
from dashboard.pages.learn.lessons.live_text import LiveText, sections
from dashboard.pages.learn.state import LearnState
from dashboard.paths import ASSETS
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.markup import joined, note, part, slot, tag
from wakecore.plots.lessons.context import LessonContext
from wakecore.scenario import kind_of, model_notes
from wakecore.scenario.station import StationDiagnostics

# These sections are read from docs/model.md, so that the page and the manual cannot differ.
_FROM_MANUAL = (
    "The exact solution", "The wake in a sheared inflow", "Glossary", "Assumptions", "Assumed values",
    "Corrections to the paper", "Limits",
)  # fmt: skip


class ToolView:
    """One of TOOLS. Its text is the file of that name in assets/model."""

    def __init__(self, state: State, name: str) -> None:
        self._state, self._name = state, name
        self.experiment = Experiment(state, ("station", "radius"), TOOLS[name].plots)
        self.experiment.keep_zoom(state.page_state(LearnState), name)
        slots = {"dock": self.experiment.dock}
        if TOOLS[name].plots:
            slots["plots"] = self.experiment.block
        # A block of its own, so that a slider's step does not send the reference again.
        look = "learn-prose card " + ("wide" if name == "model" else "compact")
        self.text = Block(tag("article", part("live"), cls=look))
        reference = tag("article", _reference(), cls=look) if name == "model" else None
        dock = tag("div", slot("dock"), cls="learn-dock card")
        side = tag("div", dock, slot("plots") if "plots" in slots else None, cls="learn-side")
        spread = tag("div", side, slot("text"), reference, cls=f"learn-spread tool {name}")
        self.block = Block(tag("div", spread, cls="learn-frame"), slots=slots | {"text": self.text})

    def redraw(self) -> None:
        state = self._state
        case = StationDiagnostics(state.result, state.view.station, state.view.radius)
        context = LessonContext(case, case, points=state.hub_points)
        self.experiment.draw(context)
        self.text.show(
            live=_equations(context) if self._name == "model" else _text(self._name).render(context)
        )


def _equations(context: LessonContext) -> Markup:
    scenario = context.now.scenario
    texts = [_kind_text(scenario.closure)]
    if scenario.measured_deficit is not None:
        texts += ["deficit", "deficits/measured"]
    elif "profile" in kind_of(scenario).parameters:
        texts += ["deficit", f"deficits/{scenario.profile}", "thrust"]
    notes = (note(sentence, "warning") for sentence in model_notes(scenario))
    return joined(
        [_text("model").render(context), *notes, _text(*texts).render(context), marked_values(scenario)]
    )


@cache
def _kind_text(kind: str) -> str:
    """Return the name of the text on a kind of wake. One without its own shows only its inputs' values."""
    own = f"closures/{kind}"
    return own if (ASSETS / "model" / f"{own}.md").is_file() else "inputs"


@cache
def _text(*names: str) -> LiveText:
    return LiveText(
        "\n".join((ASSETS / "model" / f"{name}.md").read_text(encoding="utf-8") for name in names)
    )


@cache
def _reference() -> Markup:
    manual = sections((ASSETS.parent / "docs" / "model.md").read_text(encoding="utf-8"))
    return LiveText("".join(f"## {heading}\n{manual[heading]}" for heading in _FROM_MANUAL)).template()
