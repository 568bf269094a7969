"""The cards that read vertical profiles, and that draw them with their scores."""

from functools import partial

from markupsafe import Markup

from dashboard.pages.data.cards.column_mapping import ColumnMappingForm
from dashboard.pages.data.cards.parts import on_revision
from dashboard.pages.data.cards.source import progress_of, question_of
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.dataset import Source
from dashboard.pages.data.state import VERTICAL_CONDITIONS, VerticalInputs, vertical_source
from dashboard.pages.data.vertical.analysis import ASSUMED, VerticalAnalysis
from dashboard.pages.data.vertical.controller import VerticalController
from dashboard.pages.data.vertical.scoreboard import folded_lists, score_tables, scoreboard_block
from dashboard.widgets.block import Block
from dashboard.widgets.controls import button, file_picker, text_box
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore._wording import counted, listed
from wakecore.files.points import VerticalPoints
from wakecore.measured import VERTICAL_SETS
from wakecore.measured.public.loading import credit_and_caveats, is_on_disk
from wakecore.notes import Note, as_note, is_warning, verbatim
from wakecore.plots.core.captions import format_parameter
from wakecore.plots.core.units import number
from wakecore.plots.measured.vertical import vertical_caption, vertical_frames
from wakecore.plots.shear.profiles import PROFILES_CHART
from wakecore.reading import limits
from wakecore.reading.read import SUFFIXES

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


class _SourceCard:
    def __init__(self, data: VerticalController) -> None:
        self._data, self.mapping = data, ColumnMappingForm(data)
        sets = (
            button(
                "set",
                each.short_title if is_on_disk(name) else f"{each.short_title} (download)",
                value=name,
                title=f"Open a public set: {each.title}",
                resets=True,
            )
            for name, each in VERTICAL_SETS.items()
        )
        files = file_picker("files", "Open files…", accept=",".join(SUFFIXES), multiple=True, kind="primary")
        content = (
            part("invitation"),
            tag("div", files, *sets, part("close"), cls="row"),
            part("progress", role="status"),
            part("status"),
            part("error"),
            part("conditions", cls="data-check"),
            slot("mapping"),
        )
        self.block = block = Block(
            tag("section", *content, cls="card data-source", aria_label="Read vertical profiles"),
            slots={"mapping": self.mapping.block},
        )
        block.on_upload(
            "files", do=lambda files: data.open(Source.of_files(files)), max_bytes=limits.MAX_BYTES
        )
        block.on("set", do=lambda chosen: data.open(vertical_source(chosen.value)))
        block.on("close", do=lambda _: data.open(None))
        block.on("discard", do=lambda _: data.undo())
        boxes = (_CONTROLS[name] for name in VERTICAL_CONDITIONS)
        block.on(*boxes, do=lambda typed: data.revise(**{typed.name: typed.value}))
        on_revision(block, "answer", data)
        data.follow(self._redraw)

    def _redraw(self) -> None:
        data, attempt = self._data, self._data.attempt
        failure = note(verbatim(data.read_error), "error") if data.read_error else None
        self.block.show(
            invitation="" if data.dataset else _INVITATION,
            close=button("close", "Close", kind="quiet", resets=True) if data.dataset else "",
            progress=progress_of(data.reading),
            status=_status(attempt) if attempt and not attempt.error else "",
            error=joined([failure, question_of(attempt, data.analysis)]),
            conditions=_conditions(attempt) if attempt and attempt.tables else "",
        )
        self.block.set_values({name: getattr(data.inputs, name) for name in VERTICAL_CONDITIONS})


def _status(analysis: VerticalAnalysis) -> Markup:
    profiles, source = analysis.vertical, analysis.dataset.source
    values = [
        format_parameter(name, getattr(profiles, name), {}) for name in ("ct", "ti", "hub_height", "shear")
    ]
    text = f", {profiles.x.size:,} points at {counted(profiles.stations.size, 'station')}: {listed(values)}."
    credit = tag("p", credit_and_caveats(source.name)[0], cls="hint") if source.name else None
    return joined([tag("p", "In use: ", tag("b", source.label), typeset(text), role="status"), credit])


def _conditions(attempt: VerticalAnalysis) -> Markup:
    """The boxes for the turbine and its inflow. Each empty one shows the value that is used instead."""
    needs = {*getattr(attempt.error, "needs", ()), *(ASSUMED.keys() - attempt.conditions.keys())}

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
        self.plots = {
            name: LivePlot(PROFILES_CHART, f"data_vertical_{name}") for name in ("turbulence", "speed")
        }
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
        when = ". " if analysis is self._data.attempt else ", as they were read before. "
        label = tag("b", analysis.dataset.source.label)
        self.block.show(remark=tag("p", "Data: ", label, when, _OWN, cls="hint"))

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
            warnings=joined(
                tag("div", note(each, "warning"), data_code=each.code)
                for each in map(as_note, notes)
                if is_warning(each)
            ),
            scores=tag("div", *score_tables(analysis.scores), cls="pair"),
            notes=folded_lists(lists),
        )


def _assumed_inflow(analysis: VerticalAnalysis) -> list[Note]:
    missing = [name for name in ASSUMED if name not in analysis.conditions]
    if analysis.dataset.source.name or not missing:
        return []
    values = listed([format_parameter(name, ASSUMED[name], {}) for name in missing])
    return [Note(f"The models assume {values}. Give this wake’s own values.", "warning", "vertical.assumed")]
