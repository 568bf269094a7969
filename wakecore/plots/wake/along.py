"""Along x: the largest turbulence across the wake, and the solver's four inputs."""

from dataclasses import replace
from functools import partial

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.layers import Boxes, Columns, Dots, Paths, Readings, separated, within
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.wake.scene import Scene
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import marked_parameters

PEAK_CHART = Chart(
    (Boxes("stretches"), Paths("curves"), Dots("measured", styles.MEASURED), Readings("readings")),
    hover="readings",
    hover_mode="vline",
)
INPUTS_CHART = replace(
    PEAK_CHART, layers=(Boxes("stretches"), Paths("curves"), Readings("readings")), zoom="width"
)

_LANE = 0.72  # the height of an input's scale, in its own share of the figure
# From the bottom up: each input's symbol, its powers of length and speed, and the parameters that set it.
_INPUTS = {
    "psi": ("Ψ", 2, 0, {"psi_intercept", "psi_slope", "c"}),
    "nu_t": ("ν_t", 1, 1, {"nu_plateau", "x_plateau"}),
    "sigma": ("σ", 1, 0, {"sigma_growth", "sigma0"}),
    "amplitude": ("C", 0, 1, set()),
}
_IN_WORDS = {"psi": "Lifetime", "nu_t": "Mixing", "sigma": "Width", "amplitude": "Depth"}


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
    top = 1.04 * scene.top(
        "peak", units.turbulence, meant | {name: curves[name] for name in scene.own_cases}, dots
    )
    readings = {
        name: np.interp(x[MODEL], x[name], curves[name], left=np.nan, right=np.nan) for name in curves
    }
    paths = [(x[name] * length, curves[name], case.style) for name, case in reversed(scene.cases.items())]
    return Frame(
        "Peak across the wake",
        scene.x_axis(),
        Axis(0, top, units.turbulence.label),
        _with_marks(scene, top, paths)
        | {
            "measured": Dots.columns(stations * length, dots),
            "readings": Readings.columns(x[MODEL] * length, np.minimum(curves[MODEL], top), **readings),
        },
        legend=[
            *scene.legend(curves, top),
            *[styles.MEASURED] * bool(np.isfinite(dots).any()),
            *_shaded(scene),
        ],
        tooltip={"x": units.x.label} | scene.tooltip(),
    )


def inputs_frame(scene: Scene) -> Frame:
    units, x_axis, length = scene.units, scene.x_axis(), scene.units.x.factor
    measures = {
        name: units.measure(symbol, lengths=m, speeds=n) for name, (symbol, m, n, _) in _INPUTS.items()
    }
    factors = np.array([[measure.factor] for measure in measures.values()])
    inputs = {name: case.result.inputs() for name, case in scene.own_cases.items()}
    values = {name: factors * [found[key] for key in measures] for name, found in inputs.items()}
    tops = np.array(
        [
            scene.scales.end(f"{measure.label} {measure.factor:g}", partial(round_above, *lane))
            for measure, *lane in zip(measures.values(), *values.values(), strict=True)
        ]
    )
    zeros, paths, legend = np.arange(len(measures)), [], []
    for name, case in scene.own_cases.items():
        heights = _LANE * values[name] / tops[:, None]
        lanes = [within(lane, case.result.x * length, 0, 1) for lane in heights]
        across = separated(zero + lane for zero, (lane, _) in zip(zeros, lanes, strict=True))
        paths.append((separated(x for _, x in lanes), across, case.style))
        legend.append(styles.off_scale(case.style) if (heights > 1).any() else case.style)
    paths.append(
        (separated([x_axis[:2]] * zeros.size), separated([zero] * 2 for zero in zeros), styles.GUIDE)
    )

    assumed = set(marked_parameters(scene.scenario, "assumed"))
    labels = {
        name: measures[name].label + "*" * bool(assumed & setters) for name, (*_, setters) in _INPUTS.items()
    }
    ticks = {float(zero + _LANE): number(top) for zero, top in zip(zeros, tops, strict=True)} | {0.0: "0"}
    x, readings = scene.result.x * length, dict(zip(measures, values[MODEL], strict=True))
    return Frame(
        "Inputs" + " (* assumed)" * ("*" in "".join(labels.values()))
        if _by_hand(scene)
        else "Predicted inputs",
        x_axis,
        Axis(0, zeros.size, tuple(f"{_IN_WORDS[name]}\n{label}" for name, label in labels.items()), ticks),
        _with_marks(scene, zeros.size, paths[::-1])
        | {"readings": Readings.columns(x, np.full(x.size, zeros.size / 2), **readings)},
        legend=legend + _shaded(scene),
        tooltip={"x": units.x.label} | dict(reversed(labels.items())),
    )


def _by_hand(scene: Scene) -> bool:
    return scene.scenario.closure == "prescribed"


def _shaded(scene: Scene) -> list[Style]:
    return list(dict.fromkeys(style for *_, style in scene.stretches))


def _with_marks(scene: Scene, top: float, paths: list) -> dict[str, Columns]:
    length = scene.units.x.factor
    stretches = [(start * length, end * length, 0, top, style) for start, end, style in scene.stretches]
    station = ([scene.station * length] * 2, [0, top], styles.STATION)
    return {"stretches": Boxes.columns(stretches), "curves": Paths.columns([station, *paths])}
