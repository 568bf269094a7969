"""Decode a text file and split it into rows, whatever its encoding and its delimiter."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from charset_normalizer import from_bytes

from wakecore.errors import InputError
from wakecore.reading.limits import SAMPLE_ROWS, check_counts
from wakecore.reading.parse.cells import Row, decimal_mark, is_number

SPACES = " "
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_HEADER_PREFIX = re.compile(r"^\s*(?:[#%!]+|//)[ ]*")
_ERROR_CELLS = ("#N/A", "#NV", "#DIV", "#VALUE", "#REF", "#NUM", "#NAME")
_MOST_CELLS = 20_000  # Spreadsheets pad rows with up to 16,384 empty cells.
_WORD = re.compile(r'"([^"]*)"|(\S+)')


@dataclass(eq=False)
class DataFile:
    """A file's name and bytes and, if it is text, the way in which it writes its rows."""

    name: str
    content: bytes

    @cached_property
    def head(self) -> str:
        """The first lines, by which a text format recognises its files."""
        return _decode(self.content[:20_000], _unicode_encoding(self.content))

    @cached_property
    def encoding(self) -> str:
        encoding = _unicode_encoding(self.content)
        try:
            self.content.decode(encoding)
        except UnicodeDecodeError:
            return _code_page(self.content) if encoding == "utf-8" else encoding
        return encoding

    @cached_property
    def lines(self) -> list[str]:
        text = _decode(self.content, self.encoding)
        if _CONTROL_CHARACTER.search(text, 0, 100_000):
            raise InputError("this is not a table: save it as text, xlsx, NetCDF or a MATLAB file")
        check_counts(rows=text.count("\n"))
        return text.split("\n")

    @cached_property
    def delimiter(self) -> str:
        """The delimiter that yields most numbers. Spaces must win clearly, since labels hold them too."""
        numbers = {each: sum(map(is_number, _cells(self._sample[-40:], each))) for each in DELIMITERS}
        return max(numbers, key=lambda each: numbers[each] * (0.7 if each == SPACES else 1))

    @cached_property
    def decimal(self) -> str:
        return decimal_mark(_cells(self._sample, self.delimiter))

    @cached_property
    def _sample(self) -> list[str]:
        """The first lines that have a digit and are not comments."""
        lines = (line[:10_000] for line in self.lines if not line.lstrip().startswith("#"))
        return list(islice((line for line in lines if any(map(str.isdigit, line[:200]))), SAMPLE_ROWS))

    def rows(self, start: int = 0, end: int | None = None) -> Iterator[Row]:
        """Yield the rows that are not empty, from a range of the lines."""
        return _split_rows(self.lines[start:end], self.delimiter, start + 1)


def _decode(content: bytes, encoding: str) -> str:
    text = content.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\x00\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(content: bytes) -> str:
    """Return the encoding that a byte-order mark or the many zero bytes of UTF-16 show, or else UTF-8."""
    head, unmarked = content[:4000], "utf-8"
    if 3 * head.count(0) > len(head):
        unmarked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return next((name for mark, name in _MARKED_ENCODINGS.items() if head.startswith(mark)), unmarked)


def _code_page(content: bytes) -> str:
    """Guess a legacy encoding. It affects only how names and units read, and never a digit."""
    names = b"\n".join(line for line in content[:100_000].splitlines() if not line.isascii())
    # A few symbols among ASCII are too little for statistics, and nearly always from Western Windows.
    if not re.search(rb"[\x80-\xff]{2}", names):
        return "cp1252"
    guess = from_bytes(names, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le", "utf_32"]).best()
    return guess.encoding if guess and "0,;\t".encode(guess.encoding) == b"0,;\t" else "cp1252"


def _cells(lines: list[str], delimiter: str) -> list[str]:
    try:
        return [cell for _, cells in _split_rows(lines, delimiter, 1) for cell in cells]
    except InputError:  # The quotation marks do not suit this delimiter.
        return [cell for line in lines for cell in line.split(delimiter)]


def _split_rows(lines: Iterable[str], delimiter: str, first: int) -> Iterator[Row]:
    numbered, separator = enumerate(lines, start=first), None if delimiter == SPACES else delimiter
    for number, line in numbered:
        prefix = line[:1] not in "-0123456789" and _HEADER_PREFIX.match(line)
        if prefix and not line.lstrip().upper().startswith(_ERROR_CELLS):
            # A comment loses its mark, since it may be the header. One with numbers stays a title.
            line = line[prefix.end() :]
            if any(map(is_number, line.split(separator))):
                line = '"# ' + line.replace('"', "") + '"'
        if '"' not in line:
            cells = line.split(separator, _MOST_CELLS)
        elif delimiter == SPACES:
            cells = [quoted or bare for quoted, bare in _WORD.findall(line)]
        else:
            cells = _quoted_cells(line, number, delimiter, numbered)
        if any(map(str.strip, cells)):
            yield number, cells


def _quoted_cells(line: str, number: int, delimiter: str, rest: Iterator[tuple[int, str]]) -> list[str]:
    """Split a row with quotation marks, which may run over a few lines."""
    open_quote = re.compile(rf'(?:^|{re.escape(delimiter)}) *"(?:[^"]|"")*\Z')
    for _ in range(10):
        if line.count('"') % 2 == 0 or not open_quote.search(line):
            try:
                return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"row {number} cannot be split into cells: {error}") from error
        line += " " + next(rest, (0, ""))[1]
    raise InputError(f"row {number} opens a quotation mark that is never closed")
