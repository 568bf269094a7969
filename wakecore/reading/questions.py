"""What the reader asks when a file can be read in more than one way."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import Any

from wakecore.errors import InputError
from wakecore.reading.report import ReadReport

_SINGULAR = {"columns": "column", "units": "unit", "stations": "station", "scales": "scale"}
MOST_CHOICES = 12
VERTICAL_ADVICE = (
    "score them as vertical profiles in a sheared inflow, with `wakecore vertical`, read_vertical, or "
    "“Vertical profiles” on the Data page"
)
Choices = Mapping[str, Mapping[str, Any]]  # The arguments of each answer, by its label.


@dataclass(frozen=True)
class Resolution:
    """One way to settle a question: its `label`, and the `arguments` of `read_profiles` that say so.

    A mapping among the arguments adds to the one that was given before. None withdraws an argument.
    """

    label: str
    arguments: Mapping[str, Any]

    @property
    def flag(self) -> str:
        """The arguments as flags of `wakecore fit`, quoted for a shell."""
        return " ".join(flag for name, value in self.arguments.items() for flag in _flags(name, value))

    @property
    def python(self) -> str:
        """The arguments as they are written in a call of `read_profiles`."""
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
    code : {"columns", "scale", "references", "intensity", "stations", "rows", "rotor", "vertical", "inflow"}
        The kind of question.
    report : ReadReport
        The columns and the stations, as far as they are known.
    """

    def __init__(
        self,
        question: str,
        choices: Iterable[Resolution] = (),
        needs: Iterable[str] = (),
        flags: str = "",
        code: str = "",
    ) -> None:
        self.question = question if question.endswith((".", "?")) else f"{question}."
        self.choices, self.needs, self._flags, self.code = tuple(choices), tuple(needs), flags, code
        super().__init__(question, self.choices, self.needs, flags, code)

    def __str__(self) -> str:
        return self.worded(python=True)

    def worded(self, *, python: bool) -> str:
        """Return the question and a line for each choice, with its flag and, if asked for, its Python."""
        lines = [
            f"  {choice.label}: {choice.flag}" + (f"   (in Python, {choice.python})" if python else "")
            for choice in self.choices
        ]
        if self.needs:
            arguments = f"   (in Python, {', '.join(f'{name}=...' for name in self.needs)})" if python else ""
            lines.append(f"  {'Or give' if lines else 'Give'}: {self._flags}{arguments}")
        if self.code == "vertical":
            lines.insert(0, f"  If they are vertical, {VERTICAL_ADVICE}.")
        return "\n".join([self.question, *lines])


def ask(code: str, doubt: str, choices: Choices, **needs: str) -> AmbiguousFileError:
    """Build a question. `needs` has a placeholder for each argument whose value only the user knows."""
    flags = ", or ".join(flag for name, text in needs.items() for flag in _flags(name, text))
    flags = flags.replace("METRES, or --u0", "METRES --u0")  # These two are needed together.
    return AmbiguousFileError(doubt, starmap(Resolution, choices.items()), needs, flags, code)


def _flags(name: str, value: object) -> list[str]:
    """Return the command-line flags that give this value to an argument of `read_profiles`."""
    flag = f"--{_SINGULAR.get(name, name.replace('_', '-'))}"
    if value is None or value is True:
        return [flag if value else f"leave out {flag}"]
    entries = {f"{key}=": each for key, each in value.items()} if isinstance(value, Mapping) else {"": value}
    return [f"{flag} {shlex.quote(key + text)}" for key, each in entries.items() for text in _texts(each)]


def _texts(value: object) -> list[str]:
    values = value if isinstance(value, list | tuple) else [value]
    return ["" if v is None else f"{v:.12g}" if isinstance(v, float) else str(v) for v in values]
