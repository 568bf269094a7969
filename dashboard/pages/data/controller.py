"""Reads and fits the Data page's data in the background, and holds the results."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.computation import Computation
from dashboard.pages.data.analysis import Analysis, Fit, FitInputs, analyse, fit
from dashboard.pages.data.dataset import Conditions, Dataset, Source
from dashboard.pages.data.reader import DataReader, keep_seconds
from dashboard.pages.data.state import FITTABLE, DataState
from dashboard.pages.data.storage import sidebar_values, storable
from dashboard.server.jobs import Job, Priority, preload
from dashboard.state import Snapshot, State
from wakecore import InputError
from wakecore.measured.checks.findings import CheckError
from wakecore.measured.fit.search import OPTIONAL
from wakecore.reading.options import Options


class DataController(DataReader[Analysis]):
    """Adds the fit to a DataReader, and keeps the inputs of both.

    If reading fails, the earlier data and their fit stay until other data have been read.

    Attributes
    ----------
    stored : DataState
        The inputs that links, the tab and scenario files carry.
    fit : Fit or None
        The newest fit to the source of `analysis`. It may be out of date.
    show_progress : callable
        Called when a fit starts, and at each of its steps.
    """

    def __init__(self, state: State) -> None:
        super().__init__(analyse)
        self.state, self.stored = state, state.page_state(DataState)
        self.fit: Fit | None = None
        self.show_progress: Callable[[], object] = lambda: None
        self.reading_earlier = Job()
        self.fitting: Computation[FitInputs, Fit | CheckError] = Computation(self._fit_changed)
        self._inputs_in_use: tuple[object, ...] = (None, None, None)
        self._fit_to_repeat: FitInputs | None = None  # a stored fit, which waits for its data to be read
        self.stored.param.watch(lambda _: self.restore(), "restored")
        preload(analyse.__module__)

    def follow(self, redraw: Callable[[], object], *, drags: bool = False) -> None:
        """Call `redraw` now, and whenever the data, the fit or the scenario change.

        With `drags` it is also called at each step of a slider.
        """

        def scenario_changed() -> None:
            if drags or not self.state.dragging:
                redraw()

        self._listeners.append(redraw)
        self.state.follow(scenario_changed, page="data")

    # Reading

    def open(self, source: Source) -> None:
        self.stored.zoom = {}
        self._read(Dataset(source), download=source.is_public)

    def move_to_vertical(self) -> None:
        """Move files that turn out to hold vertical profiles to that view, with the user's options."""
        dataset = self.opened_dataset()
        options = _with_y_as_z(dataset.options) if "y" in dataset.options.columns else dataset.options
        self.stored.vertical.set_dataset(
            Dataset(dataset.source, options, Conditions(**dataset.conditions.inflow))
        )
        self.stored.view = "vertical"
        if self.attempt and self.attempt.error:
            self.undo()

    def undo(self) -> None:
        self.reading.cancel()
        # The earlier data are still being restored.
        if self.analysis is None and self.stored.earlier is not None:
            self._read(self.stored.earlier)
        else:
            self._show(self.analysis)

    def _read(self, dataset: Dataset, *, download: bool = False) -> None:
        self.dataset, self.read_error = dataset, ""
        self._start_reading(self.reading, dataset, self._show, download)
        self.changed()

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
        self.dataset = self.attempt.dataset if self.attempt else None
        super()._reading_failed(message)

    # Fitting

    def kinds(self) -> list[str]:
        """Return the kinds of wake that can be fitted. Velocities alone need one that predicts them."""
        velocity_only = self.analysis is not None and not self.analysis.wake.has_turbulence
        return [name for name, kind in FITTABLE.items() if kind.predicts or not velocity_only]

    def kind(self) -> str:
        """Return the chosen kind of wake, or another if the data rule it out. The choice itself stays."""
        chosen, possible = self.stored.fit.model, self.kinds()
        return chosen if chosen in possible else possible[0]

    def fit_inputs(self) -> FitInputs | None:
        """Return the inputs that the forms hold at present."""
        if self.dataset is None:
            return None
        kind = self.kind()
        also = () if FITTABLE[kind].predicts else tuple(n for n in OPTIONAL if getattr(self.stored.fit, n))
        return FitInputs(self.dataset, kind, also, sidebar_values(self.state.scenario))

    def obstacle_to_fit(self) -> str:
        """Say why a fit cannot start, or return an empty string."""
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
            inputs, work, priority=Priority.NORMAL, keep_seconds=keep_seconds(inputs.dataset.source)
        )

    def _fit_changed(self) -> None:
        if self.fitting.running:
            self.show_progress()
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
