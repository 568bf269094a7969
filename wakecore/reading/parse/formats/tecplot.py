"""Tecplot's ASCII format, in POINT or BLOCK packing. Insight and DaVis write PIV vectors in it too."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.headings import recognise
from wakecore.reading.limits import MAX_BLOCKS, check_arrays, check_shape
from wakecore.reading.parse.body import Body, parse_column, text_tables
from wakecore.reading.parse.cells import decimal_mark, is_number
from wakecore.reading.parse.header import Header, is_unit_row
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import SPACES, DataFile, find_delimiter, split_rows

SUFFIXES = (".dat", ".tec", ".plt", ".vec", ".v3d")

_VARIABLES = re.compile(
    r'^(?:[ \t]*|#[ \t#]*(?=[^\n]*"))(?:title\s*=\s*"[^"\n]*"[\s,]*)?"?variables\s*=', re.I | re.M
)
_RECORD = re.compile(
    r'"[^"]*"|\b(title(?=\s*=)|variables(?=\s*=)|filetype|zone(?![^\s,;])|(?:dataset|var)auxdata|text(?=\s+\w+\s*=)'
    r"|geometry|customlabels)",
    re.IGNORECASE,
)
_SETTING = re.compile(r'(\w+)\s*=\s*("[^"]*"|\([^)]*\)|[^\s,;]+)')
_NAME = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'(?![^\s,])|([^\s,;"]+(?: ?\[[^\]]*\]| ?\([^)]*\))?))""")
_STARTS_WITH_VALUE = re.compile(r"""[\s,;"']*(?:[-+−]?[.,]?\d|[-+]?nan\b)""", re.IGNORECASE)
_FIRST_CELL = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^\s,;]*))""")
_LINES_AT_ONCE = 2_000
_CONNECTIVITY = -1  # The key, among a zone's columns, of the numbers that follow its variables.


@dataclass
class _Zone:
    """The settings of a ZONE record, and the range of lines that holds its numbers."""

    settings: dict[str, str] = field(default_factory=dict)
    start: int = 0
    end: int = 0

    def count(self, *keys: str) -> int | None:
        text = next((self.settings[key] for key in keys if key in self.settings), None)
        if text is not None and not re.fullmatch(r"\d{1,12}", text, re.ASCII):
            raise InputError(f"a zone has {keys[0].upper()} = {short_repr(text)}, which is no count")
        return None if text is None else int(text)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of nodes along each axis, with I last. It is empty if the zone does not say."""
        if (nodes := self.count("n", "nodes")) is not None:
            return (nodes,)
        return tuple(size for key in "kji" if (size := self.count(key)) is not None)

    @property
    def lines(self) -> list[str]:
        """The zone's title, with its time and any auxiliary datum that gives x."""
        words = [self.settings.get("t", "")]
        words += [f"{key}={value}" for key, value in self.settings.items() if recognise(key).quantity == "x"]
        if self.settings.get("solutiontime", "0") != "0":
            words.append(f"time {self.settings['solutiontime']}")
        return [line] if (line := " ".join(words).strip()) else []

    @property
    def connectivity_size(self) -> int:
        """The most numbers that can follow the variables, to list the nodes of the elements or faces."""
        if faces := self.count("faces"):
            face_nodes = self.count("totalnumfacenodes") or 2 * faces
            return 3 * faces + face_nodes + 3 * (self.count("totalnumboundaryconnections") or 0)
        return 8 * (self.count("e", "elements") or 0) + 6 * (self.count("faceneighborconnections") or 0)

    def variables(self, key: str, value: str = "") -> dict[int, str]:
        """The variables that a setting such as ([1-3,5]=CELLCENTERED) lists, each with its value."""
        found: dict[int, str] = {}
        setting = re.sub(r"(?<=[(,])\s*(\d+)(?=\s*=)", r"[\1]", self.settings.get(key, ""))
        for ranges, given in re.findall(r"\[([\d\s,-]*)\](?:\s*=\s*(\w+))?", setting):
            for low, high in re.findall(r"(\d{1,3})(?:\s*-\s*(\d{1,3}))?", ranges):
                found |= dict.fromkeys(range(int(low) - 1, int(high or low)), given.lower())
        if not found:  # The older form has a word for each variable.
            found = dict(enumerate(re.findall(r"nodal|cellcentered", self.settings.get(key, "").lower())))
        return {index: given for index, given in found.items() if given.startswith(value)}


def claims(file: DataFile) -> bool:
    return file.content.startswith((b"#!TDV", b"#!SZPLT")) or bool(_VARIABLES.search(file.head))


def tables(file: DataFile) -> list[Table]:
    if file.content.startswith((b"#!TDV", b"#!SZPLT")):
        raise InputError("this is a binary Tecplot file: write it as ASCII")
    lines, _ = file.lines()
    titles, names, zones = _records(lines)
    if not names or not zones:
        raise InputError("it holds no rows of numbers" if names else "VARIABLES names no columns")
    check_shape(0, len(names))
    delimiter = find_delimiter(filter(_STARTS_WITH_VALUE.match, lines))
    first = next(split_rows(lines[zones[0].start : zones[0].start + 1], delimiter), (0, []))[1]
    if len(first) > len(names) and not any(zone.settings for zone in zones):
        return text_tables(file)  # The word was only part of a title.
    above = next(split_rows(lines[: zones[0].start][-1:], delimiter), (0, [""]))[1]
    units = above if len(above) == len(names) and is_unit_row(above) else [""] * len(names)
    body = Body(Header(names, units), spaced=delimiter == SPACES)
    earlier: list[dict[int, Array]] = []
    notes: list[Note] = []
    for zone in zones:
        body.open_section(zone.lines)
        start, size = body.size, math.prod(zone.shape)
        if zone.shape and not _has_a_row_per_point(zone, lines, len(names), delimiter):
            check_shape(start + size, len(names))
            earlier.append(_columns(zone, lines, len(names), delimiter, earlier))
            values = _rows_of(zone, earlier[-1])
            body.add_values(values, np.arange(start, start + len(values)) + 1)
            continue
        if body.add(split_rows(lines[zone.start : zone.end], delimiter, zone.start + 1)):
            raise InputError(f"the zone that starts in row {zone.start + 1} holds another header")
        earlier.append(dict(enumerate(body.values_from(start).T)))
        if zone.shape and body.size - start != size:
            text = f"A zone declares {size:,} points, and has {body.size - start:,}."
            notes.append(Note(text, "warning", "tecplot.point_count"))
    return [body.table(file.name, "Tecplot text", titles=tuple(titles), notes=notes)]


def _records(lines: list[str]) -> tuple[list[str], list[str], list[_Zone]]:
    """The titles, the variables, and the zones with the lines of their numbers."""
    titles: list[str] = []
    names: list[str] = []
    zones: list[_Zone] = []
    for text, start, end in _headers(lines):
        if not zones:
            titles += [line.strip("# ") for line in text if not _RECORD.match(line.strip("# "))]
        header = "\n".join(line for line in text if not line.startswith("#") or _VARIABLES.match(line))
        keywords = [match for match in _RECORD.finditer(header) if match[1]]
        kind = ""
        for match, stop in zip(keywords, [*(m.start() for m in keywords[1:]), len(header)], strict=False):
            kind, rest = match[1].lower(), header[match.end() : stop].lstrip(" \t=")
            if kind == "title":
                titles.append(rest.strip('" \t\n,'))
            elif kind == "variables":
                if names and names != _names(rest):
                    raise InputError("it has a second list of VARIABLES: give each its own file")
                names = _names(rest)
            elif kind == "zone":
                settings = {key.lower(): value.strip('"') for key, value in _SETTING.findall(rest)}
                zones.append(_Zone(settings, start, start))
        if kind in ("geometry", "text") or not names or start == end:
            continue
        if not zones or any(m[1].lower() == "variables" for m in keywords[-1:]):
            zones.append(_Zone({}, start, start))
        zones[-1].end = end  # Comments among the numbers stay inside the zone.
        if len(zones) > MAX_BLOCKS:
            raise InputError(f"it has more than {MAX_BLOCKS:,} zones")
    return titles, names, zones


def _headers(lines: list[str]) -> Iterator[tuple[list[str], int, int]]:
    """Each run of lines without values, and the start and end of the values after it."""
    filled = [at for at, line in enumerate(lines) if line and not line.isspace()]
    is_value = np.array([_STARTS_WITH_VALUE.match(lines[at]) is not None for at in filled])
    variables = (n for n, at in enumerate(filled) if not is_value[n] and _VARIABLES.match(lines[at]))
    for n in range(next(variables, len(filled)), len(filled)):
        if is_value[n] and not _starts_with_name(lines[filled[n]]):
            break
        is_value[n] = False
    edges = [0, *(np.flatnonzero(np.diff(is_value)) + 1), len(filled)]
    filled.append(len(lines))
    for (first, last), following in zip(pairwise(edges), [*edges[2:], len(filled) - 1], strict=True):
        if not is_value[first]:
            yield [lines[at][:20_000].strip() for at in filled[first:last]], filled[last], filled[following]


def _starts_with_name(line: str) -> bool:
    """Whether a line that starts with a digit holds a variable's name, such as "1-U/U0", and no value."""
    cell = "".join(next(iter(_FIRST_CELL.findall(line[:200])), ()))
    words = re.split(r"[\s,;|*]+", cell.lower())
    return any(re.search(r"[^\W\d]", word) and "nan" not in word and not is_number(word) for word in words)


def _names(text: str) -> list[str]:
    """The variables, which run on to the next line after a comma, in quotes, or one to a line."""
    first, *more = text.strip().split("\n")
    for line in more:
        is_listed = (
            len(line.split()) == 1
            and not re.search('[",;]', first + line)
            and " " not in text.strip().partition("\n")[0]
        )
        if not (
            line.startswith('"') or is_listed or (first.endswith(",") and not line.startswith(("[", "(")))
        ):
            break
        first += " " + line
    if '"' not in first and re.search(r"[,;]", first.strip(",; ")):
        return [name.strip() for name in re.split(r"[,;]", first.strip(",; "))]
    return [" ".join("".join(groups).split()) for groups in _NAME.findall(first)]


def _is_block(zone: _Zone, lines: list[str], width: int, delimiter: str) -> bool:
    """Whether the zone lists one variable after another (BLOCK), and not one point after another.

    Tecplot's versions differ in their default. So where the zone does not say, the numbers decide: in a
    block, each is close to the next.
    """
    if packing := zone.settings.get("datapacking", zone.settings.get("f", "")).lower():
        return "block" in packing
    text = " ".join(lines[zone.start : min(zone.end, zone.start + _LINES_AT_ONCE)])[:100_000]
    words = _words(text, delimiter)[:-1]
    values = np.nan_to_num(parse_column(words, decimal_mark(words[:200]))[0]).clip(-1e9, 1e9)
    if "varlocation" in zone.settings or "*" in text or values.size <= width:
        return True
    return bool(np.abs(np.diff(values)).mean() <= np.abs(values[width:] - values[:-width]).mean() * 0.7)


def _words(text: str, delimiter: str) -> list[str]:
    return re.sub(r"[,;](?=\s|$)", " ", text.replace(delimiter, " ")).split()


def _has_a_row_per_point(zone: _Zone, lines: list[str], width: int, delimiter: str) -> bool:
    if zone.settings.keys() & {"varsharelist", "passivevarlist", "n", "nodes"}:
        return False
    own = lines[zone.start : zone.end]
    size = len(next(split_rows(own, delimiter), (0, []))[1])
    is_flat = size < width or (size >= 2 * width and 2 * len(own) <= math.prod(zone.shape) + 4)
    return not (is_flat or any("*" in line for line in own) or _is_block(zone, lines, width, delimiter))


def _columns(
    zone: _Zone, lines: list[str], width: int, delimiter: str, earlier: list[dict[int, Array]]
) -> dict[int, Array]:
    """Read each variable's values, by its index, and the connectivity that follows them."""
    nodes, elements = math.prod(zone.shape), zone.count("e", "elements")
    cells = elements or math.prod(max(size - 1, 1) for size in zone.shape)
    centred = zone.variables("varlocation", "cell")
    columns: dict[int, Array] = {
        index: np.full(nodes, np.nan) for index in zone.variables("passivevarlist") if index < width
    }
    for index, source in zone.variables("varsharelist").items():
        number = int(source) if source.isdecimal() else len(earlier)
        if not 0 < number <= len(earlier) or index not in earlier[number - 1]:
            raise InputError(f"a zone shares variable {index + 1} with zone {number}, which does not have it")
        columns[index] = earlier[number - 1][index]
    sizes = {index: cells if index in centred else nodes for index in range(width) if index not in columns}
    total = sum(sizes.values())
    check_shape(max(nodes, cells), width)
    check_arrays(0, zone.connectivity_size)
    values = _values(lines, zone, delimiter, total + zone.connectivity_size)
    if values.size < total or (values.size > total and not zone.connectivity_size):
        place = f"the zone that starts in row {zone.start + 1}"
        raise InputError(f"{place} has {values.size:,} values, where its header calls for {total:,}")
    if not centred and not _is_block(zone, lines, width, delimiter):
        columns |= zip(sizes, values[:total].reshape(nodes, len(sizes)).T, strict=True)
    else:
        columns |= zip(sizes, np.split(values[:total], np.cumsum(list(sizes.values()))[:-1]), strict=False)
    columns[_CONNECTIVITY] = values[total:]
    if 0 < (shared := zone.count("connectivitysharezone") or 0) <= len(earlier):
        columns[_CONNECTIVITY] = earlier[shared - 1].get(_CONNECTIVITY, np.empty(0))
    if any(columns[index].size != (cells if index in centred else nodes) for index in range(width)):
        raise InputError("a zone shares a variable with a zone of another size")
    return columns


def _values(lines: list[str], zone: _Zone, delimiter: str, most: int) -> Array:
    """A zone's numbers in one run, with 3*0.5 written out. It stops soon after it has more than `most`."""
    chunks, size, decimal = [np.empty(0)], 0, None
    for start in range(zone.start, zone.end, _LINES_AT_ONCE):
        own = lines[start : min(start + _LINES_AT_ONCE, zone.end)]
        text = " ".join(line for line in own if not line.lstrip().startswith("#"))
        words = _words(text, delimiter)
        counts = [1] * len(words)
        if "*" in text:
            matches = [re.fullmatch(r"([0-9]{1,9})\*(.+)", word) for word in words]
            counts = [int(match[1]) if match else 1 for match in matches]
            words = [match[2] if match else word for match, word in zip(matches, words, strict=True)]
        if (size := size + sum(counts)) > most:
            raise InputError(f"the zone that starts in row {zone.start + 1} has more values than it declares")
        decimal = decimal or decimal_mark(words[:2_000])
        values, texts = parse_column(words, decimal)
        if texts is not None:
            word = next(filter(None, texts))
            row = start + 1 + next(at for at, line in enumerate(own) if word in line)
            raise InputError(
                f"row {row}: {short_repr(word)} is not {'one clear' if is_number(word) else 'a'} number"
            )
        chunks.append(np.repeat(values, counts))
    return np.concatenate(chunks)


def _rows_of(zone: _Zone, columns: dict[int, Array]) -> Array:
    """Make a row for each node or, if some variables belong to the cells, for each cell's centre."""
    centred = zone.variables("varlocation", "cell")
    variables = {index: columns[index] for index in sorted(columns.keys() - {_CONNECTIVITY})}
    nodal = [index for index in variables if index not in centred]
    if centred and zone.count("e", "elements"):
        elements, nodes = _element_nodes(zone, columns[_CONNECTIVITY])
        corners = np.bincount(elements)
        variables |= {index: np.bincount(elements, variables[index][nodes]) / corners for index in nodal}
    elif centred:
        variables |= {index: _cell_means(variables[index].reshape(zone.shape)) for index in nodal}
    return np.column_stack(list(variables.values()))


def _cell_means(values: Array) -> Array:
    """Average the values at the nodes of an ordered zone over the corners of each cell."""
    for axis, size in enumerate(values.shape):
        if size > 1:
            values = (values.take(range(size - 1), axis) + values.take(range(1, size), axis)) / 2
    return values.ravel()


def _element_nodes(zone: _Zone, connectivity: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pair each element with each of its nodes, as two arrays of indices from 0."""
    unreadable = InputError("its cells have no list of nodes that can be read: write the values at the nodes")
    count, node_count = zone.count("e", "elements") or 0, math.prod(zone.shape)
    numbers = np.nan_to_num(connectivity).clip(-1, 2**31).astype(np.intp)
    if faces := zone.count("faces"):
        # The number of nodes of each face (a polygon's have two), those nodes, and the elements on each side.
        sizes = np.full(faces, 2)
        if "polyhedron" in zone.settings.get("zonetype", "").lower():
            sizes, numbers = numbers[:faces], numbers[faces:]
        if (sizes < 0).any() or numbers.size < (total := sizes.sum()) + 2 * faces:
            raise unreadable
        sides = numbers[total : total + 2 * faces].reshape(2, faces)
        pairs = np.array([np.repeat(sides, sizes, axis=1).ravel(), np.tile(numbers[:total], 2)])
        elements, nodes = np.unique(pairs[:, pairs[0] > 0], axis=1) - 1
    elif numbers.size % count == 0 and not zone.count("faceneighborconnections"):
        elements, nodes = np.repeat(np.arange(count), numbers.size // count), numbers - 1
    else:
        raise unreadable
    if (
        not np.array_equal(np.unique(elements), np.arange(count))
        or not 0 <= nodes.min() <= nodes.max() < node_count
    ):
        raise unreadable
    return elements, nodes
