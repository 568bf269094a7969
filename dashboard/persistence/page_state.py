"""How a page declares its state, which goes into links, the tab's storage and scenario files.

    class FarmState(PageState):
        page = "farm"
        spacing = param.Number(7.0)  # goes everywhere, under the key farm.spacing
        files = kept(param.Parameter(()), called="the uploaded files", link=False, codec=Codec(write, read))

The class lives in dashboard/pages/PAGE/state.py, where it is found without building the page. The name of a
parameter is its key, so it cannot change once it is released.
"""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from importlib import import_module
from typing import Any, ClassVar, NamedTuple

import param

from dashboard.widgets.values import text_of, typed_number, value_of
from wakecore.errors import InputError, short_repr
from wakecore.scenario.parameters import as_text


class Codec(NamedTuple):
    """Converts a value that is not a plain number, switch, choice or text to JSON types, and back.

    `write` may return None for a value that cannot be stored. `read` gets untrusted input, and raises if it
    is faulty. With `is_text`, `write` returns a text that a link can hold as it is.
    """

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]
    is_text: bool = False


class Kept(NamedTuple):
    """How a parameter's value is kept. A parameter that is declared without `kept` has these defaults."""

    called: str = "the settings"  # how a message names the value
    link: bool | Callable[[Any], object] = True  # whether links carry it; a function gets its owner
    codec: Codec | None = None
    personal: bool = False  # no link or file clears it, and a link's reader is not told that it is missing
    replaced_with: str = ""  # a parameter of the same object: a link that sets it also clears this one


def kept(parameter: param.Parameter, **how: Any) -> Any:
    """Declare how a parameter's value is kept. The keywords are the fields of `Kept`."""
    parameter.metadata = {"kept": Kept(**how)}
    return parameter


def transient(parameter: param.Parameter) -> Any:
    """Declare a parameter that is kept nowhere, because it can be worked out again."""
    parameter.metadata = {"kept": None}
    return parameter


def section(kind: type[param.Parameterized]) -> Any:
    """Declare a nested object. Its parameters are kept under the keys PAGE.SECTION.NAME."""
    return param.Parameter(default_factory=kind, metadata={"kept": None, "section": True})


def named_numbers(count: int, is_valid: Callable[..., bool]) -> Codec:
    """Return a codec for a mapping from names to `count` numbers each, which writes `map.x:2:9,map.y:-1:1`.

    It refuses a text unless `is_valid(name, *numbers)` holds for each item.
    """

    def write(mapping: Mapping[str, Any]) -> str:
        rows = ((name, *numbers) if count > 1 else (name, numbers) for name, numbers in mapping.items())
        return ",".join(":".join([name, *map(as_text, numbers)]) for name, *numbers in rows)

    def read(text: str) -> dict[str, Any]:
        mapping = {}
        for item in filter(None, text.split(",")):
            name, *texts = item.rsplit(":", count)
            numbers = tuple(typed_number(short_repr(name), each) for each in texts)
            if len(numbers) != count or not is_valid(name, *numbers):
                raise InputError(f"{short_repr(item)} is not a valid range")
            mapping[name] = numbers if count > 1 else numbers[0]
        return mapping

    return Codec(write, read, is_text=True)


def both_axes(*plots: str) -> list[str]:
    """Return the names under which the zoom of these plots is kept."""
    return [f"{plot}.{axis}" for plot in plots for axis in "xy"]


class Field:
    """One kept parameter of one object. It converts that parameter's values to text, and reads them back."""

    def __init__(self, key: str, owner: param.Parameterized, parameter: param.Parameter, how: Kept) -> None:
        self.key, self.owner, self.parameter, self.kept = key, owner, parameter, how
        self.name, self.default = parameter.name, parameter.default
        self.is_json = how.codec is not None and not how.codec.is_text
        self._last_written: tuple[Any, str | None] | None = None

    @property
    def value(self) -> Any:
        return getattr(self.owner, self.name)

    @property
    def goes_in_links(self) -> bool:
        return bool(self.kept.link(self.owner) if callable(self.kept.link) else self.kept.link)

    def set(self, value: Any) -> None:
        setattr(self.owner, self.name, value)

    def is_default(self, value: Any) -> bool:
        return value is self.default or bool(value == self.default)

    def holds(self, value: Any) -> bool:
        """Return whether setting this value would change nothing."""
        present = self.value
        if self.is_default(value) or self.is_default(present):
            return self.is_default(value) and self.is_default(present)
        return value is present or ((text := self.write(present)) is not None and text == self.write(value))

    def write(self, value: Any) -> str | None:
        """Return a value as text, which is JSON if `is_json`, or None if the value cannot be stored."""
        if self.kept.codec is None:
            return text_of(self.parameter, value)
        if self._last_written is None or self._last_written[0] is not value:  # an upload is slow to encode
            stored = self.kept.codec.write(value)
            self._last_written = (
                value,
                compact_json(stored) if self.is_json and stored is not None else stored,
            )
        return self._last_written[1]

    def read(self, stored: Any) -> Any:
        """Return the value for a text of `write`, or for its parsed JSON. Bad input may raise any error."""
        if self.kept.codec is not None:
            return self.kept.codec.read(stored)
        return value_of(self.parameter, stored if isinstance(stored, str) else json.dumps(stored), self.key)


def compact_json(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"))


def fields_of(root: param.Parameterized, prefix: str = "") -> dict[str, Field]:
    """Return every kept parameter of an object and of its sections, by key."""
    return {
        path + name: Field(path + name, owner, parameter, how)
        for path, owner in _with_sections(root, prefix)
        for name, parameter in owner.param.objects(instance=False).items()
        if name != "name" and (how := (parameter.metadata or {}).get("kept", Kept())) is not None
    }


def _with_sections(owner: param.Parameterized, path: str = "") -> Iterator[tuple[str, param.Parameterized]]:
    """Yield an object and all the sections in it, each with the text that its keys start with."""
    yield path, owner
    for name, parameter in owner.param.objects(instance=False).items():
        if "section" in (parameter.metadata or {}):
            yield from _with_sections(getattr(owner, name), f"{path}{name}.")


class Section(param.Parameterized):
    """A page's state, or a part of it. Values are replaced, and never changed in place."""

    def follow(self, changed: Callable[[], object]) -> None:
        """Call `changed` after each update of this object or of one of its sections."""
        for _, owner in _with_sections(self):
            owner.param.watch(lambda *_: changed(), list(type(owner).param))


class PageState(Section):
    """All that a user has done on one page. It holds inputs; the page works out its results from them.

    Values may arrive before the page is built, and again at any later time.
    """

    page: ClassVar[str]
    case_called: ClassVar[str] = "this page’s case"

    zoom = kept(
        param.Parameter({}, doc="The ends of each zoomed axis, in normalised units, by PLOT.AXIS."),
        called="the zoom",
        codec=named_numbers(2, lambda _, low, high: -1e30 < low < high < 1e30),
    )
    restored = transient(param.Event(doc="Fires after values have arrived from a link, the tab or a file."))

    # The page sets these for the frame around it.
    hides_sidebar = transient(param.Boolean(False))
    case = transient(param.Parameter(None, doc="The Snapshot for Save and Export, if not the sidebar's."))
    python = transient(param.Parameter(None, doc="A label, and a function that writes Export's script."))

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.fields = fields_of(self, f"{self.page}.")
        self.warn: Callable[[str], object] = lambda _: None  # the State replaces it with its own
        self._changed_fields: list[Field] | None = None
        self.follow(self.forget_changed_fields)

    def zoom_axes(self) -> Collection[str]:
        """Return the names that `zoom` may hold. Any other that arrives is left out, with a message."""
        return ()

    def changed_fields(self) -> list[Field]:
        """Return the fields that differ from their defaults. It is cached, since each slider step asks."""
        if self._changed_fields is None:
            self._changed_fields = [each for each in self.fields.values() if not each.is_default(each.value)]
        return self._changed_fields

    def forget_changed_fields(self) -> None:
        self._changed_fields = None

    def fields_to_write(self) -> list[Field]:
        """Return the fields that are stored. A page may add some that are at their defaults."""
        return self.changed_fields()

    def implied_by_link(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return further values, by key, that follow from those which a link gives."""
        return {}

    def kept_despite_link(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values, by key, that this page keeps when a link with `values` is opened in its tab."""
        return {}

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        """Convert this page's entries of storage format 1, by name, to stored values, by parameter."""
        return {}

    @staticmethod
    def of_page(page: str) -> "type[PageState]":
        """Return the class that dashboard/pages/PAGE/state.py declares."""
        module = import_module(f"dashboard.pages.{page}.state")
        kinds = (each for each in vars(module).values() if isinstance(each, type))
        return next(kind for kind in kinds if issubclass(kind, PageState) and kind is not PageState)
