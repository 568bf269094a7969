"""The charts of a wake in a sheared inflow, and the layout of `ShearedResult.plot`."""

from collections.abc import Callable

import holoviews as hv

from wakecore.plots.core.captions import footnotes_of
from wakecore.plots.core.chart import Chart, Frame
from wakecore.plots.core.render.overlay import to_holoviews, to_layout
from wakecore.plots.core.row import ROW_CHART
from wakecore.plots.shear import profiles, rotor, side_map
from wakecore.plots.shear.scene import SideScene
from wakecore.plots.wake.charts import scene_for
from wakecore.results.sheared import ShearedResult

# Each chart, with the function that makes its frame. The Explore page and its slides use these too.
SIDE_CHARTS: dict[str, tuple[Chart, Callable[[SideScene], Frame]]] = {
    "side": (side_map.CHART, side_map.map_frame),
    "rotor": (rotor.CHART, rotor.rotor_frame),
    "speed": (ROW_CHART, profiles.speed_frame),
    "vertical": (ROW_CHART, profiles.turbulence_frame),
}
_WIDE, _SQUARE = (620, 190), (280, 280)


def sheared_layout(result: ShearedResult) -> hv.Layout:
    """Lay out the map from the side, the next rotor, and the two rows of vertical profiles."""
    above = scene_for(result.round)
    scene = SideScene(above.scenario, above.result, station=above.station, stations=above.stations)
    notes = [*result.notes, *footnotes_of(scene.scenario, in_shear=True)]
    return to_layout(
        to_holoviews(
            chart,
            frame(scene),
            notes=notes if name == "vertical" else (),
            size=_SQUARE if name == "rotor" else _WIDE,
        )
        for name, (chart, frame) in SIDE_CHARTS.items()
    )
