"""Lets sliders go before slower work in the thread that serves the pages."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

Update = Callable[[], object]
Post = Callable[[Update], object]

_POLL_SECONDS, _LONGEST_WAIT_SECONDS = 0.001, 0.25
_SHARE_FOR_REPORTS = 0.2  # of the thread's time, for the reports of all jobs together


async def others_served() -> None:
    """Wait until the event loop has nothing else to do, but for a quarter of a second at most."""
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while time.monotonic() < deadline:
        worked = time.thread_time()
        await asyncio.sleep(_POLL_SECONDS)
        if time.thread_time() - worked < _POLL_SECONDS / 2:
            return


def on_this_page(*, reports: bool = False) -> Post:
    """Return a function through which any thread can update the current page, while it is open.

    The updates of all pages take turns, so that a result for a whole class does not hold up a slider. With
    `reports`, they are also spaced out, so that showing the progress of work does not slow the work down.
    """
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        return lambda update: update()
    # Not the running loop: with --num-threads, this thread may have none.
    loop = document.session_context.server_context.application_context.io_loop

    def post(update: Update) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.add_callback(_take_turn_and_rest if reports else _take_turn, document, update)

    return post


async def _take_turn(document: Document, update: Update) -> float:
    """Make an update, and then let any sliders be served. Return the CPU time of both [s]."""
    # Bokeh's callback is a reference cycle. It must let go of the update, which may hold a large result.
    pending = [update]

    def in_one_message() -> None:
        with set_curdoc(document), pn.io.hold(document):
            pending.pop()()

    async with _lock(asyncio.get_running_loop(), "turns"):
        started = time.thread_time()
        if document.session_context is not None:
            # The turn does not wait for the update, since one page's slow network would then stop all.
            schedule = partial(document.add_next_tick_callback, in_one_message)
            with set_curdoc(document):
                if pn.state.loaded:
                    schedule()
                else:  # Panel drops the changes that are made while the browser is still loading the page.
                    pn.state.onload(schedule)
            await others_served()
        return time.thread_time() - started


async def _take_turn_and_rest(document: Document, update: Update) -> None:
    async with _lock(asyncio.get_running_loop(), "reports"):
        seconds = await _take_turn(document, update)
        await asyncio.sleep(seconds / _SHARE_FOR_REPORTS - seconds)


@cache
def _lock(_loop: object, _name: str) -> asyncio.Lock:
    """Return the one lock of this name in this event loop."""
    return asyncio.Lock()
