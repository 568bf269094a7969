"""The forms of the two sweeps. A tap on either one's main figure opens that case in Explore."""

from collections.abc import Mapping
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.pages.sensitivity import form
from dashboard.pages.sensitivity.pane import Pane
from dashboard.pages.sensitivity.state import GridForm
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag
from wakecore.plots.studies import grid, sweep
from wakecore.plots.studies.study_view import StudyOptions, StudyView, swept_scales
from wakecore.studies import Range
from wakecore.studies.ranges import variable_parameters

# Each axis starts with the first of these that the scenario's closure reads.
_AT_FIRST = {"first": ("nu_plateau", "ti"), "second": ("ct",)}


class _Sweep(Pane):
    axes: ClassVar[dict[str, str]]  # the label of the menu for each swept parameter
    points: ClassVar[int]

    def fields(self) -> dict[str, Any]:
        variable = variable_parameters(self.state.scenario)
        chosen, suggested = {}, dict[str, Any](points=self.points)
        for key in self.axes:
            # A choice that this scenario cannot vary stays in the form, and applies again when it can.
            name = next(name for name in (getattr(self.form, key), *_AT_FIRST[key]) if name in variable)
            chosen[key] = name
            suggested |= form.range_fields(name, form.whole(name))
        return self.filled(suggested) | chosen

    def form_html(self) -> Markup:
        fields = self.fields()
        menu = {name: spec.label for name, spec in variable_parameters(self.state.scenario).items()}
        rows = (
            tag(
                "div",
                controls.select(GridForm.param[key], label, menu),
                form.range_boxes(fields[key]),
                cls="row",
            )
            for key, label in self.axes.items()
        )
        points = controls.text_box(GridForm.param["points"]), controls.error_place("points")
        return joined([tag("div", *rows, cls="axes"), *points])

    def ranges(self, fields: Mapping[str, Any]) -> dict[str, Range]:
        return {fields[key]: form.typed_range(fields[key], fields) for key in self.axes}

    def summary(self, view: StudyView) -> Markup:
        return tag("p", "Tap a point to open that case in Explore.", cls="hint")

    def open_in_explore(self, *place: float) -> None:
        """Open the case at this point of the plot, starting from the scenario of the study on show."""
        if self.view is None:
            return
        changes = {}
        for (name, scale), at in zip(swept_scales(self.view).items(), place, strict=False):
            value = scale.value_at(at)
            if not scale.low <= value <= scale.high:
                return
            # Round to about a thousandth of the axis, since a tap is no more precise than that.
            size = value * (scale.high / scale.low - 1) if scale.log else scale.high - scale.low
            digits = 3 + max(0, int(f"{value / size:e}".partition("e")[2]))
            changes[name] = min(max(float(f"{value:.{digits}g}"), scale.low), scale.high)
        self.state.load(self.view.study.scenario.replace(**changes), page="explore")


class OneParameter(_Sweep):
    kind, charts, points = "sweep", sweep.CHARTS, 21
    axes: ClassVar = {"first": "Vary"}

    def __init__(self, state: State) -> None:
        super().__init__(state, {"sweep-profiles": controls.segmented(StudyOptions.param.family)})
        self.plots["sweep-quantity"].on_tap(self.open_in_explore)


class TwoParameters(_Sweep):
    kind, charts, points = "grid", grid.CHARTS, 15
    axes: ClassVar = {"first": "Across", "second": "Up"}

    def __init__(self, state: State) -> None:
        super().__init__(state)
        for plot in self.plots.values():
            plot.on_tap(self.open_in_explore)
