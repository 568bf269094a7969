"""Profiles at a row of stations: one panel for each station, with r upwards, all on the same scale."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Band, Boxes, Columns, Dots, Paths, Readings, clip_curve, join_with_gaps
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.core.styles import Style, off_scale
from wakecore.plots.core.units import NORMALISED, Units
from wakecore.results.validity import is_validated

Curves = Mapping[str, tuple[np.ndarray, Style]]  # values and style, by the name of their tooltip's column
BAND = Style("", styles.BLUE, alpha=0.25, mark="patch")
_ZERO, _SPAN = 0.09, 0.84  # where a station's scale starts, and how wide it is, in its own panel
_LOWEST, _HIGHEST = -0.1, 1.05  # what a panel has room for, as shares of the scale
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
) -> Frame:
    """Lay out profiles in a row. `stations` are in D; all other values are in the units shown.

    Each curve has shape (stations, len(r)), and the first is in front. `band` is (low, high, label). The
    scale ends at `top`, by default above all values. A curve that leaves its panel is clipped there, marked
    with an arrow, and called off scale in the legend.
    """
    x = np.asarray(stations, dtype=float)
    r_axis = r_axis or Axis(float(r[0]), float(r[-1]), units.r.label)
    if top is None:
        everything = [values for values, _ in curves.values()]
        top = round_above(*everything, band[1] if band else 0, points.values if points else 0)
    panels = _Panels(np.arange(x.size) + _ZERO, top, r_axis.high - r_axis.low)
    unvalidated = [at for at, station in enumerate(x) if not is_validated(station)]
    ends = (min(r[0], r_axis.low), max(r[-1], r_axis.high))
    data: dict[str, Columns] = {
        "stretches": Boxes.columns([(at, at + 1, *ends, styles.NOT_VALIDATED) for at in unvalidated])
    }
    paths = [(join_with_gaps(panels.zeros[:, None] + [0, 0]), join_with_gaps([ends] * x.size), styles.GUIDE)]
    legend, readings = [], {name: values for name, (values, _) in curves.items()}
    tooltip = {"station": units.x.label, "r": r_axis.label} | {
        name: each[1].label for name, each in curves.items()
    }
    for values, style in curves.values():
        drawn = panels.curve(r, values, style)
        paths[1:1] = drawn
        legend.append(off_scale(style) if len(drawn) > 1 else style)
    if band:
        low, high = (panels.placed(np.clip(side, _LOWEST * top, _HIGHEST * top)) for side in band[:2])
        outline = join_with_gaps(np.hstack([low, high[:, ::-1]]))
        data["band"] = Band.columns(outline, join_with_gaps([np.append(r, r[::-1])] * x.size))
        style = replace(BAND, label=band[2])
        legend.append(off_scale(style) if panels.outside(band[1]).any() else style)
        readings |= {"low": band[0], "high": band[1]}
        tooltip |= {"low": f"{band[2]}, from", "high": "to"}
    if points is not None and points.values.size:
        out, style = panels.outside(points.values), replace(styles.MEASURED, label=points.label)
        across = panels.zeros[points.station] + _SPAN / top * points.values
        data["measured"] = Dots.columns(across[~out], points.r[~out])
        legend.append(off_scale(style, f" ({out.sum()} off scale)") if out.any() else style)
        readings["measured"] = _nearest(points, x.size, r)
        tooltip["measured"] = styles.MEASURED.label
    every_r = join_with_gaps([r] * x.size)
    readings |= {"station": np.outer(x * units.x.factor, np.ones(r.size))}
    data["curves"] = Paths.columns(paths)
    data["readings"] = Readings.columns(
        join_with_gaps(panels.placed(np.full((x.size, r.size), top / 2))),
        every_r,
        r=np.abs(every_r) if r[0] == -r[-1] else every_r,
        **{name: join_with_gaps(values) for name, values in readings.items()},
    )
    ticks = {float(zero + _SPAN * part): number(top * part) for zero in panels.zeros for part in (0, 0.5)}
    return Frame(
        title,
        Axis(0, x.size, label, ticks),
        r_axis,
        data,
        legend=[*legend, styles.NOT_VALIDATED] if unvalidated else legend,
        headings=tuple(f"x = {units.x.text(station, 4)}" for station in x),
        tooltip=tooltip,  # type: ignore[arg-type]
    )


def evenly_chosen(count: int, most: int) -> np.ndarray:
    """Choose at most `most` evenly spread indices out of `count`, including the first and the last."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


class _Panels(NamedTuple):
    """Converts values to positions in the row. `zeros` is where each station's scale starts."""

    zeros: np.ndarray
    top: float
    height: float

    def placed(self, values: np.ndarray) -> np.ndarray:
        return self.zeros[:, None] + _SPAN / self.top * values

    def outside(self, values: np.ndarray) -> np.ndarray:
        return (values < _LOWEST * self.top) | (values > _HIGHEST * self.top)

    def curve(self, r: np.ndarray, values: np.ndarray, style: Style) -> Sequence[tuple]:
        """The path of a curve through all panels and, if it leaves any, a second path for the arrows."""
        out = self.outside(values)
        if not out.any():
            return [(join_with_gaps(self.placed(values)), join_with_gaps([r] * len(values)), style)]
        pieces, arrows = [], []
        for zero, shares, left in zip(self.zeros, values / self.top, out, strict=True):
            cut, at = clip_curve(shares, r, _LOWEST, _HIGHEST)
            pieces.append((zero + _SPAN * cut, at))
            if left.any():
                farthest = np.flatnonzero(np.abs(shares) >= (1 - 1e-6) * np.nanmax(np.abs(shares[left])))
                middle = r[farthest].mean() if farthest.size > r.size / 2 else r[farthest[-1]]
                edge, way = (_HIGHEST, 1) if shares[farthest[-1]] > 0 else (_LOWEST, -1)
                arrows.append((zero + _SPAN * edge + way * _ARROW[0], middle + self.height * _ARROW[1]))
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
