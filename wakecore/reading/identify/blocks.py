"""The files, sheets and blocks that each hold one profile or more, and the user's choice among them."""

from dataclasses import dataclass

import numpy as np

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.identify.columns import Labelled, matches, unique_names
from wakecore.reading.identify.names import mentions
from wakecore.reading.options import Options
from wakecore.reading.questions import AmbiguousFileError

BLOCK = "block"  # The key of `select` that chooses among them.


@dataclass(eq=False)
class Piece:
    """A table, or one block of it. `x` is its station [D], unless a column has that or `question` asks."""

    labelled: Labelled
    lines: tuple[str, ...]
    rows: slice
    key: str = ""
    label: str = ""
    x: float | None = None
    origin: str = ""
    question: AmbiguousFileError | None = None

    @property
    def title(self) -> str:
        """The line above it that names a station, or else the last."""
        return next((line for line in reversed(self.lines) if mentions(line)), "".join(self.lines[-1:]))

    def is_called(self, name: str) -> bool:
        return matches(name, (self.key, *self.lines)) or self.labelled.is_called(name)


def pieces_of(tables: list[Labelled]) -> list[Piece]:
    by_table = [_pieces(labelled) for labelled in tables]
    names = [
        [own[0].labelled.key]
        if len(own) == 1
        else [piece.title, f"{piece.labelled.key} {piece.title}".strip()]
        for own in by_table
        for piece in own
    ]
    pieces = [piece for own in by_table for piece in own]
    labels = [piece.labelled.table.label for piece in pieces]
    for piece, key, label in zip(pieces, unique_names(names), labels, strict=True):
        is_whole = key in (piece.labelled.table.file, piece.labelled.table.sheet) or len(pieces) == 1
        piece.key, piece.label = (
            key,
            label if is_whole else f"{label}, block {short_repr(piece.title or key)}",
        )
    return pieces


def _pieces(labelled: Labelled) -> list[Piece]:
    """Its sections, but for those that only carry on a profile after a remark."""
    table, pieces = labelled.table, list[Piece]()
    ends = [*(section.start for section in table.sections[1:]), table.rows.size]
    is_profile = labelled.lateral is not None and "x" not in labelled.columns
    low = high = np.nan
    for section, end in zip(table.sections, ends, strict=True):
        y = table.values[section.start : end, labelled.columns[labelled.lateral or ""] if is_profile else 0]
        first, last = np.fmin.reduce(y), np.fmax.reduce(y)
        if pieces and is_profile and (first > high or last < low) and not any(map(mentions, section.lines)):
            pieces[-1].rows = slice(pieces[-1].rows.start, end)
            low, high = min(low, first), max(high, last)
        else:
            pieces.append(Piece(labelled, section.lines, slice(section.start, end)))
            low, high = first, last
    return pieces


def selects_blocks(tables: list[Labelled], name: str) -> bool:
    """Whether a key of `select` means the blocks, and not a column that happens to be called so."""
    headings = {heading.lower() for labelled in tables for heading in labelled.table.names}
    return name.lower() in {BLOCK, "zone", "file"} - headings


def chosen_pieces(pieces: list[Piece], options: Options, notes: list[str]) -> list[Piece]:
    tables = list(dict.fromkeys(piece.labelled for piece in pieces))
    names = [str(v) for key, values in options.select.items() if selects_blocks(tables, key) for v in values]
    chosen = {piece for name in names for piece in pieces_called(pieces, name)} or set(pieces)
    if others := [piece.label for piece in pieces if piece not in chosen]:
        notes.append(Note(f"Left out, as not selected: {listed(others)}.", code="left_out"))
    return [piece for piece in pieces if piece in chosen]


def pieces_called(pieces: list[Piece], name: str) -> list[Piece]:
    found = [piece for piece in pieces if piece.key == name] or [p for p in pieces if p.is_called(name)]
    if not found:
        keys = listed((short_repr(piece.key) for piece in pieces), most=20)
        raise InputError(f"there is no file, sheet or block {short_repr(name)}, only {keys}")
    return found
