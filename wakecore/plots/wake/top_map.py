"""The map over (x, r), with the two turbines, the wind's direction and the model's range of x."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.captions import OWN_MODEL
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Boxes, Callouts, Columns, Image, Paths, mirrored
from wakecore.plots.core.scales import round_above, scale_key
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import Measure
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL, MODELS, ROTOR_RADIUS
from wakecore.results.validity import VALIDATED
from wakecore.scenario import kind_of

MAP_CHART = Chart(
    (Image("field"), Boxes("stretches"), Paths("marks"), Callouts("labels", colour=ON_MAP)),
    hover="field",
    radial="y",
    dark=True,
    gutter=True,
)

ROTOR = Style("", ON_MAP, width=4)
SECOND_ROTOR = Style("", ON_MAP, width=3)
LEADER = Style("", ON_MAP, styles.STATION.dash, width=1.2)
_LIMIT = Style("", ON_MAP, (1, 4), width=1, alpha=0.7)
_STRIP = 0.07  # a fraction of the radius shown
_GAP = 0.006  # between a line and its label, as a fraction of the length shown
# Within this fraction of the length shown, the two turbines' labels would overlap on a phone.
_CROWDED = 0.24


def map_frame(scene: Scene) -> Frame:
    units, result, x_axis, r_axis = scene.units, scene.result, scene.x_axis(), scene.r_axis()
    r, length = result.r[::2], units.x.factor  # mirrored, these radii are finer than the screen
    title, values, measure, colours = _field(scene, r)
    key = scale_key("map.dU", measure.factor) if scene.mapped == "deficit" else map_key(scene, "map")
    top = scene.scales.end(key, lambda: round_above(values))
    strips = [
        (start * length, end * length, r_axis.low, (1 - _STRIP) * r_axis.low, replace(style, alpha=0.9))
        for start, end, style in scene.stretches
        if style != styles.NOT_VALIDATED
    ]
    return Frame(
        title,
        x_axis,
        r_axis,
        {
            "field": Image.columns(result.x * length, mirrored(r, -1) * length, mirrored(values)),
            "stretches": Boxes.columns(strips),
            "marks": _marks(scene),
            "labels": _labels(scene, saturated=np.abs(values).max() > 1.001 * top),
        },
        legend=list(dict.fromkeys(style for *_, style in strips)),
        tooltip={"$x": units.x.label, "$y": units.r.label, "image": measure.label},
        colours=Colours(colours, -top if scene.subtracted else 0, top, measure.label),
    )


def map_name(scene: Scene) -> str:
    """What a map of turbulence shows, for its title."""
    if scene.subtracted in MODELS:
        return f"This model minus {MODELS[scene.subtracted].label}"
    if scene.subtracted:
        return f"This model minus {scene.subtracted.replace('pin', 'pin ')}"
    return "Turbulence map" if scene.mapped == MODEL else f"Turbulence of {MODELS[scene.mapped].label}"


def map_key(scene: Scene, chart: str) -> str:
    """The key of the colour scale of a map of turbulence."""
    return scene.turbulence_key(".".join(filter(None, [chart, scene.mapped, scene.subtracted])))


def _field(scene: Scene, r: np.ndarray) -> tuple[str, np.ndarray, Measure, str]:
    """The map's title, its values, their Measure and the name of its colour map."""
    units, result = scene.units, scene.result
    whose = "" if scene.is_credited or kind_of(scene.scenario).from_paper else f" ({OWN_MODEL})"
    if scene.mapped == "deficit":
        deficit = result.deficit_at(result.x, r) * units.deficit.factor
        return f"Deficit map, from above{whose}", deficit, units.deficit, styles.DEFICIT_COLOURS

    def turbulence(case: Case) -> np.ndarray:
        return scene.turbulence(case.result.kw_of(case.model, result.x, r), case)

    title = f"{map_name(scene)}, from above{whose if scene.mapped == MODEL else ''}"
    values = turbulence(scene.case_of(scene.mapped))
    if scene.subtracted is None:
        return title, values, units.turbulence, styles.TURBULENCE_COLOURS
    difference = values - turbulence(scene.case_of(scene.subtracted))
    return title, difference, units.turbulence, styles.DIFFERENCE_COLOURS


def _marks(scene: Scene) -> Columns:
    length, sides = scene.units.x.factor, np.array([-1, 1])
    station, blades, across = (
        scene.station * length,
        sides * ROTOR_RADIUS * length,
        sides * scene.radius * length,
    )
    marks = [
        ([0, 0], blades, ROTOR),
        ([station] * 2, blades, SECOND_ROTOR),
        ([station] * 2, [0.5 * across[0], across[1]], LEADER),
        ([0, 0], [blades[1], across[1]], LEADER),
    ]
    return Paths.columns(marks + [([limit * length] * 2, across, _LIMIT) for limit in VALIDATED])


def turbine_names(x_axis: Axis, station: float, height: float) -> list[tuple]:
    """The callouts that name the two turbines. `station` and `height` are in the units shown."""
    first, last = x_axis[:2]
    gap = _GAP * (last - first)
    side = "left" if station < first + 0.6 * (last - first) else "right"
    name = "\nnext turbine" if abs(station) < _CROWDED * (last - first) else "next turbine"
    return [
        (gap, height, "turbine", "left", "top"),
        (station + (gap if side == "left" else -gap), height, name, side, "top"),
    ]


def _labels(scene: Scene, *, saturated: bool) -> Columns:
    x_axis, edge = scene.x_axis(), scene.r_axis().high
    first, last = x_axis[:2]
    gap, low = _GAP * (last - first), (_STRIP + 0.01 - 1) * edge
    tested = "meant for x = {:g} to {:g} D".format(*VALIDATED)
    return Callouts.columns(
        [
            *turbine_names(x_axis, scene.station * scene.units.x.factor, 0.96 * edge),
            (first + 2 * gap, low, "wind →", "left", "bottom"),
            (last - gap, low, f"colours off scale\n{tested}" if saturated else tested, "right", "bottom"),
        ]
    )
