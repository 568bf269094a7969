"""The library's names, in the symbols and units of its plots."""

import re

from wakecore.plots.core.scales import number
from wakecore.plots.core.units import Measure, Units
from wakecore.scenario import PARAMETERS, model_notes
from wakecore.studies import Range, Study
from wakecore.studies.notes import pitfalls
from wakecore.studies.quantities import QUANTITIES

_NAMES = {name: spec.symbol for name, spec in PARAMETERS.items() if spec.symbol and name != "anisotropy"} | {
    "peak_kw": "the peak",
    "peak_x": "the peak's distance",
    "peak_r": "the peak's radius",
    "point_kw": "k_w at the point",
    "rotor_intensity": "the rotor's added intensity",
}
_NAME = re.compile(rf"\b({'|'.join(_NAMES)})\b")


def in_symbols(message: str) -> str:
    """A note or an error of the library, as a sentence."""
    opened = message if _NAME.match(message) or message[1:2] == " " else message[:1].upper() + message[1:]
    return _NAME.sub(lambda name: _NAMES[name[0]], opened).rstrip(".") + "."


def symbol(name: str) -> str:
    return PARAMETERS[name].symbol


def named(name: str) -> str:
    return f"{PARAMETERS[name].label} {symbol(name)}"


def parameter_label(name: str) -> str:
    """For an axis."""
    unit = PARAMETERS[name].unit
    return named(name) + (f" [{unit}]" if unit else "")


def measure_of(quantity: str, units: Units) -> Measure:
    return {
        "peak_x": units.x,
        "peak_r": units.r,
        "rotor_intensity": Measure("ΔI [%]", "%", 100),
    }.get(quantity, units.measure("k_w", speeds=2))


def described(quantity: str, study: Study, units: Units) -> str:
    """The quantity, with its place where it has one."""
    x, r = units.x.text(study.settings["x"], 4), units.r.text(study.settings["r"], 4)
    label = QUANTITIES[quantity].label
    return {"point_kw": f"k_w at x = {x}, r = {r}", "rotor_intensity": f"{label} at x = {x}"}.get(
        quantity, label
    )


def span(name: str, values: Range) -> str:
    ends = f"{number(values.low, 6)} to {number(values.high, 6)} {PARAMETERS[name].unit}"
    return ends.strip() + ", log" * (values.scale == "log")


def remarks(study: Study) -> list[str]:
    """What was varied, how large the sample is, and the notes that this study's own numbers need."""
    settings, scenario = study.settings, study.scenario
    spans = "; ".join(
        f"{symbol(name)} {span(name, ends)}" for name, ends in settings.get("ranges", {}).items()
    )
    if settings["study"] == "sobol":
        size = f"{settings['samples']:,} base samples ({study.solves:,} solves), seed {settings['seed']}"
        made = f"Sobol study of {spans}. {size}."
    elif settings["study"] == "sweep":
        made = f"Sweep of {spans}, at {settings['points']} values{' each' * (len(settings['ranges']) > 1)}."
    else:
        made = "Local sensitivity: one parameter at a time changes a little."
    general = (*pitfalls(scenario), *model_notes(scenario))
    return [made, *(in_symbols(note) for note in study.notes if note not in general)]
