"""The power and the turbulence at each turbine of a farm, with a line through each row."""

from dataclasses import replace

import numpy as np

from wakecore._arrays import Array
from wakecore.farm.snapshot import SolvedFarm
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    join_with_gaps,
)
from wakecore.plots.farm.styles import AMBIENT, STYLES

CHART = Chart(("dots", "curves", "readings"), zoom="width")  # in front, the dots would hide the lines
_MOST_DOTS = 24  # in a larger farm, a model's own dots would merge
_MOST_LARGE_DOTS = 50  # and in a still larger one, so would the measured dots at their full size


def power_frame(farm: SolvedFarm) -> Frame:
    curves = _model_curves(farm, farm.power)
    if farm.measured is not None and farm.has_measurements:
        style = replace(styles.MEASURED, width=6 if farm.measured.size <= _MOST_LARGE_DOTS else 3.5)
        curves.append(Curve(curves[0].x, _by_row(farm, 100 * farm.measured), style, "measured"))
    title = "Power, relative to a lone turbine"
    return curves_frame(title, _turbine_axis(farm), Axis(0, 105, "Power [%]"), curves)


def intensity_frame(farm: SolvedFarm) -> Frame:
    top = round_above(*(105 * values for values in farm.intensity.values()))
    return curves_frame(
        "Streamwise turbulence at each rotor",
        _turbine_axis(farm),
        Axis(0, top, "Intensity I [%]"),
        _model_curves(farm, farm.intensity),
        horizontal=[(100 * farm.case.ambient, AMBIENT)],
    )


def _by_row(farm: SolvedFarm, values: Array) -> Array:
    """Return the turbines' values, with a gap between one row and the next."""
    return join_with_gaps(np.split(values, farm.case.line_starts[1:]))[:-1]


def _model_curves(farm: SolvedFarm, fractions: dict[str, Array]) -> list[Curve]:
    numbers = _by_row(farm, np.arange(1.0, farm.positions.shape[1] + 1))
    dot_size = 6 if farm.positions.shape[1] <= _MOST_DOTS else 0
    return [
        Curve(numbers, _by_row(farm, 100 * fractions[model]), style, model, dot_size)
        for model, style in STYLES.items()
    ]


def _turbine_axis(farm: SolvedFarm) -> Axis:
    count, starts = farm.positions.shape[1], farm.case.line_starts
    if len(starts) == 1:
        ticked, label = list(range(count)), "Turbine, from the west"
    else:
        ticked, label = starts, "Turbine, row by row"
    return Axis(0.5, count + 0.5, label, {index + 1: str(index + 1) for index in ticked})
