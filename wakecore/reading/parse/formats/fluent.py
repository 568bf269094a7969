"""Fluent's XY plots, with a curve for each line or rake. Its CSV is delimited text."""

import re

from wakecore.errors import InputError
from wakecore.reading.parse.body import Body
from wakecore.reading.parse.header import Header
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import SPACES, DataFile, find_delimiter, split_rows

SUFFIXES = (".xy",)

_RECORD = re.compile(r'[\s"]*(?:\(+\s*(title|labels|xy/key/label)\b(.*)|\)[\s,;")]*$)', re.IGNORECASE)


def claims(file: DataFile) -> bool:
    return bool(re.search(r'^[ \t"]*\(\(xy/key/label', file.head, re.IGNORECASE | re.MULTILINE))


def tables(file: DataFile) -> list[Table]:
    lines, _ = file.lines()
    records = [(at, match) for at, line in enumerate(lines) if (match := _RECORD.match(line))]
    delimiter = find_delimiter(line for line in lines if not _RECORD.match(line))
    bodies: list[Body] = []
    for (at, match), end in zip(records, [*(at for at, _ in records[1:]), len(lines)], strict=True):
        kind, quoted = (match[1] or "").lower(), re.findall(r'"+([^"]*[^"\s,;][^"]*)"', match[2] or "")
        if kind == "labels" and len(quoted) == 2:
            # "Position" is measured along the plot's direction, which the file does not record.
            if not bodies or bodies[-1].header.names != quoted:
                bodies.append(Body(Header(quoted, ["", ""]), spaced=delimiter == SPACES))
        elif kind == "xy/key/label":
            if not bodies:
                raise InputError(
                    'it has no line such as (labels "Position" "X Velocity") to name its columns'
                )
            bodies[-1].open_section(quoted[:1])
            if bodies[-1].add(split_rows(lines[at + 1 : end], delimiter, at + 2)):
                raise InputError(f"the curve that starts in row {at + 1} holds a header")
    return [
        body.table(
            file.name,
            "a Fluent XY plot",
            aliases={
                index: "y" for index, name in enumerate(body.header.names) if name.lower() == "position"
            },
        )
        for body in bodies
    ]
