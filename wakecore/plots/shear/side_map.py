"""The map from the side: k_w(x, z) through the hub, with the inflow, the ground and both turbines."""

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Boxes, Callouts, Image, Paths, join_with_gaps
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.top_map import LEADER, ROTOR, SECOND_ROTOR, map_key, map_name, turbine_names
from wakecore.results.models import ROTOR_RADIUS

PLANE_CHART = Chart(
    (Image("field"), Boxes("ground"), Paths("marks"), Callouts("labels", colour=ON_MAP)),
    hover="field",
    dark=True,
    gutter=True,
)
TOWER = Style("", ON_MAP, width=1.5, alpha=0.75)

_WIND = Style("", ON_MAP, width=1.2, alpha=0.85)
_HEIGHTS = 141
_UPSTREAM = 0.13  # the room for the inflow's profile, as a fraction of the wake's length
_HUB_ARROW = 0.56  # the length of the arrow for U0, as a fraction of that room
_ARROWS = 7
_BELOW_GROUND = 0.055  # the depth of the labels on the ground, as a fraction of the height shown
_NACELLE = 0.007  # a fraction of the length shown


def plane_frame(scene: SideScene) -> Frame:
    units, x, ground = scene.units, scene.result.x, -scene.sheared.hub_height
    z, length = np.linspace(ground, scene.radius, _HEIGHTS), units.x.factor
    values = scene.centre_plane(scene.case_of(scene.mapped), x, z)
    if scene.subtracted:
        values = values - scene.centre_plane(scene.case_of(scene.subtracted), x, z)
    top = scene.scales.end(map_key(scene, "side"), lambda: round_above(values))

    room, z_axis = _UPSTREAM * (x[-1] - x[0]) * length, scene.z_axis()
    x_axis = scene.x_axis()._replace(low=x[0] * length - room)
    soil = (x_axis.low, x_axis.high, 10 * z_axis.low, ground * length, styles.GROUND)
    height, left = z_axis.high - 0.02 * (z_axis.high - z_axis.low), x_axis.low + 0.08 * room
    in_soil = ground * length - _BELOW_GROUND * (z_axis.high - z_axis.low)
    labels = [
        *turbine_names(x_axis, scene.station * length, height),
        (left, in_soil, "wind →", "left", "middle"),
        (x_axis.high - 0.05 * room, in_soil, "ground", "right", "middle"),
    ]
    if np.nanmax(np.abs(values)) > 1.001 * top:
        labels.append((x_axis.high - 0.05 * room, height, "\ncolours off scale", "right", "top"))
    return Frame(
        f"{map_name(scene)}, from the side",
        x_axis,
        z_axis,
        {
            "field": Image.columns(x * length, z * length, values),
            "ground": Boxes.columns([soil]),
            "marks": Paths.columns(
                [*_turbines(scene, x_axis), *_inflow(scene, left, _HUB_ARROW * room, z_axis)]
            ),
            "labels": Callouts.columns(labels),
        },
        tooltip={"$x": units.x.label, "$y": units.z.label, "image": units.turbulence.label},
        colours=Colours(styles.SIGNED_COLOURS, -top, top, units.turbulence.label),
    )


def _turbines(scene: SideScene, x_axis: Axis) -> list[tuple]:
    """Each turbine's rotor, its nacelle and tower, and the line that leads to its name."""
    length, nacelle = scene.units.x.factor, _NACELLE * (x_axis.high - x_axis.low)
    tip, ground = ROTOR_RADIUS * length, -scene.sheared.hub_height * length
    paths = []
    for at, style in ((0.0, ROTOR), (scene.station * length, SECOND_ROTOR)):
        paths += [
            ([at, at], [-tip, tip], style),
            ([at, at + nacelle, at + nacelle], [0, 0, ground], TOWER),
            ([at, at], [tip, scene.radius * length], LEADER),
        ]
    return paths


def _inflow(scene: SideScene, left: float, hub_arrow: float, z_axis: Axis) -> list[tuple]:
    """The inflow's profile, with arrows from x = `left`. The one for U0 has the length `hub_arrow`."""
    length, ground = scene.units.x.factor, -scene.sheared.hub_height
    shown = z_axis.high - z_axis.low
    highest = (z_axis.high - 0.05 * shown) / length
    z = ground + (highest - ground) * np.linspace(0, 1, 41) ** 2
    at = ground + (highest - ground) * np.linspace(0.08, 1, _ARROWS)
    ends, head = left + hub_arrow * scene.sheared.inflow(at), 0.1 * hub_arrow
    arrows_x = [[left, end, end - head, end, end - head] for end in ends]
    arrows_z = at[:, None] * length + 0.017 * shown * np.array([0, 0, 1, 0, -1])
    return [
        (left + hub_arrow * scene.sheared.inflow(z), z * length, _WIND),
        (join_with_gaps(arrows_x), join_with_gaps(arrows_z), _WIND),
    ]
