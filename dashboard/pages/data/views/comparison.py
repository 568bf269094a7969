"""What the three views draw: the data, with the fit and the sidebar's model over them."""

from collections.abc import Iterable

from markupsafe import Markup

from dashboard.pages.data.analysis import Analysis, Fit
from dashboard.widgets.live_plot import legend
from wakecore import Scenario
from wakecore.plots.core import styles
from wakecore.plots.core.chart import Frame
from wakecore.plots.core.styles import Style
from wakecore.plots.measured.comparison import Comparison
from wakecore.plots.measured.fit import FIT
from wakecore.scenario import kind_of

_SIDEBAR = Style("The sidebar’s model", styles.GREY, (6, 3), 1.8)


def comparison_of(analysis: Analysis, fit: Fit | None, sidebar: Scenario) -> Comparison:
    """Collect the data, the fit and the sidebar's model, to draw them together.

    The sidebar's model takes the data's inflow, and also their deficit if its kind of wake can use one.
    """
    deficit = {"measured_deficit": analysis.wake.deficit} if kind_of(sidebar).takes_measured else {}
    sidebar = sidebar.replace(**analysis.dataset.inflow, **deficit)
    cases = {"fit": (fit.calibration.scenario, FIT)} if fit else {}
    return Comparison(analysis.wake, cases | {"in_use": (sidebar, _SIDEBAR)}, analysis.about_data())


def shared_legend(frames: Iterable[Frame]) -> tuple[list[Style], Markup]:
    """Return the entries and the HTML of one legend for several plots.

    "Off scale" concerns a single plot, so such an entry is left to that plot's own legend.
    """
    entries = dict.fromkeys(style for frame in frames for style in frame.legend)
    shared = [style for style in entries if not style.label.endswith(styles.OFF_SCALE)]
    return shared, legend(shared)
