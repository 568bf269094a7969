"""`wakecore solve`."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from wakecore._arrays import Array
from wakecore.cli.options import with_scenario
from wakecore.errors import InputError, short_repr
from wakecore.files.scenario_file import write_file
from wakecore.notes import is_warning
from wakecore.results.error_band import BAND_LABEL, band_of
from wakecore.results.result import Result, values_of
from wakecore.results.sheared import ShearedResult
from wakecore.scenario import Scenario, model_notes
from wakecore.solvers.problem import MAX_AXIS_POINTS, finite_number
from wakecore.solvers.spectral import DEFAULT_RTOL

_AXIS = "a list such as 3,5,7, or START:STOP:COUNT"
_SECOND_ROTOR = 7.0


class Region(StrEnum):
    """What to write of the wake in a sheared inflow."""

    vertical = "vertical"
    rotor = "rotor"
    volume = "volume"


def _is_sheared(arguments: dict[str, Any]) -> bool:
    return any(arguments[name] is not None for name in ("in_shear", "y", "z"))


@partial(with_scenario, in_shear=_is_sheared)
def solve(
    scenario: Scenario,
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write: .csv or .nc.")],
    x: Annotated[
        str | None, typer.Option("--x", help=f"Stations in D: {_AXIS}. Default: 301 of them.")
    ] = None,
    r: Annotated[str | None, typer.Option("--r", help="Radii in D, likewise. Default: 201 of them.")] = None,
    rtol: Annotated[float, typer.Option(help="Largest error, as a fraction of the peak.")] = DEFAULT_RTOL,
    in_shear: Annotated[
        Region | None,
        typer.Option(
            help="Write the wake in a sheared inflow, this project's own extension: the vertical plane "
            "y = 0, the plane of a rotor at 7 D, or a volume. --x, --y and --z replace its axes."
        ),
    ] = None,
    y: Annotated[
        str | None, typer.Option("--y", help="Distances to the side in D, like --x. It implies --in-shear.")
    ] = None,
    z: Annotated[
        str | None, typer.Option("--z", help="Heights above the hub in D, like --x. It implies --in-shear.")
    ] = None,
) -> None:
    """Solve a scenario, and write the deficit and k_w as CSV or NetCDF."""
    from wakecore.files import export

    suffix = export.checked_output(output)
    if _is_sheared({"in_shear": in_shear, "y": y, "z": z}):
        if r is not None:
            raise InputError("--r is for the round wake: in a sheared inflow, give --y and --z")
        result = scenario.solve(rtol=rtol)
        _write_sheared(result.in_shear(), output, suffix, in_shear or Region.vertical, x=x, y=y, z=z)
    else:
        result = scenario.solve(_axis("x", x), _axis("r", r), rtol=rtol)
        _write_round(result, output, suffix)
    for note in model_notes(scenario):
        typer.echo(f"Note: {note}", err=True)
    for start, end in result.held:
        typer.echo(f"Note: from x = {start:.2f} to {end:.2f} D, sigma is held wider to carry the thrust.")


def _write_round(result: Result, output: Path, suffix: str) -> None:
    from wakecore.files import export

    write_file(output, export.field_bytes(result, suffix))
    peak = result.peak
    typer.echo(f"Wrote {result.x.size} x {result.r.size} points to {output}")
    typer.echo(f"Peak k_w from 3 D on: {peak.kw:.4g} U0^2 at x = {peak.x:.2f} D, r = {peak.r:.2f} D")
    _print_band(result)


def _print_band(result: Result) -> None:
    band, peak = band_of(values_of(result)), result.peak
    if band.known:
        low, high = (factor * peak.kw for factor in band.factors["max_kw"])
        typer.echo(f"  {BAND_LABEL}: {low:.3g} to {high:.3g} U0^2")
        intensity = result.rotor_intensity(_SECOND_ROTOR)
        low, high = (factor * intensity for factor in band.factors["rotor_intensity"])
        typer.echo(
            f"Added intensity on a rotor at 7 D: {intensity:.1%}\n  {BAND_LABEL}: {low:.1%} to {high:.1%}"
        )
    typer.echo("\n".join(band.notes(peak.x)))


def _write_sheared(
    result: ShearedResult, output: Path, suffix: str, region: Region, **typed: str | None
) -> None:
    from wakecore.files.sheared_export import sheared_bytes

    defaults = {
        Region.vertical: (result.x, np.zeros(1), result.z),
        Region.rotor: (np.array([_SECOND_ROTOR]), result.y, result.z),
        Region.volume: (result.x[::5], result.y[::4], result.z[::4]),
    }[region]
    given = (_axis(name, typed[name]) for name in "xyz")
    axes = [default if axis is None else axis for axis, default in zip(given, defaults, strict=True)]
    write_file(output, sheared_bytes(result, suffix, *axes))
    peak = result.peak
    typer.echo(f"Wrote {' x '.join(str(axis.size) for axis in axes)} points to {output}")
    typer.echo(f"Peak k_w from 3 D on: {peak.kw:.4g} U0^2 at x = {peak.x:.2f} D, z = {peak.z:.2f} D")
    for note in result.notes:
        typer.echo(f"{'Warning' if is_warning(note) else 'Note'}: {note}", err=True)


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
