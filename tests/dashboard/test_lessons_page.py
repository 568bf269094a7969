"""The Learn page without a browser."""

import json
import re

import numpy as np
import pytest

from dashboard.pages.learn import lesson_view
from dashboard.pages.learn.experiment import CONTROLS
from dashboard.pages.learn.layout import Learn
from dashboard.pages.learn.lessons import read_folder
from dashboard.pages.learn.live_numbers import NUMBERS, live_number
from dashboard.pages.learn.state import Attempt, LearnState
from dashboard.paths import ASSETS
from dashboard.state import State
from dashboard.view import View
from tests.dashboard.tabs import Tab
from tests.scenarios import corner_scenario, random_scenario
from wakecore import MeasuredDeficit, Scenario, WakecoreError
from wakecore.files.points import MeasuredPoints
from wakecore.plots.core.slide import slide
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.scenario.parameters import Choice
from wakecore.scenario.station import StationDiagnostics

LESSONS = read_folder(ASSETS / "lessons").lessons
MEASURED = MeasuredDeficit("tunnel", (2, 6), (0.5, 0.3), (0.2, 0.3), (0.25, 0.2), (2, 2))


def opened(name, scenario=None):
    state = State(scenario, View(page="learn", lesson=name))
    return state, Learn(state)


def shown(block):
    """A block's HTML, with its parts filled in."""
    return re.sub(
        r' data-part="?([\w-]+)"?([^>]*)>', lambda at: f"{at[2]}>{block.parts.get(at[1], '')}", block.html
    )


def worked_through(name, answer="-1"):
    state, learn = opened(name)
    learn.view.block.receive("answer", answer)
    learn.view.explanation.receive("explain")
    return state, learn.view


def test_a_lesson_reveals_its_parts_in_order():
    _, learn = opened("viscosity")
    lesson = learn.view
    assert list(lesson.experiment.plots) == ["wake"]
    assert lesson.block.parts["experiment"] == ""
    assert not lesson.explanation.parts
    lesson.block.receive("answer", "0")
    assert list(lesson.experiment.plots) == ["viscosity", "totals"]
    assert "Try it" in lesson.block.parts["experiment"]
    assert "Right" not in lesson.block.parts["answers"]
    lesson.explanation.receive("explain")
    assert "Not so: your prediction" in lesson.block.parts["answers"]
    assert "Not A, but B:</strong> It falls a little." in shown(lesson.experiment.dock)

    lesson.experiment.dock.receive("nu_plateau", "0.016")
    ratio = np.divide(
        *(
            Scenario(nu_plateau=nu).solve(7, np.linspace(0, 1, 999), rtol=1e-6).kw.max()
            for nu in (0.016, 0.008)
        )
    )
    assert f"<mark>{ratio.item():.3g}</mark> times" in shown(lesson.explanation)
    lesson.block.receive("again")
    assert "<mark>1</mark> times" in shown(lesson.explanation)


def test_a_lesson_leaves_the_users_scenario_alone_until_asked():
    state, learn = opened("axis", Scenario(ct=0.8))
    learn.view.block.receive("answer", "2")
    learn.view.experiment.dock.receive("psi_slope", "0.01")
    learn.view.experiment.dock.receive("station", "4")
    assert (state.scenario.changes(), state.view.station) == ({"ct": 0.8}, 7)
    learn.view.explanation.receive("explore")
    assert state.scenario.changes() == {"profile": "gaussian", "psi_slope": 0.01}
    assert (state.view.page, state.view.station) == ("explore", 4)


def test_progress_is_kept_for_one_visitor_only():
    (state, learn), (_, other) = opened("edge"), opened("")
    learn.view.block.receive("answer", "1")
    learn.view.explanation.receive("explain")
    assert state.full_width == {"learn"}
    learn.block.receive("tab", "")
    assert not state.full_width
    assert "Done" in learn.block.parts["contents"]
    other.block.receive("lesson", "edge")
    assert not other.view.explanation.parts


@pytest.mark.parametrize("medium", ["tab, before the page is built", "tab", "file"])
def test_progress_the_controls_and_the_zoom_come_back(medium):
    before = Tab("page=learn&lesson=recipe").connect()
    lesson = Learn(before.state).view
    lesson.block.receive("answer", "2")
    lesson.explanation.receive("explain")
    for name, value in {"delta": "0.05", "nu_plateau": "0.02", "station": "9"}.items():
        lesson.experiment.dock.receive(name, value)
    lesson.experiment.plots["recipe"].figure.x_range.update(start=0.2, end=0.7)

    after = Tab("page=learn&lesson=recipe")
    if medium == "tab, before the page is built":
        after.connect(before.kept)
    learn = Learn(after.state)
    if medium == "tab":
        after.connect(before.kept)
    elif medium == "file":
        after.connect().open(before.saved())
    assert not after.told
    assert shown(learn.view.experiment.dock) == shown(lesson.experiment.dock)
    assert learn.view.explanation.parts | {"heading": ""} == lesson.explanation.parts | {"heading": ""}
    assert learn.view.experiment.dock.values == lesson.experiment.dock.values
    zoomed = learn.view.experiment.plots["recipe"].figure.x_range
    assert (zoomed.start, zoomed.end) == (0.2, 0.7)


def as_first_released(progress):
    """The browser's entry as the release with storage format 1 wrote it."""
    return {"learn": json.dumps({"format_version": 1, "content": progress})}


@pytest.mark.parametrize(
    "faulty",
    [
        {"answer": 7},
        {"answer": "1"},
        {"explained": True},
        {"answer": 0, "moved": {"ct": 0.5}},
        {"answer": 0, "moved": 3},
        {"answer": 0, "moved": {"station": 40}},
        {"answer": 0, "moved": {"nu_plateau": "much"}},
    ],
)
def test_progress_that_no_longer_fits_is_named_and_costs_no_other(faulty):
    tab = Tab("page=learn")
    learn = Learn(tab.state)
    tab.connect(
        as_first_released({"viscosity": faulty, "edge": {"answer": 1, "explained": True, "moved": {}}})
    )
    assert LESSONS["viscosity"].title in tab.told[0]
    assert learn.block.parts["contents"].count("Done") == 1


def test_progress_of_the_first_release_reaches_the_lesson_that_a_link_has_opened():
    tab = Tab("page=learn&lesson=psi")
    learn = Learn(tab.state)
    tab.connect(as_first_released({"psi": {"answer": 0, "explained": True, "moved": {"psi_slope": 0.032}}}))
    assert tab.reloaded().state.page_state(LearnState).progress == {
        "psi": Attempt(0, True, {"psi_slope": 0.032})
    }
    assert "4. Explanation" in learn.view.explanation.parts["heading"]
    assert float(learn.view.experiment.dock.values["psi_slope"]) == 0.032


def test_a_link_may_carry_any_number_before_the_name():
    assert LESSONS["edge"].title in opened("1-edge")[1].view.block.html


def test_the_lesson_on_spacing_leads_to_the_farm_page():
    state, lesson = worked_through("spacing")
    assert "Go on to Farm" in shown(lesson.explanation)
    lesson.explanation.receive("page")
    assert state.view.page == "farm"


def test_a_predicted_wake_is_labelled_and_says_when_it_is_untested():
    _, lesson = worked_through("ambient")
    assert "own extension" in shown(lesson.experiment.block)
    assert "extrapolation" not in shown(lesson.experiment.block)
    lesson.experiment.dock.receive("ti", "0.2")
    assert "extrapolation" in shown(lesson.experiment.block)
    caption = " ".join(lesson.experiment.plots["peak"].caption().lines).replace("\xa0", " ")
    assert all(words in caption for words in ("At the start: TI = 0.04.", "TI = 0.2", "own extension"))


def test_the_model_page_gives_the_coupled_equations_whose_numbers_agree():
    state, learn = opened("model", Scenario.preset("offshore", ti=0.1))
    live = learn.view.text.parts["live"]
    assert "own extension" in live
    assert "plateau" not in live
    assert "<mn>0.015</mn>" in live  # k_0
    assert "<mn>–</mn>" not in live
    case = StationDiagnostics(state.result, 7, 0.5)
    size, inflow, own = (live_number(name, case) for name in ("eddy_size", "ambient_tke", "shear_kw"))
    assert 0.39 * size * np.sqrt(inflow + own) == pytest.approx(live_number("nu_t", case), rel=1e-3)


def test_an_unknown_link_lists_the_lessons_and_suggests_one():
    contents = opened("viscocity")[1].block.parts["contents"]
    assert "did you mean &#39;viscosity&#39;" in contents
    assert contents.count("<button") == len(LESSONS)


@pytest.mark.parametrize("name", LESSONS)
def test_every_control_of_a_lesson_works_at_both_ends(name):
    _, lesson = worked_through(name)
    for control in LESSONS[name].controls:
        spec = CONTROLS[control]
        ends = (
            spec.choices[::2]
            if isinstance(spec, Choice)
            else (0.1, 15)
            if control == "station"
            else spec.bounds
        )
        texts = set()
        for end in ends:
            lesson.experiment.dock.receive(control, str(end))
            texts.add(shown(lesson.explanation))
        assert len(texts) == 2, control
        lesson.block.receive("again")


@pytest.mark.parametrize("at_hand", [True, False])
def test_the_lesson_on_real_wakes_works_with_and_without_the_data(monkeypatch, at_hand):
    def public_wake(_, with_offset):
        if not at_hand:
            raise WakecoreError("not on disk")
        return MEASURED, MeasuredPoints("made up", [6, 2], [0.4, 0.4], [0.2, 0.3], [0.004, 0.005])

    monkeypatch.setattr(lesson_view, "public_wake", public_wake)
    lesson = opened("real-wakes")[1].view
    lesson.block.receive("answer", "2")
    assert len(lesson.experiment.plots["scoreboard"].frame.data["bars"]["top"]) == 5 * 6
    dots = lesson.experiment.plots["measured"].frame.data.get("dots", {"y": []})
    assert dots["y"] == pytest.approx([0.004] if at_hand else [])
    assert ("could not be read" in lesson.block.html) != at_hand


@pytest.mark.parametrize(
    ("scenario", "x", "r"),
    [
        *((random_scenario(seed), 4, 0.3) for seed in range(3)),
        *((corner_scenario(seed), 5, 2) for seed in range(3)),
        (Scenario(x0=2), 1, 0),
        *((random_scenario(seed, "coupled"), 4, 0.3) for seed in range(2)),
        (Scenario.preset("offshore", x0=2), 0, 0),
        (Scenario.preset("offshore", x_max=50), 50, 2),
        (Scenario(x0=-2), -1, 0.4),
        (Scenario(), 0, 0),
        (Scenario(), 0.1, 2),
        (Scenario(measured_deficit=MEASURED), 15, 0.5),
    ],
)
def test_every_plot_and_number_exists_at_any_point_of_any_scenario(scenario, x, r):
    case = StationDiagnostics(scenario.solve(), x, r)
    for name, plot in PLOTS.items():
        frame = plot.frame(LessonContext(case, case))
        assert plot.caption(LessonContext(case, case)).lines[0], name
        for axis in (frame.x, frame.y):
            assert -np.inf < axis.low < axis.high < np.inf, name
    assert not any(np.isinf(live_number(name, case)) for name in NUMBERS)


@pytest.mark.parametrize("name", PLOTS)
def test_every_plot_makes_a_slide(name):
    case = StationDiagnostics(Scenario().solve(), 7, 0.5)
    plot, context = PLOTS[name], LessonContext(case, case)
    assert b"<svg" in slide(plot.chart, plot.frame(context), plot.caption(context), "svg").content


def test_the_model_page_fills_in_the_current_values():
    state, learn = opened("model")
    parts = lambda: learn.view.text.parts  # noqa: E731
    state.change(c=0.5, psi_intercept=0.02, psi_slope=0.01)
    assert "<mn>0.045</mn>" in parts()["live"]  # Ψ at 7 D
    for heading in ("Glossary", "Assumptions", "Corrections to the paper"):
        assert f"<h2>{heading}</h2>" in learn.view.block.html
    for shape, credit in {
        "gaussian": "Porté-Agel",
        "super_gaussian": "Blondel",
        "double_gaussian": "Schreiber",
    }.items():
        state.change(profile=shape)
        assert credit in parts()["live"]
    state.change(measured_deficit=MEASURED)
    assert "comes from measurements" in parts()["live"]
