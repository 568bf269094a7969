"""What the tab and files keep of the live case and the pins, beside their scenarios.

The entry "case" says which pin the map subtracts, and for each case, the live one first, which measured
points are its own and whether it keeps its empirical curves. The points are large and seldom change, so they
are a list in the entry "case.points".
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dashboard.persistence.provenance import OWN, Snapshot
from dashboard.state import State
from wakecore import InputError, ScenarioFile, WakecoreError
from wakecore.files.points import AnyPoints, points_from_dict
from wakecore.measured import PUBLIC_SETS

CASE, POINTS = "case", "case.points"


class Cases(NamedTuple):
    live: Snapshot
    pinned: dict[str, Snapshot]
    compared_pin: str


def write_cases(state: State, live: Snapshot) -> tuple[dict[str, Any], list[AnyPoints]]:
    """The content of "case", and the sets of points that it refers to by their place in the list."""
    cases = [live, *(state.snapshot(pin.name) for pin in state.pins)]
    sets = list(dict.fromkeys(case.points for case in cases if case.points is not None))
    sources: list[dict[str, Any]] = [
        {"points": case.points and sets.index(case.points), "missing": case.missing} for case in cases
    ]
    for source, case in zip(sources, cases, strict=True):
        if case.keeps_empirical:
            source["empirical"] = True
    return {"compared_pin": state.compared_pin, "sources": sources}, sets


def read_cases(
    file: ScenarioFile, content: Mapping[str, Any], stored_sets: Callable[[], list[Any]], faults: list[str]
) -> Cases:
    """Read the live case and the pins, with their measured points.

    If the points are damaged, the cases are still read, and a message is added to `faults`. A set of points
    that is stored as null stands for `file.points`.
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
