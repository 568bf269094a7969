"""Checks which parameters a study may vary, and the values given for them, before any work starts."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, cast

import numpy as np

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.scenario import PARAMETERS, SHEAR_PARAMETERS, Scenario, declaration, kind_of
from wakecore.scenario.parameters import Choice, Quantity, Spec
from wakecore.solvers.problem import finite_number, plain_scalar
from wakecore.studies.cases import Cases
from wakecore.studies.inputs import Distribution, Input, Range, Values
from wakecore.studies.quantities import ROUND_QUANTITIES, TIP_QUANTITIES
from wakecore.wakes import kinds_reading
from wakecore.wakes.prescribed import OVERRIDDEN_BY_MEASURED, thrust_deficit

SCALES = ("linear", "log")
RANGE_SYNTAX = "NAME=LOW:HIGH, NAME=LOW:HIGH:log, NAME=A,B,C or NAME=DISTRIBUTION(...)"
# A distribution may have this much probability beyond each bound, which is 6 σ for a normal one.
_NEGLIGIBLE_TAIL = 1e-9

Ranges = Mapping[str, Any]


def variable_parameters(
    scenario: Scenario, quantities: Sequence[str] = ROUND_QUANTITIES
) -> dict[str, Quantity]:
    """Return the numeric parameters that a study of these quantities may vary in this scenario."""
    return {
        name: declared
        for name, declared in PARAMETERS.items()
        if isinstance(declared, Quantity) and not why_fixed(scenario, name, quantities)
    }


def value_of(scenario: Scenario, name: str) -> float:
    """Return a parameter's value. An automatic initial width is given as the number that it works out to."""
    values = scenario.to_dict()
    return thrust_deficit(values).sigma0 if name == "sigma0" else values[name]


def why_fixed(scenario: Scenario, name: str, quantities: Sequence[str] = ROUND_QUANTITIES) -> str:
    """Say why a study of these quantities cannot vary a parameter, or return an empty text if it can."""
    if scenario.measured_deficit is not None and name in OVERRIDDEN_BY_MEASURED:
        return "the scenario's measured deficit takes its place"
    if name not in kind_of(scenario).parameters and (readers := kinds_reading(name)):
        return f"only the {' or the '.join(readers)} wake reads it, and this scenario's is {scenario.closure}"
    if name in SHEAR_PARAMETERS and (
        unaffected := [each for each in quantities if each not in TIP_QUANTITIES]
    ):
        return (
            f"{unaffected[0]} is a quantity of the round wake, whose inflow is uniform; "
            f"choose {' or '.join(TIP_QUANTITIES)}"
        )
    return "it sets how far to solve, and does not change the wake" if name == "x_max" else ""


def checked_parameter(scenarios: Sequence[Scenario], name: str, quantities: Sequence[str]) -> Spec:
    """Return the declaration of a parameter that can vary in at least one of a study's cases."""
    declared, reasons = declaration(name), [why_fixed(each, name, quantities) for each in scenarios]
    if all(reasons):
        raise InputError(f"cannot vary {name}: {reasons[0]}")
    return declared


def range_mapping(ranges: Ranges) -> Ranges:
    """Return the argument `ranges` as a mapping by parameter, with its values not yet checked."""
    if hasattr(ranges, "iloc"):
        ranges = _from_pandas(ranges)
    if not isinstance(ranges, Mapping):
        raise InputError(f"ranges must map each parameter's name to (low, high), got {short_repr(ranges)}")
    if not ranges:
        raise InputError("there is nothing to vary: give a range for at least one parameter")
    return ranges


def checked_ranges(
    scenario: Scenario, ranges: Ranges, quantities: Sequence[str] = ROUND_QUANTITIES
) -> dict[str, Input]:
    """Convert what is given for each parameter to a Range, Values or Distribution within its bounds."""
    ranges = range_mapping(ranges)
    choices = {
        str(name): _checked_values(declared, given)
        for name, given in ranges.items()
        if isinstance(declared := declaration(name), Choice)
    }
    scenarios, inputs = Cases(scenario, choices).scenarios, dict[str, Input]()
    for name, given in ranges.items():
        declared = checked_parameter(scenarios, name, quantities)
        is_number = isinstance(declared, Quantity)
        inputs[str(name)] = _checked_input(cast(Quantity, declared), given) if is_number else choices[name]
    return inputs


def within_bounds(name: str, values: Array) -> Array:
    """Refuse drawn values that lie outside the parameter's bounds by more than a rounding error."""
    declared = cast(Quantity, PARAMETERS[name])
    for end in (values.min(), values.max()):
        declared.checked(end, f"each value drawn for {name}")
    return np.clip(values, declared.low, declared.high)


def parsed_ranges(texts: Iterable[str]) -> dict[str, Input]:
    """Parse ranges, lists and distributions as typed on a command line. `checked_ranges` validates them."""
    ranges: dict[str, Input] = {}
    for text in texts:
        name, _, given = text.replace("−", "-").partition("=")
        name = name.strip().replace("-", "_")
        if name in ranges:
            raise InputError(f"{name} has two ranges: give each parameter one")
        if "(" in given:
            ranges[name] = Distribution.parsed(given)
        elif isinstance(PARAMETERS.get(name), Choice):
            ranges[name] = Values(tuple(word.strip().lower() for word in given.split(",")))
        else:
            try:
                ranges[name] = _parsed_numbers(given)
            except ValueError:
                raise InputError(f"a range is written {RANGE_SYNTAX}, got {short_repr(text)}") from None
    return ranges


def checked_count(name: str, value: object, least: int) -> int:
    value = plain_scalar(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, got {short_repr(value)}")
    return int(value)


def _parsed_numbers(text: str) -> Range | Values:
    if "," in text:
        return Values(tuple(map(float, text.split(","))))
    low, high, *scale = text.split(":", 2)
    return Range(float(low), float(high), *(word.strip().lower() for word in scale))


def _from_pandas(table: Any) -> Ranges:
    """Read ranges from a table with a row or a column for each parameter. A blank scale is linear."""
    if table.ndim == 1:
        return dict(table.items())
    in_columns = set(table.columns) & set(PARAMETERS) or not all(isinstance(row, str) for row in table.index)
    return {
        name: cells.iloc[:2] if cells.iloc[2:].isna().all() else cells
        for name, cells in (table if in_columns else table.T).items()
    }


def _checked_input(declared: Quantity, given: Any) -> Input:
    if isinstance(given, Mapping) and list(given) == ["distribution"]:
        given = Distribution.parsed(str(given["distribution"]))
    elif Distribution.accepts(given):
        given = Distribution(given)
    if isinstance(given, Distribution):
        return _checked_distribution(declared, given)
    items = _items(given)
    if items and (len(items) == 2 or (len(items) == 3 and isinstance(items[2], str))):
        return _checked_range(declared, *items)
    return _checked_values(declared, given)


def _items(given: Any) -> list[Any] | None:
    """Return the items of a list or a 1-D array, or else None. A float32 keeps its type."""
    if getattr(given, "ndim", 0) == 1:
        return list(np.asarray(given))
    return list(given) if isinstance(given, tuple | list | range) else None


def _checked_values(declared: Spec, given: Any) -> Values:
    name, listed = declared.name, given.values if isinstance(given, Values) else given
    if isinstance(given, Mapping) and list(given) == ["values"]:
        listed = given["values"]
    if not (items := _items(listed)):
        forms = '(low, high), (low, high, "log"), a list of values or a frozen scipy.stats distribution'
        if isinstance(declared, Choice):
            forms = f"a list of cases, such as {list(declared.choices[:2])}"
        raise InputError(f"the range of {name} must be {forms}, got {short_repr(given)}")
    if isinstance(declared, Choice):
        values: list[Any] = [declared.checked(item) for item in items]
    else:
        for item in items:
            finite_number(f"each value of {name}", item)  # a list has no room for an automatic value
        values = [declared.checked(item, f"each value of {name}") for item in items]
    if len(set(values)) < len(values):
        repeated = next(value for value in values if values.count(value) > 1)
        raise InputError(f"the values of {name} must all differ, but {repeated} is listed more than once")
    return Values(tuple(values))


def _checked_distribution(declared: Quantity, given: Distribution) -> Distribution:
    name = declared.name
    try:
        with np.errstate(all="ignore"):
            ends = [given.at(share) for share in (_NEGLIGIBLE_TAIL, 1 - _NEGLIGIBLE_TAIL)]
    except (TypeError, ValueError):
        ends = [np.array(np.nan)]
    described = f"the distribution of {name}, {given},"
    if ends[0].ndim or np.isnan(ends).any():
        raise InputError(f"{described} is not valid: freeze it with one valid value for each parameter")
    try:
        within_bounds(name, np.array(ends))
    except InputError:
        outside = given.frozen.cdf(np.nextafter(declared.low, -np.inf)) + 1 - given.frozen.cdf(declared.high)
        raise InputError(
            f"{described} is out of bounds: {name} lies between {declared.low:g} and {declared.high:g}, "
            f"and {100 * outside:.2g} % of the distribution does not. Use a bounded one, such as truncnorm"
        ) from None
    return given


def _checked_range(declared: Quantity, first: object, last: object, scale: str = "linear") -> Range:
    name = declared.name
    low, high = (finite_number(f"each end of the range of {name}", end) for end in (first, last))
    if scale not in SCALES:
        raise unknown_name(f"scale for {name},", scale, SCALES)
    described = f"the range of {name}, {low:.12g} to {high:.12g},"
    if low > high:
        raise InputError(f"{described} is reversed: put the lower end first")
    if low == high:
        raise InputError(f"{described} is empty: its ends must differ")
    try:
        low, high = (cast(float, declared.checked(end)) for end in (first, last))
    except InputError:
        raise InputError(
            f"{described} is out of bounds: {name} lies between {declared.low:g} and {declared.high:g}"
        ) from None
    if scale == "log" and low <= 0:
        raise InputError(f"{described} cannot be logarithmic: it must start above zero")
    return Range(low, high, str(scale))
