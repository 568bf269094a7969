"""Profiles at a row of stations: one panel for each station, with r upwards, all on the same scale."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import Curve, Tooltip, box, clip_curve, join_with_gaps, joined
from wakecore.plots.core.styles import Style, off_scale
from wakecore.plots.core.units import NORMALISED, Units, number
from wakecore.results.validity import is_validated

ROW_CHART = Chart(hover_mode="mouse", zoom="height", gutter=True)
RADIAL_ROW_CHART = replace(ROW_CHART, radial="y")

# Values of shape (stations, len(r)) and their style, by the name of their column in the tooltip.
Profiles = Mapping[str, tuple[np.ndarray, Style]]
_ZERO, _SPAN = 0.09, 0.84  # where a station's scale starts, and how wide it is, in its own panel
_LOWEST, _HIGHEST = -0.1, 1.05  # what a panel has room for, as fractions of the scale
_GROUND_DEPTH = 5  # in heights of the row; the ground must fill the axes, which stay fixed during a drag
_ARROW = np.array([[-0.05, 0, -0.05], [-0.035, 0, 0.035]])  # in panels, and in heights of the row


class Points(NamedTuple):
    """Measured values, each with the index of its station."""

    station: np.ndarray
    r: np.ndarray
    values: np.ndarray
    label: str = styles.MEASURED.label
    size: float = 3.5  # [px]

    @classmethod
    def on_grid(cls, r: np.ndarray, values: np.ndarray) -> "Points":
        """`values` has shape (stations, len(r)). NaN marks what was not measured."""
        station, at = np.nonzero(np.isfinite(values))
        return cls(station, r[at], values[station, at])


def row_frame(
    title: str,
    label: str,
    stations: ArrayLike,
    r: np.ndarray,
    profiles: Profiles,
    *,
    points: Points | None = None,
    band: tuple[np.ndarray, np.ndarray, str] | None = None,
    top: float | None = None,
    r_axis: Axis | None = None,
    units: Units = NORMALISED,
    bottom: float = 0,
    root: bool = False,
    ticks: Sequence[float] | None = None,
    levels: Sequence[tuple[float, Style]] = (),
    ground: float | None = None,
) -> Frame:
    """Lay out profiles in a row, the first in front. `stations` are in D, and the rest in the units shown.

    `band` is (low, high, label). The scale runs from `bottom` to `top`, by default above all values, and is
    numbered at `ticks`. With `root` it is a square-root scale, and the title says so. A profile that leaves
    its panel is clipped there, marked with an arrow, and called off scale in the legend.

    For vertical profiles, `r` is the height. `levels` are horizontal lines, and `ground` is shaded.
    """
    x = np.asarray(stations, dtype=float)
    r_axis = r_axis or units.r.axis(r[0], r[-1])
    if top is None:
        everything = [values for values, _ in profiles.values()]
        top = round_above(*everything, band[1] if band else 0, points.values if points else 0)
    panels = _Panels(np.arange(x.size) + _ZERO, bottom, top, root, r_axis.high - r_axis.low)

    curves = [curve for values, style in profiles.values() for curve in panels.profile(r, values, style)]
    is_radial = r[0] == -r[-1] and ground is None
    readings = {
        "station": (units.x.label, np.outer(x * units.x.factor, np.ones(r.size))),
        "r": (str(r_axis.label), np.tile(np.abs(r) if is_radial else r, (x.size, 1))),
        **{name: (style.label, values) for name, (values, style) in profiles.items()},
    }
    if band:
        curves.append(panels.band(r, *band))
        readings |= {"low": (f"{band[2]}, from", band[0]), "high": ("to", band[1])}
    if points and points.values.size:
        curves.append(panels.dots(points))
        readings["measured"] = (styles.MEASURED.label, _at_nearest_radii(points, x.size, r))

    ends = (min(r[0], r_axis.low), max(r[-1], r_axis.high))
    curves.append(joined(((zero, ends) for zero in panels.placed(np.zeros(2))), styles.GUIDE))
    curves += [Curve([0, x.size], [at, at], style) for at, style in levels]
    if ground is not None:
        curves.append(box(0, x.size, ground - _GROUND_DEPTH * panels.height, ground, styles.GROUND))
    curves += [
        box(at, at + 1, *ends, styles.NOT_VALIDATED) for at in range(x.size) if not is_validated(x[at])
    ]

    numbered = np.array(panels.round_values() if ticks is None else ticks)
    texts = [number(value) for value in numbered] * x.size
    return Frame(
        f"{title} (square-root scale)" if root else title,
        Axis(0, x.size, label, dict(zip(panels.placed(numbered).ravel().tolist(), texts, strict=True))),
        r_axis,
        curves,
        tooltip=Tooltip(
            join_with_gaps(panels.at(np.full(r.size, 0.5))),
            join_with_gaps([r] * x.size),
            {name: (text, join_with_gaps(values)) for name, (text, values) in readings.items()},
        ),
        headings=tuple(f"x = {units.x.text(station, 4)}" for station in x),
    )


def evenly_chosen(count: int, most: int) -> np.ndarray:
    """Choose at most `most` evenly spread indices out of `count`, including the first and the last."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


class _Panels(NamedTuple):
    """Converts values to positions in the row. `starts` is where each station's scale starts."""

    starts: np.ndarray
    bottom: float
    top: float
    root: bool
    height: float

    def fractions(self, values: np.ndarray) -> np.ndarray:
        """Return where values lie on the scale, from 0 at its bottom to 1 at its top."""
        if not self.root:
            return (values - self.bottom) / (self.top - self.bottom)
        below = math.sqrt(-self.bottom)
        return (np.sign(values) * np.sqrt(np.abs(values)) + below) / (math.sqrt(self.top) + below)

    def at(self, fractions: np.ndarray) -> np.ndarray:
        return self.starts[:, None] + _SPAN * fractions

    def placed(self, values: np.ndarray) -> np.ndarray:
        return self.at(self.fractions(values))

    def outside(self, values: np.ndarray) -> np.ndarray:
        fractions = self.fractions(values)
        return (fractions < _LOWEST) | (fractions > _HIGHEST)

    def round_values(self) -> list[float]:
        """Return the values to number. A square-root scale has one more, which shows that it is uneven."""
        if not self.root:  # if much of the scale is negative, half of its top would be too near zero
            return [0, self.top if -self.bottom > self.top / 2 else self.top / 2]
        power = 10.0 ** math.floor(math.log10(0.8 * self.top))
        large = power * max(step for step in (1, 2, 5) if step * power <= 0.81 * self.top)
        return [0, large] if self.bottom else [0, large / 5, large]

    def profile(self, r: np.ndarray, values: np.ndarray, style: Style) -> list[Curve]:
        """Return a profile's curve through all panels and, if it leaves any, a second one for the arrows."""
        out = self.outside(values)
        if not out.any():
            return [joined(((across, r) for across in self.placed(values)), style)]
        pieces, arrows = [], []
        for start, fractions, left in zip(self.starts, self.fractions(values), out, strict=True):
            cut, at = clip_curve(fractions, r, _LOWEST, _HIGHEST)
            pieces.append((start + _SPAN * cut, at))
            if left.any():
                excess = np.abs(fractions - 0.5)
                farthest = np.flatnonzero(excess >= (1 - 1e-6) * excess[left].max())
                middle = r[farthest].mean() if farthest.size > r.size / 2 else r[farthest[-1]]
                edge, way = (_HIGHEST, 1) if fractions[farthest[-1]] > 0 else (_LOWEST, -1)
                arrows.append((start + _SPAN * edge + way * _ARROW[0], middle + self.height * _ARROW[1]))
        return [joined(pieces, off_scale(style)), joined(arrows, replace(style, label="", dash=()))]

    def band(self, r: np.ndarray, low: np.ndarray, high: np.ndarray, label: str) -> Curve:
        style, around = replace(styles.BAND, label=label), np.append(r, r[::-1])
        outlines = self.at(np.clip(self.fractions(np.hstack([low, high[:, ::-1]])), _LOWEST, _HIGHEST))
        pieces = ((outline, around) for outline in outlines)
        return joined(pieces, off_scale(style) if self.outside(high).any() else style)

    def dots(self, points: Points) -> Curve:
        out, style = (
            self.outside(points.values),
            replace(styles.MEASURED, label=points.label, width=points.size),
        )
        across = self.starts[points.station] + _SPAN * self.fractions(points.values)
        if out.any():
            style = off_scale(style, f" ({out.sum()} off scale)")
        return Curve(across[~out], points.r[~out], style)


def _at_nearest_radii(points: Points, stations: int, r: np.ndarray) -> np.ndarray:
    """Put each measured value at the radius nearest to its own, for the tooltip. The rest is NaN."""
    found = np.full((stations, r.size), np.nan)
    inside = (points.r >= r[0]) & (points.r <= r[-1])
    nearest = np.searchsorted((r[1:] + r[:-1]) / 2, points.r[inside])
    found[points.station[inside], nearest] = points.values[inside]
    return found
