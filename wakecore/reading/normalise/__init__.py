"""Stage 3: turn the valid rows at hub height into points in units of D and U0."""

import pandas as pd

from wakecore._wording import listed
from wakecore.errors import InputError
from wakecore.reading.context import Context
from wakecore.reading.mapped import DataBlock, MappedTable, distinct
from wakecore.reading.normalise.direction import check_direction
from wakecore.reading.normalise.fields import with_fields
from wakecore.reading.normalise.heights import near_hub
from wakecore.reading.normalise.positions import positioned_rows


def normalise(blocks: list[DataBlock], context: Context) -> list[pd.DataFrame]:
    """For each table, a frame with x, y, its quantities, and the BLOCK and ROW that each point came from."""
    by_table: dict[MappedTable, dict[int, DataBlock]] = {}
    for number, block in enumerate(blocks):
        by_table.setdefault(block.mapped, {})[number] = block
        if block.x is not None:
            context.note("station", f"{block.label} is the station x/D = {block.x:g}, {block.origin}.")
    tables = [rows for mapped, own in by_table.items() if (rows := positioned_rows(mapped, own, context))]
    if not tables:
        table, selected = blocks[0].mapped.table, blocks[0].mapped.selected
        found = [f"{key!r} is {listed(distinct(table.cells(i)), most=12)}" for i, key in selected.items()]
        cause = f"no row is as selected: {listed(found)}" if found else "every row is flagged as invalid"
        raise InputError(f"{table.label}: {cause}")
    if not context.options.vertical:
        tables = near_hub(tables, context)
    check_direction(tables, context)
    return [with_fields(rows, context) for rows in tables]
