"""Plans a site, records its lessons, and writes its files."""

import base64
import json
import re
from collections.abc import Callable, Mapping
from itertools import count, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from bokeh.settings import settings
from jinja2 import Template
from markupsafe import Markup

from dashboard.pages.learn.contents import contents_html
from dashboard.pages.learn.lessons.lesson import Lesson
from dashboard.pages.learn.lessons.mathml import math_font
from dashboard.pages.learn.step_view import StepView
from dashboard.pages.learn.worksheet import worksheet_block
from dashboard.paths import ASSETS, concatenated, module_script
from dashboard.site.folder import SiteFolder
from dashboard.site.recording import record
from dashboard.site.stops import Stops, choose_stops, combinations
from dashboard.widgets.block import Block
from wakecore.errors import InputError

INDEX = "index.html"


class SavedSite(NamedTuple):
    size: int  # in bytes
    combinations: int


def save_site(
    path: Path, lessons: Mapping[str, Lesson], progress: Callable[[int, int], object] = lambda *_: None
) -> SavedSite:
    """Write the lessons as static pages. Any refusal comes before the first solve."""
    plan = plan_site(lessons)
    pages = {name: f"{_file_stem(name)}.html" for name in lessons}
    recordings = {
        name: [f"{_file_stem(name)}.{number}.js" for number in range(1, len(plan[name]) + 1)] for name in plan
    }
    files = _shared_files()
    folder = SiteFolder(path)
    folder.check([INDEX, *files, *pages.values(), *(file for each in recordings.values() for file in each)])

    total, done = sum(combinations(stops) for steps in plan.values() for stops in steps), count(1)
    links = {"": INDEX} | pages
    for name, following in pairwise([*lessons, ""]):
        lesson = lessons[name]
        for index, (stops, file) in enumerate(zip(plan[name], recordings[name], strict=True)):
            files[file] = record(StepView(name, lesson, index), stops, lambda: progress(next(done), total))
        html = worksheet_block(name, lesson, following).html
        # The page uses these counts to detect answers that were given to an earlier version of a step.
        outline = [f"{len(step.answers)} {len(step.exercises)}" for step in lesson.steps]
        page = {
            "lesson": name,
            "html": html,
            "recordings": recordings[name],
            "outline": outline,
            "links": links,
        }
        files[pages[name]] = _page(lesson.title, page)
    files[INDEX] = _page("Lessons", {"html": str(contents_html(lessons)), "links": links})
    folder.write(files)
    return SavedSite(sum(map(len, files.values())), total)


def plan_site(lessons: Mapping[str, Lesson]) -> dict[str, list[Stops]]:
    """Choose the stops of each step of each lesson. Raises InputError, naming all that have too many."""
    plan: dict[str, list[Stops]] = {name: [] for name in lessons}
    faults = []
    for name, lesson in lessons.items():
        for number, step in enumerate(lesson.steps, 1):
            try:
                plan[name].append(choose_stops(step))
            except InputError as error:
                where = f"step {number} of the lesson" if len(lesson.steps) > 1 else "the lesson"
                faults.append(f"{where} “{name}” cannot be saved: {error}.")
    if faults:
        raise InputError("\n".join(faults))
    return plan


def _file_stem(lesson: str) -> str:
    """Return a name that every file system and web server accepts, and that differs for each lesson."""
    return "lesson-" + re.sub("[^a-z0-9-]", lambda other: f"_{ord(other[0]):x}_", lesson)


def _shared_files() -> dict[str, bytes]:
    """Return the files that all pages use. The script holds the font, which may not load from a disk."""
    assets = {"sheet": Block.sheet, "font": base64.b64encode(math_font()).decode()}
    modules = module_script(ASSETS / "site", "site.js", ASSETS / "scripts")
    return {
        "wakecore.js": f"{modules}.then(({{start}}) => start({json.dumps(assets)}))\n".encode(),
        "wakecore-bokeh.js": (settings.bokehjs_path() / "js" / "bokeh.min.js").read_bytes(),
    }


def _page(title: str, page: dict[str, Any]) -> bytes:
    template = Template((ASSETS / "site" / "page.html").read_text(encoding="utf-8"), autoescape=True)
    style = concatenated([ASSETS / "style.css", ASSETS / "site" / "page.css"], first="style.css")
    icon = (ASSETS / "icon.svg").read_text(encoding="utf-8")
    return template.render(title=title, page=page, style=Markup(style), icon=icon).encode()
