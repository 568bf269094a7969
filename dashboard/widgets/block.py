"""The one component that pages are made of: HTML with native controls, parts that change, and slots.

Panel's own widgets wait 50 ms before each event, queue the events of a drag, and lay out every plot again
when a text changes. A block does none of that. Its browser half is in assets/scripts.
"""

import base64
import logging
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import param
from markupsafe import Markup, escape
from panel.custom import Children, JSComponent
from panel.io.state import set_curdoc

from dashboard.paths import ASSETS, concatenated
from dashboard.widgets.values import names_of, text_of, value_of
from wakecore.errors import InputError, WakecoreError

_log = logging.getLogger(__name__)


class Input(NamedTuple):
    """What a user did. `value` is a parameter's new value, or else the text of a button, menu or box."""

    name: str
    value: Any
    dragging: bool = False


class Upload(NamedTuple):
    name: str
    content: bytes


def explained(error: Exception) -> str:
    """What to tell the user about an error."""
    if isinstance(error, WakecoreError):
        return str(error)
    _log.error("Unexpected error", exc_info=error)
    return f"that failed unexpectedly ({type(error).__name__}); the server's log has the details"


class Block(JSComponent):
    """HTML from `markup` and `controls`, with a viewable for each of its slots.

    An error in a handler shows under the control that caused it, or else at the foot of the window.
    """

    html = param.String()
    parts = param.Dict(default={})
    values = param.Dict(default={}, doc="What each control shows.")
    disabled = param.Dict(default={}, doc="The reason, for each control that is out of use.")
    busy = param.Boolean(
        doc="True while a job applies what was typed. Presses of buttons wait until it ends."
    )
    page = param.Dict(default={}, doc="The address bar's query, and data attributes of the whole page.")
    fonts = param.Dict(default={}, doc="The bytes of each font that only this block needs, by family.")
    slot_names = param.List(item_type=str)
    slotted = Children()

    # A default travels once for each document, where `_esm` is sent and compiled anew for every block.
    script = param.String(concatenated(ASSETS.glob("scripts/*.js")))
    sheet = param.String(concatenated(ASSETS.glob("*.css"), first="style.css"))

    _esm = """let draw
    export const render = (it) => (draw ??= Function(it.model.script + ";return renderBlock")())(it)"""

    def __init__(self, *html: Markup, slots: Mapping[str, Any] | None = None, fill: bool = False) -> None:
        """`fill` makes the block as tall as the slot that it is in."""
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
        self._receivers: dict[str, tuple[Callable[[list[Upload]], object], int]] = {}
        self._arriving: list[tuple[str, bytearray]] = []

    def bind(
        self, owner: param.Parameterized, *names: str, prefix: str = "", throttled: bool = False
    ) -> None:
        """Tie the controls of these parameters, or of all, to their owner, both ways.

        `prefix` tells the controls of several owners apart. With `throttled`, a slider acts on its release.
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
        """Hear buttons by their names, or controls by their parameters, whose values arrive checked."""
        for control in controls:
            if isinstance(control, str):
                self._handlers[prefix + control] = do
            else:
                self._handlers[prefix + control.name] = do
                self._parameters[prefix + control.name] = control

    def on_upload(self, name: str, *, do: Callable[[list[Upload]], object], max_bytes: int) -> None:
        self._receivers[name] = do, max_bytes

    def show(self, **parts: object) -> None:
        """Fill parts. Anything but Markup shows as text."""
        self._merge("parts", {name: str(escape(content)) for name, content in parts.items()})

    def set_values(self, values: Mapping[str, object]) -> None:
        """What controls show. `bind` does this by itself."""
        menus = {
            name: text_of(parameter, value)
            for name, value in values.items()
            if isinstance(parameter := self._parameters.get(name), param.Selector)
        }
        self._merge("values", {**values, **menus})

    def set_page(self, **attributes: str) -> None:
        self._merge("page", attributes)

    def place(self, **slots: Any) -> None:
        """Put other viewables into slots. All of this block's slots are drawn again, so it is slow."""
        placed = dict(zip(self.slot_names, self.slotted, strict=True)) | slots
        self.param.update(slot_names=list(placed), slotted=[pn.panel(child) for child in placed.values()])

    def download(self, name: str, content: bytes) -> None:
        self._send_msg({"download": name, "content": content})

    def notify(self, text: str, kind: str = "info") -> None:
        """A message at the foot of the window. An "info" goes by itself, a "busy" one with the download
        that it announces, and a "warning" or an "error" stays."""
        self._send_msg({"tell": text, "kind": kind})

    def send(self, **message: object) -> None:
        """A message for a script that has heard of this block, as the page's own has of the top bar."""
        self._send_msg(message)

    def receive(self, name: str, value: Any = "", *, dragging: bool = False) -> None:
        """Act as if the user had set this control: to a text or a number, or a checkbox to True or False."""
        parameter = self._parameters.get(name)
        if parameter is None:
            value = str(value)
        elif not (isinstance(parameter, param.Boolean) and isinstance(value, bool)):
            value = value_of(parameter, str(value), parameter.label)
        self._handlers[name](Input(name, value, dragging))

    @property
    def _linked_properties(self) -> tuple[str, ...]:
        return ()  # the browser speaks only in messages

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        # Panel looks for nested data models in every plot below, at every update. A block nests none.
        if f"__ref:{ref}" not in props.tags:
            props.tags.append(f"__ref:{ref}")

    def _server_event(self, doc: Any, event: Any) -> None:
        # Never in Panel's thread pool, where it would race with jobs, and without its busy indicator.
        with set_curdoc(doc):
            self._process_event(event)

    def _merge(self, parameter: str, changes: Mapping[str, object]) -> None:
        merged = getattr(self, parameter) | dict(changes)
        if merged != getattr(self, parameter):
            # Straight to the models: Panel's own route takes as long as a solve.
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
                    self._receive_chunk(data)
                else:
                    self.receive(data["name"], data["value"], dragging=bool(data.get("dragging")))
            except Exception as cause:
                self._end_upload()
                error = explained(cause)
            self._send_msg({"done": data.get("name"), "error": error})

    def _receive_chunk(self, data: dict[str, Any]) -> None:
        """Files come in pieces, so that none meets the limit on the size of a message."""
        receiver, max_bytes = self._receivers[data["name"]]
        if data["first"]:
            self._end_upload()
        if data["file"] is not None:
            self._arriving.append((str(data["file"]), bytearray()))
        self._arriving[-1][1].extend(base64.b64decode(data["chunk"]))
        if max(data["size"], sum(len(content) for _, content in self._arriving)) > max_bytes:
            raise InputError(f"{self._arriving[-1][0]} is too large: the limit is {max_bytes / 2**20:g} MB")
        if data["last"]:
            files = [Upload(name, bytes(content)) for name, content in self._arriving]
            self._end_upload()
            receiver(files)

    def _end_upload(self) -> None:
        self._arriving = []
