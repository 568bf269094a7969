"""The worst turbine's effective turbulence against wind speed, beside Frandsen's and the class limits."""

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING

import holoviews as hv
import numpy as np

from wakecore._arrays import Array
from wakecore.farm.comparison import SpeedCurves, compare_with_frandsen, runs_of
from wakecore.farm.fatigue import DEFAULT_WOHLER
from wakecore.farm.frandsen import CLASSES, normal_quantile
from wakecore.farm.limits import FarmRangeWarning
from wakecore.notes import is_warning, verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame, readings_of
from wakecore.plots.core.render.overlay import to_holoviews
from wakecore.plots.core.shapes import (
    Curve,
    Label,
)
from wakecore.plots.core.styles import Style
from wakecore.plots.farm.styles import AMBIENT, FRANDSEN, STYLES
from wakecore.scenario import Scenario, model_label

if TYPE_CHECKING:
    import xarray as xr

CHART = Chart(("areas", "curves", "dots", "labels", "readings"))
_LIMIT = Style("Class limits", styles.GREY, width=1.2)
_AMBIENT = replace(AMBIENT, label="Ambient, 90 % quantile", dash=(2, 3), alpha=1)
_UNTESTED = replace(styles.NOT_VALIDATED, label="This model is untested")
_SPEED = "Wind speed V [m/s]"
_SIZE = (680, 380)
_ROOM_FOR_NAMES = 0.05  # of the speed axis, at its right end


def turbulence_against_speed(
    simulation: "xr.Dataset", m: float = DEFAULT_WOHLER, *, ambient: str = "quantile"
) -> hv.Overlay:
    """Plot the worst turbine's effective turbulence against wind speed, over the turbine classes' limits.

    One curve is the simulation's own, and the other is by Frandsen's method, which IEC 61400-1 uses. Both use
    the site's wind rose. The speeds at which the coupled wake is untested are shaded. The standard itself was
    not at hand, and the chart is for teaching and comparison: it is not a site assessment.

    Parameters
    ----------
    simulation : py_wake.wind_farm_models.wind_farm_model.SimulationResult
        Over all wind directions, in steps of about 2°, and over the speeds to show.
    m : float
        The material's Wöhler exponent [-]: about 4 for a steel tower, and 10 for glass-fibre blades.
    ambient : {"quantile", "mean"}
        What the site's intensity is. The class limits are 90 % quantiles, so in both curves a mean is raised
        by the assumed factor (0.75 V + 5.6)/(0.75 V + 3.8), where V is the speed in m/s.

    Returns
    -------
    holoviews.Overlay
        With speeds in m/s, and streamwise intensities in per cent.
    """
    curves = compare_with_frandsen(simulation, m, ambient)
    for note in filter(is_warning, curves.remarks):
        warnings.warn(note, FarmRangeWarning, stacklevel=2)
    credit = [] if curves.other_model else [model_label(Scenario.preset("offshore").closure)]
    notes = [verbatim(curves.finding()), " ".join(curves.notes), *credit]
    return to_holoviews(CHART, speed_frame(curves), notes=notes, size=_SIZE)


def speed_frame(curves: SpeedCurves, span: tuple[float, float] | None = None) -> Frame:
    """Plot the effective turbulence against speed. `span` replaces the ends of the speed axis [m/s]."""
    speed = curves.speed
    low, high = span or (speed[[0, -1]] if speed.size > 1 else speed * [0.9, 1.1])
    own = replace(STYLES["coupled"], label=curves.other_model) if curves.other_model else STYLES["coupled"]
    lines = [
        Curve(speed, 100 * curves.model, own, "model", dot_size=5),
        Curve(speed, 100 * curves.frandsen, FRANDSEN, "frandsen", dot_size=5),
        Curve(speed, 100 * curves.ambient, _AMBIENT, "ambient"),
    ]
    rows = {"x": (_SPEED, speed), **readings_of(lines, speed)}
    along, limits = np.linspace(low, high, 100), []
    for index, (name, i_ref) in enumerate(CLASSES.items()):
        limits.append(Curve(along, 100 * normal_quantile(i_ref, along), _LIMIT))
        rows[f"limit{index}"] = verbatim(f"Class {name}"), 100 * normal_quantile(i_ref, speed)
    ends = [100 * float(normal_quantile(i_ref, high)) for i_ref in CLASSES.values()]
    shown = np.concatenate([ends, *(line.y for line in lines)])
    bottom, top = max(2 * np.floor(shown.min() / 2 - 0.5), 0), 2 * np.ceil(shown.max() / 2 + 1)
    margin = _ROOM_FOR_NAMES * (high - low)
    frame = curves_frame(
        "Effective turbulence of the worst turbine, against wind speed",
        Axis(low, high + margin, _SPEED),
        Axis(bottom, top, f"I_eff [%], m = {curves.wohler:g}"),
        lines,
        guides=limits,
        stretches=[(start, end, _UNTESTED) for start, end in _untested_spans(curves)],
        readings=rows,
    )
    names = [
        Label(high + 0.15 * margin, end, name, "left", "middle", styles.GREY)
        for name, end in zip(CLASSES, ends, strict=True)
    ]
    return replace(frame, labels=names)


def _untested_spans(curves: SpeedCurves) -> list[Array]:
    """Return the ends [m/s] of each run of untested speeds, which reaches halfway to the tested ones."""
    speed = curves.speed
    ends = speed[[0, -1]] if speed.size > 1 else speed * [0.9, 1.1]
    edges = np.concatenate([ends[:1], (speed[1:] + speed[:-1]) / 2, ends[1:]])
    return [edges[[first, last + 1]] for first, last in runs_of(curves.untested)]
