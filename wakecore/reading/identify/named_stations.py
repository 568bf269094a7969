"""The x/D that a block's title, or the name of its sheet, file or folder, gives it."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wakecore._wording import listed
from wakecore.errors import short_repr
from wakecore.reading.context import Context
from wakecore.reading.headings import SI_UNITS
from wakecore.reading.mapped import DataBlock, distinct
from wakecore.reading.names import StationToken, Unsure, station_tokens, stem
from wakecore.reading.options import Options
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.questions import AmbiguousFileError, station_question

_LIKELY = (0.4, 30.0)  # D; where wakes are measured
_FAINT = 0.06  # U0; more than a rotor slows the flow a diameter ahead of it
_FRACTION = re.compile(r"[_-](?:5|25|75)_?d?$", re.IGNORECASE)
_TITLE = "its title"


class _Clue(NamedTuple):
    token: StationToken
    where: str


def stations_from_names(blocks: list[DataBlock], context: Context) -> None:
    """Give each block the station that its names leave no doubt about, and ask about the others."""
    neighbours: dict[object, list[DataBlock]] = {}
    for block in blocks:
        neighbours.setdefault(block.mapped.table.origin, []).append(block)
    clues = {block: list(_clues(block, own)) for own in neighbours.values() for block in own}
    siblings: dict[tuple[str, str], dict[tuple[float, ...], StationToken]] = {}
    for token, where in (clue for own in clues.values() for clue in own):
        siblings.setdefault((where, token.rest), {})[token.values] = token
    clues = {block: _clearest(own, siblings) for block, own in clues.items()}
    _settle_signs(clues)
    has_long = any(own[0].token.values[0] >= 55 for own in clues.values() if own)

    doubts: dict[DataBlock, tuple[list[float], _Clue | None]] = {}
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
        raise _question(doubts, context.options)


def _clues(block: DataBlock, neighbours: list[DataBlock]) -> Iterator[_Clue]:
    """What its names say. Where a file's blocks or sheets name stations, its own name does not count."""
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


def _clearest(
    clues: list[_Clue], siblings: Mapping[tuple[str, str], Mapping[tuple[float, ...], StationToken]]
) -> list[_Clue]:
    """The clues that count. A number that alone differs between similar names is their station."""
    varying = []
    for token, where in clues:
        others = siblings[where, token.rest].values()
        if len(others) < 2 or token.unsure is Unsure.LENGTH:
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
    """x-2D is upstream if it shows no wake and the other names have no hyphen, and the reverse."""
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
    """Each x/D that a token may stand for. One in metres has none without the diameter."""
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


def _question(
    doubts: dict[DataBlock, tuple[list[float], _Clue | None]], options: Options
) -> AmbiguousFileError:
    """Ask about the first open block. One answer settles every name that is open in the same way."""
    block, (values, clue) = next(iter(doubts.items()))
    if clue and not values and clue.token.unit not in ("d", "r") and options.diameter is None:
        cause = f"{short_repr(clue.token.text)} is not in diameters: give the diameter, or the x/D"
        return station_question(f"{block.label}: {cause}", {}, block.key, diameter="METRES")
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
        return station_question(doubt, columns, block.key)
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
    return station_question(f"{block.label}: {doubt}", choices, block.key)
