"""The life of a page on a server in this process, with a small stand-in for the shell."""

import asyncio
import gc
import time
import weakref
from threading import Thread, get_ident

import panel as pn
import param
import pytest
from bokeh.models import Div
from panel.io.state import set_curdoc
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets

from dashboard.server import memory, routes, session
from dashboard.server.hosts import Hosts
from dashboard.server.jobs import Job
from dashboard.widgets.block import Block
from tests.dashboard.students import Student, acted


@pytest.fixture
def serve(monkeypatch):
    """serve(page, lesson): `page(document)` builds each page, while `lesson(url)` runs."""

    def run(page, lesson):
        class Shell:
            def __init__(self, _arguments):
                pass

            def serve(self, document):
                document.add_root(Div(name="only"))
                if document.session_context is not None:
                    page(document)

        async def both():
            application, sockets = routes.Routes(Hosts(), ""), bind_sockets(0, "127.0.0.1")
            run.application = application
            application.initialize(IOLoop.current())
            application.start()
            server = HTTPServer(application)
            server.add_sockets(sockets)
            try:
                await lesson(f"http://127.0.0.1:{sockets[0].getsockname()[1]}/")
            finally:
                server.stop()
                application.stop()

        monkeypatch.setattr(session, "Shell", Shell)
        acted(both())

    thresholds = gc.get_threshold()
    yield run
    gc.set_threshold(*thresholds)


async def until(condition):
    deadline = time.monotonic() + 12  # less than the time after which Bokeh itself drops a session
    while not condition():
        assert time.monotonic() < deadline
        await asyncio.sleep(0.02)


def test_a_page_is_built_once_and_only_for_a_socket(serve):
    built = []

    async def lesson(url):
        student = Student(url, "ct=0.6")
        token = await student.token()
        assert not built
        await (await student.connect(token)).leave()

    serve(lambda document: built.append(document.session_context.request.arguments), lesson)
    assert built == [{"ct": [b"0.6"]}]


def test_arrivals_take_turns_and_one_who_leaves_the_queue_costs_nothing(serve):
    built = []

    async def lesson(url):
        room = [Student(url, f"seat={seat}") for seat in range(4)]
        tokens = [await student.token() for student in room]
        async with serve.application.turn:
            waiting = list(map(asyncio.create_task, map(Student.connect, room, tokens)))
            await until(lambda: all(hasattr(student, "socket") for student in room))
            waiting.pop().cancel()
            room.pop().socket.close()
            await asyncio.sleep(0.3)
            assert not built
        await asyncio.gather(*waiting)
        await (await Student(url, "seat=last").open()).leave()
        for student in room:
            await student.leave()

    serve(lambda document: built.extend(document.session_context.request.arguments["seat"]), lesson)
    assert sorted(built) == [b"0", b"1", b"2", b"last"]


def test_a_page_that_cannot_be_built_holds_nobody_up(serve):
    async def lesson(url):
        with pytest.raises(ConnectionError, match="1011"):
            await Student(url).open()
        await (await Student(url, "ct=0.6").open()).leave()

    serve(lambda document: document.session_context.request.arguments["ct"], lesson)


def test_a_job_from_any_thread_reports_on_the_page_and_ends_with_it(serve, tmp_path):
    heard, ended = set(), tmp_path / "ended"

    def work(report):
        try:
            for _ in range(3000):
                report()
                time.sleep(0.01)
        finally:
            ended.touch()

    def page(document):
        def start():  # with no loop in its thread, as under `panel serve --num-threads`
            with set_curdoc(document):
                Job().start(work, then=print, failed=print, progress=lambda: heard.add(get_ident()))

        Thread(target=start).start()

    async def lesson(url):
        student = await Student(url).open()
        await until(lambda: heard)
        assert (heard, ended.exists()) == ({get_ident()}, False)
        await student.leave()
        await until(ended.exists)

    serve(page, lesson)


def test_the_last_change_reaches_the_browser_whenever_it_is_made(serve):
    """Changes follow an action, one at each turn of the event loop, while the server acknowledges it."""

    class Counter(param.Parameterized):
        last = param.Integer(0)

    def page(document):
        block = Block()

        async def count_up(last):
            for number in range(last + 1):
                with set_curdoc(document):
                    block.send(counted=f"{number} of {last}")
                await asyncio.sleep(0)

        block.bind(counter := Counter())
        counter.param.watch(lambda event: IOLoop.current().add_callback(count_up, event.new), "last")
        with pn.config.set(browser_info=False):
            block.server_doc(document, location=False)
        document.roots[-1].name = "block"

    async def lesson(url):
        student = await Student(url).open()
        for last in range(1, 30):
            await student.ask("block", name="last", value=last)
            while f'"{last} of {last}"' not in await asyncio.wait_for(student.receive(), 10):
                pass
        await student.leave()

    serve(page, lesson)


def test_one_who_leaves_starts_no_full_collection(serve, monkeypatch):
    monkeypatch.setattr(memory, "_IDLE_SHARE", 0)
    monkeypatch.setattr("panel.io.document.GC_DEBOUNCE", 0.3)
    closed = []

    async def lesson(url):
        before = gc.get_stats()[2]["collections"]
        await (await Student(url).open()).leave()
        await until(lambda: closed)
        await asyncio.sleep(1)
        assert gc.get_stats()[2]["collections"] == before

    serve(lambda document: document.on_session_destroyed(lambda _: closed.append(True)), lesson)


def test_a_busy_server_frees_closed_pages_once_they_are_as_many_as_the_open_ones(serve, monkeypatch):
    monkeypatch.setattr(memory, "_SECONDS_BETWEEN_CHECKS", 0.1)
    monkeypatch.setattr(memory, "_IDLE_SHARE", 0)
    monkeypatch.setattr(memory, "_FEWEST_CLOSED_PAGES", 1)
    documents = []

    async def lesson(url):
        room = [await Student(url).open() for _ in range(4)]
        before = gc.get_stats()[2]["collections"]
        await room[0].leave()
        await until(lambda: len(serve.application.get_sessions("/")) == 3)
        await asyncio.sleep(0.5)
        assert gc.get_stats()[2]["collections"] == before
        await room[1].leave()
        await until(lambda: [document() is None for document in documents] == [True, True, False, False])
        for student in room[2:]:
            await student.leave()

    serve(lambda document: documents.append(weakref.ref(document)), lesson)


def test_a_result_that_the_page_does_not_keep_is_freed_without_a_collection(serve):
    results = []

    def page(_document):
        Job().start(
            lambda _: {"a set"}, then=lambda result: results.append(weakref.ref(result)), failed=print
        )

    async def lesson(url):
        student = await Student(url).open()
        await until(lambda: results and results[0]() is None)
        await student.leave()

    gc.disable()
    try:
        serve(page, lesson)
    finally:
        gc.enable()
