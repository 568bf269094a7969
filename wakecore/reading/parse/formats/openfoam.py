"""OpenFOAM's sampled sets in its raw format, where the header is missing or shortened.

OpenFOAM.com and older versions write no header, and list the fields in the file's name: scalars first, then
vectors, then tensors (sampledSets::preCheckFields). OpenFOAM.org writes a header, but cuts a heading that
fills its column short, and ends it with three dots (setWriter::writeWord). Sets with a complete header, raw
or CSV, are read as delimited text.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, groupby
from pathlib import PurePosixPath

import numpy as np

from wakecore._wording import listed
from wakecore.notes import Note
from wakecore.reading.headings import recognise
from wakecore.reading.parse.body import text_tables
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".xy", ".raw")

# The suffixes of a field's columns, by their number: a scalar, a vector, a symmetric tensor and a tensor.
_COMPONENTS = {
    1: [""],
    3: ["_x", "_y", "_z"],
    6: ["_xx", "_xy", "_xz", "_yy", "_yz", "_zz"],
    9: [f"_{row}{column}" for row in "xyz" for column in "xyz"],
}
_KNOWN_FIELDS = {
    r"u(?:mean|avg)?|vorticity": 3,
    r"uprime2mean|r(?:mean)?": 6,
    r"(?:k|p|p_rgh|t|nut|nusgs|nutilda|epsilon|omega|q|rho|alphat)(?:mean|prime2mean)?": 1,
}
_COORDINATES = {1: ["y"], 3: ["x", "y", "z"]}
_WORD = re.compile(r"p_rgh[^_]*|turbulenceProperties_[^_]+|[^_]+")
_POSSIBLE_FIELD = re.compile(r"(?!x[-m]?\d)[a-z]", re.IGNORECASE)  # Not a station, such as 5D or x5D.
_MAX_WORDS = 12  # With more, there are too many readings to try.
_SHORTENED_HEADER = re.compile(r"\s*#[^\n]*\s(\S+\.\.\.)\s+\1\s")
_MODELLED_STRESSES = ("turbulenceProperties:R", "momentumTransport:R")


def claims(file: DataFile) -> bool:
    has_fields_in_name = file.name.lower().endswith(SUFFIXES) and any(map(_known_width, _words(file.name)))
    is_headerless = has_fields_in_name and re.match(r"\s*[-+\d]", file.head)
    return bool(is_headerless or _SHORTENED_HEADER.match(file.head))


def tables(file: DataFile) -> Iterator[Table]:
    for table in text_tables(file):
        yield _with_full_headings(table) if table.has_header else _named_after_file(table)


def _words(file_name: str) -> list[str]:
    """Return the words of a name such as line_5D_p_k.xy, but not the first, which belongs to the set."""
    return _WORD.findall(PurePosixPath(file_name).stem)[1:]


def _known_width(field: str) -> int | None:
    """Return the number of columns of one of OpenFOAM's usual fields, or None for any other word."""
    field = re.sub(r"(?i)^turbulenceProperties[:_]?", "", field)  # The turbulence model's own fields.
    return next((width for name, width in _KNOWN_FIELDS.items() if re.fullmatch(name, field, re.I)), None)


def _named_after_file(table: Table) -> Table:
    """Name the columns after the fields in the file's name, if its best readings agree on the quantities."""
    ranked = sorted(_readings(table))
    best = [names for rank, names in ranked if rank == ranked[0][0]]
    meanings = {tuple(recognise(name).quantity for name in names) for names in best}
    # If it fits only with two words joined, the name is more likely a person's, such as wake_k_5D.xy.
    if len(meanings) != 1 or all(is_joined for (_, _, is_joined, _), _ in ranked):
        return table
    note = Note(
        f"An OpenFOAM set has no header. By its name, the columns are {listed(best[0], most=20)}.",
        code="openfoam.names",
    )
    return replace(table, aliases=dict(enumerate(best[0])), notes=[*table.notes, note])


def _readings(table: Table) -> Iterator[tuple[tuple[int, ...], list[str]]]:
    """Yield a rank and the column names for each way in which the file's name explains the table's width.

    Nothing marks where the set's name ends and the fields begin, and a field's own name may have an
    underscore. The best reading leaves the fewest known fields in the set's name, has as many coordinates as
    the numbers suggest, joins no words, and has the fewest fields.
    """
    words, likely_coordinates = _words(table.file), _coordinate_count(table)
    for first in range(len(words)):
        passed_over, own = sum(_known_width(word) is not None for word in words[:first]), words[first:]
        tails = [i for i in range(1, len(own)) if not _known_width(own[i])] if len(own) <= _MAX_WORDS else []
        for fields in (own, *([*own[: i - 1], f"{own[i - 1]}_{own[i]}", *own[i + 1 :]] for i in tails)):
            for widths in _possible_widths(fields) if _POSSIBLE_FIELD.match(own[0]) else ():
                if (coordinates := len(table.names) - sum(widths)) in _COORDINATES:
                    names = [f + part for f, n in zip(fields, widths, strict=True) for part in _COMPONENTS[n]]
                    rank = (passed_over, coordinates != likely_coordinates, fields != own, len(fields))
                    yield rank, [*_COORDINATES[coordinates], *names]


def _possible_widths(fields: list[str]) -> Iterator[list[int]]:
    """Yield the fields' numbers of columns. A user's own field is a scalar, or what the order allows."""
    known = [_known_width(field) or _known_width(field.partition("_")[0]) for field in fields]
    choices = list(_COMPONENTS) if known.count(None) <= _MAX_WORDS else [1]
    for guesses in combinations_with_replacement(choices, known.count(None)):
        remaining = iter(guesses)
        widths = [width or next(remaining) for width in known]
        if any(known) and (widths == sorted(widths) or set(guesses) <= {1}):
            yield widths


def _coordinate_count(table: Table) -> int:
    """Return 3 if the first three columns lie on a straight line or in a coordinate plane, and else 1."""
    points = np.nan_to_num(table.values[:, :3])
    spans = np.ptp(points, axis=0)
    if not spans.all():
        return 3
    spread = np.linalg.svd((points - points.mean(axis=0)) / spans, compute_uv=False)
    return 3 if spread[1:].sum() < 1e-3 * spread[0] else 1


def _with_full_headings(table: Table) -> Table:
    """Give each run of equal, shortened headings its components, and name the Reynolds stresses."""
    names, notes = list(table.names), list(table.notes)
    for heading, group in groupby(range(len(names)), key=table.names.__getitem__):
        run = list(group)
        if heading.endswith("...") and len(run) in _COMPONENTS and len(run) > 1:
            field = _stress_field(heading.removesuffix("..."), table.values[:, run]) or heading
            names[run[0] : run[-1] + 1] = restored = [field + part for part in _COMPONENTS[len(run)]]
            text = f"OpenFOAM shortened the heading {heading!r}. Its columns are {listed(restored, most=9)}."
            notes.append(Note(text, code="openfoam.headings"))
    return replace(table, names=names, notes=notes)


def _stress_field(start: str, values: np.ndarray) -> str | None:
    """Return the name of the Reynolds stresses, if these six columns with a shortened heading hold them."""
    if values.shape[1] != 6:
        return None
    if "UPrime2Mean".startswith(start[:11]):
        return "UPrime2Mean"
    # The turbulence model's other tensors are deviatoric, so their diagonal is not positive throughout.
    is_positive = (np.nan_to_num(values[:, [0, 3, 5]]).mean(axis=0) > 0).all()
    return "R" if is_positive and any(name.startswith(start) for name in _MODELLED_STRESSES) else None
