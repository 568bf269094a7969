"""Plots along x: the largest turbulence across the wake, and the solver's four inputs."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.curves import curves_frame
from wakecore.plots.core.scales import round_above, scale_key
from wakecore.plots.core.shapes import (
    Curve,
    Readings,
    Tooltip,
    clip_curve,
    joined,
)
from wakecore.plots.core.units import number
from wakecore.plots.wake.scene import Scene
from wakecore.results.error_band import BAND_LABEL
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import kind_of, marked_parameters

INPUTS_CHART = Chart(zoom="width")

_BAND_STATIONS = 46
_LANE = 0.72  # the height of an input's scale, in its own share of the figure
# From the bottom up: each input's name, symbol, powers of length and speed, and the parameters that set it.
_INPUTS = {
    "psi": ("Dissipation\nparameter", "Ψ", 2, 0, {"psi_intercept", "psi_slope", "c"}),
    "nu_t": ("Eddy viscosity", "ν_t", 1, 1, {"nu_plateau", "x_plateau"}),
    "sigma": ("Width", "σ", 1, 0, {"sigma_growth", "sigma0"}),
    "amplitude": ("Amplitude", "C", 0, 1, set()),
}


def peak_frame(scene: Scene) -> Frame:
    length, lines, to_fit = scene.units.x.factor, [], {}
    for name, case in scene.cases.items():
        x, values = case.result.x, scene.turbulence(case.result.max_across(case.model), case)
        lines.append(Curve(x * length, values, case.style, name))
        to_fit[name] = values if case.model == MODEL else values[x >= MODELS[case.model].meant_from]
    stations, highest = scene.measured_stations, np.empty(0)
    if (points := scene.points) is not None:
        highest = np.array([np.fmax.reduce(points.kw[points.x == station]) for station in stations])
    dots, band = scene.turbulence(highest), _error_band(scene)
    y_axis = scene.units.turbulence.axis(
        0, 1.04 * scene.top("peak", to_fit, dots, *(band[1:3] if band else ()))
    )
    curves = [*lines, Curve(stations * length, dots, styles.MEASURED)]
    return _frame_along_x("Peak across the wake", scene, y_axis, curves, band=band)


def _error_band(scene: Scene) -> tuple[np.ndarray, np.ndarray, np.ndarray, str] | None:
    """Return the error band of the predicted maximum, over the stations that the public wakes cover."""
    if not scene.band.known:
        return None
    x = np.linspace(scene.band.x[0], min(scene.band.x[1], scene.result.x[-1]), _BAND_STATIONS)
    predicted = scene.result.max_across(MODEL, x)
    low, high = (scene.turbulence(factor * predicted) for factor in scene.band.factors["max_kw"])
    return x * scene.units.x.factor, low, high, BAND_LABEL


def inputs_frame(scene: Scene) -> Frame:
    """Plot the four inputs in lanes, one above the other, each on a scale of its own."""
    length, assumed = scene.units.x.factor, set(marked_parameters(scene.scenario, "assumed"))
    inputs = {name: case.result.inputs() for name, case in scene.own_cases.items()}
    pieces: dict[str, list] = {name: [] for name in inputs}
    readings: Readings = {}
    off_scale, labels, ticks = set(), [], {0.0: "0"}
    for zero, (key, (words, symbol, lengths, speeds, setters)) in enumerate(_INPUTS.items()):
        measure = scene.units.measure(symbol, lengths=lengths, speeds=speeds)
        values = {name: measure.factor * found[key] for name, found in inputs.items()}
        top = scene.scales.end(scale_key(key, measure.factor), partial(round_above, *values.values()))
        for name, case in scene.own_cases.items():
            heights, x = clip_curve(_LANE * values[name] / top, case.result.x * length, 0, 1)
            pieces[name].append((x, zero + heights))
            if _LANE * values[name].max() > top:
                off_scale.add(name)
        label = measure.label + ("*" if assumed & setters else "")
        labels.append(f"{words}\n{label}")
        ticks[zero + _LANE] = number(top)
        readings = {key: (label, values[MODEL]), **readings}

    if kind_of(scene.scenario).predicts:
        title = "Predicted inputs of the equation"
    else:
        title = "Inputs of the equation" + (" (* assumed)" if "*" in "".join(labels) else "")
    curves = [
        joined(pieces[name], styles.off_scale(case.style) if name in off_scale else case.style)
        for name, case in scene.own_cases.items()
    ]
    zeros = [(zero, styles.GUIDE) for zero in range(len(labels))]
    frame = _frame_along_x(title, scene, Axis(0, len(labels), tuple(labels), ticks), curves, horizontal=zeros)
    x = scene.result.x * length
    readings = {"x": (scene.units.x.label, x), **readings}
    return replace(frame, tooltip=Tooltip(x, np.full(x.size, len(labels) / 2), readings))


def _frame_along_x(title: str, scene: Scene, y_axis: Axis, curves: list[Curve], **more: Any) -> Frame:
    """Lay out curves along x, mark the chosen station, and shade the scene's stretches."""
    length = scene.units.x.factor
    stretches = [(start * length, end * length, style) for start, end, style in scene.stretches]
    station = (scene.station * length, styles.STATION)
    return curves_frame(
        title, scene.x_axis(), y_axis, curves, vertical=[station], stretches=stretches, **more
    )
