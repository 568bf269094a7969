"""Keeps a state in its tab's storage, and brings it back. The browser's half is assets/page/storage.js."""

import json

from dashboard.persistence import serialiser
from dashboard.persistence.entries import EntryWriter, read_entries
from dashboard.persistence.link import Link
from dashboard.persistence.restoring import restore
from dashboard.persistence.serialiser import listed
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.uploads import Upload

_MAX_BYTES = 64 * 2**20


class BrowserStorage:
    """Writes a state to its tab's storage, and restores it from there.

    It writes nothing until the browser has sent what it holds, so that stored work is never overwritten.
    """

    def __init__(self, state: State, block: Block, link: Link) -> None:
        self._state, self._block, self._link = state, block, link
        self._writer = EntryWriter(state)
        self._in_browser: dict[str, str] | None = None
        self._left_out: list[str] = []
        block.on_upload("restore", do=self._greet, max_bytes=_MAX_BYTES)
        state.follow_all(self._send)

    def restore(self, entries: dict[str, str], *, returning: bool) -> None:
        """Take the browser's entries. `returning` is true after a reload or Back, not for a new link."""
        restore(self._state, self._link, read_entries(self._state, entries), returning=returning)
        self._in_browser = entries
        self._send()
        self._state.show_warnings_with(lambda text: self._block.notify(text, "warning"))

    def _greet(self, files: list[Upload]) -> None:
        greeting = json.loads(files[0].content)
        entries = {str(name): str(text) for name, text in greeting["entries"].items()}
        self.restore(entries, returning=bool(greeting["returning"]))
        self._block.send(ready=True)

    def _send(self) -> None:
        if self._in_browser is None or self._state.dragging:
            return
        before, (now, left_out) = self._in_browser, self._writer.write()
        if new := [name for name in left_out if name not in self._left_out]:
            self._state.warn(f"This tab cannot keep {listed(new)}, so a reload would lose that.")
        self._in_browser, self._left_out = now, left_out
        changes = {name: now.get(name) for name in before | now if before.get(name) != now.get(name)}
        if changes:
            fields = serialiser.page_fields(self._state)
            personal = [name for name in changes if name in fields and fields[name].kept.personal]
            self._block.send(keep=changes, personal=personal)
