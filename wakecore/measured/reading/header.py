"""Find the column names and units among the rows above the numbers."""

import re
from collections import Counter
from dataclasses import dataclass

from wakecore.errors import InputError
from wakecore.measured.reading.cells import Row, is_data
from wakecore.measured.reading.quantities import parse_unit, recognise


class NoTableError(InputError):
    """The rows hold no numbers: a fault in a text file, but only a page of notes in a workbook."""


@dataclass(frozen=True)
class Header:
    """`start` counts the rows before the data; `titles` are those that hold neither names nor units."""

    names: list[str]
    units: list[str]
    titles: list[Row]
    start: int


def find_header(rows: list[Row], *, spaced: bool) -> Header:
    """The header is the row of words that names most quantities, in a block that numbers follow."""
    numeric = [is_data(cells) for _, cells in rows]
    if not any(numeric):
        raise NoTableError("it holds no rows of numbers" if rows else "it is empty")
    widths = Counter(_width(cells) for (_, cells), data in zip(rows, numeric, strict=True) if data)
    width = widths.most_common(1)[0][0]

    def cells_of(index: int) -> list[str]:
        cells = [" ".join(cell.split()) for cell in rows[index][1]]
        return _rejoin_units(cells) if spaced and len(cells) > width else cells

    def start_after(index: int) -> int:
        return numeric.index(True, index)

    def merit(index: int) -> tuple[int, bool, int, int]:
        cells = cells_of(index)
        known = len({recognise(cell)[0] for cell in cells} - {None})
        fits = _width(cells) == width
        return known if known > 1 and (fits or not spaced) else 0, fits, -start_after(index), index

    last = len(numeric) - numeric[::-1].index(True)
    first_full = next(i for i, (_, cells) in enumerate(rows) if numeric[i] and _width(cells) == width)
    candidates = [
        index
        for index in range(last)
        if not numeric[index]
        and not _is_unit_row(cells_of(index))
        and (merit(index)[0] or (index < first_full and 2 * sum(map(bool, cells_of(index))) > width))
    ]
    if not candidates:
        return Header([f"column {n + 1}" for n in range(width)], [""] * width, rows[:first_full], first_full)
    index = max(candidates, key=merit)
    start = start_after(index)
    names = cells_of(index)[: _width(cells_of(index))]
    unit_row = next((i for i in range(index + 1, start) if _is_unit_row(cells_of(i))), None)
    units = [] if unit_row is None else cells_of(unit_row)
    if spaced and units and len(units) != len(names):
        raise InputError(
            f"row {rows[unit_row or 0][0]} has {len(units)} units for {len(names)} columns, and spaces "
            "cannot show which is missing: write - for none"
        )
    return Header(
        names=[name or f"column {n + 1}" for n, name in enumerate(names)],
        units=(units + [""] * len(names))[: len(names)],
        titles=[row for i, row in enumerate(rows[:start]) if i not in (index, unit_row)],
        start=start,
    )


def _width(cells: list[str]) -> int:
    return max((n + 1 for n, cell in enumerate(cells) if cell.strip()), default=0)


def _is_unit_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if parse_unit(cell) or re.fullmatch(r"[\[(].*[\])]", cell)]
    return 2 * len(units) >= len(filled) and not any(recognise(cell)[0] for cell in filled)


def _rejoin_units(words: list[str]) -> list[str]:
    """Undo the split between a name and its bracketed unit, as in 'U [m s-1]'."""
    cells: list[str] = []
    for word in words:
        last = cells[-1] if cells else ""
        unclosed = last.count("[") + last.count("(") > last.count("]") + last.count(")")
        if unclosed or (word[:1] in "[(" and last[-1:] not in "])"):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells
