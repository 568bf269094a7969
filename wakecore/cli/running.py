"""How both commands run: any text can be printed, and a user's error has no traceback."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from wakecore.errors import WakecoreError


def run(app: typer.Typer, name: str, arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # On Windows, redirected output streams cannot otherwise encode Greek letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(arguments, prog_name=name)
    except WakecoreError as error:
        typer.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a `progress(done, total)` that draws a bar on a terminal, and removes it at the end."""
    console = Console(stderr=True)
    console.quiet = not console.is_terminal
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        transient=True,
        disable=console.quiet,
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
