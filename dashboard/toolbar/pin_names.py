"""Suggests a name for the next pin."""

from dashboard.sidebar.presets import nearest_preset
from dashboard.state import State
from wakecore import Scenario
from wakecore.files.scenario_file import MAX_PIN_NAME, MAX_PINS
from wakecore.measured import PUBLIC_SETS
from wakecore.plots.core.captions import choice_label
from wakecore.scenario import PARAMETERS, kind_of, unused_parameters
from wakecore.scenario.presets import PRESETS


def suggested_name(state: State) -> str:
    """Return a description of the live case, if one is short enough and not taken, or else a number."""
    described = (text[0].upper() + text[1:] for text in _descriptions(state.scenario, state.in_shear) if text)
    names = (*described, *(f"Case {count}" for count in range(1, MAX_PINS + 2)))
    return next(name for name in names if len(name) <= MAX_PIN_NAME and name not in state.pins)


def _descriptions(scenario: Scenario, in_shear: bool) -> list[str]:
    """Say how a scenario differs from the nearest preset, the fullest text first. Some may be empty."""
    if deficit := scenario.measured_deficit:
        return [PUBLIC_SETS[deficit.name].title if deficit.name in PUBLIC_SETS else "measured wake"]
    preset, changed = nearest_preset(scenario)
    # The default preset is named only if nothing else can be said.
    start = [PRESETS[preset].label] if PRESETS[preset].changes or not changed else []
    if "closure" in changed:
        start.append("predicted" if kind_of(scenario).predicts else "set by hand")
    left_out = ("closure", *unused_parameters(scenario, in_shear=in_shear))
    values = [_in_words(name, getattr(scenario, name)) for name in changed if name not in left_out]
    shortened = [*start, values[0], "and more"] if len(values) > 1 else []
    return [", ".join(words) for words in ([*start, *values], shortened)]


def _in_words(name: str, value: float | str) -> str:
    return choice_label(value) if isinstance(value, str) else f"{PARAMETERS[name].label.lower()} {value:.3g}"
