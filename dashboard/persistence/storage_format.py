"""The entries of a tab's storage, each of which is JSON with a format version.

There is one for each key of the serialiser, and the two of cases.py, whose "case" also holds the scenarios.
In format 1, each page had entries of its own design, which `PageState.from_storage_1` converts.
"""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dashboard.persistence import serialiser
from dashboard.persistence.cases import CASE, POINTS, not_restored, read_cases
from dashboard.persistence.serialiser import Medium, SavedState, page_of
from dashboard.state import State
from dashboard.view import PAGES
from wakecore import InputError, ScenarioFile
from wakecore.errors import short_repr

FORMAT_VERSION = 2


def entry_of(content: str) -> str:
    """Return the entry that holds this JSON text."""
    return f'{{"format_version":{FORMAT_VERSION},"content":{content}}}'


def read_entries(state: State, entries: Mapping[str, str]) -> tuple[SavedState, int | None]:
    """Read what a browser sent, and warn of each part that is damaged.

    Returns what could be read, and the format version of its cases. If there are none, or they are damaged,
    the version is None, and the state's own cases stand in for them.
    """
    cases, version = state.cases, None
    faults: list[str] = []
    if CASE in entries:
        try:
            version, content = _unpacked(entries[CASE])
            file = ScenarioFile.from_bytes(content["file"].encode(), "the kept scenario")
            cases = read_cases(
                file, content, lambda: _unpacked(entries.get(POINTS, entry_of("[]")))[1], faults
            )
        except Exception as error:
            version = None
            faults.append(not_restored("Your pins and measured wake", error))

    stored, errors = _stored_values(state, entries)
    saved, unread = serialiser.read(state, cases, stored, Medium.TAB)
    for key, cause in (errors | unread).items():
        what = f"Your work on the page {PAGES[page]}" if (page := page_of(key)) else "Your view"
        faults.append(not_restored(what, cause))
    state.warn(*faults)
    return saved, version


def _unpacked(text: str) -> tuple[int, Any]:
    entry = json.loads(text)
    if entry["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"it has format version {short_repr(entry['format_version'])}, of a newer wakecore")
    return entry["format_version"], entry["content"]


def _stored_values(state: State, entries: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, Exception]]:
    """Return the stored values of the view and the pages in the present format, and the others' errors."""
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
