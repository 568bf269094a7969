"""The HTML of the Farm page: its controls, and the places for its plots and texts."""

from markupsafe import Markup

from dashboard.pages.farm.state import FarmState
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, slot, tag


def layout(settings: FarmState) -> Markup:
    def sliders(*names: str) -> Markup:
        return joined(tag("div", controls.slider(settings.param[name]), cls=name) for name in names)

    choices = tag(
        "div",
        tag("h2", "The farm"),
        controls.segmented(settings.param.layout),
        # Shown only in a narrow window, where it opens and closes the sliders.
        tag("details", tag("summary", "Controls"), cls="drawer"),
        tag(
            "div",
            sliders("spacing", "per_row", "rows"),
            tag("h2", "The wind"),
            part("winds", cls="row hint"),
            sliders("direction", "speed", "ti"),
            tag("h2", "Fatigue"),
            sliders("wohler"),
            cls="sliders",
        ),
        cls="card choices",
    )
    tables = [
        controls.button(f"{name}_csv", f"{name.capitalize()} as CSV") for name in ("turbines", "spacing")
    ]
    results = tag(
        "div",
        tag(
            "div",
            part("answer", "p", role="status"),
            part("status", cls="row", role="status"),
            cls="card headline",
        ),
        tag(
            "div",
            slot("map"),
            slot("power"),
            slot("intensity"),
            part("about_farm", "p", cls="hint"),
            cls="card here",
        ),
        tag(
            "div",
            tag(
                "div",
                tag("h2", "How far apart should they stand?"),
                part("curves_status", cls="row grow", role="status"),
                *tables,
                cls="row",
            ),
            slot("yield"),
            slot("fatigue"),
            part("about_spacing", "p", cls="hint"),
            cls="card apart",
        ),
        cls="stack results",
    )
    return tag("div", tag("div", choices, part("model"), cls="beside"), results, cls="farm")
