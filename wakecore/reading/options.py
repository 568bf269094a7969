"""What the user says about a file."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.reading.quantities import INTENSITIES, QUANTITIES
from wakecore.reading.report import ColumnReading

AXES = ("x", "y", "z")
UPSTREAM = ("aside", "background")


@dataclass(frozen=True)
class Options:
    """The arguments of `read_profiles`, checked and in one form.

    `columns` and `select` hold a tuple for each key, and `stations` is None, a tuple or a dict.
    """

    columns: Mapping[str, Any] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    diameter: float | None = None
    u0: float | None = None
    intensity: str | None = None
    stations: Any = None
    sheet: str | None = None
    rotor: Mapping[str, float] = field(default_factory=dict)
    select: Mapping[str, Any] = field(default_factory=dict)
    upstream: str = "aside"
    average: bool = False
    scales: Mapping[str, float] = field(default_factory=dict)

    vertical: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, value, known in (
            ("intensity", self.intensity, [None, *INTENSITIES]),
            ("use of upstream stations", self.upstream, UPSTREAM),
        ):
            if not isinstance(value, str | None) or value not in known:
                raise unknown_name(name, value, filter(None, known))
        if not isinstance(self.average, bool | np.bool_):
            raise InputError(f"average must be True or False, not {short_repr(self.average)}")
        checked = {
            "columns": {q: tuple(map(str, _several(keys))) for q, keys in self._by_quantity("columns")},
            "units": {q: str(unit) for q, unit in self._by_quantity("units") if unit},
            "scales": {q: _factor(q, each) for q, each in self._by_quantity("scales") if each is not None},
            "diameter": _reference("diameter", self.diameter),
            "u0": _reference("u0", self.u0),
            "stations": _stations(self.stations),
            "rotor": _rotor(self.rotor),
            "select": {str(key): _several(each) for key, each in _mapping("select", self.select).items()},
        }
        for name, checked_value in checked.items():
            object.__setattr__(self, name, checked_value)

    def _by_quantity(self, argument: str) -> list[tuple[str, Any]]:
        return [(_quantity_named(q), each) for q, each in _mapping(argument, getattr(self, argument)).items()]

    @property
    def along(self) -> tuple[str, ...]:
        """The coordinates along which a profile may run."""
        return ("z",) if self.vertical else ("y", "r")

    @property
    def missing_references(self) -> tuple[str, ...]:
        return tuple(name for name in ("diameter", "u0") if getattr(self, name) is None)

    def updated(self, **arguments: Any) -> "Options":
        """A copy with these arguments, such as those of a `Resolution`. A mapping adds to the earlier one."""
        for name, value in arguments.items():
            if isinstance(value, Mapping) and isinstance(earlier := getattr(self, name), Mapping):
                arguments[name] = {**earlier, **value}
        return replace(self, **arguments)

    def with_meaning(self, column: ColumnReading, quantity: str | None) -> "Options":
        """A copy in which this column is left out, or is added to the columns of another quantity."""
        columns = dict(self.columns)
        if column.quantity is not None:
            rest = [key for key in columns.pop(column.quantity, ()) if key != column.key]
            if rest or quantity is None:
                columns[column.quantity] = rest
        if quantity is not None:
            columns[quantity] = [*columns.get(quantity, ()), column.key]
        withdrawn = dict.fromkeys(name for name in (column.quantity, quantity) if name)
        return replace(self.updated(units=withdrawn, scales=withdrawn), columns=columns)


class VerticalOptions(Options):
    """The same for vertical profiles. Their heights take the place of y in the points and the Profiles."""

    vertical = True


def _quantity_named(name: object) -> str:
    """The key of QUANTITIES that `name` spells, in any letter case."""
    for key in QUANTITIES:
        if key.lower() == str(name).strip().lower():
            return key
    raise unknown_name("quantity", name, QUANTITIES)


def _mapping(name: str, given: Any) -> dict[Any, Any]:
    if given is None or hasattr(given, "items"):
        return {} if given is None else dict(given.items())
    raise InputError(f"{name} must be a dictionary, not {short_repr(given)}")


def _plain(value: Any) -> Any:
    """A NumPy or xarray scalar as Python's. A float32 keeps the digits that it shows."""
    if getattr(value, "ndim", None) != 0:
        return value
    scalar = np.asarray(value)[()]
    return float(str(scalar)) if isinstance(scalar, np.floating) else np.asarray(scalar).item()


def _several(given: Any) -> tuple[Any, ...]:
    given = _plain(given)
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(map(_plain, given))
    return () if given is None else (given,)


def _is_within(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low <= value <= high  # type: ignore[operator]


def _reference(name: str, given: Any) -> float | None:
    value = _plain(given)
    if value is not None and not _is_within(value, 1e-6, 1e6):
        raise InputError(f"{name} must be a positive number, not {short_repr(value)}")
    return None if value is None else float(value)


def _factor(name: object, given: Any) -> float:
    value = _plain(given)
    if not _is_within(value, -1e12, 1e12) or abs(value) < 1e-12:
        raise InputError(f"the scale of {name} must be a number other than 0, not {short_repr(value)}")
    return float(value)


def _stations(given: Any) -> tuple[float, ...] | dict[str, float] | None:
    by_name = isinstance(given, Mapping)
    values = _several(given.values() if by_name else given)
    for value in values:
        if not _is_within(value, -100, 200):
            raise InputError(f"a station is an x/D from -100 to 200, not {short_repr(value)}")
    stations = tuple(map(float, values))
    if given is None or (by_name and not stations):
        return None
    return dict(zip(map(str, given), stations, strict=True)) if by_name else stations


def _rotor(given: Any) -> dict[str, float]:
    if not isinstance(given, Mapping):
        values = _several(given)
        if given is not None and len(values) not in (2, 3):
            raise InputError(f"rotor must be (x, y), (x, y, z) or like {{'z': 90}}, not {short_repr(given)}")
        given = dict(zip(AXES, values, strict=False))
    rotor = {str(axis).strip().lower(): _plain(value) for axis, value in given.items() if value is not None}
    for axis, value in rotor.items():
        if axis not in AXES:
            raise unknown_name("axis of the rotor's position", axis, AXES)
        if not _is_within(value, -math.inf, math.inf) or not abs(value) < 1e12:
            raise InputError(f"the rotor's {axis} must be a number, not {short_repr(value)}")
    return {axis: float(value) for axis, value in rotor.items()}
