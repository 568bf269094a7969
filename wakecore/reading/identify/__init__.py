"""Stage 2: find the quantity and the unit of each column, and the station of each block."""

from contextlib import suppress

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr, unknown_name
from wakecore.reading.context import Context
from wakecore.reading.identify.axes import check_axes
from wakecore.reading.identify.blocks import blocks_of, selects_blocks
from wakecore.reading.identify.columns import check_rivals, map_columns
from wakecore.reading.identify.completeness import usable_tables
from wakecore.reading.identify.stations import find_stations
from wakecore.reading.mapped import DataBlock, MappedTable
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import QUANTITIES
from wakecore.reading.questions import AmbiguousFileError


def identify(tables: list[Table], context: Context) -> list[DataBlock]:
    """Return the blocks that are to be read, each with the meaning of its columns and with its station."""
    if (sheet := context.options.sheet) is not None:
        names = [table.sheet for table in tables if table.sheet]
        tables = [table for table in tables if table.sheet and table.sheet.lower() == str(sheet).lower()]
        if not tables:
            raise unknown_name("sheet", sheet, names) if names else InputError("only a workbook has sheets")
    chosen = context.blocks = blocks_of(map_columns(tables, context), context)
    try:
        usable = usable_tables(list(dict.fromkeys(block.mapped for block in chosen)), context)
        context.notes += [note for each in usable for note in each.table.notes]
        for each in usable:
            check_rivals(each, context)
            check_axes(each, context)
    except AmbiguousFileError:
        with suppress(InputError):  # The question's report is to list the stations too.
            find_stations(chosen, context)
        raise
    context.blocks = [block for block in chosen if block.mapped in usable]
    stations = context.options.stations  # They may count, or name, blocks that are left out.
    counts_all = isinstance(stations, dict) or len(stations or ()) == len(chosen)
    find_stations(chosen if counts_all else context.blocks, context)
    _check_arguments(usable, context)
    return context.blocks


def _check_arguments(tables: list[MappedTable], context: Context) -> None:
    """Refuse a selection, a scale or a unit that would have no effect."""
    options = context.options
    for key in options.select.keys() - {key for each in tables for key in each.selected.values()}:
        if not selects_blocks(tables, key):
            raise unknown_name("column to select by", key, ["block", *tables[0].table.names])
    read = dict.fromkeys(quantity for each in tables for quantity in each.columns)
    for key in (options.scales.keys() | (options.units.keys() - QUANTITIES.keys())) - read.keys():
        if key in QUANTITIES:
            raise InputError(f"no column holds {key} to be scaled: they hold {listed(read, most=20)}")
        if not any(each.find(key) in each.columns.values() for each in context.tables):
            raise InputError(f"{short_repr(key)} is no quantity ({listed(read)}) and no column that is read")
