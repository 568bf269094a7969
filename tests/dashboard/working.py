"""Runs the pages' work in the test's own process, which starts at once and has the test's monkeypatches."""

import pytest

from dashboard.server import jobs
from dashboard.server.work.tasks import Report, Task, fingerprint


@pytest.fixture
def work_in_threads(monkeypatch):
    def run_here(work, send, cancelled, *, priority, keep_seconds):
        def report(kind, values):
            if cancelled.is_set():
                raise InterruptedError
            send(kind, values)

        # Work that a worker could not be given, or that no two pages could share, fails here too.
        assert Task.of(work, priority, keep_seconds).key == fingerprint(work)
        try:
            return work(Report(report))
        except InterruptedError:
            return None

    monkeypatch.setattr(jobs, "run_in_worker", run_here)
