"""A small Panel app, in plain Panel and HoloViews: copy it, and make it your own."""

from typing import Any

import holoviews as hv
import panel as pn
import param

from wakecore import Result, Scenario, WakecoreError
from wakecore.plots.core.backends import prepare_notebook
from wakecore.scenario import PARAMETERS, unused_parameters, value_marks


class Explorer(pn.viewable.Viewer):
    """Sliders bound to a scenario, beside its map and its profiles of ΔU and k_w, which zoom together.

    Parameters
    ----------
    scenario : Scenario, optional
        The sliders change this very object, and follow it when your code does.

    Attributes
    ----------
    result : Result
        The last solve, as a parameter that you can watch.
    widgets : dict of panel.widgets.Widget
        The control of each parameter. Only those that act are visible.
    """

    scenario = param.ClassSelector(class_=Scenario, constant=True)
    result = param.ClassSelector(class_=Result)

    def __init__(self, scenario: Scenario | None = None, **params: Any) -> None:
        super().__init__(scenario=Scenario() if scenario is None else scenario, **params)
        prepare_notebook()  # in a copy, call hv.extension("bokeh") at the top instead
        names = ["closure", *(name for name in PARAMETERS if name != "closure")]
        self.widgets = {name: _widget(self.scenario.param[name]) for name in names}
        self._alert = pn.pane.Str(visible=False, styles={"color": "firebrick", "white-space": "pre-wrap"})
        self.result = self.scenario.solve()
        self._show_controls()
        self.scenario.param.watch(self._update, list(self.scenario.param))

        plots = hv.DynamicMap(pn.bind(Result.plot, self.param.result))
        self._layout = pn.Row(
            pn.Column(*self.widgets.values()),
            pn.Column(self._alert, pn.pane.HoloViews(plots, backend="bokeh")),
        )

    def __panel__(self) -> pn.Row:
        return self._layout

    def _update(self, *_: object) -> None:
        self._show_controls()
        try:
            self.result = self.scenario.solve()
            self._alert.visible = False
        except WakecoreError as error:
            self._alert.param.update(object=f"The plots are out of date: {error}", visible=True)

    def _show_controls(self) -> None:
        unused, marks = unused_parameters(self.scenario), value_marks(self.scenario)
        for name, widget in self.widgets.items():
            label = PARAMETERS[name].label + (f" ({marks[name]})" if name in marks else "")
            widget.param.update(visible=name not in unused, label=label)
        # The scenario would refuse a closure that predicts its own deficit.
        self.widgets["closure"].disabled = self.scenario.measured_deficit is not None


def _widget(parameter: param.Parameter) -> pn.widgets.Widget:
    if isinstance(parameter, param.Selector):
        return pn.widgets.Select.from_param(parameter, width=240)
    if parameter.allow_None:
        return pn.widgets.FloatInput.from_param(parameter, placeholder=parameter.automatic, width=240)
    if parameter.scale != "linear":  # it spans decades, so it needs a box too
        return pn.widgets.EditableFloatSlider.from_param(parameter, format="0[.]0000", width=240)
    return pn.widgets.FloatSlider.from_param(parameter, format="0[.]000", width=240)
