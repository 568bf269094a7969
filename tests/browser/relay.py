"""A network between the browser and our server, on loopback, that a test can slow down or break."""

import random
import socket
import time
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from threading import Event, Thread
from urllib.parse import urlsplit


class Relay:
    def __init__(self, url):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self._open, self._sockets, self._silent = [], set(), set()
        self._delay = lambda: 0
        self._answering = Event()
        self._answering.set()
        self.lead_to(url)
        Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
        _shut(self._listener)

    def lead_to(self, url):
        self._port = urlsplit(url).port

    def cut(self):
        """Close every connection, and take no more until `lead_to`."""
        self._port = None
        while self._open:
            _shut(self._open.pop())

    def fall_silent(self):
        """Leave the present WebSockets open but dead, as a laptop finds them when it wakes."""
        self._silent = set(self._sockets)

    def delay_answers(self, seed, longest=0.5):
        """Delay what the server sends over a WebSocket by 0 to `longest` seconds, and keep its order."""
        draw = random.Random(seed).uniform
        self._delay = lambda: draw(0, longest)

    @contextmanager
    def holding_answers(self):
        """Keep back what the server sends over a WebSocket until the block ends."""
        self._answering.clear()
        try:
            yield
        finally:
            self._answering.set()

    def _accept(self):
        while True:
            try:
                browser, _ = self._listener.accept()
            except OSError:
                return
            try:
                if self._port is None:
                    raise ConnectionRefusedError
                server = socket.create_connection(("127.0.0.1", self._port))
            except OSError:
                _shut(browser)
                continue
            self._open += [browser, server]
            for end in (browser, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            answers = SimpleQueue()
            Thread(target=self._carry_requests, args=(browser, server), daemon=True).start()
            Thread(target=self._collect_answers, args=(server, browser, answers), daemon=True).start()
            Thread(target=self._deliver_answers, args=(browser, answers), daemon=True).start()

    def _carry_requests(self, browser, server):
        with suppress(OSError):
            while data := browser.recv(65536):
                if browser not in self._silent:
                    server.sendall(data)
        if browser not in self._silent:
            _shut(server)

    def _collect_answers(self, server, browser, answers):
        due = 0
        with suppress(OSError):
            while data := server.recv(65536):
                if data.startswith(b"HTTP/1.1 101"):
                    self._sockets.add(browser)
                # An answer comes in many pieces. Those that follow a waiting piece share its delay.
                if browser in self._sockets and time.monotonic() > due:
                    due = time.monotonic() + self._delay()
                answers.put((due, data))
        answers.put(None)

    def _deliver_answers(self, browser, answers):
        with suppress(OSError):
            for due, data in iter(answers.get, None):
                time.sleep(max(0, due - time.monotonic()))
                if browser in self._sockets:
                    self._answering.wait()
                if browser not in self._silent:
                    browser.sendall(data)
        if browser not in self._silent:
            _shut(browser)


def _shut(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()
