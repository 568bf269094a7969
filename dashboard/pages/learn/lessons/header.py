"""Reads the header of a lesson or of a step: its "name: value" lines, and the case and controls they name."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from dashboard.pages.learn.lessons.controls import CONTROLS, POINT
from wakecore import InputError, Scenario, measured
from wakecore.errors import short_repr, unknown_name
from wakecore.plots.lessons.context import scoreboard
from wakecore.scenario import PARAMETERS
from wakecore.scenario.parameters import Quantity

CASE_KEYS = ("preset", "data", *CONTROLS)  # a step inherits these from its lesson
STEP_KEYS = ("controls", "plots", "ranges", "stops", "next")


def read_header(text: str, keys: Collection[str]) -> dict[str, str]:
    header: dict[str, str] = {}
    # A list may be written as in YAML, with one item to a line.
    for line in re.sub(r"\n\s*- +", ", ", text).splitlines():
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        key, colon, value = (piece.strip() for piece in line.partition(":"))
        if not colon:
            raise InputError(f'the header\'s line {short_repr(line)} must have the form "name: value"')
        if (key := key.lower()) not in keys:
            raise unknown_name("header entry", key, keys)
        if key in header:
            raise InputError(f"the header has {key} twice")
        header[key] = re.sub(r"""^(["'])(.*)\1$""", r"\2", value)
    return header


def scenario_of(header: Mapping[str, str]) -> Scenario:
    values = {name: spec.parsed(header[name]) for name, spec in PARAMETERS.items() if name in header}
    if "data" in header:
        if header["data"] not in scoreboard():
            raise unknown_name("public set", header["data"], scoreboard())
        source = measured.PUBLIC_SETS[header["data"]]
        values = {"ct": source.ct, "ti": source.ti, "anisotropy": source.anisotropy} | values
    return Scenario.preset(header.get("preset", "bl").lower(), **values)


def point_of(header: Mapping[str, str], scenario: Scenario) -> dict[str, float]:
    point = {name: spec.parsed(header.get(name, str(spec.default))) or 0.0 for name, spec in POINT.items()}
    if "station" not in header:
        point["station"] = min(point["station"], float(scenario.x_max))
    check_past_rotor(point["station"], scenario)
    return point


def check_past_rotor(station: float, scenario: Scenario) -> None:
    if not max(float(scenario.x0), 0) < station <= scenario.x_max:
        raise InputError(f"station must lie past the rotor and x0, and within x_max = {scenario.x_max:g}")


def listed_names(kind: str, text: str, known: Iterable[str], most: int) -> tuple[str, ...]:
    """Read a list of controls or plots, such as "ct, station"."""
    names = tuple(dict.fromkeys(re.findall(r"""[^\s,\[\]"']+""", text.lower())))
    for name in names:
        if name not in known:
            raise unknown_name(kind, name, known)
    if len(names) > most:
        raise InputError(f"a step has at most {most} {kind}s, not {len(names)}")
    return names


def control_values(entry: str, text: str, controls: Collection[str]) -> dict[str, tuple[Any, ...]]:
    """Read names of controls, each followed by its values, such as "ct 0.4 to 0.9; station = 7"."""
    found: dict[str, tuple[Any, ...]] = {}
    name = None
    for word in re.findall(r"""[^\s,;:=\[\]"']+""", text.lower()):
        if word in controls and word not in found:
            name, found[word] = word, ()
        elif word in found:
            raise InputError(f"{entry} names {word} twice")
        elif name is None or word in CONTROLS:
            raise InputError(f"{entry} names {short_repr(word)}, which is not one of the step's controls")
        elif word != "to":
            found[name] += (CONTROLS[name].parsed(word, f"{name} in {entry}"),)
    for name, values in found.items():
        if not values:
            raise InputError(f"{entry} gives no value for {name}")
    return found


def ranges_of(text: str, controls: Collection[str]) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name, ends in control_values("ranges", text, controls).items():
        if not isinstance(CONTROLS[name], Quantity):
            raise InputError(f"{name} is a menu, and so has no range")
        if len(ends) != 2 or None in ends or not ends[0] < ends[1]:
            raise InputError(f'the range of {name} must have the form "{name} LOW to HIGH"')
        ranges[name] = (ends[0], ends[1])
    return ranges
