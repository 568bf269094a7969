"""Bring a column to units of D and U0, and ask if its unit is open or its numbers contradict that."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted
from wakecore.errors import InputError
from wakecore.reading.context import Context
from wakecore.reading.headings import NORMALISED, PIXELS, factor_in, parse_unit, squeezed
from wakecore.reading.identify.units import read_scale
from wakecore.reading.mapped import MappedTable, Mask
from wakecore.reading.masks import fill_values
from wakecore.reading.options import Options
from wakecore.reading.quantities import POSITIONS, QUANTITIES
from wakecore.reading.questions import AmbiguousFileError, scale_question

Rows = NDArray[np.intp]
_OUTER_SPEEDS = (0.6, 1.25)  # U0
_MEDIAN_IN_SHEAR = 1.2  # U0; the highest median speed of a vertical profile in a boundary layer
# The units that are offered, by the powers of length and speed of the quantity.
_UNITS = {
    (1, 0): {
        "D": "rotor diameters",
        "R": "rotor radii",
        "m": "metres",
        "mm": "millimetres",
        "cm": "centimetres",
    },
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
        context.warn(
            "left_out.fill", f"Left out as masked, being the fill value {raw[is_fill][0]:g}: {where}."
        )
        raw = np.where(is_fill, np.nan, raw)
    if scale.factor is None:
        doubt = f"{table.place(column=index)}: {scale.reading}"
        raise _question(doubt, mapped, quantity, raw, scale.needs, context.options)
    return raw * scale.factor


def normalised(
    mapped: MappedTable, quantity: str, rows: Rows, context: Context, unchecked: Mask | bool = False
) -> Array:
    """The scaled column, if a wake can hold its values. Impossible ones in `unchecked` rows become NaN."""
    table, index, scale = mapped.table, mapped.columns[quantity], mapped.scales[quantity]
    values, meaning, options = scaled(mapped, quantity, rows, context), QUANTITIES[quantity], context.options
    (low, high), missing = meaning.limits, options.missing_references
    values[unchecked & (values > high)] = np.nan
    context.note("column", f"{mapped.heading(quantity)} is the {meaning.label}, {scale.reading}.")
    if quantity == "z" or (quantity == "U" and mapped.has("deficit")) or _is_possible(quantity, values):
        return values  # Heights are only compared with each other, and a deficit replaces U.
    outside = rows[(values < low) | (values > high)]
    place = table.place(row=table.rows[outside[0]] if outside.size else None, column=index)
    if not outside.size:
        cause = (
            f"the velocity outside the wake comes to {_outer_speed(values):.3g} U0, where it should be near 1"
        )
        # No u0 can mend a normalised column, nor a profile in shear. The checks before a fit name both.
        is_normalised = parse_unit(scale.unit) == NORMALISED and _outer_speed(values) > _OUTER_SPEEDS[0] / 2
        if is_normalised or _OUTER_SPEEDS[0] < np.nanmedian(values) < _MEDIAN_IN_SHEAR:
            context.warn("velocity.outer", f"{place}: {cause}.")
            return values
    else:
        cause = f"{table.values[outside[0], index]:g}, {scale.reading}, is no possible {meaning.label}"
        cause += f" ({low:g} to {high:g} when normalised)"
        if outside.size <= 0.2 * rows.size:
            raise InputError(f"{place}: {cause}: leave the cell empty if it marks a missing value")
    needs: tuple[str, ...]
    if len(missing) == 2 and not scale.unit and scale.factor == 1 and outside.size:
        detail = place.removeprefix(f"{table.label}, ")
        doubt, needs = (
            f"{table.label} seems to be in SI. In {detail}, {cause}: give the diameter and u0",
            missing,
        )
    elif quantity in POSITIONS and options.diameter:
        doubt, needs = f"{place}: {cause}: give its unit, or where the rotor is", ("units", "rotor")
    else:
        doubt = f"{place}: {cause}: give the diameter and u0 for SI, or correct them, its unit or its scale"
        needs = (*(missing or _CONSTANTS), "units", "scales")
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
    """The question about a column's scale. A unit is offered unless it gives impossible values."""
    scale, heading = mapped.scales[quantity], mapped.table.parsed(mapped.columns[quantity])
    meaning, choices = QUANTITIES[quantity], dict[str, Any]()
    # Positions with the same doubt share their unit, and so does everything that is in pixels.
    alike = [name for name in mapped.columns if name in POSITIONS and mapped.scales[name][1:] == scale[1:]]
    pixels = {name: each.stated for name, each in mapped.scales.items() if parse_unit(each.unit) == PIXELS}
    constants = {
        name: value
        for name in options.missing_references
        for constant, value in mapped.table.constants.items()
        if name in needs and squeezed(constant) in _CONSTANTS[name] and 1e-6 < value < 1e6
    }
    if constants:
        choices["As the file's own constants say"] = constants
    if scale.needs[:1] in (("units",), ("scales",)) and quantity not in options.scales:
        if factor := factor_in(heading.unread) or factor_in(scale.unit):
            for each in sorted({factor, 1 / factor}):
                choices[f"Multiply its numbers by {each:g}"] = {"scales": {quantity: heading.sign * each}}
        elif quantity in pixels:
            choices["The diameter and u0 are given in the file's own units"] = {"scales": pixels}
        elif heading.unread:
            choices["It does not change the numbers"] = {"scales": {quantity: heading.sign}}
    for unit, words in _UNITS[meaning.length, meaning.speed].items() if needs != ("scales",) else ():
        factor = read_scale(mapped, quantity, options.updated(units={quantity: unit})).factor
        is_open = factor is None and "units" in scale.needs and scale.unit != "%"  # Until D or u0 is known.
        is_tried = factor is not None and (quantity == "z" or _is_possible(quantity, raw * factor))
        if is_open or (is_tried and (unit != "R" or "units" in scale.needs)):
            choices[f"In {words}"] = {
                "units": dict.fromkeys(alike if quantity in alike else [quantity], unit)
            }
    if scale.factor is None and meaning.length != 1 and needs[0] not in _CONSTANTS:
        choices["Leave the column out"] = {"columns": {quantity: None}}
    return scale_question(doubt, choices, quantity, *needs)
