"""Writes the Python script that repeats a study."""

import json
import re
from collections.abc import Mapping
from typing import Any

from wakecore.errors import InputError
from wakecore.scenario import Scenario
from wakecore.studies.cases import is_choice
from wakecore.studies.inputs import Distribution, Input, Values

# For each kind of study: its function, and the settings that are that function's keywords.
_CALLS = {
    "sweep": ("sweep", ("quantities", "points", "x", "r", "rtol")),
    "local": ("local_sensitivity", ("quantities", "x", "r")),
    "sobol": ("sobol", ("quantity", "samples", "seed", "x", "r", "rtol")),
}


def study_script(scenario: Scenario, settings: Mapping[str, Any]) -> str:
    from wakecore.files.export import scenario_lines

    function, keywords = _CALLS[settings["study"]]
    inputs: Mapping[str, Input] = settings.get("ranges", {})
    lines = ["import wakecore", "from wakecore import studies", "", *scenario_lines(scenario)]
    if any(isinstance(given, Distribution) for given in inputs.values()):
        lines[:0] = ["from scipy import stats", ""]
    if scenario.fitted is not None:
        lines.insert(lines.index("from wakecore import studies") + 1, "from wakecore.scenario import Fitted")
        lines.append(f"scenario.fitted = Fitted(**{scenario.fitted.to_dict()!r})")

    arguments = [
        f"{'quantity' if name == 'quantities' else name}={json.dumps(settings[name])}"
        for name in keywords
        if name in settings
    ]
    if "parameters" in settings:
        varied = "parameters"
        lines.append(f"parameters = {json.dumps(settings['parameters'])}")
        if inputs:
            cases = {name: given.values for name, given in settings["ranges"].items()}
            arguments.append(f"cases={json.dumps(cases)}")
    else:
        varied = "ranges"
        lines += ["ranges = {", *(f'    "{name}": {_source(name, it)},' for name, it in inputs.items()), "}"]
    lines.append(f"study = studies.{function}(scenario, {varied}, {', '.join(arguments)})")
    return "\n".join([*lines, "print(study.table())\n"])


def _source(name: str, given: Input) -> str:
    if isinstance(given, Values):
        would_be_a_range = len(given.values) == 2 and not is_choice(name)
        return json.dumps({"values": given.values} if would_be_a_range else given.values)
    if not isinstance(given, Distribution):
        return f"({json.dumps(given if given.scale == 'log' else given[:2])[1:-1]})"
    if not given.call:
        raise InputError(
            f"cannot write the distribution of {name}, {given}, as Python: only a call of a named "
            "distribution, such as scipy.stats.beta(2, 5), can be written"
        )
    return "stats." + re.sub(r"\binf\b", 'float("inf")', given.call)
