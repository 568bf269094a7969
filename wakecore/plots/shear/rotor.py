"""The next rotor from the front: the turbulence that it meets, with the values at its two tips."""

from dataclasses import replace

import numpy as np

from wakecore.plots.core import maps, styles
from wakecore.plots.core.chart import Colours, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.shapes import (
    Curve,
    Image,
    Label,
    box,
    joined,
    mirrored,
)
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import signed_percent
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.shear.side_map import TOWER
from wakecore.results.models import ROTOR_RADIUS

CHART = replace(maps.MAP_WITH_DOTS, zoom=None, gutter=True, shape=1)

_REACH = 1.0  # [D]: how far the picture extends from the hub
_SIDEWAYS, _HEIGHTS = np.linspace(0, _REACH, 49), 97
_CIRCLE = ROTOR_RADIUS * np.exp(2j * np.pi * np.linspace(0, 1, 73))
_BLADES = ROTOR_RADIUS * np.exp(2j * np.pi * (0.25 + np.arange(3) / 3))
_BLADE = Style("", ON_MAP, width=2.5)
_PLATE = Style("", styles.MAP_GROUND, alpha=0.7, mark="patch")  # keeps a label legible on any colour
_PLATE_EDGE, _LABEL_HEIGHT = 0.74, 0.87  # [D] from the hub


def rotor_frame(scene: SideScene) -> Frame:
    units, sheared, length = scene.units, scene.sheared, scene.units.x.factor
    ground, reach = -sheared.hub_height, _REACH * length
    z = np.linspace(max(ground, -_REACH), _REACH, _HEIGHTS)
    values = mirrored(scene.turbulence(sheared.kw(scene.station, _SIDEWAYS, z)[0]).T).T
    top = scene.scales.end(scene.turbulence_key("rotor"), lambda: round_above(values))

    tips, height, edge = sheared.tip_intensities(scene.station), _LABEL_HEIGHT * length, _PLATE_EDGE * length
    texts = {
        height: f"top tip: ΔI {signed_percent(tips.top)}",
        -height: f"bottom tip: ΔI {signed_percent(tips.bottom)}",
    }
    if maps.is_off_scale(values, top):
        texts[_PLATE_EDGE * height] = maps.OFF_SCALE
    marks = [
        maps.rotor(0, styles.dots(ON_MAP, 7), length),
        joined((([0, blade.real], [0, blade.imag]) for blade in _BLADES * length), _BLADE),
        Curve(_CIRCLE.real * length, _CIRCLE.imag * length, maps.STATION),
        Curve([0, 0], [0, max(ground * length, -edge)], TOWER),
        *(box(-reach, reach, side * edge, side * reach, _PLATE) for side in (-1, 1)),
        box(-reach, reach, ground * length - reach, ground * length, styles.GROUND),
    ]
    return Frame(
        f"Front of the next rotor, {units.x.text(scene.station, 4)}",
        units.y.axis(-reach, reach),
        units.z.axis(-reach, reach),
        marks,
        [Label(0, at, text, "center", "middle") for at, text in texts.items()],
        Image(mirrored(_SIDEWAYS, -1) * length, z * length, values),
        Colours(styles.SIGNED_COLOURS, -top, top, units.turbulence.label),
    )
