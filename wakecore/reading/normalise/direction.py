"""Check that the wake runs towards +x, and else offer the columns and factors that turn it."""

from typing import Any

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore.reading.context import Context
from wakecore.reading.mapped import ROW
from wakecore.reading.masks import fill_values
from wakecore.reading.normalise.scales import scaled
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import VELOCITY_SOURCES
from wakecore.reading.questions import ask

_ODD_IN_U = ("uv", "uv0", "uw", "uq2")  # These change their sign with u.
_FAINT = 0.03  # U0; the least dip across a profile that counts as a wake
_ASKEW = 0.15  # The slope of a wake's path that yaw does not explain.


def speeds(points: pd.DataFrame, context: Context) -> Array:
    """Return the speed at each point, from U or the deficit. An open scale counts as 1."""
    mapped = context.table_of(points)
    name = "deficit" if mapped.has("deficit") else "U"
    raw = mapped.raw(name)[points[ROW].to_numpy()]
    sizes = np.abs(np.where(fill_values(raw), np.nan, raw) * (mapped.factor(name) or 1))
    return 1 - sizes if name == "deficit" else sizes


def with_velocity(frames: list[pd.DataFrame], context: Context) -> list[pd.DataFrame]:
    return [points for points in frames if context.table_of(points).has(*VELOCITY_SOURCES)]


def check_flow_axis(frames: list[pd.DataFrame], context: Context) -> None:
    """Look at the strip of slow flow: ask if it lies along y, and warn if it lies at an angle to x."""
    frames, options = with_velocity(frames, context), context.options
    if not frames or any(block.x is not None for block in context.blocks):
        return
    mapped, speed = context.table_of(frames[0]), np.concatenate([speeds(own, context) for own in frames])
    fastest, slowest = np.fmax.reduce(speed), np.fmin.reduce(speed)
    is_slow = speed < fastest - 0.25 * (fastest - slowest)
    if mapped.lateral != "y" or is_slow.sum() < 2 * MIN_POINTS:
        return
    all_x, all_y = (np.concatenate([points[axis].to_numpy() for points in frames]) for axis in "xy")
    x, y = all_x[is_slow], all_y[is_slow]
    (xx, xy), (_, yy) = np.cov(x, y)
    if np.ptp(y) <= 1.5 * max(np.ptp(x), 1):
        if np.ptp(x) > 2 and abs(xy) > max(_ASKEW * xx, 0.7 * np.sqrt(xx * yy)):
            angle = np.degrees(np.arctan(xy / xx))
            context.warn("askew", f"The wake runs at {angle:.0f}° to x: turn the data to lay x along it.")
        return
    if "x" in options.columns or x.min() == all_x.min() or x.max() == all_x.max() or np.unique(x).size < 3:
        return  # There is no free flow to both sides of it.
    sign, way = (-1, "−y") if np.median(y) < 0 else (1, "+y")
    turn: dict[str, Any] = {
        "columns": {"x": mapped.key_of("y"), "y": mapped.key_of("x")},
        "scales": {"x": sign * mapped.scales["y"].stated, "y": mapped.scales["x"].stated},
    }
    for name, given, default in (("rotor", options.rotor, 0), ("units", options.units, None)):
        if given.keys() & {"x", "y"}:
            turn[name] = {"x": given.get("y", default), "y": given.get("x", default)}
    choices = {f"Towards {way}": turn, "Along x": {"columns": {"x": mapped.key_of("x")}}}
    doubt = f"{mapped.table.label}: the wake lies along {way}: which way does the flow run?"
    raise ask("scale", doubt, choices, scales="x=FACTOR")


def check_sense(frames: list[pd.DataFrame], context: Context) -> None:
    """Ask whether the flow runs towards −x, if U is negative or the wake lies at x < 0."""
    tables, flows = [context.table_of(points) for points in frames], with_velocity(frames, context)
    if not flows:
        return
    first, x = context.table_of(flows[0]), np.concatenate([points["x"].to_numpy() for points in flows])
    name = "deficit" if first.has("deficit") else "U"
    values = scaled(first, name, flows[0][ROW].to_numpy(), context)
    is_negative = name == "U" and (values < -0.05).sum() > (values > 0).sum()
    given = context.options.scales
    is_free = all(block.x is None for block in context.blocks) and first.key_in(given, "x") not in given
    if not (is_negative or (is_free and x.min() < -1)):
        return
    profiles = pd.Series(np.concatenate([speeds(own, context) for own in flows])).groupby(np.rint(4 * x) / 4)
    dips = (profiles.max() - profiles.min())[profiles.count() >= MIN_POINTS]
    behind = dips[dips.index > 1].max() if x.max() > 1.2 else dips[dips.index > 0].median()
    is_ahead = dips[dips.index < -1].median() > max(_FAINT, 3 * np.nan_to_num(behind))

    def times(sign: int, *quantities: str) -> dict[str, Any]:
        kinds = {(name, each.scales[name]): each for name in quantities for each in tables if each.has(name)}
        keys = {(name, scale): context.keys_for(each, name) for (name, scale), each in kinds.items()}
        return {"scales": {key: sign * scale.stated for (_, scale), own in keys.items() for key in own}}

    if is_negative:
        turned, cause = ["U", *_ODD_IN_U], "the velocity is negative"
        other = {"Only the velocity's sign is reversed": times(-1, *turned)}
    elif is_ahead:
        turned, cause, other = [*_ODD_IN_U], "the wake lies at x < 0", {"It runs towards +x": times(1, "x")}
    else:
        return
    turn = {"The flow runs towards −x": times(-1, "x", *turned)} if is_free else {}
    is_likely = is_ahead or np.diff(dips[dips > _FAINT]).sum() > 0  # A wake fades downstream.
    doubt = f"{first.table.label}: {cause}: does the flow run towards −x?"
    raise ask("scale", doubt, turn | other if is_likely else other | turn, scales="x=FACTOR")
