"""Vertical profiles of the wind speed and the turbulence at a row of stations, through the hub."""

import math
from typing import Any

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.row import Profiles, row_frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.scene import Case
from wakecore.results.models import MODEL, ROTOR_RADIUS

ROUND = Style("Round wake", styles.GREEN, (4, 3), 1.5)

_INFLOW = Style("Inflow", styles.GREY, (2, 2), 1.3)
_LEAST_ROOM = 0.1  # the room that is always kept for a negative k_w, as a fraction of the scale's top


def speed_frame(scene: SideScene) -> Frame:
    x, z, measure, live = scene.row_stations, scene.heights, scene.units.speed, scene.sheared

    def speed(case: Case) -> np.ndarray:
        sheared = scene.sheared_of(case)
        found = sheared.speed(x, 0, np.maximum(z, -sheared.hub_height))[:, 0]
        return np.where(z > -sheared.hub_height, found * measure.factor, np.nan)

    curves = {name: (speed(case), case.style) for name, case in scene.own_cases.items()}
    # Adding this blanks what lies below the live case's ground, where a pin with a higher hub still has wind.
    blank = 0 * curves[MODEL][0]
    inflow = live.inflow(np.maximum(z, -live.hub_height))
    curves |= {
        "round": ((1 - scene.result.deficit_at(x, np.abs(z))) * measure.factor + blank, ROUND),
        "inflow": (inflow * measure.factor + blank, _INFLOW),
    }
    points = scene.points_at(x, "speed", measure.factor)
    fastest = max(np.nanmax(values) for values, _ in curves.values())
    fastest = points.values.max(initial=fastest) / measure.factor
    top = measure.factor * scene.scales.end("speed", lambda: math.ceil(10 * fastest) / 10)
    ticks = (measure.factor / 2, measure.factor)
    return _row(scene, "Wind speed", measure.label, curves, points=points, top=top, ticks=ticks)


def turbulence_frame(scene: SideScene) -> Frame:
    x, z = scene.row_stations, scene.heights
    values = {name: scene.centre_plane(case, x, z) for name, case in scene.cases.items()}
    round_wake = scene.turbulence(scene.result.kw_of(MODEL, x, np.abs(z)))
    round_wake = np.where(z > -scene.sheared.hub_height, round_wake, np.nan)

    points = scene.points_at(x, "kw")
    top = scene.top("vertical", values, round_wake, points.values)
    fitted = [points.values, *(values[name] for name in (scene.own_cases if scene.fit_own else values))]
    key = scene.turbulence_key("below.own" if scene.fit_own else "below")
    below = scene.scales.end(key, lambda: round_above(_LEAST_ROOM * top, *(np.fmin(it, 0) for it in fitted)))
    curves = {name: (values[name], case.style) for name, case in scene.cases.items()}
    curves = {MODEL: curves[MODEL], "round": (round_wake, ROUND)} | curves
    root = scene.takes_root("vertical", values[MODEL], top)
    label = scene.units.turbulence.label
    return _row(
        scene, "Wake-added turbulence", label, curves, points=points, top=top, bottom=-below, root=root
    )


def _row(scene: SideScene, title: str, label: str, curves: Profiles, **more: Any) -> Frame:
    length = scene.units.z.factor
    return row_frame(
        title,
        label,
        scene.row_stations,
        scene.heights * length,
        curves,
        r_axis=scene.z_axis(),
        units=scene.units,
        levels=[(side * ROTOR_RADIUS * length, styles.BLADE_TIPS) for side in (-1, 1)],
        ground=-scene.sheared.hub_height * length,
        **more,
    )
