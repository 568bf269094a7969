"""Wide tables, which have several series side by side: a column or a group of columns for each station."""

import re
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from wakecore._wording import counted, listed
from wakecore.reading.headings import factor_in, recognise
from wakecore.reading.limits import MAX_CELLS
from wakecore.reading.mapped import MappedTable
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
_LEFTOVER = re.compile(r"[(\[]\s*(?:at|@)?\s*\0\s*[)\]]|(?:[\s_,;:.@-]|\bat\b|_at_)*\0(?:[_,;:]|-(?=\w))*")


@dataclass
class _Group:
    title: str = ""
    names: dict[int, str] = field(default_factory=dict)


def named_series(mapped: MappedTable, options: Options, *, is_alone: bool) -> list[MappedTable]:
    """The table with the columns that the user names, once for each series if a quantity has several."""
    table, named = mapped.table, dict[str, list[int]]()
    for quantity, keys in options.columns.items():
        found = {key: index for key in keys if (index := mapped.find(key)) is not None}
        scoped = [index for key, index in found.items() if ":" in key and key not in table.names]
        if found:  # A column that is named with its file overrules one that is named for all files.
            named[quantity] = list(dict.fromkeys(scoped or found.values()))
    taken = [index for indices in named.values() for index in indices]
    if len(set(taken)) < len(taken):
        raise table.error("one column cannot hold two quantities")
    if len(taken) == len(named):
        return [replace(mapped, columns={quantity: index for quantity, (index,) in named.items()})]
    series, prefix = [], "" if is_alone else f"{mapped.key} "
    for columns in _paired(table, named, options.along):
        own = sorted(columns, key=lambda quantity: (quantity in POSITIONS, len(named[quantity]) == 1))
        key = mapped.column_key(columns[own[0]])
        headings = [table.names[columns[quantity]] for quantity in reversed(own)]
        sections = [Section((*each.lines, *headings), each.start) for each in table.sections]
        series.append(MappedTable(replace(table, sections=sections), prefix + key, columns))
        series[-1].of_other_series = set(taken) - set(columns.values())
    return series


def _paired(table: Table, named: dict[str, list[int]], along: tuple[str, ...]) -> list[dict[str, int]]:
    """The columns of each series: in turn if the lists are equally long, else by the position before each."""
    values = {index: name for name, indices in named.items() for index in indices if name not in POSITIONS}
    size = max((len(named[name]) for name in values.values()), default=0)
    if size > 1 and all(len(indices) in (1, size) for indices in named.values()):
        return [{name: indices[n % len(indices)] for name, indices in named.items()} for n in range(size)]
    lateral = along[-1] if along[-1] in named else along[0]
    shared = {name: indices[0] for name, indices in named.items() if name in POSITIONS and len(indices) == 1}
    series = {index: shared | {lateral: index} for index in named.get(lateral, ())}
    for index, name in values.items() if series else ():
        series[max((start for start in series if start < index), default=min(series))][name] = index
    placed = {index for columns in series.values() for index in columns.values()}
    has_empty = any(own.keys() <= set(POSITIONS) for own in series.values())
    if has_empty or len(placed) < sum(map(len, named.values())):
        counts = listed(f"{counted(len(indices), 'column')} for {name}" for name, indices in named.items())
        raise table.error(f"{counts} do not pair up: name one of each quantity for every series")
    return list(series.values())


def narrow_tables(table: Table, options: Options) -> list[Table]:
    """A table for each series, with the columns that all share. Any other table is returned as it is."""
    names = [_unmangled(name, table.names) for name in table.names]
    groups = _by_prefixes(names) or _by_headings(table, names) or _by_repeats(table, names, options.along)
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
    if [group.title for group in groups] != [str(number + 1) for number in range(len(groups))]:
        for group in groups:
            group.title = _with_x(group.title) if re.fullmatch(_NUMBER, group.title) else group.title
    return groups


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
