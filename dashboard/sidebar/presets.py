"""Compares a scenario with the presets."""

from wakecore import Scenario
from wakecore.scenario.presets import PRESETS


def nearest_preset(scenario: Scenario) -> tuple[str, list[str]]:
    """Return the name of the preset that differs in the fewest parameters, and the names of those."""
    own = scenario.changes()
    differing = {
        name: [key for key in own | preset.changes if own.get(key) != preset.changes.get(key)]
        for name, preset in PRESETS.items()
    }
    return min(differing.items(), key=lambda item: len(item[1]))
