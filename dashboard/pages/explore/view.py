"""The Explore page: it draws the plots that are in view, and handles the page's controls."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from markupsafe import Markup

from dashboard.pages.explore import intro, layout, readout
from dashboard.pages.explore.measurements import MeasurementsMenu
from dashboard.pages.explore.pins import pin_list
from dashboard.pages.explore.scenes import MAPS, caption, maps_of, scene_of
from dashboard.pages.explore.state import ExploreState
from dashboard.state import State
from dashboard.view import MINUS_PIN, VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_state
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import tag
from dashboard.widgets.values import value_of
from wakecore import Scenario
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.styles import Style
from wakecore.plots.shear.charts import SIDE_CHARTS
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.charts import CHARTS
from wakecore.plots.wake.scene import Scene
from wakecore.results.models import MODEL, OVERLAYS

_CHARTS: dict[str, tuple[Chart, Callable[[Any], Frame]]] = {**CHARTS, **SIDE_CHARTS}
# The plots that zoom together with a map: their own axis, the map, and its axis.
_FOLLOWERS = {
    "deficit": ("y", "map", "y"),
    "turbulence": ("y", "map", "y"),
    "station": ("x", "map", "y"),
    "peak": ("x", "map", "x"),
    "inputs": ("x", "map", "x"),
    "speed": ("y", "side", "y"),
    "vertical": ("y", "side", "y"),
}
_PIN = "pin:"
# A tap within this fraction of the x axis from a measured station selects that station.
_SNAP = 0.02


class Explore:
    """The Explore page. A plot is built when it first comes into view, and is redrawn only while in view."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._scene: Scene | None = None
        self._page = state.page_state(ExploreState)
        self._ends: dict[str, float] = {}  # the upper limit of each scale
        # The limits that this page last saved. Any others were restored from a link, the tab or a file.
        self._kept_ends: dict[str, float] = {}
        self.plots: dict[str, LivePlot] = {}

        self.block = Block(layout.layout())
        bind_state(self.block, state, *layout.SETTINGS, *OVERLAYS)
        self.block.on("lesson", do=lambda chosen: state.set_view(page="learn", lesson=chosen.value))
        self.block.on("closure", do=lambda chosen: state.change(closure=chosen.value))
        self.block.on("example", do=lambda chosen: state.load(Scenario.preset(chosen.value)))
        self.block.on("unzoom", do=lambda _: self._page.param.update(zoom={}))
        self.block.on("restore", do=lambda chosen: state.take(state.pins[chosen.value]))
        self.block.on("unpin", do=lambda chosen: state.unpin(chosen.value))
        self.block.on("empirical", do=lambda chosen: state.toggle_empirical(chosen.value))
        self.measurements = MeasurementsMenu(state, self.block)
        self._page.param.watch(lambda _: self._show_unzoom(), "zoom")
        self._show_unzoom()
        state.follow(self._redraw, page="explore")
        self._page.param.watch(lambda _: self._show_restored_scales(), "scales")

    def _in_view(self) -> tuple[str, ...]:
        if self._state.in_shear:
            return layout.SIDE
        return layout.ABOVE + layout.FOLDED if self._state.view.more else layout.ABOVE

    def _build(self, name: str) -> LivePlot:
        beside_title = layout.MAP_CONTROLS if name in MAPS else None
        plot = self.plots[name] = LivePlot(_CHARTS[name][0], name, controls=beside_title)
        if name in _FOLLOWERS:
            dimension, leader, its_dimension = _FOLLOWERS[name]
            plot.follow_range(dimension, self.plots[leader], its_dimension)
        if name in MAPS:
            plot.on_tap(self._move_station)
            plot.block.on("map", do=self._choose_map)
        plot.keep_zoom(self._page)
        return plot

    def _redraw(self) -> None:
        state, names = self._state, self._in_view()
        if self._page.scales != self._kept_ends:
            self._ends = self._page.scales
        scene = scene_of(state, self._ends, self._scene)
        # Compute everything before drawing anything, so that a failure leaves all plots as they were.
        frames = {name: _CHARTS[name][1](scene) for name in names}
        parts = readout.from_the_side(scene) if isinstance(scene, SideScene) else readout.from_above(scene)
        parts["pins"] = pin_list(scene, list(state.pins))
        if not scene.in_shear:
            # The browser scrolls to an element with data-reveal when a click has brought it.
            is_open = state.view.more
            parts["peaks"] = (
                tag("div", readout.peaks(scene), data_reveal=True, tabindex=-1) if is_open else Markup()
            )
        peak = readout.peak_of_map(scene)

        self._scene, self._ends = scene, scene.scales.ends
        new = {name: self._build(name) for name in names if name not in self.plots}
        for name, frame in frames.items():
            listed = _listed_elsewhere(name, frame, scene)
            self.plots[name].draw(
                frame, rescale=not state.dragging, caption=partial(caption, scene, name), listed=listed
            )
        self.plots[names[0]].block.show(peak=peak)
        if not state.dragging:
            parts |= self._view_controls(scene)
            self._show_map_menu(scene, self.plots[names[0]].block)
            self._kept_ends = self._ends if state.view.lock or scene.fit_own else {}
            self._page.scales = self._kept_ends
        self.block.show(**parts)
        if new:
            self.block.place(**new)

    def _show_restored_scales(self) -> None:
        if self._page.scales != self._kept_ends and self._state.shows("explore"):
            self._redraw()

    def _show_unzoom(self) -> None:
        self.block.show(unzoom=layout.UNZOOM if self._page.zoom else "")

    def _view_controls(self, scene: Scene) -> dict[str, Markup]:
        view, (first, last) = self._state.view, scene.result.x[[0, -1]]
        return {
            "verdict": intro.verdict(scene),
            "station": _station_slider(float(first), float(last)),
            "scales": layout.SI_CONTROLS if view.units == "si" else Markup(),
            "options": Markup("Display (locked)" if view.lock else "Display options"),
        }

    def _show_map_menu(self, scene: Scene, block: Block) -> None:
        state = self._state
        maps = maps_of(in_shear=scene.in_shear)
        maps |= {_PIN + name: f"This model minus pin {count}" for count, name in enumerate(state.pins, 1)}
        chosen = _PIN + state.compared_pin if state.view.map == MINUS_PIN else state.view.map
        block.show(menu=controls.select("map", "Show", maps))
        block.set_values({"map": chosen if chosen in maps else MODEL})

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
    """Return the entries that a plot's legend leaves out, because another plot on the page shows them."""
    if chart in layout.FOLDED:
        return [style for style in frame.legend if style.mark != "patch" or chart == "inputs"]
    pins = [] if chart in ("deficit", "speed") else [pin.style for pin in scene.pins]
    tips = [styles.BLADE_TIPS] if chart == "vertical" else []
    return tips + pins + [styles.off_scale(style) for style in pins]


@lru_cache(maxsize=64)
def _station_slider(first: float, last: float) -> Markup:
    return controls.slider(VIEW_KEYS["station"], low=math.ceil(10 * first) / 10, high=last, step=0.1)
