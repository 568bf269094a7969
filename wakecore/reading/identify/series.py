"""Wide tables, which have several series side by side: a column or a group of columns for each station."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from wakecore.reading.headings import factor_in, recognise
from wakecore.reading.limits import MAX_CELLS
from wakecore.reading.names import station_tokens
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Section, Table
from wakecore.reading.quantities import POSITIONS, VELOCITY_SOURCES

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
_PREFIXED = re.compile(r"(.+?)(?::\s+|\s+[-–|]\s+|(?<=\d[dD])/)(.+)")
_LABEL = re.compile(r"(?=((?<=[\s_.(-])[^\W_]+|^[^\W_]+(?=[\s_.-])|(?<=[a-zA-Z])\d+))")  # They may overlap.
_LEFTOVER = re.compile(r"[(\[]\s*(?:at|@)?\s*\0\s*[)\]]|(?:[\s_,;:.@-]|\bat\b|_at_)*\0(?:[_,;:]|-(?=\w))*")


@dataclass
class _Group:
    title: str = ""
    names: dict[int, str] = field(default_factory=dict)


def narrow_tables(table: Table, options: Options) -> list[Table]:
    """A table for each series, with the columns that all share. Any other table is returned as it is."""
    names = [_unmangled(name, table.names) for name in table.names]
    groups = _by_prefixes(names) or _by_labels(table, names, options.along) or _by_headings(table, names)
    groups = groups or _by_repeats(table, names, options.along)
    if not groups or _is_picked(table, groups, options):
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
        renamed = {new for new, old in enumerate(own) if own[old] != names[old]}
        narrow = replace(
            narrow, aliases={i: alias for i, alias in narrow.aliases.items() if i not in renamed}
        )
        tables.append(_without_padding(narrow, len(shared)))
    return tables


def _is_picked(table: Table, groups: list[_Group], options: Options) -> bool:
    """Whether the user names columns of the wide table itself, by their whole headings or their numbers."""
    renamed = {table.names[index].lower() for group in groups for index in group.names}
    renamed -= {name.lower() for group in groups for name in group.names.values()}
    numbers = {str(number) for number in range(1, len(table.names) + 1)}
    keys = {
        key.lower() for name, keys in options.columns.items() if name not in options.along for key in keys
    }
    return not keys.isdisjoint(renamed | numbers)


def _by_prefixes(names: list[str]) -> list[_Group]:
    """Groups of columns that start with the name of their series, as in 'Line 5D: Position[Y]'."""
    groups: list[_Group] = []
    for index, name in enumerate(names):
        if (match := _PREFIXED.fullmatch(name)) and not recognise(name).quantity:
            if not groups or groups[-1].title != match[1] or match[2] in groups[-1].names.values():
                groups.append(_Group(match[1]))
            groups[-1].names[index] = match[2]
    groups = [group for group in groups if len(group.names) > 1 and not recognise(group.title).quantity]
    if len({next(iter(group.names.values())) for group in groups}) != 1:
        return []
    # Numbers are stations, unless they only count the series.
    if not _counts(group.title for group in groups):
        for group in groups:
            group.title = _with_x(group.title) if re.fullmatch(_NUMBER, group.title) else group.title
    return groups


def _by_labels(table: Table, names: list[str], along: tuple[str, ...]) -> list[_Group]:
    """Groups with a position each, and a label that is no station: y1, U1, y2, U2, or y_A, U_A, y_B, U_B."""
    found: dict[str, dict[int, str]] = {}
    for index, name in enumerate(names):
        if table.aliases.get(index) and table.quantity(index) not in POSITIONS:
            continue  # It is a component of a vector or a tensor.
        for match in _LABEL.finditer(name[:200]):
            rest = (name[: match.start(1)] + name[match.end(1) :]).replace("()", "").strip(" _.-")
            if recognise(rest).quantity:
                found.setdefault(match[1], {})[index] = rest
    series = {
        label: own
        for label, own in found.items()
        if len(own) > 1 and sum(recognise(name).quantity in along for name in own.values()) == 1
    }
    labelled = {index for own in series.values() for index in own}
    plain = {table.quantity(index) for index in range(len(names)) if index not in labelled}
    if len(series) < 2 or plain & {*along, *VELOCITY_SOURCES}:
        return []
    are_stations = any(re.fullmatch(f"(?i:x[dr]?m?)?{_NUMBER}", label) for label in series) and not _counts(
        series
    )
    if are_stations or any(token.unit for name in names for token in station_tokens(name)):
        return []
    return [_Group(f"series {label}", own) for label, own in series.items()]


def _counts(labels: Iterable[str]) -> bool:
    """Whether labels only count the series, from 0 or 1."""
    given = list(labels)
    return any(given == [str(first + step) for step in range(len(given))] for first in (0, 1))


def _unmangled(name: str, names: list[str]) -> str:
    """The heading without the suffix that pandas adds to a repeated one, as in U.1."""
    base = re.sub(r"\.\d+$", "", name)
    return base if base in names and recognise(base).quantity else name


def _split(heading: str) -> tuple[str, str] | None:
    """A heading's station and the rest of it, such as '5D' and 'U/U0'."""
    readings = []
    for match in (match for pattern in _STATIONS for match in pattern.finditer(heading)):
        rest = _LEFTOVER.sub(" ", f"{heading[: match.start()]}\0{heading[match.end() :]}").strip()
        readings.append((match[0], rest or VALUE))
    station, rest = next(
        (each for each in readings if each[1] == VALUE or recognise(each[1]).quantity),
        readings[-1] if readings else ("", ""),
    )
    if not station:
        return None
    # The x says that this number is a station, which the heading's form has settled.
    is_clear = (tokens := station_tokens(station)) and not tokens[0].unsure
    return station if is_clear else _with_x(station), rest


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
    stems = {own[1] for i, own in splits.items() if quantities[i] in (None, "x") or station_tokens(names[i])}
    splits = {index: split for index, split in splits.items() if split[1] in stems}
    plain = {quantity for index, quantity in enumerate(quantities) if index not in splits}
    has_stations = len({station for station, _ in splits.values()}) > 1 or any(map(station_tokens, names))
    has_stations &= not all(factor_in(recognise(names[index]).unread) for index in splits)  # As in 'k (x10)'.
    if not has_stations or plain & {"x", "k", "kw", *VELOCITY_SOURCES}:
        return []
    groups: dict[object, _Group] = {}
    # A merged cell is saved in its first column only.
    above: list[str] = list(accumulate(_banner(table), lambda left, cell: cell or left, initial=""))[1:]
    for index, (station, rest) in splits.items():
        name = above[index] if rest == VALUE and recognise(above[index]).quantity else rest
        key: object = tuple(token.values for token in station_tokens(station))
        while name in groups.setdefault(key, _Group(station)).names.values():
            key = (key,)  # The same station again: the reader will ask what to make of that.
        groups[key].names[index] = name
    are_bare = all(rest != VALUE and "x=" not in names[index] for index, (_, rest) in splits.items())
    if are_bare and len(groups) > 1 and _counts(group.title.removeprefix("x=") for group in groups.values()):
        return [_Group(group.title.replace("x=", "series "), group.names) for group in groups.values()]
    return list(groups.values())


def _banner(table: Table) -> list[str]:
    """The cells above each column, of the rows that head several columns separately."""
    width = len(table.names)
    rows = [(cells + [""] * width)[:width] for cells in table.banner if sum(map(bool, cells)) > 1]
    rows = [cells for cells in rows if sum(map(_is_telling, cells)) > 1] or rows[-1:]
    for cells in rows:
        if recognise(cells[0]).quantity == "x" and cells.count(cells[0]) == 1:  # It labels the numbers.
            label, cells[0] = cells[0], ""
            unit = recognise(label).unit.replace("normalised", "D")
            cells[1:] = [f"x={cell}{unit}" if re.fullmatch(_NUMBER, cell) else cell for cell in cells[1:]]
    return [" ".join(filter(None, cells)) for cells in zip(*rows, [""] * width, strict=True)]


def _is_telling(cell: str) -> bool:
    return bool(station_tokens(cell) or recognise(cell).quantity or re.fullmatch(_NUMBER, cell))


def _by_repeats(table: Table, names: list[str], along: tuple[str, ...]) -> list[_Group]:
    """Groups of columns whose names come again, under titles such as 'x/D = 5'."""
    keys = [name.lower() for name in names]
    repeated = [index for index, key in enumerate(keys) if keys.count(key) > 1]
    above = _banner(table)
    has_positions = any(recognise(names[index]).quantity in along for index in repeated)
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
    in_line = [m for cells in table.banner if len(m := station_tokens(" ".join(cells))) == len(groups)]
    if in_line and not all(len(station_tokens(group.title)) == 1 for group in groups):
        for group, token in zip(groups, in_line[0], strict=True):
            group.title = token.text
    # A mere copy of x and y is no series, but a digitiser's X and Y under a title are.
    valued = {index for index in repeated if recognise(names[index]).quantity not in POSITIONS}
    return [group for group in groups if group.title or valued & group.names.keys()] if groups[1:] else []


def _without_padding(table: Table, shared: int) -> Table:
    """Without the empty rows that pad a short station to the length of the longest."""
    filled = ~np.isnan(table.values[:, shared:]).all(axis=1)
    for index, texts in table.texts.items():
        filled |= texts.astype(bool) & (index >= shared)
    if filled.all() or not filled.any() or len(table.sections) > 1:
        return table
    texts_kept = {index: texts[filled] for index, texts in table.texts.items()}
    return replace(table, rows=table.rows[filled], values=table.values[filled], texts=texts_kept)
