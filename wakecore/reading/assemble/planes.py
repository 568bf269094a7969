"""Profiles from a plane: cut between its stations, or drawn from its scattered points."""

import math
from contextlib import suppress

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.reading.context import Context
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import QUANTITIES

_SAME_STATION = 1e-3  # D
_WIDEST_GAP = 1.0  # D; between two stations of a plane
_LEAST_SCATTERED, _MOST_SCATTERED = 200, 500_000  # points
_THINNEST = 0.05  # D; the spread of a plane in its narrow direction
_WIDEST_HOLE = 0.25  # D; from the nearest point, beyond which nothing is interpolated
_MOST_ACROSS = 401  # points


def quantities_in(points: pd.DataFrame) -> list[str]:
    return [name for name in points if name in QUANTITIES and name not in ("x", "y", "z")]


def along_y(y: Array, known_y: Array, values: Array) -> Array:
    """Interpolate values linearly to other y, and never beyond their ends."""
    known = np.isfinite(values)
    return np.interp(y, known_y[known], values[known], np.nan, np.nan) if known.any() else y * np.nan


def between(first: pd.DataFrame, second: pd.DataFrame, share: float) -> pd.DataFrame:
    """Return the profile this share of the way from one to the other, at the first one's y."""
    y, other_y = first["y"].to_numpy(), second["y"].to_numpy()
    mixed = {
        name: (1 - share) * first[name].to_numpy() + share * along_y(y, other_y, second[name].to_numpy())
        for name in quantities_in(first)
    }
    return first.assign(**mixed).dropna(subset=list(mixed), how="all")


def at_hub(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Interpolate points at two heights around the hub to it."""
    low, high = points["z"].min(), points["z"].max()
    planes = points.drop(columns="z").groupby([points["x"], points["z"] == high])
    profiles = [
        between(planes.get_group((x, False)), planes.get_group((x, True)), low / (low - high))
        for x, is_high in planes.groups
        if is_high and (x, False) in planes.groups
    ]
    if not any(map(len, profiles)):
        raise context.error("the heights around the hub share no station: give one of them as the hub's")
    return pd.concat(profiles)


def cut(points: pd.DataFrame, stations: Array) -> pd.DataFrame:
    """Return profiles at those of the stations that sorted points have, or closely surround."""
    own, starts = np.unique(points["x"], return_index=True)
    edges = [*starts, len(points)]

    def profile(index: int) -> pd.DataFrame:
        return points.iloc[edges[index] : edges[index + 1]]

    profiles = [points.iloc[:0]]
    for x in np.unique(stations):
        nearest, after = int(np.abs(own - x).argmin()), int(np.searchsorted(own, x))
        if abs(own[nearest] - x) <= _SAME_STATION:
            profiles.append(profile(nearest).assign(x=x))
        elif 0 < after < own.size and (gap := own[after] - own[after - 1]) < _WIDEST_GAP - _SAME_STATION:
            share = (x - own[after - 1]) / gap
            profiles.append(between(profile(after - 1), profile(after), share).assign(x=x))
    return pd.concat(profiles, ignore_index=True)


def cut_as_asked(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    stations = context.cuts
    own, profiles = points["x"].unique(), cut(points, np.array(stations))
    if missing := sorted(set(stations) - set(profiles["x"])):
        has = listed(own.tolist(), most=12) if own.size <= 12 else f"{own[0]:.4g} to {own[-1]:.4g}"
        raise context.error(f"no profile can be cut at x/D = {listed(missing)}: the stations are x/D = {has}")
    if new := [x for x in sorted(set(stations)) if np.abs(own - x).min() > _SAME_STATION]:
        context.note("interpolated.x", f"Interpolated between stations: x/D = {listed(new, most=12)}.")
    if others := own.size - len(set(stations)) + len(new):
        context.note("left_out.stations", f"Left out, as not asked for: {counted(others, 'station')}.")
    return profiles


def is_scattered(points: pd.DataFrame) -> bool:
    """Whether the points cover a plane without forming profiles, as a slice through a free mesh does."""
    counts = points["x"].value_counts()
    is_spread = len(points) >= _LEAST_SCATTERED and counts[counts < MIN_POINTS].sum() > 0.5 * len(points)
    return is_spread and points["y"].nunique() > 10 * MIN_POINTS and np.ptp(points["x"]) > 1


def resampled(points: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Interpolate in triangles to the stations that are asked for, or else to every whole diameter."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import KDTree, QhullError

    if len(points) > _MOST_SCATTERED:
        raise context.error(f"it has over {_MOST_SCATTERED:,} scattered points: export lines across the wake")
    (x_low, y_low), (x_high, y_high) = points[["x", "y"]].min(), points[["x", "y"]].max()
    whole = np.arange(math.ceil(x_low), math.floor(x_high) + 1.0)
    x = np.unique([*context.cuts, *whole[:1][whole[:1] < 0]]) if context.cuts else whole
    spacing = math.sqrt((x_high - x_low) * (y_high - y_low) / len(points)) / 2
    y = np.linspace(y_low, y_high, min(int((y_high - y_low) / spacing) + MIN_POINTS, _MOST_ACROSS))
    places, names = np.stack(np.meshgrid(x, y, indexing="ij"), -1).reshape(-1, 2), quantities_in(points)
    own = points[["x", "y"]].to_numpy()
    values = np.full((len(places), len(names)), np.nan)
    if np.linalg.eigvalsh(np.cov(own.T))[0] > _THINNEST**2:
        with suppress(QhullError):
            values = LinearNDInterpolator(own, points[names].to_numpy())(places)
    values[KDTree(own).query(places)[0] > _WIDEST_HOLE] = np.nan
    if np.isnan(values).all():
        raise context.error(
            "its points form neither profiles at one x nor a plane: if they lie on lines at an angle, map "
            "the columns that run along the flow and across it to x and y"
        )
    text = f"The points are scattered, so they are interpolated to x/D = {listed(x.tolist(), most=12)}."
    context.warn("interpolated.scattered", text)
    sources = {name: points[name].iloc[0] for name in points if name.startswith("_")}
    profiles = pd.DataFrame(np.hstack([places, values]), columns=["x", "y", *names]).assign(**sources)
    return profiles.dropna(subset=names, how="all")
