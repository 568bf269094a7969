"""Three processes, forked as `panel serve --num-procs` forks them."""

import os
import subprocess
import sys

from tests.systems import needs_posix

pytestmark = needs_posix

FORK = """
import multiprocessing, os, time, uuid
from pathlib import Path
from threading import Event
from tornado.process import fork_processes
from dashboard.server import limits, siblings
from dashboard.server.work import client, sharing
from dashboard.server.work.tasks import Priority

everyone, gate = multiprocessing.get_context("fork").Barrier(3), Path(os.environ["TMPDIR"], "go")
number = fork_processes(3, max_restarts=0)

def say(text):
    os.write(1, f"{text}\\n".encode())

def work(report, gate=gate):
    report()
    while not gate.exists():
        time.sleep(0.01)
    return uuid.uuid4()

def run(on_report):
    heard = lambda kind, _: kind == "progress" and on_report()
    return client.run_in_worker(work, heard, Event(), priority=Priority.QUICK, keep_seconds=600)
"""


def lines_of(script, folder):
    command, variables = [sys.executable, "-c", FORK + script], os.environ | {"TMPDIR": str(folder)}
    done = subprocess.run(command, env=variables, stdout=subprocess.PIPE, text=True, check=True, timeout=120)
    return done.stdout.split()


def test_they_share_the_limit_on_pages(tmp_path):
    script = """
limits.PAGES.at_once = 8
for _ in range(10):
    if (place := limits.PAGES.take()) is not None:
        say(place)
everyone.wait(60)
"""
    assert sorted(map(int, lines_of(script, tmp_path))) == list(range(8))


def test_equal_work_runs_once_for_all_through_a_private_folder(tmp_path_factory):
    script = """
say(run(lambda: (everyone.wait(60), gate.touch())))
everyone.wait(60)
"""
    folder = tmp_path_factory.mktemp("a")  # a short name, since a socket's path is limited
    results = lines_of(script, folder)
    assert (len(results), len(set(results))) == (3, 1)
    (private,) = folder.glob("wakecore-*")
    assert private.stat().st_mode & 0o777 == 0o700


def test_work_goes_on_when_the_process_that_hosts_the_queue_dies(tmp_path_factory):
    script = """
starts = []

def on_report():
    starts.append(True)
    if len(starts) == 1:
        everyone.wait(60)
        if sharing._hosting.is_set():
            os._exit(0)
    else:
        gate.touch()

say(run(on_report))
gate.with_name(f"done-{number}").touch()
while len(list(gate.parent.glob("done-*"))) < 2:
    time.sleep(0.01)
"""
    results = lines_of(script, tmp_path_factory.mktemp("b"))
    assert (len(results), len(set(results))) == (2, 1)
