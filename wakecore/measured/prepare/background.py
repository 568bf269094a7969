"""The turbulence that would be there without the turbine."""

from collections.abc import Mapping, Sequence

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError
from wakecore.notes import Note

# The points of one station: "y" [D], measured from the wake's centre, and the fields.
Station = dict[str, Array]

_MARGIN = 0.25  # D; turbulence spreads a little past the deficit
_LEAST_EDGE = 1.0
_LEAST_POINTS = 3


def flank_edges(wake_radii: Array) -> Array:
    """The radius [D] from which each station's points count as outside the wake."""
    return np.maximum(wake_radii + _MARGIN, _LEAST_EDGE)


def subtract_background(
    stations: Mapping[float, Station], edges: Array, k0: float | None, ti: float | None, notes: list[str]
) -> None:
    """Add "kw" to each station, and the wake's own part of each stress as "uu_w", ..., "uv_w"."""
    points = list(stations.values())
    given = points[0].keys()
    ambient = _ambient_tke(stations, edges, k0, ti, notes)
    for station, level in zip(points, ambient or (), strict=False):
        station["kw"] = station["k"] - level
    for station in points:
        station.setdefault("kw", np.full(station["y"].shape, np.nan))

    for name in [name for name in ("uu", "vv", "ww") if name in given]:
        if name + "0" in given:
            levels = [station[name + "0"] for station in points]
        elif found := _from_flanks(points, name, edges):
            levels = found[0]
            notes.append("The background of the normal stresses is taken from the points outside the wake.")
        elif ambient:
            levels = [2 / 3 * level for level in ambient]
            notes.append(Note("Assumed: each normal stress has the background 2·k0/3.", "warning"))
        else:
            notes.append("The normal stresses have no background, so their wake-added parts are left out.")
            continue
        for station, level in zip(points, levels, strict=True):
            station[name + "_w"] = station[name] - level
    if "uv" in given:
        for station in points:  # Folding removes a uniform background by itself, since ⟨uv⟩ is odd in y.
            station["uv_w"] = station["uv"] - station.get("uv0", 0.0)


def _ambient_tke(
    stations: Mapping[float, Station], edges: Array, k0: float | None, ti: float | None, notes: list[str]
) -> list[Array] | None:
    """k0 at every point, or None where the file gives k_w itself, or no turbulence."""
    points = list(stations.values())
    if not points[0].keys() & {"k", "kw"}:
        return None
    if "kw" in points[0] and (k0 is None or "k" not in points[0]):
        notes.append(
            "k_w is the file's own" + ("." if k0 is None else ", so the given background is not used.")
        )
        return None
    if k0 is not None:
        notes.append(f"k_w = k − k0, with the given k0 = {k0:.4g} U0².")
    elif "k0" in points[0]:
        notes.append("k_w = k − k0, with the file's background k0.")
        return _filled(points, notes)
    elif found := _from_flanks(points, "k", edges):
        levels, has_flanks = found
        mean = np.mean([level.mean() for level in levels])
        notes.append(f"k_w = k − k0, with k0 from the points outside the wake: {mean:.3g} U0² on average.")
        if inside := [x for x, has in zip(stations, has_flanks, strict=True) if not has]:
            notes.append(f"At x/D = {listed(inside)} the points end in the wake, so k0 is a neighbour's.")
        return levels
    elif ti is not None:
        k0 = 1.5 * ti**2
        notes.append(
            Note(
                f"Assumed: k0 = 1.5·TI² = {k0:.3g} U0², since no profile reaches outside the wake.", "warning"
            )
        )
    else:
        raise InputError(
            "the file has no k0, and no profile reaches outside the wake: give ti or the background"
        )
    return [np.full(station["y"].shape, k0) for station in points]


def _filled(points: Sequence[Station], notes: list[str]) -> list[Array]:
    """The file's k0. People often type a constant once, at the top of its column or of each station."""
    everywhere = np.concatenate([station["k0"] for station in points])
    levels = []
    for station in points:
        level = station["k0"]
        known = everywhere if np.isnan(level).all() else level
        if np.isnan(level).any() and np.nanmin(known) == np.nanmax(known):
            notes.append(Note("Empty cells of k0 take the one value that its other cells hold.", "warning"))
            level = np.full(level.shape, np.nanmin(known))
        levels.append(level)
    return levels


def _from_flanks(points: Sequence[Station], name: str, edges: Array) -> tuple[list[Array], list[bool]] | None:
    """At each station, a line in y through the points outside the wake; a constant if on one side only."""
    lines: list[Array | None] = []
    for station, edge in zip(points, edges, strict=True):
        outside = (np.abs(station["y"]) >= edge) & np.isfinite(station[name])
        y, values = station["y"][outside], station[name][outside]
        two_sided = min((y < 0).sum(), (y > 0).sum()) >= _LEAST_POINTS
        lines.append(np.polyfit(y, values, int(two_sided)) if y.size >= _LEAST_POINTS else None)
    known = {index: line for index, line in enumerate(lines) if line is not None}
    if not known:
        return None
    nearest = [known[min(known, key=lambda other: abs(other - index))] for index in range(len(points))]
    levels: list[Array] = [
        np.polyval(line, station["y"]).astype(float) for line, station in zip(nearest, points, strict=True)
    ]
    return levels, [line is not None for line in lines]
