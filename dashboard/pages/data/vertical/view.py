"""The cards that read vertical profiles, and that draw them with their scores."""

from functools import partial

from markupsafe import Markup

from dashboard.pages.data.cards.parts import data_label, folded_lists, warnings_among
from dashboard.pages.data.cards.source import ReadCard, in_use, set_title
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.dataset import VERTICAL_CONDITIONS, Source
from dashboard.pages.data.state import VerticalInputs
from dashboard.pages.data.vertical.analysis import ASSUMED, VerticalAnalysis
from dashboard.pages.data.vertical.controller import VerticalController
from dashboard.pages.data.vertical.scoreboard import score_tables, scoreboard_block
from dashboard.widgets.block import Block
from dashboard.widgets.controls import button, text_box
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, part, slot, tag
from wakecore._wording import counted, listed
from wakecore.files.points import VerticalPoints
from wakecore.measured import VERTICAL_SETS
from wakecore.measured.public.loading import credit_and_caveats
from wakecore.notes import Note, is_warning, verbatim
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.core.row import ROW_CHART
from wakecore.plots.core.units import number
from wakecore.plots.measured.vertical import vertical_caption, vertical_frames

_CONTROLS = VerticalInputs.param
_OWN = "“This model” is the sheared wake, this project’s own extension of the paper, without a fit."
_INVITATION = joined(
    [
        tag("h2", "Score the wake in a sheared wind"),
        tag("p", "Open vertical profiles through the hub, if possible with the inflow, or try a public set."),
    ]
)


class VerticalView:
    def __init__(self, data: DataController) -> None:
        self.data = VerticalController(data.stored.vertical)
        self.source, self.profiles = _SourceCard(self.data), _ProfilesCard(self.data, data)
        slots = {"source": self.source.block, "profiles": self.profiles.block, "board": scoreboard_block()}
        self.block = Block(tag("div", *map(slot, slots), cls="data-vertical stack"), slots=slots)


class _SourceCard(ReadCard):
    def __init__(self, data: VerticalController) -> None:
        self._data = data
        sets = (
            button(
                "set",
                set_title(name, each.short_title),
                value=name,
                title=f"Open a public set: {each.title}",
                resets=True,
            )
            for name, each in VERTICAL_SETS.items()
        )
        choices = tag("div", self.OPEN_FILES, *sets, part("close"), cls="row")
        super().__init__(data, "Read vertical profiles", choices, part("conditions", cls="data-check"))
        self.block.on("set", do=lambda chosen: data.open(Source.named(chosen.value)))
        self.block.on("close", do=lambda _: data.inputs.set_dataset(None))
        boxes = (_CONTROLS[name] for name in VERTICAL_CONDITIONS)
        self.block.on(*boxes, do=lambda typed: data.revise(**{typed.name: typed.value}))
        data.follow(self._redraw)

    def _redraw(self) -> None:
        data, attempt = self._data, self._data.attempt
        self._show(
            _INVITATION,
            close=button("close", "Close", kind="quiet", resets=True) if data.dataset else "",
            status=_status(attempt) if attempt and not attempt.error else "",
            conditions=_conditions(attempt) if attempt and attempt.tables else "",
        )
        self.block.set_values({name: getattr(data.inputs, name) for name in VERTICAL_CONDITIONS})


def _status(analysis: VerticalAnalysis) -> Markup:
    profiles, source = analysis.vertical, analysis.dataset.source
    values = [
        format_parameter(name, getattr(profiles, name), {}) for name in ("ct", "ti", "hub_height", "shear")
    ]
    text = f", {profiles.x.size:,} points at {counted(profiles.stations.size, 'station')}: {listed(values)}."
    return in_use(source, text)


def _conditions(attempt: VerticalAnalysis) -> Markup:
    """Return the boxes for the turbine and its inflow. An empty one shows the value that is used instead."""
    needs = {*getattr(attempt.error, "needs", ()), *attempt.dataset.missing_inflow}

    def box(name: str) -> Markup:
        used = None if attempt.error else getattr(attempt.vertical, name, None)
        placeholder = "?" if name in needs else "auto" if used is None else number(used)
        control = _CONTROLS[name]
        return text_box(control, placeholder=placeholder, title=control.doc, data_needed=name in needs)

    return tag("div", *map(box, VERTICAL_CONDITIONS), cls="row")


class _ProfilesCard:
    def __init__(self, data: VerticalController, page: DataController) -> None:
        self._data, self._page = data, page
        self._shown: VerticalAnalysis | None = None
        self.plots = {name: LivePlot(ROW_CHART, f"data_vertical_{name}") for name in ("turbulence", "speed")}
        self.plots["turbulence"].follow_range("y", self.plots["speed"], "y")
        for plot in self.plots.values():
            plot.keep_zoom(page.stored)
        # The style sheet hides a plot that follows an empty part, and the card while it has no remark.
        rows = tag("div", part("has_turbulence"), slot("turbulence"), slot("speed"), cls="data-raw rows")
        top = tag("div", part("remark", cls="grow"), button("explore", "Show on Explore"), cls="row")
        content = (top, part("warnings"), rows, part("scores", cls="data-fit"), part("notes"))
        self.block = Block(
            tag("section", *content, cls="card data-check data-heights", aria_label="The vertical profiles"),
            slots=self.plots,
        )
        self.block.on("explore", do=lambda _: self._show_on_explore())
        data.follow(self._redraw)

    def _show_on_explore(self) -> None:
        if self._shown is not None:
            profiles = self._shown.vertical
            self._page.state.load(
                profiles.scenario(), VerticalPoints.of(profiles), page="explore", seen_from="side"
            )

    def _redraw(self) -> None:
        analysis = self._data.analysis
        if analysis is None:
            self._shown = None
            self.block.show(remark="")
            return
        if analysis is not self._shown:
            self._shown = analysis
            self._draw(analysis)
        self.block.show(remark=tag("p", data_label(self._data), _OWN, cls="hint"))

    def _draw(self, analysis: VerticalAnalysis) -> None:
        profiles, name, assumed = analysis.vertical, analysis.dataset.source.name, _assumed_inflow(analysis)
        for key, frame in reversed(vertical_frames(profiles).items()):  # The speed's range leads.
            self.plots[key].draw(frame, caption=partial(vertical_caption, profiles, *assumed))
        notes = [*assumed, *map(verbatim, profiles.notes), *analysis.scores.notes]
        elsewhere = credit_and_caveats(name) if name else ()
        lists = {
            "How the data were read and scored": [
                n for n in notes if not is_warning(n) and n not in elsewhere
            ],
            "Caveats": list(VERTICAL_SETS[name].caveats) if name else [],
        }
        self.block.show(
            has_turbulence=tag("span", hidden=True) if profiles.has_turbulence else "",
            warnings=warnings_among(notes),
            scores=tag("div", *score_tables(analysis.scores), cls="pair"),
            notes=folded_lists(lists),
        )


def _assumed_inflow(analysis: VerticalAnalysis) -> list[Note]:
    if not (missing := analysis.dataset.missing_inflow):
        return []
    values = listed([format_parameter(name, ASSUMED[name], {}) for name in missing])
    return [Note(f"The models assume {values}. Give this wake’s own values.", "warning", "vertical.assumed")]
