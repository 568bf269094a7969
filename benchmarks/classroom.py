"""Thirty students on one server, beside a lone user; and the server's memory over 100 opened pages.

A student speaks Bokeh's protocol as the page does, but draws nothing: thirty browsers would swamp a machine.
"""

import asyncio
import json
import random
import re
import sys
import time
from itertools import count

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from benchmarks.timing import at_most
from tests.browser.driving import running

STUDENTS, PAUSE, DURATION, PAGES = 30, 3.0, 60.0, 100
EXPIRY = 70  # seconds, after which the server has dropped a closed page
SLIDERS = {"ct": (0.2, 0.9), "sigma_growth": (0.01, 0.06), "nu_plateau": (0.002, 0.05), "x0": (-1, 1)}


class Student:
    def __init__(self, url):
        self.url, self.numbers = url, count()

    async def open(self):
        html = (await AsyncHTTPClient().fetch(self.url, request_timeout=120)).body.decode()
        request = HTTPRequest(self.url.replace("http", "ws", 1) + "ws", request_timeout=120)
        self.socket = await websocket_connect(
            request, subprotocols=["bokeh", re.search(r'"token":"(.*?)"', html)[1]]
        )
        self.socket.protocol.set_nodelay(True)  # as browsers do
        await self.receive()
        await self.send("PULL-DOC-REQ", {})
        roots = json.loads(await self.receive())["doc"]["roots"]
        self.sidebar = next(root["id"] for root in roots if root["attributes"]["name"] == "sidebar")
        await self.send_event("document_ready", [])
        return self

    async def move(self, name, value):
        """The seconds until the whole answer, with its plots, has arrived."""
        start = time.perf_counter()
        data = {"type": "map", "entries": [["name", name], ["value", value]]}
        await self.send_event("data_event", [["model", {"id": self.sidebar}], ["data", data]])
        while '"done"' not in (answer := await self.receive()):
            pass
        if '["error",""]' not in answer or '"image"' not in answer:
            raise RuntimeError(f"{name}={value} was not drawn: {answer[-300:]}")
        return time.perf_counter() - start

    async def send_event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        await self.send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def send(self, kind, content):
        for piece in ({"msgid": str(next(self.numbers)), "msgtype": kind}, {}, content):
            await self.socket.write_message(json.dumps(piece))

    async def receive(self):
        header, _, content = [await self.socket.read_message() for _ in range(3)]
        for _ in range(2 * json.loads(header).get("num_buffers", 0)):
            await self.socket.read_message()
        return content


async def lesson(url, students, seed):
    """Every response time. Each student starts at a random moment, and keeps the pace only roughly."""
    rng = random.Random(seed)

    async def follow(student):
        start, times = time.perf_counter() + rng.uniform(0, PAUSE), []
        for turn in range(int(DURATION / PAUSE)):
            await asyncio.sleep(start + turn * PAUSE + rng.uniform(0, 0.5) - time.perf_counter())
            name = rng.choice(list(SLIDERS))
            times.append(await student.move(name, rng.uniform(*SLIDERS[name])))
        return times

    start = time.perf_counter()
    room = await asyncio.gather(*(Student(url).open() for _ in range(students)))
    opening = time.perf_counter() - start
    times = 1000 * np.concatenate(await asyncio.gather(*map(follow, room)))
    for student in room:
        student.socket.close()
    print(
        f"{students} opened in {opening:.1f} s; {times.size} moves, no errors: "
        f"median {np.median(times):.0f} ms, 95th percentile {np.percentile(times, 95):.0f} ms"
    )
    return np.percentile(times, 95)


async def memory(url, server):
    """The share of the memory taken by 100 pages that is still held once they have expired."""
    await asyncio.sleep(EXPIRY)
    before = server.memory_info().rss
    pages = [await Student(url).open() for _ in range(PAGES)]
    during = server.memory_info().rss
    for page in pages:
        page.socket.close()
    await asyncio.sleep(EXPIRY)
    after = server.memory_info().rss
    print(
        f"MB: {before / 1e6:.0f} before, {during / 1e6:.0f} with {PAGES} pages open, {after / 1e6:.0f} after"
    )
    return (after - before) / (during - before)


async def main() -> bool:
    with running() as (process, url):
        lone, crowded = await lesson(url, 1, seed=1), await lesson(url, STUDENTS, seed=2)
        kept = await memory(url, psutil.Process(process.pid))
    return all(
        [
            at_most(f"95th percentile of {STUDENTS} / of a lone user", crowded / lone, 3),
            at_most(f"Share of the memory of {PAGES} pages that is kept", kept, 0.25),
        ]
    )


if __name__ == "__main__":
    sys.exit(not asyncio.run(main()))
