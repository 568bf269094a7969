"""Suggests a name for the next pin."""

from dashboard.sidebar import preset_of
from dashboard.state import State
from wakecore import Scenario
from wakecore.files.scenario_file import MAX_PIN_NAME, MAX_PINS
from wakecore.measured import PUBLIC_SETS
from wakecore.plots.core.captions import choice_label
from wakecore.scenario import PARAMETERS, unused_parameters
from wakecore.scenario.presets import PRESETS


def suggested_name(state: State) -> str:
    """Return a description of the live case, if one is short enough and not taken, or else a number."""
    described = (text[0].upper() + text[1:] for text in _descriptions(state.scenario, state.in_shear) if text)
    names = (*described, *(f"Case {count}" for count in range(1, MAX_PINS + 2)))
    return next(name for name in names if len(name) <= MAX_PIN_NAME and name not in state.pins)


def _descriptions(scenario: Scenario, in_shear: bool) -> list[str]:
    """Say in words how a scenario differs from the default, the most informative first. Some may be empty."""
    if preset := preset_of(scenario):
        return [PRESETS[preset].label]
    if deficit := scenario.measured_deficit:
        return [PUBLIC_SETS[deficit.name].title if deficit.name in PUBLIC_SETS else "measured wake"]
    unused, changes = unused_parameters(scenario, in_shear=in_shear), scenario.changes()
    kind = ["predicted"] if changes.pop("closure", None) else []
    values = [
        choice_label(value) if isinstance(value, str) else f"{PARAMETERS[name].label.lower()} {value:.3g}"
        for name, value in changes.items()
        if name not in unused
    ]
    shortened = [*kind, values[0], "and more"] if len(values) > 1 else []
    return [", ".join(words) for words in ([*kind, *values], shortened, kind)]
