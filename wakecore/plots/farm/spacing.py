"""A farm's mean power, and its worst turbine's effective turbulence, against the spacing."""

from dataclasses import replace

import numpy as np

from wakecore.farm.frandsen import REACH
from wakecore.farm.spacing import SPACINGS, SpacingCurves
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.farm.styles import AMBIENT, FRANDSEN, SHORT_LABELS, STYLES

CHART = Chart()
_SPACING = Axis(SPACINGS[0], SPACINGS[-1], "Spacing s [D]")
_THIS_FARM = replace(styles.STATION, label="This farm")


def power_frame(solved: SpacingCurves, marked: float | None = None) -> Frame:
    """Plot the mean power against the spacing. `marked` is this farm's own spacing [D]."""
    curves = []
    for model, style in STYLES.items():
        this_wind = replace(style, label=f"{SHORT_LABELS[model]}, this wind")
        all_winds = replace(style, label=f"{SHORT_LABELS[model]}, all winds", width=1.3)
        curves += [
            _curve(solved, model, "power_in_this_wind", this_wind),
            _curve(solved, model, "power_in_all_winds", all_winds),
        ]
    y_axis = Axis(0, 105, "Power [%]")
    return curves_frame("Mean power against spacing", _SPACING, y_axis, curves, vertical=_marker(marked))


def fatigue_frame(solved: SpacingCurves, marked: float | None = None) -> Frame:
    """Plot the worst effective turbulence against the spacing. `marked` is this farm's own spacing [D]."""
    curves = [_curve(solved, model, "effective_turbulence", style) for model, style in STYLES.items()]
    curves.append(_frandsen_curve(solved))
    ambient = 100 * solved.case.ambient
    highest = max(max(point.effective_turbulence, point.frandsen_turbulence) for point in solved.points)
    return curves_frame(
        "Effective turbulence of the worst turbine",
        _SPACING,
        Axis(0, round_above(1.5 * ambient, 105 * highest), f"I_eff [%], m = {solved.case.wohler:g}"),
        curves,
        vertical=_marker(marked),
        horizontal=[(ambient, replace(AMBIENT, label="Ambient, mean"))],
    )


def _curve(solved: SpacingCurves, model: str, name: str, style: Style) -> Curve:
    spacings, values = solved.column(model, "spacing"), 100 * solved.column(model, name)
    # A line through a single point would be invisible.
    return Curve(spacings, values, style, f"{name}_{model}", dot_size=6 if spacings.size == 1 else 0)


def _frandsen_curve(solved: SpacingCurves) -> Curve:
    """Return Frandsen's curve, with the step at which it falls to the ambient intensity."""
    curve = _curve(solved, "coupled", "frandsen_turbulence", FRANDSEN)
    at = np.flatnonzero(np.equal(curve.x, REACH))
    return curve._replace(
        x=np.insert(curve.x, at, REACH - 1e-3), y=np.insert(curve.y, at, 100 * solved.frandsen_before_step)
    )


def _marker(spacing: float | None) -> list[tuple[float, Style]]:
    return [] if spacing is None else [(spacing, _THIS_FARM)]
