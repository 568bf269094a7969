"""The x/D of each profile: from the user, from a column, or from a name that leaves no doubt."""

import math
import re
import shlex
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from wakecore._wording import counted, listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.identify.blocks import BLOCK, Piece, pieces_called
from wakecore.reading.identify.columns import Labelled
from wakecore.reading.identify.names import Mention, Unsure, mentions, stem
from wakecore.reading.identify.validity import selected_rows
from wakecore.reading.options import Options
from wakecore.reading.quantities import SI_UNITS
from wakecore.reading.questions import AmbiguousFileError, Resolution

GIVEN = "given"
_LIKELY = (0.4, 30.0)  # D; where wakes are measured
_SEVERAL = 0.2  # D; more than a traverse misses its station by
_FAINT = 0.06  # U0; more than a rotor slows the flow a diameter ahead of it
_PLANE = 20  # stations
_FRACTION = re.compile(r"[_-](?:5|25|75)_?d?$", re.IGNORECASE)


class _Clue(NamedTuple):
    mention: Mention
    where: str


def place(pieces: list[Piece], options: Options, notes: list[str]) -> tuple[float, ...] | None:
    """Give each piece its x, or a question. Returns the stations at which to cut, if the user gave such."""
    given = options.stations
    if isinstance(given, tuple):
        return _in_turn(pieces, given)
    for name, x in (given or {}).items():
        for piece in pieces_called(pieces, name):
            piece.x, piece.origin = x, GIVEN
    _from_names(pieces, options, notes)
    for piece in pieces:
        if piece.origin == GIVEN and _has_several(piece):
            raise _own_stations_question(piece, piece.x or 0.0)
    if "x" not in options.rotor and "x" not in options.columns:
        _compare_with_names([p for p in pieces if p.x is None and "x" in p.labelled.columns], notes)
    return None


def _compare_with_names(pieces: list[Piece], notes: list[str]) -> None:
    """A line called x5D may have a column of x that counts from the inlet, or from a camera's corner."""
    apart: dict[float, tuple[Piece, float]] = {}
    for piece in pieces:
        table, scale = piece.labelled.table, piece.labelled.scale("x")
        names = (piece.title, table.sheet or "", stem(table.file))
        sure = [own for own in map(mentions, names) if own and own[0].unit == "d" and not own[0].unsure]
        if not sure or len(sure[0]) > 1:
            continue
        named = sure[0][0].values[0]
        x = table.values[piece.rows, piece.labelled.columns["x"]] * (scale.factor if scale else np.nan)
        low, high = np.fmin.reduce(x), np.fmax.reduce(x)
        if high - low < _SEVERAL < abs(low - named) and high < 200:
            apart[named] = piece, float(low)
    if not apart:
        return
    named, (piece, own) = next(iter(apart.items()))
    doubt = f"{piece.label} is named for x/D = {named:g}, but its column of x gives {own:.4g}"
    if len(apart) == 1:
        notes.append(Note(f"{doubt}, which is used.", "warning"))
        return
    replies = [
        Resolution("The names", {"columns": {"x": None}}),
        Resolution("The column, which counts from the rotor", {"rotor": {"x": 0}}),
    ]
    piece.question = AmbiguousFileError(f"{doubt}: which is right?", replies, ["rotor"], "--rotor x=VALUE")


def _in_turn(pieces: list[Piece], given: tuple[float, ...]) -> tuple[float, ...] | None:
    """One station for each file or sheet, or for each block; or where to cut tables that have their own."""
    if given and (several := [piece for piece in pieces if _has_several(piece)]):
        is_plane = np.unique(_raw_x(several[0])).size > _PLANE
        if all("x" in piece.labelled.columns for piece in pieces) and (len(given) > 1 or is_plane):
            return given
        raise _own_stations_question(several[0], given[0])
    sources = [list(own) for _, own in groupby(pieces, lambda piece: piece.labelled.table.origin)]
    kinds: dict[frozenset[str], list[Piece]] = {}
    for piece in pieces:
        kinds.setdefault(frozenset(piece.labelled.columns), []).append(piece)
    if len(given) == len(pieces):
        sources = [[piece] for piece in pieces]
    elif all(len(own) == len(given) for own in kinds.values()):  # Once for the velocity, and again for k.
        sources, given = [[piece] for own in kinds.values() for piece in own], given * len(kinds)
    elif len(given) != len(sources):
        labels = listed(piece.label for piece in pieces)
        raise InputError(f"give one station, an x/D, for each of {labels}: not {len(given)}")
    for own, x in zip(sources, given, strict=True):
        named = {mention.values: piece for piece in own for mention in mentions(piece.title)}
        columns = {round(float(np.fmax.reduce(_raw_x(p))), 1) for p in own if "x" in p.labelled.columns}
        if len(named) > 1 or (len(columns) > 1 and _has_several(_whole(own[0].labelled))):
            same = [piece.key for values, piece in named.items() if values[0] == x]
            replies = [Resolution("Keep the blocks' own stations", {"stations": None})]
            replies += [Resolution(f"Only {key}", {"select": {BLOCK: key}}) for key in same]
            label, size = own[0].labelled.table.label, counted(len(own), "block")
            raise AmbiguousFileError(f"{label} has {size} at different stations, but one is given", replies)
        for piece in own:
            piece.x, piece.origin = x, GIVEN
    return None


def _whole(labelled: Labelled) -> Piece:
    return Piece(labelled, (), slice(None))


def _raw_x(piece: Piece) -> np.ndarray:
    """Its x column, NaN in the rows that the user does not select."""
    labelled = piece.labelled
    is_selected = (
        selected_rows(labelled, np.ones(labelled.table.rows.size, bool), [])
        if labelled.options.select
        else True
    )
    return np.where(is_selected, labelled.table.values[:, labelled.columns["x"]], np.nan)[piece.rows]


def _has_several(piece: Piece) -> bool:
    """Whether its x column holds several profiles, and not one along a crooked line."""
    labelled = piece.labelled
    if "x" not in labelled.columns or labelled.lateral is None:
        return False
    scale = labelled.scale("x")
    x = _raw_x(piece)[np.argsort(labelled.table.values[piece.rows, labelled.columns[labelled.lateral]])]
    return bool((np.abs(np.diff(x[np.isfinite(x)])) * (scale.factor if scale else 1) > _SEVERAL).sum() > 2)


def _own_stations_question(piece: Piece, x: float) -> AmbiguousFileError:
    labelled = piece.labelled
    own, scale = np.unique(_raw_x(piece)), labelled.scale("x")
    heading = labelled.column_key(labelled.columns["x"])
    replies = [Resolution("Keep the file's own stations", {"stations": None})]
    replies += [
        Resolution(f"Only x/D = {x:g}", {"select": {heading: float(value)}})
        for value in own[
            np.isclose((own - labelled.options.rotor.get("x", 0)) * (scale.factor if scale else 1), x)
        ]
    ]
    values = listed(own[np.isfinite(own)].tolist())
    question = (
        f"{piece.label} has stations of its own ({short_repr(heading)} = {values}), and x/D = {x:g} is given"
    )
    return AmbiguousFileError(question, replies)


def _from_names(pieces: list[Piece], options: Options, notes: list[str]) -> None:
    unplaced = [piece for piece in pieces if "x" not in piece.labelled.columns]
    neighbours: dict[object, list[Piece]] = {}
    for piece in unplaced:
        neighbours.setdefault(piece.labelled.table.origin, []).append(piece)
    clues = {piece: list(_clues(piece, own)) for own in neighbours.values() for piece in own}
    siblings: dict[tuple[str, str], dict[tuple[float, ...], Mention]] = {}
    for mention, where in (clue for own in clues.values() for clue in own):
        siblings.setdefault((where, mention.rest), {})[mention.values] = mention
    clues = {piece: _plainest(own, siblings) for piece, own in clues.items()}
    _settle_signs(clues)
    has_long = any(each[0].mention.values[0] >= 55 for each in clues.values() if each)

    doubts: dict[Piece, tuple[list[float], _Clue]] = {}
    for piece, own in clues.items():
        if piece.x is not None:
            continue
        readings = [(x, clue) for clue in own for x in _readings(piece, clue.mention, has_long)]
        values = list({round(x, 2): x for x, _ in reversed(readings)}.values())[::-1]
        if len(values) == 1 and not (clue := readings[0][1]).mention.unsure:
            piece.x, piece.origin = values[0], f"from {short_repr(clue.mention.text)} in {clue.where}"
            if not clue.mention.unit:
                notes.append(
                    Note(
                        f"Assumed: {short_repr(clue.mention.text)}, with no unit, is x/D = {piece.x:.4g}.",
                        "warning",
                    )
                )
        elif values:
            doubts[piece] = values, readings[0][1]
        else:
            piece.question = _open_question(piece, own, options, len(clues))
    for piece in doubts:
        piece.question = _choice_question(piece, doubts, options.stations or {})


def _clues(piece: Piece, neighbours: list[Piece]) -> Iterator[_Clue]:
    """What its names say. Where a file's blocks or sheets name stations, its own name does not count."""
    table = piece.labelled.table
    titled = [other for other in neighbours[1:200] if any(map(mentions, other.lines))]
    own = [
        _Clue(m, "its title") for line in (piece if titled else neighbours[0]).lines for m in mentions(line)
    ]
    if titled:
        # The lines above the first block may describe the whole file.
        is_remark = mentions(titled[0].title) == mentions(neighbours[0].title)  # Such as "probe: 3D".
        later = {mention.rest for line in titled[0].lines if is_remark for mention in mentions(line)}
        yield from (c for c in own if c.mention in mentions(piece.title) or c.mention.rest in later)
        return
    yield from own
    yield from (_Clue(mention, "its title") for line in table.titles for mention in mentions(line))
    folder = table.file.rpartition("/")[0]
    names = {
        "the sheet's name": table.sheet or "",
        "the file's name": stem(table.file),
        "the folder's name": folder,
    }
    for where, name in names.items():
        yield from (_Clue(mention, where) for mention in mentions(name))
        if any(mention.rank > 1 for mention in mentions(name)):
            return


def _plainest(
    clues: list[_Clue], siblings: Mapping[tuple[str, str], Mapping[tuple[float, ...], Mention]]
) -> list[_Clue]:
    """The clues that count. A number that alone differs between like names is their station."""
    varying = []
    for mention, where in clues:
        others = siblings[where, mention.rest].values()
        if len(others) < 2 or mention.unsure is Unsure.LENGTH:
            continue
        if mention.unsure is Unsure.SPLIT and not all(_FRACTION.search(other.text) for other in others):
            mention = mention._replace(values=mention.values[1:], unsure=None)
        elif mention.unsure is Unsure.DIMENSION:
            mention = mention._replace(unsure=None, rank=3)
        varying.append(_Clue(mention, where))
    clues = varying or clues
    best = max((clue.mention.rank for clue in clues), default=0)
    # A remark such as "rotor at x = 2D" does not overrule the name wake_7D, though it does 3D.
    return [
        clue
        for clue in clues
        if clue.mention.rank == best
        or (clue.mention.rank == 3 and clue.where != "its title" and clue.mention.values[0] not in (2, 3))
    ]


def _settle_signs(clues: dict[Piece, list[_Clue]]) -> None:
    """x-2D is upstream if it shows no wake and the other names have no hyphen, and the reverse."""
    signed = {
        piece: own[0]
        for piece, own in clues.items()
        if len(own) == 1 and own[0].mention.unsure is Unsure.SIGN
    }
    is_style = len(signed) == sum(map(bool, clues.values()))
    wakes = {clue.mention.values[1] for piece, clue in signed.items() if _shows_wake(piece)}
    for piece, (mention, where) in signed.items():
        behind = mention.values[1]
        if is_style and (behind in wakes or (wakes and behind > max(wakes))):
            clues[piece] = [_Clue(mention._replace(values=(behind,), unsure=None), where)]
        elif not is_style and behind not in wakes:
            clues[piece] = [_Clue(mention._replace(values=(-behind,), unsure=None), where)]


def _shows_wake(piece: Piece) -> bool:
    columns, values = piece.labelled.columns, piece.labelled.table.values[piece.rows]
    if (index := columns.get("deficit", columns.get("U"))) is None:
        return False
    low, high = np.fmin.reduce(values[:, index]), np.fmax.reduce(values[:, index])
    return bool(high - low > _FAINT * (1 if "deficit" in columns else high))


def _readings(piece: Piece, mention: Mention, has_long: bool) -> list[float]:
    """Each x/D that a mention may stand for. One in metres has none without the diameter."""
    labelled, diameter = piece.labelled, piece.labelled.options.diameter
    scale = labelled.scale(labelled.lateral) if labelled.lateral else None
    rotor = labelled.options.rotor.get("x", 0.0) * (scale.factor if scale else 1)
    values = list(mention.values)
    if mention.unit in ("d", "r"):
        # 75D is more often 7.5 with its point left out.
        has_lost_point = has_long and mention.unit == "d" and re.search(r"\d5|\d\d0", mention.text)
        tenths = [x / 10 for x in values if has_lost_point and x > 10 and x % 5 == 0]
        return [x / (2 if mention.unit == "r" else 1) for x in (*tenths, *values) if abs(x) <= 200]
    if mention.unit:
        return [x * SI_UNITS[mention.unit][0] / diameter - rotor for x in values if diameter]
    factors = (
        [1 / diameter, *([scale.factor] if scale and scale.factor not in (0.5, 1) else [])]
        if diameter
        else []
    )
    converted = [x * factor - rotor for x in values for factor in factors]
    likely = [x for x in (*converted, *values) if _LIKELY[0] <= abs(x) <= _LIKELY[1]]
    return likely or [x for x in values if abs(x) <= 2 * _LIKELY[1]]


def _open_question(piece: Piece, clues: list[_Clue], options: Options, count: int) -> AmbiguousFileError:
    flag = f"--station {shlex.quote(piece.key + '=X')}"
    flag += ", or --station X for each in turn" if count > 1 else ""
    if clues and clues[0].mention.unit not in ("d", "r") and options.diameter is None:
        cause = f"{short_repr(clues[0].mention.text)} is not in diameters: give the diameter, or the x/D"
        flags = f"--diameter METRES, or {flag}"
        return AmbiguousFileError(f"{piece.label}: {cause}", needs=["diameter", "stations"], flags=flags)
    labels = [index for index, cells in piece.labelled.table.texts.items() if mentions(cells[0] or "")]
    return AmbiguousFileError(
        f"{piece.label}: no column gives the downstream distance, and no name does: give its x/D, "
        "map a column to x, or put it in the name, as in wake_5D.csv",
        [
            Resolution(f"{key} names it", {"columns": {"x": key}})
            for key in map(piece.labelled.column_key, labels)
        ],
        needs=["stations"],
        flags=flag,
    )


def _choice_question(
    piece: Piece, doubts: dict[Piece, tuple[list[float], _Clue]], given: Mapping[str, float]
) -> AmbiguousFileError:
    """One answer settles every name that is open in the same way."""
    values, (mention, where) = doubts[piece]
    alike = {
        other.key: own
        for other, (own, clue) in doubts.items()
        if (len(own), clue.mention.unsure, clue.mention.unit) == (len(values), mention.unsure, mention.unit)
    }
    replies = []
    for number in range(len(values)):
        stations = {key: float(f"{own[number]:.6g}") for key, own in alike.items() if key not in given}
        is_ahead = math.copysign(1, values[number]) < 0
        label = f"x/D = {listed(dict.fromkeys(stations.values()))}{', upstream' if is_ahead else ''}"
        replies.append(Resolution(label, {"stations": stations}))
    may = " or ".join(f"{value:.4g}" for value in values)
    doubt = "may not be a station: is" if len(values) == 1 else "leaves the station open: is"
    return AmbiguousFileError(
        f"{piece.label}: {short_repr(mention.text)} in {where} {doubt} it x/D = {may}?",
        replies,
        ["stations"],
        f"--station {shlex.quote(piece.key + '=X')}",
    )
