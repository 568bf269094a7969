"""The rows at the hub's height, in tables that have several heights."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.reading.context import Context
from wakecore.reading.mapped import ROW
from wakecore.reading.normalise.positions import PositionedRows
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, rotor_question

_ONE_PLANE = 0.05  # D; heights within this count as one
_JITTER = 0.005  # D; of a probe about its height
_OFF_HUB = (0.1, 0.5)  # D; too far from 0 for a hub at z = 0, and too low for one above the ground
_MOST_CHOICES = 9


def near_hub(tables: list[PositionedRows], context: Context) -> list[PositionedRows]:
    """The rows at the hub's height, without z, or those at the two heights around it, with z from the hub."""
    with_z = [rows for rows in tables if "z" in rows.points and rows.points["z"].notna().any()]
    is_given = "z" in context.options.rotor
    if not with_z or not (is_given or _has_several(with_z)):
        for rows in with_z[:1]:
            context.hub["z"] = _in_file(rows, z := rows.points["z"].median(), context)
            if _OFF_HUB[0] < abs(z) < _OFF_HUB[1]:
                text = f"Assumed: the only height, z/D = {z:.2g}, is the hub's, and not one beside it."
                context.warn("assumed.height", text)
        return [_without_z(rows) for rows in tables]
    levelled = {rows: _levelled(rows) for rows in with_z}
    hub = 0.0 if is_given else _hub(list(levelled.values()), context)
    if not any(r.points["z"].min() - _ONE_PLANE <= hub <= r.points["z"].max() + _ONE_PLANE for r in with_z):
        raise _question(list(levelled.values()), "none of its heights is the rotor's", context)
    kept = [_around(levelled[r], hub, context) if r in levelled else _without_z(r) for r in tables]
    if others := sum(len(rows.points) for rows in tables) - sum(len(rows.points) for rows in kept):
        context.warn("left_out.heights", f"Left out, as not at the hub's height: {counted(others, 'row')}.")
    if not is_given:
        context.hub["z"] = _in_file(with_z[0], hub, context)
    return [rows for rows in kept if len(rows.points)]


def _without_z(rows: PositionedRows) -> PositionedRows:
    return PositionedRows(rows.mapped, rows.points.drop(columns="z")) if "z" in rows.points else rows


def _has_several(tables: list[PositionedRows]) -> bool:
    """Whether one table, or one station, has several heights."""
    if any(rows.points["z"].max() - rows.points["z"].min() > _ONE_PLANE for rows in tables):
        return True
    heights = pd.concat([rows.points for rows in tables]).groupby("x")["z"]
    return len(tables) > 1 and bool((heights.max() - heights.min()).max() > _ONE_PLANE)


def _levelled(rows: PositionedRows) -> PositionedRows:
    """The rows with the jitter of a probe about each height taken out."""
    z, values = rows.points["z"], _heights([rows])
    steps = np.diff(values)
    groups = z.groupby(np.append(0, np.cumsum(steps > _JITTER))[np.searchsorted(values, z) % values.size])
    if values.size * MIN_POINTS <= z.size:  # Many points share each height, as on a fine grid.
        if not steps.size or np.ptp(steps) < 0.5 * steps.max() or steps.min() > _JITTER:
            return rows
    elif (groups.max() - groups.min()).max() > _ONE_PLANE:
        cause = "its points lie at scattered heights: export a slice or lines at the hub's height"
        raise rows.mapped.table.error(cause, column=rows.mapped.columns["z"])
    return PositionedRows(rows.mapped, rows.points.assign(z=groups.transform("median").where(z.notna())))


def _around(rows: PositionedRows, hub: float, context: Context) -> PositionedRows:
    z = rows.points["z"].to_numpy() - hub
    below, above = z[z <= 0].max(initial=-np.inf), z[z >= 0].min(initial=np.inf)
    nearest = below if -below < above else above
    if abs(nearest) > _JITTER and np.isfinite(below - above):
        text = f"Interpolated to the hub, from {-below:.2g} D below it and {above:.2g} D above."
        context.warn("interpolated.height", text)
        return PositionedRows(rows.mapped, rows.points.assign(z=z)[(z == below) | (z == above)])
    if _JITTER < abs(nearest) <= _ONE_PLANE:
        context.warn("assumed.height", f"The nearest height lies {abs(nearest):.2g} D from the hub.")
    return _without_z(PositionedRows(rows.mapped, rows.points[(z == nearest) & (abs(nearest) <= _ONE_PLANE)]))


def _heights(tables: list[PositionedRows]) -> Array:
    return np.unique(np.concatenate([rows.points["z"].dropna().unique() for rows in tables]))


def _strengths(tables: list[PositionedRows]) -> pd.Series:
    """By height, how far the velocity dips across the wake. Shear and the ground do not change that."""
    dips = []
    for rows in (rows for rows in tables if rows.mapped.has("deficit", "U")):
        name = "deficit" if rows.mapped.has("deficit") else "U"
        values = np.abs(rows.mapped.raw(name)[rows.points[ROW]] * (rows.mapped.factor(name) or 1))
        profiles = pd.Series(values, index=rows.points.index).groupby([rows.points["z"], rows.points["x"]])
        dips.append(profiles.max() - profiles.mean() if name == "U" else profiles.std())
    return pd.concat(dips).groupby(level="z").mean().dropna() if dips else pd.Series(dtype=float)


def _hub(tables: list[PositionedRows], context: Context) -> float:
    """z = 0, or else the height about which the wake is symmetric, if the velocities bear that out."""
    heights, strengths = _heights(tables), _strengths(tables)
    if abs(hub := float(heights[np.abs(heights).argmin()])) <= _JITTER:
        least = 0.5 if heights[0] < hub < heights[-1] else 0.9  # The lowest height may be the ground.
        if strengths.get(hub, 0.0) >= least * np.nan_to_num(strengths.max()):
            return hub
    elif (centre := _centre(strengths.index.to_numpy(), strengths.to_numpy())) is not None:
        height = _in_file(tables[0], centre, context)
        context.warn("assumed.height", f"Assumed: the hub is at z = {height:g}, the wake's centre.")
        return centre
    raise _question(tables, "it holds several heights", context)


def _centre(heights: Array, strengths: Array) -> float | None:
    top = int(strengths.argmax()) if strengths.size else 0
    z, sizes = heights[top - 1 : top + 2], strengths[top - 1 : top + 2]
    if not 0 < top < heights.size - 1 or sizes[[0, 2]].max() > 0.999 * sizes[1]:
        return None
    # The top of a Gaussian through the three. Heights that miss the wake count as equally faint.
    a, b, _ = np.polyfit(z - z[1], np.log(np.maximum(sizes, 0.05 * sizes[1])), 2)
    return float(z[1]) if abs(b / (2 * a)) <= min(0.03, 0.25 * np.diff(z).min()) else None


def _in_file(rows: PositionedRows, z: float, context: Context) -> float:
    """The number that the file has for a height."""
    own, number = rows.mapped.raw("z"), z / (rows.mapped.factor("z") or 1) + context.options.rotor.get("z", 0)
    nearest = own[np.nanargmin(np.abs(own - number))]
    return float(f"{nearest if np.isclose(nearest, number, rtol=1e-3, atol=1e-4) else number:.6g}")


def _question(tables: list[PositionedRows], cause: str, context: Context) -> AmbiguousFileError:
    heights, strengths = _heights(tables), _strengths(tables)
    likely = sorted(heights, key=lambda z: -strengths.get(z, 0.0))[:_MOST_CHOICES]
    numbers = [_in_file(tables[0], z, context) for z in likely]
    strongest = {numbers[0]: ", where the wake is strongest"} if len(strengths) > 1 else {}
    span = listed(sorted(numbers), most=_MOST_CHOICES) if len(likely) == len(heights) else len(heights)
    doubt = f"{tables[0].mapped.table.label}: {cause} ({span}): at which, or between which, is the hub?"
    return rotor_question(doubt, "z", {f"z = {z:g}{strongest.get(z, '')}": z for z in numbers})
