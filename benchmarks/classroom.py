"""A class that moves sliders: arriving at once, its largest size, a restart, and the server's memory.

Arrivals are compared with the floor, which is the minimal Bokeh page of floor.py.

The students run in this process, on the server's own cores. No page is built before its student asks for it:
at its start, the server has only drawn each chart once.
"""

import asyncio
import random
import sys
import time

import numpy as np
import psutil

from benchmarks.timing import at_most
from tests.browser.driving import DASHBOARD, running
from tests.dashboard.students import Student

FLOOR = [sys.executable, "-m", "benchmarks.floor"]
ROOM, CLASSES = 30, (60, 100, 140)
SERVER = [*DASHBOARD, "--max-pages", str(max(CLASSES) + 1)]
PAUSE, TURNS = 3.0, 7  # a student moves a slider every so many seconds, so many times
LECTURER_PAUSE = 0.25
SWEEP = 15  # seconds, within which an idle server gives closed pages' memory back
SLIDERS = {"ct": (0.2, 0.9), "sigma_growth": (0.01, 0.06), "nu_plateau": (0.002, 0.05), "x0": (-1, 1)}

rng = random.Random(1)


def own_links(url, count):
    values = ({name: rng.uniform(*bounds) for name, bounds in SLIDERS.items()} for _ in range(count))
    return [Student(url, "&".join(f"{name}={value:.5f}" for name, value in each.items())) for each in values]


async def any_move(student):
    name = rng.choice(list(SLIDERS))
    return await student.move(name, rng.uniform(*SLIDERS[name]))


async def arrive(students, *, greet=True):
    """Return the seconds until the last has its document. The others meanwhile send their stored work."""

    async def one(student):
        await student.open()
        pulled = time.perf_counter()
        if greet:
            await student.greet()
        return pulled

    start = time.perf_counter()
    return max(await asyncio.gather(*map(one, students))) - start


async def lecture(lecturer, going_on):
    """Keep moving sliders while `going_on(times)` is true, and return the response times."""
    times = []
    while going_on(times):
        times.append(await any_move(lecturer))
        await asyncio.sleep(LECTURER_PAUSE * rng.uniform(0.5, 1.5))
    return times


async def alone(url):
    lecturer = Student(url)
    await arrive([lecturer])
    times = await lecture(lecturer, lambda times: len(times) < 30)
    print(f"A lone user: {summary(times)}")
    return lecturer, times


async def wave(name, students, lecturer, usual, floor):
    arriving = asyncio.create_task(arrive(students))
    times = await lecture(lecturer, lambda _: not arriving.done())
    print(f"{ROOM} arrivals, {name}: {arriving.result():.1f} s. The lecturer meanwhile: {summary(times)}")
    return [
        at_most("  Arrivals / the floor's", arriving.result() / floor, 1.25),
        at_most("  The lecturer's 95th percentile / usual median", p95(times) / np.median(usual), 10),
    ]


async def lesson(students):
    """Return the response times of a class, whose students start at random and keep a rough pace."""

    async def follow(student):
        start, times = time.perf_counter() + rng.uniform(0, PAUSE), []
        for turn in range(TURNS):
            await asyncio.sleep(start + turn * PAUSE + rng.uniform(0, 0.5) - time.perf_counter())
            times.append(await any_move(student))
        return times

    return np.concatenate(await asyncio.gather(*map(follow, students)))


async def growing_class(room, url, process, lone):
    """Measure ever larger classes, and return whether the smallest meets its target."""
    ratios = {}
    for size in CLASSES:
        if newcomers := own_links(url, size - len(room)):
            await arrive(newcomers)
            room += newcomers
        times = await lesson(room)
        ratios[size] = p95(times) / p95(lone)
        print(
            f"A class of {size}, in {megabytes(process):.0f} MB: {summary(times)}; ratio {ratios[size]:.1f}"
        )
        if ratios[size] > 3 and size >= 100:
            break
    print(
        f"The largest of {CLASSES} within 3 times: {max((n for n in ratios if ratios[n] <= 3), default=None)}"
    )
    return at_most(f"95th percentile of {CLASSES[0]} / of a lone user", ratios[CLASSES[0]], 3)


async def restart(room):
    """Restart the server under a class. Return whether a later class's memory is freed once it leaves."""
    start = time.perf_counter()
    with running(SERVER) as (process, url):
        await Student(url).token()  # an answer, so all processes are there
        started, before = time.perf_counter() - start, megabytes(process)
        cases = [student.kept["case"] for student in room]
        for student in room:
            student.url = url
        back = started + await arrive(room)
        print(f"A restart: up after {started:.1f} s, all {len(room)} back after {back:.1f} s")
        if cases != [student.kept["case"] for student in room]:
            raise RuntimeError("a student lost work in the restart")
        # The first class fills the bounded caches, and each process comes to own the memory that it touches.
        before = (await come_and_go("The first class", room, process, before))[1]
        await arrive(room := own_links(url, len(room)))
        during, after = await come_and_go("The next class", room, process, before)
    return at_most("Share of its memory that is kept", (after - before) / (during - before), 0.25)


async def come_and_go(name, room, process, before):
    """Return the memory [MB] with these pages open, and once they have closed."""
    await asyncio.gather(*map(any_move, room))
    during = megabytes(process)
    await asyncio.gather(*(student.leave() for student in room))
    await asyncio.sleep(SWEEP)
    after = megabytes(process)
    print(f"{name} [MB]: {before:.0f} before, {during:.0f} with its pages open, {after:.0f} after")
    return during, after


def megabytes(process):
    """Return the memory of all the server's processes. Shared memory counts once, where that is reported."""
    parent = psutil.Process(process.pid)
    sizes = (each.memory_full_info() for each in [parent, *parent.children(recursive=True)])
    return sum(getattr(size, "pss", size.rss) for size in sizes) / 1e6


def p95(times):
    return np.percentile(times, 95)


def summary(times):
    median, high = 1000 * np.median(times), 1000 * p95(times)
    return f"{len(times)} moves, median {median:.0f} ms, 95th percentile {high:.0f} ms"


async def main() -> bool:
    """Return whether all targets are met. Any error in a move or an arrival ends the run."""
    with running(FLOOR) as (_, url):
        await Student(url).open()
        floor = await arrive([Student(url) for _ in range(ROOM)], greet=False)
    print(f"{ROOM} arrivals at the floor, which is one process: {floor:.1f} s")

    with running([*SERVER, "--processes", "1"]) as (_, url):
        met = await wave("in one process too, with own links", own_links(url, ROOM), *await alone(url), floor)

    with running(SERVER) as (process, url):
        print("With the default number of processes:")
        lecturer, lone = await alone(url)
        first, second = [Student(url) for _ in range(ROOM)], own_links(url, ROOM)
        met += await wave("at the plain address", first, lecturer, lone, floor)
        met += await wave("straight after, with own links", second, lecturer, lone, floor)
        room = first + second
        met.append(await growing_class(room, url, process, lone))
    return all([*met, await restart(room[:100])])


if __name__ == "__main__":
    sys.exit(not asyncio.run(asyncio.wait_for(main(), 900)))
