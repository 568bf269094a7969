"""Profiles at a row of stations: one panel for each station, with r upwards, all on the same scale."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Band, Boxes, Columns, Dots, Paths, Readings, clip_curve, join_with_gaps
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style, off_scale
from wakecore.plots.core.units import NORMALISED, Units, number
from wakecore.results.validity import is_validated

Curves = Mapping[str, tuple[np.ndarray, Style]]  # values and style, by the name of their tooltip's column
BAND = Style("", styles.BLUE, alpha=0.25, mark="patch")
_ZERO, _SPAN = 0.09, 0.84  # where a station's scale starts, and how wide it is, in its own panel
_LOWEST, _HIGHEST = -0.1, 1.05  # what a panel has room for, as shares of the scale
# How far down the ground is drawn, in heights of the row. It must fill the axes, which stay fixed during a
# drag.
_DEPTH = 5
_ARROW = np.array([[-0.05, 0, -0.05], [-0.035, 0, 0.035]])  # in panels, and in heights of the row


class Points(NamedTuple):
    """Measured values, each with the index of its station."""

    station: np.ndarray
    r: np.ndarray
    values: np.ndarray
    label: str = styles.MEASURED.label

    @classmethod
    def on_grid(cls, r: np.ndarray, values: np.ndarray, label: str = styles.MEASURED.label) -> "Points":
        """`values` has shape (stations, len(r)). NaN marks what was not measured."""
        station, at = np.nonzero(np.isfinite(values))
        return cls(station, r[at], values[station, at], label)


def row_chart(*, band: bool = False, dot_size: float = 3, radial: bool = True) -> Chart:
    """The chart for `row_frame`. `band` adds a shaded band; `radial` labels r without its sign."""
    dots = Dots("measured", replace(styles.MEASURED, width=dot_size))
    bands = [Band("band", BAND)] if band else []
    layers = (Boxes("stretches"), *bands, Paths("curves"), dots, Readings("readings"))
    return Chart(layers, hover="readings", radial="y" if radial else None, zoom="height", gutter=True)


def row_frame(
    title: str,
    label: str,
    stations: ArrayLike,
    r: np.ndarray,
    curves: Curves,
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
    """Lay out profiles in a row. `stations` are in D; all other values are in the units shown.

    Each curve has shape (stations, len(r)), and the first is in front. `band` is (low, high, label). The
    scale runs from `bottom` to `top`, by default above all values, and is numbered at `ticks`. With `root` it
    is a square-root scale, and the title says so. A curve that leaves its panel is clipped there, marked with
    an arrow, and called off scale in the legend.

    For vertical profiles, `r` is the height. `levels` are horizontal lines, and `ground` is shaded.
    """
    x = np.asarray(stations, dtype=float)
    r_axis = r_axis or Axis(float(r[0]), float(r[-1]), units.r.label)
    if top is None:
        everything = [values for values, _ in curves.values()]
        top = round_above(*everything, band[1] if band else 0, points.values if points else 0)
    panels = _Panels(np.arange(x.size) + _ZERO, bottom, top, root, r_axis.high - r_axis.low)
    unvalidated = [at for at, station in enumerate(x) if not is_validated(station)]
    ends = (min(r[0], r_axis.low), max(r[-1], r_axis.high))
    shaded: list[Any] = [(at, at + 1, *ends, styles.NOT_VALIDATED) for at in unvalidated]
    if ground is not None:
        shaded.append((0, x.size, ground - panels.height * _DEPTH, ground, styles.GROUND))
    data: dict[str, Columns] = {"stretches": Boxes.columns(shaded)}
    paths = [(join_with_gaps(panels.placed(np.zeros(2))), join_with_gaps([ends] * x.size), styles.GUIDE)]
    legend, readings = [], {name: values for name, (values, _) in curves.items()}
    tooltip = {"station": units.x.label, "r": r_axis.label} | {
        name: each[1].label for name, each in curves.items()
    }
    for values, style in curves.values():
        drawn = panels.curve(r, values, style)
        paths[1:1] = drawn
        legend.append(off_scale(style) if len(drawn) > 1 else style)
    if band:
        low, high = (panels.at(np.clip(panels.shares(side), _LOWEST, _HIGHEST)) for side in band[:2])
        outline = join_with_gaps(np.hstack([low, high[:, ::-1]]))
        data["band"] = Band.columns(outline, join_with_gaps([np.append(r, r[::-1])] * x.size))
        style = replace(BAND, label=band[2])
        legend.append(off_scale(style) if panels.outside(band[1]).any() else style)
        readings |= {"low": band[0], "high": band[1]}
        tooltip |= {"low": f"{band[2]}, from", "high": "to"}
    if points is not None and points.values.size:
        out, style = panels.outside(points.values), replace(styles.MEASURED, label=points.label)
        across = panels.starts[points.station] + _SPAN * panels.shares(points.values)
        data["measured"] = Dots.columns(across[~out], points.r[~out])
        legend.append(off_scale(style, f" ({out.sum()} off scale)") if out.any() else style)
        readings["measured"] = _nearest(points, x.size, r)
        tooltip["measured"] = styles.MEASURED.label
    every_r = join_with_gaps([r] * x.size)
    readings |= {"station": np.outer(x * units.x.factor, np.ones(r.size))}
    data["curves"] = Paths.columns([*(([0, x.size], [at, at], style) for at, style in levels), *paths])
    data["readings"] = Readings.columns(
        join_with_gaps(panels.at(np.full(r.size, 0.5))),
        every_r,
        r=np.abs(every_r) if r[0] == -r[-1] and ground is None else every_r,
        **{name: join_with_gaps(values) for name, values in readings.items()},
    )
    numbered = np.array(panels.round_values() if ticks is None else ticks)
    texts = [number(value) for value in numbered] * x.size
    legend += [style for _, style in levels if style.label]
    if unvalidated:
        legend.append(styles.NOT_VALIDATED)
    return Frame(
        f"{title} (square-root scale)" if root else title,
        Axis(0, x.size, label, dict(zip(panels.placed(numbered).ravel().tolist(), texts, strict=True))),
        r_axis,
        data,
        legend=list(dict.fromkeys(legend)),
        headings=tuple(f"x = {units.x.text(station, 4)}" for station in x),
        tooltip=tooltip,  # type: ignore[arg-type]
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

    def shares(self, values: np.ndarray) -> np.ndarray:
        """Where values lie on the scale, from 0 at its bottom to 1 at its top."""
        if not self.root:
            return (values - self.bottom) / (self.top - self.bottom)
        below = math.sqrt(-self.bottom)
        return (np.sign(values) * np.sqrt(np.abs(values)) + below) / (math.sqrt(self.top) + below)

    def at(self, shares: np.ndarray) -> np.ndarray:
        return self.starts[:, None] + _SPAN * shares

    def placed(self, values: np.ndarray) -> np.ndarray:
        return self.at(self.shares(values))

    def outside(self, values: np.ndarray) -> np.ndarray:
        shares = self.shares(values)
        return (shares < _LOWEST) | (shares > _HIGHEST)

    def round_values(self) -> list[float]:
        """The values to number. A square-root scale has one more, which shows that it is uneven."""
        if not self.root:
            return [0, self.top / 2]
        power = 10.0 ** math.floor(math.log10(0.8 * self.top))
        large = power * max(step for step in (1, 2, 5) if step * power <= 0.81 * self.top)
        return [0, large] if self.bottom else [0, large / 5, large]

    def curve(self, r: np.ndarray, values: np.ndarray, style: Style) -> Sequence[tuple]:
        """The path of a curve through all panels and, if it leaves any, a second path for the arrows."""
        out = self.outside(values)
        if not out.any():
            return [(join_with_gaps(self.placed(values)), join_with_gaps([r] * len(values)), style)]
        pieces, arrows = [], []
        for start, shares, left in zip(self.starts, self.shares(values), out, strict=True):
            cut, at = clip_curve(shares, r, _LOWEST, _HIGHEST)
            pieces.append((start + _SPAN * cut, at))
            if left.any():
                excess = np.abs(shares - 0.5)
                farthest = np.flatnonzero(excess >= (1 - 1e-6) * excess[left].max())
                middle = r[farthest].mean() if farthest.size > r.size / 2 else r[farthest[-1]]
                edge, way = (_HIGHEST, 1) if shares[farthest[-1]] > 0 else (_LOWEST, -1)
                arrows.append((start + _SPAN * edge + way * _ARROW[0], middle + self.height * _ARROW[1]))
        return [
            (*map(join_with_gaps, zip(*pieces, strict=True)), style),
            (*map(join_with_gaps, zip(*arrows, strict=True)), replace(style, dash=())),
        ]


def _nearest(points: Points, stations: int, r: np.ndarray) -> np.ndarray:
    """For the tooltip: each measured value at the radius nearest to its own."""
    found = np.full((stations, r.size), np.nan)
    inside = (points.r >= r[0]) & (points.r <= r[-1])
    nearest = np.searchsorted((r[1:] + r[:-1]) / 2, points.r[inside])
    found[points.station[inside], nearest] = points.values[inside]
    return found
