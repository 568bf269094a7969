"""Keep the points at the hub's height, in tables that have several heights."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.reading.context import Context
from wakecore.reading.normalise.direction import speeds, with_velocity
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, ask

_ONE_PLANE = 0.05  # D; heights within this count as one
_JITTER = 0.005  # D; of a probe about its height
_OFF_HUB = (0.1, 0.5)  # D; too far from 0 for a hub at z = 0, and too low for one above the ground
_MOST_CHOICES = 9


def near_hub(frames: list[pd.DataFrame], context: Context) -> list[pd.DataFrame]:
    """Return the points at the hub's height without z, or those at the two heights around it with z."""
    with_z = {number: points for number, points in enumerate(frames) if "z" in points}
    if not with_z:
        return frames
    own, is_given = list(with_z.values()), "z" in context.options.rotor
    if not (is_given or _has_several(own)):
        context.hub["z"] = _in_file(own[0], z := own[0]["z"].median(), context)
        if _OFF_HUB[0] < abs(z) < _OFF_HUB[1]:
            text = f"Assumed: the only height, z/D = {z:.2g}, is the hub's, and not one beside it."
            context.warn("assumed.height", text)
        return [points.drop(columns="z", errors="ignore") for points in frames]
    levelled = [_levelled(points, context) for points in own]
    hub = 0.0 if is_given else _hub(levelled, context)
    if not any(points["z"].min() - _ONE_PLANE <= hub <= points["z"].max() + _ONE_PLANE for points in own):
        raise _question(levelled, "none of its heights is the rotor's", context)
    near = {number: _around(points, hub, context) for number, points in zip(with_z, levelled, strict=True)}
    kept = [near.get(number, points) for number, points in enumerate(frames)]
    if others := sum(map(len, frames)) - sum(map(len, kept)):
        context.warn("left_out.heights", f"Left out, as not at the hub's height: {counted(others, 'row')}.")
    if not is_given:
        context.hub["z"] = _in_file(own[0], hub, context)
    return [points for points in kept if len(points)]


def _has_several(frames: list[pd.DataFrame]) -> bool:
    """Whether one table, or one station, has several heights."""
    if any(points["z"].max() - points["z"].min() > _ONE_PLANE for points in frames):
        return True
    heights = pd.concat(frames).groupby("x")["z"]
    return len(frames) > 1 and bool((heights.max() - heights.min()).max() > _ONE_PLANE)


def _levelled(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Take the jitter of a probe about each height out of z."""
    z, values, mapped = points["z"], _heights([points]), context.table_of(points)
    steps = np.diff(values)
    groups = z.groupby(np.append(0, np.cumsum(steps > _JITTER))[np.searchsorted(values, z) % values.size])
    if values.size * MIN_POINTS <= z.size:  # Many points share each height, as on a fine grid.
        if not steps.size or np.ptp(steps) < 0.5 * steps.max() or steps.min() > _JITTER:
            return points
    elif (groups.max() - groups.min()).max() > _ONE_PLANE:
        cause = "its points lie at scattered heights: export a slice or lines at the hub's height"
        raise mapped.table.error(cause, column=mapped.columns["z"])
    return points.assign(z=groups.transform("median").where(z.notna()))


def _around(points: pd.DataFrame, hub: float, context: Context) -> pd.DataFrame:
    z = points["z"].to_numpy() - hub
    below, above = z[z <= 0].max(initial=-np.inf), z[z >= 0].min(initial=np.inf)
    nearest = below if -below < above else above
    if abs(nearest) > _JITTER and np.isfinite(below - above):
        text = f"Interpolated to the hub, from {-below:.2g} D below it and {above:.2g} D above."
        context.warn("interpolated.height", text)
        return points.assign(z=z)[(z == below) | (z == above)]
    if _JITTER < abs(nearest) <= _ONE_PLANE:
        context.warn("assumed.height", f"The nearest height lies {abs(nearest):.2g} D from the hub.")
    return points[(z == nearest) & (abs(nearest) <= _ONE_PLANE)].drop(columns="z")


def _heights(frames: list[pd.DataFrame]) -> Array:
    return np.unique(np.concatenate([points["z"].dropna().unique() for points in frames]))


def _strengths(frames: list[pd.DataFrame], context: Context) -> pd.Series:
    """Return by height how far the speed dips across the wake. Shear and the ground do not change that."""
    dips = []
    for points in with_velocity(frames, context):
        profiles = points.assign(speed=speeds(points, context)).groupby(["z", "x"])["speed"]
        dips.append(profiles.max() - profiles.mean())
    return pd.concat(dips).groupby(level="z").mean().dropna() if dips else pd.Series(dtype=float)


def _hub(frames: list[pd.DataFrame], context: Context) -> float:
    """Return z = 0, or else the height about which the wake is symmetric, if the speeds bear that out."""
    heights, strengths = _heights(frames), _strengths(frames, context)
    top = int(strengths.argmax()) if strengths.size else 0
    z, sizes = strengths.index.to_numpy()[top - 1 : top + 2], strengths.to_numpy()[top - 1 : top + 2]
    if abs(hub := float(heights[np.abs(heights).argmin()])) <= _JITTER:
        least = 0.5 if heights[0] < hub < heights[-1] else 0.9  # The lowest height may be the ground.
        if strengths.get(hub, 0.0) >= least * np.nan_to_num(strengths.max()):
            return hub
    elif 0 < top < strengths.size - 1 and sizes[[0, 2]].max() <= 0.999 * sizes[1]:
        # The top of a Gaussian through the three. Heights that miss the wake count as equally faint.
        a, b, _ = np.polyfit(z - z[1], np.log(np.maximum(sizes, 0.05 * sizes[1])), 2)
        if abs(b / (2 * a)) <= min(0.03, 0.25 * np.diff(z).min()):
            height = _in_file(frames[0], z[1], context)
            context.warn("assumed.height", f"Assumed: the hub is at z = {height:g}, the wake's centre.")
            return float(z[1])
    raise _question(frames, "it holds several heights", context)


def _in_file(points: pd.DataFrame, z: float, context: Context) -> float:
    """Return the number that the file has for a height."""
    mapped = context.table_of(points)
    own, number = mapped.raw("z"), z / (mapped.factor("z") or 1) + context.options.rotor.get("z", 0)
    nearest = own[np.nanargmin(np.abs(own - number))]
    return float(f"{nearest if np.isclose(nearest, number, rtol=1e-3, atol=1e-4) else number:.6g}")


def _question(frames: list[pd.DataFrame], cause: str, context: Context) -> AmbiguousFileError:
    heights, strengths, mapped = _heights(frames), _strengths(frames, context), context.table_of(frames[0])
    likely = sorted(heights, key=lambda z: -strengths.get(z, 0.0))[:_MOST_CHOICES]
    numbers = [_in_file(frames[0], z, context) for z in likely]
    strongest = {numbers[0]: ", where the wake is strongest"} if len(strengths) > 1 else {}
    span = listed(sorted(numbers), most=_MOST_CHOICES) if len(likely) == len(heights) else len(heights)
    doubt = f"{mapped.table.label}: {cause} ({span}): at which, or between which, is the hub?"
    choices = {f"z = {z:g}{strongest.get(z, '')}": {"rotor": {"z": z}} for z in numbers}
    return ask("rotor", doubt, choices, rotor="z=VALUE")
