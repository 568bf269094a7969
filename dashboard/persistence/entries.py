"""The entries of a tab's storage, each of which is JSON with a format version.

There is one for each key of the serialiser, and the two of `cases`, whose "case" also holds the scenarios.
In format 1, each page had entries of its own design, which `PageState.from_storage_1` converts.
"""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from dashboard.persistence import serialiser
from dashboard.persistence.cases import CASE, POINTS, Cases, not_restored, read_cases, write_cases
from dashboard.persistence.page_state import compact_json
from dashboard.persistence.serialiser import TAB, named, page_of
from dashboard.state import State
from dashboard.view import PAGES
from wakecore import InputError, ScenarioFile
from wakecore.errors import short_repr
from wakecore.files.points import AnyPoints

FORMAT_VERSION = 2


class KeptWork(NamedTuple):
    """What could be read from a tab's entries."""

    cases: Cases | None
    values: dict[str, Any]  # of the view and the pages, by key
    is_complete: bool  # format 1 left the view and some settings to the address
    faults: list[str]  # a message for each part that could not be read


class EntryWriter:
    """Writes the entries of a state. A large value is converted only once, and not at every change."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._packed: dict[str, tuple[Any, str]] = {}
        self._points: tuple[list[AnyPoints], list[Any]] = ([], [])

    def write(self) -> tuple[dict[str, str], list[str]]:
        """The text of each entry by its name, and a list in words of what is left out."""
        state = self._state
        case, sets = write_cases(state, state.snapshot())
        if sets != self._points[0]:
            self._points = sets, [points.to_dict() for points in sets]
        values, left_out = serialiser.write(state, TAB)
        values[CASE] = case | {"file": ScenarioFile(state.scenario, state.pins).to_json()}
        if sets:
            values[POINTS] = self._points[1]
        self._packed = {key: self._pack(key, content) for key, content in values.items()}
        return {key: text for key, (_, text) in self._packed.items()}, named(left_out)

    def _pack(self, key: str, content: Any) -> tuple[Any, str]:
        last = self._packed.get(key)
        return last if last is not None and last[0] is content else (content, packed(content))


def read_entries(state: State, entries: Mapping[str, str]) -> KeptWork:
    """Read what a browser sent. It is untrusted, so any error in reading it means that it is damaged."""
    cases, version = None, 0
    faults: list[str] = []
    if CASE in entries:
        try:
            version, content = _unpacked(entries[CASE])
            file = ScenarioFile.from_bytes(content["file"].encode(), "the kept scenario")
            cases = read_cases(file, content, lambda: _unpacked(entries.get(POINTS, packed([])))[1], faults)
        except Exception as error:
            faults.append(not_restored("Your pins and measured wake", error))

    stored, errors = _stored_values(state, entries)
    values, unread = serialiser.read(state, stored, TAB)
    for key, cause in (errors | unread).items():
        what = f"Your work on the page {PAGES[page]}" if (page := page_of(key)) else "Your view"
        faults.append(not_restored(what, cause))
    return KeptWork(cases, values, version == FORMAT_VERSION, faults)


def packed(content: Any) -> str:
    return compact_json({"format_version": FORMAT_VERSION, "content": content})


def _unpacked(text: str) -> tuple[int, Any]:
    entry = json.loads(text)
    if entry["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"it has format version {short_repr(entry['format_version'])}, of a newer wakecore")
    return entry["format_version"], entry["content"]


def _stored_values(state: State, entries: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, Exception]]:
    """The stored values of the view and the pages in the present format, and the errors of the others."""
    stored: dict[str, Any] = {}
    errors: dict[str, Exception] = {}
    first_format: dict[str, dict[str, Any]] = defaultdict(dict)
    for name in (name for name in entries if name not in (CASE, POINTS)):
        try:
            version, content = _unpacked(entries[name])
        except Exception as error:
            errors[name] = error
        else:
            (first_format[page_of(name)] if version == 1 else stored)[name] = content
    for page, contents in first_format.items():
        try:
            converted = state.page_state_named(page).from_storage_1(contents)
            stored = {f"{page}.{name}": content for name, content in converted.items()} | stored
        except Exception as error:
            errors[page] = error
    return stored, errors
