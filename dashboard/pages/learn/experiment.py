"""The interactive part of a lesson or a tool: a few controls, their live numbers, and a few plots."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from urllib.parse import quote

import param
from markupsafe import Markup

from dashboard.persistence.page_state import PageState
from dashboard.view import VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore.notes import Note
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.results.diagnostics import PAPER_DELTA
from wakecore.scenario import PARAMETERS, Scenario, model_notes, value_marks
from wakecore.scenario.parameters import Quantity, Spec


class _Recipe(param.Parameterized):
    delta = Quantity(
        PAPER_DELTA, bounds=(0.01, 1), scale="log", label="Strip left out", symbol="δ", unit="D", group="",
        doc="The paper's recipe takes steps of this length, and stops one step short of the station.",
    )  # fmt: skip


# These controls choose where the wake is examined. Unlike parameters, they do not change the solution.
POINT: dict[str, Quantity] = {
    "station": VIEW_KEYS["station"],
    "radius": VIEW_KEYS["radius"],
    "delta": _Recipe.param.delta,
}
CONTROLS: dict[str, Spec] = {**POINT, **PARAMETERS}


class Experiment:
    """Two blocks: `dock` holds the controls and the `readout`, and stays in view; `block` holds the plots.

    `move(dragging=..., **values)` is called when a control of POINT moves or a map is tapped. The plots' zoom
    is kept in `page`, under the name of the lesson.
    """

    def __init__(
        self,
        page: PageState,
        lesson: str,
        names: Sequence[str],
        move: Callable[..., object],
        *readout: Markup,
    ) -> None:
        self._page, self._lesson, self._names, self._move = page, lesson, names, move
        self._stations = (0.0, 0.0)
        self.plots: dict[str, LivePlot] = {}
        knobs = (part(name) if name == "station" else controls.control(CONTROLS[name]) for name in names)
        self.dock = Block(tag("div", tag("div", *knobs, cls="learn-knobs"), *readout, cls="learn-dock card"))
        self.dock.on(*POINT.values(), do=self._moved)
        self.block = Block(slot("plots"), part("notes", cls="learn-notes"))

    def show_plots(self, names: Sequence[str]) -> None:
        self.plots = {name: LivePlot(PLOTS[name].chart, f"learn-{name}") for name in names}
        for name, plot in self.plots.items():
            plot.keep_zoom(self._page, f"{quote(self._lesson)}.{name}")
            if plot.chart.radial == "y":
                plot.on_tap(self._tapped)
        card = tag("div", *map(slot, names), cls=f"learn-plots card plots-{len(names)}")
        self.block.place(plots=Block(card, slots=self.plots))

    def draw(self, context: LessonContext, *, dragging: bool) -> None:
        frames = {name: PLOTS[name].frame(context) for name in self.plots}
        for name, frame in frames.items():
            self.plots[name].draw(frame, rescale=not dragging, caption=partial(PLOTS[name].caption, context))
        case = context.now
        self._stations = first, last = (math.floor(10 * case.x0) + 1) / 10, case.scenario.x_max
        self.dock.show(station=controls.slider(POINT["station"], low=first, high=last, step=0.1))
        self.dock.set_values({"station": case.x, "radius": case.r, "delta": case.delta})
        label, *warnings = model_notes(case.scenario) or [Note("")]
        notes = [*(note(warning, "warning") for warning in warnings), tag("p", typeset(label), cls="hint")]
        self.block.show(notes=joined(notes))

    def unzoom(self) -> None:
        for plot in self.plots.values():
            plot.unzoom()

    def _moved(self, moved: Input) -> None:
        self._move(dragging=moved.dragging, **{moved.name: moved.value})

    def _tapped(self, x: float, y: float) -> None:
        first, last = self._stations
        point = {"station": round(x, 1) + 0, "radius": round(abs(y), 2)}
        if first <= point["station"] <= last and point["radius"] <= POINT["radius"].high:
            self._move(dragging=False, **{name: point[name] for name in point if name in self._names})


def marked_values(scenario: Scenario) -> Markup:
    """A footnote on the values that are not the paper's."""
    sentences, marks = [], value_marks(scenario)
    for mark, words in (("assumed", "* Assumed, not from the paper"), ("fitted", "† Fitted to data")):
        values = [
            format_parameter(name, getattr(scenario, name), {}) for name in marks if marks[name] == mark
        ]
        if values:
            sentences.append(f"{words}: {', '.join(values)}.")
    return tag("p", typeset(" ".join(sentences)), cls="hint")
