"""Find the column names and units among the rows above the numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from statistics import mode

from wakecore.errors import InputError
from wakecore.reading.headings import NORMALISED, parse_unit, recognise
from wakecore.reading.names import station_tokens
from wakecore.reading.parse.cells import Row, decimal_mark, is_data, is_number
from wakecore.reading.parse.table import unnamed
from wakecore.reading.profiles import MIN_POINTS
from wakecore.reading.quantities import POSITIONS

_PROSE = frozenset({"is", "are", "and", "the", "of", "over", "with", "by", "from", "for", "at", "vs", "="})
_CORNER = re.compile(r"\s*[\\|]\s*")
_DECIMAL = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?")
_NUMBERED_NAME = re.compile(r"#?\s*col(?:umn)?\.? ?(\d{1,3}) ?[:=] ?(.+)", re.IGNORECASE)


class NoTableError(InputError):
    """The rows hold no numbers. That is an error in a text file, but a workbook may have a sheet of notes."""


@dataclass(frozen=True)
class Header:
    """The names and units of a table's columns, and the way in which its rows are written."""

    names: list[str]
    units: list[str]
    spaced: bool  # Spaces separate the cells, so an empty cell does not show.
    decimal: str
    titles: Sequence[Row] = ()  # The rows above the numbers that hold neither names nor units.
    start: int = 0  # The number of rows above the numbers.
    banner: Sequence[list[str]] = ()  # The titles next to the names, which may head groups of columns.

    def is_repeat(self, cells: list[str]) -> bool:
        """Tell whether a row among the numbers repeats the names."""
        names = [cell.strip() for cell in cells]
        return names[0].startswith(self.names[0]) and _without_corner(names, []) == self.names

    def is_title(self, cells: list[str]) -> bool:
        """Tell whether a row of words among the numbers holds neither names nor units."""
        is_units = is_unit_row(cells) and not station_tokens(" ".join(cells))
        return not (is_units or self.is_repeat(cells) or _are_names(cells, len(self.names), self.spaced))

    def is_replaced_by(self, words: list[Row], values: list[str]) -> bool:
        """Tell whether the rows of words above a row of values give other names or units than these."""
        width = len(values) if self.spaced else filled_width(values)
        if not any(_are_names(cells, width, self.spaced) for _, cells in words[-5:]):
            return False
        other = find_header([*words[-5:], (0, ["0"] * width)], spaced=self.spaced)
        are_same = [name.lower() for name in other.names] == [name.lower() for name in self.names]
        return not are_same or (any(other.units) and other.units != self.units)


def find_header(rows: list[Row], *, spaced: bool) -> Header:
    """Find the header: of the rows of words above the numbers, the one that names most quantities."""
    numeric = _numeric(rows)
    if not any(numeric):
        raise NoTableError("it holds no rows of numbers" if rows else "it is empty")
    end = _end_of_first_table(rows, numeric, spaced)
    rows, numeric = rows[:end], numeric[:end]
    data = [cells for _, cells in compress(rows, numeric)]
    width, decimal = mode(map(filled_width, data)), decimal_mark([cell for cells in data for cell in cells])
    words = {i: _as_names(cells, width, spaced) for i, (_, cells) in enumerate(rows) if not numeric[i]}

    def known(index: int) -> int:
        count = len({recognise(cell).quantity for cell in words[index]} - {None})
        return count if count > 1 and (filled_width(words[index]) == width or not spaced) else 0

    def merit(index: int) -> tuple[int, bool, int, int, int]:
        """Prefer known names for all columns, the right width, known names, the first block, a later row."""
        size, start = filled_width(words[index]), numeric.index(True, index)
        return known(index) if size >= width else 0, size == width, known(index), -start, index

    last = len(numeric) - numeric[::-1].index(True)
    first_full = next(i for i, (_, cells) in enumerate(rows) if numeric[i] and filled_width(cells) == width)
    candidates = [
        index
        for index, cells in words.items()
        if index < last
        and not is_unit_row(cells)
        and not (spaced and _is_prose(cells))
        and (known(index) or (index < first_full and 2 * _filled(cells) > width))
    ]
    if (numbered := _numbered_names(rows[:first_full], width)) or not candidates:
        return Header(
            numbered or unnamed(width), [""] * width, spaced, decimal, rows[:first_full], first_full
        )
    index = max(candidates, key=merit)
    below = words.get(index + 1, [])
    is_fuller = width >= _filled(below) > _filled(words[index])
    if is_fuller and sum(bool(re.search(r"\d", cell)) for cell in below) > 1:
        index += 0 if is_unit_row(below) else 1  # The row above only heads groups of these columns.
    start = numeric.index(True, index)
    names = _without_corner(words[index][: filled_width(words[index])], words.get(index + 1, []))
    unit_row = next((i for i in range(index + 1, start) if is_unit_row(words[i])), None)
    units = [] if unit_row is None else words[unit_row]
    if spaced and units and len(units) != len(names):
        raise InputError(
            f"row {rows[unit_row or 0][0]} has {len(units)} units for {len(names)} columns, and spaces "
            "cannot show which is missing: write - for none"
        )
    titles = {i: row for i, row in enumerate(rows[:start]) if i not in (index, unit_row)}
    banner = [[cell.strip() for cell in cells] for i, (_, cells) in titles.items() if abs(i - index) <= 2]
    names = [name or number for name, number in zip(names, unnamed(len(names)), strict=True)]
    units = (units + [""] * len(names))[: len(names)]
    return Header(names, units, spaced, decimal, list(titles.values()), start, banner)


def _without_corner(names: list[str], below: list[str]) -> list[str]:
    """Name a matrix's columns if its corner has both axes: as 'y/D \\ x/D', or in two rows as in pandas."""
    corner = [*below[:1], names[0]] if filled_width(below) == 1 else _CORNER.split(names[0])
    if [recognise(label).quantity for label in corner] not in (["y", "x"], ["r", "x"]):
        return names
    unit = recognise(corner[1]).unit.replace(NORMALISED, "D")
    stations = (f"x={float(name):g}{unit}" if _DECIMAL.fullmatch(name) else name for name in names[1:])
    return [corner[0], *stations]


def _are_names(cells: list[str], width: int, spaced: bool) -> bool:
    """Tell whether a row is beyond doubt the header of a table of this width."""
    names = [name for name in _as_names(cells, width, spaced) if name]
    known = [quantity for name in names if (quantity := recognise(name).quantity)]
    fits = len(names) == width if spaced else len(names) >= width - 1
    return fits and len(set(known)) > 1 and 2 * len(known) >= len(names) and not _is_prose(names)


def is_unit_row(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    units = [cell for cell in filled if parse_unit(cell) or re.fullmatch(r"[\[(][^=]*[\])]", cell)]
    names = [c for c in filled if recognise(c).quantity and (len(filled) < 3 or not parse_unit(c))]
    return 2 * len(units) >= len(filled) and not names


def _numeric(rows: list[Row]) -> list[bool]:
    """Mark the rows that hold values. A row such as 'y/D, 3, 5, 7' above them holds stations instead."""
    numeric = [is_data(cells) for _, cells in rows]
    first = next((i for i, (_, cells) in enumerate(rows) if numeric[i] and is_number(cells[0])), 0)
    for index in range(first):
        corner = _CORNER.split(rows[index][1][0])[0]
        numeric[index] &= recognise(corner).quantity not in POSITIONS
    return numeric


def _end_of_first_table(rows: list[Row], numeric: list[bool], spaced: bool) -> int:
    """Return the index of a second header that follows a whole table, or else the number of rows."""
    headers = [
        index
        for index, (_, cells) in enumerate(rows)
        if not numeric[index]
        and True in numeric[index : index + 4]
        and _are_names(cells, filled_width(rows[numeric.index(True, index)][1]), spaced)
    ]
    return next((i for i in headers[1:] if sum(numeric[headers[0] : i]) >= MIN_POINTS), len(rows))


def filled_width(cells: list[str]) -> int:
    """Count the cells up to the last one that is not empty."""
    return max((n + 1 for n, cell in enumerate(cells) if cell.strip()), default=0)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _is_prose(words: list[str]) -> bool:
    return not _PROSE.isdisjoint(word.lower() for word in words)


def _as_names(cells: list[str], width: int, spaced: bool) -> list[str]:
    """Split a row of words into names. In a comment they often have another delimiter than the numbers."""
    cells = [" ".join(cell.split()) for cell in cells]
    if not spaced and (len(cells) > 1 or width == 1):
        return cells
    line = " ".join(cells)
    if line.lower().startswith(("columns:", "fields:")):
        line = line.partition(":")[2]
        cells = line.split()
    if len(listing := re.split(r"\s*[,;]\s*", line.strip(" ,;"))) == width > 1:
        return listing
    if spaced:
        return _rejoin_units(cells) if len(cells) > width else cells
    names = _rejoin_units(line.split())
    known = sum(recognise(name).quantity is not None for name in names)
    return names if len(names) == width and 2 * known > width and not _is_prose(names) else cells


def _numbered_names(rows: list[Row], width: int) -> list[str] | None:
    """Return names that are given a line each, as in 'column 2: y/D', with no header below them."""
    matches = [_NUMBERED_NAME.fullmatch(" ".join(" ".join(cells).split())) for _, cells in rows]
    names = {int(match[1]): match[2] for match in matches if match}
    return list(names.values()) if list(names) == list(range(1, width + 1)) and matches[-1] else None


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
