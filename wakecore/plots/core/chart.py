"""The two halves of a plot: a Chart is its fixed structure, and a Frame is what it shows at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from wakecore.plots.core.layers import Columns, layer_columns
from wakecore.plots.core.shapes import Curve, Image, Label, Tooltip
from wakecore.plots.core.styles import Style

Layer = Literal["field", "areas", "curves", "dots", "labels", "readings"]


@dataclass(frozen=True)
class Chart:
    """The settings that a page needs to build an empty plot. The defaults suit `curves_frame`."""

    layers: tuple[Layer, ...] = ("areas", "curves", "dots", "readings")  # from back to front
    hover_mode: Literal["mouse", "vline", "hline"] = "vline"
    radial: Literal["x", "y", None] = None  # an axis that shows r on both sides of zero
    log_x: bool = False
    zoom: Literal["both", "width", "height", None] = "both"
    dark: bool = False  # a dark background, for maps that are dark at zero
    margin: int = 44  # pixels for the numbers of the y axis
    gutter: bool = False  # the x label goes to the right, where a map has its colour bar, to save height
    shape: float | None = None  # height over width on a slide, for a map that 16:9 would distort

    @property
    def hover(self) -> Layer:
        """The layer that gives the tooltip."""
        return "readings" if "readings" in self.layers else "field"

    def check(self, frame: "Frame") -> None:
        """Raise KeyError if the frame has data for a layer that this chart lacks, and so would not draw."""
        if unknown := frame.data.keys() - self.layers:
            raise KeyError(f"the chart of {frame.title!r} has no layer for {', '.join(sorted(unknown))}")


class Axis(NamedTuple):
    """An axis's limits and label. Symbols such as k_w are typeset. Several labels split the axis equally."""

    low: float
    high: float
    label: str | tuple[str, ...] = ""
    ticks: Mapping[float, str] | None = None  # in place of the usual numbers
    factor: float = 1.0  # the shown values are the normalised ones times this
    quantity: str = ""  # what the axis shows whatever its unit, so that a zoom outlasts a change of units


class Colours(NamedTuple):
    """The colour scale of an image."""

    name: str | tuple[str, ...]  # a Matplotlib colour map's name, or evenly spaced colours
    low: float
    high: float
    label: str


@dataclass(frozen=True)
class Frame:
    """A plot's title, axes and content. Within each layer, the first of `curves` is drawn in front."""

    title: str
    x: Axis
    y: Axis
    curves: Sequence[Curve] = ()
    labels: Sequence[Label] = ()
    image: Image | None = None
    colours: Colours | None = None
    tooltip: Tooltip | None = None  # an image needs none, since it reports its own values
    headings: tuple[str, ...] = ()  # above equal shares of the x axis

    @cached_property
    def legend(self) -> list[Style]:
        """The style of every curve that has a label. A curve without points can add an entry."""
        return list(dict.fromkeys(curve.style for curve in self.curves if curve.style.label))

    @cached_property
    def data(self) -> dict[str, Columns]:
        """The columns of each layer that has something to draw."""
        layers = layer_columns(self.curves, self.labels, self.image, self.tooltip)
        return {name: columns for name, columns in layers.items() if any(map(len, columns.values()))}

    @property
    def tooltip_labels(self) -> dict[str, str]:
        """The label of each row of the tooltip, by Bokeh's name for its value."""
        if self.tooltip:
            return {f"@{name}": label for name, (label, _) in self.tooltip.readings.items()}
        labels = (
            {"$x": self.x.label, "$y": self.y.label, "@image": self.colours.label} if self.colours else {}
        )
        return {name: str(label).partition(",")[0] for name, label in labels.items()}  # without any remark
