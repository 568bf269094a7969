"""The Learn page in Chromium."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.driving import serving
from tests.dashboard.test_lessons_files import EXAMPLE, SVG, WORKSHEET
from wakecore import Scenario


def text(visitor):
    return " ".join(visitor.page.locator(".learn-prose:visible").all_inner_texts())


def test_a_student_works_through_a_lesson(visit):
    student = visit("page=learn")
    student.control("lesson", 'button[value="psi"]').click()
    student.settle()
    assert student.page.url.endswith("lesson=psi")
    assert not student.slider("psi_slope").count()
    choices = student.page.locator(".learn-answer")
    choices.first.click()
    choices.last.click(force=True)  # too late: the plots have shown
    student.settle().type("psi_slope", 0.032)
    student.slider("c").press("ArrowRight")
    student.settle().press("Show the explanation")
    expect(student.page.get_by_role("heading", name="Explanation")).to_be_focused()

    r = student.drawn("learn-equilibrium", "readings", "x")
    now, start = (case.solve([10], r).kw[0] for case in (Scenario(psi_slope=0.032, c=0.47), Scenario()))
    assert student.drawn("learn-equilibrium", "readings", "y") == pytest.approx(now, abs=2e-3 * now.max())
    numbers = student.page.locator(".learn-numbers").inner_text()
    assert f"at the start: {now.max() / start.max():.3g}" in numbers
    assert "Not so: your prediction" in text(student)

    before = text(student)
    assert student.reload().box("psi_slope").input_value() == "0.032"
    assert text(student.settle()) == before

    student.page.get_by_role("button", name="Next lesson").press("Enter")
    student.settle()
    expect(student.page.get_by_role("heading", name="Does the far wake remember")).to_be_focused()
    student.page.go_back()
    assert student.box("psi_slope").input_value() == "0.032"


def test_on_a_phone_the_sliders_the_verdict_and_the_numbers_stay_in_view_together(visit):
    student = visit("page=learn&lesson=wake", size=(390, 664), has_touch=True, is_mobile=True)
    assert student.page.locator("img:visible").evaluate("(img) => img.naturalWidth && img.width") > 340
    student.page.locator(".learn-answer").first.tap()
    student.settle().press("Show the explanation").type("station", 12)
    for place in (student.page.locator("figure.plot:visible").first, student.page.locator("blockquote")):
        place.scroll_into_view_if_needed()
        dock = (student.page.locator(f".learn-{name}") for name in ("verdict", "numbers"))
        for each in (student.slider("station"), student.slider("ct"), *dock):
            expect(each).to_be_in_viewport(ratio=1)
    assert "Power left: 73" in student.page.locator(".learn-numbers").inner_text()
    assert student.page.locator(".learn-dock").bounding_box()["height"] < 664 / 4
    assert (student.overflow(), student.barriers()) == (0, [])

    slide = student.press("Export").download("Added turbulence intensity as SVG").decode()
    assert "next turbine" in slide
    assert "extension" in slide


def test_on_a_phone_no_formula_runs_past_the_edge_and_in_landscape_a_whole_plot_shows(visit):
    student = visit("page=learn&lesson=wake", size=(360, 664), has_touch=True, is_mobile=True)
    for name in ("viscosity", "recipe", "spacing", "top-tip", "near-wake"):
        student.choose("menu", name).press("Go on without a prediction").press("Show the explanation")
        for formula in student.page.locator("div.math:visible").all():
            assert formula.evaluate("(box) => box.scrollWidth - box.clientWidth") <= 1, name

    student.page.set_viewport_size({"width": 664, "height": 360})
    plot = student.settle().page.locator("figure.plot:visible").first
    plot.evaluate("(plot) => plot.scrollIntoView({block: 'center'})")
    for each in (plot, student.slider("station")):
        expect(each).to_be_in_viewport(ratio=0.99)
    box = plot.bounding_box()
    assert box["x"] + box["width"] <= student.page.locator(".learn-dock").bounding_box()["x"]


def test_the_budget_the_origin_and_the_model_follow_the_sidebar(visit):
    user = visit("page=learn&lesson=budget&station=5").type("ct", 0.6)
    result = Scenario(ct=0.6).solve([5], user.drawn("learn-budget", "readings", "x"))
    production = result.budget()["production"][0]
    assert user.drawn("learn-budget", "readings", "curve0") == pytest.approx(
        production, abs=1e-3 * production.max()
    )
    total = sum(user.drawn("learn-budget", "readings", f"curve{term}") for term in range(4))
    assert np.abs(total).max() < 1e-5 * production.max()

    user.choose("tab", "origin").tap("learn-map", 9, -0.3)
    x, r = (float(user.box(name).input_value()) for name in ("station", "radius"))
    assert (x, r) == pytest.approx((9, 0.3), abs=0.03)
    assert f"radius={r}" in user.page.url
    origin = result.origin(x, r)
    cell = np.diff(origin.upstream)[0] * np.diff(origin.rho)[0]
    assert user.drawn("learn-origin", "field", "image").sum() / 2 * cell == pytest.approx(100, rel=1e-3)
    assert user.drawn("learn-origin", "labels", "text") == [f"half arose within {origin.half_distance:.2g} D"]

    user.choose("tab", "model").type("psi_slope", 0.01)
    assert f"{0.46 * (0.0072 + 0.01 * 9):.3g}" in user.page.locator("math .live").all_text_contents()
    assert user.page.evaluate("[...document.fonts].some((font) => font.status === 'loaded')")
    assert "$" not in text(user)

    user.choose("tab", "budget")
    assert user.drawn("learn-budget", "readings", "curve0").max() > 0


def test_a_lecturers_folder_is_served_and_its_faulty_file_named(visit, tmp_path):
    (tmp_path / "thrust.md").write_text(
        EXAMPLE.replace("title: ", "title: <b>Mine</b>: ") + "![A box](a.svg)", encoding="utf-8"
    )
    (tmp_path / "a.svg").write_bytes(SVG.replace(b"/>", b'><script>console.error("ran")</script></svg>'))
    (tmp_path / "broken.md").write_text(EXAMPLE.replace("ct: 0.3", "ct: 7"), encoding="utf-8")
    (tmp_path / "sheet.md").write_text(WORKSHEET, encoding="utf-8")
    with serving(env={"WAKECORE_LESSONS": str(tmp_path)}) as url:
        student = visit("page=learn&lesson=thrust", at=url)
        assert "<b>Mine</b>: " in text(student)
        student.press("Go on without a prediction").press("Show the explanation")
        assert student.page.get_by_alt_text("A box").evaluate("(img) => img.naturalWidth") == 40
        assert "broken.md: ct must lie between" in text(student.choose("tab", ""))
        do_the_homework(student.open("page=learn&lesson=sheet"))
        student.page.goto("about:blank")


def do_the_homework(student):
    page = student.page
    assert "$5 million and $2 million" in text(student)
    assert not page.locator("figure.plot:visible").count()
    student.press("Next step")
    right = 100 * Scenario.preset("offshore").solve().rotor_intensity(10)
    box, status = (
        page.get_by_label("Your answer to question 1"),
        page.locator(".learn-homework [role=status]"),
    )
    typed = f"{1.04 * right:.2f}".replace(".", ",")
    for entry, verdict in (
        (f"{1.06 * right}", "✗"),
        ("7 D", "not a number"),
        (f"{right / 10}e1 %", "✓"),
        (typed, "✓"),
    ):
        box.fill(entry)
        box.press("Enter")
        expect(status).to_contain_text(verdict)
    student.key_in(page.get_by_label("Your answer to question 2"), "<b>$1")
    student.key_in(page.get_by_label("Your name"), "Ada")
    saved = student.download("Save my answers").decode()
    assert all(words in saved for words in ("Name: Ada", "at 10 D?", f"{typed} % (right)", "Answer: <b>$1"))
    assert (
        student.settle().reload().download("Save my answers").decode().split("\n")[4:]
        == saved.split("\n")[4:]
    )
    assert student.barriers() == []

    page.evaluate("window.print = () => dispatchEvent(new Event('beforeprint'))")
    for button, has_answers in (("Print with answers", True), ("Print a handout", False)):
        handout = student.press(button).page.locator("#handout article").text_content()
        assert "$5 million" in handout
        assert (f"{right:.3g}" in handout) == has_answers
        page.evaluate("dispatchEvent(new Event('afterprint'))")

    assert "$1" not in student.press("Start again").download("Save my answers").decode()
    expect(box).to_be_hidden()
    student.press("Bring my answers back")
    expect(box).to_have_value(typed)
