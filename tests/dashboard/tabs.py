"""A browser tab without the browser."""

from pathlib import Path
from urllib.parse import parse_qs

from dashboard.persistence.browser_storage import BrowserStorage
from dashboard.persistence.file import file_of, open_file
from dashboard.persistence.link import link_of, open_link
from dashboard.view import View
from dashboard.widgets.block import Block
from wakecore import ScenarioFile

STORED = Path(__file__).parents[1] / "stored"
FILE = ScenarioFile.open(STORED / "format-1.json")
MEASURED = dict(FILE.pins)["Measured"]


class Tab:
    """A state, with the entries that its browser would keep and the warnings that it would show."""

    def __init__(self, query=""):
        link, block = open_link(parse_qs(query, keep_blank_values=True)), Block()
        self.state, self.kept, self.told = link.state, {}, []
        block.send = lambda keep, personal: self._keep(keep)
        block.notify = lambda text, _: self.told.append(text)
        self._storage = BrowserStorage(link, block)

    def _keep(self, changes):
        self.kept = {name: text for name, text in (self.kept | changes).items() if text is not None}

    def connect(self, kept=None, returning=True):
        """The browser says what it holds: after a reload, or without `returning` after a pasted link."""
        self._keep(kept or {})
        self._storage.restore(dict(self.kept), returning=returning and bool(kept))
        return self

    def link(self):
        return link_of(self.state)[0]

    def reloaded(self):
        return Tab(self.link()).connect(self.kept)

    def saved(self):
        return file_of(self.state)[0]

    def open(self, content):
        _, faults = open_file(self.state, ScenarioFile.from_bytes(content))
        self.state.warn(*faults)
        return self


def view_changes(state):
    defaults = View().to_dict()
    return {name: value for name, value in state.view.to_dict().items() if value != defaults[name]}
