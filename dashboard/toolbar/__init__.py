"""The top bar: the page tabs and the menus. It also keeps the address bar up to date."""

from urllib.parse import parse_qsl

from dashboard.persistence import serialiser
from dashboard.persistence.file import file_of, open_file
from dashboard.persistence.link import link_of
from dashboard.state import State
from dashboard.toolbar.exports import ExportMenu
from dashboard.toolbar.layout import PinOptions, layout
from dashboard.toolbar.pin_names import suggested_name
from dashboard.view import View
from dashboard.widgets.binding import bind_state
from dashboard.widgets.block import Block, Input
from dashboard.widgets.markup import note
from dashboard.widgets.uploads import Upload
from wakecore import ScenarioFile
from wakecore.files.scenario_file import MAX_FILE_BYTES
from wakecore.studies.notes import list_all

# What the menus say of their case on a page that hides the sidebar.
_WITHOUT_SIDEBAR = {
    "data": "The scenario here is that of Explore, or your fit once you have made one.",
    "learn": "This holds the scenario of Explore, not the lesson’s sliders. "
    "“Open this case in Explore”, at the lesson’s end, takes them there.",
    "farm": "Pins and the field are of Explore’s single wake. Links and scenario files also hold the farm.",
}


class Toolbar:
    def __init__(self, state: State) -> None:
        self._state, self._pin_options = state, PinOptions()
        self.block = block = Block(layout())
        self.exports = ExportMenu(state, block)
        bind_state(block, state, "page", "theme")
        block.bind(self._pin_options)
        block.on("learn", do=lambda chosen: state.set_view(page="learn", lesson=chosen.value))
        block.on("travel", do=self._follow_history)
        block.on("pin", do=self._pin)
        block.on("save", do=lambda _: self._save())
        block.on_upload("open", do=self._open, max_bytes=MAX_FILE_BYTES)
        state.follow_all(self._show)

    def _show(self) -> None:
        state, view, page = self._state, self._state.view, self._state.open_page
        if state.dragging:  # browsers limit how often the address may change
            return
        query, left_out = link_of(state)
        own_case = page.case_called if page.case else ""
        self.block.set_page(
            query=query,
            page=view.page,
            lesson=view.lesson,
            theme=view.theme,
            sidebar="hidden" if page.hides_sidebar else "shown",
            exported=own_case,
        )
        self.block.set_values({"pin_name": suggested_name(state)})
        not_linked = f"A link leaves out {list_all(left_out)}. To share all, save a scenario file."
        not_saved = f"The file gets {own_case} in place of the sidebar’s case. To save that case too, pin it."
        self.block.show(
            left_out=note(not_linked, "warning") if left_out else "",
            whose=note(_WITHOUT_SIDEBAR[view.page], "warning") if page.hides_sidebar else "",
            saved=note(not_saved) if own_case else "",
            exported=own_case or "The sidebar’s case",
        )
        self.exports.show()

    def _follow_history(self, entry: Input) -> None:
        """Open the page and lesson that the browser's Back or Forward has reached. No work is undone."""
        state, place = self._state, {"page": View.page, "lesson": View.lesson}
        texts = {key: text for key, text in parse_qsl(entry.value) if key in place}
        reached, _ = serialiser.read(state, state.cases, texts, serialiser.Medium.LINK)
        state.set_view(**place | reached.values)

    def _pin(self, typed: Input) -> None:
        name = typed.value or suggested_name(self._state)
        self._state.pin(name, keeps_empirical=self._pin_options.keeps_empirical)

    def _save(self) -> None:
        content, left_out = file_of(self._state)
        self.block.download("scenario.json", content)
        if left_out:
            self._state.warn(f"The file was saved without {list_all(left_out)}, which it cannot hold.")

    def _open(self, files: list[Upload]) -> None:
        (file,) = files
        replaced, faults = open_file(self._state, ScenarioFile.from_bytes(file.content, file.name))
        self.block.notify(
            f"Opened {file.name}" + (f", which replaced {list_all(replaced)}." if replaced else ".")
        )
        self._state.warn(*faults)
