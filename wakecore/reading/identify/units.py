"""The factor that takes each column to units of D and U0."""

import re

import numpy as np

from wakecore.errors import short_repr
from wakecore.reading.headings import NORMALISED, PER_CENT, PIXELS, RADII, SI_UNITS, factor_in, parse_unit
from wakecore.reading.mapped import MappedTable, Scale
from wakecore.reading.masks import fill_values
from wakecore.reading.options import Options
from wakecore.reading.quantities import QUANTITIES

_REFERENCES = {"diameter": "the rotor's, in m", "u0": "the inflow speed, in m/s"}


def read_scale(mapped: MappedTable, quantity: str, options: Options) -> Scale:
    """A column's scale. A factor from the user replaces whatever in the heading is not a known unit."""
    table, index = mapped.table, mapped.columns[quantity]
    heading, given = table.parsed(index), options.scales.get(quantity)
    text = options.units.get(quantity) or heading.unit
    if not text and QUANTITIES[quantity].length == 1:  # y/H is over some length, but which?
        text = "".join(re.findall(r"/\s*([^\W\d_dD]\w*|delta)$", table.heading(index)))
    unit, stated = parse_unit(text), float(heading.sign) if given is None else given
    if given is None and factor_in(heading.unread):
        scale = _open(f"{short_repr(heading.unread)} is a factor: which way does it act?", "scales")
    elif given is None and unit == PIXELS:
        scale = _open("it is in pixels: give its factor to SI, or the diameter and u0 in pixels", "scales")
    elif given is None and heading.unread and quantity not in options.units:
        scale = _open(f"{short_repr(heading.unread)} is not understood: give a unit or a factor")
    elif unit is None and (given is None or quantity in options.units):
        scale = _open(f"the unit {short_repr(text)} is not known: state the unit of {quantity}, or a factor")
    elif unit == PER_CENT or (QUANTITIES[quantity].is_ratio and unit in ("", None, NORMALISED)):
        scale = _as_ratio(mapped, quantity, unit, stated, options)
    else:
        scale = _with_dimension(quantity, "" if unit in (None, PIXELS) else unit or "", options)
    if scale.factor is None:
        return scale._replace(unit=text, stated=stated)
    reading = scale.reading if stated == 1 else f"{scale.reading}, times {stated:g}"
    return Scale(scale.factor * stated, reading, text, stated)


def _open(doubt: str, *needs: str) -> Scale:
    return Scale(None, doubt, needs=needs or ("units", "scales"))


def _as_ratio(mapped: MappedTable, quantity: str, unit: str | None, stated: float, options: Options) -> Scale:
    """Spreadsheets store 5 % as 0.05 under a heading in per cent, and people write 5 under none."""
    raw = mapped.raw(quantity)
    above_one = np.abs(raw[~fill_values(raw)] * stated) > 1
    per_cent, fraction = Scale(0.01, "in per cent"), Scale(1.0, "as a fraction")
    if quantity in options.units:
        return per_cent if unit == PER_CENT else fraction
    if mapped.columns[quantity] in mapped.table.per_cent_cells:
        return fraction
    if unit != PER_CENT:
        if above_one.mean() <= 0.2:
            return fraction
        return _open("its heading says a fraction, but its numbers exceed 1") if unit else per_cent
    if above_one.any() or QUANTITIES[quantity].speed > 1:
        return per_cent
    if options.scales.get(quantity) in (0.01, 1):
        return fraction
    return _open("its heading says per cent, but no number exceeds 1: are they fractions?")


def _with_dimension(quantity: str, unit: str, options: Options) -> Scale:
    meaning = QUANTITIES[quantity]
    if unit == RADII and meaning.length == 1:
        return Scale(0.5, "in rotor radii")
    if unit == NORMALISED:
        return Scale(1.0, "normalised")
    if not unit and options.diameter is None and options.u0 is None:
        return Scale(1.0, "taken as normalised since it states no unit")
    factor, length, speed = SI_UNITS.get(unit, (1.0, 1, 0)) if unit else (1.0, meaning.length, meaning.speed)
    if (length, speed) != (meaning.length, meaning.speed):
        return _open(f"{short_repr(unit)} is no unit of the {meaning.label}", "units")
    if quantity == "deficit" and not unit:
        return _open("a deficit may be in m/s or a fraction of U0: state its unit (m/s or -)", "units")
    for power, (name, words) in zip((length, speed), _REFERENCES.items(), strict=True):
        if power and getattr(options, name) is None:
            cause = "it has a dimension" if unit else "it states no unit, and the file seems to be in SI"
            return _open(f"{cause}: give the {name} ({words})", *options.missing_references)
        factor /= (getattr(options, name) or 1.0) ** power
    return Scale(factor, "converted from its stated unit" if unit else "taken as SI since it states no unit")
