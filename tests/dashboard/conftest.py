"""A stand-in for the server, for tests of pages that run work in the background."""

import time
from threading import Event

import pytest

from dashboard.server import jobs
from dashboard.widgets.live_plot import LivePlot
from tests.dashboard.working import work_in_threads as work_in_threads


class Server:
    """As in a real one, what a thread posts reaches the page only between the page's own events."""

    def __init__(self):
        self.posted, self.may_work = [], Event()
        self.resume()

    def stall(self):
        """Hold back any work that starts from here on."""
        self.may_work.clear()

    def resume(self):
        self.may_work.set()

    def run_until(self, condition):
        deadline = time.monotonic() + 120
        while self.posted or not condition():
            assert time.monotonic() < deadline
            self.posted.pop(0)() if self.posted else time.sleep(0.005)

    def finish(self, *computations):
        self.run_until(lambda: not any(each.running for each in computations))


@pytest.fixture
def server(work_in_threads, monkeypatch):
    server, run = Server(), jobs.run_in_worker

    def run_unless_stalled(work, send, cancelled, **options):
        server.may_work.wait()
        return None if cancelled.is_set() else run(work, send, cancelled, **options)

    monkeypatch.setattr(jobs, "run_in_worker", run_unless_stalled)
    monkeypatch.setattr(jobs, "on_this_page", lambda **_: server.posted.append)
    yield server
    server.resume()


@pytest.fixture(autouse=True)
def _zooms_are_declared(monkeypatch):
    """Fail any test whose page keeps a zoom that `zoom_axes` lacks, since a link could not bring it back."""
    keep_zoom = LivePlot.keep_zoom

    def checked(plot, page, key=""):
        zoomable = {"both": "xy", "width": "x", "height": "y", None: ""}[plot.chart.zoom]
        axes = {f"{key or plot.figure.name}.{axis}" for axis in zoomable if axis in plot._ranges}
        assert axes <= set(page.zoom_axes())
        keep_zoom(plot, page, key)

    monkeypatch.setattr(LivePlot, "keep_zoom", checked)
