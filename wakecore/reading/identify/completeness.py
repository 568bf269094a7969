"""Whether the tables have what a wake needs, and the questions for what they lack."""

import re

import numpy as np

from wakecore._wording import listed
from wakecore.errors import InputError, short_repr
from wakecore.notes import Note
from wakecore.reading.identify.columns import Labelled
from wakecore.reading.identify.curves import is_curve
from wakecore.reading.identify.names import mentions, stem, without_station
from wakecore.reading.identify.validity import flag_columns
from wakecore.reading.normalise.rows import along_z_question
from wakecore.reading.quantities import POSITIONS, QUANTITIES, TURBULENCE_SOURCES, VELOCITY_SOURCES
from wakecore.reading.questions import AmbiguousFileError, Resolution

_PLOTTED = ("U", "deficit", "k", "kw", "intensity", "added_intensity", "uu", "u_rms")
_OTHER_FIELD = re.compile(
    r"(?:p|p_rgh|(?:static |total )?pressure|t|temperature|nut|nusgs|nutilda|omega|q|rho|alphat|vorticity)"
    r"(?:mean|prime2mean)?(?:_[xyz])?",
    re.IGNORECASE,
)
_OTHER_POSITION = re.compile(r"[xyz][ _/]\w+[_/]d", re.IGNORECASE)  # such as x_true_D
_PARTS = ("vv", "ww", "v_rms", "w_rms", "intensity_v", "intensity_w", "k_sgs")  # Not enough for k.
_MOST_CHOICES = 12


def usable_tables(tables: list[Labelled], notes: list[str]) -> list[Labelled]:
    """The tables to read. In a file with several, such as a workbook, those that are no wake are left out."""
    files = [labelled.table.file_number for labelled in tables]
    whole = {each.table.file_number for each in tables if _is_whole(each) and each.table.sheet}
    usable, failures = [], []
    for labelled in tables:
        table = labelled.table
        if len(tables) > 1 and _is_unwanted(labelled):
            notes.append(
                Note(f"Left out, as none of its quantities is wanted: {table.label}.", code="left_out")
            )
        elif (
            (lack := _lack(labelled, tables)) is None
            and not (table.file_number in whole and not _is_whole(labelled))
        ) or (labelled.problems and _has(labelled, VELOCITY_SOURCES + TURBULENCE_SOURCES + ("y", "r"))):
            usable.append(labelled)
        elif lack is not None and (files.count(table.file_number) == 1 or is_curve(table)):
            raise labelled.problems[0] if labelled.problems else lack
        else:
            failures.append(lack)
            title = "".join(
                f", block {short_repr(line)}" for line in table.sections[0].lines[-1:] if not table.sheet
            )
            notes.append(
                Note(f"Left out, as it is no whole profile: {table.label}{title}.", "warning", "left_out")
            )
    if not usable:
        raise next(filter(None, failures), InputError("every quantity is left out"))
    for labelled in usable:
        if labelled.problems:
            raise labelled.problems[0]
    if not any(_has(labelled, VELOCITY_SOURCES) for labelled in usable):
        raise _column_question(usable[0], "the velocity", VELOCITY_SOURCES)
    if not any(_has(labelled, TURBULENCE_SOURCES) for labelled in usable):
        others = dict.fromkeys(
            short_repr(name)
            for each in usable
            for index, name in enumerate(each.table.names)
            if index in _free(each) or each.table.quantity(index) in TURBULENCE_SOURCES + _PARTS
            if not _OTHER_POSITION.fullmatch(name)
        )
        hint = f"If {listed(others)} is the turbulence, fill it in or map it to its quantity."
        notes += [Note(f"Only the velocity is read. {hint}", "warning")] if others else []
    return usable


def _has(labelled: Labelled, quantities: tuple[str, ...]) -> bool:
    return not labelled.columns.keys().isdisjoint(quantities)


def _is_unwanted(labelled: Labelled) -> bool:
    """Whether it has only what the user leaves out, or fields such as the pressure."""
    table, declined = labelled.table, [name for name, keys in labelled.options.columns.items() if not keys]
    if labelled.columns.keys() - set(POSITIONS) or not (free := _free(labelled)):
        return False
    is_other = all(_OTHER_FIELD.fullmatch(table.heading(index)) for index in free)
    return is_other or any(table.quantity(index) in declined for index in free)


def _is_whole(labelled: Labelled) -> bool:
    table = labelled.table
    names = (*table.titles, *table.sections[0].lines, table.sheet or "", stem(table.file))
    has_station = "x" in labelled.columns or labelled.options.stations or any(map(mentions, names))
    return bool(has_station) and all(
        _has(labelled, q) for q in (("y", "r"), VELOCITY_SOURCES, TURBULENCE_SOURCES)
    )


def _free(labelled: Labelled) -> list[int]:
    """The columns of numbers that have no meaning yet."""
    table, taken = labelled.table, {*labelled.columns.values(), *flag_columns(labelled)}
    return [i for i in range(len(table.names)) if i not in taken and np.isfinite(table.values[:, i]).any()]


def _lack(labelled: Labelled, tables: list[Labelled]) -> InputError | None:
    if labelled.lateral is None:
        if "z" in labelled.columns:
            return along_z_question(labelled)
        return _column_question(labelled, "the position across the wake", ("y", "r"))
    if labelled.columns.keys() - set(POSITIONS):
        return None
    if len(free := _free(labelled)) == 1:
        return _quantity_question(labelled, free[0], tables)
    # Files of other quantities may have the same headings.
    like = without_station(labelled.table.file)
    is_alone = all(without_station(other.table.file) == like for other in tables)
    return _column_question(
        labelled, "the velocity", VELOCITY_SOURCES, "" if is_alone else like.replace("\0", "*") + ":"
    )


def _column_question(
    labelled: Labelled, meaning: str, quantities: tuple[str, ...], scope: str = ""
) -> AmbiguousFileError:
    table, quantity = labelled.table, quantities[0]
    earlier = labelled.options.columns.get(quantity, ())
    # The one coordinate of a sampled line may be called distance or x.
    along = [labelled.columns["x"]] if quantity == "y" and "x" in labelled.columns else []
    replies = [
        Resolution(table.names[index], {"columns": {quantity: [*earlier, key] if earlier else key}})
        for index in [*_free(labelled), *along][:_MOST_CHOICES]
        if (key := scope + labelled.column_key(index))
    ]
    return AmbiguousFileError(
        f"{table.label}: no column with numbers gives {meaning}: map one of "
        f"{listed(map(short_repr, table.names), most=20)} to {' or '.join(quantities)}",
        replies,
        ["columns"],
        f"--column {quantity}=HEADING",
    )


def _quantity_question(labelled: Labelled, index: int, tables: list[Labelled]) -> AmbiguousFileError:
    """What a table's only column of values is. The answer covers its like at other stations."""

    def size(other: Labelled) -> float:
        return float(np.nanmedian(np.abs(other.table.values[:, _free(other)[0]])))

    alike = [
        other
        for other in tables
        if without_station(other.table.file) == without_station(labelled.table.file)
        and not other.columns.keys() - set(POSITIONS)
        and len(_free(other)) == 1
        and size(labelled) / 3 <= size(other) <= 3 * size(labelled)
    ]
    keys = [f"{other.key}:{other.column_key(_free(other)[0])}" for other in alike]
    if len(alike) == len(tables):
        keys = list(dict.fromkeys(other.column_key(_free(other)[0]) for other in alike))
    replies = [
        Resolution(
            f"The {QUANTITIES[name].label}",
            {"columns": {name: [*labelled.options.columns.get(name, ()), *keys]}},
        )
        for name in _PLOTTED
    ]
    where = listed(other.key for other in alike)
    question = (
        f"{labelled.table.label}: no name says what {short_repr(labelled.table.names[index])} is, in {where}"
    )
    return AmbiguousFileError(question, replies, ["columns"])
