"""The x/D of each block: from the user, from its column of x, or else from its names."""

from itertools import groupby

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.reading.context import Context
from wakecore.reading.identify.blocks import blocks_called
from wakecore.reading.identify.named_stations import stations_from_names
from wakecore.reading.mapped import GIVEN, DataBlock
from wakecore.reading.names import station_tokens, stem
from wakecore.reading.questions import AmbiguousFileError, Choices, station_question

_APART = 0.2  # D; more than a traverse misses its station by
_PLANE = 20  # stations; fewer are a plane only if they are less than 1 D apart


def find_stations(blocks: list[DataBlock], context: Context) -> None:
    """Give an x to each block that has no column for it, or ask."""
    options = context.options
    if isinstance(options.stations, tuple):
        _in_turn(blocks, options.stations, context)
        return
    for name, x in (options.stations or {}).items():
        for block in blocks_called(blocks, name):
            block.x, block.origin = x, GIVEN
            if _has_several(block, context):
                raise _own_stations_question(block, x, context)
    stations_from_names([block for block in context.blocks if not block.mapped.has("x")], context)
    if "x" not in options.rotor and "x" not in options.columns:
        _compare_with_names([block for block in context.blocks if block.x is None], context)


def _in_turn(blocks: list[DataBlock], given: tuple[float, ...], context: Context) -> None:
    """Give one station to each block, or to each file or sheet. A plane keeps its own, and is cut later."""
    if given and (several := next((block for block in blocks if _has_several(block, context)), None)):
        steps = np.diff(np.unique(_selected_x(several, context))) * abs(several.mapped.factor("x") or 1)
        is_plane = steps.size >= _PLANE or np.nanmax(steps) < 0.99
        if not (all(block.mapped.has("x") for block in blocks) and (len(given) > 1 or is_plane)):
            raise _own_stations_question(several, given[0], context)
        return
    groups = [list(own) for _, own in groupby(blocks, lambda block: block.mapped.table.origin)]
    kinds: dict[frozenset[str], list[DataBlock]] = {}
    for block in blocks:
        kinds.setdefault(frozenset(block.mapped.columns), []).append(block)
    if len(given) == len(blocks):
        groups = [[block] for block in blocks]
    elif all(len(own) == len(given) for own in kinds.values()):  # Once for the velocity, and again for k.
        groups, given = [[block] for own in kinds.values() for block in own], given * len(kinds)
    elif len(given) != len(groups):
        labels = listed(block.label for block in blocks)
        raise InputError(f"give one station, an x/D, for each of {labels}: not {len(given)}")
    for own, x in zip(groups, given, strict=True):
        named = {token.values: block for block in own for token in station_tokens(block.title)}
        places = {np.fmax.reduce(_selected_x(b, context)).round(1) for b in own if b.mapped.has("x")}
        whole = DataBlock(own[0].mapped, (), slice(None))
        if len(named) > 1 or (len(places) > 1 and _has_several(whole, context)):
            only = {f"Only {b.key}": {"select": {"block": b.key}} for at, b in named.items() if at[0] == x}
            doubt = f"{whole.mapped.table.label} has {counted(len(own), 'block')} at different stations"
            choices: Choices = {"Keep the blocks' own stations": {"stations": None}, **only}
            raise station_question(f"{doubt}, but one is given", choices)
        for block in own:
            block.x, block.origin = x, GIVEN


def _selected_x(block: DataBlock, context: Context) -> Array:
    """Its column of x, with NaN in the rows that the user does not select."""
    x = block.mapped.raw("x")
    for index, key in block.mapped.selected.items():
        x = np.where(block.mapped.rows_with(index, context.options.select[key]), x, np.nan)
    return x[block.rows]


def _has_several(block: DataBlock, context: Context) -> bool:
    """Whether its column of x holds several profiles, and not one along a crooked line."""
    mapped = block.mapped
    if not mapped.has("x") or mapped.lateral is None:
        return False
    x = _selected_x(block, context)[np.argsort(mapped.raw(mapped.lateral)[block.rows])]
    return bool((np.abs(np.diff(x[np.isfinite(x)]) * (mapped.factor("x") or 1)) > _APART).sum() > 2)


def _own_stations_question(block: DataBlock, x: float, context: Context) -> AmbiguousFileError:
    mapped, own = block.mapped, np.unique(_selected_x(block, context))
    key = mapped.column_key(mapped.columns["x"])
    same = own[np.isclose((own - context.options.rotor.get("x", 0)) * (mapped.factor("x") or 1), x)]
    only = {f"Only x/D = {x:g}": {"select": {key: float(value)}} for value in same}
    values = listed(own[np.isfinite(own)].tolist())
    doubt = f"{block.label} has stations of its own ({short_repr(key)} = {values}), and x/D = {x:g} is given"
    return station_question(doubt, {"Keep the file's own stations": {"stations": None}, **only})


def _compare_with_names(blocks: list[DataBlock], context: Context) -> None:
    """A line called x5D may have a column of x that counts from the inlet, or from a camera's corner."""
    doubts = {}
    for block in blocks:
        table, factor = block.mapped.table, block.mapped.factor("x")
        tokens = map(station_tokens, (block.title, table.sheet or "", stem(table.file)))
        sure = next((own for own in tokens if own and own[0].unit == "d" and not own[0].unsure), ())
        if factor and len(sure) == 1:
            named, x = sure[0].values[0], block.mapped.raw("x")[block.rows] * factor
            low, high = np.fmin.reduce(x), np.fmax.reduce(x)
            if high - low < _APART < abs(low - named) and high < 200:
                doubts[named] = f"{block.label} is named for x/D = {named:g}, but its column gives {low:.4g}"
    first = next(iter(doubts.values()), "")
    if len(doubts) == 1:
        context.warn("station.name_differs", f"{first}, which is used.")
    elif doubts:
        choices: Choices = {
            "The names": {"columns": {"x": None}},
            "The column, which counts from the rotor": {"rotor": {"x": 0}},
        }
        raise station_question(f"{first}: which is right?", choices, rotor="x=VALUE")
