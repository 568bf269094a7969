"""Panel widgets that are bound to a scenario, and a pane that keeps its zoom. Explorer is built from them."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import param
from bokeh.models import DataRange1d

from wakecore import Scenario, WakecoreError
from wakecore.scenario import PARAMETERS, unused_parameters, value_marks
from wakecore.scenario.parameters import Choice, Quantity


def scenario_controls(scenario: Scenario, refuse: Callable[[str], object]) -> dict[str, pn.widgets.Widget]:
    """Return a `control` for each parameter, by name. Only those that the scenario uses are visible."""
    widgets = {
        name: control(scenario, PARAMETERS[name], refuse) for name in dict.fromkeys(["closure", *PARAMETERS])
    }

    @pn.io.hold()
    def update(*_: object) -> None:
        unused, marks = unused_parameters(scenario), value_marks(scenario)
        for name, widget in widgets.items():
            widget.param.update(visible=name not in unused, label=_label(PARAMETERS[name], marks.get(name)))
        # The scenario would refuse a kind of wake that predicts its own deficit.
        widgets["closure"].disabled = scenario.measured_deficit is not None

    update()
    scenario.param.watch(update, list(scenario.param))
    return widgets


def control(
    owner: param.Parameterized, declared: Quantity | Choice, refuse: Callable[[str], object]
) -> pn.widgets.Widget:
    """Make a widget that follows a parameter and sets it. A bad value calls `refuse` with the reason."""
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
            refuse(f"Not changed: {error}")

    widget.param.watch(assign, "value")
    owner.param.watch(lambda event: setattr(widget, "value", event.new), name)
    return widget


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


def zoomable_pane(plot: hv.DynamicMap, padding: float = 0.06, **options: Any) -> pn.pane.HoloViews:
    """Show a plot whose axes follow the data until the user zooms, and again after the reset tool."""

    def keep_zoom(drawn: Any, _: object) -> None:
        if not isinstance(drawn.state.x_range, DataRange1d):
            ranges = {"x_range": DataRange1d(range_padding=0), "y_range": DataRange1d(range_padding=padding)}
            drawn.state.update(**ranges, output_backend="canvas")  # WebGL frays dashed lines

    options |= {"hooks": [keep_zoom], "responsive": True, "height": 265, "toolbar": "right"}
    return pn.pane.HoloViews(plot.opts(backend="bokeh", **options), backend="bokeh", linked_axes=False)


def _label(declared: Quantity | Choice, mark: str | None = None) -> str:
    unit = f" [{declared.unit.replace('_', '')}]" if declared.unit else ""
    return declared.label + unit + (f" ({mark})" if mark else "")
