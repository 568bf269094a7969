"""The `wakecore` command."""

from typing import Annotated

import typer

from wakecore._version import __version__
from wakecore.cli import fit, solve, studies, validate, vertical
from wakecore.cli.running import run

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(solve.solve)
app.command()(fit.fit)
app.command()(vertical.vertical)
app.command()(validate.validate)
app.command()(studies.sweep)
app.command()(studies.sobol)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Wake-added turbulence behind a wind turbine. Lengths are in rotor diameters D, speeds in U0."""


def main(arguments: list[str] | None = None) -> None:
    run(app, "wakecore", arguments)
