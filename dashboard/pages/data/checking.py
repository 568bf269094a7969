"""The second card: what was understood, and whether it can be a wake, before anything is fitted."""

from collections.abc import Sequence
from functools import partial

import param
from markupsafe import Markup

from dashboard.pages.data.analysis import INFLOW, Analysis, Dataset
from dashboard.pages.data.drawing import data_caption
from dashboard.pages.data.meanings import ColumnMappingForm
from dashboard.pages.data.pieces import bullets, failures, heading
from dashboard.pages.data.workbench import Workbench
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import checkbox, select, text_box
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, note, part, slot, tag, typeset
from wakecore.measured import PUBLIC_SETS
from wakecore.measured.prepare.shapes import SHAPES
from wakecore.measured.public.loading import credit_and_caveats
from wakecore.notes import is_warning, verbatim
from wakecore.plots.core.scales import number
from wakecore.plots.measured.fit import RAW_CHART, raw_frame
from wakecore.scenario import PARAMETERS


class _FoldingForm(param.Parameterized):
    ct = param.Number(None, bounds=PARAMETERS["ct"].bounds, label="Its thrust C_T")
    ti = param.Number(None, bounds=PARAMETERS["ti"].bounds, label="Its ambient TI")
    centre = param.Number(None, label="Axis at y/D")
    follow = param.Boolean(label="Find it at each station")
    background = param.Number(None, label="Background k_0/U_0²")
    shape = param.Selector(objects=list(SHAPES), label="Deficit")


_FORM = _FoldingForm.param


class CheckCard:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._shown = bench, object()
        self.meanings = ColumnMappingForm(bench)
        self.plots: dict[str, LivePlot] = {}
        self._holder = Block(slot("plots"), slots={"plots": Block()})
        self.block = block = Block(
            tag(
                "section",
                tag("div", heading(2, "Check"), part("verdict", cls="grow"), cls="row"),
                part("findings"),
                slot("plots", cls="raw"),
                part("folding"),
                slot("meanings"),
                part("notes"),
                cls="card data-check",
                aria_label="Check",
            ),
            slots={"plots": self._holder, "meanings": self.meanings.block},
        )
        plain = (_FORM[name] for name in (*INFLOW, "background", "shape"))
        block.on(*plain, do=lambda got: bench.revise(**{got.name: got.value}))
        block.on(_FORM.centre, do=lambda got: bench.revise(centre="axis" if got.value is None else got.value))
        block.on(_FORM.follow, do=lambda got: bench.revise(centre="fitted" if got.value else "axis"))
        block.on("cure", do=self._cure)
        bench.follow(self._redraw)

    def _cure(self, got: Input) -> None:
        if self._bench.busy != "reading":  # or else the finding is no longer the one that was on show
            self._bench.revise(**self._bench.attempt.inspection.failures[int(got.value)].arguments)

    def _redraw(self) -> None:
        attempt = self._bench.attempt
        if self._bench.busy == "reading":  # a box keeps what was typed while that is being applied
            self._show_values(self._bench.dataset)
            return
        if attempt is self._shown:
            return
        self._shown = attempt
        self.meanings.show(attempt)
        if attempt is not None:
            self._show_values(attempt.dataset)
        if attempt is None or attempt.profiles is None:
            waiting = "The data show here as they were read, before anything is fitted."
            self.block.show(verdict=tag("p", waiting, cls="hint"), findings="", folding="", notes="")
            return
        inspection = attempt.inspection
        self.block.show(
            verdict=_verdict(attempt),
            findings=joined([failures(inspection.failures if inspection else ()), _cautions(attempt)]),
            folding=_folding(attempt),
            notes=_notes(attempt),
        )
        self._draw(attempt)

    def _show_values(self, dataset: Dataset) -> None:
        self.meanings.show_options(dataset.options)
        self.block.set_values(
            {name: dataset.inflow.get(name) for name in INFLOW}
            | {"centre": None if isinstance(dataset.centre, str) else dataset.centre}
            | {"follow": dataset.centre == "fitted", "background": dataset.background, "shape": dataset.shape}
        )

    def _draw(self, attempt: Analysis) -> None:
        profiles = attempt.inspection.profiles if attempt.inspection else attempt.profiles
        assert profiles is not None
        if not self.plots:
            self.plots = {name: LivePlot(RAW_CHART, f"data_raw_{name}") for name in ("deficit", "turbulence")}
            self.plots["turbulence"].follow_range("y", self.plots["deficit"], "y")
            self._rows = Block(
                tag("div", slot("deficit"), part("has_turbulence"), slot("turbulence"), cls="data-raw"),
                slots=self.plots,
            )
            self._holder.place(plots=self._rows)
        turbulence = next((name for name in ("k", "kw") if name in profiles.fields), "")
        self._rows.show(has_turbulence=tag("span", hidden=True) if turbulence else "")
        for name, field in (("deficit", "deficit"), ("turbulence", turbulence)):
            if field:
                frame = raw_frame(profiles, field, attempt.inspection)
                self.plots[name].draw(frame, caption=partial(data_caption, attempt))


def _verdict(attempt: Analysis) -> Markup:
    findings = attempt.inspection.findings if attempt.inspection else ()
    severities = {finding.severity for finding in findings}
    if "error" in severities:
        text = "As they are read, these data cannot be a turbine’s wake."
    elif "warning" in severities or not findings:
        text = "Look at the remarks below before you fit."
    else:
        text = "These data look like a wake."
    if missing := [PARAMETERS[name].symbol for name in INFLOW if name not in attempt.dataset.inflow]:
        text += f" Give its {' and '.join(missing)} below, for the checks and the models."
    return tag("p", typeset(text))


def _folding(attempt: Analysis) -> Markup:
    axis = number(attempt.inspection.axis) if attempt.inspection else "0"
    return tag(
        "div",
        *(text_box(_FORM[name], placeholder="?") for name in INFLOW),
        text_box(_FORM.centre, placeholder=axis),
        checkbox(_FORM.follow),
        text_box(_FORM.background, placeholder="auto"),
        select(_FORM.shape),
        cls="row",
    )


def _every_note(attempt: Analysis) -> list[str]:
    public = attempt.dataset.public
    credits = credit_and_caveats(public) if public else ()
    notes = (
        *(attempt.profiles.notes if attempt.profiles else ()),
        *(() if attempt.error else attempt.wake.notes),
    )
    return [text for text in dict.fromkeys(notes) if text not in credits]


def _cautions(attempt: Analysis) -> Markup:
    return joined(note(verbatim(text), "warning") for text in _every_note(attempt) if is_warning(text))


def _notes(attempt: Analysis) -> Markup:
    findings = attempt.inspection.findings if attempt.inspection else ()
    public = attempt.dataset.public
    lists: dict[str, Sequence[str]] = {
        "Checks that passed": [str(finding) for finding in findings if finding.severity == "passed"],
        "How the data were prepared, and what was left out": list(map(verbatim, _every_note(attempt))),
        "Caveats": PUBLIC_SETS[public].caveats if public else (),
    }
    return joined(
        tag("details", tag("summary", f"{title} ({len(entries)})"), bullets(entries), open=title == "Caveats")
        for title, entries in lists.items()
        if entries
    )
