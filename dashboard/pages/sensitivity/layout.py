"""The HTML of the Sensitivity page, and of the pane of each kind of study."""

from collections.abc import Iterable

from markupsafe import Markup

from dashboard.view import VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.markup import part, slot, tag
from wakecore.studies.quantities import QUANTITIES

_STUDIES = {
    "sweep": "Sweep one",
    "grid": "Sweep two",
    "local": "Local sensitivity",
    "sobol": "Sobol and uncertainty",
}


def page_html() -> Markup:
    # A menu cannot typeset k_w.
    quantities = {name: quantity.label for name, quantity in QUANTITIES.items()}
    quantities |= {"peak_kw": "Peak added turbulence", "point_kw": "Added turbulence at the point"}
    top = tag(
        "div",
        controls.segmented(VIEW_KEYS["study"], "Study", _STUDIES),
        controls.select(VIEW_KEYS["quantity"], "Quantity", quantities),
        *(tag("div", controls.number(VIEW_KEYS[name]), cls=name) for name in ("station", "radius")),
        cls="card row top",
    )
    return tag("div", top, *map(slot, _STUDIES), cls="sensitivity stack")


def pane_html(kind: str, plots: Iterable[str]) -> Markup:
    running = tag(
        "div",
        controls.button("run", "Run", kind="primary"),
        controls.button("stop", "Stop", always=True),
        part("progress", cls="row progress hint", role="status"),
        cls="row",
    )
    form = tag("div", part("form", cls="form"), running, part("status", role="alert"), cls="card ask")
    results = tag(
        "div",
        tag("div", part("finding", "p", role="status"), part("credit", "p", cls="hint")),
        part("warnings"),
        tag("div", *map(slot, plots), cls="figures"),
        part("band", "p", cls="note info"),
        part("notes", "ul", cls="hint"),
        part("summary"),
        part("exports"),
        cls="card stack results",
    )
    return tag("div", form, part("drawn", hidden=True), results, cls=f"study {kind} stack")
