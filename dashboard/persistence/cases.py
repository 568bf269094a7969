"""Writes and reads the live case and the pins for the tab and for files, and compares cases.

The scenarios go into a `ScenarioFile`. The entry "case" holds the rest: the pin that the map subtracts and,
for each case, the live one first, its measured points and its switches. The points are large and seldom
change, so it refers to them by their index in the entry "case.points".
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dashboard.persistence.provenance import OWN
from dashboard.state import Cases, Snapshot
from wakecore import InputError, Pin, ScenarioFile, WakecoreError
from wakecore.files.points import AnyPoints, points_from_dict
from wakecore.files.scenario_file import stored_scenario
from wakecore.measured import PUBLIC_SETS

CASE, POINTS = "case", "case.points"


def write_cases(cases: Cases) -> tuple[ScenarioFile, dict[str, Any], list[AnyPoints]]:
    """Return the scenarios, the content of the entry "case", and the sets of points that it refers to."""
    every = [cases.live, *cases.pins.values()]
    sets = list(dict.fromkeys(case.points for case in every if case.points is not None))
    sources = [
        {"points": None if case.points is None else sets.index(case.points), "missing": case.missing}
        | ({"empirical": True} if case.keeps_empirical else {})
        for case in every
    ]
    file = ScenarioFile(
        cases.live.scenario, tuple(Pin(name, pin.scenario) for name, pin in cases.pins.items())
    )
    return file, {"compared_pin": cases.compared_pin, "sources": sources}, sets


def read_cases(
    file: ScenarioFile, content: Mapping[str, Any], stored_sets: Callable[[], list[Any]], faults: list[str]
) -> Cases:
    """Read what `write_cases` wrote. A set of points that is stored as null stands for `file.points`.

    If the points are damaged, the cases are still read, and a message is added to `faults`.
    """
    sources = content["sources"]
    try:
        sets = [file.points if each is None else points_from_dict(each) for each in stored_sets()]
        if any(source["points"] not in (None, *range(len(sets))) for source in sources):
            raise InputError("they were not kept")
        points = [None if source["points"] is None else sets[source["points"]] for source in sources]
    except Exception as error:
        faults.append(not_restored("The measured points", error))
        points = [file.points, *(None for _ in file.pins)]
    scenarios = [file.scenario, *(pin.scenario for pin in file.pins)]
    missing = [source["missing"] if source["missing"] in ("", *PUBLIC_SETS) else OWN for source in sources]
    empirical = [source.get("empirical") is True for source in sources]
    live, *pins = map(Snapshot._make, zip(scenarios, points, missing, empirical, strict=True))
    return Cases(live, dict(zip(dict(file.pins), pins, strict=True)), str(content["compared_pin"]))


def not_restored(what: str, error: Exception) -> str:
    reason = error if isinstance(error, WakecoreError) else "what was kept of it is damaged"
    return f"{what} could not be restored: {reason}."


def same_cases(one: Cases, other: Cases) -> bool:
    if (list(one.pins), one.compared_pin) != (list(other.pins), other.compared_pin):
        return False
    return all(map(same_case, (one.live, *one.pins.values()), (other.live, *other.pins.values())))


def same_case(one: Snapshot, other: Snapshot) -> bool:
    return (
        (one.missing, one.keeps_empirical) == (other.missing, other.keeps_empirical)
        and stored_scenario(one.scenario) == stored_scenario(other.scenario)
        and same_points(one.points, other.points)
    )


def same_points(one: AnyPoints | None, other: AnyPoints | None) -> bool:
    if one is None or other is None or (one.name, one.columns) != (other.name, other.columns):
        return one is other
    return all(
        np.array_equal(getattr(one, name), getattr(other, name), equal_nan=True) for name in one.columns
    )
