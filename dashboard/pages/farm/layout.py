"""The HTML of the Farm page: its controls, and the places for its plots and texts."""

from markupsafe import Markup

from dashboard.pages.farm.state import FarmState
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, slot, tag


def layout(settings: FarmState) -> Markup:
    beside = tag("div", _choices(settings), part("model"), cls="beside")
    results = tag("div", *_in_this_wind(), _spacing(settings), _speeds(settings), cls="stack results")
    return tag("div", beside, results, cls="farm")


def _choices(settings: FarmState) -> Markup:
    def fields(*names: str) -> Markup:
        return joined(tag("div", controls.control(settings.param[name]), cls=name) for name in names)

    return tag(
        "div",
        tag("h2", "The farm"),
        controls.segmented(settings.param.layout),
        # Shown only in a narrow window, where it opens and closes the sliders.
        tag("details", tag("summary", "Controls"), cls="drawer"),
        tag(
            "div",
            fields("turbine", "spacing", "per_row", "rows"),
            tag("h2", "This wind"),
            part("winds", cls="row hint"),
            fields("direction", "speed", "ti"),
            tag("h2", "All winds"),
            fields("rose", "wohler"),
            cls="sliders",
        ),
        cls="card choices",
    )


def _in_this_wind() -> list[Markup]:
    headline = tag(
        "div",
        tag("div", part("answer", "p"), part("turbulence", "p", cls="hint"), role="status"),
        part("status", cls="row status", role="status"),
        cls="card headline",
    )
    plots = tag(
        "div",
        slot("map"),
        slot("power"),
        slot("intensity"),
        part("about_measurements", "p", cls="hint"),
        _details("about_farm", controls.button("farm_csv", "Turbines as CSV")),
        part("map_shape", hidden=True),
        cls="card here",
    )
    return [headline, plots]


def _spacing(settings: FarmState) -> Markup:
    search = tag(
        "div",
        controls.number(settings.param.wanted_power),
        controls.number(settings.param.wanted_turbulence),
        controls.button("find", "Find the spacing"),
        part("search_status", cls="row status", role="status"),
        cls="row search",
    )
    return tag(
        "div",
        _heading("How far apart should they stand?", "curves_status"),
        tag("div", search, controls.error_place("find"), part("found", role="status")),
        slot("yield"),
        slot("fatigue"),
        part("widest", "p"),
        _details("about_spacing", controls.button("curves_csv", "Spacing as CSV")),
        cls="card apart",
    )


def _speeds(settings: FarmState) -> Markup:
    return tag(
        "div",
        _heading("Does the turbulence stay within a turbine class?", "speeds_status"),
        tag(
            "div", part("finding", "p", role="status"), controls.slider(settings.param.i_ref), cls="row site"
        ),
        slot("speeds"),
        part("cautions", "p", cls="hint"),
        _details("about_speeds", controls.button("speeds_csv", "Speeds as CSV")),
        cls="card classes",
    )


def _heading(question: str, status: str) -> Markup:
    return tag(
        "div", tag("h2", question), part(status, cls="row grow status", role="status"), cls="row heading"
    )


def _details(name: str, download: Markup) -> Markup:
    method = tag("details", tag("summary", "How this is calculated"), part(name, "p"), cls="hint grow")
    return tag("div", method, download, cls="row method")
