"""Step 1, Read: choose the data, and answer the reader's questions about them."""

from markupsafe import Markup

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.cards.column_mapping import ColumnMappingForm
from dashboard.pages.data.cards.parts import heading, on_revision, revision_button, with_subscript
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.dataset import EXAMPLE, EXAMPLE_FILE, Source
from dashboard.pages.data.reader import DataReader
from dashboard.server.jobs import queue_text
from dashboard.widgets.block import Block
from dashboard.widgets.controls import button, file_picker, select
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from dashboard.widgets.uploads import Upload
from wakecore.measured import PUBLIC_SETS, AmbiguousFileError
from wakecore.measured.public.loading import credit_and_caveats, is_on_disk
from wakecore.notes import verbatim
from wakecore.reading import limits
from wakecore.reading.read import SUFFIXES

_INVITATION = joined(
    [
        tag("h2", "Fit the model to your own wake"),
        tag("p", "Open measured or simulated profiles of the velocity and, if you have it, the turbulence."),
    ]
)
_FORMATS = (
    "CSV, text, Excel, Tecplot, Fluent, OpenFOAM, ParaView, NetCDF or MATLAB files, "
    f"up to {limits.MAX_BYTES / limits.MB:.0f} MB"
)


class ReadCard:
    """A card that opens files and asks the reader's questions."""

    OPEN_FILES = file_picker("files", "Open files…", accept=",".join(SUFFIXES), multiple=True, kind="primary")

    def __init__(self, data: DataReader, label: str, choices: Markup, *below_question: Markup) -> None:
        self._reader, self.mapping = data, ColumnMappingForm(data)
        status = (part("progress", role="status"), part("status"), part("error"))
        content = (part("invitation"), choices, *status, *below_question, slot("mapping"))
        self.block = Block(
            tag("section", *content, cls="card data-source", aria_label=label),
            slots={"mapping": self.mapping.block},
        )
        self.block.on_upload("files", do=self.upload, max_bytes=limits.MAX_BYTES)
        self.block.on("discard", do=lambda _: data.undo())
        on_revision(self.block, "answer", data)

    def upload(self, files: list[Upload]) -> None:
        self._reader.open(Source.of_files(files))

    def _show(self, invitation: Markup, **parts: Markup | str) -> None:
        data, reading = self._reader, self._reader.reading
        step = queue_text(reading.place) if reading.place else "Reading…"
        failure = note(verbatim(data.read_error), "error") if data.read_error else None
        self.block.show(
            progress=joined([tag("progress", aria_label="Reading"), " ", step]) if reading.running else "",
            invitation="" if data.dataset else invitation,
            error=joined([failure, _question(data.attempt, data.analysis)]),
            **parts,
        )


class SourceCard(ReadCard):
    def __init__(self, data: DataController) -> None:
        self._data, wake = data, data.stored.param.wake
        titles = {name: set_title(name, each.title) for name, each in PUBLIC_SETS.items()}
        choices = tag(
            "div",
            heading(1, "Read"),
            self.OPEN_FILES,
            select(wake, "", titles, otherwise="Public sets", resets=True),
            button("example", "Synthetic example", resets=True),
            button("template", "Template", kind="quiet", always=True, title="Save a CSV file to fill in"),
            cls="row",
        )
        super().__init__(data, "Read", choices, part("to_vertical"))
        block = self.block
        block.on(wake, do=lambda chosen: data.open(Source.named(chosen.value)))
        block.on("example", do=lambda _: data.open(Source.named(EXAMPLE)))
        block.on("template", do=lambda _: block.download(EXAMPLE_FILE.name, EXAMPLE_FILE.read_bytes()))
        block.on("vertical", do=lambda _: data.move_to_vertical())
        data.follow(self._redraw)

    def _redraw(self) -> None:
        data, attempt = self._data, self._data.attempt
        self._show(
            _INVITATION, status=_status(attempt, data.stored.upload), to_vertical=_to_vertical(attempt)
        )
        self.block.set_values({"wake": data.dataset.source.name if data.dataset else ""})


def set_title(name: str, title: str) -> str:
    return title if is_on_disk(name) else f"{title} (download)"


def in_use(source: Source, text: str) -> Markup:
    """Name the data that were read, followed by `text`, and credit a public set."""
    credit = tag("p", credit_and_caveats(source.name)[0], cls="hint") if source.is_public else None
    return joined([tag("p", "In use: ", tag("b", source.label), typeset(text), role="status"), credit])


def _status(attempt: Analysis | None, kept: Source | None) -> Markup:
    if attempt is None:
        return tag("p", _FORMATS, cls="hint")
    if attempt.error or attempt.profiles is None:
        return Markup()
    source, profiles, x = attempt.dataset.source, attempt.profiles, attempt.profiles.stations
    where = f"{x.size} stations from {x[0]:.3g} to {x[-1]:.3g} D" if x.size > 1 else f"x = {x[0]:.3g} D"
    text = f", {profiles.x.size:,} points at {where}."
    if not profiles.has_turbulence:
        text += " They hold no turbulence, only the velocity."
    if source.name == EXAMPLE:
        text += " Synthetic: the model's own wake with noise, not a measurement."
    if source.profiles is not None:
        text += " Only the profiles could be kept: to change how the files are read, open them again."
    elif kept is not None and kept.profiles is not None:
        text += " The files are too large to keep, so a reload or a scenario file has only their profiles."
    return in_use(source, text)


def _to_vertical(attempt: Analysis | None) -> Markup | str:
    """Return a button that moves uploaded files to the vertical view, if they hold vertical profiles."""
    if attempt is None or attempt.dataset.source.name or not attempt.dataset.source.files:
        return ""
    codes = {getattr(attempt.error, "code", ""), *(finding.code for finding in attempt.failures)}
    way_on = button("vertical", "Score them as vertical profiles", kind="primary", resets=True)
    return way_on if codes & {"vertical", "shear"} else ""


def _question(attempt: Analysis | None, earlier: Analysis | None) -> Markup | None:
    """Show why reading failed, any answers that the user can choose, and a button to go back."""
    if attempt is None or attempt.error is None:
        return None
    if earlier is None:
        back = "Discard these data"
    elif earlier.dataset.source == attempt.dataset.source:
        back = "Undo"
    else:
        back = f"Back to {earlier.dataset.source.label}"
    error, way_back = attempt.error, button("discard", verbatim(back), kind="chip", resets=True)
    if not isinstance(error, AmbiguousFileError):
        text = f"{str(error).rstrip('.')}. "
        if any(finding.severity == "error" for finding in attempt.failures):  # the findings name the cause
            text = f"{attempt.dataset.source.label} was read, but fails the checks in step 2. "
        return tag("p", text, way_back, cls="note error", role="alert")
    # Other labels may quote a file's headings, in which nothing is a symbol.
    as_label = with_subscript if error.code == "intensity" else verbatim
    answers = [revision_button("answer", as_label(each.label), each.arguments) for each in error.choices]
    hint = "Or use the marked boxes below." if answers else "The boxes for this are marked below."
    return tag(
        "div",
        tag("p", tag("b", error.question)),
        tag("div", *answers, tag("span", hint) if error.needs else None, way_back, cls="row"),
        cls="note warning question",
        role="alert",
        data_code=error.code,
    )
