"""The Farm page's behaviour: it solves what the controls ask for, and draws and exports the results."""

from collections.abc import Iterable
from functools import partial

from markupsafe import Markup

from dashboard.pages.farm.exports import CsvDownloads, complete_value
from dashboard.pages.farm.layout import layout
from dashboard.pages.farm.results import FarmResults, error_note
from dashboard.pages.farm.state import FarmState
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, tag, typeset
from wakecore.errors import InputError
from wakecore.farm import notes
from wakecore.farm.cases import FarmCase
from wakecore.farm.sites import REAL_FARMS
from wakecore.farm.speeds import SPEEDS, matching_i_ref
from wakecore.plots.farm import flow_map, spacing, speeds, turbines
from wakecore.plots.farm.captions import farm_caption, spacing_caption, speed_caption
from wakecore.scenario import model_notes

_CONTROLS = (
    *("turbine", "spacing", "per_row", "rows", "direction", "speed", "ti", "rose", "wohler"),
    *("i_ref", "wanted_power", "wanted_turbulence"),
)
_UNTESTED_INFLOW = ("farm.ct_untested", "farm.ti_untested")


class FarmPage:
    """Connects the controls in `block` to `settings`, and keeps `results` and `plots` up to date."""

    def __init__(self, state: State) -> None:
        self.settings = settings = state.page_state(FarmState)
        self.results = FarmResults(self._update)
        self._drawn: dict[str, object] = {}
        self.plots = {
            "map": LivePlot(flow_map.CHART, "farm-map", controls=controls.segmented(settings.param.map)),
            "power": LivePlot(turbines.CHART, "farm-power"),
            "intensity": LivePlot(turbines.CHART, "farm-turbulence"),
            "yield": LivePlot(spacing.CHART, "spacing-power"),
            "fatigue": LivePlot(spacing.CHART, "spacing-turbulence"),
            "speeds": LivePlot(speeds.CHART, "speed-turbulence"),
        }
        for plot in self.plots.values():
            plot.keep_zoom(settings)
        self.block = Block(layout(settings), slots=self.plots)
        self.block.bind(settings, *_CONTROLS, throttled=True)
        self.plots["map"].block.bind(settings, "map")
        self.block.on(settings.param.layout, do=self._choose_layout)
        self.block.on("measured", do=self._choose_measured_wind)
        self.block.on("find", do=lambda _: self._find())
        self.block.on("use", do=lambda pressed: self.block.receive("spacing", pressed.value))
        self.block.on("stop", "again", do=self._stop_or_restart)
        self._downloads = CsvDownloads(self.block, self.results)
        settings.param.watch(lambda *_: self._update(), ["layout", "map", *_CONTROLS])
        self._update()

    def _choose_layout(self, chosen: Input) -> None:
        self.settings.choose(chosen.value)
        for name in ("map", "power", "intensity"):  # their zoom would show an arbitrary part of the new farm
            self.plots[name].unzoom()

    def _choose_measured_wind(self, pressed: Input) -> None:
        if pressed.value in (winds := _measured_winds(self.settings.layout)):
            self.settings.choose(self.settings.layout, winds[pressed.value])

    def _find(self) -> None:
        """Start the search for a spacing, unless the goal that was just typed has already started it."""
        if not self.settings.goals():
            raise InputError("Type the power or the turbulence that you want, such as 90 or 12.")
        if not self.results.search.running:
            self.results.search.abandon()
            self._update()

    def _stop_or_restart(self, pressed: Input) -> None:
        computation = self.results.by_name.get(pressed.value)
        if computation is None:
            return
        if pressed.name == "stop":
            computation.stop()
        else:
            computation.abandon()  # it then counts as not yet run, and the update starts it
            self._update()

    def _update(self) -> None:
        """Start the work that the settings still need, and show the results that there are."""
        try:
            case, refusal = self.settings.farm_case(), ""
        except InputError as error:
            case, refusal = None, str(error)
        self.results.solve(case, self.settings)
        self._show_choices(case)
        self._draw_farm()
        self._draw_curves()
        self._draw_speeds()
        self._show_search()
        self._show_status(refusal)
        self._downloads.update()

    def _is_new(self, name: str, *shown: object) -> bool:
        """Return whether a part of the page was last drawn from other values, and remember these."""
        before, self._drawn[name] = self._drawn.get(name), shown
        return before != shown

    def _show_status(self, refusal: str) -> None:
        results = self.results
        self.block.show(
            status=joined([error_note(refusal) if refusal else None, results.status("farm")]),
            **{f"{name}_status": results.status(name) for name in ("search", "curves", "speeds")},
        )
        self.block.busy = results.farm.running  # so that an export waits for the value that was just typed

    def _show_choices(self, case: FarmCase | None) -> None:
        winds = _measured_winds(self.settings.layout)
        buttons = [
            controls.button("measured", f"{name}°", value=name, kind="chip", resets=True) for name in winds
        ]
        self.block.show(winds=joined([tag("span", "Measured winds:"), *buttons]) if buttons else "")
        pressed = f"{case.direction:g}" if case and case.measured_rows else ""
        self.block.set_values({"layout": self.settings.layout, "measured": pressed})
        if case and self.settings.i_ref is None:
            self.block.set_values({"i_ref": {"automatic": round(matching_i_ref(case), 3)}})

    def _draw_farm(self) -> None:
        result, quantity = self.results.farm.result, self.settings.map
        if result is None or not self._is_new("farm", result, quantity):
            return
        farm = result.value
        remarks, data = notes.about_turbines(farm), notes.about_measurements(farm)
        caption, is_row = partial(farm_caption, farm), len(farm.case.lines) == 1
        self.plots["map"].chart = flow_map.ROW_CHART if is_row else flow_map.CHART  # the shape of its export
        self.plots["map"].draw(flow_map.map_frame(farm, quantity), caption=partial(caption, flow_map.REMARK))
        self.plots["power"].draw(turbines.power_frame(farm), caption=partial(caption, *remarks, *data))
        self.plots["intensity"].draw(turbines.intensity_frame(farm), caption=partial(caption, *remarks))
        credit, *warnings = model_notes(notes.free_stream_scenario(farm.case, farm.lone))
        # Even if the free stream is within the tested range, a turbine in a wake may not be.
        warnings = warnings or [text for text in farm.notes if text.code in _UNTESTED_INFLOW]
        warnings += [text for text in farm.notes if text.code == "farm.spacing_untested"]
        description = notes.description(farm.case, farm.lone, farm.spacing)
        self.block.show(
            answer=typeset(notes.power_summary(farm)),
            turbulence=typeset(notes.turbulence_summary(farm)),
            model=joined([note(credit), *(note(text, "warning") for text in warnings)]),
            about_measurements=_sentences(data),
            about_farm=_sentences([description, *remarks, *farm.notes]),
            map_shape=tag("i", cls="strip") if is_row else "",
        )

    def _draw_curves(self) -> None:
        result, marked = self.results.curves.result, self.results.marked_spacing()
        if result is None or not self._is_new("curves", result, marked):
            return
        curves = result.value
        self.plots["yield"].draw(
            spacing.power_frame(curves, marked),
            caption=lambda: spacing_caption(complete_value(result), marked, fatigue=False),
        )
        self.plots["fatigue"].draw(
            spacing.fatigue_frame(curves, marked),
            caption=lambda: spacing_caption(complete_value(result), marked, fatigue=True),
        )
        self.block.show(
            widest=typeset(notes.spacing_summary(curves)) if result.complete else "",
            about_spacing=_sentences([*notes.about_spacing(curves), notes.EFFECTIVE_TURBULENCE]),
        )

    def _draw_speeds(self) -> None:
        result = self.results.speeds.result
        if result is None or not self._is_new("speeds", result):
            return
        curves, inputs = result.value, result.inputs
        self.plots["speeds"].draw(
            speeds.speed_frame(curves, span=(SPEEDS[0], SPEEDS[-1])),
            caption=lambda: speed_caption(complete_value(result), *inputs),
        )
        cautions = [text for text in curves.notes if text not in curves.remarks]
        self.block.show(
            finding=typeset(curves.finding()) if result.complete else "",
            cautions=_sentences([notes.about_rose(inputs.case), *cautions]),
            about_speeds=_sentences([notes.about_speeds(*inputs), *curves.remarks]),
        )

    def _show_search(self) -> None:
        result, lines = self.results.search.result, []
        for found in result.value if result else ():
            use = None
            if found.is_met and self.settings.layout not in REAL_FARMS:
                distance = f"{found.spacing:g}"
                use = controls.button("use", f"Use {distance} D", value=distance, kind="chip")
            lines.append(tag("p", typeset(notes.search_result(found)), " ", use))
        if result and any(found.goal.measure == "effective_turbulence" for found in result.value):
            lines.append(tag("p", typeset(notes.MEAN_AMBIENT), cls="hint"))
        self.block.show(found=joined(lines))


def _sentences(texts: Iterable[str]) -> Markup:
    return joined(map(typeset, texts), " ")


def _measured_winds(layout_name: str) -> dict[str, float]:
    """Return the directions [°] in which a layout's power was measured, by their labels."""
    rows = REAL_FARMS[layout_name].rows if layout_name in REAL_FARMS else ()
    return {f"{row.direction:g}": row.direction for row in rows}
