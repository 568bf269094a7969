"""Starts the Data page's background work and holds its results. It has no widgets."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.computation import Computation
from dashboard.pages.data.analysis import Analysis, Fit, FitInputs, analyse, fit
from dashboard.pages.data.dataset import Dataset, Source
from dashboard.pages.data.state import FITTABLE, DataState
from dashboard.pages.data.storage import sidebar_values, storable
from dashboard.server.jobs import KEEP_SECONDS, KEEP_UPLOAD_SECONDS, Job, Priority, preload
from dashboard.state import Snapshot, State
from wakecore import InputError
from wakecore.measured.checks.findings import CheckError
from wakecore.measured.fit.search import OPTIONAL
from wakecore.measured.public.loading import is_on_disk
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Table

_QUICK_BYTES = 2**20  # files up to this size are read within about a second


class DataController:
    """Reads and fits the Data page's data in the background, and holds the results.

    If reading fails, the earlier data and their fit stay until other data have been read.

    Attributes
    ----------
    stored : DataState
        The inputs that links, the tab and scenario files carry.
    dataset : Dataset or None
        What the forms show, and the next correction builds on. It may still be being read.
    attempt : Analysis or None
        The newest reading that has ended, with or without an error.
    analysis : Analysis or None
        The newest reading without an error. The comparison plots show it.
    fit : Fit or None
        The newest fit to the source of `analysis`. It may be out of date.
    read_error : str
        Why the newest reading gave no Analysis at all, such as a server that failed.
    """

    def __init__(self, state: State) -> None:
        self.state, self.stored = state, state.page_state(DataState)
        self.dataset: Dataset | None = None
        self.attempt: Analysis | None = None
        self.analysis: Analysis | None = None
        self.fit: Fit | None = None
        self.read_error = ""
        self.reading, self.reading_earlier = Job(), Job()
        self.fitting: Computation[FitInputs, Fit | CheckError] = Computation(self._fit_changed)
        self._listeners: list[Callable[[], object]] = []
        self._progress_listeners: list[Callable[[], object]] = []
        self._inputs_in_use: tuple[object, ...] = (None, None, None)
        self._fit_to_repeat: FitInputs | None = None  # a stored fit, which waits for its data to be read
        self.stored.param.watch(lambda _: self.restore(), "restored")
        preload(analyse.__module__)

    def follow(self, redraw: Callable[[], object], *, progress: bool = False, drags: bool = False) -> None:
        """Call `redraw` now, and whenever the data, the fit or the scenario change.

        With `progress` it is also called at each step of a fit, and with `drags` at each step of a slider.
        """

        def scenario_changed() -> None:
            if drags or not self.state.dragging:
                redraw()

        self._listeners.append(redraw)
        if progress:
            self._progress_listeners.append(redraw)
        self.state.follow(scenario_changed, page="data")

    def changed(self) -> None:
        for redraw in self._listeners:
            redraw()

    # Reading

    def open(self, source: Source) -> None:
        """Read new data, and forget the options and conditions that the user gave for the earlier data."""
        self.stored.zoom = {}
        self._read(Dataset(source), download=source.is_public)

    def revise(self, **arguments: Any) -> None:
        """Read the data again, with these further arguments of `read_profiles` or `calibrate`."""
        self._read(self.opened_dataset().updated(**arguments))

    def set_options(self, options: Options) -> None:
        self._read(replace(self.opened_dataset(), options=options))

    def move_to_vertical(self) -> None:
        """Move files that turn out to hold vertical profiles to that view, with the user's options."""
        dataset = self.opened_dataset()
        options = _with_y_as_z(dataset.options) if "y" in dataset.options.columns else dataset.options
        self.stored.vertical.set_dataset(Dataset(dataset.source, options), **dataset.conditions.inflow)
        self.stored.view = "vertical"
        if self.attempt and self.attempt.error:
            self.undo()

    def opened_dataset(self) -> Dataset:
        if self.dataset is None:
            raise InputError("open some data first")
        return self.dataset

    def undo(self) -> None:
        """Give up a reading that failed, and return to the newest one that did not, if there is one."""
        self.reading.cancel()
        # The earlier data are still being restored.
        if self.analysis is None and self.stored.earlier is not None:
            self._read(self.stored.earlier)
        else:
            self._show(self.analysis)

    def _read(self, dataset: Dataset, *, download: bool = False) -> None:
        parsed = self.attempt if self.attempt and self.attempt.dataset.source == dataset.source else None
        self.dataset, self.read_error = dataset, ""
        self._start_reading(self.reading, dataset, self._show, parsed.tables if parsed else (), download)
        self.changed()

    def _start_reading(
        self,
        job: Job,
        dataset: Dataset,
        then: Callable[[Analysis], object],
        tables: tuple[Table, ...] = (),
        download: bool = False,
    ) -> None:
        source = dataset.source
        size = sum(len(content) for _, content in source.files)
        job.start(
            lambda _: analyse(dataset, tables, download=download),
            then=then,
            failed=self._reading_failed,
            waiting=lambda _: self.changed(),
            priority=Priority.QUICK if size <= _QUICK_BYTES else Priority.NORMAL,
            keep_seconds=_keep_seconds(source),
        )

    def _show(self, attempt: Analysis | None) -> None:
        self.attempt, self.dataset, self.read_error = attempt, attempt.dataset if attempt else None, ""
        earlier, fitted = self.stored.earlier, self.stored.fitted
        if attempt is None or attempt.error is None:
            self.reading_earlier.cancel()
            self.analysis, earlier = attempt, None
            requested = self.fitting.requested or self._fit_to_repeat
            if requested and (attempt is None or requested.dataset.source != attempt.dataset.source):
                self._forget_fit()
                fitted = None
        elif earlier is None and self.analysis is not None:
            earlier = storable(self.analysis)
        self.stored.set_dataset(storable(attempt) if attempt else None, earlier=earlier, fitted=fitted)
        self._inputs_in_use = self._stored_inputs()
        self._repeat_fit()
        self.changed()

    def _show_earlier(self, analysis: Analysis) -> None:
        if analysis.error is None:
            self.analysis = analysis
            self._repeat_fit()
            self.changed()

    def _reading_failed(self, message: str) -> None:
        self.dataset, self.read_error = self.attempt.dataset if self.attempt else None, message
        self.changed()

    # Fitting

    def closures(self) -> list[str]:
        """The kinds of wake that can be fitted to the data. Velocities alone need one that predicts them."""
        velocity_only = self.analysis is not None and not self.analysis.wake.has_turbulence
        return [name for name, kind in FITTABLE.items() if kind.predicts or not velocity_only]

    def closure(self) -> str:
        """The kind of wake that the user chose, if the data allow it. The choice is kept for other data."""
        chosen, possible = self.stored.fit.model, self.closures()
        return chosen if chosen in possible else possible[0]

    def fit_inputs(self) -> FitInputs | None:
        """The inputs that the forms hold at present."""
        if self.dataset is None:
            return None
        closure = self.closure()
        also = () if FITTABLE[closure].predicts else tuple(n for n in OPTIONAL if getattr(self.stored.fit, n))
        return FitInputs(self.dataset, closure, also, sidebar_values(self.state.scenario))

    def obstacle_to_fit(self) -> str:
        """Why a fit cannot start, or an empty string."""
        if self.attempt is None:
            return "Read some data first."
        return "First resolve the problem above." if self.attempt.error else ""

    def start_fit(self, *, force: bool = False) -> None:
        inputs = self.fit_inputs()
        if inputs is None or self.obstacle_to_fit():
            raise InputError(self.obstacle_to_fit())
        self._start_fit(replace(inputs, force=force))
        self._fit_changed()

    def stop_fit(self) -> None:
        self.fitting.stop()

    @property
    def drawn_fit(self) -> Fit | None:
        """The fit, if it was made to the data as the plots show them."""
        is_of_these = self.fit and self.analysis and self.fit.inputs.dataset == self.analysis.dataset
        return self.fit if is_of_these else None

    @property
    def refusal(self) -> CheckError | None:
        """The checks that stopped the newest fit, for as long as the forms hold the inputs that failed."""
        result = None if self.fitting.running else self.fitting.result
        if result and isinstance(result.value, CheckError) and result.inputs == self.fit_inputs():
            return result.value
        return None

    def _start_fit(self, inputs: FitInputs) -> None:
        read = self.analysis if self.analysis and self.analysis.dataset == inputs.dataset else None
        work = partial(fit, inputs, read.profiles if read else None)
        self.fitting.start(
            inputs, work, priority=Priority.NORMAL, keep_seconds=_keep_seconds(inputs.dataset.source)
        )

    def _fit_changed(self) -> None:
        if self.fitting.running:
            for redraw in self._progress_listeners:
                redraw()
            return
        if self.fitting.result and isinstance(found := self.fitting.result.value, Fit):
            self.fit = found
            case = Snapshot(found.calibration.scenario, found.calibration.points())
            self.stored.param.update(fitted=found.inputs, case=case)
        else:
            self.stored.fitted = self.fit.inputs if self.fit else None
        self._inputs_in_use = self._stored_inputs()
        self.changed()

    def _forget_fit(self) -> None:
        self.fitting.clear()
        self.fit = self._fit_to_repeat = self.stored.case = None

    # After a reload, or from a link or a scenario file

    def restore(self) -> None:
        """Read and fit again from the stored inputs."""
        if self._stored_inputs() == self._inputs_in_use:  # only the zoom or the like has changed
            self.changed()
            return
        self._inputs_in_use = dataset, earlier, fitted = self._stored_inputs()
        dataset = dataset or earlier
        self.reading.cancel()
        self.reading_earlier.cancel()
        self._forget_fit()
        self.dataset = self.attempt = self.analysis = None
        if dataset is None:
            self.changed()
            return
        if fitted is not None:
            source = (earlier or dataset).source
            self._fit_to_repeat = replace(fitted, dataset=replace(fitted.dataset, source=source))
        if earlier is not None and earlier != dataset:
            self._start_reading(self.reading_earlier, earlier, self._show_earlier)
        self._read(dataset)

    def _repeat_fit(self) -> None:
        if self._fit_to_repeat is not None and self.analysis is not None:
            self._start_fit(self._fit_to_repeat)
            self._fit_to_repeat = None

    def _stored_inputs(self) -> tuple[Dataset | None, Dataset | None, FitInputs | None]:
        return self.stored.dataset(), self.stored.earlier, self.stored.fitted


def _with_y_as_z(options: Options) -> Options:
    """Transfer the user's options for y to z, for files whose height was first read as y."""
    renamed: dict[str, Any] = {}
    for name in ("columns", "units", "scales", "rotor"):
        said = getattr(options, name).items()
        renamed[name] = {"z" if key == "y" else key: value for key, value in said if key != "z"}
    return replace(options, **renamed)


def _keep_seconds(source: Source) -> float:
    """How long the server keeps a result for other pages with the same data."""
    if source.is_public and not is_on_disk(source.name):
        return 0  # a download that has failed may work the next time
    return KEEP_SECONDS if source.name else KEEP_UPLOAD_SECONDS
