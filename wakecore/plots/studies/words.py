"""The labels and caption texts of a study's charts, with symbols in place of the library's names."""

import re

from wakecore.plots.core.captions import format_parameter
from wakecore.plots.core.scales import number
from wakecore.plots.core.units import Measure, Units
from wakecore.scenario import PARAMETERS, extrapolation_warning, value_marks
from wakecore.studies import Range, Study
from wakecore.studies.notes import list_all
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
    """Turn a note or an error into a full sentence, with symbols in place of parameter names."""
    opened = message if _NAME.match(message) or message[1:2] == " " else message[:1].upper() + message[1:]
    return _NAME.sub(lambda name: _NAMES[name[0]], opened).rstrip(".") + "."


def symbol(name: str) -> str:
    return PARAMETERS[name].symbol


def named(name: str) -> str:
    return f"{PARAMETERS[name].label} {symbol(name)}"


def parameter_label(name: str) -> str:
    """A parameter's axis label, with its symbol and unit."""
    unit = PARAMETERS[name].unit
    return named(name) + (f" [{unit}]" if unit else "")


def measure_of(quantity: str, units: Units) -> Measure:
    return {
        "peak_x": units.x,
        "peak_r": units.r,
        "rotor_intensity": Measure("ΔI [%]", "%", 100),
    }.get(quantity, units.measure("k_w", speeds=2))


def described(quantity: str, study: Study, units: Units) -> str:
    """A quantity's label, with the station and the radius at which it is read, if any."""
    x, r = units.x.text(study.settings["x"], 4), units.r.text(study.settings["r"], 4)
    label = QUANTITIES[quantity].label
    return {"point_kw": f"k_w at x = {x}, r = {r}", "rotor_intensity": f"{label} at x = {x}"}.get(
        quantity, label
    )


def span(name: str, values: Range) -> str:
    ends = f"{number(values.low, 6)} to {number(values.high, 6)} {PARAMETERS[name].unit}"
    return ends.strip() + (", log" if values.scale == "log" else "")


def remarks(study: Study) -> list[str]:
    """The lines of a caption: what was varied, the size of the sample, and the notes on the results."""
    settings = study.settings
    spans = "; ".join(
        f"{symbol(name)} {span(name, ends)}" for name, ends in settings.get("ranges", {}).items()
    )
    if settings["study"] == "sobol":
        size = f"{settings['samples']:,} base samples ({study.solves:,} solves), seed {settings['seed']}"
        made = f"Sobol study of {spans}. {size}."
    elif settings["study"] == "sweep":
        each = " each" if len(settings["ranges"]) > 1 else ""
        made = f"Sweep of {spans}, at {settings['points']} values{each}."
    else:
        made = "Local sensitivity: one parameter at a time changes a little."
    # Every caption credits the model, and one without ranges also says whether the scenario extrapolates.
    general = ("pitfall.", "model.own" if "ranges" in settings else "model.")
    specific = (note for note in study.notes if not note.code.startswith(general))
    return [made, *map(in_symbols, specific)]


def base_case(study: Study) -> str:
    """The values that the varied parameters have where a chart draws "The scenario"."""
    scenario, marks = study.scenario, value_marks(study.scenario)
    values = list_all(
        format_parameter(name, getattr(scenario, name), marks) for name in study.settings["ranges"]
    )
    assumed = " (* assumed)" if "*" in values else ""
    return f"“The scenario” has {values}{assumed}. {extrapolation_warning(scenario)}".strip()
