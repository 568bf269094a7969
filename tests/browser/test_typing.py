"""A control belongs to the user: every page's form, with the server's answers delayed by 0 to 500 ms.

The expected numbers are the library's, for the values that were typed.
"""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.test_explore import assert_shows
from tests.browser.test_farm import solved
from tests.browser.test_sensitivity import finished
from wakecore import Scenario, ScenarioFile
from wakecore.farm.engine import has_pywake
from wakecore.studies import sobol


@pytest.fixture
def slow_visit(relay, visit):
    def open_page(query="", *, seed):
        visitor = visit(query, at=relay.url)
        relay.delay_answers(seed)
        return visitor

    return open_page


def texts(visitor, *names):
    return [visitor.box(name).input_value() for name in names]


def assert_no_error(visitor):
    expect(visitor.page.locator("[aria-invalid], .error:visible")).to_have_count(0)


def pins(visitor):
    return visitor.page.locator(".pins .name").all_inner_texts()


def test_the_sidebar_the_view_and_the_toolbar(slow_visit, relay):
    user = slow_visit("units=si", seed=1)
    page = user.page

    # x_max redraws the station's control, which by then has the focus.
    user.key_in("ct", "0.65").key_in("x_max", "18").key_in("station", "10.25").key_in("diameter", "80\t9.5")
    user.click("Pin").keys("Mine").click("Pin this case").settle()
    scenario = Scenario(ct=0.65, x_max=18)
    assert texts(user, "ct", "x_max", "station", "diameter", "wind_speed") == [
        "0.65",
        "18",
        "10.25",
        "80",
        "9.5",
    ]
    assert pins(user) == ["1. Mine"]

    # The suggested name changes while its box has the focus, and a click does not glue the text to it.
    with relay.holding_answers():
        user.key_in("ct", "0.55").click("Pin").box("pin_name").click()
        user.keys("Sec")
    user.settle().keys("ond").click("Pin this case").settle()
    assert pins(user) == ["1. Mine", "2. Second"]

    with page.expect_download() as download, relay.holding_answers():
        user.key_in("c", "0.4").click("File").click("Save scenario")
    saved = ScenarioFile.from_bytes(download.value.path().read_bytes())
    assert saved.scenario.changes(scenario) == {"ct": 0.55, "c": 0.4}
    assert [pin.scenario.ct for pin in saved.pins] == [0.65, 0.55]


def test_a_refused_value_stops_buttons_until_its_cause_goes(slow_visit):
    user = slow_visit(seed=2)
    page, error = user.page, user.page.locator('[data-error="ct"]')

    user.key_in("ct", "0.7x").click("Pin").click("Pin this case").settle()
    assert (pins(user), texts(user, "ct")) == ([], ["0.7x"])
    expect(error).to_be_visible()
    expect(user.box("ct")).to_be_focused()
    page.keyboard.press("Escape")
    assert texts(user, "ct") == ["0.48"]
    assert_no_error(user)

    # None of these changes C_T, which is at its default.
    for cure in (
        lambda: user.click("Reset"),
        lambda: user.choose("preset", "bl"),
        lambda: user.key_in("ct", "0.48\t"),
    ):
        user.key_in("ct", "7\t")
        expect(error).to_be_visible()
        cure().settle()
        assert texts(user, "ct") == ["0.48"]
        assert_no_error(user)

    # A station beyond the end is refused only for as long as it is beyond the end.
    user.key_in("station", "25\t")
    expect(user.box("station")).to_have_attribute("aria-invalid", "true")
    user.key_in("x_max", "30\t").settle()
    assert_no_error(user)
    assert "station=25" in page.url

    user.key_in("ct", "x").go_to("Learn")
    assert "page=learn" in page.url


def test_the_double_click_that_resets_a_zoom_leaves_the_station(slow_visit):
    user = slow_visit("more=on", seed=3)
    mouse = user.page.mouse
    whole = user.of_plot("map", "view.model.x_range.end")
    for pause in (0, 330):  # the second is slower than a double click may be for Bokeh
        user.of_plot("map", "view.model.x_range.setv({start: 2, end: 6})")
        mouse.move(*user.settle().pixel("map", 4, 0.2))
        for count in (1, 2):
            mouse.down(click_count=count)
            mouse.up(click_count=count)
            user.page.wait_for_timeout(pause)
        assert user.settle().of_plot("map", "view.model.x_range.end") == whole
        assert texts(user, "station") == ["7"]
    assert_shows(user.tap("map", 4, 0.2), Scenario(), station=4)


def test_with_the_server_down_nothing_claims_to_work(relay, visit):
    user = visit(at=relay.url)
    page = user.page
    page.get_by_text("Display options").click()
    user.settle()
    relay.cut()
    expect(page.locator("#lost")).to_be_visible()
    for menu, label in (("Pin", "Pin this case"), ("Link", "Copy link"), ("Export", "Copy code")):
        user.click(menu).click(label)
        expect(page.locator("#messages .message")).to_have_class("message error")
        page.get_by_role("button", name="Dismiss").click()
    assert pins(user) == []
    page.get_by_role("radio", name="SI", exact=True).click()
    expect(page.get_by_role("radio", name="SI", exact=True)).not_to_be_checked()
    page.goto("about:blank")  # so that it stops asking for the server
    user.faults[:] = [fault for fault in user.faults if "Failed to load resource" not in fault]


def test_a_lesson(slow_visit):
    student = slow_visit("page=learn&lesson=psi", seed=4)
    student.click(student.page.locator(".learn-answer").first).settle()
    student.key_in("psi_slope", "0.03x").click("Show the explanation").settle()
    assert not student.page.get_by_role("heading", name="Explanation").count()
    student.click("Reset the controls").settle()
    assert_no_error(student)

    student.key_in("psi_slope", "0.032").key_in("c", "0.50").click("Show the explanation").settle()
    student.key_in("c", "0.55").click("Open this case in Explore").settle()
    expect(student.page.locator("#explore")).to_be_visible()
    assert texts(student, "psi_slope", "c") == ["0.032", "0.55"]


def test_a_sobol_study_runs_the_ranges_that_its_boxes_show(slow_visit):
    user = slow_visit("page=sensitivity&study=sobol", seed=5).choose("samples", "16")
    user.key_in("ct_low", "0.3o").click("Run").settle()
    expect(user.box("ct_low")).to_be_focused()
    expect(user.page.locator('.study [data-part="progress"]:visible')).to_have_text("Takes 112 solves")
    user.click("Reset ranges").settle()
    assert_no_error(user)

    # A reversed range disables Run. The click that commits the correction must also start the study.
    user.key_in("ct_low", "0.9\t")
    expect(user.control("run")).to_be_disabled()
    user.key_in("c", "0.40").key_in("seed", "5").key_in("ct_low", "0.30\t0.65").click("Run")
    ranges = {
        "ct": (0.3, 0.65),
        "sigma_growth": (0.017, 0.027),
        "nu_plateau": (0.004, 0.016, "log"),
        "psi_intercept": (0.0036, 0.014, "log"),
        "psi_slope": (0.0016, 0.0064, "log"),
    }
    expected = sobol(Scenario(c=0.4), ranges, samples=16, seed=5, executor=1).dataset
    indices = pd.read_csv(io.BytesIO(finished(user, 112).download("Indices CSV")), comment="#")
    assert indices.total.values == pytest.approx(expected.total.values)


def test_a_sweep_that_runs_by_itself_leaves_the_next_box_alone(slow_visit):
    user = finished(slow_visit("page=sensitivity", seed=6), 21)
    user.key_in("nu_plateau_low", "0.010\t0.1050").key_in("points", "12\t")
    finished(user, 12)
    assert texts(user, "nu_plateau_low", "nu_plateau_high") == ["0.01", "0.105"]
    last = user.drawn("sweep-quantity", "readings", "model")[-1]
    assert last == pytest.approx(Scenario(nu_plateau=0.105).solve().peak.kw, rel=1e-3)


@pytest.mark.skipif(not has_pywake(), reason="needs PyWake")
def test_a_farm_exports_what_was_just_typed(slow_visit):
    user = solved(slow_visit("page=farm&farm.per_row=2", seed=7))
    with user.page.expect_download(timeout=240_000) as download:
        user.key_in("spacing", "5.0").key_in("speed", "10.5").key_in("per_row", "3").click("Turbines as CSV")
    assert texts(user, "spacing", "speed", "per_row") == ["5", "10.5", "3"]
    assert len(pd.read_csv(download.value.path(), comment="#")) == 3
