"""A chart with its frame as a complete HoloViews object, for Bokeh and for Matplotlib alike."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

from wakecore.plots.core.backends import load_backends, prepare_notebook, styled
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Boxes, Image, Layer, stroke
from wakecore.plots.core.styles import GUIDE, Style
from wakecore.plots.core.styling import BokehDressing, MatplotlibDressing, palette
from wakecore.plots.core.text import for_bokeh

SIZE = (620, 260)  # of the area within the axes, in pixels
_CELL_INCHES = (8.5, 5)


def to_holoviews(
    chart: Chart, frame: Frame, *, notes: Sequence[str] = (), size: tuple[int, int] = SIZE
) -> hv.Overlay:
    """With its title, labels, legend and tooltips. Each note is a line of small print underneath."""
    load_backends()
    prepare_notebook()
    bokeh, matplotlib = (
        BokehDressing(chart, frame, notes, size),
        MatplotlibDressing(chart, frame, notes, size),
    )
    names = {"x": _dimension(frame.x, "x"), "y": _dimension(frame.y, "y")}
    # The elements carry what they can, since HoloViews drops an overlay's options when a user adds to it.
    elements = [element.redim(**names) for element in _elements(chart, frame)]
    styled(elements[0], bokeh=bokeh.options(), matplotlib=matplotlib.options())
    styled(elements[-1], bokeh={"hooks": [bokeh.axes]}, matplotlib={"hooks": [matplotlib.axes]})
    return styled(
        hv.Overlay(elements),
        bokeh=bokeh.options() | {"hooks": [bokeh.legend]},
        matplotlib=matplotlib.options() | {"hooks": [matplotlib.legend]},
    )


def to_layout(plots: Iterable[hv.Overlay], columns: int = 1, *, linked: bool = False) -> hv.Layout:
    """Several plots from `to_holoviews`. With `linked`, axes with the same label zoom together."""
    plots = list(plots)
    inches = (_CELL_INCHES[0] * min(columns, len(plots)), _CELL_INCHES[1] * math.ceil(len(plots) / columns))
    spaces = {"vspace": 0.55, "hspace": 0.3}
    return styled(
        hv.Layout(plots).cols(columns),
        bokeh={"shared_axes": linked},
        matplotlib={"shared_axes": False, "sublabel_format": "", "fig_inches": inches, **spaces},
    )


def _elements(chart: Chart, frame: Frame) -> list[hv.Element]:
    """From back to front. Those that the legend names have their labels."""
    chart.check(frame)
    unlisted, elements = {replace(style, label=""): style.label for style in frame.legend}, []
    for layer in (layer for layer in chart.layers if layer.name in frame.data):
        for element, style in layer.elements(frame.data[layer.name]):
            if len(element):
                label = unlisted.pop(replace(style, label=""), "") if style else ""
                elements.append(_labelled(_with_frame(element, layer, chart, frame), label))
    # What no single line stands for gets its entry in the legend from an element with nothing to see.
    named = {element.label for element in elements}
    keys = [style for style in dict.fromkeys(frame.legend) if style.label not in named]
    return elements + [_key(style, frame) for style in keys or [GUIDE] * (not elements)]


def _key(style: Style, frame: Frame) -> hv.Element:
    height = frame.y.low if style.mark == "patch" else np.nan
    return _labelled(stroke([frame.x.low] * 2, [height] * 2, style), style.label)


def _labelled(element: hv.Element, label: str) -> hv.Element:
    listed = {"show_legend": True}
    return styled(element.relabel(str(label)), bokeh=listed, matplotlib=listed) if label else element


def _with_frame(element: hv.Element, layer: Layer, chart: Chart, frame: Frame) -> hv.Element:
    """With the frame's colours and tooltip, where they are this layer's."""
    bokeh: dict[str, Any] = {}
    matplotlib: dict[str, Any] = {}
    if isinstance(layer, Image) and frame.colours:
        name, low, high, meaning = frame.colours
        bokeh = {"cmap": palette(name), "clim": (low, high), "clabel": for_bokeh(meaning)}
        matplotlib = {"cmap": name, "clim": (low, high)}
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


def _dimension(axis: Axis, name: str) -> hv.Dimension:
    """HoloViews links the axes that share a label. One with ticks of its own is not in its label's unit."""
    label = axis.label if isinstance(axis.label, str) else ", ".join(axis.label)
    return hv.Dimension(name, label=f"{label or name}{'' if axis.ticks is None else ' (as placed)'}")
