"""One study at a time: what was asked for, how far it has come, and the newest answer."""

from collections.abc import Callable
from functools import partial

from dashboard.pages.sensitivity.request import Request
from dashboard.server.jobs import Job
from wakecore.studies import Study


class StudyRun:
    """`changed` is called on the page whenever a study advances or ends."""

    def __init__(self, changed: Callable[[], object]) -> None:
        self.job, self._changed = Job(), changed
        self.tried: Request | None = None
        self.answered: Request | None = None
        self.study: Study | None = None  # the answer; it has fewer solves than were asked if it is a preview
        self.done = 0
        self.trouble = ""  # why the last try gave no answer

    def start(self, request: Request, work: Request | None = None) -> None:
        """`work` is a smaller study that is to stand as the answer."""
        self.tried, self.done, self.trouble = request, 0, ""
        answer, work = partial(self._answer, request), work or request
        self.job.start(
            work.run, then=answer, preview=answer, progress=self._advance, failed=self._fail, limit=work.limit
        )

    def stop(self) -> None:
        """The newest preview stays as the answer."""
        if self.job.running:
            self.job.cancel()
            self._fail(
                "" if self.answered == self.tried else "The study was stopped before it had any result."
            )

    def _answer(self, request: Request, study: Study) -> None:
        self.answered, self.study = request, study
        self._changed()

    def _advance(self, done: int, _total: int) -> None:
        self.done = done
        self._changed()

    def _fail(self, trouble: str) -> None:
        self.trouble = trouble
        self._changed()
