"""Join tables that each hold some of the quantities, on position."""

import numpy as np
import pandas as pd

from wakecore._wording import counted, listed
from wakecore.reading.assemble.planes import along_y, cut, quantities_in
from wakecore.reading.assemble.runs import merged
from wakecore.reading.context import Context
from wakecore.reading.mapped import BLOCK
from wakecore.reading.profiles import station_slices

_ROUNDING = 1e-3  # D; files write one position with different digits
_LEAST_PLANE = 20  # stations


def joined(frames: list[pd.DataFrame], context: Context) -> list[pd.DataFrame]:
    """Return all points, in a frame for the stations that have the same quantities.

    Each quantity is interpolated along y to the points that lack it.
    """
    kinds: dict[frozenset[str], list[pd.DataFrame]] = {}
    for frame in sorted(frames, key=lambda frame: "deficit" not in frame):
        kinds.setdefault(frozenset(quantities_in(frame)), []).append(frame)
    layers = [merged(pd.concat(own), context) for own in kinds.values()]
    velocity = pd.concat([layer[["x", "y"]] for layer in layers if "deficit" in layer])
    layers = [each if "deficit" in each else _aligned(each, velocity, context) for each in layers]
    points = merged(pd.concat(layers), context)

    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    columns = {name: points[name].to_numpy(copy=True) for name in quantities_in(points)}
    own_places = pd.MultiIndex.from_frame(points[["x", "y"]])
    filled = np.zeros(len(points), dtype=bool)
    for name, values in columns.items():
        sources = pd.concat([layer[["x", "y"]] for layer in layers if name in layer])
        is_lacking = ~own_places.isin(pd.MultiIndex.from_frame(sources))
        for run in (run for run in station_slices(x) if is_lacking[run].any()):
            values[run] = np.where(is_lacking[run], along_y(y[run], y[run], values[run]), values[run])
        filled |= is_lacking & np.isfinite(values)
    sources = dict.fromkeys(context.blocks[frame[BLOCK].iloc[0]].label for frame in frames)
    context.note("joined", f"Joined on x and y: {listed(sources)}.")
    if filled.any():
        where = f"{counted(int(filled.sum()), 'point')}, at x/D = {listed(np.unique(x[filled]).tolist())}"
        text = f"The tables have different points, so each is interpolated along y to the others': {where}."
        context.warn("interpolated.y", text)
    points = points.assign(**columns)
    has = points[list(columns)].notna().groupby(x).transform("any").to_numpy()
    kind = has @ 2 ** np.arange(len(columns))
    return [own.dropna(axis="columns", how="all") for _, own in points.groupby(kind)]


def _aligned(layer: pd.DataFrame, velocity: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Move a layer to the velocity's stations if it is a plane, and to its y if only rounding differs."""
    own, stations = layer["x"].unique(), np.unique(velocity["x"])
    label = listed(context.blocks[number].label for number in layer[BLOCK].unique())
    if own.size >= _LEAST_PLANE and np.isin(stations, own).mean() < 0.5:
        layer = cut(layer, stations)
        context.warn("interpolated.x", f"{label} is interpolated along x to the stations of the velocity.")
    if not (np.isin(layer["x"], stations).any() or own.max() < 0):
        raise context.error(
            f"{label} (x/D = {listed(own.tolist())}) shares no station with the velocity "
            f"(x/D = {listed(stations.tolist())}): check the stations and their units"
        )
    steps = np.diff(layer["y"])
    tolerance = min(_ROUNDING, 0.1 * steps[steps > 0].min(initial=1.0))
    nearest = pd.merge_asof(
        layer.sort_values("y"), velocity.assign(near=velocity["y"]).sort_values("y"), on="y", by="x",
        direction="nearest", tolerance=tolerance,
    )  # fmt: skip
    return nearest.assign(y=nearest["near"].fillna(nearest["y"])).drop(columns="near")
