"""Reads lessons from Markdown files with a small header: the built-in ones, and a lecturer's own."""

import json
import os
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from dashboard.pages.learn.lessons import header as headers
from dashboard.pages.learn.lessons.controls import CONTROLS
from dashboard.pages.learn.lessons.header import CASE_KEYS, STEP_KEYS, read_header
from dashboard.pages.learn.lessons.lesson import Lesson, Step
from dashboard.pages.learn.lessons.live_text import LiveText, sections
from dashboard.pages.learn.lessons.pictures import Pictures
from dashboard.pages.learn.lessons.questions import read_homework, read_prediction
from dashboard.paths import ASSETS
from dashboard.view import PAGES, VIEW_KEYS
from dashboard.widgets.values import value_of
from wakecore import InputError
from wakecore.errors import short_repr, unknown_name
from wakecore.plots.lessons.catalogue import PLOTS

FOLDER_VARIABLE = "WAKECORE_LESSONS"
MAX_BYTES = 100_000
MAX_CONTROLS, MAX_PLOTS = 4, 3
_OWN_GROUP = "Your course"
_SECTIONS = ("Picture", "Question", "Prediction", "Try it", "Numbers", "Explanation", "Homework")
_NUMBERS = "- Peak $k_w/U_0^2$: {{kw_peak}}\n- Peak, now ÷ at the start: {{kw_peak / start.kw_peak}}"
_HEADER = re.compile(r"\s*--- *\n(.*?\n)--- *\n(.*)", re.DOTALL)
_STEP = re.compile(r"^## +step\b *\d* *[:.]? *(.*?)[ #]*$", re.MULTILINE | re.IGNORECASE)
Read = TypeVar("Read")


class Tool(NamedTuple):
    label: str
    plots: tuple[str, ...]


# The page's other tabs. The link key `lesson` names these too, so no lesson may have their names.
TOOLS = {
    "budget": Tool("Budget", ("budget", "totals")),
    "origin": Tool("Where did it come from?", ("map", "origin", "history")),
    "model": Tool("The model", ()),
}


class LessonLibrary(NamedTuple):
    lessons: dict[str, Lesson]  # by their names in links
    faults: list[str]  # one for each file that did not load


def load_library() -> LessonLibrary:
    """Read all lessons. A lecturer's lesson replaces a built-in one of the same name.

    They are read again for each page, so that a reload shows an edit.
    """
    library = read_folder(ASSETS / "lessons")
    if folder := os.environ.get(FOLDER_VARIABLE):
        own = read_folder(Path(folder).expanduser())
        return LessonLibrary(library.lessons | own.lessons, library.faults + own.faults)
    return library


def read_folder(folder: Path) -> LessonLibrary:
    try:
        paths = sorted(filter(_is_lesson, folder.iterdir()), key=_in_natural_order)
    except OSError as error:
        return LessonLibrary({}, [f"{folder.name}: cannot read this folder of lessons: {error.strerror}"])
    library = LessonLibrary(
        {}, [] if paths else [f"{folder.name}: this folder holds no lesson, which is a .md file"]
    )
    for path in paths:
        name = unnumbered(path.stem)
        try:
            if value_of(VIEW_KEYS["lesson"], name, "its name") in (*TOOLS, *library.lessons):
                raise InputError(f"the name {short_repr(name)} is taken: rename the file")
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
            if parse_lesson(content, folder).pictures.edited():
                parse_lesson.cache_clear()
            library.lessons[name] = parse_lesson(content, folder)
        except OSError as error:
            library.faults.append(f"{path.name}: cannot read it: {error.strerror}")
        except InputError as error:
            library.faults.append(f"{path.name}: {error}")
    return library


def unnumbered(name: str) -> str:
    """Return a lesson's name in links, which lacks its file's number so that renumbering breaks no link."""
    return re.sub(r"^\d+[-_. ]+(?=.)", "", name).lower()


@lru_cache(maxsize=256)
def parse_lesson(content: bytes, folder: Path) -> Lesson:
    parts = _HEADER.fullmatch(_text(content))
    if parts is None:
        raise InputError('it must start with a header between two lines of "---"')
    header = read_header(parts[1], ("title", "group", *STEP_KEYS, *CASE_KEYS))
    if not header.get("title"):
        raise InputError('the header needs a line "title: ..."')
    pictures = Pictures(folder)
    first, *rest = _STEP.split(parts[2])
    steps = []
    if first.strip() or not rest:
        steps.append(_step("", header, first, pictures))
    elif misplaced := [key for key in STEP_KEYS if key in header]:
        raise InputError(f"{misplaced[0]} belongs in the header of a step, under its heading")
    inherited = {key: value for key, value in header.items() if key in CASE_KEYS}
    for title, text in zip(rest[::2], rest[1::2], strict=True):
        try:
            own = _HEADER.fullmatch(text)
            entries = read_header(own[1], (*STEP_KEYS, *CASE_KEYS)) if own else {}
            steps.append(_step(title, inherited | entries, own[2] if own else text, pictures))
        except InputError as error:
            raise InputError(f"in step {len(steps) + 1}, {error}") from None
    return Lesson(header["title"], header.get("group") or _OWN_GROUP, tuple(steps), pictures)


def _step(title: str, header: Mapping[str, str], text: str, pictures: Pictures) -> Step:
    body, scenario = _body(text), headers.scenario_of(header)
    controls = headers.listed_names("control", header.get("controls", ""), CONTROLS, MAX_CONTROLS)
    plots = headers.listed_names("plot", header.get("plots", ""), PLOTS, MAX_PLOTS)
    if not plots and (controls or body["Numbers"].strip()):
        raise InputError('the header needs a line "plots: ...", to go with the controls and their numbers')
    if "next" in header and header["next"].lower() not in PAGES:
        raise unknown_name("page", header["next"], PAGES)

    def section(heading: str, read: Callable[..., Read], *arguments: Any) -> Read:
        try:
            return read(body[heading], *arguments)
        except InputError as error:
            raise InputError(f'under "{heading}", {error}') from None

    body["Question"] = body[""] + body["Question"]
    if controls and "Numbers" not in sections(text):
        body["Numbers"] = _NUMBERS
    lead_in, answers = section("Prediction", read_prediction, pictures)
    step = Step(
        title=title,
        source=text,
        scenario=scenario,
        point=headers.point_of(header, scenario),
        public_set=header.get("data"),
        controls=controls,
        narrowed=headers.ranges_of(header.get("ranges", ""), controls),
        stops=headers.control_values("stops", header.get("stops", ""), controls),
        plots=plots,
        next_page=header["next"].lower() if "next" in header else None,
        picture=section("Picture", LiveText, pictures),
        question=section("Question", LiveText, pictures),
        lead_in=lead_in,
        answers=answers,
        tasks=section("Try it", LiveText, pictures),
        numbers=section("Numbers", LiveText),
        explanation=section("Explanation", LiveText, pictures),
        exercises=section("Homework", read_homework, pictures, controls),
    )
    _check_reachable(step)
    return step


def _check_reachable(step: Step) -> None:
    """Check that each slider reaches its starting value, its stops and the values that the homework names."""
    for station in step.narrowed.get("station", ()):
        headers.check_past_rotor(station, step.scenario)
    for name, (low, high) in step.ranges.items():
        start = [step.start[name]] if name in step.narrowed else []
        for value in (*start, *step.stops.get(name, ()), *step.named[name]):
            if value is not None and not low <= value <= high:
                raise InputError(f"{name} = {value:g} lies outside its slider's range, {low:g} to {high:g}")


def _is_lesson(path: Path) -> bool:
    # Editors and macOS leave hidden files and locks beside the real ones.
    ignored = path.name.startswith((".", "~")) or path.stem.lower() == "readme"
    return path.suffix.lower() in (".md", ".markdown") and not ignored


def _in_natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name.lower())


def _text(content: bytes) -> str:
    if len(content) > MAX_BYTES:
        raise InputError(f"a lesson may hold at most {MAX_BYTES // 1000} kB")
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        raise InputError("it is not Unicode text; save it as UTF-8") from None
    return "".join(line.rstrip() + "\n" for line in text.splitlines())


def _body(text: str) -> dict[str, str]:
    """Split a step's text into its sections. One that is missing is empty."""
    body = dict.fromkeys(_SECTIONS, "") | sections(text)
    for heading in body:
        if heading not in ("", *_SECTIONS):
            known = ", ".join([*_SECTIONS, "Step"])
            raise InputError(f'"## {heading}" is none of {known}; start a subheading with ###')
    if not text.strip():
        raise InputError("it has no text")
    for heading in ("Question", "Explanation"):
        if body["Prediction"].strip() and not body[heading].strip():
            raise InputError(f'it needs a section "## {heading}", to go with its prediction')
    return body
