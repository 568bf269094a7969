"""What a frame is made of: curves, labels, an image and a tooltip. Positions are in the units of its axes."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core.styles import ON_MAP, Style

Readings = Mapping[str, tuple[str, ArrayLike]]  # a tooltip's rows: a label and values, by the column's name
_NOTHING, _GAP = np.empty(0), np.array([np.nan])


class Curve(NamedTuple):
    """A line, a set of dots or a filled outline, as its style's mark says. NaN leaves a gap.

    `curves_frame` takes `name` for the curve's column in the tooltip, and marks each point of a line with a
    dot of `dot_size` [px].
    """

    x: ArrayLike
    y: ArrayLike
    style: Style
    name: str = ""
    dot_size: float = 0


class Label(NamedTuple):
    """Text inside the plot. It is drawn on the canvas, so symbols in it are not typeset."""

    x: float
    y: float
    text: str
    align: str = "left"
    baseline: str = "top"
    colour: str = ON_MAP


class Image(NamedTuple):
    """A map's values, of shape (len(x), len(y)), at evenly spaced, ascending x and y."""

    x: np.ndarray
    y: np.ndarray
    values: np.ndarray

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The outer edges of the pixels: left, bottom, right and top."""
        dx, dy = (self.x[1] - self.x[0]) / 2, (self.y[1] - self.y[0]) / 2
        return float(self.x[0] - dx), float(self.y[0] - dy), float(self.x[-1] + dx), float(self.y[-1] + dy)


class Tooltip(NamedTuple):
    """The readings to show when the pointer is near each of the points (x, y)."""

    x: ArrayLike
    y: ArrayLike
    readings: Readings


def box(left: float, right: float, bottom: float, top: float, style: Style) -> Curve:
    return Curve([left, right, right, left], [bottom, bottom, top, top], style)


def between(x: ArrayLike, low: ArrayLike, high: ArrayLike, style: Style) -> Curve:
    """Return the outline of the region between two curves."""
    return Curve(np.append(x, np.flip(x)), np.append(low, np.flip(high)), style)


def joined(pieces: Iterable[tuple[ArrayLike, ArrayLike]], style: Style) -> Curve:
    """Join pieces (x, y) into one curve with gaps, which draws far faster than many curves."""
    pieces = list(pieces)
    return Curve(join_with_gaps(x for x, _ in pieces), join_with_gaps(y for _, y in pieces), style)


def join_with_gaps(pieces: Iterable[ArrayLike]) -> np.ndarray:
    """Join several arrays, with a NaN after each."""
    return np.concatenate([_NOTHING, *(part for piece in pieces for part in (piece, _GAP))], axis=None)


def split_at_gaps(curve: Curve) -> list[np.ndarray]:
    """Return the unbroken pieces of a curve that have more than one point, each of shape (points, 2)."""
    points = np.column_stack([curve.x, curve.y])
    pieces = np.split(points, np.flatnonzero(np.isnan(points).any(axis=1)))
    return [known for piece in pieces if len(known := piece[np.isfinite(piece).all(axis=1)]) > 1]


def mirrored(values: np.ndarray, sign: int = 1) -> np.ndarray:
    """Mirror a profile, given from r = 0 along the last axis, about the wake's axis. For r, `sign` is -1."""
    return np.concatenate([sign * values[..., :0:-1], values], axis=-1)


def clip_curve(
    values: np.ndarray, along: np.ndarray, low: float, high: float
) -> tuple[np.ndarray, np.ndarray]:
    """Clip a curve to low ≤ values ≤ high.

    Returns its values and positions, with NaN where it is outside, and with a point added wherever it crosses
    a limit.
    """
    if not ((values < low) | (values > high)).any():
        return values, along
    for edge in (low, high):
        before = np.flatnonzero((values[:-1] - edge) * (values[1:] - edge) < 0)
        part = (edge - values[before]) / (values[before + 1] - values[before])
        along = np.insert(along, before + 1, along[before] + part * (along[before + 1] - along[before]))
        values = np.insert(values, before + 1, edge)
    return np.where((values < low) | (values > high), np.nan, values), along
