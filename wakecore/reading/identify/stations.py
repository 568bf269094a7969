"""The x/D of each block: from the user, from its column of x, or else from its names."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from wakecore._arrays import Array
from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.reading.context import Context
from wakecore.reading.headings import SI_UNITS
from wakecore.reading.identify.blocks import blocks_called
from wakecore.reading.mapped import GIVEN, DataBlock, distinct
from wakecore.reading.names import StationToken, Unsure, station_tokens, stem
from wakecore.reading.options import Options
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, Choices, ask

_APART = 0.2  # D; more than a traverse misses its station by
_PLANE = 20  # stations; fewer are a plane only if they are less than 1 D apart
_LIKELY = (0.4, 30.0)  # D; where wakes are measured
_FAINT = 0.06  # U0; more than a rotor slows the flow a diameter ahead of it
_FRACTION = re.compile(r"[_-](?:5|25|75)_?d?$", re.IGNORECASE)
_TITLE = "its title"


class _Clue(NamedTuple):
    """A station in one of a block's names, and which name that is, in words."""

    token: StationToken
    where: str


_Doubts = dict[DataBlock, tuple[list[float], _Clue | None]]  # The x/D that each may have, and their source.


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
    _from_names([block for block in context.blocks if not block.mapped.has("x")], context)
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
            raise ask("stations", f"{doubt}, but one is given", choices)
        for block in own:
            block.x, block.origin = x, GIVEN


def _selected_x(block: DataBlock, context: Context) -> Array:
    """Return a block's column of x, with NaN in the rows that the user does not select."""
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
    mapped, own, key = block.mapped, np.unique(_selected_x(block, context)), block.mapped.key_of("x")
    same = own[np.isclose((own - context.options.rotor.get("x", 0)) * (mapped.factor("x") or 1), x)]
    only = {f"Only x/D = {x:g}": {"select": {key: float(value)}} for value in same}
    values = listed(own[np.isfinite(own)].tolist())
    doubt = f"{block.label} has stations of its own ({short_repr(key)} = {values}), and x/D = {x:g} is given"
    return ask("stations", doubt, {"Keep the file's own stations": {"stations": None}, **only})


def _compare_with_names(blocks: list[DataBlock], context: Context) -> None:
    """Ask if columns of x contradict the blocks' names, as where they count from the inlet."""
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
        raise ask("stations", f"{first}: which is right?", choices, rotor="x=VALUE")


def _from_names(blocks: list[DataBlock], context: Context) -> None:
    """Give each block the station that its names leave no doubt about, and ask about the others."""
    neighbours: dict[object, list[DataBlock]] = {}
    for block in blocks:
        neighbours.setdefault(block.mapped.table.origin, []).append(block)
    clues = {block: list(_clues(block, own)) for own in neighbours.values() for block in own}
    siblings: dict[object, list[StationToken]] = {}
    for token, where in (clue for own in clues.values() for clue in own):
        siblings.setdefault((where, token.rest), []).append(token)
    clues = {block: _clearest(own, siblings) for block, own in clues.items()}
    _settle_signs(clues)
    has_long = any(own[0].token.values[0] >= 55 for own in clues.values() if own)

    doubts: _Doubts = {}
    for block in (block for block in blocks if block.x is None):
        found = [(x, c) for c in clues[block] for x in _readings(block, c.token, has_long, context.options)]
        values = list({round(x, 2): x for x, _ in reversed(found)}.values())[::-1]
        clue = found[0][1] if found else next(iter(clues[block]), None)
        if clue is None or len(values) != 1 or clue.token.unsure:
            doubts[block] = values, clue
            continue
        text = short_repr(clue.token.text)
        block.x, block.origin = values[0], f"from {text} in {clue.where}"
        if not clue.token.unit:
            context.warn("assumed.station", f"Assumed: {text}, with no unit, is x/D = {block.x:.4g}.")
    if doubts:
        raise _name_question(doubts, context.options)


def _clues(block: DataBlock, neighbours: list[DataBlock]) -> Iterator[_Clue]:
    """Yield the stations in a block's names. If a file's blocks name stations, its own name is ignored."""
    table = block.mapped.table
    titled = next((other for other in neighbours[1:200] if any(map(station_tokens, other.lines))), None)
    own = [token for line in (block if titled else neighbours[0]).lines for token in station_tokens(line)]
    if titled:
        # The lines above the first block may describe the whole file.
        is_remark = station_tokens(titled.title) == station_tokens(neighbours[0].title)  # As "probe: 3D".
        later = {token.rest for line in titled.lines if is_remark for token in station_tokens(line)}
        yield from (_Clue(t, _TITLE) for t in own if t in station_tokens(block.title) or t.rest in later)
        return
    yield from (_Clue(token, _TITLE) for token in own)
    yield from (_Clue(token, _TITLE) for line in table.titles for token in station_tokens(line))
    names = {"sheet": table.sheet or "", "file": stem(table.file), "folder": table.file.rpartition("/")[0]}
    for kind, name in names.items():
        yield from (_Clue(token, f"the {kind}'s name") for token in station_tokens(name))
        if any(token.rank > 1 for token in station_tokens(name)):
            return


def _clearest(clues: list[_Clue], siblings: dict[object, list[StationToken]]) -> list[_Clue]:
    """Return the clues that count. A number that alone differs between similar names is their station."""
    varying = []
    for token, where in clues:
        others = siblings[where, token.rest]
        if token.unsure is Unsure.LENGTH or all(other.values == token.values for other in others):
            continue
        if token.unsure is Unsure.SPLIT and not all(_FRACTION.search(other.text) for other in others):
            token = token._replace(values=token.values[1:], unsure=None)
        elif token.unsure is Unsure.DIMENSION:
            token = token._replace(unsure=None, rank=3)
        varying.append(_Clue(token, where))
    best = max((token.rank for token, _ in varying or clues), default=0)
    # A remark such as "rotor at x = 2D" does not overrule the name wake_7D, though it does 3D.
    return [
        _Clue(token, where)
        for token, where in varying or clues
        if token.rank == best or (token.rank == 3 and where != _TITLE and token.values[0] not in (2, 3))
    ]


def _settle_signs(clues: dict[DataBlock, list[_Clue]]) -> None:
    """Take x-2D as upstream if it shows no wake and the other names have no hyphen, and the reverse."""
    signed = {b: own[0] for b, own in clues.items() if len(own) == 1 and own[0].token.unsure is Unsure.SIGN}
    is_style = len(signed) == sum(map(bool, clues.values()))
    wakes = {clue.token.values[1] for block, clue in signed.items() if _shows_wake(block)}
    for block, (token, where) in signed.items():
        behind = token.values[1]
        if is_style and (behind in wakes or (wakes and behind > max(wakes))):
            clues[block] = [_Clue(token._replace(values=(behind,), unsure=None), where)]
        elif not is_style and behind not in wakes:
            clues[block] = [_Clue(token._replace(values=(-behind,), unsure=None), where)]


def _shows_wake(block: DataBlock) -> bool:
    name = "deficit" if block.mapped.has("deficit") else "U"
    values = block.mapped.raw(name)[block.rows] if block.mapped.has(name) else np.zeros(1)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    return bool(high - low > _FAINT * (1 if name == "deficit" else abs(high)))


def _readings(block: DataBlock, token: StationToken, has_long: bool, options: Options) -> list[float]:
    """Return each x/D that a token may stand for. One in metres has none without the diameter."""
    scale, diameter = block.mapped.scales.get(block.mapped.lateral or ""), options.diameter
    across = scale.factor / scale.stated if scale and scale.factor else 1  # The unit of y, in D.
    rotor, values = options.rotor.get("x", 0.0) * across, token.values
    if token.unit in ("d", "r"):
        # 75D is more often 7.5 with its point left out.
        has_lost_point = has_long and token.unit == "d" and re.search(r"\d5|\d\d0", token.text)
        tenths = [x / 10 for x in values if has_lost_point and x > 10 and x % 5 == 0]
        return [x / (2 if token.unit == "r" else 1) for x in (*tenths, *values) if abs(x) <= 200]
    if token.unit:
        return [x * SI_UNITS[token.unit][0] / diameter - rotor for x in values if diameter]
    factors = [1 / diameter, *({across} - {0.5, 1})] if diameter else []
    converted = [x * factor - rotor for x in values for factor in factors]
    likely = [x for x in (*converted, *values) if _LIKELY[0] <= abs(x) <= _LIKELY[1]]
    return likely or [x for x in values if abs(x) <= 2 * _LIKELY[1]]


def _name_question(doubts: _Doubts, options: Options) -> AmbiguousFileError:
    """Ask about the first open block. One answer settles every name that is open in the same way."""
    block, (values, clue) = next(iter(doubts.items()))
    own_station = f"{block.key}=X"
    if clue and not values and clue.token.unit not in ("d", "r") and options.diameter is None:
        cause = f"{short_repr(clue.token.text)} is not in diameters: give the diameter, or the x/D"
        return ask("stations", f"{block.label}: {cause}", {}, diameter="METRES", stations=own_station)
    if not (clue and values):
        mapped = block.mapped
        labels = [i for i, cells in mapped.table.texts.items() if station_tokens(cells[0] or "")]
        sizes = {i: len(distinct(mapped.table.values[block.rows, i])) for i in mapped.unused}
        labels += [i for i, size in sizes.items() if 1 < size <= mapped.table.rows.size / MIN_POINTS]
        doubt = (
            f"{block.label}: no column gives the downstream distance, and no name does: give its x/D (or "
            "that of each block in turn), map a column to x, or put it in the name, as in wake_5D.csv"
        )
        columns = {f"{key} gives x": {"columns": {"x": key}} for key in map(mapped.column_key, labels)}
        return ask("stations", doubt, columns, stations=own_station)
    token, choices = clue.token, {}
    alike = {
        other.key: own
        for other, (own, its) in doubts.items()
        if its and (len(own), its.token.unsure, its.token.unit) == (len(values), token.unsure, token.unit)
    }
    for number, value in enumerate(values):
        stations = {key: float(f"{own[number]:.6g}") for key, own in alike.items()}
        label = f"x/D = {listed(dict.fromkeys(stations.values()))}{', upstream' if value < 0 else ''}"
        choices[label] = {"stations": stations}
    cause = "may not be a station" if len(values) == 1 else "leaves the station open"
    doubt = f"{short_repr(token.text)} in {clue.where} {cause}: is it x/D = "
    doubt += " or ".join(f"{x:.4g}" for x in values) + "?"
    return ask("stations", f"{block.label}: {doubt}", choices, stations=own_station)
