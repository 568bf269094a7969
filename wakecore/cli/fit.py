"""The command `wakecore fit`, which reads measurements, checks them and fits the model."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wakecore.cli import reading as flags
from wakecore.cli.fit_report import FIXABLE, print_fit, refusal
from wakecore.cli.running import progress_bar
from wakecore.errors import InputError, short_repr
from wakecore.measured.checks.findings import CheckError
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.scenario import PARAMETERS, Scenario, unused_parameters

if TYPE_CHECKING:
    from wakecore.reading.profiles import Profiles


def _fitting(text: str, *spellings: str, metavar: str | None = None) -> Any:
    return typer.Option(*spellings, help=text, metavar=metavar, rich_help_panel="Fitting")


def fit(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE", help=f"Files, a folder, or a public set: {', '.join(PUBLIC_SETS)}."),
    ],
    ct: Annotated[str | None, typer.Option(metavar="VALUE", help="Thrust coefficient.")] = None,
    ti: Annotated[
        str | None, typer.Option(metavar="VALUE", help="Ambient turbulence, as a fraction.")
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", help="Write the profiles (.csv) or a scenario file (.json). Repeatable."
        ),
    ] = None,
    column: flags.ColumnFlag = None,
    unit: flags.UnitFlag = None,
    scale: flags.ScaleFlag = None,
    diameter: flags.DiameterFlag = None,
    u0: flags.U0Flag = None,
    intensity: flags.IntensityFlag = None,
    station: flags.StationFlag = None,
    sheet: flags.SheetFlag = None,
    rotor: flags.RotorFlag = None,
    select: flags.SelectFlag = None,
    upstream: flags.UpstreamFlag = None,
    average: flags.AverageFlag = False,
    closure: Annotated[
        str | None,
        _fitting(
            "Fit nu_t and Psi under the measured deficit, or the two constants that predict the deficit too. "
            "Default: prescribed, or coupled for a file without turbulence.",
            metavar="prescribed|coupled",
        ),
    ] = None,
    also: Annotated[
        list[str] | None, _fitting("Fit x_plateau or x0 too. Repeatable.", metavar="NAME")
    ] = None,
    hold: Annotated[
        list[str] | None,
        _fitting(f"Fix one of {', '.join(FIXABLE)} at a value. Repeatable.", metavar="NAME=VALUE"),
    ] = None,
    centre: Annotated[
        str,
        _fitting("Fold about the axis, each station's own centre, or this y/D.", metavar="axis|fitted|Y"),
    ] = "axis",
    background: Annotated[float | None, _fitting("Background TKE in U0^2. Default: from the file.")] = None,
    shape: Annotated[str, _fitting("gaussian, double_gaussian or super_gaussian.")] = "double_gaussian",
    force: Annotated[bool, _fitting("Fit even if a check of the physics fails.", "--force")] = False,
) -> None:
    """Check measured profiles, and fit the model to them."""
    from wakecore import measured
    from wakecore.files import export
    from wakecore.measured.fit.csv_file import fit_csv

    outputs = {path: export.checked_output(path, (".csv", ".json")) for path in output or ()}
    if overwritten := [p for p in outputs for file in files if p.resolve() == Path(file).resolve()]:
        raise InputError(f"cannot write {overwritten[0]}: it is the file of measurements")
    reading = flags.reading_arguments(
        column, unit, station, rotor, select, scale,
        diameter=diameter, u0=u0, intensity=intensity, sheet=sheet, upstream=upstream, average=average,
    )  # fmt: skip
    fixed = _fixed(ct, ti, hold)
    scenario, profiles = _read(files, reading, fixed)
    default = "prescribed" if profiles.has_turbulence else "coupled"
    scenario = scenario.replace(closure=PARAMETERS["closure"].parsed(default if closure is None else closure))
    for name in fixed:
        if reason := unused_parameters(scenario).get(name):
            raise InputError(f"{name} has no effect. {reason}")
        if name in (also or ()) or (name == "c_psi" and profiles.has_turbulence):
            raise InputError(f"{name} cannot be both fixed and fitted")

    with progress_bar("Fitting") as progress:
        try:
            found = measured.calibrate(
                profiles, scenario, ct=scenario.ct, ti=scenario.ti, closure=scenario.closure, also=also or (),
                centre=_centre(centre), background=background, shape=shape, force=force, progress=progress,
            )  # fmt: skip
        except CheckError as error:
            raise InputError(refusal(error, profiles)) from None
    print_fit(found, profiles)
    for path, suffix in outputs.items():
        content = found.scenario_file().to_json().encode() if suffix == ".json" else fit_csv(found)
        export.write_file(path, content)
        typer.echo(f"Wrote {path}")


def _read(files: list[str], reading: dict[str, Any], fixed: dict[str, Any]) -> "tuple[Scenario, Profiles]":
    from wakecore import measured
    from wakecore.measured.public.loading import public_scenario

    if len(files) == 1 and files[0] in PUBLIC_SETS | VERTICAL_SETS and not Path(files[0]).is_file():
        if reading:
            raise InputError(f"{files[0]} is a public set, which takes no options for reading")
        return public_scenario(files[0]).replace(**fixed), measured.load_public(files[0])
    if not {"ct", "ti"} <= fixed.keys():
        raise InputError("give the turbine's --ct and the inflow's --ti, as in --ct 0.75 --ti 0.06")
    try:
        return Scenario(**fixed), measured.read_profiles(files, **reading)
    except measured.AmbiguousFileError as error:
        raise InputError(error.worded(python=False)) from None


def _fixed(ct: str | None, ti: str | None, hold: list[str] | None) -> dict[str, Any]:
    parts = [[part.strip() for part in text.split("=", 1)] for text in hold or ()]
    typed = {pair[0]: pair[1] for pair in parts if len(pair) == 2}
    if len(typed) < len(parts):
        raise InputError("--hold takes NAME=VALUE, once for each name")
    if others := typed.keys() - set(FIXABLE):
        raise InputError(f"--hold takes one of {', '.join(FIXABLE)}, not {short_repr(others.pop())}")
    typed |= {name: text for name, text in (("ct", ct), ("ti", ti)) if text is not None}
    return {name: PARAMETERS[name].parsed(text) for name, text in typed.items()}


def _centre(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text
