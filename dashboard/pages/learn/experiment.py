"""The interactive part of a step or a tool: a few controls, their live numbers, and a few plots."""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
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
from wakecore.notes import Note, is_warning
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.lessons import maps
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.results.diagnostics import PAPER_DELTA
from wakecore.scenario import PARAMETERS, Scenario, model_notes, value_marks
from wakecore.scenario.parameters import Quantity, Spec
from wakecore.scenario.station import StationDiagnostics


class _Recipe(param.Parameterized):
    delta = Quantity(
        PAPER_DELTA, bounds=(0.01, 1), scale="log", label="Step length", symbol="δ", unit="D", group="",
        doc="The paper's recipe takes steps of this length, and stops one step short of the station.",
    )  # fmt: skip


# These controls choose where the wake is examined. Unlike parameters, they do not change the solution.
POINT: dict[str, Quantity] = {
    "station": VIEW_KEYS["station"],
    "radius": VIEW_KEYS["radius"],
    "delta": _Recipe.param.delta,
}
CONTROLS: dict[str, Spec] = {**POINT, **PARAMETERS}


def station_range(scenario: Scenario) -> tuple[float, float]:
    """The ends of the station's slider: the first tenth of D that has turbulence, and the end of the wake."""
    return (math.floor(10 * float(scenario.x0)) + 1) / 10, float(scenario.x_max)


def narrowed_control(name: str, ranges: Mapping[str, tuple[float, float]]) -> Spec:
    """The parameter of a control, with its bounds from `ranges` if it is named there."""
    if name not in ranges:
        return CONTROLS[name]
    narrowed = copy.copy(CONTROLS[name])
    narrowed.bounds = ranges[name]
    return narrowed


class Experiment:
    """The controls and the plots of one step or tool.

    Two blocks: `dock` holds the controls and the `readout`, and stays in view; `block` holds the plots.

    `move(dragging=..., **values)` is called when a control of POINT moves or a map is tapped. `ranges`
    narrows some of the sliders. `in_shear` says that the plots show the wake in a sheared inflow.
    """

    def __init__(
        self,
        names: Sequence[str],
        plots: Sequence[str],
        move: Callable[..., object],
        *readout: Markup,
        ranges: Mapping[str, tuple[float, float]] | None = None,
        in_shear: bool = False,
    ) -> None:
        self._names, self._move, self._ranges, self._in_shear = names, move, dict(ranges or {}), in_shear
        self._stations = (0.0, 0.0)
        specs = {name: narrowed_control(name, self._ranges) for name in names}
        self._station = narrowed_control("station", self._ranges)
        knobs = (part(name) if name == "station" else controls.control(specs[name]) for name in names)
        self.dock = Block(tag("div", *knobs, cls="learn-knobs"), *readout)
        self.dock.on(*(specs[name] for name in names if name in POINT), do=self._moved)
        self.plots = {name: LivePlot(PLOTS[name].chart, f"learn-{name}") for name in plots}
        for plot in self.plots.values():
            if plot.chart is maps.CHART:
                plot.on_tap(self._tapped)
        card = tag("div", *map(slot, plots), cls=f"learn-plots card plots-{len(plots)}")
        self.block = Block(
            tag("div", card, part("notes", cls="learn-notes"), cls="learn-figures"), slots=self.plots
        )

    def keep_zoom(self, page: PageState, key: str) -> None:
        for name, plot in self.plots.items():
            plot.keep_zoom(page, f"{quote(key)}.{name}")

    def draw(self, context: LessonContext, *, dragging: bool) -> None:
        frames = {name: PLOTS[name].frame(context) for name in self.plots}
        for name, frame in frames.items():
            self.plots[name].draw(frame, rescale=not dragging, caption=partial(PLOTS[name].caption, context))
        case = context.now
        self._stations = first, last = self._ranges.get("station") or station_range(case.scenario)
        self.dock.show(station=controls.slider(self._station, low=first, high=last, step=0.1))
        self.dock.set_values({"station": case.x, "radius": case.r, "delta": case.delta})
        notes = notes_on_model(case, in_shear=self._in_shear)
        warnings = [note(each, "warning") for each in notes if is_warning(each)]
        labels = " ".join(each for each in notes if not is_warning(each))
        self.block.show(notes=joined([*warnings, tag("p", typeset(labels), cls="hint")]))

    def unzoom(self) -> None:
        for plot in self.plots.values():
            plot.unzoom()

    def _moved(self, moved: Input) -> None:
        self._move(dragging=moved.dragging, **{moved.name: moved.value})

    def _tapped(self, x: float, y: float) -> None:
        first, last = self._stations
        point = {"station": round(x, 1) + 0, "radius": round(abs(y), 2)}
        inner, outer = self._ranges.get("radius", (POINT["radius"].low, POINT["radius"].high))
        if first <= point["station"] <= last and inner <= point["radius"] <= outer:
            self._move(dragging=False, **{name: point[name] for name in point if name in self._names})


def notes_on_model(case: StationDiagnostics, *, in_shear: bool) -> list[Note]:
    """Whose model the plots show, if it is not the paper's, and its warnings."""
    return [*model_notes(case.scenario), *(case.result.in_shear().notes if in_shear else [])]


def marked_values(scenario: Scenario, *, in_shear: bool = False) -> Markup:
    """A footnote on the values that are not the paper's."""
    sentences, marks = [], value_marks(scenario, in_shear=in_shear)
    for mark, words in (("assumed", "* Assumed, not from the paper"), ("fitted", "† Fitted to data")):
        values = [
            format_parameter(name, getattr(scenario, name), {}) for name in marks if marks[name] == mark
        ]
        if values:
            sentences.append(f"{words}: {', '.join(values)}.")
    return tag("p", typeset(" ".join(sentences)), cls="hint")
