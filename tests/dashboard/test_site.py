"""The lessons as static pages, without a browser: their stops, their refusals and their folder."""

import base64
import json
import os
import zlib

import pytest

from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.library import load_library, parse_lesson
from dashboard.pages.learn.step_view import StepView
from dashboard.server.command import app
from dashboard.site import build, command
from dashboard.site.build import plan_site, save_site
from dashboard.site.folder import RECORD, SiteFolder
from dashboard.site.named_values import named_values
from dashboard.site.recording import record
from dashboard.site.stops import USUAL_COMBINATIONS, choose_stops, combinations
from wakecore import InputError, Scenario
from wakecore.cli.running import run

BUILT_IN = load_library().lessons
LESSON = """---
title: A small lesson
plots: profile
{header}
---
## Question
{text}
## Prediction
- [x] Yes
- [ ] No
## Explanation
Because.
"""
SMALL = "controls: ct\nstops: ct 0.6"


def lesson_file(header=SMALL, text="Why?"):
    return LESSON.format(header=header, text=text).encode()


def lesson(header=SMALL, text="Why?"):
    return parse_lesson(lesson_file(header, text), None)


def header_of(recording):
    return json.loads(zlib.decompress(base64.b64decode(recording.split(b'"')[1])))["header"]


@pytest.mark.parametrize(
    ("control", "start", "text", "expected"),
    [
        ("station", 7, r"1. Move from $2\,D$ to $12.5\,D$, and to five diameters.", {2, 12.5, 5}),
        ("station", 7, "Go from 4 to 8, and then to 16. That gains 70 %.", {4, 8, 16}),
        ("ti", 0.04, r"At $0.1\,D$, raise it to 12 %, or to .2.", {0.12, 0.2}),
        ("ti", 0.04, r"Double $\mathrm{TI}$. Halve the thrust.", {0.08}),
        ("delta", 0.1, r"Halve $\delta$, and halve it again.", {0.05, 0.025}),
        ("psi_slope", 0.0032, r"Take $\Psi_1$ to zero, and to $3 \times 10^{-2}$ or 1e-3.", {0, 0.03, 0.001}),
        ("nu_plateau", 0.008, r"Then make $\nu_{t}$ twice as large. It is {{nu_plateau}}.", {0.016}),
        ("x0", 0, "Start it at −1.5 D.", {-1.5}),
        ("ct", 0.48, "Raise it to {{fs.ct}}; see ![a map](map-3.png).", {Scenario.preset("fs").ct}),
    ],
)
def test_the_values_that_a_text_names_are_found(control, start, text, expected):
    assert named_values(text, CONTROLS[control], start) == expected


def test_stops_hold_the_start_the_ends_the_named_values_and_every_choice():
    [step] = lesson("controls: ct, sigma0, profile\nct: 0.613", "Try 0.777, and 0.21 D.").steps
    stops = choose_stops(step)
    assert {0.05, 0.613, 0.777, 0.95} < set(stops["ct"])
    assert stops["ct"] == sorted(stops["ct"])
    assert 0.21 in stops["sigma0"]
    assert stops["sigma0"][-1] is None
    assert stops["profile"] == list(CONTROLS["profile"].choices)
    assert combinations(stops) <= USUAL_COMBINATIONS


@pytest.mark.parametrize(
    ("name", "tasks"),
    [
        ("ambient", {"ti": {0.08}, "station": {2, 12}}),
        ("spacing", {"station": {4, 8, 16}, "ti": {0.1}}),
        ("recipe", {"delta": {0.05, 0.025}}),
        ("psi", {"psi_slope": {0, 0.032, 0.0016}, "psi_intercept": {0.0036}, "c": {0.92}}),
    ],
)
def test_the_tasks_of_the_built_in_lessons_can_be_done(name, tasks):
    """The values are read from the lessons' texts."""
    steps = plan_site({name: BUILT_IN[name]})[name]
    for control, values in tasks.items():
        assert values <= {stop for stops in steps for stop in stops.get(control, ())}


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_lesson_can_be_planned_and_its_start_recorded(name):
    for index, stops in enumerate(plan_site({name: BUILT_IN[name]})[name]):
        view = StepView(name, BUILT_IN[name], index)
        assert all(view.step.start[control] in values for control, values in stops.items())
        header = header_of(record(view, {control: [view.step.start[control]] for control in stops}))
        [position] = header["positions"]
        assert isinstance(position, list), position
        assert len(header["figures"]) >= len(view.step.plots)


def test_too_many_combinations_are_refused_before_any_work_and_the_cure_works(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "record", None)
    header = "controls: ct, c, nu_plateau, radius"
    text = " ".join(f"Try 0.{digits}." for digits in range(11, 17))
    with pytest.raises(InputError, match="“large”") as refusal:
        save_site(tmp_path / "site", {"small": lesson(), "large": lesson(header, text)})
    assert not (tmp_path / "site").exists()
    cure = str(refusal.value).split('"')[1]
    assert plan_site({"large": lesson(f"{header}\n{cure}", text)})


def test_a_position_that_the_live_page_refuses_is_recorded_as_a_refusal():
    view = StepView("small", lesson("controls: station, x_max"), 0)
    refused, allowed = header_of(record(view, {"station": [7.0], "x_max": [5.0, 15.0]}))["positions"]
    assert "station" in refused.lower()
    assert isinstance(allowed, list)


def test_progress_counts_every_combination_and_each_lesson_gets_its_own_files(tmp_path):
    counts, names = [], ["index", "ä b", "ä_b", "a.1"]
    site = save_site(tmp_path, dict.fromkeys(names, lesson()), lambda *count: counts.append(count))
    assert counts == [(done, 8) for done in range(1, 9)]
    assert len(list(tmp_path.glob("*.html"))) == 1 + len(names)
    assert all(file.name.isascii() and " " not in file.name for file in tmp_path.iterdir())
    assert site.size == sum(file.stat().st_size for file in tmp_path.iterdir() if file.name != RECORD)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.name != RECORD}


def test_saving_again_replaces_and_removes_only_what_was_written_and_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    SiteFolder(tmp_path).write({"index.html": b"1", "old.html": b"1", "edited.html": b"1"})
    (tmp_path / "edited.html").write_bytes(b"mine")
    SiteFolder(tmp_path).write({"index.html": b"2"})
    assert contents(tmp_path) == {"index.html": b"2", "notes.txt": b"mine", "edited.html": b"mine"}


@pytest.mark.parametrize("name", ["index.html", "lesson-small.1.js", RECORD])
def test_a_users_file_in_the_way_stops_the_site_before_any_work(tmp_path, monkeypatch, name):
    monkeypatch.setattr(build, "record", None)
    (tmp_path / name).write_bytes(b"[1]")
    with pytest.raises(InputError, match=name):
        save_site(tmp_path, {"small": lesson()})
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [(name, b"[1]")]


def test_the_record_of_checksums_cannot_reach_outside_the_folder(tmp_path):
    SiteFolder(tmp_path).write({"mine.txt": b"1"})
    [checksums] = json.loads((tmp_path / RECORD).read_bytes())["sha256"].values()
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / RECORD).write_text(json.dumps({"sha256": {"../mine.txt": checksums}}))
    SiteFolder(tmp_path / "site").write({})
    assert (tmp_path / "mine.txt").exists()


@pytest.fixture
def save(tmp_path, monkeypatch, capsys):
    """Run the command on one lesson of a lecturer's, without the built-in ones. Returns status and output."""

    def own_lessons():
        lessons, faults = load_library()
        return {name: lessons[name] for name in lessons if name not in BUILT_IN}, faults

    def save_with(content):
        (tmp_path / "mine.md").write_bytes(content)
        with pytest.raises(SystemExit) as ended:
            run(
                app, "wakecore-dashboard", ["--save-site", str(tmp_path / "site"), "--lessons", str(tmp_path)]
            )
        return ended.value.code, capsys.readouterr()

    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(command, "load_library", own_lessons)
    return save_with


def test_the_command_saves_a_lecturers_lesson_or_names_its_fault(save, tmp_path):
    status, output = save(lesson_file("controls: ct\nct: 7"))
    assert (status, "mine.md" in output.err, (tmp_path / "site").exists()) == (1, True, False)
    status, output = save(lesson_file())
    assert (status, output.err) == (0, "")
    assert str(tmp_path / "site" / "index.html") in output.out
    assert (tmp_path / "site" / "lesson-mine.html").is_file()


def test_the_command_warns_of_a_public_set_that_is_absent(save, tmp_path, monkeypatch):
    def absent(*_, **__):
        raise InputError("not downloaded")

    monkeypatch.setattr("dashboard.pages.learn.lessons.lesson.public_wake", absent)
    content = lesson_file("data: exawind_les\ncontrols: station\nstops: station 7")
    status, output = save(content)
    assert (status, "exawind_les" in output.err) == (0, True)
    remark = parse_lesson(content, tmp_path).steps[0].opened().remark
    assert remark.code == "lesson.without_data"
    assert remark in (tmp_path / "site" / "lesson-mine.html").read_text(encoding="utf-8")
