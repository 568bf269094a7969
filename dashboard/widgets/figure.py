"""Builds the Bokeh figure of a Chart. HoloViews renders each chart once, and every page gets a copy."""

import holoviews as hv
import numpy as np
from bokeh import models
from bokeh.core.property.vectorization import Field, Value

from dashboard.server.bokeh_patches import new_model
from wakecore.plots.core.chart import Chart, Colours
from wakecore.plots.core.layers import layer_columns
from wakecore.plots.core.render import elements
from wakecore.plots.core.render.backends import render_lock
from wakecore.plots.core.render.decorations import label_policy, tick_formatter
from wakecore.plots.core.shapes import Curve, Image, Label, box
from wakecore.plots.core.styles import GREY, GUIDE, MAP_GROUND, MEASURED, TURBULENCE_COLOURS

_FAMILY = "system-ui, sans-serif"
_FONT = {"major_label_text_font": _FAMILY, "major_label_text_font_size": "12px"}
# The properties of each layer's glyph that are read from a column, apart from those that place it.
_STYLED_BY = {
    "areas": {"fill_color": "colour", "fill_alpha": "alpha"},
    "curves": {"line_color": "colour", "line_dash": "dash", "line_width": "width", "line_alpha": "alpha"},
    "dots": {
        "fill_color": "colour",
        "line_color": "colour",
        "fill_alpha": "alpha",
        "line_alpha": "alpha",
        "size": "width",
    },
    "labels": {"text_color": "colour", "text_align": "align", "text_baseline": "baseline"},
}


def new_figure(chart: Chart) -> models.Plot:
    """Return a figure with one empty renderer for each layer, named after it."""
    return new_model(_template_figure, chart)


def _template_figure(chart: Chart) -> models.Plot:
    """Build the figure that `new_figure` copies, since rendering takes far longer than copying."""
    with render_lock:
        figure = _rendered(chart)
    every_point, policy = models.AllIndices(), models.UnionRenderers()  # fewer models make a quicker page
    for layer, renderer in zip(chart.layers, figure.renderers, strict=True):
        # Remove the unused glyphs, to which Bokeh would also give the data at each redraw.
        renderer.update(name=layer, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        if layer == "areas":  # HoloViews' glyph allows for holes, and so needs more deeply nested columns
            renderer.glyph = models.Patches(xs="xs", ys="ys", line_color=None)
        renderer.glyph.update(**{name: Field(column) for name, column in _STYLED_BY.get(layer, {}).items()})
        if isinstance(renderer.glyph, models.Text):
            renderer.glyph.text_font = Value(_FAMILY)
        renderer.view.filter = every_point
        renderer.data_source.update(data=layer_columns()[layer], selection_policy=policy)
    _style(figure, chart)
    _add_tools(figure, chart)
    for model in figure.references():
        model.tags = []
    return figure


def _rendered(chart: Chart) -> models.Plot:
    corners = np.arange(2.0)
    samples = {
        "field": elements.image(Image(corners, corners, np.eye(2)), Colours(TURBULENCE_COLOURS, 0, 1, "")),
        "areas": elements.area(box(0, 1, 0, 1, GUIDE)),
        "curves": hv.Path([]),
        "dots": elements.stroke(Curve([], [], MEASURED)),
        "labels": elements.text(Label(0, 0, "")),
        "readings": elements.hover_line({"x": [], "y": []}),
    }
    templates = [samples[layer].opts(backend="bokeh", default_tools=[]) for layer in chart.layers]
    overlay = hv.Overlay(templates).opts(
        backend="bokeh",
        responsive=True,
        toolbar=None,
        default_tools=[],
        show_legend=False,
        xlabel="",
        ylabel="",
        logx=chart.log_x,
        xlim=(1, 2),
        ylim=(1, 2),
    )
    return hv.render(overlay, backend="bokeh")


def _style(figure: models.Plot, chart: Chart) -> None:
    """Style the frame and the ticks. LivePlot supplies the labels, and CSS the colour of the numbers."""
    figure.update(
        title=None,
        output_backend="canvas",
        sizing_mode="stretch_both",
        margin=0,
        border_fill_color=None,
        # With no fill at all, Bokeh strokes the ticks of the previous paint again along with the outline.
        background_fill_color=MAP_GROUND if chart.dark else "rgba(0, 0, 0, 0)",
        outline_line_color=GREY,
        outline_line_alpha=0.45,
        min_border_left=chart.margin,
        min_border_right=14,
        min_border_top=7,
        min_border_bottom=22,
        center=[],
        lod_threshold=None,
    )
    policy = label_policy()
    for name, axis in (("x", figure.below[0]), ("y", figure.left[0])):
        axis.update(
            axis_label=None,
            axis_line_color=None,
            minor_tick_line_color=None,
            major_tick_line_color=GREY,
            major_tick_in=0,
            major_tick_out=4,
            major_label_standoff=3,
            major_label_policy=policy,
            **_FONT,
            formatter=tick_formatter(signed=chart.radial != name),
        )
        axis.ticker.desired_num_ticks = 6 if name == "x" else 4
    for bar in figure.right:
        bar.update(
            formatter=tick_formatter(signed=True), major_tick_line_color=None, bar_line_color=None, **_FONT
        )
        # The style sheet does not reach into a colour bar.
        bar.update(major_label_text_color=GREY, title=None, ticker=models.BasicTicker(desired_num_ticks=4))
    if figure.right or chart.gutter:
        figure.min_border_right = 80


def _add_tools(figure: models.Plot, chart: Chart) -> None:
    renderers = [figure.renderers[chart.layers.index(chart.hover)]]
    tools = [
        models.HoverTool(renderers=renderers, mode=chart.hover_mode, tooltips=None, line_policy="nearest")
    ]
    if chart.zoom:
        drag = models.BoxZoomTool(dimensions="auto" if chart.zoom == "both" else chart.zoom)
        wheel = models.WheelZoomTool(dimensions=chart.zoom, modifiers="ctrl", maintain_focus=False)
        figure.toolbar.update(active_drag=drag, active_scroll=wheel)
        tools += [drag, wheel]
    figure.toolbar.tools = tools
