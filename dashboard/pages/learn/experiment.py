"""The interactive part of a step or a tool: a few controls, their live numbers, and a few plots."""

import copy
from collections.abc import Mapping, Sequence
from functools import partial

from markupsafe import Markup

from dashboard.pages.learn.lessons.controls import CONTROLS, POINT, station_range
from dashboard.pages.learn.state import LearnState, zoom_key
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_state
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore.notes import Note, is_warning
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.lessons import maps
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.scenario import Scenario, model_notes, value_marks
from wakecore.scenario.station import StationDiagnostics

_FOOTNOTES = {
    "assumed": "*\N{NO-BREAK SPACE}Assumed, not from the paper",
    "fitted": "†\N{NO-BREAK SPACE}Fitted to data",
}


class Experiment:
    """The controls and the plots of one step or tool.

    The block `dock` holds the controls and the `readout`, and stays in view. `block` holds the plots.
    The controls in `names` act on `state`, and `ranges` narrows some of their sliders. `in_shear` says that
    the plots show the wake in a sheared inflow.
    """

    def __init__(
        self,
        state: State,
        names: Sequence[str],
        plots: Sequence[str],
        *readout: Markup,
        ranges: Mapping[str, tuple[float, float]] | None = None,
        in_shear: bool = False,
    ) -> None:
        self._state, self._ranges, self._in_shear = state, ranges or {}, in_shear
        self._controls = {name: copy.copy(CONTROLS[name]) for name in names}
        for name, bounds in self._ranges.items():
            self._controls[name].bounds = bounds
        # The ends of the station's slider follow the scenario, so `draw` supplies that one.
        knobs = (
            part(name) if name == "station" else controls.control(it) for name, it in self._controls.items()
        )
        self.dock = Block(tag("div", *knobs, cls="learn-knobs"), *readout)
        bind_state(self.dock, state, *self._controls.values())
        self.plots = {name: LivePlot(PLOTS[name].chart, f"learn-{name}") for name in plots}
        for plot in self.plots.values():
            if plot.chart is maps.CHART:
                plot.on_tap(self._tapped)
        card = tag("div", *map(slot, plots), cls=f"learn-plots card plots-{len(plots)}")
        self.block = Block(
            tag("div", card, part("notes", cls="learn-notes"), cls="learn-figures"), slots=self.plots
        )

    def keep_zoom(self, page: LearnState, key: str) -> None:
        for name, plot in self.plots.items():
            plot.keep_zoom(page, zoom_key(key, name))

    def draw(self, context: LessonContext) -> None:
        frames = {name: PLOTS[name].frame(context) for name in self.plots}
        for name, frame in frames.items():
            caption = partial(PLOTS[name].caption, context)
            self.plots[name].draw(frame, rescale=not self._state.dragging, caption=caption)
        if "station" in self._controls:
            first, last = self._range_of("station")
            self.dock.show(station=controls.slider(self._controls["station"], low=first, high=last, step=0.1))
        notes = notes_on_model(context.now, in_shear=self._in_shear)
        warnings = [note(each, "warning") for each in notes if is_warning(each)]
        labels = " ".join(each for each in notes if not is_warning(each))
        self.block.show(notes=joined([*warnings, tag("p", typeset(labels), cls="hint")]))

    def unzoom(self) -> None:
        for plot in self.plots.values():
            plot.unzoom()

    def _range_of(self, name: str) -> tuple[float, float]:
        whole = station_range(self._state.scenario) if name == "station" else POINT[name].bounds
        return self._ranges.get(name, whole)

    def _tapped(self, x: float, y: float) -> None:
        point = {"station": round(x, 1) + 0, "radius": round(abs(y), 2)}
        if all(self._range_of(name)[0] <= value <= self._range_of(name)[1] for name, value in point.items()):
            moved = {name: value for name, value in point.items() if name in self._controls}
            self._state.set_view(dragging=False, **moved)


def notes_on_model(case: StationDiagnostics, *, in_shear: bool) -> list[Note]:
    """Return the notes that say whose model the plots show, if it is not the paper's, and its warnings."""
    return [*model_notes(case.scenario), *(case.result.in_shear().notes if in_shear else [])]


def marked_values(scenario: Scenario, *, in_shear: bool = False) -> Markup:
    """Build a footnote on the values that are not the paper's."""
    sentences, marks = [], value_marks(scenario, in_shear=in_shear)
    for mark, words in _FOOTNOTES.items():
        values = [
            format_parameter(name, getattr(scenario, name), {}) for name in marks if marks[name] == mark
        ]
        if values:
            sentences.append(f"{words}: {', '.join(values)}.")
    return tag("p", typeset(" ".join(sentences)), cls="hint")
