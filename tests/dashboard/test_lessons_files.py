"""Reading lessons: a lecturer's folder, faulty files, and the example in the manual."""

import base64
import json
import os
import re
from pathlib import Path

import pytest
from PIL import Image

from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.library import FOLDER_VARIABLE, load_library, parse_lesson, read_folder
from dashboard.pages.learn.lessons.live_numbers import NUMBERS, live_number
from dashboard.pages.learn.lessons.live_text import LiveText
from dashboard.pages.learn.lessons.pictures import MAX_PICTURE_BYTES
from tests.systems import needs_posix
from wakecore import InputError, Scenario
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import LessonContext
from wakecore.results.budget import TERMS
from wakecore.results.models import OVERLAYS
from wakecore.scenario import PARAMETERS
from wakecore.scenario.station import StationDiagnostics

MANUAL = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
EXAMPLE, WORKSHEET = re.findall(r"```markdown\n(.*?)```", MANUAL, re.DOTALL)
BUILT_IN = [
    "wake",
    "edge",
    "axis",
    "viscosity",
    "psi",
    "near-wake",
    "paper",
    "two-cases",
    "recipe",
    "real-wakes",
    "ambient",
    "spacing",
    "top-tip",
]
MOMENT = LessonContext(*(StationDiagnostics(Scenario(ct=ct).solve(), 7, 0.5) for ct in (0.6, 0.3)))
SVG = (
    b'<?xml version="1.0"?>\n<!-- drawn -->\n<svg xmlns="http://www.w3.org/2000/svg" width="40" height="30"/>'
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    return tmp_path


def test_the_built_in_lessons_keep_their_links(monkeypatch):
    monkeypatch.delenv(FOLDER_VARIABLE, raising=False)
    lessons, faults = load_library()
    assert (list(lessons), faults) == (BUILT_IN, [])
    assert all(len(step.controls) <= 3 for lesson in lessons.values() for step in lesson.steps)


def test_a_lecturers_lessons_follow_in_order_or_replace_their_namesakes(folder):
    for name in ("10-Later.md", "2 thrust.MD", "edge.md", "README.md", "._edge.md", "notes.txt"):
        (folder / name).write_text(EXAMPLE, encoding="utf-8")
    lessons, faults = load_library()
    assert (list(lessons), faults) == ([*BUILT_IN, "thrust", "later"], [])
    assert lessons["edge"].title == lessons["thrust"].title


def test_the_manuals_example_is_true():
    (lesson,) = parse_lesson(EXAMPLE.encode(), Path()).steps
    before, after = (lesson.scenario.replace(ct=ct).solve(lesson.point["station"]) for ct in (0.3, 0.6))
    assert lesson.scenario.ct == 0.3
    assert after.max_across() / before.max_across() == pytest.approx(4, rel=0.2)


def test_the_manual_lists_every_plot_and_live_number():
    patterned = {
        *PARAMETERS,
        *(f"total_{term}" for term in TERMS),
        *(f"{model}_{name}" for model in OVERLAYS for name in ("peak", "rotor_intensity")),
    }
    assert {*PLOTS, *NUMBERS} - patterned <= set(re.findall(r"`(\w+)`", MANUAL))


@pytest.mark.parametrize(
    "content",
    [
        EXAMPLE.replace("\n", "\r\n").encode("utf-8-sig"),
        EXAMPLE.encode("utf-16"),
        ("\n" + EXAMPLE.replace("\n", " \n")).encode(),
        EXAMPLE.replace("controls: ct, station", "Controls:\n  - ct\n  - station").encode(),
        EXAMPLE.replace("ct, station", '["ct", "station"]').replace("## Try it", "## Try It").encode(),
    ],
    ids=["windows", "utf-16", "spaces", "yaml list", "brackets"],
)
def test_a_lesson_reads_the_same_however_it_was_saved(content):
    lesson, clean = parse_lesson(content, Path()), parse_lesson(EXAMPLE.encode(), Path())
    (step,), (clean_step,) = lesson.steps, clean.steps
    assert (lesson.title, step.controls, step.point) == (clean.title, ("ct", "station"), clean_step.point)
    assert step.tasks.render(MOMENT) == clean_step.tasks.render(MOMENT) != ""


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("---\n", "", "must start with a header"),
        ("title:", "titel:", "did you mean 'title'"),
        ("title:", "# title:", 'needs a line "title'),
        ("ct: 0.3", "ct 0.3", "name: value"),
        ("ct: 0.3", "ct: 7", "ct must lie between"),
        ("ct: 0.3", "ct: 0.3\nct: 0.4", "ct twice"),
        ("ct: 0.3", "preset: sea", "unknown preset"),
        ("ct: 0.3", "data: les", "unknown public set"),
        ("station: 7", "station: 40", "within x_max = 15"),
        ("ct, station", "ct, staton", "did you mean 'station'"),
        ("plots: profile", "plots: pie", "unknown plot 'pie'"),
        ("## Explanation", "## Answer", "is none of"),
        ("## Explanation", "### Explanation", 'needs a section "## Explanation"'),
        ("## Try it", "## Question", "appears twice"),
        ("[x]", "[ ]", "with the right one"),
        ("{{kw_peak", "{{kw_peek", "did you mean 'kw_peak'"),
        ("{{kw_peak", "{{2 * kw_peak", "must be a name"),
        ("start.", "begin.", "unknown case"),
        ("$C_T$", r"$\frac{1}{$", "formula is incomplete"),
        ("$C_T$", r"$\nabal$", "unknown command 'nabal'"),
        ("$C_T$", "![wake](wake.png)", "'wake.png' is not in the lesson's folder"),
        ("$C_T$", "![{{ct}}](wake.png)", "in a picture's description"),
        ("## Try it", "## Numbers\n![wake](wake.png)", "a picture cannot stand here"),
        ("ct: 0.3", "next: fram", "did you mean 'farm'"),
        pytest.param("$C_T$", "a" * 100_000, "at most 100 kB", id="large"),
    ],
)
def test_a_faulty_file_is_reported_by_name_and_cause_and_the_rest_load(folder, old, new, cause):
    assert old in EXAMPLE
    (folder / "1-faulty.md").write_text(EXAMPLE.replace(old, new, 1), encoding="utf-8")
    (folder / "2-sound.md").write_text(EXAMPLE, encoding="utf-8")
    lessons, (fault,) = load_library()
    assert list(lessons) == [*BUILT_IN, "sound"]
    assert fault.startswith("1-faulty.md: ")
    assert cause in fault


def test_unreadable_files_and_taken_names_are_reported(folder):
    (folder / "1-latin.md").write_bytes("Größe".encode("cp1252"))
    (folder / "2-folder.md").mkdir()
    for name in ("3-budget.md", "4-twice.md", "5-twice.md"):
        (folder / name).write_text(EXAMPLE, encoding="utf-8")
    causes = ["save it as UTF-8", "cannot read it", "'budget' is taken", "'twice' is taken"]
    assert all(cause in fault for cause, fault in zip(causes, load_library().faults, strict=True))


def with_picture(folder, address):
    folder.mkdir(exist_ok=True)
    (folder / "mine.md").write_text(EXAMPLE.replace("$C_T$", f'![a "b" <c>]({address})', 1), encoding="utf-8")
    return read_folder(folder)


@pytest.mark.parametrize("kind", ["png", "jpeg", "gif", "webp", "svg+xml"])
def test_a_picture_from_the_lessons_folder_is_embedded_whatever_its_ending(tmp_path, kind):
    path = tmp_path / "my figures" / "größe.dat"
    path.parent.mkdir()
    path.write_bytes(SVG) if kind == "svg+xml" else Image.new("RGB", (4, 3)).save(path, kind)
    question = (
        with_picture(tmp_path, "<my figures/größe.dat>").lessons["mine"].steps[0].question.render(MOMENT)
    )
    content = base64.b64encode(path.read_bytes()).decode()
    assert f'<img src="data:image/{kind};base64,{content}" alt="a &#34;b&#34; &lt;c&gt;">' in question


def test_a_reload_shows_an_edited_picture_and_reports_a_deleted_one(tmp_path):
    for content in (SVG, SVG.replace(b"40", b"400")):
        (tmp_path / "a.svg").write_bytes(content)
        question = with_picture(tmp_path, "a.svg").lessons["mine"].steps[0].question.render(MOMENT)
        assert base64.b64encode(content).decode() in question
    (tmp_path / "a.svg").unlink()
    assert "is not in the lesson's folder" in with_picture(tmp_path, "a.svg").faults[0]


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("../outside.svg", "own folder"),
        ("%2e%2e/outside.svg", "own folder"),
        ("..%5Coutside.svg", "own folder"),
        ("{parent}/outside.svg", "own folder"),
        ("link.svg", "own folder"),
        ("https://example.invalid/a.png", "own folder"),
        ("//example.invalid/a.png", "own folder"),
        ("mine.md", "is not a PNG"),
        ("page.svg", "is not a PNG"),
        ("large.svg", "pass 3 MB"),
        ("pipe.png", "is not in"),
        ("a%00.png", "own folder"),
    ],
)
@needs_posix
def test_no_other_file_is_shown_as_a_picture(tmp_path, address, cause):
    folder = tmp_path / "lessons"
    folder.mkdir()
    (tmp_path / "outside.svg").write_bytes(SVG)
    (folder / "link.svg").symlink_to(tmp_path / "outside.svg")
    (folder / "page.svg").write_bytes(b"<html><p>Not a drawing")
    (folder / "large.svg").write_bytes(SVG + b" " * MAX_PICTURE_BYTES)
    os.mkfifo(folder / "pipe.png")
    lessons, (fault,) = with_picture(folder, address.format(parent=tmp_path))
    assert not lessons
    assert cause in fault


def test_a_missing_or_empty_folder_is_reported(folder):
    assert "holds no lesson" in load_library().faults[0]
    folder.rmdir()
    lessons, (fault,) = load_library()
    assert list(lessons) == BUILT_IN
    assert "cannot read this folder" in fault


@pytest.mark.parametrize(
    ("source", "html"),
    [
        ("{{ct}} and {{ -start.ct }}", "<mark>0.6</mark> and <mark>−0.3</mark>"),
        ("{{start.ct / ct %}} of {{fs.ti %}}", "<mark>50\u202f%</mark> of <mark>2\u202f%</mark>"),
        ("{{ct / x0}}", "<mark>–</mark>"),
        ("$2{{ct}}$", "<mn>2</mn><mrow><mrow class=live><mn>0.6</mn></mrow></mrow>"),
        ("$5 million and $2 million", "<p>$5 million and $2 million</p>"),
        ("from $5-$10, or (US$3)", "<p>from $5-$10, or (US$3)</p>"),
        ("5$ or 6$", "<p>5$ or 6$</p>"),
        ("${{ct}} and ${{ct}} each", "<p>$<mark>0.6</mark> and $<mark>0.6</mark> each</p>"),
        ("$5 million for $k$", "<p>$5 million for <span"),
        ("$7 D$ costs $2", "<mi>D</mi></mrow></math></span> costs $2</p>"),
        ("$ 2 x $ and $3 $.", "<mn>3</mn>"),
        ("2$\\pi$ at $3$", "<mi>π</mi>"),
        ("<b>bold</b>", "&lt;b&gt;bold&lt;/b&gt;"),
        (r"$\text{a<b>c}$", "<mtext>a&lt;b&gt;c</mtext>"),
    ],
)
def test_live_numbers_are_filled_in_and_text_stays_text(source, html):
    assert html in LiveText(source).render(MOMENT)


def test_whatever_a_released_lesson_could_name_still_works_and_means_the_same():
    released = json.loads((Path(__file__).parents[1] / "stored" / "lesson-names-0.1.0.json").read_bytes())
    assert set(released["plots"]) <= set(PLOTS)
    assert set(released["controls"]) <= set(CONTROLS)
    case = StationDiagnostics(Scenario(ct=0.6).solve(), 6, 0.4, 0.2)
    now = {name: live_number(name, case) for name in released["numbers"]}
    assert now == pytest.approx(released["numbers"], rel=1e-4)  # a lesson shows three digits
    assert "–" not in LiveText(" ".join(f"{{{{{name}}}}}" for name in released["scoreboard"])).render(MOMENT)


@pytest.mark.parametrize(("name", "controls", "right"), [("axis", 2, 2), ("ambient", 3, 1)])
def test_a_released_lesson_file_is_one_step_with_the_whole_range_of_its_sliders(name, controls, right):
    lessons, faults = read_folder(Path(__file__).parents[1] / "stored" / "lessons-0.2.0")
    (step,) = lessons[name].steps
    assert (faults, len(step.controls), len(step.plots), step.exercises) == ([], controls, 2, ())
    assert [answer.right for answer in step.answers].index(True) == right
    assert step.ranges["station"] == (0.1, 15)
    assert "–" not in step.explanation.render(step.opened().start)


def test_steps_inherit_the_lessons_case_and_have_their_own_controls():
    text, experiment = parse_lesson(WORKSHEET.encode(), Path()).steps
    assert (text.plots, text.controls, text.scenario.ct, bool(text.question)) == ((), (), 0.75, True)
    assert (experiment.scenario.closure, experiment.point["station"]) == ("coupled", 5)
    assert (experiment.ranges, experiment.named) == ({"station": (3, 12)}, {"station": (10,)})
    numeric, free = experiment.exercises
    answer, tolerance = experiment.opened().right_answer(numeric.expected)
    assert answer == pytest.approx(100 * Scenario.preset("offshore").solve().rotor_intensity(10), rel=1e-3)
    assert (tolerance / answer, numeric.expected.unit, free.expected) == (pytest.approx(0.05), "%", None)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("preset: offshore", "plots: map", "belongs in the header of a step"),
        ("station: 5", "title: Mine", "in step 2, unknown header entry"),
        ("plots: rotor", "", 'needs a line "plots'),
        ("station 3 to 12", "station 12 to 3", "LOW to HIGH"),
        ("station 3 to 12", "station 6 to 12", "station = 5 lies outside"),
        ("station 3 to 12", "station 3 to 40", "within x_max"),
        ("station 3 to 12", "ct 0.3 to 0.9", "not one of the step's controls"),
        ("station 3 to 12", "station", "no value for station"),
        ("at: station 10", "at: station 14", "station = 14 lies outside"),
        ("at: station 10", "at: station 9 10", "one value for station"),
        ("tolerance: 5 %", "", "question 1: a numeric question needs a line"),
        ("tolerance: 5 %", "tolerence: 5 %", "did you mean 'tolerance'"),
        ("tolerance: 5 %", "tolerance: 0", "must be above 0"),
        ("answer: {{rotor_intensity %}}", "answer: {{rotor_intensity}}", "the unit % goes with"),
        ("answer: {{rotor_intensity %}}", "answer: much", "must be a number"),
        ("1. What", "What", "must start with its number"),
        ("## Homework", "## Step\n## Step\n## Homework", "in step 3, it has no text"),
    ],
)
def test_a_faulty_step_or_question_is_named(old, new, cause):
    assert old in WORKSHEET
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_lesson(WORKSHEET.replace(old, new, 1).encode(), Path())
