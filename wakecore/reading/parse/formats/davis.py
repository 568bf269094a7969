"""DaVis's text export, whose first line gives the units of the positions and of the field."""

import re
from dataclasses import replace

from wakecore.errors import InputError
from wakecore.reading.parse.body import read_block, whole_table
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".txt",)
_FIRST_LINE = re.compile(r'^#DaVis\s\S+\s\dD-[^\n]*"', re.IGNORECASE | re.MULTILINE)


def claims(file: DataFile) -> bool:
    return bool(_FIRST_LINE.search(file.head))


def tables(file: DataFile) -> list[Table]:
    start = next(number for number, line in enumerate(file.lines, start=1) if _FIRST_LINE.match(line))
    width = len(next(file.rows(start), (0, []))[1])
    quoted = re.findall(r'"([^"]*)"', file.lines[start - 1])  # A name and a unit for each axis and the field.
    axes = len(quoted) // 2 - 1
    if len(quoted) % 2 or axes not in (2, 3) or not 0 < width - axes <= 3:
        raise InputError("its first line does not describe its columns: export it again with a header")
    names = [*"xyz"[:axes], *("UVW"[: width - axes] if width - axes > 1 else [quoted[-2] or "value"])]
    table = whole_table([read_block(file, names, start, None, [])], "a DaVis export", file.decimal)
    return [replace(table, units=[*quoted[1:-2:2], *[quoted[-1]] * (width - axes)])]
