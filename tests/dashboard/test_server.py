import socket
import subprocess
from unittest.mock import Mock
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest
from typer.testing import CliRunner

from dashboard import server
from dashboard.server import host_names
from tests.browser.driving import DASHBOARD, running


def test_by_default_it_listens_on_loopback_alone():
    with running() as (process, url), urlopen(url) as page:
        listening = [
            each.laddr for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"
        ]
        assert listening == [("127.0.0.1", urlsplit(url).port)]
        assert b"wakecore" in page.read()


def test_a_port_in_use_is_explained_without_a_traceback():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*DASHBOARD, "--port", str(taken.getsockname()[1])]
        ended = subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)
    assert ended.returncode == 1
    assert "choose another with --port" in ended.stderr
    assert "Traceback" not in ended.stderr


@pytest.mark.parametrize(("flags", "warned"), [([], False), (["--address", "0.0.0.0"], True)])
def test_serving_a_room_says_that_there_is_no_login(flags, warned, monkeypatch):
    monkeypatch.setattr(server, "_server", Mock(return_value=Mock(port=5006)))
    monkeypatch.setattr(server, "_warm_up", Mock())
    printed = CliRunner().invoke(server.app, [*flags, "--no-browser"]).output
    assert "http://127.0.0.1:5006/" in printed
    assert ("no login" in printed) == warned


def test_only_this_machines_own_names_may_connect():
    assert host_names("127.0.0.1") == ["127.0.0.1", "localhost"]
    assert {socket.gethostname().lower(), "localhost"} <= set(host_names("0.0.0.0"))
    assert not {"*", "0.0.0.0"} & set(host_names("0.0.0.0"))
