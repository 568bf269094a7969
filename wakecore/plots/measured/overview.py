"""A whole wake in one picture: a model's map of k_w, with measured profiles standing at their stations."""

import numpy as np

from wakecore.measured.prepare.folding import FoldedWake
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Image, Markers, Paths, mirrored
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.results.models import ROTOR_RADIUS
from wakecore.scenario import Scenario

OVERVIEW_CHART = Chart(
    (Image("field"), Paths("lines"), Markers("points")),
    radial="y",
    zoom=None,
    dark=True,
    gutter=True,
    shape=0.36,
)
_RADIUS, _UPSTREAM = 1.6, 0.5  # D
_PROFILE_WIDTH = 1.5  # D, for the k_w at the end of the colour scale
_EVERY_SECOND = slice(None, None, 2)
_ROTOR = Style("", styles.ON_MAP, width=4)
_ZERO = Style("", styles.ON_MAP, width=1, alpha=0.25)
_MODEL = Style("", styles.ON_MAP, width=1.4, alpha=0.85)
_POINTS = Style("", "#7fd4ff", width=5, mark="dot")


def overview_frame(title: str, wake: FoldedWake, scenario: Scenario) -> Frame:
    """Each station's profile of k_w is drawn to its right: the data as dots, and the model as a line."""
    end = wake.x[-1] + _PROFILE_WIDTH
    x, r = np.linspace(-_UPSTREAM, end, 231), np.linspace(0, _RADIUS, 81)
    result = scenario.solve(x, r)
    top = round_above(result.kw)
    scale, y = _PROFILE_WIDTH / top, mirrored(r, -1)

    lines: list[tuple] = [([0, 0], [-ROTOR_RADIUS, ROTOR_RADIUS], _ROTOR)]
    free_from = _PROFILE_WIDTH
    points, drawn = [], np.flatnonzero(wake.r < _RADIUS)[_EVERY_SECOND]
    for station, model, measured in zip(
        wake.x, result.kw_of("model", wake.x), wake.fields["kw"], strict=True
    ):
        if station < free_from:  # it would overlap the profile before it
            continue
        free_from = station + _PROFILE_WIDTH
        lines += [([station] * 2, y[[0, -1]], _ZERO), (station + scale * mirrored(model), y, _MODEL)]
        points.append((station + scale * mirrored(measured[drawn]), mirrored(wake.r[drawn], -1), _POINTS))
    data = {
        "field": Image.columns(x, y, mirrored(result.kw)),
        "lines": Paths.columns(lines),
        "points": Markers.columns(points),
    }
    colours = Colours(styles.TURBULENCE_COLOURS, 0, top, "k_w/U_0²")
    return Frame(title, Axis(x[0], end, "x/D"), Axis(-_RADIUS, _RADIUS, "r/D"), data, colours=colours)
