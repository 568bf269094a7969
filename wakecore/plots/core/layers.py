"""Converts a frame's shapes to columns of data: one table for each layer, in the form that Bokeh reads."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wakecore.plots.core.shapes import Curve, Image, Label, Tooltip

Columns = dict[str, Any]
LAYER_OF_MARK = {"patch": "areas", "line": "curves", "dot": "dots"}


def layer_columns(
    curves: Sequence[Curve] = (),
    labels: Sequence[Label] = (),
    image: Image | None = None,
    tooltip: Tooltip | None = None,
) -> dict[str, Columns]:
    """Return the columns of every layer, which are empty if it has nothing to draw."""
    areas, lines, dots = (
        [curve for curve in reversed(curves) if curve.style.mark == mark] for mark in LAYER_OF_MARK
    )
    return {
        "field": _image(image),
        "areas": _paths(areas),
        "curves": _paths(lines) | {"dash": [list(line.style.dash) for line in lines]},
        "dots": _dots(dots),
        "labels": {name: [getattr(label, name) for label in labels] for name in Label._fields},
        "readings": _readings(tooltip or Tooltip([], [], {})),
    }


def _numbers(values: Any) -> np.ndarray:
    # Single precision halves what is sent, and is far finer than a pixel.
    return np.asarray(values, dtype=np.float32)


def _styles(curves: Sequence[Curve]) -> Columns:
    return {name: [getattr(curve.style, name) for curve in curves] for name in ("colour", "width", "alpha")}


def _paths(curves: Sequence[Curve]) -> Columns:
    points = {"xs": [_numbers(curve.x) for curve in curves], "ys": [_numbers(curve.y) for curve in curves]}
    return points | _styles(curves)


def _dots(sets: Sequence[Curve]) -> Columns:
    counts = [np.size(dots.x) for dots in sets]
    x, y = (_numbers(np.concatenate([[], *(dots[axis] for dots in sets)])) for axis in (0, 1))
    styles = {name: np.repeat(values, counts).tolist() for name, values in _styles(sets).items()}
    return {"x": x, "y": y} | styles


def _image(image: Image | None) -> Columns:
    if image is None:
        return {name: [] for name in ("image", "x", "y", "dw", "dh")}
    left, bottom, right, top = image.bounds
    pixels = np.ascontiguousarray(image.values.T, dtype=np.float32)
    return {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom], "image": [pixels]}


def _readings(tooltip: Tooltip) -> Columns:
    columns = {"x": tooltip.x, "y": tooltip.y} | {name: row[1] for name, row in tooltip.readings.items()}
    return {name: _numbers(values) for name, values in columns.items()}
