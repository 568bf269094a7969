"""What the user says about a file."""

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
        columns, units, scales, select = (
            _entries(name, getattr(self, name)) for name in ("columns", "units", "scales", "select")
        )
        for name, _ in columns:
            if quantity_or_column(name) not in QUANTITIES:
                raise unknown_name("quantity", name, QUANTITIES)
        checked: dict[str, Any] = {
            "columns": {quantity_or_column(name): tuple(map(str, _several(keys))) for name, keys in columns},
            "units": {quantity_or_column(name): str(unit) for name, unit in units if unit},
            "scales": {quantity_or_column(name): _factor(name, f) for name, f in scales if f is not None},
            "select": {key: _several(values) for key, values in select},
            "stations": _stations(self.stations),
            "rotor": _rotor(self.rotor),
        }
        for name in {"diameter", "u0"} - set(self.missing_references):
            checked[name] = _number(getattr(self, name), 1e-6, 1e6, f"{name} must be a positive number")
        for name, checked_value in checked.items():
            object.__setattr__(self, name, checked_value)

    @property
    def along(self) -> tuple[str, ...]:
        """The coordinates along which a profile may run."""
        return ("z",) if self.vertical else ("y", "r")

    @property
    def missing_references(self) -> tuple[str, ...]:
        return tuple(name for name in ("diameter", "u0") if getattr(self, name) is None)

    def updated(self, **arguments: Any) -> "Options":
        """Return a copy with these arguments. A mapping among them adds to the earlier one."""
        for name, value in arguments.items():
            if isinstance(value, Mapping) and isinstance(earlier := getattr(self, name), Mapping):
                arguments[name] = {**earlier, **value}
        return replace(self, **arguments)

    def with_meaning(self, column: ColumnReading, quantity: str | None) -> "Options":
        """Return a copy in which this column is left out, or is added to the columns of a quantity."""
        columns = dict(self.columns)
        if column.quantity is not None:
            rest = [key for key in columns.pop(column.quantity, ()) if key != column.key]
            if rest or quantity is None:
                columns[column.quantity] = rest
        if quantity is not None:
            columns[quantity] = [*columns.get(quantity, ()), column.key]
        withdrawn = dict.fromkeys(name for name in (column.quantity, column.scale_key, quantity) if name)
        return replace(self.updated(units=withdrawn, scales=withdrawn), columns=columns)


class VerticalOptions(Options):
    """Options for vertical profiles. Their heights take the place of y in the points and the Profiles."""

    vertical = True


def quantity_or_column(name: str) -> str:
    """Return the key of QUANTITIES that a name spells in any letter case, or else the name itself."""
    return next((key for key in QUANTITIES if key.lower() == name.strip().lower()), name)


def _entries(name: str, given: Any) -> list[tuple[str, Any]]:
    if given is not None and not hasattr(given, "items"):
        raise InputError(f"{name} must be a dictionary, not {short_repr(given)}")
    return [] if given is None else [(str(key), value) for key, value in given.items()]


def _plain(value: Any) -> Any:
    """Convert a NumPy or xarray scalar to Python's. A float32 keeps the digits that it shows."""
    if getattr(value, "ndim", None) != 0:
        return value
    scalar = np.asarray(value)[()]
    return float(str(scalar)) if isinstance(scalar, np.floating) else np.asarray(scalar).item()


def _several(given: Any) -> tuple[Any, ...]:
    given = _plain(given)
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(map(_plain, given))
    return () if given is None else (given,)


def _number(given: Any, low: float, high: float, rule: str, least_size: float = 0) -> float:
    """Return a number within these bounds as a float, and refuse anything else with the `rule`."""
    value: Any = _plain(given)
    is_number = isinstance(_plain(given), Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and abs(value) >= least_size):
        raise InputError(f"{rule}, not {short_repr(value)}")
    return float(value)


def _factor(name: str, given: Any) -> float:
    return _number(given, -1e12, 1e12, f"the scale of {name} must be a number other than 0", 1e-12)


def _stations(given: Any) -> tuple[float, ...] | dict[str, float] | None:
    rule = "a station is an x/D from -100 to 200"
    if isinstance(given, Mapping):
        return {str(name): _number(x, -100, 200, rule) for name, x in given.items()} or None
    return None if given is None else tuple(_number(x, -100, 200, rule) for x in _several(given))


def _rotor(given: Any) -> dict[str, float]:
    if not isinstance(given, Mapping):
        values = _several(given)
        if given is not None and len(values) not in (2, 3):
            raise InputError(f"rotor must be (x, y), (x, y, z) or like {{'z': 90}}, not {short_repr(given)}")
        given = dict(zip(AXES, values, strict=False))
    rotor = {str(axis).strip().lower(): value for axis, value in given.items() if value is not None}
    for axis in rotor.keys() - set(AXES):
        raise unknown_name("axis of the rotor's position", axis, AXES)
    return {axis: _number(rotor[axis], -1e12, 1e12, f"the rotor's {axis} must be a number") for axis in rotor}
