"""What the reader asks when a file can be read in more than one way. Each kind has its function here."""

import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import Any

from wakecore.errors import InputError
from wakecore.reading.quantities import INTENSITIES
from wakecore.reading.report import ReadReport

_SINGULAR = {"columns": "column", "units": "unit", "stations": "station", "scales": "scale"}
MOST_CHOICES = 12
VERTICAL_ADVICE = (
    "score them as vertical profiles in a sheared inflow, with `wakecore vertical`, read_vertical, or "
    "“Vertical profiles” on the Data page"
)
Choices = Mapping[str, Mapping[str, Any]]  # By the label of each.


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
        """The question and a line for each choice, with its flag and, if asked for, its Python."""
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


def column_question(doubt: str, mappings: Choices, quantity: str = "") -> AmbiguousFileError:
    """Ask which column holds what. With a `quantity`, any other column may be named for it."""
    choices = {label: {"columns": columns} for label, columns in mappings.items()}
    return _question("columns", doubt, choices, {"columns": f"{quantity}=HEADING"} if quantity else {})


def scale_question(doubt: str, choices: Choices, quantity: str, *needs: str) -> AmbiguousFileError:
    """Ask for a quantity's unit or factor, or for the diameter and the speed that normalise it."""
    typed = {"units": f"{quantity}=UNIT", "scales": f"{quantity}=FACTOR", "rotor": "AXIS=VALUE"}
    typed |= {"diameter": "METRES", "u0": "SPEED"}
    code = "references" if needs[0] in ("diameter", "u0") else "scale"
    return _question(code, doubt, choices, {name: typed[name] for name in needs})


def intensity_question(source: str) -> AmbiguousFileError:
    doubt = f"{source}: the turbulence comes as an intensity, so give the intensity's definition"
    return _question("intensity", doubt, {text: {"intensity": name} for name, text in INTENSITIES.items()})


def station_question(doubt: str, choices: Choices, block: str = "", **more: str) -> AmbiguousFileError:
    """Ask for x/D. With the key of a `block`, any station may be given for it."""
    return _question("stations", doubt, choices, more | ({"stations": f"{block}=X"} if block else {}))


def rows_question(doubt: str, selections: Choices, average: str = "", **needs: str) -> AmbiguousFileError:
    """Ask which rows or blocks to read. `average` labels the choice to average them, if there is one."""
    choices: dict[str, Any] = {label: {"select": select} for label, select in selections.items()}
    return _question("rows", doubt, choices | ({average: {"average": True}} if average else {}), needs)


def rotor_question(doubt: str, axis: str, places: Mapping[str, float]) -> AmbiguousFileError:
    choices = {label: {"rotor": {axis: place}} for label, place in places.items()}
    return _question("rotor", doubt, choices, {"rotor": f"{axis}=VALUE"})


def vertical_question(doubt: str, mappings: Choices) -> AmbiguousFileError:
    """Ask about profiles that seem to be vertical, where level ones are expected."""
    return _question("vertical", doubt, {label: {"columns": columns} for label, columns in mappings.items()})


def inflow_question(doubt: str, choices: Choices, **needs: str) -> AmbiguousFileError:
    """Ask for the hub's height or the shear exponent of vertical profiles."""
    return _question("inflow", doubt, choices, needs)


def _question(
    code: str, doubt: str, choices: Choices, needs: Mapping[str, str] | None = None
) -> AmbiguousFileError:
    """`needs` has a placeholder for each argument whose value only the user knows."""
    flags = ", or ".join(flag for name, text in (needs or {}).items() for flag in _flags(name, text))
    flags = flags.replace("METRES, or --u0", "METRES --u0")  # These two are needed together.
    return AmbiguousFileError(doubt, starmap(Resolution, choices.items()), needs or (), flags, code)


def _flags(name: str, value: object) -> Iterator[str]:
    flag = f"--{_SINGULAR.get(name, name.replace('_', '-'))}"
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
    return ["" if v is None else f"{v:.12g}" if isinstance(v, float) else str(v) for v in values]
