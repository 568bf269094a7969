"""The Explore page: its layout, and the handlers of its controls."""

import math
from functools import lru_cache, partial

from markupsafe import Markup

from dashboard.pages.explore import intro, readout
from dashboard.pages.explore.scenes import caption, scene_of
from dashboard.pages.explore.state import ExploreState
from dashboard.state import State
from dashboard.view import DIFFERENCE, MAPPED_MODELS, MINUS_PIN, VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_view
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, part, slot, tag
from dashboard.widgets.values import value_of
from wakecore import Scenario
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.styles import Style
from wakecore.plots.wake.charts import CHARTS
from wakecore.plots.wake.scene import Scene
from wakecore.results.models import MODELS, OVERLAYS

_PIN = "pin:"
_SNAP = 0.02  # of the length shown: a tap this near a measured station means that station
_MAPS = {name: MODELS[name].label.partition(" &")[0] for name in MAPPED_MODELS} | {"deficit": "ΔU"}
_ZOOM_HELP = "Drag a box over a plot to zoom, or use Ctrl and the wheel. A double click resets it too."
_LOCK_HELP = "Keep every scale as it is now, so that a change shows at its true size."
_SETTINGS = ("station", "turbulence", "units", "diameter", "wind_speed", *OVERLAYS)


class Explore:
    def __init__(self, state: State) -> None:
        self._state = state
        self._scene: Scene | None = None
        self._own = state.page_state(ExploreState)
        self._ends: dict[str, float] = {}  # of the scales
        self._kept_ends: dict[str, float] = {}  # as this page last kept them; any others have been restored
        beside_titles = {"map": _map_controls(), "turbulence": _scale_controls()}
        self.plots = {
            name: LivePlot(chart, name, controls=beside_titles.get(name))
            for name, (chart, _) in CHARTS.items()
        }
        self._map = wake_map = self.plots["map"]
        for name, dimension in (("deficit", "y"), ("turbulence", "y"), ("station", "x")):
            self.plots[name].follow_range(dimension, wake_map, "y")
        for name in ("peak", "inputs"):
            self.plots[name].follow_range("x", wake_map, "x")
        for plot in self.plots.values():
            plot.keep_zoom(self._own)
        wake_map.on_tap(self._move_station)
        wake_map.block.on("map", do=self._choose_map)
        bind_view(self.plots["turbulence"].block, state, "scale", "lock")

        self.block = Block(_layout(), slots=self.plots)
        bind_view(self.block, state, *_SETTINGS)
        self.block.on("lesson", do=lambda chosen: state.set_view(page="learn", lesson=chosen.value))
        self.block.on("closure", do=lambda chosen: state.change(closure=chosen.value))
        self.block.on("example", do=lambda chosen: state.load(Scenario.preset(chosen.value), points=None))
        self.block.on("unzoom", do=lambda _: self._own.param.update(zoom={}))
        self.block.on("restore", do=lambda chosen: state.restore(chosen.value))
        self.block.on("unpin", do=lambda chosen: state.unpin(chosen.value))
        state.follow(self._redraw, page="explore")
        self._own.param.watch(lambda _: self._show_restored_scales(), "scales")

    def _redraw(self) -> None:
        state = self._state
        if self._own.scales != self._kept_ends:
            self._ends = self._own.scales
        scene = scene_of(state, self._ends, self._scene)
        # Compute every frame before drawing any, so that a failure leaves all plots as they were.
        frames = {name: frame(scene) for name, (_, frame) in CHARTS.items()}
        cells = readout.table_cells(scene)
        self._scene, self._ends = scene, scene.scales.ends
        for name, frame in frames.items():
            listed = _listed_elsewhere(name, frame, scene)
            self.plots[name].draw(
                frame, rescale=not state.dragging, caption=partial(caption, scene, name), listed=listed
            )
        self.block.show(**cells, pins=readout.pin_list(scene, [pin.name for pin in state.pins]))
        if not state.dragging:
            self._show_view_controls(scene)
            self._kept_ends = self._ends if state.view.lock or scene.fit_own else {}
            self._own.scales = self._kept_ends

    def _show_restored_scales(self) -> None:
        if self._own.scales != self._kept_ends and self._state.shows("explore"):
            self._redraw()

    def _show_view_controls(self, scene: Scene) -> None:
        view, (first, last) = self._state.view, scene.result.x[[0, -1]]
        self.block.show(
            verdict=intro.verdict(scene),
            station=_station_slider(float(first), float(last)),
            scales=_si_controls() if view.units == "si" else "",
        )
        others = {DIFFERENCE + name: f"minus {_MAPS[name]}" for name in MAPPED_MODELS[1:]}
        others |= {_PIN + pin.name: f"minus pin {count}" for count, pin in enumerate(self._state.pins, 1)}
        self._map.block.show(difference=controls.select("map", "", others, otherwise="Difference…"))
        chosen = _PIN + self._state.compared_pin if view.map == MINUS_PIN else view.map
        self._map.block.set_values({"map": chosen})

    def _choose_map(self, chosen: Input) -> None:
        if chosen.value.startswith(_PIN):
            self._state.compare_with(chosen.value.removeprefix(_PIN))
        else:
            self._state.set_view(map=value_of(VIEW_KEYS["map"], chosen.value, "map"))

    def _move_station(self, x: float, _: float) -> None:
        scene = scene_of(self._state)
        x, (first, last) = x / scene.units.x.factor, scene.result.x[[0, -1]]
        near = [float(at) for at in scene.measured_stations if abs(at - x) < _SNAP * last]
        station = min(near, key=lambda at: abs(at - x), default=round(x, 1) + 0)
        if first <= station <= last:
            self._state.set_view(station=station)


def _listed_elsewhere(chart: str, frame: Frame, scene: Scene) -> list[Style]:
    """The entries that a plot's legend leaves out, because another plot on the page shows them."""
    if chart == "inputs":
        return list(frame.legend)
    pins = [] if chart == "deficit" else [pin.style for pin in scene.pins]
    return pins + [styles.off_scale(style) for style in pins]


@lru_cache(maxsize=64)
def _station_slider(first: float, last: float) -> Markup:
    return controls.slider(VIEW_KEYS["station"], low=math.ceil(10 * first) / 10, high=last, step=0.1)


def _si_controls() -> Markup:
    return joined(controls.number(VIEW_KEYS[name]) for name in ("diameter", "wind_speed"))


def _map_controls() -> Markup:
    return tag("div", controls.segmented("map", "Map", _MAPS), part("difference"), cls="row map-controls")


def _scale_controls() -> Markup:
    fitted = controls.segmented(VIEW_KEYS["scale"], options={"all": "All curves", "model": "This model"})
    lock = controls.checkbox(VIEW_KEYS["lock"], title=_LOCK_HELP)
    return tag("div", tag("span", "Scale to", aria_hidden="true"), fitted, lock, cls="row scale-controls")


def _layout() -> Markup:
    turbulence = {"kw": "Energy k_w", "intensity": "Intensity ΔI"}
    view = tag(
        "div",
        part("station", cls="station"),
        controls.segmented(VIEW_KEYS["turbulence"], options=turbulence),
        controls.segmented(VIEW_KEYS["units"], options={"normalised": "D, U_0", "si": "SI"}),
        part("scales", cls="row"),
        controls.button("unzoom", "Reset zoom", kind="quiet", always=True, title=_ZOOM_HELP),
        cls="row view",
    )
    first_screen = tag(
        "div",
        intro.layout(),
        tag("div", readout.table_layout(), view, cls="card readout"),
        tag("div", *map(slot, ("map", "deficit", "turbulence")), cls="card wide"),
        cls="first-screen",
    )
    return tag(
        "div",
        first_screen,
        part("pins", "ul", cls="card pins", aria_label="Pinned cases"),
        tag("div", *map(slot, ("station", "peak", "inputs")), cls="card small"),
        cls="explore stack",
    )
