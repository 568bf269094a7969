"""Jobs with real worker processes. The work is in closures, so that no worker imports this file."""

import os
import re
import time
from functools import partial
from threading import Lock
from uuid import uuid4

import numpy as np
import psutil
import pytest

from dashboard.server.jobs import Job, Priority
from dashboard.server.work import scheduler, sharing
from dashboard.server.work.scheduler import Scheduler
from dashboard.server.work.tasks import fingerprint
from dashboard.widgets.live_plot import LivePlot
from tests.scenarios import random_scenario
from wakecore import InputError, Scenario
from wakecore.plots.core.chart import Axis, Chart
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.shapes import Curve
from wakecore.plots.core.styles import Style

ONE_WORKER = Scheduler(1)


@pytest.fixture(autouse=True)
def _one_worker(monkeypatch):
    monkeypatch.setattr(sharing, "SCHEDULER", ONE_WORKER)


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Page(list):
    """Notes what a job tells it."""

    def __init__(self):
        self.job = Job()

    def start(self, work, **how):
        names = ("then", "failed", "progress", "preview")
        self.job.start(work, **{name: partial(self._note, name) for name in names} | how)
        return self

    def _note(self, *entry):
        self.append(entry)

    def begun(self):
        until(lambda: self)
        return self

    def queued(self, place):
        until(lambda: self.job.place == place)
        return self

    def outcome(self):
        self.job.wait()
        assert not self.job.running
        return self[-1]


def held(gate, *, reporting=True):
    """Work that goes on until the file `gate` exists, and gives a result that no second run would give."""

    def work(report):
        report("begun")
        while not gate.exists():
            time.sleep(0.01)
            if reporting:
                report("busy")
        return uuid4()

    return work


def test_the_page_gets_the_newest_reports_and_then_the_result(tmp_path):
    def work(report):
        for done in range(1, 1001):
            report(done, 1000)
        report.preview("nearly")
        while not (tmp_path / "go").exists():
            time.sleep(0.01)
        return os.getpid()

    page = Page().start(work)
    until(lambda: {("progress", 1000, 1000), ("preview", "nearly")} <= set(page))
    (tmp_path / "go").touch()
    kind, pid = page.outcome()
    assert (kind, pid != os.getpid(), len(page) < 100) == ("then", True, True)


def test_errors_become_messages(caplog):
    def refuse(_):
        raise InputError("no such column")

    assert Page().start(refuse).outcome() == ("failed", "no such column")
    lock = Lock()
    for page, cause in [
        (Page().start(lambda _: {}["absent"]), "KeyError"),
        (Page().start(lambda _: 0, then=lambda zero: 1 / zero), "ZeroDivisionError"),
        (Page().start(lambda _: lock.locked()), "TypeError"),  # which cannot be pickled
    ]:
        kind, text = page.outcome()
        assert (kind, cause in text) == ("failed", True)
    # The worker's traceback. Older versions of cloudpickle let it quote the line of source too.
    assert re.search(r"in <lambda>\n(    .*\n)*KeyError", caplog.text)


def test_what_work_prints_does_not_disturb_its_result():
    assert Page().start(lambda _: os.write(1, b"noise")).outcome() == ("then", 5)


def test_equal_work_runs_once_for_those_who_ask_during_it_and_after_it(tmp_path):
    first, second = (Page().start(held(tmp_path / "go")).begun() for _ in range(2))
    third = Page().start(held(tmp_path / "go")).begun()
    first.job.cancel()  # the others still want it
    first.job.wait()
    (tmp_path / "go").touch()
    assert second.outcome() == third.outcome() == Page().start(held(tmp_path / "go")).outcome()


def test_pages_that_wait_together_get_one_copy_of_the_result(tmp_path):
    pages = [Page().start(held(tmp_path / "go")).begun() for _ in range(3)]
    (tmp_path / "go").touch()
    assert len({id(page.outcome()[1]) for page in pages}) == 1


def test_a_failure_of_the_thread_that_listens_to_a_worker_loses_no_job(monkeypatch):
    def fail_once(*_):
        monkeypatch.setattr(scheduler._Entry, "notify", notify)
        raise MemoryError

    notify = scheduler._Entry.notify
    Page().start(lambda _: 0, keep_seconds=0).outcome()  # so that the queue is empty
    monkeypatch.setattr("threading.excepthook", lambda _: None)
    monkeypatch.setattr(scheduler._Entry, "notify", fail_once)
    assert Page().start(lambda report: report() or "again", progress=None).outcome() == ("then", "again")


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_result_is_kept_only_as_long_as_was_asked(seconds):
    def outcome():
        return Page().start(lambda _: (seconds, uuid4()), keep_seconds=seconds).outcome()

    first = outcome()
    time.sleep(seconds)
    assert outcome() != first


def test_a_failure_is_not_remembered(tmp_path):
    def work(_):
        return (tmp_path / "file").read_text()

    assert Page().start(work).outcome()[0] == "failed"
    (tmp_path / "file").write_text("there")
    assert Page().start(work).outcome() == ("then", "there")


def test_work_is_equal_exactly_if_its_values_are():
    def solving(scenario, *names):
        return lambda _: (scenario.solve(), names)

    scenarios = [random_scenario(np.random.default_rng(seed)) for seed in range(20)]
    keys = [fingerprint(solving(scenario)) for scenario in scenarios]
    assert keys == [fingerprint(solving(scenario.replace())) for scenario in scenarios]
    assert len(set(keys) - {None}) == len(scenarios)
    name, equal_name = "wake", "".join(["wa", "ke"])
    assert fingerprint(solving(Scenario(), name, name)) == fingerprint(solving(Scenario(), name, equal_name))
    different = [
        lambda _: 1,
        lambda _: 2,
        lambda _, n=3: n,
        partial(abs, np.ones(3)),
        partial(abs, np.ones(4)),
    ]
    assert len(set(map(fingerprint, different))) == len(different)
    cycle = []
    cycle.append(cycle)
    assert fingerprint(partial(len, cycle)) is None


def test_nobody_is_refused_and_the_queue_goes_by_priority_and_then_by_arrival(tmp_path):
    Page().start(held(tmp_path / "go", reporting=False)).begun()

    def queue(priority, place):
        return Page().start(lambda _: (time.perf_counter(), priority, place), priority=priority).queued(place)

    long = [queue(Priority.LONG, place) for place in range(1, 31)]
    normal, quick = queue(Priority.NORMAL, 1), [queue(Priority.QUICK, place) for place in (1, 2)]
    long[-1].queued(33)
    long.pop(0).job.cancel()
    long[-1].queued(32)
    (tmp_path / "go").touch()
    times = [page.outcome()[1] for page in [*quick, normal, *long]]
    assert times == sorted(times)


def test_quick_work_interrupts_long_work_which_then_goes_on(tmp_path):
    def long_work(report):
        with (tmp_path / "starts").open("a") as starts:
            starts.write("x")
        return inner(report)

    inner = held(tmp_path / "long")
    long = Page().start(long_work, priority=Priority.LONG).begun()
    normal = Page().start(held(tmp_path / "normal"), priority=Priority.NORMAL).begun()
    assert Page().start(lambda _: "quick", keep_seconds=0).outcome() == ("then", "quick")
    long.queued(1)
    (tmp_path / "normal").touch()
    assert (normal.outcome()[0], long.queued(0).job.running) == ("then", True)
    (tmp_path / "long").touch()
    assert (long.outcome()[0], (tmp_path / "starts").read_text()) == ("then", "x")


def test_superseded_work_is_stopped_or_never_started(tmp_path):
    pid = Page().start(lambda _: os.getpid(), keep_seconds=0).outcome()
    running = Page().start(held(tmp_path / "never")).begun()
    waiting = Page().start(lambda _: (tmp_path / "ran").touch()).queued(1)
    waiting.job.cancel()
    waiting.job.wait()
    assert running.start(lambda _: os.getpid(), keep_seconds=0).outcome() == pid
    assert (waiting, (tmp_path / "ran").exists()) == ([], False)


def test_png_exports_leave_no_memory_behind():
    plot = LivePlot(Chart(), "test")
    sizes = []
    for top in range(1, 9):
        plot.draw(curves_frame("", Axis(0, 1, "x"), "y", [Curve([0, 1], [0, top], Style("Line", "#000000"))]))
        picture = plot.picture("png")
        _, (png, pid) = Page().start(lambda _, picture=picture: (picture().content, os.getpid())).outcome()
        assert png.startswith(b"\x89PNG")
        sizes.append(psutil.Process(pid).memory_info().rss / 2**20)
    assert min(sizes[-4:]) - sizes[0] < 25  # four figures would hold 44 MB


def test_unwanted_work_that_never_reports_is_ended_with_its_worker(monkeypatch, tmp_path):
    monkeypatch.setattr(scheduler, "_SECONDS_TO_STOP", 0.1)
    page = Page().start(held(tmp_path / "never", reporting=False)).begun()
    time.sleep(0.3)
    assert page.start(lambda _: 1, keep_seconds=0).outcome() == ("then", 1)


def test_work_that_kills_its_worker_is_tried_twice_and_harms_no_other(tmp_path):
    def fatal(_):
        with (tmp_path / "attempts").open("a") as attempts:
            attempts.write("x")
        os._exit(1)

    paused = Page().start(held(tmp_path / "go"), priority=Priority.LONG).begun()
    kind, text = Page().start(fatal).outcome()
    assert (kind, "lack of memory" in text, (tmp_path / "attempts").read_text()) == ("failed", True, "xx")
    (tmp_path / "go").touch()
    assert paused.outcome()[0] == "then"


def test_an_idle_worker_ends(monkeypatch):
    _, pid = Page().start(lambda _: os.getpid(), keep_seconds=0).outcome()
    monkeypatch.setattr(scheduler, "_IDLE_SECONDS", 0)
    until(lambda: not psutil.pid_exists(pid))


def test_among_random_starts_and_cancels_every_page_gets_its_own_result(monkeypatch):
    monkeypatch.setattr(sharing, "SCHEDULER", queue := Scheduler(2))
    rng, pages, wanted = np.random.default_rng(1), [Page() for _ in range(12)], {}

    def square(number):
        def work(report):
            for _ in range(number % 7):
                time.sleep(0.01)
                report()
            return number**2

        return work

    Page().start(square(0)).outcome()
    for _ in range(200):
        seat, number = rng.integers([len(pages), 60]).tolist()
        if rng.random() < 0.2:
            pages[seat].job.cancel()
            wanted.pop(seat, None)
        else:
            pages[seat].start(square(number), priority=Priority(number % 3), progress=None)
            wanted[seat] = ("then", number**2)
        time.sleep(rng.uniform(0, 0.01))
    assert {seat: pages[seat].outcome() for seat in wanted} == wanted
    until(lambda: not queue._entries and not any(worker.stack for worker in queue._workers))
    for worker in list(queue._workers):
        worker.process.kill()
