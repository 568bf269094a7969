"""A small SVG sketch of a frame, without axes or words, for the list of lessons."""

import base64
import io

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.image import imsave
from numpy.typing import ArrayLike

from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.layers import Columns
from wakecore.plots.core.render.decorations import palette
from wakecore.plots.core.styles import GREY, MAP_GROUND

WIDTH, HEIGHT = 120, 76
_MOST_POINTS = 60  # of a curve
_PAGE_OF_TEXT = f'<path d="M30 20H90M30 32H90M30 44H90M30 56H68" stroke="{GREY}" stroke-width="3"/>'


def thumbnail(frame: Frame | None) -> str:
    """Sketch a frame's map, bars and curves. Without a frame, sketch a page of text."""
    shapes = [_PAGE_OF_TEXT] if frame is None else _shapes(frame)
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" fill="none" aria-hidden="true">{"".join(shapes)}</svg>'


def _shapes(frame: Frame) -> list[str]:
    shapes = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="{MAP_GROUND}"/>'] if frame.colours else []
    for name, columns in frame.data.items():
        if "image" in columns and frame.colours:
            shapes.append(_image(frame, columns, frame.colours))
        elif name == "bars":
            lefts, rights = (_across(frame.x, columns[side]) for side in ("left", "right"))
            shapes += [
                f'<path d="M{left:.1f} {HEIGHT}V{top:.1f}H{right:.1f}V{HEIGHT}" fill="{colour}"/>'
                for left, right, top, colour in zip(
                    lefts, rights, _down(frame.y, columns["top"]), columns["colour"], strict=True
                )
            ]
        elif "xs" in columns:
            shapes += [
                f'<path d="{_path(frame, x, y)}" stroke="{colour}" stroke-width="{0.7 * width:.1f}"/>'
                for x, y, colour, width in zip(
                    *(columns[key] for key in ("xs", "ys", "colour", "width")), strict=True
                )
            ]
    return shapes


def _across(axis: Axis, x: ArrayLike) -> np.ndarray:
    values, low, high = np.asarray(x, dtype=float), axis.low, axis.high
    if low > 0 and high / low > 100:  # a logarithmic axis
        values, low, high = np.log(values), np.log(low), np.log(high)
    return WIDTH * (values - low) / (high - low)


def _down(axis: Axis, y: ArrayLike) -> np.ndarray:
    return HEIGHT * (axis.high - np.asarray(y, dtype=float)) / (axis.high - axis.low)


def _path(frame: Frame, x: ArrayLike, y: ArrayLike) -> str:
    points = np.column_stack([_across(frame.x, x), _down(frame.y, y)])
    pieces = []
    for piece in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
        known = piece[np.isfinite(piece).all(axis=1)][:: 1 + len(piece) // _MOST_POINTS]
        if len(known) > 1:
            pieces.append("M" + " ".join(f"{across:.1f} {down:.1f}" for across, down in known))
    return "".join(pieces)


def _image(frame: Frame, columns: Columns, colours: Colours) -> str:
    values, x, y, width, height = (columns[key][0] for key in ("image", "x", "y", "dw", "dh"))
    coarse = values[:: 1 + values.shape[0] // 60, :: 1 + values.shape[1] // 60]
    file, shades = io.BytesIO(), ListedColormap(palette(colours.name))
    imsave(file, coarse, vmin=colours.low, vmax=colours.high, cmap=shades, origin="lower", format="png")
    png = base64.b64encode(file.getvalue()).decode()
    (left, right), (top, bottom) = _across(frame.x, [x, x + width]), _down(frame.y, [y + height, y])
    return (
        f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}" '
        f'preserveAspectRatio="none" href="data:image/png;base64,{png}"/>'
    )
