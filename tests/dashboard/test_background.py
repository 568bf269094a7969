import os
import time
from threading import Event

import pytest

from dashboard.server import workers
from dashboard.server.jobs import Job
from dashboard.server.limits import Limit
from wakecore import InputError

WORKER = Limit("tests", 1, patience=60)
EITHER = pytest.mark.parametrize("how", [{}, {"limit": WORKER, "process": True}], ids=["thread", "process"])


class Page(list):
    """Notes what a job tells it."""

    def __init__(self):
        self.job, self.reported = Job(), Event()

    def start(self, work, **how):
        names = ("then", "failed", "progress", "preview")
        self.job.start(work, **{name: self._noting(name) for name in names} | how)
        return self

    def _noting(self, name):
        return lambda *values: (self.append((name, *values)), self.reported.set())

    def ended(self):
        self.job.wait()
        assert not self.job.running
        return self


def endless():
    def work(report):  # a closure, which a worker can take without importing this file
        for _ in range(6000):
            report("busy")
            time.sleep(0.01)

    return work


@EITHER
def test_the_page_gets_the_newest_reports_and_then_the_result(how):
    def work(report):
        for done in range(1, 1001):
            report(done, 1000)
        report.preview("nearly")
        time.sleep(1)
        return os.getpid()

    *reports, (last, pid) = Page().start(work, **how).ended()
    assert set(reports[-2:]) == {("progress", 1000, 1000), ("preview", "nearly")}
    assert len(reports) < 50
    assert last == "then"
    assert (pid != os.getpid()) == bool(how)


@EITHER
def test_an_error_becomes_a_message(how):
    def work(_):
        raise InputError("no such column")

    assert Page().start(work, **how).ended() == [("failed", "no such column")]


def test_an_error_in_showing_the_result_becomes_a_message():
    ((kind, text),) = Page().start(lambda _: 0, then=lambda zero: 1 / zero).ended()
    assert kind == "failed"
    assert "ZeroDivisionError" in text


@EITHER
def test_a_newer_job_stops_the_older_and_takes_its_place(how):
    page = Page().start(endless(), **{"limit": Limit("studies", 1)} | how)
    assert page.reported.wait(60)
    page.start(lambda _: "newer", **how).ended()
    assert [entry for entry in page if entry[0] != "progress"] == [("then", "newer")]


def test_a_worker_that_ignores_a_cancel_is_ended_and_replaced(monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_TO_STOP", 0.1)
    page = Page().start(lambda report: (report(), time.sleep(60)), limit=WORKER, process=True)
    assert page.reported.wait(60)
    page.job.cancel()
    page.job.wait(20)
    assert page.start(lambda _: 1, limit=WORKER, process=True).ended() == [("progress",), ("then", 1)]


def test_a_server_that_stops_does_not_wait_for_its_workers():
    page = Page().start(lambda report: (report(), time.sleep(60)), limit=WORKER, process=True)
    assert page.reported.wait(60)
    workers.stop_workers()
    page.job.wait(20)
    assert page[-1][0] == "failed"


def test_a_worker_that_dies_is_explained():
    ((kind, text),) = Page().start(lambda _: os._exit(1), limit=WORKER, process=True).ended()
    assert (kind, "lack of memory" in text) == ("failed", True)


def test_past_a_limit_work_is_refused_or_waits():
    limit = Limit("studies", 1)
    first = Page().start(endless(), limit=limit)
    assert first.reported.wait(60)
    assert Page().start(lambda _: 2, limit=limit).ended() == [
        ("failed", "The server is busy with 1 studies, which is its limit. Try again in a moment.")
    ]
    limit.patience = 60
    patient = Page().start(lambda _: 3, limit=limit)
    first.job.cancel()
    assert patient.ended() == [("then", 3)]
