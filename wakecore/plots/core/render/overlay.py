"""Converts a chart and its frame to a complete HoloViews object, for both Bokeh and Matplotlib."""

import math
from collections.abc import Iterable, Sequence

import holoviews as hv

from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.render.backends import prepare_notebook, styled
from wakecore.plots.core.render.decorations import BokehDecorations, MatplotlibDecorations
from wakecore.plots.core.render.elements import elements_of
from wakecore.plots.core.render.overlay_check import panel_mark

SIZE = (620, 260)  # the size of the area within the axes, in pixels
_CELL_INCHES = (8.5, 5)


def to_holoviews(
    chart: Chart, frame: Frame, *, notes: Sequence[str] = (), size: tuple[int, int] = SIZE
) -> hv.Overlay:
    """Make the plot, with its title, labels, legend and tooltip. `notes` become footnotes under it."""
    prepare_notebook()
    bokeh = BokehDecorations(chart, frame, notes, size)
    matplotlib = MatplotlibDecorations(chart, frame, notes, size)
    names = {"x": _dimension(frame.x, "x", frame.headings), "y": _dimension(frame.y, "y")}
    # HoloViews drops an overlay's options when a user adds to it, so the elements get the options too.
    elements = [element.redim(**names) for element in elements_of(chart, frame)]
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


def _dimension(axis: Axis, name: str, headings: tuple[str, ...] = ()) -> hv.Dimension:
    """Name an axis's dimension.

    HoloViews links axes that share a label. An axis with its own ticks is not in its label's unit, so it gets
    another label.
    """
    label = axis.label if isinstance(axis.label, str) else ", ".join(axis.label)
    if headings or (axis.ticks and not isinstance(axis.label, str)):
        return hv.Dimension(name, label=label + panel_mark(axis, headings))
    return hv.Dimension(name, label=f"{label or name}{'' if axis.ticks is None else ' (as placed)'}")
