"""The HTML of the top bar and its menus."""

from functools import cache

import param
from markupsafe import Markup

from dashboard.paths import ASSETS
from dashboard.view import PAGES, VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.markup import joined, part, tag, typeset
from wakecore.files.scenario_file import MAX_PINS

_THEMES = {"auto": "Auto theme", "light": "Light", "dark": "Dark"}
_HELP = {
    "Start": "Drag “Thrust coefficient”, or press “Predict” to work out the whole wake from C_T and TI.",
    "Symbols": "k_w is the turbulent kinetic energy that the wake adds, and ΔI the turbulence intensity that "
    "it adds. The velocity deficit ΔU is how much slower the wind is. Lengths are in rotor diameters D, and "
    "speeds in the wind speed U_0 at the hub. Point at a control’s label to have it explained.",
    "Plots": "Drag a box to zoom, and double-click to zoom out. Tap the map to move the next turbine.",
    "Compare": "“Pin” keeps a case on the plots. “Link” shares what you see, and “Export” makes slides.",
    "Your work": "This tab keeps it through a reload or a lost connection. “File” saves it, or forgets it.",
}


class PinOptions(param.Parameterized):
    keeps_empirical = param.Boolean(False, label="Also keep its curves of the empirical models")


@cache
def layout() -> Markup:
    brand = tag("h1", Markup((ASSETS / "icon.svg").read_text(encoding="utf-8")), tag("span", "wakecore"))
    tabs = tag(
        "nav",
        *(controls.button("page", label, value=name, always=True) for name, label in PAGES.items()),
        aria_label="Pages",
    )
    menus = (_pin_menu(), _link_menu(), _file_menu(), _export_menu(), _help_menu())
    return tag("div", brand, tabs, *menus, _theme_menu(), cls="toolbar")


def _theme_menu() -> Markup:
    return tag("span", controls.select(VIEW_KEYS["theme"], "", _THEMES), cls="theme")


def _menu(label: str, *content: Markup, closes: bool = False, asks: str | None = None) -> Markup:
    """Build a popover and its button. If `asks` is given, that handler is called when it opens."""
    name = f"menu-{label.lower()}"
    panel = tag("div", *content, id=name, popover=True, data_closes=closes, cls="menu")
    opener = tag("button", label, type="button", popovertarget=name, data_name=asks, data_always=True)
    return joined([opener, panel])


def _help_menu() -> Markup:
    entries = (joined([tag("dt", topic), tag("dd", typeset(text))]) for topic, text in _HELP.items())
    return _menu(
        "Help",
        tag(
            "p",
            "A wind turbine leaves slow, turbulent air behind it: its wake. wakecore works out how much "
            "turbulence the wake adds. That turbulence shakes the next turbine.",
        ),
        _row(
            controls.button("learn", "What is a wake?", value="wake", kind="primary", always=True),
            controls.button("learn", "The equations", value="model", always=True),
            _theme_menu(),
        ),
        tag("dl", *entries),
        tag("p", "The model is that of Bastankhah et al. (2024), Journal of Fluid Mechanics.", cls="hint"),
        closes=True,
    )


def _row(*content: object) -> Markup:
    return tag("div", *content, cls="row")


def _pin_menu() -> Markup:
    name = controls.text_box("pin_name", "Name", submits="pin", autofocus=True)
    return _menu(
        "Pin",
        part("whose"),
        tag("p", f"Keep this case’s curves on the plots, to compare with. Up to {MAX_PINS} can be pinned."),
        _row(name, controls.button("pin", "Pin this case", kind="primary")),
        controls.checkbox(PinOptions.param.keeps_empirical),
        controls.error_place("pin"),
        closes=True,
    )


def _link_menu() -> Markup:
    field = tag("input", type="text", readonly=True, data_copied="link", aria_label="Link")
    return _menu(
        "Link",
        part("whose"),
        tag(
            "p",
            "The link holds the scenario, the view, the zoom, the pins and each page’s settings. "
            "It opens for anyone who can reach this server.",
        ),
        _row(field, tag("button", "Copy link", type="button", data_copy="link", cls="primary")),
        part("left_out"),
    )


def _file_menu() -> Markup:
    return _menu(
        "File",
        part("whose"),
        tag(
            "p",
            "A scenario file holds the scenario, the view, the pins and your work on every page. "
            "You can also open an exported field, to get its scenario back.",
        ),
        part("saved"),
        _row(
            tag("button", "Save scenario", type="button", data_local="save", cls="primary"),
            controls.file_picker("open", "Open scenario…", accept=".json,.csv,.nc"),
        ),
        controls.error_place("open"),
        tag("h2", "On a shared computer"),
        tag("p", "This tab keeps your pins, data, fit, ranges and progress until you close it."),
        _row(
            tag(
                "button",
                "Forget everything",
                type="button",
                data_local="forget",
                data_always=True,
                cls="danger",
            )
        ),
        closes=True,
    )


@cache
def field_buttons(in_shear: bool) -> Markup:
    fields = {"field": "The field"}
    if in_shear:
        fields = {"field": "The vertical plane", "rotor_plane": "The rotor plane"}
    return joined(
        _row(
            tag("span", typeset(f"{what}, in D and U_0"), cls="grow"),
            controls.button(name, "CSV", value="csv", aria_label=f"{what} as CSV"),
            controls.button(name, "NetCDF", value="nc", aria_label=f"{what} as NetCDF"),
        )
        for name, what in fields.items()
    )


def _export_menu() -> Markup:
    return _menu(
        "Export",
        tag("h2", "The plots on this page, as shown"),
        tag("plot-exports"),
        part("exported", "h2"),
        part("whose"),
        part("fields", cls="stack"),
        _row(
            part("python_label", "span", cls="grow"),
            tag("button", "Copy code", type="button", data_copy="python"),
        ),
        part("python", "textarea", readonly=True, rows=6, data_copied="python", aria_label="Python"),
        asks="python",
    )
