"""Reads lessons from Markdown files with a small header: the built-in ones, and a lecturer's own."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from dashboard.pages.learn.experiment import CONTROLS, POINT
from dashboard.pages.learn.live_text import LiveText, sections
from dashboard.pages.learn.pictures import Pictures
from dashboard.pages.learn.tools import TOOLS
from dashboard.paths import ASSETS
from dashboard.view import PAGES, VIEW_KEYS, check_station
from dashboard.widgets.values import value_of
from wakecore import InputError, Scenario, measured
from wakecore.errors import short_repr, unknown_name
from wakecore.plots.lessons.catalogue import PLOTS
from wakecore.plots.lessons.context import scoreboard
from wakecore.scenario import PARAMETERS

FOLDER_VARIABLE = "WAKECORE_LESSONS"
MAX_BYTES = 100_000
MAX_CONTROLS, MAX_PLOTS = 4, 3
_KEYS = ("title", "controls", "plots", "preset", "data", "next", *CONTROLS)
_SECTIONS = ("Picture", "Question", "Prediction", "Try it", "Numbers", "Explanation")
_NUMBERS = "- Peak $k_w$ {{kw_peak}}\n- {{kw_peak / start.kw_peak}} times its start"
_CHOICE = re.compile(r"^[-*+] +\[([ xX]?)\] +", re.MULTILINE)


class Answer(NamedTuple):
    text: LiveText
    right: bool
    remark: LiveText


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str
    scenario: Scenario
    point: dict[str, float]  # a value for each of POINT
    public_set: str | None
    controls: tuple[str, ...]
    plots: tuple[str, ...]
    next_page: str | None
    pictures: Pictures
    picture: LiveText
    question: LiveText
    lead_in: LiveText
    answers: tuple[Answer, ...]
    tasks: LiveText
    numbers: LiveText
    explanation: LiveText

    def moved_to(self, values: Mapping[str, Any]) -> tuple[Scenario, dict[str, float]]:
        """The lesson's scenario and point, with these controls set to other values."""
        scenario = self.scenario.replace(**{name: values[name] for name in values if name not in POINT})
        point = {name: values.get(name, start) for name, start in self.point.items()}
        check_station(point["station"], scenario)
        return scenario, point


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
    """A lesson's name in links: its file's name without the number, so that renumbering breaks no link."""
    return re.sub(r"^\d+[-_. ]+(?=.)", "", name).lower()


@lru_cache(maxsize=256)
def parse_lesson(content: bytes, folder: Path) -> Lesson:
    parts = re.fullmatch(r"\s*--- *\n(.*?\n)--- *\n(.*)", _text(content), re.DOTALL)
    if parts is None:
        raise InputError('it must start with a header between two lines of "---"')
    header, body = _header(parts[1]), _body(parts[2])
    scenario = _scenario(header)
    point = {name: spec.parsed(header.get(name, str(spec.default))) or 0.0 for name, spec in POINT.items()}
    if "station" not in header:
        point["station"] = min(point["station"], float(scenario.x_max))
    if not max(float(scenario.x0), 0) < point["station"] <= scenario.x_max:
        raise InputError(f"station must lie past the rotor and x0, and within x_max = {scenario.x_max:g}")
    if "next" in header and header["next"].lower() not in PAGES:
        raise unknown_name("page", header["next"], PAGES)
    pictures = Pictures(folder)
    lead_in, answers = _answers(body["Prediction"], pictures)
    return Lesson(
        title=header["title"],
        scenario=scenario,
        point=point,
        public_set=header.get("data"),
        controls=_names("control", header["controls"], CONTROLS, MAX_CONTROLS),
        plots=_names("plot", header["plots"], PLOTS, MAX_PLOTS),
        next_page=header["next"].lower() if "next" in header else None,
        pictures=pictures,
        picture=_live_text("Picture", body.get("Picture", ""), pictures),
        question=_live_text("Question", body[""] + body["Question"], pictures),
        lead_in=lead_in,
        answers=answers,
        tasks=_live_text("Try it", body.get("Try it", ""), pictures),
        numbers=_live_text("Numbers", body.get("Numbers", _NUMBERS), None),
        explanation=_live_text("Explanation", body["Explanation"], pictures),
    )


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


def _header(text: str) -> dict[str, str]:
    header: dict[str, str] = {}
    # A list may be written as in YAML, with one item to a line.
    for line in re.sub(r"\n\s*- +", ", ", text).splitlines():
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        key, colon, value = (piece.strip() for piece in line.partition(":"))
        if not colon:
            raise InputError(f'the header\'s line {short_repr(line)} must have the form "name: value"')
        if (key := key.lower()) not in _KEYS:
            raise unknown_name("header entry", key, _KEYS)
        if key in header:
            raise InputError(f"the header has {key} twice")
        header[key] = re.sub(r"""^(["'])(.*)\1$""", r"\2", value)
    for key in ("title", "controls", "plots"):
        if not header.get(key):
            raise InputError(f'the header needs a line "{key}: ..."')
    return header


def _scenario(header: dict[str, str]) -> Scenario:
    values = {name: spec.parsed(header[name]) for name, spec in PARAMETERS.items() if name in header}
    if "data" in header:
        if header["data"] not in scoreboard():
            raise unknown_name("public set", header["data"], scoreboard())
        source = measured.PUBLIC_SETS[header["data"]]
        values = {"ct": source.ct, "ti": source.ti, "anisotropy": source.anisotropy} | values
    return Scenario.preset(header.get("preset", "bl").lower(), **values)


def _names(kind: str, text: str, known: Iterable[str], most: int) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(re.findall(r"""[^\s,\[\]"']+""", text.lower())))
    for name in names:
        if name not in known:
            raise unknown_name(kind, name, known)
    if not 1 <= len(names) <= most:
        raise InputError(f"a lesson has 1 to {most} {kind}s, not {len(names)}")
    return names


def _body(text: str) -> dict[str, str]:
    body = sections(text)
    for heading in body:
        if heading not in ("", *_SECTIONS):
            raise InputError(f'"## {heading}" is none of {", ".join(_SECTIONS)}; start a subheading with ###')
    for heading in ("Question", "Prediction", "Explanation"):
        if not body.get(heading, "").strip():
            raise InputError(f'it needs a section "## {heading}"')
    return body


def _answers(text: str, pictures: Pictures) -> tuple[LiveText, tuple[Answer, ...]]:
    lead_in, *rest = _CHOICE.split(text)
    answers = []
    for mark, item in zip(rest[::2], rest[1::2], strict=True):
        choice, *remark = re.split(r"\n\s*>", item)
        label, why = (
            _live_text("Prediction", part.strip(), pictures, inline=True)
            for part in (choice, "".join(remark))
        )
        answers.append(Answer(label, bool(mark.strip()), why))
    if len(answers) < 2 or not any(answer.right for answer in answers):
        raise InputError(
            'the prediction needs two or more lines "- [ ] ...", with the right one as "- [x] ..."'
        )
    return _live_text("Prediction", lead_in, pictures), tuple(answers)


def _live_text(heading: str, text: str, pictures: Pictures | None, *, inline: bool = False) -> LiveText:
    try:
        return LiveText(text, pictures, inline=inline)
    except InputError as error:
        raise InputError(f'under "{heading}", {error}') from None
