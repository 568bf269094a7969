"""Rows of measured profiles, one for each station: as they were read, or folded and drawn with the model."""

from collections.abc import Mapping
from dataclasses import replace

import holoviews as hv
import numpy as np

from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.measured.checks.inspection import Inspection
from wakecore.measured.fit.result import Calibration
from wakecore.measured.prepare.folding import FoldedWake
from wakecore.plots.core import styles
from wakecore.plots.core.captions import choice_label, footnotes_of
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.render.overlay import to_holoviews, to_layout
from wakecore.plots.core.row import ROW_CHART, Points, evenly_chosen, row_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    joined,
)
from wakecore.plots.core.styles import Style
from wakecore.reading.profiles import Profiles
from wakecore.scenario import Scenario

FIT = Style("Fit", styles.BLUE, width=2.5)
SHAPE_STYLES = {
    "gaussian": Style(choice_label("gaussian"), styles.YELLOW, (2, 3), 1.6),
    "super_gaussian": Style(choice_label("super_gaussian"), styles.PINK, (7, 4), 1.6),
    "double_gaussian": Style(choice_label("double_gaussian"), styles.BLUE),
}
_AXIS = Style("Axis of the wake", styles.BLUE, (5, 3), 1.5)
LARGEST_RADIUS = 2.0
_MOST_STATIONS, _MOST_POINTS = 9, 300  # in a row, and at one of its stations
_TITLES = {
    "deficit": ("Velocity deficit", "ΔU/U_0"),
    "kw": ("Wake-added turbulence", "k_w/U_0²"),
    "k": ("Turbulence", "k/U_0²"),
}
_WIDE = (860, 220)

Cases = Mapping[str, tuple[Scenario, Style]]  # the scenarios to draw, by the name of their tooltip's column


def fit_profiles(fit: Calibration, quantity: str = "kw") -> hv.Overlay:
    """Plot the measured profiles under the fitted ones, with the data's credit and the fit's warnings.

    Parameters
    ----------
    fit : Calibration
        From `calibrate`.
    quantity : {"kw", "deficit"}
        k_w [U0²], or 1 − U/U0.

    Returns
    -------
    holoviews.Overlay
    """
    if not isinstance(fit, Calibration):
        raise InputError(f"fit must come from calibrate, got {short_repr(fit)}")
    if quantity not in ("kw", "deficit"):
        raise unknown_name("quantity", quantity, ("kw", "deficit"))
    return to_holoviews(ROW_CHART, _fit_frame(fit, quantity), notes=footnotes_of(fit.scenario), size=_WIDE)


def fit_layout(fit: Calibration) -> hv.Layout:
    """Lay out the deficit above k_w, as `Calibration.plot` shows them."""
    return to_layout([to_holoviews(ROW_CHART, _fit_frame(fit, "deficit"), size=_WIDE), fit_profiles(fit)])


def _fit_frame(fit: Calibration, field: str) -> Frame:
    if field == "deficit" and fit.scenario.measured_deficit is not None:
        return shapes_frame(fit.wake, [fit.wake.shape])
    return folded_frame(fit.wake, field, {"fit": (fit.scenario, FIT)})


def folded_frame(wake: FoldedWake, field: str, cases: Cases, top: float | None = None) -> Frame:
    """Plot the measured "kw" or "deficit", and that of each case."""
    x, r = wake.x[_drawn_stations(wake.x)], wake.r[wake.r <= LARGEST_RADIUS]
    curves = {name: (getattr(case.solve(x, r), field), style) for name, (case, style) in cases.items()}
    return _folded(wake, field, curves, top)


def folded_top(wake: FoldedWake, field: str, cases: Cases) -> float:
    """Return a round end for the scale of `folded_frame`, above the measurements and every case."""
    curves = (getattr(case.solve(wake.x, wake.r), field) for case, _ in cases.values())
    return round_above(wake.fields[field], *curves)


def shapes_frame(wake: FoldedWake, shapes: list[str]) -> Frame:
    """Plot the measured deficit under the profiles that were fitted to it."""
    x, r, curves = wake.x[_drawn_stations(wake.x)], wake.r[wake.r <= LARGEST_RADIUS], {}
    for shape in shapes:
        fits = {fit.x: fit(r) for fit in wake.shape_fits(shape)}
        curves[shape] = (np.array([fits.get(station, np.nan * r) for station in x]), SHAPE_STYLES[shape])
    return _folded(wake, "deficit", curves, None)


def raw_frame(profiles: Profiles, field: str, inspection: Inspection | None) -> Frame:
    """Plot a field as it was read, against the file's own y, with the axis that the checks found."""
    x = profiles.stations[_drawn_stations(profiles.stations)]
    values = profiles.fields[field]
    rows = [np.flatnonzero((profiles.x == station) & np.isfinite(values)) for station in x]
    drawn = [each[evenly_chosen(each.size, _MOST_POINTS)] if each.size else each for each in rows]
    index, every = np.repeat(np.arange(x.size), [each.size for each in drawn]), np.concatenate(drawn)
    total = sum(each.size for each in rows)
    label = f"As read, {every.size:,} of {total:,} points" if every.size < total else "As read"
    y = np.linspace(profiles.y.min(), profiles.y.max(), 101)
    margin = 0.04 * (y[-1] - y[0]) or 1.0
    frame = row_frame(
        f"{_TITLES[field][0]}, as read{_count_of_stations(x, profiles.stations)}",
        _TITLES[field][1],
        x,
        y,
        {},
        points=Points(index, profiles.y[every], values[every], label),
        r_axis=Axis(y[0] - margin, y[-1] + margin, "y/D"),
    )
    # There is no model here, so nothing is shaded as not validated.
    curves = [curve for curve in frame.curves if curve.style != styles.NOT_VALIDATED]
    if inspection is not None:
        centres = np.interp(x, inspection.x, inspection.centres)
        curves.insert(0, joined((([at, at + 1], [y, y]) for at, y in enumerate(centres)), _AXIS))
    return replace(frame, curves=curves)


def _folded(
    wake: FoldedWake, field: str, curves: Mapping[str, tuple[np.ndarray, Style]], top: float | None
) -> Frame:
    chosen, near = _drawn_stations(wake.x), wake.r <= LARGEST_RADIUS
    x, r, measured = wake.x[chosen], wake.r[near], wake.fields[field][chosen][:, near]
    title, label = _TITLES[field]
    title += _count_of_stations(x, wake.x)
    if np.isnan(measured).all():
        title += ": not in the data"
    return row_frame(title, label, x, r, curves, points=Points.on_grid(r, measured), top=top)


def _drawn_stations(stations: np.ndarray) -> np.ndarray:
    return evenly_chosen(stations.size, _MOST_STATIONS)


def _count_of_stations(drawn: np.ndarray, stations: np.ndarray) -> str:
    return f", at {drawn.size} of {stations.size} stations" if drawn.size < stations.size else ""
