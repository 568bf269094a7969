"""The file formats. Every module in this folder reads one format, and is found automatically.

A module defines `SUFFIXES`, `claims(file)`, which recognises its files by their content, and `tables(file)`,
which parses them. A file that no module claims is read as delimited text.
"""

from importlib import import_module
from pkgutil import iter_modules

from wakecore.errors import InputError
from wakecore.reading.limits import check_size
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import DataFile

_FORMATS = {each.name: import_module(f"{__name__}.{each.name}") for each in iter_modules(__path__)}
SUFFIXES = tuple(dict.fromkeys(suffix for module in _FORMATS.values() for suffix in module.SUFFIXES))


def read_tables(name: str, content: bytes) -> list[Table]:
    """Parse a file into its tables, in whichever format it is."""
    check_size(name, len(content))
    file = DataFile(name, content)
    module = next((module for module in _FORMATS.values() if module.claims(file)), _FORMATS["delimited"])
    try:
        if tables := list(module.tables(file)):
            return tables
        raise InputError("it holds no numbers")
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
