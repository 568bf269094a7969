"""What the plots of this page share: their styles, and the cases that they draw."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from dashboard.pages.data.analysis import EXAMPLE, Analysis
from dashboard.pages.data.workbench import Workbench
from dashboard.widgets.live_plot import swatch
from dashboard.widgets.markup import joined, tag, typeset
from wakecore import Scenario
from wakecore.measured.fit.result import Calibration
from wakecore.notes import verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.captions import Caption, caption_of, data_credit, stated
from wakecore.plots.core.chart import Axis
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.styles import Style
from wakecore.plots.measured.fit import FIT, LARGEST_RADIUS
from wakecore.scenario import model_notes, unused_parameters, value_marks
from wakecore.wakes import CLOSURES

CASES = {"fit": FIT, "in_use": Style("The sidebar’s model", styles.GREY, (6, 3), 1.8)}


class Comparison(NamedTuple):
    """The data beside the cases of CASES. A prescribed case has the measured deficit."""

    analysis: Analysis
    cases: dict[str, Scenario]
    fit: Calibration | None
    rescale: bool

    @classmethod
    def of(cls, bench: Workbench) -> "Comparison":
        sidebar, fit = bench.scenario(), bench.fit and bench.fit.calibration
        if CLOSURES[sidebar.closure].takes_measured:
            sidebar = sidebar.replace(measured_deficit=bench.analysis.wake.deficit)
        cases = ({"fit": fit.scenario} if fit else {}) | {"in_use": sidebar}
        return cls(bench.analysis, cases, fit, not bench.state.dragging)

    @property
    def shown_radii(self) -> np.ndarray:
        """Which of the wake's radii are drawn."""
        return self.analysis.wake.r <= LARGEST_RADIUS

    def remark(self) -> str:
        own = (note for case in self.cases.values() for note in model_notes(case))
        given = ["The hand-set curves of k_w are worked out from the measured deficit."]
        return " ".join(
            dict.fromkeys([*given * any(case.measured_deficit for case in self.cases.values()), *own])
        )

    def caption(self, *cases: str) -> Caption:
        """For a plot of these cases, or of all. The first gives the values, and another its differences."""
        first, *others = [(CASES[name].label, self.cases[name]) for name in cases or self.cases]
        remarks = []
        for label, case in others:
            marks, unused = value_marks(case), unused_parameters(case)
            changed = [
                stated(*each, marks) for each in case.changes(first[1]).items() if each[0] not in unused
            ]
            remarks += [f"{label}: {', '.join(changed) or 'the same values'}.", *model_notes(case)]
        if first[0] != FIT.label:  # a fit's own record names its data
            remarks += _about_the_data(self.analysis)
        return caption_of(first[1], *remarks, *[f"The values below are for “{first[0]}”."] * bool(others))


def data_caption(analysis: Analysis) -> Caption:
    """For a plot without a model."""
    return caption_of(None, *_about_the_data(analysis))


def _about_the_data(analysis: Analysis) -> list[str]:
    dataset, failures = analysis.dataset, analysis.inspection.failures if analysis.inspection else ()
    synthetic = ["The data are synthetic, not a measurement."] * (dataset.name == EXAMPLE)
    warnings = (verbatim(f"Warning: {finding}") for finding in failures)
    return [data_credit(dataset.public or dataset.label), *synthetic, *warnings]


def key_of(looks: Iterable[Style]) -> Markup:
    """One legend for several plots."""
    return joined(tag("span", swatch(style), typeset(style.label)) for style in looks)


def axis_around(label: str, *values: ArrayLike) -> Axis:
    """From zero or below to a round number above."""
    known = np.nan_to_num(np.concatenate([np.zeros(1), *map(np.ravel, values)]))
    high = round_above(known.max()) if known.max() > 0 or known.min() == 0 else 0
    return Axis(min(1.1 * known.min(), -0.03 * high), 1.04 * high, label)
