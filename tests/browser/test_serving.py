"""The ways of serving that docs/serving.md describes, all on loopback."""

import os
import re
import shutil
import socket
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from bokeh.util.token import generate_jwt_token
from playwright.sync_api import expect

from tests.browser.driving import DASHBOARD, Visitor, running
from tests.dashboard.students import Student, acted, answer
from tests.systems import needs_posix
from wakecore import ScenarioFile

ROOT = Path(__file__).parents[2]
PATIENCE = 90_000  # ms


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, **variables):
    with psutil.Popen(command, env=os.environ | variables) as process:
        try:
            deadline = time.monotonic() + 120
            while True:
                assert process.poll() is None
                assert time.monotonic() < deadline
                with socket.socket() as knock:
                    if knock.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield
        finally:
            for each in [process, *process.children(recursive=True)]:
                each.kill()


@contextmanager
def panel_serve(*flags, **variables):
    port = free_port()
    command = [sys.executable, "-m", "panel", "serve", ROOT / "dashboard" / "app.py"]
    command += [flag.format(port=port) for flag in flags]
    command += ["--address", "127.0.0.1", "--port", str(port)]
    with listening(command, port, **variables):
        yield f"http://localhost:{port}/app"


def test_panel_serve_with_threads_exports_studies_and_fits(browser):
    allowed = [f"--allow-websocket-origin={name}" for name in ("*.proxy.example", "localhost:{port}")]
    with panel_serve("--num-threads", "2", *allowed) as url:
        assert "does not answer under that name" in answer(url, Host="other.example")[1]
        assert "does not answer" not in answer(url, Host="a.proxy.example")[1]
        visitor = Visitor(browser, url).open("ct=0.6").type("c", 0.3)
        exported = visitor.press("Export").download("The field as CSV")
        assert ScenarioFile.from_bytes(exported, "wake.csv").scenario.c == 0.3
        visitor.page.keyboard.press("Escape")
        visitor.visit_every_page()
        visitor.open("page=sensitivity")
        expect(visitor.page.get_by_text("21 solves", exact=True)).to_be_visible(timeout=PATIENCE)
        visitor.open("page=data&data.wake=example").control("fit").click()
        expect(visitor.page.get_by_text("95 % interval")).to_be_visible(timeout=PATIENCE)
        visitor.close()


@needs_posix
def test_panel_serve_with_processes_asks_no_other_host_and_keeps_the_limit(browser):
    async def document_for(token):
        student = await Student(url).connect(token)
        await student.leave()
        return student.document

    with panel_serve("--num-procs", "2", WAKECORE_MAX_PAGES="1") as url:
        # A token that no process knows has the effect of a socket that reaches the other process.
        assert "cdn." not in acted(document_for(generate_jwt_token("elsewhere")))
        visitor = Visitor(browser, url)
        visitor.context.set_default_timeout(PATIENCE)  # each process imports all at its first visitor
        exported = visitor.open().type("ct", 0.6).press("Export").download("The field as CSV")
        assert ScenarioFile.from_bytes(exported, "wake.csv").scenario.ct == 0.6
        assert all("This server is full" in answer(url)[1] for _ in range(6))
        visitor.close()


def test_on_ipv6_a_newcomer_to_a_full_server_gets_in_when_a_page_closes(browser):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("no IPv6 on loopback")
    with running([*DASHBOARD, "--address", "::1", "--max-pages", "1"]) as (_, url):
        assert url.startswith("http://[::1]:")
        first, late = Visitor(browser, url).open(), Visitor(browser, url)
        late.page.goto(f"{url}?ct=0.61")
        expect(late.page.get_by_role("heading", name="This server is full")).to_be_visible()
        first.type("ct", 0.7).close()
        expect(late.box("ct")).to_have_value("0.61", timeout=PATIENCE)
        late.context.close()


@contextmanager
def nginx(folder, urls):
    """The manual's configuration, with addresses on loopback."""
    program = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no nginx")
    manual, port = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8"), free_port()
    site = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1].replace(
        "listen 80", f"listen 127.0.0.1:{port}"
    )
    addresses = (urlsplit(url).netloc for url in urls)
    site = re.sub(r"(?<=server )[\d.]+:\d+", lambda _: next(addresses), site)
    assert set(re.findall(r"\d+\.\d+\.\d+\.\d+", site)) == {"127.0.0.1"}
    paths = "".join(
        f"{use}_temp_path {folder};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{main} http {{ access_log off; {paths} {site} }}")
    with listening([program, "-e", folder / "errors", "-c", folder / "nginx.conf"], port):
        yield f"http://127.0.0.1:{port}/wakes/"


def has_a_socket(process):
    return any(each.status == "ESTABLISHED" for each in psutil.Process(process.pid).net_connections())


@needs_posix
def test_behind_nginx_losing_one_of_two_servers_costs_no_work(browser, tmp_path):
    flags = ["--prefix", "/wakes", "--allow-host", "wakes.example.org", "--processes", "1"]
    with ExitStack() as stack:
        servers = dict(stack.enter_context(running([*DASHBOARD, *flags])) for _ in range(2))
        url = stack.enter_context(nginx(tmp_path, servers.values()))
        assert [answer(url, Host=name)[0] for name in ("wakes.example.org", "other.example")] == [200, 403]

        visitor = Visitor(browser, url).open("ct=0.6")
        visitor.press("Pin").type("pin_name", "Before").type("ct", 0.8).press("File")
        before = visitor.download("Save scenario")
        assert not visitor.faults

        (its_server,) = filter(has_a_socket, servers)
        with visitor.page.expect_event("load", timeout=PATIENCE):
            its_server.kill()
        expect(visitor.settle().page.locator(".pins")).to_contain_text("Before")
        assert visitor.press("File").download("Save scenario") == before
        visitor.type("ct", 0.7).visit_every_page()
        visitor.context.close()
