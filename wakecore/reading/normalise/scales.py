"""Bring a column to units of D and U0, and ask if its unit is open or its numbers contradict that."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted
from wakecore.errors import InputError
from wakecore.reading.context import Context
from wakecore.reading.headings import NORMALISED, PIXELS, factor_in, parse_unit, squeezed
from wakecore.reading.identify.units import read_scale
from wakecore.reading.mapped import MappedTable
from wakecore.reading.masks import fill_values
from wakecore.reading.options import Options
from wakecore.reading.quantities import POSITIONS, QUANTITIES, VELOCITY_SOURCES
from wakecore.reading.questions import AmbiguousFileError, scale_question

Rows = NDArray[np.intp]
_OUTER_SPEEDS = (0.6, 1.25)  # U0
_MEDIAN_IN_SHEAR = 1.2  # U0; the highest median speed of a vertical profile in a boundary layer
# The units that are offered, by the powers of length and speed of the quantity.
_UNITS = {
    (1, 0): {"D": "rotor diameters", "R": "rotor radii", "m": "metres", "mm": "millimetres", "cm": "cm"},
    (0, 0): {"%": "per cent", "-": "fractions"},
    (0, 1): {"%": "per cent", "-": "fractions of U0", "m/s": "m/s", "cm/s": "cm/s", "mm/s": "mm/s"},
    (0, 2): {"-": "fractions of U0²", "m2/s2": "m²/s²", "cm2/s2": "cm²/s²", "mm2/s2": "mm²/s²"},
    (0, 3): {"-": "fractions of U0³", "m3/s3": "m³/s³"},
    (-1, 3): {"-": "fractions of U0³/D", "m2/s3": "m²/s³"},
}
# What a binary file may call the two references. They are offered, and never taken unasked.
_CONSTANTS = {
    "diameter": ("d", "diameter", "rotordiameter", "drotor"),
    "u0": ("u0", "uinf", "uhub", "uh", "uref", "uinfty"),
}


def scaled(mapped: MappedTable, quantity: str, rows: Rows, context: Context) -> Array:
    """A column in units of D and U0, measured from the hub, with NaN for a fill value."""
    table, index, scale = mapped.table, mapped.columns[quantity], mapped.scales[quantity]
    raw = table.column(index, rows)
    if quantity in POSITIONS:
        raw = raw - context.options.rotor.get("y" if quantity == "r" else quantity, 0.0)
    elif (is_fill := fill_values(raw)).any():
        where = f"{mapped.heading(quantity)} in {counted(int(is_fill.sum()), 'row')}"
        context.warn("left_out.fill", f"Left out, being the fill value {raw[is_fill][0]:g}: {where}.")
        raw = np.where(is_fill, np.nan, raw)
    if scale.factor is None:
        doubt = f"{table.place(column=index)}: {scale.reading}"
        raise _question(doubt, mapped, quantity, raw, scale.needs, context.options)
    return raw * scale.factor


def normalised(mapped: MappedTable, quantity: str, rows: Rows, context: Context) -> Array:
    """The scaled column, if a wake can hold its values."""
    values = scaled(mapped, quantity, rows, context)
    check_values(mapped, quantity, rows, values, context)
    return values


def check_values(mapped: MappedTable, quantity: str, rows: Rows, values: Array, context: Context) -> None:
    """Note how a column was read, and refuse or ask if a wake cannot hold its scaled values."""
    table, index, scale = mapped.table, mapped.columns[quantity], mapped.scales[quantity]
    label, (low, high), options = QUANTITIES[quantity].label, QUANTITIES[quantity].limits, context.options
    context.note("column", f"{mapped.heading(quantity)} is the {label}, {scale.reading}.")
    is_said = scale.unit or quantity in options.scales or table.quantity(index)
    if not is_said and scale.factor == 1 and re.search(r"\w ?/ ?[(\w]", table.names[index]):
        reference = "D" if quantity in POSITIONS else "U0"
        context.warn(
            "assumed.reference",
            f"Assumed: {mapped.heading(quantity)} is normalised by {reference}.",
        )
    is_level = quantity == "z" and not options.vertical  # Such heights are only compared with each other.
    if is_level or (quantity == "U" and mapped.has("deficit")) or _is_possible(quantity, values):
        return  # A deficit replaces U.
    if (outside := rows[(values < low) | (values > high)]).size:
        place, number = table.place(row=table.rows[outside[0]], column=index), table.values[outside[0], index]
        doubt = f"{place}: {number:g}, {scale.reading}, is no possible {label} ({low:g} to {high:g})"
        if outside.size <= 0.2 * rows.size:
            raise InputError(
                f"{doubt}: leave the cell empty if it marks a missing value, or correct the scale"
            )
    elif options.vertical and _outer_speed(values) > _OUTER_SPEEDS[0]:
        return  # In shear the wind is faster above the hub. Its speed at the hub is checked later.
    else:
        outer = _outer_speed(values)
        doubt = f"{table.place(column=index)}: outside the wake it comes to {outer:.3g} U0, and not about 1"
        # No u0 can mend a normalised column, nor a profile in shear. The checks before a fit name both.
        is_normalised = parse_unit(scale.unit) == NORMALISED and outer > _OUTER_SPEEDS[0] / 2
        if is_normalised or _OUTER_SPEEDS[0] < np.nanmedian(values) < _MEDIAN_IN_SHEAR:
            context.warn("velocity.outer", f"{doubt}.")
            return
    needs = options.missing_references
    if len(needs) == 2 and not scale.unit and scale.factor == 1 and outside.size:
        doubt = f"{table.label} seems to be in SI. {doubt}: give the diameter and u0"
    elif quantity in POSITIONS and options.diameter:
        doubt, needs = f"{doubt}: give its unit, or where the rotor is", ("units", "rotor")
    else:
        references = "give the diameter and u0 if it is in SI, or correct" if needs else "correct u0,"
        doubt += f": {references} its unit or its scale"
        needs = (*(needs or _CONSTANTS), "units", "scales")
    raise _question(doubt, mapped, quantity, values / (scale.factor or 1), needs, options)


def _outer_speed(speeds: Array) -> float:
    return float(np.percentile(known, 95)) if (known := speeds[np.isfinite(speeds)]).size else 1.0


def _is_possible(quantity: str, values: Array) -> bool:
    low, high = QUANTITIES[quantity].limits
    is_within = not ((values < low) | (values > high)).any()
    return is_within and (quantity != "U" or _OUTER_SPEEDS[0] < _outer_speed(values) < _OUTER_SPEEDS[1])


def _question(
    doubt: str, mapped: MappedTable, quantity: str, raw: Array, needs: tuple[str, ...], options: Options
) -> AmbiguousFileError:
    """The question about a column's scale, with each answer that its file suggests."""
    constants = {
        name: value
        for name in options.missing_references
        for constant, value in mapped.table.constants.items()
        if name in needs and squeezed(constant) in _CONSTANTS[name] and 1e-6 < value < 1e6
    }
    choices: dict[str, Any] = {"As the file's own constants say": constants} if constants else {}
    is_open = mapped.factor(quantity) is None and needs[0] not in _CONSTANTS
    if is_open and quantity not in options.scales:
        for label, scales in _factors(mapped, quantity):
            factor = read_scale(mapped, quantity, options.updated(scales=scales)).factor or 0
            if (np.abs(raw * factor) > QUANTITIES[quantity].limits[1]).mean() < 0.5:
                choices[label] = {"scales": scales}
    if needs != ("scales",) and parse_unit(mapped.scales[quantity].unit) != PIXELS:
        choices |= {label: {"units": units} for label, units in _units(mapped, quantity, raw, options)}
    is_only_velocity = mapped.columns.keys() & set(VELOCITY_SOURCES) == {quantity}
    if is_open and quantity not in POSITIONS and not is_only_velocity:
        choices["Leave the column out"] = {"columns": {quantity: None}}
    return scale_question(doubt, choices, quantity, *needs)


def _factors(mapped: MappedTable, quantity: str) -> Iterator[tuple[str, dict[str, float]]]:
    """The factors that a heading may mean. One answer covers all columns in pixels."""
    heading = mapped.table.parsed(mapped.columns[quantity])
    pixels = {name: each.stated for name, each in mapped.scales.items() if parse_unit(each.unit) == PIXELS}
    if factor := factor_in(heading.unread) or factor_in(heading.unit):
        for each in sorted({factor, 1 / factor}):
            yield f"Multiply its numbers by {each:g}", {quantity: heading.sign * each}
    elif quantity in pixels:
        yield "The diameter and u0 are given in the file's own units", pixels
    elif heading.unread:
        yield "It does not change the numbers", {quantity: heading.sign}
    if re.search(r"^[-−–]1?$|neg|minus|revers|sign", heading.unread or heading.unit):
        yield "Turn its sign", {quantity: -1}


def _units(mapped: MappedTable, quantity: str, raw: Array, options: Options) -> Iterator[tuple[str, Any]]:
    """The units that give possible values. One answer covers all positions with the same doubt."""
    scale, meaning = mapped.scales[quantity], QUANTITIES[quantity]
    alike = [name for name in mapped.columns if name in POSITIONS and mapped.scales[name][1:] == scale[1:]]
    is_unknown = "units" in scale.needs and scale.unit != "%"
    for unit, words in _UNITS[meaning.length, meaning.speed].items():
        factor = read_scale(mapped, quantity, options.updated(units={quantity: unit})).factor
        # A unit cannot be tried before the diameter or u0 is known.
        fits = is_unknown if factor is None else quantity == "z" or _is_possible(quantity, raw * factor)
        if fits and (unit != "R" or is_unknown):
            yield f"In {words}", dict.fromkeys(alike if quantity in alike else [quantity], unit)
