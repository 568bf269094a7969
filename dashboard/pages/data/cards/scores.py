"""Step 5, Compare: the fit's errors beside those of other models, on the data that it was fitted to."""

import math
from collections.abc import Iterable

from markupsafe import Markup

from dashboard.pages.data.analysis import Fit, FitInputs
from dashboard.pages.data.cards.fit_result import once_per_fit, out_of_date_note
from dashboard.pages.data.cards.parts import heading
from dashboard.pages.data.dataset import EXAMPLE
from dashboard.widgets.markup import joined, note, table, tag, typeset
from wakecore._wording import listed
from wakecore.measured.public.scoreboard import FAIR_ROWS
from wakecore.plots.core.captions import format_parameter

ABOUT_COUPLED = "“Coupled” is the prediction from C_T and TI, this project’s own extension of the paper."
_FIELD_TITLES = {"kw": "Turbulence k_w", "deficit": "Velocity deficit"}
_OF_THE_PROFILE = {"profile_error": "Profile error", "peak_error": "Peak error"}
_ERRORS = {"kw": _OF_THE_PROFILE | {"rotor_error": "Rotor error"}, "deficit": _OF_THE_PROFILE}
_SYNTHETIC = "The example is synthetic, so these errors say nothing about how the models do on real wakes."
_ABOUT_ERRORS = (
    "The profile and peak errors are shares of the measured peak. The rotor error is that of the added "
    "intensity on a rotor."
)


def scores_card(fit: Fit, current: FitInputs | None) -> Markup:
    data = tag("p", "The errors on ", tag("b", fit.inputs.dataset.source.label), cls="hint")
    content = (
        tag("div", heading(5, "Compare"), data, cls="row"),
        out_of_date_note(fit, current),
        _errors(fit),
    )
    return tag("section", *content, cls="card data-fit", aria_label="The fit beside other models")


@once_per_fit
def _errors(fit: Fit) -> Markup:
    tables = (
        error_table(
            [title, *_ERRORS[field].values(), "Data seen"],
            [
                (row.label, *(_percent(getattr(score, name)) for name in _ERRORS[field]), row.saw)
                for row, score in rows
            ],
        )
        for field, title in _FIELD_TITLES.items()
        if (rows := fit.scores.rows(field))
    )
    synthetic = note(_SYNTHETIC) if fit.inputs.dataset.source.name == EXAMPLE else None
    about = typeset(" ".join([_ABOUT_ERRORS, ABOUT_COUPLED, FAIR_ROWS, *fit.scores.notes]))
    return joined(
        [_assumed_inflow(fit), synthetic, tag("div", *tables, cls="pair"), tag("p", about, cls="hint")]
    )


def _percent(error: float) -> str:
    return "–" if math.isnan(error) else f"{100 * error:.1f} %"


def _assumed_inflow(fit: Fit) -> Markup | None:
    if not (missing := fit.inputs.dataset.missing_inflow):
        return None
    values = listed([format_parameter(name, getattr(fit.calibration.scenario, name), {}) for name in missing])
    text = f"The other models assume {values}. For a fair comparison, give this wake’s values in step 2."
    return note(text, "warning")


def error_table(header: list[str], rows: Iterable[Iterable[str]]) -> Markup:
    cells = table(map(typeset, header), (map(typeset, row) for row in rows))
    return tag(
        "div", cells, cls="errors sideways", role="group", aria_label=f"Errors: {header[0]}", tabindex=0
    )
