"""The columns that the user names, sorted into series if a quantity has several."""

from dataclasses import replace

from wakecore._wording import counted, listed
from wakecore.reading.mapped import MappedTable
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Section, Table
from wakecore.reading.quantities import POSITIONS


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
