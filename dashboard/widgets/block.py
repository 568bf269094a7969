"""Block, the one Panel component that pages are made of: HTML with the browser's native controls.

Panel's own widgets wait 50 ms before each event, queue the events of a drag, and lay out every plot again
when a text changes. A block does none of that. Its browser half starts in assets/scripts/panel.js.

Pages need no special cases for typing, because the browser keeps these rules for all blocks together:

- Actions reach the server one at a time, in the order in which the user made them.
- A part is patched in place. A box that has the focus or uncommitted text is never rewritten.
- A handler refuses a value by raising InputError. The text then stays in its box, beside the error.
- A button first commits what is typed, and does nothing while a box on the screen shows a refused value.
  See `controls.button` for the exceptions.
"""

import logging
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import param
from markupsafe import Markup, escape
from panel.custom import Children, JSComponent
from panel.io.state import set_curdoc

from dashboard.paths import ASSETS, concatenated, module_script
from dashboard.server.turns import on_this_page
from dashboard.widgets.uploads import Upload, UploadReceiver
from dashboard.widgets.values import names_of, text_of, value_of
from wakecore.errors import WakecoreError

_log = logging.getLogger(__name__)


class Input(NamedTuple):
    """What a user did with the control called `name`.

    `value` is the checked value if the control stands for a parameter, and otherwise its text. `dragging` is
    true for each step of a slider that has not been released yet.
    """

    name: str
    value: Any
    dragging: bool = False


def explained(error: Exception) -> str:
    """Return the message that the user should see for an error. An unexpected error is also logged."""
    if isinstance(error, WakecoreError):
        return str(error)
    _log.error("Unexpected error", exc_info=error)
    return f"that failed unexpectedly ({type(error).__name__}); the server's log has the details"


class Block(JSComponent):
    """HTML built with `markup` and `controls`, whose controls call handlers on the server.

    The HTML may contain parts (`markup.part`), which `show` fills with more HTML, and slots (`markup.slot`),
    which each hold a plot or another block. An error in a handler shows under the control that caused it, or
    at the foot of the window if that control has no `controls.error_place`.
    """

    html = param.String()
    parts = param.Dict(default={}, doc="The HTML of each part, by name.")
    values = param.Dict(default={}, doc="The value that each control shows, by name.")
    disabled = param.Dict(default={}, doc="The reason why a control is disabled, by name.")
    busy = param.Boolean(doc="True while a job applies what was typed. This block's buttons wait for it.")
    page = param.Dict(default={}, doc="The address bar's query, and data attributes of the whole page.")
    fonts = param.Dict(default={}, doc="The bytes of each font that only this block needs, by family.")
    slot_names = param.List(item_type=str)
    slotted = Children()

    # A parameter's default is sent once for each document, whereas `_esm` is sent again for every block.
    script = param.String(module_script(ASSETS / "scripts", "panel.js"))
    sheet = param.String(concatenated(ASSETS.glob("*.css"), first="style.css"))

    _esm = """let loading
    export const initialize = ({model}) => { loading ??= Function("return " + model.script)() }
    export const render = async (context) => (await loading).render(context)"""
    _render_policy = "manual"  # or Panel would draw the whole block again whenever a slot changes

    def __init__(self, *html: Markup, slots: Mapping[str, Any] | None = None, fill: bool = False) -> None:
        """`slots` gives the content of each slot. `fill` makes the block as tall as its own slot."""
        slots = slots or {}
        super().__init__(
            html=str(Markup().join(html)),
            slot_names=list(slots),
            slotted=[pn.panel(viewable) for viewable in slots.values()],
            sizing_mode="stretch_both" if fill else "stretch_width",
            margin=0,
        )
        self._handlers: dict[str, Callable[[Input], object]] = {}
        self._parameters: dict[str, param.Parameter] = {}
        self._receivers: dict[str, UploadReceiver] = {}

    def bind(
        self, owner: param.Parameterized, *names: str, prefix: str = "", throttled: bool = False
    ) -> None:
        """Keep the controls of the named parameters, or of all, equal to their values in `owner`.

        `prefix` goes before the controls' names, to tell several owners apart. With `throttled`, a slider
        sets its parameter only when it is released.
        """

        def assign(name: str, moved: Input) -> None:
            if not (throttled and moved.dragging):
                setattr(owner, name, moved.value)

        def show(*_: object) -> None:
            self.set_values({prefix + name: getattr(owner, name) for name in names})

        names = names or tuple(names_of(owner))
        for name in names:
            self.on(owner.param[name], do=partial(assign, name), prefix=prefix)
        owner.param.watch(show, list(names))
        show()

    def on(self, *controls: str | param.Parameter, do: Callable[[Input], object], prefix: str = "") -> None:
        """Call `do` when the user acts on one of these controls.

        A control is given by its name, or by its parameter, against which the value is then checked.
        """
        for control in controls:
            if isinstance(control, str):
                self._handlers[prefix + control] = do
            else:
                self._handlers[prefix + control.name] = do
                self._parameters[prefix + control.name] = control

    def on_upload(self, name: str, *, do: Callable[[list[Upload]], object], max_bytes: int) -> None:
        """Call `do` with the files that the user chooses in the file picker of this name."""
        self._receivers[name] = UploadReceiver(do, max_bytes)

    def show(self, **parts: object) -> None:
        """Set the content of the named parts. Anything but Markup is escaped, and so shows as text."""
        self._merge("parts", {name: str(escape(content)) for name, content in parts.items()})

    def set_values(self, values: Mapping[str, object]) -> None:
        """Set the values that the named controls show. Controls that use `bind` need no call of this."""
        menus = {
            name: text_of(parameter, value)
            for name, value in values.items()
            if isinstance(parameter := self._parameters.get(name), param.Selector)
        }
        self._merge("values", {**values, **menus})

    def set_page(self, **attributes: str) -> None:
        """Set entries of `page`, which the scripts in assets/page read from the top bar's block."""
        self._merge("page", attributes)

    def place(self, **slots: Any) -> None:
        """Put other plots or blocks into the named slots. This is far slower than `show`."""
        placed = dict(zip(self.slot_names, self.slotted, strict=True)) | slots
        self.param.update(slot_names=list(placed), slotted=[pn.panel(child) for child in placed.values()])

    def download(self, name: str, content: bytes) -> None:
        """Have the browser save `content` as a file of this name."""
        self._send_msg({"download": name, "content": content})

    def notify(self, text: str, kind: str = "info") -> None:
        """Show a message at the foot of the window.

        An "info" goes after a few seconds, a "busy" with the download that it announces, and an "error" with
        the user's next action. Each also gives way to the next message. A "warning" stays until dismissed.
        """
        self._send_msg({"notify": text, "kind": kind})

    def send(self, **message: object) -> None:
        """Send a message to a script that listens to this block, as assets/page does to the top bar."""
        self._send_msg(message)

    def receive(self, name: str, value: Any = "", *, dragging: bool = False) -> None:
        """Check the value of a control, and call its handler. Tests call this to act as the user."""
        parameter = self._parameters.get(name)
        if parameter is None:
            value = str(value)
        elif not (isinstance(parameter, param.Boolean) and isinstance(value, bool)):
            value = value_of(parameter, str(value), parameter.label)
        self._handlers[name](Input(name, value, dragging))

    @property
    def _linked_properties(self) -> tuple[str, ...]:
        return ()  # the browser sends only messages, and never sets a parameter

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        # Panel looks for nested data models in every plot below, at every update. A block nests none.
        if f"__ref:{ref}" not in props.tags:
            props.tags.append(f"__ref:{ref}")

    def _server_event(self, doc: Any, event: Any) -> None:
        # Never in Panel's thread pool, where it would race with jobs, and without its busy indicator.
        with set_curdoc(doc):
            if getattr(event, "data", {}).get("pressed"):
                # Buttons take turns, so that a class that presses one together holds up nobody's slider.
                on_this_page()(partial(self._process_event, event))
            else:
                self._process_event(event)

    def _merge(self, parameter: str, changes: Mapping[str, object]) -> None:
        merged = getattr(self, parameter) | dict(changes)
        if merged != getattr(self, parameter):
            # Write to the Bokeh models directly, since Panel's own update takes as long as a solve.
            with param.discard_events(self):
                setattr(self, parameter, merged)
            for model, _ in self._models.values():
                setattr(model.data, parameter, merged)

    def _handle_msg(self, data: dict[str, Any]) -> None:
        if "ping" in data:
            self.send(pong=True)
            return
        # One hold makes all that follows a single message, and so a single repaint.
        with pn.io.hold():
            error = ""
            try:
                if "chunk" in data:
                    self._receivers[data["name"]].receive(data)
                else:
                    self.receive(data["name"], data["value"], dragging=bool(data.get("dragging")))
            except Exception as cause:
                error = explained(cause)
            self._send_msg({"done": data.get("name"), "error": error})
