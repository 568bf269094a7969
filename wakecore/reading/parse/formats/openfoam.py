"""OpenFOAM's sampled sets in its raw format. They have no header: the file's name lists the fields.

Sets with a header, raw or CSV, are delimited text.
"""

import re
from dataclasses import replace

from wakecore._wording import listed
from wakecore.reading.identify.names import stem
from wakecore.reading.parse.body import text_tables
from wakecore.reading.parse.table import Table, unnamed
from wakecore.reading.parse.text import DataFile

SUFFIXES = (".xy", ".raw")

_VECTOR = ("_x", "_y", "_z")
_SYMMETRIC_TENSOR = ("_xx", "_xy", "_xz", "_yy", "_yz", "_zz")  # Foam::SymmTensor::components
_FIELDS = {
    r"u(?:mean|avg)?|vorticity": _VECTOR,
    r"uprime2mean|(?:turbulenceproperties.?)?r(?:mean)?": _SYMMETRIC_TENSOR,
    r"(?:k|p|p_rgh|t|nut|nusgs|nutilda|epsilon|omega|q|rho|alphat)(?:mean|prime2mean)?": ("",),
}


def claims(file: DataFile) -> bool:
    is_set = file.name.lower().endswith(SUFFIXES) and _fields(file.name)
    return bool(is_set and re.match(r"\s*[-+\d]", file.head))


def tables(file: DataFile) -> list[Table]:
    return [_named(table) for table in text_tables(file)]


def _fields(name: str) -> list[list[str]]:
    """The components of each field in a name such as line_5D_p_k.xy. The set's own name comes first."""
    fields: list[list[str]] = []
    for word in re.findall(r"p_rgh[^_]*|turbulenceProperties_R[^_]*|[^_]+", stem(name))[1:]:
        parts = next((parts for known, parts in _FIELDS.items() if re.fullmatch(known, word, re.I)), None)
        if parts or fields:  # A field of the user's own is taken for a scalar, which the width then checks.
            fields.append([word + part for part in parts or ("",)])
    return fields


def _named(table: Table) -> Table:
    """The table with its columns' names, if the fields and one coordinate, or three, make up its width."""
    fields, width = _fields(table.file), len(table.names)
    for first in range(len(fields)):  # The set's own name may hold a word such as U.
        names = [name for field in fields[first:] for name in field]
        position = {1: ["y"], 3: ["x", "y", "z"]}.get(width - len(names))
        if position and table.names == unnamed(width):
            names = [*position, *names]
            note = f"An OpenFOAM set has no header. By its name, the columns are {listed(names, most=20)}."
            return replace(table, aliases=dict(enumerate(names)), notes=[*table.notes, note])
    return table
