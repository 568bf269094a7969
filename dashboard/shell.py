"""One browser's page: the top bar, the sidebar, and four pages that are built when first opened."""

from functools import cache
from importlib import import_module
from pathlib import Path

import panel as pn
from bokeh.core.templates import get_env
from bokeh.document import Document
from jinja2 import Template
from markupsafe import Markup

from dashboard.block import Block
from dashboard.link import read_link
from dashboard.markup import slot
from dashboard.paths import ASSETS
from dashboard.sidebar import Sidebar
from dashboard.state import State
from dashboard.toolbar import Toolbar
from dashboard.view import PAGES
from wakecore import ConvergenceError

_LISTED_FAULTS = 8


class Shell:
    def __init__(self, arguments: dict[str, list[str]]) -> None:
        scenario, view, ignored = read_link(arguments)
        try:
            self.state = State(scenario, view)
        except ConvergenceError as error:
            self.state = State()
            ignored = [f"its scenario does not solve ({error})"]
        self.toolbar = Toolbar(self.state, _warning(ignored))
        self.sidebar = Sidebar(self.state)
        self.pages = {name: Block(slot("page")) for name in PAGES}
        self.state.follow(self._build_open_page)

    def serve(self, document: Document) -> None:
        roots = {**self.pages, "toolbar": self.toolbar.block, "sidebar": self.sidebar.block}
        # Frozen, the document lists its models once, and not once for each root.
        with pn.config.set(browser_info=False), document.models.freeze():
            for name, block in roots.items():
                block.server_doc(document, title="wakecore: wake-added turbulence", location=False)
                document.roots[-1].name = name
        document.template = _template()
        document.template_variables.update(pages=PAGES, attributes=self.toolbar.block.page)
        # A new session would not know this page's plots, so the page offers a reload instead.
        document.config.update(reconnect_session=False, notify_connection_status=False)

    def _build_open_page(self) -> None:
        name = self.state.view.page
        if not self.pages[name].slotted:
            self.pages[name].place(page=import_module(f"dashboard.pages.{name}").page(self.state))


def serve_page() -> None:
    arguments = {
        key: [value.decode(errors="replace") for value in values]
        for key, values in pn.state.session_args.items()
    }
    Shell(arguments).serve(pn.state.curdoc)
    pn.state.onload(_send_without_delay)


def _send_without_delay() -> None:
    """A redraw is many small frames, the last of which TCP would hold back for 40 ms."""
    for connection in pn.state.curdoc.session_context.session._subscribed_connections:
        connection._socket.set_nodelay(True)


def _warning(ignored: list[str]) -> str:
    if not ignored:
        return ""
    more = [f"and {len(ignored) - _LISTED_FAULTS} more"] if len(ignored) > _LISTED_FAULTS else []
    return "\n• ".join(["Part of this link was ignored; the rest applies.", *ignored[:_LISTED_FAULTS], *more])


@cache
def _template() -> Template:
    def concatenated(files: list[Path]) -> Markup:
        return Markup("\n".join(file.read_text(encoding="utf-8") for file in files))

    sheets = sorted(ASSETS.glob("*.css"), key=lambda sheet: (sheet.name != "style.css", sheet.name))
    constants = {
        "style": concatenated(sheets),
        "script": concatenated(sorted(ASSETS.glob("scripts/*.js"))),
        "icon": (ASSETS / "icon.svg").read_text(encoding="utf-8"),
    }
    return get_env().from_string((ASSETS / "page.html").read_text(encoding="utf-8"), globals=constants)
