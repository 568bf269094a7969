"""The picture that the page shows until data are opened. It needs no public set and no network."""

from functools import cache, partial

from dashboard.pages.data.dataset import EXAMPLE_FILE, EXAMPLE_SCENARIO
from dashboard.widgets.block import Block
from dashboard.widgets.live_plot import LivePlot
from dashboard.widgets.markup import slot, tag, typeset
from wakecore import Scenario
from wakecore.measured import fold, read_profiles
from wakecore.plots.core.captions import caption_of
from wakecore.plots.core.chart import Frame
from wakecore.plots.measured.overview import OVERVIEW_CHART, overview_frame

_ABOUT = (
    "The model’s wake-added turbulence k_w, as colours and as profiles. "
    "The dots are synthetic data, not a measurement."
)


class OpeningPicture:
    def __init__(self) -> None:
        self.plot = LivePlot(OVERVIEW_CHART, "data_opening")
        self.plot.draw(_frame(), caption=partial(caption_of, Scenario(**EXAMPLE_SCENARIO), _ABOUT))
        content = (slot("plot"), tag("p", typeset(_ABOUT), cls="hint"))
        self.block = Block(tag("div", *content, cls="card data-opening"), slots={"plot": self.plot})


@cache
def _frame() -> Frame:
    wake = fold(read_profiles(EXAMPLE_FILE))
    return overview_frame("The synthetic example, and the model", wake, Scenario(**EXAMPLE_SCENARIO))
