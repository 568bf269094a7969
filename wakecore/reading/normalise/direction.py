"""Check that the wake runs towards +x, and else offer the columns and factors that turn it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore.reading.context import Context
from wakecore.reading.mapped import MappedTable
from wakecore.reading.normalise.positions import PositionedRows
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, scale_question

_ODD_IN_U = ("uv", "uv0", "uw", "uq2")  # These change their sign with u.
_FAINT = 0.03  # U0; the least dip across a profile that counts as a wake


def check_direction(tables: list[PositionedRows], context: Context) -> None:
    found = {rows: speeds for rows in tables if (speeds := rows.speeds(context)) is not None}
    if not found:
        return
    mapped, speed = [rows.mapped for rows in (*found, *tables)], np.concatenate(list(found.values()))
    x, y = (np.concatenate([rows.points[axis].to_numpy() for rows in found]) for axis in "xy")
    has_x, options = all(block.x is None for block in context.blocks), context.options
    is_level = mapped[0].lateral == "y"
    if has_x and "x" not in options.columns and is_level and (sign := _along_y(x, y, abs(speed))):
        raise _along_y_question(mapped[0], sign, options.rotor)
    _check_sense(mapped, x, speed, may_turn=has_x and "x" not in options.scales)


def _along_y_question(mapped: MappedTable, sign: int, rotor: Mapping[str, float]) -> AmbiguousFileError:
    x, y = (mapped.column_key(mapped.columns[axis]) for axis in "xy")
    scales = {"x": sign * mapped.scales["y"].stated, "y": mapped.scales["x"].stated}
    turn: dict[str, Any] = {"columns": {"x": y, "y": x}, "scales": scales}
    if rotor.keys() & {"x", "y"}:
        turn["rotor"] = {"x": rotor.get("y", 0), "y": rotor.get("x", 0)}
    way = "−y" if sign < 0 else "+y"
    doubt = f"{mapped.table.label}: the wake lies along {way}: which way does the flow run?"
    return scale_question(doubt, {f"Towards {way}": turn, "Along x": {"columns": {"x": x}}}, "x", "scales")


def _check_sense(tables: list[MappedTable], x: Array, speed: Array, *, may_turn: bool) -> None:
    """Ask whether the flow runs towards −x, if U is negative or the wake lies at x < 0."""
    is_negative = not tables[0].has("deficit") and (speed < -0.05).sum() > (speed > 0).sum()
    if not (is_negative or (may_turn and x.min() < -1)):
        return
    dips = _dips(x, np.abs(speed))
    behind = dips[dips.index > 1].max() if x.max() > 1.2 else dips[dips.index > 0].median()
    is_ahead = dips[dips.index < -1].median() > max(_FAINT, 3 * np.nan_to_num(behind))
    if is_negative:
        turned, cause = ["U", *_ODD_IN_U], "the velocity is negative"
        other = {"Only the velocity's sign is reversed": _negated(turned, tables)}
    elif is_ahead:
        turned, cause = [*_ODD_IN_U], "the wake lies at x < 0"
        other = {"It runs towards +x": {"scales": {"x": tables[0].scales["x"].stated}}}
    else:
        return
    turn = {"The flow runs towards −x": _negated(["x", *turned], tables)} if may_turn else {}
    is_likely = is_ahead or np.diff(dips[dips > _FAINT]).sum() > 0  # A wake fades downstream.
    doubt = f"{tables[0].table.label}: {cause}: does the flow run towards −x?"
    raise scale_question(doubt, turn | other if is_likely else other | turn, "x", "scales")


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
    is_within = x_slow.size >= 2 * MIN_POINTS and x.min() < x_slow.min() and x_slow.max() < x.max()
    if not is_within or np.unique(x_slow).size < 3:
        return 0
    return int(np.copysign(1, np.median(y_slow))) if np.ptp(y_slow) > 1.5 * max(np.ptp(x_slow), 1) else 0
