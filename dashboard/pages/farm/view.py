"""The Farm page's behaviour: it solves what the controls ask for, and draws and exports the results.

The farm in one wind is solved first, because it is quick. Its curves against spacing follow, and are kept
while only the spacing changes.
"""

from functools import partial
from typing import Any, NamedTuple

from markupsafe import Markup

from dashboard.computation import Computation, Computed
from dashboard.pages.farm import exports
from dashboard.pages.farm.layout import layout
from dashboard.pages.farm.state import FarmState
from dashboard.server.jobs import Priority, queue_text
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, tag, typeset
from wakecore.errors import InputError
from wakecore.farm import notes
from wakecore.farm.cases import SPACINGS, FarmCase, SolvedFarm, SpacingCurves, solve_case, solve_spacings
from wakecore.farm.sites import REAL_FARMS
from wakecore.plots.core.captions import Caption
from wakecore.plots.farm import flow_map, spacing, turbines
from wakecore.plots.farm.captions import farm_caption, spacing_caption
from wakecore.scenario import model_notes

_SLIDERS = ("spacing", "per_row", "rows", "direction", "speed", "ti", "wohler")
_SPACING_CSV = "farm-spacing.csv"
_NO_FARM = "There is nothing to export yet, because no farm has been solved."
_INCOMPLETE = "The curves against spacing are incomplete. Export them once they are finished."


class CurveInputs(NamedTuple):
    case: FarmCase  # without its spacing
    wohler: float


class FarmPage:
    def __init__(self, state: State) -> None:
        self.settings = settings = state.page_state(FarmState)
        self.farm = Computation[FarmCase, SolvedFarm](self._update)
        self.curves = Computation[CurveInputs, SpacingCurves](self._update)
        self._drawn_farm: object = None
        self._drawn_curves: object = None
        self._spacing_csv_is_due = False
        self.plots = {
            "map": LivePlot(flow_map.CHART, "farm-map", controls=controls.segmented(settings.param.map)),
            "power": LivePlot(turbines.CHART, "farm-power"),
            "intensity": LivePlot(turbines.CHART, "farm-turbulence"),
            "yield": LivePlot(spacing.CHART, "spacing-power"),
            "fatigue": LivePlot(spacing.CHART, "spacing-turbulence"),
        }
        for plot in self.plots.values():
            plot.keep_zoom(settings)
        self.block = Block(layout(settings), slots=self.plots)
        self.block.bind(settings, *_SLIDERS, throttled=True)
        self.plots["map"].block.bind(settings, "map")
        self.block.on(settings.param.layout, do=lambda chosen: settings.choose(chosen.value))
        self.block.on("measured", do=self._choose_measured_wind)
        self.block.on("again", do=lambda _: self._try_again())
        self.block.on("turbines_csv", do=lambda _: self._download_turbines())
        self.block.on("spacing_csv", do=lambda _: self._download_spacing())
        settings.param.watch(lambda *_: self._update(), ["layout", "map", *_SLIDERS])
        self._update()

    @property
    def _is_solving(self) -> bool:
        return self.farm.running or self.curves.running

    def _choose_measured_wind(self, pressed: Input) -> None:
        if pressed.value in (winds := _measured_winds(self.settings.layout)):
            self.settings.choose(self.settings.layout, winds[pressed.value])

    def _try_again(self) -> None:
        for computation in (self.farm, self.curves):
            if computation.error:
                computation.abandon()
        self._update()

    def _update(self) -> None:
        """Start the work that the settings still need, and show the results that there are."""
        try:
            case, refusal = self.settings.farm_case(), ""
        except InputError as error:
            case, refusal = None, str(error)
        curve_inputs = CurveInputs(case.without_spacing(), self.settings.wohler) if case else None
        self._solve(case, curve_inputs)
        self._show_measured_winds(case)
        self._draw_farm()
        self._draw_curves()
        self._show_status(case, curve_inputs, refusal)
        if self._spacing_csv_is_due and not self._is_solving:
            self._spacing_csv_is_due = False
            if curve_inputs and self.curves.is_finished(curve_inputs):
                self._download_spacing()
            else:
                self.block.notify(
                    f"{_SPACING_CSV} was not made, because its curves were not solved.", "error"
                )

    def _solve(self, case: FarmCase | None, curve_inputs: CurveInputs | None) -> None:
        if self.farm.requested != case:
            self.farm.abandon()
        if self.curves.requested != curve_inputs:
            self.curves.abandon()
        if case is None or curve_inputs is None:
            return
        if self.farm.needs_run(case):
            priority = Priority.NORMAL if case.layout or case.rows > 1 else Priority.QUICK
            self.farm.start(case, lambda _: solve_case(case), priority=priority)
        elif self.farm.is_finished(case) and self.curves.needs_run(curve_inputs):
            unspaced, wohler = curve_inputs
            self.curves.start(
                curve_inputs,
                lambda report: solve_spacings(unspaced, wohler, report.preview),
                priority=Priority.LONG,
            )

    def _show_status(self, case: FarmCase | None, curve_inputs: CurveInputs | None, refusal: str) -> None:
        curves = self.curves.result
        done = curves.value.spacings_solved if curves and curves.inputs == curve_inputs else 0
        self.block.show(
            status=_status(self.farm, case, "Solving the farm…", refusal),
            curves_status=_status(
                self.curves, curve_inputs, f"Solving spacing {done + 1} of {len(SPACINGS)}…"
            ),
        )
        disabled = {} if self.farm.result else {"turbines_csv": _NO_FARM}
        if not (self._is_solving or (curves and curves.complete)):
            disabled["spacing_csv"] = _INCOMPLETE
        self.block.disabled = disabled
        self.block.busy = self.farm.running  # so that an export waits for the value that was just typed

    def _show_measured_winds(self, case: FarmCase | None) -> None:
        winds = _measured_winds(self.settings.layout)
        buttons = [
            controls.button("measured", f"{name}°", value=name, kind="chip", resets=True) for name in winds
        ]
        self.block.show(winds=joined([tag("span", "Measured winds:"), *buttons]) if buttons else "")
        pressed = f"{case.direction:g}" if case and case.measured_rows else ""
        self.block.set_values({"layout": self.settings.layout, "measured": pressed})

    def _draw_farm(self) -> None:
        result, quantity = self.farm.result, self.settings.map
        if result is None or (result, quantity) == self._drawn_farm:
            return
        self._drawn_farm, farm = (result, quantity), result.value
        remarks = notes.about_turbines(farm)
        caption = partial(farm_caption, farm, *remarks)
        map_caption = partial(farm_caption, farm, flow_map.REMARK)
        self.plots["map"].draw(flow_map.map_frame(farm, quantity), caption=map_caption)
        self.plots["power"].draw(turbines.power_frame(farm), caption=caption)
        self.plots["intensity"].draw(turbines.intensity_frame(farm), caption=caption)
        credit, *warnings = model_notes(notes.free_stream_scenario(farm.case, farm.lone))
        description = notes.description(farm.case, farm.lone, farm.spacing)
        self.block.show(
            answer=notes.summary(farm),
            model=joined([note(credit), *(note(text, "warning") for text in warnings)]),
            about_farm=joined(map(typeset, [description, *remarks, *farm.notes]), " "),
        )

    def _draw_curves(self) -> None:
        result, marked = self.curves.result, self._marked_spacing()
        if result is None or (result, marked) == self._drawn_curves:
            return
        self._drawn_curves, curves = (result, marked), result.value

        def caption(*, fatigue: bool) -> Caption:
            return spacing_caption(_exportable(result), marked, fatigue=fatigue)

        self.plots["yield"].draw(spacing.power_frame(curves, marked), caption=partial(caption, fatigue=False))
        self.plots["fatigue"].draw(
            spacing.fatigue_frame(curves, marked), caption=partial(caption, fatigue=True)
        )
        remarks = [notes.EFFECTIVE_TURBULENCE, *notes.about_spacing(curves)]
        self.block.show(about_spacing=joined(map(typeset, remarks), " "))

    def _marked_spacing(self) -> float | None:
        """The spacing of the farm on show, if the curves on show belong to that farm."""
        farm, curves = self.farm.result, self.curves.result
        if farm and curves and farm.inputs.without_spacing() == curves.inputs.case:
            return farm.value.spacing
        return None

    def _download_turbines(self) -> None:
        if self.farm.result is None:
            raise InputError(_NO_FARM)
        self.block.download("farm-turbines.csv", exports.turbine_csv(self.farm.result.value))

    def _download_spacing(self) -> None:
        """Download the curves against spacing: at once, or as soon as those under way are finished."""
        if self._is_solving:
            self._spacing_csv_is_due = True
            self.block.notify(f"Preparing {_SPACING_CSV}…", "busy")
            return
        content = exports.spacing_csv(_exportable(self.curves.result), self._marked_spacing())
        self.block.download(_SPACING_CSV, content)


def _exportable(result: Computed[CurveInputs, SpacingCurves] | None) -> SpacingCurves:
    """The curves against spacing. Raises InputError unless they are complete."""
    if result is None or not result.complete:
        raise InputError(_INCOMPLETE)
    return result.value


def _status(computation: Computation[Any, Any], inputs: object, activity: str, refusal: str = "") -> Markup:
    """What there is to say about one result. The style sheet dims the plots beside the class "stale"."""
    result, error = computation.result, computation.error_for(inputs)
    shown = []
    if problem := refusal or error:
        shown.append(tag("span", problem[:1].upper() + problem[1:], cls="note error"))
    if error:
        shown.append(controls.button("again", "Try again"))
    if computation.is_out_of_date(inputs):
        shown.append(tag("b", "Out of date.", cls="stale"))
    if result is not None and not result.complete:
        shown.append(tag("b", "Incomplete."))
    if place := computation.job.place:
        shown.append(tag("span", queue_text(place)))
    elif computation.running:
        shown += [tag("span", activity), tag("progress", aria_label="Progress")]
    return joined(shown)


def _measured_winds(layout_name: str) -> dict[str, float]:
    """The directions [°] in which a layout's power was measured, by their labels."""
    rows = REAL_FARMS[layout_name].rows if layout_name in REAL_FARMS else ()
    return {f"{row.direction:g}": row.direction for row in rows}
