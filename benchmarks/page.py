"""Explore in Chromium beside the floor: a step in each view and wake, a drag's end, and the first plot.

If WAKECORE_RELEASE names the folder of an earlier release, the view from above is also compared with that.
"""

import os
import sys
import time
from contextlib import ExitStack
from statistics import median

from benchmarks.timing import at_most
from tests.browser.driving import chromium, serving

FLOOR = [sys.executable, "-m", "benchmarks.floor"]
_SLIDER, _FLOOR_HANDLE = 'input[type=range][data-name="ct"]', ".noUi-handle"
LOADS, STEPS, DRAGS = 5, 15, 3
# Each view of the page: its link's query, its number of plots, and the target for its step over the floor's.
VIEWS = {
    "From above": ("", 3, 1.5),
    "From above, coupled": ("closure=coupled", 3, 1.5),
    "From above, all six plots": ("more=on", 6, 1.5),
    "From the side": ("seen_from=side", 4, 2),
    "From the side, coupled": ("seen_from=side&closure=coupled", 4, 2),
}

# Notes when each plot is repainted, and when the user last did something.
_WATCH = """
window.painted = new Map()
const watching = setInterval(() => {
  for (const view of window.Bokeh?.index.all_views() ?? []) {
    if (!view.repainted || !view._render_count || painted.has(view) || view.parent?.panel) continue
    window.first ??= performance.now()
    painted.set(view, performance.now())
    view.repainted.connect(() => painted.set(view, performance.now()))
  }
  if (painted.size === window.plots) {
    clearInterval(watching)
    window.loaded = performance.now()
  }
}, 10)
for (const type of ["keydown", "pointerup"]) {
  addEventListener(type, (event) => (window.acted = event.timeStamp), true)
}
"""
_QUIET = "window.loaded && performance.now() - Math.max(window.acted ?? 0, ...painted.values()) > 700"
_ALL_REDRAWN = "Math.min(...painted.values()) > acted"
_DELAY = "Math.max(...painted.values()) - acted"


def opened(browser, url, plots):
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    page.add_init_script(f"window.plots = {plots};{_WATCH}")
    page.goto(url)
    page.wait_for_function(_QUIET, polling=300)
    return page


def step(page, handle):
    handle.press("ArrowRight")
    page.wait_for_function(f"{_ALL_REDRAWN} && {_QUIET}", polling=400)
    return page.evaluate(_DELAY)


def drag(page, slider):
    box = slider.bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.1 * box["width"], middle)
    page.mouse.down()
    start = time.perf_counter()
    while (share := (time.perf_counter() - start) / 2) < 1:
        page.mouse.move(box["x"] + (0.1 + 0.8 * share) * box["width"], middle)
    page.mouse.up()
    page.wait_for_function(_QUIET, polling=400)
    return max(page.evaluate(_DELAY), 0)


def main() -> bool:
    with serving() as ours, serving(FLOOR) as floor, chromium() as browser, ExitStack() as others:
        sites = {name: (f"{ours}?{query}", plots) for name, (query, plots, _) in VIEWS.items()}
        sites["Floor"] = (floor, 6)
        if folder := os.environ.get("WAKECORE_RELEASE"):
            sites["Release"] = (others.enter_context(serving(cwd=folder, env={"PYTHONPATH": folder})), 6)
        loads = {"From above": [], "Floor": []}
        for _ in range(LOADS + 1):
            for name, times in loads.items():
                page = opened(browser, *sites[name])
                times.append(page.evaluate("[first, loaded]"))
                page.context.close()
        pages = {name: opened(browser, *site) for name, site in sites.items()}
        handles = {
            name: page.locator(_FLOOR_HANDLE if name == "Floor" else _SLIDER) for name, page in pages.items()
        }
        steps = [{name: step(pages[name], handles[name]) for name in pages} for _ in range(STEPS)]
        settled = median(drag(pages["From above"], handles["From above"]) for _ in range(DRAGS))

    step_ms = {name: median(each[name] for each in steps) for name in pages}
    first, loaded = (
        {name: median(each[index] for each in times[1:]) for name, times in loads.items()} for index in (0, 1)
    )
    for name, milliseconds in step_ms.items():
        print(f"{name}: a step takes {milliseconds:.0f} ms")
    for name in loads:
        print(f"{name}: the first plot after {first[name]:.0f} ms, and all after {loaded[name]:.0f} ms")
    print(f"The page settles {settled:.0f} ms after a two-second drag")
    met = [
        at_most(f"{name}: slider step / the floor's", step_ms[name] / step_ms["Floor"], target)
        for name, (*_, target) in VIEWS.items()
    ]
    met += [
        at_most("Settling after a drag / the floor's step", settled / step_ms["Floor"], 3),
        at_most("First plot / the floor's load", first["From above"] / loaded["Floor"], 2),
    ]
    if "Release" in step_ms:
        met.append(at_most("Slider step / the release's", step_ms["From above"] / step_ms["Release"], 1))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
