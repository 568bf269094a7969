"""Real controls in Chromium. The numbers drawn are compared with the library's."""

import io
import json
import struct

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from playwright.sync_api import expect

from wakecore import Scenario, __version__

HOSTILE = "<img src=x onerror=console.error(1)>"


def assert_shows(visitor, scenario, station=7):
    result = scenario.solve()
    np.testing.assert_allclose(visitor.drawn("map", "field", "image")[100:], result.kw[:, ::2].T, atol=1e-8)
    r = np.abs(visitor.drawn("station", "readings", "x"))
    for model in ("model", "ishihara", "crespo"):
        drawn = visitor.drawn("station", "readings", model)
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


def test_plots_follow_a_drag_and_keep_their_zoom(visit):
    visitor = visit("more=on")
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
    assert f"?ct={ct}&more=on&explore.zoom=" in visitor.page.url

    visitor.type("sigma_growth", 0.1)  # a wider wake, to which the axes would adapt
    (kept,) = r_ranges(visitor)
    assert kept == pytest.approx(zoomed, abs=1e-5)  # a zoom is kept to six digits
    (whole,) = r_ranges(visitor.press("Reset zoom"))
    assert whole[1] == -whole[0] > 3


def test_a_tap_moves_the_station_and_hover_gives_values(visit):
    visitor = visit("more=on").tap("map", 4, 0.2)
    assert visitor.box("station").input_value() == "4"
    assert_shows(visitor, Scenario(), station=4)
    assert visitor.drawn("map", "curves", "xs")[-2].tolist() == [4, 4]
    rotor = 100 * Scenario().solve().rotor_intensity(4)
    expect(visitor.page.locator('[data-model="model"]')).to_have_text(f"{rotor:.1f} %")

    visitor.page.mouse.move(*visitor.pixel("turbulence", 2.4, 0))
    on_axis = Scenario().solve().kw_of("model", [7], [0]).item()
    expect(visitor.page.locator(".bk-tooltip-content")).to_contain_text(f"This model{on_axis:.4g}")


def test_a_link_restores_scenario_and_view_and_reports_what_it_ignored(visit):
    visitor = visit("more=on&x0=1&ct=inf&colour=red&c=0.5&map=%3Cb%3Ex")
    for reason in ("ct must be finite", "unknown key 'colour'", "unknown map '<b>x'"):
        assert reason in visitor.message()
    assert_shows(visitor, Scenario(x0=1, c=0.5))

    visitor.choose("map", "crespo").choose("units", "si").choose("theme", "dark").type("diameter", 80)
    drawn, address = visitor.drawn("map", "field", "image"), visitor.page.url
    assert address.endswith("?c=0.5&x0=1&map=crespo&more=on&units=si&diameter=80&theme=dark")
    visitor.page.reload()
    np.testing.assert_array_equal(visitor.settle().drawn("map", "field", "image"), drawn)
    assert visitor.message() == ""
    link = visitor.press("Link").page.get_by_label("Link", exact=True)
    assert link.input_value() == address
    visitor.slider("c").press("ArrowRight")
    expect(link).to_have_value(address.replace("c=0.5", "c=0.51"))


def test_pins_travel_in_a_file_and_never_reach_another_student(visit):
    lecturer, student = visit("more=on"), visit("more=on")
    lecturer.type("ct", 0.7).press("Pin").type("pin_name", HOSTILE).type("ct", 0.3)
    expect(lecturer.page.locator(".pins")).to_contain_text(f"{HOSTILE}CT = 0.7")
    r = np.abs(lecturer.drawn("station", "readings", "x"))
    pinned = Scenario(ct=0.7).solve().kw_of("model", [7], r)
    np.testing.assert_allclose(lecturer.drawn("station", "readings", "pin1"), pinned[0], atol=1e-8)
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
    assert lecturer.page.locator(".pins li").count() == 1


def test_exports_hold_the_case(visit):
    visitor, result = visit("ct=0.6&more=on").press("Export"), Scenario(ct=0.6).solve()
    csv = visitor.download("The field as CSV")
    np.testing.assert_allclose(
        pd.read_csv(io.BytesIO(csv), comment="#").kw_U02, result.kw.ravel(), atol=1e-11
    )
    field = xr.load_dataset(io.BytesIO(visitor.download("The field as NetCDF")))
    assert (json.loads(field.scenario)["ct"], field.wakecore_version) == (0.6, __version__)
    assert struct.unpack(">II", visitor.download("Turbulence map, from above as PNG")[16:24]) == (1920, 1080)
    script = {}
    exec(visitor.page.get_by_label("Python").input_value(), script)
    np.testing.assert_array_equal(script["result"].kw, result.kw)

    visitor.page.keyboard.press("Escape")
    visitor.press("Reset").upload("open", {"name": "wake.csv", "mimeType": "text/csv", "buffer": csv})
    assert_shows(visitor, Scenario(ct=0.6))


def test_the_menu_exports_what_is_on_screen_with_its_zoom(visit):
    visitor = visit("more=on")
    mouse = visitor.page.mouse
    mouse.move(*visitor.pixel("map", 8.2, 0.9))
    mouse.down()
    mouse.move(*visitor.pixel("map", 11.8, -0.9), steps=5)
    mouse.up()
    menu = visitor.settle().press("Export").page.locator("plot-exports")
    assert menu.locator(".row").count() == 6
    svg = visitor.download("Peak across the wake as SVG").decode()  # each text is also there as a comment
    assert ("<!-- 9.5 -->" in svg, "<!-- 14 -->" in svg) == (True, False)
    visitor.page.keyboard.press("Escape")
    visitor.go_to("Data").press("Export")
    expect(menu).not_to_contain_text("Peak across the wake")


def test_the_whole_side_view_fits_a_small_projector(visit):
    visitor = visit("seen_from=side&closure=coupled&ct=0.75&ti=0.06", size=(1024, 768))
    for plot in ("side", "speed", "vertical", "rotor"):
        expect(visitor.page.locator(f'[data-plot="{plot}"]')).to_be_in_viewport(ratio=1)
        assert visitor.of_plot(plot, "view.frame.bbox.height") > 80
    width, height = visitor.of_plot("rotor", "[view.frame.bbox.width, view.frame.bbox.height]")
    assert width == pytest.approx(height, rel=0.05)


def test_five_pins_leave_the_profiles_on_a_projector(visit):
    visitor = visit(size=(1280, 720))
    for count in range(5):
        visitor.press("Pin").type("pin_name", f"The case that we looked at in part {count}")
    assert visitor.of_plot("turbulence", "view.el.getBoundingClientRect().bottom") <= 720
    assert visitor.of_plot("deficit", "view.frame.bbox.height") > 80


def test_a_phone_has_a_tall_map_and_numbers_that_do_not_overprint(visit):
    visitor = visit("ct=0.2&scale=model&frandsen=on&larsen=on", size=(390, 844), has_touch=True)
    assert visitor.overflow() == 0
    assert visitor.of_plot("map", "view.frame.bbox.height") > 150
    # The canvas keeps no text, so the numbers are noted as they are painted.
    painted = visitor.of_plot(
        "turbulence",
        """(() => {
          const {ctx} = view.canvas_view.primary, boxes = []
          ctx.fillText = (text, x, y) =>
            y > view.frame.bbox.bottom && boxes.push([x, x + ctx.measureText(text).width])
          view.request_repaint()
          return new Promise((done) => setTimeout(() => done(boxes), 1000))
        })()""",
    )
    starts, ends = np.array(sorted({tuple(box) for box in painted})).T
    assert starts.size >= 3
    assert (starts[1:] > ends[:-1]).all()


def test_the_zoom_hint_is_dark_on_white_in_the_dark_theme(visit):
    visitor = visit("theme=dark")
    visitor.page.mouse.move(*visitor.pixel("map", 5, 0))
    visitor.page.mouse.wheel(0, 1)
    expect(visitor.page.get_by_text("scroll to zoom").first).to_have_css("color", "rgb(28, 36, 48)")


def test_the_fold_and_the_side_view_open_and_follow_the_sliders(visit):
    visitor = visit()
    page = visitor.page
    assert visitor.of_plot("deficit", "view.frame.bbox.height") > 140
    assert page.locator("figure.plot:visible").count() == 3
    assert not page.locator('aside [data-name="shear"]:visible').count()
    page.get_by_label("More plots and numbers").check()
    expect(page.locator('[data-plot="peak"]')).to_be_in_viewport()
    assert_shows(visitor.settle(), Scenario())

    visitor.choose("seen_from", "side").type("shear", 0.2).press("Pin").press("Pin this case")
    expect(page.locator("figure.plot:visible")).to_have_count(4)
    visitor.type("hub_height", 0.8).tap("side", 5, 0.3)
    expect(visitor.box("station")).to_have_value("5")
    sheared = Scenario(shear=0.2, hub_height=0.8).solve().in_shear()
    drawn = visitor.drawn("side", "field", "image")
    np.testing.assert_allclose(drawn.T, sheared.centre_plane(z=np.linspace(-0.8, 2, len(drawn))), atol=1e-8)
    expect(page.locator(".bar .readout")).to_contain_text(f"+{100 * sheared.tip_intensities(5).top:.1f} %")
    width, height = visitor.of_plot("rotor", "[view.frame.bbox.width, view.frame.bbox.height]")
    assert width == pytest.approx(height, rel=0.05)
    page.mouse.move(0, 0)  # closes Bokeh's tooltip, which lies outside the page's landmarks
    assert visitor.settle().barriers() == []

    assert visitor.press("Export").page.locator("plot-exports .row").count() == 4
    assert b"z_D" in visitor.download("The vertical plane as CSV")
    np.testing.assert_array_equal(visitor.reload().drawn("side", "field", "image"), drawn)
    assert_shows(visitor.choose("seen_from", "above"), Scenario(), station=5)
