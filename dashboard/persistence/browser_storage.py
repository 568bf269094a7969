"""Keeps a state in its tab's storage, and brings it back. The browser's half is assets/page/storage.js."""

import json

from dashboard.persistence import serialiser
from dashboard.persistence.cases import CASE, POINTS, not_restored, write_cases
from dashboard.persistence.link import OpenedLink
from dashboard.persistence.merging import merged
from dashboard.persistence.page_state import compact_json
from dashboard.persistence.provenance import missing_deficits
from dashboard.persistence.serialiser import Medium, SavedState, named
from dashboard.persistence.storage_format import FORMAT_VERSION, entry_of, read_entries
from dashboard.widgets.block import Block
from dashboard.widgets.uploads import Upload
from wakecore.files.points import AnyPoints
from wakecore.studies.notes import list_all

_MAX_BYTES = 64 * 2**20


class BrowserStorage:
    """Adds the work that a tab has kept to the state of the link that it opened, and then keeps each change.

    It writes nothing until the browser has sent what it holds, so that stored work is never overwritten.
    """

    def __init__(self, link: OpenedLink, block: Block) -> None:
        self._state, self._link, self._block = link.state, link, block
        self._in_browser: dict[str, str] | None = None
        self._left_out: list[str] = []
        self._points: list[AnyPoints] = []
        self._points_json = ""  # converted only when the points change, since they may be many
        block.on_upload("restore", do=self._receive, max_bytes=_MAX_BYTES)
        link.state.follow_all(self._send_changes)

    def restore(self, entries: dict[str, str], *, returning: bool) -> None:
        """Take the browser's entries, and tell the user of all that they or the link could not bring back.

        `returning` is true after a reload or Back, when the kept work wins. With a new link, the link does.
        """
        state = self._state
        state.warn(*self._link.fault_warnings())
        kept, version = read_entries(state, entries)
        try:
            if returning:
                self._return_to(kept, version)
            else:
                self._merge_with_link(kept)
        except Exception as error:  # such as a kept scenario that does not solve
            state.warn(not_restored("Your work", error))
        state.warn(*missing_deficits(state.cases))
        if not (returning and version):
            state.warn(*self._link.omission_warnings())
        self._in_browser = entries
        self._send_changes()
        state.show_warnings_with(lambda text: self._block.notify(text, "warning"))

    def _return_to(self, kept: SavedState, version: int | None) -> None:
        state, values = self._state, kept.values
        if version != FORMAT_VERSION:  # format 1 left the view and some settings to the address
            values = serialiser.current(state).values | values
        place = {"page": state.view.page, "lesson": state.view.lesson}  # as Back or Forward has chosen it
        serialiser.apply(state, SavedState(kept.cases, values | place))

    def _merge_with_link(self, kept: SavedState) -> None:
        state = self._state
        saved, replaced = merged(kept, serialiser.current(state, also=self._link.keys), Medium.LINK)
        serialiser.apply(state, saved)
        if replaced:
            state.warn(
                f"This link replaced {list_all(replaced)}. The browser’s Back button restores what you had."
            )

    def _receive(self, files: list[Upload]) -> None:
        greeting = json.loads(files[0].content)
        entries = {str(name): str(text) for name, text in greeting["entries"].items()}
        self.restore(entries, returning=bool(greeting["returning"]))
        self._block.send(ready=True)

    def _send_changes(self) -> None:
        if self._in_browser is None or self._state.dragging:
            return
        texts, left_out = serialiser.write(self._state, Medium.TAB)
        if new := [name for name in named(left_out) if name not in self._left_out]:
            self._state.warn(f"This tab cannot keep {list_all(new)}, so a reload would lose that.")
        self._left_out = named(left_out)

        contents = {field.key: text for field, text in texts.items()} | self._contents_of_cases()
        before, now = self._in_browser, {name: entry_of(content) for name, content in contents.items()}
        self._in_browser = now
        if changes := {name: now.get(name) for name in before | now if before.get(name) != now.get(name)}:
            personal = [field.key for field in texts if field.kept.personal and field.key in changes]
            self._block.send(keep=changes, personal=personal)

    def _contents_of_cases(self) -> dict[str, str]:
        file, case, sets = write_cases(self._state.cases)
        if sets != self._points:
            self._points, self._points_json = sets, compact_json([points.to_dict() for points in sets])
        contents = {CASE: compact_json(case | {"file": file.to_json()})}
        return contents | {POINTS: self._points_json} if sets else contents
