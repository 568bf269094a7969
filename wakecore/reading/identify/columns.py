"""Give each column its meaning: the user's, or else the one that its heading settles."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

import numpy as np

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.identify.axes import flow_question, turned
from wakecore.reading.identify.components import with_components
from wakecore.reading.identify.curves import by_quantity, with_curve_headings
from wakecore.reading.identify.names import mentions, stem
from wakecore.reading.identify.wide import narrow_tables
from wakecore.reading.normalise.scales import Normalising, normalising
from wakecore.reading.options import Options
from wakecore.reading.parse.table import Table
from wakecore.reading.quantities import (
    AVERAGE,
    NORMALISED,
    POSITIONS,
    QUANTITIES,
    SI_UNITS,
    parse_unit,
    squeezed,
)
from wakecore.reading.questions import AmbiguousFileError, Resolution

_PROGRAMS_NAME = re.compile(
    r"v[xyz]|[xyzuvw](?:vel|pos|coord)|(?:vel|velocity|pos|position)[xyzuvwijk]|points|coord"
)
_MAGNITUDE = re.compile(r"mag|^(?:mean)?(?:velocity|speed|windspeed|vel)(?:mean)?(?:[cm]?ms.*)?$")


@dataclass(eq=False)
class Labelled:
    """A table with the column of each quantity. `problems` wait until it is known that the table is used."""

    table: Table
    key: str  # Its name in the arguments, which no other table has.
    options: Options
    columns: dict[str, int] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def lateral(self) -> str | None:
        return next((name for name in ("y", "r") if name in self.columns), None)

    def is_called(self, name: str) -> bool:
        """Whether a name, in which * stands for any text, is that of its file, sheet or only block."""
        table = self.table
        title = table.sections[0].lines[-1:] if len(table.sections) == 1 else ()
        return matches(name, (self.key, table.file, stem(table.file), table.sheet or "", *title))

    def column_key(self, index: int) -> str:
        """How `columns` names a column: by its heading, or by its number if that is not unique."""
        name = self.table.names[index]
        return name if self.table.names.count(name) == 1 else str(index + 1)

    def scale(self, quantity: str) -> Normalising | None:
        """How a quantity's column is normalised, unless that is open."""
        index = self.columns[quantity]
        try:
            return normalising(self.table, quantity, index, self.table.values[:, index], self.options)
        except InputError:
            return None


def matches(pattern: str, names: Iterable[str]) -> bool:
    wanted = " ".join(pattern.lower().split())
    return any(
        name and (name == wanted or ("*" in wanted and fnmatchcase(name, wanted)))
        for name in map(str.lower, names)
    )


def unique_names(candidates: list[list[str]]) -> list[str]:
    """For each thing, the first of its names that no other thing has, or else its number."""
    counts = Counter(name for names in candidates for name in {name.lower() for name in names})
    return [
        next((name for name in names if name and counts[name.lower()] == 1 and "*" not in name), f"#{number}")
        for number, names in enumerate(candidates, start=1)
    ]


def labelled_tables(tables: list[Table], options: Options) -> list[Labelled]:
    """Every table, or every station of a wide one, with the meaning of its columns. It never raises."""
    narrow: list[tuple[Table, list[AmbiguousFileError]]] = []
    across = [key.rpartition(":")[2].lower() for name in ("y", "r") for key in options.columns.get(name, ())]
    for table in (part for whole in tables for part in by_quantity(whole)):
        table, questions = with_components(table, set(options.columns))
        parts = narrow_tables(table)
        narrow += [
            (with_curve_headings(p, across), questions)
            for p in ([table] if _is_picked(table, parts, options) else parts)
        ]
    titles = [table.sections[0].lines[-1:] if len(table.sections) == 1 else () for table, _ in narrow]
    keys = unique_names(
        [
            [table.file, table.sheet or "", *title, " ".join([table.sheet or table.file, *title])]
            for (table, _), title in zip(narrow, titles, strict=True)
        ]
    )
    found = [
        Labelled(t, key, options, problems=[*asked]) for (t, asked), key in zip(narrow, keys, strict=True)
    ]
    for labelled in found:
        try:
            _assign(labelled)
        except InputError as error:
            labelled.problems.append(error)
    return found


def _is_picked(wide: Table, parts: list[Table], options: Options) -> bool:
    """Whether the user picks one station's columns out of a wide table, by their headings or numbers."""
    narrow = {name.lower() for part in parts for name in part.names}
    own = {name.lower() for name in wide.names} - narrow
    numbers = {str(number) for number in range(1, len(wide.names) + 1)}
    keys = [key.lower() for name, keys in options.columns.items() if name not in ("y", "r") for key in keys]
    return any(key in own | numbers for key in keys)


def check_chosen(tables: list[Labelled], options: Options) -> None:
    """Refuse a column that no table has."""
    for key in (key for keys in options.columns.values() for key in keys):
        if all(find_column(labelled, key) is None for labelled in tables):
            headings = dict.fromkeys(short_repr(name) for each in tables for name in each.table.names)
            label = listed(dict.fromkeys(each.table.label for each in tables), most=3)
            raise InputError(
                f"{label}: there is no column {short_repr(key)}, only {listed(headings, most=20)}"
            )


def find_column(labelled: Labelled, key: str) -> int | None:
    """The column with this heading or number. 'FILE:HEADING' is found in that file, sheet or block alone."""
    table, wanted = labelled.table, " ".join(key.split())
    scoped = [
        wanted[at.end() :] for at in re.finditer(":", wanted) if labelled.is_called(wanted[: at.start()])
    ]
    for name in (wanted, *scoped):
        for fold in (str, str.lower):
            found = [index for index, heading in enumerate(table.names) if fold(heading) == fold(name)]
            if len(found) > 1:
                raise table.error(f"several columns are called {short_repr(name)}: choose one by its number")
            if found:
                return found[0]
        if name.isdecimal() and 1 <= int(name[:9]) <= len(table.names):
            return int(name[:9]) - 1
    return None


def _assign(labelled: Labelled) -> None:
    table, columns, settled = labelled.table, labelled.columns, set()
    for quantity, keys in labelled.options.columns.items():
        found = [index for key in keys if (index := find_column(labelled, key)) is not None]
        if found:
            is_root = quantity == "k" and table.quantity(found[-1]) == "k_root"
            columns["k_root" if is_root else quantity] = found[-1]
        if found or not keys or (table.sheet and not any(":" in key for key in keys)):
            settled.add(quantity)
    if len(set(columns.values())) < len(columns):
        raise table.error("one column cannot hold two quantities")

    meanings = turned(table, columns)
    rivals: dict[str, list[int]] = {}
    for index in range(len(table.names)):
        named = table.quantity(index)
        named = meanings.get(named or "", named)
        if named and named not in settled and index not in columns.values() and not table.is_empty(index):
            rivals.setdefault(named, []).append(index)
    for quantity, indices in rivals.items():
        if (best := _best(labelled, quantity, indices)) is not None:
            columns[quantity] = best
    if _is_sampled_line(labelled) and settled.isdisjoint({"x", "y"}):
        columns["y"] = columns.pop("x")
        labelled.notes.append(
            Note("Assumed: 'distance' runs across the wake, and is the position y.", "warning")
        )
    if "y" in columns and "r" in columns:
        del columns["y" if "r" in labelled.options.columns else "r"]
    if "U" in columns and "U" not in settled and re.search(r"(?i)mag|\|", table.heading(columns["U"])):
        name = short_repr(table.names[columns["U"]])
        labelled.notes.append(Note(f"Assumed: the magnitude {name} is the streamwise velocity.", "warning"))
    if settled.isdisjoint({"x", "U"}) and (question := flow_question(table, columns)):
        labelled.problems.append(question)
    if "uu" in columns and "uu" not in settled:
        _question_u2(labelled)


def _is_sampled_line(labelled: Labelled) -> bool:
    """Whether its one coordinate is OpenFOAM's distance along a line, whose station the file's name gives."""
    table, columns = labelled.table, labelled.columns
    is_alone = columns.keys() & set(POSITIONS) == {"x"}
    is_distance = is_alone and table.heading(columns["x"]).lower() == "distance"
    return is_distance and bool(mentions(stem(table.file)))


def _best(labelled: Labelled, quantity: str, indices: list[int]) -> int | None:
    """Of rival columns, a normalised one, then a mean, then a component. Exact copies are no rivals."""
    table = labelled.table

    def merit(index: int) -> tuple[bool, ...]:
        heading, unit = table.heading(index).lower(), table.unit(index)
        is_mean = bool(AVERAGE.search(heading)) and np.unique(table.values[:1000, index]).size > 1
        is_plain = not ("|" in heading or _MAGNITUDE.search(squeezed(heading)))
        is_usual = index not in table.aliases and not _PROGRAMS_NAME.match(squeezed(heading))
        # Beside a coordinate, programs write the distance along a line, or a cell's index or pixel.
        is_place = heading != "distance", quantity in POSITIONS and parse_unit(unit) in SI_UNITS
        return not unit.endswith("?"), parse_unit(unit) == NORMALISED, is_mean, is_plain, *is_place, is_usual

    highest = max(map(merit, indices))
    first, *others = [index for index in indices if merit(index) == highest]
    if all(np.array_equal(table.values[:, first], table.values[:, i], equal_nan=True) for i in others):
        return first
    names = listed(f"{index + 1} ({short_repr(table.names[index])})" for index in [first, *others])
    replies = [
        Resolution(
            f"Column {index + 1}, {table.names[index]}", {"columns": {quantity: labelled.column_key(index)}}
        )
        for index in [first, *others]
    ]
    question = f"{table.label}: columns {names} could each be the {QUANTITIES[quantity].label}: which is it?"
    labelled.problems.append(AmbiguousFileError(question, replies))
    return None


def _question_u2(labelled: Labelled) -> None:
    table, columns = labelled.table, labelled.columns
    index = columns["uu"]
    name, key = table.names[index], labelled.column_key(index)
    if re.fullmatch(r"U_?2|[uU]_2", name) and not columns.keys() & {"vv", "ww"} and not table.unit(index):
        question = f"{table.label}: is {short_repr(name)} the stress ⟨u²⟩, or a component of the velocity?"
        replies = [
            Resolution("The normal stress ⟨u²⟩", {"columns": {"uu": key}}),
            Resolution("The lateral velocity V", {"columns": {"V": key}}),
            Resolution("Neither", {"columns": {"uu": None}}),
        ]
        labelled.problems.append(AmbiguousFileError(question, replies))
