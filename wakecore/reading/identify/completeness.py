"""Check that the tables have what a wake needs, and ask for the columns that they lack."""

import re
from collections import Counter

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.reading.context import Context
from wakecore.reading.headings import qualified
from wakecore.reading.identify.axes import along_z_question
from wakecore.reading.mapped import MappedTable
from wakecore.reading.names import station_tokens, stem, without_station
from wakecore.reading.quantities import POSITIONS, QUANTITIES, TURBULENCE_SOURCES, VELOCITY_SOURCES
from wakecore.reading.questions import MOST_CHOICES, AmbiguousFileError, ask

_PLOTTED = ("U", "deficit", "k", "kw", "intensity", "added_intensity", "uu", "u_rms")
_OTHER_FIELD = re.compile(
    r"(?:p|p_rgh|(?:static |total )?pressure|t|temperature|nut|nusgs|nutilda|omega|q|rho|alphat|vorticity)"
    r"(?:mean|prime2mean)?(?:_[xyz])?",
    re.IGNORECASE,
)
_PARTS = ("vv", "ww", "v_rms", "w_rms", "intensity_v", "intensity_w", "k_sgs")  # Not enough for k.


def usable_tables(tables: list[MappedTable], context: Context) -> list[MappedTable]:
    """Return the tables to read. Of several in one file, as in a workbook, leave out what is no wake."""
    sizes = Counter(mapped.table.file_number for mapped in tables)
    whole = {each.table.file_number for each in tables if each.table.sheet and _is_whole(each, context)}
    usable, partial = list[MappedTable](), list[MappedTable]()
    for mapped in tables:
        table = mapped.table
        if len(tables) > 1 and _is_unwanted(mapped, context):
            context.note("left_out.tables", f"Left out, as none of its quantities is wanted: {table.label}.")
        elif not (mapped.lateral and _has_values(mapped)):
            (usable if sizes[table.file_number] == 1 or table.is_curve else partial).append(mapped)
        else:
            is_extra = table.file_number in whole and not _is_whole(mapped, context)
            (partial if is_extra else usable).append(mapped)
    # A spare grid is here only because the user names a variable on it.
    if named := next((each for each in partial if each.table.spare and _has_values(each)), None):
        raise _lack(named, tables, context)
    if not usable and not partial:
        raise InputError("every quantity is left out")
    for table in (mapped.table for mapped in partial if usable):
        title = f", block {short_repr(table.title)}" if table.title and not table.sheet else ""
        context.warn("left_out.tables", f"Left out, as it is no whole profile: {table.label}{title}.")
    usable = usable or partial
    if lacking := next((each for each in usable if not (each.lateral and _has_values(each))), None):
        raise _lack(lacking, tables, context)
    if not any(mapped.has(*VELOCITY_SOURCES) for mapped in usable):
        raise _which_column(usable[0], "the velocity", VELOCITY_SOURCES, context)
    if not any(each.has(*TURBULENCE_SOURCES) for each in usable) and "k" not in context.options.columns:
        _suggest_turbulence(usable, context)
    return usable


def _has_values(mapped: MappedTable) -> bool:
    return bool(mapped.columns.keys() - set(POSITIONS))


def _free(mapped: MappedTable) -> list[int]:
    """Return the columns of numbers that have no meaning yet."""
    return [index for index in mapped.unused if np.isfinite(mapped.table.values[:, index]).any()]


def _is_unwanted(mapped: MappedTable, context: Context) -> bool:
    """Whether it has only what the user leaves out, or fields such as the pressure."""
    table, declined = mapped.table, [name for name, keys in context.options.columns.items() if not keys]
    if _has_values(mapped) or not (free := _free(mapped)):
        return False
    is_other = all(_OTHER_FIELD.fullmatch(table.heading(index)) for index in free)
    return is_other or any(table.quantity(index) in declined for index in free)


def _is_whole(mapped: MappedTable, context: Context) -> bool:
    """Whether it has a station, a position across the wake, the velocity and the turbulence."""
    table = mapped.table
    names = (*table.titles, *table.sections[0].lines, table.sheet or "", stem(table.file))
    has_station = mapped.has("x") or context.options.stations or any(map(station_tokens, names))
    needed = (mapped.along, VELOCITY_SOURCES, TURBULENCE_SOURCES)
    return bool(has_station) and all(mapped.has(*own) for own in needed)


def _suggest_turbulence(tables: list[MappedTable], context: Context) -> None:
    """Warn of unread columns that may be the turbulence. Those that count the rows cannot be."""
    tables = [*tables, *(each for each in context.tables if each.table.spare)]
    names = [
        short_repr(name)
        for mapped, free in zip(tables, map(_free, tables), strict=True)
        for index, name in enumerate(mapped.table.names)
        if (index in free and not mapped.table.spare)
        or mapped.table.quantity(index) in TURBULENCE_SOURCES + _PARTS
        if qualified(name)[0] not in POSITIONS and "index" not in name
        if (np.diff(mapped.table.values[:, index]) == 1).sum() <= mapped.table.rows.size // 2
    ]
    if names:
        hint = f"If {listed(dict.fromkeys(names))} is the turbulence, fill it in or map it to its quantity."
        context.warn("velocity_only.columns", f"Only the velocity is read. {hint}")


def _lack(mapped: MappedTable, tables: list[MappedTable], context: Context) -> AmbiguousFileError:
    """Ask for what a table lacks: a position across the wake, or any quantity at its positions."""
    if mapped.lateral is None and mapped.has("z"):
        return along_z_question(mapped, context)
    if mapped.lateral is None:
        meaning = "the height" if context.options.vertical else "the position across the wake"
        return _which_column(mapped, meaning, mapped.along, context)
    if len(_free(mapped)) == 1:
        return _which_quantity(mapped, tables, context)
    # Files of other quantities may have the same headings.
    like = without_station(mapped.table.file)
    is_alone = all(without_station(other.table.file) == like for other in tables)
    scope = "" if is_alone else like.replace("\0", "*") + ":"
    return _which_column(mapped, "the velocity", VELOCITY_SOURCES, context, scope)


def _which_column(
    mapped: MappedTable, meaning: str, quantities: tuple[str, ...], context: Context, scope: str = ""
) -> AmbiguousFileError:
    table, quantity = mapped.table, quantities[0]
    scope = scope or (f"{mapped.key}:" if context.options.columns.get(quantity) else "")
    # The one coordinate of a sampled line may be called distance or x, and a height may be called y.
    # The velocity of a flow along y or z may be called V or W.
    along = [mapped.columns[name] for name in ("yx" if quantity in POSITIONS else "VW") if mapped.has(name)]
    choices = {}
    free = sorted(_free(mapped), key=lambda index: len(table.samples(index)) == 1)  # Uniform ones go last.
    answers = [(index, quantity) for index in [*free, *along]]
    if quantity == "U":
        answers += [(index, "deficit") for index in free if _may_be_deficit(table.values[:, index])]
    for index, meant in answers[:MOST_CHOICES]:
        key, name = mapped.column_key(index), table.names[index]
        label = f"{name if key == name else f'{name} (column {key})'} is {meant}"
        earlier = context.options.columns.get(meant, ())
        choices[label] = {"columns": {meant: [*earlier, scope + key] if earlier else scope + key}}
    cause = f"no column with numbers gives {meaning}"
    if not table.has_header:
        cause = f"it has no header, so nothing says which column is {meaning}"
    names = listed(map(short_repr, table.names), most=20)
    doubt = f"{table.label}: {cause}: map one of {names} to {' or '.join(quantities)}"
    return ask("columns", doubt, choices, columns=f"{quantity}=HEADING")


def _may_be_deficit(values: Array) -> bool:
    """Tell whether much of a column is near zero, as a deficit is outside the wake."""
    sizes = np.abs(values[np.isfinite(values)])
    return bool(np.percentile(sizes, 20) < 0.1 * sizes.max())


def _which_quantity(mapped: MappedTable, tables: list[MappedTable], context: Context) -> AmbiguousFileError:
    """Ask what a table's only column of values is. The answer covers similar tables at other stations."""
    only = {each: free[0] for each in tables if not _has_values(each) and len(free := _free(each)) == 1}
    sizes = {each: np.nanmedian(np.abs(each.table.values[:, index])) for each, index in only.items()}
    alike = [
        each
        for each, size in sizes.items()
        if without_station(each.table.file) == without_station(mapped.table.file)
        and sizes[mapped] / 3 <= size <= 3 * sizes[mapped]
    ]
    keys = [each.column_key(only[each]) for each in alike]
    if len(alike) < len(tables):
        keys = [f"{each.key}:{key}" for each, key in zip(alike, keys, strict=True)]
    named, keys = context.options.columns, list(dict.fromkeys(keys))
    choices = {f"The {QUANTITIES[q].label}": {"columns": {q: [*named.get(q, ()), *keys]}} for q in _PLOTTED}
    table, where = mapped.table, listed(each.key for each in alike)
    cause = "no name says" if table.has_header else "it has no header, and no name says"
    doubt = f"{table.label}: {cause} what {short_repr(table.names[only[mapped]])} is, in {where}"
    return ask("columns", doubt, choices, columns="NAME=HEADING")
