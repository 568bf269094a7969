"""`wakecore sweep` and `wakecore sobol`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from wakecore import studies
from wakecore.cli.options import with_scenario
from wakecore.cli.running import progress_bar
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.results.models import MODEL
from wakecore.scenario import SHEAR_PARAMETERS, Scenario
from wakecore.solvers.spectral import DEFAULT_RTOL
from wakecore.studies.cases import is_choice
from wakecore.studies.findings import Wording
from wakecore.studies.indices import CONFIDENCE
from wakecore.studies.inputs import value_count
from wakecore.studies.quantities import (
    DEFAULT_RADIUS,
    DEFAULT_STATION,
    PEAK_QUANTITIES,
    QUANTITIES,
    checked_quantities,
    in_shear,
    name_list,
    variable_name,
)
from wakecore.studies.ranges import RANGE_SYNTAX, checked_ranges, parsed_ranges
from wakecore.studies.series import selected, series_of
from wakecore.studies.sweeps import DEFAULT_POINTS, MAX_PROFILES
from wakecore.studies.variance import DEFAULT_SAMPLES, TABLES

Vary = Annotated[
    list[str],
    typer.Option(
        metavar="NAME=LOW:HIGH",
        help=f"{RANGE_SYNTAX}, such as closure=prescribed,coupled or 'ct=triang(0.5, 0.4, 0.4)' from "
        "scipy.stats. Give it once for each parameter.",
    ),
]
# One --vary may be followed by several ranges.
MoreRanges = Annotated[list[str] | None, typer.Argument(hidden=True, metavar="NAME=LOW:HIGH")]
Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write: .csv or .nc.")]
Stations = Annotated[
    list[str] | None,
    typer.Option(
        "--x",
        metavar="X[,X...]",
        help=f"Station of the rotor and of the point, in D, or several. Default: {DEFAULT_STATION:g}.",
    ),
]
Radius = Annotated[float, typer.Option("--r", help="Radius of point_kw, in D.")]
Tolerance = Annotated[float, typer.Option(help="Largest error of a sample, as a fraction of its peak.")]
Workers = Annotated[
    int | None, typer.Option(help="Processes on this machine. Default: as many as speed it up.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")]


def _needs_shear(arguments: dict[str, Any]) -> bool:
    """Return whether a command's arguments ask for the wake in a sheared inflow."""
    asked = _split(name_list(arguments["quantity"] or ()))
    varied = parsed_ranges([*arguments["vary"], *(arguments["more"] or ())])
    return in_shear(asked) or any(name in varied for name in SHEAR_PARAMETERS)


@partial(with_scenario, in_shear=_needs_shear)
def sweep(
    scenario: Scenario,
    vary: Vary,
    output: Output,
    more: MoreRanges = None,
    points: Annotated[int, typer.Option(help="Values across each range.")] = DEFAULT_POINTS,
    quantity: Annotated[
        list[str] | None,
        typer.Option(
            help=f"Any of {', '.join(QUANTITIES)}. Default: the first five or, if shear or hub_height is "
            "varied, the last two."
        ),
    ] = None,
    x: Stations = None,
    r: Radius = DEFAULT_RADIUS,
    table: Annotated[
        str | None, typer.Option(help="What a CSV holds: quantities (default), or one parameter's profiles.")
    ] = None,
    rtol: Tolerance = DEFAULT_RTOL,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Tabulate the peak, a point's k_w and a second rotor's added intensity over a grid of parameters."""
    given = parsed_ranges([*vary, *(more or ())])
    quantities = checked_quantities(_split(quantity) if quantity else None, given)
    ranges = checked_ranges(scenario, given, quantities)
    counts = [value_count(given, points) for name, given in ranges.items() if not is_choice(name)]
    if table == "profiles" and (len(counts) > 1 or sum(counts) > MAX_PROFILES):
        raise InputError(f"only a sweep of one parameter, with up to {MAX_PROFILES:,} points, keeps profiles")
    _check_output(output, table, ("quantities", "profiles"))
    options: dict[str, Any] = {"points": points, "quantity": quantities, "x": _stations(x)}
    with _running(workers, scheduler) as running:
        study = studies.sweep(scenario, ranges, r=r, rtol=rtol, **options, **running)
    study.save(output, table)
    for name in quantities:
        values = study.dataset[name]
        typer.echo(f"{name:<20} {float(values.min()):.4g} to {float(values.max()):.4g}{_unit(name)}")
    _report(study, output)


@partial(with_scenario, in_shear=_needs_shear)
def sobol(
    scenario: Scenario,
    vary: Vary,
    output: Output,
    more: MoreRanges = None,
    quantity: Annotated[str, typer.Option(help=f"One of {', '.join(QUANTITIES)}.")] = "peak_kw",
    samples: Annotated[
        int, typer.Option(help="Base samples, best a power of two. Each takes 2 solves, and 1 per parameter.")
    ] = DEFAULT_SAMPLES,
    seed: Annotated[int, typer.Option(help="The same seed gives the same numbers.")] = 0,
    x: Stations = None,
    r: Radius = DEFAULT_RADIUS,
    table: Annotated[
        str | None, typer.Option(help=f"What a CSV holds: {', '.join(TABLES)}. Default: the first.")
    ] = None,
    rtol: Tolerance = DEFAULT_RTOL,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Find each parameter's share of a quantity's variance: first-order and total Sobol indices."""
    ranges = checked_ranges(scenario, parsed_ranges([*vary, *(more or ())]), checked_quantities(quantity, ()))
    _check_output(output, table, TABLES)
    options: dict[str, Any] = {"quantity": quantity, "samples": samples, "seed": seed, "x": _stations(x)}
    with _running(workers, scheduler) as running:
        study = studies.sobol(scenario, ranges, r=r, rtol=rtol, **options, **running)
    study.save(output, table)
    for selection in series_of(study.dataset, study.settings, stations=quantity not in PEAK_QUANTITIES):
        case = f" ({Wording().selection(selection)})" if selection else ""
        typer.echo(f"Sobol indices of {quantity}{case}, with {CONFIDENCE:.0%} intervals")
        _print_indices(selected(study.dataset, selection), quantity)
    _report(study, output)


def _print_indices(series: Any, quantity: str) -> None:
    others = [model for model in QUANTITIES[quantity].models if model != MODEL]
    heading = "".join(f"  {'total, ' + model.title():>15}" for model in others)
    typer.echo(f"{'parameter':<14}  {'first order':<23}  {' total':<23}{heading}")
    for index in (-series.total.values).argsort(kind="stable"):
        row = series.isel(parameter=index)
        own = [
            "{:6.3f} [{:6.3f}, {:6.3f}]".format(*(row[name + end].item() for end in ("", "_low", "_high")))
            for name in ("first_order", "total")
        ]
        empirical = [f"{row[variable_name('total', model)].item():15.3f}" for model in others]
        typer.echo("  ".join([f"{row.parameter.item():<14}", *own, *empirical]))
    low, middle, high = series[quantity].quantile([0.05, 0.5, 0.95]).values
    typer.echo(f"{quantity}: median {middle:.4g}, 5 to 95 % from {low:.4g} to {high:.4g}{_unit(quantity)}")


def _split(texts: Iterable[str]) -> list[str]:
    """Return the items of a flag that may be repeated, and may hold several between commas."""
    return [item.strip() for text in texts for item in text.split(",")]


def _stations(texts: list[str] | None) -> float | list[float] | None:
    if not texts:
        return None
    try:
        stations = [float(item) for item in _split(texts)]
    except ValueError:
        raise InputError(
            f"--x takes numbers with commas between them, got {short_repr(','.join(texts))}"
        ) from None
    return stations if len(stations) > 1 else stations[0]


def _unit(quantity: str) -> str:
    return "" if QUANTITIES[quantity].unit == "1" else f" {QUANTITIES[quantity].unit}"


def _check_output(output: Path, table: str | None, tables: tuple[str, ...]) -> None:
    from wakecore.files.export import checked_output

    if checked_output(output) == ".nc" and table is not None:
        raise InputError("a NetCDF file holds every table: give --table only for CSV")
    if table not in (None, *tables):
        raise unknown_name("table", table, tables)


@contextmanager
def _running(workers: int | None, scheduler: str | None) -> Iterator[dict[str, Any]]:
    """Yield a study's `executor` and `progress` arguments."""
    if scheduler is not None and workers is not None:
        raise InputError("give either --workers or --scheduler, not both")
    place = nullcontext(workers) if scheduler is None else studies.dask_executor(scheduler)
    with place as executor, progress_bar("Solving") as progress:
        yield {"executor": executor, "progress": progress}


def _report(study: studies.Study, output: Path) -> None:
    typer.echo(study.finding())
    for note in study.notes:
        typer.echo(f"Note: {note}")
    typer.echo(f"Wrote {output}: {study.solves:,} solves, {study.failed:,} failed")
