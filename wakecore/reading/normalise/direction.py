"""Check that the wake runs towards +x, and else offer the columns and factors that turn it."""

from typing import Any

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore.reading.context import Context
from wakecore.reading.mapped import MappedTable
from wakecore.reading.normalise.positions import PositionedRows
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import scale_question

_ODD_IN_U = ("uv", "uv0", "uw", "uq2")  # These change their sign with u.
_FAINT = 0.03  # U0; the least dip across a profile that counts as a wake


def check_direction(tables: list[PositionedRows], context: Context) -> None:
    options = context.options
    found = {rows: speeds for rows in tables if (speeds := rows.speeds(context)) is not None}
    if not found:
        return
    first, speed = next(iter(found)).mapped, np.concatenate(list(found.values()))
    x, y = (np.concatenate([rows.points[axis].to_numpy() for rows in found]) for axis in "xy")
    has_x = all(block.x is None for block in context.blocks)
    if has_x and "x" not in options.columns and first.has("y") and (sign := _along_y(x, y, np.abs(speed))):
        keys = {new: first.column_key(first.columns[old]) for new, old in ("xy", "yx")}
        turn = {
            "columns": keys,
            "scales": {"x": sign * first.scales["y"].stated, "y": first.scales["x"].stated},
        }
        if options.rotor.keys() & {"x", "y"}:
            turn["rotor"] = {"x": options.rotor.get("y", 0), "y": options.rotor.get("x", 0)}
        way = "−y" if sign < 0 else "+y"
        choices: dict[str, Any] = {
            f"The flow runs towards {way}": turn,
            "It runs along x": {"columns": {"x": keys["y"]}},
        }
        doubt = f"{first.table.label}: the wake lies along {way}: which way does the flow run?"
        raise scale_question(doubt, choices, "x", "scales")

    is_negative = first.has("U") and not first.has("deficit") and (speed < -0.05).sum() > (speed > 0).sum()
    may_turn = has_x and "x" not in options.scales
    if not (is_negative or (may_turn and x.min() < -1)):
        return
    dips = _dips(x, np.abs(speed))
    ahead, behind = dips[dips.index < -1].median(), dips[dips.index > 1].max()
    if np.isnan(behind):
        behind = np.nan_to_num(dips[dips.index > 0].median())
    is_ahead = ahead > max(_FAINT, 3 * behind)
    if not (is_negative or is_ahead):
        return
    turned = [*(["U"] if is_negative else []), *_ODD_IN_U]
    mapped = [rows.mapped for rows in tables]
    choices = {"The flow runs towards −x": _negated(["x", *turned], mapped)} if may_turn else {}
    if not is_negative:
        choices["It runs towards +x"] = {"scales": {"x": first.scales["x"].stated}}
    elif is_ahead or np.diff(dips[dips > _FAINT]).sum() > 0:  # A wake fades downstream.
        choices["Only the velocity's sign is reversed"] = _negated(turned, mapped)
    else:
        choices = {"Only the velocity's sign is reversed": _negated(turned, mapped)} | choices
    cause = "the velocity is negative" if is_negative else "the wake lies at x < 0"
    doubt = f"{first.table.label}: {cause}: does the flow run towards −x?"
    raise scale_question(doubt, choices, "U" if is_negative else "x", "scales")


def _negated(quantities: list[str], tables: list[MappedTable]) -> dict[str, Any]:
    return {"scales": {q: -each.scales[q].stated for q in quantities for each in tables if each.has(q)}}


def _dips(x: Array, speed: Array) -> pd.Series:
    """By x, in steps of a quarter of D, how far the speed dips across the flow."""
    profiles = pd.Series(speed).groupby(np.rint(4 * x) / 4)
    return (profiles.max() - profiles.min())[profiles.count() >= MIN_POINTS]


def _along_y(x: Array, y: Array, speed: Array) -> int:
    """1 or −1 if the slow flow forms a strip along y with free flow to both sides of it, and else 0."""
    fastest, slowest = np.fmax.reduce(speed), np.fmin.reduce(speed)
    is_slow = speed < fastest - 0.25 * (fastest - slowest)
    x_slow, y_slow = x[is_slow], y[is_slow]
    if not (x_slow.size and x.min() < x_slow.min() and x_slow.max() < x.max() and np.unique(x_slow).size > 2):
        return 0
    return int(np.copysign(1, np.median(y_slow))) if np.ptp(y_slow) > 1.5 * max(np.ptp(x_slow), 1) else 0
