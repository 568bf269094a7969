"""Find and subtract the background: the turbulence that would be there without the turbine."""

from collections.abc import Mapping, Sequence

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError
from wakecore.notes import Note

# The points of one station: "y" [D], measured from the wake's centre, and the fields.
Station = dict[str, Array]

_MARGIN = 0.25  # D; turbulence spreads a little past the deficit
_MIN_EDGE = 1.0
_MIN_POINTS = 3


def flank_edges(wake_radii: Array) -> Array:
    """Return the radius [D] from which each station's points count as outside the wake."""
    return np.maximum(wake_radii + _MARGIN, _MIN_EDGE)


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
            text = "The background of the normal stresses is taken from the points outside the wake."
            notes.append(Note(text, code="stresses.from_flanks"))
        elif ambient:
            levels = [2 / 3 * level for level in ambient]
            text = "Assumed: each normal stress has the background 2·k0/3."
            notes.append(Note(text, "warning", "stresses.assumed"))
        else:
            text = "The normal stresses have no background, so their wake-added parts are left out."
            notes.append(Note(text, code="stresses.no_background"))
            continue
        for station, level in zip(points, levels, strict=True):
            station[name + "_w"] = station[name] - level
    if "uv" in given:
        for station in points:  # Folding removes a uniform background by itself, since ⟨uv⟩ is odd in y.
            station["uv_w"] = station["uv"] - station.get("uv0", 0.0)


def _ambient_tke(
    stations: Mapping[float, Station], edges: Array, k0: float | None, ti: float | None, notes: list[str]
) -> list[Array] | None:
    """Return k0 at every point, or None if the file gives k_w itself, or no turbulence."""
    points = list(stations.values())
    if not points[0].keys() & {"k", "kw"}:
        return None
    if "kw" in points[0] and (k0 is None or "k" not in points[0]):
        text = "k_w is the file's own" + ("." if k0 is None else ", so the given background is not used.")
        notes.append(Note(text, code="background.none"))
        return None
    if k0 is not None:
        notes.append(Note(f"k_w = k − k0, with the given k0 = {k0:.4g} U0².", code="background.given"))
    elif "k0" in points[0]:
        notes.append(Note("k_w = k − k0, with the file's background k0.", code="background.from_file"))
        return _filled(points, notes)
    elif found := _from_flanks(points, "k", edges):
        levels, has_flanks = found
        mean = np.mean([level.mean() for level in levels])
        text = f"k_w = k − k0, with k0 from the points outside the wake: {mean:.3g} U0² on average."
        notes.append(Note(text, code="background.from_flanks"))
        if inside := [x for x, has in zip(stations, has_flanks, strict=True) if not has]:
            text = f"At x/D = {listed(inside)} the points end in the wake, so k0 comes from other stations."
            notes.append(Note(text, code="background.from_neighbour"))
        return levels
    elif ti is not None:
        k0 = 1.5 * ti**2
        text = f"Assumed: k0 = 1.5·TI² = {k0:.3g} U0², since no profile reaches outside the wake."
        notes.append(Note(text, "warning", "background.assumed"))
    else:
        raise InputError(
            "the file has no k0, and no profile reaches outside the wake: give ti or the background"
        )
    return [np.full(station["y"].shape, k0) for station in points]


def _filled(points: Sequence[Station], notes: list[str]) -> list[Array]:
    """Return the file's k0, and fill it in where a constant was typed only once for a column or station."""
    everywhere = np.concatenate([station["k0"] for station in points])
    levels = []
    for station in points:
        level = station["k0"]
        known = everywhere if np.isnan(level).all() else level
        if np.isnan(level).any() and np.nanmin(known) == np.nanmax(known):
            text = "Empty cells of k0 take the one value that its other cells hold."
            notes.append(Note(text, "warning", "background.filled"))
            level = np.full(level.shape, np.nanmin(known))
        levels.append(level)
    return levels


def _from_flanks(points: Sequence[Station], name: str, edges: Array) -> tuple[list[Array], list[bool]] | None:
    """Fit a line in y to each station's points outside the wake, or a constant if they are on one side.

    Return its values at all points, and whether each station has such points. Those that have none take the
    nearest station's line. Return None if no station has any.
    """
    lines: list[Array | None] = []
    for station, edge in zip(points, edges, strict=True):
        outside = (np.abs(station["y"]) >= edge) & np.isfinite(station[name])
        y, values = station["y"][outside], station[name][outside]
        two_sided = min((y < 0).sum(), (y > 0).sum()) >= _MIN_POINTS
        lines.append(np.polyfit(y, values, int(two_sided)) if y.size >= _MIN_POINTS else None)
    known = {index: line for index, line in enumerate(lines) if line is not None}
    if not known:
        return None
    nearest = [known[min(known, key=lambda other: abs(other - index))] for index in range(len(points))]
    levels: list[Array] = [
        np.polyval(line, station["y"]).astype(float) for line, station in zip(nearest, points, strict=True)
    ]
    return levels, [line is not None for line in lines]
