"""The kinds of layer that a chart is made of: the columns that feed each, and how HoloViews draws them.

A layer's `columns(...)` gives what a Frame holds for it. Extra keywords become columns for the tooltip.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import holoviews as hv
import numpy as np
from numpy.typing import ArrayLike

from wakecore.plots.core.render.backends import styled
from wakecore.plots.core.styles import GREY, Mark, Style

Columns = dict[str, Any]
# Elements, each with the style that matches it to an entry of the legend, or None.
Drawn = Iterator[tuple[hv.Element, Style | None]]
_POINTS_PER_PIXEL = 0.85
_NOTHING, _GAP = np.empty(0), np.array([np.nan])


def _numbers(**columns: ArrayLike) -> Columns:
    # Single precision halves what is sent, and is far finer than a pixel.
    return {name: np.asarray(values, dtype=np.float32) for name, values in columns.items()}


def join_with_gaps(pieces: Iterable[ArrayLike]) -> np.ndarray:
    """Join several arrays with a NaN after each. One line with gaps draws far faster than many lines."""
    return np.concatenate([_NOTHING, *(part for piece in pieces for part in (piece, _GAP))], axis=None)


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


def stroke(x: ArrayLike, y: ArrayLike, style: Style) -> hv.Element:
    """Make the HoloViews element for a line, dots or a filled area, according to the style's mark."""
    points, size = (np.asarray(x, dtype=float), np.asarray(y, dtype=float)), _POINTS_PER_PIXEL * style.width
    both = {"color": style.colour, "alpha": style.alpha}
    if style.mark == "dot":
        return styled(
            hv.Scatter(points),
            bokeh=both | {"size": style.width},
            matplotlib=both | {"s": size**2, "linewidth": 0},
        )
    if style.mark == "patch":
        return _filled(hv.Area(points), style.colour, style.alpha)
    pattern = (0, tuple(length / style.width for length in style.dash)) if style.dash else "-"
    return styled(
        hv.Curve(points),
        bokeh=both | {"line_dash": list(style.dash), "line_width": style.width},
        matplotlib=both | {"linestyle": pattern, "linewidth": size},
    )


def _filled(element: hv.Element, colour: str, alpha: float) -> hv.Element:
    return styled(
        element,
        bokeh={"fill_color": colour, "fill_alpha": alpha, "line_alpha": 0},
        matplotlib={"color": colour, "facecolor": colour, "alpha": alpha, "linewidth": 0},
    )


@dataclass(frozen=True)
class Layer(ABC):
    name: str

    # On a live page, the glyph's properties that are read from a column, beyond those that place it.
    styled_by: ClassVar[dict[str, str]] = {}

    @abstractmethod
    def elements(self, columns: Columns) -> Drawn:
        """Convert this layer's columns to HoloViews elements, with options for Bokeh and for Matplotlib."""

    def empty(self) -> Columns:
        return _numbers(x=[], y=[])

    def template(self) -> hv.Element:
        """An element from which a live page makes the Bokeh glyph that it then feeds with any columns."""
        return next(self.elements(self.empty()))[0]


@dataclass(frozen=True)
class _Styled(Layer):
    style: Style

    mark: ClassVar[Mark]

    @staticmethod
    def columns(x: ArrayLike, y: ArrayLike, **more: ArrayLike) -> Columns:
        return _numbers(x=x, y=y, **more)

    def elements(self, columns: Columns) -> Drawn:
        style = replace(self.style, mark=self.mark)
        yield stroke(columns["x"], columns["y"], style), style


class Line(_Styled):
    mark = "line"


class Dots(_Styled):
    mark = "dot"


class Band(_Styled):
    """Filled outlines, with gaps between them."""

    def elements(self, columns: Columns) -> Drawn:
        points = np.column_stack([columns["x"], columns["y"]])
        pieces = np.split(points, np.flatnonzero(np.isnan(points).any(axis=1)))
        outlines = [piece[np.isfinite(piece).all(axis=1)] for piece in pieces]
        polygons = hv.Polygons([outline for outline in outlines if len(outline) > 2])
        yield _filled(polygons, self.style.colour, self.style.alpha), None

    def template(self) -> hv.Element:
        return stroke([0, 1], [0, 0], replace(self.style, mark="patch"))


class Readings(Layer):
    """An invisible line that holds the tooltip's values. It is very wide, so that hovering finds it."""

    columns = staticmethod(_Styled.columns)

    def elements(self, columns: Columns) -> Drawn:
        unseen = hv.Curve(columns, "x", "y")
        yield styled(unseen, bokeh={"alpha": 0, "line_width": 600}, matplotlib={"visible": False}), None


class Paths(Layer):
    """Lines whose number and styles change."""

    styled_by: ClassVar = {
        "line_color": "colour",
        "line_dash": "dash",
        "line_width": "width",
        "line_alpha": "alpha",
    }

    @staticmethod
    def columns(paths: Sequence[tuple[ArrayLike, ArrayLike, Style]]) -> Columns:
        return {
            "xs": [np.asarray(x, dtype=np.float32) for x, _, _ in paths],
            "ys": [np.asarray(y, dtype=np.float32) for _, y, _ in paths],
            "dash": [list(style.dash) for *_, style in paths],
        } | {name: [getattr(style, name) for *_, style in paths] for name in ("colour", "width", "alpha")}

    def elements(self, columns: Columns) -> Drawn:
        alike: dict[Style, list] = {}
        for x, y, colour, dash, *weight in _rows(columns, "xs", "ys", "colour", "dash", "width", "alpha"):
            alike.setdefault(Style("", colour, tuple(dash), *weight), []).append((x, y))
        for style, paths in alike.items():
            x, y = (join_with_gaps(pieces)[:-1] for pieces in zip(*paths, strict=True))
            yield stroke(x, y, style), style

    def empty(self) -> Columns:
        return self.columns([])

    def template(self) -> hv.Element:
        return hv.Path([])


class Markers(Layer):
    """Sets of dots whose number and styles change."""

    styled_by: ClassVar = {
        "fill_color": "colour",
        "line_color": "colour",
        "fill_alpha": "alpha",
        "line_alpha": "alpha",
        "size": "width",
    }

    @staticmethod
    def columns(sets: Sequence[tuple[ArrayLike, ArrayLike, Style]]) -> Columns:
        counts = [np.size(x) for x, _, _ in sets]
        x, y = (np.concatenate([np.empty(0), *(each[axis] for each in sets)]) for axis in (0, 1))
        return _numbers(x=x, y=y) | {
            name: np.array([getattr(style, name) for *_, style in sets], dtype=kind).repeat(counts)
            for name, kind in (("colour", str), ("width", float), ("alpha", float))
        }

    def elements(self, columns: Columns) -> Drawn:
        looks = list(_rows(columns, "colour", "width", "alpha"))
        for look in dict.fromkeys(looks):
            chosen = np.array([each == look for each in looks])
            style = Style("", str(look[0]), (), float(look[1]), float(look[2]), "dot")
            yield stroke(columns["x"][chosen], columns["y"][chosen], style), style

    def empty(self) -> Columns:
        return {name: [] for name in ("x", "y", "colour", "width", "alpha")}

    def template(self) -> hv.Element:
        return stroke([], [], Style("", GREY, mark="dot"))


class Boxes(Layer):
    """Bars, or shaded stretches."""

    styled_by: ClassVar = {"fill_color": "colour", "fill_alpha": "alpha"}

    @staticmethod
    def columns(boxes: Sequence[tuple[float, float, float, float, Style]], **more: Sequence[Any]) -> Columns:
        """Each box is (left, right, bottom, top, style)."""
        sides = {
            side: [float(box[:4][i]) for box in boxes]
            for i, side in enumerate(("left", "right", "bottom", "top"))
        }
        styles = {name: [getattr(box[4], name) for box in boxes] for name in ("colour", "alpha")}
        return sides | styles | {name: list(values) for name, values in more.items()}

    def elements(self, columns: Columns) -> Drawn:
        fills = list(_rows(columns, "colour", "alpha"))
        corners = list(_rows(columns, "left", "bottom", "right", "top"))
        for fill in dict.fromkeys(fills):
            alike = [box for box, its_fill in zip(corners, fills, strict=True) if its_fill == fill]
            yield _filled(hv.Rectangles(alike), *fill), None

    def empty(self) -> Columns:
        return self.columns([])

    def template(self) -> hv.Element:
        return _filled(hv.Rectangles([]), GREY, 1)


@dataclass(frozen=True)
class Labels(Layer):
    """Plain text. It is drawn on the canvas, so symbols in it are not typeset."""

    colour: str = GREY
    align: str = "left"
    baseline: str = "top"

    @staticmethod
    def columns(labels: Sequence[tuple[float, float, str]]) -> Columns:
        return {
            "x": [float(x) for x, _, _ in labels],
            "y": [float(y) for _, y, _ in labels],
            "text": [text for *_, text in labels],
        }

    def elements(self, columns: Columns) -> Drawn:
        bokeh = {"text_color": self.colour, "text_align": self.align, "text_baseline": self.baseline}
        matplotlib = {
            "color": self.colour,
            "horizontalalignment": self.align,
            "verticalalignment": self.baseline.replace("middle", "center"),
        }
        labels = hv.Labels(columns, vdims="text")
        yield (
            styled(labels, bokeh=bokeh | {"text_font_size": "12px"}, matplotlib=matplotlib | {"size": 10}),
            None,
        )

    def empty(self) -> Columns:
        return self.columns([])


class Callouts(Labels):
    """Labels that each have an alignment of their own."""

    styled_by: ClassVar = {"text_align": "align", "text_baseline": "baseline"}

    @staticmethod
    def columns(labels: Sequence[tuple[Any, ...]]) -> Columns:
        """Each is (x, y, text, align, baseline)."""
        anchors = {"align": [label[3] for label in labels], "baseline": [label[4] for label in labels]}
        return Labels.columns([label[:3] for label in labels]) | anchors

    def elements(self, columns: Columns) -> Drawn:
        for x, y, text, align, baseline in _rows(columns, "x", "y", "text", "align", "baseline"):
            yield from Labels(self.name, self.colour, align, baseline).elements(
                Labels.columns([(x, y, text)])
            )

    def template(self) -> hv.Element:
        return Labels(self.name, self.colour).template()


class Image(Layer):
    """A map with a colour bar, in the frame's colours. In a tooltip, its value is the column "image"."""

    @staticmethod
    def columns(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> Columns:
        """`values` has shape (len(x), len(y)), at evenly spaced, ascending x and y."""
        dx, dy = float(x[1] - x[0]), float(y[1] - y[0])
        return {
            "image": [np.ascontiguousarray(values.T, dtype=np.float32)],
            "x": [float(x[0]) - dx / 2],
            "y": [float(y[0]) - dy / 2],
            "dw": [dx * x.size],
            "dh": [dy * y.size],
        }

    def elements(self, columns: Columns) -> Drawn:
        both = {"clipping_colors": {"NaN": "transparent"}}
        bar = {"width": 12, "padding": 0, "margin": 8, "background_fill_alpha": 0}
        for values, x, y, width, height in _rows(columns, "image", "x", "y", "dw", "dh"):
            image = hv.Image(values[::-1], bounds=(x, y, x + width, y + height), vdims="image")
            smooth = {"interpolation": "bilinear"}
            yield (
                styled(
                    image, bokeh=both | {"colorbar": True, "colorbar_opts": bar}, matplotlib=both | smooth
                ),
                None,
            )

    def empty(self) -> Columns:
        return {name: [] for name in ("image", "x", "y", "dw", "dh")}

    def template(self) -> hv.Element:
        return next(self.elements(self.columns(np.arange(2), np.arange(2), np.eye(2))))[0]


def _rows(columns: Columns, *names: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(columns[name] for name in names), strict=True)
