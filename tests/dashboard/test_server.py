"""The command, on loopback. Other names appear only in headers."""

import asyncio
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from unittest.mock import Mock
from urllib.parse import urlsplit

import psutil
import pytest
from tornado.httpclient import HTTPClientError
from typer.testing import CliRunner

from dashboard.server import command as server
from dashboard.server import memory, siblings
from tests.browser.driving import DASHBOARD, running
from tests.dashboard.students import Student, acted, answer
from tests.systems import needs_posix
from wakecore import InputError, WakecoreError

ROOM = 4


@pytest.fixture(scope="module")
def served():
    processes = "2" if hasattr(os, "fork") else "1"
    flags = ["--processes", processes, "--max-pages", str(ROOM), "--allow-host", "proxy.example"]
    with running([*DASHBOARD, *flags], env={"BOKEH_ALLOW_WS_ORIGIN": "a.example,wakes.example:8080"}) as both:
        yield both


def test_by_default_it_listens_on_loopback_alone(served):
    process, url = served
    sockets = psutil.Process(process.pid).net_connections()
    assert {each.laddr for each in sockets if each.status == "LISTEN"} == {("127.0.0.1", urlsplit(url).port)}


@pytest.mark.parametrize("path", ["", "ws", "autoload.js", "metadata", "static/js/bokeh.min.js", "nowhere"])
def test_no_route_answers_under_a_strange_name(served, path):
    status, text = answer(served[1] + path, Host="other.example:5006")
    assert (status, "--allow-host" in text, "other.example" in text) == (403, True, True)


@pytest.mark.parametrize(
    ("host", "origin", "allowed"),
    [
        ("localhost:5006", "http://localhost:5006", True),  # allowing other names does not shut this one out
        ("proxy.example", "https://proxy.example", True),
        ("wakes.example:8080", "http://wakes.example:8080", True),
        ("127.0.0.1", "http://a.example", True),
        ("other.example", "http://other.example", False),
        ("127.0.0.1", "http://other.example", False),
        ("127.0.0.1", "http://127.0.0.1:8", False),
    ],
)
def test_a_socket_needs_an_allowed_host_and_origin(served, host, origin, allowed):
    async def connects():
        student = Student(served[1])
        try:
            await student.connect(await student.token(), Host=host, Origin=origin)
        except HTTPClientError as error:
            return error.code
        await student.leave()
        return 101

    assert acted(connects()) == (101 if allowed else 403)


def test_past_the_limit_a_newcomer_waits_and_the_class_goes_on(served):
    url = served[1]

    async def lecture():
        late = Student(url)
        ticket = await late.token()
        room = await asyncio.gather(*(Student(url, f"ct=0.7{seat}1").open() for seat in range(ROOM)))
        assert all(f"0.7{seat}1" in student.document for seat, student in enumerate(room))
        assert not any("cdn." in student.document for student in room)
        for _ in range(8):  # whichever process answers
            status, text = answer(url)
            assert (status, "This server is full" in text) == (503, True)
        with pytest.raises(HTTPClientError, match="503"):
            await late.connect(ticket)
        for student in room:
            await student.move("ct", 0.33)
        await room.pop().leave()
        for student in [*room, await late.open()]:
            await student.leave()

    acted(lecture())


@pytest.mark.parametrize("flags", [[], pytest.param(["--processes", "2"], marks=needs_posix)])
def test_a_port_in_use_is_explained_without_a_traceback(served, flags):
    command = [*DASHBOARD, *flags, "--port", str(urlsplit(served[1]).port)]
    ended = subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)
    assert ended.returncode == 1
    assert "choose another with --port" in ended.stderr
    assert "Traceback" not in ended.stderr


def test_tabs_that_close_during_an_upload_keep_nobody_from_uploading(served):
    piece = {"name": "open", "file": "case.json", "chunk": "e30=", "size": 4, "first": True, "last": False}

    async def lecture():
        for _ in range(10):
            student = await Student(served[1]).open()
            await student.ask("toolbar", **piece)  # which raises if the piece is refused
            await student.leave()

    acted(lecture())


def wait_until_ended(processes):
    deadline = time.monotonic() + 30
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            while process.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.05)


# One process whose event loop has no signal handlers, as on Windows, with a worker that is busy.
BUSY_SERVER = """
import asyncio, threading, time
from dashboard.server.command import app
from dashboard.server.jobs import Job
from dashboard.server.routes import Routes

asyncio.SelectorEventLoop.add_signal_handler = asyncio.AbstractEventLoop.add_signal_handler
busy = threading.Event()
Job().start(lambda report: (report(), time.sleep(600)), then=print, failed=print, progress=busy.set)
busy.wait()
app()
"""


@needs_posix
def test_ctrl_c_ends_the_server_and_its_busy_workers():
    with running([sys.executable, "-c", BUSY_SERVER, "--no-browser", "--processes", "1"]) as (process, url):
        assert answer(url)[0] == 200
        (worker,) = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
        wait_until_ended([worker])


@needs_posix
def test_its_processes_end_with_it(served):
    """This ends the module's server."""
    children = psutil.Process(served[0].pid).children(recursive=True)
    assert len(children) >= 2
    served[0].kill()
    wait_until_ended(children)


@pytest.fixture
def command(monkeypatch):
    """Without a socket or a page."""
    monkeypatch.setattr(server, "_listeners", Mock(return_value=[[Mock(getsockname=lambda: ("", 5006))]]))
    monkeypatch.setattr(server, "_routes", Mock(return_value=Mock(prefix="")))
    monkeypatch.setattr(server, "_run", Mock())
    return lambda *flags: CliRunner().invoke(server.app, flags)


@pytest.mark.parametrize(("flags", "warned"), [([], False), (["--address", "0.0.0.0"], True)])
def test_serving_a_room_says_that_there_is_no_login(command, flags, warned):
    printed = command(*flags).output
    assert "http://127.0.0.1:5006/" in printed
    assert ("no login" in printed) == warned


@pytest.mark.parametrize("flags", [("--prefix", "/a b"), ("--prefix", "/(x"), ("--allow-host", "a b")])
def test_a_faulty_flag_is_explained(command, flags):
    error = command(*flags).exception
    assert isinstance(error, InputError)
    assert flags[1] in str(error)


@pytest.mark.parametrize("processes", ["1", pytest.param("2", marks=needs_posix)])
def test_the_lack_of_a_temporary_folder_is_explained_in_one_line(command, monkeypatch, processes):
    monkeypatch.setattr(tempfile, "gettempdir", Mock(side_effect=FileNotFoundError))
    monkeypatch.setattr(siblings, "private_folder", siblings.private_folder.__wrapped__)
    if processes == "1":
        assert command("--processes", "1").exit_code == 0  # it needs none, unless Matplotlib does
        server._routes.side_effect = OSError("Matplotlib requires access to a writable cache directory")
    error = command("--processes", processes).exception
    assert isinstance(error, WakecoreError)
    assert ("TMPDIR" in str(error), "\n" in str(error)) == (True, False)


@pytest.mark.parametrize(("free_threaded", "restarts"), [(None, 1), (0, 1), (1, 0)])
def test_free_threaded_python_keeps_its_own_allocator(monkeypatch, free_threaded, restarts):
    monkeypatch.setattr(memory, "_HAS_GLIBC", True)
    monkeypatch.delenv("PYTHONMALLOC", raising=False)
    monkeypatch.setattr(memory.sysconfig, "get_config_var", {"Py_GIL_DISABLED": free_threaded}.get)
    monkeypatch.setattr(os, "execve", Mock())
    memory.restart_with_system_allocator()
    assert os.execve.call_count == restarts
