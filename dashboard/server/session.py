"""Builds the page for a browser's session, and ends the session when the browser leaves."""

import argparse
import sys
from functools import cache

import panel as pn
from bokeh.document import Document
from bokeh.events import ConnectionLost, DocumentReady
from bokeh.settings import settings
from jinja2 import Template
from panel.io.resources import LOCAL_DIST
from panel.io.state import set_curdoc

from dashboard.server import refusals
from dashboard.server.bokeh_patches import cache_defaults
from dashboard.server.hosts import Hosts
from dashboard.server.limits import PAGES
from dashboard.server.sockets import send_without_delay
from dashboard.shell import Shell


def shell_for(document: Document) -> Shell:
    """Solve and draw what the session's link asks for. This is the first half of opening a page."""
    cache_defaults()
    arguments = document.session_context.request.arguments if document.session_context else {}
    texts = {key: [each.decode(errors="replace") for each in values] for key, values in arguments.items()}
    with set_curdoc(document):
        return Shell(texts)


def attach(shell: Shell, document: Document) -> None:
    """Put the page into its Bokeh document. This is the second half of opening a page."""
    settings.perform_document_validation = False  # one more walk over every model, to warn developers
    with set_curdoc(document):
        if settings.resources(default="server") == "server":
            # Panel sets this only in the process that sent the HTML. Any other would ask a CDN for styles.
            document.template_variables["dist_url"] = f"{pn.state.rel_path or '.'}/{LOCAL_DIST}"
        shell.serve(document)
    # A browser that comes back gets a new page, so this one's jobs and memory can go at once.
    document.on_event(ConnectionLost, lambda _: document.session_context.session.request_expiration())


def open_guarded_page(document: Document) -> None:
    """Open a page under `panel serve`, after checking the host name and the limit as routes.py does."""
    headers = {name.lower(): value for name, value in pn.state.headers.items()}
    if "host" in headers and not _panel_hosts().allows_host(headers["host"]):
        _refuse(document, refusals.unknown_host(headers["host"]))
    elif not PAGES.has_room():
        _refuse(document, refusals.server_full())
    else:
        attach(shell_for(document), document)
        # Not sooner: with --num-procs, one visitor may leave an unused session in another process.
        document.on_event(DocumentReady, lambda _: _admit(document))


@cache
def _panel_hosts() -> Hosts:
    flags = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    flags.add_argument("--allow-websocket-origin", action="append", default=[])
    given, _ = flags.parse_known_args(sys.orig_argv)  # Bokeh replaces sys.argv while an app runs
    return Hosts([*given.allow_websocket_origin, *settings.allowed_ws_origin()])


def _refuse(document: Document, refusal: refusals.Refusal) -> None:
    document.template = Template("{{ html }}")
    document.template_variables["html"] = refusal.html()


def _admit(document: Document) -> None:
    """Count the page as open, or disconnect it if the server has filled up since it was built."""
    for connection in list(document.session_context.session._subscribed_connections):
        if (place := PAGES.take()) is None:
            connection._socket.close()
        else:
            document.on_event(ConnectionLost, lambda _, place=place: PAGES.give_back(place))
            send_without_delay(connection._socket)
