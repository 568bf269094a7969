"""A map of the wind speed or the turbulence in a farm, with its rotors and an arrow for the wind."""

import numpy as np

from wakecore.farm.cases import SolvedFarm
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Image, Labels, Line, join_with_gaps
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style

REMARK = "The map shows this model, with a white bar for each rotor."
_ROTOR = Style("Turbine", styles.ON_MAP, width=3)
_ARROW = Style("Wind", styles.ON_MAP, width=1.5)
CHART = Chart(
    (
        Image("field"),
        Line("rotors", _ROTOR),
        Line("wind", _ARROW),
        Labels("names", _ROTOR.colour, "right", "middle"),
        Labels("wind_name", _ARROW.colour, "left", "middle"),
    ),
    hover="field",
    dark=True,
    shape=0.8,
)


def map_frame(farm: SolvedFarm, quantity: str) -> Frame:
    """`quantity` is "speed" or "intensity". The first turbine of each row is labelled with its number."""
    east, north, speed, intensity = farm.map
    if quantity == "speed":
        title, values = "Wind speed", speed
        lowest = min(0.3 * farm.case.speed, np.floor(speed.min()))
        colours = Colours(f"{styles.DEFICIT_COLOURS}_r", lowest, farm.case.speed, "U [m/s]")
    else:
        title, values = "Streamwise turbulence", 100 * intensity
        colours = Colours(styles.TURBULENCE_COLOURS, 100 * farm.case.ambient, round_above(values), "I [%]")

    angle = np.radians(farm.case.direction)
    downwind, across = -np.array([np.sin(angle), np.cos(angle)]), np.array([np.cos(angle), -np.sin(angle)])
    rotors = farm.positions[..., None] + across[:, None, None] * np.array([-0.5, 0.5])
    # The arrow is sized in fractions of the map, so that it is not distorted where the map is stretched.
    corner, size = np.array([east[0], north[0]]), np.array([np.ptp(east), np.ptp(north)])
    strokes = np.array(
        [-downwind, downwind, 0.4 * downwind + 0.35 * across, downwind, 0.4 * downwind - 0.35 * across]
    )
    arrow = corner + size * ([0.05, 0.94] + strokes * [0.03, 0.045])
    starts = farm.case.line_starts
    names = [
        (x - 0.012 * size[0], y, str(start + 1))
        for start, (x, y) in zip(starts, farm.positions.T[starts], strict=True)
    ]
    return Frame(
        f"{title} at hub height",
        Axis(east[0], east[-1], "East [D]"),
        Axis(north[0], north[-1], "North [D], stretched" if len(starts) == 1 else "North [D]"),
        {
            "field": Image.columns(east, north, values),
            "rotors": Line.columns(*map(join_with_gaps, rotors)),
            "wind": Line.columns(*arrow.T),
            "names": Labels.columns(names),
            "wind_name": Labels.columns([(east[0] + 0.1 * size[0], north[0] + 0.94 * size[1], "wind")]),
        },
        tooltip={"$x": "East [D]", "$y": "North [D]", "image": colours.label},
        colours=colours,
    )
