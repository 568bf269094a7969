"""Real controls in Chromium. The numbers drawn are compared with the library's."""

import io
import json
import socket
import struct
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from playwright.sync_api import expect

from tests.browser.driving import Visitor, running
from wakecore import Scenario, __version__
from wakecore.scenario import PARAMETERS

HOSTILE = "<img src=x onerror=console.error(1)>"


def assert_shows(visitor, scenario, station=7):
    result = scenario.solve()
    np.testing.assert_allclose(visitor.drawn("map", "field", "image")[100:], result.kw[:, ::2].T, atol=1e-8)
    r = np.abs(visitor.drawn("station", "model", "x"))
    for model in ("model", "ishihara", "crespo"):
        drawn = visitor.drawn("station", model, "y")
        np.testing.assert_allclose(drawn, result.kw_of(model, [station], r)[0], atol=1e-7)
    rows = visitor.drawn("deficit", "readings", "model").reshape(6, -1)[:, :-1]
    r = np.abs(visitor.drawn("deficit", "readings", "y")[: rows.shape[1]])
    np.testing.assert_allclose(rows, result.deficit_at([3, 5, 7, 10, 12, 15], r), atol=1e-6)


def r_ranges(visitor):
    axes = {"map": "y", "deficit": "y", "turbulence": "y", "station": "x"}
    return {
        tuple(visitor.of_plot(plot, f"[view.model.{axis}_range.start, view.model.{axis}_range.end]"))
        for plot, axis in axes.items()
    }


def test_every_parameter_has_a_control_that_the_keyboard_reaches(visit):
    visitor = visit()
    assert_shows(visitor, Scenario())
    visitor.control("preset", "select").focus()
    reached = set()
    for _ in range(2 * len(PARAMETERS) + 4):
        visitor.page.keyboard.press("Tab")
        reached.add(visitor.page.locator("[data-name]:focus").get_attribute("data-name", timeout=2000))
        if reached >= set(PARAMETERS):
            break
    assert reached >= set(PARAMETERS)

    visitor.box("ct").focus()
    expect(visitor.page.get_by_role("tooltip")).to_contain_text("How hard the rotor pushes")
    for key in ("End", "5", "Backspace"):  # the box must not stay on text that was only touched
        visitor.page.keyboard.press(key)
    visitor.slider("ct").press("ArrowRight")
    visitor.slider("nu_plateau").press("End")
    visitor.settle().type("x0", "-1").choose("profile", "gaussian")
    assert_shows(visitor, Scenario(ct=0.49, nu_plateau=0.5, x0=-1, profile="gaussian"))
    assert visitor.slider("r0").is_disabled()

    assert visitor.box("ct").input_value() == "0.49"
    visitor.type("ct", "7")
    expect(visitor.page.locator('[data-error="ct"]')).to_contain_text("Thrust coefficient must lie between")
    assert visitor.box("ct").input_value() == "0.49"
    assert_shows(visitor.choose("preset", "fs"), Scenario.preset("fs"))
    assert_shows(visitor.press("Reset"), Scenario())


def test_plots_follow_a_drag_and_keep_their_zoom(visit):
    visitor = visit()
    mouse = visitor.page.mouse
    mouse.move(*visitor.pixel("map", 2, 0.9))
    mouse.down()
    mouse.move(*visitor.pixel("map", 9, -0.2), steps=5)
    mouse.up()
    (zoomed,) = r_ranges(visitor.settle())
    assert zoomed == pytest.approx((-0.2, 0.9), abs=0.05)

    def colour_scale():
        return visitor.of_plot("map", "view.model.right[0].color_mapper.high")

    before, box = colour_scale(), visitor.slider("ct").bounding_box()
    mouse.move(box["x"] + 0.48 * box["width"], box["y"] + 10)
    mouse.down()
    mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 10, steps=25)
    ct = float(visitor.settle().slider("ct").input_value())
    assert ct > 0.7
    assert_shows(visitor, Scenario(ct=ct))
    assert colour_scale() == before
    mouse.up()
    visitor.settle()
    assert colour_scale() > before
    assert visitor.page.url.endswith(f"?ct={ct}")

    visitor.type("sigma_growth", 0.1)  # a wider wake, to which the axes would adapt
    assert r_ranges(visitor) == {zoomed}
    (whole,) = r_ranges(visitor.press("Reset zoom"))
    assert whole[1] == -whole[0] > 3


def test_a_tap_moves_the_station_and_hover_gives_values(visit):
    visitor = visit().tap("map", 4, 0.2)
    assert visitor.box("station").input_value() == "4"
    assert_shows(visitor, Scenario(), station=4)
    assert visitor.drawn("map", "marks", "xs")[1].tolist() == [4, 4]
    rotor = 100 * Scenario().solve().rotor_intensity(4)
    expect(visitor.page.locator('[data-part="rotor"]')).to_contain_text(f"Rotor ΔI at 4 D{rotor:.1f} %")

    visitor.page.mouse.move(*visitor.pixel("turbulence", 2.4, 0))
    on_axis = Scenario().solve().kw_of("model", [7], [0]).item()
    expect(visitor.page.locator(".bk-tooltip-content")).to_contain_text(f"This model{on_axis:.4g}")


def test_a_link_restores_scenario_and_view_and_reports_what_it_ignored(visit):
    visitor = visit("x0=1&ct=inf&colour=red&c=0.5&map=%3Cb%3Ex")
    for reason in ("ct must be finite", "unknown key 'colour'", "unknown map '<b>x'"):
        assert reason in visitor.message()
    assert_shows(visitor, Scenario(x0=1, c=0.5))

    visitor.choose("map", "crespo").choose("units", "si").choose("theme", "dark").type("diameter", 80)
    drawn, address = visitor.drawn("map", "field", "image"), visitor.page.url
    assert address.endswith("?c=0.5&x0=1&map=crespo&units=si&diameter=80&theme=dark")
    visitor.page.reload()
    np.testing.assert_array_equal(visitor.settle().drawn("map", "field", "image"), drawn)
    assert visitor.message() == ""
    link = visitor.press("Link").page.get_by_label("Link", exact=True)
    assert link.input_value() == address
    visitor.slider("c").press("ArrowRight")
    expect(link).to_have_value(address.replace("c=0.5", "c=0.51"))


def test_pins_travel_in_a_file_and_never_reach_another_student(visit):
    lecturer, student = visit(), visit()
    lecturer.type("ct", 0.7).press("Pin").type("pin_name", HOSTILE).type("ct", 0.3)
    expect(lecturer.page.locator(".pins")).to_contain_text(f"{HOSTILE}CT = 0.7")
    r = np.abs(lecturer.drawn("station", "model", "x"))
    pinned = Scenario(ct=0.7).solve().kw_of("model", [7], r)
    np.testing.assert_allclose(lecturer.drawn("station", "pins", "ys"), pinned, atol=1e-8)
    expect(lecturer.press("Link").page.get_by_text("A link leaves out the pinned cases")).to_be_visible()
    saved = lecturer.press("File").download("Save scenario")

    student.type("x0", 0.5)
    assert_shows(student, Scenario(x0=0.5))
    assert student.page.locator(".pins li").count() == 0

    student.press("File").upload("open", {"name": HOSTILE, "mimeType": "text/plain", "buffer": saved[:-9]})
    expect(student.page.locator('[data-error="open"]')).to_contain_text(f"{HOSTILE}: it is not valid JSON")
    assert_shows(student, Scenario(x0=0.5))
    student.upload("open", {"name": "case.json", "mimeType": "application/json", "buffer": saved})
    assert_shows(student, Scenario(ct=0.3))
    assert_shows(student.press(f"Restore {HOSTILE}"), Scenario(ct=0.7))
    student.press(f"Remove {HOSTILE}")

    assert_shows(lecturer.type("station", 5), Scenario(ct=0.3), station=5)
    assert lecturer.drawn("station", "pins", "ys").shape[0] == 1


def test_exports_hold_the_case(visit):
    visitor, result = visit("ct=0.6").press("Export"), Scenario(ct=0.6).solve()
    csv = visitor.download("The field as CSV")
    np.testing.assert_allclose(
        pd.read_csv(io.BytesIO(csv), comment="#").kw_U02, result.kw.ravel(), atol=1e-11
    )
    field = xr.load_dataset(io.BytesIO(visitor.download("The field as NetCDF")))
    assert (json.loads(field.scenario)["ct"], field.wakecore_version) == (0.6, __version__)
    assert struct.unpack(">II", visitor.download("Map as PNG")[16:24]) == (1920, 1080)
    assert b"<svg" in visitor.download("Turbulence profiles as SVG")
    script = {}
    exec(visitor.page.get_by_label("Python").input_value(), script)
    np.testing.assert_array_equal(script["result"].kw, result.kw)

    visitor.page.keyboard.press("Escape")
    visitor.press("Reset").upload("open", {"name": "wake.csv", "mimeType": "text/csv", "buffer": csv})
    assert_shows(visitor, Scenario(ct=0.6))


@pytest.mark.parametrize("size", [(1440, 900), (1024, 768), (820, 1180)])
def test_nothing_sticks_out_of_any_page(visit, size):
    visitor = visit("units=si&x0=-1&sigma0=0.1&frandsen=on", size=size, has_touch=size[0] < 1000)
    if size == (1440, 900):
        assert visitor.of_plot("turbulence", "view.el.getBoundingClientRect().bottom") < 900
    for label in ("Explore", "Data", "Sensitivity", "Learn"):
        visitor.page.get_by_role("navigation", name="Pages").get_by_role("button", name=label).click()
        visitor.settle()
        for region in ("body > header", "body > aside", "body > main"):
            assert visitor.page.locator(region).evaluate("(box) => box.scrollWidth - box.clientWidth") == 0


def test_each_page_keeps_its_own_position(visit):
    visitor = visit(size=(1024, 600))
    main = visitor.page.locator("main")
    main.evaluate("(box) => (box.scrollTop = 200)")
    visitor.press("Sensitivity")
    assert main.evaluate("(box) => box.scrollTop") == 0
    visitor.press("Explore")
    assert main.evaluate("(box) => box.scrollTop") == 200


def test_a_lost_connection_says_so(browser):
    with running() as (server, url):
        visitor = Visitor(browser, url).open()
        assert not visitor.page.get_by_text("connection to the server is lost").is_visible()
        server.kill()
        expect(visitor.page.get_by_text("connection to the server is lost")).to_be_visible(timeout=20_000)
    visitor.context.close()


def test_panel_serve_runs_the_same_page(browser):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    app = Path(__file__).parents[2] / "dashboard" / "app.py"
    command = [sys.executable, "-m", "panel", "serve", app, "--address", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen([*command, "--allow-websocket-origin", f"127.0.0.1:{port}"]) as server:
        try:
            for _ in range(600):
                with socket.socket() as knock:
                    if knock.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            visitor = Visitor(browser, f"http://127.0.0.1:{port}/app").open("ct=0.6")
            assert_shows(visitor.type("c", 0.3), Scenario(ct=0.6, c=0.3))
            visitor.visit_every_page()
            visitor.close()
        finally:
            server.kill()
