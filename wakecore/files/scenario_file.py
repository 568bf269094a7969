"""The scenario file: a scenario, its pinned cases and measured points, as JSON with a format version."""

import codecs
import io
import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import Any, NamedTuple

from wakecore._version import __version__
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.files.points import AnyPoints, points_from_dict
from wakecore.scenario import Fitted, Scenario, checked_scenario, declaration
from wakecore.scenario.short_form import scenario_from
from wakecore.wakes.measured import MeasuredDeficit

# A version only adds entries, whose defaults give the meaning of the one before. Version 3 adds
# "dashboard", and the parameters shear and hub_height.
FORMAT, FORMAT_VERSION = "wakecore-scenario", 3
MAX_PINS = 5
MAX_PIN_NAME = 60
MAX_FILE_BYTES = 12 * 2**20
_NETCDF_3, _NETCDF_4 = b"CDF", b"\x89HDF"
_ATTACHED = {"measured_deficit": MeasuredDeficit.from_dict, "fitted": Fitted.from_dict}
_ENTRIES = ("format", "format_version", "wakecore_version", "scenario", "pins", "points", "dashboard")


class Pin(NamedTuple):
    """A named case, kept for comparison.

    Parameters
    ----------
    name : str
        One line of up to 60 characters.
    scenario : Scenario
    """

    name: str
    scenario: Scenario


@dataclass(frozen=True, eq=False)
class ScenarioFile:
    """What the dashboard saves.

    Parameters
    ----------
    scenario : Scenario
        The live case.
    pins : sequence of Pin
        Up to five cases to compare with.
    points : optional
        Measured values to draw beside the model, as the `points` of another file.
    dashboard : mapping, optional
        The dashboard's view and the work on its pages, in JSON types. The library only passes it on.
    """

    scenario: Scenario
    pins: tuple[Pin, ...] = ()
    points: AnyPoints | None = None
    dashboard: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        checked_scenario(self.scenario)
        try:
            pins = tuple(Pin(name, checked_scenario(case)) for name, case in self.pins)
        except (TypeError, ValueError):
            raise InputError(
                f"pins must be a list of Pin(name, scenario), got {short_repr(self.pins)}"
            ) from None
        object.__setattr__(self, "pins", pins)
        check_pins(self.pins)
        if not isinstance(self.dashboard, Mapping):
            raise InputError(f"dashboard must hold names and their values, got {short_repr(self.dashboard)}")

    def save(self, path: str | PathLike[str]) -> None:
        """Write the file, as JSON.

        Parameters
        ----------
        path : str or path-like
        """
        write_file(path, self.to_json().encode())

    def to_json(self) -> str:
        """Return the file's text."""
        content: dict[str, Any] = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "wakecore_version": __version__,
            "scenario": stored_scenario(self.scenario),
            "pins": [{"name": name, "scenario": stored_scenario(case)} for name, case in self.pins],
        }
        if self.points is not None:
            content["points"] = self.points.to_dict()
        if self.dashboard:
            content["dashboard"] = dict(self.dashboard)
        return json.dumps(content, indent=2, ensure_ascii=False) + "\n"

    @classmethod
    def open(cls, path: str | PathLike[str]) -> "ScenarioFile":
        """Read a scenario file, or the scenario inside a CSV or NetCDF export.

        Parameters
        ----------
        path : str or path-like

        Returns
        -------
        ScenarioFile
        """
        try:
            with Path(expanduser(path)).open("rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
                if content.startswith((_NETCDF_3, _NETCDF_4)):
                    content += file.read()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        return cls.from_bytes(content, Path(path).name)

    @classmethod
    def from_bytes(cls, content: bytes | str, name: str = "the file") -> "ScenarioFile":
        """Read a file as `open` does, but from its content.

        Parameters
        ----------
        content : bytes or str
        name : str
            What an error calls the file.

        Returns
        -------
        ScenarioFile
        """
        content = content.encode() if isinstance(content, str) else content
        try:
            if content.startswith((_NETCDF_3, _NETCDF_4)):
                return cls(restored_scenario(_parsed(_netcdf_scenario(content))))
            text = _decoded(content)
            if not text.lstrip().startswith(("{", "[")):
                return cls(restored_scenario(_parsed(_csv_scenario(text))))
            if len(content) > MAX_FILE_BYTES:
                raise InputError(f"a scenario file may hold at most {MAX_FILE_BYTES // 2**20} MB")
            return cls._from_entries(_parsed(text))
        except InputError as error:
            raise InputError(f"cannot open {name}: {error}") from None

    @classmethod
    def _from_entries(cls, stored: object) -> "ScenarioFile":
        if not isinstance(stored, dict) or stored.get("format") != FORMAT:
            raise InputError(f'it is not a scenario file, which has the entry "format": "{FORMAT}"')
        version = stored.get("format_version")
        if type(version) is not int or version < 1:
            raise InputError(f"format_version must be a whole number from 1, got {short_repr(version)}")
        if version > FORMAT_VERSION:
            raise InputError(
                f"it has format version {version}, which needs a newer wakecore than {__version__}"
            )
        for entry in stored:
            if entry not in _ENTRIES:
                raise unknown_name("entry", entry, _ENTRIES)
        pins = stored.get("pins", [])
        if not isinstance(pins, list):
            raise InputError("pins must be a list")
        points = None if stored.get("points") is None else points_from_dict(stored["points"])
        scenario = restored_scenario(stored.get("scenario"))
        return cls(scenario, tuple(map(_pin, pins)), points, stored.get("dashboard", {}))


def write_file(path: str | PathLike[str], content: bytes) -> None:
    try:
        Path(expanduser(path)).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def check_pins(pins: tuple[Pin, ...]) -> None:
    if len(pins) > MAX_PINS:
        raise InputError(f"at most {MAX_PINS} cases can be pinned")
    names = [name for name, _ in pins]
    for name in names:
        if not (isinstance(name, str) and name.strip() and len(name) <= MAX_PIN_NAME and _is_one_line(name)):
            raise InputError(
                f"a pin's name must be one line of 1 to {MAX_PIN_NAME} characters: {short_repr(name)}"
            )
        if names.count(name) > 1:
            raise InputError(f"there is already a pin named {short_repr(name)}")


def stored_scenario(scenario: Scenario) -> dict[str, Any]:
    """Return all of a scenario's values for storage, so that a stored case never depends on the defaults."""
    attached = {name: getattr(scenario, name) for name in _ATTACHED}
    return scenario.to_dict() | {name: value.to_dict() for name, value in attached.items() if value}


def _is_one_line(text: str) -> bool:
    return not any(ord(letter) < 32 or 0xD800 <= ord(letter) < 0xE000 for letter in text)


def restored_scenario(stored: object) -> Scenario:
    """Check untrusted values from `stored_scenario`, and make their scenario by `scenario_from`."""
    if not isinstance(stored, dict):
        raise InputError('"scenario" must hold parameter names and their values')
    if "name" in stored:  # Param would take it as one of its own arguments
        declaration("name")
    attached = {name: read(stored[name]) for name, read in _ATTACHED.items() if stored.get(name) is not None}
    return scenario_from(stored | attached)


def _pin(stored: object) -> Pin:
    if not isinstance(stored, dict) or set(stored) != {"name", "scenario"}:
        raise InputError('each pin must have exactly a "name" and a "scenario"')
    try:
        return Pin(stored["name"], restored_scenario(stored["scenario"]))
    except InputError as error:
        raise InputError(f"in the pin {short_repr(stored['name'])}, {error}") from None


def _decoded(content: bytes) -> str:
    # Incremental, because a large export is read only in part, and may end in mid-character.
    decoder = codecs.getincrementaldecoder(json.detect_encoding(content))()
    try:
        return decoder.decode(content[:MAX_FILE_BYTES])
    except UnicodeDecodeError:
        raise InputError("it is not Unicode text; save it as UTF-8") from None


def _parsed(text: str) -> object:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"it is not valid JSON at line {error.lineno}, column {error.colno}") from None
    except (RecursionError, ValueError):
        raise InputError("it is nested too deeply, or holds a number that is too long") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise InputError(f"the entry {short_repr(name)} appears twice")
    return dict(pairs)


def _netcdf_scenario(content: bytes) -> str:
    import xarray as xr

    engine = "scipy" if content.startswith(_NETCDF_3) else "h5netcdf"
    try:
        with xr.open_dataset(io.BytesIO(content), engine=engine, create_default_indexes=False) as dataset:
            return str(dataset.attrs["scenario"])
    except Exception:  # the readers raise all kinds of errors for a damaged file
        raise InputError("it is a NetCDF file that is damaged or holds no scenario") from None


def _csv_scenario(text: str) -> str:
    if not text.strip():
        raise InputError("it is empty")
    if line := re.search(r"(?:^|[\r\n])# scenario: (\{[^\r\n]*\})", text):
        return line[1]
    raise InputError(
        'it is neither a scenario file nor an export whose "# scenario:" line is as it was written'
    )
