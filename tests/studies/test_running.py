"""Where a study runs never changes its numbers."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from threading import Event

import pytest

from tests.systems import needs_posix
from wakecore import Scenario, WakecoreError
from wakecore.studies import StudyCancelled, running, sobol, sweep
from wakecore.studies.pools import LocalPool


def run(**options):
    return sobol(Scenario(), {"ct": (0.3, 0.8), "c": (0.2, 0.8)}, samples=128, **options)


@pytest.fixture(scope="module")
def serial():
    return run(executor=1).dataset


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def test_threads_take_chunks(serial):
    with Counting(2) as executor:
        assert run(executor=executor).dataset.identical(serial)
        assert executor.submitted == 512 // 64
        assert executor.submit(int).result() == 0  # the caller's executor stays open


def test_the_standard_process_pool(serial):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert run(executor=executor).dataset.identical(serial)


def test_local_processes_leave_when_done(serial):
    before = set(multiprocessing.active_children())
    assert run(executor=2).dataset.identical(serial)
    assert set(multiprocessing.active_children()) <= before


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from wakecore import Scenario, studies\n"
        "print('started')\n"
        "print(studies.sweep(Scenario(), {'ct': (0.3, 0.8)}, points=200, executor=2).solves)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, check=True)
    assert (done.stdout.split(), done.stderr) == (["started", "200"], "")


@needs_posix
def test_workers_do_not_outlive_a_killed_parent():
    script = (
        "import os; from wakecore.studies.pools import LocalPool\n"
        "pool = LocalPool(1); print(pool.submit(os.getpid).result(), flush=True); os._exit(0)"
    )
    # The worker shares the parent's output, which therefore ends only when the worker has left.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert int(done.stdout) > 0


@pytest.mark.parametrize(("seconds_per_process", "helpers"), [(1e9, []), (1e-9, [2])])
def test_processes_start_only_where_they_pay(monkeypatch, serial, seconds_per_process, helpers):
    started = []
    monkeypatch.setattr(running, "usable_cores", lambda: 3)
    monkeypatch.setattr(running, "_SECONDS_PER_PROCESS", seconds_per_process)
    monkeypatch.setattr(LocalPool, "submit", lambda pool, *task: threads.submit(*task))
    monkeypatch.setattr(LocalPool, "shutdown", lambda pool, **_: started.append(pool.workers))
    with ThreadPoolExecutor(1) as threads:
        assert run().dataset.identical(serial)
    assert started == helpers


def test_a_lost_local_worker_is_replaced(serial):
    pool, killed = LocalPool(1), []

    def kill_once(done, total):
        if done and not killed:
            killed.append(pool.submit(os._exit, 1))

    try:
        assert run(executor=pool, progress=kill_once).dataset.identical(serial)
    finally:
        pool.shutdown()
    assert killed[0].exception() is not None


def test_a_broken_executor_is_reported():
    with ThreadPoolExecutor(1, initializer=lambda: 1 / 0) as executor:  # noqa: SIM117
        with pytest.raises(WakecoreError, match="lost its workers after 0 of 512 solves"):
            run(executor=executor)


def test_an_executor_that_was_shut_down_is_reported():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    with pytest.raises(WakecoreError, match="lost its workers"):
        run(executor=executor)


def test_progress_runs_from_nothing_to_all():
    seen = []
    sweep(Scenario(), {"ct": (0.3, 0.8)}, points=130, executor=1, progress=lambda *step: seen.append(step))
    assert seen == [(0, 130), (64, 130), (128, 130), (130, 130)]


@pytest.mark.parametrize("executor", [1, 2, ThreadPoolExecutor(1)], ids=["serial", "processes", "threads"])
def test_cancelling_stops_the_work(executor):
    cancel, seen = Event(), []

    def cancel_soon(done, total):
        seen.append(done)
        if done:
            cancel.set()

    with pytest.raises(StudyCancelled, match="after 64 of 512"):
        run(executor=executor, progress=cancel_soon, cancel=cancel)
    assert max(seen) == 64


def test_a_clusters_larger_chunks_give_the_same_bits(monkeypatch, serial):
    monkeypatch.setattr(running, "_QUEUED_ELSEWHERE", 2)
    with Counting(2) as executor:
        assert run(executor=executor).dataset.identical(serial)
        assert executor.submitted == 2


def test_a_predicted_wake_gives_the_same_bits_in_a_fresh_process():
    def study(executor):
        ranges = {"ct": (0.3, 0.8), "ti": (0.03, 0.1), "c_psi": (0.2, 0.6)}
        return sobol(Scenario.preset("offshore"), ranges, samples=32, executor=executor).dataset

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert study(executor).identical(study(1))


@pytest.mark.parametrize("executor", [1, ThreadPoolExecutor(1)], ids=["serial", "threads"])
def test_each_preview_is_the_study_of_its_size(executor):
    ranges, previews = {"ct": (0.3, 0.8), "c": (0.2, 0.8), "x0": (-1, 1)}, []
    sobol(Scenario(), ranges, samples=100, executor=executor, preview=previews.append)
    sizes = [preview.settings["samples"] for preview in previews]
    assert sizes == [16, 32, 64] if executor == 1 else set(sizes) <= {16, 32, 64}
    for size, preview in zip(sizes, previews, strict=True):
        assert preview.dataset.identical(sobol(Scenario(), ranges, samples=size, executor=1).dataset)
