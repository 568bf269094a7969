"""Stage 3: turn the valid rows at hub height into points in units of D and U0.

The points of each table are a DataFrame with x, y, the BLOCK and the ROW of each point, and z if it matters.
"""

import pandas as pd

from wakecore._wording import listed
from wakecore.reading.context import Context
from wakecore.reading.mapped import DataBlock, MappedTable, distinct
from wakecore.reading.normalise.direction import check_flow_axis, check_sense
from wakecore.reading.normalise.fields import with_fields
from wakecore.reading.normalise.heights import near_hub
from wakecore.reading.normalise.positions import valid_points
from wakecore.reading.normalise.scales import check_turbulence


def normalise(blocks: list[DataBlock], context: Context) -> list[pd.DataFrame]:
    """Return the points of each table, with a column for each of its quantities."""
    by_table: dict[MappedTable, dict[int, DataBlock]] = {}
    for number, block in enumerate(blocks):
        by_table.setdefault(block.mapped, {})[number] = block
        if block.x is not None:
            context.note("station", f"{block.label} is the station x/D = {block.x:g}, {block.origin}.")
    found = (valid_points(mapped, own, context) for mapped, own in by_table.items())
    if not (frames := [points for points in found if points is not None]):
        table, selected = blocks[0].mapped.table, blocks[0].mapped.selected
        held = listed(f"{selected[i]!r} is {listed(distinct(table.cells(i)), most=12)}" for i in selected)
        raise table.error(f"no row is as selected: {held}" if held else "every row is flagged as invalid")
    if not context.options.vertical:
        frames = near_hub(frames, context)
        check_flow_axis(frames, context)
    check_sense(frames, context)
    frames = [with_fields(points, context) for points in frames]
    check_turbulence(frames, context)
    return frames
