"""The styles and the axis that several of the lessons' plots share."""

from dataclasses import replace

from wakecore.plots.core import styles
from wakecore.plots.core.chart import Axis
from wakecore.plots.core.styles import Style
from wakecore.scenario.station import StationDiagnostics

MARGIN = 58  # pixels; the same for every plot, so that their axes line up

KW = "k_w/U_0²"
LIVE = replace(styles.MODELS["model"], label="k_w", width=3)
AT_START = Style("At the start", styles.GREY, width=1.5)
DASHED = Style("", styles.GREY, (9, 4), 2.2)  # for what a curve is compared with
DOTS = replace(styles.MEASURED, width=7)


def x_axis(case: StationDiagnostics, label: str = "x/D") -> Axis:
    """Return an axis over the whole length of the wake."""
    return Axis(float(case.result.x[0]), case.scenario.x_max, label)
