"""The colour and dash pattern of everything that is drawn.

The hues are Okabe and Ito's, which colour-blind readers can tell apart, in shades that stand out on both a
light and a dark page.
"""

from dataclasses import dataclass, replace
from typing import Literal

from wakecore.notes import is_verbatim, verbatim
from wakecore.results import models

Mark = Literal["line", "dot", "patch"]


@dataclass(frozen=True)
class Style:
    """How a curve is drawn. It is in the legend if it has a label. `width` [px] is also a dot's diameter."""

    label: str
    colour: str
    dash: tuple[int, ...] = ()
    width: float = 2
    alpha: float = 1
    mark: Mark = "line"  # a "patch" is a filled outline


OFF_SCALE = " (off scale)"


def off_scale(style: Style, words: str = OFF_SCALE) -> Style:
    """Add to a style's label that a part of its curve lies outside the plot."""
    label = style.label + words
    return replace(style, label=verbatim(label) if is_verbatim(style.label) else label)


def dots(colour: str, size: float, label: str = "") -> Style:
    return Style(label, colour, width=size, mark="dot")


def series_style(count: int, label: str) -> Style:
    """Return the style of one among several curves of this model. No two of the first 35 are the same."""
    return Style(label, _HUES[count % len(_HUES)], _DASHES[count % len(_DASHES)], 2.2)


BLUE, ORANGE, GREEN, PINK, YELLOW, RED = "#2482d6", "#d97706", "#0f9d78", "#c4629b", "#b39700", "#d9532c"
VIOLET, BROWN, TEAL, GREY, MUTED = "#8b6fe0", "#a5754a", "#3f9fb0", "#7a8494", "#566173"
_HUES = (BLUE, PINK, BROWN, VIOLET, TEAL, RED, YELLOW)  # without those of Ishihara & Qian and of Crespo
_DASHES = ((), (14, 3), (2, 3), (9, 3, 2, 3), (4, 2))

MODELS = {
    name: Style(model.label, model.colour, model.dash, 2.5 if name == models.MODEL else 1.7)
    for name, model in models.MODELS.items()
}
PINS = (
    Style("", GREY, (), 1.5),
    Style("", PINK, (12, 3), 1.5),
    Style("", VIOLET, (4, 2), 1.5),
    Style("", BROWN, (10, 2, 2, 2, 2, 2), 1.5),
    Style("", TEAL, (5, 7), 1.5),
)
TERMS = {
    "production": Style("Production", RED, width=3),
    "dissipation": Style("Dissipation", BLUE, (9, 4), 2.5),
    "diffusion": Style("Diffusion", GREEN, (2, 3), 2.5),
    "advection": Style("Advection", PINK, (10, 3, 2, 3), 2.5),
}
MEASURED = Style("Measured", RED, width=4.5, alpha=0.8, mark="dot")
GUIDE = Style("", GREY, width=1, alpha=0.6)
BLADE_TIPS = Style("Blade tips", GREY, (5, 4), 1, alpha=0.55)
BAND = Style("", BLUE, alpha=0.22, mark="patch")
STATION = Style("", GREY, (3, 3), 1.2)
NOT_VALIDATED = Style("Not tested", GREY, alpha=0.14, mark="patch")
HELD = Style("σ held wider", ORANGE, alpha=0.25, mark="patch")
GROUND = Style("", "#6f6457", mark="patch")
VIRTUAL = Style("Upstream of the rotor", VIOLET, alpha=0.25, mark="patch")

# Each is dark at zero, so that white marks read on any map.
ON_MAP, MAP_GROUND = "#ffffff", "#000004"
TURBULENCE_COLOURS, DEFICIT_COLOURS, DIFFERENCE_COLOURS = "inferno", "viridis", "berlin"
# The diverging scale of the sheared wake. It brightens quickly, since negative values are the smaller ones.
SIGNED_COLOURS = (
    "#e0f8ff",
    "#6fd3f7",
    "#2b9be6",
    "#1259b8",
    MAP_GROUND,
    "#9c2212",
    "#e3571a",
    "#fba40a",
    "#fcf6b4",
)
