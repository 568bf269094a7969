"""What `wakecore-dashboard --save-site` does and prints."""

from collections.abc import Mapping
from pathlib import Path

import typer
from threadpoolctl import threadpool_limits

from dashboard.pages.learn.lessons.lesson import Lesson
from dashboard.pages.learn.lessons.library import load_library
from dashboard.site.build import INDEX, save_site
from wakecore.cli.running import progress_bar
from wakecore.errors import InputError


def save_lessons(folder: Path) -> None:
    lessons, faults = load_library()
    if faults:
        raise InputError("\n".join(["nothing was written, because not every lesson could be read.", *faults]))
    with threadpool_limits(1), progress_bar("Solving the lessons") as progress:
        site = save_site(folder, lessons, progress)
    for warning in _missing_data(lessons):
        typer.echo(f"Warning: {warning}", err=True)
    typer.echo(
        f"Saved {len(lessons)} lessons ({site.size / 1e6:.1f} MB, {site.combinations} positions of their "
        f"controls). Open {(folder / INDEX).resolve()}"
    )
    typer.echo("The pages contain the answers to their questions, and collect nothing.")


def _missing_data(lessons: Mapping[str, Lesson]) -> list[str]:
    missing = dict.fromkeys(
        (name, step.public_set)
        for name, lesson in lessons.items()
        for step in lesson.steps
        if step.public_set and step.opened().remark.code == "lesson.without_data"
    )
    return [
        f"the lesson “{name}” lacks the measurements of the public set {public_set}, and says so. To include "
        "them, choose that set once on the dashboard's Data page, and save the site again."
        for name, public_set in missing
    ]
