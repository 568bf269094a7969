"""A fit in words and numbers. All of it comes from the fit and its own inputs, never from the forms."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

from markupsafe import Markup

from dashboard.pages.data.analysis import Fit, FitInputs
from dashboard.pages.data.cards.parts import warnings_among
from dashboard.pages.data.dataset import INFLOW
from dashboard.widgets.markup import joined, table, tag, typeset
from wakecore._wording import listed
from wakecore.measured.fit.result import Calibration, misfit_text
from wakecore.measured.fit.scoring import FIELD_NAMES, target_of
from wakecore.measured.fit.search import OPTIONAL
from wakecore.notes import Note, as_note
from wakecore.plots.core.captions import format_parameter, with_labels
from wakecore.plots.core.units import number
from wakecore.scenario import PARAMETERS, kind_of, model_label, unused_parameters, value_marks

# The sidebar's values that enter a fit, unless it fits them or its kind of wake ignores them.
_CONSTANTS = ("c", *OPTIONAL, "edge", "c_psi")
_UNITS = {"kw": "U_0²", "deficit": "U_0"}


def once_per_fit(describe: Callable[[Fit], Markup]) -> Callable[[Fit], Markup]:
    """Keep a function's HTML for as long as the fit lives. The pages of a class may all show one fit."""
    described: WeakKeyDictionary[Fit, Markup] = WeakKeyDictionary()

    def cached(fit: Fit) -> Markup:
        if fit not in described:
            described[fit] = describe(fit)
        return described[fit]

    return cached


def fit_result(fit: Fit, current: FitInputs | None) -> Markup:
    """Describe a fit as HTML. `current` holds the forms' inputs, only to mark the fit as out of date."""
    return tag("div", out_of_date_note(fit, current)) + _description(fit)


@once_per_fit
def _description(fit: Fit) -> Markup:
    calibration = fit.calibration
    answer = joined([f"The fit to {fit.inputs.dataset.source.label} ", typeset(misfit_text(calibration))])
    warnings = [
        Note(with_labels(text), "warning", as_note(text).code, verbatim=True) for text in calibration.warnings
    ]
    peaks = " ".join(_peak(calibration, field) for field in calibration.scores)
    return joined(
        [
            tag("p", tag("b", answer), " ", typeset(peaks), role="status", data_reveal=True, tabindex=-1),
            warnings_among(warnings),
            tag("div", _values(calibration), tag("p", typeset(_remarks(fit)), cls="hint"), cls="pair"),
        ]
    )


def out_of_date_note(fit: Fit, current: FitInputs | None) -> Markup | None:
    if current is None or not (changed := _changed_inputs(fit, current)):
        return None
    text = f"Out of date: since this fit, you have changed {listed(changed)}."
    return tag("p", typeset(text), cls="note warning", data_code="out_of_date")


def _changed_inputs(fit: Fit, current: FitInputs) -> list[str]:
    """Name the inputs that differ from the fit's. Sidebar values that it did not use do not count."""
    used = fit.inputs
    if used.dataset.source != current.dataset.source:
        return ["the data"]
    comparisons = {
        "how the data are read": (used.dataset.options, current.dataset.options),
        "the wake’s conditions": (used.dataset.conditions, current.dataset.conditions),
        "what is fitted": ((used.kind, used.also), (current.kind, current.also)),
    }
    for name in _fixed_constants(fit.calibration):
        comparisons[PARAMETERS[name].symbol] = (used.sidebar.get(name), current.sidebar.get(name))
    return [name for name, (before, after) in comparisons.items() if before != after]


def _fixed_constants(calibration: Calibration) -> list[str]:
    others = {*calibration.parameters, *unused_parameters(calibration.scenario)}
    return [name for name in _CONSTANTS if name not in others]


def _peak(calibration: Calibration, field: str) -> str:
    """Give the peak in absolute numbers, which shows a wrong unit where a relative error cannot."""
    target = target_of(calibration.wake, field)
    at = int(target.peaks.argmax())
    measured, ratio = target.peaks[at], calibration.scores[field].peak_ratios[at]
    return (
        f"At the fitted stations, the measured {FIELD_NAMES[field]} reaches {number(measured)} "
        f"{_UNITS[field]} at {number(target.x[at])} D, where the fit gives {number(ratio * measured)}."
    )


def _values(calibration: Calibration) -> Markup:
    rows = [
        (
            joined([typeset(f"{PARAMETERS[name].label}, {PARAMETERS[name].symbol} "), tag("code", name)]),
            typeset(f"{number(value)} {PARAMETERS[name].unit}".replace(" ", "\N{NO-BREAK SPACE}")),
            f"{number(low, 2)} to {number(high, 2)}",
        )
        for name, (value, low, high) in calibration.parameters.items()
    ]
    return table(["Fitted", "Value", "95 % interval"], rows)


def _remarks(fit: Fit) -> str:
    calibration, scenario, given = fit.calibration, fit.calibration.scenario, fit.inputs.dataset.inflow
    marks = {name: mark for name, mark in value_marks(scenario).items() if name not in given}
    marks |= {name: "assumed" for name in INFLOW if name not in given}
    fixed = [
        format_parameter(name, getattr(scenario, name), marks)
        for name in (*_fixed_constants(calibration), *INFLOW)
    ]
    shown_elsewhere = (*calibration.wake.notes, *calibration.warnings)
    remarks = [f"Not fitted: {', '.join(fixed)}."]
    if "*" in remarks[0]:
        remarks.append("An asterisk marks an assumed value.")
    for text in calibration.notes:
        if text not in shown_elsewhere and not as_note(text).code.startswith("fit.assumed_"):
            remarks.append(text)
    if not kind_of(scenario).from_paper:
        remarks.append(model_label(scenario.closure))
    return " ".join(remarks)
