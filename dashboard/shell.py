"""One browser's page: the top bar, the sidebar, and the pages, which are built when first opened."""

from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module

import panel as pn
from bokeh.core.templates import get_env
from bokeh.document import Document
from jinja2 import Template
from markupsafe import Markup

from dashboard.paths import ASSETS, concatenated, module_script
from dashboard.persistence.browser_storage import BrowserStorage
from dashboard.persistence.link import open_link
from dashboard.sidebar import Sidebar
from dashboard.toolbar import Toolbar
from dashboard.view import PAGES
from dashboard.widgets.block import Block
from dashboard.widgets.markup import slot


class Shell:
    def __init__(self, arguments: Mapping[str, Sequence[str]]) -> None:
        link = open_link(arguments)
        self.state = link.state
        self.state.tabbed = True
        self.toolbar, self.sidebar = Toolbar(self.state), Sidebar(self.state)
        self.storage = BrowserStorage(link, self.toolbar.block)
        self.pages = {name: Block(slot("page")) for name in PAGES}
        self._built: set[str] = set()
        self.state.follow(self._build_open_page)

    def serve(self, document: Document) -> None:
        roots = {**self.pages, "toolbar": self.toolbar.block, "sidebar": self.sidebar.block}
        # While it is frozen, the document collects its models once, and not once for each root.
        with pn.config.set(browser_info=False), document.models.freeze():
            for name, block in roots.items():
                block.server_doc(document, title="wakecore: wake-added turbulence", location=False)
                document.roots[-1].name = name
        document.template = _template()
        # A new session would not know this page's plots, so the page's own script reconnects.
        document.config.update(reconnect_session=False, notify_connection_status=False)

    def _build_open_page(self) -> None:
        name = self.state.view.page
        if name in self._built:
            return
        self._built.add(name)  # first, since a page may change the state while it is being built
        try:
            self.pages[name].place(page=import_module(f"dashboard.pages.{name}").page(self.state))
        except Exception:
            self._built.remove(name)
            raise


@cache
def _template() -> Template:
    """Return the template of the page's HTML. It is the same for all links, so a server renders it once."""
    constants = {
        "pages": PAGES,
        "style": Markup(concatenated([ASSETS / "style.css", *ASSETS.glob("page/*.css")], first="style.css")),
        "script": Markup(module_script(ASSETS / "page", "main.js")),
        "icon": (ASSETS / "icon.svg").read_text(encoding="utf-8"),
    }
    return get_env().from_string((ASSETS / "page.html").read_text(encoding="utf-8"), globals=constants)
