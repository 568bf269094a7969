"""The short form of a scenario in a link: only the values that differ from the defaults.

Links and files of earlier releases name neither `shear` nor `hub_height`. One that otherwise equals a preset
gets that preset's two values, so that it still is that preset.
"""

from collections.abc import Mapping
from typing import Any

from wakecore.scenario.presets import PRESETS
from wakecore.scenario.scenario import SHEAR_PARAMETERS, Scenario


def scenario_from(values: Mapping[str, Any]) -> Scenario:
    """Make the scenario of a link's or a file's values. A missing value is the default, or the preset's."""
    scenario = Scenario(**values)
    if values.keys() & SHEAR_PARAMETERS:
        return scenario
    inflow = _preset_inflow(scenario.changes())
    return scenario.replace(**inflow) if inflow else scenario


def short_form(scenario: Scenario) -> dict[str, Any]:
    """Return the values from which `scenario_from` remakes this scenario, but for a measured deficit."""
    changes = scenario.changes()
    return changes | {name: getattr(scenario, name) for name in _preset_inflow(changes)}


def _preset_inflow(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the sheared inflow of the preset whose other changes are exactly these, if there is one."""
    for preset in PRESETS.values():
        inflow = {name: value for name, value in preset.changes.items() if name in SHEAR_PARAMETERS}
        if changes == {name: value for name, value in preset.changes.items() if name not in inflow}:
            return inflow
    return {}
