"""Bring a column to units of D and U0, and ask if its unit is open or its numbers contradict that."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError
from wakecore.reading.context import Context
from wakecore.reading.headings import NORMALISED, PIXELS, factor_in, parse_unit, squeezed
from wakecore.reading.identify.units import read_scale
from wakecore.reading.mapped import MappedTable
from wakecore.reading.masks import fill_values
from wakecore.reading.quantities import POSITIONS, QUANTITIES, SQUARES, VELOCITY_SOURCES
from wakecore.reading.questions import AmbiguousFileError, ask

Rows = NDArray[np.intp]
_OUTER_SPEEDS = (0.6, 1.25)  # U0
_MEDIAN_IN_SHEAR = 1.2  # U0; the highest median speed of a vertical profile in a boundary layer
_LEVELS = ("k", "kw", "k_resolved", "uu", "vv", "ww", *SQUARES)  # These are about as large as k.
_NARROWEST = 0.2  # D; no unit is offered that would make the profiles narrower
_DEVELOPED = 2.5  # D; nearer to the rotor, the turbulence may be of any size
# The units that are offered, by the powers of length and speed of the quantity.
_UNITS = {
    (1, 0): {"D": "rotor diameters", "R": "rotor radii", "m": "metres", "mm": "millimetres", "cm": "cm"},
    (0, 0): {"%": "per cent", "-": "fractions"},
    (0, 1): {"-": "fractions of U0", "%": "per cent", "m/s": "m/s", "cm/s": "cm/s", "mm/s": "mm/s"},
    (0, 2): {
        "-": "fractions of U0²",
        "m2/s2": "m²/s²",
        "cm2/s2": "cm²/s²",
        "mm2/s2": "mm²/s²",
        "%": "% of U0²",
    },
    (0, 3): {"-": "fractions of U0³", "m3/s3": "m³/s³"},
    (-1, 3): {"-": "fractions of U0³/D", "m2/s3": "m²/s³"},
}
# What a binary file may call the two references. They are offered, and never taken unasked.
_CONSTANTS = {
    "diameter": ("d", "diameter", "rotordiameter", "drotor"),
    "u0": ("u0", "uinf", "uhub", "uh", "uref", "uinfty"),
}


def scaled(mapped: MappedTable, quantity: str, rows: Rows, context: Context) -> Array:
    """Return a column in units of D and U0, measured from the hub, with NaN for a fill value."""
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
        raise _question(doubt, mapped, quantity, raw, scale.needs, context)
    return raw * scale.factor


def check_values(mapped: MappedTable, quantity: str, rows: Rows, values: Array, context: Context) -> None:
    """Note how a column was read, and refuse or ask if a wake cannot hold its scaled values."""
    table, index, scale = mapped.table, mapped.columns[quantity], mapped.scales[quantity]
    label, (low, high), options = QUANTITIES[quantity].label, QUANTITIES[quantity].limits, context.options
    context.note("column", f"{mapped.heading(quantity)} is the {label}, {scale.reading}.")
    is_said = scale.unit or scale.is_given or table.quantity(index)
    if not is_said and scale.factor == 1 and re.search(r"\w ?/ ?[(\w]", table.names[index]):
        base = "D" if quantity in POSITIONS else "U0"
        context.warn("assumed.reference", f"Assumed: {mapped.heading(quantity)} is normalised by {base}.")
    is_level = quantity == "z" and not options.vertical  # Such heights are only compared with each other.
    if is_level or (quantity == "U" and mapped.has("deficit")) or _is_possible(quantity, values):
        return  # A deficit replaces U.
    is_outside = (values < low) | (values > high)
    if (outside := rows[is_outside]).size:
        place, number = table.place(row=table.rows[outside[0]], column=index), table.values[outside[0], index]
        doubt = f"{place}: {number:g}, {scale.reading}, is no possible {label} ({low:g} to {high:g})"
        # A few stray numbers are faults of their cells. The top of a smooth profile shows a wrong scale.
        is_smooth = 0 < values[is_outside].min() < 1.5 * np.fmax.reduce(values[~is_outside], initial=0)
        if outside.size <= 0.2 * rows.size and not (is_smooth and quantity in _LEVELS and not scale.is_given):
            raise InputError(f"{doubt}: leave the cell empty if it marks a gap, or correct the scale")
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
    if len(needs) == 2 and not scale.unit and scale.factor == 1 and outside.size:  # It seems to be in SI.
        doubt = f"{place}: {number:g} suggests a file in SI: give the diameter and u0"
    elif quantity in POSITIONS and options.diameter:
        doubt, needs = f"{doubt}: give its unit, or where the rotor is", ("units", "rotor")
    else:
        references = "give the diameter and u0 if it is in SI, or correct" if needs else "correct u0,"
        doubt += f": {references} its unit or its scale"
        needs = (*(needs or _CONSTANTS), "units", "scales")
    raise _question(doubt, mapped, quantity, values / (scale.factor or 1), needs, context)


def _outer_speed(speeds: Array) -> float:
    return float(np.percentile(known, 95)) if (known := speeds[np.isfinite(speeds)]).size else 1.0


def _is_possible(quantity: str, values: Array) -> bool:
    low, high = QUANTITIES[quantity].limits
    is_within = not ((values < low) | (values > high)).any()
    return is_within and (quantity != "U" or _OUTER_SPEEDS[0] < _outer_speed(values) < _OUTER_SPEEDS[1])


def check_turbulence(frames: list[pd.DataFrame], context: Context) -> None:
    """Ask for the unit of a turbulence that is far from what the file's other numbers imply."""
    deficit = max(np.nan_to_num([_peak(points, "deficit") for points in frames]))
    for points in frames:
        mapped = context.table_of(points)
        levels = {name: _level(points, name, deficit) for name in _LEVELS if mapped.has(name)}
        sound = [name for name, level in levels.items() if level.low < level.peak < level.high]
        for name, level in levels.items():
            if name not in sound and level.peak > 0 and not mapped.scales[name].is_given:
                _ask_for_unit(mapped, name, level, sound, context)


class _Level(NamedTuple):
    """The peak of a variance [U0²], the range that it is expected in, and the `reason` for that range."""

    peak: float
    low: float
    high: float
    reason: str


def _level(points: pd.DataFrame, name: str, deficit: float) -> _Level:
    """k/U0² peaks at about 0.03 times the deficit, and near ⟨u²⟩ or 1.5 TI². The ranges are far wider."""
    peak, others = _peak(points, SQUARES.get(name, name)), {"k_resolved", "uu", "vv", "ww"} & set(points)
    low, high = 0.006 * min(deficit, 0.5) if deficit > 0.1 else 0, 0.1 + 0.2 * deficit
    # A small k beside the resolved turbulence may be its subgrid part, which `assemble` deals with.
    share = 0 if name == "k" and ("k_resolved" in others or len(others) == 3) else 1
    for symbol, other in (("⟨u²⟩", _peak(points, "uu")), ("1.5 TI²", 1.5 * _peak(points, "intensity") ** 2)):
        if name == "k" and low < other < high:
            return _Level(peak, share * other / 8, 8 * other, f"{symbol} = {other:.2g} U0²")
    return _Level(peak, share * low, high, f"a deficit of {deficit:.2g} U0")


def _peak(points: pd.DataFrame, name: str) -> float:
    """Return the peak of a quantity in the developed wake, without its outliers, or NaN."""
    values = points[name].to_numpy()[points["x"].to_numpy() >= _DEVELOPED] if name in points else np.zeros(0)
    values = values[np.isfinite(values)]
    return float(np.partition(values, top := int(0.98 * values.size))[top]) if values.size else np.nan


def _ask_for_unit(mapped: MappedTable, name: str, level: _Level, sound: list[str], context: Context) -> None:
    """Ask only if another unit brings the peak well into its range. Otherwise the checks report it."""
    scale, speed = mapped.scales[name], QUANTITIES[name].speed

    def fits(unit: str, factor: float | None) -> bool:
        if factor is None:  # Without u0, it is known only that SI would make it smaller.
            return level.peak > level.high and unit in ("m/s", "m2/s2")
        peak = level.peak * abs(factor / (scale.factor or 1)) ** (2 / speed)
        return bool(2 * level.low < peak < level.high / 2)

    if not (choices := _units(mapped, [name], fits, context)):
        return
    # Stresses and backgrounds under the same unit are likely to share the mistake.
    alike = [
        q for q, own in mapped.scales.items() if own == scale and q not in (*sound, "U", "V", "W", "deficit")
    ]
    alike = [q for q in alike if (QUANTITIES[q].length, QUANTITIES[q].speed) == (0, speed)]
    together = _units(mapped, [name, *alike], fits, context) if len(alike) > 1 else {}
    choices = {f"{label}, for {listed(alike)}": each for label, each in together.items()} | choices
    keys = context.keys_for(mapped, name, like_size=True)
    choices["Its numbers are right as they are"] = {"scales": dict.fromkeys(keys, scale.stated)}
    size = f"{level.peak:.2g} U0²" if speed == 2 else f"{level.peak**0.5:.2g} U0"
    doubt = f"{mapped.table.place(column=mapped.columns[name])}: {scale.reading}, it peaks at {size}"
    doubt += f", which does not go with {level.reason}: what is its unit?"
    raise ask("scale", doubt, choices, units=f"{keys[0]}=UNIT", scales=f"{keys[0]}=FACTOR")


def _question(
    doubt: str, mapped: MappedTable, quantity: str, raw: Array, needs: tuple[str, ...], context: Context
) -> AmbiguousFileError:
    """Ask about a column's scale, with each answer that its file suggests."""
    options, scale, key = context.options, mapped.scales[quantity], context.keys_for(mapped, quantity)[0]
    constants = {
        name: value
        for name in options.missing_references
        for constant, value in mapped.table.constants.items()
        if name in needs and squeezed(constant) in _CONSTANTS[name] and 1e-6 < value < 1e6
    }
    choices: dict[str, Any] = {"As the file's own constants say": constants} if constants else {}
    is_open = scale.factor is None and needs[0] not in _CONSTANTS
    if is_open and mapped.key_in(options.scales, quantity) not in options.scales:
        for label, factors in _factors(mapped, quantity):
            factor = read_scale(mapped, quantity, options, factor=factors[quantity]).factor or 0
            if (np.abs(raw * factor) > QUANTITIES[quantity].limits[1]).mean() < 0.5:
                scales = {key: factors[name] for name in factors for key in context.keys_for(mapped, name)}
                choices[label] = {"scales": scales}

    def fits(unit: str, factor: float | None) -> bool:
        is_unknown = "units" in scale.needs and scale.unit != "%"
        if factor is None:  # A unit cannot be tried before the diameter or u0 is known.
            return is_unknown
        return (is_unknown or unit != "R") and (quantity == "z" or _is_possible(quantity, raw * factor))

    if needs != ("scales",) and parse_unit(scale.unit) != PIXELS:
        if quantity in POSITIONS:
            choices |= _position_units(mapped, quantity, fits, context)
        else:
            choices |= _units(mapped, [quantity], fits, context)
    is_only_velocity = mapped.columns.keys() & set(VELOCITY_SOURCES) == {quantity}
    if is_open and quantity not in POSITIONS and not is_only_velocity:
        label = "Leave the column out" if key == quantity else f"Leave out every column of {quantity}"
        choices[label] = {"columns": {quantity: None}}
    typed = {"units": f"{key}=UNIT", "scales": f"{key}=FACTOR", "rotor": "AXIS=VALUE"}
    typed |= {"diameter": "METRES", "u0": "SPEED"}
    code = "references" if needs[0] in _CONSTANTS else "scale"
    return ask(code, doubt, choices, **{name: typed[name] for name in needs})


def _factors(mapped: MappedTable, quantity: str) -> Iterator[tuple[str, dict[str, float]]]:
    """Yield the factors that a heading may mean, with their labels. One covers all columns in pixels."""
    heading = mapped.table.parsed(mapped.columns[quantity])
    pixels = {name: each.stated for name, each in mapped.scales.items() if parse_unit(each.unit) == PIXELS}
    if factor := factor_in(heading.unread) or factor_in(heading.unit):
        for each in sorted({heading.sign * factor, heading.sign / factor}, key=abs):
            yield f"Multiply its numbers by {each:g}", {quantity: each}
    elif quantity in pixels:
        yield "The diameter and u0 are given in the file's own units", pixels
    elif heading.unread or (parse_unit(heading.unit) is None and quantity not in POSITIONS):
        yield "It does not change the numbers", {quantity: heading.sign}
    if re.search(r"(?i)^[-−–]+1?$|[∓¬]|neg|minus|revers|sign", heading.unread or heading.unit):
        yield "Turn its sign", {quantity: -heading.sign}


def _position_units(
    mapped: MappedTable, quantity: str, fits: Callable[[str, float | None], bool], context: Context
) -> dict[str, Any]:
    """Offer one unit for all positions with the same doubt, and for this alone if the rest are possible."""
    scale, lateral = mapped.scales[quantity], mapped.lateral or "y"
    alike = [name for name in POSITIONS if mapped.has(name) and mapped.scales[name][1:] == scale[1:]]
    if scale.factor is None:
        return _units(mapped, [quantity, *alike], fits, context)

    def units(names: list[str]) -> dict[str, Any]:
        width = np.nanmax(mapped.raw(lateral)) - np.nanmin(mapped.raw(lateral)) if lateral in names else 0

        def leaves_a_wake(unit: str, factor: float | None) -> bool:
            return fits(unit, factor) and not 0 < width * abs(factor or 0) < _NARROWEST

        return _units(mapped, names, leaves_a_wake, context)

    choices, others = units([quantity, *alike]), [name for name in alike if name != quantity]
    if others and all(_is_possible(name, mapped.raw(name) * scale.factor) for name in others):
        choices |= {f"{label}, for {quantity} alone": each for label, each in units([quantity]).items()}
    return choices


def _units(
    mapped: MappedTable, quantities: list[str], fits: Callable[[str, float | None], bool], context: Context
) -> dict[str, Any]:
    """Return a choice that gives these quantities one unit, for each unit whose factor `fits` the first."""
    meaning, is_read = QUANTITIES[quantities[0]], mapped.factor(quantities[0]) is not None
    keys = [key for name in quantities for key in context.keys_for(mapped, name, like_size=is_read)]
    units, stated = _UNITS[meaning.length, meaning.speed], mapped.scales[quantities[0]].unit
    return {
        f"In {units[unit]}": {"units": dict.fromkeys(keys, unit)}
        for unit in sorted(units, key=lambda unit: unit != stated)
        if fits(unit, read_scale(mapped, quantities[0], context.options, unit=unit).factor)
    }
