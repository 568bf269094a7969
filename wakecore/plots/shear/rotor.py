"""The next rotor from the front: the turbulence that it meets, with the values at its two tips."""

import numpy as np

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis, Chart, Colours, Frame
from wakecore.plots.core.layers import Boxes, Callouts, Dots, Image, Paths, join_with_gaps, mirrored
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import ON_MAP, Style
from wakecore.plots.core.units import signed_percent
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.shear.side_map import TOWER
from wakecore.results.models import ROTOR_RADIUS

ROTOR_CHART = Chart(
    (
        Image("field"),
        Boxes("ground"),
        Paths("marks"),
        Dots("tips", Style("", ON_MAP, width=7)),
        Boxes("plates"),
        Callouts("labels", colour=ON_MAP),
    ),
    hover="field",
    zoom=None,
    dark=True,
    gutter=True,
    shape=1,
)

_REACH = 1.0  # [D]: how far the picture extends from the hub
_SIDEWAYS, _HEIGHTS = np.linspace(0, _REACH, 49), 97
_CIRCLE = ROTOR_RADIUS * np.exp(2j * np.pi * np.linspace(0, 1, 73))
_BLADES = ROTOR_RADIUS * np.exp(2j * np.pi * (0.25 + np.arange(3) / 3))
_OUTLINE, _BLADE = Style("", ON_MAP, (3, 3), 1.2), Style("", ON_MAP, width=2.5)
_PLATE = Style("", styles.MAP_GROUND, alpha=0.7, mark="patch")  # keeps a label legible on any colour
_LABEL_HEIGHT = 0.87  # [D]


def rotor_frame(scene: SideScene) -> Frame:
    units, sheared, length = scene.units, scene.sheared, scene.units.x.factor
    ground, reach = -sheared.hub_height, _REACH * length
    z = np.linspace(max(ground, -_REACH), _REACH, _HEIGHTS)
    values = mirrored(scene.turbulence(sheared.kw(scene.station, _SIDEWAYS, z)[0]).T).T
    top = scene.scales.end(scene.turbulence_key("rotor"), lambda: round_above(values))

    tips, height = sheared.tip_intensities(scene.station), _LABEL_HEIGHT * length
    labels = [
        (0, height, f"top tip: ΔI {signed_percent(tips.top)}", "center", "middle"),
        (0, -height, f"bottom tip: ΔI {signed_percent(tips.bottom)}", "center", "middle"),
    ]
    plates = [(-reach, reach, low * reach, high * reach, _PLATE) for low, high in ((-1, -0.74), (0.74, 1))]
    blades = join_with_gaps([0, blade] for blade in _BLADES) * length
    marks = [
        ([0, 0], [0, z[0] * length], TOWER),
        (_CIRCLE.real * length, _CIRCLE.imag * length, _OUTLINE),
        (blades.real, blades.imag, _BLADE),
    ]
    if np.abs(values).max() > 1.001 * top:
        labels.append((0, 0.74 * height, "colours off scale", "center", "middle"))
    return Frame(
        f"Front of the next rotor, {units.x.text(scene.station, 4)}",
        Axis(-reach, reach, units.y.label),
        Axis(-reach, reach, units.z.label),
        {
            "field": Image.columns(mirrored(_SIDEWAYS, -1) * length, z * length, values),
            "ground": Boxes.columns(
                [(-reach, reach, ground * length - reach, ground * length, styles.GROUND)]
            ),
            "marks": Paths.columns(marks),
            "tips": Dots.columns([0, 0], [ROTOR_RADIUS * length, -ROTOR_RADIUS * length]),
            "plates": Boxes.columns(plates),
            "labels": Callouts.columns(labels),
        },
        tooltip={"$x": units.y.label, "$y": units.z.label, "image": units.turbulence.label},
        colours=Colours(styles.SIGNED_COLOURS, -top, top, units.turbulence.label),
    )
