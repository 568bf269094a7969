"""What the fit's controller and that of the vertical profiles share: reading a dataset in the background."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, TypeVar

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.dataset import Dataset, Source
from dashboard.server.jobs import KEEP_SECONDS, KEEP_UPLOAD_SECONDS, Job, Priority
from wakecore import InputError
from wakecore.measured.public.loading import is_on_disk
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Table

Result = TypeVar("Result", bound=Analysis)
_QUICK_BYTES = 2**20  # files up to this size are read within about a second


class DataReader(ABC, Generic[Result]):
    """Reads a dataset in the background, holds the results, and tells the cards. It has no widgets.

    Attributes
    ----------
    dataset : Dataset or None
        What the forms show, and the next correction builds on. It may still be being read.
    attempt : Analysis or None
        The newest reading that has ended, with or without an error.
    analysis : Analysis or None
        The newest reading without an error. The plots show it.
    read_error : str
        Why the newest reading gave no Analysis at all, such as a server that failed.
    """

    def __init__(self, analyse: Callable[[Dataset, tuple[Table, ...], bool], Result]) -> None:
        self.dataset: Dataset | None = None
        self.attempt: Result | None = None
        self.analysis: Result | None = None
        self.reading, self.read_error = Job(), ""
        self._analyse = analyse
        self._listeners: list[Callable[[], object]] = []

    @abstractmethod
    def open(self, source: Source) -> None:
        """Read new data, and forget what the user said about the earlier data.

        Only this may start a download: a link or a reload does not.
        """

    @abstractmethod
    def undo(self) -> None:
        """Give up a reading that failed, and return to the newest one that did not, if there is one."""

    @abstractmethod
    def _read(self, dataset: Dataset) -> None:
        """Make this the dataset, and read it."""

    def follow(self, redraw: Callable[[], object]) -> None:
        """Call `redraw` now, and whenever a reading starts or ends."""
        self._listeners.append(redraw)
        redraw()

    def changed(self) -> None:
        for redraw in self._listeners:
            redraw()

    def opened_dataset(self) -> Dataset:
        if self.dataset is None:
            raise InputError("open some data first")
        return self.dataset

    def revise(self, **arguments: Any) -> None:
        """Read the data again, with these further options or conditions."""
        self._read(self.opened_dataset().updated(**arguments))

    def set_options(self, options: Options) -> None:
        self._read(replace(self.opened_dataset(), options=options))

    def _start_reading(
        self, job: Job, dataset: Dataset, then: Callable[[Result], object], download: bool = False
    ) -> None:
        source, analyse = dataset.source, self._analyse
        tables = self.attempt.tables if self.attempt and self.attempt.dataset.source == source else ()
        size = sum(len(content) for _, content in source.files)
        job.start(
            lambda _: analyse(dataset, tables, download),
            then=then,
            failed=self._reading_failed,
            waiting=lambda _: self.changed(),
            priority=Priority.QUICK if size <= _QUICK_BYTES else Priority.NORMAL,
            keep_seconds=keep_seconds(source),
        )

    def _reading_failed(self, message: str) -> None:
        self.read_error = message
        self.changed()


def keep_seconds(source: Source) -> float:
    """Return how long the server may keep a result for other pages with the same data."""
    if source.is_public and not is_on_disk(source.name):
        return 0  # a download that has failed may work the next time
    return KEEP_SECONDS if source.name else KEEP_UPLOAD_SECONDS
