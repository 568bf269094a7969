"""VTK files, legacy or XML. They are recognised only so that they can be refused by name."""

import re

from wakecore.errors import InputError
from wakecore.reading.parse.table import Table
from wakecore.reading.parse.text import DataFile

SUFFIXES = ()  # A folder's VTK files are passed over.

_SIGNATURE = re.compile(r"\s*#\s*vtk\s+DataFile|\s*(?:<[?!][^>]*>\s*)*<VTKFile", re.IGNORECASE)


def claims(file: DataFile) -> bool:
    return bool(_SIGNATURE.match(file.head))


def tables(file: DataFile) -> list[Table]:
    raise InputError(
        "this is a VTK file, which is not read: open it in ParaView, and save the hub plane as CSV "
        "with File > Save Data"
    )
