"""Parse numbers as spreadsheets, instruments and people write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array

Row = tuple[int, list[str]]  # The row's number in its file, and its cells.
Column = tuple[Array, NDArray[np.object_] | None]  # The numbers and, if some cells are none, their text.

MISSING = frozenset(["", *"- -- --- . ? na n/a n.a. nan -nan null none #n/a #nv <na>".split()])  # noqa: SIM905
_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "\u200b": "", "\ufeff": ""})
_NUMBER = re.compile(r"([+-]?)(\d[\d.,]*|[.,]\d+)(?:[ed]([+-]?\d{1,3}))? ?(%?)", re.ASCII)
_DIGIT_GROUP_GAP = re.compile(r"(?<=\d)['’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", _DIGIT_GROUP_GAP.sub("", cell)).translate(_PLAIN_SIGNS)
    return text.strip().lstrip("='").strip('"').strip().lower()


def parse_number(cell: str, decimal: str) -> float | None:
    """Return the cell's value: NaN if it is empty or marked as missing, None if it is not one clear number.

    The file's other mark is read as a decimal mark too, unless it could be grouping thousands.
    """
    text = _tidy(cell)
    if text in MISSING:
        return math.nan
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    sign, digits, exponent, percent = match.groups()
    other = _OTHER_MARK[decimal]
    if other in digits:
        whole, mark, fraction = digits.partition(decimal)
        if not _GROUPED[other].fullmatch(whole):
            digits = digits.replace(other, decimal)
        elif mark:
            digits = whole.replace(other, "") + mark + fraction
        elif not exponent:
            return None
    try:
        value = float(f"{sign}{digits.replace(',', '.')}e{int(exponent or 0) - 2 * len(percent)}")
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def parse_column(cells: Sequence[str], decimal: str) -> Column:
    joined = "\n".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        with suppress(ValueError):  # Some cell needs the slower, more tolerant reading below.
            values = np.array(
                [cell or "nan" for cell in joined.replace(decimal, ".").split("\n")], dtype=float
            )
            if values.size == len(cells) and not np.isinf(values).any():
                return values, None
    parsed = {cell: parse_number(cell, decimal) for cell in set(cells)}
    words = {cell: cell.strip() for cell, value in parsed.items() if value is None}
    values = np.array([parsed[cell] for cell in cells], dtype=float)  # None becomes NaN.
    return values, np.array(list(map(words.get, cells)), dtype=object) if words else None


def number_column(values: Array) -> Column:
    """Make a column of numbers, in which an infinite one is a cell that holds no number."""
    if not (is_infinite := np.isinf(values)).any():
        return values, None
    texts = np.full(values.shape, None)
    texts[is_infinite] = "inf"
    return np.where(is_infinite, np.nan, values), texts


def as_text(value: object) -> str:
    """Write a value as a cell. A float is exact, and clear whichever decimal mark the other cells use."""
    return "" if value is None else f"{value:.17e}" if isinstance(value, float) else str(value)


def is_number(cell: str) -> bool:
    text = _tidy(cell)
    return bool(_NUMBER.fullmatch(text)) and not text.endswith(",")


def is_data(cells: Sequence[str]) -> bool:
    """Tell whether a row holds values rather than names: two numbers at least, and not mostly words."""
    numbers = sum(map(is_number, cells))
    words = sum(_tidy(cell) not in MISSING for cell in cells) - numbers
    return numbers >= 1 if not words else numbers >= 2 and 2 * numbers >= words


def decimal_mark(cells: Sequence[str]) -> str:
    """Return the mark that most numbers use, counting only those in which it cannot be grouping thousands."""
    if "," not in "".join(cells):
        return "."
    votes = {".": 0, ",": 0}
    for cell in cells:
        match = _NUMBER.fullmatch(_tidy(cell))
        marks = re.findall(r"[.,]", match[2]) if match else []
        if match and marks and not _GROUPED[marks[-1]].fullmatch(match[2]):
            votes[marks[-1]] += 1
    return "," if votes[","] > votes["."] else "."
