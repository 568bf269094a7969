"""Read wake profiles from the files that researchers have."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd
from numpy.typing import ArrayLike

from wakecore.errors import InputError
from wakecore.reading.assemble import assemble
from wakecore.reading.context import Context
from wakecore.reading.identify import identify
from wakecore.reading.limits import TRIAL_CELLS
from wakecore.reading.normalise import normalise
from wakecore.reading.options import Options
from wakecore.reading.parse.formats import SUFFIXES
from wakecore.reading.parse.sources import parse, tables_in
from wakecore.reading.parse.table import Table
from wakecore.reading.profiles import Profiles
from wakecore.reading.questions import AmbiguousFileError, ReadError

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["SUFFIXES", "read_profiles", "read_source", "tables_in"]

FilePath = str | os.PathLike[str]
_CELLS_PER_TABLE = 10_000  # However small a table is, it takes about as long to read as this many cells.


def read_profiles(
    path: "FilePath | pd.DataFrame | xr.Dataset | Iterable[FilePath | pd.DataFrame | xr.Dataset]",
    *,
    columns: Mapping[str, str | int | Sequence[str] | None] | None = None,
    units: Mapping[str, str] | None = None,
    diameter: float | None = None,
    u0: float | None = None,
    intensity: str | None = None,
    stations: ArrayLike | Mapping[str, float] | None = None,
    sheet: str | None = None,
    rotor: ArrayLike | Mapping[str, float] | None = None,
    select: Mapping[str, Any] | None = None,
    upstream: str = "aside",
    average: bool = False,
    scales: Mapping[str, float] | None = None,
) -> Profiles:
    """Read wake profiles from text, a workbook, NetCDF, a MATLAB file, a DataFrame or a Dataset.

    If a file can be read in two ways, the reader asks. docs/reading.md lists the formats and the headings.

    Parameters
    ----------
    path : path, DataFrame or xarray.Dataset, or several
        A folder stands for its files. Tables with different quantities are joined on position.
    columns : dict, optional
        Quantity → heading or column number, for names that are not recognised. None leaves one out.
        "FILE:HEADING" holds for one file, sheet or block, and a list gives several files or series.
    units : dict, optional
        Quantity → unit, such as "mm", "R", "m/s" or "-", where the file states none or a wrong one.
    diameter : float, optional
        The rotor's diameter [m], for files in SI.
    u0 : float, optional
        The inflow's speed [m/s], for files in SI.
    intensity : {"total", "total_local", "streamwise", "streamwise_local"}, optional
        What an intensity column means.
    stations : float, array-like or dict, optional
        x [D] of each file, sheet or block in turn, or of some by their names. For a plane, where to cut it.
    sheet : str, optional
        The one sheet of a workbook to read.
    rotor : (x, y), (x, y, z) or dict, optional
        Where the hub is, in the file's own coordinates and units, as in ``{"z": 90}``.
    select : dict, optional
        Heading → the value or values of the rows to keep. The key "block" chooses files and blocks by name.
    upstream : {"aside", "background"}
        Whether stations ahead of the rotor are left out, or the foremost gives the background turbulence.
    average : bool
        Whether rows that share a point are averaged, and runs that overlap at a station are pooled.
    scales : dict, optional
        Quantity → a factor on its numbers as the file has them, as in ``{"k": 0.1, "x": -1}``. Here and
        in `units`, a key may also name one column, as in `columns`. It overrules the key of its quantity.

    Returns
    -------
    Profiles
        The points in units of D and U0. Its `notes` and `understood` say how they were read.

    Raises
    ------
    AmbiguousFileError
        An InputError, if two readings are possible. Its `choices` hold the arguments that settle it.
    InputError
        If the file cannot be read.
    """
    options = Options(
        columns, units, diameter, u0, intensity, stations, sheet, rotor, select, upstream, average, scales  # type: ignore[arg-type]
    )  # fmt: skip
    return read_source(path, options)


def read_source(source: Any, options: Options) -> Profiles:
    """Run the four stages on what `read_profiles` takes, or on the tables that `tables_in` has parsed."""
    context = Context(options)
    try:
        tables = parse(source)
        blocks = identify(tables, context)
        points = normalise(blocks, context)
        profiles = assemble(points, context)
    except InputError as error:
        failure = error if isinstance(error, ReadError) else ReadError(str(error))
        if isinstance(failure, AmbiguousFileError):
            _try_choices(failure, tables, options)
        failure.report = context.report()
        raise failure from None
    return replace(profiles, source=_ParsedSource(tables, options))


def _try_choices(asked: AmbiguousFileError, tables: list[Table], options: Options) -> None:
    """Remove each choice after which the files are refused, or the same question comes again."""
    if sum(table.values.size + _CELLS_PER_TABLE for table in tables) * len(asked.choices) > TRIAL_CELLS:
        return
    failures = {}
    for choice in asked.choices:
        try:
            trial = Context(options.updated(**choice.arguments))
            assemble(normalise(identify(tables, trial), trial), trial)
        except AmbiguousFileError as following:
            if following.question == asked.question:
                failures[choice.label] = "the question stays open"
        except InputError as error:
            failures[choice.label] = str(error).rstrip(".")
    asked.choices = tuple(choice for choice in asked.choices if choice.label not in failures)
    if failures and not (asked.choices and asked.needs):  # The user may have wanted that very answer.
        label, cause = next(iter(failures.items()))
        asked.question += f" The answer “{label}” does not work: {cause}."


class _ParsedSource(NamedTuple):
    tables: list[Table]
    options: Options

    def read(self, **arguments: Any) -> Profiles:
        return read_source(self.tables, self.options.updated(**arguments))
