"""DaVis's text export, whose first line gives the units of the positions and of the field."""

import re

from wakecore.errors import InputError
from wakecore.reading.parse.body import Body
from wakecore.reading.parse.header import Header
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import SPACES, DataFile, find_delimiter, split_rows

SUFFIXES = (".txt",)
_FIRST_LINE = re.compile(r'^#DaVis\s\S+\s\dD-[^\n]*"', re.IGNORECASE | re.MULTILINE)


def claims(file: DataFile) -> bool:
    return bool(_FIRST_LINE.search(file.head))


def tables(file: DataFile) -> list[Table]:
    lines, _ = file.lines()
    start = next(number for number, line in enumerate(lines, start=1) if _FIRST_LINE.match(line))
    first, lines = lines[start - 1], lines[start:]
    delimiter = find_delimiter(lines)
    width = len(next(split_rows(lines, delimiter), (0, []))[1])
    quoted = re.findall(r'"([^"]*)"', first)  # A name and a unit for each axis, and then for the field.
    axes = len(quoted) // 2 - 1
    if len(quoted) % 2 or axes not in (2, 3) or not 0 < width - axes <= 3:
        raise InputError("its first line does not describe its columns: export it again with a header")
    names = [*"xyz"[:axes], *("UVW"[: width - axes] if width - axes > 1 else [quoted[-2] or "value"])]
    units = [*quoted[1:-2:2], *[quoted[-1]] * (width - axes)]
    body = Body(Header(names, units), spaced=delimiter == SPACES)
    if body.add(split_rows(lines, delimiter, start + 1)):
        raise InputError("it holds a second table: give each its own file")
    return [body.table(file.name, "a DaVis export")]
