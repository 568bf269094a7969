"""A file's text and its rows, whatever the encoding and the delimiter."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from charset_normalizer import from_bytes

from wakecore.errors import InputError
from wakecore.reading.limits import MAX_ROWS, SAMPLE_ROWS
from wakecore.reading.parse.cells import Row, is_number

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
_HEADER_PREFIX = re.compile(r"^\s*(?:[#%!]+|//)[ ]*", re.IGNORECASE)
_MOST_CELLS = 20_000  # Spreadsheets pad rows with up to 16,384 empty cells.
_WORD = re.compile(r'"([^"]*)"|(\S+)')


@dataclass(eq=False)
class DataFile:
    """A file as a format sees it."""

    name: str
    content: bytes

    @cached_property
    def head(self) -> str:
        """The first lines, by which a text format knows its own."""
        return _plain_lines(_decode(self.content[:20_000])[0])

    def lines(self) -> tuple[list[str], str]:
        """The lines, and the name of their encoding."""
        text, encoding = _decode(self.content)
        text = _plain_lines(text)
        if _CONTROL_CHARACTER.search(text, 0, 100_000):
            raise InputError("this is not a table: save it as text, xlsx, NetCDF or a MATLAB file")
        if text.count("\n") > MAX_ROWS:
            raise InputError(f"it has more than {MAX_ROWS:,} rows")
        return text.split("\n"), encoding.upper()


def _plain_lines(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKED_ENCODINGS.items() if content.startswith(mark)), "utf-8")
    head = content[:4000]
    if encoding == "utf-8" and 3 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding), encoding
    except UnicodeDecodeError:
        if encoding == "utf-8":
            encoding = _code_page(content)
        return content.decode(encoding, errors="replace"), encoding


def _code_page(content: bytes) -> str:
    """The likeliest legacy encoding. It decides how names and units read, never a digit."""
    names = b"\n".join(line for line in content[:100_000].splitlines() if not line.isascii())
    # A few symbols among ASCII are too little for statistics, and nearly always from Western Windows.
    if not re.search(rb"[\x80-\xff]{2}", names):
        return "cp1252"
    guess = from_bytes(names, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le", "utf_32"]).best()
    return guess.encoding if guess and "0,;\t".encode(guess.encoding) == b"0,;\t" else "cp1252"


def _has_number(line: str) -> bool:
    return not line.lstrip().startswith("#") and any(character.isdigit() for character in line[:200])


def find_delimiter(every_line: Iterable[str]) -> str:
    """The delimiter that yields most numbers. Spaces must win clearly, since labels hold them too."""
    lines = [line[:10_000] for line in islice(filter(_has_number, every_line), SAMPLE_ROWS)][-40:]

    def numbers(delimiter: str) -> float:
        try:
            count = sum(is_number(cell) for _, cells in split_rows(lines, delimiter) for cell in cells)
        except InputError:
            count = sum(is_number(cell) for line in lines for cell in line.split(delimiter))
        return 0.7 * count if delimiter == SPACES else count

    return max(DELIMITERS, key=numbers)


def split_rows(lines: Iterable[str], delimiter: str, first: int = 1) -> Iterator[Row]:
    """The rows that are not empty, numbered from `first`."""
    numbered = enumerate(lines, start=first)
    for number, line in numbered:
        if line[:1] not in "-0123456789" and (prefix := _HEADER_PREFIX.match(line)):
            line = _as_comment_or_header(line, prefix.end(), delimiter)
        if '"' not in line:
            cells = line.split(None if delimiter == SPACES else delimiter, _MOST_CELLS)
        elif delimiter == SPACES:
            cells = [quoted or bare for quoted, bare in _WORD.findall(line)]
        else:
            cells = _quoted_cells(line, number, delimiter, numbered)
        if any(map(str.strip, cells)):
            yield number, cells


def _as_comment_or_header(line: str, start: int, delimiter: str) -> str:
    """A commented line without its mark, since it may be the header; commented-out numbers stay text."""
    rest = line[start:]
    cells = rest.split(None if delimiter == SPACES else delimiter)
    if line.lstrip().upper().startswith(("#N/A", "#NV", "#DIV", "#VALUE", "#REF", "#NUM", "#NAME")):
        return line
    return '"# ' + rest.replace('"', "") + '"' if any(map(is_number, cells)) else rest


def _quoted_cells(line: str, number: int, delimiter: str, rest: Iterator[tuple[int, str]]) -> list[str]:
    """The cells of a row with quotes, which may run over a few lines."""
    open_quote = re.compile(rf'(?:^|{re.escape(delimiter)}) *"(?:[^"]|"")*\Z')
    for _ in range(10):
        if line.count('"') % 2 == 0 or not open_quote.search(line):
            try:
                return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"row {number} cannot be split into cells: {error}") from error
        line += " " + next(rest, (0, ""))[1]
    raise InputError(f"row {number} opens a quotation mark that is never closed")
