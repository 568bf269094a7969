"""Lets sliders go before slower work in the thread that serves the pages."""

import asyncio
import time

_GLANCE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.003, 0.25


async def others_served() -> None:
    """Wait until the event loop has nothing else to do, but for a quarter of a second at most."""
    deadline = time.monotonic() + _LONGEST_PAUSE_SECONDS
    while time.monotonic() < deadline:
        worked = time.thread_time()
        await asyncio.sleep(_GLANCE_SECONDS)
        if time.thread_time() - worked < _GLANCE_SECONDS / 3:
            return
