"""Thirty pages that ask for heavy work at the same moment, while a lecturer moves sliders on another page.

    python -m benchmarks.heavy_work [PART ...] [--pages N] [--processes N]

In each part, a lone user and then all pages ask for a new case, with warm workers. Quick parts are repeated
until the lecturer has made 20 moves, and give their median. The pages speak the protocol from this process,
on the server's own cores. A refusal or any other error on a page ends the run, and so does a page that waits
90 s without a message. The error then says what that page was waiting for.
"""

import argparse
import asyncio
import json
import multiprocessing
import random
import re
import sys
import time
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.classroom import LECTURER_PAUSE, alone, lecture, megabytes, p95, summary
from benchmarks.timing import at_most
from dashboard.server.work.scheduler import DEFAULT_WORKERS
from tests.browser.driving import DASHBOARD, running
from tests.dashboard.students import Student

_NOTIFIED_ERROR = re.compile(r'\["notify","[^"]*"\],\["kind","error"\]')
_SHOWN_ERROR = re.compile(r'class=\\"note error[^>]*>[^<]+')  # in HTML inside JSON
_PLACE = re.compile(r"number (\d+) in the queue")
_CURVES = ("curves_status", "speeds_status")
_LEAST_MOVES, _MOST_ROUNDS = 20, 8
_cases = count(1)


class Part(NamedTuple):
    """`query` opens the page. Its work starts when `control` is used, in the block whose HTML holds `block`.

    A farm's case is its TI, which is set to start the work. Any other case is the sidebar's c, set before.
    """

    title: str
    query: str
    block: str
    control: str
    value: str = ""
    downloads: bool = False
    equal: bool = True
    ignored: tuple[str, ...] = ()  # the parts of the page whose progress is not waited for


_FARM = Part("Horns Rev, with its curves", "page=farm&farm.layout=horns_rev", 'class="farm"', "ti")
_CSV = Part("The field as CSV", "", 'data-local="save"', "field", "csv", downloads=True)
PARTS = {
    "farm": _FARM,
    "farm-own": _FARM._replace(title="Horns Rev with a TI of one's own", equal=False, ignored=_CURVES),
    "fit": Part("The fit to the example", "page=data&data.wake=example", 'data-name="fit"', "fit"),
    "csv": _CSV,
    "csv-own": _CSV._replace(title="The field of one's own case as CSV", equal=False),
    "png": Part("The map as PNG", "", 'data-plot="map"', "export", "png", downloads=True),
    "sobol": Part("The default Sobol study", "page=sensitivity&study=sobol", "study sobol", "run"),
}


class Page(Student):
    """A student who also keeps track of the HTML on their page, to tell when its work has ended."""

    def __init__(self, url, part):
        super().__init__(url, part.query)
        self.part = part
        self.blocks, self.parts, self.downloaded, self.last_place = {}, {}, False, 0

    async def receive(self):
        content = await super().receive()
        json.loads(content, object_hook=self._note)
        if error := _NOTIFIED_ERROR.search(content) or _SHOWN_ERROR.search(content):
            raise RuntimeError(f"a page showed an error: {error[0]}")
        self.downloaded |= '["download",' in content
        self.last_place = max([self.last_place, *map(int, _PLACE.findall(content))])
        return content

    def _note(self, item):
        if item.get("name") == "panel.models.esm.ReactiveESM":
            data = item["attributes"]["data"]
            self.blocks[item["id"]] = data["attributes"].get("html", "")
            self.parts[data["id"]] = data["attributes"].get("parts", {}).get("entries", [])
        elif item.get("attr") == "parts":
            self.parts[item["model"]["id"]] = item["new"].get("entries", [])
        return item

    def _shown(self):
        return (entry for entries in self.parts.values() for entry in entries)

    def _unfinished(self):
        return {name: html for name, html in self._shown() if "<progress" in html or "in the queue" in html}

    def describe(self):
        return f"{super().describe()} Downloaded: {self.downloaded}. It still shows: {self._unfinished()}"

    async def settle(self, ignored=()):
        """Wait until the page shows neither a progress bar nor a place in the queue."""
        while self._unfinished().keys() - set(ignored):
            await self.receive()

    async def prepare(self):
        await (await self.open()).greet()
        await self.settle(ignored=_CURVES)
        self.roots["work"] = next(key for key, html in self.blocks.items() if self.part.block in html)
        return self

    async def choose(self, case):
        self.value, self.downloaded = self.part.value, False
        if self.part.control == "ti":
            self.value = f"0.07{case:03}"
        else:
            await self.ask("sidebar", name="c", value=f"0.4{case:03}")

    async def work(self, ignored):
        """Return the seconds from the click until the whole answer has arrived."""
        start = time.perf_counter()
        await self.ask("work", name=self.part.control, value=self.value, pressed=self.part.control != "ti")
        while self.part.downloads and not self.downloaded:
            await self.receive()
        await self.settle(ignored)
        return time.perf_counter() - start


class Lecturer:
    """Moves sliders from a process of its own, as from another computer.

    In the class's process, each answer would also wait while thirty other pages' downloads are read.
    """

    def __init__(self, url):
        self._pipe, other_end = multiprocessing.Pipe()
        context = multiprocessing.get_context("spawn")
        context.Process(target=_lecture_on_request, args=(url, other_end), daemon=True).start()
        other_end.close()
        self.usual = np.median(self._pipe.recv())

    async def times_during(self, work):
        """Return the response times of the moves that begin before the task `work` has ended."""
        self._pipe.send("start")
        await asyncio.wait([work])
        self._pipe.send("stop")
        return await asyncio.to_thread(self._pipe.recv)


def _lecture_on_request(url, pipe):
    async def follow_orders():
        student, times = await alone(url)
        while True:
            pipe.send(times)
            await asyncio.to_thread(pipe.recv)
            await asyncio.sleep(random.uniform(0, LECTURER_PAUSE))  # so as not to be in step with the class
            times = await lecture(student, lambda _: not pipe.poll())
            pipe.recv()

    with suppress(EOFError):  # the run has ended
        asyncio.run(follow_orders())


class Peaks:
    """Records the most memory [MB] and the most processes that the server has had."""

    def __init__(self, process):
        self.process, self.megabytes, self.processes = process, 0, 0

    def look(self):
        with suppress(psutil.NoSuchProcess):
            self.megabytes = max(self.megabytes, megabytes(self.process))
            self.processes = max(self.processes, 1 + len(psutil.Process(self.process.pid).children(True)))

    async def watch(self):
        while True:
            await asyncio.sleep(2)
            await asyncio.to_thread(self.look)


async def open_pages(url, part, size):
    return await asyncio.gather(*(Page(url, part).prepare() for _ in range(size)))


async def last_wait(pages, lecturer, *, equal, ignored):
    """Let the pages ask for new cases at once. Return the last one's wait, and the lecturer's times."""
    shared = next(_cases)
    await asyncio.gather(*(page.choose(shared if equal else next(_cases)) for page in pages))
    working = asyncio.gather(*(page.work(ignored) for page in pages))
    moves = await lecturer.times_during(working)
    return max(working.result()), moves


async def measure(part, size, url, lecturer, peaks):
    print(f"\n{part.title}")
    warming = await open_pages(url, part, DEFAULT_WORKERS)
    await last_wait(warming, lecturer, equal=False, ignored=_CURVES)
    await asyncio.gather(*(page.leave() for page in warming))
    pages = await open_pages(url, part, size)
    await asyncio.gather(*(page.settle(part.ignored) for page in pages))  # so that the lone user is alone
    lone, together, moves = [], [], []
    while len(moves) < _LEAST_MOVES and len(lone) < _MOST_ROUNDS:
        lone.append((await last_wait(pages[:1], lecturer, equal=True, ignored=part.ignored))[0])
        wait, times = await last_wait(pages, lecturer, equal=part.equal, ignored=part.ignored)
        together.append(wait)
        moves += times
        peaks.look()
    await asyncio.gather(*(page.leave() for page in pages))
    print(f"  A lone user waits {np.median(lone):.2f} s, and the last of {size} {np.median(together):.2f} s")
    print(f"  Nobody was refused. The last place shown: {max(page.last_place for page in pages)}")
    print(f"  The lecturer meanwhile: {summary(moves)}")
    met = [at_most("  The lecturer's 95th percentile / usual median", p95(moves) / lecturer.usual, 5)]
    if part.equal:
        met.append(
            at_most("  The last page's wait / a lone user's", np.median(together) / np.median(lone), 3)
        )
    return all(met)


async def main(names, size, processes):
    with running([*DASHBOARD, "--processes", str(processes)] if processes else DASHBOARD) as (process, url):
        lecturer, peaks = Lecturer(url), Peaks(process)
        watching = asyncio.create_task(peaks.watch())
        met = [await measure(PARTS[name], size, url, lecturer, peaks) for name in names]
        watching.cancel()
    print(f"\nAt most {peaks.megabytes:.0f} MB, and {peaks.processes} processes")
    return all([*met, at_most("Memory [GB]", peaks.megabytes / 1000, 2)])


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    flags.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    flags.add_argument("--pages", type=int, default=30)
    flags.add_argument("--processes", type=int, help="the server's flag of that name")
    given = flags.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        flags.error(f"no part is named {', '.join(unknown)}")
    run = main(given.parts or PARTS, given.pages, given.processes)
    sys.exit(not asyncio.run(asyncio.wait_for(run, 1800)))
