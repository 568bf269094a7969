"""Thirty pages that ask for heavy work at the same moment, while a lecturer moves sliders on another page.

    python -m benchmarks.heavy_work [PART ...] [--pages N]

Each part first times a lone user, with warm workers and a case of their own. The pages speak the protocol
from this process, on the server's own cores. A refusal or any other error on a page ends the run.
"""

import argparse
import asyncio
import json
import re
import sys
import time
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.classroom import alone, lecture, megabytes, p95, summary
from benchmarks.timing import at_most
from dashboard.server.work.scheduler import DEFAULT_WORKERS
from tests.browser.driving import running
from tests.dashboard.students import Student

_ERROR = re.compile(r'\["tell","[^"]*"\],\["kind","error"\]|class="note error[^>]*>[^<]+')
_variants = count(1)


class Part(NamedTuple):
    """`query` opens the page, and `control` is pressed or set, in the block whose HTML holds `block`.

    `query` and `value` may hold {}, for digits that make a case of one's own.
    """

    title: str
    query: str
    block: str
    control: str
    value: str = ""
    downloads: bool = False
    equal: bool = True
    ignored: str = ""  # a part of the page whose progress is not waited for


_FARM = Part("Horns Rev", "page=farm&farm.layout=horns_rev", 'class="farm"', "ti", "0.07{}")
_CSV = Part("The field as CSV", "ct=0.7{}", 'data-name="field"', "field", "csv", downloads=True)
PARTS = {
    "farm": _FARM._replace(title="Horns Rev with its curves"),
    "farm-own": _FARM._replace(
        title="Horns Rev with a TI of one's own", equal=False, ignored="curves_status"
    ),
    "fit": Part("A fit", "page=data&data.wake=example&c=0.4{}", 'data-name="fit"', "fit"),
    "csv": _CSV,
    "csv-own": _CSV._replace(title="The field of one's own case as CSV", equal=False),
    "png": Part("The map as PNG", "ct=0.7{}", 'data-plot="map"', "export", "png", downloads=True),
    "sobol": Part("The default Sobol study", "page=sensitivity&study=sobol&c=0.4{}", "study sobol", "run"),
}


class Page(Student):
    """A student who also keeps track of the HTML on their page, to tell when its work has ended."""

    def __init__(self, url, part, variant):
        self.part, self.digits = part, f"{variant:03}"
        super().__init__(url, part.query.format(self.digits))
        self.blocks, self.parts, self.downloaded, self.last_place = {}, {}, False, 0

    async def receive(self):
        content = await super().receive()
        json.loads(content, object_hook=self._note)
        for text in (content, *(html for _, html in self._shown())):
            if error := _ERROR.search(text):
                raise RuntimeError(f"a page showed an error: {error[0]}")
        self.downloaded |= '["download",' in content
        self.last_place = max([self.last_place, *map(int, re.findall(r"number (\d+) in the queue", content))])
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

    async def settle(self, ignored=""):
        """Wait until the page shows neither a progress bar nor a place in the queue."""
        while any(
            name != ignored and ("<progress" in html or "in the queue" in html)
            for name, html in self._shown()
        ):
            await self.receive()

    async def prepare(self):
        await (await self.open()).greet()
        await self.settle(ignored="curves_status")
        self.roots["work"] = next(key for key, html in self.blocks.items() if self.part.block in html)
        return self

    async def work(self):
        """The seconds from the click until the whole answer has arrived."""
        start = time.perf_counter()
        await self.ask("work", name=self.part.control, value=self.part.value.format(self.digits))
        while self.part.downloads and not self.downloaded:
            await self.receive()
        await self.settle(self.part.ignored)
        return time.perf_counter() - start


def new_cases(number):
    return [next(_variants) for _ in range(number)]


class Peaks:
    """The most memory [MB] and the most processes that the server has had."""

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


async def measure(part, size, url, lecturer, usual, peaks):
    async def run(variants, part):
        """The pages' waits, the lecturer's response times meanwhile, and the last place in the queue."""
        pages = await asyncio.gather(*(Page(url, part, variant).prepare() for variant in variants))
        working = asyncio.gather(*(page.work() for page in pages))
        moves = await lecture(lecturer, lambda _: not working.done())
        peaks.look()
        await asyncio.gather(*(page.leave() for page in pages))
        return working.result(), moves, max(page.last_place for page in pages)

    print(f"\n{part.title}")
    await run(new_cases(DEFAULT_WORKERS), part._replace(ignored="curves_status"))  # warms every worker
    (lone,), _, _ = await run(new_cases(1), part)
    waits, moves, last_place = await run(new_cases(1) * size if part.equal else new_cases(size), part)
    print(f"  A lone user waits {lone:.2f} s; {size} at once wait {min(waits):.2f} to {max(waits):.2f} s")
    print(f"  Nobody was refused. The last place shown: {last_place}")
    print(f"  The lecturer meanwhile: {summary(moves)}")
    met = [at_most("  The lecturer's 95th percentile / usual median", p95(moves) / usual, 5)]
    if part.equal:
        met.append(at_most("  The last page's wait / a lone user's", max(waits) / lone, 3))
    return all(met)


async def main(names, size):
    with running() as (process, url):
        lecturer, times = await alone(url)
        peaks = Peaks(process)
        watching = asyncio.create_task(peaks.watch())
        met = [await measure(PARTS[name], size, url, lecturer, np.median(times), peaks) for name in names]
        watching.cancel()
    print(f"\nAt most {peaks.megabytes:.0f} MB, and {peaks.processes} processes")
    return all([*met, at_most("Memory [GB]", peaks.megabytes / 1000, 2)])


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    flags.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    flags.add_argument("--pages", type=int, default=30)
    given = flags.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        flags.error(f"no part is named {', '.join(unknown)}")
    sys.exit(not asyncio.run(asyncio.wait_for(main(given.parts or PARTS, given.pages), 1800)))
