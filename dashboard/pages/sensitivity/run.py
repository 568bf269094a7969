"""Runs the studies of one form, and saves the inputs of the one on show so that it can be repeated."""

from collections.abc import Callable

from dashboard.computation import Computation
from dashboard.pages.sensitivity.request import SavedStudy, StudyRequest
from dashboard.pages.sensitivity.state import StudyForm
from wakecore.studies import Study


class StudyRun(Computation[StudyRequest, Study]):
    """The background work of one form.

    A small study follows from the form alone. A larger one waits for Run, so the form may have moved on
    since. Its inputs are therefore saved in `form.shown`, which links, the tab and files carry.
    """

    def __init__(self, form: StudyForm, changed: Callable[[], object]) -> None:
        def save_and_tell() -> None:
            self._save()
            changed()

        super().__init__(save_and_tell)
        self._form = form
        self._saved: SavedStudy | None = None  # the value of `form.shown` that this object last wrote or read
        self.is_repeat = False  # whether the newest run repeats a saved study

    def start_study(self, request: StudyRequest) -> None:
        self.is_repeat = False
        self.start(request, request.work(), priority=request.priority)

    def start_if_due(self, request: StudyRequest | None) -> None:
        """Start the form's study if it is small and new, or else a saved one that has yet to be repeated."""
        saved = self._saved
        if request is not None and request.runs_by_itself:
            if request != self.requested:
                self.start_study(request)
        elif self.is_repeat and self.requested is None and saved and (inputs := saved.request or request):
            done = inputs.stopped_at(saved.solves)
            self.start(inputs, done.work(), priority=done.priority, complete=done == inputs)

    def take_saved(self) -> None:
        """If a link, the tab or a file has brought another study, drop the one on show to repeat that."""
        if self._form.shown != self._saved:
            self._saved = self._form.shown
            self.is_repeat = self._saved is not None
            self.clear()

    def _save(self) -> None:
        if (result := self.result) is None or (self.is_repeat and self.running):
            return
        self._saved = None if result.inputs.runs_by_itself else SavedStudy(result.inputs, result.value.solves)
        if self._form.shown != self._saved:
            self._form.shown = self._saved
