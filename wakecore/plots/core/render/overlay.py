"""Converts a chart and its frame to a complete HoloViews object, for both Bokeh and Matplotlib."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Boxes, Image, Layer, stroke
from wakecore.plots.core.render.backends import load_backends, prepare_notebook, styled
from wakecore.plots.core.render.decorations import BokehStyling, MatplotlibStyling, colour_map, palette
from wakecore.plots.core.render.overlay_check import panel_mark
from wakecore.plots.core.render.text import for_bokeh
from wakecore.plots.core.styles import GUIDE, Style

SIZE = (620, 260)  # the size of the area within the axes, in pixels
_CELL_INCHES = (8.5, 5)


def to_holoviews(
    chart: Chart, frame: Frame, *, notes: Sequence[str] = (), size: tuple[int, int] = SIZE
) -> hv.Overlay:
    """Make the plot, with its title, labels, legend and tooltip. `notes` become footnotes under it."""
    load_backends()
    prepare_notebook()
    bokeh, matplotlib = (
        BokehStyling(chart, frame, notes, size),
        MatplotlibStyling(chart, frame, notes, size),
    )
    names = {"x": _dimension(frame.x, "x", frame.headings), "y": _dimension(frame.y, "y")}
    # HoloViews drops an overlay's options when a user adds to it, so the elements get the options too.
    elements = [element.redim(**names) for element in _elements(chart, frame)]
    styled(elements[0], bokeh=bokeh.options(), matplotlib=matplotlib.options())
    styled(elements[-1], bokeh={"hooks": [bokeh.axes]}, matplotlib={"hooks": [matplotlib.axes]})
    return styled(
        hv.Overlay(elements),
        bokeh=bokeh.options() | {"hooks": [bokeh.legend]},
        matplotlib=matplotlib.options() | {"hooks": [matplotlib.legend]},
    )


def to_layout(plots: Iterable[hv.Overlay], columns: int = 1, *, linked: bool = False) -> hv.Layout:
    """Arrange plots from `to_holoviews` in a grid. With `linked`, axes with the same label zoom together."""
    plots = list(plots)
    inches = (_CELL_INCHES[0] * min(columns, len(plots)), _CELL_INCHES[1] * math.ceil(len(plots) / columns))
    spaces = {"vspace": 0.55, "hspace": 0.3}
    return styled(
        hv.Layout(plots).cols(columns),
        bokeh={"shared_axes": linked},
        matplotlib={"shared_axes": False, "sublabel_format": "", "fig_inches": inches, **spaces},
    )


def _elements(chart: Chart, frame: Frame) -> list[hv.Element]:
    """The frame's elements from back to front, labelled where the legend lists their style."""
    chart.check(frame)
    unlisted, elements = {replace(style, label=""): style.label for style in frame.legend}, []
    for layer in (layer for layer in chart.layers if layer.name in frame.data):
        for element, style in layer.elements(frame.data[layer.name]):
            if len(element):
                label = unlisted.pop(replace(style, label=""), "") if style else ""
                elements.append(_labelled(_with_frame(element, layer, chart, frame), label))
    # A legend entry that matches no single element, such as a shaded interval, gets an invisible one.
    named = {element.label for element in elements}
    keys = [style for style in dict.fromkeys(frame.legend) if style.label not in named]
    if not elements and not keys:  # HoloViews cannot draw an empty overlay
        keys = [GUIDE]
    return elements + [_legend_key(style, frame) for style in keys]


def _legend_key(style: Style, frame: Frame) -> hv.Element:
    height = frame.y.low if style.mark == "patch" else np.nan
    return _labelled(stroke([frame.x.low] * 2, [height] * 2, style), style.label)


def _labelled(element: hv.Element, label: str) -> hv.Element:
    listed = {"show_legend": True}
    return styled(element.relabel(str(label)), bokeh=listed, matplotlib=listed) if label else element


def _with_frame(element: hv.Element, layer: Layer, chart: Chart, frame: Frame) -> hv.Element:
    """Give an element the frame's colour map and tooltip, if they belong to its layer."""
    bokeh: dict[str, Any] = {}
    matplotlib: dict[str, Any] = {}
    if isinstance(layer, Image) and frame.colours:
        name, low, high, meaning = frame.colours
        bokeh = {"cmap": palette(name), "clim": (low, high), "clabel": for_bokeh(meaning)}
        matplotlib = {"cmap": colour_map(name), "clim": (low, high)}
    # Boxes become an element for each fill, to which the layer's columns do not belong.
    if layer.name == chart.hover and frame.tooltip and not isinstance(layer, Boxes):
        columns = frame.data[layer.name]
        if more := [name for name in frame.tooltip if name in columns and name not in element.dimensions()]:
            element = element.clone(columns, vdims=[*element.vdims, *more])
        rows = [
            (for_bokeh(text), name if "$" in name else f"@{name}") for name, text in frame.tooltip.items()
        ]
        bokeh |= {"hover_tooltips": rows, "hover_mode": chart.hover_mode}
    return styled(element, bokeh=bokeh, matplotlib=matplotlib)


def _dimension(axis: Axis, name: str, headings: tuple[str, ...] = ()) -> hv.Dimension:
    """Name an axis's dimension.

    HoloViews links axes that share a label. An axis with its own ticks is not in its label's unit, so it gets
    another label.
    """
    label = axis.label if isinstance(axis.label, str) else ", ".join(axis.label)
    if headings or (axis.ticks and not isinstance(axis.label, str)):
        return hv.Dimension(name, label=label + panel_mark(axis, headings))
    return hv.Dimension(name, label=f"{label or name}{'' if axis.ticks is None else ' (as placed)'}")
