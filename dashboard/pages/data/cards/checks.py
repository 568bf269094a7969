"""Step 2, Check: the wake's conditions, the profiles as they were read, and whether they can be a wake."""

from collections.abc import Sequence
from functools import partial

from markupsafe import Markup

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.cards.parts import failed_checks, folded_lists, heading, on_revision, warnings_among
from dashboard.pages.data.controller import DataController
from dashboard.pages.data.dataset import INFLOW
from dashboard.pages.data.state import DataState, condition_values
from dashboard.widgets.block import Block
from dashboard.widgets.controls import checkbox, select, text_box
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import joined, part, slot, tag, typeset
from wakecore.measured import PUBLIC_SETS
from wakecore.measured.public.loading import credit_and_caveats
from wakecore.notes import verbatim
from wakecore.plots.core.captions import caption_of
from wakecore.plots.core.row import ROW_CHART
from wakecore.plots.core.units import number
from wakecore.plots.measured.fit import raw_frame
from wakecore.scenario import PARAMETERS

_CONTROLS = DataState.param


class CheckCard:
    def __init__(self, data: DataController) -> None:
        self._data = data
        self._shown: Analysis | None = None
        self.plots: dict[str, LivePlot] = {}
        self._plots_block: Block | None = None  # made with the first data, so that the empty page opens fast
        self._plots_holder = Block(slot("plots"), slots={"plots": Block()})
        content = (
            tag("div", heading(2, "Check"), part("verdict", cls="grow"), cls="row"),
            part("conditions"),
            part("findings"),
            slot("plots", cls="raw"),
            part("notes"),
        )
        self.block = block = Block(
            tag("section", *content, cls="card data-check", aria_label="Check"),
            slots={"plots": self._plots_holder},
        )
        plain = (_CONTROLS[name] for name in (*INFLOW, "background", "shape"))
        block.on(*plain, do=lambda typed: data.revise(**{typed.name: typed.value}))
        block.on(_CONTROLS.centre, do=lambda y: data.revise(centre="axis" if y.value is None else y.value))
        block.on(_CONTROLS.fit_centres, do=lambda on: data.revise(centre="fitted" if on.value else "axis"))
        on_revision(block, "cure", data)
        data.follow(self._redraw)
        self._show_attempt(data.attempt)

    def _redraw(self) -> None:
        data = self._data
        if data.dataset is not None:
            self.block.set_values(condition_values(data.dataset.conditions) | data.dataset.inflow)
        if data.attempt is not self._shown:
            self._show_attempt(data.attempt)

    def _show_attempt(self, attempt: Analysis | None) -> None:
        self._shown = attempt
        if attempt is None or attempt.profiles is None:
            hint = tag("p", "The profiles show here once they have been read.", cls="hint")
            self.block.show(verdict=hint, conditions="", findings="", notes="")
            return
        self.block.show(
            verdict=_verdict(attempt),
            conditions=_conditions(attempt),
            findings=failed_checks(attempt.failures) + warnings_among(map(verbatim, _notes_of(attempt))),
            notes=_details(attempt),
        )
        self._draw(attempt)

    def _draw(self, attempt: Analysis) -> None:
        profiles = attempt.inspection.profiles if attempt.inspection else attempt.profiles
        assert profiles is not None
        block = self._plots_block or self._build_plots()
        turbulence = next((name for name in ("k", "kw") if name in profiles.fields), "")
        # The style sheet hides the plot that follows an empty part.
        block.show(has_turbulence=tag("span", hidden=True) if turbulence else "")
        caption = partial(caption_of, None, *attempt.about_data())
        for name, field in (("deficit", "deficit"), ("turbulence", turbulence)):
            if field:
                self.plots[name].draw(raw_frame(profiles, field, attempt.inspection), caption=caption)

    def _build_plots(self) -> Block:
        self.plots = {name: LivePlot(ROW_CHART, f"data_raw_{name}") for name in ("deficit", "turbulence")}
        self.plots["turbulence"].follow_range("y", self.plots["deficit"], "y")
        for plot in self.plots.values():
            plot.keep_zoom(self._data.stored)
        rows = tag("div", slot("deficit"), part("has_turbulence"), slot("turbulence"), cls="data-raw")
        self._plots_block = Block(rows, slots=self.plots)
        self._plots_holder.place(plots=self._plots_block)
        return self._plots_block


def _verdict(attempt: Analysis) -> Markup:
    severities = {finding.severity for finding in attempt.failures}
    if attempt.error or "error" in severities:
        text = "As they are read, these data cannot be fitted as a turbine’s wake."
    elif severities:
        text = "Look at the remarks below before you fit."
    else:
        text = "These data look like a wake."
    if missing := [PARAMETERS[name].symbol for name in attempt.dataset.missing_inflow]:
        text += f" Give the wake’s {' and '.join(missing)} below, for the checks and the predictions."
    return tag("p", typeset(text))


def _conditions(attempt: Analysis) -> Markup:
    def box(name: str, placeholder: str, needed: bool = False) -> Markup:
        return text_box(
            _CONTROLS[name], placeholder=placeholder, title=_CONTROLS[name].doc, data_needed=needed
        )

    inflow = [box(name, "?", name not in attempt.dataset.inflow) for name in ("ct", "ti")]
    inflow.append(box("anisotropy", f"{number(PARAMETERS['anisotropy'].default)}, assumed"))
    folding = (
        box("centre", number(attempt.inspection.axis) if attempt.inspection else "0"),
        checkbox(_CONTROLS.fit_centres),
        box("background", "auto"),
        select(_CONTROLS.shape),
    )
    return joined([tag("div", *inflow, cls="row"), tag("div", *folding, cls="row")])


def _notes_of(attempt: Analysis) -> list[str]:
    """Return the notes of reading and folding, without the credit and caveats, which show elsewhere."""
    source = attempt.dataset.source
    elsewhere = credit_and_caveats(source.name) if source.is_public else ()
    notes = [*attempt.profiles.notes] if attempt.profiles else []
    if attempt.error is None:
        notes += attempt.wake.notes
    return [text for text in dict.fromkeys(notes) if text not in elsewhere]


def _details(attempt: Analysis) -> Markup:
    findings, source = attempt.inspection.findings if attempt.inspection else (), attempt.dataset.source
    lists: dict[str, Sequence[str]] = {
        "Checks that passed": [str(finding) for finding in findings if finding.severity == "passed"],
        "How the data were prepared, and what was left out": list(map(verbatim, _notes_of(attempt))),
        "Caveats": PUBLIC_SETS[source.name].caveats if source.is_public else (),
    }
    return folded_lists(lists, opened="Caveats")
