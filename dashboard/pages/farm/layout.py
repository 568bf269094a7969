"""The page itself: its controls, the work that they start, and what it draws when results come in."""

from dataclasses import replace
from functools import partial

from markupsafe import Markup

from dashboard.pages.farm import figures, words
from dashboard.pages.farm.settings import FarmSettings
from dashboard.server import limits
from dashboard.server.jobs import Job
from dashboard.state import State
from dashboard.widgets import controls
from dashboard.widgets.block import Block, Input
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore.errors import InputError
from wakecore.farm.cases import COMPARED, SPACINGS, FarmCase, SolvedFarm, SpacingPoint, explore_farm
from wakecore.farm.sites import REAL_FARMS
from wakecore.scenario import model_notes

_STEPS = 1 + len(SPACINGS)
_SOLVED_FOR = ("spacing", "per_row", "rows", "direction", "speed", "ti", "wohler")


class FarmPage:
    def __init__(self, state: State) -> None:
        self.settings, self.job = FarmSettings(), Job()
        self.farm: SolvedFarm | None = None
        self._points: list[SpacingPoint] = []
        self._points_for: tuple[FarmCase, float] | None = None
        self.plots = {
            "map": LivePlot(figures.MAP, "farm-map", controls=controls.segmented(self.settings.param.map)),
            "power": LivePlot(figures.TURBINES, "farm-power"),
            "intensity": LivePlot(figures.TURBINES, "farm-turbulence"),
            "yield": LivePlot(figures.SPACING, "spacing-power"),
            "fatigue": LivePlot(figures.SPACING, "spacing-turbulence"),
        }
        self.block = Block(_layout(self.settings), slots=self.plots)
        state.work.link("farm", self.settings)

        self.block.bind(self.settings, *_SOLVED_FOR, throttled=True)
        self.plots["map"].block.bind(self.settings, "map")
        self.block.on(self.settings.param.layout, do=lambda chosen: self.settings.choose(chosen.value))
        self.block.on("measured", do=self._choose_measured_wind)
        self.block.on("again", do=lambda _: self._solve())
        self.block.on("table", do=self._download)
        self.settings.param.watch(lambda *_: self._solve(), ["layout", *_SOLVED_FOR])
        self.settings.param.watch(lambda *_: self._draw_map(), "map")
        self._solve()

    def _choose_measured_wind(self, pressed: Input) -> None:
        if pressed.value in (winds := _measured_winds(self.settings.layout)):
            self.settings.choose(self.settings.layout, winds[pressed.value])

    def _solve(self) -> None:
        layout = self.settings.layout
        buttons = [
            controls.button("measured", f"{name}°", value=name, kind="chip")
            for name in _measured_winds(layout)
        ]
        self.block.show(winds=joined([tag("span", "Measured winds:"), *buttons]) if buttons else "")
        self.block.set_values({"layout": layout, "measured": ""})
        try:
            case, wohler = self.settings.case(), self.settings.wohler
        except InputError as refusal:
            self.job.cancel()
            self._show_failure(str(refusal), again=False)
            return
        if case.measured_rows:
            self.block.set_values({"measured": f"{case.direction:g}"})
        # The curves against spacing stay while only the spacing moves.
        known = self._points if self._points_for == _curves_of(case, wohler) else []
        self._show_progress(0)
        self.job.start(
            lambda report: explore_farm(case, wohler, known, report.preview),
            preview=partial(self._show, wohler),
            then=lambda results: self._show(wohler, *results),
            failed=self._show_failure,
            limit=limits.FARMS,
            process=True,
        )

    def _show_progress(self, steps: int) -> None:
        doing = "Trying other spacings…" if steps else "Solving the farm…"
        bar = tag("progress", value=steps or None, max=_STEPS, aria_label="Progress")
        self.block.show(status=joined([bar, tag("span", doing, cls="" if steps else "stale")]))

    def _show_failure(self, message: str, *, again: bool = True) -> None:
        said = tag("span", message[:1].upper() + message[1:], cls="note error stale")
        self.block.show(status=joined([said, controls.button("again", "Try again") if again else None]))

    def _show(self, wohler: float, farm: SolvedFarm, points: list[SpacingPoint]) -> None:
        if self.farm is None or self.farm.case != farm.case:
            self._draw_farm(farm)
        self._points, self._points_for = points, _curves_of(farm.case, wohler)
        remarks = words.about_spacing(farm, points)
        self.block.show(about_spacing=joined(map(typeset, remarks), " "))
        of_power = partial(words.caption, farm, *(text for text in remarks if text != words.ABOUT_I_EFF))
        self.plots["yield"].draw(figures.spacing_power_frame(farm, points), caption=of_power)
        caption = partial(words.caption, farm, *remarks, wohler=wohler)
        self.plots["fatigue"].draw(figures.spacing_fatigue_frame(farm, points, wohler), caption=caption)
        if self.job.running:
            self._show_progress(1 + len(points) // len(COMPARED))
        else:
            self.block.show(status="")

    def _draw_farm(self, farm: SolvedFarm) -> None:
        self.farm = farm
        self._draw_map()
        remarks = words.about_turbines(farm)
        caption = partial(words.caption, farm, *remarks)
        self.plots["power"].draw(figures.power_frame(farm), caption=caption)
        self.plots["intensity"].draw(figures.intensity_frame(farm), caption=caption)
        label, *extrapolated = model_notes(words.front_turbine(farm))
        self.block.show(
            answer=words.answer(farm),
            model=joined([note(label), *(note(text, "warning") for text in extrapolated)]),
            about_farm=joined(map(typeset, [words.description(farm), *remarks, *farm.notes]), " "),
        )

    def _draw_map(self) -> None:
        if self.farm is not None:
            frame = figures.map_frame(self.farm, self.settings.map)
            self.plots["map"].draw(
                frame,
                caption=partial(
                    words.caption,
                    self.farm,
                    "The map shows this model, with a white bar for each rotor.",
                ),
            )

    def _download(self, pressed: Input) -> None:
        if self.farm is None or self._points_for is None or self.job.running:
            raise InputError("Wait until the farm has been solved.")
        if pressed.value == "spacing":
            self.block.download(
                "farm-spacing.csv", words.spacing_table(self.farm, self._points, self._points_for[1])
            )
        else:
            self.block.download("farm-turbines.csv", words.turbine_table(self.farm))


def _curves_of(case: FarmCase, wohler: float) -> tuple[FarmCase, float]:
    return replace(case, spacing=None), wohler


def _measured_winds(layout: str) -> dict[str, float]:
    rows = REAL_FARMS[layout].rows if layout in REAL_FARMS else ()
    return {f"{row.direction:g}": row.direction for row in rows}


def _layout(settings: FarmSettings) -> Markup:
    def sliders(*names: str) -> Markup:
        return joined(tag("div", controls.slider(settings.param[name]), cls=name) for name in names)

    choices = tag(
        "div",
        tag("h2", "The farm"),
        controls.segmented(settings.param.layout),
        # Only a narrow window shows this, and lets it shut the sliders away.
        tag("details", tag("summary", "Controls"), cls="drawer"),
        tag(
            "div",
            sliders("spacing", "per_row", "rows"),
            tag("h2", "The wind"),
            part("winds", cls="row hint"),
            sliders("direction", "speed", "ti"),
            tag("h2", "Fatigue"),
            sliders("wohler"),
            cls="sliders",
        ),
        cls="card choices",
    )
    tables = [
        controls.button("table", f"{name.capitalize()} as CSV", value=name)
        for name in ("turbines", "spacing")
    ]
    results = tag(
        "div",
        tag(
            "div",
            part("answer", "p", role="status"),
            part("status", cls="row", role="status"),
            cls="card headline",
        ),
        tag(
            "div",
            slot("map"),
            slot("power"),
            slot("intensity"),
            part("about_farm", "p", cls="hint"),
            cls="card here",
        ),
        tag(
            "div",
            tag("div", tag("h2", "How far apart should they stand?", cls="grow"), *tables, cls="row"),
            slot("yield"),
            slot("fatigue"),
            part("about_spacing", "p", cls="hint"),
            cls="card apart",
        ),
        cls="stack results",
    )
    return tag("div", tag("div", choices, part("model"), cls="beside"), results, cls="farm")
