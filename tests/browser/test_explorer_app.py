"""`wakecore.plots.Explorer`, served by plain Panel."""

import sys

import pytest

from tests.browser.driving import running

APP = """
import panel as pn
from wakecore.plots import Explorer

server = pn.serve(Explorer, port=0, address="127.0.0.1", show=False, start=False, verbose=False)
print(f"http://localhost:{server.port}/", flush=True)
server.run_until_shutdown()
"""
PLOT = "[...Bokeh.index.all_views()].find((view) => view.repainted && view.model.title.text.startsWith('{}'))"
MAP, MAXIMA = PLOT.format("Wake-added"), PLOT.format("Maximum")


def test_it_fits_the_window_takes_typed_values_and_keeps_its_zoom(browser):
    with (
        running([sys.executable, "-c", APP]) as (_, address),
        browser.new_page(viewport={"width": 1440, "height": 900}) as page,
    ):
        page.goto(address)
        page.wait_for_function(f"window.Bokeh?.documents[0]?.is_idle && {MAXIMA}?.model.y_range.end > 0")
        for element in page.locator("canvas:visible, input:visible").all():
            box = element.bounding_box()
            assert box["x"] + box["width"] <= 1440
            assert box["y"] + box["height"] <= 900

        page.mouse.move(800, 200)
        page.mouse.wheel(0, -500)
        page.wait_for_function(f"{MAP}.model.x_range.start > 1")
        zoom, top = (
            page.evaluate(f"{MAP}.model.x_range.start"),
            page.evaluate(f"{MAXIMA}.model.y_range.end"),
        )

        thrust = page.locator("input:visible").nth(1)
        thrust.fill("0.8125")
        thrust.press("Enter")
        page.wait_for_function(
            f"{MAXIMA}.model.y_range.end > {2 * top}"
        )  # an axis that was not zoomed follows
        assert page.evaluate(f"{MAP}.model.x_range.start") == pytest.approx(zoom)

        thrust.fill("7")
        thrust.press("Enter")
        page.get_by_text("ct must lie between").wait_for()
        assert thrust.input_value() == "0.8125"
