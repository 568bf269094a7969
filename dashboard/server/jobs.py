"""Runs a page's work that takes longer than a slider step, without stalling any page."""

import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from threading import Event, Lock, Thread, Timer
from typing import Any, TypeVar

import panel as pn

from dashboard.server.turns import Post, on_this_page
from dashboard.server.work.client import run_in_worker
from dashboard.server.work.tasks import Priority as Priority
from dashboard.server.work.tasks import Report as Report
from dashboard.widgets.block import Block, explained

T = TypeVar("T")

KEEP_SECONDS = 600
KEEP_UPLOAD_SECONDS = 60  # shorter, since a result then holds a user's own data
_SECONDS_BETWEEN_REPORTS = 0.2


class Job:
    """Runs a page's work in the background. Starting new work, or closing the page, cancels the old.

    All callbacks run on the page, and none of them runs once its work has been cancelled. `place` is the
    work's number in the server's queue, or 0 if it is not waiting.
    """

    def __init__(self) -> None:
        self.running, self.place = False, 0
        self._cancelled = Event()
        self._thread: Thread | None = None

    def start(
        self,
        work: Callable[[Report], T],
        *,
        then: Callable[[T], object],
        failed: Callable[[str], object],
        progress: Callable[..., object] | None = None,
        preview: Callable[..., object] | None = None,
        waiting: Callable[[int], object] | None = None,
        priority: Priority = Priority.QUICK,
        keep_seconds: float = KEEP_SECONDS,
    ) -> None:
        """Run `work(report)` in a worker process. Its result goes to `then`, or a message goes to `failed`.

        `work` is pickled with the values that it holds. Pages whose work holds equal values share one run,
        and later pages get its result for `keep_seconds`. That must be 0 if the result depends on anything
        but those values, such as a download. Pages may get the very same object, so none may change it.

        `progress` and `preview` get the newest of what the work reports, up to five times a second.
        `waiting` gets the new `place` whenever that changes.
        """
        self.cancel()
        cancelled, post = Event(), on_this_page()
        self.running, self._cancelled = True, cancelled
        if (document := pn.state.curdoc) is not None:
            document.on_session_destroyed(self._page_closed)

        def set_place(place: int) -> None:
            self.place = place
            if waiting is not None:
                waiting(place)

        def show(kind: str, values: tuple) -> None:
            callback = {"progress": progress, "preview": preview, "place": set_place}[kind]
            if callback is not None and not cancelled.is_set():
                try:
                    callback(*values)
                except Exception as error:
                    fail(error)

        def fail(error: Exception) -> None:
            end(failed, explained(error))

        def end(callback: Callable[[Any], object], outcome: object) -> None:
            if not cancelled.is_set():
                self.cancel()  # which also silences reports that are still on their way
                try:
                    callback(outcome)
                except Exception as error:
                    failed(explained(error))

        def run() -> None:
            try:
                result = run_in_worker(
                    work, reports.send, cancelled, priority=priority, keep_seconds=keep_seconds
                )
            except Exception as error:
                post(reports.deliver)  # so that the page keeps the last preview
                post(partial(fail, error))
            else:
                reports.take_waiting()  # which the result replaces
                if not cancelled.is_set():
                    post(partial(end, then, result))

        reports = _NewestReports(on_this_page(reports=True), show)
        self._thread = Thread(target=run, name="wakecore job", daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        """Stop reporting to the page. The work stops at its next report, unless another page wants it."""
        self.running, self.place = False, 0
        self._cancelled.set()

    def wait(self, seconds: float = 120) -> None:
        """Block until the work has ended, with any that its callbacks start. For use without a server."""
        while (thread := self._thread) is not None and thread.is_alive():
            thread.join(seconds)
            if thread.is_alive():
                raise TimeoutError(f"the job did not end within {seconds:g} s")

    def _page_closed(self, _session_context: object) -> None:
        self.cancel()


def queue_text(place: int) -> str:
    return f"Waiting: number {place} in the queue."


def start_download(
    job: Job,
    block: Block,
    name: str,
    work: Callable[[Report], Any],
    then: Callable[[Any], object] | None = None,
) -> None:
    """Make a file in a worker, with a message meanwhile. Its bytes go to the browser, or else to `then`."""

    def announce(place: int) -> None:
        block.notify(f"Preparing {name}… {queue_text(place) if place else ''}".rstrip(), "busy")

    announce(0)
    then = then or partial(block.download, name)
    job.start(work, then=then, failed=partial(block.notify, kind="error"), waiting=announce)


def preload(module: str) -> None:
    """Have a worker import a module that the user is about to need, since that can take seconds."""

    def ignore(_: object) -> None:
        pass  # the real work reports a failed import

    Job().start(lambda _: import_module(module).__name__, then=ignore, failed=ignore, keep_seconds=0)


class _NewestReports:
    """Passes a job's reports to its page. A newer one replaces one of its kind that has not been shown."""

    def __init__(self, post: Post, show: Callable[[str, tuple], object]) -> None:
        self._post, self._show = post, show
        self._waiting: dict[str, tuple] = {}
        self._lock, self._not_before = Lock(), 0.0

    def send(self, kind: str, values: tuple) -> None:
        with self._lock:
            on_its_way, self._waiting[kind] = bool(self._waiting), values
        if on_its_way:
            return
        if (pause := self._not_before - time.monotonic()) > 0:
            timer = Timer(pause, self._post, [self.deliver])
            timer.daemon = True
            timer.start()
        else:
            self._post(self.deliver)

    def take_waiting(self) -> dict[str, tuple]:
        with self._lock:
            waiting, self._waiting = self._waiting, {}
            self._not_before = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        return waiting

    def deliver(self) -> None:
        for kind, values in self.take_waiting().items():
            self._show(kind, values)
