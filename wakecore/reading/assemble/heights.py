"""The hub's plane, among several heights."""

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError
from wakecore.notes import Note
from wakecore.reading.assemble.planes import between
from wakecore.reading.normalise.rows import Placed
from wakecore.reading.options import Options
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, Resolution

_ONE_PLANE = 0.05  # D; heights within this count as one
_JITTER = 0.005  # D; of a probe about its height
_OFF_HUB = (0.1, 0.5)  # D; too far from 0 for a hub at z = 0, and too low for one above the ground
_MOST_CHOICES = 9


def near_hub(
    tables: list[Placed], options: Options, notes: list[str]
) -> tuple[list[Placed], dict[str, float]]:
    """The rows at the hub's height or at the two around it, and the rotor's position with that height."""
    with_z = [placed for placed in tables if "z" in placed.points]
    if "z" not in options.rotor and not _has_several(with_z):
        known = next((placed for placed in with_z if placed.points["z"].notna().any()), None)
        found = {"z": _in_file(known, known.points["z"].median())} if known else {}
        if known and _OFF_HUB[0] < abs(z := known.points["z"].median()) < _OFF_HUB[1]:
            notes.append(
                Note(
                    f"Assumed: the only height, z/D = {z:.2g}, is the hub's, and not one beside it.",
                    "warning",
                )
            )
        return [_flat(placed) for placed in tables], {**options.rotor, **found}
    levelled = {placed: _levelled(placed) for placed in with_z}
    hub = 0.0 if "z" in options.rotor else _hub(list(levelled.values()), notes)
    has_hub = any(
        np.nanmin(p.points["z"]) - _ONE_PLANE <= hub <= np.nanmax(p.points["z"]) + _ONE_PLANE for p in with_z
    )
    if with_z and not has_hub:
        raise _question(list(levelled.values()), "none of its heights is the rotor's")
    kept = [_around(levelled[placed], hub, notes) if placed in levelled else placed for placed in tables]
    if others := sum(len(placed.points) for placed in tables) - sum(len(placed.points) for placed in kept):
        notes.append(
            Note(f"Left out, as not at the hub's height: {counted(others, 'row')}.", "warning", "left_out")
        )
    rotor = dict(options.rotor) if "z" in options.rotor else {**options.rotor, "z": _in_file(with_z[0], hub)}
    return [placed for placed in kept if len(placed.points)], rotor


def at_hub(points: pd.DataFrame) -> pd.DataFrame:
    """Points at two heights around the hub, interpolated to it."""
    low, high = points["z"].min(), points["z"].max()
    planes = points.drop(columns="z").groupby([points["x"], points["z"] == high])
    profiles = [
        between(planes.get_group((x, False)), planes.get_group((x, True)), low / (low - high))
        for x, is_high in planes.groups
        if is_high and (x, False) in planes.groups
    ]
    if not any(map(len, profiles)):
        raise InputError(
            "the heights above and below the hub share no station: give one of them as the hub's"
        )
    return pd.concat(profiles)


def _flat(placed: Placed) -> Placed:
    return Placed(placed.labelled, placed.points.drop(columns="z", errors="ignore"))


def _has_several(tables: list[Placed]) -> bool:
    """Whether one table, or one station, has several heights."""
    if any(placed.points["z"].max() - placed.points["z"].min() > _ONE_PLANE for placed in tables):
        return True
    if len(tables) < 2:
        return False
    heights = pd.concat([placed.points[["x", "z"]] for placed in tables]).groupby("x")["z"]
    return bool((heights.max() - heights.min()).max() > _ONE_PLANE)


def _levelled(placed: Placed) -> Placed:
    """With the jitter of a probe about each height taken out."""
    z = placed.points["z"]
    values = np.unique(z.dropna())
    level = np.append(0, np.cumsum(np.diff(values) > _JITTER))[
        np.searchsorted(values, z.fillna(0)) % values.size
    ]
    groups = z.groupby(level)
    is_fine_grid = (groups.max() - groups.min()).max() > _ONE_PLANE or values.size * MIN_POINTS <= z.size
    if is_fine_grid and values.size * MIN_POINTS > z.size:
        raise placed.labelled.table.error(
            "its points lie at scattered heights: export a slice or lines at the hub's height",
            column=placed.labelled.columns["z"],
        )
    steps = np.diff(values)
    if is_fine_grid and (not steps.size or np.ptp(steps) < 0.5 * steps.max() or steps.min() > _JITTER):
        return placed
    return Placed(placed.labelled, placed.points.assign(z=groups.transform("median").where(z.notna())))


def _around(placed: Placed, hub: float, notes: list[str]) -> Placed:
    z = placed.points["z"].to_numpy() - hub
    below, above = z[z <= 0].max(initial=-np.inf), z[z >= 0].min(initial=np.inf)
    nearest = below if -below < above else above
    if abs(nearest) > _JITTER and np.isfinite(below - above):
        notes.append(
            Note(f"Interpolated to the hub, from {-below:.2g} D below it and {above:.2g} D above.", "warning")
        )
        return Placed(placed.labelled, placed.points.assign(z=z)).only((z == below) | (z == above))
    if _JITTER < abs(nearest) <= _ONE_PLANE:
        notes.append(Note(f"The nearest height lies {abs(nearest):.2g} D from the hub.", "warning"))
    return _flat(placed).only((z == nearest) & (abs(nearest) <= _ONE_PLANE))


def _strengths(tables: list[Placed]) -> pd.Series:
    """By height, how far the velocity dips across the wake. Shear and the ground leave that alone."""
    dips = []
    for placed in tables:
        if name := next((name for name in ("deficit", "U") if name in placed.labelled.columns), None):
            columns = placed.labelled.table.values[placed.points["_row"], placed.labelled.columns[name]]
            scale = placed.labelled.scale(name)
            values = pd.Series(columns * (scale.factor if scale else 1), index=placed.points.index)
            profiles = values.groupby([placed.points["z"], placed.points["x"]])
            dips.append(profiles.max() - profiles.mean() if name == "U" else profiles.std())
    return pd.concat(dips).groupby(level="z").mean().dropna() if dips else pd.Series(dtype=float)


def _hub(tables: list[Placed], notes: list[str]) -> float:
    """z = 0, or the height about which the wake is symmetric, if the velocities bear that out."""
    heights = np.unique(np.concatenate([placed.points["z"].dropna().unique() for placed in tables]))
    strengths = _strengths(tables)
    zero = heights[np.abs(heights) <= _JITTER]
    if zero.size:
        hub = float(zero[np.abs(zero).argmin()])
        least = 0.5 if heights[0] < hub < heights[-1] else 0.9  # The lowest height may be the ground.
        if strengths.get(hub, 0.0) >= least * np.nan_to_num(strengths.max()):
            return hub
    elif (centre := _centre(strengths.index.to_numpy(), strengths.to_numpy())) is not None:
        height = _in_file(tables[0], centre)
        notes.append(
            Note(f"Assumed: the hub is at z = {height:g}, about which the wake is symmetric.", "warning")
        )
        return centre
    raise _question(tables, "it holds several heights", strengths)


def _centre(heights: Array, strengths: Array) -> float | None:
    top = int(strengths.argmax()) if strengths.size else 0
    if not 0 < top < heights.size - 1:
        return None
    z, sizes = heights[top - 1 : top + 2], strengths[top - 1 : top + 2]
    if sizes[[0, 2]].max() > 0.999 * sizes[1]:
        return None
    # The top of a Gaussian through the three. Heights that miss the wake count as equally faint.
    a, b, _ = np.polyfit(z - z[1], np.log(np.maximum(sizes, 0.05 * sizes[1])), 2)
    return float(z[1]) if abs(b / (2 * a)) <= min(0.03, 0.25 * np.diff(z).min()) else None


def _in_file(placed: Placed, z: float) -> float:
    """The number that the file has for a height."""
    labelled = placed.labelled
    scale = labelled.scale("z")
    number = z / (scale.factor if scale else 1) + labelled.options.rotor.get("z", 0.0)
    own = labelled.table.values[:, labelled.columns["z"]]
    nearest = own[np.nanargmin(np.abs(own - number))]
    return float(f"{nearest if np.isclose(nearest, number, rtol=1e-3, atol=1e-4) else number:.6g}")


def _question(tables: list[Placed], cause: str, strengths: pd.Series | None = None) -> AmbiguousFileError:
    strengths = _strengths(tables) if strengths is None else strengths
    heights = np.unique(np.concatenate([placed.points["z"].dropna().unique() for placed in tables]))
    likely = sorted(heights, key=lambda z: -strengths.get(z, 0.0))[:_MOST_CHOICES]
    numbers = [_in_file(tables[0], z) for z in likely]
    labels = [f"z = {number:g}" for number in numbers]
    if len(strengths) > 1:
        labels[0] += ", where the wake is strongest"
    span = (
        listed(sorted(numbers), most=_MOST_CHOICES)
        if len(heights) <= _MOST_CHOICES
        else f"{len(heights)} of them"
    )
    return AmbiguousFileError(
        f"{tables[0].labelled.table.label}: {cause} ({span}): at which is the hub? "
        "One between them can be given too",
        [Resolution(label, {"rotor": {"z": number}}) for label, number in zip(labels, numbers, strict=True)],
        ["rotor"],
        "--rotor z=VALUE",
    )
