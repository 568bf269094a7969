"""The forms of the two sweeps. A tap on either one's main figure opens that case in Explore."""

from collections import OrderedDict
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.pages.sensitivity import form
from dashboard.pages.sensitivity.form import FIELDS
from dashboard.pages.sensitivity.pane import Pane
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, tag
from wakecore import InputError, studies
from wakecore.plots.studies import grid, sweep
from wakecore.plots.studies.study_view import StudyOptions, StudyView, swept_scales
from wakecore.studies.ranges import checked_ranges, variable_parameters

# Each axis starts with the first of these that the scenario's closure reads.
_AT_FIRST = {"first": ("nu_plateau", "ti"), "second": ("ct",)}


class _Sweep(Pane):
    axes: ClassVar[dict[str, str]]  # the label of each one's menu
    points: ClassVar[int]

    def fields(self) -> dict[str, Any]:
        # A choice that this scenario cannot vary is set aside, and returns when it can.
        variable = variable_parameters(self.state.scenario)
        fields: dict[str, Any] = {"points": self.points}
        for key in self.axes:
            chosen = self.typed.get(key, "")
            name = next(name for name in (chosen, *_AT_FIRST[key]) if name in variable)
            fields |= {key: name} | form.range_fields(name, form.whole(name))
        return fields | {name: value for name, value in self.typed.items() if name not in self.axes}

    def form(self) -> Markup:
        fields = self.fields()
        menu = {name: spec.label for name, spec in variable_parameters(self.state.scenario).items()}
        rows = (
            tag("div", controls.select(FIELDS[key], label, menu), form.range_boxes(fields[key]), cls="row")
            for key, label in self.axes.items()
        )
        points = controls.text_box(FIELDS["points"]), controls.error_place("points")
        return joined([tag("div", *rows, cls="axes"), *points])

    def study(self, fields: Mapping[str, Any]) -> tuple[Callable[..., studies.Study], dict[str, Any], int]:
        ranges = {fields[key]: form.typed_range(fields[key], fields) for key in self.axes}
        if len(ranges) < len(self.axes):
            raise InputError("choose two different parameters")
        # Ordered, so that a request with its axes swapped is another one.
        options = {
            "ranges": OrderedDict(checked_ranges(self.state.scenario, ranges)),
            "points": fields["points"],
        }
        return studies.sweep, options, fields["points"] ** len(ranges)

    def summary(self, shown: StudyView) -> Markup:
        return tag("p", "Tap a point to open that case in Explore.", cls="hint")

    def open_in_explore(self, *place: float) -> None:
        if self.shown is None:
            return
        changes = {}
        for (name, scale), at in zip(swept_scales(self.shown).items(), place, strict=False):
            value = scale.value_at(at)
            if not scale.low <= value <= scale.high:
                return
            # No more digits than a finger can mean.
            size = value * (scale.high / scale.low - 1) if scale.log else scale.high - scale.low
            digits = 3 + max(0, int(f"{value / size:e}".partition("e")[2]))
            changes[name] = min(max(float(f"{value:.{digits}g}"), scale.low), scale.high)
        self.state.load(self.shown.study.scenario.replace(**changes), page="explore")


class OneParameter(_Sweep):
    name, charts, points = "sweep", sweep.CHARTS, 21
    axes: ClassVar = {"first": "Vary"}

    def __init__(self, state: State) -> None:
        super().__init__(state, {"sweep-profiles": controls.segmented(StudyOptions.param.family)})
        self.plots["sweep-quantity"].on_tap(self.open_in_explore)


class TwoParameters(_Sweep):
    name, charts, points = "grid", grid.CHARTS, 15
    axes: ClassVar = {"first": "Across", "second": "Up"}

    def __init__(self, state: State) -> None:
        super().__init__(state)
        for plot in self.plots.values():
            plot.on_tap(self.open_in_explore)
