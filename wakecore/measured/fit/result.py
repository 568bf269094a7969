"""The result of a fit, with its table, plot and scenario file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from wakecore._arrays import Array
from wakecore._summary import summary_html
from wakecore.files.points import MeasuredPoints
from wakecore.files.scenario_file import ScenarioFile
from wakecore.measured.checks.findings import Finding
from wakecore.measured.fit.intervals import FittedValue
from wakecore.measured.fit.scoring import FIELD_NAMES, Score
from wakecore.measured.prepare.folding import STEP, FoldedWake
from wakecore.measured.public.catalogue import credit_of
from wakecore.results.solution import LEAST_RADIUS
from wakecore.scenario import PARAMETERS, Scenario, model_label


@dataclass(frozen=True, eq=False)
class Calibration:
    """The result of `calibrate`: the fitted scenario, the intervals of its values, and its errors.

    Attributes
    ----------
    scenario : Scenario
        The fitted values, marked as such. With the prescribed wake it has the measured deficit too.
    parameters : mapping of str to FittedValue
        Each fitted `value`, and its 95 % interval from `low` to `high`.
    scores, left_out_scores : mapping of str to Score
        The error of each field that was fitted, "kw" or "deficit"; and the same with each station predicted
        by a fit that left it out, which is empty for a single station.
    warnings : tuple of str
        The checks that failed, then anything else that casts doubt on the result. Each has a `code`.
    notes : tuple of str
        How the data were prepared.
    wake : FoldedWake
        The prepared data.
    failures : tuple of Finding
        The checks that failed, each with its likely cause, and with a cure if one was found to work.
    """

    scenario: Scenario
    parameters: Mapping[str, FittedValue]
    scores: Mapping[str, Score]
    left_out_scores: Mapping[str, Score]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    wake: FoldedWake
    failures: tuple[Finding, ...]
    _stations: Array = field(repr=False)

    @property
    def score(self) -> Score:
        """The error of k_w or, for data without turbulence, of the deficit."""
        return next(iter(self.scores.values()))

    @property
    def left_out(self) -> Score | None:
        """`score` with each station left out of the fit, or None for a single station."""
        return next(iter(self.left_out_scores.values()), None)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={fitted.value:.3g}" for name, fitted in self.parameters.items())
        failed = (
            f"; failed checks: {', '.join(each.topic for each in self.failures)}" if self.failures else ""
        )
        return f"<Calibration of {self.wake.name!r}: {values}; error {self.score.profile_error:.1%}{failed}>"

    def _repr_html_(self) -> str:
        rows = [
            (name, f"{value:.4g}", f"{low:.3g} to {high:.3g}", PARAMETERS[name].unit.replace("_", ""))
            for name, (value, low, high) in self.parameters.items()
        ]
        notes = [*(f"Warning: {warning}" for warning in self.warnings), model_label(self.scenario.closure)]
        return summary_html(headline(self), ("Fitted", "Value", "95 % interval", "Unit"), rows, notes)

    def plot(self) -> Any:
        """Draw the measured and the fitted profiles, as a HoloViews layout."""
        from wakecore.plots.measured.fit import fit_layout

        return fit_layout(self)

    def table(self) -> pd.DataFrame:
        """Tabulate the fit and the folded measurements at the file's stations, in units of D and U0."""
        wake, x = self.wake, self._stations
        r = np.round(STEP * np.arange(max(wake.r.size, round(LEAST_RADIUS / STEP) + 1)), 10)
        result = self.scenario.solve(x, r)
        inputs = result.inputs()

        def measured(name: str) -> Array:
            values = np.full((x.size, r.size), np.nan)
            values[np.searchsorted(x, wake.x), : wake.r.size] = wake.fields[name]
            return values

        columns = {
            "x_D": x[:, None],
            "r_D": r,
            "kw_U02": result.kw,
            "deficit": result.deficit,
            "kw_measured_U02": measured("kw"),
            "deficit_measured": measured("deficit"),
            "nu_t_U0D": inputs["nu_t"][:, None],
            "psi_D2": inputs["psi"][:, None],
            "station_fitted": np.isin(x, self.score.x).astype(int)[:, None],
        }
        return pd.DataFrame(
            {name: np.broadcast_to(v, result.kw.shape).ravel() for name, v in columns.items()}
        )

    def points(self) -> MeasuredPoints:
        """Return the folded measurements that were fitted, with their credit, to draw over the model."""
        points = self.wake.points(with_offset="deficit" in self.scores)
        return replace(points, credit=credit_of(self.wake.name))

    def scenario_file(self) -> ScenarioFile:
        """Pack the fit, its warnings and its points, for the dashboard and `wakecore solve --scenario`."""
        return ScenarioFile(self.scenario, points=self.points())


def headline(fit: Calibration, data: str | None = None) -> str:
    """Summarise a fit's errors in one sentence. `data` replaces the name of the measurements."""
    return f"Fitted to {data or fit.wake.name}, the {fit.scenario.closure} wake {misfit_text(fit)}"


def misfit_text(fit: Calibration) -> str:
    """Return the end of a sentence about a fit: "differs from the measured k_w by 5 % of its peak..."."""
    errors = (
        f"the measured {FIELD_NAMES[name]} by {100 * score.profile_error:.1f} % of its peak"
        for name, score in fit.scores.items()
    )
    return f"differs from {' and from '.join(errors)}, on average."
