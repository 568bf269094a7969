"""The two halves of a plot: a Chart is its fixed structure, and a Frame is its data, axes and legend."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from wakecore.plots.core.layers import Columns, Layer
from wakecore.plots.core.styles import Style


@dataclass(frozen=True)
class Chart:
    layers: tuple[Layer, ...]  # from back to front
    hover: str | None = None  # the layer that gives the tooltip
    hover_mode: Literal["mouse", "vline", "hline"] = "mouse"
    radial: Literal["x", "y", None] = None  # an axis that shows r on both sides of zero
    log: Literal["x", "y", "xy", ""] = ""
    zoom: Literal["both", "width", "height", None] = "both"
    dark: bool = False  # a dark background, for maps that are dark at zero
    margin: int = 44  # pixels for the numbers of the y axis
    gutter: bool = False  # the x label goes to the right, where a map has its colour bar, to save height
    shape: float | None = None  # height over width on a slide, for a map that 16:9 would distort

    def check(self, frame: "Frame") -> None:
        """Raise KeyError if the frame has data for a layer that this chart lacks, and so would not draw."""
        if unknown := frame.data.keys() - {layer.name for layer in self.layers}:
            raise KeyError(f"the chart of {frame.title!r} has no layer for {', '.join(sorted(unknown))}")


class Axis(NamedTuple):
    """An axis's limits and label. Symbols such as k_w are typeset; several labels split it equally."""

    low: float
    high: float
    label: str | tuple[str, ...] = ""
    ticks: Mapping[float, str] | None = None  # in place of the usual numbers
    factor: float = 1.0  # the shown values are the normalised ones times this
    quantity: str = ""  # what the axis shows whatever its unit, so that a zoom outlasts a change of units


class Colours(NamedTuple):
    name: str | tuple[str, ...]  # a Matplotlib colour map's, or evenly spaced colours
    low: float
    high: float
    label: str = ""


@dataclass(frozen=True)
class Frame:
    title: str
    x: Axis
    y: Axis
    data: Mapping[str, Columns]  # by layer; one that is left out is empty
    legend: Sequence[Style] = ()
    tooltip: Mapping[str, str] = field(default_factory=dict)  # label by column, or by "$x" and "$y"
    colours: Colours | None = None
    headings: tuple[str, ...] = ()  # over equal shares of the x axis
