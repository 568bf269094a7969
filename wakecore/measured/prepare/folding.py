"""Fold profiles across a wake about its axis, to make an axisymmetric wake."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array, read_only
from wakecore.errors import InputError
from wakecore.files.points import MeasuredPoints
from wakecore.measured.checks.check import checked_settings
from wakecore.measured.checks.inspection import Inspection, known_points
from wakecore.measured.checks.profile_statistics import MIN_DEFICIT
from wakecore.measured.checks.sequence import run_checks
from wakecore.measured.prepare.background import Station, flank_edges, subtract_background
from wakecore.measured.prepare.shapes import ShapeFit, fit_shapes, smooth_deficit
from wakecore.notes import Note
from wakecore.reading.profiles import MIN_POINTS, Profiles
from wakecore.wakes.measured import MeasuredDeficit

STEP = 0.05
MAX_RADIUS = 5.0
DEFAULT_SHAPE = "double_gaussian"
# These change sign across the axis: at hub height, the radial and azimuthal directions flip with y.
ODD = frozenset({"V", "W", "uv", "uv0", "uv_w", "uw", "vq2"})
_GAP = 2.5  # times the spacing of the points


@dataclass(frozen=True, eq=False)
class FoldedWake:
    """A measured wake at stations x and radii r = 0, 0.05, ... [D], from `fold`.

    `fields` holds "deficit" [U0], "kw" [U0²] and whatever else the file has, each of shape (len(x), len(r))
    and NaN where nothing was measured. `centres` are the y [D] about which the stations were folded.
    """

    name: str
    x: Array
    r: Array
    fields: Mapping[str, Array]
    centres: Array
    shape: str
    notes: tuple[str, ...]
    _velocities: Mapping[float, tuple[Array, Array]] = field(repr=False)
    _fits: dict[str, tuple[ShapeFit, ...]] = field(repr=False)

    def __repr__(self) -> str:
        return f"<FoldedWake {self.name!r}: {self.x.size} stations; {', '.join(self.fields)}>"

    @property
    def has_turbulence(self) -> bool:
        """False for a file of velocities alone, whose "kw" is NaN throughout."""
        return bool(np.isfinite(self.fields["kw"]).any())

    def shape_fits(self, shape: str) -> tuple[ShapeFit, ...]:
        """Fit a "gaussian", "double_gaussian" or "super_gaussian" to each station with a velocity."""
        if shape not in self._fits:
            self._fits[shape] = fit_shapes(shape, self._velocities)
        return self._fits[shape]

    @cached_property
    def deficit(self) -> MeasuredDeficit:
        """The smooth deficit that the solver takes."""
        return smooth_deficit(self.name, self.shape_fits(self.shape))

    def points(self, *, with_offset: bool = False) -> MeasuredPoints:
        """Return the folded values, to draw over the model. By default the fitted offset is subtracted."""
        fits = self.shape_fits(self.shape)
        offsets = np.interp(self.x, [fit.x for fit in fits], [fit.offset for fit in fits])
        deficit, kw = self.fields["deficit"], self.fields["kw"]
        if not with_offset:
            deficit = deficit - offsets[:, None]
        rows, columns = np.nonzero(np.isfinite(deficit) | np.isfinite(kw))
        return MeasuredPoints(
            self.name, self.x[rows], self.r[columns], deficit[rows, columns], kw[rows, columns]
        )


def fold(
    profiles: Profiles,
    *,
    centre: str | float = "axis",
    background: float | None = None,
    ti: float | None = None,
    shape: str = DEFAULT_SHAPE,
) -> FoldedWake:
    """Subtract the background, and average the two sides: f(r) = [f(c + r) + f(c − r)]/2, linear in y.

    Parameters
    ----------
    profiles : Profiles
        From `read_profiles` or `load_public`. Points that `check` finds masked are left out.
    centre : {"axis", "fitted"} or float
        c [D]. "axis" is y = 0, unless `check` finds the wake's axis elsewhere.
        "fitted" is the y about which each station's deficit is most symmetric.
    background : float, optional
        k0 [U0²]. By default it is the file's, else that outside the wake, else 1.5·ti².
    ti : float, optional
        The ambient intensity √(2k/3)/U0 [-].
    shape : {"double_gaussian", "gaussian", "super_gaussian"}
        The profile that is fitted to the deficit, and gives the result's `deficit`.

    Returns
    -------
    FoldedWake
        Its `notes` start with any check that failed.
    """
    inspection = run_checks(profiles, **checked_settings(profiles, None, ti, centre, background))
    wake = fold_inspected(inspection, background=background, ti=ti, shape=shape)
    return replace(wake, notes=(*(each.note for each in inspection.failures), *wake.notes))


def fold_inspected(
    inspection: Inspection, *, background: float | None, ti: float | None, shape: str
) -> FoldedWake:
    """Do what `fold` does, for profiles that have been checked already."""
    profiles, stations, x = inspection.profiles, inspection.stations(), inspection.x
    notes: list[str] = []
    if (total := profiles.stations.size) > x.size:
        text = f"Of {total:,} stations, {x.size} evenly spread ones are used."
        notes.append(Note(text, "warning", "fold.thinned"))
    low, high = inspection.centres.min(), inspection.centres.max()
    about = f"y/D = {low:g}" if low == high else f"the fitted centre, from y/D = {low:.2f} to {high:.2f}"
    notes.append(Note(f"Folded about {about}.", code="fold.centre"))

    velocities = {}
    for position, station in stations.items():
        y, deficit = known_points(station, "deficit")
        if (near := np.abs(y) <= MAX_RADIUS).sum() >= MIN_POINTS:
            velocities[position] = (np.abs(y[near]), deficit[near])
    if not velocities:
        raise InputError(f"no station has {MIN_POINTS} velocities within {MAX_RADIUS:g} D of the axis")
    fits = fit_shapes(shape, velocities)
    if max(fit.amplitude for fit in fits) < MIN_DEFICIT:
        raise InputError(
            "the velocity shows no wake about the centre: check its column, and where y = 0 lies"
        )
    radii = smooth_deficit(profiles.name, fits).radius(x)
    subtract_background(stations, flank_edges(radii), background, profiles.ti if ti is None else ti, notes)

    reach = max(np.abs(station["y"]).max() for station in stations.values())
    if reach > MAX_RADIUS:
        text = f"Points beyond r = {MAX_RADIUS:g} D serve only as background."
        notes.append(Note(text, code="fold.far_points"))
    r = np.round(np.arange(0, min(reach, MAX_RADIUS) + 1e-9, STEP), 10)
    fields = {
        name: read_only(np.array([_folded(station, name, r) for station in stations.values()]))
        for name in stations[x[0]]
        if name != "y"
    }
    return FoldedWake(
        profiles.name, x, read_only(r), fields, inspection.centres, shape, tuple(dict.fromkeys(notes)),
        velocities, {shape: fits},
    )  # fmt: skip


def _folded(station: Station, name: str, r: Array) -> Array:
    """Average a field's two sides at the radii r. Where only one side was measured, use that side."""
    y, values = known_points(station, name)
    if y.size < 2:
        return np.full(r.shape, np.nan)
    parity = -1 if name in ODD else 1
    # Radii often start half a cell off the axis; their mirror image bridges that gap, but no wider one.
    inner, outer = np.argsort(np.abs(y))[:2]
    if y[0] * y[-1] > 0 and abs(y[inner]) <= abs(y[outer] - y[inner]) + 1e-9:
        at = 0 if y[0] > 0 else y.size
        y, values = np.insert(y, at, -y[inner]), np.insert(values, at, parity * values[inner])
    sides = np.array([r, -r])
    covered = (sides >= y[0] - 1e-9) & (sides <= y[-1] + 1e-9) & ~_in_gap(y, sides)
    total = np.where(covered, np.interp(sides, y, values) * [[1], [parity]], 0).sum(axis=0)
    return np.divide(total, covered.sum(axis=0), out=np.full(r.shape, np.nan), where=covered.any(axis=0))


def _in_gap(y: Array, points: Array) -> NDArray[np.bool_]:
    """Mark the points in a gap of several missing y, where linear interpolation could cut off a peak."""
    steps = np.diff(y)
    if steps.max() <= _GAP * max(steps.min(), STEP):  # An even grid, as is usual, needs no search.
        return np.zeros(points.shape, dtype=bool)
    beside = np.maximum(np.append(steps[1:], np.inf), np.append(np.inf, steps[:-1]))
    gaps = np.flatnonzero(steps > _GAP * np.maximum(beside, max(np.percentile(steps, 75), STEP)))
    inside = (points[..., None] > y[gaps] + 1e-9) & (points[..., None] < y[gaps + 1] - 1e-9)
    return np.asarray(inside.any(axis=-1))
