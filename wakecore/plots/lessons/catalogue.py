"""The plots that a lesson may name in its header."""

from collections.abc import Callable
from typing import NamedTuple

from wakecore.plots.core.bars import BARS_CHART
from wakecore.plots.core.captions import Caption
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.row import RADIAL_ROW_CHART
from wakecore.plots.lessons import across, along, captions, comparisons, maps, paper, shear
from wakecore.plots.lessons.context import LessonContext
from wakecore.plots.lessons.styles import MARGIN
from wakecore.plots.shear import side_map

CURVES = Chart(margin=MARGIN)
_UPRIGHT = Chart(margin=MARGIN, hover_mode="hline")


class Plot(NamedTuple):
    chart: Chart
    frame: Callable[[LessonContext], Frame]
    caption: Callable[[LessonContext], Caption] = captions.plain
    in_shear: bool = False  # whether it shows the wake in a sheared inflow


PLOTS = {
    "wake": Plot(maps.CHART, maps.wake),
    "map": Plot(maps.CHART, maps.turbulence),
    "wind": Plot(maps.CHART, maps.wind),
    "gusts": Plot(maps.CHART, maps.gusts),
    "origin": Plot(maps.CHART, maps.origin),
    "profile": Plot(CURVES, across.profile, captions.start_profile),
    "shear": Plot(CURVES, across.shear),
    "budget": Plot(CURVES, across.budget),
    "equilibrium": Plot(CURVES, across.equilibrium, captions.start_profile),
    "models": Plot(CURVES, across.models),
    "recipe": Plot(CURVES, across.recipe, captions.recipe),
    "measured": Plot(CURVES, across.measured, captions.measured),
    "along": Plot(CURVES, along.peak_and_axis),
    "peak": Plot(CURVES, along.peak, captions.with_start),
    "recovery": Plot(CURVES, along.recovery, captions.with_start),
    "power": Plot(CURVES, along.power, captions.with_start),
    "rotor": Plot(CURVES, along.rotor, captions.with_start),
    "totals": Plot(CURVES, along.totals),
    "history": Plot(CURVES, along.history),
    "strip": Plot(CURVES, along.strip, captions.recipe),
    "viscosity": Plot(Chart(margin=MARGIN, log_x=True), comparisons.viscosity, captions.viscosity),
    "cases": Plot(BARS_CHART, comparisons.cases, captions.cases),
    "scoreboard": Plot(BARS_CHART, comparisons.real_wakes, captions.real_wakes),
    "side": Plot(side_map.CHART, shear.side, captions.in_shear, in_shear=True),
    "vertical_speed": Plot(_UPRIGHT, shear.vertical_speed, captions.in_shear, in_shear=True),
    "vertical_kw": Plot(_UPRIGHT, shear.vertical_kw, captions.in_shear, in_shear=True),
    "lateral_speed": Plot(CURVES, shear.lateral_speed),
    "lateral_kw": Plot(CURVES, shear.lateral_kw),
    "shapes": Plot(CURVES, paper.shapes, captions.paper),
    "eddy_viscosity": Plot(CURVES, paper.eddy_viscosity, captions.cases),
    "psi_line": Plot(CURVES, paper.psi_line, captions.cases),
    "disc_budget": Plot(CURVES, paper.disc_budget, captions.disc),
    "both_rows": Plot(RADIAL_ROW_CHART, paper.both_rows, captions.paper),
    "both_profiles": Plot(CURVES, paper.both_profiles, captions.paper),
}
