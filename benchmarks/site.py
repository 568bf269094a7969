"""The lessons as static pages: their size, the time to save them, and a slider's step beside the live one."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.timing import at_most, seconds
from tests.browser.driving import DASHBOARD, chromium, serving

LESSONS = ("ambient", "near-wake")  # one with curves alone, and one with a map that changes at every step
STEPS = 10

# The time from the next key press until the first plot that it repaints is done.
_WATCH = """() => {
  window.delay = new Promise((resolve) => addEventListener("keydown", ({timeStamp}) => {
    for (const view of Bokeh.index.all_views()) {
      view.repainted?.connect(() => setTimeout(() => resolve(performance.now() - timeStamp)))
    }
  }, {capture: true, once: true}))
}"""


def opened(browser, url):
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    page.goto(url)
    page.get_by_role("button", name="Go on without a prediction").first.click()
    page.wait_for_timeout(2000)
    return page


def step(page, key):
    page.evaluate(_WATCH)
    page.locator('input[type=range][data-name="station"]:visible').press(key)
    delay = page.evaluate("delay")
    page.wait_for_timeout(200)
    return delay


def step_is_no_slower(browser, lesson, folder, live):
    static = opened(browser, (folder / f"lesson-{lesson}.html").as_uri())
    served = opened(browser, f"{live}?page=learn&lesson={lesson}")
    # Back and forth, so the server answers from its cache: the live page at its quickest.
    keys = ["ArrowRight", "ArrowLeft"] * (STEPS // 2)
    delays = [(step(static, key), step(served, key)) for key in keys]
    static_ms, live_ms = map(median, zip(*delays, strict=True))
    print(f"{lesson}, a step [ms]: static {static_ms:.0f}, live {live_ms:.0f}")
    return at_most(f"Static step / live step, in {lesson}", static_ms / live_ms, 1)


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        taken = seconds(lambda: subprocess.run([*DASHBOARD, "--save-site", folder], check=True))
        size = sum(file.stat().st_size for file in folder.iterdir())
        met = [at_most("All lessons [MB]", size / 1e6, 50), at_most("Time to save them [s]", taken, 300)]
        with serving() as live, chromium() as browser:
            met += [step_is_no_slower(browser, lesson, folder, live) for lesson in LESSONS]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
