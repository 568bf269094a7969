"""Keeps a state in its tab's storage, and brings it back. The browser's half is assets/page/storage.js.

There is one entry for each key of the serialiser, and the two of `cases`, whose "case" also holds the
scenarios. Each entry is JSON with a format version. In format 1, each page had entries of its own design.
"""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dashboard.persistence import serialiser
from dashboard.persistence.cases import CASE, POINTS, Cases, not_restored, read_cases, write_cases
from dashboard.persistence.link import Link, link_warnings, omission_warnings
from dashboard.persistence.page_state import compact_json
from dashboard.persistence.provenance import missing_deficit
from dashboard.persistence.serialiser import LINK, TAB, listed, named, page_of
from dashboard.state import State
from dashboard.view import PAGES, View
from dashboard.widgets.block import Block, Upload
from wakecore import InputError, ScenarioFile
from wakecore.errors import short_repr
from wakecore.files.points import MeasuredPoints

FORMAT_VERSION = 2
_MAX_BYTES = 64 * 2**20


class BrowserStorage:
    """It sends nothing before the browser has said what it holds, so that it cannot overwrite that."""

    def __init__(self, state: State, block: Block, link: Link) -> None:
        self._state, self._block, self._link = state, block, link
        self._in_browser: dict[str, str] | None = None
        self._left_out: list[str] = []
        self._packed: dict[str, tuple[Any, str]] = {}  # so that a large value is packed only once
        self._points: tuple[list[MeasuredPoints], list[Any]] = ([], [])
        block.on_upload("restore", do=self._greet, max_bytes=_MAX_BYTES)
        state.follow_all(self._send)
        state.work.param.watch(lambda *_: self._send(), "entries")
        state.work.param.watch(lambda *_: self._tell_problems(), "problems")

    def _tell_problems(self) -> None:
        if problems := self._state.work.problems:
            self._state.work.problems = ()
            self._state.warn(*problems)

    def restore(self, entries: dict[str, str], *, returning: bool) -> None:
        """Take what the tab has kept: after a reload all of it, and with a new link what that leaves open."""
        state, link = self._state, self._link
        state.warn(*link_warnings(link))
        old = {n: t for n, t in entries.items() if page_of(n) and state.page_state_named(page_of(n)) is None}
        linked = set() if returning else {key.partition(".")[0] for key in link.arguments}
        state.work.take({name: text for name, text in old.items() if page_of(name) not in linked})
        cases, values = (
            self._read_cases(entries),
            self._read_values({n: t for n, t in entries.items() if n not in old}),
        )
        try:
            if returning:
                self._take_all(cases, values, is_complete=_is_current(entries.get(CASE, "")))
            else:
                self._take_beside_link(cases, values)
        except Exception as error:
            state.warn(not_restored("Your work", error))
        state.warn(*_missing_deficits(state))
        if not (returning and cases):
            state.warn(*omission_warnings(state, link))
        self._in_browser = entries
        self._send()
        self._tell_problems()
        state.show_warnings_with(lambda text: self._block.notify(text, "warning"))

    def entries(self) -> dict[str, str]:
        """All that the browser is to keep, by name."""
        state = self._state
        case, sets = write_cases(state, state.snapshot())
        if sets != self._points[0]:
            self._points = sets, [points.to_dict() for points in sets]
        values, left_out = serialiser.write(state, TAB)
        values[CASE] = case | {"file": ScenarioFile(state.scenario, state.pins).to_json()}
        if sets:
            values[POINTS] = self._points[1]
        if new := [name for name in named(left_out) if name not in self._left_out]:
            state.warn(f"This tab cannot keep {listed(new)}, so a reload would lose that.")
        self._left_out = named(left_out)
        self._packed = {key: self._pack(key, content) for key, content in values.items()}
        return {key: text for key, (_, text) in self._packed.items()} | state.work.entries

    def _pack(self, key: str, content: Any) -> tuple[Any, str]:
        last = self._packed.get(key)
        return last if last is not None and last[0] is content else (content, packed(content))

    def _greet(self, files: list[Upload]) -> None:
        greeting = json.loads(files[0].content)
        entries = {str(name): str(text) for name, text in greeting["entries"].items()}
        self.restore(entries, returning=bool(greeting["returning"]))
        self._block.send(ready=True)

    def _send(self) -> None:
        if self._in_browser is None or self._state.dragging:
            return
        before, now = self._in_browser, self.entries()
        changes = {name: now.get(name) for name in before | now if before.get(name) != now.get(name)}
        self._in_browser = now
        if changes:
            fields = serialiser.fields_in(self._state)
            personal = [name for name in changes if name in fields and fields[name].kept.personal]
            self._block.send(keep=changes, personal=personal)

    def _read_cases(self, entries: Mapping[str, str]) -> Cases | None:
        if CASE not in entries:
            return None
        faults: list[str] = []
        try:
            _, content = _unpacked(entries[CASE])
            file = ScenarioFile.from_bytes(content["file"].encode(), "the kept scenario")
            return read_cases(file, content, lambda: _unpacked(entries.get(POINTS, packed([])))[1], faults)
        except Exception as error:
            faults.append(not_restored("Your pins and measured wake", error))
            return None
        finally:
            self._state.warn(*faults)

    def _read_values(self, entries: Mapping[str, str]) -> dict[str, Any]:
        """The good values of the view and the pages. The user is told of the others."""
        stored: dict[str, Any] = {}
        faults: dict[str, Exception] = {}
        first_format: dict[str, dict[str, Any]] = defaultdict(dict)
        for name in (name for name in entries if name not in (CASE, POINTS)):
            try:
                version, content = _unpacked(entries[name])
            except Exception as error:
                faults[name] = error
            else:
                (first_format[page_of(name)] if version == 1 else stored)[name] = content
        for page, contents in first_format.items():
            try:
                converted = self._state.page_state_named(page).from_storage_1(contents)
                stored = {f"{page}.{name}": content for name, content in converted.items()} | stored
            except Exception as error:
                faults[page] = error
        values, unread = serialiser.read(self._state, stored, TAB)
        for key, fault in (faults | unread).items():
            what = f"Your work on the page {PAGES[page]}" if (page := page_of(key)) else "Your view"
            self._state.warn(not_restored(what, fault))
        return values

    def _take_all(self, cases: Cases | None, values: dict[str, Any], *, is_complete: bool) -> None:
        """The address may be out of date, as after Back. So it adds only to storage that is incomplete."""
        state = self._state
        fields = serialiser.fields_in(state)
        if is_complete:
            values = {key: each.parameter.default for key, each in fields.items() if TAB.takes(each)} | values
        place = {"page": state.view.page, "lesson": state.view.lesson}
        of_view = {key: value for key, value in values.items() if not page_of(key)}
        view = View(**state.view.to_dict() | of_view | place)

        def take_cases() -> None:
            if cases and (view.to_dict() != state.view.to_dict() or not _shows(state, cases)):
                state.take(cases.live, cases.pinned, view=view, compared_pin=cases.compared_pin)

        serialiser.assign(state, {key: values[key] for key in values if page_of(key)}, take_cases)

    def _take_beside_link(self, cases: Cases | None, values: dict[str, Any]) -> None:
        """The link decides the case, the view, and the settings of pages that it opens or has keys for."""
        state, arriving = self._state, self._link.arguments
        fields = serialiser.fields_in(state)
        values = {key: it for key, it in values.items() if page_of(key) and not fields[key].is_default(it)}
        replaced = []
        for name in sorted({state.view.page, *map(page_of, arriving)} & {*map(page_of, values)}):
            page = state.page_state_named(name)
            earlier = type(page)()
            for key in values.keys() & earlier.fields.keys():
                setattr(earlier.fields[key].owner, earlier.fields[key].parameter.name, values[key])
            for field in serialiser.displaced(earlier, arriving, LINK):
                if not page.fields[field.key].holds(values.pop(field.key)):
                    replaced.append(field)

        def take_pins() -> None:
            if cases and cases.pinned and not state.pins:
                state.take(state.snapshot(), cases.pinned)

        lost = named(replaced)
        if cases and cases.pinned and state.pins and not _same_pins(state, cases):
            lost.append("your pins")
        if cases and _has_own_measurements(cases, state):
            lost.append("your measured wake")
        serialiser.assign(state, values, take_pins)
        if lost:
            state.warn(f"This link replaced {listed(lost)}. The browser’s Back button restores what you had.")


def packed(content: Any) -> str:
    return compact_json({"format_version": FORMAT_VERSION, "content": content})


def _unpacked(text: str) -> tuple[int, Any]:
    entry = json.loads(text)
    if entry["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"it has format version {short_repr(entry['format_version'])}, of a newer wakecore")
    return entry["format_version"], entry["content"]


def _is_current(text: str) -> bool:
    try:
        return _unpacked(text)[0] == FORMAT_VERSION
    except Exception:
        return False


def _same_pins(state: State, cases: Cases) -> bool:
    kept = [(name, case.scenario.to_dict()) for name, case in cases.pinned.items()]
    return kept == [(name, scenario.to_dict()) for name, scenario in state.pins]


def _shows(state: State, cases: Cases) -> bool:
    """Whether the link has already given these cases, so that a reload needs no second drawing."""
    pairs = [(cases.live, state.snapshot())]
    if not _same_pins(state, cases) or cases.compared_pin != state.compared_pin:
        return False
    pairs += [(case, state.snapshot(name)) for name, case in cases.pinned.items()]
    return all(
        kept[1:] == shown[1:] and ScenarioFile(kept[0]).to_json() == ScenarioFile(shown[0]).to_json()
        for kept, shown in pairs
    )


def _has_own_measurements(cases: Cases, state: State) -> bool:
    """Whether the kept live case rests on measurements that the link's case lacks."""
    kept = cases.live.scenario.measured_deficit or cases.live.points
    shown = state.scenario.measured_deficit or state.points
    return kept is not None and (shown is None or shown.name != kept.name)


def _missing_deficits(state: State) -> list[str]:
    cases = {"This case": None} | {f"The pin “{name}”": name for name in dict(state.pins)}
    missing = {called: state.snapshot(name).missing for called, name in cases.items()}
    return [missing_deficit(called, name) for called, name in missing.items() if name]
