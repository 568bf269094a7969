"""The lessons as static pages, in Chromium: from a disk with the network off, and from a web space."""

import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.pages.learn.lessons.library import parse_lesson
from dashboard.site.build import save_site
from tests.browser.driving import Visitor
from wakecore import Scenario

TITLE = "</script><b>Mine</b> for $5 million and $2 million"
LESSON = f"""---
title: {TITLE}
---
## Step: The profile
---
controls: station, ct, profile
stops: station 4 12; ct 0.6 0.8; profile gaussian
plots: profile, map
next: farm
---
## Question
Does more thrust add turbulence?
## Prediction
- [ ] No
- [x] Yes
## Numbers
- Peak {{{{kw_peak}}}}
## Explanation
The peak is {{{{kw_peak}}}}.
## Homework
1. How large is the peak at a thrust of 0.8?
   answer: {{{{kw_peak}}}}
   tolerance: 2 %
   at: ct 0.8
2. Why?
## Step: Its origin
---
controls: station, radius
stops: station 4 10; radius 0 0.2
plots: origin
---
Tap the map.
## Step: The end
That is all.
""".encode()

_SETTLED = """() => document.querySelector("main").isIdle?.() && [...window.Bokeh?.index.all_views() ?? []]
  .every((view) => !view.repainted || !view.el.checkVisibility() || !view._needs_paint)"""


class Student(Visitor):
    def __init__(self, *arguments, **settings):
        super().__init__(*arguments, **settings)
        self.loaded = []
        self.page.on("request", lambda request: self.loaded.append(request.url))

    def settle(self):
        for _ in range(2):
            self.page.wait_for_function(_SETTLED)
            self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 30)))")
        return self

    def open_lesson(self):
        with self.page.expect_navigation():
            self.open().control("lesson").click()
        return self.settle()

    def numbers(self):
        return self.page.locator(".learn-numbers").inner_text()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("web") / "a course"
    other = parse_lesson(b"---\ntitle: Another\n---\nText alone.", folder)
    save_site(folder, {"mine": parse_lesson(LESSON, folder), "other": other})
    return folder


@pytest.fixture
def arrive(browser, site):
    students = []

    def open_lesson(url=None, **settings):
        url = url or (site / "index.html").as_uri()
        students.append(Student(browser, url, offline=url.startswith("file:"), **settings))
        return students[-1].open_lesson()

    yield open_lesson
    for student in students:
        student.close()


def assert_shows(student, station, **values):
    """The curve, the map and the live number are the library's, to the tolerance of a drawing."""
    scenario = Scenario(**values)
    kw = scenario.solve([station], student.drawn("learn-profile", "readings", "x")).kw[0]
    assert student.drawn("learn-profile", "readings", "y") == pytest.approx(kw, abs=1e-3 * kw.max())
    assert float(student.numbers().split()[-1]) == pytest.approx(kw.max(), rel=5e-3)
    half = scenario.solve().kw[:, ::2].T
    whole = np.vstack([half[:0:-1], half])
    drawn = student.drawn("learn-map", "field", "image")
    np.testing.assert_allclose(drawn, whole, rtol=1.3e-4, atol=1e-6 * half.max())
    assert float(student.box("station").input_value()) == station


def test_from_a_disk_the_controls_snap_and_the_numbers_are_the_librarys(arrive):
    student = arrive()
    assert student.page.get_by_role("heading", level=2).first.inner_text() == TITLE
    assert not student.slider("ct").count()
    assert_shows(student.press("B Yes"), 7)
    student.slider("ct").press("ArrowRight")
    assert_shows(student.settle(), 7, ct=0.6)
    assert_shows(
        student.choose("profile", "gaussian").type("station", "11,2"), 12, ct=0.6, profile="gaussian"
    )
    assert "12" in student.message()
    for refused in ("30", "far"):
        expect(student.type("station", refused).page.locator('[data-error="station"]')).to_be_visible()
    assert_shows(student.press("Reset the controls"), 7)

    # The scales hold still during a drag, and follow when it ends.
    top = partial(student.of_plot, "learn-profile", "view.model.y_range.end")
    before, track = top(), student.slider("ct").bounding_box()
    student.page.mouse.move(track["x"] + 5, track["y"] + 10)
    student.page.mouse.down()
    student.page.mouse.move(track["x"] + track["width"], track["y"] + 10)
    assert_shows(student.settle(), 7, ct=0.8)
    assert top() == before
    student.page.mouse.up()
    student.settle()
    assert top() > student.drawn("learn-profile", "readings", "y").max() > before

    def files():
        return {url.rpartition("/")[2] for url in student.loaded if url.startswith("file:")}

    assert files() == {
        "index.html",
        "lesson-mine.html",
        "lesson-mine.1.js",
        "wakecore.js",
        "wakecore-bokeh.js",
    }
    student.press("Step 2").tap("learn-origin", 9.5, -0.15)
    assert [student.box(name).input_value() for name in ("station", "radius")] == ["10", "0.2"]
    origin = Scenario().solve().origin(10, 0.2)
    assert student.drawn("learn-origin", "labels", "text") == [
        f"half arose within {origin.half_distance:.2g} D"
    ]
    assert_shows(student.press("Step 3").press("Step 1"), 7, ct=0.8)
    assert student.of_plot("learn-profile", "view.frame.bbox.height") > 100


def test_answers_are_kept_saved_printed_and_cleared(arrive):
    student = arrive().press("A No").type("ct", 0.6).press("Show the explanation")
    peak = Scenario(ct=0.8).solve([7]).kw.max()
    student.page.get_by_label("Your answer to question 1").fill(f"{peak:.3g}")
    student.page.get_by_label("Your answer to question 2").fill("More <shear>.")
    student.settle().press("Step 2").reload()
    expect(student.page.get_by_text("Tap the map.", exact=True)).to_be_visible()
    assert_shows(student.press("Step 1"), 7, ct=0.6)
    expect(student.page.locator(".learn-homework .right")).to_be_visible()
    expect(student.page.locator(".learn-answer.wrong")).to_contain_text("No")
    answers = student.download("Save my answers").decode()
    assert all(text in answers for text in (TITLE, f"{peak:.3g}", "More <shear>."))

    student.page.evaluate("() => { window.print = () => dispatchEvent(new Event('beforeprint')) }")
    for button, has_answers in (("Print a handout", False), ("Print with answers", True)):
        student.press(button).page.emulate_media(media="print")
        handout = student.page.locator("#handout")
        expect(handout.get_by_text("That is all.")).to_be_visible()
        assert handout.get_by_text("The peak is").is_visible() == has_answers
        assert not student.page.locator("main").is_visible()
        student.page.emulate_media(media="screen")

    student.page.get_by_role("button", name="Go on to Farm").click(force=True)
    assert "wakecore-dashboard" in student.message()
    expect(student.open().page.locator('[data-part="done-mine"]')).to_have_text("✓ Done")
    student.open_lesson().press("Start again").reload()
    assert_shows(student.press("B Yes"), 7)
    expect(student.page.get_by_label("Your answer to question 2")).to_have_value("")


def test_answers_to_a_step_that_has_changed_are_discarded_with_a_warning(arrive, site, tmp_path):
    folder = shutil.copytree(site, tmp_path / "copy")
    student = arrive((folder / "index.html").as_uri()).press("B Yes")
    edited = LESSON.partition(b"## Step")[0] + b"## Question\nA\n## Prediction\n- [x] B\n- [ ] C\n- [ ] D\n"
    save_site(folder, {"mine": parse_lesson(edited + b"## Explanation\nE", folder)})
    assert "changed" in student.reload().message()
    expect(student.page.get_by_role("button", name="Go on without a prediction")).to_be_visible()


def test_the_pages_work_under_a_path_of_a_web_space(arrive, site):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site.parent)
    ) as web:
        Thread(target=web.serve_forever, daemon=True).start()
        try:
            url = f"http://127.0.0.1:{web.server_port}/a%20course/"
            assert_shows(arrive(url).press("B Yes").type("ct", 0.8), 7, ct=0.8)
        finally:
            web.shutdown()


def test_on_a_phone_each_plot_fits_on_the_screen_with_the_controls_and_numbers(arrive):
    student = arrive(size=(390, 664), has_touch=True, is_mobile=True).press("B Yes")
    for plot in student.page.locator("figure.plot:visible").all():
        plot.evaluate("(plot) => plot.scrollIntoView()")
        for shown in (plot, student.slider("station"), student.page.locator(".learn-numbers")):
            expect(shown).to_be_in_viewport(ratio=0.99)
    assert student.of_plot("learn-profile", "view.frame.bbox.width") > 230
    assert (student.overflow(), student.barriers()) == (0, [])
    assert (student.open().overflow(), student.barriers()) == (0, [])
