"""Never lose work: reloads, Back and Forward, outages, bad storage and links, in Chromium."""

import json
import os
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.driving import DASHBOARD, Visitor, running
from tests.browser.relay import Relay
from tests.measured.public import EXAMPLE
from wakecore import Scenario, ScenarioFile, measured
from wakecore.files.points import MeasuredPoints

STORED = Path(__file__).parents[1] / "stored"
ONE_PROCESS = [*DASHBOARD, "--processes", "1"]
# A scenario with a measured deficit and points, and pins: no link can hold it.
FILE = ScenarioFile.open(STORED / "format-1.json")
WORK = replace(FILE, scenario=dict(FILE.pins)["Measured"].replace(ct=0.7))
BLOCKED = """Object.defineProperty(window, "sessionStorage", {
  get() { throw new DOMException("denied", "SecurityError") }})"""


def with_work(visitor, work=WORK):
    file = {"name": "work.json", "mimeType": "application/json", "buffer": work.to_json().encode()}
    return visitor.upload("open", file)


def assert_draws(visitor, scenario):
    """The row of turbulence profiles has this scenario's numbers."""
    x, r, drawn = (visitor.drawn("turbulence", "readings", name) for name in ("station", "r", "model"))
    stations, r = np.unique(x[np.isfinite(x)]), r[: np.isnan(r).argmax()]
    exact = scenario.solve().kw_of("model", stations, r)
    np.testing.assert_allclose(drawn[np.isfinite(x)], exact.ravel(), atol=1e-7)


def cases_in(content):
    return replace(ScenarioFile.from_bytes(content), dashboard={}).to_json()


def saved(visitor):
    return cases_in(visitor.press("File").download("Save scenario"))


def zoom_of(visitor):
    return visitor.of_plot("map", "[view.model.x_range.start, view.model.x_range.end]")


def assert_has_work(visitor, work=WORK):
    assert_draws(visitor, work.scenario)
    assert saved(visitor) == work.to_json()


def warnings(visitor):
    return " ".join(visitor.page.locator("#messages .warning").all_inner_texts())


@contextmanager
def coming_back(visitor):
    """Waits, after the block, until the page has loaded again by itself."""
    with visitor.page.expect_event("load", timeout=90_000):
        yield
    visitor.settle()
    visitor.faults[:] = [fault for fault in visitor.faults if "Failed to load resource" not in fault]


def test_a_reload_keeps_pins_the_measured_wake_the_zoom_and_the_position(visit):
    visitor = with_work(visit("more=on", size=(1024, 600)))
    visitor.of_plot("map", "view.model.x_range.setv({start: 2, end: 9})")
    visitor.page.locator("main").evaluate("(box) => (box.scrollTop = 150)")
    visitor.settle().reload()
    assert zoom_of(visitor) == [2, 9]
    assert visitor.page.locator("main").evaluate("(box) => box.scrollTop") == 150
    assert warnings(visitor) == ""
    assert_has_work(visitor)

    # Another tab of the same browser has only the link, and says what that lacks.
    address, visitor.page = visitor.page.url, visitor.context.new_page()
    visitor.page.goto(address)
    assert "measured wake, which a link cannot carry" in warnings(visitor.settle())
    assert_draws(visitor, WORK.scenario.replace(measured_deficit=None))
    expect(visitor.reload().page.locator("aside")).to_contain_text("its numbers differ")


def test_back_after_a_reload_finds_the_earlier_pages_zoom_and_position(visit):
    visitor = visit("more=on", size=(1024, 600))
    visitor.of_plot("map", "view.model.x_range.setv({start: 2, end: 9})")
    visitor.page.locator("main").evaluate("(box) => (box.scrollTop = 150)")
    visitor.go_to("Learn").reload().page.go_back()
    visitor.page.wait_for_function("document.querySelector('main').scrollTop === 150")
    assert zoom_of(visitor.settle()) == [2, 9]


def test_pages_and_lessons_are_history_entries_that_undo_no_work(visit):
    visitor = with_work(visit()).go_to("Learn")
    page = visitor.page
    visitor.control("lesson", 'button[value="edge"]').click()
    visitor.settle().go_to("Sensitivity").type("x_max", 12).reload()
    for place, step in [
        ("lesson=edge", page.go_back),
        ("page=learn", page.go_back),
        ("edge", page.go_forward),
    ]:
        step()
        assert place in visitor.settle().page.url
        assert page.locator("#learn").is_visible()
        assert not page.locator("aside").is_visible()
    page.evaluate("history.go(-2)")
    expect(page.locator("#explore")).to_be_visible()
    work = replace(WORK, scenario=WORK.scenario.replace(x_max=12))
    assert_has_work(visitor.settle(), work)

    # A link pasted into this tab takes over, and Back returns from it.
    assert_draws(visitor.open("ct=0.3"), Scenario(ct=0.3))
    assert len(json.loads(saved(visitor))["pins"]) == len(WORK.pins)
    page.go_back()
    assert_has_work(visitor.settle(), work)
    page.goto("about:blank")
    page.go_back()
    assert_has_work(visitor.settle(), work)


def test_a_pasted_link_names_the_zoom_that_it_replaces_and_back_restores_it(visit):
    visitor = visit()
    whole = zoom_of(visitor)
    visitor.page.mouse.move(*visitor.pixel("map", 4, 0.8))
    visitor.page.mouse.down()
    visitor.page.mouse.move(*visitor.pixel("map", 10, -0.8), steps=4)
    visitor.page.mouse.up()
    visitor.page.wait_for_url("**explore.zoom=**")
    zoomed = zoom_of(visitor.settle())
    assert zoomed == pytest.approx([4, 10], abs=0.1)

    assert zoom_of(visitor.open("ct=0.3")) == whole
    assert "the zoom on Explore" in warnings(visitor)
    assert zoom_of(visitor.open("explore.zoom=map.x:1:5")) == [1, 5]
    visitor.page.go_back()
    visitor.settle().page.go_back()
    assert zoom_of(visitor.settle()) == pytest.approx(zoomed, rel=1e-5)
    assert warnings(visitor) == ""
    visitor.page.mouse.dblclick(*visitor.pixel("map", 6, 0))
    visitor.page.wait_for_url(visitor.url)


def test_an_upload_outlasts_a_reload_and_links_and_its_fit_is_what_is_saved(visit):
    content = EXAMPLE.read_bytes().replace(b"U_U0", b"Foo")
    visitor = visit("page=data").upload(
        "files", {"name": "run.csv", "mimeType": "text/csv", "buffer": content}
    )
    page = visitor.page
    question = page.get_by_role("alert").get_by_text("velocity")
    question.wait_for()
    visitor.settle().reload()
    question.wait_for()

    visitor.open("ct=0.3").go_to("Data")  # a link that says nothing of Data leaves the upload
    question.wait_for()
    assert warnings(visitor) == ""
    assert "the uploaded files on Data" in warnings(visitor.open("page=data&data.wake=example"))
    page.go_back()
    visitor.settle().page.get_by_role("combobox", name="Foo").select_option("U")
    page.get_by_text("328 points at 8 stations from").wait_for()
    visitor.settle().control("fit").click()
    page.get_by_text("95 % interval").wait_for(timeout=120_000)
    file = visitor.settle().press("File").download("Save scenario")
    assert ScenarioFile.from_bytes(file).scenario.fitted is not None

    reader = visit().upload("open", {"name": "fit.json", "mimeType": "application/json", "buffer": file})
    reader.page.get_by_text("95 % interval").wait_for(timeout=120_000)
    assert warnings(reader) == ""


def test_what_the_first_storage_format_kept_opens_with_its_zoom(visit):
    kept = json.loads((STORED / "browser-1.json").read_text(encoding="utf-8"))
    items = {f"{name}@old": kept[name] for name in ("case", "case.points")}
    screens = {"explore": {"scroll": 0, "zooms": {"map": [{"start": 2, "end": 9}, None]}}}
    items["screen"] = json.dumps({"visit": "old", "screens": screens})
    items["visit"] = json.dumps({"id": "old", "query": "?ct=0.7"})
    visitor = visit()
    visitor.context.add_init_script(
        f"""sessionStorage.clear()
        for (const [key, text] of Object.entries({json.dumps(items)}))
          sessionStorage["wakecore:" + key] = text"""
    )
    visitor.open("ct=0.7").page.wait_for_url("**explore.zoom=map.x:2:9**")
    assert json.loads(saved(visitor))["points"]["name"] == "Other"
    assert warnings(visitor) == ""


def test_save_works_in_an_outage_and_the_page_comes_back(relay, visit, url):
    visitor = with_work(visit("units=si&farm.spacing=4", at=relay.url))
    from_server = json.loads(visitor.press("File").download("Save scenario"))
    with coming_back(visitor):
        relay.cut()
        expect(visitor.page.get_by_text("connection to the server is lost")).to_be_visible()
        visitor.page.get_by_role("button", name="File", exact=True).click()
        assert json.loads(visitor.download("Save scenario")) == from_server
        relay.lead_to(url)
    assert_has_work(visitor.choose("units", "normalised"))
    assert_draws(visitor.type("c", 0.3), WORK.scenario.replace(c=0.3))


def test_a_laptop_that_wakes_finds_its_work_though_storage_is_blocked(relay, visit):
    visitor = visit(at=relay.url)
    visitor.context.add_init_script(BLOCKED)
    assert "storage is full or blocked" in warnings(visitor.reload())
    with_work(visitor)
    with coming_back(visitor):
        relay.fall_silent()
        visitor.page.evaluate("dispatchEvent(new Event('online'))")
    assert_has_work(visitor)


def test_a_restarted_server_that_is_full_at_first_gives_the_same_screen(browser):
    with running(ONE_PROCESS) as (server, first), Relay(first) as relay:
        visitor = with_work(Visitor(browser, relay.url).open())
        server.kill()
        with running([*ONE_PROCESS, "--max-pages", "1"]) as (_, second):
            other = Visitor(browser, second).open()
            with coming_back(visitor):
                relay.lead_to(second)
                expect(visitor.page.get_by_text("The server is full")).to_be_visible(timeout=30_000)
                other.close()
            assert_has_work(visitor)
            visitor.close()


def test_full_storage_says_so_and_costs_only_what_does_not_fit(visit):
    rng = np.random.default_rng(1)
    points = MeasuredPoints("many", np.repeat([3.0, 6.0], 1000), *rng.random((3, 2000)))
    visitor, work = visit(), replace(WORK, points=points)
    visitor.page.evaluate("""() => {
      sessionStorage.room = "x".repeat(50000)
      for (let size = 2 ** 22, count = 0; size > 100; count++) {
        try { sessionStorage[count] = "x".repeat(size) } catch { size /= 2 }
      }
      delete sessionStorage.room
    }""")
    assert "storage is full" in warnings(with_work(visitor, work))
    assert saved(visitor) == work.to_json()
    assert "measured points could not be restored" in warnings(visitor.reload())
    assert_has_work(visitor, replace(work, points=None))


@pytest.mark.parametrize("damage", ["text.slice(0, -9)", "'null'"])
def test_damaged_storage_says_so_once_and_the_page_opens(visit, damage):
    visitor = visit("ct=0.6").press("Pin").press("Pin this case")
    visitor.page.evaluate(
        f"for (const [key, text] of Object.entries(sessionStorage)) sessionStorage[key] = {damage}"
    )
    assert "could not be restored" in warnings(visitor.reload())
    assert_draws(visitor, Scenario(ct=0.6))
    assert json.loads(saved(visitor))["pins"][0]["name"] == "Thrust coefficient 0.6"  # from the address
    assert warnings(visitor.reload()) == ""


def test_one_action_forgets_everything_and_back_does_not_undo_it(visit):
    visitor = with_work(visit()).go_to("Sensitivity")
    visitor.page.evaluate("sessionStorage['wakecore:farm.more'] = 'secret'")
    with coming_back(visitor):
        visitor.press("File").page.get_by_role("button", name="Forget everything").click()
    assert "Everything is forgotten" in visitor.message()
    visitor.page.go_back()
    assert visitor.settle().page.url == visitor.url
    assert_has_work(visitor, ScenarioFile(Scenario()))
    left = visitor.page.evaluate("JSON.stringify({...sessionStorage})")
    assert "secret" not in left
    assert WORK.points.name not in left


def test_a_link_carries_pins_to_another_browser(visit):
    lecturer = visit("ct=0.7").press("Pin").type("pin_name", "高推力 & <b>,:").type("ct", "0,3")
    link = lecturer.press("Link").page.get_by_label("Link", exact=True).input_value()
    assert link == lecturer.page.url
    pins = (("高推力 & <b>,:", Scenario(ct=0.7)),)
    assert_has_work(visit(link.partition("?")[2]), ScenarioFile(Scenario(ct=0.3), pins))


@pytest.mark.skipif("WAKECORE_DATA" not in os.environ, reason="needs the public sets")
def test_a_fit_to_a_public_set_outlasts_a_reload_and_travels_in_a_link(visit):
    visitor = visit("page=data&data.wake=exawind_les")
    visitor.control("fit").click()
    visitor.page.get_by_role("button", name="Open in Explore").click(timeout=120_000)
    fitted = ScenarioFile.from_bytes(saved(visitor.settle()).encode())
    assert fitted.scenario.measured_deficit.name == "exawind_les"
    assert_has_work(visitor.reload(), fitted)

    student = visit(visitor.page.url.partition("?")[2])
    assert warnings(student) == ""
    assert_draws(student, fitted.scenario)
    expect(student.page.locator("aside")).to_contain_text(measured.PUBLIC_SETS["exawind_les"].title)
    expect(student.page.locator('aside [data-part="mark_nu_plateau"]')).to_have_text("†")

    visitor.page.go_back()
    expect(visitor.page.get_by_role("button", name="Open in Explore")).to_be_visible(timeout=120_000)
