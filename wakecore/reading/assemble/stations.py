"""Sort points into stations, and keep the stations that can be fitted."""

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.reading.context import Context
from wakecore.reading.profiles import MIN_POINTS

_TRAVERSE_SCATTER = 0.05  # D; by which a traverse may miss its station
_ROUNDING = 0.002  # D


def without_scatter(frames: list[pd.DataFrame], context: Context) -> list[pd.DataFrame]:
    """Take the scatter of a traverse about each station out of x."""
    x, y = (np.concatenate([frame[axis].to_numpy() for frame in frames]) for axis in "xy")
    values, inverse, counts = np.unique(x, return_inverse=True, return_counts=True)
    if (is_new := np.diff(values) > _TRAVERSE_SCATTER).all():
        return frames
    places, cluster = pd.DataFrame({"x": x, "y": y}), np.append(0, np.cumsum(is_new))[inverse]
    groups = places["x"].groupby(cluster)
    if (widest := (groups.max() - groups.min()).max()) > 4 * _TRAVERSE_SCATTER:
        return frames
    # Whole profiles side by side are the stations of a plane, unless only rounding parts them.
    if np.median(counts) >= MIN_POINTS and widest > _ROUNDING:
        brought_together = places.assign(x=cluster).duplicated().sum() - places.duplicated().sum()
        if np.ptp(counts) == 0 or brought_together > 0.2 * (groups.transform("nunique") > 1).sum():
            return frames
    text = f"Points whose x differ by less than {_TRAVERSE_SCATTER} D count as one station, at their median."
    context.note("station.scatter", text)
    parts = np.split(groups.transform("median").to_numpy(), np.cumsum([len(frame) for frame in frames])[:-1])
    return [frame.assign(x=own) for frame, own in zip(frames, parts, strict=True)]


def usable_stations(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Return the stations behind the rotor that have enough points."""
    if upstream := points["x"][points["x"] <= 0].unique().tolist():
        context.warn("left_out.upstream", f"Left out, as not behind the rotor: x/D = {listed(upstream)}.")
    points = points[points["x"] > 0]
    turbulence = [name for name in ("kw", "k") if name in points][:1]
    counts = points.groupby("x")[["deficit", *turbulence]].count()
    if not (counts.max() >= MIN_POINTS).all():
        raise context.error(
            f"too few points: a profile needs x > 0 and at least {MIN_POINTS} points with the same x, for "
            "the velocity and for the turbulence"
        )
    if sparse := counts.index[counts.max(axis=1) < MIN_POINTS].tolist():
        context.warn("left_out.sparse", f"Left out, with under {MIN_POINTS} points: x/D = {listed(sparse)}.")
        points, counts = points[~points["x"].isin(sparse)], counts.drop(sparse)
    for name, meaning in zip(counts, ("velocity", "turbulence"), strict=False):
        if lacking := counts.index[counts[name] == 0].tolist():
            context.warn(f"missing.{meaning}", f"There is no {meaning} at x/D = {listed(lacking)}.")
    if not turbulence:
        context.note("velocity_only", "Velocity only: no column gives the turbulence.")
    size = f"{counted(len(points), 'point')} at {counted(len(counts), 'station')}"
    context.note("summary", f"{size}: x/D = {listed(counts.index.tolist(), most=12)}.")
    return points.dropna(axis="columns", how="all")
