"""The Scene: the results and display settings from which all the charts of one wake are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from wakecore.files.points import AnyPoints
from wakecore.notes import verbatim
from wakecore.plots.core import styles
from wakecore.plots.core.captions import own_style
from wakecore.plots.core.chart import Axis
from wakecore.plots.core.row import Points, evenly_chosen
from wakecore.plots.core.scales import Scales, round_above, scale_key
from wakecore.plots.core.styles import Style
from wakecore.plots.core.units import NORMALISED, Units
from wakecore.results.error_band import ErrorBand, band_of
from wakecore.results.models import MODEL, MODELS, OVERLAYS, SHOWN_OVERLAYS
from wakecore.results.result import Result, values_of
from wakecore.results.solution import LEAST_RADIUS
from wakecore.results.validity import VALIDATED
from wakecore.scenario import Scenario
from wakecore.solvers.field import Peak

SECOND_TURBINE = 7.0  # [D]: a common spacing
_STATIONS = np.array([3, 5, 7, 10, 12, 15])
# Only this fraction of the drawn radius is in view, so that the wake has room to grow during a drag.
_SHOWN_RADIUS = 0.75
_FAINT = 0.05  # a fraction of a profile's peak
_FINE_RADIUS = 0.35
SAME_STATION = 0.051  # half a step of the page's slider
_TOO_FLAT = 0.3  # a curve below this fraction of its row's scale is hard to tell from the axis


class Case(NamedTuple):
    """The source of one curve: one model of the scene's own result, or a pinned result."""

    result: Result
    model: str
    alpha: float
    style: Style
    keeps_empirical: bool = False  # whether a pin also has curves of the empirical models that are shown

    @classmethod
    def pinned(cls, count: int, name: str, scenario: Scenario, *, keeps_empirical: bool = False) -> "Case":
        """Return the case of a pinned scenario. `count` is its number, from 1."""
        style = replace(styles.PINS[count - 1], label=verbatim(f"{count}. {name}"))
        return cls(scenario.solve(), MODEL, scenario.alpha, style, keeps_empirical)

    def empirical(self, count: int, model: str) -> "Case":
        """Return an empirical model's case for this pin, in the pin's colour and the model's dashes."""
        usual = styles.MODELS[model]
        style = replace(usual, label=f"Pin {count}, {usual.label}", colour=self.style.colour, width=1.2)
        return self._replace(model=model, style=style)


@dataclass(frozen=True)
class Scene:
    """A scenario, its result on the default grid, and the settings of the view. Lengths are in D."""

    scenario: Scenario
    result: Result
    overlays: Sequence[str] = SHOWN_OVERLAYS
    station: float = SECOND_TURBINE
    stations: np.ndarray | None = None  # of the rows; by default those measured, or else round ones
    units: Units = NORMALISED
    pins: Sequence[Case] = ()
    points: AnyPoints | None = None  # at hub height, or for a SideScene vertical ones
    mapped: str = MODEL  # a model, or "deficit"
    subtracted: str | None = None  # from the map: a key of `cases`
    fit_own: bool = False  # whether scales fit this model, and let the overlays run off
    allows_root: bool = False  # whether a row may take a square-root scale where this model is small
    is_credited: bool = False  # whether the page says whose model it is, so that titles and legends need not
    scales: Scales = field(default_factory=Scales)

    in_shear: ClassVar[bool] = False

    @cached_property
    def cases(self) -> dict[str, Case]:
        """Every curve's case, from front to back. The key is also the name of its column in a tooltip."""
        style = styles.MODELS[MODEL] if self.is_credited else own_style(self.scenario)
        own = Case(self.result, MODEL, self.scenario.alpha, style)
        overlays = {name: own._replace(model=name, style=styles.MODELS[name]) for name in self.overlays}
        cases = {MODEL: own} | overlays
        for count, pin in enumerate(self.pins, 1):
            cases[f"pin{count}"] = pin
            if pin.keeps_empirical:
                cases |= {f"pin{count}_{name}": pin.empirical(count, name) for name in self.overlays}
        return cases

    def case_of(self, name: str) -> Case:
        """Return a curve's case. The map may also ask for an empirical model whose curves are off."""
        return self.cases.get(name) or self.cases[MODEL]._replace(model=name, style=styles.MODELS[name])

    @cached_property
    def own_cases(self) -> dict[str, Case]:
        """The cases of the transport equation: this one and the pins, without the empirical models."""
        return {name: case for name, case in self.cases.items() if case.model == MODEL}

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        """The peak of this model and of each empirical model that is shown."""
        return {MODEL: self.result.peak} | {name: self.result.peak_of(name) for name in self.overlays}

    @cached_property
    def band(self) -> ErrorBand:
        return band_of(values_of(self.result))

    @cached_property
    def radius(self) -> float:
        return self.scales.end("radius", self._fitted_radius)

    @cached_property
    def measured_stations(self) -> np.ndarray:
        """The stations of the measured points that lie within the range of x that is shown."""
        x = np.empty(0) if self.points is None else np.unique(self.points.x)
        return x[(x >= self.result.x[0]) & (x <= self.result.x[-1])]

    @cached_property
    def row_stations(self) -> np.ndarray:
        if self.stations is not None:
            return self.stations
        if self.measured_stations.size:
            return self.measured_stations[evenly_chosen(self.measured_stations.size, _STATIONS.size)]
        x_max = self.scenario.x_max
        step = 1 if x_max >= 10 else 0.5
        return np.minimum(np.round(_STATIONS * x_max / _STATIONS[-1] / step) * step, x_max)

    @cached_property
    def stretches(self) -> list[tuple[float, float, Style]]:
        """The intervals of x to shade, with their styles: untested, upstream of the rotor, or widened."""
        first, last = float(self.result.x[0]), float(self.result.x[-1])
        found = [(first, VALIDATED[0], styles.NOT_VALIDATED), (VALIDATED[1], last, styles.NOT_VALIDATED)]
        found += [(first, 0.0, styles.VIRTUAL)]
        found += [(start, min(end, last), styles.HELD) for start, end in self.result.held]
        return [stretch for stretch in found if stretch[0] < stretch[1]]

    def points_at(self, stations: np.ndarray, quantity: str, factor: float = 1) -> Points:
        """Return the measured values of a quantity at these stations, with r or z, in the units shown.

        k_w is converted as the curves are. Any other quantity is multiplied by `factor`.
        """
        points = self.points
        if points is None:
            return Points(np.empty(0, dtype=int), np.empty(0), np.empty(0))
        across, values = getattr(points, points.columns[1]), getattr(points, quantity)
        index, chosen = np.nonzero(
            (np.abs(points.x - stations[:, None]) < SAME_STATION) & np.isfinite(values)
        )
        shown = self.turbulence(values[chosen]) if quantity == "kw" else values[chosen] * factor
        drawn, measured = np.unique(index).size, np.unique(points.x).size
        label = f"Data, {drawn} of {measured} stations" if drawn < measured else "Data"
        return Points(index, across[chosen] * self.units.r.factor, shown, label, size=2.5)

    def turbulence(self, kw: Any, case: Case | None = None) -> Any:
        """Convert k_w [U0²] of a case, by default the scene's own, to the unit shown."""
        return self.units.shown_turbulence(kw, case.alpha if case else self.scenario.alpha)

    def turbulence_key(self, chart: str) -> str:
        """Return the key of a chart's scale of turbulence, in the unit that is shown."""
        if self.units.as_intensity:
            return f"{chart}.dI"
        return scale_key(f"{chart}.kw", self.units.turbulence.factor)

    def top(self, chart: str, curves: dict[str, np.ndarray], *others: np.ndarray) -> float:
        """Return the upper limit of a chart's scale of turbulence, for these curves and other values."""
        key = self.turbulence_key(chart)
        if self.fit_own:
            return self.scales.sticky_end(f"{key}.own", *(curves[name] for name in self.own_cases), *others)
        return self.scales.end(key, lambda: round_above(*curves.values(), *others))

    def takes_root(self, chart: str, own: np.ndarray, top: float) -> bool:
        """Return whether a row needs a square-root scale to lift this model's curve `own` off its axis."""
        if not self.allows_root or self.units.as_intensity:  # an intensity is a square root already
            return False
        return self.scales.end(f"{chart}.power", lambda: 0.5 if np.nanmax(own) < _TOO_FLAT * top else 1) < 1

    def x_axis(self) -> Axis:
        x, along = self.result.x, self.units.x
        low, high = (x[0] - 0.015 * (x[-1] - x[0])) * along.factor, x[-1] * along.factor
        return along.axis(low, high)

    def r_axis(self) -> Axis:
        edge = _SHOWN_RADIUS * self.radius * self.units.r.factor
        return self.units.r.axis(-edge, edge)

    def radii(self, count: int) -> np.ndarray:
        """Return radii for a profile, closest across the rotor, where even a wide wake may be sharp."""
        return _FINE_RADIUS * np.sinh(np.linspace(0, np.arcsinh(self.radius / _FINE_RADIUS), count))

    def _fitted_radius(self) -> float:
        """Return a round radius that keeps the far end of the wake in view, at most the solved radius."""
        result, last = self.result, self.result.x[-1]
        profiles = np.vstack([result.kw_of(MODEL, last), result.deficit_at(last, result.r)])
        seen = result.r[(profiles >= _FAINT * profiles.max(axis=1, keepdims=True)).any(axis=0)][-1]
        return float(np.clip(np.ceil(2 * seen / _SHOWN_RADIUS) / 2, LEAST_RADIUS, result.r[-1]))

    def map_remark(self) -> str:
        """Return a footnote that credits the empirical model on the map, or "" if it shows none."""
        if self.mapped in OVERLAYS:
            return f"The map shows the empirical fit of {MODELS[self.mapped].citation}, for this case."
        return ""
