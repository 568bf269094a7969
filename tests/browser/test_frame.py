"""The top bar, the sidebar and the drawer in Chromium, and every page's fit and accessibility."""

import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from dashboard.view import PAGES
from tests.browser.driving import Visitor
from tests.browser.test_keeping import assert_draws, saved
from wakecore import Scenario, ScenarioFile
from wakecore.scenario import PARAMETERS, unused_parameters

PHONE = {"size": (390, 844), "has_touch": True}
EMBEDDING = """
import socket
import panel as pn
from dashboard.pages import explore, learn
from dashboard.sidebar import Sidebar
from dashboard.state import State

def layout():
    state = State()
    pages = pn.Tabs(("Mine", pn.Column("# Mine", explore.page(state))), ("More", learn.page(state)))
    return pn.Row(pn.Column(Sidebar(state).block, width=300), pages, sizing_mode="stretch_width")

pn.config.sizing_mode = "stretch_width"
with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
place = {"port": port, "address": "127.0.0.1", "websocket_origin": f"127.0.0.1:{port}"}
server = pn.serve(layout, **place, start=False, show=False, verbose=False)
print(f"http://127.0.0.1:{server.port}/", flush=True)
server.run_until_shutdown()
"""


def on_show(visitor):
    return {
        name for name in PARAMETERS if visitor.page.locator(f'aside [data-name="{name}"]:visible').count()
    }


def acting(scenario):
    return PARAMETERS.keys() - unused_parameters(scenario).keys()


def test_the_keyboard_reaches_every_control_and_can_skip_them(visit):
    visitor = visit()
    page, reached = visitor.page, set()
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()
    assert page.url == visitor.url

    assert on_show(visitor) == {
        "closure",
        "ct",
        "sigma_growth",
        "nu_plateau",
        "psi_intercept",
        "psi_slope",
        "c",
        "x0",
    }
    page.get_by_text("More parameters").press("Enter")
    visitor.control("closure").focus()
    for _ in range(2 * len(PARAMETERS) + 4):
        reached.update(
            page.locator("[data-name]:focus").evaluate_all("(all) => all.map((it) => it.dataset.name)")
        )
        page.keyboard.press("Tab")
    assert reached >= acting(Scenario())

    visitor.box("ct").focus()
    expect(page.get_by_role("tooltip")).to_contain_text(PARAMETERS["ct"].doc[:20])
    for key in ("End", "5", "Backspace"):  # the box must not stay on text that was only touched
        page.keyboard.press(key)
    visitor.slider("ct").press("ArrowRight")
    visitor.slider("nu_plateau").press("End")
    visitor.settle().type("x0", "−0,5").choose("profile", "gaussian")
    scenario = Scenario(ct=0.49, nu_plateau=0.5, x0=-0.5, profile="gaussian")
    assert_draws(visitor, scenario)
    assert on_show(visitor) == acting(scenario)

    visitor.type("ct", "7")
    expect(page.locator('[data-error="ct"]')).to_contain_text("Thrust coefficient must lie between")
    assert_draws(visitor, scenario)
    assert_draws(visitor.choose("preset", "fs"), Scenario.preset("fs"))
    assert_draws(visitor.press("Reset"), Scenario())


def test_one_click_predicts_and_one_more_sets_that_by_hand(visit):
    visitor, predicted = visit().choose("closure", "coupled"), Scenario(closure="coupled")
    sidebar = visitor.page.locator("aside")
    assert_draws(visitor, predicted)
    assert on_show(visitor) == {"closure", "ct", "ti"}
    assert on_show(visitor.unfold()) == acting(predicted)
    expect(visitor.page.get_by_text("own extension")).to_have_count(1)
    expect(sidebar).to_contain_text("is an extrapolation")
    visitor.type("ct", 0.75)
    expect(sidebar).not_to_contain_text("is an extrapolation")

    visitor.press("Set by hand from this prediction")
    expect(sidebar).to_contain_text("differs from the prediction by", timeout=90_000)
    by_hand = ScenarioFile.from_bytes(saved(visitor.settle()).encode()).scenario
    assert by_hand.closure == "prescribed"
    assert by_hand.solve().peak.kw == pytest.approx(predicted.replace(ct=0.75).solve().peak.kw, rel=0.15)
    assert_draws(visitor, by_hand)
    visitor.type("ct", 0.7)
    expect(sidebar).not_to_contain_text("differs from the prediction by")


def test_preparing_ends_with_its_download_and_help_leads_to_the_first_lesson(visit):
    visitor = visit().press("Export")
    assert visitor.download("The field as CSV").startswith(b"#")
    assert visitor.message() == ""
    assert "scenario.solve()" in visitor.page.get_by_label("Python").input_value()
    visitor.press("Help").press("What is a wake?")
    assert visitor.page.url.endswith("?page=learn&lesson=wake")


def test_a_phone_has_the_controls_in_a_drawer(visit):
    visitor = visit(**PHONE)
    assert visitor.page.locator("main").bounding_box()["height"] > 0.8 * 844
    assert on_show(visitor) == {"closure"}
    assert_draws(visitor.press("Controls").type("ct", "0,7"), Scenario(ct=0.7))
    assert visitor.overflow() == 0
    assert on_show(visitor.press("Controls")) == {"closure"}


@pytest.mark.parametrize("size", [(1024, 768), (820, 1180), (390, 844)])
def test_nothing_sticks_out_of_any_page(visit, size):
    visitor = visit("units=si&x0=-1&sigma0=0.1&frandsen=on", size=size, has_touch=size[0] < 1000)
    assert {label: visitor.go_to(label).overflow() for label in PAGES.values()} == dict.fromkeys(
        PAGES.values(), 0
    )


def test_each_page_keeps_its_own_position(visit):
    visitor = visit("more=on", size=(1024, 600))
    main = visitor.page.locator("main")
    main.evaluate("(box) => (box.scrollTop = 200)")
    visitor.go_to("Sensitivity")
    assert main.evaluate("(box) => box.scrollTop") == 0
    visitor.go_to("Explore")
    assert main.evaluate("(box) => box.scrollTop") == 200


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_no_barrier_on_any_page_or_menu(visit, theme):
    visitor = visit(f"theme={theme}&closure=coupled&pin1=First&case1=ct:0.6&colour=red")
    found = {label: visitor.go_to(label).barriers() for label in reversed(PAGES.values())}
    found |= {menu: visitor.press(menu).barriers() for menu in ("Pin", "Link", "File", "Export", "Help")}
    found["lesson"] = visitor.press("What is a wake?").barriers()
    assert {place: faults for place, faults in found.items() if faults} == {}

    # The pass does see into the blocks' shadows.
    visitor.page.locator("main h2:visible").first.evaluate("(title) => (title.style.color = 'var(--raised)')")
    assert any(fault.startswith("color-contrast") for fault in visitor.barriers())


@contextmanager
def embedding():
    with subprocess.Popen([sys.executable, "-c", EMBEDDING], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.kill()


def test_pages_work_in_a_panel_layout_of_someone_elses(browser):
    with embedding() as url:
        visitor = Visitor(browser, url)
        page = visitor.page
        page.goto(url)
        visitor.box("ct").fill("0,7")
        visitor.box("ct").press("Enter")
        page.get_by_text(f"{Scenario(ct=0.7).solve().peak.kw:.3g}").first.wait_for()
        assert_draws(visitor, Scenario(ct=0.7))
        assert (
            page.locator(".card").first.evaluate("(card) => getComputedStyle(card).borderTopWidth") == "1px"
        )
        page.get_by_text("More", exact=True).click()
        visitor.control("lesson", "button").click()
        expect(page.get_by_text("Go on without a prediction")).to_be_visible(timeout=30_000)
        visitor.close()
