"""What surrounds a plot's data in notebooks and on slides: title, axes, legend, colour bar and footnotes.

`options` gives HoloViews options. `axes` and `legend` are hooks for whatever HoloViews has no option for.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from bokeh import models
from bokeh.core.property.vectorization import Value
from matplotlib import colormaps, rcParams
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_hex
from matplotlib.ticker import MaxNLocator

from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.render.text import fonts_for, for_bokeh, for_matplotlib, wrapped
from wakecore.plots.core.styles import MAP_GROUND, MUTED
from wakecore.plots.core.units import number

# Three digits at most, and never the "2.000e-3" of the default. A radial axis drops the sign.
_NUMBERS = """
const size = Math.abs(tick)
const text = size !== 0 && (size < 1e-4 || size >= 1e6)
  ? Number(size.toPrecision(3)).toExponential() : String(Number(size.toPrecision(6)))
return (tick < 0 && signed ? "−" : "") + text
"""
# Where tick labels would overlap, the shorter ones are hidden. In a row of stations, those are the zeros.
_LABELS = """
const apart = (a, b) => a.x1 + 5 < b.x0 || b.x1 + 5 < a.x0 || a.y1 <= b.y0 || b.y1 <= a.y0
const kept = []
for (const one of [...indices].sort((a, b) => Math.round(bboxes[b].width - bboxes[a].width))) {
  if (kept.every((other) => apart(bboxes[one], bboxes[other]))) kept.push(one)
}
return kept
"""
_PIXELS_PER_LETTER, _PIXELS_PER_INCH = 6.2, 102
_LETTER_WIDTH = 0.47  # a fraction of the font's size
_PIXELS_AT_FULL_SIZE = 290  # the size of the axes in HoloViews' default figure


def tick_formatter(*, signed: bool) -> models.CustomJSTickFormatter:
    return models.CustomJSTickFormatter(code=_NUMBERS, args={"signed": signed})


def label_policy() -> models.CustomLabelingPolicy:
    return models.CustomLabelingPolicy(code=_LABELS)


def colour_map(name: str | tuple[str, ...]) -> Colormap:
    """Return the Matplotlib colour map that `Colours.name` stands for."""
    return colormaps[name] if isinstance(name, str) else LinearSegmentedColormap.from_list("", name, 255)


@cache
def palette(name: str | tuple[str, ...]) -> list[str]:
    """Return the same colour map, for Bokeh."""
    return [to_hex(colour) for colour in colour_map(name)(np.linspace(0, 1, 255))]


@dataclass(frozen=True)
class _Decorations:
    chart: Chart
    frame: Frame
    notes: Sequence[str]
    size: tuple[int, int]

    def _options(self, typeset: Callable[[str], str]) -> dict[str, Any]:
        title = typeset(self.frame.title).replace("{", "{{").replace("}", "}}")  # HoloViews fills in fields
        options: dict[str, Any] = {"title": title, "bgcolor": MAP_GROUND if self.chart.dark else "white"}
        options["logx"] = self.chart.log_x
        options["framewise"] = True  # in a DynamicMap, each frame has its own limits
        for name, axis in (("x", self.frame.x), ("y", self.frame.y)):
            options |= {
                f"{name}lim": (float(axis.low), float(axis.high)),
                f"{name}label": typeset(axis.label) if isinstance(axis.label, str) else "",
            }
            if axis.ticks:
                options[f"{name}ticks"] = [(float(at), text) for at, text in sorted(axis.ticks.items())]
        return options

    def _section_labels(self) -> dict[str, dict[float, str]]:
        """Return the labels of equal sections of an axis, by the plot's side and then by position."""
        x, y = self.frame.x, self.frame.y
        sides = {"top": (x, self.frame.headings), "bottom": (x, x.label), "left": (y, y.label)}
        return {
            side: {
                float(axis.low + (share + 0.5) / len(labels) * (axis.high - axis.low)): label
                for share, label in enumerate(labels)
            }
            for side, (axis, labels) in sides.items()
            if labels and not isinstance(labels, str)
        }

    def _in_order(self, entries: dict[str, Any]) -> dict[str, Any]:
        """Sort a legend's entries into the frame's order, followed by any that a user has added."""
        return {style.label: None for style in self.frame.legend if style.label in entries} | entries

    def _footnote_lines(self, width: float) -> list[str]:
        return wrapped(self.notes, int(1.1 * width / _PIXELS_PER_LETTER))


class BokehDecorations(_Decorations):
    def _legend_columns(self) -> int:
        longest = max((len(style.label) for style in self.frame.legend), default=0)
        return max(1, int(self.size[0] / _PIXELS_PER_LETTER) // (longest + 8))

    def options(self) -> dict[str, Any]:
        rows = math.ceil(len(self.frame.legend) / self._legend_columns()) + bool(self.frame.headings)
        # The outer size, since a layout cuts off the colour bar of a plot whose inner size is fixed.
        width = self.size[0] + 140
        height = self.size[1] + 80 + 23 * rows + 14 * len(self._footnote_lines(self.size[0]))
        return self._options(for_bokeh) | {"width": width, "height": height, "fontsize": {"title": "11pt"}}

    def axes(self, plot: Any, _: object) -> None:
        """Style the axes. A DynamicMap calls this hook at each update, so it reuses the models it added."""
        figure = plot.state
        figure.output_backend = "canvas"  # WebGL frays dashed and shallow lines
        figure.frame_align = {"left": True, "right": True, "top": False, "bottom": False}
        for name, axis, drawn in (("x", self.frame.x, figure.below[0]), ("y", self.frame.y, figure.left[0])):
            drawn.update(
                axis_label_text_font_style="normal", minor_tick_line_color=None, visible=axis.ticks != {}
            )
            if axis.ticks and self.frame.headings:  # at an update, HoloViews takes the headings for this axis
                drawn.ticker.ticks, drawn.major_label_overrides = sorted(axis.ticks), dict(axis.ticks)
            if not isinstance(drawn.formatter, models.CustomJSTickFormatter):
                drawn.formatter = tick_formatter(signed=self.chart.radial != name)
                drawn.major_label_policy = label_policy()
        for bar in figure.right:
            if isinstance(bar, models.ColorBar) and bar.formatter == "auto":
                bar.update(
                    formatter=tick_formatter(signed=True), title_text_font_style="normal", title_standoff=5
                )

        for side, sections in self._section_labels().items():
            labels = _side_model(figure, side, _bare_axis)
            labels.ticker.ticks, labels.axis_label = list(sections), None
            labels.major_label_overrides = {at: for_bokeh(label) for at, label in sections.items()}
        if self.notes:
            _side_model(figure, "bottom", _small_title).text = "\n".join(
                map(for_bokeh, self._footnote_lines(self.size[0]))
            )

    def legend(self, plot: Any, element: object) -> None:
        figure = plot.state
        self.axes(plot, element)
        if not figure.legend:  # BokehJS fails on a legend that is added at a later update
            figure.add_layout(models.Legend())
        for legend in figure.legend:
            entries = self._in_order({item.label.value: item for item in legend.items})
            for label, item in entries.items():
                item.label = Value(for_bokeh(label))
            legend.update(items=list(entries.values()), ncols=self._legend_columns(), location="center")
            legend.update(border_line_color=None, padding=0, margin=2, spacing=9)
            legend.update(glyph_height=14, label_height=14)
            if legend in figure.center:
                figure.center.remove(legend)
                figure.below.insert(len(figure.below) - bool(self.notes), legend)


class MatplotlibDecorations(_Decorations):
    def options(self) -> dict[str, Any]:
        options = self._options(for_matplotlib) | {"aspect": self.size[0] / self.size[1], "show_frame": True}
        options["fig_size"] = 100 * self.size[0] / _PIXELS_AT_FULL_SIZE
        return options

    def axes(self, plot: Any, _: object) -> None:
        axes, frame = plot.handles["axis"], self.frame
        for name, axis, drawn in (("x", frame.x, axes.xaxis), ("y", frame.y, axes.yaxis)):
            if axis.ticks == {}:
                drawn.set_ticks([])
            elif axis.ticks is None:
                _number_ticks(drawn, signed=self.chart.radial != name)
        if frame.colours and axes.images:  # HoloViews' own bar would not follow the axes
            bar = axes.figure.colorbar(axes.images[0], cax=axes.inset_axes((1.015, 0, 0.02, 1)))
            _number_ticks(bar.ax.yaxis, signed=True)
            bar.set_label(for_matplotlib(frame.colours.label))
            plot.handles["bbox_extra_artists"].append(bar.ax)
        for text in axes.texts:
            text.set(clip_on=True, in_layout=False, parse_math=False)
        for side, sections in self._section_labels().items():
            beside = (axes.secondary_yaxis if side == "left" else axes.secondary_xaxis)(side)
            beside.set_ticks(list(sections), list(map(for_matplotlib, sections.values())))
            beside.tick_params(length=0, pad=50 if side == "left" and frame.y.ticks else 4)
            beside.spines[side].set_visible(False)
            plot.handles["bbox_extra_artists"].append(beside)
        if self.notes:

            def lowest(renderer: object) -> object:
                legend = axes.get_legend()
                above = legend if legend and legend.get_gid() else axes.xaxis.label
                return above.get_window_extent(renderer)

            text = "\n".join(map(for_matplotlib, self._footnote_lines(self._width(axes))))
            note = axes.annotate(text, (0, 0), (0, -4), ("axes fraction", lowest), "offset points", va="top")
            note.set(size=8, color=MUTED, family=fonts_for(text)[0], annotation_clip=False)
            plot.handles["bbox_extra_artists"].append(note)

    def legend(self, plot: Any, _: object) -> None:
        axes = plot.handles["axis"]
        axes.title.set_family(fonts_for(self.frame.title)[0])
        entries = self._in_order({label: handle for handle, label in plot.handles["legend_data"].items()})
        if not entries:
            return
        plot.handles["bbox_extra_artists"].remove(axes.get_legend())
        columns, scale = self._legend_layout(list(entries), self._width(axes))
        legend = axes.legend(
            list(entries.values()),
            list(map(for_matplotlib, entries)),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=3.4 / scale,
            columnspacing=1.4,
            ncols=columns,
            frameon=False,
            prop={"family": fonts_for("".join(entries))[0], "size": scale * rcParams["font.size"]},
        )
        legend.set_gid("underneath")
        plot.handles["bbox_extra_artists"].append(legend)

    def _legend_layout(self, labels: list[str], width: float) -> tuple[int, float]:
        """Choose the number of columns and the font's scale that give the legend the fewest rows."""
        letters = width / _PIXELS_PER_INCH * 72 / (_LETTER_WIDTH * rcParams["font.size"])
        if self.frame.y.ticks == {}:  # the rows' names push the axes aside
            letters -= max(map(len, self.frame.y.label), default=0) / 2
        lengths = np.array([len(label) + 8 for label in labels])
        for rows in range(1, len(labels) + 1):
            columns, scale = math.ceil(len(labels) / rows), {1: 1, 2: 0.9}.get(rows, 0.75)
            if scale * sum(column.max() for column in np.array_split(lengths, columns)) <= letters:
                break
        return columns, scale

    def _width(self, axes: Any) -> float:
        """Return the axes' width in pixels. In a user's own layout it may be less than `size` asks for."""
        inches = axes.get_position(original=True).width * axes.figure.get_figwidth()
        return min(self.size[0], _PIXELS_PER_INCH * inches)


def _side_model(figure: models.Plot, side: str, new: Callable[[], models.Model]) -> Any:
    """Return the model that `new` made earlier for this side of the figure, or add one."""
    place = {"top": "above", "bottom": "below"}.get(side, side)
    model = next((each for each in getattr(figure, place) if each.name == new.__name__), None)
    if model is None:
        model = new()
        model.name = new.__name__
        figure.add_layout(model, place)
    return model


def _bare_axis() -> models.LinearAxis:
    return models.LinearAxis(ticker=models.FixedTicker(), major_tick_line_color=None, axis_line_color=None)


def _small_title() -> models.Title:
    return models.Title(text_font_size="11px", text_font_style="normal", text_color=MUTED)


def _number_ticks(axis: Any, *, signed: bool) -> None:
    """Number a Matplotlib axis as the pages do: at a few round values, and without trailing zeros."""
    if axis.get_scale() == "linear":
        axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(lambda value, _: number(round(value if signed else abs(value), 14) + 0, 6))
