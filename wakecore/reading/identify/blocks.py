"""The files, sheets and blocks that each hold one profile or more, and the user's choice among them."""

import numpy as np

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.reading.context import Context
from wakecore.reading.mapped import DataBlock, MappedTable, unique_names
from wakecore.reading.names import station_tokens


def blocks_of(tables: list[MappedTable], context: Context) -> list[DataBlock]:
    """Return the blocks of these tables that the user selects, each with a key and a label."""
    by_table = [_blocks(mapped) for mapped in tables]
    blocks = [block for own in by_table for block in own]
    names = [
        [block.mapped.key] if len(own) == 1 else [block.title, f"{block.mapped.key} {block.title}".strip()]
        for own in by_table
        for block in own
    ]
    for block, key in zip(blocks, unique_names(names), strict=True):
        table = block.mapped.table
        block.key, block.label = key, table.label
        if key not in (table.file, table.sheet) and len(blocks) > 1:
            block.label += f", block {short_repr(block.title or key)}"
    select = context.options.select
    wanted = [name for key in select if selects_blocks(tables, key) for name in select[key]]
    chosen = {block for name in wanted for block in blocks_called(blocks, str(name))} or set(blocks)
    if others := [block.label for block in blocks if block not in chosen]:
        context.note("left_out.unselected", f"Left out, as not selected: {listed(others)}.")
    return [block for block in blocks if block in chosen]


def selects_blocks(tables: list[MappedTable], key: str) -> bool:
    """Whether a key of `select` means the blocks, and not a column that happens to be called so."""
    headings = {heading.lower() for mapped in tables for heading in mapped.table.names}
    return key.lower() in {"block", "zone", "file"} - headings


def blocks_called(blocks: list[DataBlock], name: str) -> list[DataBlock]:
    found = [block for block in blocks if block.key == name] or [b for b in blocks if b.is_called(name)]
    if not found:
        keys = listed((short_repr(block.key) for block in blocks), most=20)
        raise InputError(f"there is no file, sheet or block {short_repr(name)}, only {keys}")
    return found


def _blocks(mapped: MappedTable) -> list[DataBlock]:
    """Return a block for each section, except for one that only continues a profile after a remark."""
    table, blocks = mapped.table, list[DataBlock]()
    ends = [*(section.start for section in table.sections[1:]), table.rows.size]
    y = mapped.raw(mapped.lateral) if mapped.lateral and not mapped.has("x") else np.zeros(table.rows.size)
    low = high = np.nan
    for section, end in zip(table.sections, ends, strict=True):
        first, last = np.fmin.reduce(y[section.start : end]), np.fmax.reduce(y[section.start : end])
        if (first > high or last < low) and not any(map(station_tokens, section.lines)):
            blocks[-1].rows = slice(blocks[-1].rows.start, end)
            low, high = min(low, first), max(high, last)
        else:
            blocks.append(DataBlock(mapped, section.lines, slice(section.start, end)))
            low, high = first, last
    return blocks
