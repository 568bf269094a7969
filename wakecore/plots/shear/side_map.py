"""The map from the side: k_w(x, z) through the hub, with the inflow, the ground and both turbines."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import maps, styles
from wakecore.plots.core.chart import Axis, Colours, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    Label,
    box,
    joined,
)
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.top_map import map_key, map_name
from wakecore.results.models import ROTOR_RADIUS

CHART = replace(maps.MAP_CHART, gutter=True)
TOWER = Style("", ON_MAP, width=1.5, alpha=0.75)

_WIND = Style("", ON_MAP, width=1.2, alpha=0.85)
_HEIGHTS = 141
_UPSTREAM = 0.13  # the room for the inflow's profile, as a fraction of the wake's length
_HUB_ARROW = 0.56  # the length of the arrow for U0, as a fraction of that room
_ARROWS = 7
_BELOW_GROUND = 0.055  # the depth of the labels on the ground, as a fraction of the height shown
_NACELLE = 0.007  # a fraction of the length shown


def map_frame(scene: SideScene) -> Frame:
    units, x, ground = scene.units, scene.result.x, -scene.sheared.hub_height
    z, length = np.linspace(ground, scene.radius, _HEIGHTS), units.x.factor
    values = scene.centre_plane(scene.case_of(scene.mapped), x, z)
    if scene.subtracted:
        values = values - scene.centre_plane(scene.case_of(scene.subtracted), x, z)
    top = scene.scales.end(map_key(scene, "side"), lambda: round_above(values))

    room, z_axis = _UPSTREAM * (x[-1] - x[0]) * length, scene.z_axis()
    x_axis = scene.x_axis()._replace(low=x[0] * length - room)
    soil = box(x_axis.low, x_axis.high, 10 * z_axis.low, ground * length, styles.GROUND)
    height, left = z_axis.high - 0.02 * (z_axis.high - z_axis.low), x_axis.low + 0.08 * room
    in_soil = ground * length - _BELOW_GROUND * (z_axis.high - z_axis.low)
    labels = [
        *maps.turbine_names(x_axis, scene.station * length, height),
        Label(left, in_soil, "wind →", "left", "middle"),
        Label(x_axis.high - 0.05 * room, in_soil, "ground", "right", "middle"),
    ]
    if maps.is_off_scale(values, top):
        labels.append(Label(x_axis.high - 0.05 * room, height, f"\n{maps.OFF_SCALE}", "right"))
    marks = [*_turbines(scene, x_axis), *_inflow(scene, left, _HUB_ARROW * room, z_axis), soil]
    image = Image(x * length, z * length, values)
    colours = Colours(styles.SIGNED_COLOURS, -top, top, units.turbulence.label)
    return Frame(f"{map_name(scene)}, from the side", x_axis, z_axis, marks, labels, image, colours)


def _turbines(scene: SideScene, x_axis: Axis) -> list[Curve]:
    """Return each turbine's rotor, its nacelle and tower, and the line that leads to its name."""
    length, nacelle = scene.units.x.factor, _NACELLE * (x_axis.high - x_axis.low)
    tip, ground = ROTOR_RADIUS * length, -scene.sheared.hub_height * length
    paths = []
    for at, style in ((0.0, maps.ROTOR), (scene.station * length, maps.NEXT_ROTOR)):
        paths += [
            maps.rotor(at, style, length),
            Curve([at, at + nacelle, at + nacelle], [0, 0, ground], TOWER),
            Curve([at, at], [tip, scene.radius * length], maps.STATION),
        ]
    return paths


def _inflow(scene: SideScene, left: float, hub_arrow: float, z_axis: Axis) -> list[Curve]:
    """Return the inflow's profile, with arrows from x = `left`. That of U0 has the length `hub_arrow`."""
    length, ground = scene.units.x.factor, -scene.sheared.hub_height
    shown = z_axis.high - z_axis.low
    highest = (z_axis.high - 0.05 * shown) / length
    z = ground + (highest - ground) * np.linspace(0, 1, 41) ** 2
    at = ground + (highest - ground) * np.linspace(0.08, 1, _ARROWS)
    ends, head = left + hub_arrow * scene.sheared.inflow(at), 0.1 * hub_arrow
    arrows_x = [[left, end, end - head, end, end - head] for end in ends]
    arrows_z = at[:, None] * length + 0.017 * shown * np.array([0, 0, 1, 0, -1])
    profile = Curve(left + hub_arrow * scene.sheared.inflow(z), z * length, _WIND)
    return [profile, joined(zip(arrows_x, arrows_z, strict=True), _WIND)]
