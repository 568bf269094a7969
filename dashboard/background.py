"""Work that takes longer than a slider step, kept off the thread that serves every page."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import TypeVar

import panel as pn
from panel.io.state import set_curdoc

from dashboard.block import explained

T = TypeVar("T")

_threads = ThreadPoolExecutor(8, thread_name_prefix="wakecore")


def on_this_page() -> Callable[[Callable[[], object]], object]:
    """A function through which any thread can change the present page, for as long as it is open."""
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        return lambda update: update()
    loop = asyncio.get_running_loop()

    def held(update: Callable[[], object]) -> None:
        with pn.io.hold(document):
            update()

    def schedule(update: Callable[[], object]) -> None:
        if document.session_context is not None:
            # Panel drops the changes that are made while the browser is still loading the page.
            with set_curdoc(document):
                pn.state.onload(partial(document.add_next_tick_callback, partial(held, update)))

    def post(update: Callable[[], object]) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.call_soon_threadsafe(schedule, update)

    return post


def in_background(
    work: Callable[[], T], *, then: Callable[[T], object], failed: Callable[[str], object]
) -> Future[None]:
    """Do `work` in a thread; back on the page, pass its result to `then`, or a message to `failed`."""
    post = on_this_page()

    def finish(result: T) -> None:
        try:
            then(result)
        except Exception as error:
            failed(explained(error))

    def run() -> None:
        try:
            result = work()
        except Exception as error:
            post(partial(failed, explained(error)))
        else:
            post(partial(finish, result))

    return _threads.submit(run)
