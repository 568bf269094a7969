"""The file formats. Every module in this folder reads one format, and is found automatically.

A module defines `SUFFIXES`, `claims(file)`, which recognises its files by their content, and `tables(file)`,
which parses them. A file that no module claims is read as delimited text.
"""

import re
from importlib import import_module
from pkgutil import iter_modules

from wakecore.errors import InputError
from wakecore.reading.limits import check_size
from wakecore.reading.parse.body import text_tables
from wakecore.reading.parse.table import Table, naming_errors, within_limits
from wakecore.reading.parse.text import DataFile

_FORMATS = [import_module(f"{__name__}.{each.name}") for each in iter_modules(__path__)]
SUFFIXES = tuple(dict.fromkeys([".csv", ".tsv", *(suffix for each in _FORMATS for suffix in each.SUFFIXES)]))

# Formats that are not read, by the bytes or the text that they start with.
_REFUSALS = {
    rb"#!TDV|#!SZPLT": "this is a binary Tecplot file: write it as ASCII",
    rb"CDF\x05": "this is NetCDF's CDF-5 format: save it as NetCDF 4 or classic",
    rb"\xd0\xcf\x11\xe0": "this is an old or password-protected workbook: save it as plain xlsx or CSV",
    rb"\x1f\x8b\x08": "this file is compressed with gzip: unpack it first",
    rb"(?i)\s*(?:#\s*vtk\s+DataFile|(?:<[?!][^>]*>\s*)*<VTKFile)": "this is a VTK file, "
    "which is not read: open it in ParaView, and save the hub plane as CSV with File > Save Data",
}


def read_tables(name: str, content: bytes) -> list[Table]:
    """Parse a file into its tables, in whichever format it is."""
    check_size(name, len(content))
    with naming_errors(name):
        file = DataFile(name, content)
        for signature, message in _REFUSALS.items():
            if re.match(signature, content[:20_000]) or re.match(signature, file.head.encode()):
                raise InputError(message)
        read = next((module.tables for module in _FORMATS if module.claims(file)), text_tables)
        if not (tables := within_limits(read(file))):
            raise InputError("it holds no numbers")
        return tables
