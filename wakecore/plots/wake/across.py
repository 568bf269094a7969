"""Radial profiles: the deficit and the turbulence at a row of stations, and k_w at the chosen station."""

from dataclasses import replace
from typing import Any

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.curves import curves_frame, readings_of
from wakecore.plots.core.row import Points, row_frame
from wakecore.plots.core.scales import round_above, scale_key
from wakecore.plots.core.shapes import (
    Curve,
    mirrored,
)
from wakecore.plots.core.units import Measure
from wakecore.plots.wake.scene import Scene
from wakecore.results.models import MODEL, ROTOR_RADIUS
from wakecore.results.validity import is_validated

STATION_CHART = Chart(radial="x")
_DOTS = replace(styles.MEASURED, width=3.5)
_ROW_RADII, _STATION_RADII = 61, 101


def deficit_frame(scene: Scene) -> Frame:
    x, r, measure = scene.row_stations, scene.radii(_ROW_RADII), scene.units.deficit
    curves = {name: case.result.deficit_at(x, r) * measure.factor for name, case in scene.own_cases.items()}
    points = _measured(scene, x, "deficit")
    key = scale_key("row.dU", measure.factor)
    top = scene.scales.end(key, lambda: round_above(*curves.values(), points.values))
    return _row(scene, "Velocity deficit", measure, r, curves, points=points, top=top)


def turbulence_frame(scene: Scene) -> Frame:
    x, r, measure = scene.row_stations, scene.radii(_ROW_RADII), scene.units.turbulence
    curves, points = _turbulence(scene, x, r), _measured(scene, x, "kw")
    top = scene.top("row", curves, points.values)
    root = scene.takes_root("row", curves[MODEL], top)
    return _row(scene, "Wake-added turbulence", measure, r, curves, points=points, top=top, root=root)


def station_frame(scene: Scene) -> Frame:
    units, x, radii = scene.units, np.array([scene.station]), scene.radii(_STATION_RADII)
    curves = {name: mirrored(values[0]) for name, values in _turbulence(scene, x, radii).items()}
    r, points = mirrored(radii, -1) * units.r.factor, _measured(scene, x, "kw")
    bottom, top = points.values.min(initial=0), 1.04 * scene.top("station", curves, points.values)
    lines = [Curve(r, values, scene.cases[name].style, name) for name, values in curves.items()]
    remark = "" if is_validated(scene.station) else " (not tested)"
    return curves_frame(
        f"Across the wake at x = {units.x.text(scene.station, 4)}{remark}",
        scene.r_axis(),
        units.turbulence.axis(bottom, top),
        [*lines, Curve(points.r, points.values, _DOTS)],
        vertical=[(side * ROTOR_RADIUS * units.r.factor, styles.BLADE_TIPS) for side in (-1, 1)],
        readings={"r": (units.r.label, np.abs(r)), **readings_of(lines, r)},
    )


def _turbulence(scene: Scene, x: np.ndarray, r: np.ndarray) -> dict[str, np.ndarray]:
    return {
        name: scene.turbulence(case.result.kw_of(case.model, x, r), case)
        for name, case in scene.cases.items()
    }


def _measured(scene: Scene, stations: np.ndarray, quantity: str) -> Points:
    """Return the measured points at these stations, in the units shown and mirrored about the axis."""
    points = scene.points_at(stations, quantity, scene.units.deficit.factor)
    r = np.append(points.r, -points.r)
    return points._replace(station=np.tile(points.station, 2), r=r, values=np.tile(points.values, 2))


def _row(
    scene: Scene, title: str, measure: Measure, r: np.ndarray, curves: dict[str, np.ndarray], **more: Any
) -> Frame:
    return row_frame(
        title,
        measure.label,
        scene.row_stations,
        mirrored(r, -1) * scene.units.r.factor,
        {name: (mirrored(values), scene.cases[name].style) for name, values in curves.items()},
        r_axis=scene.r_axis(),
        units=scene.units,
        **more,
    )
