"""A server of our own, a Chromium, and a visitor who uses the page as a person would."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import sync_playwright

from dashboard.view import PAGES

DASHBOARD = [sys.executable, "-m", "dashboard", "--no-browser"]
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# True once no message is under way and every plot that is on show has been painted.
_SETTLED = """() => {
  const {ready, lost} = document.documentElement.dataset
  if (!window.Bokeh?.documents[0]?.is_idle || ready === undefined || lost !== undefined) return false
  const views = [...Bokeh.index.all_views()]
  const shown = views.filter((view) => view.repainted && view.el.checkVisibility())
  return !views.some((view) => view.isIdle && !view.isIdle())
    && shown.every((view) => view._render_count && !view._needs_paint)
    && document.querySelector(`#${document.documentElement.dataset.page}`).offsetHeight > 100
}"""
_PLOT = "[...Bokeh.index.all_views()].find((view) => view.repainted && view.model.name === name)"


def chromium_path():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def running(command=DASHBOARD, *, cwd=None, env=None):
    """A dashboard on a free port of loopback: its process and its address."""
    process = subprocess.Popen(
        [*command, "--port", "0"], cwd=cwd, env=os.environ | (env or {}), stdout=subprocess.PIPE, text=True
    )
    try:
        line = process.stdout.readline()
        assert "http://" in line, f"the server did not start: {line!r}"
        yield process, re.search(r"http://\S+", line)[0]
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
        process.stdout.close()


@contextmanager
def serving(command=DASHBOARD, **settings):
    with running(command, **settings) as (_, url):
        yield url


class Visitor:
    """One browser. Closing it fails if the console showed an error, or the page asked for another host."""

    def __init__(self, browser, url, size=(1440, 900), **settings):
        self.url, self.faults = url, []
        settings.setdefault("reduced_motion", "reduce")  # so that no test measures in the middle of a scroll
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **settings)
        self.context.set_default_timeout(40_000)
        self.context.route(lambda address: urlsplit(address).netloc != urlsplit(url).netloc, self._refuse)
        self.page = self.context.new_page()
        self.page.on("console", lambda entry: entry.type == "error" and self.faults.append(entry.text))
        self.page.on("pageerror", lambda error: self.faults.append(f"{error}\n{error.stack}"))

    def _refuse(self, route):
        self.faults.append(f"a request to another host: {route.request.url}")
        route.abort()

    def close(self):
        self.context.close()
        assert not self.faults, self.faults

    def open(self, query=""):
        self.page.goto(f"{self.url}?{query}" if query else self.url)
        return self.settle()

    def reload(self):
        self.page.reload()
        return self.settle()

    def go_to(self, label):
        """Open a page by its tab."""
        self.page.get_by_role("navigation", name="Pages").get_by_role("button", name=label).click()
        return self.settle()

    def settle(self):
        for _ in range(2):
            self.page.wait_for_function(_SETTLED)
            self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 30)))")
        return self

    def unfold(self, name=None):
        """Open the folds of the sidebar and of Explore: all, or those that hold the control of this name."""
        folds = self.page.locator("details.fold, details.options")
        if name:
            folds = folds.filter(has=self.page.locator(f'[data-name="{name}"]'))
        folds.evaluate_all("(all) => all.forEach((fold) => (fold.open ||= fold.checkVisibility()))")
        return self

    def control(self, name, kind=""):
        self.unfold(name)
        return self.page.locator(f'{kind}[data-name="{name}"]:visible').first

    def slider(self, name):
        return self.control(name, "input[type=range]")

    def box(self, name):
        return self.control(name, "input[type=text]")

    def type(self, name, text):
        self.box(name).fill(str(text))
        self.box(name).press("Enter")
        return self.settle()

    def key_in(self, box, text):
        """Click into a box (a name or a locator) and type over its text, without Enter or any waiting."""
        (self.box(box) if isinstance(box, str) else box).click()
        self.page.keyboard.press("ControlOrMeta+a")
        return self.keys(text)

    def keys(self, text):
        """Type at a person's pace wherever the focus is. A tab character presses Tab."""
        for key in text:
            self.page.keyboard.press("Tab" if key == "\t" else key, delay=70)
        return self

    def click(self, button):
        """Click a button (a label or a locator) as a person does: slowly, and even if it is disabled."""
        if isinstance(button, str):
            button = self.page.get_by_role("button", name=button, exact=True)
        button.click(delay=250, force=True)
        return self

    def choose(self, name, value):
        """Pick from a menu or a row of choices."""
        self.unfold(name)
        radio = self.page.locator(f'input[type=radio][data-name="{name}"][value="{value}"]:visible')
        radio.check() if radio.count() else self.control(name, "select").select_option(value)
        return self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()
        return self.settle()

    def upload(self, name, files):
        """`files` as Playwright takes them: a path, or a dict of name, mimeType and buffer."""
        self.page.locator(f'input[type=file][data-name="{name}"]').set_input_files(files)
        return self.settle()

    def download(self, label):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label, exact=True).click()
        return started.value.path().read_bytes()

    def drawn(self, plot, layer, column):
        """The numbers that a layer of a plot holds in the browser; for a map, shape (len(y), len(x))."""
        values, shape = self.page.evaluate(
            f"""([name, layer, column]) => {{
              const {{renderers}} = {_PLOT}.model
              const held = renderers.find((each) => each.name === layer).data_source.data[column]
              if (column === "image") return [Array.from(held[0]), held[0].shape]
              return [Array.from(held, (each) => each.buffer ? Array.from(each) : each), null]
            }}""",
            [plot, layer, column],
        )
        return np.reshape(values, shape) if shape else np.array(values)

    def of_plot(self, name, expression):
        """A JavaScript expression of a plot's `view`."""
        return self.page.evaluate(f"(name) => {{ const view = {_PLOT}; return {expression} }}", name)

    def pixel(self, plot, x, y):
        """Where a point of a plot is in the window."""
        box = "view.canvas_view.el.getBoundingClientRect()"
        return self.of_plot(
            plot, f"[{box}.x + view.frame.x_scale.compute({x}), {box}.y + view.frame.y_scale.compute({y})]"
        )

    def tap(self, plot, x, y):
        self.of_plot(plot, "view.el.scrollIntoView({block: 'nearest'})")
        self.page.mouse.click(*self.pixel(plot, x, y))
        return self.settle()

    def message(self):
        return self.page.locator("#messages").inner_text()

    def overflow(self):
        """By how many pixels the widest region's content is too wide for it."""
        return self.page.evaluate(
            """Math.max(...[...document.querySelectorAll("body, header, main, #controls")]
              .map((box) => box.scrollWidth - box.clientWidth))"""
        )

    def barriers(self):
        """What axe-core finds on the screen, a line for each element."""
        from axe_playwright_python.sync_playwright import Axe

        return [
            f"{fault['id']}: {node['html'][:150]} {node['failureSummary'][-200:]}"
            for fault in Axe().run(self.page).response["violations"]
            for node in fault["nodes"]
        ]

    def visit_every_page(self):
        for label in reversed(PAGES.values()):
            self.go_to(label)
            assert self.page.get_by_role("region", name=label, exact=True).first.is_visible()
            assert not self.page.locator("#messages .error").count(), self.message()
