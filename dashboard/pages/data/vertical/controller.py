"""Starts the background work on vertical profiles and holds its results. It has no widgets."""

from collections.abc import Callable
from typing import Any

from dashboard.pages.data.dataset import Dataset, Source
from dashboard.pages.data.state import VERTICAL_CONDITIONS, VerticalInputs
from dashboard.pages.data.vertical.analysis import VerticalAnalysis, analyse_vertical
from dashboard.server.jobs import KEEP_UPLOAD_SECONDS, Job, Priority
from wakecore import InputError
from wakecore.reading.options import Options


class VerticalController:
    """Reads and scores vertical profiles in the background.

    Every change is written to `inputs`, and the data are read again whenever those change.

    `attempt` is the newest reading that has ended, and `analysis` the newest one without an error.
    `read_error` says why a reading gave neither, such as a server that failed.
    """

    def __init__(self, inputs: VerticalInputs) -> None:
        self.inputs, self.reading, self.read_error = inputs, Job(), ""
        self.attempt: VerticalAnalysis | None = None
        self.analysis: VerticalAnalysis | None = None
        self._listeners: list[Callable[[], object]] = []
        inputs.follow(self._read)
        self._read()

    @property
    def dataset(self) -> Dataset | None:
        return self.inputs.dataset()

    def opened_dataset(self) -> Dataset:
        if (dataset := self.dataset) is None:
            raise InputError("open some data first")
        return dataset

    def follow(self, redraw: Callable[[], object]) -> None:
        """Call `redraw` now, and whenever a reading starts or ends."""
        self._listeners.append(redraw)
        redraw()

    def open(self, source: Source | None) -> None:
        """Read other data, or close them. Only this may start a download: a link or a reload does not."""
        self.inputs.set_dataset(Dataset(source) if source else None)
        if source and source.name:
            self._read(download=True)

    def revise(self, **arguments: Any) -> None:
        """Read the data again, with these further arguments of `read_vertical`."""
        conditions = {name: arguments.pop(name) for name in VERTICAL_CONDITIONS if name in arguments}
        options = self.opened_dataset().options.updated(**arguments)
        self.inputs.param.update(options=options, **conditions)

    def set_options(self, options: Options) -> None:
        self.inputs.options = options

    def undo(self) -> None:
        """Give up a reading that failed, and return to the newest one that did not, if there is one."""
        earlier = self.analysis
        self.inputs.set_dataset(
            earlier.dataset if earlier else None, **(earlier.conditions if earlier else {})
        )

    def _read(self, *, download: bool = False) -> None:
        dataset, conditions, attempt = self.dataset, self.inputs.conditions(), self.attempt
        self.read_error = ""
        if dataset is None:
            self.reading.cancel()
            self.attempt = self.analysis = None
        else:
            tables = attempt.tables if attempt and attempt.dataset.source == dataset.source else ()
            self.reading.start(
                lambda _: analyse_vertical(dataset, conditions, tables, download),
                then=self._show,
                failed=self._failed,
                waiting=lambda _: self._changed(),
                priority=Priority.NORMAL,
                # A download that has failed may work the next time.
                keep_seconds=0 if dataset.source.name else KEEP_UPLOAD_SECONDS,
            )
        self._changed()

    def _show(self, attempt: VerticalAnalysis) -> None:
        self.attempt = attempt
        if attempt.error is None:
            self.analysis = attempt
        self._changed()

    def _failed(self, message: str) -> None:
        self.read_error = message
        self._changed()

    def _changed(self) -> None:
        for redraw in self._listeners:
            redraw()
