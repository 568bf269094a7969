import socket
import subprocess
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil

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


def test_only_this_machines_own_names_may_connect():
    assert host_names("127.0.0.1") == ["127.0.0.1", "localhost"]
    assert {socket.gethostname().lower(), "localhost"} <= set(host_names("0.0.0.0"))
    assert not {"*", "0.0.0.0"} & set(host_names("0.0.0.0"))
