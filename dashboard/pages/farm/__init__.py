"""The Farm page: many wakes together, and how far apart turbines should stand."""

from dashboard.pages.farm.view import FarmPage
from dashboard.state import State
from dashboard.widgets.block import Block
from dashboard.widgets.markup import tag
from wakecore.farm.engine import INSTALL, has_pywake


def page(state: State) -> Block:
    state.page_state_named("farm").hides_sidebar = True
    return FarmPage(state).block if has_pywake() else _how_to_install()


def _how_to_install() -> Block:
    return Block(
        tag(
            "div",
            tag("h2", "This page needs PyWake"),
            tag("p", "It shows a whole wind farm, and how far apart its turbines should stand."),
            tag("p", "To add PyWake, run this where wakecore is installed, and start the dashboard again:"),
            tag("p", tag("code", INSTALL)),
            tag("p", "In a copy of the source, ", tag("code", "make serve"), " installs it by itself."),
            cls="card stack",
        )
    )
