"""The parameters of a case, their presets, and which of them are in use, assumed or fitted."""

from wakecore.scenario.fitted import Fitted
from wakecore.scenario.scenario import (
    PARAMETERS,
    SHEAR_PARAMETERS,
    Scenario,
    checked_scenario,
    declaration,
    kind_of,
)
from wakecore.scenario.usage import (
    active_fit,
    caveats,
    extrapolation_warning,
    marked_parameters,
    model_label,
    model_notes,
    unused_parameters,
    value_marks,
    without_effect_on_kw,
)

__all__ = [
    "PARAMETERS",
    "SHEAR_PARAMETERS",
    "Fitted",
    "Scenario",
    "active_fit",
    "caveats",
    "checked_scenario",
    "declaration",
    "extrapolation_warning",
    "kind_of",
    "marked_parameters",
    "model_label",
    "model_notes",
    "unused_parameters",
    "value_marks",
    "without_effect_on_kw",
]
