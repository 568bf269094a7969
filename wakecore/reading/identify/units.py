"""The factor that takes each column to units of D and U0."""

import re
from typing import Any

import numpy as np

from wakecore.errors import short_repr
from wakecore.reading.headings import NORMALISED, PER_CENT, PIXELS, RADII, SI_UNITS, factor_in, parse_unit
from wakecore.reading.mapped import MappedTable, Scale
from wakecore.reading.masks import fill_values
from wakecore.reading.options import Options
from wakecore.reading.quantities import QUANTITIES

_REFERENCES = {"diameter": "the rotor's diameter in m", "u0": "the inflow speed u0 in m/s"}
_PER_CENT, _FRACTION = Scale(0.01, "in per cent"), Scale(1.0, "as a fraction")


def read_scale(mapped: MappedTable, quantity: str, options: Options, **tried: Any) -> Scale:
    """Return a column's scale. `tried` has a `unit` or a `factor` to use in place of the user's.

    A factor from the user replaces whatever in the heading is not a known unit.
    """
    table, index, meaning = mapped.table, mapped.columns[quantity], QUANTITIES[quantity]
    factor = tried.get("factor", options.scales.get(mapped.key_in(options.scales, quantity)))
    given_unit = tried.get("unit", options.units.get(mapped.key_in(options.units, quantity)))
    heading = table.parsed(index)
    text = given_unit or heading.unit
    if not text and meaning.length == 1:  # y/H is over some length, but which?
        text = "".join(re.findall(r"/\s*([^\W\d_dD]\w*|delta)$", table.heading(index)))
    unit, stated = parse_unit(text), factor or float(heading.sign)
    if not factor and factor_in(heading.unread):
        scale = _open(f"{short_repr(heading.unread)} is a factor: which way does it act?", "scales")
    elif not factor and unit == PIXELS:
        scale = _open("it is in pixels: give its factor to SI, or the diameter and u0 in pixels", "scales")
    elif not factor and heading.unread and not given_unit:
        scale = _open(f"{short_repr(heading.unread)} is not understood: give a unit or a factor")
    elif unit is None and (given_unit or not factor):
        scale = _open(f"the unit {short_repr(text)} is not known: state the unit of {quantity}, or a factor")
    elif unit != PER_CENT and not (meaning.is_ratio and unit in ("", None, NORMALISED)):
        scale = _with_dimension(quantity, "" if unit in (None, PIXELS) else unit or "", options)
    elif given_unit:
        scale = _PER_CENT if unit == PER_CENT else _FRACTION
    else:
        scale = _ratio_by_numbers(mapped, quantity, unit, factor)
    if scale.factor is not None and stated != 1:
        scale = Scale(scale.factor * stated, f"{scale.reading}, times {stated:g}")
    return scale._replace(unit=text, stated=stated, is_given=bool(factor or given_unit))


def _open(doubt: str, *needs: str) -> Scale:
    return Scale(None, doubt, needs=needs or ("units", "scales"))


def _ratio_by_numbers(mapped: MappedTable, quantity: str, unit: str | None, factor: float | None) -> Scale:
    """Decide by the numbers: spreadsheets store 5 % as 0.05 under [%], and people write 5 under no unit."""
    if mapped.columns[quantity] in mapped.table.per_cent_cells:
        return _FRACTION
    raw = mapped.raw(quantity)
    above_one = np.abs(raw[~fill_values(raw)] * (factor or 1)) > 1
    if unit != PER_CENT:
        if above_one.mean() <= 0.2:
            return _FRACTION
        return _open("its heading says a fraction, but its numbers exceed 1") if unit else _PER_CENT
    if above_one.any() or QUANTITIES[quantity].speed > 1:
        return _PER_CENT
    if factor in (0.01, 1):
        return _FRACTION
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
            cause = "it is in physical units" if unit else "it states no unit, and the file seems to be in SI"
            return _open(f"{cause}: give {words}", *options.missing_references)
        factor /= (getattr(options, name) or 1.0) ** power
    return Scale(factor, "converted from its stated unit" if unit else "taken as SI since it states no unit")
