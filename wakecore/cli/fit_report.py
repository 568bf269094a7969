"""Print fits, failed checks and scores, for `wakecore fit` and `wakecore validate`."""

import math
import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import typer

from wakecore.measured.checks.findings import CheckError, Finding
from wakecore.scenario import PARAMETERS, kind_of, model_label

if TYPE_CHECKING:
    from wakecore.measured.fit.result import Calibration
    from wakecore.measured.public.scoreboard import Standing
    from wakecore.reading.profiles import Profiles

# The parameters that `--hold` can fix.
FIXABLE = ("x_plateau", "x0", "c", "edge", "c_psi", "alpha", "anisotropy")


def print_errors(entry: "Standing", more_notes: Sequence[str] = ()) -> None:
    """Print one wake's table of errors, for k_w and for the deficit."""
    for field, title in (("kw", "Error of k_w"), ("deficit", "Error of the deficit")):
        if rows := entry.rows(field):
            columns = f"{'profile error':>13}{'peak error':>12}{'peak ratio':>12}{'rotor error':>13}"
            typer.echo(f"{title:<31}{columns}  data seen")
        for row, score in rows:
            profile, peak = 100 * score.profile_error, 100 * score.peak_error
            rotor = "-" if math.isnan(score.rotor_error) else f"{100 * score.rotor_error:.1f} %"
            cells = f"{profile:>11.1f} %{peak:>10.1f} %{score.peak_ratio:>12.2f}{rotor:>13}"
            typer.echo(f"  {row.label:<29}{cells}  {row.saw}")
    typer.echo("\n".join([*bullets([*entry.notes, *more_notes]), ""]))


def print_notes(title: str, notes: Sequence[str]) -> None:
    if notes:
        typer.echo("\n".join([title, *bullets(notes), ""]))


def bullets(notes: Sequence[str]) -> list[str]:
    # Only a terminal gets short lines, so that a flag or a phrase in a log can be searched for.
    width = max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else sys.maxsize
    wrapper = textwrap.TextWrapper(width, "  - ", "    ", break_on_hyphens=False, break_long_words=False)
    continued = textwrap.TextWrapper(width, "    ", "      ", break_on_hyphens=False, break_long_words=False)
    lines = []
    for note in notes:
        first, *more = note.split("\n")
        lines += [wrapper.fill(first), *map(continued.fill, more)]
    return lines


def _with_flag(finding: Finding) -> str:
    """Describe a finding, with the flags of the cures that were tried and work."""
    from wakecore.reading.questions import Resolution

    if finding.arguments:
        return f"{finding} Try: {Resolution('', finding.arguments).flag}"
    return "\n".join([str(finding), *(f"{choice.label}: {choice.flag}" for choice in finding.choices)])


def refusal(error: CheckError, profiles: "Profiles") -> str:
    """Explain why data are not fitted: each finding with its cure, and how the data were read."""
    return "\n".join(
        [
            f"{profiles.name} is not fitted, because a check of its physics failed.",
            *bullets([_with_flag(finding) for finding in error.findings]),
            "If the data are right as they are, --force fits them anyway. This is how they were read:",
            *bullets(profiles.notes),
        ]
    )


def print_fit(found: "Calibration", profiles: "Profiles") -> None:
    """Print the failed checks first, then the fitted values and errors, and then how the data were read."""
    from wakecore.measured import standing
    from wakecore.measured.fit.result import headline

    print_notes("Warnings about the data", [_with_flag(finding) for finding in found.failures])
    scenario = found.scenario
    typer.echo(f"{headline(found)}\n{'Fitted':<18}{'value':>10}   95 % interval")
    for name, fitted in found.parameters.items():
        unit = PARAMETERS[name].unit.replace("_", "")
        typer.echo(f"  {name:<16}{fitted.value:>10.4g}   {fitted.low:.3g} to {fitted.high:.3g} {unit}")
    read = [name for name in FIXABLE if name in kind_of(scenario).parameters]
    fixed = [f"{name} = {getattr(scenario, name):g}" for name in read if name not in found.parameters]
    typer.echo(f"  Fixed: {', '.join(fixed)}\n  {model_label(scenario.closure)}\n")
    print_notes("Warnings", found.warnings[len(found.failures) :])
    print_errors(standing(found))
    if found.wake.has_turbulence:
        _print_derived(found)
    for title, notes in (("Read", profiles.notes), ("Prepared", found.notes)):
        print_notes(title, [note for note in notes if note not in found.warnings])


def _print_derived(found: "Calibration") -> None:
    from wakecore.measured import derive

    derived = derive(found.wake)
    notes = list(derived.notes)
    if derived.line:
        notes.insert(0, "l_m²/C_ε = {:.3g} {:+.3g} x".format(*derived.line))
    if derived.alpha:
        notes.insert(0, f"α = {derived.alpha:.3g}")
    print_notes("Derived", notes)
    if derived.stations.columns.size > 1:
        typer.echo(derived.stations.reset_index().to_string(index=False, float_format="{:.3g}".format) + "\n")
