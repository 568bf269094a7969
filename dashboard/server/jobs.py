"""The one runner of work that takes longer than a slider step, and so must not stall other pages."""

import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from threading import Event, Lock, Thread, Timer
from typing import Any, TypeVar

import panel as pn
from panel.io.state import set_curdoc

from dashboard.server.limits import Limit
from dashboard.server.workers import Report, in_worker
from dashboard.widgets.block import explained

T = TypeVar("T")
Post = Callable[[Callable[[], object]], object]

_SECONDS_BETWEEN_REPORTS = 0.2


class Job:
    """One piece of a page's work at a time. A newer one cancels the older, and so does closing the page.

    All callbacks run on the page, and none of them runs once its work has been cancelled.
    """

    def __init__(self) -> None:
        self.running = False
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
        limit: Limit | None = None,
        process: bool = False,
    ) -> None:
        """Do `work(report)` in a thread. Its result goes to `then`, or else a message goes to `failed`.

        `progress` and `preview` get the newest of what the work reports, a few times a second. The work
        needs a place within `limit`. With `process` it is pickled, and done by that place's own worker.
        """
        if process and limit is None:
            raise ValueError("work in a process needs a limit")
        self.cancel()
        previous, cancelled, post = self._thread, Event(), on_this_page()
        self.running, self._cancelled = True, cancelled
        if (document := pn.state.curdoc) is not None:
            document.on_session_destroyed(self._page_closed)

        def show(callback: Callable[..., object] | None, values: tuple) -> None:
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

        reports = _Newest(post, {"progress": partial(show, progress), "preview": partial(show, preview)})

        def run() -> None:
            if limit and previous:
                previous.join()  # so that a page never takes a second place
            try:
                if cancelled.is_set():
                    return
                with limit.place(cancelled) if limit else nullcontext() as place:
                    if process:
                        result = in_worker((limit, place), work, reports.send, cancelled)
                    else:
                        result = work(Report(reports.send, cancelled.is_set))
            except Exception as error:
                post(partial(fail, error))
            else:
                post(partial(end, then, result))

        self._thread = Thread(target=run, name="wakecore job", daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        """The page hears no more of the work, which stops at its next report."""
        self.running = False
        self._cancelled.set()

    def wait(self, seconds: float = 120) -> None:
        """Block until the work has ended, with any that its callbacks start. For use without a server."""
        while (thread := self._thread) is not None and thread.is_alive():
            thread.join(seconds)
            if thread.is_alive():
                raise TimeoutError(f"the job did not end within {seconds:g} s")

    def _page_closed(self, _session_context: object) -> None:
        self.cancel()


class _Newest:
    """Passes reports to the page at a pace that it can draw. A newer one replaces one that waits."""

    def __init__(self, post: Post, receivers: dict[str, Callable[[tuple], object]]) -> None:
        self._post, self._receivers = post, receivers
        self._waiting: dict[str, tuple] = {}
        self._lock, self._next = Lock(), 0.0

    def send(self, kind: str, values: tuple) -> None:
        with self._lock:
            on_its_way, self._waiting[kind] = bool(self._waiting), values
        if on_its_way:
            return
        if (pause := self._next - time.monotonic()) > 0:
            Timer(pause, self._post, [self._deliver]).start()
        else:
            self._post(self._deliver)

    def _deliver(self) -> None:
        with self._lock:
            waiting, self._waiting = self._waiting, {}
            self._next = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        for kind, values in waiting.items():
            self._receivers[kind](values)


def on_this_page() -> Post:
    """A function through which any thread can change the present page, for as long as it is open."""
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        return _at_once
    # Not the running loop: with --num-threads, this thread may have none.
    loop = document.session_context.server_context.application_context.io_loop

    def batched(update: Callable[[], object]) -> None:
        with set_curdoc(document), pn.io.hold(document):
            update()

    def schedule(update: Callable[[], object]) -> None:
        if document.session_context is not None:
            next_tick = partial(document.add_next_tick_callback, partial(batched, update))
            with set_curdoc(document):
                # Panel drops the changes that are made while the browser is still loading the page.
                next_tick() if pn.state.loaded else pn.state.onload(next_tick)

    def post(update: Callable[[], object]) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.add_callback(schedule, update)

    return post


def _at_once(update: Callable[[], object]) -> None:
    update()
