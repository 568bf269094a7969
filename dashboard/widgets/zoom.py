"""The range that one axis of a plot shows: all of the frame's axis, or the part that the user zoomed into."""

import math
from weakref import WeakMethod

from bokeh.models import Range1d

from dashboard.persistence.page_state import PageState
from wakecore.plots.core.chart import Axis


class ShownRange:
    """The range that one axis shows, with any zoom.

    A zoom is kept in normalised units, so it covers the same part of the wake whatever the diameter. It ends
    when the axis comes to show another quantity, or has nothing left to show inside it.
    """

    def __init__(self, model: Range1d) -> None:
        self._model = model
        self._axis: Axis | None = None
        self._zoom: tuple[float, float] | None = None
        self._ends = (model.start, model.end)  # as last seen, to tell the user's changes from our own
        self._is_restored = False  # the axis that the zoom belongs to may not have been drawn yet
        self._page: PageState | None = None
        self._key = ""
        for end in ("start", "end"):
            model.on_change(end, self._follow_user)

    def keep_in(self, page: PageState, key: str) -> None:
        self._page, self._key = page, key
        follow = WeakMethod(self._follow_page)  # a page's state outlives the plots of a lesson
        page.param.watch(lambda _: (method := follow()) and method(), "zoom")
        self._follow_page()

    def fit(self, axis: Axis) -> None:
        """Show this axis, whole or as far as the zoom still applies to it."""
        self._follow_page()
        before, self._axis = self._axis, axis
        if before == axis:
            return
        if self._zoom is not None:
            start, end = (value * axis.factor for value in self._zoom)
            shows = axis.quantity or axis.label
            is_other = before is not None and (before.quantity or before.label) != shows
            is_outside = start >= axis.high or end <= axis.low
            if is_outside and self._is_restored and self._page is not None:
                self._page.warn(
                    f"The zoom {self._key}, from {self._zoom[0]:g} to {self._zoom[1]:g}, was ignored: "
                    "it lies outside that axis."
                )
            if is_outside or (is_other and not self._is_restored):
                self._record(None)
        self._is_restored = False
        self._show()

    def unzoom(self) -> None:
        self._record(None)
        self._show()

    def _show(self) -> None:
        if (axis := self._axis) is None:
            return
        whole = float(axis.low), float(axis.high)
        self._ends = (self._zoom[0] * axis.factor, self._zoom[1] * axis.factor) if self._zoom else whole
        self._model.update(start=self._ends[0], end=self._ends[1], reset_start=whole[0], reset_end=whole[1])

    def _follow_page(self) -> None:
        if self._page is not None and (zoom := self._page.zoom.get(self._key)) != self._zoom:
            self._zoom, self._is_restored = zoom, True
            self._show()

    def _follow_user(self, name: str, _old: float, _new: float) -> None:
        start, end = ends = self._model.start, self._model.end
        is_ours = start == self._ends[0] if name == "start" else end == self._ends[1]
        if is_ours or self._axis is None:
            return
        if not start < end:  # the other end is about to follow
            self._ends = ends
            return
        self._ends, self._is_restored = ends, False
        is_whole = ends == (self._axis.low, self._axis.high)
        self._record(None if is_whole else _rounded(start / self._axis.factor, end / self._axis.factor))

    def _record(self, zoom: tuple[float, float] | None) -> None:
        self._zoom = zoom
        if self._page is not None and self._page.zoom.get(self._key) != zoom:
            others = {key: ends for key, ends in self._page.zoom.items() if key != self._key}
            self._page.zoom = others if zoom is None else others | {self._key: zoom}


def _rounded(start: float, end: float) -> tuple[float, float]:
    """Round a range to keep links short. The change is far less than a pixel."""
    digits = 6 + max(0, math.floor(math.log10(max(abs(start), abs(end)) / (end - start))))
    return float(f"{start:.{digits}g}"), float(f"{end:.{digits}g}")
