"""Lets sliders go before slower work in the thread that serves the pages."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import panel as pn
from panel.io.state import set_curdoc

Post = Callable[[Callable[[], object]], object]

_GLANCE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.003, 0.25


async def others_served() -> None:
    """Wait until the event loop has nothing else to do, but for a quarter of a second at most."""
    deadline = time.monotonic() + _LONGEST_PAUSE_SECONDS
    while time.monotonic() < deadline:
        worked = time.thread_time()
        await asyncio.sleep(_GLANCE_SECONDS)
        if time.thread_time() - worked < _GLANCE_SECONDS / 3:
            return


def on_this_page() -> Post:
    """Return a function through which any thread can change the current page, while it is open.

    The changes of all pages take turns, so that a result for a whole class does not hold up a slider.
    """
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        return _at_once
    # Not the running loop: with --num-threads, this thread may have none.
    loop = document.session_context.server_context.application_context.io_loop

    def batched(update: Callable[[], object]) -> None:
        with set_curdoc(document), pn.io.hold(document):
            update()

    async def schedule(update: Callable[[], object]) -> None:
        async with _turn_on(loop):
            await others_served()
            if document.session_context is not None:
                next_tick = partial(document.add_next_tick_callback, partial(batched, update))
                with set_curdoc(document):
                    # Panel drops the changes that are made while the browser is still loading the page.
                    next_tick() if pn.state.loaded else pn.state.onload(next_tick)

    def post(update: Callable[[], object]) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.add_callback(schedule, update)

    return post


@cache
def _turn_on(_loop: object) -> asyncio.Lock:
    return asyncio.Lock()


def _at_once(update: Callable[[], object]) -> None:
    update()
