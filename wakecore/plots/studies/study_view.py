"""What the charts of a study have in common."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import param
from contourpy import LineType, contour_generator
from matplotlib import ticker
from numpy.typing import ArrayLike

from wakecore.plots.core import styles
from wakecore.plots.core.captions import own_style
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.scales import number, round_above
from wakecore.plots.core.units import NORMALISED, Units
from wakecore.plots.studies import words
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import PARAMETERS
from wakecore.studies import Study
from wakecore.studies.quantities import COMPARED, QUANTITIES

INDICES = {"first_order": "First order", "total": "Total"}
_FEW_DECADES = 30  # up to this ratio, a logarithmic axis has ticks at 2 and 5 too


class StudyOptions(param.Parameterized):
    """What a chart shows, where a study holds more than fits into it."""

    family = param.Selector(
        objects={MODELS[name].label.partition(" &")[0]: name for name in COMPARED}, label="Model"
    )
    mapped = param.Selector(default="nu_plateau", objects=list(PARAMETERS), label="Parameter")
    change = param.Selector(objects={"Relative": "relative", "Plain": "plain"})
    index = param.Selector(default="total", objects={label: name for name, label in INDICES.items()})
    empirical = param.Boolean(False, label="With the empirical models")


class StudyView:
    """A study, and how it is looked at. A Sobol study has only its own quantity."""

    def __init__(
        self,
        study: Study,
        quantity: str,
        options: StudyOptions,
        units: Units = NORMALISED,
        models: Collection[str] = COMPARED,
    ) -> None:
        self.study, self.data, self.options, self.units = study, study.dataset, options, units
        self.quantity = str(study.settings.get("quantity", quantity))
        self.measure = words.measure_of(self.quantity, units)
        self.kw = words.measure_of("point_kw", units)
        self.title = words.described(self.quantity, study, units)
        self.models = [model for model in QUANTITIES[self.quantity].models if model in models]

    def style(self, model: str) -> styles.Style:
        return own_style(self.study.scenario) if model == MODEL else styles.MODELS[model]


class StudyChart(NamedTuple):
    """`frame` gives None where the chart has nothing to show."""

    chart: Chart
    frame: Callable[[StudyView], Frame | None]


class AxisScale(NamedTuple):
    """An axis that may be linear in one frame and logarithmic in the next, which a chart's own cannot."""

    low: float
    high: float
    log: bool

    def place(self, values: ArrayLike) -> np.ndarray:
        return np.log10(values) if self.log else np.asarray(values)

    def value_at(self, place: float) -> float:
        return 10**place if self.log else place

    def axis(self, label: str) -> Axis:
        if not self.log or self.high < 5 * self.low:
            locator: ticker.Locator = ticker.MaxNLocator(5, steps=[1, 2, 5, 10])
        else:
            steps = (1, 2, 5) if self.high < _FEW_DECADES * self.low else (1, 3)
            locator = ticker.LogLocator(subs=steps if self.high < 500 * self.low else (1,), numticks=12)
        slack = 1e-9 * (self.high - self.low)
        values = [float(value) for value in locator.tick_values(self.low, self.high)]
        values = [value for value in values if self.low - slack <= value <= self.high + slack]
        ticks = {float(self.place(value)): number(value, 9) for value in values if value > 0 or not self.log}
        return Axis(float(self.place(self.low)), float(self.place(self.high)), label, ticks)


def swept_scales(shown: StudyView) -> dict[str, AxisScale]:
    ranges = shown.study.settings["ranges"]
    return {name: AxisScale(span.low, span.high, span.scale == "log") for name, span in ranges.items()}


def visible_radius(r: np.ndarray, profiles: np.ndarray) -> float:
    """A round radius beyond which every profile is too low to see."""
    highest = np.nan_to_num(profiles).reshape(-1, r.size).max(axis=0)
    seen = r[highest > 0.005 * highest.max()]
    return min(round_above(seen), float(r[-1])) if seen.size > 1 else float(r[-1])


def contours(x: ArrayLike, y: ArrayLike, values: np.ndarray, level: float) -> list[np.ndarray]:
    """The lines, each of shape (points, 2), on which `values`, of shape (len(x), len(y)), equal `level`."""
    tracer = contour_generator(x, y, np.ma.masked_invalid(values.T), line_type=LineType.Separate)
    return [np.asarray(line) for line in tracer.lines(level)]
