"""Reads and scores vertical profiles in the background."""

from dashboard.pages.data.dataset import Dataset, Source
from dashboard.pages.data.reader import DataReader
from dashboard.pages.data.state import VerticalInputs
from dashboard.pages.data.vertical.analysis import VerticalAnalysis, analyse_vertical


class VerticalController(DataReader[VerticalAnalysis]):
    """Writes every change to `inputs`, and reads the data again whenever those change."""

    def __init__(self, inputs: VerticalInputs) -> None:
        super().__init__(analyse_vertical)
        self.inputs = inputs
        inputs.follow(self._read_inputs)
        self._read_inputs()

    def open(self, source: Source) -> None:
        self.inputs.set_dataset(Dataset(source))
        if source.is_public:
            self._read_inputs(download=True)

    def undo(self) -> None:
        self.inputs.set_dataset(self.analysis.dataset if self.analysis else None)

    def _read(self, dataset: Dataset) -> None:
        self.inputs.set_dataset(dataset)

    def _read_inputs(self, *, download: bool = False) -> None:
        self.dataset, self.read_error = self.inputs.dataset(), ""
        if self.dataset is None:
            self.reading.cancel()
            self.attempt = self.analysis = None
        else:
            self._start_reading(self.reading, self.dataset, self._show, download)
        self.changed()

    def _show(self, attempt: VerticalAnalysis) -> None:
        self.attempt = attempt
        if attempt.error is None:
            self.analysis = attempt
        self.changed()
