"""A small Panel app with plain HoloViews plots: copy it, and make it your own."""

from collections.abc import Callable
from html import escape
from typing import Any

import holoviews as hv
import panel as pn
import param

from wakecore import Result, Scenario, WakecoreError
from wakecore.plots.core.render.backends import prepare_notebook
from wakecore.plots.widgets import control, scenario_controls, zoomable_pane
from wakecore.results.models import MODELS
from wakecore.scenario import caveats
from wakecore.scenario.parameters import Quantity

X, R = hv.Dimension("x", label="x/D"), hv.Dimension("r", label="r/D")
KW, DEFICIT = hv.Dimension("kw", label="k_w/U0²"), hv.Dimension("deficit", label="ΔU/U0")
COMPARED = ("model", "ishihara", "crespo")


class Explorer(pn.viewable.Viewer):
    """Sliders bound to a scenario, beside its map of k_w, its maximum along x and profiles at a station.

    Parameters
    ----------
    scenario : Scenario, optional
        The sliders change this very object, and follow it when your code does.

    Attributes
    ----------
    result : Result
        The last solve, as a parameter that you can watch.
    station : float
        The x [D] of the profiles, also a parameter.
    widgets : dict of panel.widgets.Widget
        The control of each of the scenario's parameters. Only those that act are visible.
    """

    scenario = param.ClassSelector(class_=Scenario, constant=True)
    result = param.ClassSelector(class_=Result)
    station = Quantity(7.0, bounds=(0, 50), step=0.1, label="Station", symbol="x", unit="D", group="")

    def __init__(self, scenario: Scenario | None = None, **params: Any) -> None:
        super().__init__(scenario=Scenario() if scenario is None else scenario, **params)
        prepare_notebook()  # in a copy, call hv.extension("bokeh") at the top instead
        self._alert = pn.pane.Str(visible=False, styles={"color": "firebrick", "white-space": "pre-wrap"})
        self._notes = pn.pane.HTML(sizing_mode="stretch_width")
        self.widgets = scenario_controls(self.scenario, self._show_error)
        self._station = control(self, self.param.station, self._show_error)
        self.result = self.scenario.solve()
        self._update()
        self.scenario.param.watch(self._update, list(self.scenario.param))

    def __panel__(self) -> pn.Row:
        result, station = self.param.result, self.param.station
        field = dynamic(kw_map, result) * dynamic(station_line, station)
        plots = [
            zoomable_pane(field, title="Wake-added turbulence", padding=0),
            zoomable_pane(dynamic(maxima, result), title="Maximum across the wake", legend_position="right"),
            pn.Row(
                zoomable_pane(dynamic(deficit, result, station), title="Deficit at the station"),
                zoomable_pane(dynamic(kw, result, station), title="k_w at the station", show_legend=False),
            ),
        ]
        controls = pn.Column(self._station, *self.widgets.values())
        return pn.Row(controls, pn.Column(*plots, self._alert, self._notes))

    @pn.io.hold(freeze=True)  # one message to the browser, and one walk over its models
    def _update(self, *_: object) -> None:
        self.param.station.bounds, self._station.end = (0, self.scenario.x_max), self.scenario.x_max
        try:
            self.param.update(result=self.scenario.solve(), station=min(self.station, self.scenario.x_max))
            self._notes.object, self._alert.visible = escape(" ".join(caveats(self.scenario))), False
        except WakecoreError as error:
            self._show_error(f"The plots are out of date: {error}")

    def _show_error(self, message: str) -> None:
        self._alert.param.update(object=message, visible=True)


def kw_map(result: Result) -> hv.Image:
    image = hv.Image((result.x, result.r, result.kw.T.astype("float32")), [X, R], KW)
    colour_bar = {"colorbar": True, "clabel": KW.label, "cformatter": "%.3g"}
    return image.opts(cmap="inferno", framewise=True, backend="bokeh", **colour_bar)


def station_line(x: float) -> hv.VLine:
    return hv.VLine(x).opts(color="white", line_width=1, backend="bokeh")


def deficit(result: Result, x: float) -> hv.Curve:
    return curve("model", (result.r, result.deficit_at(x, result.r)[0]), R, DEFICIT)


def kw(result: Result, x: float) -> hv.Overlay:
    return hv.Overlay([curve(model, (result.r, result.kw_of(model, x)[0]), R, KW) for model in COMPARED])


def maxima(result: Result) -> hv.Overlay:
    return hv.Overlay([curve(model, (result.x, result.max_across(model)), X, KW) for model in COMPARED])


def curve(model: str, columns: tuple, *dimensions: hv.Dimension) -> hv.Curve:
    line = hv.Curve(columns, *dimensions, label=MODELS[model].label)
    return line.opts(color=MODELS[model].colour, line_dash=list(MODELS[model].dash), backend="bokeh")


def dynamic(draw: Callable[..., Any], *parameters: param.Parameter) -> hv.DynamicMap:
    """Return a plot that is drawn again whenever one of the parameters changes."""
    return hv.DynamicMap(pn.bind(draw, *parameters), cache_size=1)
