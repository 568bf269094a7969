"""The command `wakecore validate`, which scores the models on the public wakes and farms."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wakecore.cli.fit_report import print_errors, print_notes
from wakecore.cli.vertical import print_scores
from wakecore.errors import InputError, WakecoreError
from wakecore.evidence.summary import BAND_QUANTITIES, Coverage, coverage_by_site, evidence_from
from wakecore.measured.public.catalogue import PUBLIC_SETS
from wakecore.scenario import Scenario

if TYPE_CHECKING:
    from wakecore.measured.public.scoreboard import Standing
    from wakecore.measured.vertical.scoring import VerticalScores


def validate(
    published: Annotated[
        bool, typer.Option("--published", help="Print the stored scoreboard, which needs no data.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the wakes' scores too: .json.")
    ] = None,
    refit: Annotated[
        bool,
        typer.Option("--refit", help="Fit the coupled wake's constants again, with and without each site."),
    ] = False,
    vertical_output: Annotated[
        Path | None, typer.Option("--vertical-output", help="Write the vertical profiles' scores too: .json.")
    ] = None,
) -> None:
    """Score this model and published ones on public wakes and farms, which are fetched on first use."""
    from wakecore import measured
    from wakecore.farm.scoring import farm_report
    from wakecore.files import export
    from wakecore.measured.public.loading import credit_and_caveats, public_scenario
    from wakecore.measured.public.scoreboard import MEASURES, as_stored, score_rows
    from wakecore.measured.public.stored import board_text

    for wanted in filter(None, (output, vertical_output)):
        export.checked_output(wanted, (".json",))
    if published and refit:
        raise InputError("give either --published or --refit, not both")
    stored = measured.published_scoreboard(every_set=True)
    constants = _refit() if refit else {name: entry.constants for name, entry in stored.items()}
    board, failures = stored if published else {}, []
    for name in () if published else PUBLIC_SETS:
        try:
            fit = measured.calibrate(measured.load_public(name), public_scenario(name))
            board[name] = score_rows(fit, constants.get(name, {}))
        except (measured.DataUnavailableError, InputError) as error:
            failures.append(f"{error}.")

    _print_means(board)
    if any(entry.scores for entry in board.values()):
        _print_band(board)
    for name, entry in board.items():
        source = PUBLIC_SETS[name]
        inflow = f"C_T = {source.ct:g}, TI = {100 * source.ti:g} %, assumed I0/TI = {source.anisotropy:g}"
        typer.echo(f"{name}: {source.title}; {inflow}")
        print_errors(entry, credit_and_caveats(name))
    if board:
        print_notes("Measures", MEASURES)
    vertical, unavailable = _score_vertical(published=published)
    typer.echo(farm_report(published=published))
    if vertical_output is not None:  # Otherwise the sets at hub height are all that a run needs.
        failures += unavailable
    if failures:
        raise WakecoreError(
            "\n".join([*failures, "`wakecore validate --published` prints the stored scores."])
        )
    vertical_board = {name: asdict(scores) for name, scores in vertical.items()}
    for path, content in ((output, as_stored(board)), (vertical_output, vertical_board)):
        if path is not None:
            export.write_file(path, board_text(content).encode())
            typer.echo(f"Wrote {path}")


def _score_vertical(*, published: bool) -> "tuple[dict[str, VerticalScores], list[str]]":
    """Print the scoreboard of the vertical sets. Return it, and why any set is missing from it."""
    from wakecore import measured
    from wakecore.measured.public.loading import credit_and_caveats
    from wakecore.measured.vertical.scoring import MEASURES, losses

    board, failures = measured.published_vertical_scoreboard() if published else {}, []
    typer.echo("Vertical profiles in a sheared inflow\n")
    for name, source in measured.VERTICAL_SETS.items():
        try:
            if not published:
                board[name] = measured.load_vertical(name).scores()
        except (measured.DataUnavailableError, InputError) as error:
            failures.append(f"{error}.")
            typer.echo(f"{name} is not scored: {error}. `--published` prints its stored scores.\n")
        else:
            print_scores(f"{name}: {source.title}", source, board[name], *credit_and_caveats(name))
    if board:
        print_notes("Where the sheared wake loses", losses(board))
        print_notes("Measures of vertical profiles", MEASURES)
    return board, failures


def _refit() -> dict[str, dict[str, float]]:
    """Print the constants, and return those of each set with its site left out."""
    from wakecore.measured.fit.constants import refit_public

    best, left_out, to_all = refit_public()
    rows = {
        "The defaults, which the row Coupled uses": {name: getattr(Scenario, name) for name in best},
        f"Refitted to the defaults' {len(left_out)} sets": best,
        **{f"  without the site of {name}": constants for name, constants in left_out.items()},
        "Refitted to all sets": to_all,
    }
    typer.echo(f"{'Constants of the coupled wake':<44}" + "".join(f"{name:>10}" for name in best))
    for label, constants in rows.items():
        typer.echo(f"  {label:<42}" + "".join(f"{value:>10.3g}" for value in constants.values()))
    typer.echo()
    return left_out


def _print_means(board: "dict[str, Standing]") -> None:
    from wakecore.measured.public.scoreboard import TABLES, mean_errors

    for field, table in TABLES.items():
        for index, (key, (by_set, mean)) in enumerate(mean_errors(board, field).items()):
            if index == 0:
                typer.echo(f"{table.title}: the mean over {len(by_set)} of {len(PUBLIC_SETS)} public sets")
            row = table.rows[key]
            typer.echo(f"  {row.label:<29}{100 * mean:>6.1f} %   data seen: {row.saw}")
        if board:
            typer.echo()


def _print_band(board: "dict[str, Standing]") -> None:
    """Print the error band of these scores, and how much of each site the band of the others holds."""
    from wakecore.measured.public.scoreboard import as_stored, bias_note

    stored = as_stored(board)
    evidence = evidence_from(stored)
    print_notes("Bias", [bias_note(board)])
    typer.echo("Error band: measured over predicted. It is the range seen, not a confidence interval.")
    for quantity in BAND_QUANTITIES:
        low, high = evidence.factors[quantity]
        typer.echo(f"  {quantity}: {low:.2f} to {high:.2f}, from {evidence.x[0]:g} to {evidence.x[1]:g} D")
        if sites := coverage_by_site(stored, quantity):
            sites["All sites"] = Coverage(*map(sum, zip(*sites.values(), strict=True)))
            typer.echo(f"    {'Site left out':<24}{'stations':>9}{'held':>6}  held with refitted constants")
            for site, (stations, held, refitted) in sites.items():
                typer.echo(f"    {site:<24}{stations:>9}{held:>6}{refitted:>6}")
    typer.echo()
