"""The StudyView, from which all the charts of a study are drawn, and the scales of its swept parameters."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import param
from matplotlib import ticker
from numpy.typing import ArrayLike

from wakecore.notes import Note
from wakecore.plots.core import styles
from wakecore.plots.core.bars import Bars
from wakecore.plots.core.captions import own_style
from wakecore.plots.core.chart import Axis, Chart, Frame
from wakecore.plots.core.scales import round_above
from wakecore.plots.core.units import NORMALISED, Units, number
from wakecore.plots.studies import wording
from wakecore.results.models import MODEL, MODELS
from wakecore.scenario import PARAMETERS
from wakecore.studies import Study
from wakecore.studies.findings import finding
from wakecore.studies.inputs import Range, Values
from wakecore.studies.quantities import (
    COMPARED,
    PEAK_QUANTITIES,
    QUANTITIES,
    STATIONS_DIMENSION,
    TIP_QUANTITIES,
    in_shear,
    variable_name,
)
from wakecore.studies.series import Selection, selected, series_of, swept_axes

INDICES = {"first_order": "First order", "total": "Total"}
_FEW_DECADES = 30  # up to this ratio, a logarithmic axis has ticks at 2 and 5 too


class StudyOptions(param.Parameterized):
    """What a chart shows, where a study holds more than fits into it."""

    family = param.Selector(
        objects={MODELS[name].label.partition(" &")[0]: name for name in COMPARED}, label="Model"
    )
    mapped = param.Selector(default="nu_plateau", objects=list(PARAMETERS), label="Parameter")
    change = param.Selector(objects={"Relative": "relative", "Absolute": "plain"})
    index = param.Selector(default="total", objects={label: name for name, label in INDICES.items()})
    empirical = param.Boolean(False, label="With the empirical models")


class StudyView:
    """A study with the quantity, units and models to draw. If it lacks the quantity, it shows its first.

    A study may hold several `series`, for its cases and stations. Charts with room for only one show the
    one in `selection`, by default the first, whose numbers are in `data`. `whole` holds them all.
    `labels_own_model` is False where something beside the charts already says whose model it is.
    """

    def __init__(
        self,
        study: Study,
        quantity: str,
        options: StudyOptions,
        units: Units = NORMALISED,
        models: Collection[str] = COMPARED,
        selection: Selection | None = None,
        *,
        labels_own_model: bool = True,
    ) -> None:
        self.study, self.options, self.units, settings = study, options, units, study.settings
        self.quantity = quantity if quantity in study.quantities else study.quantities[0]
        self.models = [model for model in QUANTITIES[self.quantity].models if model in models]
        self.measure, self.kw = wording.measure_of(self.quantity, units), units.kw
        self.wording, self.in_shear = wording.ShownWording(units), in_shear(study.quantities)
        self._labels_own_model = labels_own_model and "closure" not in study.dataset.dims

        self.axes = swept_axes(study.dataset, settings)
        self.whole = study.dataset.sortby(self.axes) if self.axes else study.dataset
        self.across: Literal["r", "z"] = "z" if "z" in self.whole.dims else "r"
        self.series = series_of(self.whole, settings, stations=self.quantity not in PEAK_QUANTITIES)
        self.case = series_of(self.whole, settings)[0] | (selection or {})
        self.station = float(self.case.pop(STATIONS_DIMENSION, np.ravel(settings["x"])[0]))
        at_station = {STATIONS_DIMENSION: self.station} if STATIONS_DIMENSION in self.whole.dims else {}
        self.data = selected(self.whole, self.case | at_station)

        self.title = wording.described(self.quantity, self.station, settings["r"], units)
        only_station = self.station if np.size(settings["x"]) == 1 else None
        self.title_of_all = wording.described(self.quantity, only_station, settings["r"], units)

    @property
    def finding(self) -> str:
        return finding(self.whole, self.study.settings, self.quantity, self.wording)

    @property
    def notes(self) -> list[Note]:
        """The study's notes, without those that concern only its other quantities."""
        left_out = ["station."] if self.quantity in PEAK_QUANTITIES else ["peak.", "pitfall.stretch"]
        if "elasticity" in self.whole and self.whole.elasticity.sel(quantity=self.quantity).notnull().all():
            left_out.append("local.quantity_zero")
        return [note for note in self.study.notes if not note.code.startswith(tuple(left_out))]

    @property
    def family(self) -> str:
        """The model whose profiles show: the chosen one, unless it has none for this study."""
        return self.options.family if variable_name("kw", self.options.family) in self.whole else MODEL

    @property
    def profiles_title(self) -> str:
        credit = "" if self.family == MODEL else f", {styles.MODELS[self.family].label}"
        kind = "Vertical profiles" if self.across == "z" else "Profiles"
        return f"{kind} at x = {self.units.x.text(self.station, 4)}{credit}"

    def with_case(self, title: str) -> str:
        """Add the selected case, if the study has any, to a chart's title."""
        return f"{title} ({self.wording.selection(self.case)})" if self.case else title

    def across_axis(self, positions: np.ndarray, profiles: np.ndarray) -> Axis:
        """Return the axis of r or z for these profiles, as far as they can be seen."""
        return getattr(self.units, self.across).axis(positions[0], visible_radius(positions, profiles))

    def style(self, model: str) -> styles.Style:
        is_labelled = model == MODEL and self._labels_own_model
        return own_style(self.study.scenario) if is_labelled else styles.MODELS[model]

    def bars(self, values: Mapping[str, ArrayLike]) -> list[Bars]:
        """Return each model's bars: thick for this model, and thin and pale for the empirical ones."""
        return [
            Bars(model, each, self.style(model), thickness=4)
            if model == MODEL
            else Bars(model, each, replace(self.style(model), alpha=0.6))
            for model, each in values.items()
        ]

    def blade_tips(self) -> list[tuple[float, styles.Style]]:
        """Return the lines that mark the blade tips, if the profiles are vertical."""
        heights = TIP_QUANTITIES.values() if self.across == "z" else ()
        return [(z * self.units.z.factor, styles.BLADE_TIPS) for z in heights]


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
    """Return each swept parameter's scale. A list of values that spans decades gets a logarithmic one."""
    scales = {}
    for name in view.axes:
        given, (low, high) = view.study.settings["ranges"][name], view.whole[name].values[[0, -1]].tolist()
        log = isinstance(given, Range) and given.scale == "log"
        spans_decades = isinstance(given, Values) and 0 < _FEW_DECADES * low < high
        scales[name] = AxisScale(low, high, log or spans_decades)
    return scales


def visible_radius(r: np.ndarray, profiles: np.ndarray) -> float:
    """Return a round radius beyond which every profile is too low to see."""
    highest = np.nan_to_num(profiles).reshape(-1, r.size).max(axis=0)
    visible = r[highest > 0.005 * highest.max()]
    return min(round_above(visible.clip(0)), float(r[-1])) if visible.size > 1 else float(r[-1])
