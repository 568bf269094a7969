"""How both commands run: any text can be printed, and a user's error has no traceback."""

import io
import sys

import typer

from wakecore.errors import WakecoreError


def run(app: typer.Typer, name: str, arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # Redirected on Windows, these could not take a Greek letter.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(arguments, prog_name=name)
    except WakecoreError as error:
        typer.echo(f"Error: {error}", err=True)
        raise SystemExit(1) from None
