"""Keeps a state in its browser's storage, and brings it back. The other half is assets/page/storage.js.

The entry "case" holds a scenario file without points. Points are large and seldom change, so they are in the
entry "case.points", and "case" says which belong to the live case and to each pin. The rest are the pages'.
"""

import json
from operator import itemgetter

from dashboard.persistence.link import Link
from dashboard.persistence.page_state import not_restored, packed, unpacked
from dashboard.persistence.provenance import OWN, Snapshot, missing_deficit
from dashboard.state import State
from dashboard.view import PAGES
from dashboard.widgets.block import Block, Upload
from wakecore import InputError, ScenarioFile
from wakecore.files.points import MeasuredPoints
from wakecore.measured import PUBLIC_SETS

CASE, POINTS = "case", "case.points"
_MAX_BYTES = 64 * 2**20
_LISTED_FAULTS = 8


class BrowserStorage:
    """It sends nothing before the browser has said what it holds, lest it overwrite that."""

    def __init__(self, state: State, block: Block, link: Link) -> None:
        self._state, self._block, self._link = state, block, link
        self._in_browser: dict[str, str] | None = None
        self._points: tuple[list[MeasuredPoints], str] = ([], "")
        block.on_upload("restore", do=self._greet, max_bytes=_MAX_BYTES)
        state.follow(self._send)
        state.work.param.watch(lambda *_: self._send(), "entries")
        state.work.param.watch(lambda *_: self._tell_problems(), "problems")

    def restore(self, entries: dict[str, str], *, returning: bool) -> None:
        """On a return, all that was kept. With a new link, only what that link has no word on."""
        state, link = self._state, self._link
        said = _ignored(link.ignored)
        own = self.entries()
        restored = returning and all(entries.get(name) == own.get(name) for name in (CASE, POINTS))
        if CASE in entries and not restored and (returning or not state.pins):
            try:
                live, pinned, compared = _cases(entries, said)
                if returning:
                    state.take(live, pinned, compared_pin=compared)
                elif pinned:
                    state.take(state.snapshot(), pinned)
                restored = returning
            except Exception as error:
                said.append(not_restored("Your pins and measured wake", error))
        linked = set() if returning else {key.partition(".")[0] for key in link.arguments}
        pages = {name: text for name, text in entries.items() if _page(name) in PAGES.keys() - linked}
        state.work.take(pages)
        said += _missing_deficits(state)
        if not restored:
            said += [_omitted(what) for what in link.omitted]
        self._in_browser = entries
        state.work.problems = (*said, *state.work.problems)
        self._send()

    def _greet(self, files: list[Upload]) -> None:
        greeting = json.loads(files[0].content)
        entries = {str(name): str(text) for name, text in greeting["entries"].items()}
        self.restore(entries, returning=bool(greeting["returning"]))
        self._block.send(ready=True)

    def _tell_problems(self) -> None:
        work = self._state.work
        if self._in_browser is not None and work.problems:
            self._block.notify("\n".join(dict.fromkeys(work.problems)), "warning")
            work.problems = ()

    def _send(self) -> None:
        if self._in_browser is None or self._state.dragging:
            return
        before, now = self._in_browser, self.entries()
        changes = {name: now.get(name) for name in before | now if before.get(name) != now.get(name)}
        self._in_browser = now
        if changes:
            self._block.send(keep=changes)

    def entries(self) -> dict[str, str]:
        """All that the browser is to keep, by name."""
        state = self._state
        cases = [state.snapshot(name) for name in (None, *dict(state.pins))]
        points = list(dict.fromkeys(case.points for case in cases if case.points is not None))
        if points != self._points[0]:
            self._points = points, packed([each.to_dict() for each in points])
        content = {
            "file": ScenarioFile(state.scenario, state.pins).to_json(),
            "compared_pin": state.compared_pin,
            "sources": [
                {"points": case.points and points.index(case.points), "missing": case.missing}
                for case in cases
            ],
        }
        return {CASE: packed(content)} | ({POINTS: self._points[1]} if points else {}) | state.work.entries


def _page(name: str) -> str:
    return name.partition(".")[0]


def _cases(entries: dict[str, str], said: list[str]) -> tuple[Snapshot, dict[str, Snapshot], str]:
    content = unpacked(entries[CASE])
    file = ScenarioFile.from_bytes(content["file"].encode(), "the kept scenario")
    sources = content["sources"]
    try:
        sets = [MeasuredPoints.from_dict(each) for each in unpacked(entries.get(POINTS, packed([])))]
        if any(source["points"] not in (None, *range(len(sets))) for source in sources):
            raise InputError("this browser has not kept them")
        points = [None if source["points"] is None else sets[source["points"]] for source in sources]
    except Exception as error:
        said.append(not_restored("The measured points", error))
        points = [None] * len(sources)
    scenarios = [file.scenario, *(pin.scenario for pin in file.pins)]
    missing = [name if name in ("", *PUBLIC_SETS) else OWN for name in map(itemgetter("missing"), sources)]
    live, *pins = map(Snapshot._make, zip(scenarios, points, missing, strict=True))
    return live, dict(zip(dict(file.pins), pins, strict=True)), str(content["compared_pin"])


def _ignored(faults: list[str]) -> list[str]:
    more = [f"and {len(faults) - _LISTED_FAULTS} more"] if len(faults) > _LISTED_FAULTS else []
    lines = ["Part of this link was ignored; the rest applies.", *faults[:_LISTED_FAULTS], *more]
    return ["\n• ".join(lines)] if faults else []


def _missing_deficits(state: State) -> list[str]:
    cases = {"This case": None} | {f"The pin “{name}”": name for name in dict(state.pins)}
    missing = {called: state.snapshot(name).missing for called, name in cases.items()}
    return [missing_deficit(called, name) for called, name in missing.items() if name]


def _omitted(what: str) -> str:
    if what in PAGES:
        return f"This link could not carry its sender’s own work on the page {PAGES[what]}."
    lacks = {"pins": "all of its sender’s pins", "points": "its sender’s measured points"}[what]
    return f"This link could not carry {lacks}. A scenario file holds them."
