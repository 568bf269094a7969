"""A whole wake in one picture: a model's map of k_w, with measured profiles standing at their stations."""

from dataclasses import replace

import numpy as np

from wakecore.measured.prepare.folding import FoldedWake
from wakecore.plots.core import maps, styles
from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    mirrored,
)
from wakecore.plots.core.styles import Style
from wakecore.scenario import Scenario

OVERVIEW_CHART = replace(maps.MAP_WITH_DOTS, radial="y", zoom=None, gutter=True, shape=0.36)
_RADIUS, _UPSTREAM = 1.6, 0.5  # D
_PROFILE_WIDTH = 1.5  # D, for the k_w at the end of the colour scale
_ZERO = Style("", styles.ON_MAP, width=1, alpha=0.25)
_MODEL = Style("", styles.ON_MAP, width=1.4, alpha=0.85)
_POINTS = styles.dots("#7fd4ff", 5)


def overview_frame(title: str, wake: FoldedWake, scenario: Scenario) -> Frame:
    """Draw each station's profile of k_w to its right: the data as dots, and the model as a line."""
    end = wake.x[-1] + _PROFILE_WIDTH
    x, r = np.linspace(-_UPSTREAM, end, 231), np.linspace(0, _RADIUS, 81)
    result = scenario.solve(x, r)
    top = round_above(result.kw)
    scale, y = _PROFILE_WIDTH / top, mirrored(r, -1)

    marks, free_from, drawn = [maps.rotor(0)], _PROFILE_WIDTH, np.flatnonzero(wake.r < _RADIUS)[::2]
    for at, model, measured in zip(wake.x, result.kw_of("model", wake.x), wake.fields["kw"], strict=True):
        if at >= free_from:  # or else it would overlap the profile before it
            free_from = at + _PROFILE_WIDTH
            marks += [
                Curve(at + scale * mirrored(measured[drawn]), mirrored(wake.r[drawn], -1), _POINTS),
                Curve(at + scale * mirrored(model), y, _MODEL),
                Curve([at, at], y[[0, -1]], _ZERO),
            ]
    axes = Axis(x[0], end, "x/D"), Axis(-_RADIUS, _RADIUS, "r/D")
    colours = Colours(styles.TURBULENCE_COLOURS, 0, top, "k_w/U_0²")
    return Frame(title, *axes, marks, image=Image(x, y, mirrored(result.kw)), colours=colours)
