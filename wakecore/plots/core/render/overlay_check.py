"""Refuses to draw two plots over each other if their panels have different scales or stations.

A row of profiles puts several panels on one axis, in coordinates of its own. Under one axis, two such rows
would look comparable although they are not. HoloViews shows every overlay to its compositors before it draws
it, however the overlay was put together, so the check is one of those.
"""

import zlib
from typing import Any

import holoviews as hv
from holoviews.core.options import Compositor
from holoviews.operation import operation

from wakecore.errors import InputError
from wakecore.plots.core.chart import Axis

_MARK = " (in panels, layout "


def panel_mark(axis: Axis, headings: tuple[str, ...]) -> str:
    """Return a suffix for an axis's label. Two plots get the same suffix only if their panels are equal."""
    return f"{_MARK}{zlib.crc32(repr((sorted((axis.ticks or {}).items()), headings)).encode()):08x})"


class _SamePanels(Compositor):
    def match_level(self, overlay: Any) -> None:
        elements = overlay.traverse(lambda element: element, [hv.Element])
        for axis in (0, 1):
            labels = {each.get_dimension(axis).label for each in elements if len(each.dimensions()) > axis}
            if sum(_MARK in label for label in labels) > 1:
                raise InputError(
                    "these plots cannot be overlaid, because their panels have different scales or stations: "
                    "draw several cases on one scale with wakecore.plots.case_comparison, or overlay their "
                    "station_profile"
                )


# It never matches, so its pattern and operation are only placeholders.
Compositor.register(_SamePanels("Curve.Panels", operation, "Panels", "display", output_type=hv.Curve))
