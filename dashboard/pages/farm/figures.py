"""The Farm page's plots: the map, each turbine's values, and the whole farm against its spacing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wakecore import Scenario
from wakecore.farm.cases import COMPARED, SPACINGS, SolvedFarm, SpacingPoint
from wakecore.farm.scoring import FARM_MODELS
from wakecore.plots.core import styles
from wakecore.plots.core.captions import own_style
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Dots, Image, Labels, Line, Paths, Readings, separated
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style

_OWN, _RIVAL = COMPARED
STYLES = {
    _OWN: own_style(Scenario(closure="coupled")),
    _RIVAL: replace(styles.MODELS["crespo"], label=FARM_MODELS[_RIVAL].label),
}
_SHORT = {_OWN: "This model", _RIVAL: "Niayifar"}
_ROTOR = Style("Turbine", styles.ON_MAP, width=3)
_ARROW = Style("Wind", styles.ON_MAP, width=1.5)
_AMBIENT = replace(styles.GUIDE, label="Ambient", width=1.5)
_CHOSEN = replace(styles.STATION, label="This farm")
_POWER, _INTENSITY = "Power [%]", "Intensity I [%]"
_SPACING = Axis(SPACINGS[0], SPACINGS[-1], "Spacing s [D]")

MAP = Chart(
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
TURBINES = Chart(
    (
        Line("ambient", _AMBIENT),
        Paths("curves"),
        *(Dots(model, replace(STYLES[model], label="", width=4)) for model in reversed(COMPARED)),
        Dots("measured", replace(styles.MEASURED, width=6)),
        Readings("readings"),
    ),
    hover="readings",
    hover_mode="vline",
    zoom="width",
)
SPACING = Chart(
    (Line("ambient", _AMBIENT), Line("chosen", _CHOSEN), Paths("curves"), Readings("readings")),
    hover="readings",
    hover_mode="vline",
)


def map_frame(farm: SolvedFarm, shown: str) -> Frame:
    east, north, speed, intensity = farm.map
    if shown == "speed":
        title, values = "Wind speed", speed
        colours = Colours(f"{styles.DEFICIT_COLOURS}_r", 0.3 * farm.case.speed, farm.case.speed, "U [m/s]")
        colours = colours._replace(low=min(colours.low, np.floor(speed.min())))
    else:
        title, values = "Streamwise turbulence", 100 * intensity
        colours = Colours(styles.TURBULENCE_COLOURS, 100 * farm.case.ambient, round_above(values), "I [%]")

    angle = np.radians(farm.case.direction)
    downwind, across = -np.array([np.sin(angle), np.cos(angle)]), np.array([np.cos(angle), -np.sin(angle)])
    rotors = farm.places[..., None] + across[:, None, None] * np.array([-0.5, 0.5])
    # The arrow is drawn as the eye sees the map, which is wider than it is high.
    corner, size = np.array([east[0], north[0]]), np.array([np.ptp(east), np.ptp(north)])
    strokes = np.array(
        [-downwind, downwind, 0.4 * downwind + 0.35 * across, downwind, 0.4 * downwind - 0.35 * across]
    )
    arrow = corner + size * ([0.05, 0.94] + strokes * [0.03, 0.045])
    starts = _line_starts(farm)[:-1]
    names = [
        (x - 0.012 * size[0], y, str(start + 1))
        for start, (x, y) in zip(starts, farm.places.T[starts], strict=True)
    ]
    return Frame(
        f"{title} at hub height",
        Axis(east[0], east[-1], "East [D]"),
        Axis(north[0], north[-1], "North [D]" + ", stretched" * (starts.size == 1)),
        {
            "field": Image.columns(east, north, values),
            "rotors": Line.columns(*map(separated, rotors)),
            "wind": Line.columns(*arrow.T),
            "names": Labels.columns(names),
            "wind_name": Labels.columns([(east[0] + 0.1 * size[0], north[0] + 0.94 * size[1], "wind")]),
        },
        tooltip={"$x": "East [D]", "$y": "North [D]", "image": colours.label},
        colours=colours,
    )


def power_frame(farm: SolvedFarm) -> Frame:
    frame = _turbine_frame(
        farm, "Power of each turbine, in % of a lone one’s", farm.power, Axis(0, 105, _POWER)
    )
    if farm.measured is None or np.isnan(farm.measured).all():
        return frame
    numbers, measured = np.arange(1, farm.measured.size + 1), 100 * farm.measured
    data = {
        **frame.data,
        "measured": Dots.columns(numbers, measured),
        "readings": frame.data["readings"] | {"measured": measured},
    }
    legend, tooltip = [*frame.legend, styles.MEASURED], {**frame.tooltip, "measured": "Measured [%]"}
    return replace(frame, data=data, legend=legend, tooltip=tooltip)


def intensity_frame(farm: SolvedFarm) -> Frame:
    axis = Axis(0, round_above(*(105 * values for values in farm.intensity.values())), _INTENSITY)
    return _with_ambient(
        _turbine_frame(farm, "Streamwise turbulence at each turbine", farm.intensity, axis), farm
    )


def spacing_power_frame(farm: SolvedFarm, points: Sequence[SpacingPoint]) -> Frame:
    curves = {}
    for model, style in STYLES.items():
        label, spacings = _SHORT[model], _column(points, model, "spacing")
        every, this = (
            100 * _column(points, model, name) for name in ("power_in_all_winds", "power_in_this_wind")
        )
        curves[replace(style, label=f"{label}, from {farm.case.direction:g}°")] = spacings, this
        curves[replace(style, label=f"{label}, all winds", width=1)] = spacings, every
    return _spacing_frame(farm, "Mean power against spacing", curves, Axis(0, 105, _POWER))


def spacing_fatigue_frame(farm: SolvedFarm, points: Sequence[SpacingPoint], wohler: float) -> Frame:
    curves = {
        style: (_column(points, model, "spacing"), 100 * _column(points, model, "effective_turbulence"))
        for model, style in STYLES.items()
    }
    top = round_above(150 * farm.case.ambient, *(1.05 * values for _, values in curves.values()))
    axis = Axis(0, top, f"I_eff [%], m = {wohler:g}")
    return _with_ambient(
        _spacing_frame(farm, "Effective turbulence of the worst turbine", curves, axis), farm
    )


def _line_starts(farm: SolvedFarm) -> np.ndarray:
    return np.cumsum([0, *map(len, farm.case.lines)])


def _turbine_frame(farm: SolvedFarm, title: str, values: dict[str, np.ndarray], axis: Axis) -> Frame:
    starts = _line_starts(farm)
    numbers, percent = np.arange(1, starts[-1] + 1), {model: 100 * values[model] for model in COMPARED}

    def by_line(column: np.ndarray) -> np.ndarray:
        return separated(np.split(column, starts[1:-1]))

    curves = [(by_line(numbers), by_line(percent[model]), STYLES[model]) for model in reversed(COMPARED)]
    ticked, label = (
        (numbers, "Turbine, from the west") if starts.size == 2 else (starts[:-1] + 1, "Turbine, row by row")
    )
    return Frame(
        title,
        Axis(0.5, numbers[-1] + 0.5, label, {int(number): str(number) for number in ticked}),
        axis,
        {model: Dots.columns(numbers, percent[model]) for model in COMPARED}
        | {
            "curves": Paths.columns(curves),
            "readings": Readings.columns(numbers, percent["coupled"], **percent),
        },
        legend=list(STYLES.values()),
        tooltip={"x": "Turbine"} | {model: f"{_SHORT[model]} [%]" for model in COMPARED},
    )


def _column(points: Sequence[SpacingPoint], model: str, name: str) -> np.ndarray:
    return np.array([getattr(point, name) for point in points if point.model == model])


def _spacing_frame(
    farm: SolvedFarm, title: str, curves: dict[Style, tuple[np.ndarray, np.ndarray]], axis: Axis
) -> Frame:
    spacings = next(iter(curves.values()))[0]
    readings = {f"curve{index}": values for index, (_, values) in enumerate(curves.values())}
    return Frame(
        title,
        _SPACING,
        axis,
        {
            "chosen": Line.columns([farm.spacing] * 2, axis[:2]),
            "curves": Paths.columns([(*curve, style) for style, curve in reversed(curves.items())]),
            "readings": Readings.columns(spacings, readings["curve0"], **readings),
        },
        legend=[*curves, _CHOSEN],
        tooltip={"x": "Spacing [D]"}
        | {name: f"{style.label} [%]" for name, style in zip(readings, curves, strict=True)},
    )


def _with_ambient(frame: Frame, farm: SolvedFarm) -> Frame:
    level = Line.columns(frame.x[:2], [100 * farm.case.ambient] * 2)
    return replace(frame, data={**frame.data, "ambient": level}, legend=[*frame.legend, _AMBIENT])
