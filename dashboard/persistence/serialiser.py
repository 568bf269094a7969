"""Writes the view and the pages' states to a link, the tab's storage or a scenario file, and reads them back.

All three media hold the same flat mapping from keys, such as `station` or `farm.spacing`, to stored values.
Only values that differ from their defaults are stored. What a medium cannot carry is named by `write`.
"""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import ExitStack
from typing import Any, NamedTuple

from param.parameterized import batch_call_watchers

from dashboard.persistence.page_state import Field, PageState, compact_json, fields_of
from dashboard.state import State
from dashboard.view import PAGES
from wakecore.errors import InputError, WakecoreError, short_repr, unknown_name

_LONGEST_HINT = 300  # characters; some pages have too many keys to list


class Medium(NamedTuple):
    name: str  # the field of `Kept` that says whether a value goes there
    room: int  # the most characters that one value may take

    def takes(self, field: Field) -> bool:
        declared = getattr(field.kept, self.name)
        return bool(declared(field.owner) if callable(declared) else declared)


LINK, TAB, FILE = Medium("link", 1_200), Medium("tab", 1_500_000), Medium("file", 8_000_000)


class Written(NamedTuple):
    values: dict[str, Any]  # in JSON types, or for a link as texts
    left_out: list[Field]


def page_of(key: str) -> str:
    """The page that a key belongs to, or "" for a key of the view or the case."""
    page = key.partition(".")[0]
    return page if page in PAGES else ""


def split(values: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values of the view, and those of the pages."""
    of_view = {key: value for key, value in values.items() if not page_of(key)}
    return of_view, {key: value for key, value in values.items() if page_of(key)}


def page_fields(state: State) -> dict[str, Field]:
    """The kept parameters of every page that has a state so far."""
    fields: dict[str, Field] = {}
    for page in state.page_states.values():
        fields |= page.fields
    return fields


def fields_in(state: State) -> dict[str, Field]:
    return fields_of(state.view) | page_fields(state)


def write(state: State, medium: Medium) -> Written:
    written = Written({}, [])
    of_view = (field for field in fields_of(state.view).values() if not field.is_default(field.value))
    of_pages = (field for page in state.page_states.values() for field in page.fields_to_write())
    for field in (*of_view, *of_pages):
        key, value = field.key, field.value
        if medium.takes(field):
            stored, length = field.write(value)
            if length <= medium.room:
                written.values[key] = compact_json(stored) if _is_json_text(field, medium) else stored
                continue
        written.left_out.append(field)
    return written


def read(
    state: State, stored: Mapping[str, Any], medium: Medium
) -> tuple[dict[str, Any], dict[str, InputError]]:
    """The good values, and what is wrong with each of the others. It changes no value of the state."""
    for page in filter(None, map(page_of, stored)):
        state.page_state_named(page)
    fields = {key: field for key, field in fields_in(state).items() if getattr(field.kept, medium.name)}
    values, faults = {}, {}
    for key, content in stored.items():
        if key not in fields:
            faults[key] = _unknown_key(key, [other for other in fields if page_of(other) == page_of(key)])
            continue
        field = fields[key]
        try:
            values[key] = field.read(json.loads(content) if _is_json_text(field, medium) else content)
        except WakecoreError as error:
            faults[key] = InputError(f"{key}: {error}" if field.kept.codec else str(error))
        except Exception:  # whatever goes wrong in reading untrusted values, they are at fault
            faults[key] = InputError(f"{key} is damaged")
    if medium is LINK:
        for page_state in state.page_states.values():
            values = page_state.implied_by_link(values) | values
    return values, faults


def assign(state: State, values: Mapping[str, Any], first: Callable[[], object] = lambda: None) -> None:
    """Set values of pages, by key, in one update with whatever `first` does to the state.

    No watcher runs before all are set. If `first` raises, none is set.
    """
    fields = page_fields(state)
    changed = [fields[key] for key, value in values.items() if not fields[key].holds(value)]
    with ExitStack() as batches:
        for owner in (*dict.fromkeys(field.owner for field in changed), state):
            batches.enter_context(batch_call_watchers(owner))
        first()
        for field in changed:
            field.set(values[field.key])
        for page_state in state.page_states.values():
            page_state.forget_changed_fields()  # the state's watchers run before those that would do this
    for page in dict.fromkeys(page_of(field.key) for field in changed):
        state.page_states[page].param.trigger("restored")


def displaced(page: PageState, arriving: Collection[str], medium: Medium) -> list[Field]:
    """The values of a page that must give way to a link or a file that holds the keys `arriving`.

    Settings give way, so that the page looks as it did to the sender. Work that a link cannot carry, such as
    an upload, stays unless something arrives in its place.
    """
    has_own_work = medium is FILE and any(key in arriving for key in page.fields)

    def gives_way(field: Field) -> bool:
        rival = f"{field.key.rpartition('.')[0]}.{field.kept.replaced_with}"
        if field.key in arriving or rival in arriving or LINK.takes(field):
            return True
        return has_own_work and not field.kept.personal

    return list(filter(gives_way, page.changed_fields()))


def named(fields: Iterable[Field]) -> list[str]:
    """These values in the user's words, such as "the zoom on Explore", without repeats."""
    names = (
        f"{field.kept.called} on {PAGES[page]}" if (page := page_of(field.key)) else "the view"
        for field in fields
    )
    return list(dict.fromkeys(names))


def listed(names: Collection[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _unknown_key(key: str, known: list[str]) -> InputError:
    error = unknown_name("key", key, known)
    return error if len(str(error)) < _LONGEST_HINT else InputError(f"unknown key {short_repr(key)}")


def _is_json_text(field: Field, medium: Medium) -> bool:
    return medium is LINK and field.kept.codec is not None and not field.kept.codec.is_text
