"""What the charts of a study have in common."""

from collections.abc import Callable, Collection
from typing import Literal, NamedTuple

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
    """A study with the quantity, units and models to draw. A Sobol study always shows its own quantity."""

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

    def length_axis(self, name: Literal["x", "r"], low: float, high: float) -> Axis:
        """An axis of x or r, with its ends in the units shown."""
        measure = getattr(self.units, name)
        return Axis(low, high, measure.label, factor=measure.factor, quantity=name)

    def style(self, model: str) -> styles.Style:
        return own_style(self.study.scenario) if model == MODEL else styles.MODELS[model]


class StudyChart(NamedTuple):
    """A chart, and the function that fills it, which returns None if there is nothing to show.

    `draws_scenario` says that the chart shows the base case, whose values its caption must then give.
    """

    chart: Chart
    frame: Callable[[StudyView], Frame | None]
    draws_scenario: bool = False


class AxisScale(NamedTuple):
    """A linear or logarithmic scale drawn on a linear axis, so that one plot can switch between the two."""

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


def swept_scales(view: StudyView) -> dict[str, AxisScale]:
    ranges = view.study.settings["ranges"]
    return {name: AxisScale(span.low, span.high, span.scale == "log") for name, span in ranges.items()}


def visible_radius(r: np.ndarray, profiles: np.ndarray) -> float:
    """A round radius beyond which every profile is too low to see."""
    highest = np.nan_to_num(profiles).reshape(-1, r.size).max(axis=0)
    visible = r[highest > 0.005 * highest.max()]
    return min(round_above(visible), float(r[-1])) if visible.size > 1 else float(r[-1])


def contours(x: ArrayLike, y: ArrayLike, values: np.ndarray, level: float) -> list[np.ndarray]:
    """The lines, each of shape (points, 2), on which `values`, of shape (len(x), len(y)), equal `level`."""
    tracer = contour_generator(x, y, np.ma.masked_invalid(values.T), line_type=LineType.Separate)
    return [np.asarray(line) for line in tracer.lines(level)]
