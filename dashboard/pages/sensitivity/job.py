"""One study at a time: what was asked for, how far it has come, and the last result."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial
from threading import Event
from typing import Any, NamedTuple

from dashboard.background import on_this_page
from dashboard.pages.sensitivity.workers import with_workers
from wakecore import MeasuredDeficit, Scenario, WakecoreError
from wakecore.studies import Study

_SECONDS_BETWEEN_REPORTS = 0.2


class Request(NamedTuple):
    """A study in plain values, so that two which would give the same numbers compare equal."""

    study: Callable[..., Study]
    values: Mapping[str, Any]
    measured: MeasuredDeficit | None
    options: Mapping[str, Any]
    solves: int

    def run(self, executor: Executor, **how: Any) -> Study:
        scenario = Scenario(**self.values, measured_deficit=self.measured)
        return self.study(scenario, **self.options, executor=executor, **how)


class Job:
    """`changed` is called on the page whenever a study advances or ends."""

    def __init__(self, changed: Callable[[], object]) -> None:
        self.tried: Request | None = None
        self.answered: Request | None = None
        self.study: Study | None = None  # the answer
        self.running, self.done = False, 0
        self.trouble = ""  # why the last try gave no answer
        self._overtaken = False
        self._changed, self._cancel, self._reported = changed, Event(), 0.0

    def start(self, request: Request) -> None:
        if self.running:
            return
        self.tried, self.running, self.done, self.trouble = request, True, 0, ""
        self._overtaken = False
        self._cancel.clear()
        work = partial(request.run, progress=partial(self._report, on_this_page()), cancel=self._cancel)
        try:
            with_workers(work, request.solves, then=self._succeed, failed=self._end)
        except WakecoreError as refusal:
            self.running, self.trouble = False, str(refusal)

    def follow(self, request: Request) -> None:
        """Answer this, unless it has been tried. Another study must stop first: call again when it has."""
        if request == self.tried and not self._overtaken:
            return
        if self.running:
            self._overtaken = True
            self.cancel()
        else:
            self.start(request)

    def cancel(self) -> None:
        self._cancel.set()

    def _report(self, post: Callable[[Callable[[], object]], object], done: int, _: int) -> None:
        if done != self.done and time.monotonic() > self._reported + _SECONDS_BETWEEN_REPORTS:
            self.done, self._reported = done, time.monotonic()
            post(self._changed)

    def _succeed(self, study: Study) -> None:
        self.answered, self.study = self.tried, study
        self._end("")

    def _end(self, trouble: str) -> None:
        self.running, self.trouble = False, trouble
        self._changed()
