"""A small SVG sketch of a frame, without axes or words, for the list of lessons."""

import base64
import io

import numpy as np
from matplotlib.image import imsave
from numpy.typing import ArrayLike

from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.render.decorations import colour_map
from wakecore.plots.core.shapes import Curve, Image, split_at_gaps
from wakecore.plots.core.styles import GREY, MAP_GROUND

WIDTH, HEIGHT = 120, 76
_MOST_POINTS = 60  # of a curve, and along each side of a map
_PAGE_OF_TEXT = f'<path d="M30 20H90M30 32H90M30 44H90M30 56H68" stroke="{GREY}" stroke-width="3"/>'


def thumbnail(frame: Frame | None) -> str:
    """Sketch a frame's map, bars and curves. Without a frame, sketch a page of text."""
    shapes = [_PAGE_OF_TEXT] if frame is None else _shapes(frame)
    return f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" fill="none" aria-hidden="true">{"".join(shapes)}</svg>'


def _shapes(frame: Frame) -> list[str]:
    shapes = [_image(frame, frame.image, frame.colours)] if frame.image and frame.colours else []
    return shapes + [_path(frame, curve) for curve in reversed(frame.curves) if curve.style.mark != "dot"]


def _across(axis: Axis, x: ArrayLike) -> np.ndarray:
    values, low, high = np.asarray(x, dtype=float), axis.low, axis.high
    if low > 0 and high / low > 100:  # a logarithmic axis
        values, low, high = np.log(values), np.log(low), np.log(high)
    return WIDTH * (values - low) / (high - low)


def _down(axis: Axis, y: ArrayLike) -> np.ndarray:
    return HEIGHT * (axis.high - np.asarray(y, dtype=float)) / (axis.high - axis.low)


def _path(frame: Frame, curve: Curve) -> str:
    style, steps = curve.style, ""
    for piece in split_at_gaps(curve):
        x, y = piece[:: 1 + len(piece) // _MOST_POINTS].T
        points = zip(_across(frame.x, x), _down(frame.y, y), strict=True)
        steps += "M" + " ".join(f"{across:.1f} {down:.1f}" for across, down in points)
    if style.mark == "patch":
        return f'<path d="{steps}" fill="{style.colour}" opacity="{style.alpha}"/>'
    return f'<path d="{steps}" stroke="{style.colour}" stroke-width="{0.7 * style.width:.1f}"/>'


def _image(frame: Frame, image: Image, colours: Colours) -> str:
    coarse = image.values[:: 1 + image.x.size // _MOST_POINTS, :: 1 + image.y.size // _MOST_POINTS].T
    file, shades = io.BytesIO(), colour_map(colours.name)
    imsave(file, coarse, vmin=colours.low, vmax=colours.high, cmap=shades, origin="lower", format="png")
    png = base64.b64encode(file.getvalue()).decode()
    (left, right), (bottom, top) = _across(frame.x, image.bounds[::2]), _down(frame.y, image.bounds[1::2])
    return (
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="{MAP_GROUND}"/>'
        f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}" '
        f'preserveAspectRatio="none" href="data:image/png;base64,{png}"/>'
    )
