"""How a page declares its state, and which of it goes into links, the tab's storage and scenario files.

    class FarmState(PageState):
        page = "farm"
        spacing = param.Number(7.0)  # goes everywhere, under the key farm.spacing
        files = kept(param.Parameter(()), called="the uploaded files", link=False, codec=Codec(write, read))

The class lives in dashboard/pages/PAGE/state.py, where it is found without building the page.
"""

import json
import math
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any, ClassVar, NamedTuple

import param

from dashboard.widgets.values import text_of, typed_number, value_of
from wakecore.errors import InputError, short_repr
from wakecore.scenario.parameters import as_text

_SECTION = "section"


class Codec(NamedTuple):
    """Converts a value that is not a plain number, switch, choice or text to JSON types, and back.

    `write` may return None for a value that cannot be stored. `read` gets untrusted input, and raises if it
    is faulty. With `is_text`, `write` returns a text that a link can hold as it is.
    """

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]
    is_text: bool = False


class Kept(NamedTuple):
    """Where a parameter's value is kept. A parameter that says nothing has these defaults."""

    called: str = "the settings"  # how a message names the value
    link: bool | Callable[[Any], object] = True  # or a function of the object that owns the parameter
    tab: bool = True
    file: bool = True
    codec: Codec | None = None
    personal: bool = False  # the reader of a link is not told that it is missing
    replaced_with: str = ""  # a parameter of the same object: a link that sets it also clears this one


def kept(parameter: param.Parameter, **where: Any) -> Any:
    """Declare where a parameter's value is kept. The keywords are the fields of `Kept`."""
    parameter.metadata = {"kept": Kept(**where)}
    return parameter


def transient(parameter: param.Parameter) -> Any:
    """Declare a parameter that is kept nowhere, because it can be worked out again."""
    parameter.metadata = {"kept": None}
    return parameter


def section(kind: type[param.Parameterized]) -> Any:
    """Declare a nested object. Its parameters are kept under the keys PAGE.SECTION.NAME."""
    return param.Parameter(default_factory=kind, metadata={"kept": _SECTION})


def named_numbers(count: int, is_valid: Callable[..., bool]) -> Codec:
    """A codec for a mapping from names to `count` numbers each, which writes `map.x:2:9,map.y:-1:1`."""

    def write(mapping: Mapping[str, Any]) -> str:
        rows = ((name, *numbers) if count > 1 else (name, numbers) for name, numbers in mapping.items())
        return ",".join(":".join([name, *map(as_text, numbers)]) for name, *numbers in rows)

    def read(text: str) -> dict[str, Any]:
        mapping = {}
        for item in filter(None, text.split(",")):
            name, *texts = item.rsplit(":", count)
            numbers = tuple(typed_number(short_repr(name), each) for each in texts)
            if len(numbers) != count or not is_valid(*numbers):
                raise InputError(f"{short_repr(item)} is not a valid range")
            mapping[name] = numbers if count > 1 else numbers[0]
        return mapping

    return Codec(write, read, is_text=True)


class Field:
    """One kept parameter of one object."""

    def __init__(self, key: str, owner: param.Parameterized, parameter: param.Parameter, where: Kept) -> None:
        self.key, self.owner, self.parameter, self.kept = key, owner, parameter, where
        self._last_written: tuple[Any, Any, float] | None = None

    @property
    def value(self) -> Any:
        return getattr(self.owner, self.parameter.name)

    def set(self, value: Any) -> None:
        setattr(self.owner, self.parameter.name, value)

    def is_default(self, value: Any) -> bool:
        return value is self.parameter.default or bool(value == self.parameter.default)

    def holds(self, value: Any) -> bool:
        """Whether setting this value would change nothing."""
        present = self.value
        if self.is_default(value) or self.is_default(present):
            return self.is_default(value) and self.is_default(present)
        stored, _ = self.write(present)
        return value is present or (stored is not None and stored == self.write(value)[0])

    def write(self, value: Any) -> tuple[Any, float]:
        """The value in JSON types, and its length as JSON, which is infinite if it cannot be stored."""
        if self.kept.codec is None:
            text = text_of(self.parameter, value)
            return text, len(text)
        if self._last_written is None or self._last_written[0] is not value:  # an upload is slow to encode
            stored = self.kept.codec.write(value)
            self._last_written = value, stored, math.inf if stored is None else len(compact_json(stored))
        return self._last_written[1:]

    def read(self, stored: Any) -> Any:
        """The value that `write` stored. It may raise any error, since what is stored is untrusted."""
        if self.kept.codec is not None:
            return self.kept.codec.read(stored)
        return value_of(self.parameter, stored if isinstance(stored, str) else json.dumps(stored), self.key)


def compact_json(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"))


def fields_of(owner: param.Parameterized, prefix: str = "") -> dict[str, Field]:
    """Every kept parameter of an object and of its sections, by key."""
    fields: dict[str, Field] = {}
    for name, parameter in owner.param.objects(instance=False).items():
        where = (parameter.metadata or {}).get("kept", Kept())
        if where == _SECTION:
            fields |= fields_of(getattr(owner, name), f"{prefix}{name}.")
        elif where is not None and name != "name":
            fields[prefix + name] = Field(prefix + name, owner, parameter, where)
    return fields


class Section(param.Parameterized):
    """A page's state, or a part of it. Values are replaced, and never changed in place."""

    _unfollowed: ClassVar[tuple[str, ...]] = ("name",)

    def follow(self, changed: Callable[[], object]) -> None:
        """Call `changed` after each update of this object or of one of its sections."""
        _watch(self, changed, self._unfollowed)


def _watch(owner: param.Parameterized, changed: Callable[[], object], ignored: tuple[str, ...]) -> None:
    parameters = owner.param.objects(instance=False)
    owner.param.watch(partial(_without_events, changed), [name for name in parameters if name not in ignored])
    for name, parameter in parameters.items():
        if (parameter.metadata or {}).get("kept") == _SECTION:
            _watch(getattr(owner, name), changed, ("name",))


def _without_events(changed: Callable[[], object], *_events: object) -> None:
    changed()


class PageState(Section):
    """All that a user has done on one page. It holds inputs; the page works out its results from them.

    Values may arrive before the page is built, and again at any later time.
    """

    page: ClassVar[str]
    case_called: ClassVar[str] = "this page’s case"
    _unfollowed = ("name", "zoom", "case", "python", "restored")

    zoom = kept(
        param.Parameter({}, doc="The ends of each zoomed axis, in normalised units, by PLOT.AXIS."),
        called="the zoom",
        codec=named_numbers(2, lambda low, high: -1e30 < low < high < 1e30),
    )
    case = transient(
        param.Parameter(None, doc="The Snapshot that Save and Export give, if not the sidebar's.")
    )
    python = transient(
        param.Parameter(None, doc="A label, and a function that writes the script which Export offers here.")
    )
    restored = transient(param.Event(doc="Fires after values have arrived from a link, the tab or a file."))

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.fields = fields_of(self, f"{self.page}.")
        self.warn: Callable[[str], object] = lambda _: None  # the State replaces it with its own
        self._changed_fields: list[Field] | None = None
        _watch(self, self.forget_changed_fields, ("name",))

    def forget_changed_fields(self) -> None:
        self._changed_fields = None

    def changed_fields(self) -> list[Field]:
        """The fields that differ from their defaults. It is cached, since each slider step asks for it."""
        if self._changed_fields is None:
            self._changed_fields = [each for each in self.fields.values() if not each.is_default(each.value)]
        return self._changed_fields

    def fields_to_write(self) -> list[Field]:
        """The fields that a link, the tab or a file holds. A page may add some that are at their defaults."""
        return self.changed_fields()

    def implied_by_link(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Further values, by key, that follow from those which a link gives."""
        return {}

    @classmethod
    def from_storage_1(cls, entries: Mapping[str, Any]) -> dict[str, Any]:
        """Convert this page's entries of storage format 1, by name, to stored values, by parameter."""
        return {}

    @staticmethod
    def of_page(page: str) -> "type[PageState]":
        """The class that dashboard/pages/PAGE/state.py declares."""
        module = import_module(f"dashboard.pages.{page}.state")
        kinds = (each for each in vars(module).values() if isinstance(each, type))
        return next(kind for kind in kinds if issubclass(kind, PageState) and kind is not PageState)
