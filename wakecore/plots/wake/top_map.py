"""The map over (x, r), with the two turbines, the wind's direction and the model's range of x."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import maps, styles
from wakecore.plots.core.captions import OWN_MODEL
from wakecore.plots.core.chart import Colours, Frame
from wakecore.plots.core.scales import round_above, scale_key
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    Label,
    box,
    mirrored,
)
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import Measure
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL, MODELS, ROTOR_RADIUS
from wakecore.results.validity import VALIDATED
from wakecore.scenario import kind_of

CHART = replace(maps.MAP_CHART, radial="y", gutter=True)
_LIMIT = Style("", ON_MAP, (1, 4), width=1, alpha=0.7)
_STRIP = 0.07  # the height of the coloured strips along the bottom, as a fraction of the radius shown


def map_frame(scene: Scene) -> Frame:
    result, x_axis, r_axis, length = scene.result, scene.x_axis(), scene.r_axis(), scene.units.x.factor
    r = result.r[::2]  # mirrored, these radii are finer than the screen
    title, values, measure, colours = _field(scene, r)
    key = scale_key("map.dU", measure.factor) if scene.mapped == "deficit" else map_key(scene, "map")
    top = scene.scales.end(key, lambda: round_above(values))

    station, edge = scene.station * length, scene.radius * length
    marks = [
        maps.rotor(0, maps.ROTOR, length),
        maps.rotor(station, maps.NEXT_ROTOR, length),
        Curve([0, 0], [ROTOR_RADIUS * length, edge], maps.STATION),
        Curve([station] * 2, [-edge / 2, edge], maps.STATION),
        *(Curve([limit * length] * 2, [-edge, edge], _LIMIT) for limit in VALIDATED),
    ]
    marks += [
        box(start * length, end * length, r_axis.low, (1 - _STRIP) * r_axis.low, replace(style, alpha=0.9))
        for start, end, style in scene.stretches
        if style != styles.NOT_VALIDATED
    ]
    gap, low = maps.LABEL_GAP * (x_axis.high - x_axis.low), (0.99 - _STRIP) * r_axis.low
    remark = "meant for x = {:g} to {:g} D".format(*VALIDATED)
    if maps.is_off_scale(values, top):
        remark = f"{maps.OFF_SCALE}\n{remark}"
    labels = [
        *maps.turbine_names(x_axis, station, 0.96 * r_axis.high),
        Label(x_axis.low + 2 * gap, low, "wind →", "left", "bottom"),
        Label(x_axis.high - gap, low, remark, "right", "bottom"),
    ]
    image = Image(result.x * length, mirrored(r, -1) * length, mirrored(values))
    scale = Colours(colours, -top if scene.subtracted else 0, top, measure.label)
    return Frame(title, x_axis, r_axis, marks, labels, image, scale)


def map_name(scene: Scene) -> str:
    """Say what a map of turbulence shows, for its title."""
    if scene.subtracted in MODELS:
        return f"This model minus {MODELS[scene.subtracted].label}"
    if scene.subtracted:
        return f"This model minus {scene.subtracted.replace('pin', 'pin ')}"
    return "Turbulence map" if scene.mapped == MODEL else f"Turbulence of {MODELS[scene.mapped].label}"


def map_key(scene: Scene, chart: str) -> str:
    """Return the key of the colour scale of a map of turbulence."""
    return scene.turbulence_key(".".join(filter(None, [chart, scene.mapped, scene.subtracted])))


def _field(scene: Scene, r: np.ndarray) -> tuple[str, np.ndarray, Measure, str]:
    """Return the map's title, its values, their Measure and the name of its colour map."""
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
