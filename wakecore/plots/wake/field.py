"""The map over (x, r), with the two turbines, the wind's direction and the limits of validation."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.captions import OWN_MODEL
from wakecore.plots.core.chart import Chart, Colours, Frame
from wakecore.plots.core.layers import Boxes, Callouts, Columns, Image, Paths, mirrored
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import Measure
from wakecore.plots.wake.scene import Case, Scene
from wakecore.results.models import MODEL, ROTOR_RADIUS
from wakecore.results.validity import VALIDATED
from wakecore.scenario import kind_of

MAP_CHART = Chart(
    (Image("field"), Boxes("stretches"), Paths("marks"), Callouts("labels", colour=ON_MAP)),
    hover="field",
    radial="y",
    dark=True,
    gutter=True,
)

_ROTOR = Style("", ON_MAP, width=4)
_SECOND_ROTOR = Style("", ON_MAP, width=3)
_LEADER = Style("", ON_MAP, styles.STATION.dash, width=1.2)
_LIMIT = Style("", ON_MAP, (1, 4), width=1, alpha=0.7)
_STRIP = 0.07  # of the radius shown
_CROWDED = 0.24  # of the length shown: nearer to the rotor, the two turbines' names would meet on a phone


def map_frame(scene: Scene) -> Frame:
    units, result, x_axis, r_axis = scene.units, scene.result, scene.x_axis(), scene.r_axis()
    r, length = result.r[::2], units.x.factor  # mirrored, these radii are finer than the screen
    title, values, measure, colours = _field(scene, r)
    name = f"map {scene.mapped} {scene.subtracted} {measure.label} {measure.factor:g}"
    top = scene.scales.end(name, lambda: round_above(values))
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


def _field(scene: Scene, r: np.ndarray) -> tuple[str, np.ndarray, Measure, str]:
    """The map's title, its values, their Measure and the name of its colour map."""
    units, result = scene.units, scene.result
    whose = "" if kind_of(scene.scenario).from_paper else f" ({OWN_MODEL})"
    if scene.mapped == "deficit":
        deficit = result.deficit_at(result.x, r) * units.deficit.factor
        return f"Deficit map{whose}", deficit, units.deficit, styles.DEFICIT_COLOURS

    def turbulence(case: Case) -> np.ndarray:
        return scene.turbulence(case.result.kw_of(case.model, result.x, r), case)

    def case_of(name: str) -> Case:
        return scene.cases.get(name) or scene.cases[MODEL]._replace(model=name, style=styles.MODELS[name])

    case = case_of(scene.mapped)
    if scene.subtracted is None:
        whose = whose if case.model == MODEL else f", {case.style.label}"
        return f"Turbulence map{whose}", turbulence(case), units.turbulence, styles.TURBULENCE_COLOURS
    other = case_of(scene.subtracted)
    name = scene.subtracted.replace("pin", "pin ") if other.model == MODEL else other.style.label
    difference = turbulence(case) - turbulence(other)
    return f"{case.style.label} minus {name}", difference, units.turbulence, styles.DIFFERENCE_COLOURS


def _marks(scene: Scene) -> Columns:
    length, sides = scene.units.x.factor, np.array([-1, 1])
    station, blades, across = (
        scene.station * length,
        sides * ROTOR_RADIUS * length,
        sides * scene.radius * length,
    )
    marks = [
        ([0, 0], blades, _ROTOR),
        ([station] * 2, blades, _SECOND_ROTOR),
        ([station] * 2, [0.5 * across[0], across[1]], _LEADER),
        ([0, 0], [blades[1], across[1]], _LEADER),
    ]
    return Paths.columns(marks + [([limit * length] * 2, across, _LIMIT) for limit in VALIDATED])


def _labels(scene: Scene, *, saturated: bool) -> Columns:
    (first, last, *_), edge, length = scene.x_axis(), scene.r_axis().high, scene.units.x.factor
    gap, station = 0.006 * (last - first), scene.station * length
    high, low = 0.96 * edge, (_STRIP + 0.01 - 1) * edge
    side = "left" if station < first + 0.6 * (last - first) else "right"
    name = "\nnext turbine" if abs(station) < _CROWDED * (last - first) else "next turbine"
    tested = "{} {:g} D to {:g} D".format(
        "validated:" if kind_of(scene.scenario).from_paper else "meant for", *VALIDATED
    )
    return Callouts.columns(
        [
            (gap, high, "turbine", "left", "top"),
            (station + (gap if side == "left" else -gap), high, name, side, "top"),
            (first + 2 * gap, low, "wind →", "left", "bottom"),
            (last - gap, low, f"colours off scale\n{tested}" if saturated else tested, "right", "bottom"),
        ]
    )
