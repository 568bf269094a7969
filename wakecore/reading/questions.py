"""What the reader asks when a file can be read in more than one way."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from wakecore.errors import InputError
from wakecore.reading.report import ReadReport

_SINGULAR = {"columns": "column", "units": "unit", "stations": "station", "scales": "scale"}
_TYPED = {
    "diameter": "--diameter METRES",
    "u0": "--u0 SPEED",
    "stations": "--station NAME=X",
    "rotor": "--rotor AXIS=VALUE",
    "select": "--select NAME=VALUE",
    "columns": "--column NAME=HEADING",
    "units": "--unit NAME=UNIT",
}


@dataclass(frozen=True)
class Resolution:
    """One way to settle a question: its `label`, and the `arguments` of `read_profiles` that say so.

    A mapping among the arguments adds to the one that was given before. None withdraws an argument.
    """

    label: str
    arguments: Mapping[str, Any]

    @property
    def flag(self) -> str:
        """The same for `wakecore fit`, quoted for a shell."""
        return " ".join(flag for name, value in self.arguments.items() for flag in _flags(name, value))

    @property
    def python(self) -> str:
        """The same for a call of `read_profiles`."""
        return ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())


class ReadError(InputError):
    """The files cannot be read. The `report` says what was made of them up to that point."""

    report = ReadReport()


class AmbiguousFileError(ReadError):
    """The file does not settle how it is to be read.

    Attributes
    ----------
    question : str
        What is open, in words. `str()` adds the flags and the Python that answer it.
    choices : tuple of Resolution
        The answers to pick from, each with a `label`, the `arguments` of `read_profiles`, and their `flag`.
    needs : tuple of str
        Arguments of `read_profiles` that can answer it with a value that only the user knows.
    """

    code = ""

    def __init__(
        self, question: str, choices: Iterable[Resolution] = (), needs: Iterable[str] = (), flags: str = ""
    ) -> None:
        self.question = question if question.endswith((".", "?")) else f"{question}."
        self.choices, self.needs = tuple(choices), tuple(needs)
        self._flags = flags or " ".join(_TYPED[name] for name in self.needs)
        super().__init__(question, self.choices, self.needs, flags)

    def __str__(self) -> str:
        return self.worded(python=True)

    def worded(self, *, python: bool) -> str:
        """The question and a line for each choice, with its flag and, if asked for, its Python."""
        lines = [
            f"  {choice.label}: {choice.flag}" + (f"   (in Python, {choice.python})" if python else "")
            for choice in self.choices
        ]
        if self.needs:
            arguments = f"   (in Python, {', '.join(f'{name}=...' for name in self.needs)})" if python else ""
            lines.append(f"  {'Or give' if lines else 'Give'}: {self._flags}{arguments}")
        return "\n".join([self.question, *lines])


def _flags(name: str, value: object) -> Iterator[str]:
    flag = f"--{_SINGULAR.get(name, name)}"
    if value is None:
        yield f"leave out {flag}"
    elif value is True:
        yield flag
    elif isinstance(value, Mapping):
        for key, each in value.items():
            yield from (f"{flag} {shlex.quote(f'{key}={text}')}" for text in _texts(each))
    else:
        yield from (f"{flag} {shlex.quote(text)}" for text in _texts(value))


def _texts(value: object) -> list[str]:
    values = value if isinstance(value, list | tuple) else [value]
    return [
        "" if each is None else f"{each:.12g}" if isinstance(each, float) else str(each) for each in values
    ]
