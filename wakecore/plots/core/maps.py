"""What maps have in common. A map's frame is a Frame with an image, and with curves and labels over it."""

from dataclasses import replace

import numpy as np
from contourpy import LineType, contour_generator

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart
from wakecore.plots.core.shapes import Curve, Image, Label, joined
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.results.models import ROTOR_RADIUS

MAP_CHART = Chart(("field", "areas", "curves", "labels"), hover_mode="mouse", dark=True)
MAP_WITH_DOTS = replace(MAP_CHART, layers=(*MAP_CHART.layers, "dots"))
ROTOR, NEXT_ROTOR = Style("", ON_MAP, width=4), Style("", ON_MAP, width=3)
STATION = replace(styles.STATION, colour=ON_MAP)
OFF_SCALE = "colours off scale"
LABEL_GAP = 0.006  # between a line and its label, as a fraction of the length shown
# Within this fraction of the length shown, the two turbines' labels would overlap on a phone.
_CROWDED = 0.24


def rotor(x: float, style: Style = ROTOR, diameter: float = 1) -> Curve:
    """Return a rotor as it is seen edge-on."""
    return Curve([x, x], [-ROTOR_RADIUS * diameter, ROTOR_RADIUS * diameter], style)


def turbine_names(x_axis: Axis, station: float, height: float) -> list[Label]:
    """Return the labels of the turbine at x = 0 and of the next one, at `station`."""
    first, last = x_axis[:2]
    gap = LABEL_GAP * (last - first)
    side = "left" if station < first + 0.6 * (last - first) else "right"
    name = "\nnext turbine" if abs(station) < _CROWDED * (last - first) else "next turbine"
    return [
        Label(gap, height, "turbine"),
        Label(station + (gap if side == "left" else -gap), height, name, side),
    ]


def is_off_scale(values: np.ndarray, top: float) -> bool:
    """Return whether some values lie beyond a colour scale that ends at ±`top`."""
    return np.nanmax(np.abs(values)) > 1.001 * top


def contour(image: Image, level: float, style: Style) -> Curve:
    """Return the lines on which an image has the value `level`."""
    values = np.ma.masked_invalid(image.values.T)
    lines = contour_generator(image.x, image.y, values, line_type=LineType.Separate).lines(level)
    return joined(((line[:, 0], line[:, 1]) for line in map(np.asarray, lines)), style)
