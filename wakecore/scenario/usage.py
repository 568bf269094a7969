"""Which parameters act in a scenario, where their values come from, and how far its model was tested."""

from typing import Literal, get_args

from wakecore.notes import Note
from wakecore.scenario.fitted import Fitted
from wakecore.scenario.scenario import PARAMETERS, SHEAR_PARAMETERS, Scenario, kind_of
from wakecore.wakes import WAKE_KINDS, kinds_reading
from wakecore.wakes.prescribed import OVERRIDDEN_BY_MEASURED

Mark = Literal["assumed", "fitted"]


def unused_parameters(scenario: Scenario, *, in_shear: bool = False) -> dict[str, str]:
    """Return the parameters that no model reads in this scenario, each with the reason.

    Here and below, `in_shear` says that the result in question is `Result.in_shear`, and not the round wake.
    """
    unused = {
        name: f"Only the {' or the '.join(readers)} wake reads it, and this one is {scenario.closure}."
        for name in PARAMETERS
        if name not in kind_of(scenario).parameters and (readers := kinds_reading(name))
    }
    if not in_shear:
        unused |= dict.fromkeys(SHEAR_PARAMETERS, "Only the wake in a sheared inflow reads it.")
    if scenario.measured_deficit is not None:
        return unused | dict.fromkeys(OVERRIDDEN_BY_MEASURED, "The measured deficit takes its place.")
    if scenario.profile != "double_gaussian":
        unused.setdefault("r0", "Only the double Gaussian has lobes.")
    return unused


def without_effect_on_kw(scenario: Scenario) -> tuple[str, ...]:
    """Return the parameters that serve only the empirical models and the conversion to an intensity."""
    return (*kind_of(scenario).ignores, "alpha", "anisotropy")


def value_marks(scenario: Scenario, *, in_shear: bool = False) -> dict[str, Mark]:
    """Return the parameters in use whose values the paper does not give."""
    unused, marks = unused_parameters(scenario, in_shear=in_shear), dict[str, Mark]()
    found = scenario.fitted.values if scenario.fitted else {}
    for name, value in scenario.to_dict().items():
        declared = PARAMETERS[name]
        if name in unused:
            continue
        if (name, value) in found.items() or (declared.fitted and value == declared.default):
            marks[name] = "fitted"
        elif declared.assumed or declared.fitted or name in found or name in kind_of(scenario).assumes:
            marks[name] = "assumed"
    return marks


def marked_parameters(scenario: Scenario, mark: Mark, *, in_shear: bool = False) -> list[str]:
    return [name for name, its_mark in value_marks(scenario, in_shear=in_shear).items() if its_mark == mark]


def model_label(kind_name: str) -> Note:
    """Say whose model this kind of wake is and, if it has such ranges, where it was tested."""
    kind = WAKE_KINDS[kind_name]
    tested = [
        " and ".join(f"{PARAMETERS[name].symbol} {low:g} to {high:g}" for name, (low, high) in ranges.items())
        + f" ({quantity})"
        for quantity, ranges in kind.tested.items()
    ]
    text = f"{kind.credit} Tested for {', and for '.join(tested)}." if tested else kind.credit
    return Note(text, code="model.paper" if kind.from_paper else "model.own")


def extrapolation_warning(scenario: Scenario) -> Note:
    """Warn of values outside the ranges in which the model was tested. The note is empty if none is."""
    quantities: dict[str, list[str]] = {}  # by the values that are outside their ranges
    for quantity, ranges in kind_of(scenario).tested.items():
        outside = [
            f"{PARAMETERS[name].symbol} = {getattr(scenario, name):g}"
            for name, (low, high) in ranges.items()
            if not low <= getattr(scenario, name) <= high
        ]
        if outside:
            quantities.setdefault(" or ".join(outside), []).append(quantity)
    if not quantities:
        return Note("")
    untested = [f"the {' or the '.join(names)} at {values}" for values, names in quantities.items()]
    text = f"This is an extrapolation: no wake at hub height has tested {', or '.join(untested)}."
    return Note(text, "warning", "model.extrapolated")


def model_notes(scenario: Scenario) -> list[Note]:
    """Return the notes that must accompany every result of a model that is not the paper's."""
    if kind_of(scenario).from_paper:
        return []
    return [note for note in (model_label(scenario.closure), extrapolation_warning(scenario)) if note]


def active_fit(scenario: Scenario) -> Fitted | None:
    """Return the scenario's record of a fit, unless it has lost the fit's deficit and all its values."""
    fit = scenario.fitted
    if fit is None or scenario.measured_deficit is not None:
        return fit
    return (
        fit
        if any(fit.values.get(name) == getattr(scenario, name) for name in value_marks(scenario))
        else None
    )


def caveats(scenario: Scenario, *, in_shear: bool = False) -> list[Note]:
    """List the notes for a summary: whose model it is, the values not in the paper, a fit's warnings."""
    notes = model_notes(scenario) or [model_label(scenario.closure)]
    for mark in get_args(Mark):
        if names := marked_parameters(scenario, mark, in_shear=in_shear):
            notes.append(Note(f"{mark.capitalize()}: {', '.join(names)}.", code=f"values.{mark}"))
    if fit := active_fit(scenario):
        notes.append(Note(f"Data: {fit.data}", code="data.credit", verbatim=True))
        notes += [Note(warning, "warning", "fit.warning", verbatim=True) for warning in fit.warnings]
    return notes
