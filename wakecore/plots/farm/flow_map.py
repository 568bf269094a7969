"""A map of the wind speed or the turbulence in a farm, with its rotors, its measured rows and the wind."""

from dataclasses import replace

import numpy as np

from wakecore.farm.snapshot import MAP_SHAPE, STRIP_SHAPE, SolvedFarm
from wakecore.plots.core import maps, styles
from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    Label,
    joined,
)
from wakecore.plots.core.styles import Style

REMARK = "The map shows this model, with a black bar for each rotor."
# Both colour maps are pale in the free stream and dark in a wake, so the marks are dark in either theme.
_SPEED_COLOURS, _TURBULENCE_COLOURS, _INK = "Blues_r", "Purples", "#11151c"
_MEASURED_ROW = Style("Measured row", styles.MEASURED.colour, width=1.5)
_ROTOR, _WIND = Style("", _INK, width=3), Style("", _INK, width=1.5)
CHART = replace(maps.MAP_CHART, dark=False, shape=1 / MAP_SHAPE)
ROW_CHART = replace(CHART, shape=1 / STRIP_SHAPE)
_OUTLINE = 1.2  # [D], from a measured row's axis


def map_frame(farm: SolvedFarm, quantity: str) -> Frame:
    """Build the map of a farm.

    `quantity` is "speed" or "intensity". The first turbine of each row is labelled with its number.
    """
    east, north, speed, intensity, is_stretched = farm.map
    if quantity == "speed":
        title, values = "Wind speed", speed
        lowest = min(0.4 * farm.case.speed, np.floor(speed.min()))
        colours = Colours(_SPEED_COLOURS, lowest, farm.case.speed, "U [m/s]")
    else:
        title, values = "Streamwise turbulence", 100 * intensity
        colours = Colours(_TURBULENCE_COLOURS, 100 * farm.case.ambient, round_above(values), "I [%]")

    angle = np.radians(farm.case.direction)
    downwind, across = -np.array([np.sin(angle), np.cos(angle)]), np.array([np.cos(angle), -np.sin(angle)])
    rotors = farm.positions[..., None] + across[:, None, None] * np.array([-0.5, 0.5])
    starts = farm.case.line_starts
    # The arrow is sized in fractions of the map, so that it is not distorted where the map is stretched.
    size = np.array([np.ptp(east), np.ptp(north)])
    unit = size * (
        0.018 * np.array([1, STRIP_SHAPE]) if len(starts) == 1 else 0.035 * np.array([1, MAP_SHAPE])
    )
    strokes = np.array(
        [-downwind, downwind, 0.4 * downwind + 0.35 * across, downwind, 0.4 * downwind - 0.35 * across]
    )
    anchor = np.array([east[0], north[-1]]) + unit * [1.4, -1.4]
    firsts, seconds = (farm.positions.T[np.add(starts, step)] for step in (0, 1))
    along = (seconds - firsts) / np.linalg.norm(seconds - firsts, axis=1, keepdims=True)
    places = firsts - along * (0.7 * unit[0] + (_OUTLINE if farm.case.measured_rows else 0.15 * unit[0]))
    names = [
        Label(x, y, str(start + 1), "center", "middle", _INK)
        for start, (x, y) in zip(starts, places, strict=True)
    ]
    arrow = anchor + unit * strokes
    return Frame(
        f"{title} at hub height" + (", not to scale" if is_stretched else ""),
        Axis(east[0], east[-1], "East [D]"),
        Axis(north[0], north[-1], "North [D]"),
        [
            Curve(arrow[:, 0], arrow[:, 1], _WIND),
            joined(zip(*rotors, strict=True), _ROTOR),
            *_measured_outlines(farm),
        ],
        [*names, Label(anchor[0] + 1.3 * unit[0], anchor[1], "wind", "left", "middle", _INK)],
        Image(east, north, values),
        colours,
    )


def _measured_outlines(farm: SolvedFarm) -> list[Curve]:
    """Return a rectangle around each line of turbines that was measured in this wind."""
    measured = {line for row in farm.case.measured_rows for line in row.lines}
    outlines = []
    for line, start in zip(farm.case.lines, farm.case.line_starts, strict=True):
        if line in measured:
            first, last = farm.positions.T[[start, start + len(line) - 1]]
            along = _OUTLINE * (last - first) / np.linalg.norm(last - first)
            side = along[::-1] * [-1, 1]
            corners = [first - along + side, last + along + side, last + along - side, first - along - side]
            east, north = np.transpose([*corners, corners[0]])
            outlines.append(Curve(east, north, _MEASURED_ROW))
    return outlines
