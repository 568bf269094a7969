"""Step 5, Compare: the fit's errors beside those of other models, on the data that it was fitted to."""

from collections.abc import Iterable

from markupsafe import Markup

from dashboard.pages.data.analysis import Fit, FitInputs
from dashboard.pages.data.cards.fit_result import out_of_date_note
from dashboard.pages.data.cards.parts import heading
from dashboard.widgets.markup import note, table, tag, typeset
from wakecore._wording import listed
from wakecore.measured.public.scoreboard import MEASURES
from wakecore.plots.core.captions import format_parameter

ABOUT_COUPLED = "“Coupled” is the prediction from C_T and TI, this project’s own extension of the paper."
FIELD_TITLES = {"kw": "Turbulence k_w", "deficit": "Velocity deficit"}


def scores_card(fit: Fit, current: FitInputs | None) -> Markup:
    tables = (
        error_table(
            [title, "Profile error", "Peak error", "Data seen"],
            [
                (row.label, f"{100 * score.profile_error:.1f} %", f"{100 * score.peak_error:.1f} %", row.saw)
                for row, score in rows
            ],
        )
        for field, title in FIELD_TITLES.items()
        if (rows := fit.scores.rows(field))
    )
    data = tag("p", "On ", tag("b", fit.inputs.dataset.source.label), cls="hint")
    return tag(
        "section",
        tag("div", heading(5, "Compare"), data, cls="row"),
        out_of_date_note(fit, current),
        _assumed_inflow(fit),
        tag("div", *tables, cls="pair"),
        tag("p", typeset(" ".join([ABOUT_COUPLED, MEASURES[1], *fit.scores.notes])), cls="hint"),
        cls="card data-fit",
        aria_label="The fit beside other models",
    )


def _assumed_inflow(fit: Fit) -> Markup | None:
    missing = [name for name in ("ct", "ti") if name not in fit.inputs.dataset.inflow]
    if not missing:
        return None
    values = listed([format_parameter(name, getattr(fit.calibration.scenario, name), {}) for name in missing])
    text = f"The other models assume {values}. To be fair to them, give the wake’s own and fit again."
    return note(text, "warning")


def error_table(header: list[str], rows: Iterable[Iterable[str]]) -> Markup:
    cells = table(map(typeset, header), (map(typeset, row) for row in rows))
    return tag(
        "div", cells, cls="errors sideways", role="group", aria_label=f"Errors: {header[0]}", tabindex=0
    )
