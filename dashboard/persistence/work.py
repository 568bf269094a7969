"""What pages keep in the browser, and what they add to the link.

A page may be built before or after the browser has said what it holds, or never. So this stands between:
it holds what no page has claimed yet, and hands it over when one does.
"""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import param

from dashboard.view import PAGES
from dashboard.widgets.values import names_of, text_of, value_of
from wakecore.errors import InputError, WakecoreError, short_repr, unknown_name

FORMAT_VERSION = 1


class Work(param.Parameterized):
    """A name is a page's key, maybe with more after a dot: "learn", or "sensitivity.sobol"."""

    entries = param.Dict(default={}, doc="The text that the browser is to keep, by name.")
    arguments = param.Dict(
        default={}, doc="The pages' own link keys, such as farm.spacing, with their texts."
    )
    left_out = param.Dict(default={}, doc="In words, what a link cannot carry of each page.")
    problems = param.Parameter((), doc="What could not be restored, until the user is told.")

    def __init__(self) -> None:
        super().__init__()
        self._restorers: dict[str, Callable[[Any], object]] = {}

    # For pages

    def keep(self, name: str, restore: Callable[[Any], object]) -> Callable[[Any], None]:
        """A function that keeps plain JSON values in the browser, or with None forgets them.

        `restore` gets them back after a reload, maybe at once. They are untrusted: it raises if they are
        faulty, and the user is told. It must go on reading what earlier releases kept.
        """
        self._restorers[name] = restore
        if name in self.entries:
            self._restore(name)
        return partial(self._save, name)

    def keep_parameters(self, name: str, owner: param.Parameterized, *names: str) -> None:
        """Keep these parameters, or all, in the browser: those that differ from what they are now."""
        start = _texts(owner, names)

        def restore(texts: dict[str, str]) -> None:
            if faults := _assign(owner, start, texts, f"{name}."):
                raise InputError("; ".join(faults))

        save = self.keep(name, restore)
        owner.param.watch(lambda *_: save(_changed(owner, start) or None), list(start))

    def link(self, name: str, owner: param.Parameterized, *names: str) -> None:
        """Make these parameters, or all, the link keys NAME.PARAMETER. So they outlast a reload too."""
        start, prefix = _texts(owner, names), f"{name}."

        def mine(key: str) -> bool:
            return key.rpartition(".")[0] == name

        def write(*_: object) -> None:
            others = {key: text for key, text in self.arguments.items() if not mine(key)}
            self.arguments = others | {prefix + key: text for key, text in _changed(owner, start).items()}

        own = {key.removeprefix(prefix): text for key, text in self.arguments.items() if mine(key)}
        faults = _assign(owner, start, own, prefix)
        self.problems += tuple(f"Part of this link was ignored: {fault}." for fault in faults)
        write()
        owner.param.watch(write, list(start))

    def leave_out(self, page: str, what: str) -> None:
        """Say what a link cannot carry of this page, such as "the uploaded files"; with "", nothing."""
        self.left_out = {key: text for key, text in (self.left_out | {page: what}).items() if text}

    # For the frame

    def take(self, entries: Mapping[str, str]) -> None:
        """Take what the browser had kept."""
        self.entries = self.entries | dict(entries)
        for name in entries:
            if name in self._restorers:
                self._restore(name)

    def _save(self, name: str, content: Any) -> None:
        others = {key: text for key, text in self.entries.items() if key != name}
        self.entries = others if content is None else others | {name: packed(content)}

    def _restore(self, name: str) -> None:
        try:
            self._restorers[name](unpacked(self.entries[name]))
        except Exception as error:
            self._save(name, None)
            page = PAGES.get(name.partition(".")[0], name)
            self.problems += (not_restored(f"Your work on the page {page}", error),)


def packed(content: Any) -> str:
    return json.dumps({"format_version": FORMAT_VERSION, "content": content}, separators=(",", ":"))


def unpacked(text: str) -> Any:
    entry = json.loads(text)
    if entry["format_version"] != FORMAT_VERSION:
        raise InputError(f"it has format version {short_repr(entry['format_version'])}, of a newer wakecore")
    return entry["content"]


def not_restored(what: str, error: Exception) -> str:
    """Whatever goes wrong in reading untrusted values, they are at fault."""
    reason = error if isinstance(error, WakecoreError) else "what this browser kept of it is damaged"
    return f"{what} could not be restored: {reason}."


def _texts(owner: param.Parameterized, names: tuple[str, ...]) -> dict[str, str]:
    return {name: text_of(owner.param[name], getattr(owner, name)) for name in names or names_of(owner)}


def _changed(owner: param.Parameterized, start: dict[str, str]) -> dict[str, str]:
    return {name: text for name, text in _texts(owner, tuple(start)).items() if text != start[name]}


def _assign(
    owner: param.Parameterized, known: dict[str, str], texts: dict[str, str], prefix: str
) -> list[str]:
    """Set every good value, in one update. Returns what is wrong with the others."""
    values, faults = {}, []
    for name, text in texts.items():
        try:
            if name not in known:
                raise unknown_name("key", prefix + name, [prefix + other for other in known])
            values[name] = value_of(owner.param[name], text, prefix + name)
        except InputError as error:
            faults.append(str(error))
    try:
        owner.param.update(**values)
    except InputError as error:  # the owner may refuse a combination
        faults.append(str(error))
    return faults
