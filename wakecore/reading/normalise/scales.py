"""Bring a column to units of D and U0."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import short_repr
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import (
    NORMALISED,
    PER_CENT,
    POSITIONS,
    QUANTITIES,
    RADII,
    SI_UNITS,
    parse_unit,
    squeezed,
)
from wakecore.reading.questions import AmbiguousFileError, Resolution

# What a binary file may call the two references. They are offered, and never taken unasked.
_CONSTANTS = {
    "diameter": ("d", "diameter", "rotordiameter", "drotor"),
    "u0": ("u0", "uinf", "uhub", "uh", "uref", "uinfty"),
}
_LENGTH_UNITS = {"D": "rotor diameters", "R": "rotor radii", "m": "metres", "mm": "millimetres"}


class Normalising(NamedTuple):
    """The factor that normalises a column, and how its unit was read."""

    factor: float
    reading: str


def stated_unit(table: Table, key: str, index: int, options: Options) -> str:
    if text := options.units.get(key) or table.unit(index):
        return text
    # y/H is over some length, but which?
    divisor = re.search(r"/\s*([^\W\d_dD]\w*|delta)$", table.heading(index))
    return divisor[1] if divisor and QUANTITIES[key].length == 1 else ""


def normalising(table: Table, key: str, index: int, values: Array, options: Options) -> Normalising:
    factor = options.scales.get(key, 1.0)
    unit = _normalising(table, key, index, values * factor, options)
    return Normalising(unit.factor * factor, unit.reading)


def _normalising(table: Table, key: str, index: int, values: Array, options: Options) -> Normalising:
    text = stated_unit(table, key, index, options)
    quantity, unit = QUANTITIES[key], None if text.endswith("?") else parse_unit(text)
    is_ratio = quantity.length == quantity.speed == 0
    if unit == RADII and quantity.length == 1:
        return Normalising(0.5, "in rotor radii")
    if unit is None or unit == RADII:
        cause = f"the unit {short_repr(text.rstrip('?'))} is not known: state the unit of {key}"
        raise _unit_question(table, key, index, cause)
    if unit == PER_CENT or (is_ratio and unit not in SI_UNITS):
        # Spreadsheets store 5 % as 0.05 under a heading in per cent, and people write 5 under none.
        sizes = np.abs(np.nan_to_num(values))
        in_per_cent = (
            (quantity.speed > 1 or sizes.max() > 1) if unit == PER_CENT else np.mean(sizes > 1) > 0.2
        )
        return Normalising(0.01, "in per cent") if in_per_cent else Normalising(1.0, "as a fraction")
    if unit == NORMALISED:
        return Normalising(1.0, "normalised")
    if not unit and options.diameter is None and options.u0 is None:
        return Normalising(1.0, "taken as normalised since it states no unit")
    factor, length, speed = SI_UNITS[unit] if unit else (1.0, quantity.length, quantity.speed)
    if (length, speed) != (quantity.length, quantity.speed):
        raise _unit_question(table, key, index, f"{short_repr(text)} is no unit of the {quantity.label}")
    if key == "deficit" and not unit:
        cause = "a deficit may be in m/s or a fraction of U0: state its unit (m/s or -)"
        raise _unit_question(table, key, index, cause)
    for power, reference, name in ((length, options.diameter, "diameter"), (speed, options.u0, "u0")):
        if power and reference is None:
            meaning = "the rotor's, in m" if name == "diameter" else "the inflow speed, in m/s"
            cause = "it has a dimension" if unit else "it states no unit, and the file seems to be in SI"
            question = f"{table.place(column=index)}: {cause}: give the {name} ({meaning})"
            raise reference_question(question, table, options, [] if unit else [key])
        factor /= (reference or 1.0) ** power
    reading = "converted from its stated unit" if unit else "taken as SI since it states no unit"
    return Normalising(factor, reading)


def check_range(
    table: Table,
    key: str,
    index: int,
    rows: NDArray[np.intp],
    values: Array,
    scale: Normalising,
    options: Options,
) -> None:
    """Refuse normalised values that no wake can hold. `rows` are their indices in the table."""
    label, (low, high) = QUANTITIES[key].label, QUANTITIES[key].limits
    outside = np.flatnonzero((values < low) | (values > high))
    if not outside.size:
        return
    row = rows[outside[0]]
    cause = (
        f"{table.values[row, index]:g}, {scale.reading}, is no possible {label} "
        f"({low:g} to {high:g} when normalised)"
    )
    if outside.size <= 0.2 * values.size:
        remedy = "leave the cell empty if it marks a missing value"
        raise table.error(f"{cause}: {remedy}", row=table.rows[row], column=index)
    if QUANTITIES[key].length == 1 and options.diameter and not stated_unit(table, key, index, options):
        axes = [
            q for i in range(len(table.names)) if (q := table.quantity(i)) in POSITIONS and not table.unit(i)
        ]
        replies = [
            Resolution(words, {"units": dict.fromkeys([key, *filter(None, axes)], unit)})
            for unit, words in (("mm", "In millimetres"), ("cm", "In centimetres"))
        ]
        question = (
            f"{table.place(row=table.rows[row], column=index)}: {cause}: give its unit, or where the rotor is"
        )
        raise AmbiguousFileError(question, replies, ["units", "rotor"])
    is_unscaled = scale.factor == 1 and options.diameter is None and options.u0 is None
    if is_unscaled:
        cause = f"{table.values[row, index]:g} cannot be the {label} in units of D and U0"
    question = (
        f"{table.label} {'seems to be in SI' if is_unscaled else 'does not fit its scales'}. In row "
        f"{table.rows[row]}, column {short_repr(table.names[index])}, {cause}: give the diameter and u0 "
        "(the rotor's size and the wind speed), or correct the column's unit"
    )
    raise reference_question(question, table, options)


def reference_question(
    question: str, table: Table, options: Options, unitless: list[str] | None = None
) -> AmbiguousFileError:
    """The question for D and U0, with the file's own if it has them."""
    missing = [name for name in _CONSTANTS if getattr(options, name) is None]
    own = {
        name: value
        for name in missing
        for constant, value in table.constants.items()
        if squeezed(constant) in _CONSTANTS[name] and 1e-6 < value < 1e6
    }
    replies = [Resolution("As the file's own constants say", own)] if own else []
    replies += [Resolution("It is normalised already", {"units": {key: "-"}}) for key in unitless or ()]
    return AmbiguousFileError(question, replies, missing or _CONSTANTS)


def _unit_question(table: Table, key: str, index: int, cause: str) -> AmbiguousFileError:
    quantity = QUANTITIES[key]
    units = {
        (1, 0): _LENGTH_UNITS,
        (0, 1): {"-": "a fraction of U0", "m/s": "m/s"},
        (0, 2): {"-": "a fraction of U0²", "m2/s2": "m²/s²"},
        (0, 0): {"-": "a fraction", "%": "per cent"},
        (0, 3): {"-": "a fraction of U0³", "m3/s3": "m³/s³"},
        (-1, 3): {"-": "a fraction of U0³/D", "m2/s3": "m²/s³"},
    }[quantity.length, quantity.speed]
    replies = [
        Resolution(words[0].upper() + words[1:] if " " in words else words, {"units": {key: unit}})
        for unit, words in units.items()
    ]
    replies += [Resolution("Leave the column out", {"columns": {key: None}})] if quantity.length != 1 else []
    return AmbiguousFileError(f"{table.place(column=index)}: {cause}", replies, ["units"])
