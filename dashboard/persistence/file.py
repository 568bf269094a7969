"""Saves a state as a scenario file, and opens one. The view and the pages' work are its entry "dashboard"."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.persistence import serialiser
from dashboard.persistence.cases import CASE, POINTS, Cases, not_restored, read_cases, write_cases
from dashboard.persistence.page_state import compact_json
from dashboard.persistence.provenance import Snapshot
from dashboard.persistence.serialiser import FILE, listed, named, page_of
from dashboard.state import State
from dashboard.view import View
from wakecore import Scenario, ScenarioFile
from wakecore.files.scenario_file import MAX_FILE_BYTES


def file_of(state: State) -> tuple[bytes, list[str]]:
    """The file's content, and in words what it leaves out."""
    live = state.exported_case()
    case, sets = write_cases(state, live)
    values, left_out = serialiser.write(state, FILE)
    if sets:
        values[POINTS] = [None if points is live.points else points.to_dict() for points in sets]
    file, omitted = ScenarioFile(live.scenario, state.pins, live.points), named(left_out)
    while True:
        text = replace(file, dashboard={CASE: case, **values}).to_json()
        content = text.encode(errors="backslashreplace")  # which JSON reads as the same character
        if len(content) <= MAX_FILE_BYTES or not values:
            return content, omitted
        largest = max(values, key=lambda key: len(compact_json(values[key])))
        del values[largest]
        if largest == POINTS:
            omitted.append("the pins’ measured points")
        else:
            omitted += named([serialiser.fields_in(state)[largest]])


def open_file(state: State, file: ScenarioFile) -> tuple[str, list[str]]:
    """Take what a file holds. Returns what it replaced, in words, and what was wrong with it.

    If the file has no pins, the present ones stay. So does the work of pages that it says nothing of.
    """
    faults: list[str] = []
    (live, pinned, compared), stored = _cases_in(file, faults), dict(file.dashboard)
    replaced = ["your pins"] if pinned and state.pins else []
    if not stored:
        state.take(live, pinned or None)
        return "".join(replaced), faults

    values, errors = serialiser.read(state, _without_cases(stored), FILE)
    faults += [f"Part of this file was ignored: {error}." for error in errors.values()]
    of_view, values = serialiser.split(values)
    view = View(**of_view)
    pages = {"explore", view.page, *map(page_of, values)}  # Explore's zoom belongs with the view
    mine = [
        field
        for name, page in state.page_states.items()
        if name in pages
        for field in serialiser.displaced(page, values, FILE)
    ]
    values = {field.key: field.parameter.default for field in mine} | values
    replaced += named(field for field in mine if not field.holds(values[field.key]))
    serialiser.assign(
        state, values, lambda: state.take(live, pinned or None, view=view, compared_pin=compared)
    )
    return listed(replaced) if replaced else "", faults


def _without_cases(stored: Mapping[str, Any]) -> dict[str, Any]:
    return {key: content for key, content in stored.items() if key not in (CASE, POINTS)}


def _cases_in(file: ScenarioFile, faults: list[str]) -> Cases:
    if CASE in file.dashboard:
        try:
            return read_cases(file, file.dashboard[CASE], lambda: file.dashboard.get(POINTS, []), faults)
        except Exception as error:
            faults.append(not_restored("The pins’ measured points", error))

    def with_points(case: Scenario) -> Snapshot:
        """Give the file's points to a case that has the live case's deficit, if no entry assigns them."""
        return Snapshot(
            case, file.points if case.measured_deficit == file.scenario.measured_deficit else None
        )

    return Cases(with_points(file.scenario), {name: with_points(case) for name, case in file.pins}, "")
