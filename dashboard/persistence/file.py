"""Saves a state as a scenario file, and opens one. The view and the pages' work are its entry "dashboard"."""

import json
from dataclasses import replace

from dashboard.persistence import serialiser
from dashboard.persistence.cases import CASE, POINTS, not_restored, read_cases, write_cases
from dashboard.persistence.merging import merged
from dashboard.persistence.page_state import compact_json
from dashboard.persistence.provenance import missing_deficits
from dashboard.persistence.serialiser import Medium, named
from dashboard.state import Cases, Snapshot, State
from wakecore import Scenario, ScenarioFile
from wakecore.files.scenario_file import MAX_FILE_BYTES


def file_of(state: State) -> tuple[bytes, list[str]]:
    """Return the file's content, and a list in words of what it leaves out."""
    live = state.exported_case
    file, case, sets = write_cases(state.cases._replace(live=live))
    texts, left_out = serialiser.write(state, Medium.FILE)
    values = {field.key: json.loads(text) for field, text in texts.items()}
    if sets:
        values[POINTS] = [None if points is live.points else points.to_dict() for points in sets]
    called = {field.key: named([field])[0] for field in texts} | {POINTS: "the pins’ measured points"}
    omitted = named(left_out)
    while True:
        text = replace(file, points=live.points, dashboard={CASE: case, **values}).to_json()
        content = text.encode(errors="backslashreplace")  # which JSON reads as the same character
        if len(content) <= MAX_FILE_BYTES or not values:
            return content, omitted
        largest = max(values, key=lambda key: len(compact_json(values[key])))
        del values[largest]
        omitted.append(called[largest])


def open_file(state: State, file: ScenarioFile) -> tuple[list[str], list[str]]:
    """Put a file's content into the state. Returns what it replaced, in words, and its faults."""
    faults: list[str] = []
    cases, earlier = _cases_in(file, faults), serialiser.current(state)
    if file.dashboard:
        stored = {key: content for key, content in file.dashboard.items() if key not in (CASE, POINTS)}
        arriving, errors = serialiser.read(state, cases, stored, Medium.FILE)
        faults += [f"Part of this file was ignored: {error}." for error in errors.values()]
    else:  # the library's files and those of earlier formats say nothing of the view, so it stays
        arriving = earlier._replace(cases=cases)
    saved, replaced = merged(earlier, arriving, Medium.FILE)
    serialiser.apply(state, saved)
    return replaced, faults + missing_deficits(cases)


def _cases_in(file: ScenarioFile, faults: list[str]) -> Cases:
    if CASE in file.dashboard:
        try:
            return read_cases(file, file.dashboard[CASE], lambda: file.dashboard.get(POINTS, []), faults)
        except Exception as error:
            faults.append(not_restored("The pins’ measured points", error))

    # Without that entry, the file's points belong to the cases that have the live case's deficit.
    def with_points(case: Scenario) -> Snapshot:
        has_points = case.measured_deficit == file.scenario.measured_deficit
        return Snapshot(case, file.points if has_points else None)

    return Cases(with_points(file.scenario), {name: with_points(case) for name, case in file.pins})
