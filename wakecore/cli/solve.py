"""`wakecore solve`."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from wakecore._arrays import Array
from wakecore.cli.options import with_scenario
from wakecore.errors import InputError, short_repr
from wakecore.results.error_band import BAND_LABEL, band_of
from wakecore.results.result import Result, values_of
from wakecore.scenario import Scenario, model_notes
from wakecore.solvers.problem import MAX_AXIS_POINTS, finite_number
from wakecore.solvers.spectral import DEFAULT_RTOL

_AXIS = "a list such as 3,5,7, or START:STOP:COUNT"


@with_scenario
def solve(
    scenario: Scenario,
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write: .csv or .nc.")],
    x: Annotated[
        str | None, typer.Option("--x", help=f"Stations in D: {_AXIS}. Default: 301 of them.")
    ] = None,
    r: Annotated[str | None, typer.Option("--r", help="Radii in D, likewise. Default: 201 of them.")] = None,
    rtol: Annotated[float, typer.Option(help="Largest error, as a fraction of the peak.")] = DEFAULT_RTOL,
) -> None:
    """Solve a scenario, and write the deficit and k_w as CSV or NetCDF."""
    from wakecore.files import export

    suffix = export.checked_output(output)
    result = scenario.solve(_axis("x", x), _axis("r", r), rtol=rtol)
    export.write_file(output, export.field_bytes(result, suffix))
    peak = result.peak
    typer.echo(f"Wrote {result.x.size} x {result.r.size} points to {output}")
    typer.echo(f"Peak k_w from 3 D on: {peak.kw:.4g} U0^2 at x = {peak.x:.2f} D, r = {peak.r:.2f} D")
    _print_band(result)
    for note in model_notes(scenario):
        typer.echo(f"Note: {note}", err=True)
    for start, end in result.held:
        typer.echo(f"Note: from x = {start:.2f} to {end:.2f} D, sigma is held wider to carry the thrust.")


def _print_band(result: Result) -> None:
    band, peak = band_of(values_of(result)), result.peak
    if band.known:
        low, high = (factor * peak.kw for factor in band.factors["max_kw"])
        typer.echo(f"  {BAND_LABEL}: {low:.3g} to {high:.3g} U0^2")
        intensity = result.rotor_intensity(7)
        low, high = (factor * intensity for factor in band.factors["rotor_intensity"])
        typer.echo(
            f"Added intensity on a rotor at 7 D: {intensity:.1%}\n  {BAND_LABEL}: {low:.1%} to {high:.1%}"
        )
    typer.echo("\n".join(band.notes(peak.x)))


def _axis(name: str, text: str | None) -> Array | None:
    if text is None:
        return None
    try:
        if ":" not in text:
            return np.array([float(value) for value in text.split(",")])
        first, last, number = text.split(":")
        start, stop, count = float(first), float(last), int(number)
    except ValueError:
        raise InputError(f"--{name} must be {_AXIS}, got {short_repr(text)}") from None
    if not 1 <= count <= MAX_AXIS_POINTS:
        raise InputError(f"--{name} must have 1 to {MAX_AXIS_POINTS:,} points, got {count:,}")
    return np.linspace(finite_number(name, start), finite_number(name, stop), count)
