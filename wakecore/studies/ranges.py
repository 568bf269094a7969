"""The ranges that a study covers, and the checks that run before any work starts."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from wakecore._arrays import Array, real_array
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.scenario import PARAMETERS, SHEAR_PARAMETERS, Scenario, declaration, kind_of
from wakecore.scenario.parameters import Quantity
from wakecore.solvers.problem import finite_number, plain_scalar
from wakecore.wakes import closures_reading
from wakecore.wakes.prescribed import OVERRIDDEN_BY_MEASURED, thrust_deficit

SCALES = ("linear", "log")
RANGE_SYNTAX = "NAME=LOW:HIGH or NAME=LOW:HIGH:log"


class Range(NamedTuple):
    """The values that a study gives to one parameter.

    Parameters
    ----------
    low, high : float
        The ends, in the parameter's own unit.
    scale : {"linear", "log"}
        Whether the values are spread evenly, or their logarithms are.
    """

    low: float
    high: float
    scale: str = "linear"

    def at(self, fractions: ArrayLike) -> Array:
        """Values within the range.

        Parameters
        ----------
        fractions : array_like
            How far through the range [-], from 0 to 1.

        Returns
        -------
        ndarray
            In the parameter's own unit.
        """
        fractions = real_array("fractions", fractions)
        if self.scale == "log":
            values = self.low * (self.high / self.low) ** fractions
        else:
            values = self.low + (self.high - self.low) * fractions
        # Rounding must not carry the last value past the parameter's bound.
        return np.where(fractions < 1, np.minimum(values, self.high), self.high)


Ranges = Mapping[str, Sequence[float | str]]


def variable_parameters(scenario: Scenario) -> dict[str, Quantity]:
    """The parameters that a study of this scenario may vary."""
    return {
        name: declared
        for name, declared in PARAMETERS.items()
        if isinstance(declared, Quantity) and not _why_fixed(scenario, name)
    }


def value_of(scenario: Scenario, name: str) -> float:
    """A parameter's value. An automatic initial width is given as the number that it works out to."""
    values = scenario.to_dict()
    return thrust_deficit(values).sigma0 if name == "sigma0" else values[name]


def checked_parameter(scenario: Scenario, name: str) -> Quantity:
    declaration(name)
    if reason := _why_fixed(scenario, name):
        raise InputError(f"cannot vary {name}: {reason}")
    return variable_parameters(scenario)[name]


def checked_ranges(scenario: Scenario, ranges: Ranges) -> dict[str, Range]:
    if hasattr(ranges, "iloc"):
        ranges = _from_pandas(ranges)
    if not isinstance(ranges, Mapping):
        raise InputError(f"ranges must map each parameter's name to (low, high), got {short_repr(ranges)}")
    if not ranges:
        raise InputError("there is nothing to vary: give a range for at least one parameter")
    return {
        str(name): _checked_range(checked_parameter(scenario, name), given) for name, given in ranges.items()
    }


def parsed_ranges(texts: Iterable[str]) -> dict[str, Range]:
    """Parse ranges as typed on a command line. `checked_ranges` validates their values."""
    ranges = {}
    for text in texts:
        name, _, limits = text.partition("=")
        name = name.strip().replace("-", "_")
        if name in ranges:
            raise InputError(f"{name} has two ranges: give each parameter one")
        try:
            low, high, *scale = limits.replace("−", "-").split(":", 2)
            ranges[name] = Range(float(low), float(high), *(word.strip().lower() for word in scale))
        except ValueError:
            raise InputError(f"a range is written {RANGE_SYNTAX}, got {short_repr(text)}") from None
    return ranges


def checked_count(name: str, value: object, least: int) -> int:
    value = plain_scalar(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, got {short_repr(value)}")
    return int(value)


def _from_pandas(table: Any) -> Ranges:
    """Read ranges from a table with a row or a column for each parameter. A blank scale is linear."""
    if table.ndim == 1:
        return dict(table.items())
    in_columns = set(table.columns) & set(PARAMETERS) or not all(isinstance(row, str) for row in table.index)
    return {
        name: cells.iloc[:2] if cells.iloc[2:].isna().all() else cells
        for name, cells in (table if in_columns else table.T).items()
    }


def _why_fixed(scenario: Scenario, name: str) -> str:
    """The reason why a study cannot vary this parameter, or an empty string if it can."""
    if scenario.measured_deficit is not None and name in OVERRIDDEN_BY_MEASURED:
        return "the scenario's measured deficit takes its place"
    if name not in kind_of(scenario).parameters and (readers := closures_reading(name)):
        return (
            f"only the {' or the '.join(readers)} closure reads it, and this scenario's is {scenario.closure}"
        )
    if name in SHEAR_PARAMETERS:
        return "only the wake in a sheared inflow reads it"
    if not isinstance(PARAMETERS[name], Quantity):
        return "it is a choice, not a number; run one study for each choice"
    return "it sets how far to solve, and does not change the wake" if name == "x_max" else ""


def _checked_range(declared: Quantity, given: object) -> Range:
    name = declared.name
    if getattr(given, "ndim", 0) == 1:  # each end keeps its type, and so its rounding
        given = list(np.asarray(given))
    if (
        not isinstance(given, tuple | list)
        or len(given) not in (2, 3)
        or (isinstance(given[-1], Real) and len(given) == 3)
    ):
        raise InputError(
            f'the range of {name} must be (low, high) or (low, high, "log"), got {short_repr(given)}'
        )
    low, high = (finite_number(f"each end of the range of {name}", end) for end in given[:2])
    scale = given[2] if len(given) == 3 else "linear"
    if not isinstance(scale, str) or scale not in SCALES:
        raise unknown_name(f"scale for {name},", scale, SCALES)
    described = f"the range of {name}, {low:.12g} to {high:.12g},"
    if low > high:
        raise InputError(f"{described} is reversed: put the lower end first")
    if low == high:
        raise InputError(f"{described} is empty: its ends must differ")
    try:
        low, high = (cast(float, declared.checked(end)) for end in given[:2])
    except InputError:
        raise InputError(
            f"{described} is out of bounds: {name} lies between {declared.low:g} and {declared.high:g}"
        ) from None
    if scale == "log" and low <= 0:
        raise InputError(f"{described} cannot be logarithmic: it must start above zero")
    return Range(low, high, str(scale))
