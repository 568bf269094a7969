"""Sorts the notes that bear on the study on show into their places on the page."""

from markupsafe import Markup

from dashboard.widgets.markup import joined, note, tag, typeset
from wakecore.notes import Note, is_warning
from wakecore.plots.studies.study_view import StudyView
from wakecore.plots.studies.wording import in_symbols
from wakecore.results.validity import SHEAR_LABEL

_CREDITS = ("model.own", "shear.own")
_SAID_BY_THE_FINDING = "ranking.constant"
_OWN = "{} is this project’s own extension of Bastankhah et al. (2024), not a published model."
_OWN_MODELS = {
    ("model.own",): "The predicted wake",
    ("shear.own",): "The wake in a sheared inflow",
    _CREDITS: "The predicted wake in a sheared inflow",
}


def parts(view: StudyView) -> dict[str, Markup]:
    """Return the notes' HTML, by the name of its place on the page.

    Warnings and the model's credit go above the plots, the band's limit beside it, and the rest below.
    """
    codes = {each.code for each in view.notes}
    own_model = _OWN_MODELS.get(tuple(code for code in _CREDITS if code in codes))
    credit = _OWN.format(own_model) if own_model else ""
    if SHEAR_LABEL.code in codes:
        credit += " " + SHEAR_LABEL.rpartition(". ")[2]  # its last sentence, which gives the model's limits
    notes = [each for each in view.notes if each.code not in (*_CREDITS, _SAID_BY_THE_FINDING)]
    band = [each for each in notes if each.code.startswith("band.")]
    return {
        "credit": typeset(credit),
        "warnings": joined(note(in_symbols(each), "warning") for each in notes if is_warning(each)),
        "band": joined(map(_html, band)),
        "notes": joined(
            tag("li", _html(each)) for each in notes if not is_warning(each) and each not in band
        ),
    }


def _html(remark: Note) -> Markup:
    return typeset(in_symbols(remark))
