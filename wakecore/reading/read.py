"""Read wake profiles from the files that researchers have."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd
from numpy.typing import ArrayLike

from wakecore._arrays import read_only
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.reading.account import understanding
from wakecore.reading.assemble.heights import near_hub
from wakecore.reading.assemble.points import gather
from wakecore.reading.identify.blocks import Piece, chosen_pieces, pieces_of, selects_blocks
from wakecore.reading.identify.columns import Labelled, check_chosen, labelled_tables
from wakecore.reading.identify.completeness import usable_tables
from wakecore.reading.identify.stations import place
from wakecore.reading.identify.validity import distinct, selected_columns
from wakecore.reading.normalise.rows import Placed, placed_rows, with_quantities
from wakecore.reading.options import Options
from wakecore.reading.parse.formats import SUFFIXES
from wakecore.reading.parse.sources import tables_at, tables_in
from wakecore.reading.parse.table import Table
from wakecore.reading.profiles import Profiles
from wakecore.reading.questions import ReadError
from wakecore.reading.report import ReadReport
from wakecore.wakes.measured import MAX_NAME_LENGTH

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["SUFFIXES", "read_profiles", "read_source", "tables_in"]

FilePath = str | os.PathLike[str]


class _ParsedSource(NamedTuple):
    tables: list[Table]
    options: Options

    def read(self, **arguments: Any) -> Profiles:
        return read_source(self.tables, self.options.updated(**arguments))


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

    Only what the file settles is decided. docs/reading.md lists the formats and the headings.

    Parameters
    ----------
    path : path, DataFrame or xarray.Dataset, or several
        A folder stands for its files. Tables with different quantities are joined on position.
    columns : dict, optional
        Quantity → heading or column number, for names that are not recognised. None leaves one out.
        "FILE:HEADING" holds for one file, sheet or block, and a list gives several.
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
        Quantity → a factor on its numbers as the file has them, as in ``{"k": 0.1, "x": -1}``.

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
    tables: list[Table] = []
    try:
        is_parsed = isinstance(source, list | tuple) and source and isinstance(source[0], Table)
        tables = list(source) if is_parsed else tables_at(source)
        return _read(tables, options)
    except InputError as error:
        failure = error if isinstance(error, ReadError) else ReadError(str(error))
        failure.report = _understand(tables, options)
        raise failure from None


def _read(tables: list[Table], options: Options) -> Profiles:
    """What `read_profiles` gives, from tables that have been parsed already."""
    notes: list[str] = []
    labelled = labelled_tables(_on_sheet(tables, options.sheet), options)
    check_chosen(labelled, options)
    pieces = chosen_pieces(pieces_of(labelled), options, notes)
    usable = usable_tables(list(dict.fromkeys(piece.labelled for piece in pieces)), notes)
    pieces, cuts = _with_stations(pieces, usable, options, notes)
    for piece in pieces:
        if piece.question:
            raise piece.question

    placed, rotor = near_hub(_placed(pieces, options, notes), options, notes)
    frames = [with_quantities(each, notes) for each in placed]
    files = list(dict.fromkeys(table.file for table in tables))
    name = files[0] if len(files) == 1 else f"{files[0]} and {counted(len(files) - 1, 'other file')}"
    try:
        if not any("deficit" in frame for frame in frames):
            raise InputError("none of the rows that are left has a velocity")
        points = gather(frames, pieces, cuts, notes)
    except InputError as error:
        raise error if type(error) is not InputError else InputError(f"{name}: {error}") from None
    fields = {column: read_only(points[column].to_numpy(copy=True)) for column in points}
    return Profiles(
        name[:MAX_NAME_LENGTH], fields.pop("x"), fields.pop("y"), fields, tuple(dict.fromkeys(notes)),
        understood=understanding(labelled, pieces, options.updated(rotor=rotor), notes),
        source=_ParsedSource(tables, options),
    )  # fmt: skip


def _understand(tables: list[Table], options: Options) -> ReadReport:
    """What can be said of the columns and the stations, even if the tables cannot be read yet."""
    with suppress(InputError):
        tables = _on_sheet(tables, options.sheet)
    labelled, notes = labelled_tables(tables, options), [note for table in tables for note in table.notes]
    pieces = pieces_of(labelled)
    with suppress(InputError):
        pieces = chosen_pieces(pieces, options, notes)
        place(pieces, options, notes)
    return understanding(labelled, pieces, options, notes)


def _on_sheet(tables: list[Table], sheet: str | None) -> list[Table]:
    if sheet is None:
        return tables
    chosen = [table for table in tables if table.sheet and table.sheet.lower() == str(sheet).lower()]
    names = [table.sheet for table in tables if table.sheet]
    if not chosen:
        raise unknown_name("sheet", sheet, names) if names else InputError("only a workbook has sheets")
    return chosen


def _with_stations(
    pieces: list[Piece], usable: list[Labelled], options: Options, notes: list[str]
) -> tuple[list[Piece], tuple[float, ...] | None]:
    """The usable pieces with their stations, and where to cut. A list may count those that are left out."""
    kept = [piece for piece in pieces if piece.labelled in usable]
    counts_all = isinstance(options.stations, tuple) and len(options.stations) == len(pieces)
    return kept, place(pieces if counts_all or isinstance(options.stations, dict) else kept, options, notes)


def _placed(pieces: list[Piece], options: Options, notes: list[str]) -> list[Placed]:
    by_table: dict[Labelled, dict[int, Piece]] = {}
    for number, piece in enumerate(pieces):
        by_table.setdefault(piece.labelled, {})[number] = piece
    _check_selection(list(by_table), options)
    placed: list[Placed] = []
    for labelled, own in by_table.items():
        notes += [*labelled.table.notes, *labelled.notes]
        notes += [
            f"{p.label} is the station x/D = {p.x:g}, {p.origin}." for p in own.values() if p.x is not None
        ]
        placed += filter(None, [placed_rows(labelled, own, notes)])
    if not placed:
        found = [
            f"{short_repr(key)} is {listed(distinct(labelled.table.cells(index)), most=12)}"
            for labelled in list(by_table)[:1]
            for index, (key, _) in selected_columns(labelled).items()
        ]
        cause = f"no row is as selected: {listed(found)}" if found else "every row is flagged as invalid"
        raise InputError(f"{pieces[0].labelled.table.label}: {cause}")
    return placed


def _check_selection(tables: list[Labelled], options: Options) -> None:
    known = {key for labelled in tables for key, _ in selected_columns(labelled).values()}
    for key in options.select.keys() - known:
        if not selects_blocks(tables, key):
            raise unknown_name("column to select by", key, ["block", *tables[0].table.names])
