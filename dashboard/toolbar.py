"""The top bar: pages, pins, the link, files and the theme. It also keeps the address bar."""

from functools import cache, partial
from urllib.parse import parse_qs

import param
from markupsafe import Markup

from dashboard.paths import ASSETS
from dashboard.persistence.file import file_of, open_file
from dashboard.persistence.link import link_of, read_link
from dashboard.persistence.serialiser import listed
from dashboard.server.jobs import Job, preload, start_download
from dashboard.sidebar import preset_of
from dashboard.state import State
from dashboard.view import PAGES, VIEW_KEYS
from dashboard.widgets import controls
from dashboard.widgets.binding import bind_view
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import joined, note, part, tag, typeset
from dashboard.widgets.uploads import Upload
from wakecore import Scenario, ScenarioFile
from wakecore.files import export
from wakecore.files.scenario_file import MAX_FILE_BYTES, MAX_PIN_NAME, MAX_PINS
from wakecore.files.sheared_export import sheared_bytes
from wakecore.measured import PUBLIC_SETS
from wakecore.plots.core.captions import choice_label
from wakecore.scenario import PARAMETERS, unused_parameters
from wakecore.scenario.presets import PRESETS

_THEMES = {"auto": "Auto theme", "light": "Light", "dark": "Dark"}

_WITHOUT_SIDEBAR = {
    "data": "The scenario here is that of Explore, or your fit once you have made one.",
    "learn": "This holds the scenario of Explore, not the lesson’s sliders. "
    "“Open this case in Explore”, at the lesson’s end, takes them there.",
    "farm": "Pins and the field are of Explore’s single wake. Links and scenario files also hold the farm.",
}
_HELP = {
    "Start": "Drag “Thrust coefficient”, or press “Predict” to work out the whole wake from C_T and TI.",
    "Symbols": "k_w is the turbulent kinetic energy that the wake adds, and ΔI the turbulence intensity that "
    "it adds. The velocity deficit ΔU is how much slower the wind is. Lengths are in rotor diameters D, and "
    "speeds in the wind speed U_0 at the hub. Point at a control’s label to have it explained.",
    "Plots": "Drag a box to zoom, and double-click to zoom out. Tap the map to move the next turbine.",
    "Compare": "“Pin” keeps a case on the plots. “Link” shares what you see, and “Export” makes slides.",
    "Your work": "This tab keeps it through a reload or a lost connection. “File” saves it, or forgets it.",
}


class _PinOptions(param.Parameterized):
    keeps_empirical = param.Boolean(False, label="Also keep its curves of the empirical models")


class Toolbar:
    def __init__(self, state: State) -> None:
        self._state = state
        self.export = Job()
        self.block = block = Block(_layout())
        bind_view(block, state, "page", "theme")
        block.on("learn", do=lambda chosen: state.set_view(page="learn", lesson=chosen.value))
        block.on("travel", do=self._travel)
        self._pin_options = _PinOptions()
        block.bind(self._pin_options)
        block.on("pin", do=self._pin)
        block.on("python", do=self._open_export_menu)
        block.on("field", "rotor_plane", do=self._export_field)
        block.on("save", do=lambda _: self._save())
        block.on_upload("open", do=self._open, max_bytes=MAX_FILE_BYTES)
        state.follow_all(self._show)

    def _travel(self, entry: Input) -> None:
        """Open the page and lesson that the browser's Back or Forward has reached. No work is undone."""
        arguments = parse_qs(entry.value)
        view = read_link({key: arguments[key] for key in ("page", "lesson") if key in arguments}).view
        self._state.set_view(page=view.page, lesson=view.lesson)

    def _show(self) -> None:
        state, view = self._state, self._state.view
        if state.dragging:  # browsers limit how often the address may change
            return
        sidebar = "hidden" if view.page in state.full_width else "shown"
        query, left_out = link_of(state)
        page = state.page_states.get(view.page)
        exported = page.case_called if page and page.case else ""
        self.block.set_page(
            query=query,
            page=view.page,
            lesson=view.lesson,
            theme=view.theme,
            sidebar=sidebar,
            exported=exported,
        )
        self.block.set_values({"pin_name": self._suggested_name()})
        not_linked = left_out and f"A link leaves out {listed(left_out)}. To share all, save a scenario file."
        not_saved = f"The file gets {exported} in place of the sidebar’s case. To save that case too, pin it."
        self.block.show(
            left_out=note(not_linked, "warning") if not_linked else "",
            python="",  # written when its menu opens, and not at every step
            whose=note(_WITHOUT_SIDEBAR[view.page], "warning") if sidebar == "hidden" else "",
            saved=note(not_saved) if exported else "",
            exported=exported or "The sidebar’s case",
            fields=_field_buttons(state.in_shear),
        )

    def _pin(self, typed: Input) -> None:
        name = typed.value or self._suggested_name()
        self._state.pin(name, keeps_empirical=self._pin_options.keeps_empirical)

    def _suggested_name(self) -> str:
        """Suggest a name for the next pin: its changes, if that is short and unused, or else a number."""
        names = [
            *_names_for(self._state.scenario, self._state.in_shear),
            *(f"Case {count}" for count in range(1, MAX_PINS + 2)),
        ]
        return next(
            name for name in names if len(name) <= MAX_PIN_NAME and name not in dict(self._state.pins)
        )

    def _save(self) -> None:
        content, left_out = file_of(self._state)
        self.block.download("scenario.json", content)
        if left_out:
            self._state.warn(f"The file was saved without {listed(left_out)}, which it cannot hold.")

    def _open(self, files: list[Upload]) -> None:
        (file,) = files
        replaced, faults = open_file(self._state, ScenarioFile.from_bytes(file.content, file.name))
        self.block.notify(f"Opened {file.name}" + (f", which replaced {replaced}." if replaced else "."))
        self._state.warn(*faults)

    def _open_export_menu(self, _: Input) -> None:
        page = self._state.page_states.get(self._state.view.page)
        if page and page.python:
            label, write = page.python
            self.block.show(python_label=label, python=write())
        else:
            lines = export.python_lines(self._state.exported_case().scenario, in_shear=self._state.in_shear)
            self.block.show(python_label="Python code that solves it", python=lines)
        preload("wakecore.plots.core.render.slide")

    def _export_field(self, chosen: Input) -> None:
        suffix = export.checked_output(f"wake.{chosen.value}")
        scenario, view = self._state.exported_case().scenario, self._state.view
        if not self._state.in_shear:
            name, write = "wake", partial(_field_bytes, scenario, suffix, view.models)
        elif chosen.name == "rotor_plane":
            name, write = "wake-rotor-plane", partial(_plane_bytes, scenario, suffix, view.station)
        else:
            name, write = "wake-vertical-plane", partial(_plane_bytes, scenario, suffix)
        self.export = Job()  # a new one, so that a second export does not cancel the first
        start_download(self.export, self.block, name + suffix, lambda _: write())


def _field_bytes(scenario: Scenario, suffix: str, models: list[str]) -> bytes:
    return export.field_bytes(scenario.solve(), suffix, models)


def _plane_bytes(scenario: Scenario, suffix: str, station: float | None = None) -> bytes:
    """The sheared wake's vertical plane through the hub, or its cross-section at a station."""
    sheared = scenario.solve().in_shear()
    if station is None:
        return sheared_bytes(sheared, suffix)
    return sheared_bytes(sheared, suffix, x=[station], y=sheared.y)


def _names_for(scenario: Scenario, in_shear: bool) -> list[str]:
    """Names that say in words how a scenario differs from the default, the most informative first."""
    if preset := preset_of(scenario):
        return [PRESETS[preset].label]
    unused, changes = unused_parameters(scenario, in_shear=in_shear), scenario.changes()
    kind = ["predicted"] if changes.pop("closure", None) else []
    if deficit := scenario.measured_deficit:
        kind = [PUBLIC_SETS[deficit.name].title if deficit.name in PUBLIC_SETS else "measured wake"]
    values = [
        choice_label(value) if isinstance(value, str) else f"{PARAMETERS[name].label.lower()} {value:.3g}"
        for name, value in changes.items()
        if name not in unused
    ]
    words = [[*kind, *values], [*kind, *values[:1], "and more"] if len(values) > 1 else [], kind]
    return [text[0].upper() + text[1:] for text in map(", ".join, [kind] if deficit else words) if text]


@cache
def _layout() -> Markup:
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
        controls.checkbox(_PinOptions.param.keeps_empirical),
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
def _field_buttons(in_shear: bool) -> Markup:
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
