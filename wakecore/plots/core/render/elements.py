"""Converts a frame's shapes to HoloViews elements, each with its options for Bokeh and for Matplotlib."""

from collections import defaultdict
from collections.abc import Sequence

import holoviews as hv
import numpy as np

from wakecore.plots.core.chart import Chart, Colours, Frame
from wakecore.plots.core.layers import LAYER_OF_MARK, Columns
from wakecore.plots.core.render.backends import styled
from wakecore.plots.core.render.decorations import colour_map, palette
from wakecore.plots.core.render.text import for_bokeh
from wakecore.plots.core.shapes import Curve, Image, Label, joined, split_at_gaps
from wakecore.plots.core.styles import GUIDE, Style

_POINTS_PER_PIXEL = 0.85
_COLOUR_BAR = {"width": 12, "padding": 0, "margin": 8, "background_fill_alpha": 0}


def elements_of(chart: Chart, frame: Frame) -> list[hv.Element]:
    """Return the frame's elements from back to front. Curves that have the same style become one element."""
    chart.check(frame)
    layers, by_style = defaultdict(list), defaultdict(list)
    for curve in reversed(frame.curves):
        if np.size(curve.x):
            by_style[curve.style].append(curve[:2])
    for style, pieces in by_style.items():
        x, y, *_ = joined(pieces, style)
        curve = Curve(np.delete(x, -1), np.delete(y, -1), style)  # without the gap after the last piece
        layers[LAYER_OF_MARK[style.mark]].append(area(curve) if style.mark == "patch" else stroke(curve))
    layers["labels"] = [text(label) for label in frame.labels]
    if frame.image and frame.colours:
        layers["field"] = [image(frame.image, frame.colours)]
    if "readings" in frame.data:
        layers["readings"] = [hover_line(frame.data["readings"])]
    for element in layers[chart.hover]:
        rows = [(for_bokeh(label), name) for name, label in frame.tooltip_labels.items()]
        styled(element, bokeh={"hover_tooltips": rows, "hover_mode": chart.hover_mode}, matplotlib={})

    elements = [element for layer in chart.layers for element in layers[layer] if len(element)]
    named = {element.label for element in elements}
    unlisted: Sequence[Style] = [style for style in frame.legend if style.label not in named]
    if not elements and not unlisted:  # HoloViews cannot draw an empty overlay
        unlisted = [GUIDE]
    return elements + [_legend_key(style, frame) for style in unlisted]


def stroke(curve: Curve) -> hv.Element:
    """Make the element of a line or a set of dots."""
    style, points = curve.style, (np.asarray(curve.x, dtype=float), np.asarray(curve.y, dtype=float))
    size, both = _POINTS_PER_PIXEL * style.width, {"color": style.colour, "alpha": style.alpha}
    if style.mark == "dot":
        return styled(
            hv.Scatter(points, label=str(style.label)),
            bokeh=both | {"size": style.width},
            matplotlib=both | {"s": size**2, "linewidth": 0},
        )
    pattern = (0, tuple(length / style.width for length in style.dash)) if style.dash else "-"
    return styled(
        hv.Curve(points, label=str(style.label)),
        bokeh=both | {"line_dash": list(style.dash), "line_width": style.width},
        matplotlib=both | {"linestyle": pattern, "linewidth": size},
    )


def area(curve: Curve) -> hv.Element:
    return _filled(hv.Polygons(split_at_gaps(curve)), curve.style)


def text(label: Label) -> hv.Element:
    x, y, words, align, baseline, colour = label
    return styled(
        hv.Labels([(x, y, words)], vdims="text"),
        bokeh={
            "text_color": colour,
            "text_align": align,
            "text_baseline": baseline,
            "text_font_size": "12px",
        },
        matplotlib={
            "color": colour,
            "horizontalalignment": align,
            "verticalalignment": baseline.replace("middle", "center"),
            "size": 10,
        },
    )


def image(shown: Image, colours: Colours) -> hv.Element:
    both = {"clipping_colors": {"NaN": "transparent"}, "clim": (colours.low, colours.high)}
    bar = {"colorbar": True, "colorbar_opts": _COLOUR_BAR, "clabel": for_bokeh(colours.label)}
    return styled(
        hv.Image(shown.values.T[::-1].astype(np.float32), bounds=shown.bounds, vdims="image"),
        bokeh=both | bar | {"cmap": palette(colours.name)},
        matplotlib=both | {"cmap": colour_map(colours.name), "interpolation": "bilinear"},
    )


def hover_line(columns: Columns) -> hv.Element:
    """Make an invisible line that holds the tooltip's values. It is very wide, so that hovering finds it."""
    line = hv.Curve(columns, "x", [name for name in columns if name != "x"])
    return styled(line, bokeh={"alpha": 0, "line_width": 600}, matplotlib={"visible": False})


def _filled(element: hv.Element, style: Style) -> hv.Element:
    return styled(
        element,
        bokeh={"fill_color": style.colour, "fill_alpha": style.alpha, "line_alpha": 0},
        matplotlib={"color": style.colour, "facecolor": style.colour, "alpha": style.alpha, "linewidth": 0},
    )


def _legend_key(style: Style, frame: Frame) -> hv.Element:
    """Make an invisible element that gives a style its entry in the legend. Polygons get none themselves."""
    x = [frame.x.low] * 2
    if style.mark != "patch":
        return stroke(Curve(x, [np.nan] * 2, style))
    key, listed = hv.Area((x, [frame.y.low] * 2), label=str(style.label)), {"show_legend": True}
    return styled(_filled(key, style), bokeh=listed, matplotlib=listed)
