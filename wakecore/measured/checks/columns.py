"""Look up how the reader took a file's columns, for the checks that propose to read them differently."""

from wakecore.reading.headings import NORMALISED, PER_CENT, RADII, parse_unit
from wakecore.reading.profiles import Profiles
from wakecore.reading.report import ColumnReading


def column_of(profiles: Profiles, *quantities: str) -> ColumnReading | None:
    """Return the first column that was read as one of these quantities."""
    return next((column for column in profiles.understood.columns if column.quantity in quantities), None)


def is_normalised(profiles: Profiles, column: ColumnReading) -> bool:
    """Whether the column was taken as normalised already, so that the diameter and u0 do not act on it."""
    if column.unit:
        return parse_unit(column.unit) in (NORMALISED, PER_CENT, RADII)
    return profiles.understood.diameter is None and profiles.understood.u0 is None
