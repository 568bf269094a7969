"""Fluent's XY plots, with a curve for each line or rake. Its CSV is delimited text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from wakecore.errors import InputError
from wakecore.reading.parse.body import read_block, whole_table
from wakecore.reading.parse.table import Table, within_limits
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".xy",)
_RECORD = re.compile(r'[\s"]*(?:\(+\s*(title|labels|xy/key/label)\b(.*)|\)[\s,;")]*$)', re.IGNORECASE)


def claims(file: DataFile) -> bool:
    return bool(re.search(r'^[ \t"]*\(\(xy/key/label', file.head, re.IGNORECASE | re.MULTILINE))


def tables(file: DataFile) -> Iterator[Table]:
    for names, curves in groupby(within_limits(_curves(file)), lambda curve: curve.names):
        # "Position" is measured along the plot's direction, which the file does not record.
        aliases = {index: "y" for index, name in enumerate(names) if name.lower() == "position"}
        yield replace(whole_table(list(curves), "a Fluent XY plot", file.decimal), aliases=aliases)


def _curves(file: DataFile) -> Iterator[Table]:
    records = {at: match for at, line in enumerate(file.lines) if (match := _RECORD.match(line))}
    names: list[str] = []
    for (at, match), end in zip(records.items(), [*list(records)[1:], None], strict=True):
        kind, quoted = (match[1] or "").lower(), re.findall(r'"+([^"]*[^"\s,;][^"]*)"', match[2] or "")
        if kind == "labels" and len(quoted) == 2:
            names = quoted
        elif kind == "xy/key/label" and not names:
            raise InputError('it has no line such as (labels "Position" "X Velocity") to name its columns')
        elif kind == "xy/key/label":
            yield read_block(file, names, at + 1, end, quoted[:1])
