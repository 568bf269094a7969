"""The HTTP and WebSocket routes of `wakecore-dashboard`.

Every visitor gets the same HTML. A page is built only when its WebSocket connects, one page at a time. So it
is built once, whichever process or machine the socket reaches, and never for a plain GET.
"""

import asyncio
from contextlib import suppress
from typing import Any

from bokeh.application.application import ServerContext, SessionContext
from bokeh.application.handlers import Handler
from bokeh.document import Document
from bokeh.server.session import ServerSession
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.io.application import Application
from panel.io.resources import DIST_DIR, Resources
from panel.io.server import WSHandler, server_html_page_for_session
from panel.io.state import state
from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest
from tornado.web import RequestHandler

from dashboard.server import refusals
from dashboard.server.hosts import Hosts
from dashboard.server.limits import PAGES
from dashboard.server.memory import GarbageCollector
from dashboard.server.session import attach, shell_for
from dashboard.server.sockets import send_without_delay
from dashboard.server.turns import others_served
from dashboard.shell import Shell

_TOKEN_PLACEHOLDER = "the-token-of-one-visitor"
_TOKEN_SECONDS = 3600  # on a slow classroom network, the scripts may take minutes to arrive


class Routes(BokehTornado):
    def __init__(self, hosts: Hosts, prefix: str) -> None:
        super().__init__(
            {"/": Application(_PageBuilder())},
            prefix=prefix,
            ico_path=DIST_DIR / "images" / "favicon.ico",
            check_unused_sessions_milliseconds=1000,
            keep_alive_milliseconds=20_000,  # proxies close a socket that has been silent for a minute
        )
        self.hosts, self.html = hosts, self._render_html()
        self.turn = asyncio.Lock()  # held while a page is being built
        context = {"application_context": self.applications["/"], "bokeh_websocket_path": f"{self.prefix}/ws"}
        self.add_handlers(
            ".*", [(f"{self.prefix}/", _HtmlHandler), (f"{self.prefix}/ws", _SocketHandler, context)]
        )

    def find_handler(self, request: HTTPServerRequest, **settings: Any) -> HTTPMessageDelegate:
        if not self.hosts.allows_host(request.host):
            return self.get_handler_delegate(request, _UnknownHostHandler)
        return super().find_handler(request, **settings)

    def _render_html(self) -> str:
        """Render the HTML for all visitors. This also prepares the charts, so that nobody waits for that."""
        document = Document()
        attach(shell_for(document), document)
        return server_html_page_for_session(
            ServerSession("html", document),
            Resources.from_bokeh(self.resources()),
            document.title,
            token=_TOKEN_PLACEHOLDER,
            template=document.template,
            template_variables=document.template_variables,
        )


class _PageBuilder(Handler):
    """Builds a page in two halves, and lets the open pages be served in between."""

    def __init__(self) -> None:
        super().__init__()
        self._shells: dict[str, Shell] = {}

    def on_server_loaded(self, context: ServerContext) -> None:
        self._collector = GarbageCollector(lambda: len(context.sessions))

    async def on_session_created(self, context: SessionContext) -> None:
        async def first_half(document: Document) -> None:
            self._shells[context.id] = shell_for(document)

        await context.with_locked_document(first_half)
        await others_served()

    def modify_document(self, document: Document) -> None:
        attach(self._shells.pop(document.session_context.id), document)

    async def on_session_destroyed(self, _context: SessionContext) -> None:
        self._collector.page_closed()
        with suppress(KeyError):
            state.cancel_task("gc.collect")  # Panel's own, which would stall the class whenever one leaves


def _refuse(handler: RequestHandler, refusal: refusals.Refusal) -> None:
    handler.set_status(refusal.status)
    handler.set_header("Cache-Control", "no-store")
    if refusal.retry_seconds:
        handler.set_header("Retry-After", refusal.retry_seconds)
    handler.finish(refusal.html())


class _UnknownHostHandler(RequestHandler):
    def prepare(self) -> None:
        _refuse(self, refusals.unknown_host(self.request.host))


class _HtmlHandler(RequestHandler):
    application: Routes

    def get(self) -> None:
        if not PAGES.has_room():
            _refuse(self, refusals.server_full())
            return
        signing = {"secret_key": self.application.secret_key, "signed": self.application.sign_sessions}
        # Without headers and cookies, which can make a token too long for a proxy.
        payload = {"arguments": self.request.arguments}
        token = generate_jwt_token(
            generate_session_id(**signing), extra_payload=payload, expiration=_TOKEN_SECONDS, **signing
        )
        self.set_header("Cache-Control", "no-store")
        self.write(self.application.html.replace(_TOKEN_PLACEHOLDER, token))

    head = get


class _SocketHandler(WSHandler):
    """A page's WebSocket, which counts towards the limit on open pages until it closes."""

    application: Routes

    def check_origin(self, origin: str) -> bool:
        return self.application.hosts.allows_origin(origin, self.request.host)

    async def get(self) -> None:
        if (place := PAGES.take()) is None:
            _refuse(self, refusals.server_full())  # before the handshake, so that a proxy can try another
            return
        try:
            await super().get()  # which returns when the socket has closed
        finally:
            PAGES.give_back(place)

    def open(self) -> None:
        send_without_delay(self)
        super().open()

    async def _async_open(self, token: str) -> None:
        async with self.application.turn:
            await others_served()
            if self.ws_connection is None:  # the visitor has left the queue
                return
            try:
                await super()._async_open(token)
            except Exception:
                self.close(1011, "The page could not be built")  # which frees its place
                raise
