"""The Learn page without a browser."""

import json
import re

import numpy as np
import pytest

from dashboard.pages.data.state import DataState
from dashboard.pages.learn.lessons import lesson as lesson_module
from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.library import read_folder
from dashboard.pages.learn.lessons.live_numbers import NUMBERS, live_number
from dashboard.pages.learn.state import Attempt, LearnState
from dashboard.pages.learn.step_view import StepView
from dashboard.pages.learn.view import Learn
from dashboard.paths import ASSETS
from dashboard.state import State
from dashboard.view import View
from tests.dashboard.tabs import Tab
from tests.scenarios import corner_scenario, random_scenario
from wakecore import InputError, MeasuredDeficit, Scenario, WakecoreError
from wakecore.files.points import MeasuredPoints
from wakecore.plots.core.render.slide import slide
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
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


def answer(view, step=0, student="", **first_step):
    """Send what the worksheet's script sends."""
    steps = view.block.values["attempt"]["steps"]
    attempt = {"step": step, "student": student, "steps": [steps[0] | first_step, *steps[1:]]}
    view.block.receive("attempt", json.dumps(attempt))


def worked_through(name):
    state, learn = opened(name)
    answer(learn.view, answer=-1, explained=True)
    return state, learn.view


def test_the_numbers_follow_the_controls_within_their_range():
    _, lesson = worked_through("viscosity")
    step = lesson.step_view
    assert list(step.experiment.plots) == ["viscosity", "totals"]
    step.experiment.dock.receive("nu_plateau", "0.016")
    radii = np.linspace(0, 1, 999)
    after, before = (Scenario(nu_plateau=nu).solve(7, radii, rtol=1e-6).kw.max() for nu in (0.016, 0.008))
    assert f"<mark>{after / before:.3g}</mark> times" in shown(step.explanation)
    for name, value in {"nu_plateau": "0.4", "station": "1"}.items():
        with pytest.raises(InputError, match="must lie between"):
            step.experiment.dock.receive(name, value)
    assert CONTROLS["nu_plateau"].bounds == (1e-4, 0.5)
    lesson.block.receive("again")
    assert "<mark>1</mark> times" in shown(step.explanation)


def test_each_step_keeps_its_own_controls_until_the_lesson_is_started_again():
    tab = Tab("page=learn&lesson=top-tip").connect()
    lesson = Learn(tab.state).view
    answer(lesson, answer=0, responses=["0.017", "<b>so</b>"])
    lesson.step_view.experiment.dock.receive("shear", "0.05")
    answer(lesson, step=1, student="Ada")
    assert lesson.step_view.state.scenario.shear == 0
    assert "hub_height" not in lesson.step_view.experiment.dock.disabled
    lesson.step_view.experiment.dock.receive("hub_height", "1.2")

    again = Learn(tab.reloaded().state).view
    assert again.block.values["attempt"] == lesson.block.values["attempt"]
    assert again.step_view.moved == {"hub_height": 1.2}
    answer(again, step=0)
    assert again.step_view.moved == {"shear": 0.05}
    again.block.receive("restart")
    assert again.step_view.moved == {}
    answer(again, step=1)
    assert again.step_view.moved == {}


@pytest.mark.parametrize(
    "faulty", [{"answer": 3}, {"step": 1}, {"answer": 0, "responses": ["a"] * 9}, {"student": 3}, {"a": 1}]
)
def test_answers_that_do_not_fit_the_lesson_are_refused(faulty):
    state, learn = opened("edge")
    with pytest.raises(InputError):
        answer(learn.view, **faulty)
    assert not state.page_state(LearnState).progress


def test_the_guide_to_the_paper_leads_to_a_public_wake_on_data():
    state, learn = opened("paper")
    answer(learn.view, step=4)
    learn.view.block.receive("page")
    assert (state.view.page, state.page_state(DataState).wake) == ("data", "exawind_les")


def test_the_list_has_groups_a_small_picture_of_each_lesson_and_a_route_of_50_minutes():
    contents = opened("")[1].block.parts["contents"]
    assert contents.count("<svg") == len(LESSONS) == len(set(re.findall("<svg.*?</svg>", contents)))
    assert contents.count('class="learn-contents"') == 4
    assert sum(map(int, re.findall(r"(\d+) min<", contents))) == 50
    assert len(contents) < 60_000


def test_a_lesson_leaves_the_users_scenario_alone_until_asked():
    state, learn = opened("axis", Scenario(ct=0.8))
    answer(learn.view, answer=2)
    learn.view.step_view.experiment.dock.receive("psi_slope", "0.01")
    learn.view.step_view.experiment.dock.receive("station", "4")
    assert (state.scenario.changes(), state.view.station) == ({"ct": 0.8}, 7)
    learn.view.block.receive("explore")
    assert state.scenario.changes() == {"profile": "gaussian", "psi_slope": 0.01}
    assert (state.view.page, state.view.station) == ("explore", 4)


def test_progress_is_kept_for_one_visitor_only_and_only_the_tools_have_a_sidebar():
    (state, learn), (_, other) = opened("edge"), opened("")
    answer(learn.view, answer=1, explained=True)
    for tab, hidden in (("budget", False), ("", True)):
        learn.block.receive("tab", tab)
        assert state.open_page.hides_sidebar == hidden
    assert (learn.block.parts["done-edge"], other.block.parts["done-edge"]) == ("✓ Done", "")


@pytest.mark.parametrize("medium", ["tab, before the page is built", "tab", "file"])
def test_progress_the_controls_and_the_zoom_come_back(medium):
    before = Tab("page=learn&lesson=recipe").connect()
    lesson = Learn(before.state).view
    answer(lesson, answer=2, explained=True, responses=["0.03"])
    for name, value in {"delta": "0.05", "nu_plateau": "0.02", "station": "9"}.items():
        lesson.step_view.experiment.dock.receive(name, value)
    lesson.step_view.experiment.plots["recipe"].figure.x_range.update(start=0.2, end=0.7)

    after = Tab("page=learn&lesson=recipe")
    if medium == "tab, before the page is built":
        after.connect(before.kept)
    learn = Learn(after.state)
    if medium == "tab":
        after.connect(before.kept)
    elif medium == "file":
        after.connect().open(before.saved())
    assert not after.told
    assert shown(learn.view.step_view.experiment.dock) == shown(lesson.step_view.experiment.dock)
    assert learn.view.block.values == lesson.block.values
    assert learn.view.step_view.experiment.dock.values == lesson.step_view.experiment.dock.values
    zoomed = learn.view.step_view.experiment.plots["recipe"].figure.x_range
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
    assert list(learn.block.parts.values()).count("✓ Done") == 1


def test_progress_in_a_step_that_is_gone_is_named_and_that_in_an_unknown_lesson_stays():
    tab = Tab("page=learn").connect(as_first_released({"edge/7": {"answer": 0}, "elsewhere": {"answer": 0}}))
    Learn(tab.state)
    assert LESSONS["edge"].title in tab.told[0]
    assert list(tab.state.page_state(LearnState).progress) == ["elsewhere"]


def test_progress_of_the_first_release_reaches_the_lesson_that_a_link_has_opened():
    tab = Tab("page=learn&lesson=psi")
    learn = Learn(tab.state)
    tab.connect(as_first_released({"psi": {"answer": 0, "explained": True, "moved": {"psi_slope": 0.032}}}))
    assert tab.reloaded().state.page_state(LearnState).progress == {
        "psi": Attempt(0, True, {"psi_slope": 0.032})
    }
    assert learn.view.block.values["attempt"]["steps"] == [{"answer": 0, "explained": True, "responses": []}]
    assert float(learn.view.step_view.experiment.dock.values["psi_slope"]) == 0.032


def test_a_link_may_carry_any_number_before_the_name():
    assert LESSONS["edge"].title in opened("1-edge")[1].view.block.html


def test_the_lesson_on_spacing_leads_to_the_farm_page():
    state, lesson = worked_through("spacing")
    assert "Go on to Farm" in lesson.block.html
    lesson.block.receive("page")
    assert state.view.page == "farm"


def test_a_predicted_wake_is_labelled_and_says_when_it_is_untested():
    _, lesson = worked_through("ambient")
    assert "own extension" in shown(lesson.step_view.experiment.block)
    assert "extrapolation" not in shown(lesson.step_view.experiment.block)
    lesson.step_view.experiment.dock.receive("ct", "0.6")
    assert "extrapolation" in shown(lesson.step_view.experiment.block)
    caption = " ".join(lesson.step_view.experiment.plots["peak"].caption().lines).replace("\xa0", " ")
    assert all(words in caption for words in ("At the start: C_T = 0.75.", "C_T = 0.6", "own extension"))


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
    assert contents.count("learn-answer") == len(LESSONS)


@pytest.mark.parametrize("name", LESSONS)
def test_every_control_of_every_step_changes_what_is_shown_and_every_number_exists(name):
    lesson = opened(name)[1].view
    assert not re.search(r"cannot be checked|>–<|\$|\{\{", lesson.block.html)
    for index, step in enumerate(LESSONS[name].steps):
        view = StepView(name, LESSONS[name], index)
        for control in step.controls:
            texts = set()
            for end in step.ranges.get(control) or CONTROLS[control].choices[::2]:
                view.experiment.dock.receive(control, str(end))
                texts.add(shown(view.explanation) + shown(view.experiment.dock))
            assert len(texts) == 2, control
            assert ">–<" not in "".join(texts)
            view.move_to({})


@pytest.mark.parametrize("at_hand", [True, False])
def test_the_lesson_on_real_wakes_works_with_and_without_the_data(monkeypatch, at_hand):
    def public_wake(_, with_offset):
        if not at_hand:
            raise WakecoreError("not on disk")
        return MEASURED, MeasuredPoints("made up", [6, 2], [0.4, 0.4], [0.2, 0.3], [0.004, 0.005])

    monkeypatch.setattr(lesson_module, "public_wake", public_wake)
    lesson = opened("real-wakes")[1].view
    bars = lesson.step_view.experiment.plots["scoreboard"].frame.tooltip.readings
    assert [len(values) for _, values in bars.values()] == [6] * 5
    dots = lesson.step_view.experiment.plots["measured"].frame.data.get("dots", {"y": []})
    assert dots["y"] == pytest.approx([0.004] if at_hand else [])
    assert ("not been downloaded" in lesson.block.html) != at_hand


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
