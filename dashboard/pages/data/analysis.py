"""What a user has asked to be read, and how far that got."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dashboard.paths import ASSETS
from wakecore import Scenario, WakecoreError
from wakecore.measured import calibrate, check, derive, load_public, standing
from wakecore.measured.checks.findings import CheckError
from wakecore.measured.checks.inspection import Inspection
from wakecore.measured.fit.result import Calibration
from wakecore.measured.prepare.derivation import Derivation
from wakecore.measured.prepare.folding import DEFAULT_SHAPE, FoldedWake, fold_inspected
from wakecore.measured.prepare.shapes import SHAPES
from wakecore.measured.public.loading import public_set
from wakecore.measured.public.scoreboard import Standing
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Table
from wakecore.reading.profiles import Profiles
from wakecore.reading.questions import ReadError
from wakecore.reading.read import read_source, tables_in
from wakecore.reading.report import ReadReport

EXAMPLE, EXAMPLE_FILE = "example", ASSETS / "example_wake.csv"
INFLOW = ("ct", "ti")


@dataclass(frozen=True, eq=False)
class Dataset:
    """Files, or a set that is known by its name. `inflow` holds what is not to come from the sidebar."""

    label: str
    name: str = ""  # a public set's, or EXAMPLE
    files: tuple[tuple[str, bytes], ...] = ()
    tables: tuple[Table, ...] = ()  # of the files, once they are parsed
    profiles: Profiles | None = None  # in place of files that were too large for the browser to keep
    options: Options = field(default_factory=Options)
    centre: str | float = "axis"
    shape: str = DEFAULT_SHAPE
    background: float | None = None
    inflow: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def named(cls, name: str) -> "Dataset":
        if name == EXAMPLE:
            files = ((EXAMPLE_FILE.name, EXAMPLE_FILE.read_bytes()),)
            return cls(EXAMPLE_FILE.name, name, files, inflow={"ct": 0.75, "ti": 0.06})
        source = public_set(name)
        return cls(source.title, name, inflow={key: getattr(source, key) for key in (*INFLOW, "anisotropy")})

    @property
    def public(self) -> str:
        return "" if self.name == EXAMPLE else self.name

    def updated(self, **arguments: Any) -> "Dataset":
        """With these arguments of `read_profiles` or `calibrate`, such as an answer's or a cure's."""
        inflow = {**self.inflow, **{name: arguments.pop(name) for name in INFLOW if name in arguments}}
        folding = {
            name: arguments.pop(name) for name in ("centre", "shape", "background") if name in arguments
        }
        return replace(
            self,
            options=self.options.updated(**arguments),
            inflow={name: value for name, value in inflow.items() if value is not None},
            **folding,
        )


@dataclass(eq=False)
class Analysis:
    """Each stage that succeeded, so that the page can show what was understood even if a later one failed."""

    dataset: Dataset
    understood: ReadReport = field(default_factory=ReadReport)
    profiles: Profiles | None = None
    inspection: Inspection | None = None
    error: WakecoreError | None = None
    # These two are set if there is no error.
    wake: FoldedWake = field(init=False)
    derivation: Derivation = field(init=False)


class FitOrder(NamedTuple):
    """All that decides a fit, beside its data."""

    sidebar: Scenario
    closure: str
    also: tuple[str, ...] = ()
    force: bool = False


class Fit(NamedTuple):
    order: FitOrder
    calibration: Calibration
    scores: Standing


def analyse(dataset: Dataset, sidebar_ti: float, *, download: bool = False) -> Analysis:
    analysis = Analysis(dataset)
    try:
        if dataset.files:
            tables = list(dataset.tables) or tables_in(dataset.files)
            analysis.dataset = replace(dataset, tables=tuple(tables))
            try:
                profiles = read_source(tables, dataset.options)
            except ReadError as error:
                analysis.understood = error.report
                raise
            analysis.understood = profiles.understood
        else:
            profiles = dataset.profiles or load_public(dataset.name, download=download)
        analysis.profiles, background = profiles, dataset.background
        given = {name: dataset.inflow.get(name) for name in INFLOW}
        analysis.inspection = check(profiles, centre=dataset.centre, background=background, **given)
        ti = given["ti"] or sidebar_ti
        analysis.wake = fold_inspected(analysis.inspection, background=background, ti=ti, shape=dataset.shape)
        for shape in SHAPES:  # now, while this is off the thread that serves the pages
            analysis.wake.shape_fits(shape)
        analysis.derivation = derive(analysis.wake)
    except WakecoreError as error:
        analysis.error = error
    return analysis


def fit(dataset: Dataset, profiles: Profiles, order: FitOrder, progress: Any) -> Fit | CheckError:
    """A failed check is an outcome too, since the page offers its cures."""
    # An untouched sidebar says nothing of this wake's thrust, so the checks must not take it as given.
    stated = order.sidebar.changes() or "anisotropy" in dataset.inflow
    try:
        found = calibrate(
            profiles, order.sidebar.replace(**dataset.inflow) if stated else None,
            ct=dataset.inflow.get("ct"), ti=dataset.inflow.get("ti"), closure=order.closure, also=order.also,
            centre=dataset.centre, background=dataset.background, shape=dataset.shape,
            force=order.force, progress=progress,
        )  # fmt: skip
    except CheckError as error:
        return error
    return Fit(order, found, standing(found))
