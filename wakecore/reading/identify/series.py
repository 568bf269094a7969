"""Split a wide table into its series, by its headings or by the columns that the user names."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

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
_LABEL = re.compile(r"(?=((?<=[\s_.(-])[^\W_]+|^[^\W_]+(?=[\s_.-])|(?<=[a-zA-Z])\d+))")  # They may overlap.
_LEFTOVER = re.compile(r"[(\[]\s*(?:at|@)?\s*\0\s*[)\]]|(?:[\s_,;:.@-]|\bat\b|_at_)*\0(?:[_,;:]|-(?=\w))*")


class _Series(NamedTuple):
    """The title of a series, and the headings of its columns without that title, by their index."""

    title: str
    names: dict[int, str]


def narrow_tables(table: Table, options: Options) -> list[Table]:
    """Return a table for each series, with the columns that all share, or else the table as it is."""
    # pandas adds a suffix to a repeated heading, as in U.1.
    stems = (re.sub(r"\.\d+$", "", name) for name in table.names)
    names = [s if s in table.names and recognise(s).quantity else table.names[i] for i, s in enumerate(stems)]
    found = _by_prefixes(names) or _by_labels(table, names, options.along) or _by_headings(table, names)
    found = found or _by_repeats(table, names, options.along)
    grouped = {index for series in found for index in series.names}
    shared = {index: name for index, name in enumerate(names) if index not in grouped}
    is_huge = table.rows.size * (len(grouped) + len(found) * len(shared)) > 2 * MAX_CELLS
    if not found or is_huge or _is_picked(table, found, options):
        return [table]
    above = {" ".join(" ".join(cells).split()) for cells in table.banner if sum(map(bool, cells)) > 1}
    titles = (*table.titles, *(line for line in table.sections[0].lines if line not in above))
    tables = []
    for title, own in ((series.title, shared | series.names) for series in found):
        sections = [Section((title,) if title else ())]
        if len(table.sections) > 1:
            sections = [Section((*each.lines[-1:], title), each.start) for each in table.sections]
        aliases = {n: table.aliases[i] for n, i in enumerate(own) if i in table.aliases if own[i] == names[i]}
        narrow = table.with_columns(list(own), names=list(own.values()), titles=titles, sections=sections)
        narrow = replace(narrow, aliases=aliases, wide_names=[table.names[index] for index in own])
        tables.append(_without_padding(narrow, len(shared)))
    return tables


def _is_picked(table: Table, found: list[_Series], options: Options) -> bool:
    """Whether the user names columns of the wide table itself, by their whole headings or their numbers."""
    renamed = {table.names[index].lower() for series in found for index in series.names}
    renamed -= {name.lower() for series in found for name in series.names.values()}
    numbers = {str(number) for number in range(1, len(table.names) + 1)}
    named = [(name, key.lower()) for name, keys in options.columns.items() for key in keys]
    return any(key in renamed or (key in numbers and name not in options.along) for name, key in named)


def _grouped(columns: Iterable[tuple[int, str, str]]) -> list[_Series]:
    """Sort columns (index, title, name) into series by their titles. A repeated name starts another."""
    found, latest = [], dict[object, _Series]()
    for index, title, name in columns:
        tokens = station_tokens(title)  # 'x=5' and '5D' are one title.
        key = tuple((token.values, token.rest) for token in tokens) or title
        if key not in latest or name.lower() in map(str.lower, latest[key].names.values()):
            latest[key] = _Series(title, {})
            found.append(latest[key])
        latest[key].names[index] = name
    return found


def _as_station(title: str) -> str:
    """Put 'x=' before a title that is only a number, so that it reads as a station."""
    return f"x={title}" if re.fullmatch(_NUMBER, title) else title


def _are_counters(labels: list[str]) -> bool:
    """Whether labels only count the series, from 0 or 1."""
    return any(labels == [str(first + step) for step in range(len(labels))] for first in (0, 1))


def _by_prefixes(names: list[str]) -> list[_Series]:
    """Find series whose headings start with their title, as in 'Line 5D: Position[Y]'."""
    matches = {i: _PREFIXED.fullmatch(name) for i, name in enumerate(names) if not recognise(name).quantity}
    found = _grouped((index, match[1], match[2]) for index, match in matches.items() if match)
    found = [series for series in found if len(series.names) > 1 and not recognise(series.title).quantity]
    if len({next(iter(series.names.values())) for series in found}) != 1:
        return []
    if _are_counters([series.title for series in found]):
        return found
    return [_Series(_as_station(title), own) for title, own in found]


def _by_labels(table: Table, names: list[str], along: tuple[str, ...]) -> list[_Series]:
    """Find series with a position each and a label that is no station, as y1, U1, y2, U2, or y_A, U_A."""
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
    are_numbers = any(re.fullmatch(f"(?i:x[dr]?m?)?{_NUMBER}", label) for label in series)
    has_stations = any(token.unit for name in names for token in station_tokens(name))
    if has_stations or (are_numbers and not _are_counters(list(series))):
        return []
    return [_Series(f"series {label}", own) for label, own in series.items()]


def _by_headings(table: Table, names: list[str]) -> list[_Series]:
    """Find series whose headings hold their station, as U_5D and k_5D do."""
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
    above = _carried_right(_banner(table))
    found = _grouped(
        (index, station, above[index] if rest == VALUE and recognise(above[index]).quantity else rest)
        for index, (station, rest) in splits.items()
    )
    are_bare = all(rest != VALUE and "x=" not in names[index] for index, (_, rest) in splits.items())
    if are_bare and len(found) > 1 and _are_counters([series.title.removeprefix("x=") for series in found]):
        # In pos1, A, pos2, B, only the positions are numbered, and the other columns are not shared.
        is_partial = len(splits) == len(found) <= len(names) - len(splits) and not any(quantities)
        return [] if is_partial else [_Series(title.replace("x=", "series "), own) for title, own in found]
    return found


def _split(heading: str) -> tuple[str, str] | None:
    """Return a heading's station and the rest of it, such as '5D' and 'U/U0'."""
    readings = []
    for match in (match for pattern in _STATIONS for match in pattern.finditer(heading)):
        rest = _LEFTOVER.sub(" ", f"{heading[: match.start()]}\0{heading[match.end() :]}")
        readings.append((match[0], " ".join(rest.split()) or VALUE))
    if not readings:
        return None
    station, rest = next((r for r in readings if r[1] == VALUE or recognise(r[1]).quantity), readings[-1])
    # The x says that this number is a station, which the heading's form has settled.
    is_clear = station[0] in "xX" or ((tokens := station_tokens(station)) and not tokens[0].unsure)
    return station if is_clear else f"x={station}", rest


def _by_repeats(table: Table, names: list[str], along: tuple[str, ...]) -> list[_Series]:
    """Find series whose headings come again, under titles such as 'x/D = 5'."""
    counts = Counter(map(str.lower, names))
    repeated = [index for index, name in enumerate(names) if counts[name.lower()] > 1]
    above = _banner(table)
    has_positions = any(recognise(names[index]).quantity in along for index in repeated)
    if not (has_positions or any(above[index] for index in repeated)):
        return []
    # Without a position to start it, a series starts where the title changes.
    starts = [""] * len(names) if has_positions else _carried_right(above)
    groups = [own for _, own in _grouped((index, starts[index], names[index]) for index in repeated)]
    titles = [_as_station(" ".join(dict.fromkeys(above[i] for i in own if above[i]))) for own in groups]
    # Spaces do not keep titles above their columns, but their order is enough.
    in_line = [m for cells in table.banner if len(m := station_tokens(" ".join(cells))) == len(groups)]
    if in_line and not all(len(station_tokens(title)) == 1 for title in titles):
        titles = [token.text for token in in_line[0]]
    # A mere copy of x and y is no series, but a digitiser's X and Y under a title are.
    valued = {index for index in repeated if recognise(names[index]).quantity not in POSITIONS}
    found = map(_Series, titles, groups)
    return [series for series in found if series.title or valued & series.names.keys()] if groups[1:] else []


def _banner(table: Table) -> list[str]:
    """Return the text above each column, from the rows that head several columns separately."""

    def is_telling(cell: str) -> bool:
        return bool(station_tokens(_as_station(cell)) or recognise(cell).quantity)

    width = len(table.names)
    rows = [(cells + [""] * width)[:width] for cells in table.banner if sum(map(bool, cells)) > 1]
    rows = [cells for cells in rows if sum(map(is_telling, cells)) > 1] or rows[-1:]
    for cells in rows:
        if recognise(cells[0]).quantity == "x" and cells.count(cells[0]) == 1:  # It labels the numbers.
            label, cells[0] = cells[0], ""
            unit = recognise(label).unit.replace("normalised", "D")
            cells[1:] = [f"x={cell}{unit}" if re.fullmatch(_NUMBER, cell) else cell for cell in cells[1:]]
    return [" ".join(filter(None, cells)) for cells in zip(*rows, [""] * width, strict=True)]


def _carried_right(cells: list[str]) -> list[str]:
    """Fill each empty cell from its left, since a merged cell is saved in its first column only."""
    return list(accumulate(cells, lambda left, cell: cell or left, initial=""))[1:]


def _without_padding(table: Table, shared: int) -> Table:
    """Drop the empty rows that pad a short station to the length of the longest."""
    filled = ~np.isnan(table.values[:, shared:]).all(axis=1)
    for index, texts in table.texts.items():
        filled |= texts.astype(bool) & (index >= shared)
    if filled.all() or not filled.any() or len(table.sections) > 1:
        return table
    texts_kept = {index: texts[filled] for index, texts in table.texts.items()}
    return replace(table, rows=table.rows[filled], values=table.values[filled], texts=texts_kept)


def named_series(mapped: MappedTable, options: Options, *, is_alone: bool) -> list[MappedTable]:
    """Return the table with the columns that the user names, once for each series if there are several."""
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
    """Pair the columns in turn if the lists are equally long, and else with the position before each."""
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
