"""Wide tables, with a column or a group of columns for each station."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from wakecore.reading.identify.names import mentions
from wakecore.reading.limits import MAX_CELLS
from wakecore.reading.parse.table import Section, Table
from wakecore.reading.quantities import POSITIONS, VELOCITY_SOURCES, recognise

VALUE = "value"  # The name of a column whose heading is only its station.

_NUMBER = r"-?\d+(?:[.,p]\d+)?"
_X = r"(?<![a-z])x ?[ _/-]?(?:over_?)?[dr]?[ _=:]*"
# From the longest reading of a heading's station to the shortest. The first that leaves a quantity wins.
_STATIONS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_X}m?{_NUMBER}(?:_\d(?=_?d))?(?:[ _]?(?:d|r|[cm]?m)(?![a-z/]))?",
        r"(?<![\w.,^])\d+[_-](?:\d|25|75)d(?![a-z])|(?<=[a-z]_)\d+[_-](?:\d|25|75)d(?![a-z])",
        rf"(?<![\d,^])(?<!\d\.)(?:(?<![a-z\d])-)?{_NUMBER[2:]}[ _]?(?:d|[cm]?m)(?![a-z/])",
        rf"(?:^|(?<=[\s_@(]))(?!0\d){_NUMBER}(?=\)?$|\s*\[)",
        r"(?<=[a-z])(?!0)\d+$",
    )
)
_LEFTOVER = re.compile(r"[(\[]\s*(?:at|@)?\s*\0\s*[)\]]|(?:[\s_,;:.@-]|\bat\b|_at_)*\0(?:[_,;:]|-(?=\w))*")


@dataclass
class _Group:
    title: str = ""
    names: dict[int, str] = field(default_factory=dict)


def narrow_tables(table: Table) -> list[Table]:
    """A table for each station, with the columns that all share. Any other table is returned as it is."""
    names = [_unmangled(name, table.names) for name in table.names]
    groups = _by_headings(table, names) or _by_repeats(table, names)
    if not groups:
        return [table]
    grouped = {index for group in groups for index in group.names}
    shared = {index: name for index, name in enumerate(names) if index not in grouped}
    if table.rows.size * (len(grouped) + len(groups) * len(shared)) > 2 * MAX_CELLS:
        return [table]
    above = {" ".join(" ".join(cells).split()) for cells in table.banner if sum(map(bool, cells)) > 1}
    titles = (*table.titles, *(line for line in table.sections[0].lines if line not in above))
    tables = []
    for group in groups:
        own = shared | group.names
        sections = [Section((group.title,) if group.title else ())]
        if len(table.sections) > 1:
            sections = [Section((*each.lines[-1:], group.title), each.start) for each in table.sections]
        narrow = table.with_columns(list(own), names=list(own.values()), titles=titles, sections=sections)
        tables.append(_without_padding(narrow, len(shared)))
    return tables


def _unmangled(name: str, names: list[str]) -> str:
    """pandas turns the second U into U.1."""
    base = re.sub(r"\.\d+$", "", name)
    return base if base in names and recognise(base)[0] else name


def _split(heading: str) -> tuple[str, str] | None:
    """A heading's station and the rest of it, such as '5D' and 'U/U0'."""
    readings = []
    for match in (match for pattern in _STATIONS for match in pattern.finditer(heading)):
        rest = _LEFTOVER.sub(" ", f"{heading[: match.start()]}\0{heading[match.end() :]}").strip()
        readings.append((match[0], rest or VALUE))
    station, rest = next(
        (each for each in readings if each[1] == VALUE or recognise(each[1])[0]),
        readings[-1] if readings else ("", ""),
    )
    if not station:
        return None
    # The x says that this number is a station, which the heading's form has settled.
    return station if mentions(station) and not mentions(station)[0].unsure else _with_x(station), rest


def _with_x(station: str) -> str:
    return station if station[0] in "xX" else f"x={station}"


def _by_headings(table: Table, names: list[str]) -> list[_Group]:
    """Groups of columns such as U_5D and k_5D."""
    quantities = [table.quantity(index) for index in range(len(names))]
    splits = {
        index: split
        for index, name in enumerate(names)
        if not table.aliases.get(index) and not name.startswith("column ") and (split := _split(name))
    }
    # U_2 would be a stress on its own, but not beside U_5 and U_7.
    stems = {rest for i, (_, rest) in splits.items() if quantities[i] in (None, "x") or mentions(names[i])}
    splits = {index: split for index, split in splits.items() if split[1] in stems}
    plain = {quantity for index, quantity in enumerate(quantities) if index not in splits}
    is_plain = len({station for station, _ in splits.values()}) > 1 or any(map(mentions, names))
    if not is_plain or plain & {"x", "k", "kw", *VELOCITY_SOURCES}:
        return []
    groups: dict[object, _Group] = {}
    above = _filled_banner(table)
    for index, (station, rest) in splits.items():
        name = above[index] if rest == VALUE and recognise(above[index])[0] else rest
        key: object = tuple(mention.values for mention in mentions(station))
        while name in groups.setdefault(key, _Group(station)).names.values():
            key = (key,)  # The same station again: the reader will ask what to make of that.
        groups[key].names[index] = name
    return list(groups.values())


def _filled_banner(table: Table) -> list[str]:
    """For each column, the nearest title above it or to its left, as merged cells are saved."""
    filled = [""]
    for cell in _banner(table):
        filled.append(cell or filled[-1])
    return filled[1:]


def _banner(table: Table) -> list[str]:
    """The cells above each column, of the rows that head several columns separately."""
    width = len(table.names)
    rows = [(cells + [""] * width)[:width] for cells in table.banner if sum(map(bool, cells)) > 1]
    rows = [cells for cells in rows if sum(map(_is_telling, cells)) > 1] or rows[-1:]
    for cells in rows:
        if recognise(cells[0])[0] == "x" and cells.count(cells[0]) == 1:  # It labels the numbers beside it.
            label, cells[0] = cells[0], ""
            unit = recognise(label)[1].replace("normalised", "D")
            cells[1:] = [f"x={cell}{unit}" if re.fullmatch(_NUMBER, cell) else cell for cell in cells[1:]]
    return [" ".join(filter(None, cells)) for cells in zip(*rows, [""] * width, strict=True)]


def _is_telling(cell: str) -> bool:
    return bool(mentions(cell) or recognise(cell)[0] or re.fullmatch(_NUMBER, cell))


def _by_repeats(table: Table, names: list[str]) -> list[_Group]:
    """Groups of columns whose names come again, under titles such as 'x/D = 5'."""
    keys = [name.lower() for name in names]
    repeated = [index for index, key in enumerate(keys) if keys.count(key) > 1]
    above = _banner(table)
    has_positions = any(recognise(names[index])[0] in ("y", "r") for index in repeated)
    if not repeated or not (has_positions or any(above[index] for index in repeated)):
        return []
    groups = [_Group()]
    for index in repeated:
        last = groups[-1]
        is_titled_anew = not has_positions and above[index] and last.title not in ("", above[index])
        if keys[index] in map(str.lower, last.names.values()) or is_titled_anew:
            groups.append(last := _Group())
        last.names[index] = names[index]
        if above[index] not in last.title:
            last.title = f"{last.title} {above[index]}".strip()
    for group in groups:
        if re.fullmatch(_NUMBER, group.title):
            group.title = _with_x(group.title)
    # Spaces do not keep titles above their columns, but their order is enough.
    in_line = [m for cells in table.banner if len(m := mentions(" ".join(cells))) == len(groups)]
    if in_line and not all(len(mentions(group.title)) == 1 for group in groups):
        for group, mention in zip(groups, in_line[0], strict=True):
            group.title = mention.text
    return [group for group in groups if _has_values(group)] if len(groups) > 1 else []


def _has_values(group: _Group) -> bool:
    """Not so a mere copy of x and y. A digitiser's X and Y are a position and a value."""
    return bool(group.title) or any(recognise(name)[0] not in POSITIONS for name in group.names.values())


def _without_padding(table: Table, shared: int) -> Table:
    """Without the empty rows that pad a short station to the length of the longest."""
    filled = ~np.isnan(table.values[:, shared:]).all(axis=1)
    for index, texts in table.texts.items():
        filled |= texts.astype(bool) & (index >= shared)
    if filled.all() or not filled.any() or len(table.sections) > 1:
        return table
    texts_kept = {index: texts[filled] for index, texts in table.texts.items()}
    return replace(table, rows=table.rows[filled], values=table.values[filled], texts=texts_kept)
