"""The labels, findings and captions of a study's charts, with symbols in place of the library's names."""

import re
from typing import Any

from wakecore.plots.core.captions import choice_label, format_parameter
from wakecore.plots.core.units import INTENSITY, Measure, Units, number
from wakecore.scenario import PARAMETERS, extrapolation_warning, unused_parameters, value_marks
from wakecore.studies import Study
from wakecore.studies.cases import Cases, is_choice
from wakecore.studies.findings import Wording
from wakecore.studies.inputs import Input, Range, Values
from wakecore.studies.notes import list_all
from wakecore.studies.quantities import PEAK_QUANTITIES, QUANTITIES, in_shear

_NAMES = {name: spec.symbol for name, spec in PARAMETERS.items() if spec.symbol and name != "anisotropy"} | {
    "shear": "the shear exponent",
    "hub_height": "the hub height",
    "peak_kw": "the peak k_w",
    "peak_x": "the peak's distance",
    "peak_r": "the peak's radius",
    "point_kw": "k_w at the point",
    "rotor_intensity": "the rotor's added intensity",
    "top_tip_intensity": "the top tip's added intensity",
    "bottom_tip_intensity": "the bottom tip's added intensity",
}
_NAME = re.compile(rf"\b({'|'.join(_NAMES)})\b(?! exponent)")
_CASE = re.compile(r"\b(?:closure|profile) = (\w+)")


class ShownWording(Wording):
    """Writes a finding with the symbols and in the units of the charts."""

    def __init__(self, units: Units) -> None:
        self._units = units

    def value(self, quantity: str, value: float) -> str:
        return measure_of(quantity, self._units).text(value)

    def length(self, value: float) -> str:
        return self._units.x.text(value, 4)

    def parameter(self, name: str) -> str:
        return symbol(name)

    def introduced(self, name: str) -> str:
        return f"the {named(name)[0].lower()}{named(name)[1:]}"

    def setting(self, name: str, value: Any, digits: int = 3) -> str:
        if is_choice(name):
            return choice_label(value)
        return f"{number(value, digits)} {PARAMETERS[name].unit}".strip()


def in_symbols(message: str) -> str:
    """Turn a note or an error into a full sentence, with symbols in place of parameter names."""
    starts_with_a_symbol = message[1:2] == " " or (_NAME.match(message) and not message.startswith("the "))
    text = _NAME.sub(lambda name: _NAMES[name[0]], message)
    text = _CASE.sub(lambda case: f"“{choice_label(case[1])}”", text)
    if text.startswith("the ") or not starts_with_a_symbol:
        text = text[:1].upper() + text[1:]
    return text.rstrip(".") + "."


def symbol(name: str) -> str:
    return PARAMETERS[name].symbol or PARAMETERS[name].label.lower()


def named(name: str) -> str:
    return f"{PARAMETERS[name].label} {symbol(name)}"


def parameter_label(name: str) -> str:
    """Return a parameter's axis label, with its symbol and unit."""
    unit = PARAMETERS[name].unit
    return named(name) + (f" [{unit}]" if unit else "")


def measure_of(quantity: str, units: Units) -> Measure:
    if QUANTITIES[quantity].is_intensity:
        return INTENSITY
    return {"peak_x": units.x, "peak_r": units.r}.get(quantity, units.kw)


def described(quantity: str, x: float | None, r: float, units: Units) -> str:
    """Return a quantity's label, with the place at which it is read. `x` is None for several stations."""
    place = [] if x is None or quantity in PEAK_QUANTITIES else [f"x = {units.x.text(x, 4)}"]
    if quantity == "point_kw":
        return f"k_w at {', '.join([*place, f'r = {units.r.text(r, 4)}'])}"
    return " at ".join([QUANTITIES[quantity].label, *place])


def span(name: str, given: Input) -> str:
    """Describe a parameter's range, list of values or distribution."""
    unit = PARAMETERS[name].unit
    if isinstance(given, Range):
        ends = f"{number(given.low, 6)} to {number(given.high, 6)} {unit}".strip()
        return f"{ends}, log" if given.scale == "log" else ends
    if not isinstance(given, Values):
        return f"distributed as {given} {unit}".strip()
    texts = (f"“{choice_label(each)}”" if is_choice(name) else number(each, 6) for each in given.values)
    return f"{list_all(texts)} {unit}".strip()


def method(study: Study) -> str:
    """Say what was varied, and how large the sample is."""
    settings = study.settings
    inputs = settings.get("ranges", {})
    spans = "; ".join(f"{symbol(name)} {span(name, given)}" for name, given in inputs.items())
    if settings["study"] == "sobol":
        size = f"{settings['samples']:,} base samples ({study.solves:,} solves), seed {settings['seed']}"
        return f"Sobol study of {spans}. {size}."
    if settings["study"] == "local":
        return f"Local sensitivity: one parameter at a time changes a little{f'; {spans}' if spans else ''}."
    ranges = sum(not isinstance(given, Values) for given in inputs.values())
    size = f", at {settings['points']} values{' each' if ranges > 1 else ''}" if ranges else ""
    return f"Sweep of {spans}{size}."


def other_cases(study: Study) -> str:
    """List the values that the scenario does not use, but another of the study's cases does."""
    sheared, inputs, found = in_shear(study.quantities), study.settings.get("ranges", {}), {}
    for case in Cases(study.scenario, inputs).scenarios:
        marks, idle = value_marks(case), unused_parameters(case, in_shear=sheared)
        for name in unused_parameters(study.scenario, in_shear=sheared):
            if name not in idle and name not in inputs:
                found[name] = format_parameter(name, getattr(case, name), marks)
    return f"The cases also use {list_all(found.values())}." if found else ""


def base_case(study: Study) -> str:
    """List the values that the varied parameters have where a chart draws "The scenario"."""
    scenario, marks = study.scenario, value_marks(study.scenario, in_shear=in_shear(study.quantities))
    names = (name for name in study.settings["ranges"] if not is_choice(name))
    values = list_all(format_parameter(name, scenario.to_dict()[name], marks) for name in names)
    assumed = " (* assumed)" if "*" in values else ""
    return f"“The scenario” has {values}{assumed}. {extrapolation_warning(scenario)}".strip()
