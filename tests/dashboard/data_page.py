"""The Data page in a tab without a browser, and a user who waits for each answer."""

import html
import re

import pandas as pd
import pytest

from dashboard.pages.data import controller
from dashboard.pages.data.cards.column_mapping import prefix_of
from dashboard.pages.data.layout import DataPage
from dashboard.server import jobs
from dashboard.widgets.uploads import Upload
from tests.dashboard.tabs import Tab
from tests.measured.public import EXAMPLE

CLEAN = pd.read_csv(EXAMPLE, comment="#")
_waiting = []


@pytest.fixture(autouse=True)
def results_between_actions(work_in_threads, monkeypatch):
    """As on a server, the results of jobs are taken by the page's own thread, between the user's actions."""
    _waiting.clear()
    monkeypatch.setattr(jobs, "on_this_page", lambda **_: _waiting.append)
    monkeypatch.setattr(controller, "preload", lambda _: None)


class Driver(DataPage):
    """`kept` is what the browser had kept. It arrives after the page has been built, as in a browser."""

    def __init__(self, query="page=data", kept=None, *, returning=True):
        self.tab = Tab(query)
        super().__init__(self.tab.state)
        self.tab.connect(kept, returning=returning)
        self.wait()

    @property
    def blocks(self):
        cards = [self.source, self.source.mapping, self.checks, self.fit, self.plots, self]
        if station := self.plots.views.get("station"):
            cards += [station, station.probe]
        return [card.block for card in cards]

    def wait(self):
        station = self.plots.views.get("station")
        running = [self.data.reading_earlier, self.data.reading, self.data.fitting.job]
        for job in running + ([station.probe.job] if station else []):
            job.wait()
        if _waiting:
            while _waiting:
                _waiting.pop(0)()
            self.wait()
        return self

    def send(self, name, value=""):
        next(block for block in self.blocks if name in block._handlers).receive(name, value)

    def set(self, **controls):
        for name, value in controls.items():
            self.send(name, value)
            self.wait()
        return self

    def set_row(self, key, **controls):
        """Set controls of the column, or of the station, that has this key."""
        return self.set(**{prefix_of(key) + name: value for name, value in controls.items()})

    def press(self, name, value=""):
        return self.set(**{name: value})

    def buttons(self, name):
        """The values of the buttons with this name that are on show."""
        tags = re.findall(rf'<button[^>]*data-name="{name}"[^>]*>', self.html)
        return [html.unescape(re.search(r'value="([^"]*)"', each)[1]) for each in tags]

    def upload(self, files):
        """`files` holds bytes or a DataFrame, by file name."""
        contents = {
            n: c if isinstance(c, bytes) else c.to_csv(index=False).encode() for n, c in files.items()
        }
        self.source.upload([Upload(*file) for file in contents.items()])
        return self.wait()

    def reloaded(self):
        return Driver(self.tab.link(), self.tab.kept)

    @property
    def html(self):
        return "".join(part for block in self.blocks for part in block.parts.values())

    @property
    def codes(self):
        """The codes of the questions, findings and notes that are on show."""
        return set(re.findall(r'data-code="([^"]+)"', self.html))

    @property
    def can_fit(self):
        return "fit" not in self.fit.block.disabled

    @property
    def kw(self):
        assert self.data.attempt.error is None
        return self.data.analysis.wake.fields["kw"]

    @property
    def values(self):
        return {name: each.value for name, each in self.data.fit.calibration.parameters.items()}
