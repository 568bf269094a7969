"""Writes the view and the pages' states for a link, the tab's storage or a file, and reads them back.

All three media hold the same flat mapping from keys, such as `station` or `farm.spacing`, to stored values.
Only values that differ from their defaults are stored. Coming back takes two steps: `read` checks the values
and changes nothing, and `apply` puts them into the state.
"""

import json
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from enum import Enum
from typing import Any, NamedTuple

from param.parameterized import batch_call_watchers

from dashboard.persistence.cases import same_cases
from dashboard.persistence.page_state import Field, fields_of
from dashboard.state import Cases, State
from dashboard.view import MINUS_PIN, PAGES, View, check_station
from wakecore.errors import InputError, WakecoreError, short_repr, unknown_name

_LONGEST_HINT = 300  # characters; some pages have too many keys to list


class Medium(Enum):
    """Where a state is kept. The number is the most characters that one value may take there."""

    LINK = 1_200
    TAB = 1_500_000
    FILE = 8_000_000


class SavedState(NamedTuple):
    """A whole state as plain values. A key that is not in `values` has its default."""

    cases: Cases
    values: dict[str, Any]


def page_of(key: str) -> str:
    """Return the page that a key belongs to, or "" for a key of the view."""
    page = key.partition(".")[0]
    return page if page in PAGES else ""


def fields_in(state: State) -> dict[str, Field]:
    """Return the fields of the view, and of every page that has a state so far."""
    fields = fields_of(state.view)
    for page in state.page_states.values():
        fields |= page.fields
    return fields


def write(state: State, medium: Medium) -> tuple[dict[Field, str], list[Field]]:
    """Return the text of each field that the medium can carry, and a list of the fields that it cannot.

    The texts for the tab and for a file are all JSON.
    """
    texts, left_out = {}, []
    for field in _fields_to_write(state):
        text = field.write(field.value) if medium is not Medium.LINK or field.goes_in_links else None
        if text is None or len(text) > medium.value:
            left_out.append(field)
        else:
            texts[field] = text if medium is Medium.LINK or field.is_json else json.dumps(text)
    return texts, left_out


def read(
    state: State, cases: Cases, stored: Mapping[str, Any], medium: Medium
) -> tuple[SavedState, dict[str, InputError]]:
    """Check the values that came with `cases`. Returns the good ones, and the fault of each of the others."""
    pages = [state.page_state_named(name) for name in PAGES if name in map(page_of, stored)]
    fields = {
        key: each for key, each in fields_in(state).items() if medium is not Medium.LINK or each.kept.link
    }
    values, faults = {}, {}
    for key, content in stored.items():
        try:
            values[key] = _read_value(fields, key, content, medium)
            _check_against_cases(key, values[key], cases)
        except InputError as error:
            values.pop(key, None)
            faults[key] = error
    for page in pages:
        key = f"{page.page}.zoom"
        if key in values and (unknown := values[key].keys() - page.zoom_axes()):
            names = ", ".join(map(short_repr, sorted(unknown)[:5]))
            faults[key] = InputError(f"{key}: no plot on {PAGES[page.page]} zooms along {names}")
            values[key] = {axis: ends for axis, ends in values[key].items() if axis not in unknown}
        if medium is Medium.LINK:
            values = page.implied_by_link(values) | values
    return SavedState(cases, values), faults


def current(state: State, also: Iterable[str] = ()) -> SavedState:
    """Return the state as it is now. The keys in `also` are included even if they have their defaults."""
    fields = fields_in(state)
    included = (*_fields_to_write(state), *(fields[key] for key in also))
    return SavedState(state.cases, {field.key: field.value for field in included})


def apply(state: State, saved: SavedState) -> None:
    """Make the state equal to `saved`. No watcher runs before all is set, and a failed solve sets nothing."""
    view = View(**{key: value for key, value in saved.values.items() if not page_of(key)})
    changes = {
        field: value
        for page in state.page_states.values()
        for key, field in page.fields.items()
        if not field.holds(value := saved.values.get(key, field.default))
    }
    with ExitStack() as batches:
        for owner in (*dict.fromkeys(field.owner for field in changes), state):
            batches.enter_context(batch_call_watchers(owner))
        # After a reload the link has often given all this already, and then nothing is drawn twice.
        if view.to_dict() != state.view.to_dict() or not same_cases(saved.cases, state.cases):
            state.take(*saved.cases, view=view)
        for field, value in changes.items():
            field.set(value)
        for page in state.page_states.values():
            page.forget_changed_fields()  # the state's watchers run before those that would do this
    for name in dict.fromkeys(page_of(field.key) for field in changes):
        state.page_states[name].param.trigger("restored")


def named(fields: Iterable[Field]) -> list[str]:
    """Name these fields in the user's words, such as "the zoom on Explore", without repeats."""
    names = (
        f"{field.kept.called} on {PAGES[page]}" if (page := page_of(field.key)) else "the view"
        for field in fields
    )
    return list(dict.fromkeys(names))


def unknown_key(key: str, known: Iterable[str]) -> InputError:
    """Return the error for a key, with the nearest known one, or with all of them if they are few."""
    error = unknown_name("key", key, known)
    if len(str(error)) < _LONGEST_HINT:
        return error
    return InputError(f"unknown key {short_repr(key)}: the manual lists the keys")


def _fields_to_write(state: State) -> list[Field]:
    of_view = (field for field in fields_of(state.view).values() if not field.is_default(field.value))
    return [*of_view, *(field for page in state.page_states.values() for field in page.fields_to_write())]


def _read_value(fields: Mapping[str, Field], key: str, content: Any, medium: Medium) -> Any:
    if key not in fields:
        raise unknown_key(key, [other for other in fields if page_of(other) == page_of(key)])
    field = fields[key]
    try:
        return field.read(json.loads(content) if medium is Medium.LINK and field.is_json else content)
    except WakecoreError as error:
        raise InputError(f"{key}: {error}" if field.kept.codec else str(error)) from None
    except Exception:  # whatever goes wrong in reading untrusted values, they are at fault
        raise InputError(f"{key} is damaged") from None


def _check_against_cases(key: str, value: Any, cases: Cases) -> None:
    if key == "station":
        check_station(value, cases.live.scenario)
    elif key == "map" and value == MINUS_PIN and cases.compared_pin not in cases.pins:
        raise InputError(f"map={value} needs a pinned case, whose number the key compared gives")
