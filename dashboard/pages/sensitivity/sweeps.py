"""The forms of the two sweeps. A tap on either one's main figure opens that case in Explore."""

from collections.abc import Mapping
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.pages.sensitivity import form
from dashboard.pages.sensitivity.pane import Pane
from dashboard.pages.sensitivity.state import COMPARISONS, ChartOptions, GridForm, SweepForm
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore.plots.studies import grid, sweep
from wakecore.plots.studies.study_view import StudyView, swept_scales
from wakecore.scenario import PARAMETERS
from wakecore.studies import Study
from wakecore.studies.cases import is_choice
from wakecore.studies.quantities import STATIONS_DIMENSION, TIP_QUANTITIES, variable_name
from wakecore.studies.ranges import variable_parameters, why_fixed
from wakecore.studies.series import Selection, series_of
from wakecore.wakes import WAKE_KINDS

# Each axis starts with the first of these that the scenario's kind of wake reads.
_AT_FIRST = {"first": ("nu_plateau", "ti"), "second": ("ct",)}
_STATIONS = (3, 5, 7, 10)  # [D], to compare until the user lists others


class _Sweep(Pane):
    axes: ClassVar[dict[str, str]]  # the label of the menu for each swept parameter
    points: ClassVar[int]

    def fields(self) -> dict[str, Any]:
        chosen, suggested, offered = {}, dict[str, Any](points=self.points), self._menu()
        for key in self.axes:
            # A choice that this scenario cannot vary stays in the form, and applies again when it can.
            name = next(
                name for name in (getattr(self.form, key), *_AT_FIRST[key], *offered) if name in offered
            )
            chosen[key] = name
            suggested |= form.range_fields(name, form.whole(name)) | {f"{name}_values": ""}
        return self.filled(suggested) | chosen

    def form_html(self, fields: Mapping[str, Any]) -> Markup:
        rows, offered = [], self._menu()
        for key, label in self.axes.items():
            listed = GridForm.param[f"{fields[key]}_values"]
            box = controls.text_box(
                listed, "or list", aria_label=listed.label, placeholder="a, b, c", cls="list"
            )
            menu = controls.select(GridForm.param[key], label, offered)
            rows.append(tag("div", menu, form.range_boxes(fields[key]), box, cls="row"))
            if (wanted := getattr(self.form, key)) not in (None, fields[key]):
                rows.append(form.not_offered(PARAMETERS[wanted].label))
        points = controls.text_box(GridForm.param["points"]), controls.error_place("points")
        return joined([tag("div", *rows, cls="axes"), *points])

    def ranges(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        ranges: dict[str, Any] = {}
        for name in (fields[key] for key in self.axes):
            if listed := fields[f"{name}_values"].strip():
                ranges[name] = {"values": form.typed_list(f"values of {name}", listed)}
            else:
                ranges[name] = form.typed_range(name, fields)
        return ranges

    def idle_fields(self, fields: Mapping[str, Any]) -> dict[str, str]:
        listed = [fields[key] for key in self.axes if fields[f"{fields[key]}_values"].strip()]
        idle = [field for name in listed for field in form.range_names(name)]
        if len(listed) == len(self.axes):
            idle.append("points")
        return dict.fromkeys(idle, "The list of values takes its place.")

    def _menu(self) -> dict[str, str]:
        """Return the label of each parameter that can be swept, by its name.

        The sheared inflow's parameters are always listed. If the quantity does not depend on them, the error
        then tells the user which quantities do.
        """
        variable = variable_parameters(self.state.scenario, list(TIP_QUANTITIES))
        return {name: spec.label for name, spec in variable.items()}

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
        case = self._tapped_case(self.view, *place)
        station = case.pop(STATIONS_DIMENSION, self.state.view.station)
        scenario = self.view.study.scenario.replace(**case, **changes)
        seen_from = "side" if self.view.in_shear else "above"
        view = self.state.view.replace(page="explore", station=station, seen_from=seen_from)
        self.state.take(self.state.live._replace(scenario=scenario), view=view)

    def _tapped_case(self, view: StudyView, *place: float) -> Selection:
        return {}


class OneParameter(_Sweep):
    kind, charts, points = "sweep", sweep.CHARTS, 21
    axes: ClassVar = {"first": "Vary"}

    def __init__(self, state: State) -> None:
        choosers = tag("div", part("series"), part("family"), cls="row")
        super().__init__(state, {"sweep-profiles": choosers})
        self.plots["sweep-quantity"].on_tap(self.open_in_explore)

    def fields(self) -> dict[str, Any]:
        stations = ", ".join(f"{x:g}" for x in _STATIONS if x <= self.state.scenario.x_max)
        fields = super().fields() | self.filled({"compare": "nothing", "stations": stations})
        return fields if fields["compare"] in self._comparisons() else fields | {"compare": "nothing"}

    def form_html(self, fields: Mapping[str, Any]) -> Markup:
        compare = [controls.select(SweepForm.param["compare"], options=self._comparisons())]
        if fields["compare"] == "stations":
            box = controls.text_box(SweepForm.param["stations"], "at x =", aria_label="Stations", cls="list")
            compare += [box, tag("span", typeset("D"), cls="hint")]
        if self.form.compare not in (None, fields["compare"]):
            compare.append(form.not_offered(COMPARISONS[self.form.compare]))
        return joined([super().form_html(fields), tag("div", *compare, cls="ends")])

    def ranges(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        ranges = super().ranges(fields)
        if is_choice(name := fields["compare"]):
            ranges[name] = {"values": list(PARAMETERS[name].objects)}
        return ranges

    def stations(self, fields: Mapping[str, Any]) -> float | list[float]:
        if fields["compare"] == "stations":
            return form.typed_list("stations", fields["stations"])
        return super().stations(fields)

    def selection(self, study: Study) -> Selection:
        series = series_of(study.dataset, study.settings, stations=True)
        return series[min(self.options.series, len(series) - 1)]

    def show_plot_controls(self, view: StudyView) -> None:
        series = series_of(view.whole, view.study.settings, stations=True)
        labels = {
            str(count): view.wording.selection(each).replace("_", "") for count, each in enumerate(series)
        }
        family = ChartOptions.param.family
        models = {
            name: label for label, name in family.names.items() if variable_name("kw", name) in view.whole
        }
        block = self.plots["sweep-profiles"].block
        block.show(
            series=controls.select(ChartOptions.param.series, "", labels) if len(series) > 1 else "",
            family=controls.select(family, "", models),
        )
        block.set_values({"series": series.index(self.selection(view.study)), "family": view.family})

    def _comparisons(self) -> dict[str, str]:
        """Return the comparisons that this scenario allows. A measured deficit fixes its profile and kind."""
        scenario, offered = self.state.scenario, dict(COMPARISONS)
        if why_fixed(scenario, "profile"):
            del offered["profile"]
        if scenario.measured_deficit is not None and not all(
            kind.takes_measured for kind in WAKE_KINDS.values()
        ):
            del offered["closure"]
        return offered

    def _tapped_case(self, view: StudyView, *place: float) -> Selection:
        return dict(sweep.nearest_series(view, *place))


class TwoParameters(_Sweep):
    kind, charts, points = "grid", grid.CHARTS, 15
    axes: ClassVar = {"first": "Across", "second": "Up"}

    def __init__(self, state: State) -> None:
        super().__init__(state)
        for plot in self.plots.values():
            plot.on_tap(self.open_in_explore)
