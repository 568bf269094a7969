"""Plots along x: the largest turbulence across the wake, and the solver's four inputs."""

from functools import partial
from typing import Any

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Frame
from wakecore.plots.core.curves import Curve, Tooltip, curves_chart, curves_frame
from wakecore.plots.core.layers import clip_curve, join_with_gaps
from wakecore.plots.core.scales import round_above, scale_key
from wakecore.plots.core.units import number
from wakecore.plots.wake.scene import Scene
from wakecore.results.error_band import BAND_LABEL
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import kind_of, marked_parameters

PEAK_CHART = curves_chart(band=True)
INPUTS_CHART = curves_chart(zoom="width")

_BAND_STATIONS = 46
_LANE = 0.72  # the height of an input's scale, in its own share of the figure
# From the bottom up: each input's symbol, its powers of length and speed, and the parameters that set it.
_INPUTS = {
    "psi": ("Ψ", 2, 0, {"psi_intercept", "psi_slope", "c"}),
    "nu_t": ("ν_t", 1, 1, {"nu_plateau", "x_plateau"}),
    "sigma": ("σ", 1, 0, {"sigma_growth", "sigma0"}),
    "amplitude": ("C", 0, 1, set()),
}
_IN_WORDS = {
    "psi": "Dissipation\nparameter",
    "nu_t": "Eddy viscosity",
    "sigma": "Width",
    "amplitude": "Amplitude",
}


def peak_frame(scene: Scene) -> Frame:
    units, length = scene.units, scene.units.x.factor
    x = {name: case.result.x for name, case in scene.cases.items()}
    curves = {
        name: scene.turbulence(case.result.max_across(case.model), case) for name, case in scene.cases.items()
    }
    stations, highest = scene.measured_stations, np.empty(0)
    if (points := scene.points) is not None:
        highest = np.array([np.fmax.reduce(points.kw[points.x == station]) for station in stations])
    dots = scene.turbulence(highest)
    meant = {
        name: curves[name][x[name] >= MODELS[case.model].meant_from] for name, case in scene.cases.items()
    }
    band, fitted = _error_band(scene), meant | {name: curves[name] for name in scene.own_cases}
    top = 1.04 * scene.top("peak", fitted, dots, *(band[1:3] if band else ()))
    lines = [Curve(x[name] * length, curves[name], case.style, name) for name, case in scene.cases.items()]
    return _frame_along_x(
        "Peak across the wake",
        scene,
        Axis(0, top, units.turbulence.label, factor=units.turbulence.factor),
        [*lines, Curve(stations * length, dots, styles.MEASURED)],
        band=band,
    )


def _error_band(scene: Scene) -> tuple[np.ndarray, np.ndarray, np.ndarray, str] | None:
    """The error band around the predicted maximum, over the stations that the public wakes cover."""
    if not scene.band.known:
        return None
    x = np.linspace(scene.band.x[0], min(scene.band.x[1], scene.result.x[-1]), _BAND_STATIONS)
    predicted = scene.result.max_across(MODEL, x)
    low, high = (scene.turbulence(factor * predicted) for factor in scene.band.factors["max_kw"])
    return x * scene.units.x.factor, low, high, BAND_LABEL


def inputs_frame(scene: Scene) -> Frame:
    units, length = scene.units, scene.units.x.factor
    measures = {
        name: units.measure(symbol, lengths=m, speeds=n) for name, (symbol, m, n, _) in _INPUTS.items()
    }
    factors = np.array([[measure.factor] for measure in measures.values()])
    inputs = {name: case.result.inputs() for name, case in scene.own_cases.items()}
    values = {name: factors * [found[key] for key in measures] for name, found in inputs.items()}
    tops = np.array(
        [
            scene.scales.end(scale_key(name, measures[name].factor), partial(round_above, *lane))
            for name, *lane in zip(measures, *values.values(), strict=True)
        ]
    )
    zeros, lines = np.arange(len(measures)), []
    for name, case in scene.own_cases.items():
        heights = _LANE * values[name] / tops[:, None]
        lanes = [clip_curve(lane, case.result.x * length, 0, 1) for lane in heights]
        placed = join_with_gaps(zero + lane for zero, (lane, _) in zip(zeros, lanes, strict=True))
        style = styles.off_scale(case.style) if (heights > 1).any() else case.style
        lines.append(Curve(join_with_gaps(x for _, x in lanes), placed, style))

    assumed = set(marked_parameters(scene.scenario, "assumed"))
    labels = {
        name: measures[name].label + ("*" if assumed & setters else "")
        for name, (*_, setters) in _INPUTS.items()
    }
    if kind_of(scene.scenario).predicts:
        title = "Predicted inputs of the equation"
    else:
        title = "Inputs of the equation" + (" (* assumed)" if "*" in "".join(labels.values()) else "")
    ticks = {float(zero + _LANE): number(top) for zero, top in zip(zeros, tops, strict=True)} | {0.0: "0"}
    y_axis = Axis(
        0, zeros.size, tuple(f"{_IN_WORDS[name]}\n{label}" for name, label in labels.items()), ticks
    )
    readings = {name: (labels[name], lane) for name, lane in zip(measures, values[MODEL], strict=True)}
    return _frame_along_x(
        title,
        scene,
        y_axis,
        lines,
        horizontal=[(float(zero), styles.GUIDE) for zero in zeros],
        tooltip=Tooltip(scene.result.x * length, dict(reversed(readings.items()))),
    )


def _frame_along_x(title: str, scene: Scene, y_axis: Axis, curves: list[Curve], **more: Any) -> Frame:
    """Adds the chosen station, and shades the stretches where the model needs care."""
    length = scene.units.x.factor
    stretches = [(start * length, end * length, style) for start, end, style in scene.stretches]
    station = (scene.station * length, styles.STATION)
    return curves_frame(
        title, scene.x_axis(), y_axis, curves, vertical=[station], stretches=stretches, **more
    )
