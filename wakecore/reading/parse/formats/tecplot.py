"""Tecplot's ASCII format, in POINT or BLOCK packing. Insight and DaVis write PIV vectors in it too."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wakecore._arrays import Array
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.headings import recognise
from wakecore.reading.limits import MAX_COLUMNS, check_counts, check_shape
from wakecore.reading.names import station_tokens
from wakecore.reading.parse.body import read_block, text_tables, whole_table
from wakecore.reading.parse.cells import is_number, number_column, parse_column
from wakecore.reading.parse.header import is_unit_row
from wakecore.reading.parse.table import Section, Table, table_of, unnamed
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".dat", ".tec", ".plt", ".vec", ".v3d")

_VARIABLES = re.compile(
    r'^(?:[ \t]*|#[ \t#]*(?=[^\n]*"))(?:title\s*=\s*"[^"\n]*"[\s,]*)?"?variables\s*=', re.I | re.M
)
# A file without VARIABLES has at most a title above its first zone, and only settings up to its numbers.
_BARE_ZONE = re.compile(r"\s*(?:title\s*=.*\s+)?zone\b(?:[^=\n]*=.*\n)+\s*[-+.\d]", re.IGNORECASE)
# Quoted text is matched too, so that a keyword within it is passed over.
_KEYWORD = re.compile(
    r'"[^"]*"|\b(title(?=\s*=)|variables(?=\s*=|$)|filetype|zone(?![^\s,;])|(?:dataset|var)auxdata'
    r"|text(?=\s+\w+\s*=|$)|geometry|customlabels)",
    re.IGNORECASE,
)
_SETTING = re.compile(r"""(\w+)\s*=\s*("[^"]*"|'[^']*'|\([^)]*\)|[^\s,;]+)""")
_NAME = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'(?![^\s,])|([^\s,;"]+(?: ?\[[^\]]*\]| ?\([^)]*\))?))""")
_STARTS_WITH_VALUE = re.compile(r"""[\s,;"']*(?:[-+−]?[.,]?\d|[-+]?(?:nan|inf|infinity)\b)""", re.I)
_OVERFLOW = re.compile(r"[-+]?(?:inf|infinity|1\.#inf\d*)|\*{2,}", re.IGNORECASE)
_FIRST_CELL = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^\s,;]*))""")
_LINES_AT_ONCE = 2_000


@dataclass
class _Record:
    """A keyword such as ZONE, the text that follows it, and the range of lines that holds its numbers."""

    kind: str
    start: int
    end: int
    text: list[str] = field(default_factory=list)
    # A zone keeps its numbers, because later zones may share them.
    columns: dict[int, Array] = field(default_factory=dict)
    connectivity: Array = field(default_factory=lambda: np.empty(0))

    @cached_property
    def settings(self) -> dict[str, str]:
        found = _SETTING.findall("\n".join(self.text)) if self.kind == "zone" else []
        settings = {key.lower(): value.strip("\"'") for key, value in found}
        if shared := re.match(r"\((\d[\d\s,]*)", settings.get("d", "")):  # Older versions write D=(1,2).
            settings["varsharelist"] = f"[{shared[1]}]"
        return settings

    def count(self, *keys: str) -> int:
        """Return the setting under the first of these keys that the zone has, or else 0."""
        text = next((self.settings[key] for key in keys if key in self.settings), "0")
        if not re.fullmatch(r"\d{1,12}", text, re.ASCII):
            raise InputError(f"a zone has {keys[0].upper()} = {short_repr(text)}, which is no count")
        return int(text)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of nodes along each axis, with I last. It is empty if the zone does not say."""
        nodes = self.count("n", "nodes")
        return (nodes,) if nodes else tuple(filter(None, map(self.count, "kji")))

    @property
    def title(self) -> str:
        """The zone's title, with its time and any auxiliary datum that gives x."""
        words = [f"{key}={value}" for key, value in self.settings.items() if recognise(key).quantity == "x"]
        if self.settings.get("solutiontime", "0") != "0":
            words.append(f"time {self.settings['solutiontime']}")
        return " ".join([self.settings.get("t", ""), *words]).strip()

    def variables(self, key: str, value: str = "") -> dict[int, str]:
        """Return the indices and values of the variables in a setting such as ([1-3,5]=CELLCENTERED)."""
        found: dict[int, str] = {}
        setting = re.sub(r"(?<=[(,])\s*(\d+)(?=\s*=)", r"[\1]", self.settings.get(key, "").lower())
        for ranges, given in re.findall(r"\[([\d\s,-]*)\](?:\s*=\s*(\w+))?", setting):
            for low, high in re.findall(r"(\d{1,3})(?:\s*-\s*(\d{1,3}))?", ranges):
                found |= dict.fromkeys(range(int(low) - 1, int(high or low)), given)
        found = found or dict(enumerate(re.findall(r"nodal|cellcentered", setting)))  # The older form.
        return {index: given for index, given in found.items() if given.startswith(value)}


def claims(file: DataFile) -> bool:
    return bool(_VARIABLES.search(file.head) or _BARE_ZONE.match(file.head))


def tables(file: DataFile) -> Iterable[Table]:
    records = _records(file.lines)
    zones = [r for r in records if r.kind == "zone" or (r.kind == "variables" and r.end > r.start)]
    names, *others = [_names(record.text) for record in records if record.kind == "variables"] or [[]]
    if not zones:
        raise InputError("it holds no rows of numbers")
    if not names:
        names = unnamed(_row_width(file, zones[0]))
        if zones[0].shape and _is_block(file, zones[0], len(names)):
            raise InputError('nothing names its variables: add a first line such as VARIABLES = "x" "y" "U"')
    if any(other != names for other in others):
        raise InputError("it has a second list of VARIABLES: give each its own file")
    check_counts(zones=len(zones), columns=len(names))
    first = zones[0].start
    if _row_width(file, zones[0]) > len(names) and not any(zone.settings for zone in zones):
        return text_tables(file)  # The word VARIABLES was only part of a title.

    # Remarks above the first zone hold for all zones, unless later zones have a station in their own.
    ends = [0, *(zone.end for zone in zones)]
    remarks = [_remarks(file.lines[end : zone.start]) for end, zone in zip(ends, zones, strict=False)]
    are_own = any(station_tokens(line) for own in remarks[1:] for line in own)
    blocks, size = [], 0
    for index, zone in enumerate(zones):
        titles = [*(remarks[index] if are_own else ()), *filter(None, [zone.title])]
        blocks.append(_zone_table(file, names, zone, zones[:index], size, titles))
        check_shape(size := size + blocks[-1].rows.size, len(names))
    above = next(file.rows(max(first - 1, 0), first), (0, [""]))[1]
    units = above if len(above) == len(names) and is_unit_row(above) else [""] * len(names)
    table = whole_table(blocks, "Tecplot text", file.decimal)
    if any(0 < len(zone.variables("varlocation", "cell")) < len(names) for zone in zones):
        text = "Some variables belong to the cells, so those at the nodes are averaged to the cells' centres."
        table.notes.append(Note(text, code="tecplot.cell_centres"))
    return [replace(table, units=units, titles=() if are_own else remarks[0])]


def _remarks(lines: list[str]) -> tuple[str, ...]:
    """Return the comments and the free text among these lines, and then the text of each TITLE."""
    lines = [line[:20_000].strip() for line in lines if not _STARTS_WITH_VALUE.match(line)]
    comments = [line.strip("# ") for line in lines if not _KEYWORD.match(line.strip("# "))]
    titles = ["\n".join(each.text).strip('" \t\n,') for each in _records(lines) if each.kind == "title"]
    return tuple(filter(None, [*comments, *titles]))


def _records(lines: list[str]) -> list[_Record]:
    """Split the file at its keywords. Comments among a record's numbers stay within its range of lines."""
    records = [owner := _Record("", 0, 0)]  # The owner is the last record of a kind that can have numbers.
    for at, line in enumerate(lines):
        is_empty = owner.start == owner.end
        if _STARTS_WITH_VALUE.match(line) and not (is_empty and _continues_header(owner, line)):
            owner.start, owner.end = at if is_empty else owner.start, at + 1
        elif (text := line[:20_000].strip()) and (text[0] != "#" or _VARIABLES.match(text)):
            text = re.sub(r'\\"([^"]*)\\"', r"'\1'", text)  # Quotation marks within a name are escaped.
            keywords = [match for match in _KEYWORD.finditer(text) if match[1]]
            stops = [*(match.start() for match in keywords), len(text)]
            if records[-1].start == records[-1].end:
                records[-1].text.append(text[: stops[0]])
            for match, stop in zip(keywords, stops[1:], strict=True):
                rest = text[match.end() : stop].lstrip(" \t=")
                records.append(_Record(match[1].lower(), at + 1, at + 1, [rest]))
                if records[-1].kind in ("variables", "zone", "geometry", "text"):
                    owner = records[-1]
            check_counts(zones=len(records) // 10)  # A zone may come with a few records of other kinds.
    return records


def _continues_header(record: _Record, line: str) -> bool:
    """Tell whether a line that starts with a digit holds a setting, or a variable's name such as "1-U/U0"."""
    last = "".join(record.text[-1:])
    if record.kind != "variables":
        return last.endswith("=")
    if '"' in last and re.fullmatch(r'\s*"[^"\s,;]*"[\s,]*', line):
        return True
    words = re.split(r"[\s,;|*]+", "".join(_FIRST_CELL.findall(line[:200])[0]).lower())
    return any(re.search(r"[^\W\d]", word) and "nan" not in word and not is_number(word) for word in words)


def _names(lines: list[str]) -> list[str]:
    """Return the variables, which run on to the next line after a comma, in quotes, or one to a line."""
    text, *more = "\n".join(lines).strip("= \n").split("\n")
    is_single = " " not in text
    for line in more[: MAX_COLUMNS + 1]:
        is_listed = is_single and len(line.split()) == 1 and not re.search('[",;]', text + line)
        follows_comma = text.endswith(",") and not line.startswith(("[", "("))  # A bracket starts the units.
        if not (line.startswith('"') or is_listed or follows_comma):
            break
        text += " " + line
    if '"' not in text and re.search(r"[,;]", text.strip(",; ")):
        return [name.strip() for name in re.split(r"[,;]", text.strip(",; "))]
    return [" ".join("".join(groups).split()) for groups in _NAME.findall(text)]


def _zone_table(
    file: DataFile, names: list[str], zone: _Record, earlier: list[_Record], first: int, titles: list[str]
) -> Table:
    """Read a zone. If it has no line for each point, its points are numbered on from `first`."""
    size = math.prod(zone.shape)
    if zone.shape and not _has_a_line_per_point(file, zone, len(names)):
        _read_columns(file, zone, len(names), earlier)
        with np.errstate(invalid="ignore"):  # Infinite values may be averaged.
            columns = _at_common_points(zone, len(names))
        rows = np.arange(columns[0].size) + first + 1
        return table_of(
            file.name, names, rows, map(number_column, columns), sections=[Section(tuple(titles))]
        )
    table = read_block(file, names, zone.start, zone.end, titles)
    zone.columns = dict(enumerate(table.values.T))
    if zone.shape and table.rows.size != size:
        text = f"A zone declares {size:,} points, and has {table.rows.size:,}."
        table.notes.append(Note(text, "warning", "tecplot.point_count"))
    return table


def _row_width(file: DataFile, zone: _Record) -> int:
    return len(next(file.rows(zone.start, zone.end), (0, []))[1])


def _has_a_line_per_point(file: DataFile, zone: _Record, width: int) -> bool:
    if zone.settings.keys() & {"varsharelist", "passivevarlist", "n", "nodes"}:
        return False
    lines, size = file.lines[zone.start : zone.end], _row_width(file, zone)
    is_wrapped = size < width or (size >= 2 * width and 2 * len(lines) <= math.prod(zone.shape) + 4)
    has_repeats = any("*" in line and "**" not in line for line in lines)  # Fortran's overflow is ****.
    return not (is_wrapped or has_repeats or _is_block(file, zone, width))


def _is_block(file: DataFile, zone: _Record, width: int) -> bool:
    """Tell whether the zone lists one variable after another (BLOCK), and not one point after another.

    Tecplot's versions differ in their default. So where the zone does not say, the numbers decide: in a
    block, each is close to the next.
    """
    if packing := zone.settings.get("datapacking", zone.settings.get("f", "")).lower():
        return "block" in packing
    text = " ".join(file.lines[zone.start : min(zone.end, zone.start + _LINES_AT_ONCE)])[:100_000]
    values = np.nan_to_num(parse_column(_words(file, text)[:-1], file.decimal)[0]).clip(-1e9, 1e9)
    if "varlocation" in zone.settings or "*" in text or values.size <= width:
        return True
    return bool(np.abs(np.diff(values)).mean() <= np.abs(values[width:] - values[:-width]).mean() * 0.7)


def _words(file: DataFile, text: str) -> list[str]:
    return re.sub(r"[,;](?=\s|$)", " ", text.replace(file.delimiter, " ")).split()


def _read_columns(file: DataFile, zone: _Record, width: int, earlier: list[_Record]) -> None:
    """Fill in the zone's columns and connectivity, from its own numbers and from those that it shares."""
    nodes, elements, faces = math.prod(zone.shape), zone.count("e", "elements"), zone.count("faces")
    cells = elements or math.prod(max(size - 1, 1) for size in zone.shape)
    check_shape(max(nodes, cells), width)
    centred = zone.variables("varlocation", "cell")
    sizes = {index: cells if index in centred else nodes for index in range(width)}
    zone.columns = {i: np.full(sizes[i], np.nan) for i in zone.variables("passivevarlist") if i in sizes}
    for index, source in zone.variables("varsharelist").items():
        number = int(source) if source.isdecimal() else len(earlier)
        shared = earlier[number - 1].columns.get(index) if 0 < number <= len(earlier) else None
        if shared is None or shared.size != sizes.get(index):
            raise InputError(
                f"a zone shares variable {index + 1} with zone {number}, which has none that fits"
            )
        zone.columns[index] = shared
    own = {index: size for index, size in sizes.items() if index not in zone.columns}
    total = sum(own.values())

    # At most this many numbers follow the variables, to list the nodes of the elements or of the faces.
    extra = 8 * elements + 6 * zone.count("faceneighborconnections")
    if faces:
        extra = 5 * faces + zone.count("totalnumfacenodes") + 3 * zone.count("totalnumboundaryconnections")
    check_counts(cells=extra)
    values, zone.connectivity = np.split(_values(file, zone, total + extra), [total])
    if values.size < total:
        place = f"the zone that starts in row {zone.start + 1}"
        raise InputError(f"{place} has {values.size:,} values, where its header calls for {total:,}")
    if centred or _is_block(file, zone, width):
        zone.columns |= zip(own, np.split(values, np.cumsum(list(own.values()))[:-1]), strict=False)
    else:
        zone.columns |= zip(own, values.reshape(nodes, len(own)).T, strict=True)
    if 0 < (number := zone.count("connectivitysharezone")) <= len(earlier):
        zone.connectivity = earlier[number - 1].connectivity


def _values(file: DataFile, zone: _Record, most: int) -> Array:
    """Return a zone's numbers in one array, with 3*0.5 written out. Refuse more than `most` of them."""
    chunks, size = [np.empty(0)], 0
    for start in range(zone.start, zone.end, _LINES_AT_ONCE):
        lines = file.lines[start : min(start + _LINES_AT_ONCE, zone.end)]
        text = " ".join(line for line in lines if not line.lstrip().startswith("#"))
        words = _words(file, text)
        counts = [1] * len(words)
        if "*" in text:
            matches = [re.fullmatch(r"([0-9]{1,9})\*(.+)", word) for word in words]
            counts = [int(match[1]) if match else 1 for match in matches]
            words = [match[2] if match else word for match, word in zip(matches, words, strict=True)]
        if (size := size + sum(counts)) > most:
            raise InputError(f"the zone that starts in row {zone.start + 1} has more values than it declares")
        values, texts = parse_column(words, file.decimal)
        if texts is not None:
            for word in filter(None, texts):
                if not _OVERFLOW.fullmatch(word):
                    row = start + 1 + next(at for at, line in enumerate(lines) if word in line)
                    kind = "one clear" if is_number(word) else "a"
                    raise InputError(f"row {row}: {short_repr(word)} is not {kind} number")
            values[texts.astype(bool)] = np.inf  # It stops the reading only if its variable is used.
        chunks.append(np.repeat(values, counts))
    return np.concatenate(chunks)


def _at_common_points(zone: _Record, width: int) -> list[Array]:
    """Return the variables at the nodes or, if some belong to the cells, at the cells' centres."""
    centred, columns = zone.variables("varlocation", "cell"), [zone.columns[i] for i in range(width)]
    nodal = [index for index in range(width) if index not in centred]
    if centred and zone.count("e", "elements"):
        elements, nodes = _element_nodes(zone)
        for index in nodal:
            columns[index] = np.bincount(elements, columns[index][nodes]) / np.bincount(elements)
    elif centred:
        for index in nodal:
            corners = sliding_window_view(columns[index].reshape(zone.shape), np.minimum(zone.shape, 2))
            columns[index] = corners.mean(axis=tuple(range(len(zone.shape), corners.ndim))).ravel()
    return columns


def _element_nodes(zone: _Record) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pair each element with each of its nodes, as two arrays of indices from 0."""
    unreadable = InputError("its cells have no list of nodes that can be read: write the values at the nodes")
    count, numbers = (
        zone.count("e", "elements"),
        np.nan_to_num(zone.connectivity).clip(-1, 2**31).astype(np.intp),
    )
    if faces := zone.count("faces"):
        # The number of nodes of each face (left out for polygons, whose faces have two), those nodes, the
        # elements on the left, and those on the right. An element of 0 or less is outside the zone.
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
    has_all_elements = np.array_equal(np.unique(elements), np.arange(count))
    if not (has_all_elements and 0 <= nodes.min() <= nodes.max() < math.prod(zone.shape)):
        raise unreadable
    return elements, nodes
