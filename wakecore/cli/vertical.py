"""The command `wakecore vertical`, which reads, scores and draws vertical profiles."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wakecore.cli import reading as flags
from wakecore.cli.fit_report import bullets, print_notes
from wakecore.errors import InputError
from wakecore.measured.vertical.catalogue import VERTICAL_SETS
from wakecore.notes import is_warning
from wakecore.scenario import PARAMETERS

if TYPE_CHECKING:
    from wakecore.measured.vertical.profiles import VerticalProfiles
    from wakecore.measured.vertical.scoring import VerticalScores


def _value(text: str) -> Any:
    return typer.Option(metavar="VALUE", help=text)


def vertical(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE", help=f"Files, a folder, or a public set: {', '.join(VERTICAL_SETS)}."),
    ],
    ct: Annotated[str | None, _value("Thrust coefficient.")] = None,
    ti: Annotated[str | None, _value("Ambient turbulence at the hub, as a fraction.")] = None,
    hub_height: Annotated[str | None, _value("Hub height in D. Default: from --rotor z=VALUE.")] = None,
    shear: Annotated[str | None, _value("Shear exponent. Default: fitted to the file's inflow.")] = None,
    anisotropy: Annotated[str | None, _value("Streamwise intensity over TI, for Ishihara & Qian.")] = None,
    background: Annotated[
        float | None, _value("Uniform background TKE in U0^2. Default: the file's.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Draw the profiles too: .png or .svg.")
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
) -> None:
    """Score the wake in a sheared inflow on measured vertical profiles, and draw them."""
    from wakecore.files import export
    from wakecore.measured.vertical.scoring import MEASURES

    suffix = export.checked_output(output, (".png", ".svg")) if output else ""
    reading = flags.reading_arguments(
        column, unit, station, rotor, select, scale, background=background,
        diameter=diameter, u0=u0, intensity=intensity, sheet=sheet, upstream=upstream, average=average,
    )  # fmt: skip
    typed = {"ct": ct, "ti": ti, "hub_height": hub_height, "shear": shear, "anisotropy": anisotropy}
    conditions = {name: PARAMETERS[name].parsed(text) for name, text in typed.items() if text is not None}
    profiles = _read(files, conditions | reading)
    print_notes("Warnings about the data", list(filter(is_warning, profiles.notes)))
    print_scores(profiles.name, profiles, profiles.scores())
    print_notes("Measures", MEASURES)
    print_notes("Read", [note for note in profiles.notes if not is_warning(note)])
    if output:
        from wakecore.plots.measured.vertical import vertical_picture

        export.write_file(output, vertical_picture(profiles, suffix.lstrip(".")))
        typer.echo(f"Wrote {output}")


def _read(files: list[str], arguments: dict[str, Any]) -> "VerticalProfiles":
    from wakecore import measured

    if len(files) == 1 and files[0] in VERTICAL_SETS and not Path(files[0]).is_file():
        if arguments:
            raise InputError(
                f"{files[0]} is a public set, which has its own inflow and takes no options for it"
            )
        return measured.load_vertical(files[0])
    if not {"ct", "ti"} <= arguments.keys():
        raise InputError("give the turbine's --ct and the inflow's --ti, as in --ct 0.75 --ti 0.06")
    try:
        return measured.read_vertical(files, **arguments)
    except measured.AmbiguousFileError as error:
        raise InputError(error.worded(python=False)) from None


def print_scores(title: str, wake: Any, scores: "VerticalScores", *more_notes: str) -> None:
    """Print one wake's tables of errors. `wake` is the VerticalProfiles or the VerticalSet."""
    typer.echo(
        f"{title}; C_T = {wake.ct:g}, TI = {100 * wake.ti:g} %, hub height = {wake.hub_height:.3g} D, "
        f"shear exponent = {wake.shear:.3g}"
    )
    for header, rows in scores.tables():
        for indent, (label, *cells) in [("", header), *(("  ", row) for row in rows)]:
            typer.echo(f"{indent + label:<24}" + "".join(f"{cell:>15}" for cell in cells))
    typer.echo("\n".join([*bullets([*scores.notes, *more_notes]), ""]))
