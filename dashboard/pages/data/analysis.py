"""The page's background work: read and check a dataset, and fit the model to it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboard.pages.data.dataset import EXAMPLE, Dataset
from wakecore import Scenario, WakecoreError
from wakecore.measured import calibrate, check, derive, load_public, standing
from wakecore.measured.checks.findings import CheckError, Finding
from wakecore.measured.checks.inspection import Inspection
from wakecore.measured.fit.result import Calibration
from wakecore.measured.prepare.derivation import Derivation
from wakecore.measured.prepare.folding import FoldedWake, fold_inspected
from wakecore.measured.prepare.shapes import SHAPES
from wakecore.measured.public.scoreboard import Standing
from wakecore.notes import verbatim
from wakecore.plots.core.captions import data_credit
from wakecore.reading.parse.table import Table
from wakecore.reading.profiles import Profiles
from wakecore.reading.questions import ReadError
from wakecore.reading.read import read_source, tables_in
from wakecore.reading.report import ReadReport


@dataclass(eq=False)
class Analysis:
    """The result of each stage that succeeded, and the error of the first that did not."""

    dataset: Dataset
    tables: tuple[Table, ...] = ()
    report: ReadReport = field(default_factory=ReadReport)
    profiles: Profiles | None = None
    inspection: Inspection | None = None
    error: WakecoreError | None = None
    # These two are set if there is no error.
    wake: FoldedWake = field(init=False, repr=False)
    derivation: Derivation = field(init=False, repr=False)

    @property
    def failures(self) -> tuple[Finding, ...]:
        return self.inspection.failures if self.inspection else ()

    def about_data(self) -> tuple[str, ...]:
        """Return the sentences for a plot's caption: whose data they are, and which checks they failed."""
        source = self.dataset.source
        sentences: list[str] = [data_credit(source.name if source.is_public else source.label)]
        if source.name == EXAMPLE:
            sentences.append("The data are synthetic, not a measurement.")
        return (*sentences, *(verbatim(f"Warning: {finding}") for finding in self.failures))


@dataclass(frozen=True)
class FitInputs:
    """The inputs of a fit. `sidebar` holds the sidebar's values that differ from the defaults."""

    dataset: Dataset
    kind: str  # of wake: a value of Scenario.closure
    also: tuple[str, ...] = ()
    sidebar: Mapping[str, Any] = field(default_factory=dict)
    # `force` is not compared: it decides whether a fit is made, but does not change its result.
    force: bool = field(default=False, compare=False)


@dataclass(frozen=True, eq=False)
class Fit:
    inputs: FitInputs
    calibration: Calibration
    scores: Standing


def analyse(dataset: Dataset, tables: tuple[Table, ...], download: bool) -> Analysis:
    """Read, check and fold a dataset. Pass its `tables` if its files have been parsed before."""
    analysis, source, conditions = Analysis(dataset, tables), dataset.source, dataset.conditions
    ct, ti, background = dataset.inflow.get("ct"), dataset.inflow.get("ti"), conditions.background
    try:
        if source.files and not tables:
            analysis.tables = tuple(tables_in(source.files))
        analysis.profiles = profiles = _profiles(dataset, analysis.tables, download)
        analysis.report = profiles.understood
        analysis.inspection = check(profiles, ct=ct, ti=ti, centre=conditions.centre, background=background)
        wake = fold_inspected(analysis.inspection, background=background, ti=ti, shape=conditions.shape)
        for shape in SHAPES:  # The plots need all of them, and must not wait for their fits.
            wake.shape_fits(shape)
        analysis.wake, analysis.derivation = wake, derive(wake)
    except ReadError as error:
        analysis.error, analysis.report = error, error.report
    except WakecoreError as error:
        analysis.error = error
    return analysis


def fit(
    inputs: FitInputs, profiles: Profiles | None, progress: Callable[[int, int], Any]
) -> Fit | CheckError:
    """Fit a dataset, whose `profiles` are read first if they are not given.

    A failed check is returned instead of raised, because the page shows its findings and their cures.
    """
    dataset, conditions = inputs.dataset, inputs.dataset.conditions
    try:
        calibration = calibrate(
            profiles or _profiles(dataset),
            Scenario(**inputs.sidebar, **dataset.inflow),
            ct=dataset.inflow.get("ct"),
            ti=dataset.inflow.get("ti"),
            inflow_from_scenario=False,
            closure=inputs.kind,
            also=inputs.also,
            centre=conditions.centre,
            background=conditions.background,
            shape=conditions.shape,
            force=inputs.force,
            progress=progress,
        )
    except CheckError as error:
        return error
    return Fit(inputs, calibration, standing(calibration))


def _profiles(dataset: Dataset, tables: tuple[Table, ...] = (), download: bool = False) -> Profiles:
    source = dataset.source
    if source.files:
        return read_source(list(tables) or tables_in(source.files), dataset.options)
    return source.profiles or load_public(source.name, download=download)
