"""The HTML of the Explore page. The style sheet shows one of the two views, and the fold while it is open."""

from functools import cache

from markupsafe import Markup

from dashboard.pages.explore import intro
from dashboard.view import VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, slot, tag
from wakecore.results.models import OVERLAYS

ABOVE = ("map", "deficit", "turbulence")
FOLDED = ("station", "peak", "inputs")
SIDE = ("side", "speed", "vertical", "rotor")
SETTINGS = ("seen_from", "station", "more", "turbulence", "units", "diameter", "wind_speed", "scale", "lock")

_ZOOM_HELP = "Drag a box over a plot to zoom, or use Ctrl and the wheel. A double click also resets it."
_LOCK_HELP = "Keep every scale as it is now, so that a change shows at its true size."
_MORE_HINT = "one station, the peak along x with its error band, and the equation’s inputs"
UNZOOM = controls.button("unzoom", "Reset zoom", kind="quiet", always=True, title=_ZOOM_HELP)
SI_CONTROLS = joined(controls.number(VIEW_KEYS[name]) for name in ("diameter", "wind_speed"))
MAP_CONTROLS = joined([part("peak", "span", cls="hint peak"), part("menu", cls="map-menu")])


@cache
def layout() -> Markup:
    *beside, rotor = map(slot, SIDE)
    front = tag("div", rotor, part("tips"), cls="front")
    first_screen = tag(
        "div",
        intro.layout(),
        _bar(),
        tag("div", *map(slot, ABOVE), cls="card wide from-above"),
        tag("div", *beside, front, cls="card wide from-side"),
        cls="first-screen",
    )
    opener = controls.checkbox(
        VIEW_KEYS["more"], "More plots and numbers", tag("span", _MORE_HINT, cls="hint")
    )
    more = tag("div", part("peaks"), tag("div", *map(slot, FOLDED), cls="small"), cls="card more from-above")
    return tag(
        "div",
        first_screen,
        part("pins", "ul", cls="card pins", aria_label="Pinned cases"),
        tag("div", opener, cls="opener from-above"),
        more,
        cls="explore stack",
    )


def _bar() -> Markup:
    views = {"above": "From above", "side": "From the side"}
    view = tag(
        "div",
        controls.segmented(VIEW_KEYS["seen_from"], options=views),
        part("station", cls="station"),
        part("unzoom"),
        cls="row view",
    )
    numbers = tag("div", part("readout", "p", cls="readout"), part("band", "p", cls="hint"), cls="numbers")
    results = tag("div", numbers, part("measurements", cls="from-side"), cls="row results")
    return tag("div", view, _options(), results, cls="card bar")


def _options() -> Markup:
    def choice(name: str, options: dict[str, str], *more: Markup) -> Markup:
        label = tag("span", VIEW_KEYS[name].label, cls="hint", aria_hidden="true")
        return tag("div", label, controls.segmented(VIEW_KEYS[name], options=options), *more, cls="row")

    scales = {"all": "Automatic", "linear": "Linear", "model": "Fit this model"}
    overlays = (controls.checkbox(VIEW_KEYS[name]) for name in OVERLAYS)
    content = tag(
        "div",
        choice("turbulence", {"kw": "Energy k_w", "intensity": "Intensity ΔI"}),
        choice("scale", scales, controls.checkbox(VIEW_KEYS["lock"], title=_LOCK_HELP)),
        choice("units", {"normalised": "D and U_0", "si": "SI"}, part("scales", cls="row")),
        tag("div", tag("span", "Empirical models", cls="hint"), *overlays, cls="row overlays"),
        cls="row",
    )
    return tag("details", tag("summary", part("options", "span")), content, cls="options")
