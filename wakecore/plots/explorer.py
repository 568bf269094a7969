"""A small Panel app, in plain Panel and HoloViews: copy it, and make it your own."""

from collections.abc import Callable
from html import escape
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import param
from bokeh.models import DataRange1d

from wakecore import Result, Scenario, WakecoreError
from wakecore.plots.core.render.backends import load_backends, prepare_notebook
from wakecore.results.models import MODELS
from wakecore.scenario import PARAMETERS, caveats, unused_parameters, value_marks
from wakecore.scenario.parameters import Choice, Quantity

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
        load_backends()  # in a copy, replace these two lines by hv.extension("bokeh") at the top
        prepare_notebook()
        self._alert = pn.pane.Str(visible=False, styles={"color": "firebrick", "white-space": "pre-wrap"})
        self._notes = pn.pane.HTML(sizing_mode="stretch_width")
        names = ["closure", *(name for name in PARAMETERS if name != "closure")]
        self.widgets = {name: self._control(self.scenario, PARAMETERS[name]) for name in names}
        self._station = self._control(self, self.param.station)
        self.result = self.scenario.solve()
        self._update()
        self.scenario.param.watch(self._update, list(self.scenario.param))

        result, station = self.param.result, self.param.station
        field = _dynamic(kw_map, result) * _dynamic(station_line, station)
        plots = pn.Column(
            _pane("Wake-added turbulence", field, padding=0),
            _pane("Maximum across the wake", _dynamic(maxima, result), legend_position="right"),
            pn.Row(
                _pane("Deficit at the station", _dynamic(deficit_profile, result, station)),
                _pane("k_w at the station", _dynamic(kw_profiles, result, station), show_legend=False),
            ),
            self._alert,
            self._notes,
        )
        self._layout = pn.Row(pn.Column(self._station, *self.widgets.values()), plots)

    def __panel__(self) -> pn.Row:
        return self._layout

    def _control(self, owner: param.Parameterized, declared: Quantity | Choice) -> pn.widgets.Widget:
        """Make a widget that follows a parameter, and that sets it or says why its value is refused."""
        name, value = declared.name, getattr(owner, declared.name)
        if isinstance(declared, Choice):
            widget = pn.widgets.Select(value=value, options=list(declared.choices), width=340, margin=(2, 10))
        else:
            widget = SliderWithBox(declared, value=value, label=_label(declared))

        def assign(event: Any) -> None:
            try:
                if event.new != getattr(owner, name):
                    setattr(owner, name, declared.checked(event.new))
            except WakecoreError as error:
                widget.value = getattr(owner, name)
                self._alert.param.update(object=f"Not changed: {error}", visible=True)

        widget.param.watch(assign, "value")
        owner.param.watch(lambda event: setattr(widget, "value", event.new), name)
        return widget

    @pn.io.hold(freeze=True)  # one message to the browser, and one walk over its models
    def _update(self, *_: object) -> None:
        unused, marks = unused_parameters(self.scenario), value_marks(self.scenario)
        for name, widget in self.widgets.items():
            widget.param.update(visible=name not in unused, label=_label(PARAMETERS[name], marks.get(name)))
        # The scenario would refuse a kind of wake that predicts its own deficit.
        self.widgets["closure"].disabled = self.scenario.measured_deficit is not None
        self.param.station.bounds = 0, self.scenario.x_max
        self._station.end = self.scenario.x_max
        try:
            self.param.update(result=self.scenario.solve(), station=min(self.station, self.scenario.x_max))
            self._notes.object = escape(" ".join(caveats(self.scenario)))
            self._alert.visible = False
        except WakecoreError as error:
            self._alert.param.update(object=f"The plots are out of date: {error}", visible=True)


class SliderWithBox(pn.widgets.CompositeWidget):
    """A slider, logarithmic if its parameter spans decades, beside a box in which to type the value."""

    value = param.Number(allow_None=True)
    value_throttled = param.Number(None, doc="The value, once the slider is released or a number is typed.")
    start, end = param.Number(), param.Number()

    def __init__(self, declared: Quantity, **params: Any) -> None:
        low, high = declared.bounds
        super().__init__(
            start=low, end=high, value_throttled=params["value"], width=340, margin=(3, 10), **params
        )
        # A logarithm cannot reach zero, so a range that starts there is shifted by one step.
        shift = 0 if low else declared.step
        self._to_position: Callable[[Any], float] = float
        self._to_value: Callable[[float], float] = float
        step = declared.step
        if declared.scale != "linear":
            self._to_position, step = lambda value: np.log10(value + shift), 0.02
            self._to_value = lambda at: float(np.clip(float(f"{10**at - shift:.3g}"), low, high))
        start, end = (pn.bind(self._to_position, self.param[name]) for name in ("start", "end"))
        self.slider = pn.widgets.FloatSlider(
            start=start, end=end, step=step, label=self.param.label,
            show_value=False, tooltips=False, width=225, margin=(0, 10, 0, 0), disabled=self.param.disabled,
        )  # fmt: skip
        self.box = pn.widgets.FloatInput(
            step=declared.step, placeholder=declared.automatic, width=105, margin=0, align="end",
            disabled=self.param.disabled,
        )  # fmt: skip
        self._show()
        self.slider.param.watch(self._slide, "value")
        self.box.link(self, value="value")
        for part in (self.slider, self.box):
            part.param.watch(lambda _: setattr(self, "value_throttled", self.value), "value_throttled")
        self._composite[:] = [self.slider, self.box]

    def _slide(self, event: Any) -> None:
        if self.value is None or event.new != self._to_position(self.value):
            self.value = round(self._to_value(event.new), 10)

    @param.depends("value", watch=True)
    def _show(self) -> None:
        self.box.value = self.value
        in_range = self.value is not None and self.start <= self.value <= self.end
        if in_range and self.value != round(self._to_value(self.slider.value), 10):
            self.slider.value = self._to_position(self.value)


def kw_map(result: Result) -> hv.Image:
    image = hv.Image((result.x, result.r, result.kw.T.astype("float32")), [X, R], KW)
    return image.opts(
        cmap="inferno", colorbar=True, clabel=KW.label, cformatter="%.3g", framewise=True, backend="bokeh"
    )


def station_line(x: float) -> hv.VLine:
    return hv.VLine(x).opts(color="white", line_width=1, backend="bokeh")


def deficit_profile(result: Result, x: float) -> hv.Curve:
    return _curve("model", (result.r, result.deficit_at(x, result.r)[0]), R, DEFICIT)


def kw_profiles(result: Result, x: float) -> hv.Overlay:
    return hv.Overlay([_curve(model, (result.r, result.kw_of(model, x)[0]), R, KW) for model in COMPARED])


def maxima(result: Result) -> hv.Overlay:
    return hv.Overlay([_curve(model, (result.x, result.max_across(model)), X, KW) for model in COMPARED])


def _label(declared: Quantity | Choice, mark: str | None = None) -> str:
    unit = f" [{declared.unit.replace('_', '')}]" if declared.unit else ""
    return declared.label + unit + (f" ({mark})" if mark else "")


def _curve(model: str, columns: tuple, *dimensions: hv.Dimension) -> hv.Curve:
    curve = hv.Curve(columns, *dimensions, label=MODELS[model].label)
    return curve.opts(color=MODELS[model].colour, line_dash=list(MODELS[model].dash), backend="bokeh")


def _dynamic(draw: Callable[..., Any], *parameters: param.Parameter) -> hv.DynamicMap:
    """A plot that is drawn again whenever one of the parameters changes."""
    return hv.DynamicMap(pn.bind(draw, *parameters), cache_size=1)


def _pane(title: str, plot: hv.DynamicMap, padding: float = 0.06, **options: Any) -> pn.pane.HoloViews:
    def keep_zoom(drawn: Any, _: object) -> None:
        # Bokeh's own ranges follow the data until the user zooms, and again after its reset tool.
        if not isinstance(drawn.state.x_range, DataRange1d):
            ranges = {"x_range": DataRange1d(range_padding=0), "y_range": DataRange1d(range_padding=padding)}
            drawn.state.update(**ranges, output_backend="canvas")  # WebGL frays dashed lines

    options |= {"title": title, "hooks": [keep_zoom], "responsive": True, "height": 265, "toolbar": "right"}
    return pn.pane.HoloViews(plot.opts(backend="bokeh", **options), backend="bokeh", linked_axes=False)
