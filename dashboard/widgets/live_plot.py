"""LivePlot, a plot that can follow a slider: it is built once, and each redraw sends only what changed."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import panel as pn
from bokeh import models
from markupsafe import Markup

from dashboard.persistence.page_state import PageState
from dashboard.server.jobs import Job, start_download
from dashboard.widgets.block import Block, Input
from dashboard.widgets.controls import button
from dashboard.widgets.figure import new_figure
from dashboard.widgets.markup import joined, part, slot, tag, typeset
from dashboard.widgets.values import typed_number
from dashboard.widgets.zoom import ShownRange
from wakecore.errors import InputError, unknown_name
from wakecore.notes import Note, is_verbatim
from wakecore.plots.core.captions import Caption
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Columns, layer_columns
from wakecore.plots.core.render.decorations import palette
from wakecore.plots.core.render.slide import KINDS, Slide, slide
from wakecore.plots.core.styles import Style

_EMPTY = layer_columns()
_FIELD_SIGN = re.compile("[@$]")  # Bokeh reads these in a tooltip as the start of a column's name
_FORMAT_TOOLTIP_NUMBER = """
if (typeof value !== "number") return String(value)
const shown = format === "size" ? Math.abs(value) : value
return Number.isFinite(shown) ? String(Number(shown.toPrecision(4))).replace("-", "−") : "–"
"""


class LivePlot(pn.viewable.Viewer):
    """A chart on a page, as large as the slot that holds it. `controls` go beside its title.

    Bokeh draws the data and the axes. The title, the legend and the axis labels are HTML around its canvas,
    in `block`, because Bokeh lays out the whole page again when a text of its own changes. Whatever `draw`
    sets in the figure must also be recorded for static pages, in dashboard/site/recording.py.
    """

    def __init__(self, chart: Chart, name: str, *, controls: Markup | None = None) -> None:
        super().__init__()
        self.chart, self.figure = chart, new_figure(chart)
        self.figure.name = name
        self.frame: Frame | None = None
        self._sources = {renderer.name: renderer.data_source for renderer in self.figure.renderers}
        self._sent: dict[str, Columns] = {}
        self._hover = self.figure.toolbar.tools[0]
        self._axes: dict[str, Axis] = {}
        self._colours: Colours | None = None
        self._tooltip: Mapping[str, str] = {}
        self._ranges = {"x": ShownRange(self.figure.x_range), "y": ShownRange(self.figure.y_range)}
        self.caption: Callable[[], Caption] = Caption
        self._legend: tuple | None = None
        self.exports = {kind: Job() for kind in KINDS}
        # The toolbar's Export menu presses these: see assets/scripts/plots.js.
        exports = tag("div", *(button("export", kind.upper(), value=kind) for kind in KINDS), hidden=True)
        caption = tag("figcaption", part("title", "b"), controls, part("legend", cls="legend"))
        labels = (part(name, cls=f"{name}-label") for name in ("heading", "x", "y"))
        borders = f"--left: {self.figure.min_border_left}px; --right: {self.figure.min_border_right}px"
        classes = ["plot"]
        if chart.gutter:
            classes.append("gutter")
        if self.figure.right:
            classes.append("has-colour-bar")
        self.block = Block(
            tag(
                "figure",
                caption,
                *labels,
                slot("plot"),
                exports,
                cls=" ".join(classes),
                data_plot=name,
                style=borders,
            ),
            slots={"plot": pn.pane.Bokeh(self.figure, sizing_mode="stretch_both", margin=0)},
            fill=True,
        )
        self.block.on("export", do=lambda chosen: self._export(chosen.value))

    def __panel__(self) -> Block:
        return self.block

    def draw(
        self,
        frame: Frame,
        *,
        rescale: bool = True,
        caption: Callable[[], Caption] = Caption,
        listed: Collection[Style] = (),
    ) -> None:
        """Show a frame. If `rescale` is false, the axes and the colour scale stay as they are.

        A user's zoom is kept in either case. `caption` is called only when the plot is exported. `listed`
        names the legend's entries that the page shows elsewhere, which then appear only in an export.
        """
        self.chart.check(frame)
        for layer in self.chart.layers:
            self._send_changed_columns(layer, frame.data.get(layer) or _EMPTY[layer])
        if rescale or self.frame is None:
            self._set_axis("x", frame.x)
            self._set_axis("y", frame.y)
            self._set_colour_scale(frame.colours)
            self._set_tooltip(frame.tooltip_labels)
            self.block.show(
                x=_labels(frame.x.label), y=_labels(frame.y.label), heading=_headings(frame.headings)
            )
        if self.frame is None or frame.title != self.frame.title:
            self.block.show(title=typeset(frame.title))
        unlisted = [style for style in frame.legend if style not in listed]
        colour_label = frame.colours.label if frame.colours else ""
        entries = (unlisted, "" if colour_label in frame.title else colour_label)
        if entries != self._legend:
            self._legend = entries
            self.block.show(legend=legend(*entries))
        self.frame, self.caption = frame, caption

    def picture(self, kind: str) -> Callable[[], Slide]:
        """Return a function that exports the plot as it is shown now, with its zoom. It can be pickled."""
        if self.frame is None:
            raise InputError("there is nothing in this plot to export yet")
        x, y = (
            self._axes[name]._replace(low=shown.start, high=shown.end)
            for name, shown in (("x", self.figure.x_range), ("y", self.figure.y_range))
        )
        shown = replace(self.frame, x=x, y=y, colours=self.frame.colours and self._colours)
        return partial(slide, self.chart, shown, self.caption(), kind)

    def follow_range(self, dimension: str, leader: "LivePlot", its_dimension: str) -> None:
        """Share an axis's range, and so its zoom, with another plot."""
        setattr(self.figure, f"{dimension}_range", getattr(leader.figure, f"{its_dimension}_range"))
        del self._ranges[dimension]

    def keep_zoom(self, page: PageState, key: str = "") -> None:
        """Keep the zoom in a page's state, under a key that is by default the plot's name."""
        for dimension, shown in self._ranges.items():
            shown.keep_in(page, f"{key or self.figure.name}.{dimension}")

    def unzoom(self) -> None:
        for shown in self._ranges.values():
            shown.unzoom()

    def on_tap(self, do: Callable[[float, float], object]) -> None:
        """Call `do(x, y)` when the user taps or clicks the plot. A double click does not count."""

        def tapped(tap: Input) -> None:
            x, y = (typed_number("The place of a tap", text) for text in tap.value.split())
            do(x, y)

        self.figure.tags = [*self.figure.tags, "tappable"]  # see assets/scripts/plots.js
        self.block.on("tap", do=tapped)

    def _export(self, kind: str) -> None:
        if kind not in KINDS:
            raise unknown_name("kind of picture", kind, KINDS)
        work, name = self.picture(kind), f"wake-{self.figure.name}.{kind}"

        def deliver(made: Slide) -> None:
            self.block.download(name, made.content)
            if made.warning:
                self.block.notify(made.warning, "warning")

        start_download(self.exports[kind], self.block, name, lambda _: work(), then=deliver)

    def _send_changed_columns(self, name: str, columns: Columns) -> None:
        sent, source = self._sent.get(name, {}), self._sources[name]
        if columns is sent:
            return
        changed = {key: new for key, new in columns.items() if key not in sent or not _same(sent[key], new)}
        if len(changed) == len(columns) or sent.keys() != columns.keys():
            source.data = columns
        elif changed:
            source.data.update(changed)
        self._sent[name] = columns

    def _set_axis(self, dimension: str, axis: Axis) -> None:
        before, self._axes[dimension] = self._axes.get(dimension), axis
        if dimension in self._ranges:
            self._ranges[dimension].fit(axis)
        if before != axis and axis.ticks is not None:
            drawn = (self.figure.below if dimension == "x" else self.figure.left)[0]
            if not isinstance(drawn.ticker, models.FixedTicker):
                drawn.ticker = models.FixedTicker()
            drawn.ticker.ticks = list(axis.ticks)
            drawn.major_label_overrides = dict(axis.ticks)

    def _set_colour_scale(self, colours: Colours | None) -> None:
        if colours is None or colours == self._colours:
            return
        mapper = self.figure.right[0].color_mapper
        mapper.update(low=float(colours.low), high=float(colours.high))
        if list(mapper.palette) != palette(colours.name):  # Bokeh checks each colour, which takes long
            mapper.palette = palette(colours.name)
        self._colours = colours

    def _set_tooltip(self, labels: Mapping[str, str]) -> None:
        if labels == self._tooltip:
            return
        self._tooltip, rows = labels, []
        for field, label in labels.items():
            value = field + ("{size}" if field == f"${self.chart.radial}" else "{signed}")
            rows.append(tag("tr", tag("td", typeset(_without_fields(label))), tag("td", value)))
        self._hover.tooltips = (
            str(tag("table", *rows, style="font: 12px system-ui, sans-serif")) if rows else None
        )
        if labels.keys() - self._hover.formatters.keys():
            formatter = models.CustomJSHover(code=_FORMAT_TOOLTIP_NUMBER)
            self._hover.formatters = dict.fromkeys([*self._hover.formatters, *labels], formatter)


def _without_fields(label: str) -> Note:
    """Keep Bokeh from reading a part of a tooltip's label as a column. A user's text stays verbatim."""
    return Note(_FIELD_SIGN.sub("\\g<0>\N{WORD JOINER}", label), verbatim=is_verbatim(label))


def legend(styles: Sequence[Style], colour_label: str = "") -> Markup:
    """Return the HTML of a legend: a swatch and a label for each style, and then the colour bar's label."""
    entries = [tag("span", swatch(style), typeset(style.label)) for style in styles]
    return joined(
        [*entries, tag("span", typeset(colour_label), cls="colour-label") if colour_label else None]
    )


@lru_cache(maxsize=256)
def swatch(style: Style) -> Markup:
    """Return a small picture of a line, dot or patch in this style, for a legend."""
    shapes = {
        "line": tag(
            "path",
            d="M0 6H26",
            stroke=style.colour,
            stroke_width=style.width,
            stroke_dasharray=" ".join(map(str, style.dash)) or None,
        ),
        "dot": tag("circle", cx=13, cy=6, r=3, fill=style.colour),
        "patch": tag("rect", x=6, width=20, height=12, fill=style.colour, opacity=max(style.alpha, 0.25)),
    }
    return tag("svg", shapes[style.mark], width=26, height=12, cls="swatch", aria_hidden="true")


@lru_cache(maxsize=256, typed=True)
def _labels(label: str | tuple[str, ...]) -> Markup:
    if isinstance(label, str):
        return tag("span", typeset(label), cls="whole") if label else Markup()
    return joined(tag("span", typeset(piece)) for piece in label)


@lru_cache(maxsize=256)
def _headings(headings: tuple[str, ...]) -> Markup:
    """Return the HTML of a row's headings. The "x =" is set apart, so that a narrow plot can hide it."""
    parts = (heading.rpartition("= ") for heading in headings)
    return joined(
        tag("span", tag("span", typeset(name + equals)), typeset(rest)) for name, equals, rest in parts
    )


def _same(old: Any, new: Any) -> bool:
    """Compare two columns, each an array, a list of arrays or a plain list. NaN equals NaN."""
    if isinstance(new, np.ndarray):
        return old.shape == new.shape and old.tobytes() == new.tobytes()
    if new and isinstance(new[0], np.ndarray):
        return len(old) == len(new) and all(map(_same, old, new))
    return len(old) == len(new) and old == new
