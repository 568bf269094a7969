"""The first card: choose the data, and answer what the file leaves open."""

from markupsafe import Markup

from dashboard.pages.data.analysis import EXAMPLE, EXAMPLE_FILE, Analysis, Dataset
from dashboard.pages.data.pieces import heading
from dashboard.pages.data.workbench import Workbench
from dashboard.widgets.block import Block, Input, Upload
from dashboard.widgets.controls import button, file_picker, select
from dashboard.widgets.markup import joined, note, part, tag, typeset
from wakecore.measured import PUBLIC_SETS, AmbiguousFileError
from wakecore.measured.public.loading import credit_and_caveats, is_on_disk
from wakecore.notes import verbatim
from wakecore.reading import limits
from wakecore.reading.read import SUFFIXES

_INTRODUCTION = (
    "Open profiles of the wind behind a turbine, measured or simulated: the velocity and, if you have it, "
    "the turbulence. Tables (CSV, text, xlsx), Tecplot, Fluent, OpenFOAM, ParaView, NetCDF and MATLAB files "
    f"are read, several at once, up to {limits.MAX_BYTES / limits.MB:.0f} MB. Or try a public set."
)


class SourceCard:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        sets = {
            name: s.title + ("" if is_on_disk(name) else " (download)") for name, s in PUBLIC_SETS.items()
        }
        choices = tag(
            "div",
            heading(1, "Read"),
            file_picker("files", "Open files…", accept=",".join(SUFFIXES), multiple=True, kind="primary"),
            select(bench.param.wake, "", sets, otherwise="Public sets"),
            button("example", "Synthetic example"),
            button("template", "Template", kind="quiet", title="Save the example, to fill in"),
            cls="row",
        )
        self.block = block = Block(
            tag("section", choices, part("status"), part("error"), cls="card data-source", aria_label="Read")
        )
        block.on_upload("files", do=self._upload, max_bytes=limits.MAX_BYTES)
        block.on(bench.param.wake, do=lambda got: bench.open(Dataset.named(got.value), download=True))
        block.on("example", do=lambda _: bench.open(Dataset.named(EXAMPLE)))
        block.on("template", do=lambda _: block.download(EXAMPLE_FILE.name, EXAMPLE_FILE.read_bytes()))
        block.on("discard", do=lambda _: bench.discard())
        block.on("answer", do=self._answer)
        bench.follow(self._redraw)

    def _upload(self, files: list[Upload]) -> None:
        label = files[0].name if len(files) == 1 else f"{len(files)} files"
        self._bench.open(Dataset(label, files=tuple((name, content) for name, content in files)))

    def _answer(self, got: Input) -> None:
        if self._bench.busy != "reading":  # or else the question is no longer the one that was on show
            self._bench.revise(**self._bench.attempt.error.choices[int(got.value)].arguments)

    def _redraw(self) -> None:
        bench, reading = self._bench, self._bench.busy == "reading"
        error = note(verbatim(bench.read_error), "error") if bench.read_error else None
        self.block.show(
            status=tag("p", tag("progress", aria_label="Reading"), " Reading…", role="status")
            if reading
            else _status(bench.analysis),
            error=joined([error, None if reading else _question(bench.attempt, bench.analysis is not None)]),
        )
        self.block.set_values({"wake": bench.wake})


def _status(analysis: Analysis | None) -> Markup:
    if analysis is None or analysis.profiles is None:
        return tag("p", typeset(_INTRODUCTION), cls="hint")
    dataset, x = analysis.dataset, analysis.profiles.stations
    where = f"{x.size} stations from {x[0]:.3g} to {x[-1]:.3g} D" if x.size > 1 else f"{x[0]:.3g} D"
    text = f", {analysis.profiles.x.size:,} points at {where}."
    text += " Velocity only." * (not analysis.profiles.has_turbulence)
    text += " Synthetic: the model's own wake with noise, not a measurement." * (dataset.name == EXAMPLE)
    credit = tag("p", credit_and_caveats(dataset.public)[0], cls="hint") if dataset.public else None
    return joined([tag("p", "In use: ", tag("b", dataset.label), typeset(text), role="status"), credit])


def _question(attempt: Analysis | None, has_data: bool) -> Markup | None:
    """Why the last attempt failed and, if the reader asks, the answers to pick from."""
    if attempt is None or attempt.error is None:
        return None
    error, back = attempt.error, button("discard", "Undo" if has_data else "Discard", kind="chip")
    kept = " The earlier data stay in use. " if has_data else " "
    if not isinstance(error, AmbiguousFileError):
        return tag("p", str(error).rstrip(".") + ".", kept, back, cls="note error", role="alert")
    answers = (button("answer", verbatim(each.label), value=str(at)) for at, each in enumerate(error.choices))
    below = f" {'Or give' if error.choices else 'Give'} it in the marked boxes below." * bool(error.needs)
    return tag(
        "div",
        tag("p", tag("b", error.question), below, kept, back),
        tag("div", *answers, cls="row") if error.choices else None,
        cls="note warning question",
        role="alert",
    )
